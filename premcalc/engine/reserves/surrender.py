"""Surrender values: those that are given, the US minimum, or the reserve less a charge."""

import numpy as np

from premcalc.arrays import Floats, Mask
from premcalc.contract.bonuses import Bonus, Declared
from premcalc.contract.cash_flows import payments
from premcalc.contract.contract import Contract
from premcalc.contract.policies import Policies
from premcalc.contract.status import States
from premcalc.contract.terms import MethodValues
from premcalc.contract.timing import SAME_INSTANT, YEARLY, Years, years_begun
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.at_date import reserve_on
from premcalc.engine.reserves.by_month import HeldByMonth
from premcalc.engine.reserves.held import HeldReserves
from premcalc.engine.reserves.methods import Allowance, as_reserved, mean_benefit, modified_reserve, net_as_paid
from premcalc.engine.states.cohorts import Position
from premcalc.engine.valuation.horizon import years_followed
from premcalc.engine.valuation.ledger import in_parts
from premcalc.engine.valuation.present_values import present_values
from premcalc.errors import InputError, refusal
from premcalc.year_lists import YearLists

# The law's allowance for first-year expenses: 1% of the benefit, and 125% of a net premium of at most 4% of it.
_OF_BENEFIT, _OF_PREMIUM, _PREMIUM_CAP = 0.01, 1.25, 0.04
_EXEMPT_YEARS, _EXEMPT_AGE = 20, 71


def for_surrender(priced: Priced) -> Priced:
    """The policies on their reserve basis, with no lapses. The US minimum value is defined on yearly premiums.

    A contract in months keeps its own premiums, as yearly ones need not fit its terms.
    """
    priced = priced if priced.policies.contract.surrender.is_minimum else as_reserved(priced)
    if priced.policies.request.floor:
        priced = priced._replace(policies=priced.policies.asking(floor=""))
    policies, contract = priced.policies, priced.policies.contract
    basis, premiums = policies.reserving or policies.basis, contract.premiums
    if contract.surrender.is_minimum and not premiums.timings.yearly and contract.periods == 1:
        premiums = premiums.changed(timings=YEARLY.repeated(len(policies)))
    if not (policies.reserving or basis.lapses or premiums is not contract.premiums):
        return net_as_paid(priced)
    return net_as_paid(priced.repriced(policies.on(basis.without_lapses()).with_terms(premiums=premiums)))


def surrender_refusal(one: Policies) -> InputError | None:
    """Why a policy has no surrender values, if it has none."""
    advice, minimum = "set surrender_method to reserve.", one.contract.surrender.is_minimum
    if one.contract.has_life_annuity and not one.contract.defer[0]:
        return refusal(
            "an annuity in payment has no surrender value. Give defer, or leave this section out.", "product"
        )
    if minimum and one.basis.chain:
        return refusal(f"the US minimum value has no meaning with states. {advice.capitalize()}", "surrender_method")
    if minimum and not one.contract.has_benefit:
        return refusal(f"the US minimum value needs a sum insured. Give benefit, or {advice}", "surrender_method")
    return None


def has_value(contract: Contract, time: Years) -> Mask:
    """The times at which a policy can be surrendered. An annuity cannot be once it is in payment."""
    return np.asarray(time < contract.defer if contract.has_life_annuity else time <= contract.end)


def exemption(one: Policies) -> str | None:
    """The kind of policy that this is, if the US law on minimum values (NAIC Model 808, section 9) exempts it."""
    contract = one.contract
    if contract.riders:
        return None
    if contract.annuity:
        return "annuity"
    if not contract.covers_death:
        return "pure-endowment"
    years = contract.end[0]
    level_term = contract.benefit.is_level and not (contract.maturity or contract.refund or contract.defer[0])
    short = years <= _EXEMPT_YEARS and max(age[0] for age in one.basis.ages) + years < _EXEMPT_AGE
    return "term" if level_term and short and contract.premiums.years[0] == years else None


def surrender_values(held: HeldReserves, states: States) -> Floats:
    """[year, policy] in one column of the ledger of policies that are `for_surrender`. Maturity is paid in full."""
    priced, year, future = held.priced, held.ledger.time, held.columns[states].future
    contract = priced.policies.contract
    if contract.surrender.values:
        value = _given(contract, year)
    elif contract.surrender.is_minimum:
        value = modified_reserve(priced, future, year, _legal_allowance(priced))
    else:
        value = (held.shown(states) - held.columns[states].due) * _after_charge(contract, year)
    return np.where(year < contract.end, np.maximum(value, 0), future.maturity)


