"""Finds the tables of figures by age in a sheet: where the ages are, and what stands above each column."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats
from premcalc.errors import InputError, quoted, refusal
from premcalc.readers.files.sheets import Row, Sheet
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Locale, squeezed

_AGE = re.compile(
    r"(?:age |usia )?([0-9]{1,3})(?:[.,]0+)? ?(?:- ?[0-9]{1,3}|\+|(?:and|or) (?:over|older|more)|ke atas)?"
    rf" ?(?:{'|'.join(numbers.YEAR_WORDS)}|ans?)?(?: und mehr|\+)?",
    re.IGNORECASE,
)
_AGE_HEADERS = re.compile(
    r"(exact|attained|issue|entry|select(ion)?|vollendetes)?(age|ages|usia|umur|alter|âge|edad|x|y)"
    r"(at(selection|issue|entry))?(x|y)?(in)?(years?|tahun|thn)?"
)
_SEXES = {
    "male": "male males man men pria laki lelaki lakilaki männlich männer maennlich homme hommes",
    "female": "female females woman women wanita perempuan weiblich frauen femme femmes",
}
_LETTERS = {"m": "male", "l": "male", "f": "female", "w": "female", "p": "female"}
_EMPTY = ("", "-", ".", "..", "...", "na", "n/a")
_HEADER_ROWS = 8
_OLDEST_AGE = 200
_MOST_TABLES = 1000
_SEARCHED_ROWS = 400  # enough to show which column holds the ages
_LONGEST_AGE = 30  # characters
_LONGEST_AGE_HEADER = 40  # characters
_WIDEST_AGE_STEP = 10  # abridged tables go up by 5 or 10 years


def age_in(cell: str) -> int | None:
    """The whole age that a cell gives: "40", "40 Jahre", "110+"."""
    found = _AGE.fullmatch(cell) if len(cell) < _LONGEST_AGE else None
    return int(found[1]) if found and int(found[1]) <= _OLDEST_AGE else None


def words_in(text: str) -> list[str]:
    """The lower-case words and numbers of a header."""
    return re.findall(r"[^\W\d_]+|[0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text).casefold())


def sex_in(text: str, letters: str = "") -> str | None:
    """The one sex that some text names. `letters` are the initials that count as well."""
    words = words_in(text)
    found = {sex for sex, names in _SEXES.items() if any(word in names.split() for word in words)}
    found = found or {_LETTERS[word] for word in words if len(word) == 1 and word in letters}
    return found.pop() if len(found) == 1 else None


class Series(NamedTuple):
    """One column's figures for consecutive ages, with the line of each. `values` has shape (ages,)."""

    first_age: int
    values: Floats
    lines: list[int]


