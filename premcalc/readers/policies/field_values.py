"""Parses one cell into its field's value. A flag, a YAML value and a spreadsheet cell all come through here."""

import math
import re
from collections.abc import Callable, Mapping
from datetime import date
from itertools import pairwise
from typing import Any

from premcalc import limits
from premcalc.book.book import PER_INSTALMENT
from premcalc.book.fields import DATE, FIELDS, INTEREST, LOADING, Field
from premcalc.book.value_types import Choice, Number, ReserveMethod, Shares, SpotRates, StatusValue, UntilAge
from premcalc.errors import InputError, quoted
from premcalc.readers.assumptions import catalog
from premcalc.readers.notation import dates, months, numbers
from premcalc.readers.notation.conventions import Notation, squeezed, tidy
from premcalc.readers.notation.ranges import year_range
from premcalc.readers.policies import lender_words
from premcalc.readers.policies.changes import extra_mortality, relative_value
from premcalc.readers.policies.dependence_models import dependence_model
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.payment_lists import payment_list
from premcalc.readers.policies.state_models import state_names, transition_mapping
from premcalc.readers.policies.words import choose, name_in, text_of

_STATUSES = {
    "single": ("single life", "sl", "tunggal", "perorangan"),
    "joint": (
        "joint life", "jl", "jlfd", "first death", "1st death", "first to die", "joint life first death", "gabungan",
        "hidup gabungan",
    ),
    "last-survivor": (
        "second death", "2nd death", "last death", "second to die", "last to die", "survivorship", "jlsd", "jlls",
        "joint life last survivor",
    ),
    "order": ("order of death", "urutan", "urutan kematian"),
    "at-least:K": (),
}  # fmt: skip
_METHODS = {
    "net": ("net level", "net premium", "prospective", "retrospective", "fackler", "prospektif", "retrospektif"),
    "gross": ("gross premium", "premium sufficiency"),
    "fpt": ("full preliminary term",),
    "crvm": ("commissioners",),
    "illinois": (),
    "canadian": ("kanada",),
    "new-jersey": (),
    "zillmer": (),
    "zeroized": ("zeroised",),
}
_UNTIL_AGE = re.compile(
    r"(?:to|until|till|thru|hingga|sampai|s/d)[ _-]?(?:age|usia|umur)?[ _-]?(\d{1,3})", re.IGNORECASE
)
_EACH_INSTALMENT = re.compile(r"(.+?) ?(?:\(install?ment\)|(?:per|each|an) install?ment)", re.IGNORECASE)
_LIMITED_PAY = re.compile(r"(\d+)[ -]?pay", re.IGNORECASE)
_SHARE_OF_BENEFIT = Number("rate", 0, 10, bare=1e-12, listed=True)
_NEVER = (999, 9999, 99999)  # years, as extracts write "for life"


def parse_as(found: FieldName, cell: object, notation: Notation) -> Any:
    """The value of a cell that is not blank, in the unit that its header gives."""
    field = FIELDS[found.key.field]
    if found.as_written or not isinstance(field.kind, Number):
        return parse(field, cell, notation, found.power)
    if field.kind.unit == "amount":
        value, currency, _ = numbers.parse(cell, field.kind, notation, found.power)
        yearly = tuple(item * found.periods for item in value) if isinstance(value, tuple) else value
        return numbers.Amount(yearly * found.periods if isinstance(yearly, float) else yearly, currency)
    if field.kind.unit == "rate":
        each = field.kind._replace(high=field.kind.high / found.periods, bare=field.kind.bare / found.periods)
        _check_not_flat(field, cell)
        return numbers.Amount(numbers.single(cell, each, notation, found.power) * found.periods)
    text = tidy(text_of(cell))
    figure = numbers.plain(text)
    if figure is None or figure in _NEVER:  # it has a unit of its own, or is a word
        return parse(field, cell, notation)
    if found.until_age:
        return parse(field, f"to {text.removesuffix('.0')}", notation)
    return _in_years(figure, found.periods, field.kind, text)


def _check_not_flat(field: Field, cell: object) -> None:
    if field.name == "loan_rate" and "flat" in str(cell).casefold():
        raise InputError(f"{quoted(cell)} is not a rate on the balance: {lender_words.FLAT}. Write 0%.")


