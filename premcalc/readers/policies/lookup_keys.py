"""A lookup's keys: what each header stands for, and each cell as a value, a range or a label."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import partial

import numpy as np

from premcalc.book.fields import DATE, FIELDS, Key
from premcalc.book.lookups import AGE_REACHED, ISSUE_YEAR, POLICY_YEAR, KeyCell, LookupKey
from premcalc.book.value_types import Choice, Number, StatusValue
from premcalc.errors import InputError, quoted
from premcalc.readers.notation import dates, numbers
from premcalc.readers.notation.conventions import Notation, squeezed, tidy
from premcalc.readers.policies import field_values
from premcalc.readers.policies.field_names import FieldName, field_named

_OWN_KEYS = {
    ISSUE_YEAR: "issueyear yearofissue tahunterbit tahunpenerbitan tahunmulai",
    AGE_REACHED: "agereached attainedage usiadicapai usiatercapai usiaberjalan",
    POLICY_YEAR: "policyyear tahunpolis tahunke",
}
_ANY = ("", "any", "all", "*", "semua")
_SAME = 1e-12  # of a number, within which another is equal to it
_FIGURE = Number("amount", -1e18, 1e18)
_BETWEEN = re.compile(r"(.*?) ?\.\. ?(.*)")
_IN_WORDS = re.compile(r"(.*\d[%a-z ]*?) ?(?:-| to | s/d | sampai | hingga ) ?(\D{0,4}\d.*)", re.IGNORECASE)
_SIGNS = {"under": "<", "below": "<", "up to": "<=", "over": ">", "above": ">", "di bawah": "<", "di atas": ">"}
_YES_OR_NO = dict.fromkeys(("y", "ya", "true"), "yes") | dict.fromkeys(("n", "tidak", "false"), "no")
_FROM = re.compile(r"(.*\d ?[%a-z]{0,4}?) ?(?:\+|and over|or more|ke atas)", re.IGNORECASE)
_COMPARED = re.compile(r"(<=?|>=?|≤|≥) ?(.+)")
Parse = Callable[[str], float | str]
"""From one end of a range, or a whole cell, to its number or its label."""


def label(value: object) -> str:
    """A value as it is compared with a key's cell."""
    if isinstance(value, StatusValue):
        value = f"at-least:{value.at_least}" if value.at_least else value.name
    return re.sub(r"[\s_-]+", " ", tidy(str(value)).casefold())


def number_or_label(cell: object, notation: Notation) -> float | str:
    """A cell of a column that is no field."""
    with suppress(InputError):
        found = numbers.parse(cell, _FIGURE, notation)
        if isinstance(found.value, float) and not found.currency and not re.search(r"[^\W\d]", str(cell)):
            return found.value
    return _YES_OR_NO.get(label(cell), label(cell))


def heading(header: str) -> FieldName | None:
    """The field, or the key of lookups' own, that a header names."""
    name = re.fullmatch(r"(.*?)([1-6]?)", squeezed(header))
    for key, words in _OWN_KEYS.items():
        if name and name[1] in words.split():
            return FieldName(Key(key, int(name[2] or 0)))
    if squeezed(header) == "duration":
        raise InputError(f"the column {quoted(header)} could be the term or the policy year. Head it as one of those.")
    found = FieldName(Key("frequency"), tentative=True) if squeezed(header) == "mode" else field_named(header)
    return found if found and found.key.field in FIELDS else None


def read_key(header: str, texts: list[str], lines: list[int], notation: Notation) -> LookupKey:
    """One column of keys. A header that only resembles a field's is the book's own, unless its cells fit."""
    number_of: dict[str, int] = {}
    which = np.array([number_of.setdefault(text, len(number_of)) for text in texts])
    found, cells = heading(header), []
    parse: Parse = partial(of_field, found, notation=notation) if found else partial(number_or_label, notation=notation)
    numeric = found is not None and (found.key.field in _OWN_KEYS or found.number is not None)
    for text in number_of:
        try:
            cells.append(_cell(text, parse, numeric))
        except InputError as error:
            if found and found.tentative:
                parse = partial(number_or_label, notation=notation)
                return LookupKey(header, None, [_cell(text, parse, False) for text in number_of], which)
            raise InputError(f"line {lines[texts.index(text)]}, column {quoted(header)}: {error}") from None
    return LookupKey(header, found.key if found else None, cells, which)


def _cell(text: str, parse: Parse, numeric: bool) -> KeyCell:
    if text.casefold() in _ANY:
        return KeyCell()
    if numeric and (word := next((word for word in _SIGNS if text.lower().startswith(f"{word} ")), None)):
        text = _SIGNS[word] + text[len(word) :]
    if sign := _COMPARED.fullmatch(text):
        end, strict = _end(sign[2], parse), 2 * (sign[1] in "<>")
        if sign[1][0] in "<≤":
            return _range(-np.inf, end - strict * _slack(end))
        return _range(end + strict * _slack(end), np.inf)
    if numeric and (start := _FROM.fullmatch(text)):
        return _range(_end(start[1], parse), np.inf)
    if ends := _BETWEEN.fullmatch(text) or (numeric and _IN_WORDS.fullmatch(text)):
        unit = re.search(r"(?i)(%| ?(?:months?|bulan|bln))$", ends[2])  # written once, after the range
        first = ends[1] + unit[0] if unit and ends[1][-1:].isdigit() else ends[1]
        low, high = _end(first, parse) if first else -np.inf, _end(ends[2], parse) if ends[2] else np.inf
        if low > high:
            raise InputError(f"{quoted(text)} ends before it starts. Put the lower value first.")
        return _range(low, high)
    value = parse(text)
    return KeyCell(label=value) if isinstance(value, str) else _range(value, value)


def _end(text: str, parse: Parse) -> float:
    value = parse(text)
    if isinstance(value, str) and value != "life":
        raise InputError(f"{quoted(text)} cannot end a range. Write numbers, as in 30..39.")
    return np.inf if isinstance(value, str) else value


def _slack(number: float) -> float:
    return _SAME * max(abs(number), 1) if np.isfinite(number) else 0


def _range(low: float, high: float) -> KeyCell:
    return KeyCell(low - _slack(low), high + _slack(high))


def of_field(found: FieldName, text: str, notation: Notation) -> float | str:
    """A field's value as a number or a label. It may lie beyond what the field takes, as in a term of 0..10."""
    if found.key.field in _OWN_KEYS:
        return numbers.single(text, _FIGURE._replace(unit="plain"), notation)
    field = FIELDS[found.key.field]
    if isinstance(field.kind, Number):
        kind = field.kind._replace(low=-1e18, high=1e18, whole=False, whole_months=False, listed=False)
        if found.until_age and text.isdecimal():
            return f"to {text}"
        value = field_values.parse(field._replace(kind=kind), text, notation, found.power)
        if not isinstance(value, numbers.Amount) or not isinstance(value.value, float):
            return label(value)
        in_its_unit = kind.unit == "years" and numbers.plain(text) is not None
        return value.value / found.periods if in_its_unit else value.value * found.periods ** (kind.unit != "years")
    if field.kind == DATE:
        day = field_values.parse(field, text, notation)
        if not isinstance(day, date):
            raise InputError(f"{quoted(text)} is only a year. Head the column issue year, or write whole dates.")
        return float((day - dates.EPOCH).days)
    if field.name == "product":
        with suppress(InputError):
            return label(field_values.parse(field, text, notation))
    elif isinstance(field.kind, Choice) or field.name == "status":
        return label(field_values.parse(field, text, notation))
    return label(text)
