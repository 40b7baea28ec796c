"""Lengths of time that are written with months: `18 months`, `18m`, `1 year 6 months`, `2 tahun 6 bulan`."""

import re
from decimal import Decimal

from premcalc.readers.notation import numbers

_MONTHS = r"months?|mths?|mos?|bulan|bln"
_YEARS = "|".join(numbers.YEAR_WORDS)
_TIME = re.compile(
    rf"(?:(?P<years>[0-9]{{1,4}}) ?(?:{_YEARS})\.?,? ?(?:and |dan )?)?"
    rf"(?P<months>[-+]?[0-9.,]*[0-9])[ -]?(?:{_MONTHS}|(?P<initial>m))\.?",
    re.IGNORECASE,
)
_WITH_UNIT = re.compile(rf"([0-9]+(?:[.,][0-9]+)?) ?(?:({_YEARS})|({_MONTHS}|m))?", re.IGNORECASE)


def count_in(text: str, initial: bool) -> float | None:
    """The months in all, if some text names any. `initial` allows `18m`, which as an age could be a man of 18."""
    found = _TIME.fullmatch(text)
    months = numbers.plain(found["months"]) if found else None
    if not found or months is None or (found["initial"] and not (initial or found["years"])):
        return None
    if not found["years"]:
        return months
    return 12 * int(found["years"]) + months if 0 <= months < 12 else None


def with_unit(text: str) -> tuple[Decimal, int] | None:
    """A number, and the months in its unit, or 0 if it has none."""
    if found := _WITH_UNIT.fullmatch(text):
        return Decimal(found[1].replace(",", ".")), 12 if found[2] else int(bool(found[3]))
    months = count_in(text, initial=True)
    return None if months is None else (Decimal(months), 1)
