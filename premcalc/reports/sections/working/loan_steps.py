"""The steps that derive a loan's balance, which is the benefit in each month."""

import numpy as np

from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.working.steps import Step, below, number, under_title


def loan_steps(case: QuotedPolicy) -> list[Step]:
    """The instalment J of a loan L, and the balance after the first instalment and after half of them."""
    if not (loan := case.contract.loan):
        return []
    amount, months, rate = float(case.contract.benefit.amount[0]), int(loan.months[0]), float(loan.rate[0])
    instalment = amount * float(loan.instalment[0])
    size, j, paid = number(amount), number(rate / 12), number(instalment)
    steps = [Step("J = L / n", "J = L / n", f"{size} / {months}", instalment)]
    if rate:
        formula, latex = "J = L j / (1 − (1 + j)^(−n))", r"J = \frac{L \, j}{1 - (1 + j)^{-n}}"
        steps = [
            Step("j = r / 12", "j = r / 12", f"{number(rate)} / 12", rate / 12),
            Step(formula, latex, f"{size} × {j} / (1 − (1 + {j})^(−{months}))", instalment),
        ]
    for k in sorted({1, months // 2} - {0, months}):
        formula, latex, arithmetic = "J (n − k)", r"J \, (n - k)", f"{paid} × ({months} − {k})"
        if rate:
            formula, latex = "J (1 − (1 + j)^(k − n)) / j", r"J \, \frac{1 - (1 + j)^{k - n}}{j}"
            arithmetic = f"{paid} × (1 − (1 + {j})^({k} − {months})) / {j}"
        balance = amount * float(loan.at(np.asarray(loan.first + k))[0])
        steps.append(Step(f"L{below(k)} = {formula}", f"L_{{{k}}} = {latex}", arithmetic, balance))
    said = tr(
        "A loan L is repaid by n monthly instalments J, at a twelfth of {rate} a month. The balance after k of them "
        "is the value of the rest, and is the benefit b in the month that follows.",
        rate=case.rate(rate),
    )
    return under_title(tr("Loan balance"), said, steps)