def _in_years(count: float, periods: int, kind: Number, text: str) -> numbers.Amount:
    years = count / periods
    if kind.whole_months and kind.between_steps(years):
        fewer, more = math.floor(12 * years), math.ceil(12 * years)
        raise InputError(f"{quoted(text)} is not a whole number of months. Write {fewer} or {more} months.")
    return numbers.parse(years, kind, Notation())


def _years(kind: Number, cell: object, notation: Notation) -> numbers.Amount | UntilAge:
    """A time: in years, in months, until an age, or for life."""
    text = tidy(text_of(cell))
    if (count := months.count_in(text, initial=kind.whole_months)) is not None:
        return _in_years(count, 12, kind, text)
    if "single" in kind.words and (limited := _LIMITED_PAY.fullmatch(text)):
        return numbers.parse(limited[1], kind, notation)
    if kind.until_age and (until := _UNTIL_AGE.fullmatch(text)):
        return UntilAge(int(until[1]))
    if None in kind.words.values() and numbers.plain(text) in _NEVER:
        return UntilAge(None)
    found = numbers.parse(cell, kind, notation)
    return UntilAge(None) if found.value is None else found


def parse(field: Field, cell: object, notation: Notation, power: int = 0) -> Any:
    """The value of a cell that is not blank. A number comes as a `numbers.Amount`."""
    if isinstance(cell, str) and len(cell) > limits.CELL:
        raise InputError(f"the value has {len(cell):,} characters, and the limit is {limits.CELL:,}. Shorten it.")
    if isinstance(cell, Mapping) and field is FIELDS["reserve_values"]:
        raise InputError(
            "reserves by state, and profit by state, are not calculated. Give one list, of the reserve for a policy in "
            "force in any state."
        )
    if isinstance(cell, Mapping) or (isinstance(cell, list | tuple) and not all(map(_is_scalar, cell))):
        raise InputError("this takes a value, or a list of plain values. Remove the nesting or the empty item.")
    if isinstance(cell, str) and (change := relative_value(field, cell, notation)):
        return change
    if field.kind == INTEREST and isinstance(cell, str) and ":" in cell:
        from premcalc.readers.assumptions.interest_models import interest_model

        return interest_model(cell, notation)
    if isinstance(field.kind, Number):
        if field.name == "age" and notation.typed and isinstance(cell, str):
            _check_one_age(cell, notation)
        if field.kind.unit == "years" and not isinstance(cell, list | tuple):
            return _years(field.kind, cell, notation)
        if field.name == "premium" and isinstance(cell, str) and (each := _EACH_INSTALMENT.fullmatch(cell.strip())):
            return numbers.parse(each[1], field.kind, notation, power)._replace(remark=PER_INSTALMENT)
        if field.name == "surrender_values" and (power < 0 or "%" in str(cell)):
            return _shares(cell, notation, power)
        if (field.varies or field.name) == "rating" and "+" in str(cell):
            return extra_mortality(cell, field.kind, notation, power)
        _check_not_flat(field, cell)
        return numbers.parse(cell, field.kind, notation, power)
    if isinstance(field.kind, Choice):
        return choose(text_of(cell), field.kind.options)
    if field.kind == DATE:
        found = dates.parse(cell, notation)
        if not isinstance(found, date) and field.name != "start":
            raise InputError(f"{quoted(cell)} is only a year. Write the whole date, as in {found}-05-09.")
        return found
    return _GRAMMARS[field.kind.grammar](cell, notation)


def _shares(cell: object, notation: Notation, power: int) -> Shares:
    """Each has its per cent sign, unless it is 0, so that no amount is taken for a share."""
    try:
        found = numbers.parse(cell, _SHARE_OF_BENEFIT, notation, power).value
    except InputError as error:
        if "ambiguous" not in str(error):
            raise
        raise InputError(f"{quoted(cell)} mixes amounts and shares. Write every one with %, or none.") from None
    return Shares(found if isinstance(found, tuple) else (found or 0.0,))


def _is_scalar(cell: object) -> bool:
    return cell is not None and not isinstance(cell, list | tuple | Mapping)


