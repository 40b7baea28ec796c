"""A table of figures by age as its reader sees it: what stands above each column, and the figures in it."""

import re
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats
from premcalc.errors import InputError, quoted, refusal
from premcalc.readers.assumptions.table_words import age_in, is_age_header, sex_in, sexes_of_headers
from premcalc.readers.files.sheets import Row, Sheet
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.notation.evidence import TypedText

_EMPTY = ("", "-", ".", "..", "...", "…", ":", "na", "n/a", "nan")
_LONG_STEPS = (5, 10)
_LAST_SHORT_STEP = 25  # the age by which an abridged table has done with the shorter steps of childhood


class Series(NamedTuple):
    """One column's figures for consecutive ages, with the line of each. `values` has shape (ages,)."""

    first_age: int
    values: Floats
    lines: list[int]


class Key(NamedTuple):
    """A column that tells stacked tables apart: its header, all its values, and the sex that each names."""

    header: str
    values: frozenset[str]
    sexes: dict[str, str]


class AgeTable:
    """Rows of figures by age, under their `header` rows.

    `group` holds what its key columns say, and `keys` describes those columns. `notes` are columns that
    remark on single rows. `sheet_sex` is the sex that the sheet's name gives. A `stacked` table had a row for
    each age and duration, and has been laid out with a column for each duration.
    """

    def __init__(
        self, sheet: Sheet, place: str, locale: Locale | None, header: list[Row], rows: list[Row], age: int
    ) -> None:
        self.sheet, self.place, self.locale = sheet, place, locale
        self.header, self.rows, self.age_column = header, rows, age
        self.group: dict[int, str] = {}
        self.keys: dict[int, Key] = {}
        self.notes: set[int] = set()
        self.sheet_sex = sex_in(sheet.name)
        self.stacked = False
        self.width = max(len(cells) for _, cells in rows)

    def wrong(self, line: int, message: str) -> InputError:
        """An error that names a row."""
        return refusal(message, place=f"{self.place}:{line}")

    @cached_property
    def titles(self) -> list[str]:
        """Header rows of one cell, which speak of the whole table."""
        rows = (cells for _, cells in self.header if not self._names_columns(cells))
        return [" ".join(dict.fromkeys(filter(None, cells))) for cells in rows]

    @cached_property
    def headings(self) -> list[list[str]]:
        """The header rows that name columns, from the top down, each as wide as the table."""
        return [(cells + [""] * self.width)[: self.width] for _, cells in self.header if self._names_columns(cells)]

    @cached_property
    def heading_sexes(self) -> list[dict[str, str]]:
        """For each row of `headings`, the sex of the cells that name one."""
        return [sexes_of_headers(cells) for cells in self.headings]

    def _names_columns(self, cells: list[str]) -> bool:
        if self.sheet.delimiter == " ":
            return cells is self.header[-1][1] and len(cells) == self.width
        if cells[0] and len(set(cells) - {""}) == 1:
            return False  # a title, which may be merged across the columns
        return any(cell for column, cell in enumerate(cells) if column not in (0, self.age_column))

    def above(self, column: int, spanning: bool = False) -> list[str]:
        """The header cells over a column, from the nearest up.

        A `spanning` cell reaches right until the next one in its own row or in a row above.
        """
        found, edge = [], 0
        for cells in self.headings:
            start = next((at for at in range(column, edge - 1, -1) if cells[at]), None) if spanning else column
            if start is not None and cells[start]:
                found.append(cells[start])
                edge = start
        return found[::-1]

    def name(self, column: int) -> str:
        """A column as a message cites it."""
        cells = self.above(column)
        return quoted(" ".join(reversed(cells))) if cells else f"column {column + 1}"

    def cells(self, column: int) -> list[str]:
        """A column's cells."""
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    @cached_property
    def _age_columns(self) -> dict[int, list[int]]:
        """The ages in each column of them."""
        found = {}
        for column in range(self.width):
            if column == self.age_column or any(map(is_age_header, self.above(column))) or self._counts_up(column):
                cells = list(filter(None, self.cells(column)))
                ages = [age for age in map(age_in, cells) if age is not None]
                if 2 * len(ages) > len(cells):
                    found[column] = ages
        return found

    def _counts_up(self, column: int) -> bool:
        """Whether a column right of the ages goes up a year in each row, under no header or under the ages' own."""
        if column < self.age_column or self.above(column)[:1] not in ([], self.above(self.age_column)[:1]):
            return False
        ages = [age_in(cell) for cell in self.cells(column) if cell]
        return len(ages) > 2 and ages[0] is not None and ages == list(range(ages[0], ages[0] + len(ages)))

    def is_ages(self, column: int) -> bool:
        """Whether a column is one of ages."""
        return column in self._age_columns

    def ages_for(self, column: int) -> int:
        """The nearest column of ages to the left."""
        return max((at for at in self._age_columns if at < column), default=self.age_column)

    @cached_property
    def _continuations(self) -> dict[int, int]:
        """Where a column goes on, further right: under the same headers, beside later ages."""
        found = {}
        starts = [*self._age_columns, self.width]
        for at, (left, right) in enumerate(pairwise(self._age_columns)):
            if min(self._age_columns[right]) <= max(self._age_columns[left]):
                continue
            for column, later in zip(range(left + 1, right), range(right + 1, starts[at + 2]), strict=False):
                known = {*self.above(column, True), *self.above(right)}
                if self.above(later)[:1] == self.above(column)[:1] and known.issuperset(self.above(later, True)):
                    found[column] = later
        return found

    @cached_property
    def figure_columns(self) -> list[int]:
        """The columns that are mostly numbers, other than ages, keys, notes and the later parts of a column."""
        found, others = [], {*self.group, *self.notes, *self._age_columns, *self._continuations.values()}
        for column in sorted(set(range(self.width)) - others):
            cells = [cell for cell in self.cells(column) if cell.lower() not in _EMPTY]
            if 2 * sum(numbers.plain(cell.rstrip("%‰ ")) is not None for cell in cells) > len(cells):
                found.append(column)
        return found

    def entries(self, column: int) -> list[tuple[int, str, str]]:
        """The line, the age's cell and the figure's cell, down a column and its continuations."""
        entries: list[tuple[int, str, str]] = []
        part: int | None = column
        while part is not None:
            lines = (line for line, _ in self.rows)
            entries += zip(lines, self.cells(self.ages_for(part)), self.cells(part), strict=True)
            part = self._continuations.get(part)
        return entries

    def stepped_ages(self, column: int) -> list[int]:
        """The ages that a column gives, if they go up by 5 or 10 years after any shorter first steps. Else none."""
        given = {age_in(age_cell) for _, age_cell, cell in self.entries(column) if cell.lower() not in _EMPTY}
        ages = sorted(age for age in given if age is not None)
        steps = [later - age for age, later in pairwise(ages)]
        if len(steps) < 2 or steps[-1] not in _LONG_STEPS:
            return []
        even = steps.index(steps[-1])
        is_regular = set(steps[even:]) == {steps[-1]} and len(steps) - even > 1 and ages[even] <= _LAST_SHORT_STEP
        return ages if is_regular or set(steps) == {steps[-1]} else []

    def series(self, column: int, counts: bool = False, in_steps: bool = False) -> Series:
        """A column by age. It may start late and end early, but not have gaps.

        If it may be `in_steps` and has `stepped_ages`, each figure is repeated up to the next one's age.
        Where nothing shows the decimal mark, 100.000 is in thousands only if the figures are `counts`.
        """
        entries = self.entries(column)
        mark = self._mark(column) if any(numbers.is_two_ways(cell) for _, _, cell in entries) else None
        found: dict[int, tuple[float, int]] = {}
        for line, age_cell, cell in entries:
            if cell.lower() in _EMPTY:
                continue
            age, value = age_in(age_cell), _figure(cell, mark, counts)
            if age is None or value is None:
                what = f"{quoted(age_cell)} is not a whole age" if age is None else f"{quoted(cell)} is not a number"
                raise self.wrong(line, f"{what}, in the row of {self.name(column)}. Correct it.")
            if age in found:
                raise self.wrong(line, f"age {age} is repeated from line {found[age][1]}. Keep one row for each age.")
            found[age] = value, line
        if in_steps:
            for age, following in pairwise(self.stepped_ages(column)):
                found |= dict.fromkeys(range(age, following), found[age])
        order = sorted(found)
        for age, following in pairwise(order):
            if following != age + 1:
                message = f"{self.name(column)} goes from age {age} to {following}, without {age + 1}. Give every age."
                blank = [line for line, age_cell, _ in entries if age_in(age_cell) == age + 1]
                raise self.wrong(blank[0] if blank else found[following][1], message)
        if not order:
            raise self.wrong(self.rows[0][0], f"{self.name(column)} is empty. Fill it, or remove it.")
        return Series(order[0], np.array([found[age][0] for age in order]), [found[age][1] for age in order])

    def _mark(self, column: int) -> str | None:
        for cells in (self.cells(column), (cell for _, row in self.rows for cell in row)):
            if len(marks := {numbers.shown_mark(c) for c in cells if not isinstance(c, TypedText)} - {None}) == 1:
                return marks.pop()
        return self.locale.decimal if self.locale else None


def _figure(cell: str, mark: str | None, counts: bool) -> float | None:
    if numbers.is_two_ways(cell) and (mark not in cell if mark else counts):
        cell = re.sub("[.,]", "", cell)
    value = numbers.plain(cell.rstrip("%‰ "))
    return None if value is None else value / {"%": 100, "‰": 1000}.get(cell[-1], 1)
