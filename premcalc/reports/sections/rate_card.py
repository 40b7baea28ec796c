"""A rate card: one policy priced for every combination of the values of some of its fields.

It is a matrix where two fields vary, and otherwise a row for each cell. Each column has shape (cells,).
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.policy.fields import FIELDS
from premcalc.policy.kinds import Number
from premcalc.reports.document import Column, Report, Section, Style, Unit
from premcalc.reports.language import tr
from premcalc.reports.sections.field_words import field_name
from premcalc.reports.sections.summary_headings import COLUMNS, figure_column

Axes = Mapping[str, Sequence[Any]]
Cells = Mapping[str, NDArray[Any]]
_REASONS = 10
_ORDINARY_AMOUNT = 10  # sets the decimals when there is no amount to go by


def _unit(key: str, values: Sequence[Any]) -> Unit:
    kind = FIELDS[key.rstrip("0123456789")].kind
    if not isinstance(kind, Number) or isinstance(values[0], str):
        return "text"
    if kind.unit == "rate":
        return "rate"
    return "figure" if kind.unit == "amount" else "age"


def varied_columns(axes: Axes, cells: Cells) -> list[Column]:
    """Each varied field's value in every cell."""
    return [Column.of(key, field_name(key), _unit(key, values), cells[key]) for key, values in axes.items()]


def failure_notes(varied: Sequence[Column], errors: NDArray[Any], style: Style) -> list[str]:
    """Why the first few cells could not be priced."""
    failed = np.flatnonzero(errors != "")
    notes = [
        ", ".join(f"{c.heading} {style.figure(c.values[row], c.unit)}" for c in varied) + f": {errors[row]}"
        for row in failed[:_REASONS]
    ]
    if len(failed) > _REASONS:
        notes.append(tr("{count} more cells cannot be priced; CSV gives each reason.", count=len(failed) - _REASONS))
    return notes


def rate_card(axes: Axes, cells: Cells, figure: str, style: Style, every_cell: bool) -> Report:
    """`cells` are the grid's columns. With `every_cell`, a matrix is followed by all the figures."""
    heading, unit = tr(COLUMNS[figure][0]), COLUMNS[figure][1]
    finite = np.abs(cells[figure][np.isfinite(cells[figure]) & (cells[figure] != 0)])
    style = style.suited_to(float(finite.min()) if unit == "money" and len(finite) else _ORDINARY_AMOUNT)
    varied = varied_columns(axes, cells)
    figures = [figure_column(name, cells[name]) for name in cells if name in COLUMNS and name not in axes]
    labels = [
        Column.of(name, name, "text", [text or None for text in cells[name]]) for name in ("mortality_used", "error")
    ]
    notes = failure_notes(varied, cells["error"], style)
    rows = Section("cells", tr("Every cell"), [*varied, *figures, *labels], notes, keys=len(axes))
    sections = [rows if every_cell else rows.only(*axes, "net_single_premium", "net_premium", "gross_premium", figure)]
    if len(axes) == 2:
        (down, first), (across, second) = axes.items()
        matrix = np.where(cells["error"] == "", cells[figure].astype(object), tr("n/a")).reshape(
            len(first), len(second)
        )
        names = {"down": field_name(down), "across": field_name(across)}
        columns = [Column.of(down, " \\ ".join(names.values()), _unit(down, first), first)]
        for at, value in enumerate(second):
            shown = [None if cell != cell else cell for cell in matrix[:, at].tolist()]
            columns.append(Column(str(at), style.figure(value, _unit(across, second)), unit, shown))
        title = tr("{figure}, by {down} (down) and {across} (across)", figure=heading, **names)
        sections = [Section("matrix", title, columns, notes)]
        if every_cell:
            sections.append(rows)
    tables = ", ".join(dict.fromkeys(filter(None, cells["mortality_used"].tolist())))
    headline = tr("{figure} in {count} cells.", figure=heading, count=style.figure(len(cells["error"]), "whole"))
    return Report(headline, [(tr("Mortality"), tables)], sections, style)