class AgeTable:
    """Rows of figures by age, under their `header` rows. `group` holds what its key columns say."""

    def __init__(
        self, sheet: Sheet, place: str, locale: Locale | None, header: list[Row], rows: list[Row], age: int
    ) -> None:
        self.sheet, self.place, self.locale = sheet, place, locale
        self.header, self.rows, self.age_column = header, rows, age
        self.group: dict[int, str] = {}
        self.width = max(len(cells) for _, cells in rows)

    def wrong(self, line: int, message: str) -> InputError:
        """An error that names a row."""
        return refusal(message, place=f"{self.place}:{line}")

    @cached_property
    def titles(self) -> list[str]:
        """Header rows of one cell, which speak of the whole table."""
        titles = (" ".join(filter(None, cells)) for _, cells in self.header if not self._names_columns(cells))
        return list(titles)

    def _names_columns(self, cells: list[str]) -> bool:
        if self.sheet.delimiter == " ":
            return cells is self.header[-1][1] and len(cells) == self.width
        return any(cell for column, cell in enumerate(cells) if column not in (0, self.age_column))

    def above(self, column: int, spanning: bool = False) -> list[str]:
        """The header cells over a column, from the nearest up. A `spanning` cell reaches right until the next."""
        found = []
        for _, cells in reversed(self.header):
            reach = [cell for cell in cells[: column + 1] if cell][-1:] if spanning else cells[column : column + 1]
            if self._names_columns(cells) and any(reach):
                found += reach
        return found

    def name(self, column: int) -> str:
        """A column as a message cites it."""
        cells = self.above(column)
        return quoted(" ".join(reversed(cells))) if cells else f"column {column + 1}"

    def cells(self, column: int) -> list[str]:
        """A column's cells."""
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def is_ages(self, column: int) -> bool:
        """Whether a column is headed as one of ages."""
        return column == self.age_column or any(
            _AGE_HEADERS.fullmatch(squeezed(cell)) for cell in self.above(column)[:1]
        )

    def ages_for(self, column: int) -> int:
        """The nearest column of ages to the left."""
        return max((c for c in range(column) if self.is_ages(c)), default=self.age_column)

    def figure_columns(self) -> list[int]:
        """The columns that are mostly numbers, other than ages and keys."""
        found = []
        for column in range(self.width):
            cells = [cell for cell in self.cells(column) if cell.lower() not in _EMPTY]
            figures = sum(numbers.plain(cell.rstrip("%‰ ")) is not None for cell in cells)
            if 2 * figures > len(cells) and column not in self.group and not self.is_ages(column):
                found.append(column)
        return found

    def series(self, column: int, counts: bool = False) -> Series:
        """A column by age. It may start late and end early, but not have gaps.

        Where nothing shows the decimal mark, 100.000 is in thousands only if the figures are `counts`.
        """
        ages, mark = self.ages_for(column), self._mark(column)
        found: dict[int, tuple[float, int]] = {}
        for (line, _), cell, age_cell in zip(self.rows, self.cells(column), self.cells(ages), strict=True):
            if cell.lower() in _EMPTY:
                continue
            age, value = age_in(age_cell), _figure(cell, mark, counts)
            if age is None or value is None:
                what = f"{quoted(age_cell)} is not a whole age" if age is None else f"{quoted(cell)} is not a number"
                raise self.wrong(line, f"{what}, in the row of {self.name(column)}. Correct it.")
            if age in found:
                raise self.wrong(line, f"age {age} is repeated from line {found[age][1]}. Keep one row for each age.")
            found[age] = value, line
        order = sorted(found)
        for age, following in pairwise(order):
            if following != age + 1:
                message = f"{self.name(column)} goes from age {age} to {following}, without {age + 1}. Give every age."
                blank = [
                    line for (line, _), cell in zip(self.rows, self.cells(ages), strict=True) if age_in(cell) == age + 1
                ]
                raise self.wrong(blank[0] if blank else found[following][1], message)
        if not order:
            raise self.wrong(self.rows[0][0], f"{self.name(column)} is empty. Fill it, or remove it.")
        return Series(order[0], np.array([found[age][0] for age in order]), [found[age][1] for age in order])

    def _mark(self, column: int) -> str | None:
        for cells in (self.cells(column), (cell for _, row in self.rows for cell in row)):
            if len(marks := {numbers.shown_mark(cell) for cell in cells} - {None}) == 1:
                return marks.pop()
        return self.locale.decimal if self.locale else None


def _figure(cell: str, mark: str | None, counts: bool) -> float | None:
    if numbers.is_two_ways(cell) and (mark not in cell if mark else counts):
        cell = re.sub("[.,]", "", cell)
    value = numbers.plain(cell.rstrip("%‰ "))
    return None if value is None else value / {"%": 100, "‰": 1000}.get(cell[-1], 1)


