"""A projection as a report: the sections `cash_flows` and `values`, and a chart of the first."""

from collections.abc import Sequence

import numpy as np

from premcalc.arrays import Floats
from premcalc.engine.projection import AMOUNTS, COLUMNS, COUNTS, Totals
from premcalc.errors import counted
from premcalc.reports.document import Chart, Column, Report, Section, Style
from premcalc.reports.sections.group_keys import Label, in_order, key_columns

HEADINGS = {
    "in_force": "In force",
    "new": "New",
    "deaths": "Deaths",
    "lapses": "Lapses",
    "matured": "Matured",
    "premiums": "Premiums",
    "claims": "Claims",
    "annuities": "Annuities",
    "surrenders": "Surrenders",
    "maturities": "Maturities",
    "expenses": "Expenses",
    "commission": "Commission",
    "net_cash_flow": "Net cash flow",
}
_TAKEN = (*HEADINGS, "period", "rows", "left_out")
_NEGLIGIBLE = 1e-13  # of a column's largest figure
_MANY = 100  # policies, from which their counts need few decimals


def projection_report(
    totals: Totals, labels: Sequence[Label], by: str | None, rows: tuple[Floats, Floats], style: Style
) -> Report:
    """`rows` has each group's number of rows, and of those that are left out."""
    order = in_order(labels)
    keys = key_columns(by, [labels[at] for at in order], _TAKEN)
    flows = _by_name(totals.flows[order])
    change = flows["new"] - flows["deaths"] - flows["lapses"] - flows["matured"]
    flows = {"in_force": np.maximum(totals.in_force[order, None] + np.cumsum(change, axis=1) - change, 0), **flows}
    sizes = np.abs(totals.flows).max(axis=0)
    periods = (
        int(np.flatnonzero((sizes > _NEGLIGIBLE * sizes.max(axis=1, keepdims=True)).any(axis=0)).max(initial=0)) + 1
    )
    flows = {name: figures[:, :periods] for name, figures in flows.items()}
    (given, left_out), period = (counts[order] for counts in rows), "Month" if totals.months == 1 else "Year"
    notes = []
    if left_out.any():
        notes.append(f"{counted(int(left_out.sum()), 'row')} could not be projected: the totals leave that out.")
    sections = [_cash_flows(flows, keys, period, notes), _values(totals.values[order], keys, (given, left_out), notes)]
    headline = (
        f"Projected {int((given - left_out).sum()):,} of {counted(int(given.sum()), 'row')}, by {period.lower()}."
    )
    currencies = sorted({currency for _, currency in labels})
    facts = [("In force", style.figure(float(totals.in_force.sum()), "figure"))]
    if any(currencies):
        facts.append(("Currency", ", ".join(filter(None, currencies))))
    charts = []
    for currency in currencies:
        own = np.array([labels[at][1] == currency for at in order])
        drawn = {name: flows[name][own].sum(axis=0) for name in (*AMOUNTS, "net_cash_flow")}
        lines = {HEADINGS[name]: (range(1, periods + 1), y.tolist()) for name, y in drawn.items() if y.any()}
        charts.append(Chart(f"Expected cash flows {currency}".strip(), period, lines))
    typical = float(np.abs(flows["premiums"]).max() or np.abs(flows["net_cash_flow"]).max())
    return Report(
        headline, facts, sections, style.suited_to(typical), charts=[chart for chart in charts if chart.lines]
    )


def _by_name(figures: Floats) -> dict[str, Floats]:
    """From [group, column, ...]."""
    found = dict(zip(COLUMNS, figures.swapaxes(0, 1), strict=True))
    return found | {"net_cash_flow": found["premiums"] - sum(found[name] for name in AMOUNTS[1:])}


def _cash_flows(flows: dict[str, Floats], keys: list[Column], period: str, notes: list[str]) -> Section:
    groups, periods = flows["in_force"].shape
    columns = [key._replace(values=[value for value in key.values for _ in range(periods)]) for key in keys]
    columns.append(Column.of("period", period, "whole", np.tile(np.arange(1, periods + 1), groups)))
    many = flows["in_force"].max() >= _MANY
    for name, figures in flows.items():
        count = name in ("in_force", *COUNTS)
        columns.append(
            Column.of(name, HEADINGS[name], ("years" if many else "factor") if count else "money", figures.ravel())
        )
    note = "In force is the number as each period starts, before its new policies."
    section = Section("cash_flows", "Expected cash flows", columns, [note, *notes], keys=len(keys) + 1)
    return _without_zeros(section)


def _values(values: Floats, keys: list[Column], rows: tuple[Floats, Floats], notes: list[str]) -> Section:
    found = _by_name(values)
    columns = [*keys, *(Column.of(name, HEADINGS[name], "money", found[name]) for name in (*AMOUNTS, "net_cash_flow"))]
    columns += [Column.of("rows", "Rows", "whole", rows[0]), Column.of("left_out", "Rows left out", "whole", rows[1])]
    title = "Present values at the valuation date"
    return _without_zeros(Section("values", title, columns, notes, keys=max(len(keys), 1), record=not keys))


def _without_zeros(section: Section) -> Section:
    shown = [c for c in section.columns if any(c.values) or c.unit == "text" or c.name == "net_cash_flow"]
    return section._replace(view=[section._replace(columns=shown)])
