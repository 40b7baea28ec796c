"""What a source's unambiguous cells show about its decimal mark and its order of day and month."""

import re
from collections.abc import Iterable

from premcalc.policy.fields import DATE, Field
from premcalc.policy.kinds import Number
from premcalc.readers.notation import dates, numbers
from premcalc.readers.notation.conventions import Evidence

_LONGEST_TEXT = 100  # characters; no number or date is longer


class TypedText(str):
    """The text of a number that its file stores as a number. It shows nothing about how that file writes text."""

    __slots__ = ()


def survey(cells: Iterable[tuple[Field, object]]) -> Evidence:
    """What the unambiguous cells of a source show about its notation."""
    evidence = Evidence(set(), set(), set())
    for field, cell in cells:
        for text in _items(cell):
            if not isinstance(text, str) or len(text) > _LONGEST_TEXT:
                continue
            if field.kind == DATE and (day_first := dates.shown_day_first(text)) is not None:
                evidence.day_first.add(day_first)
            elif isinstance(field.kind, Number) and (mark := numbers.shown_mark(text)):
                if field.kind.unit == "amount" and re.fullmatch(r"\d+,\d{3,}", text):
                    continue  # perhaps a list
                evidence.marks.add(mark)
                if field.kind.unit == "amount":
                    evidence.amount_marks.add(mark)
    return evidence


def _items(cell: object) -> Iterable[object]:
    if isinstance(cell, list | tuple):
        return cell
    if isinstance(cell, str) and not isinstance(cell, TypedText):
        return cell.split(";")
    return ()
