"""The calculation as a textbook would set it out, from the engine's own yearly figures."""

from collections.abc import Iterator

import numpy as np

from premcalc.policy.policies import CONTINUOUS
from premcalc.reports.document import Column, Section
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import plain_words
from premcalc.reports.sections.working.closing_check import check
from premcalc.reports.sections.working.steps import Step, added, below, latex_numbers, number, series
from premcalc.reports.sections.working.survival_steps import survival_steps

_NOTE = "Square brackets hold the remaining years of a sum or product; --show schedule lists them."


def working(case: QuotedPolicy) -> Section:
    """Each step as a formula, the same with numbers, and its result."""
    plan = case.plan
    # Cover for life has no term to show survival over: take the wait before it, or ten years.
    years = min(int(case.policies.defer[0]) or 10, len(plan.year) - 1) if case.policies.for_life else int(plan.year[-1])
    steps = [*(survival_steps(case, years) if years else ()), *_interest(case), *_benefits(case), *_premiums(case)]
    steps += filter(None, [check(case)])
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
    return Section("working", "Working", columns, [_NOTE] * any("[" in step.numbers for step in steps))


def _status(case: QuotedPolicy, years: int | None) -> str:
    """The subscript of an actuarial symbol in LaTeX."""
    status = "u" if len(case.lives) > 1 else f"{round(float(case.lives[0].age[0]), 4):g}"
    return status if years is None or years > 1000 else rf"{status}:\overline{{{years}}}|"


def _interest(case: QuotedPolicy) -> Iterator[Step]:
    p = case.policies
    rate = (*p.early_interest, float(p.interest[0]))[0]
    said = f"At {plain_words.interest(case)}." + " vᵗ is the product of each year's own v." * bool(p.early_interest)
    yield Step("Discount", said, "v = 1 / (1 + i)", r"v = \frac{1}{1+i}", f"1 / (1 + {number(rate)})", 1 / (1 + rate))


def _benefits(case: QuotedPolicy) -> Iterator[Step]:
    p, plan, total = case.policies, case.plan, case.one.values
    values, parts = plan.values, {}
    tp, tq = f"{below('t')}p{below('u')}", f"{below('t')}|q{below('u')}"
    if p.product.on_death:
        parts["C"] = float(total.death[0])
        within = values.death / (plan.benefit * plan.discount * values.claim_probability)
        discounts = (plan.discount, within) if p.immediately else (plan.discount * within,)
        factors = (*discounts, values.claim_probability)
        arithmetic = series(values.death, plan.benefit, *factors)
        if p.level:
            arithmetic = (
                f"{number(p.benefit[0])} × ({series(values.death / p.benefit[0], *factors)})" if p.benefit[0] else "0"
            )
        size, tex_size = ("S Σ", r"S \sum_t") if p.level else ("Σ Sₜ", r"\sum_t S_t")
        when, tex_when = ("vᵗ v̄ₜ", r"v^t \bar v_t") if p.immediately else ("vᵗ⁺¹", "v^{t+1}")
        said = f"Paid {plain_words.the_claim(case)}, " + (
            "at once: v̄ₜ is the mean discount within year t, integrated exactly."
            if p.immediately
            else "at the end of that year."
        )
        yield Step(
            "Death cover",
            f"{said} {tq} is the claim's chance in year t.",
            f"C = {size} {when} {tq}",
            rf"C = {tex_size} {tex_when} \, {{}}_{{t|}}q_u",
            arithmetic,
            parts["C"],
        )
    if p.product.at_maturity:
        parts["M"] = float(total.maturity[0])
        chance = sum(float(plan.states[state][-1]) for state in p.maturing)
        arithmetic = " × ".join(map(number, (p.maturity[0], plan.discount[-1], chance)))
        said = f"Paid after {plan.year[-1]} years if {plain_words.who_lives(case, p.maturing)}."
        yield Step("Maturity", said, f"M = S vⁿ {below('n')}p", r"M = S \, v^n \, {}_np", arithmetic, parts["M"])
    if p.product.annuity:
        parts["Y"] = float(total.annuity[0])
        said = f"Paid {plain_words.how_often(p.annuity_timing)}. yₜ is the expected value at t of year t's payments of 1 a year"
        said += ", each at the level and with the chance on its own date." if p.reduces or p.guarantee[0] else "."
        arithmetic = series(
            values.annuity, plan.benefit, plan.discount, values.annuity / (plan.benefit * plan.discount)
        )
        yield Step("Annuity", said, "Y = Σ Sₜ vᵗ yₜ", r"Y = \sum_t S_t \, v^t \, y_t", arithmetic, parts["Y"])
    if len(parts) > 1:
        formula = "B = " + " + ".join(parts)
        yield Step(
            "Benefits", "Their value at issue.", formula, formula, added(list(parts.values())), sum(parts.values())
        )
    m, years = p.premium_timing.frequency, int(p.premium_term[0])
    symbol = r"\bar a" if m == CONTINUOUS else r"\ddot a" + f"^{{({m})}}" * (m > 1)
    said = f"Premiums of 1 a year: {plain_words.premiums(case)}."
    said += "" if m == 1 else " aₜ is the expected value at t of year t's, each with its own chance."
    term, tex_term = (tp if p.paying == p.in_force else f"{below('t')}p", "{}_tp") if m == 1 else ("aₜ", "a_t")
    latex = rf"{symbol}_{{{_status(case, years)}}} = \sum_t v^t \, {tex_term}"
    arithmetic = series(values.premiums, plan.discount, values.premiums / plan.discount)
    yield Step(
        "Annuity factor",
        said,
        f"{'ā' if m == CONTINUOUS else 'ä'} = Σ vᵗ {term}",
        latex,
        arithmetic,
        float(total.premiums[0]),
    )


