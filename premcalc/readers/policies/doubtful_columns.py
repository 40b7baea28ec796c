"""Unread columns that may bear on the price, and advice that is sound if it is followed to the letter."""

from collections.abc import Callable, Mapping

from premcalc.book.fields import ACCOUNTS, FIELDS, RIVALS, VALUATION_TIMES, Key
from premcalc.book.products import AN_ACCOUNT
from premcalc.errors import listed, quoted
from premcalc.readers.policies import trade_words
from premcalc.readers.policies.column_contents import FITS, Contents
from premcalc.readers.policies.field_names import FieldName, field_named, is_unit, mistyped, unabbreviated, words_of

_NOTHING = {"0", "00", "false", "n", "no"}
_NO_FIELD = "it is not a field"
_LIFETIME = 120  # years
_TIMES = {
    "term": "when cover ends",
    "premium_term": "when premiums end",
    "defer": "when cover or an annuity begins",
    "elapsed": "the time in force",
}
_NEEDS = {
    "valuation_date": ("start",),
    "end": ("start",),
    "states": ("transitions",),
    "transitions": ("states",),
    "lapse": ("surrender_values", "surrender_method"),
    "target_margin": ("hurdle_rate",),
    "policy_fee": ("premium_rate",),
    "modal_factor": ("premium_rate",),
    "vested_bonus": VALUATION_TIMES,
}
"""No policy can have the field without one of these."""
_OF_COUPLES = ("married_force", "widowed_force")


def doubt_about(
    column: str, contents: Contents, given: Callable[[str], bool], second_life: bool
) -> tuple[str, str] | None:
    """Why a column was not read and what to do about it; None if it is harmless. `given` says if a field is."""
    words = set(unabbreviated(words_of(column)))
    if not contents.cells(column) or not words.isdisjoint(trade_words.OTHER_PEOPLE):
        return None
    match = mistyped(column)
    meant = field_named(match) if match and match != "id" else None
    if meant and (meant.key.life or not given(meant.key.field)):
        if not contents.fit(column, meant):
            return _NO_FIELD, f"Did you mean {match}? Its values do not fit that either."
        return _NO_FIELD, f'Did you mean {match}? Then rename it, or give --column "{column}={match}".'
    if changing := contents.words(column) & set(trade_words.CHANGING_COVER):
        advice = "A benefit is level unless benefit_step, benefit_growth or a list of benefits says otherwise."
        return f"no field reads {quoted(min(changing))}", advice
    if contents.words(column) <= _NOTHING:
        return None
    for cues, fields in trade_words.PRICE_WORDS.items():
        if words & set(cues) and not any(map(given, fields)):
            if fitting := [field for field in fields if _could_be(column, field, contents)]:
                return _NO_FIELD, "To price it, give " + listed(f'--column "{column}={f}"' for f in fitting) + "."
            extra = " An extra mortality of 50% is a rating of 150%, or of +50%." if "rating" in fields else ""
            return _NO_FIELD, f"If it bears on the price, give {listed(fields)}.{extra}"
    if not words.isdisjoint((*trade_words.SECOND_LIFE, "spouse", "second")) and (
        fix := _of_second_life(column, words, given, second_life)
    ):
        return _NO_FIELD, fix
    return unread_time(column, contents, given) or _of_weight(column, words, contents, given)


def _of_second_life(column: str, words: set[str], given: Callable[[str], bool], second_life: bool) -> str | None:
    if not second_life and not words.isdisjoint(("age", "dob", "birth", "born")):
        return f'For a second life, give --column "{column}={"age" if "age" in words else "born"}2".'
    if not given("survivor_share") and not words.isdisjoint(("%", "pct", "percent", "share", "proportion")):
        return f'For the share of an annuity that goes on, give --column "{column}=survivor_share".'
    return None


def unread_time(column: str, contents: Contents, given: Callable[[str], bool]) -> tuple[str, str] | None:
    """The doubt about months, years or ages, which often say when something starts or stops."""
    unit = _time_unit(set(words_of(column)), column, contents)
    if unit is None:
        return None
    meanings = {name: meaning for name, meaning in _TIMES.items() if not given(name)}
    if unit == "age":
        meanings.pop("elapsed", None)
    options = [f'--column "{column}={name} ({unit})" if it is {meaning}' for name, meaning in meanings.items()]
    held = "ages" if unit == "age" else unit
    return f"it holds {held}, and no field reads it", f"Give {listed(options)}." if options else ""


