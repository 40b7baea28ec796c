"""`--where`: a condition on one column, and the rows that meet it. Nothing in one is ever evaluated."""

import csv
import operator
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from premcalc.arrays import Mask
from premcalc.book.lookups import KeyValues
from premcalc.errors import InputError, quoted, refusal
from premcalc.readers.notation import dates
from premcalc.readers.notation.conventions import Notation, tidy
from premcalc.readers.notation.numbers import cell_text
from premcalc.readers.policies.cells import Distinct
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.lookup_keys import number_or_label, of_field

_ORDER: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_SIGN = re.compile("!=|<>|<=|>=|==|=|<|>")
_SPELLINGS = {"<>": "!=", "==": "="}
_EXACT_DIGITS = 15
_DECIMALS = 9  # to which numbers are compared


class Condition(NamedTuple):
    """`column` `sign` `value`, as it was `written`. With = and !=, the value may be several."""

    written: str
    column: str
    sign: str
    value: str

    @classmethod
    def of(cls, text: str, names: Sequence[str] = ()) -> "Condition":
        """The sign is the first that follows one of some columns' `names`, since a name may hold a sign too."""
        signs = list(_SIGN.finditer(text))
        sign = next((s for s in signs if text[: s.start()].strip() in names), signs[0] if signs else None)
        if sign is None or not text[: sign.start()].strip():
            example = 'Write it in quotes, as in "Status=Inforce,Paidup" or "age>=60".'
            raise refusal(f"{quoted(text)} is not a condition. {example}", "--where")
        return cls(text, tidy(text[: sign.start()]), _SPELLINGS.get(sign[0], sign[0]), text[sign.end() :].strip())

    @property
    def orders(self) -> bool:
        """Whether it compares sizes."""
        return self.sign in _ORDER

    @property
    def values(self) -> list[str]:
        """The whole value, which may hold a comma of its own, and each of its parts. Quotes keep a part whole."""
        delimiter, quote = ";" if ";" in self.value else ",", "'" if re.search("(^|[,;] *)'", self.value) else '"'
        (parts,) = csv.reader(
            [" ".join(self.value.split())], delimiter=delimiter, quotechar=quote, skipinitialspace=True
        )
        return list(dict.fromkeys([tidy(self.value), *map(tidy, parts)] if len(parts) != 1 else [tidy(parts[0])]))

    def in_order(self, found: FieldName | None, numbers: Any, notation: Notation) -> Mask:
        """The rows whose number or date stands so to the value."""
        try:
            bound = of_field(found, tidy(self.value), notation) if found else size_of(tidy(self.value), notation)
        except InputError as error:
            raise refusal(f"in {quoted(self.written)}, {error}", "--where") from None
        if isinstance(bound, str) or np.isnan(bound):
            cause = f"{self.sign} compares numbers or dates, and {quoted(self.value)} is not plainly one."
            raise refusal(f"{cause} Write it as in 250000 or 2026-12-31, or use =.", "--where")
        return np.asarray(_ORDER[self.sign](np.round(numbers, _DECIMALS), round(bound, _DECIMALS)))


def equal_cells(values: list[str], cells: Distinct) -> Mask:
    """The rows whose cell is one of the values, whatever its case; a number may have another form."""
    wanted = {_compared(value) for value in values}
    different, codes = cells
    return np.array([_compared(cell) in wanted for cell in different], bool)[codes]


def equal_values(values: list[str], found: FieldName, own: KeyValues, notation: Notation) -> Mask:
    """The rows in which a field has one of the values, however that is spelt."""
    wanted = []
    for text in values:
        with suppress(InputError):
            wanted.append(of_field(found, text, notation))
    labelled = np.array([not set(labels).isdisjoint(wanted) for labels in own.labels])[own.which]
    numbers = np.round([value for value in wanted if isinstance(value, float)], _DECIMALS)
    return np.asarray(labelled | np.isin(own.numbers.round(_DECIMALS), numbers))


def size_of(cell: object, notation: Notation) -> float:
    """A cell of a column that is no field, as a number or a day. NaN if it is neither."""
    if cell is not None and isinstance(number := number_or_label(cell, notation), float):
        return number
    with suppress(InputError):
        if cell is not None and isinstance(day := dates.parse(cell, notation), date):
            return float((day - dates.EPOCH).days)
    return np.nan


def _compared(cell: object) -> str | float:
    text = "" if cell is None or cell != cell else " ".join(cell_text(cell).split()).casefold()
    if 0 < len(text) <= _EXACT_DIGITS and text.isascii() and text.replace(".", "", 1).isdigit():
        return float(text)
    return text.removesuffix(" 00:00:00")
