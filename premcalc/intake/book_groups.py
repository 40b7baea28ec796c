"""The groups that totals are kept in: the values of one column, and the currency, as such amounts cannot be added."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Ints, constant, distinct
from premcalc.book.book import Book
from premcalc.errors import listed, quoted, refusal, suggest
from premcalc.readers.notation.numbers import cell_text
from premcalc.readers.policies.cells import Distinct
from premcalc.readers.policies.header_row import Header

_MOST_NAMED = 40


class Groups(NamedTuple):
    """Each group's value and currency, and the group of each row."""

    labels: list[tuple[str, str]]
    codes: Ints

    @classmethod
    def of(cls, book: Book, column: Distinct | None) -> "Groups":
        """With no `column`, the rows differ only in their currency."""
        cells, cell = column or ([None], constant(0, book.size))
        currencies, currency = book.currencies()
        codes, examples = distinct(cell, currency)
        return cls([(_text(cells[cell[row]]), currencies[currency[row]]) for row in examples], codes)

    def places(self, known: dict[tuple[str, str], int]) -> Ints:
        """The place of each group among those that are known, to which any new ones are added."""
        return np.array([known.setdefault(label, len(known)) for label in self.labels])


def _text(cell: object) -> str:
    return "" if cell is None or (isinstance(cell, float) and cell != cell) else cell_text(cell).strip()


def column_named(by: str, header: Header) -> str | None:
    """The column that `--by` names, by its header or by the field that it gives."""
    by_header = (name for name in header.names if name.casefold() == by.strip().casefold())
    by_field = (name for name, found in header.fields.items() if str(found.key) == by.strip().lower())
    return by if by in header.names else next(by_header, None) or next(by_field, None)


def check_column(by: str | None, headers: Sequence[Header]) -> None:
    """Some file must have it."""
    if by is not None and not any(column_named(by, header) for header in headers):
        names = list(dict.fromkeys(name for header in headers for name in header.names))
        message = f"there is no column {quoted(by)}.{suggest(by, names)} Write {listed(names[:_MOST_NAMED])}."
        raise refusal(message, "--by")
