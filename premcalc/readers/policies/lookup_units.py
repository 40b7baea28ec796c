"""The unit of a lookup's values, as their header and the table's title give it."""

import math
import re
from contextlib import suppress

from premcalc.book.fields import FIELDS, Key
from premcalc.book.value_types import Number
from premcalc.errors import InputError, quoted
from premcalc.readers.policies.field_names import FieldName, field_named

_SIZES = {
    **dict.fromkeys(["ten", "puluh", "sepuluh"], 1e1),
    **dict.fromkeys(["hundred", "cent", "ratus", "seratus"], 1e2),
    **dict.fromkeys(["mille", "mil", "thousand", "ribu", "seribu", "rb", "k"], 1e3),
    **dict.fromkeys(["lakh", "lac"], 1e5),
    **dict.fromkeys(["million", "mio", "juta", "sejuta", "jt"], 1e6),
    "crore": 1e7,
}
_WORDS = rf"(?: ?(?:{'|'.join(_SIZES)})\b)"
_CURRENCY = r"(?:(?:[a-z]{1,3}\.?)?[$€£₹¥]? ?(?=\d))"
_PER = re.compile(
    rf"(?i)(?:\b(?:per|each|(?:se)?tiap) ?|(?<![\d/ ]) ?/ ?)(?:one |a )?{_CURRENCY}?"
    rf"(?:(\d+(?:[., ']\d{{2,3}})*)({_WORDS}*)|({_WORDS}+))(?!\w)"
)
_MONTH = "jan|feb|mar|apr|ma[yi]|mei|jun|jul|aug|agu|sep|o[ck]t|no[vp]|de[cs]"
_DATE = re.compile(
    rf"(?i)\b\d{{1,2}}(?:st|nd|rd|th)?[ -](?:{_MONTH})[a-z]*|\b\d{{1,4}}([-/.])\d{{1,2}}\1\d{{1,4}}\b|\b(?:19|20)\d\d\b"
    r"|\b1 (?:policy|polis|year|tahun)\b"
)
_PERIOD = r"(?:month(?:ly|s)?|bulan(?:an)?|quarter(?:ly)?|(?:semi|half|bi)[ -]?(?:annual|year)(?:ly)?|semester(?:an)?"
_PERIOD += r"|triwulan(?:an)?|kuartal(?:an)?|week(?:ly)?|daily|instal+ment|angsuran)"
_RATE = r"(?:rates?|premiums?|premi|tarif+)"
_PART_OF_YEAR = re.compile(rf"(?i)\b{_PERIOD}\b")
_RATE_FOR_PART_OF_YEAR = re.compile(rf"(?i)\b(?:{_PERIOD} {_RATE}|{_RATE} (?:per )?{_PERIOD}|per month|per bulan)\b")
_YEARLY_RATE = re.compile(rf"(?i)^\W*(?:(?:annual|yearly) {_RATE}|{_RATE} tahunan)\b")
_EXTRA = re.compile(r"(?i)\b(extra|ekstra|em|loading)\b")


def unit_of(header: str, title: str, field: str) -> tuple[FieldName, float]:
    """The unit of the values, and what turns a rate for so many into one for each 1,000.

    A header or title that says the values are something other than the field is refused.
    """
    kind, spaced = FIELDS[field].kind, header.replace("_", " ")
    per_mille, scale = isinstance(kind, Number) and kind.unit == "per mille", 1.0
    if sizes := _sizes(spaced) or (_sizes(title) if per_mille else {}):
        (size, said), *others = sizes.items()
        if not per_mille or others or not size:
            raise _something_else(said, field)
        header, scale = _PER.sub("", spaced), 1000 / size
    if per_mille and (said := _period_of_rate(spaced, title)):
        raise _something_else(said, field)
    with suppress(InputError):
        found = field_named(header)
        extra = field == "rating" and _EXTRA.search(spaced)
        if found and found.key.field == field and not extra and not found.per_instalment:
            return found._replace(key=Key(field), tentative=False), scale
    if field != "modal_factor" and not _YEARLY_RATE.match(spaced) and (period := _PART_OF_YEAR.search(spaced)):
        raise _something_else(period[0], field)
    if (FIELDS[field].varies or field) == "rating" and (extra := _EXTRA.search(spaced)):
        raise _something_else(extra[0], field, " An extra mortality of 50% is a rating of 150%.")
    note = header[header.index("(") :] if "(" in header else "%" * header.endswith("%")
    if field == "surrender_values" and "%" in note:
        return FieldName(Key(field), power=-2), scale
    found = field_named(f"{field} {note}") if note.strip("() ") and not _PART_OF_YEAR.search(note) else None
    return (found or FieldName(Key(field)))._replace(key=Key(field), tentative=False), scale


def _sizes(text: str) -> dict[float, str]:
    """Each amount of benefit that some text gives a rate for, with its words. `Per 31 Desember` is a date."""
    sizes = {}
    for per in _PER.finditer(_DATE.sub("@", " ".join(text.split()))):
        words = (per[2] or per[3] or "").lower().split()
        digits = re.sub(r"[.,]\d\d$|\D", "", per[1] or "1")
        sizes[int(digits) * math.prod(_SIZES[word] for word in words)] = per[0].strip()
    return sizes


def _period_of_rate(header: str, title: str) -> str:
    """The words, if any, that make a premium rate one for part of a year or for a unit of no known size."""
    yearly = _YEARLY_RATE.match(header) or _YEARLY_RATE.match(title)
    found = re.search(r"(?i)\bper unit\b", header) or (not yearly and _RATE_FOR_PART_OF_YEAR.search(title))
    return found[0] if found else ""


def _something_else(said: str, field: str, more: str = "") -> InputError:
    fix = f"Convert the values, and head them {field} with no other unit in the header or title."
    return InputError(f"{quoted(said)} suggests something other than {field}. {fix}{more}")
