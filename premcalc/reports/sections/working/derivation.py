"""A premium's calculation as a textbook would set it out, from the yearly figures that priced the policy.

C, M and Y are the values at issue of the death cover, the maturity benefit and the annuity, and B is their sum.
With ä the value of premiums of 1 a year and R that of their refunds, the net premium is P = B / (ä − R).
Expenses X and commission K give the gross premium G = (B + X) / (ä − R − K).
Arrays from `case.plan` have shape (years,), and those from `case.one` have shape (1,).
"""

from collections.abc import Iterator

import numpy as np

from premcalc.policy.timing import CONTINUOUS
from premcalc.reports.document import Column, Section
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import basis_words, plain_words
from premcalc.reports.sections.working.closing_check import check
from premcalc.reports.sections.working.steps import AGE_PLACES, Step, added, below, latex_numbers, number, series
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
    steps = list(survival_steps(case, years)) if years else []
    steps += [*_interest(case), *_benefits(case), _annuity_factor(case), *_premiums(case)]
    if closing := check(case):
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


def _interest(case: QuotedPolicy) -> Iterator[Step]:
    p = case.policies
    rate = (*p.basis.early_interest, float(p.basis.interest[0]))[0]
    said = f"At {basis_words.interest(case)}."
    if p.basis.early_interest:
        said += " vᵗ is the product of each year's own v."
    yield Step("Discount", said, "v = 1 / (1 + i)", r"v = \frac{1}{1+i}", f"1 / (1 + {number(rate)})", 1 / (1 + rate))


def _benefits(case: QuotedPolicy) -> Iterator[Step]:
    """A step for each kind of benefit, and their sum B where there are several."""
    product = case.policies.product
    parts = {}
    if product.on_death:
        parts["C"] = _death_cover(case)
    if product.at_maturity:
        parts["M"] = _maturity(case)
    if product.annuity:
        parts["Y"] = _annuity(case)
    yield from parts.values()
    if len(parts) > 1:
        formula = "B = " + " + ".join(parts)
        values = [step.value for step in parts.values()]
        yield Step("Benefits", "Their value at issue.", formula, formula, added(values), sum(values))


def _death_cover(case: QuotedPolicy) -> Step:
    p, plan, values = case.policies, case.plan, case.plan.values
    within = values.death / (plan.benefit * plan.discount * values.claim_probability)
    if p.immediately:
        factors = [plan.discount, within, values.claim_probability]
        when, tex_when = "vᵗ v̄ₜ", r"v^t \bar v_t"
        timing = "at once: v̄ₜ is the mean discount within year t, integrated exactly."
    else:
        factors = [plan.discount * within, values.claim_probability]
        when, tex_when = "vᵗ⁺¹", "v^{t+1}"
        timing = "at the end of that year."
    if not p.level:
        arithmetic = series(values.death, plan.benefit, *factors)
    elif p.benefit[0]:
        arithmetic = f"{number(p.benefit[0])} × ({series(values.death / p.benefit[0], *factors)})"
    else:
        arithmetic = "0"
    size, tex_size = ("S Σ", r"S \sum_t") if p.level else ("Σ Sₜ", r"\sum_t S_t")
    tq = f"{below('t')}|q{below('u')}"
    said = f"Paid {plain_words.the_claim(case)}, {timing} {tq} is the claim's chance in year t."
    latex = rf"C = {tex_size} {tex_when} \, {{}}_{{t|}}q_u"
    return Step("Death cover", said, f"C = {size} {when} {tq}", latex, arithmetic, float(case.one.values.death[0]))


def _maturity(case: QuotedPolicy) -> Step:
    p, plan = case.policies, case.plan
    chance = sum(float(plan.states[state][-1]) for state in p.maturing)
    arithmetic = " × ".join(map(number, (p.maturity[0], plan.discount[-1], chance)))
    said = f"Paid after {plan.year[-1]} years if {plain_words.who_lives(case, p.maturing)}."
    value = float(case.one.values.maturity[0])
    return Step("Maturity", said, f"M = S vⁿ {below('n')}p", r"M = S \, v^n \, {}_np", arithmetic, value)


