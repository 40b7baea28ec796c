"""The working of a profit test: one year's profit, and the measures of them all."""

from collections.abc import Iterator

import numpy as np

from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.working.steps import Factor, Step, amount, money, number, summed

_YEAR_SHOWN = 2  # the first with a reserve at both ends
_ITEMS = {
    "premium": ("+", later("premium")),
    "commission": ("−", later("commission")),
    "expenses": ("−", later("expenses")),
    "interest": ("+", later("interest")),
    "claims": ("−", later("claims")),
    "surrenders": ("−", later("surrenders")),
    "maturities": ("−", later("maturities")),
    "reserve_increase": ("−", later("increase in reserve")),
}


def profit_steps(case: QuotedPolicy) -> Iterator[Step]:
    """Nothing without a hurdle rate."""
    if case.request.hurdle_rate is None:
        return
    table, _ = case.profit
    year = min(_YEAR_SHOWN, int(np.flatnonzero(np.isfinite(table.profit))[-1]))
    row = {name: float(column[year]) for name, column in table._asdict().items()}
    items = [(sign, tr(words), row[name]) for name, (sign, words) in _ITEMS.items() if row[name] or name == "premium"]
    said = tr(
        "In year {year}, for a policy in force at its start, on the experience basis, at the premium that is paid: "
        "{premium} a year. The signature Π is that profit times p*, the chance of being in force on that basis.",
        premium=case.money(float(case.one.paid[0])),
        year=year,
    )
    formula = " ".join(rf"{sign.replace('−', '-')} \text{{{words}}}" for sign, words, _ in items)[2:]
    arithmetic = " ".join(f"{sign} {money(value)}" for sign, _, value in items)[2:]
    profit = amount(rf"\text{{Pr}}_{{{year}}} = {formula}", arithmetic, row["profit"], tr("Profit"), said)
    yield profit
    formula = rf"\Pi_{{{year}}} = {{}}_{{{year - 1}}}p^{{\ast}} \, {profit.symbol}"
    yield amount(formula, f"{number(row['in_force'])} × {profit.figure}", row["signature"])
    rate, last = float(case.request.hurdle_rate[0]), len(table.signature) - 1
    discount = (1 + rate) ** -np.minimum(np.arange(last + 1.0), case.contract.end[0])
    factors = [Factor(r"\Pi_t", table.signature, is_money=True), Factor("(1 + i_h)^{-t}", discount)]
    npv = summed(rf"\text{{NPV}} = \sum_{{t=0}}^{{{last}}} \Pi_t \, (1 + i_h)^{{-t}}", "t", factors)
    said = tr(
        "At the hurdle rate iₕ, {rate}. The margin is the NPV over the premiums' value at that rate.",
        rate=case.rate(rate),
    )
    yield npv._replace(title="NPV", words=said)
    if (margin := float(case.one.profit["profit_margin"][0])) and np.isfinite(margin):  # a paid-up policy has none
        formula = rf"\text{{{tr('margin')}}} = \frac{{\text{{NPV}}}}{{\text{{{tr('premiums')}}}}}"
        yield Step(formula, f"{npv.figure} / {money(npv.value / margin)}", margin)
