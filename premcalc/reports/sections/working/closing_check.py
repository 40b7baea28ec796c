"""The last step of a premium's calculation: a benefit's value found again by an identity, such as A + d ä = 1.

An identity holds for a built-in product on certain terms. Any other policy's benefits are added up again by date.
"""

import numpy as np

from premcalc.arrays import constant, nonzero
from premcalc.contract.cash_flows import payments
from premcalc.contract.payments import Guaranteed, Upon
from premcalc.contract.policies import Policies
from premcalc.contract.status import Order, Status
from premcalc.contract.terms import Benefit
from premcalc.contract.timing import AT_ONCE, CONTINUOUS, YEAR_END, YEARLY, Timing
from premcalc.engine.tables.checks import cover_and_annuity, level_at_start
from premcalc.engine.tables.schedule import expected_by_date
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.periods import period
from premcalc.reports.sections.working.notation import Notation, annuity_letter, instalments, insurance_letter
from premcalc.reports.sections.working.payment_words import is_benefit
from premcalc.reports.sections.working.state_steps import first_year_check
from premcalc.reports.sections.working.steps import Factor, Step, number, summed
from premcalc.reports.sections.working.value_steps import Valuing, single_premium_letters
from premcalc.reports.symbols import inline

_LEAST_INTEREST = 1e-4  # the identity for an annuity divides by d or δ
_LEAST_SHARE = 1e-5  # of the terms that the result is a difference of
_SAME_CHANCE = 1e-9
_MOST_YEARS_BY_DATE = 5000


def check(case: QuotedPolicy, valuing: Valuing) -> Step:
    """A step that finds again one of the values that `valuing` has found."""
    p, whole = case.policies, valuing.single_premium()
    if p.basis.markov and not (p.contract.waits or p.contract.guarantee[0] or case.periods > 1):
        return first_year_check(case, whole)
    (first, size), plain = valuing.parts[0], not (p.contract.riders or p.basis.markov or p.basis.lapses)
    if plain and size and first.value and (found := _identity(case, valuing.notation, first.symbol)):
        return found
    needs_dates = p.contract.waits or (p.contract.guarantee[0] and not p.contract.defer[0])
    if case.plan.years > _MOST_YEARS_BY_DATE and not needs_dates:
        return first_year_check(case, whole)
    return _by_date(case, valuing.notation)


def _by_date(case: QuotedPolicy, notation: Notation) -> Step:
    """This integrates where the premium may have used a closed form, and discounts each date straight to issue."""
    p, years, periods = case.policies, case.plan.years, case.periods
    values = np.zeros(years * periods)
    for payment in filter(is_benefit, payments(p)):
        trigger, amounts = payment.trigger, payment.amounts(years, periods)
        if isinstance(trigger, Guaranteed):
            amounts *= level_at_start(p, trigger)
        for part, (dates, expected) in enumerate(expected_by_date(p, trigger, years, periods)):
            discount = p.basis.discount(np.arange(years)[:, None] + dates)
            values[part::periods] += amounts[part::periods] * (expected * discount).sum(axis=1)
    term = Factor(f"{single_premium_letters()}_{notation.index}", values, is_money=True)
    said = tr(
        "Again by date: {symbol} adds up the benefits expected on each date of {period} {index}, each discounted from "
        "that date.",
        symbol=inline(term.latex),
        period=period(case),
        index=notation.index,
    )
    sigma = notation.sigma((0, float(p.contract.end[0]) + bool(values[len(case.plan.row) - 1 :].any()) / periods))
    step = summed(f"{single_premium_letters()} = {sigma} {term.latex}", notation.index, [term])
    return step._replace(title=tr("Check"), words=said)


def _identity(case: QuotedPolicy, notation: Notation, symbol: str) -> Step | None:
    """The identity that suits the product, if the policy meets its conditions."""
    p = case.policies
    if p.contract.reversionary:
        return _reversionary(p, notation, symbol)
    if not p.status.counts_only(p.status.everyone):
        return _orders(p, notation, symbol) if p.contract.covers_death else None
    if case.periods > 1 or not (p.basis.flat and p.contract.benefit.is_level and _ends_only_by_claims(case)):
        return None
    if annuity := p.contract.annuity:
        plain = annuity.timing in (YEARLY, AT_ONCE) and not annuity.reduces and not nonzero(p.contract.guarantee)
        holds = plain and abs(p.basis.interest[0]) > _LEAST_INTEREST
    elif p.contract.covers_death:
        holds = p.contract.claims_paid in (YEAR_END, AT_ONCE)
    else:
        holds = bool(p.contract.maturity and p.contract.maturity.states == p.in_force)
    return _discount_identity(case, notation, symbol) if holds else None


def _ends_only_by_claims(case: QuotedPolicy) -> bool:
    """Whether every policy that leaves force within the term makes a claim."""
    p, in_force = case.policies, case.plan.in_force[:_MOST_YEARS_BY_DATE]
    claims = expected_by_date(p, Upon(p.status.claims, YEAR_END), len(in_force))[0][1][:-1, 0]
    return np.allclose(claims, -np.diff(in_force), 0, _SAME_CHANCE)


