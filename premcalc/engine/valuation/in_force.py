"""Policies in force at some time after issue: the chance of each state, and their position in it."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, distinct, nonzero
from premcalc.contract.cash_flows import refund
from premcalc.contract.policies import Policies
from premcalc.contract.status import State
from premcalc.engine.states.cohorts import Cohorts, Position, parts_up_to, state_chances
from premcalc.engine.states.lives.independent import Independent
from premcalc.engine.states.quadrature import steps_to
from premcalc.engine.states.state_model import Paid

Times = NDArray[Any]
POSSIBLE = 1e-200
"""A state less likely than this cannot be conditioned on, and counts as impossible."""


class InState(NamedTuple):
    """The `rows` of some policies that can be in one state at their time, with the `chance` from issue of that."""

    rows: Ints
    chance: Floats
    policies: Policies
    position: Position


def in_each_state(policies: Policies, time: Times, only: State | None = None) -> Iterator[InState]:
    """For each state in force, or the `only` one, the policies that can be in it at their `time` since issue."""
    for state, chance in state_chances(policies, Position.of(policies), time).items():
        rows = np.flatnonzero(chance > POSSIBLE)
        if len(rows) and only in (None, state):
            some = policies if len(rows) == len(chance) else policies.take(rows)
            yield InState(rows, chance[rows], some, _position(some, time[rows], state, chance[rows]))


def _position(policies: Policies, time: Times, state: State, chance: Floats) -> Position:
    """A position with the mean of its past: the premiums to refund, and the level at which a guarantee began."""
    contract, position = policies.contract, Position.of(policies, time, state)
    if contract.refund and state not in contract.premiums.states:
        position = position._replace(paid=_paid(policies, time, state))
    annuity = contract.annuity
    if annuity and nonzero(annuity.guarantee) and annuity.reduces and state not in annuity.unreduced:
        begun, in_full = np.minimum(contract.defer, time), np.zeros(len(time))
        for then, reached in state_chances(policies, Position.of(policies), begun).items():
            if then in annuity.unreduced and state in policies.status.states(then):
                since = state_chances(policies, Position.of(policies, begun, then), time)[state]
                in_full += np.where(reached > POSSIBLE, reached * since / chance, 0)
        position = position._replace(level=in_full + (1 - in_full) * annuity.survivor_share)
    return position


def _paid(policies: Policies, time: Times, state: State) -> Floats:
    """The mean of the premiums of 1 a year that were paid before a death stopped them."""
    returned, periods = refund(policies.contract), policies.contract.premiums.timings.periods
    cohorts = Cohorts(policies, Position.of(policies))
    number, stand_ins = distinct(*cohorts.columns, *returned.columns, time)
    paid = np.zeros(len(stand_ins))
    for part, rows in parts_up_to(time, stand_ins, cohorts.values_a_year(periods, True)):
        lives = cohorts.lifetimes(rows)
        assert isinstance(lives, Independent)
        by_time = Paid(partial(returned.paid_before, rows=rows), policies.contract.premiums.states, np.zeros(1))
        paid[part] = lives.premiums_paid(steps_to(time[rows].astype(float), periods), by_time, state)
    return paid.take(number)
