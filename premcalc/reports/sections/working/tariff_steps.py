"""The steps from a tariff, or from the calculated premium, to the instalment and the premium that are charged."""

import numpy as np

from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.working.steps import Step, amount, money, number, under_title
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
        arithmetic = f"{number(tariff.rate.first[0])} × {money(benefit[0])} / 1000 + {money(fee)}"
        steps = [amount(r"T = \frac{\rho \, b}{1000} + f", arithmetic, yearly)]
        said = [tr("The tariff's rate ρ is for each 1,000 of the benefit b, and f is the policy fee.")]
    else:
        yearly, steps = float(one.profit.get("target_premium", one.gross)[0]), []
        said = [tr("T is the calculated premium.")]
    said.append(tr("Each instalment I is the share φ of T."))
    formula, arithmetic = r"I = \varphi \, T", f"{number(factor)} × {money(yearly)}"
    if (pattern := float(np.ravel(factor_in(premiums.pattern, 0))[0])) != 1:
        formula, arithmetic = rf"{formula} \, \pi_0", f"{arithmetic} × {number(pattern)}"
    steps.append(amount(formula, arithmetic, yearly * factor * pattern))
    charged = float(one.charged[0])
    if unit := float(tariff.rounding[0]):
        said.append(tr("I′ is that, rounded to the nearest multiple of {unit}.", unit=case.money(unit)))
        arithmetic = f"{round(charged / parts / unit)} × {money(unit)}"
        steps.append(amount(rf"I' = \text{{{tr('round')}}}(I)", arithmetic, charged / parts))
    letter = "H" if case.given("premium") is None else "H'"
    steps.append(amount(rf"{letter} = {parts} \, {steps[-1].symbol}", f"{parts} × {steps[-1].figure}", charged))
    if premiums.charged:
        said.append(tr("This is the first year's, and later years follow in the same way."))
    return under_title(tr("Charged premium"), " ".join(said), steps)
