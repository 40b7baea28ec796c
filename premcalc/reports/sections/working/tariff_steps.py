"""The steps from a tariff, or from the calculated premium, to the instalment and the premium that are charged."""

import numpy as np

from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.working.steps import Step, number, under_title
from premcalc.year_lists import factor_in


def tariff_steps(case: QuotedPolicy) -> list[Step]:
    """For the first year: the yearly sum T, the instalment I, that rounded, and the charged premium H."""
    premiums, one = case.contract.premiums, case.one
    if not (tariff := premiums.tariff) or one.charged is None:
        return []
    parts, factor = max(premiums.timing.frequency, 1), float(tariff.modal_factor[0])
    if tariff.rate:
        benefit, fee = case.contract.benefit.amount, tariff.fee.first[0] if tariff.fee else 0
        yearly = float(tariff.yearly_sum(benefit, 1)[0, 0])
        arithmetic = f"{number(tariff.rate.first[0])} × {number(benefit[0])} / 1000 + {number(fee)}"
        steps = [Step("T = r b / 1000 + f", r"T = \frac{r \, b}{1000} + f", arithmetic, yearly)]
        said = [tr("The tariff's rate r is for each 1,000 of the benefit b, and f is the policy fee.")]
    else:
        yearly, steps = float(one.profit.get("target_premium", one.gross)[0]), []
        said = [tr("T is the calculated premium.")]
    said.append(tr("Each instalment I is the share m of T."))
    formula, latex, arithmetic = "I = T m", r"I = T \, m", f"{number(yearly)} × {number(factor)}"
    if (pattern := float(np.ravel(factor_in(premiums.pattern, 0))[0])) != 1:
        formula, latex, arithmetic = f"{formula} π₀", rf"{latex} \, \pi_0", f"{arithmetic} × {number(pattern)}"
    instalment, letter, charged = yearly * factor * pattern, "I", float(one.charged[0])
    steps.append(Step(formula, latex, arithmetic, instalment))
    if unit := float(tariff.rounding[0]):
        said.append(tr("It is rounded to k times {unit}, the nearest multiple u.", unit=case.money(unit)))
        instalment, letter = charged / parts, "I′"
        steps.append(Step("I′ = k u", r"I' = k \, u", f"{round(instalment / unit)} × {number(unit)}", instalment))
    latex = rf"H = {parts} \, {letter}".replace("′", "'")
    steps.append(Step(f"H = {parts} {letter}", latex, f"{parts} × {number(instalment)}", charged))
    if premiums.charged:
        said.append(tr("This is the first year's, and later years follow in the same way."))
    return under_title(tr("Charged premium"), " ".join(said), steps)
