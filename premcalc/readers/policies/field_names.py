"""Which field a header or a key names: in any case or spacing, by its synonyms, for a life, with a unit."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from premcalc import limits
from premcalc.book.fields import FIELDS, Key
from premcalc.book.value_types import Number
from premcalc.errors import InputError, closest, quoted
from premcalc.readers.notation.conventions import squeezed, tidy
from premcalc.readers.notation.numbers import CURRENCY, POWERS
from premcalc.readers.policies import lender_words, trade_words

AGES = "ages"
"""The short form that gives every life's age at once."""
_WHO: dict[str, tuple[int, str | None]] = {
    **dict.fromkeys(("husband", "husbands", "suami", "male", "pria"), (1, "male")),
    **dict.fromkeys(("wife", "wifes", "istri", "isteri", "female", "wanita"), (2, "female")),
    **dict.fromkeys(("first", "pertama", "x"), (1, None)),
    **dict.fromkeys(("second", "kedua", "y", "spouse", "spouses", "pasangan"), (2, None)),
}
_FILLERS = ("life", "insured", "tertanggung", "s", "of", "the")
_PERIODS = {
    **dict.fromkeys(("month", "months", "monthly", "bulan", "bulanan", "mth", "mths", "mthly", "mo", "pm", "pcm"), 12),
    **dict.fromkeys(("mos", "bln", "perbulan", "sebulan"), 12),
    **dict.fromkeys(("quarter", "quarters", "quarterly", "qtr"), 4),
}
"""So many of each make a year."""
_OTHER_PERIODS = ("days", "hari", "weeks", "week", "weekly", "nominal")
_PERCENT = ("%", "pct", "percent", "persen")
_FRACTIONS = dict.fromkeys(_PERCENT, -2) | {"‰": -3, "mille": -3, "permille": -3, "bp": -4, "bps": -4}
"""The power of ten of each unit of a rate."""
_YEARS = ("years", "yrs", "year", "yr", "tahun", "thn", "pa")
_UNITS = (*_PERCENT, "‰", "bps", "000", *_YEARS, *POWERS, *_PERIODS, *_OTHER_PERIODS)
_PAID_BY_PERIOD = ("premium", "benefit")
_LENGTHS = ("term", "premium_term", "defer")
_LONGEST_NAME = 200  # characters
_LARGEST_LIFE_NUMBER = 20  # a larger number in a header does not count a life
_SHORTEST_SLIP = 5  # letters; a shorter word is too easily one letter from a field


class FieldName(NamedTuple):
    """A field's key, and what its header says of the values.

    `power` is the power of ten that is their unit. `periods` is 12 for a time in months or an amount a month, and
    `until_age` marks a time given as the age at which it ends. A header may imply a `sex` and a `currency`.
    A premium that is `per_instalment` is the amount paid each time, at the row's own frequency.
    A `tentative` name is read only if its column's values fit. One that is `of_loan` is a lender's word.
    """

    key: Key
    power: int = 0
    sex: str | None = None
    currency: str | None = None
    periods: int = 1
    until_age: bool = False
    tentative: bool = False
    per_instalment: bool = False
    of_loan: bool = False

    @property
    def as_written(self) -> bool:
        """Whether the field's value is the cell's, apart from a power of ten."""
        return self.periods == 1 and not self.until_age

    @property
    def number(self) -> Number | None:
        """The kind of number that the field takes, if it takes one."""
        field = FIELDS.get(self.key.field)
        return field.kind if field and isinstance(field.kind, Number) else None


@cache
def _names() -> dict[str, str]:
    synonyms = ((word, name) for name, field in FIELDS.items() for word in (name, *field.aliases.split(",")))
    return {AGES: AGES} | {squeezed(word): name for word, name in synonyms if word}


@cache
def _trade_names() -> dict[str, FieldName]:
    """Every name of a field, spelled as `_spelled_out` would."""
    names = {}
    own = {name: f"{name},{field.aliases}" for name, field in FIELDS.items() if name != "name"}
    for synonyms in (lender_words.SYNONYMS, trade_words.UNTIL_AGE, trade_words.SYNONYMS, own):
        for field, phrases in synonyms.items():
            for phrase in filter(None, phrases.split(",")):
                found = FieldName(Key(field), until_age=synonyms is trade_words.UNTIL_AGE, tentative=True)
                names[_spelled_out(words_of(phrase))] = found._replace(of_loan=synonyms is lender_words.SYNONYMS)
    return names