def _check_one_age(text: str, notation: Notation) -> None:
    decimal_comma = notation.locale is not None and notation.locale.decimal == ","
    if ";" in text or ("," in text and not decimal_comma):
        raise InputError(
            f"{quoted(text)} is ambiguous. For several lives write --ages {text.strip()}; "
            "for a fraction, use a decimal point."
        )


def _life_words(cell: object, separators: str = "") -> tuple[str, ...]:
    between = rf"[,;>→{separators}]| then "
    items = cell if isinstance(cell, list | tuple) else re.split(between, tidy(text_of(cell)).strip("[]"))
    words = tuple(name_in(item) for item in items)
    if not words or not all(words) or len(words) > limits.LIVES:
        raise InputError(
            f"{quoted(cell)} does not name one to {limits.LIVES} lives. Write numbers or names, as in 1,2."
        )
    return words


def _status(cell: object, _: Notation) -> StatusValue:
    text = tidy(text_of(cell))
    if found := re.fullmatch(r"at[-_ ]?least[-_:= ]*(.*)", text, re.IGNORECASE):
        if found[1] not in [str(k) for k in range(1, limits.LIVES + 1)]:
            raise InputError(f"{quoted(text)} needs the number that must be alive, from 1. Write it as in at-least:2.")
        return StatusValue("at-least", int(found[1]))
    name, colon, order = text.partition(":")
    if colon and squeezed(name) == "order":
        return StatusValue("order", order=_life_words(order))
    return StatusValue(choose(text, _STATUSES))


def _reserve_method(cell: object, notation: Notation) -> ReserveMethod:
    name, _, rate = tidy(text_of(cell)).partition(":")
    if "," in name:
        raise InputError("a policy has one method. To compare several, use premcalc grid: its --help has an example.")
    name = choose(name, _METHODS)
    if bool(rate) != (name == "zillmer"):
        raise InputError(f"only zillmer takes a rate, and it needs one. Write {'zillmer:2.5%' if not rate else name}.")
    years = 0
    if period := re.search(r"(?i)[,; ]+(?:years|tahun) ?= ?([1-9]\d{0,2})$", rate):
        rate, years = rate[: period.start()], int(period[1])
    parameter, equals, figure = rate.rpartition("=")
    if equals and squeezed(parameter) not in ("rate", "alpha", "α"):
        fix = "Write it as in zillmer:2.5% or zillmer:2.5%,years=5."
        raise InputError(f"zillmer takes a rate and any whole years, and {quoted(rate)} does not fit. {fix}")
    return ReserveMethod(name, numbers.single(figure, LOADING, notation) if rate else 0.0, years)


def _spot_rates(cell: object, notation: Notation) -> SpotRates:
    if isinstance(cell, str) and not re.fullmatch(r"[-+\d\s.,;%eE\[\]−]+", cell):
        from premcalc.readers.assumptions.yield_curves import read_spot_rates

        curve = read_spot_rates(cell.strip(), notation)
    else:
        curve = SpotRates(numbers.yearly(cell, INTEREST, notation))
    for year, (before, rate) in enumerate(pairwise(curve.rates), 1):
        forward = (1 + rate) * ((1 + rate) / (1 + before)) ** year - 1
        if not INTEREST.low <= forward <= INTEREST.high:
            raise InputError(f"the rates for {year} and {year + 1} years imply {forward:.0%} in between. Check them.")
    return curve


_GRAMMARS: dict[str, Callable[[object, Notation], Any]] = {
    "text": lambda cell, _: text_of(cell).strip(),
    "status": _status,
    "order": lambda cell, _: _life_words(cell),
    "while": lambda cell, _: ",".join(map(name_in, cell)) if isinstance(cell, list | tuple) else name_in(cell),
    "alive": lambda cell, _: _life_words(cell, "+&"),
    "mortality": lambda cell, notation: catalog.mortality(text_of(cell), notation),
    "improvement": lambda cell, notation: catalog.scale(text_of(cell), notation),
    "spot rates": _spot_rates,
    "dependence": lambda cell, _: dependence_model(text_of(cell)),
    "reserve method": _reserve_method,
    "years": lambda cell, _: year_range(text_of(cell)),
    "payments": lambda cell, notation: payment_list(text_of(cell), notation),
    "states": lambda cell, _: state_names(cell),
    "transitions": lambda cell, notation: transition_mapping(text_of(cell), notation),
}
