"""Which field a header or a key names: in any case or spacing, by its synonyms, for a life, with a unit."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from premcalc import limits
from premcalc.errors import InputError, closest, quoted
from premcalc.policy.fields import FIELDS, Key
from premcalc.policy.kinds import Number
from premcalc.readers.notation.conventions import squeezed, tidy
from premcalc.readers.notation.numbers import CURRENCY, POWERS

AGES = "ages"
"""The short form that gives every life's age at once."""
_WHO: dict[str, tuple[int, str | None]] = {
    **dict.fromkeys(("husband", "husbands", "suami", "male", "pria"), (1, "male")),
    **dict.fromkeys(("wife", "wifes", "istri", "isteri", "female", "wanita"), (2, "female")),
    **dict.fromkeys(("first", "pertama", "x"), (1, None)),
    **dict.fromkeys(("second", "kedua", "y", "spouse", "spouses", "pasangan"), (2, None)),
}
_FILLERS = ("life", "insured", "tertanggung", "s", "of", "the")
_OTHER_PERIODS = ("month", "months", "monthly", "bulan", "bulanan", "days", "hari", "weeks", "quarterly", "nominal")
_PERCENT = ("%", "pct", "percent", "persen")
_UNITS = (*_PERCENT, "‰", "years", "yrs", "tahun", "thn", "pa", "bps", *POWERS, *_OTHER_PERIODS)
_LONGEST_NAME = 200  # characters
_LARGEST_LIFE_NUMBER = 20  # a larger number in a header does not count a life


class FieldName(NamedTuple):
    """A field's key, the power of ten that is its unit, and the sex and currency that it implies."""

    key: Key
    power: int = 0
    sex: str | None = None
    currency: str | None = None


@cache
def _names() -> dict[str, str]:
    names = {AGES: AGES}
    for field in FIELDS.values():
        names |= {squeezed(name): field.name for name in (field.name, *field.aliases.split(",")) if name}
    return names


@lru_cache(4096)
def field_named(text: str) -> FieldName | None:
    """The field that a header names, if any. A unit that the field cannot take is an error."""
    if len(text) > _LONGEST_NAME:
        return None
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", tidy(text))
    notes = " ".join(re.findall(r"[(\[](.*?)[)\]]", spaced))
    words = re.findall(r"[^\W\d_]+|[0-9]+|[%‰$€£]", re.sub(r"[(\[].*?[)\]]", " ", spaced).casefold())
    units = re.findall(r"[^\W\d_]+|[0-9]+|[%‰$€£]", notes.casefold())
    while True:
        if found := _field(words, [unit for unit in units if unit in _WHO or re.fullmatch("[1-9]", unit)]):
            return _with_unit(found, units, text)
        if len(words) < 2 or not (words[-1] in ("in", "dalam") or is_unit(words[-1])):
            return None
        units.append(words.pop())


def is_unit(word: str) -> bool:
    """Whether a lower-case word is a unit or a currency."""
    return word in _UNITS or bool(re.fullmatch(CURRENCY, word))


def _field(words: list[str], noted: list[str]) -> FieldName | None:
    name = _names().get("".join(words))
    marks = noted if name else [word for word in words if word in _WHO or word.isdecimal()] + noted
    name = name or _names().get("".join(word for word in words if word not in marks))
    name = name or _names().get("".join(word for word in words if word not in marks and word not in _FILLERS))
    per_life = name in FIELDS and FIELDS[name].per_life
    if name is None or (not per_life and any(mark in words for mark in marks)):
        return None
    if not per_life or not marks or marks == ["x"] == noted or {"male", "female"} <= set(marks):
        return FieldName(Key(name))
    life, sex = _WHO.get(marks[0]) or (int(marks[0]), None)
    if life > _LARGEST_LIFE_NUMBER or life == 0:
        return None
    if life > limits.LIVES:
        raise InputError(f"a policy has at most {limits.LIVES} lives. Remove life {life}.")
    return FieldName(Key(name, life), sex=sex)


def _with_unit(found: FieldName, units: list[str], text: str) -> FieldName:
    kind = FIELDS[found.key.field].kind if found.key.field in FIELDS else None
    if not isinstance(kind, Number):
        return found
    for unit in units:
        percent, per_mille = unit in _PERCENT, unit in ("‰", "mille", "permille")
        power = 3 if unit in ("000", "1000") else POWERS.get(unit)
        if kind.unit == "rate" and (percent or per_mille or unit in ("bp", "bps")):
            if percent:
                found = found._replace(power=-2)
            elif per_mille:
                found = found._replace(power=-3)
            else:  # basis points
                found = found._replace(power=-4)
        elif kind.unit == "amount" and power and "1000" not in units[units.index(unit) + 1 :]:
            found = found._replace(power=found.power + power)
        elif kind.unit == "amount" and re.fullmatch(CURRENCY, unit):
            found = found._replace(currency="Rp" if unit in ("rp", "rupiah") else unit.upper())
        elif percent or unit in _OTHER_PERIODS or (kind.unit == "amount" and unit in ("m", "per", "b")):
            raise InputError(f"the unit in {quoted(text)} is not one that {found.key.field} takes. Convert the values.")
    return found


def field_hint(match: str | None) -> str:
    """What to tell someone who named no field: the one that they may have meant, or where to look."""
    return f"Did you mean {match}?" if match else "premcalc quote --help lists the fields."


def resembled(text: str, cutoff: float = 0.6) -> str | None:
    """The field that a word may be a slip for."""
    word = squeezed(re.sub(r"[(\[].*?[)\]]", "", text[:_LONGEST_NAME]))
    stem = word.rstrip("0123456789")
    match = closest(stem, (name for name in _names() if len(name) > 2), cutoff)
    match = match or next((name for name in _names() if len(stem) > 2 and sorted(name) == sorted(stem)), None)
    if match is None:
        return None
    name = _names()[match]
    if name in FIELDS and FIELDS[name].per_life:
        return name + word[len(stem) :]
    return name
