"""The last step of a premium's calculation: a benefit's value found again by an identity, such as A + d ä = 1.

Bᵈ, Bᵐ and Bᵃ are the values at issue of the death cover, maturity benefit and annuity, and b is the benefit.
An identity holds for a built-in product on certain terms. Any other policy's benefits are added up again by date.
"""

from collections.abc import Sequence

import numpy as np

from premcalc.arrays import constant, nonzero
from premcalc.contract.cash_flows import payments
from premcalc.contract.payments import Guaranteed, Upon
from premcalc.contract.policies import Policies
from premcalc.contract.status import Order
from premcalc.contract.terms import Benefit
from premcalc.contract.timing import AT_ONCE, CONTINUOUS, YEAR_END, YEARLY, Timing
from premcalc.engine.tables.checks import cover_and_annuity, level_at_start
from premcalc.engine.tables.schedule import expected_by_date
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.periods import period
from premcalc.reports.sections.working.payment_words import is_benefit
from premcalc.reports.sections.working.state_steps import first_year_check
from premcalc.reports.sections.working.steps import Step, added, number, series

_LEAST_INTEREST = 1e-4  # the identity for an annuity divides by d or δ
_LEAST_SHARE = 1e-5  # of the terms that the result is a difference of
_SAME_CHANCE = 1e-9
_MOST_YEARS_BY_DATE = 5000


def check(case: QuotedPolicy, benefits: Sequence[Step]) -> Step:
    """A step whose value must equal that of one of the `benefits`, of which the last has them all."""
    p = case.policies
    if p.basis.markov and not (p.contract.waits or p.contract.guarantee[0] or case.periods > 1):
        return first_year_check(case, benefits[-1])
    found = None if p.contract.riders or p.basis.markov or p.basis.lapses else _identity(case)
    if found and found.symbols in [step.symbols for step in benefits]:
        return found
    needs_dates = p.contract.waits or (p.contract.guarantee[0] and not p.contract.defer[0])
    if case.plan.years > _MOST_YEARS_BY_DATE and not needs_dates:
        return first_year_check(case, benefits[-1])
    return _by_date(case, benefits[-1])


def _by_date(case: QuotedPolicy, benefits: Step) -> Step:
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
    said = tr(
        "Again by date: bₜ adds up the benefits expected on each date of {period} t, each discounted from that date.",
        period=period(case),
    )
    symbol, latex = benefits.symbols
    arithmetic = series(values, values)
    return Step(f"{symbol} = Σ bₜ", rf"{latex} = \sum_t b_t", arithmetic, float(values.sum()), tr("Check"), said)


def _identity(case: QuotedPolicy) -> Step | None:
    """The identity that suits the product, if the policy meets its conditions."""
    p = case.policies
    if p.contract.reversionary:
        return _reversionary(p)
    if not p.status.counts_only(p.status.everyone):
        return _orders(p) if p.contract.covers_death else None
    if case.periods > 1 or not (p.basis.flat and p.contract.benefit.is_level and _ends_only_by_claims(case)):
        return None
    if annuity := p.contract.annuity:
        plain = annuity.timing in (YEARLY, AT_ONCE) and not annuity.reduces and not nonzero(p.contract.guarantee)
        holds = plain and abs(p.basis.interest[0]) > _LEAST_INTEREST
    elif p.contract.covers_death:
        holds = p.contract.claims_paid in (YEAR_END, AT_ONCE)
    else:
        holds = bool(p.contract.maturity and p.contract.maturity.states == p.in_force)
    return _discount_identity(case) if holds else None


def _ends_only_by_claims(case: QuotedPolicy) -> bool:
    """Whether every policy that leaves force within the term makes a claim."""
    p, in_force = case.policies, case.plan.in_force[:_MOST_YEARS_BY_DATE]
    claims = expected_by_date(p, Upon(p.status.claims, YEAR_END), len(in_force))[0][1][:-1, 0]
    return np.allclose(claims, -np.diff(in_force), 0, _SAME_CHANCE)


