"""A premium's calculation as a textbook would set it out, from the yearly figures that priced the policy.

B is the value at issue of the benefits, which goes by the letter of their only part where they have just one.
With ä the value of premiums of 1 a year and R that of their refunds, the net premium is P = B / (ä − R).
Expenses X and commission K give the gross premium G = (B + X) / (ä − R − K).
Arrays from `case.plan` have shape (years,), and those from `case.one` have shape (1,).
"""

from collections.abc import Iterator

import numpy as np

from premcalc.policy.timing import CONTINUOUS
from premcalc.reports.document import Column, Section
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import plain_words
from premcalc.reports.sections.working.benefit_steps import benefit_steps
from premcalc.reports.sections.working.closing_check import check
from premcalc.reports.sections.working.discount_steps import discount_steps
from premcalc.reports.sections.working.profit_steps import profit_steps
from premcalc.reports.sections.working.state_steps import state_steps, thiele_steps
from premcalc.reports.sections.working.steps import AGE_PLACES, Step, latex_numbers, number, series
from premcalc.reports.sections.working.survival_steps import survival_steps

_NOTE = "Square brackets hold the remaining years of a sum or product; --show schedule lists them."
_SURVIVAL_YEARS_FOR_LIFE = 10
_LONGEST_TERM_WRITTEN = 1000  # a longer term stands for life


def working(case: QuotedPolicy) -> Section:
    """Each step as a formula, the same with numbers, and its result."""
    plan = case.plan
    if case.policies.for_life:
        # There is no term to show survival over: take the wait before cover, or a fixed span.
        years = min(int(case.policies.defer[0]) or _SURVIVAL_YEARS_FOR_LIFE, len(plan.year) - 1)
    else:
        years = int(plan.year[-1])
    opening = state_steps if case.policies.basis.markov else survival_steps
    steps = list(opening(case, years)) if years else []
    benefits = benefit_steps(case)
    steps += [*discount_steps(case), *benefits, _annuity_factor(case), *_premiums(case, benefits[-1])]
    steps += [*profit_steps(case), *thiele_steps(case)]
    if closing := check(case, benefits):
        steps.append(closing)
    results = [number(step.value).strip("()") for step in steps]
    cells = {
        "title": [step.title for step in steps],
        "words": [step.words for step in steps],
        "formula": [step.formula for step in steps],
        "numbers": [step.numbers for step in steps],
        "result": results,
        "latex": [
            rf"\begin{{aligned}} & {step.latex} \\ "
            rf"& \quad = {latex_numbers(step.numbers)} = {latex_numbers(result)} \end{{aligned}}"
            for step, result in zip(steps, results, strict=True)
        ],
    }
    columns = [Column.of("step", "Step", "whole", np.cumsum([bool(step.title) for step in steps]))]
    columns += [Column.of(name, name.title(), "text", values) for name, values in cells.items()]
    columns.append(Column.of("value", "Value", "figure", [step.value for step in steps]))
    notes = [_NOTE] if any("[" in step.numbers for step in steps) else []
    return Section("working", "Working", columns, notes)


def _status(case: QuotedPolicy, years: int | None) -> str:
    """The subscript of an actuarial symbol in LaTeX."""
    status = "u" if len(case.lives) > 1 else f"{round(float(case.lives[0].age[0]), AGE_PLACES):g}"
    return status if years is None or years > _LONGEST_TERM_WRITTEN else rf"{status}:\overline{{{years}}}|"


def _factor_symbol(case: QuotedPolicy) -> tuple[str, str]:
    """The annuity factor's symbol as text and in LaTeX."""
    if case.policies.premium_timing.frequency == CONTINUOUS:
        return "ā", r"\bar a"
    return "ä", r"\ddot a"