def words_of(text: str) -> list[str]:
    """A header's words, numbers and signs, in lower case: `SumAssured_k` has three."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", tidy(text[:_LONGEST_NAME]))
    return re.findall(r"[^\W\d_]+|[0-9]+|[%‰$€£]", spaced.casefold())


def unabbreviated(words: list[str]) -> list[str]:
    """The words, with the trade's abbreviations in full."""
    return [trade_words.ABBREVIATIONS.get(word, word) for word in words]


def _spelled_out(words: list[str]) -> str:
    telling = [word for word in words if word not in ("of", "the", "at")]
    return "".join(unabbreviated(telling))


def _words_and_notes(text: str) -> tuple[list[str], list[str]]:
    """The words outside brackets, and those inside."""
    notes = " ".join(re.findall(r"[(\[](.*?)[)\]]", text))
    return words_of(re.sub(r"[(\[].*?[)\]]", " ", text)), words_of(notes)


@lru_cache(4096)
def field_named(text: str) -> FieldName | None:
    """The field that a header names, if any. A unit that the field cannot take is an error."""
    if len(text) > _LONGEST_NAME:
        return None
    words, units = _words_and_notes(tidy(text))
    return _instalment(words, units, text) or _named(words, units, text)


def _instalment(words: list[str], units: list[str], text: str) -> FieldName | None:
    """The premium that is paid each time: `Modal Premium`, `Premi per bayar`, `premium (instalment)`."""
    rest, notes = _without_instalment(words), _without_instalment(units)
    if (rest, notes) == (words, units) or not {"premium", "premi"} & set(unabbreviated(rest)):
        return None
    try:
        found = _named([word for word in rest if word not in ("gross", "office", "bruto")], notes, text)
    except InputError:
        return None
    if found is None or found.key.field != "premium":
        return None
    yearly = not set(rest + notes).isdisjoint(trade_words.YEARLY_WORDS)
    return found._replace(tentative=found.tentative or rest != words, per_instalment=found.periods == 1 and not yearly)


def _without_instalment(words: list[str]) -> list[str]:
    return re.sub(trade_words.INSTALMENT, " ", " ".join(words)).split()


def _named(words: list[str], units: list[str], text: str) -> FieldName | None:
    noted = [unit for unit in units if unit in _WHO or re.fullmatch("[1-9]", unit)]
    while True:
        if found := _field(words, noted) or _trade_field(words, units):
            return _with_unit(found, units, text)
        if len(words) > 1 and (words[-1] in ("in", "dalam", "per") or is_unit(words[-1])):
            units.insert(0, words.pop())
        elif len(words) > 1 and words[0] in _PERIODS:
            units.append(words.pop(0))
        else:
            return None


def mapped(header: str, field: str) -> FieldName | None:
    """The field that `--column` gives a header, in the header's unit unless it names another in brackets."""
    found = field_named(field)
    words, units = _words_and_notes(tidy(header))
    if found and found.key.field == "loan_rate" and found.periods == 1 and set(words_of(field)).isdisjoint(_YEARS):
        found = found._replace(periods=max(_PERIODS.get(word, 1) for word in ["", *words, *units]))
    if found is None or "(" in field:
        return found and found._replace(tentative=False)
    each_time = found.key.field == "premium" and _without_instalment(words + units) != words + units
    if each_time:
        units = _without_instalment(units)
    units += [word for word in words[1:] if is_unit(word) or word in ("m", "b")]
    units += [word for word in words[:1] if word in _PERIODS]
    if found.key.field in _LENGTHS and "age" in words:
        found = found._replace(until_age=True)
    found = _with_unit(found._replace(tentative=False), units, header)
    each_time &= set(words + units).isdisjoint(trade_words.YEARLY_WORDS)
    return found._replace(per_instalment=found.periods == 1 and (each_time or found.per_instalment))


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
    found = FieldName(Key(name), tentative=name in FIELDS and FIELDS[name].version > 1)
    for_all = not per_life or not marks or marks == ["x"] == noted or {"male", "female"} <= set(marks)
    return found if for_all else _for_life(found, marks[0])


def _for_life(found: FieldName, mark: str) -> FieldName | None:
    life, sex = _WHO.get(mark) or (int(mark), None)
    if life > _LARGEST_LIFE_NUMBER or life == 0:
        return None
    if life > limits.LIVES:
        raise InputError(f"a policy has at most {limits.LIVES} lives. Remove life {life}.")
    return found._replace(key=Key(found.key.field, life), sex=sex)