def _discount_identity(case: QuotedPolicy, notation: Notation, symbol: str) -> Step | None:
    """1 in force at the start of cover pays interest while in force, and is returned on death or at the end."""
    p, plan = case.policies, case.plan
    flowing = p.contract.annuity.timing.frequency == CONTINUOUS if p.contract.annuity else p.contract.immediately
    timing, rate = Timing(CONTINUOUS if flowing else 1), float(p.basis.interest[0])
    unit = Benefit.level(constant(1.0, 1))
    cover, annuity = cover_and_annuity(p, AT_ONCE if flowing else YEAR_END, timing, unit)
    held = plan.in_force * plan.discount
    start, end = float(held[p.contract.defer[0]]), 0.0 if p.contract.for_life else float(held[-1])
    d = float(np.log1p(rate) if flowing else rate / (1 + rate))
    window, status = (float(p.contract.defer[0]), float(p.contract.end[0])), notation.status(p.in_force)
    interest = r"\delta" if flowing else "d"
    insurance = notation.value(insurance_letter(timing), status, window, "" if p.contract.for_life else "1")
    terms = {
        "cover": (insurance, number(cover), cover),
        "annuity": (
            rf"{interest} \, {notation.value(annuity_letter(timing), status, window)}",
            f"{number(d)} × {number(annuity)}",
            d * annuity,
        ),
    }
    if not p.contract.for_life:
        terms["end"] = (notation.endowment(p.in_force, window[1]), number(end), end)
    opening = notation.endowment(p.in_force, window[0]) if window[0] else "1"
    identity = inline(f"{' + '.join(term[0] for term in terms.values())} = {opening}")
    del terms["annuity" if p.contract.annuity else "cover" if p.contract.covers_death else "end"]
    formula = " - ".join([opening, *(term[0] for term in terms.values())])
    arithmetic = " − ".join([number(start), *(term[1] for term in terms.values())])
    value = start - sum(term[2] for term in terms.values())
    if p.contract.annuity:
        formula, arithmetic, value = rf"\frac{{{formula}}}{{{interest}}}", f"({arithmetic}) / {number(d)}", value / d
    if not value > _LEAST_SHARE * start:
        return None  # the difference would be mostly rounding
    rate_is = "δ = ln(1 + i)" if flowing else "d = i/(1+i)"
    said = tr("By the identity {identity}, where {rate}.", identity=identity, rate=rate_is)
    return Step(f"{symbol} = {formula}", arithmetic, value, tr("Check"), said)


def _orders(p: Policies, notation: Notation, symbol: str) -> Step:
    """Whoever else could have died at the last place named makes up the rest."""
    own, timing = p.status.order, p.contract.claims_paid
    place = max(at for at, life in enumerate(own) if life is not None)
    whole, *others = [
        (*own[:place], life, *own[place + 1 :])
        for life in (None, *range(p.status.lives))
        if life is None or life not in own
    ]
    said = tr("The claims for each life that could die in that place add up to those for any life.")
    if not others:
        whole, others = (None, None, *own[2:]), [(own[1], own[0], *own[2:])]
        said = tr("The two orders of the first two deaths add up to both deaths in any order.")

    def cover(order: Order) -> float:
        return cover_and_annuity(p, timing, YEARLY, Benefit.level(constant(1.0, 1)), order).cover

    def written(order: Order) -> str:
        window = float(p.contract.defer[0]), float(p.contract.end[0])
        status, term = notation.claim(order), ""
        if set(order) == {None}:
            any_order = Notation(p.with_terms(status=Status(p.status.lives, order)), notation.periods)
            status, term = (f"({any_order.claim()[0]})", ""), "" if p.contract.for_life else "1"
        return notation.value(insurance_letter(timing), status, window, term, instalments(timing))

    values = [cover(order) for order in (whole, *others)]
    formula, arithmetic = " - ".join(map(written, (whole, *others))), " − ".join(map(number, values))
    return Step(f"{symbol} = {formula}", arithmetic, values[0] - sum(values[1:]), tr("Check"), said)


def _reversionary(p: Policies, notation: Notation, symbol: str) -> Step:
    contract = p.contract
    assert contract.annuity
    timing, window = contract.annuity.timing, (float(contract.defer[0]), float(contract.end[0]))
    terms = contract.claims_paid, timing, Benefit.level(constant(1.0, 1))
    alone, joint = (cover_and_annuity(p, *terms, order).annuity for order in ((0, 1), (None,)))
    symbols = [
        notation.value(annuity_letter(timing), (below, ""), window, instalments(timing)) for below in ("y", "xy")
    ]
    said = tr("An annuity while life 2 lives, less one while both do.")
    return Step(
        f"{symbol} = {' - '.join(symbols)}", f"{number(alone)} − {number(joint)}", alone - joint, tr("Check"), said
    )
