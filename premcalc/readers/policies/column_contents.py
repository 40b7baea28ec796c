"""What a column's values say about it, whatever its header: which field's values they could be."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from premcalc import limits
from premcalc.book.fields import FIELDS, Key
from premcalc.book.value_types import Number, Phrase
from premcalc.errors import InputError, quoted
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Locale, Notation, squeezed
from premcalc.readers.policies.blanks import is_blank
from premcalc.readers.policies.cell_counts import Counts, added, thinned
from premcalc.readers.policies.field_columns import read_cell
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.translations import Translations, compared
from premcalc.readers.policies.words import name_in

FITS = 0.5
"""The share of a column's cells that must be a field's."""
_GLANCE = 24  # cells, which are enough to judge a column by if they all agree
_ZERO = re.compile(r"\s*[-+]?0+([.,]0*)? ?%?\s*")
_BRACKETED = (Phrase("payments"), Phrase("transitions"))
_WHO = ("any", "in-force", "all-alive", *(str(life + 1) for life in range(limits.LIVES)))
_SHORTEST_WORD = 4  # letters; a shorter code could stand for anything
_EVERYDAY = ("single", "tunggal", "order", "awal", "akhir", "segera", "langsung", "semester", "whole")
"""Values of a field that are as likely to mean something else."""
_SETS_OF_CODES = {
    "sex": [{"m", "f"}, {"l", "p"}],
    "product": [{"wl"}],
    "frequency": [{"1", "4", "12"}, {"1", "2", "12"}, {"2", "4", "12"}, {"a", "q", "m"}, {"y", "q", "m"}],
}
"""Short codes that are telling when they are found together."""


class Contents:
    """`counts` gives the cells of a whole column. Paths are in `folder`.

    `named` says whether the sheet's lives or states have names, which a field such as `reduces_on` could then use.
    """

    def __init__(self, counts: Callable[[str], Counts], translations: Translations, folder: Path) -> None:
        self._all, self.translations, self.notation = counts, translations, Notation(folder=folder)
        self._filled: dict[str, Counts] = {}
        self.named = False

    def counts(self, column: str) -> Counts:
        """The cells that are not blank, with the commonest first."""
        if column not in self._filled:
            filled = (pair for pair in self._all(column).items() if not is_blank(pair[0], FIELDS["age"]))
            self._filled[column] = dict(sorted(filled, key=lambda pair: (-pair[1], str(pair[0]))))
        return self._filled[column]

    def rows(self, column: str) -> float:
        """How many rows there are."""
        return sum(self._all(column).values())

    def filled(self, column: str) -> float:
        """How many are not blank."""
        return sum(self.counts(column).values())

    def besides_zeros(self, column: str) -> Counts:
        """The cells that say what a column is. An extract writes 0 for nothing in any column."""
        return {cell: rows for cell, rows in self.counts(column).items() if not _ZERO.fullmatch(str(cell))}

    def cells(self, column: str) -> list[object]:
        """The different cells."""
        return list(self.counts(column))

    def words(self, column: str) -> set[str]:
        """The same cells, without case or punctuation."""
        return {squeezed(str(cell)) for cell in self.cells(column)}

    def numbers(self, column: str) -> dict[float, float]:
        """How many rows hold each number that has one reading and no unit of its own, other than 0."""
        texts = ((str(cell).strip(), rows) for cell, rows in self.besides_zeros(column).items())
        counts = added((numbers.plain(text), rows) for text, rows in texts if not numbers.is_two_ways(text))
        return {number: rows for number, rows in counts.items() if isinstance(number, float | int)}

    def share(self, column: str, test: Callable[[float], bool]) -> float:
        """The share of a column's cells, zeros aside, that are such numbers and pass a test."""
        passing = sum(rows for number, rows in self.numbers(column).items() if test(number))
        return passing and passing / sum(self.besides_zeros(column).values())

    def read(self, column: str, found: FieldName) -> dict[str, object]:
        """The value of each cell that the field can take."""
        values = {}
        for cell in self.cells(column):
            with suppress(InputError):
                values[compared(cell)] = self._value(cell, found)
        return values

    def _value(self, cell: object, found: FieldName) -> object:
        kind = FIELDS[found.key.field].kind
        meant = self.translations.of(found.key).get(compared(cell), cell)
        if meant == "":
            return meant
        if (not isinstance(kind, Number) and kind != Phrase("date")) or str(meant).lower().startswith("lookup:"):
            return read_cell(found, meant, self.notation)
        english, indonesian = _either_convention()
        try:
            return read_cell(found, meant, english)
        except InputError:
            return read_cell(found, meant, indonesian)

    def misfit(self, cell: object, found: FieldName) -> str | None:
        """Why a cell is not a field's; None if it is, even with a mistake inside its brackets."""
        kind = FIELDS[found.key.field].kind
        if kind in _BRACKETED and re.match(r"[\s\[]*\{", str(cell)):
            return None
        try:
            value = self._value(cell, found)
        except InputError as error:
            return str(error)
        if isinstance(kind, Phrase) and kind.grammar == "while" and not self.named and name_in(value) not in _WHO:
            return f"{quoted(cell)} names no life and no state."
        return None

    def fit(self, column: str, found: FieldName) -> float:
        """The share of a column's cells that a field can take, zeros aside if it has others: 1 if it is empty."""
        counts = self.besides_zeros(column) or self.counts(column)
        if not counts or found.key.field not in FIELDS:
            return 1
        glance = thinned(counts, _GLANCE)
        share = self._fitting(glance, found)
        return share if glance is counts or share in (0, 1) else self._fitting(counts, found)

    def _fitting(self, counts: Counts, found: FieldName) -> float:
        return sum(rows for cell, rows in counts.items() if self.misfit(cell, found) is None) / sum(counts.values())

    def telling(self, column: str, key: Key) -> bool:
        """Whether most cells are a field's values, in words that could hardly be anything else."""
        found = FieldName(key)
        if self.fit(column, found) < FITS:
            return False
        known = set(self.read(column, found))
        codes = _SETS_OF_CODES.get(key.field.removeprefix("annuity_"), ())
        if known == set(map(compared, self.cells(column))) and any(some <= known for some in codes):
            return True
        words = {squeezed(cell) for cell in known}.difference(_EVERYDAY)
        return any(len(word) >= _SHORTEST_WORD and not word.isdecimal() for word in words)


@cache
def _either_convention() -> list[Notation]:
    """A number or a date fits if it does under either convention; which one is settled when it is read."""
    return [Notation(Locale()), Notation(Locale(",", ".", True))]
