"""Policies in force at an anniversary: the chance of each state, and the values given it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, nonzero
from premcalc.engine.expected_payments import premiums_paid
from premcalc.engine.models.cohorts import Cohorts, Position, state_chances, whole_years
from premcalc.engine.models.independent_lives import Independent
from premcalc.engine.models.lifetimes import Paid
from premcalc.engine.premiums import Priced
from premcalc.policy.policies import Policies
from premcalc.policy.status import State

POSSIBLE = 1e-200
"""A state less likely than this cannot be conditioned on, and counts as impossible."""


class InState(NamedTuple):
    """Those of some policies (`rows`) that can be in one state at their anniversary."""

    rows: Ints
    chance: Floats
    priced: Priced
    position: Position


def in_each_state(priced: Priced, year: Ints, only: State | None = None) -> Iterator[InState]:
    """For each state in force, or the `only` one, the policies that can be in it after `year` years."""
    policies = priced.policies
    for state, chance in state_chances(policies, Position.of(policies), year).items():
        rows = np.flatnonzero(chance > POSSIBLE)
        if len(rows) and only in (None, state):
            some = priced if len(rows) == len(chance) else priced.take(rows)
            yield InState(rows, chance[rows], some, _position(some.policies, year[rows], state, chance[rows]))


def _position(policies: Policies, year: Ints, state: State, chance: Floats) -> Position:
    position = Position.of(policies, year, state)
    if policies.refund_premiums:
        position = position._replace(paid=_paid(policies, year, state))
    if nonzero(policies.guarantee) and policies.reduces and state != policies.status.everyone:
        begun = np.minimum(policies.defer, year)
        everyone = state_chances(policies, Position.of(policies), begun)[policies.status.everyone]
        whole = everyone * state_chances(policies, Position.of(policies, begun), year)[state] / chance
        whole = np.where(everyone > POSSIBLE, whole, 0)
        position = position._replace(level=whole + (1 - whole) * policies.survivor_share)
    return position


def _paid(policies: Policies, year: Ints, state: State) -> Floats:
    """The premiums of 1 a year paid before the anniversary. Where a death stopped them, their mean."""
    if state in policies.paying:
        return np.minimum(year, policies.premium_term).astype(float)
    m = policies.premium_timing.frequency or 1
    cohorts, paid = Cohorts(policies, Position.of(policies), policies.premium_term), np.zeros(len(year))
    for rows, cohort, examples in cohorts.blocks(year, 6 * m):
        lives = cohorts.lifetimes(examples)
        assert isinstance(lives, Independent)
        by_time = Paid(premiums_paid(policies.premium_timing, policies.premium_term[examples]), policies.paying)
        paid[rows] = lives.premiums_paid(whole_years(int(year[rows].max()), m), by_time, state)[year[rows] * m, cohort]
    return paid


def mean_in_force(size: int, parts: list[tuple[InState, Floats]]) -> Floats:
    """Frasier's mean of a figure known in each state: [..., policy]. NaN where no state is possible."""
    weighted = np.zeros((*parts[0][1].shape[:-1], size) if parts else size)
    total = np.zeros(size)
    for state, figure in parts:
        weighted[..., state.rows] += state.chance * figure
        total[state.rows] += state.chance
    return weighted / total