def _time_unit(words: set[str], column: str, contents: Contents) -> str | None:
    def mostly_up_to(most: int) -> bool:
        return contents.share(column, lambda number: 0 < number <= most) > 0.5

    if not words.isdisjoint(trade_words.MONTH_WORDS):
        dated = not words.isdisjoint(trade_words.CALENDAR_WORDS) and mostly_up_to(12)
        return "months" if mostly_up_to(12 * _LIFETIME) and not dated else None
    if not words.isdisjoint(trade_words.AGE_WORDS):
        return "age" if mostly_up_to(_LIFETIME) else None
    if not words.isdisjoint(trade_words.YEAR_WORDS):
        return "years" if mostly_up_to(_LIFETIME) else None
    whole_years = contents.share(column, lambda number: 0 < number <= 12 * _LIFETIME and number % 12 == 0)
    return "months" if whole_years > 0.9 and len(contents.numbers(column)) > 1 else None


def _of_weight(
    column: str, words: set[str], contents: Contents, given: Callable[[str], bool]
) -> tuple[str, str] | None:
    """The number of policies that a model point stands for."""
    if given("count") or words.isdisjoint(trade_words.WEIGHT_WORDS) or not words.isdisjoint(trade_words.BODY_WORDS):
        return None
    if contents.fit(column, FieldName(Key("count"))) < FITS:
        return None
    advice = f'If it is the number of policies that a row stands for, give --column "{column}=count".'
    return "totals count each row once", advice


def _could_be(column: str, field: str, contents: Contents) -> bool:
    """Whether mapping a column to a field is sound advice: its values fit, and mean the same."""
    words = words_of(column)
    if field in ("rating", "flat_extra", "mortality", "frequency", "premium_term"):  # an extra 50% is a rating of 150%
        return False
    if any(map(is_unit, words)) or ("rate" in words and FIELDS[field].metavar != "RATE"):
        return False
    return contents.fit(column, FieldName(Key(field), until_age=field == "defer" and "age" in words)) == 1


def is_later(found: FieldName) -> bool:
    """Whether a header names a field that the first release lacked, and `--column` does not confirm it."""
    return found.tentative and FIELDS[found.key.field].version > 1


def other_meaning(
    column: str, fields: Mapping[str, FieldName], contents: Contents, given: Callable[[str], bool], couples: bool
) -> tuple[str, str] | None:
    """Why an older sheet may mean something else by the name of a later field, and what to do if not; or None."""
    field = FIELDS[fields[column].key.field]
    for other, found in fields.items():
        if _is_older_rival(found.key.field, field.name) and mostly_beside(column, other, contents):
            return f"{quoted(other)} already gives {found.key}", f'To read it instead, give --column "{other}=".'
        if (field.name, found.key.field) == ("premium_rate", "premium") and mostly_beside(column, other, contents):
            advice = f'For the charged premium beside it, give --column "{column}=premium_rate".'
            return f"{quoted(other)} already gives the premium", advice
    pricing_field = field.varies or field.name
    needed = _NEEDS.get(pricing_field, ())
    basis = field.name.removesuffix(pricing_field)
    if field.panel == ACCOUNTS and not given(AN_ACCOUNT):
        return (
            f"{field.name} is for {AN_ACCOUNT}, and no row has it",
            "To price the rows as accounts, give --product account.",
        )
    if pricing_field == "lapse" and given(AN_ACCOUNT):
        return None
    if not contents.besides_zeros(column) or any(given(name) or given(basis + name) for name in needed):
        return None
    if needed:
        return f"{field.name} needs {listed(needed)}, which nothing gives", "To price the column, give that too."
    if pricing_field in _OF_COUPLES and not couples:
        return f"{field.name} is for a couple, and nothing gives a second life", ""
    return None


def _is_older_rival(other: str, field: str) -> bool:
    """Whether a policy cannot have both, and `other` was a field first."""
    if other not in RIVALS.get(field, ()) or field not in RIVALS.get(other, ()):
        return False
    return min(other, field, key=lambda name: (FIELDS[name].version, list(FIELDS).index(name))) == other


def mostly_beside(column: str, other: str, contents: Contents) -> bool:
    """Whether most of a column's cells must be in rows that fill the other column too. Rows may use one each."""
    filled = contents.filled(column)
    return filled + contents.filled(other) - contents.rows(column) > filled / 2
