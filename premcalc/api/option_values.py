"""Reads the options that are not fields, such as `--per` and `--decimals`, and names the option in any error."""

from collections.abc import Callable
from typing import Any

from premcalc.book.value_types import Number
from premcalc.errors import InputError, quoted, refusal
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.reports.document import Style
from premcalc.reports.language import ENGLISH


def read_option(flag: str, read: Callable[..., Any], *arguments: object) -> Any:
    """What `read` gives. A problem that has no place in a file is the flag's."""
    try:
        return read(*arguments)
    except InputError as error:
        raise InputError(*(p if p.place else p._replace(field=flag) for p in error.problems)) from None


def number_option(flag: str, value: object, kind: Number, notation: Notation) -> Any:
    """The number that an option gives, or None if the option is not given."""
    return None if value is None else read_option(flag, numbers.parse, value, kind, notation).value


def style_for(locale: Locale | None, decimals: int | None = None, language: str = ENGLISH) -> Style:
    """How to write figures in a locale. With none, people get the separators of their language."""
    if decimals is not None and not 0 <= decimals <= 15:
        raise refusal(f"{decimals} is out of range. Write 0 to 15.", "--decimals")
    if locale is None and language != ENGLISH and (usual := Locale.named(language)):
        return Style(usual.decimal, usual.group, decimals, by_language=True)
    return Style(locale.decimal, locale.group, decimals, for_excel=True) if locale else Style(decimals=decimals)


def periods_option(every: str) -> int:
    """The periods in a year, from `month` or `year`."""
    if (periods := {"year": 1, "month": 12}.get(every.strip().lower().removesuffix("ly"))) is None:
        raise refusal(f"{quoted(every)} is not a period. Write month or year.", "--every")
    return periods