def _annuity(case: QuotedPolicy) -> Step:
    p, plan, yearly = case.policies, case.plan, case.plan.values.annuity
    said = f"Paid {plain_words.how_often(p.annuity_timing)}."
    said += " yₜ is the expected value at t of year t's payments of 1 a year"
    said += ", each at the level and with the chance on its own date." if p.reduces or p.guarantee[0] else "."
    arithmetic = series(yearly, plan.benefit, plan.discount, yearly / (plan.benefit * plan.discount))
    value = float(case.one.values.annuity[0])
    return Step("Annuity", said, "Y = Σ Sₜ vᵗ yₜ", r"Y = \sum_t S_t \, v^t \, y_t", arithmetic, value)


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
    said = f"Premiums of 1 a year: {plain_words.premiums(case)}."
    if m == 1:
        term, tex_term = f"{below('t')}p", "{}_tp"
        if p.paying == p.in_force:
            term += below("u")
    else:
        term, tex_term = "aₜ", "a_t"
        said += " aₜ is the expected value at t of year t's, each with its own chance."
    latex = rf"{tex_symbol}_{{{_status(case, int(p.premium_term[0]))}}} = \sum_t v^t \, {tex_term}"
    arithmetic = series(yearly, plan.discount, yearly / plan.discount)
    value = float(case.one.values.premiums[0])
    return Step("Annuity factor", said, f"{symbol} = Σ vᵗ {term}", latex, arithmetic, value)


def _premiums(case: QuotedPolicy) -> Iterator[Step]:
    """From the values of the benefits and of premiums of 1 a year to the amount of each payment."""
    p = case.policies
    if p.refund_premiums:
        yield _refunds(case)
    yield _net_premium(case)
    if p.basis.has_expenses:
        yield from _gross_premium(case)
    if p.premium_timing.frequency > 1:
        yield _instalment(case)


def _benefits_symbol(case: QuotedPolicy) -> str:
    product = case.policies.product
    if product.annuity:
        return "Y"
    if product.on_death and product.at_maturity:
        return "B"
    return "C" if product.on_death else "M"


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
    return Step("Refunds", said, "R = Σ rₜ", r"R = \sum_t r_t", series(yearly, yearly), value)


def _net_premium(case: QuotedPolicy) -> Step:
    b = _benefits_symbol(case)
    kept, tex_kept, figures = _premiums_kept(case)
    if case.policies.refund_premiums:
        kept, figures = f"({kept})", f"({figures})"
    said = "By the equivalence principle, premiums and benefits have equal value."
    latex = rf"P = \frac{{{b}}}{{{tex_kept}}}"
    arithmetic = f"{number(float(case.one.values.benefits[0]))} / {figures}"
    return Step("Net premium", said, f"P = {b} / {kept}", latex, arithmetic, float(case.one.net[0]))


def _gross_premium(case: QuotedPolicy) -> Iterator[Step]:
    yearly, total = case.plan.values, case.one.values
    benefits, expenses, commission = float(total.benefits[0]), float(total.expenses[0]), float(total.commission[0])
    said = "eₜ is the value at issue of year t's expenses, and kₜ of its commission on a premium of 1."
    yield Step("Gross premium", said, "X = Σ eₜ", r"X = \sum_t e_t", series(yearly.expenses, yearly.expenses), expenses)
    yield Step("", "", "K = Σ kₜ", r"K = \sum_t k_t", series(yearly.commission, yearly.commission), commission)
    b = _benefits_symbol(case)
    kept, tex_kept, figures = _premiums_kept(case)
    latex = rf"G = \frac{{{b} + X}}{{{tex_kept} - K}}"
    arithmetic = f"({number(benefits)} + {number(expenses)}) / ({figures} − {number(commission)})"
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
