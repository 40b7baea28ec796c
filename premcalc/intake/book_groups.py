"""The groups that totals are kept in: the values of some columns, and the currency."""

from collections.abc import Sequence
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Ints, distinct
from premcalc.book.book import Book
from premcalc.errors import InputError, listed, quoted, refusal
from premcalc.readers.notation.numbers import cell_text
from premcalc.readers.policies.cells import Distinct
from premcalc.readers.policies.header_row import Header

_MOST_NAMED = 40


Label = tuple[str, ...]
"""A group's value in each column, and then its currency."""


class Groups(NamedTuple):
    """Each group's label, and the group of each row."""

    labels: list[Label]
    codes: Ints

    @classmethod
    def of(cls, book: Book, columns: Sequence[Distinct]) -> "Groups":
        """With no `columns`, the rows differ only in their currency."""
        columns = [*columns, book.currencies()]
        codes, examples = distinct(*(own for _, own in columns))
        return cls([tuple(_text(cells[own[row]]) for cells, own in columns) for row in examples], codes)

    def under(self, scenario: str) -> "Groups":
        """The same groups, each with a scenario's name before its values."""
        return Groups([(scenario, *label) for label in self.labels], self.codes)

    def places(self, known: dict[Label, int]) -> Ints:
        """The place of each group among those that are known, to which any new ones are added."""
        return np.array([known.setdefault(label, len(known)) for label in self.labels])


def _text(cell: object) -> str:
    return "" if cell is None or (isinstance(cell, float) and cell != cell) else cell_text(cell).strip()


def column_named(by: str, header: Header) -> str | None:
    """The column that `--by` names, by its header or by the field that it gives."""
    by_header = (name for name in header.names if name.casefold() == by.strip().casefold())
    by_field = (name for name, found in header.fields.items() if str(found.key) == by.strip().lower())
    return by if by in header.names else next(by_header, None) or next(by_field, None)


def columns_by(by: str | Sequence[str] | None, headers: Sequence[Header]) -> list[str]:
    """The columns of `--by`, each of which some file must have. One that names several has commas between them."""
    found: list[str] = []
    for text in [by] if isinstance(by, str) else by or ():
        whole = any(column_named(text, header) for header in headers)
        for name in [text] if whole else map(str.strip, text.split(",")):
            if not any(column_named(name, header) for header in headers):
                raise unknown_column(name, headers, "--by")
            found.append(name)
    return list(dict.fromkeys(found))


def unknown_column(name: str, headers: Sequence[Header], flag: str) -> InputError:
    """The error, with the nearest name."""
    names = {name.casefold(): name for header in headers for name in header.names}
    nearest = get_close_matches(name.casefold()[:80], names, n=1, cutoff=0.5)
    hint = f" Did you mean {names[nearest[0]]}?" if nearest else ""
    return refusal(f"there is no column {quoted(name)}.{hint} Write {listed([*names.values()][:_MOST_NAMED])}.", flag)
