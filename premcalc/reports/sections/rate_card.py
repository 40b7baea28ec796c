"""A rate card: one policy priced for every combination of the values of some of its fields.

It is a matrix where two fields vary, and otherwise a row for each cell. Each column has shape (cells,).
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.policy.fields import FIELDS
from premcalc.policy.kinds import Number
from premcalc.reports.document import Column, Report, Section, Style, Unit
from premcalc.reports.sections.summary_headings import COLUMNS

_REASONS = 10
_ORDINARY_AMOUNT = 10  # sets the decimals when there is no amount to go by


def _unit(key: str, values: list[Any]) -> Unit:
    kind = FIELDS[key.rstrip("0123456789")].kind
    if not isinstance(kind, Number) or isinstance(values[0], str):
        return "text"
    if kind.unit == "rate":
        return "rate"
    return "figure" if kind.unit == "amount" else "age"


def rate_card(
    axes: Mapping[str, list[Any]], cells: Mapping[str, NDArray[Any]], figure: str, style: Style, every_cell: bool
) -> Report:
    """`cells` are the grid's columns. With `every_cell`, a matrix is followed by all the figures."""
    heading, unit = COLUMNS[figure]
    finite = np.abs(cells[figure][np.isfinite(cells[figure]) & (cells[figure] != 0)])
    style = style.suited_to(float(finite.min()) if unit == "money" and len(finite) else _ORDINARY_AMOUNT)
    varied = [Column.of(key, key, _unit(key, values), cells[key]) for key, values in axes.items()]
    figures = [Column.of(name, *COLUMNS[name], cells[name]) for name in cells if name in COLUMNS and name not in axes]
    labels = [
        Column.of(name, name, "text", [text or None for text in cells[name]]) for name in ("mortality_used", "error")
    ]
    failed = np.flatnonzero(cells["error"] != "")
    notes = [
        ", ".join(f"{c.name} {style.figure(c.values[row], c.unit)}" for c in varied) + f": {cells['error'][row]}"
        for row in failed[:_REASONS]
    ]
    if len(failed) > _REASONS:
        notes.append(f"{len(failed) - _REASONS:,} more cells cannot be priced; CSV gives each reason.")
    rows = Section("cells", "Every cell", [*varied, *figures, *labels], notes, keys=len(axes))
    sections = [rows if every_cell else rows.only(*axes, "net_single_premium", "net_premium", "gross_premium", figure)]
    if len(axes) == 2:
        (down, first), (across, second) = axes.items()
        matrix = np.where(cells["error"] == "", cells[figure].astype(object), "n/a").reshape(len(first), len(second))
        columns = [Column.of(down, f"{down} \\ {across}", _unit(down, first), first)]
        for at, value in enumerate(second):
            shown = [None if cell != cell else cell for cell in matrix[:, at].tolist()]
            columns.append(Column(str(at), style.figure(value, _unit(across, second)), unit, shown))
        title = f"{heading}, by {down} (down) and {across} (across)"
        sections = [Section("matrix", title, columns, notes)]
        if every_cell:
            sections.append(rows)
    tables = ", ".join(dict.fromkeys(filter(None, cells["mortality_used"].tolist())))
    return Report(f"{heading} in {len(cells['error']):,} cells.", [("Mortality", tables)], sections, style)
