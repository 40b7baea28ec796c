"""Some rows of a sheet as they were written, from which the book of each scenario is made."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Ints
from premcalc.book.book import Book
from premcalc.book.fields import Key
from premcalc.errors import Problem
from premcalc.intake.book_groups import Groups, column_named
from premcalc.intake.entry import Entry
from premcalc.intake.key_values import OtherColumns
from premcalc.intake.scenarios import BASE, Scenario
from premcalc.intake.selection import Selection
from premcalc.readers.policies.cells import Distinct
from premcalc.readers.policies.header_row import Header


class WrittenRows(NamedTuple):
    """The `written` fields, the sheet's own columns, and any `faults` in the rows' form.

    Where only some of those `read` are taken, `taken` has the place of each among them.
    """

    entry: Entry
    header: Header
    written: Book
    others: OtherColumns
    faults: dict[int, list[Problem]]
    read: int
    taken: Ints | None = None

    @property
    def size(self) -> int:
        """The number that are taken."""
        return self.written.size

    def origin(self, row: int) -> int:
        """The place of a row among those that were read."""
        return row if self.taken is None else int(self.taken[row])

    def book(self, scenario: Scenario = BASE) -> Book:
        """The rows, ready to price."""
        return self.entry.over(self.written, self.others, scenario.changes)

    def selected(self, selection: Selection) -> "WrittenRows":
        """Those that a selection takes. A row that is wrong in its form may be in any column, so it stays, to fail."""
        rows = selection.rows(self.header, self.written, self.others, self.book) if selection else None
        if rows is None:
            return self
        rows = np.union1d(rows, list(self.faults)).astype(np.int64) if self.faults else rows
        faults = {int(np.searchsorted(rows, row)): problems for row, problems in self.faults.items()}
        return self._replace(written=self.written.take(rows), others=self.others.take(rows), faults=faults, taken=rows)

    def groups(self, book: Book, by: list[str]) -> Groups:
        """The rows by the values of some columns, which are empty where the sheet lacks one."""
        return Groups.of(book, [self._values(column_named(name, self.header)) for name in by])

    def _values(self, column: str | None) -> Distinct:
        if column is None:
            return [None], np.zeros(self.size, np.int64)
        (cells, codes), found = self.others.cells(column), self.header.fields.get(column)
        if found and found.key == Key("product") and self.entry.plans:  # a code has one spelling
            cells = [str(self.entry.plans.named(cell) or cell) if cell is not None else None for cell in cells]
        return cells, codes
