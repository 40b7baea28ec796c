"""A policy's calculation as a textbook would set it out, from the yearly or monthly figures that priced it.

The letters C, D, M, N, R and S are left to the commutation columns.
"""

import re

import numpy as np

from premcalc.reports.document import Column, Section
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.working.benefit_steps import benefit_steps
from premcalc.reports.sections.working.closing_check import check
from premcalc.reports.sections.working.commutation_steps import Commutation
from premcalc.reports.sections.working.date_steps import reserve_steps
from premcalc.reports.sections.working.discount_steps import discount_steps
from premcalc.reports.sections.working.loan_steps import loan_steps
from premcalc.reports.sections.working.premium_steps import premium_steps
from premcalc.reports.sections.working.profit_steps import profit_steps
from premcalc.reports.sections.working.savings_steps import account_steps, bonus_steps
from premcalc.reports.sections.working.state_steps import state_steps, thiele_steps
from premcalc.reports.sections.working.steps import Step, latex_lines, number, written_out
from premcalc.reports.sections.working.survival_steps import survival_steps
from premcalc.reports.sections.working.tariff_steps import tariff_steps

_SURVIVAL_YEARS_FOR_LIFE = 10


def working(case: QuotedPolicy, with_reserve: bool, in_full: bool) -> Section:
    """Each step as a formula, the same with numbers, and its result. Unless `in_full`, long sums are abridged."""
    case = case.as_valued
    steps, mark = _steps(case, with_reserve), case.style.decimal
    steps = [step._replace(numbers=written_out(step.numbers, in_full)) for step in steps]
    results = [number(step.value).strip("()") for step in steps]

    def in_locale(text: str, mark: str = mark) -> str:
        return re.sub(r"(?<=[\d₀-₉])\.(?=[\d₀-₉])", mark, text)

    tex_mark = "." if mark == "." else f"{{{mark}}}"
    latex = [in_locale(_latex(step, result), tex_mark) for step, result in zip(steps, results, strict=True)]
    columns = [
        Column.of("step", tr("Step"), "whole", np.cumsum([bool(step.title) for step in steps])),
        Column.of("title", tr("Title"), "text", [step.title for step in steps]),
        Column.of("words", tr("Words"), "text", [step.words for step in steps]),
        Column.of("formula", tr("Formula"), "text", [in_locale(step.formula) for step in steps]),
        Column.of("numbers", tr("Numbers"), "text", [in_locale(step.numbers) for step in steps]),
        Column.of("result", tr("Result"), "text", map(in_locale, results)),
        Column.of("latex", "LaTeX", "text", latex),
        Column.of("value", tr("Value"), "figure", [step.value for step in steps]),
    ]
    notes = []
    if case.periods > 1 and not case.contract.account:
        notes.append(tr("Sums have a term for each month. Times are in years, so a month starts at t = 0, 1/12, 2/12…"))
    if any("[" in step.numbers for step in steps) and not case.contract.account:
        notes.append(tr("Square brackets hold the remaining terms of a sum or product; --show schedule lists them."))
    return Section("working", tr("Working"), columns, notes)


def _steps(case: QuotedPolicy, with_reserve: bool) -> list[Step]:
    if case.contract.account:
        return [*account_steps(case), *profit_steps(case)]
    plan = case.plan
    years = float(plan.time[-1])
    if case.contract.for_life:  # there is no term to show survival over: take the wait before cover, or a fixed span
        years = min(float(case.contract.defer[0]) or _SURVIVAL_YEARS_FOR_LIFE, years)
    opening = state_steps if case.policies.basis.markov else survival_steps
    steps, benefits = list(opening(case, years)) if years else [], benefit_steps(case)
    steps += [
        *discount_steps(case),
        *loan_steps(case),
        *bonus_steps(case),
        *benefits,
        *premium_steps(case, benefits[-1]),
    ]
    if columns := Commutation.of(case.one):
        steps.append(columns.premium_step())
    steps += [*tariff_steps(case), *profit_steps(case), *thiele_steps(case), check(case, benefits)]
    return [*steps, *reserve_steps(case)] if with_reserve else steps


def _latex(step: Step, result: str) -> str:
    first, *rest = latex_lines(step.numbers)
    lines = [step.latex, rf"\quad = {first}", *(rf"\qquad {line}" for line in rest)]
    if rest:
        lines.append(r"\quad")
    lines[-1] += f" = {latex_lines(result)[0]}"
    return r"\begin{aligned} & " + r" \\ & ".join(lines) + r" \end{aligned}"
