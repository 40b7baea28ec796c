"""Counts what a source's cells show about its separators and its order of day and month."""

import re
from collections.abc import Iterable

from premcalc.book.fields import DATE, Field
from premcalc.book.value_types import Number
from premcalc.readers.notation import dates, numbers
from premcalc.readers.notation.votes import Evidence

CountedCell = tuple[Field, object, int]
"""A field's cell, and how many cells it stands for."""
_TWO_AMOUNTS = re.compile(r"\d+,[1-9]\d{3,}")
_LONGEST_TEXT = 100  # characters; no number or date is longer


class TypedText(str):
    """The text of a number that its file stores as a number. It shows nothing about how that file writes text."""

    __slots__ = ()


def has_notation(field: Field) -> bool:
    """Whether a field's cells are numbers or dates."""
    return field.kind == DATE or isinstance(field.kind, Number)


def may_group(text: str, separator: str) -> bool:
    """Whether some text has a separator between a digit and three last digits, as thousands have."""
    return bool(re.search(rf"[{separator}](?<=\d.)\d{{3}}(?!\d)", text))


def survey(cells: Iterable[tuple[Field, object] | CountedCell]) -> Evidence:
    """What the cells of a source show about its notation. A cell without a count stands for itself."""
    evidence = Evidence()
    for field, cell, *count in cells:
        for text in _items(cell) if has_notation(field) else ():
            if not isinstance(text, str) or len(text) > _LONGEST_TEXT or text.isdecimal():
                continue
            if not isinstance(field.kind, Number):
                clue = dates.clue(text)
            elif field.kind.unit == "amount" and field.kind.listed and _TWO_AMOUNTS.fullmatch(text):
                continue
            else:
                clue = numbers.clue(text, field.kind.unit == "amount")
            if clue:
                evidence.add(field.name, clue, text.strip(), sum(count) if count else 1)
    return evidence


def _items(cell: object) -> Iterable[object]:
    if isinstance(cell, list | tuple):
        return cell
    if isinstance(cell, str) and not isinstance(cell, TypedText):
        return cell.split(";")
    return ()