def _trade_field(words: list[str], notes: list[str]) -> FieldName | None:
    """The field that a header names in the trade's words: `PremFreq`, `Joint annuitant DOB`."""
    telling = [word for word in words if word not in trade_words.IDLE_WORDS]
    for some in (words, telling):
        if found := _trade_names().get(_spelled_out(some)):
            return found
    marks, rest = [], []
    for word in telling:
        if word in trade_words.SECOND_LIFE or word.removesuffix("s") in trade_words.SECOND_LIFE:
            marks.append("2")
        elif word in _WHO or re.fullmatch("[1-6]", word):
            marks.append(word)
        elif word not in (*trade_words.FIRST_LIFE, "st", "nd", "rd", "l"):
            rest.append(word)
    found = _trade_names().get(_spelled_out(rest))
    if found is None or not FIELDS[found.key.field].per_life:
        return None
    marks += [note for note in notes if note in _WHO or re.fullmatch("[1-6]", note)]
    return _for_life(found, marks[0]) if marks else found


def _with_unit(found: FieldName, units: list[str], text: str) -> FieldName:
    field, kind = found.key.field, found.number
    if kind is None:
        return found
    _check_loan_notes(found, units, text)
    periodic = any(unit in (*_PERIODS, *_YEARS, "annum") for unit in units)
    for at, unit in enumerate(units):
        power = 3 if unit in ("000", "1000") else POWERS.get(unit)
        if kind.unit == "rate" and unit in _FRACTIONS:
            found = found._replace(power=_FRACTIONS[unit])
        elif kind.unit == "amount" and power and "1000" not in units[at + 1 :]:
            found = found._replace(power=found.power + power)
        elif kind.unit == "amount" and re.fullmatch(CURRENCY, unit):
            found = found._replace(currency="Rp" if unit in ("rp", "rupiah") else unit.upper())
        elif unit in _PERIODS and (kind.unit == "years" or field in (*_PAID_BY_PERIOD, "loan_rate")):
            found = found._replace(periods=_PERIODS[unit])
        elif unit == "age" and field in _LENGTHS:
            found = found._replace(until_age=True)
        elif unit in (*_PERCENT, *_PERIODS, *_OTHER_PERIODS) or (
            kind.unit == "amount" and (unit in ("m", "b") or (unit == "per" and not periodic))
        ):
            if found.tentative:
                raise UnknownUnitError(f"its unit is not one that {field} takes. Convert the values.")
            fix = "Convert the values."
            if field == "interest" and unit in _PERIODS:
                fix += (
                    f' If it is a loan\'s rate on its balance, give --column "{text}=loan_rate"; '
                    f'if it is a flat rate, --loan-rate 0% --column "{text}=".'
                )
            raise InputError(f"the unit in {quoted(text)} is not one that {field} takes. {fix}")
    return found


def _check_loan_notes(found: FieldName, notes: list[str], text: str) -> None:
    """A note in brackets may show that a column is not what the rest of its header says."""
    if found.tentative and found.key.field == "loan_rate" and "flat" in notes:
        raise UnknownUnitError(f"{lender_words.FLAT}. Give that instead.")
    if (
        found.tentative
        and found.of_loan
        and found.key.field != "loan_rate"
        and set(notes) & {*lender_words.WHAT_IS_LEFT}
    ):
        raise UnknownUnitError(f"{quoted(text)} is what is left of a loan. Give the loan as it was at its start.")


class UnknownUnitError(InputError):
    """A header that may name a field, in a unit that the field cannot take."""


def field_hint(match: str | None) -> str:
    """What to tell someone who named no field: the one that they may have meant, or where to look."""
    return f"Did you mean {match}?" if match else "premcalc quote --help lists the fields."


def resembled(text: str, shortest: int = 3) -> str | None:
    """The field that a word of at least so many letters may be a slip for."""
    word = squeezed(re.sub(r"[(\[].*?[)\]]", "", text[:_LONGEST_NAME]))
    stem = word.rstrip("0123456789")
    if len(stem) < 3:
        return None
    known = [name for name in _names() if len(name) > 2]
    if len(stem) < shortest:
        known = [name for name in known if sorted(name) == sorted(stem)]
    match = closest(stem, known)
    if match is None:
        return None
    name = _names()[match]
    return name + word[len(stem) :] if name in FIELDS and FIELDS[name].per_life else name


def mistyped(header: str) -> str | None:
    """The field that a column's header may be a slip for. A sheet has many other columns, so it must be close."""
    return resembled(header, _SHORTEST_SLIP)
