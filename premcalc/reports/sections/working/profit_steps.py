"""The working of a profit test: one year's profit, and the measures of them all."""

from collections.abc import Iterator

import numpy as np

from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.working.steps import Step, below, number, series

_YEAR_SHOWN = 2  # the first with a reserve at both ends


def profit_steps(case: QuotedPolicy) -> Iterator[Step]:
    """Nothing without a hurdle rate."""
    if case.request.hurdle_rate is None:
        return
    table, _ = case.profit
    year = min(_YEAR_SHOWN, int(np.flatnonzero(np.isfinite(table.profit))[-1]))
    row = {name: number(float(column[year])) for name, column in table._asdict().items()}
    said = tr(
        "In year {year}, for a policy in force at its start, on the experience basis: the premium G, less commission "
        "and expenses, plus interest I on them and the reserve, less claims, surrenders, maturities and the "
        "reserve's increase. The signature Π is that times the chance of being in force.",
        year=year,
    )
    outgo = " − ".join(row[name] for name in ("claims", "surrenders", "maturities", "reserve_increase"))
    formula = f"Pr{below(year)} = G − k − e + I − c − s − m − ΔV"
    latex = rf"\text{{Pr}}_{{{year}}} = G - k - e + I - c - s - m - \Delta V"
    arithmetic = f"{row['premium']} − {row['commission']} − {row['expenses']} + {row['interest']} − {outgo}"
    yield Step(formula, latex, arithmetic, float(table.profit[year]), tr("Profit"), said)
    formula = f"Π{below(year)} = {below(year - 1)}p Pr{below(year)}"
    latex = rf"\Pi_{{{year}}} = {{}}_{{{year - 1}}}p \, \text{{Pr}}_{{{year}}}"
    yield Step(formula, latex, f"{row['in_force']} × {row['profit']}", float(table.signature[year]))
    rate = float(case.request.hurdle_rate[0])
    discount = (1 + rate) ** -np.minimum(np.arange(len(table.signature), dtype=float), case.contract.end[0])
    npv, margin = float(table.partial_npv[-1]), float(case.one.profit["profit_margin"][0])
    said = tr(
        "At the hurdle rate r, {rate}. The margin m is the NPV over the premiums' value W at that rate.",
        rate=case.rate(rate),
    )
    arithmetic = series(table.signature * discount, table.signature, discount)
    yield Step("NPV = Σ Πₜ / (1 + r)ᵗ", r"\text{NPV} = \sum_t \Pi_t (1 + r)^{-t}", arithmetic, npv, "NPV", said)
    if margin:
        latex = r"m = \text{NPV} / W"
        yield Step("m = NPV / W", latex, f"{number(npv)} / {number(npv / margin)}", margin)
