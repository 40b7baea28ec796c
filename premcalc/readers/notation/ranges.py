"""Several values in one cell: a list such as `54,43`, or a range written `FROM..TO[:STEP]`."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from premcalc import limits
from premcalc.contract.riders import YearRange
from premcalc.errors import InputError, quoted
from premcalc.readers.notation import months, numbers
from premcalc.readers.notation.conventions import tidy

_LONGEST_RANGE = 100  # characters


def expand_range(text: str, most: int) -> list[str] | None:
    """The values of `FROM..TO[:STEP]`, with the unit that they were written in. None for other text."""
    number = r"([-+]?[0-9]+(?:[.,][0-9]+)?(?:e[0-9])?) ?(%?)"
    if ".." not in text or re.search(r"[/\\]", text):
        return None
    pattern = rf"{number} ?\.\. ?{number}(?: ?: ?{number})?"
    found = re.fullmatch(pattern, text.strip()) if len(text) < _LONGEST_RANGE else None
    if not found or any(numbers.is_two_ways(part or "") and not found[4] for part in found.groups()[::2]):
        raise InputError(
            f"{quoted(text)} is not a range of plain numbers. Write FROM..TO:STEP, as in 25..60:5 or 2%..6%:1%."
        )
    low, high, step = (Decimal((part or "1").replace(",", ".")) for part in found.groups()[::2])
    unit = found[2] or found[4]
    if found[6] and not unit:
        step /= 100
    if unit and found[5] and not found[6] and step < Decimal("0.1"):
        raise InputError(f"the step of {quoted(text)} is ambiguous. Write it with %, as in 2%..6%:0.5%.")
    if not step or (high - low) * step < 0:
        raise InputError(f"{quoted(text)} never reaches its end. Put the lower value first, with a step above 0.")
    count = int((high - low) / step) + 1
    if count > most:
        raise InputError(f"{quoted(text)} has {count:,} values, over the limit of {most:,}. Take a larger step.")
    plain = (f"{(low + step * k).normalize():f}" for k in range(count))
    if unit:
        return [value + unit for value in plain]
    # A further zero keeps 1.125 from being read in thousands.
    return [value + "0" if numbers.is_two_ways(value) else value for value in plain]


def expand_times(text: str, most: int) -> list[str] | None:
    """The values of a range of times, whose parts may have units: `6..60:6 months`, `6 months..5 years:6 months`."""
    parts = (
        re.fullmatch(r"([^:]+?) ?\.\. ?([^:]+?)(?: ?: ?([^:]+))?", tidy(text)) if len(text) < _LONGEST_RANGE else None
    )
    times = [months.with_unit(part or "1") for part in parts.groups()] if parts else []
    if not times or not all(times) or not any(time and time[1] for time in times):
        return expand_range(text, most)
    counts, (first, last, step) = zip(*filter(None, times), strict=True)
    units = first or last or step, last or first or step, step or last or first
    low, high, stride = (count * unit for count, unit in zip(counts, units, strict=True))
    if not (first or last) and stride > high - low > 0:
        raise InputError(f"{quoted(text)} has one value. Give each part its unit, as in 1 year..5 years:6 months.")
    if low % 1 or stride % 1:
        raise InputError(f"{quoted(text)} is not in whole months. Write it as in 6..60:6 months.")
    try:
        return [f"{count} months" for count in expand_range(f"{low:.0f}..{high:f}:{stride:.0f}", most) or ()]
    except InputError as error:
        raise InputError(re.sub(r"^\S+", lambda _: quoted(text), str(error))) from None


def split_list(cell: object) -> list[Any]:
    """The items of a short form such as `ages`: a list, or text split at semicolons or else at commas."""
    if isinstance(cell, str):
        text = tidy(cell).strip("[]")
        return [item.strip() for item in text.split(";" if ";" in text else ",")]
    return list(cell) if isinstance(cell, Iterable) else [cell]


def year_range(written: str) -> YearRange:
    """Policy years written `FROM..TO`, where either end may be left out."""
    text = tidy(written)
    if text.isdecimal() and text != "1":
        raise InputError(f"{quoted(text)} could be one year or so many. Write {text}..{text} or 1..{text}.")
    found = re.fullmatch(r"(\d{1,6})? ?(?:\.\.|-|to) ?(\d{1,6})?", "1..1" if text == "1" else text, re.ASCII)
    if not found or not any(found.groups()):
        raise InputError(f"{quoted(text)} is not a range of policy years. Write FROM..TO, as in 11..20.")
    first, last = int(found[1] or 1), int(found[2]) if found[2] else None
    if not 1 <= first <= (first if last is None else last) <= limits.YEARS:
        raise InputError(
            f"{quoted(text)} is out of range. Write policy years from 1 to {limits.YEARS}, the first first."
        )
    return YearRange(first, last)