def _annuity_factor(case: QuotedPolicy) -> Step:
    p, plan, yearly = case.policies, case.plan, case.plan.values.premiums
    m = p.premium_timing.frequency
    symbol, tex_symbol = _factor_symbol(case)
    if m != CONTINUOUS and m > 1:
        tex_symbol += f"^{{({m})}}"
    said = [f"Premiums of 1 a year: {plain_words.premiums(case)}."]
    if m == 1:
        term, tex_term = "ₜpᵤ" if p.paying == p.in_force else "ₜp", "{}_tp"
    else:
        term, tex_term = "aₜ", "a_t"
        said.append("aₜ is the expected value at t of year t's, each with its own chance.")
    factors, weight, tex_weight = [plan.discount, yearly / plan.discount], "", ""
    if p.premium_pattern:
        pattern = p.pattern_in(plan.year)
        factors = [pattern, plan.discount, factors[1] / np.where(pattern > 0, pattern, 1)]
        weight, tex_weight = "πₜ ", r"\pi_t \, "
        said.append("πₜ is the pattern in year t, and the premiums below are those where it is 1.")
    latex = rf"{tex_symbol}_{{{_status(case, int(p.premium_term[0]))}}} = \sum_t {tex_weight}v^t \, {tex_term}"
    formula, value = f"{symbol} = Σ {weight}vᵗ {term}", float(case.one.values.premiums[0])
    return Step("Annuity factor", " ".join(said), formula, latex, series(yearly, *factors), value)


def _premiums(case: QuotedPolicy, benefits: Step) -> Iterator[Step]:
    """From the values of the benefits and of premiums of 1 a year to the amount of each payment."""
    p = case.policies
    if p.refund_premiums:
        yield _refunds(case)
    yield _net_premium(case, benefits)
    if p.basis.has_expenses:
        yield from _gross_premium(case, benefits)
    if p.premium_timing.frequency > 1:
        yield _instalment(case)


def _premiums_kept(case: QuotedPolicy) -> tuple[str, str, str]:
    """The annuity factor less any refunds, ä − R: as text, in LaTeX and in figures."""
    symbol, tex_symbol = _factor_symbol(case)
    factor = number(float(case.one.values.premiums[0]))
    if case.policies.refund_premiums:
        return f"{symbol} − R", f"{tex_symbol} - R", f"{factor} − {number(float(case.one.values.refunds[0]))}"
    return symbol, tex_symbol, factor


def _refunds(case: QuotedPolicy) -> Step:
    yearly, value = case.plan.values.refunds, float(case.one.values.refunds[0])
    said = "rₜ is the value at issue of the premiums of 1 a year that a death in year t returns."
    if rate := float(case.policies.refund_interest[0]):
        said += f" Each is returned with interest at {case.rate(rate)} a year from its date."
    return Step("Refunds", said, "R = Σ rₜ", r"R = \sum_t r_t", series(yearly, yearly), value)


def _net_premium(case: QuotedPolicy, benefits: Step) -> Step:
    b, tex_b = benefits.symbols
    kept, tex_kept, figures = _premiums_kept(case)
    if case.policies.refund_premiums:
        kept, figures = f"({kept})", f"({figures})"
    said = "By the equivalence principle, premiums and benefits have equal value."
    latex = rf"P = \frac{{{tex_b}}}{{{tex_kept}}}"
    arithmetic = f"{number(benefits.value)} / {figures}"
    return Step("Net premium", said, f"P = {b} / {kept}", latex, arithmetic, float(case.one.net[0]))


def _gross_premium(case: QuotedPolicy, benefits: Step) -> Iterator[Step]:
    yearly, total = case.plan.values, case.one.values
    expenses, commission = float(total.expenses[0]), float(total.commission[0])
    said = "eₜ is the value at issue of year t's expenses, and kₜ of its commission on a premium of 1."
    yield Step("Gross premium", said, "X = Σ eₜ", r"X = \sum_t e_t", series(yearly.expenses, yearly.expenses), expenses)
    yield Step("", "", "K = Σ kₜ", r"K = \sum_t k_t", series(yearly.commission, yearly.commission), commission)
    b, tex_b = benefits.symbols
    kept, tex_kept, figures = _premiums_kept(case)
    latex = rf"G = \frac{{{tex_b} + X}}{{{tex_kept} - K}}"
    arithmetic = f"({number(benefits.value)} + {number(expenses)}) / ({figures} − {number(commission)})"
    yield Step("", "", f"G = ({b} + X) / ({kept} − K)", latex, arithmetic, float(case.one.gross[0]))


def _instalment(case: QuotedPolicy) -> Step:
    p, yearly = case.policies, case.one.paid[0]
    m = p.premium_timing.frequency
    if p.premium is not None:
        paid = "premium"
    elif p.basis.has_expenses:
        paid = "G"
    else:
        paid = "P"
    latex = rf"\text{{instalment}} = \text{{{paid}}} / {m}"
    return Step("", "", f"instalment = {paid} / {m}", latex, f"{number(yearly)} / {m}", float(yearly) / m)
