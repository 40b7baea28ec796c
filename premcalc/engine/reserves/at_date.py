"""The values of each policy in force on its valuation date, which may fall between anniversaries."""

from collections.abc import Callable

import numpy as np

from premcalc.arrays import Floats, Ints, nonzero
from premcalc.contract.cash_flows import reserved_payments
from premcalc.contract.policies import Policies
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.held import HeldReserves
from premcalc.engine.reserves.methods import Method, for_reserves, has_floor, initial_costs
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.horizon import years_followed
from premcalc.engine.valuation.in_force import in_each_state
from premcalc.engine.valuation.ledger import in_parts
from premcalc.engine.valuation.present_values import present_values, pure_endowment, totals_of, values_in_force
from premcalc.engine.valuation.values import Values

Figures = Callable[[Priced, Values, Position], Floats]
"""From policies on their reserve basis, and V at their position, to some figures with policies along the last axis."""


def mean_in_force(priced: Priced, figures: Figures) -> Floats:
    """Figures in each policy's known state, or else as Frasier's mean. NaN where the policy cannot be in force."""
    priced = for_reserves(priced)
    policies, time, alive = priced.policies, priced.policies.request.elapsed, priced.policies.request.alive
    assert time is not None
    anniversary, at_anniversary = np.ceil(time).astype(np.int64), None
    if _follows_from_mean(policies):
        at_anniversary = values_in_force(as_valued(policies), anniversary)
        if (time == anniversary).all():
            found = figures(priced, at_anniversary.as_declared(policies, time), Position.of(policies, time))
            return np.where(np.isnan(at_anniversary.premiums), np.nan, found)
    weighted, chance = None, np.zeros(len(time))
    for state in in_each_state(policies, time, alive):
        valued = as_valued(state.policies)
        if at_anniversary:
            future = _stepped_back(valued, state.position, anniversary[state.rows], at_anniversary.take(state.rows))
        else:
            future = present_values(valued, state.position)
        future = future.as_declared(state.policies, state.position.since)
        found = figures(priced if len(state.rows) == len(time) else priced.take(state.rows), future, state.position)
        weighted = np.zeros((*found.shape[:-1], len(time))) if weighted is None else weighted
        weighted[..., state.rows] += state.chance * found
        chance[state.rows] += state.chance
    return (0 if weighted is None else weighted) / chance


def future_in_force(priced: Priced) -> Values:
    """V on the valuation date."""
    found = mean_in_force(priced, lambda _, future, __: np.array(future))
    return Values(*np.broadcast_to(found, (len(Values._fields), len(priced.paid))))


def as_valued(policies: Policies) -> Policies:
    """Policies in force, with their basis counted from the valuation date if `basis_from` says so."""
    if not policies.request.from_valuation or policies.request.elapsed is None:
        return policies
    return policies.changed(basis=policies.basis.seen_from(policies.request.elapsed.astype(float)))


def _follows_from_mean(policies: Policies) -> bool:
    """Whether the mean reserve follows from the mean of V over the states in force, as it does where it is linear."""
    linear = not has_floor(policies) or len(policies.in_force) == 1
    return linear and policies.request.alive is None and not nonzero(policies.contract.guarantee)


def _stepped_back(policies: Policies, position: Position, anniversary: Ints, later: Values) -> Values:
    """The ledger's recursion over the rest of a policy year: V(t) = c(t) + v·p·V(the next anniversary)."""
    soon = [p.between(stop=anniversary) for p in reserved_payments(policies)]
    *totals, onward = totals_of(policies, [*soon, pure_endowment(policies, anniversary)], position, years=2)
    payments = Values.of(soon, totals, (len(policies),))
    return Values(*(now + np.where(onward > 0, onward * rest, 0) for now, rest in zip(payments, later, strict=True)))


def reserve_on(priced: Priced, future: Values, position: Position) -> Floats:
    """The reserve at a position, from V there. The premiums stay as they were priced from issue."""
    reserve = Method(priced).reserve(future, position)
    if priced.policies.request.is_zeroized:
        return _zeroized(priced._replace(policies=as_valued(priced.policies)), reserve, position)
    return reserve


def _zeroized(priced: Priced, gross: Floats, position: Position) -> Floats:
    """The gross reserve, plus the value of what zeroizing adds on the next anniversary; and at least 0."""
    policies, following = priced.policies, position.year + 1
    expenses, commission = initial_costs(policies)
    reserve = gross - np.where(position.since == 0, expenses + priced.paid * commission, 0)
    chances = state_chances(policies, position, following)
    discount = np.broadcast_to(policies.basis.discount(following, position.since), len(following))
    years = years_followed(policies)
    for rows in in_parts(years):
        for states, excess in HeldReserves(priced.take(rows), years[rows], by_state=False).excess().items():
            later = np.where(following[rows] < len(excess), excess[following[rows] % len(excess), range(len(rows))], 0)
            reserve[rows] += discount[rows] * later * sum(chances[state][rows] for state in states if state in chances)
    return np.where(years < 0, np.nan, np.maximum(reserve, 0))