def find_age_tables(sheet: Sheet, place: str, locale: Locale | None) -> Iterator[AgeTable]:
    """Each run of rows by age, split by any columns of year, sex or name."""
    column = _age_column(sheet, place)
    if column is None:
        return
    runs: list[tuple[list[Row], list[Row]]] = []
    header: list[Row] = []
    for row in sheet.rows:
        cell = row[1][column] if column < len(row[1]) else ""
        wide = sum(map(bool, row[1])) > 1
        if age_in(cell) is not None and (wide or runs):
            if header or not runs:
                # Rows that go on from the last age belong to the same table, whatever came between.
                continues = runs and (age_in(cell) or 0) > (age_in(runs[-1][1][-1][1][column]) or 0)
                if not continues:
                    runs.append((header[-_HEADER_ROWS:], []))
            runs[-1][1].append(row)
            header = []
        elif wide and numbers.plain(cell) is not None and runs:
            raise refusal(f"{quoted(cell)} is not a whole age up to 200. Correct it.", place=f"{place}:{row[0]}")
        else:
            header.append(row)
    if len(runs) > _MOST_TABLES:
        raise refusal("this holds more than 1,000 tables. Keep the one that you need.", place=place)
    for header, rows in runs:
        table = AgeTable(sheet, place, locale, header, rows, column)
        _check_width(table)
        yield from _groups(table)


def _age_column(sheet: Sheet, place: str) -> int | None:
    """The first column that is headed as ages, or else the only one that counts up in even steps."""
    counts: Counter[int] = Counter()
    steps: Counter[tuple[int, int]] = Counter()
    headed: set[int] = set()
    last: dict[int, int] = {}
    for _, cells in sheet.rows[:_SEARCHED_ROWS]:
        for column, cell in enumerate(cells):
            age = age_in(cell)
            if age is None and len(cell) < _LONGEST_AGE_HEADER and _AGE_HEADERS.fullmatch(squeezed(cell)):
                headed.add(column)
            if age is not None:
                counts[column] += 1
                steps[column, age - last.get(column, age - 1)] += 1
                last[column] = age
    if named := sorted(column for column in headed if counts[column]):
        return named[0]
    regular = {
        column
        for (column, step), times in steps.items()
        if 0 < step <= _WIDEST_AGE_STEP and 2 * times > counts[column] > 1
    }
    columns = sorted(column for column in regular if 2 * counts[column] >= max(counts.values()))
    if len(columns) > 1:
        raise refusal(
            f'columns {columns[0] + 1} and {columns[1] + 1} could both be the ages. Head the right one "age".',
            place=place,
        )
    return columns[0] if columns else None


def _check_width(table: AgeTable) -> None:
    """A decimal comma in a comma-separated file adds a cell, and would leave a rate of 0 behind."""
    if table.sheet.delimiter == "," and table.header and any(table.above(c) for c in range(table.width)):
        widest = max(len(cells) for _, cells in table.header)
        for line, cells in table.rows:
            if any(numbers.plain(cell) is not None for cell in cells[widest:]):
                raise table.wrong(
                    line,
                    "the row has more cells than the header. Put quotes around numbers that hold commas.",
                )


def _groups(table: AgeTable) -> Iterator[AgeTable]:
    """Columns that are constant for many ages, and change between repeats of them, are keys."""
    ages = table.cells(table.age_column)
    keys = []
    for column in range(table.width):
        cells = table.cells(column)
        different = set(cells) - {""}
        header = squeezed(" ".join(table.above(column)[:1]))
        named = header in ("year", "tahun", "jahr", "period", "sex", "gender", "jeniskelamin", "geschlecht")
        words = len(set(ages)) < len(ages) and 1 < len(different) <= len(ages) / 2 and all(map(_is_label, different))
        if column != table.age_column and different and (named or words):
            keys.append(column)
    groups: dict[tuple[str, ...], list[Row]] = {}
    label = [""] * len(keys)
    for row in table.rows:
        cells = [row[1][key] if key < len(row[1]) else "" for key in keys]
        label = [cell or before for cell, before in zip(cells, label, strict=True)]  # as merged cells leave it
        groups.setdefault(tuple(label), []).append(row)
    if len(groups) > _MOST_TABLES:
        raise refusal("this holds more than 1,000 tables. Keep the one that you need.", place=table.place)
    for names, rows in groups.items():
        group = AgeTable(table.sheet, table.place, table.locale, table.header, rows, table.age_column)
        group.group = dict(zip(keys, names, strict=True))
        yield group


def _is_label(cell: str) -> bool:
    return numbers.plain(cell.rstrip("%‰ ")) is None or bool(re.fullmatch(r"(1[89]|2[0-2])\d\d", cell))
