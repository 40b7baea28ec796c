"""The steps that derive a loan's balance, which is the benefit in each month."""

import numpy as np

from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.working.steps import Step, amount, money, number, under_title


def loan_steps(case: QuotedPolicy) -> list[Step]:
    """The instalment J of a loan L, and the balance after the first instalment and after half of them."""
    if not (loan := case.contract.loan):
        return []
    lent, months, rate = float(case.contract.benefit.amount[0]), int(loan.months[0]), float(loan.rate[0])
    instalment, j = lent * float(loan.instalment[0]), number(rate / 12)
    steps = [amount(r"J = \frac{L}{12n}", f"{money(lent)} / {months}", instalment)]
    if rate:
        formula = r"J = \frac{L \, j}{1 - (1 + j)^{-12n}}"
        steps = [amount(formula, f"{money(lent)} × {j} / (1 − (1 + {j})^(−{months}))", instalment)]
    for k in sorted({1, months // 2} - {0, months}):
        formula, arithmetic = rf"J \, (12n - {k})", f"{money(instalment)} × ({months} − {k})"
        if rate:
            formula = rf"\frac{{J \, (1 - (1 + j)^{{{k} - 12n}})}}{{j}}"
            arithmetic = f"{money(instalment)} × (1 − (1 + {j})^({k} − {months})) / {j}"
        balance = lent * float(loan.at(np.asarray(loan.first + k))[0])
        steps.append(amount(f"b_{{{loan.first[0] + k}}} = {formula}", arithmetic, balance))
    said = tr(
        "A loan L is repaid by 12n monthly instalments J, at the monthly rate j = {rate} / 12. The balance "
        "is the value "
        "of the instalments that are left, and is the benefit bₖ in month k.",
        rate=case.rate(rate),
    )
    return under_title(tr("Loan balance"), said, steps)
