"""Reserves: the value of what is still to be paid, less that of the premiums still to come."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.contract.policies import Policies
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.held import zeroized
from premcalc.engine.reserves.methods import by_formula, for_reserves, has_floor, modified_reserve
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.in_force import POSSIBLE, InState, in_each_state, mean_in_force
from premcalc.engine.valuation.present_values import Values, present_values, values_before, values_now_and_later

IN_FORCE = "in-force"
GUARANTEED = "guaranteed"


def reserve(priced: Priced, future: Values, position: Position) -> Floats:
    """The reserve of policies that are on their reserve basis, from the values of what follows the position."""
    found = by_formula(priced, future, position)
    if priced.policies.reserve_method == "zeroized" and not priced.policies.reserve_values:
        return zeroized(priced, found, position)
    return found


def as_valued(policies: Policies) -> Policies:
    """Policies in force, with their basis counted from the valuation date if `basis_from` says so."""
    if not policies.from_valuation or policies.elapsed is None:
        return policies
    return policies.changed(basis=policies.basis.seen_from(policies.elapsed.astype(float)))


def _held(priced: Priced, future: Values, position: Position) -> Floats:
    """As `reserve`, at the valuation date. The premiums stay as they were priced from issue."""
    if priced.policies.reserve_method == "zeroized":
        priced = priced._replace(policies=as_valued(priced.policies))
    return reserve(priced, future, position)


def reserve_in_force(priced: Priced) -> Floats:
    """Each policy's reserve at its `elapsed`, in its state or as Frasier's mean. NaN where that cannot occur."""
    priced = for_reserves(priced)
    policies, year, alive = priced.policies, priced.policies.elapsed, priced.policies.alive
    assert year is not None
    # Only what is linear in the values can be found from their mean.
    later = priced.later if not has_floor(policies) or len(policies.in_force) == 1 else None
    if later and policies.from_valuation:
        later = values_now_and_later(as_valued(policies), np.ceil(year).astype(np.int64))[1]
    if later and year.dtype.kind == "i":
        return np.where(np.isnan(later.premiums), np.nan, _held(priced, later, Position.of(policies, year)))
    parts = []
    for some in in_each_state(priced, year, alive):
        if later:
            anniversary = np.ceil(some.position.since).astype(np.int64)
            future = values_before(as_valued(some.priced.policies), some.position, anniversary, later.take(some.rows))
        else:
            future = present_values(as_valued(some.priced.policies), some.position)
        parts.append((some, _held(some.priced, future, some.position)))
    return mean_in_force(len(year), parts)


class ByState(NamedTuple):
    """Figures of one policy in one state: [figure, row], for the anniversaries `year`."""

    label: str
    year: Ints
    chance: Floats
    figures: Floats


def with_mean(years: int, parts: list[tuple[InState, Floats]]) -> list[ByState]:
    """Each state's figures, then their mean over the states in force."""
    chance = np.zeros(years)
    for some, _ in parts:
        chance[some.rows] += some.chance
    rows = np.flatnonzero(chance)
    states = [ByState(some.label, some.rows, some.chance, found) for some, found in parts]
    return [*states, ByState(IN_FORCE, rows, chance[rows], mean_in_force(years, parts)[..., rows])]


def reserve_table(one: Priced, last_year: int) -> list[ByState]:
    """The reserve, and the risk and savings parts of the net premium, at each anniversary in each state.

    The savings part takes the state's net reserve to its next value, after any annuity or staged payout. The
    risk part is the rest: the cost of the year's claims and changes of state.
    """
    one = for_reserves(one)
    years = min(last_year + 1, int(one.policies.end[0])) + 1  # one more, for the last savings part
    parts = []
    for some in in_each_state(one.repeated(years), np.arange(years)):
        priced, policies, year = some.priced, some.priced.policies, some.position.since
        future, first = (present_values(policies, some.position, years=limit) for limit in (None, 1))
        net = np.zeros(years + 1)
        net[year] = modified_reserve(priced, future, year)
        savings = policies.basis.discount(year + 1, year) * net[year + 1] - net[year] + first.annuity + first.maturity
        savings = np.where(year < policies.end, savings, 0)
        parts.append(
            (some, np.array([reserve(priced, future, some.position), priced.net * first.premiums - savings, savings]))
        )
    table = with_mean(years, parts)
    if one.policies.waits:  # each state's reserve is for a stay that has lasted, and some have only just begun
        each, year = one.repeated(len(table[-1].year)), table[-1].year
        table[-1].figures[0] = reserve(
            each, values_now_and_later(each.policies, year)[1], Position.of(each.policies, year)
        )
    table += _guaranteed(one, parts)
    kept = ((state, state.year <= last_year) for state in table)
    return [ByState(s.label, s.year[keep], s.chance[keep], s.figures[:, keep]) for s, keep in kept]


def _guaranteed(one: Priced, parts: list[tuple[InState, Floats]]) -> list[ByState]:
    """The reserve of an annuity whose status has failed, while its guarantee keeps it paying."""
    policies = one.policies
    begins, years = int(policies.defer[0]), int(policies.guarantee[0])
    if years < 2:
        return []
    year = np.arange(begins + 1, begins + years)
    at_start = state_chances(policies, Position.of(policies), policies.defer)
    share = policies.survivor_share[0]
    chance = np.full(len(year), sum(float(c[0]) for c in at_start.values()))
    level = np.full(
        len(year), sum(float(c[0]) * (1 if s in policies.unreduced else share) for s, c in at_start.items())
    )
    for some, _ in parts:
        inside = np.isin(some.rows, year)
        chance[some.rows[inside] - year[0]] -= some.chance[inside]
        level[some.rows[inside] - year[0]] -= (some.chance * some.position.level)[inside]
    keep = chance > max(POSSIBLE, 1e-14)
    if not keep.any():
        return []
    certain = policies.changed(end=policies.defer + policies.guarantee).repeated(int(keep.sum()))
    # The lives play no part in a certain annuity; only its level and the year do.
    position = Position.of(certain, year[keep])._replace(level=level[keep] / chance[keep])
    value = present_values(certain, position).annuity
    return [ByState(GUARANTEED, year[keep], chance[keep], np.array([value, 0 * value, 0 * value]))]
