"""Unread columns that may bear on the price, and advice that is sound if it is followed to the letter."""

from collections.abc import Callable

from premcalc.errors import listed, quoted
from premcalc.policy.fields import FIELDS, Key
from premcalc.readers.policies import trade_words
from premcalc.readers.policies.column_contents import Contents
from premcalc.readers.policies.field_names import FieldName, field_named, is_unit, mistyped, unabbreviated, words_of

_NOTHING = {"0", "00", "false", "n", "no"}
_NO_FIELD = "it is not a field"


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
            return _NO_FIELD, f"If it bears on the price, give {listed(fields)}."
    if words.isdisjoint((*trade_words.SECOND_LIFE, "spouse", "second")):
        return None
    if not second_life and not words.isdisjoint(("age", "dob", "birth", "born")):
        return _NO_FIELD, f'For a second life, give --column "{column}={"age" if "age" in words else "born"}2".'
    if not given("survivor_share") and not words.isdisjoint(("%", "pct", "percent", "share", "proportion")):
        return _NO_FIELD, f'For the share of an annuity that goes on, give --column "{column}=survivor_share".'
    return None


def _could_be(column: str, field: str, contents: Contents) -> bool:
    """Whether mapping a column to a field is sound advice: its values fit, and mean the same."""
    words = words_of(column)
    if field in ("rating", "flat_extra", "mortality", "frequency", "premium_term"):  # an extra 50% is a rating of 150%
        return False
    if any(map(is_unit, words)) or ("rate" in words and FIELDS[field].metavar != "RATE"):
        return False
    return contents.fit(column, FieldName(Key(field), until_age=field == "defer" and "age" in words)) == 1
