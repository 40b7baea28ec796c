"""The sheets of a workbook that hold policies."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from premcalc import limits
from premcalc.arrays import slices
from premcalc.book.fields import DATE, FIELDS, TEXT
from premcalc.errors import Problem, refusal
from premcalc.readers.files.cell_marks import UNCALCULATED, Failed, Merge
from premcalc.readers.files.number_formats import Formatted
from premcalc.readers.files.text import read_bytes
from premcalc.readers.files.workbooks import Worksheet, read_sheets
from premcalc.readers.notation.conventions import Locale, squeezed
from premcalc.readers.notation.evidence import CountedCell, has_notation
from premcalc.readers.notation.numbers import exact_text
from premcalc.readers.policies.csv_book import NO_HEADER
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.header_row import SEARCHED_ROWS, Header, Renames, find_header, read_header
from premcalc.readers.policies.polars_columns import typed_series
from premcalc.readers.policies.policy_source import ROWS, Chunk, PolicySource

_DAYS_IN_LEAP_YEAR = 366
_YEARS = range(1800, 2301)
_RECALCULATE = "Open the workbook in a spreadsheet program, recalculate every formula, and save it; or write the value."
_SEVERAL_ROWS = (
    "its cell is merged over several rows that differ. Give each policy one row and its own id, "
    "with a second life in columns of its own, such as age2 and sex2."
)


class SheetBook(PolicySource):
    """One sheet of a workbook. `faults` holds the problems of cells that cannot be read, by row under the header."""

    def __init__(self, sheet: Worksheet, place: str, folder: Path, locale: Locale | None, renames: Renames) -> None:
        super().__init__(place, folder, locale)
        top = _top(sheet)
        _, last, cells = find_header(top, renames)
        header_start = last if cells == [str(cell) for cell in top[last]] else last - 1  # it may take two rows
        if any(cell != "" for row in top[:header_start] for cell in row):
            self.notices.append(f"{place}:1: skipped the title above the header.")
        self.first_line, rows, width = last + 2, sheet.rows[last + 1 :], len(top[last])
        cells += [""] * (width - len(cells))
        kept = [at for at in range(width) if cells[at].strip() or any(row[at] != "" for row in rows)]
        self.header = read_header([cells[at] for at in kept], renames, place)
        self._sheet, self._kept = sheet, kept
        self._read()

    def settle(self, header: Header) -> None:
        changed = header.fields != self.header.fields
        self.header = header
        if changed:  # a cell's error, format and merge are read by its field
            self._read()

    def _read(self) -> None:
        sheet = self._sheet
        if sheet.merges:  # spreading them changes the rows
            sheet = sheet._replace(rows=[list(row) for row in sheet.rows])
        rows = sheet.rows[self.first_line - 1 :]
        names = dict(zip(self._kept, self.header.names, strict=True))
        fields = {at: self.header.fields[name] for at, name in names.items() if name in self.header.fields}
        self.faults: dict[int, list[Problem]] = {}
        self._spread(sheet, fields)
        self._doubt(sheet, fields)
        self._written = {name: [row[at] for row in rows] for at, name in names.items()}
        self._find_failures()
        self.frame = pl.DataFrame([typed_series(name, self._values(name)) for name in self.header.names])
        self.types = dict(self.frame.schema)

    def raw_chunks(self, rows: int = ROWS) -> Iterator[Chunk]:
        for span in slices(len(self.frame), rows):
            faults = {row - span.start: found for row, found in self.faults.items() if span.start <= row < span.stop}
            lines = np.arange(span.start, span.stop) + self.first_line
            yield Chunk(self.frame[span], lines, faults, span.stop / len(self.frame))

    def _telling_cells(self) -> Iterator[CountedCell]:
        """Only what was written as text: a typed number or date shows nothing about the text beside it."""
        for name, found in self.header.fields.items():
            field = FIELDS.get(found.key.field)
            if field and has_notation(field):
                texts = Counter(cell for cell in self._written[name] if type(cell) is str)
                yield from ((field, text, count) for text, count in texts.items())

    def _fail(self, row: int, message: str, found: FieldName) -> None:
        self.faults.setdefault(row, []).append(Problem(message, str(found.key)))

    def _spread(self, sheet: Worksheet, fields: dict[int, FieldName]) -> None:
        """Give a merged cell's value to every policy that it covers. Rows under one merged id are one policy."""
        start, continued = self.first_line - 1, set[int]()
        merges = [merge for merge in sheet.merges if merge.rows.start >= start]
        priced = [at for at, found in fields.items() if _is_priced(found)]
        for rows, columns in merges:
            found = fields.get(columns.start)
            if found and found.key.field == "id" and sheet.rows[rows.start][columns.start] != "":
                continued.update(rows[1:])
                if any(sheet.rows[row][at] != "" for row in rows[1:] for at in priced):
                    for row in rows:
                        self._fail(row - start, _SEVERAL_ROWS, found)
        parts = (Merge(rows[:1] if continued.issuperset(rows[1:]) else rows, columns) for rows, columns in merges)
        sheet.spread(list(parts))

    def _doubt(self, sheet: Worksheet, fields: dict[int, FieldName]) -> None:
        for row, column in sheet.doubtful:
            if row + 1 >= self.first_line and column in fields and _is_priced(fields[column]):
                self.notices.append(
                    f"{self.place}:{row + 1}: {fields[column].key} is a formula, and every formula in the sheet has 0 "
                    f"saved as its result, so they may never have been calculated. {_RECALCULATE}"
                )
                return

    def _find_failures(self) -> None:
        for name, found in self.header.fields.items():
            if _is_priced(found) and Failed in set(map(type, self._written[name])):
                for row, cell in enumerate(self._written[name]):
                    if isinstance(cell, Failed):
                        self._fail(row, _failure(cell), found)

    def _values(self, name: str) -> list[Any]:
        """A column's cells as plain numbers, dates and text."""
        cells, found = list(self._written[name]), self.header.fields.get(name)
        for row, cell in enumerate(cells):
            if type(cell) is Formatted:
                value = self._number(row, cell, found) if found and found.number else cell.label()
                cells[row] = str(value) if isinstance(value, str) else value
            elif type(cell) is Failed:
                # A failed row that starts with # and has no age would pass for a footnote.
                cells[row] = f"error {cell}" if row in self.faults else str(cell)
        field = FIELDS.get(found.key.field) if found else None
        if self._sheet.day_zero and field and field.kind == DATE:
            return [_dated(cell, self._sheet.day_zero) for cell in cells]
        return cells

    def _number(self, row: int, cell: Formatted, found: FieldName) -> float | str:
        """A formatted number in the unit of its header, which must not be applied a second time."""
        if not found.power or not cell.is_only_shortened():
            return cell.quantity()
        if not cell.format.unit and cell.format.scale != found.power:
            message = (
                f"the cell holds {exact_text(float(cell.value))} and shows {exact_text(cell.shown())}, and its header "
                "gives another unit, so it is ambiguous. Write the full amount, and take the unit out of the header."
            )
            self._fail(row, message, found)
        return float(f"{cell.value / 10.0**found.power:.15g}")


