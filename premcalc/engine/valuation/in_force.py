"""Policies in force at an anniversary: the chance of each state, and the values given it."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, distinct, nonzero
from premcalc.contract.cash_flows import refund
from premcalc.contract.policies import Policies
from premcalc.contract.status import State
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.states.cohorts import Cohorts, Position, parts_up_to, state_chances
from premcalc.engine.states.lives.independent import Independent
from premcalc.engine.states.quadrature import steps_to
from premcalc.engine.states.state_model import Paid

Times = NDArray[Any]
POSSIBLE = 1e-200
"""A state less likely than this cannot be conditioned on, and counts as impossible."""


class InState(NamedTuple):
    """Those of some policies (`rows`) that can be in one state at their anniversary."""

    rows: Ints
    chance: Floats
    priced: Priced
    position: Position

    @property
    def label(self) -> str:
        """The state as users write it."""
        return self.priced.policies.status.label_of(self.position.state)


def in_each_state(priced: Priced, year: Times, only: State | None = None) -> Iterator[InState]:
    """For each state in force, or the `only` one, the policies that can be in it after `year` years."""
    policies = priced.policies
    for state, chance in state_chances(policies, Position.of(policies), year).items():
        rows = np.flatnonzero(chance > POSSIBLE)
        if len(rows) and only in (None, state):
            some = priced if len(rows) == len(chance) else priced.take(rows)
            yield InState(rows, chance[rows], some, _position(some.policies, year[rows], state, chance[rows]))


def _position(policies: Policies, time: Times, state: State, chance: Floats) -> Position:
    position = Position.of(policies, time, state)
    if policies.refund_premiums and state not in policies.paying:
        position = position._replace(paid=_paid(policies, time, state))
    if nonzero(policies.guarantee) and policies.reduces and state not in policies.unreduced:
        begun, whole = np.minimum(policies.defer, time), np.zeros(len(time))
        for then, reached in state_chances(policies, Position.of(policies), begun).items():
            if then in policies.unreduced and state in policies.status.states(then):
                since = state_chances(policies, Position.of(policies, begun, then), time)[state]
                whole += np.where(reached > POSSIBLE, reached * since / chance, 0)
        position = position._replace(level=whole + (1 - whole) * policies.survivor_share)
    return position


def _paid(policies: Policies, time: Times, state: State) -> Floats:
    """The mean of the premiums of 1 a year that were paid before a death stopped them."""
    returned, periods = refund(policies), policies.premiums_paid.periods
    cohorts = Cohorts(policies, Position.of(policies))
    number, examples = distinct(*cohorts.columns, *returned.columns, time)
    paid = np.zeros(len(examples))
    for part, rows in parts_up_to(time, examples, cohorts.effort(periods, True)):
        lives = cohorts.lifetimes(rows)
        assert isinstance(lives, Independent)
        by_time = Paid(partial(returned.paid_before, rows=rows), policies.paying, np.zeros(1))
        paid[part] = lives.premiums_paid(steps_to(time[rows].astype(float), periods), by_time, state)
    return paid.take(number)


def mean_in_force(size: int, parts: list[tuple[InState, Floats]]) -> Floats:
    """Frasier's mean of a figure known in each state: [..., policy]. NaN where no state is possible."""
    weighted = np.zeros((*parts[0][1].shape[:-1], size) if parts else size)
    total = np.zeros(size)
    for state, figure in parts:
        weighted[..., state.rows] += state.chance * figure
        total[state.rows] += state.chance
    return weighted / total
