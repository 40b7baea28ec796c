"""The bases that a run used, as they were resolved: each assumption's values over all of its policies."""

from typing import Any

import numpy as np

from premcalc.book.book import NUMBER, UNREADABLE, Book, FieldColumn
from premcalc.book.fields import ASSUMPTIONS, BASES, DATE, FIELDS, VALUATION_TIMES, Field
from premcalc.book.value_types import Number, Repeating, SpotRates
from premcalc.book.written_transitions import WrittenTransitions
from premcalc.rules.other_bases import on_basis

_METHOD = (
    *VALUATION_TIMES,
    *("reserve_method", "reserve_floor", "basis_from", "surrender_method", "surrender_charge"),
    *("hurdle_rate", "target_margin", "claims_paid", "age_basis"),
)
_STATED_ANYWAY = ("mortality", "reserve_method", "claims_paid")
_MOST_LISTED = 8


class _Values:
    """The different values of one field: its `texts`, and the least and greatest few of its `numbers`."""

    def __init__(self, field: Field) -> None:
        self.field, self.texts, self.numbers = field, dict[str, None](), np.zeros(0)

    def add(self, column: FieldColumn) -> None:
        for code in np.flatnonzero(np.bincount(column.codes))[: 4 * _MOST_LISTED].tolist():
            if (value := column.values[code]) not in (None, NUMBER, UNREADABLE) and len(self.texts) <= _MOST_LISTED:
                self.texts[self._text(value)] = None
        if column.stored is not None:
            numbers = column.numbers_or_nan()
            numbers = np.union1d(self.numbers, numbers[~np.isnan(numbers)])
            self.numbers = np.union1d(numbers[: _MOST_LISTED + 1], numbers[-1:])

    def _text(self, value: Any) -> str:
        if isinstance(value, SpotRates) and not value.path:
            value = value.rates
        if type(value) in (tuple, Repeating):
            return f"[{'; '.join(map(self._number, value))}]"
        return value.json if isinstance(value, WrittenTransitions) else str(getattr(value, "path", None) or value)

    def _number(self, number: float) -> str:
        if self.field.kind == DATE:
            return str(np.datetime64(int(number), "D"))
        is_rate = not isinstance(self.field.kind, Number) or self.field.kind.unit == "rate"
        return f"{100 * number:.10g}%" if is_rate else f"{number:.12g}"

    def __str__(self) -> str:
        numbers, texts = [self._number(number) for number in self.numbers.tolist()], list(self.texts)
        numbers = [f"{numbers[0]} to {numbers[-1]}"] if len(numbers) > _MOST_LISTED else numbers
        return ", ".join([*numbers, *texts[:_MOST_LISTED], *["and more"] * (len(texts) > _MOST_LISTED)])


class BasesUsed:
    """For each scenario: the method, the pricing basis, and those of reserves and of experience."""

    def __init__(self) -> None:
        self._values: dict[tuple[str, str, str], _Values] = {}

    def add(self, scenario: str, book: Book) -> None:
        """Some more policies."""
        parts = [("method", _METHOD, book), ("pricing", ASSUMPTIONS, book)]
        parts += [(name, ASSUMPTIONS, on_basis(book, name)) for name in BASES]
        for part, fields, seen in parts:
            for key, column in seen.columns.items():
                if key.field in fields:
                    self._of(scenario, part, str(key), key.field).add(column)
            for field in (field for field in _STATED_ANYWAY if field in fields):
                given = [column.filled() for key, column in seen.columns.items() if key.field == field]
                if not np.any(given, axis=0).all():
                    self._of(scenario, part, field, field).texts[f"{FIELDS[field].default} (default)"] = None

    def _of(self, scenario: str, part: str, key: str, field: str) -> _Values:
        return self._values.setdefault((scenario, part, key), _Values(FIELDS[field]))

    def of(self, scenario: str) -> dict[str, dict[str, str]]:
        """Each part's fields, with their values as text."""
        found: dict[str, dict[str, str]] = {}
        for (name, part, key), values in self._values.items():
            if name == scenario and (text := str(values)):
                found.setdefault(part, {})[key] = text
        return found