def _dated(cell: object, day_zero: date) -> object:
    """A plain number as the date that its workbook would show. A year, or too small a number, stays as it is."""
    days = re.fullmatch(r"([0-9]{3,5})(\.0+)?", str(cell).strip())
    if not days or int(days[1]) <= _DAYS_IN_LEAP_YEAR or int(days[1]) in _YEARS:
        return cell
    return day_zero + timedelta(int(days[1]))


def _is_priced(found: FieldName) -> bool:
    return found.key.field not in FIELDS or FIELDS[found.key.field].kind != TEXT


def _failure(cell: Failed) -> str:
    if cell == UNCALCULATED:
        return f"the cell holds a formula that was never calculated. {_RECALCULATE}"
    return f"the cell holds the error {cell}. Correct its formula, or write the value."


def _top(sheet: Worksheet) -> list[list[Any]]:
    """The rows among which the header is, without their formats."""
    rows = sheet.rows[: SEARCHED_ROWS + 1]
    return [[cell.value if isinstance(cell, Formatted) else cell for cell in row] for row in rows]


def open_sheets(
    path: Path, place: str, folder: Path, locale: Locale | None, renames: Renames, wanted: str
) -> list[PolicySource]:
    """The sheets whose header names two fields or more; failing that, one."""
    sheets = {sheet.name: sheet for sheet in read_sheets(read_bytes(path, limits.WORKBOOK_BYTES), place)}
    if wanted:
        names = list(sheets)
        if not (sheets := {name: sheet for name, sheet in sheets.items() if squeezed(name) == squeezed(wanted)}):
            raise refusal(f"there is no sheet {wanted}. It has {', '.join(names)}.", place=place)
    elif "Record" in sheets and "Premiums" in sheets:  # a batch's own workbook, whose other sheets hold no policies
        sheets = {name: sheet for name, sheet in sheets.items() if name not in ("Record", "Summary")}
    counts = {name: find_header(_top(sheet), renames)[0] for name, sheet in sheets.items()}
    if not any(counts.values()):
        raise refusal(NO_HEADER, place=place)
    chosen = [name for name in sheets if counts[name] >= min(2, max(counts.values()))]
    books: list[PolicySource] = [
        SheetBook(sheets[name], f"{place}#{name}" if len(sheets) > 1 else place, folder, locale, renames)
        for name in chosen
    ]
    unused = [name for name in sheets if name not in chosen and sheets[name].rows]
    books[0].notices += [f"{place}: skipped the sheet {name}, which has no header of fields." for name in unused]
    return books
