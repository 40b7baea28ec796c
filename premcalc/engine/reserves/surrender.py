"""Surrender values, and the paid-up benefit and extended term that they buy."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from premcalc.arrays import Floats, Ints, constant
from premcalc.contract.cash_flows import payments
from premcalc.contract.payments import ByPolicy, CashValues
from premcalc.contract.policies import Policies
from premcalc.contract.status import States
from premcalc.contract.timing import YEARLY
from premcalc.engine.premiums.equivalence import Priced, price
from premcalc.engine.reserves.at_date import ByState, reserve, with_mean
from premcalc.engine.reserves.held import AnniversaryReserves
from premcalc.engine.reserves.methods import Modification, mean_benefit, modified_reserve, net_as_paid
from premcalc.engine.valuation.in_force import in_each_state
from premcalc.engine.valuation.ledger import in_parts, years_followed
from premcalc.engine.valuation.present_values import Values, present_values, yearly_values
from premcalc.errors import InputError, refusal

# The law's allowance for first-year expenses: 1% of the benefit, and 125% of a net premium of at most 4% of it.
_OF_BENEFIT, _OF_PREMIUM, _PREMIUM_CAP = 0.01, 1.25, 0.04
_EXEMPT_YEARS, _EXEMPT_AGE = 20, 71


def for_surrender(priced: Priced) -> Priced:
    """The policies on their reserve basis, with no lapses. The US minimum value is defined on yearly premiums."""
    policies = priced.policies
    basis, yearly = policies.reserving or policies.basis, _is_minimum(policies) and not policies.premiums_paid.yearly
    if not (policies.reserving or basis.lapses or yearly):
        return net_as_paid(priced)
    policies = policies.on(basis.without_lapses()).changed(solve_benefit=False, elapsed=None, cash_values=())
    if yearly:
        policies = policies.changed(premiums_paid=YEARLY.repeated(len(policies)))
    return net_as_paid(price(policies)._replace(paid=priced.paid))


def _is_minimum(policies: Policies) -> bool:
    return policies.surrender_method == "minimum" and not policies.surrender_values


def surrender_refusal(one: Policies) -> InputError | None:
    """Why a policy has no surrender values, if it has none."""
    advice = "set surrender_method to reserve."
    if last_surrender(one) < 0:
        return refusal(
            "an annuity in payment has no surrender value. Give defer, or leave this section out.", "product"
        )
    if _is_minimum(one) and one.basis.chain:
        return refusal(f"the US minimum value has no meaning with states. {advice.capitalize()}", "surrender_method")
    if _is_minimum(one) and not one.has_benefit:
        return refusal(f"the US minimum value needs a sum insured. Give benefit, or {advice}", "surrender_method")
    return None


def last_surrender(one: Policies) -> int:
    """The last anniversary with a value. An annuity has none once it is in payment."""
    return int(one.defer[0] - 1 if one.product.annuity and not one.product.reversionary else one.end[0])


def exemption(one: Policies) -> str | None:
    """The kind of policy that this is, if the US law on minimum values (NAIC Model 808, section 9) exempts it."""
    if one.payments:
        return None
    if one.product.annuity:
        return "annuity"
    if not one.product.on_death:
        return "pure-endowment"
    years = int(one.end[0])
    level_term = one.level and not one.product.at_maturity and not one.refund_premiums and not one.defer[0]
    short = years <= _EXEMPT_YEARS and max(age[0] for age in one.basis.ages) + years < _EXEMPT_AGE
    if level_term and short and one.premium_term[0] == years:
        return "term"
    return None


def surrender_value(priced: Priced, future: Values, year: Ints, held: Callable[[], Floats]) -> Floats:
    """The amount given for the year just ended, the US minimum (NAIC Model 808), or the reserve less a charge."""
    policies = priced.policies
    if policies.surrender_values:
        value = np.where(year > 0, policies.surrender_values.at(year - 1), 0)
    elif policies.surrender_method == "minimum":
        insured, level = mean_benefit(policies), priced.net
        if policies.premium_pattern:  # the law's net premium is a level one
            level = priced.single_premium / present_values(policies.changed(premium_pattern=())).premiums
        allowed = _OF_BENEFIT * insured + _OF_PREMIUM * np.minimum(level, _PREMIUM_CAP * insured)
        value = modified_reserve(priced, future, year, Modification(allowed))
    else:
        value = held() * _kept(policies, year)
    return np.where(year < policies.end, np.maximum(value, 0), future.maturity)


def _kept(policies: Policies, year: Ints) -> Floats:
    """The share of the reserve that the charge of the year just ended leaves."""
    return np.asarray(1 - np.take(policies.surrender_charge or (0.0,), year - 1, mode="clip"))


def paid_on_lapse(priced: Priced) -> tuple[CashValues, ...]:
    """What the surrender method pays in each state that can lapse, in every year of each policy."""
    length, priced = years_followed(priced.policies), for_surrender(priced)
    policies, year = priced.policies, np.arange(max(int(length.max()), 0) + 2)[:, None]
    tables = {frozenset([state]): np.zeros((len(year), len(length))) for state in sorted(policies.lapsing)}
    for rows in in_parts(length):
        some = priced.take(rows)
        reserves = AnniversaryReserves(some, length[rows], by_state=True)
        held = cache(partial(reserves.at, some.paid))
        for states in tables.keys() & reserves.futures.keys():
            own = partial(_in_states, held, states)
            values = surrender_value(some, reserves.futures[states].values, reserves.position.since, own)
            if not _is_minimum(policies):  # maturity is paid in full, but a lapse just before it is not
                values = values * np.where(
                    reserves.position.since == some.policies.end, _kept(policies, some.policies.end), 1
                )
            tables[states][: len(values), rows] = np.nan_to_num(values)
    payouts = [payment for payment in payments(policies) if payment.kind == "maturity" and policies.payments]
    found, column = [], np.arange(len(length))
    for states, table in tables.items():
        due = (p.amounts_by_policy(len(year)) for p in payouts if states <= getattr(p.trigger, "states", states))
        opening = np.maximum(table - sum(due), 0)  # after the day's payouts
        found.append(CashValues(states, ByPolicy(opening, column), ByPolicy(table[1:], column)))
    return tuple(found)


def _in_states(held: Callable[[], dict[States, Floats]], states: States) -> Floats:
    return next(reserves for some, reserves in held().items() if states <= some)


def surrender_table(one: Priced, last_year: int) -> list[ByState]:
    """The value, the paid-up benefit, the extended term and the pure endowment left over, in each state.

    An annuity has rows only until it is in payment. The extended term is NaN without cover on death.
    """
    one = for_surrender(one)
    policies = one.policies
    years = min(last_year, last_surrender(policies)) + 1
    only = policies.status.everyone if policies.product.reversionary else None
    found = []
    for some in in_each_state(one.repeated(years), np.arange(years), only):
        unit = some.priced.policies.changed(maturity_benefit=constant(1.0, len(some.rows)), payments=())
        yearly = yearly_values(some.priced.policies, some.position)
        future = Values(*(column.sum(axis=0) for column in yearly))
        held = partial(reserve, some.priced, future, some.position)
        value = surrender_value(some.priced, future, some.position.since, held)
        endowment = yearly_values(unit, some.position).maturity.sum(axis=0)
        found.append((some, np.array([value, future.benefits, endowment]), yearly.death))
    longest = max(len(death) for *_, death in found)
    parts = [
        (some, np.vstack([figures, np.pad(death, ((0, longest - len(death)), (0, 0)))]))
        for some, figures, death in found
    ]
    return [state._replace(figures=_options(one, state.year, state.figures)) for state in with_mean(years, parts)]


def _options(one: Priced, year: Ints, figures: Floats) -> Floats:
    """From the value, the single premiums of the cover and of a pure endowment of 1, and each year's cost."""
    policies = one.policies
    (value, single, endowment), cost = figures[:3], figures[3:]
    benefit = policies.benefit_in(np.minimum(year, policies.end - 1))
    if policies.product.at_maturity:
        benefit = np.where((year == policies.end) | (not policies.product.on_death), policies.maturity, benefit)
    paid_up = np.where(single > 0, value / single * benefit, 0.0)
    if not policies.has_benefit:
        paid_up = np.full(len(year), np.nan)
    if not policies.product.on_death:
        return np.array([value, paid_up, np.full(len(year), np.nan), np.full(len(year), np.nan)])
    spent = np.cumsum(cost, axis=0)
    ahead = np.arange(len(cost))[:, None]
    covered = (year + ahead >= policies.defer) & (year + ahead < policies.end)
    if policies.for_life:
        covered &= spent - cost < spent[-1] * (1 - 1e-12)  # cover after everyone has died is no cover
    bought = np.where(cost > 0, np.clip((value - (spent - cost)) / cost, 0, 1), value > spent)
    left = np.where(endowment > 0, np.maximum(value - spent[-1], 0) / endowment, 0.0)
    return np.array([value, paid_up, (bought * covered).sum(axis=0), left])