def surrender_at(priced: Priced, position: Position) -> Floats:
    """What a surrender pays at a position. Between anniversaries, it is what a lapse on that day would be paid."""
    contract, time = priced.policies.contract, position.since
    if contract.surrender.values:
        value = _given(contract, time)
    elif contract.periods == 1 and not contract.premiums.timings.yearly and (time % 1).any():
        everywhere = priced.policies.with_terms(
            surrender=contract.surrender.changed(states=frozenset([position.state]))
        )
        (paid,) = paid_on_lapse(priced._replace(policies=everywhere))
        ended = np.maximum(years_begun(time) - 1, 0)
        value = (1 - (time - ended)) * paid.opening.at(ended) + (time - ended) * paid.closing.at(ended)
    else:
        priced = for_surrender(priced)
        future = present_values(priced.policies, position).as_declared(priced.policies, time)
        if contract.surrender.is_minimum:
            value = modified_reserve(priced, future, time, _legal_allowance(priced))
        else:
            value = reserve_on(priced, future, position) * _after_charge(contract, time)
    matures = priced.policies.declared_maturity * bool(contract.maturity and position.state in contract.maturity.states)
    return np.asarray(np.where(time < contract.end, np.maximum(value, 0), matures) * has_value(contract, time))


def _given(contract: Contract, time: Years) -> Floats:
    """The value of the policy year that a time is in, or that it ends."""
    assert contract.surrender.values
    value = np.where(time > 0, contract.surrender.values.at(years_begun(time) - 1), 0)
    month = (np.ceil(12 * time - SAME_INSTANT) - 1) / 12
    return value * contract.benefit_in(month) if contract.surrender.of_benefit else value


def _legal_allowance(priced: Priced) -> Allowance:
    """E = 0.01·S + 1.25·min(P, 0.04·S), where P is a level premium (NAIC Model 808)."""
    policies, level = priced.policies, priced.net
    if policies.contract.premiums.pattern:
        levelled = policies.with_terms(premiums=policies.contract.premiums.changed(pattern=None))
        level = priced.single_premium / present_values(levelled).premiums
    insured = mean_benefit(policies.contract)
    return Allowance(_OF_BENEFIT * insured + _OF_PREMIUM * np.minimum(level, _PREMIUM_CAP * insured))


def _after_charge(contract: Contract, time: Years) -> Floats | float:
    """The share of the reserve that the charge leaves: on an anniversary, that of the year just ended."""
    return contract.surrender.after_charge(years_begun(time) - 1)


def paid_on_lapse(priced: Priced) -> tuple[MethodValues, ...]:
    """What the surrender method pays in each state that can lapse, in every period of each policy."""
    years, priced = years_followed(priced.policies), for_surrender(priced)
    policies, periods = priced.policies, priced.policies.contract.periods
    rows_needed = (max(int(years.max()), 0) + 2) * periods
    terms = policies.contract.surrender
    tables = {frozenset([state]): np.zeros((rows_needed, len(years))) for state in sorted(terms.states)}
    for rows in in_parts(years * periods):
        some, by_state = priced.take(rows), len(policies.in_force) > 1
        held = HeldReserves(some, years[rows], by_state) if periods == 1 else HeldByMonth(some, years[rows])
        contract = held.policies.contract
        for states in tables.keys() & held.columns.keys():
            values = surrender_values(held, states)
            if not terms.is_minimum:  # maturity is paid in full, but a lapse just before it is not
                values = values * np.where(held.ledger.time == contract.end, _after_charge(contract, contract.end), 1)
            tables[states][: len(values), rows] = np.nan_to_num(values)
    payouts = [p for p in payments(policies) if p.purpose == "maturity" and policies.contract.riders]
    found = []
    for states, table in tables.items():
        own = (p for p in payouts if states <= getattr(p.trigger, "states", states))
        due = (p.amounts_by_policy(rows_needed // periods, periods=periods) for p in own)
        opening = np.maximum(table - sum(due), 0)  # after the day's payouts
        found.append(MethodValues(states, YearLists.by_policy(opening), YearLists.by_policy(table[1:])))
    return tuple(found)


def with_bonuses_at(priced: Priced, bonus: Bonus | None, from_issue: bool) -> Priced:
    """The same policies, whose bonuses are declared at a basis's rates: `from_issue`, or from the valuation date.

    Any surrender values by a method follow those bonuses.
    """
    declared, terms = priced.policies.request.declared, priced.policies.contract.surrender
    if not declared or not bonus:
        return priced
    declared = Declared.throughout(bonus) if from_issue else declared.changed(after=bonus)
    priced = priced._replace(policies=priced.policies.asking(declared=declared))
    if not terms.by_method:
        return priced
    return priced._replace(
        policies=priced.policies.with_terms(surrender=terms.changed(by_method=paid_on_lapse(priced)))
    )
