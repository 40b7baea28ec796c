"""Numbers as people write them: grouped, with a currency, a unit or a per cent sign."""

import math
import re
from functools import cache
from typing import NamedTuple

import numpy as np

from premcalc import limits
from premcalc.arrays import Floats, Mask
from premcalc.book.value_types import Number, Repeating
from premcalc.errors import InputError, counted, listed, quoted
from premcalc.readers.notation.conventions import MARK_NAMES, Notation, squeezed, tidy
from premcalc.readers.notation.votes import OTHER_MARK, Clue

POWERS = {
    **dict.fromkeys(("k", "rb", "ribu", "ribuan", "thousand", "thousands"), 3),
    **dict.fromkeys(("lakh", "lakhs", "lac", "lacs"), 5),
    **dict.fromkeys(("crore", "crores", "cr"), 7),
    **dict.fromkeys(("jt", "juta", "jutaan", "million", "millions", "mio", "mn"), 6),
    **dict.fromkeys(("miliar", "milyar", "billion", "billions", "bn"), 9),
}
YEAR_WORDS = ("tahun", "thn", "th", "year", "years", "yr", "yrs", "y", "years old", "jahr", "jahre")
CURRENCY = r"rp\.?|rupiah|rm|[a-z]{0,2}\$|[€£¥₹₩₱฿₫]|(?-i:[A-Z]{3})|idr|usd|eur|gbp"
_NUMBER = re.compile(
    rf"(?P<sign>[-+])? ?(?P<before>{CURRENCY})? ?(?P<inner>[-+])?"
    r"(?P<digits>[.,]?\d(?:[\d.,' _]*\d)?|\d+[.,](?!-))(?:e(?P<exponent>[-+]?\d{1,3}))?"
    rf"(?P<dash>[.,]--?)? ?(?P<unit>%|‰|{'|'.join([*POWERS, *YEAR_WORDS])}|persen|percent|per ?mille)?"
    rf" ?(?P<after>{CURRENCY})?(?: ?p\.?a\.?)?",
    re.IGNORECASE | re.ASCII,
)
_SHAPES = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}(?P<by>[{other} '_])(?:\d{{3}}(?P=by))*\d{{3}}{indian})(?:[{mark}](\d*))?")
    for mark, other, indian in ((".", ",", r"|[1-9]\d?(?:,\d\d)+,\d{3}"), (",", ".", ""))
}
_GROUPED_BY = {"rp": ".,", "rupiah": ".,", "idr": ".,", "€": ".,", "eur": ".,", "$": ",", "usd": ",", "£": ","}
_EXAMPLES = {
    "amount": "10000000",
    "years": "20",
    "months": "18",
    "rate": "5% or 0.05",
    "per mille": "2.5",
    "plain": "2019",
}
_LOOSE = re.compile(r"[1-9]\d{0,3}([.,])\d+")  # one slip away from an amount in thousands
_PAIR = re.compile(r"(\d+),(0|[1-9]\d*)")
_FOR = re.compile(r"(.+?) (?:for|selama) (\S+)(?: (?:years?|yrs?|tahun))?", re.IGNORECASE)
_LONGEST_NUMBER = 100  # characters
_LONGEST_WORD = 40  # characters
_EXPONENT_FROM = 1e16  # where repr starts to write an exponent


class Amount(NamedTuple):
    """A number or a list of them by year, with the currency that it was written in."""

    value: float | tuple[float, ...] | None
    currency: str | None = None
    remark: object = None
    """A warning about how it was read, or that it is the amount of one instalment."""


def readings(digits: str) -> dict[str, str]:
    """The digits as a plain decimal, for each decimal mark under which they are well formed."""
    shapes = ((mark, shape.fullmatch(digits)) for mark, shape in _SHAPES.items())
    return {mark: f"{re.sub('[^0-9]', '', found[1]) or 0}.{found[3] or ''}" for mark, found in shapes if found}


def shown_mark(text: str) -> str | None:
    """The decimal mark that a number proves, by having only one reading."""
    found = _NUMBER.fullmatch(tidy(text))
    marks = list(readings(found["digits"])) if found else []
    return marks[0] if len(marks) == 1 else None


def clue(text: str, is_amount: bool) -> Clue | None:
    """What a number shows about the separators of its source."""
    found = _NUMBER.fullmatch(tidy(text).strip("()"))
    options = readings(found["digits"]) if found else {}
    if not found or not options:
        return None
    digits, scaled = found["digits"], found["unit"] or found["exponent"]
    if len(options) == 1:
        mark = next(iter(options))
        if not is_amount:
            return Clue("fraction", mark)
        if OTHER_MARK[mark] in digits:
            return Clue("grouped", mark)
        return Clue("loose" if _LOOSE.fullmatch(digits) and not scaled else "firm", mark)
    if not is_amount or scaled or len(set(options.values())) == 1:
        return None
    separator = "." if "." in digits else ","
    if _is_plainly_grouped(found, separator):
        return Clue("grouped", OTHER_MARK[separator])
    return Clue("round" if digits.endswith("0") else "uneven", separator)


def is_two_ways(text: str) -> bool:
    """Whether a number reads differently under the two decimal marks."""
    found = _NUMBER.fullmatch(text)
    return bool(found and len(set(readings(found["digits"]).values())) == 2)


def exact_text(number: float) -> str:
    """A number as text that no convention can read in another way."""
    whole = math.isfinite(number) and number == int(number) and abs(number) < _EXPONENT_FROM
    text = str(int(number)) if whole else repr(float(number))
    return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def cell_text(cell: object) -> str:
    """Any cell as text, in which a stored number has only one reading."""
    return exact_text(cell) if isinstance(cell, float) else str(cell)


def plainly_valid(numbers: Floats, kind: Number, bare: Mask | bool) -> Mask:
    """The numbers that `parse` would accept as they are. `bare` marks rates written without %.

    `numbers` and the result have shape (rows,), as has `bare` unless it is one value for all.
    """
    valid = (numbers >= kind.low) & (numbers <= kind.high)
    if kind.whole or kind.whole_months:
        valid &= ~kind.between_steps(numbers)
    if kind.bare and np.any(bare):
        valid &= (np.abs(numbers) <= kind.bare) | np.logical_not(bare)
    return valid


def parse(cell: object, kind: Number, notation: Notation, power: int = 0) -> Amount:
    """A cell's number, or its list by year. `power` is the power of ten that its header gives as the unit."""
    if isinstance(cell, str) and len(cell) < _LONGEST_WORD:
        for word, value in kind.words.items():
            if squeezed(word) == squeezed(cell):
                return Amount(value)
    if kind.pairs and notation.typed and not notation.locale and (pair := _PAIR.fullmatch(str(cell))):
        several = f"{pair[1]};{pair[2]} for a list" if kind.listed else "a value for each life on its own"
        raise InputError(f"{quoted(cell)} could be read two ways. Write {pair[1]}.{pair[2]}, or {several}.")
    if isinstance(cell, list | tuple):
        items = list(cell)
    else:
        items = _items(tidy(cell), kind, notation) if kind.listed and isinstance(cell, str) else [cell]
    if not items or (len(items) > 1 and not kind.listed):
        raise InputError(
            f"this takes one number, not a list of {len(items)}. Write one such as {_EXAMPLES[kind.unit]}."
        )
    runs = [_run(item) if kind.listed else (item, 1) for item in items]
    if (years := sum(count for _, count in runs)) > limits.YEARS:
        raise InputError(f"the list has {years:,} years, and the limit is {limits.YEARS}. Shorten it.")
    found = [value for item, count in runs for value in [_one(item, kind, notation, power)] * count]
    currencies = {currency for _, currency in found if currency}
    if len(currencies) > 1:
        raise InputError("the list mixes currencies. Write every amount in the same one.")
    values = (Repeating if runs[-1][1] > 1 else tuple)(value for value, _ in found)
    return Amount(values if len(values) > 1 else values[0], next(iter(currencies), None))


def single(cell: object, kind: Number, notation: Notation, power: int = 0) -> float:
    """A cell's number, where its kind takes no list."""
    value = parse(cell, kind, notation, power).value
    assert isinstance(value, float)
    return value


def yearly(cell: object, kind: Number, notation: Notation) -> tuple[float, ...]:
    """A cell's number or its list by year, as a list."""
    value = parse(cell, kind, notation).value
    assert value is not None
    return value if isinstance(value, tuple) else (value,)


def _run(item: object) -> tuple[object, int]:
    """An item of a list, and the years that it is for: `0.5 for 10` is for ten."""
    found = _FOR.fullmatch(tidy(item)) if isinstance(item, str) else None
    if not found:
        return item, 1
    if not found[2].isdecimal() or not 0 < len(found[2].lstrip("0")) < 7:
        raise InputError(
            f"{quoted(item)} needs whole years after for, from 1; the limit is {limits.YEARS}. "
            f"Write it as in {found[1]} for 10."
        )
    return found[1], int(found[2])


def _items(text: str, kind: Number, notation: Notation) -> list[object]:
    """Split a list at its semicolons, or at commas that cannot belong to one number."""
    if text[:1] + text[-1:] == "[]":
        text = text[1:-1].strip()
    if ";" in text or "," not in text:
        return list(text.removesuffix(";").split(";"))
    if kind.semicolons or (text.count(",") == 1 and ", " not in text and _FOR.fullmatch(text) and "%," not in text):
        return [text]
    if ", " in text or "%," in text:
        return list(re.split(r", |(?<=%),", text))
    items = text.split(",")
    as_list = all(_NUMBER.fullmatch(item) and not re.match(r"-?0\d", item) for item in items)
    found = _NUMBER.fullmatch(text)
    marks = readings(found["digits"]) if found else {}
    if not found or not marks:
        if as_list and not (len(items) > 2 and any(len(item) == 3 for item in items[1:]) and len(items[0]) < 3):
            return list(items)
    elif kind.unit != "amount":
        return list(items) if re.fullmatch(r"0,0\.\d+", text) else [text]
    elif as_list and len(items) == 2 and items[1].isdigit() and len(items[1]) > 3:
        return list(items)  # money has no four decimals
    elif not (notation.typed and as_list and text.replace(",", "").isdigit()) or notation.locale:
        return [text]
    elif "." in marks and len(items[0]) == 1:
        return [text]  # 1,234,567
    raise InputError(
        f"the commas in {quoted(text)} could be read two ways. "
        "Write one number without them, or separate a list with semicolons."
    )


def _one(cell: object, kind: Number, notation: Notation, power: int) -> tuple[float, str | None]:
    numeric = isinstance(cell, float | int) and not isinstance(cell, bool)
    text = cell_text(cell) if numeric else tidy(str(cell))
    negative = text[:1] + text[-1:] == "()" and kind.unit == "amount"
    found = _NUMBER.fullmatch(text[1:-1] if negative else text) if len(text) < _LONGEST_NUMBER else None
    options = readings(found["digits"]) if found else {}
    unit, currency = ((found["unit"] or "").lower(), found["before"] or found["after"]) if found else ("", None)
    own_power = _power(unit, kind)
    stray = (currency and kind.unit != "amount") or (found and found["sign"] and found["inner"])
    if not found or not options or own_power is None or stray:
        example = _EXAMPLES[kind.unit] + ", or 18 months" * kind.whole_months
        example += ", for a year" * bool(kind.unit == "rate" and re.search("(?i)month|bulan|bln", text))
        if re.search(r"(?i)\.(csv|tsv|xlsx?|ods)(#|$)", text):
            example += f", or lookup:{text[:60]} to read it from that table"
        raise InputError(f"{quoted(text)} is not a number that fits here. Write one such as {example}.")
    if found["after"] and not _is_currency(found["after"]):  # it may be short for a million
        raise InputError(f"{quoted(found['after'])} is no currency and no multiplier. Write the amount in full.")
    currency = currency and _currency_label(currency)
    if len(set(options.values())) > 1:
        mark = _mark(found, options, kind, notation)
    else:
        mark = next(iter(options))
        if kind.unit == "amount" and not (numeric or unit or found["exponent"]):
            _check_no_slip(found, notation)
    power = own_power or power
    sign = "-" if negative or "-" in (found["sign"], found["inner"]) else ""
    value = float(f"{sign}{options[mark]}e{int(found['exponent'] or 0) + power}") + 0.0
    _check(value, text, kind, bare=not power)
    return value, currency


def _power(unit: str, kind: Number) -> int | None:
    """The power of ten that a unit stands for; None where it does not suit the field."""
    per_mille = unit == "‰" or unit.endswith("mille")
    if not unit or (kind.unit == "years" and unit in YEAR_WORDS) or (kind.unit == "per mille" and per_mille):
        return 0
    if kind.unit == "rate":
        if per_mille:
            return -3
        return -2 if unit in ("%", "persen", "percent") else None
    return POWERS.get(unit) if kind.unit == "amount" else None


def _is_plainly_grouped(found: re.Match[str], separator: str) -> bool:
    """Whether a number's own currency or closing dash shows that its one separator marks thousands."""
    currency = (found["before"] or found["after"] or "").lower().removesuffix(".")
    return bool(found["dash"]) or (not found["unit"] and separator in _GROUPED_BY.get(currency, ""))


def _mark(found: re.Match[str], options: dict[str, str], kind: Number, notation: Notation) -> str:
    """The decimal mark of a number such as 100.000, whose one separator could be either."""
    separator = "." if "." in found["digits"] else ","
    other = OTHER_MARK[separator]
    is_small = kind.unit != "amount" and kind.high <= 1000 and not (kind.high > 10 and found["unit"] == "%")
    if found["exponent"] or is_small:
        return separator  # in thousands it would be far out of range
    if kind.unit == "per mille" and not found["digits"].endswith("000"):  # a rate often has three decimals
        decimal = notation.locale.decimal if notation.locale else "," if notation.semicolons else "."
        if separator == decimal:
            return separator
    elif _is_plainly_grouped(found, separator):
        return other
    verdict = notation.verdict.on(separator)
    thousands = verdict.in_round if found["digits"].endswith("0") else verdict.in_uneven
    if thousands is not None:
        return other if thousands else separator
    small, large = (exact_text(float(options[mark])) for mark in (separator, other))
    beside = f" beside {quoted(verdict.against)}" if verdict.against else ""
    advice = "Write it without separators, or give --locale id or en."
    if notation.locale and notation.locale.decimal == separator:
        locale = "id" if separator == "." else "en"
        advice = f"That cell is at odds with --locale. Correct it, or give --locale {locale} for {large}."
    raise InputError(f"{quoted(found[0])} is ambiguous{beside}: {large} or {small}? {advice}")


def _check_no_slip(found: re.Match[str], notation: Notation) -> None:
    """Among amounts such as 100,000, one written 50,00 has more likely lost a digit than changed its convention."""
    if (loose := _LOOSE.fullmatch(found["digits"])) and notation.has_slips(loose[1]):
        raise InputError(
            f"{quoted(found[0])} may be mistyped: beside it are amounts with a {MARK_NAMES[loose[1]]} before three "
            f"digits, as for thousands. Write the whole amount without separators, "
            f"and any decimals after a {MARK_NAMES[OTHER_MARK[loose[1]]]}."
        )


def _check(value: float, text: str, kind: Number, bare: bool) -> None:
    rate = kind.unit == "rate"
    if rate and bare and abs(value) > kind.bare:
        raise InputError(f"{quoted(text)} is ambiguous. Write {value:.12g}% or {value / 100:.12g}.")
    if kind.whole_months and value >= 0 and (value < kind.low or kind.between_steps(value)):
        nearest = dict.fromkeys(max(step(12 * value), math.ceil(12 * kind.low)) for step in (math.floor, math.ceil))
        cause = "is not a whole number of months" if value else "is no time at all"
        raise InputError(f"{quoted(text)} {cause}. Write {listed([counted(n, 'month') for n in nearest])}.")
    if not kind.low <= value <= kind.high:
        low, high = (f"{bound * 100:,.12g}%" if rate else f"{bound:,.12g}" for bound in (kind.low, kind.high))
        low = "1 month" if kind.whole_months and kind.low else low
        wanted = f"{low} or more" if value < kind.low else f"{high} or less"
        if kind.whole_months and kind.high < value <= 12 * kind.high:
            wanted += f", or {value:g} months"
        raise InputError(f"{quoted(text)} is out of range. Write {wanted}.")
    if kind.whole and value % 1:
        raise InputError(f"{quoted(text)} is not a whole number. Write {math.floor(value)} or {math.ceil(value)}.")


def plain(text: str) -> float | None:
    """A figure of a table, where either mark is a decimal one unless it repeats. None for anything else."""
    found = _NUMBER.fullmatch(text) if 0 < len(text) < _LONGEST_NUMBER else None
    options = readings(found["digits"]) if found else {}
    if not found or not options or found["before"] or found["after"] or found["unit"]:
        return None
    mark = "," if "," in options and ("," in found["digits"] or "." not in options) else "."
    value = float(f"{found['sign'] or ''}{options[mark]}e{found['exponent'] or 0}")
    return value if math.isfinite(value) else None


@cache
def _is_currency(sign: str) -> bool:
    """Any sign is, and three capitals if they are in ISO 4217 or in common use."""
    if not re.fullmatch("[A-Z]{3}", sign) or sign in ("IDR", "USD", "EUR", "GBP", "RMB", "NTD", "NIS"):
        return True
    from babel.numbers import is_currency

    return is_currency(sign)


def _currency_label(sign: str) -> str:
    return "Rp" if sign.lower().startswith(("rp", "rupiah")) else sign.upper()


def currency_of(cell: object) -> str | None:
    """The currency that an amount is written in, if it shows one."""
    found = _NUMBER.fullmatch(tidy(cell)) if isinstance(cell, str) else None
    sign = found and (found["before"] or found["after"])
    return _currency_label(sign) if sign else None