def _discount_identity(case: QuotedPolicy) -> Step | None:
    """1 in force at the start of cover pays interest while in force, and is returned on death or at the end."""
    p, plan = case.policies, case.plan
    flowing = p.contract.annuity.timing.frequency == CONTINUOUS if p.contract.annuity else p.contract.immediately
    timing, rate = Timing(CONTINUOUS if flowing else 1), float(p.basis.interest[0])
    unit = Benefit.level(constant(1.0, 1))
    cover, annuity = cover_and_annuity(p, AT_ONCE if flowing else YEAR_END, timing, unit)
    held = plan.in_force * plan.discount
    start, end = float(held[p.contract.defer[0]]), 0.0 if p.contract.for_life else float(held[-1])
    d = float(np.log1p(rate) if flowing else rate / (1 + rate))
    only_matures = p.contract.maturity and not p.contract.covers_death
    size = float(p.contract.maturity_amount[0] if only_matures else p.contract.benefit.amount[0])
    interest, latex = ("δ ā", r"\delta \bar a") if flowing else ("d ä", r"d \ddot a")
    opening, tex_open = ("E₀", "E_0") if p.contract.defer[0] else ("1", "1")
    closing = tex_close = less_end = ""
    if not p.contract.for_life:
        closing, tex_close, less_end = " − Eₙ", " - E_n", f" − {number(end)}"
    paid = f"{number(d)} × {number(annuity)}"
    if p.contract.annuity:
        formula = f"Bᵃ = b ({opening} − A{closing}) / {interest[0]}"
        latex = rf"B^a = b ({tex_open} - A{tex_close}) / {latex.split()[0]}"
        arithmetic = f"{number(size)} × ({number(start)} − {number(cover)}{less_end}) / {number(d)}"
        value = size * (start - cover - end) / d
    elif p.contract.covers_death:
        formula, latex = f"Bᵈ = b ({opening} − {interest}{closing})", rf"B^d = b ({tex_open} - {latex}{tex_close})"
        arithmetic = f"{number(size)} × ({number(start)} − {paid}{less_end})"
        value = size * (start - d * annuity - end)
    else:
        formula, latex = f"Bᵐ = b ({opening} − {interest} − A)", rf"B^m = b ({tex_open} - {latex} - A)"
        arithmetic = f"{number(size)} × ({number(start)} − {paid} − {number(cover)})"
        value = size * (start - d * annuity - cover)
    if not value > _LEAST_SHARE * size * start:
        return None  # the difference would be mostly rounding
    identity = f"A + {interest} + Eₙ = {opening}"
    said = tr("By the identity {identity}, where Eₙ is the value of 1 if in force at the end.", identity=identity)
    if p.contract.defer[0]:
        said += " " + tr("E₀ is the same at the start of cover.")
    return Step(formula, latex, arithmetic, value, tr("Check"), said)


def _cover(p: Policies, order: Order) -> float:
    return cover_and_annuity(p, p.contract.claims_paid, YEARLY, p.contract.benefit, order).cover


def _orders(p: Policies) -> Step:
    """Whoever else could have died at the last place named makes up the rest."""
    place = max(at for at, life in enumerate(p.status.order) if life is not None)

    def with_life(life: int | None) -> float:
        return _cover(p, (*p.status.order[:place], life, *p.status.order[place + 1 :]))

    others = [with_life(life) for life in range(p.status.lives) if life not in p.status.order]
    if others:
        said = tr("The claims for each life j that could die in that place add up to those for any life, ∗.")
        found = ("Bᵈ = Bᵈ(∗) − Σ Bᵈ(j)", r"B^d = B^d(*) - \sum_j B^d(j)")
        whole = with_life(None)
        return Step(*found, f"{number(whole)} − ({added(others)})", whole - sum(others), tr("Check"), said)
    first = p.status.order[0]
    whole = _cover(p, (None, None, *p.status.order[2:]))
    swapped = _cover(p, (p.status.order[1], first, *p.status.order[2:]))
    said = tr("This order of the first two deaths, and the other one, j, add up to both deaths in any order, ∗.")
    found = ("Bᵈ = Bᵈ(∗) − Bᵈ(j)", r"B^d = B^d(*) - B^d(j)")
    return Step(*found, f"{number(whole)} − {number(swapped)}", whole - swapped, tr("Check"), said)


def _reversionary(p: Policies) -> Step:
    contract = p.contract
    assert contract.annuity
    terms = contract.claims_paid, contract.annuity.timing, contract.benefit
    alone, joint = (cover_and_annuity(p, *terms, order).annuity for order in ((0, 1), (None,)))
    said = tr("An annuity while life 2 lives, less one while both do.")
    arithmetic = f"{number(alone)} − {number(joint)}"
    return Step("Bᵃ = a(y) − a(xy)", r"B^a = a_y - a_{xy}", arithmetic, alone - joint, tr("Check"), said)
