"""The report that a terminal shows for a file of policies: the first rows, and totals over every row."""

from collections.abc import Callable, Iterable

from premcalc.errors import counted
from premcalc.reports.document import Column, Report, Section, Style
from premcalc.reports.sections.batch_totals import Tally
from premcalc.reports.sections.result_rows import ResultChunk, typed_columns
from premcalc.reports.sections.summary_headings import COLUMNS

_SHOWN = 200
_LABEL_WIDTH = 30
_ORDINARY_AMOUNT = 10  # sets the decimals when there is no premium to go by


def _first_rows(parts: Iterable[ResultChunk]) -> dict[str, list[object]]:
    """The first cells of each column. Every part is read, because reading is what fills the tally."""
    cells: dict[str, list[object]] = {}
    for rows in parts:
        room = _SHOWN - len(cells.get("error", ()))
        written = None if rows.written is None else rows.written.head(room)
        _, columns = typed_columns(ResultChunk(rows.frame.head(room), written))
        for name, column in zip(rows.frame.columns, columns, strict=True):
            if name not in COLUMNS:
                column = [None if cell is None else str(cell) for cell in column]
            cells.setdefault(name, []).extend(column)
    return cells


def overview(
    parts: Iterable[ResultChunk], tally: Tally, style: Style, by_scenario: Callable[[], Section] | None
) -> Report:
    """The first rows and the totals, without the columns that would only repeat something."""
    cells = _first_rows(parts)
    same = {"gross_premium": "net_premium", "instalment": "gross_premium"}
    hidden = {"annuity_factor", "claim_probability", "maturity_return"} if "net_single_premium" in cells else set()
    hidden |= {name for name, twin in same.items() if name in cells and cells[name] == cells.get(twin)}
    tables = list(dict.fromkeys(filter(None, cells["mortality_used"])))
    facts = [("Mortality", str(tables[0]))] if len(tables) == 1 else []
    if facts:
        hidden |= {"mortality", "mortality_used"}
    whole = tally.policies <= _SHOWN and (not by_scenario or len(cells["error"]) < _SHOWN)
    # What every policy shares is said once, above the table.
    shared = [name for name in cells if name not in (*COLUMNS, *hidden, "error") and len(set(cells[name])) == 1]
    if tally.policies > 1 and whole:
        facts += [(name[:_LABEL_WIDTH], str(cells[name][0])) for name in shared if cells[name][0] is not None]
        hidden |= set(shared)
    totals = tally.labelled_totals() if not by_scenario else {}
    columns = [Column("row", "Row", "whole", [*range(1, len(cells["error"]) + 1), *totals])]
    for name, column in cells.items():
        if name not in hidden and any(cell is not None for cell in column):
            heading, unit = COLUMNS.get(name, (name, "text"))
            columns.append(Column(name, heading, unit, [*column, *(found.get(name) for found in totals.values())]))
    notes = ["Each row counts in the totals for as many policies as it stands for."] if tally.weighted else []
    if not whole:
        notes.append(f"These are the first {_SHOWN}; the totals are of all. Give -o FILE.csv for every row.")
    premiums = [
        abs(cell)
        for cell in (*cells.get("net_premium", ()), *cells.get("charged_premium", ()))
        if isinstance(cell, float)
    ]
    headline = f"Priced {tally.policies - tally.failed:,} of {counted(tally.policies, 'policy', 'policies')}."
    section = Section("batch", "Premiums", columns, notes, totals=len(totals))
    return Report(
        headline,
        facts,
        [section, *([by_scenario()] if by_scenario else [])],
        style.suited_to(min(premiums, default=_ORDINARY_AMOUNT)),
    )
