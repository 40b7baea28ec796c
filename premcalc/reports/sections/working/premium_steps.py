"""From the value of the benefits to the amount of each premium.

With B that value, ä that of premiums of 1 a year and F that of their refunds, the net premium is P = B / (ä − F).
Expenses X and commission K give the gross premium G = (B + X) / (ä − F − K).
"""

from collections.abc import Iterator

import numpy as np

from premcalc.contract.timing import CONTINUOUS, Timing
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import plain_words
from premcalc.reports.sections.periods import period
from premcalc.reports.sections.working.steps import Step, number, series, time_shown

_LONGEST_TERM_WRITTEN = 1000  # a longer term stands for life


def annuity_symbol(case: QuotedPolicy, timing: Timing, years: float) -> tuple[str, str]:
    """An annuity of 1 a year for so many years: its letter as text, and its whole symbol in LaTeX."""
    letter, latex = ("a", "a") if timing.arrears else ("ä", r"\ddot a")
    if timing.frequency == CONTINUOUS:
        letter, latex = "ā", r"\bar a"
    if timing.frequency > 1:
        latex += f"^{{({timing.frequency})}}"
    status = "u" if len(case.lives) > 1 else time_shown(case.lives[0].age[0])
    term = "" if years > _LONGEST_TERM_WRITTEN else rf":\overline{{{time_shown(years)}}}|"
    return letter, f"{latex}_{{{status}{term}}}"


def premium_steps(case: QuotedPolicy, benefits: Step) -> Iterator[Step]:
    """`benefits` is the step that has them all."""
    p = case.policies
    if not _paid_at_once(case):
        yield _annuity_factor(case)
    if p.contract.refund:
        yield _refunds(case)
    yield _net_premium(case, benefits)
    if p.basis.has_expenses:
        yield from _gross_premium(case, benefits)
    charged = p.contract.premiums.tariff and case.given("premium") is None
    if (parts := p.contract.premiums.timing.frequency) > 1 and not charged:
        paid = "G" if p.basis.has_expenses else "P"
        if p.contract.premiums.amount is not None:
            paid = tr("premium")
        name, yearly = tr("instalment"), float(case.one.paid[0])
        latex = rf"\text{{{name}}} = \text{{{paid}}} / {parts}"
        yield Step(f"{name} = {paid} / {parts}", latex, f"{number(yearly)} / {parts}", yearly / parts)


def _paid_at_once(case: QuotedPolicy) -> bool:
    return bool(case.contract.premiums.single[0]) and not case.contract.premiums.pattern


def _annuity_factor(case: QuotedPolicy) -> Step:
    p, plan, yearly = case.policies, case.plan, case.plan.values.premiums
    symbol, tex_symbol = annuity_symbol(case, p.contract.premiums.timing, float(p.contract.premiums.years[0]))
    said = [tr("Premiums of 1 a year: {premiums}.", premiums=plain_words.premiums(case))]
    if p.contract.premiums.timing.frequency == 1:
        term, tex_term = "ₜpᵤ" if p.contract.premiums.states == p.in_force else "ₜp", "{}_tp"
    else:
        term, tex_term = "aₜ", "a_t"
        said.append(tr("aₜ is the expected value at t of {period} t's, each with its own chance.", period=period(case)))
    factors, weight, tex_weight = [plan.discount, yearly / plan.discount], "", ""
    if p.contract.premiums.pattern:
        pattern = p.contract.premiums.pattern.at(plan.year)
        factors = [pattern, plan.discount, factors[1] / np.where(pattern > 0, pattern, 1)]
        weight, tex_weight = "πₜ ", r"\pi_t \, "
        said.append(tr("πₜ is the pattern in year t, and the premiums below are those where it is 1."))
    formula, latex = f"{symbol} = Σ {weight}vᵗ {term}", rf"{tex_symbol} = \sum_t {tex_weight}v^t \, {tex_term}"
    value = float(case.one.values.premiums[0])
    return Step(formula, latex, series(yearly, *factors), value, tr("Annuity factor"), " ".join(said))


def _premiums_kept(case: QuotedPolicy) -> tuple[str, str, str]:
    """The annuity factor less any refunds, ä − F: as text, in LaTeX and in figures."""
    p, values = case.policies, case.one.values
    timing, years = p.contract.premiums.timing, float(p.contract.premiums.years[0])
    symbol, latex = ("1", "1") if _paid_at_once(case) else annuity_symbol(case, timing, years)
    factor = number(float(values.premiums[0]))
    if p.contract.refund:
        return f"{symbol} − F", f"{latex} - F", f"{factor} − {number(float(values.refunds[0]))}"
    return symbol, latex, factor


def _refunds(case: QuotedPolicy) -> Step:
    yearly, value = case.plan.values.refunds, float(case.one.values.refunds[0])
    said = [
        tr(
            "fₜ is the value at issue of the premiums of 1 a {period} that a death in {period} t returns.",
            period=period(case),
        )
    ]
    if case.contract.refund and (rate := float(case.contract.refund.interest[0])):
        said.append(tr("Each is returned with interest at {rate} a year from its date.", rate=case.rate(rate)))
    return Step("F = Σ fₜ", r"F = \sum_t f_t", series(yearly, yearly), value, tr("Refunds"), " ".join(said))


def _net_premium(case: QuotedPolicy, benefits: Step) -> Step:
    (b, tex_b), value = benefits.symbols, float(case.one.net[0])
    kept, tex_kept, figures = _premiums_kept(case)
    if kept == "1":
        said = tr("A single premium is the value of the benefits.")
        return Step(f"P = {b}", f"P = {tex_b}", number(benefits.value), value, tr("Net premium"), said)
    if case.contract.refund:
        kept, figures = f"({kept})", f"({figures})"
    said = tr("By the equivalence principle, premiums and benefits have equal value.")
    latex, arithmetic = rf"P = \frac{{{tex_b}}}{{{tex_kept}}}", f"{number(benefits.value)} / {figures}"
    return Step(f"P = {b} / {kept}", latex, arithmetic, value, tr("Net premium"), said)


def _gross_premium(case: QuotedPolicy, benefits: Step) -> Iterator[Step]:
    yearly, total = case.plan.values, case.one.values
    expenses, commission = float(total.expenses[0]), float(total.commission[0])
    said = tr(
        "eₜ is the value at issue of {period} t's expenses, and kₜ of its commission on a premium of 1.",
        period=period(case),
    )
    arithmetic = series(yearly.expenses, yearly.expenses)
    yield Step("X = Σ eₜ", r"X = \sum_t e_t", arithmetic, expenses, tr("Gross premium"), said)
    yield Step("K = Σ kₜ", r"K = \sum_t k_t", series(yearly.commission, yearly.commission), commission)
    b, tex_b = benefits.symbols
    kept, tex_kept, figures = _premiums_kept(case)
    latex = rf"G = \frac{{{tex_b} + X}}{{{tex_kept} - K}}"
    arithmetic = f"({number(benefits.value)} + {number(expenses)}) / ({figures} − {number(commission)})"
    yield Step(f"G = ({b} + X) / ({kept} − K)", latex, arithmetic, float(case.one.gross[0]))
