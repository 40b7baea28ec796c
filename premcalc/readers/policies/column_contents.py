"""What a column's values say about it, whatever its header: which field's values they could be."""

from collections.abc import Callable, Sequence
from pathlib import Path

from premcalc.errors import InputError
from premcalc.policy.fields import FIELDS, Key
from premcalc.policy.kinds import Number, Phrase
from premcalc.readers.notation.conventions import Locale, Notation, squeezed
from premcalc.readers.policies import field_values
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.translations import Translations, compared

_JUDGED = 60  # different cells are enough to judge a column by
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
    """`values` gives some of the different cells of a column, without the empty ones. Paths are in `folder`."""

    def __init__(self, values: Callable[[str], Sequence[object]], translations: Translations, folder: Path) -> None:
        self._values, self._translations, self._plain = values, translations, Notation(folder=folder)

    def cells(self, column: str) -> list[object]:
        """A few different cells."""
        cells = self._values(column)[:_JUDGED]
        return [cell for cell in cells if not field_values.is_blank(cell, FIELDS["age"])]

    def words(self, column: str) -> set[str]:
        """The same cells, without case or punctuation."""
        return {squeezed(str(cell)) for cell in self.cells(column)}

    def read(self, column: str, found: FieldName) -> dict[str, object]:
        """The value of each of those cells that the field can take."""
        field, codes, values = FIELDS[found.key.field], self._translations.of(found.key), {}
        for cell in self.cells(column):
            meant = codes.get(compared(cell), cell)
            ambiguous = isinstance(field.kind, Number) or field.kind == Phrase("date")
            for notation in _either_convention() if ambiguous else [self._plain]:
                try:
                    values[compared(cell)] = meant and field_values.parse_as(found, meant, notation)
                    break
                except InputError:
                    continue
        return values

    def fit(self, column: str, found: FieldName) -> float:
        """The share of a column's different cells that a field can take: 1 if it is empty."""
        cells = {compared(cell) for cell in self.cells(column)}
        return len(self.read(column, found)) / len(cells) if cells and found.key.field in FIELDS else 1

    def telling(self, column: str, key: Key) -> bool:
        """Whether most cells are a field's values, in words that could hardly be anything else."""
        found = FieldName(key)
        known = set(self.read(column, found))
        if self.fit(column, found) < 0.5:
            return False
        codes = _SETS_OF_CODES.get(key.field.removeprefix("annuity_"), ())
        if self.fit(column, found) == 1 and any(some <= known for some in codes):
            return True
        words = {squeezed(cell) for cell in known}.difference(_EVERYDAY)
        return any(len(word) >= _SHORTEST_WORD and not word.isdecimal() for word in words)


def _either_convention() -> list[Notation]:
    """A number or a date fits if it does under either convention; which one is settled when it is read."""
    return [Notation(Locale()), Notation(Locale(",", ".", True))]
