"""A batch for the terminal: its first rows, and totals of them all."""

from collections.abc import Iterable

from premcalc.errors import counted
from premcalc.reports.document import Column, Report, Section, Style
from premcalc.reports.sections.batch_totals import Tally
from premcalc.reports.sections.result_rows import ResultChunk, typed_columns
from premcalc.reports.sections.summary_headings import COLUMNS

_SHOWN = 200


def overview(parts: Iterable[ResultChunk], tally: Tally, style: Style) -> Report:
    """Read every part, so that the tally is complete, and keep the first rows."""
    cells: dict[str, list[object]] = {}
    for rows in parts:
        room = _SHOWN - len(cells.get("error", ()))
        written = None if rows.written is None else rows.written.head(room)
        for name, column in zip(
            rows.frame.columns, typed_columns(ResultChunk(rows.frame.head(room), written))[1], strict=True
        ):
            cells.setdefault(name, []).extend(
                column if name in COLUMNS else (c if c is None else str(c) for c in column)
            )
    same = {"gross_premium": "net_premium", "instalment": "gross_premium"}
    hidden = {name for name, twin in same.items() if cells[name] == cells[twin]} | {
        "annuity_factor",
        "claim_probability",
    }
    tables = list(dict.fromkeys(filter(None, cells["mortality_used"])))
    facts = [("Mortality", str(tables[0]))] if len(tables) == 1 else []
    hidden |= {"mortality", "mortality_used"} if facts else set()
    # What every policy shares is said once, above the table.
    shared = [name for name in cells if name not in (*COLUMNS, *hidden, "error") and len(set(cells[name])) == 1]
    if 1 < tally.policies <= _SHOWN:
        facts += [(name[:30], str(cells[name][0])) for name in shared if cells[name][0] is not None]
        hidden |= set(shared)
    totals = {currency: found for currency, found in tally.totals.items() if any(found.values())}
    labels = [f"Total {currency}".strip() for currency in totals]
    columns = [Column("row", "Row", "whole", [*range(1, len(cells["error"]) + 1), *labels])]
    for name, column in cells.items():
        if name not in hidden and any(cell is not None for cell in column):
            heading, unit = COLUMNS.get(name, (name, "text"))
            columns.append(Column(name, heading, unit, [*column, *(found.get(name) for found in totals.values())]))
    notes = [f"These are the first {_SHOWN}; the totals are of all. Give -o FILE.csv for every row."] * (
        tally.policies > _SHOWN
    )
    premiums = [abs(cell) for cell in cells["net_premium"] if isinstance(cell, float)]
    headline = f"Priced {tally.policies - tally.failed:,} of {counted(tally.policies, 'policy', 'policies')}."
    section = Section("batch", "Premiums", columns, notes, totals=len(totals))
    return Report(headline, facts, [section], style.suited_to(min(premiums, default=10)))