def _premiums(case: QuotedPolicy) -> Iterator[Step]:
    p, one, values = case.policies, case.one, case.plan.values
    benefits, factor, refunds, expenses, commission = (
        float(column[0])
        for column in (
            one.values.benefits,
            one.values.premiums,
            one.values.refunds,
            one.values.expenses,
            one.values.commission,
        )
    )
    m = p.premium_timing.frequency
    b = (
        "Y"
        if p.product.annuity
        else "B"
        if p.product.on_death and p.product.at_maturity
        else "C"
        if p.product.on_death
        else "M"
    )
    kept, tex_kept, figures = ("ā", r"\bar a", number(factor)) if m == CONTINUOUS else ("ä", r"\ddot a", number(factor))
    if p.refund_premiums:
        said = "rₜ is the value at issue of the premiums of 1 a year that a death in year t returns."
        yield Step("Refunds", said, "R = Σ rₜ", r"R = \sum_t r_t", series(values.refunds, values.refunds), refunds)
        kept, tex_kept, figures = f"{kept} − R", f"{tex_kept} - R", f"{figures} − {number(refunds)}"
    under, shown = (f"({kept})", f"({figures})") if p.refund_premiums else (kept, figures)
    said = "By the equivalence principle, premiums and benefits have equal value."
    yield Step(
        "Net premium",
        said,
        f"P = {b} / {under}",
        rf"P = \frac{{{b}}}{{{tex_kept}}}",
        f"{number(benefits)} / {shown}",
        float(one.net[0]),
    )
    if p.has_expenses:
        said = "eₜ is the value at issue of year t's expenses, and kₜ of its commission on a premium of 1."
        yield Step(
            "Gross premium", said, "X = Σ eₜ", r"X = \sum_t e_t", series(values.expenses, values.expenses), expenses
        )
        yield Step("", "", "K = Σ kₜ", r"K = \sum_t k_t", series(values.commission, values.commission), commission)
        arithmetic = f"({number(benefits)} + {number(expenses)}) / ({figures} − {number(commission)})"
        yield Step(
            "",
            "",
            f"G = ({b} + X) / ({kept} − K)",
            rf"G = \frac{{{b} + X}}{{{tex_kept} - K}}",
            arithmetic,
            float(one.gross[0]),
        )
    if m > 1:
        paid = "premium" if p.premium is not None else "G" if p.has_expenses else "P"
        yield Step(
            "",
            "",
            f"instalment = {paid} / {m}",
            rf"\text{{instalment}} = \text{{{paid}}} / {m}",
            f"{number(one.paid[0])} / {m}",
            float(one.paid[0]) / m,
        )
