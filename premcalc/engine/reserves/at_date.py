"""The reserve of each policy in force on its valuation date, which may fall between anniversaries."""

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


def reserve_in_force(priced: Priced) -> Floats:
    """Each policy's reserve in its known state, or else as Frasier's mean. NaN where the policy cannot be in force."""
    priced = for_reserves(priced)
    policies, time, alive = priced.policies, priced.policies.request.elapsed, priced.policies.request.alive
    assert time is not None
    anniversary, at_anniversary = np.ceil(time).astype(np.int64), None
    if _follows_from_mean(policies):
        at_anniversary = values_in_force(as_valued(policies), anniversary)
        if (time == anniversary).all():
            reserve = reserve_on(priced, at_anniversary, Position.of(policies, time))
            return np.where(np.isnan(at_anniversary.premiums), np.nan, reserve)
    weighted, chance = np.zeros((2, len(time)))
    for state in in_each_state(policies, time, alive):
        valued = as_valued(state.policies)
        if at_anniversary:
            future = _stepped_back(valued, state.position, anniversary[state.rows], at_anniversary.take(state.rows))
        else:
            future = present_values(valued, state.position)
        some = priced if len(state.rows) == len(time) else priced.take(state.rows)
        weighted[state.rows] += state.chance * reserve_on(some, future, state.position)
        chance[state.rows] += state.chance
    return weighted / chance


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
