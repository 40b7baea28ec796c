"""Parses one cell into its field's value. A flag, a YAML value and a spreadsheet cell all come through here."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from itertools import pairwise
from typing import Any

from premcalc import limits
from premcalc.errors import InputError, listed, quoted, suggest
from premcalc.mortality.dependence import COPULAS, CommonShock, Dependence
from premcalc.policy.fields import DATE, INTEREST, LOADING, TEXT, Field
from premcalc.policy.kinds import Choice, Number, ReserveMethod, SpotRates, StatusValue
from premcalc.readers.assumptions import catalog
from premcalc.readers.notation import dates, numbers
from premcalc.readers.notation.conventions import Notation, squeezed, tidy

_BLANKS = ("", "-", "n/a", "na", "null", "none")
_STATUSES = {
    "single": ("single life", "tunggal", "perorangan"),
    "joint": (
        "joint life",
        "first death",
        "first to die",
        "joint life first death",
        "gabungan",
        "hidup gabungan",
    ),
    "last-survivor": (
        "second death",
        "second to die",
        "last to die",
        "survivorship",
        "joint life last survivor",
    ),
    "order": ("order of death", "urutan", "urutan kematian"),
    "at-least:K": (),
}
_METHODS = {
    "net": ("net level", "net premium"),
    "gross": ("gross premium",),
    "fpt": ("full preliminary term",),
    "crvm": ("commissioners",),
    "zillmer": (),
}
_KEYWORDS = {"any": "any", "inforce": "in-force", "allalive": "all-alive", "bothalive": "all-alive"}
_LONGEST_BLANK = 400  # characters
_SHOCK_RANGE = (0, 10)  # the bounds of a common shock's parameter


def is_blank(cell: object, field: Field) -> bool:
    """Whether a cell gives no value."""
    if isinstance(cell, str):
        return not cell.strip() if field.kind == TEXT else len(cell) < _LONGEST_BLANK and tidy(cell).lower() in _BLANKS
    return cell is None or cell != cell


def parse(field: Field, cell: object, notation: Notation, power: int = 0) -> Any:
    """The value of a cell that is not blank. A number comes as a `numbers.Amount`."""
    if isinstance(cell, str) and len(cell) > limits.CELL:
        raise InputError(f"the value has {len(cell):,} characters, and the limit is {limits.CELL:,}. Shorten it.")
    if isinstance(cell, Mapping) or (isinstance(cell, list | tuple) and not all(map(_is_scalar, cell))):
        raise InputError("this takes a value, or a list of plain values. Remove the nesting or the empty item.")
    if isinstance(field.kind, Number):
        if field.name == "age" and notation.typed and isinstance(cell, str):
            _check_one_age(cell, notation)
        return numbers.parse(cell, field.kind, notation, power)
    if isinstance(field.kind, Choice):
        return _choose(_text(cell), field.kind.options)
    if field.kind == DATE:
        found = dates.parse(cell, notation)
        if not isinstance(found, date) and field.name != "start":
            raise InputError(f"{quoted(cell)} is only a year. Write the whole date, as in {found}-05-09.")
        return found
    return _GRAMMARS[field.kind.grammar](cell, notation)


def _is_scalar(cell: object) -> bool:
    return cell is not None and not isinstance(cell, list | tuple | Mapping)


def _text(cell: object) -> str:
    if isinstance(cell, list | tuple):
        raise InputError("this takes one value, not a list. Keep one of them.")
    return numbers.exact_text(cell) if isinstance(cell, float) else str(cell)


def _check_one_age(text: str, notation: Notation) -> None:
    decimal_comma = notation.locale is not None and notation.locale.decimal == ","
    if ";" in text or ("," in text and not decimal_comma):
        raise InputError(
            f"{quoted(text)} is ambiguous. For several lives write --ages {text.strip()}; "
            "for a fraction, use a decimal point."
        )


def _choose(text: str, options: Mapping[Any, tuple[str, ...]]) -> Any:
    figure = numbers.plain(tidy(text))
    word = squeezed(text) if figure is None else numbers.exact_text(figure)
    for value, synonyms in options.items():
        if word in map(squeezed, (str(value), *synonyms)):
            return value
    names = [str(value).lower() if isinstance(value, bool) else str(value) for value in options]
    hint = suggest(text, [*names, *(word for words in options.values() for word in words if len(word) > 3)])
    raise InputError(f"{quoted(text)} is not known here.{hint if figure is None else ''} Write {listed(names)}.")


def _life_words(cell: object, separators: str = "") -> tuple[str, ...]:
    items = (
        cell
        if isinstance(cell, list | tuple)
        else re.split(rf"[,;>→{separators}]| then ", tidy(_text(cell)).strip("[]"))
    )
    words = tuple(_KEYWORDS.get(squeezed(_text(item)), tidy(_text(item))) for item in items)
    if not words or not all(words) or len(words) > limits.LIVES:
        raise InputError(
            f"{quoted(cell)} does not name one to {limits.LIVES} lives. Write numbers or names, as in 1,2."
        )
    return words


def _one_life(cell: object, _: Notation) -> str:
    return _KEYWORDS.get(squeezed(_text(cell)), tidy(_text(cell)))


def _status(cell: object, _: Notation) -> StatusValue:
    text = tidy(_text(cell))
    if found := re.fullmatch(r"at[-_ ]?least[-_:= ]*(.*)", text, re.IGNORECASE):
        if found[1] not in [str(k) for k in range(1, limits.LIVES + 1)]:
            raise InputError(f"{quoted(text)} needs the number that must be alive, from 1. Write it as in at-least:2.")
        return StatusValue("at-least", int(found[1]))
    name, colon, order = text.partition(":")
    if colon and squeezed(name) == "order":
        return StatusValue("order", order=_life_words(order))
    return StatusValue(_choose(text, _STATUSES))


def _dependence(cell: object, notation: Notation) -> Dependence:
    name, _, parameter = tidy(_text(cell)).partition(":")
    name = _choose(name, {**dict.fromkeys(COPULAS, ()), "common-shock": (), "independent": ("independence",)})
    if name == "independent" and not parameter:
        return None
    value = numbers.plain(parameter.rpartition("=")[2].strip())
    low, high = (COPULAS[name].lowest, COPULAS[name].highest) if name in COPULAS else _SHOCK_RANGE
    if value is None or name == "independent" or not low <= value <= high:
        example = f"{name}:2" if name in COPULAS else "common-shock:0.002"
        raise InputError(f"{quoted(cell)} needs a parameter from {low:g} to {high:g}. Write it as in {example}.")
    return COPULAS[name](value) if name in COPULAS else CommonShock(value)


def _reserve_method(cell: object, notation: Notation) -> ReserveMethod:
    name, _, rate = tidy(_text(cell)).partition(":")
    name = _choose(name, _METHODS)
    if bool(rate) != (name == "zillmer"):
        raise InputError(f"only zillmer takes a rate, and it needs one. Write {'zillmer:2.5%' if not rate else name}.")
    value = numbers.parse(rate, LOADING, notation).value if rate else 0.0
    assert isinstance(value, float)
    return ReserveMethod(name, value)


def _spot_rates(cell: object, notation: Notation) -> SpotRates:
    if isinstance(cell, str) and not re.fullmatch(r"[-+\d\s.,;%eE\[\]−]+", cell):
        from premcalc.readers.assumptions.yield_curves import read_spot_rates

        curve = read_spot_rates(cell.strip(), notation)
    else:
        value = numbers.parse(cell, INTEREST, notation).value
        assert value is not None
        curve = SpotRates(value if isinstance(value, tuple) else (value,))
    for year, (before, rate) in enumerate(pairwise(curve.rates), 1):
        forward = (1 + rate) * ((1 + rate) / (1 + before)) ** year - 1
        if not INTEREST.low <= forward <= INTEREST.high:
            raise InputError(f"the rates for {year} and {year + 1} years imply {forward:.0%} in between. Check them.")
    return curve


_GRAMMARS: dict[str, Callable[[object, Notation], Any]] = {
    "text": lambda cell, _: _text(cell).strip(),
    "status": _status,
    "order": lambda cell, _: _life_words(cell),
    "while": _one_life,
    "alive": lambda cell, _: _life_words(cell, "+&"),
    "mortality": lambda cell, notation: catalog.mortality(_text(cell), notation),
    "improvement": lambda cell, notation: catalog.scale(_text(cell), notation),
    "spot rates": _spot_rates,
    "dependence": _dependence,
    "reserve method": _reserve_method,
}
