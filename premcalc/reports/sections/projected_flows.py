"""A projection as a report: the sections `cash_flows` and `values`, and a chart of the first."""

from array import array
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from premcalc.arrays import Floats
from premcalc.engine.projection.cash_flows import AMOUNTS, COLUMNS, COUNTS, Totals
from premcalc.reports.document import Chart, Column, Report, Section, Style, Unit
from premcalc.reports.language import later, tr, tr_count
from premcalc.reports.sections.group_keys import Label, in_order, key_columns
from premcalc.reports.sections.side_by_side import figures_side_by_side

HEADINGS = {
    "in_force": later("In force"),
    "new": later("New"),
    "deaths": later("Deaths"),
    "lapses": later("Lapses"),
    "matured": later("Matured"),
    "premiums": later("Premiums"),
    "claims": later("Claims"),
    "annuities": later("Annuities"),
    "surrenders": later("Surrenders"),
    "maturities": later("Maturities"),
    "expenses": later("Expenses"),
    "commission": later("Commission"),
    "net_cash_flow": later("Net cash flow"),
}
_TAKEN = (*HEADINGS, "period", "rows", "left_out")
_NEGLIGIBLE = 1e-13  # of a column's largest figure
_MANY = 100  # policies, from which their counts need few decimals


def projection_report(
    totals: Totals,
    labels: Sequence[Label],
    by: Sequence[str],
    scenarios: Sequence[str],
    rows: tuple[Floats, Floats],
    style: Style,
) -> Report:
    """`rows` has each group's number of rows, and of those that are left out."""
    order = in_order(labels, scenarios)
    keys = key_columns(by, [labels[at] for at in order], _TAKEN, bool(scenarios))
    sizes = np.maximum(totals.flows.max(axis=0), -totals.flows.min(axis=0))
    matters = (sizes > _NEGLIGIBLE * sizes.max(axis=1, keepdims=True)).any(axis=0)
    periods = int(np.flatnonzero(matters).max(initial=0)) + 1
    flows = _by_name(totals.flows[:, :, :periods])
    change = flows["new"] - flows["deaths"] - flows["lapses"] - flows["matured"]
    flows = {"in_force": np.maximum(totals.in_force[:, None] + np.cumsum(change, axis=1) - change, 0), **flows}
    (given, left_out), period = (counts[order] for counts in rows), tr("Month") if totals.months == 1 else tr("Year")
    each = [[not scenarios or label[0] == name for label in labels] for name in scenarios or [""]]
    failed = int((each @ rows[1]).max())
    note = tr_count(
        "{n} row could not be projected, and is in no total.",
        "{n} rows could not be projected, and are in no total.",
        failed,
    )
    notes = [note] if failed else []
    by_period = _cash_flows(flows, order, keys, period, notes)
    values = _values(totals.values[order], keys, (given, left_out), notes)
    base = np.array([not scenarios or label[0] == scenarios[0] for label in labels])
    if scenarios:
        values = values._replace(view=[*values.view, *_side_by_side(totals.values, labels, scenarios)])
    done, rows_given = (style.figure(int(counts[base].sum()), "whole") for counts in (rows[0] - rows[1], rows[0]))
    headline = tr("Rows projected: {done} of {all}.", done=done, all=rows_given)
    currencies = sorted({label[-1] for label in labels})
    facts = [(tr("In force"), style.figure(float(totals.in_force[base].sum()), "figure"))]
    if any(currencies):
        facts.append((tr("Currency"), ", ".join(filter(None, currencies))))
    charts = []
    for currency in currencies:
        own = base & [label[-1] == currency for label in labels]
        drawn = {name: flows[name][own].sum(axis=0) for name in (*AMOUNTS, "net_cash_flow")}
        lines = {tr(HEADINGS[name]): (range(1, periods + 1), y.tolist()) for name, y in drawn.items() if y.any()}
        if lines:
            charts.append(Chart(" ".join(filter(None, [tr("Expected cash flows"), currency])), period, lines))
    typical = float(np.abs(flows["premiums"]).max() or np.abs(flows["net_cash_flow"]).max())
    return Report(headline, facts, [by_period, values], style.suited_to(typical), charts=charts)


def _side_by_side(values: Floats, labels: Sequence[Label], scenarios: Sequence[str]) -> list[Section]:
    """Each scenario's present values in all, for each currency."""
    tables = []
    for currency in sorted({label[-1] for label in labels}):
        groups = np.array([[(label[0], label[-1]) == (name, currency) for label in labels] for name in scenarios])
        found = _by_name(groups @ values)
        columns = [
            Column.of(n, tr(HEADINGS[n]), "money", found[n]) for n in (*AMOUNTS, "net_cash_flow") if found[n].any()
        ]
        tables += figures_side_by_side(f"{tr('Scenarios')} {currency}".strip(), scenarios, columns)
    return tables


def _by_name(figures: Floats) -> dict[str, Floats]:
    """From [group, column, ...]."""
    found = dict(zip(COLUMNS, figures.swapaxes(0, 1), strict=True))
    return found | {"net_cash_flow": found["premiums"] - sum(found[name] for name in AMOUNTS[1:])}


def _packed(figures: Floats) -> list[Any]:
    """Figures that read as a list does, in a quarter of its memory. There may be millions."""
    return cast(list[Any], array("d", (figures + 0.0).tobytes()))


def _cash_flows(
    flows: dict[str, Floats], order: list[int], keys: list[Column], period: str, notes: list[str]
) -> Section:
    """Each of `flows` has shape (groups, periods). The groups are written in the given `order`."""
    groups, periods = flows["in_force"].shape
    columns = [key._replace(values=[value for value in key.values for _ in range(periods)]) for key in keys]
    columns.append(Column("period", period, "whole", list(range(1, periods + 1)) * groups))
    counted: Unit = "years" if flows["in_force"].max() >= _MANY else "factor"
    for name, figures in flows.items():
        count = name in ("in_force", *COUNTS)
        columns.append(Column(name, tr(HEADINGS[name]), counted if count else "money", _packed(figures[order])))
    note = tr("In force is the number as each period starts, before its new policies.")
    section = Section("cash_flows", tr("Expected cash flows"), columns, [note, *notes], keys=len(keys) + 1)
    return _without_zeros(section)


def _values(values: Floats, keys: list[Column], rows: tuple[Floats, Floats], notes: list[str]) -> Section:
    found = _by_name(values)
    columns = [
        *keys,
        *(Column.of(name, tr(HEADINGS[name]), "money", found[name]) for name in (*AMOUNTS, "net_cash_flow")),
        Column.of("rows", tr("Rows"), "whole", rows[0]),
        Column.of("left_out", tr("Rows left out"), "whole", rows[1]),
    ]
    title = tr("Present values at the valuation date")
    return _without_zeros(Section("values", title, columns, notes, keys=max(len(keys), 1), record=not keys))


def _without_zeros(section: Section) -> Section:
    return section.seen_as(c for c in section.columns if any(c.values) or c.unit == "text" or c.name == "net_cash_flow")
