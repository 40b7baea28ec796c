"""Dates as people write them: ISO, day or month first, with month names, or as a spreadsheet's serial."""

import re
from datetime import date, datetime, timedelta

import numpy as np

from premcalc.arrays import Floats, Ints, Mask
from premcalc.errors import InputError, quoted
from premcalc.readers.notation.conventions import Notation, tidy
from premcalc.readers.notation.shapes import Shape
from premcalc.readers.notation.votes import Clue

EPOCH = date(1970, 1, 1)
_SERIAL_EPOCH = date(1899, 12, 30)  # day 0 of a spreadsheet
_MONTH_NAMES = (
    "january januari jan", "february februari feb pebruari peb", "march maret mar mrt", "april apr", "may mei",
    "june juni jun", "july juli jul", "august agustus aug agu agt ags agust", "september sep sept",
    "october oktober oct okt", "november nopember nov nop", "december desember dec des",
)  # fmt: skip
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_TIME = re.compile(r"[ t]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d:?\d\d)?$")
_FILLERS = re.compile(r"(?<=\d)(st|nd|rd|th)\b|\b(of|(mon|tues|wednes|thurs|fri|satur|sun)day)\b")
_NUMERIC = re.compile(r"(\d{1,2}) ?([-/. ]) ?(\d{1,2}) ?\2 ?(\d{4})", re.ASCII)
_YEAR_FIRST = re.compile(r"(\d{4})[-/. 年년] ?(\d\d?)[-/. 月월] ?(\d\d?)[.日일]?|(\d{4})(\d\d)(\d\d)", re.ASCII)
_FIRST_YEAR = 1800
_LAST_YEAR = 2300
_DAYS_IN_LEAP_YEAR = 366  # a number up to this is not taken for a spreadsheet's date
_LONGEST_MONTH = 31  # days
_LONGEST_DATE = 60  # characters
_MONTH_STARTS = np.arange(f"{_FIRST_YEAR}-01", f"{_LAST_YEAR + 1}-02", dtype="M8[M]").astype("M8[D]").astype(float)


def _bare(text: str) -> str:
    return _TIME.sub("", tidy(text).lower())


def clue(text: str) -> Clue | None:
    """What a date shows about the order of day and month in its source."""
    found = _NUMERIC.fullmatch(_bare(text))
    side = _side(int(found[1]), int(found[3])) if found else None
    return Clue("date", side) if side else None


def _side(first: int, second: int) -> str | None:
    """Which part must come first. None where the order makes no difference, or neither gives a date."""
    if first == second or not 0 < min(first, second) <= 12 or max(first, second) > _LONGEST_MONTH:
        return None
    if max(first, second) <= 12:
        return "either"
    return "day" if first > 12 else "month"


def parse(cell: object, notation: Notation) -> date | int:
    """A date, or a year on its own."""
    if isinstance(cell, date):
        return _in_range(cell.date() if isinstance(cell, datetime) else cell, str(cell))
    text = _bare(str(cell))
    if re.fullmatch(r"[0-9]{1,5}(\.0+)?", text):
        number = int(float(text))
        if _FIRST_YEAR <= number <= _LAST_YEAR:
            return number
        if number > _DAYS_IN_LEAP_YEAR and not notation.typed:
            return _SERIAL_EPOCH + timedelta(number)
    parts = _parts(text, notation) if len(text) < _LONGEST_DATE else None
    if parts is None:
        hint = "with all four digits of the year, " if re.search(r"\D\d\d$", text) else ""
        raise InputError(f"{quoted(cell)} is not a date. Write it {hint}as in 1953-05-09.")
    try:
        found = date(*parts)
    except ValueError:
        raise InputError(f"{quoted(cell)} is not a day of the calendar. Write it as in 1953-05-09.") from None
    return _in_range(found, cell)


def _in_range(found: date, cell: object) -> date:
    if not _FIRST_YEAR <= found.year <= _LAST_YEAR:
        raise InputError(f"{quoted(cell)} is in the year {found.year}. Write one from 1800 to 2300.")
    return found


def _parts(text: str, notation: Notation) -> tuple[int, int, int] | None:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in found.groups() if part)
        return year, month, day
    if found := _NUMERIC.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), int(found[4])
        side = _side(first, second)
        day_first = _order(text, first, second, year, notation) if side == "either" else first > 12
        if side in ("day", "month"):
            _check_no_slip(text, day_first, notation)
        return (year, second, first) if day_first else (year, first, second)
    return _named_parts(text)


def _named_parts(text: str) -> tuple[int, int, int] | None:
    words = re.findall(r"[0-9]+|[^\W\d]+", _FILLERS.sub("", text))
    months = [_MONTHS[word] for word in words if word in _MONTHS]
    numbers = sorted((word for word in words if word.isascii() and word.isdigit()), key=len)
    if len(words) == 3 and len(months) == 1 and len(numbers) == 2 and len(numbers[0]) <= 2 and len(numbers[1]) == 4:
        return int(numbers[1]), months[0], int(numbers[0])
    return None


def _check_no_slip(text: str, day_first: bool, notation: Notation) -> None:
    order = notation.verdict.dates
    if order.slips and day_first != order.day_first:
        own, others, locale = ("day", "month", "en-GB") if day_first else ("month", "day", "en-US")
        advice = "Correct it, or write it year first."
        if notation.locale and notation.locale.day_first == order.day_first:
            advice += f" If every date has its {own} first, give --locale {locale}."
        raise InputError(f"{quoted(text)} has its {own} first, and the other dates are read {others} first. {advice}")


def _order(text: str, first: int, second: int, year: int, notation: Notation) -> bool:
    order = notation.verdict.dates
    if order.day_first is not None:
        return order.day_first
    one, other = (
        f"{day} {_MONTH_NAMES[month - 1].split()[0].title()} {year} ({year}-{month:02}-{day:02})"
        for day, month in ((first, second), (second, first))
    )
    beside = f" beside {quoted(order.against)}" if order.against else ""
    advice = "Write it year first, or give --locale en-GB for the first or en-US for the second."
    if order.against and notation.locale and notation.locale.day_first is not None:
        advice = "That cell is at odds with --locale. Correct each such date, or give the locale that they follow."
    raise InputError(f"{quoted(text)} is ambiguous{beside}: {one} or {other}? {advice}")


def plainly_valid(days: Floats) -> Mask:
    """The days since `EPOCH` that `parse` would accept."""
    return np.asarray((days >= _MONTH_STARTS[0]) & (days < _MONTH_STARTS[-1]))


def shaped_days(shape: Shape, notation: Notation) -> Floats:
    """Each cell's days since `EPOCH`, as `parse` would read it. NaN where a cell must be read alone."""
    text, runs = _bare(shape.text()), shape.runs()
    unread = np.full(len(shape.rows), np.nan)
    if not runs or len(text) >= _LONGEST_DATE:
        return unread
    if (found := re.fullmatch(r"[0-9]{1,5}(\.[0-9]{1,9})?", text)) and not notation.typed:
        serial = shape.integers(runs[0])
        whole = shape.integers(runs[1]) == 0 if found[1] else True
        return np.where(whole & (serial > _LAST_YEAR), serial + (_SERIAL_EPOCH - EPOCH).days, np.nan)
    if _YEAR_FIRST.fullmatch(text):
        parts = [runs[0][:4], runs[0][4:6], runs[0][6:]] if text.isdigit() else runs[:3]
        year, month, day = map(shape.integers, parts)
    elif _NUMERIC.fullmatch(text):
        first, second, year = map(shape.integers, runs[:3])
        day_first = first > 12
        doubtful = ~day_first & (second <= 12) & (first != second)
        order = notation.verdict.dates
        if order.day_first is None:
            year[doubtful] = 0
        elif order.day_first:
            day_first |= doubtful
        if order.slips:
            year[(day_first != order.day_first) & (first != second)] = 0
        month, day = np.where(day_first, second, first), np.where(day_first, first, second)
    elif named := _named_parts(text):
        day, year = map(shape.integers, sorted(runs[:2], key=len))
        month = np.full_like(day, named[1])
    else:
        return unread
    months = ((year - _FIRST_YEAR) * 12 + month - 1).astype(np.intp)
    days = _MONTH_STARTS.take(months, mode="clip") + (day - 1)
    real = (month >= 1) & (month <= 12) & (day >= 1) & (days < _MONTH_STARTS[1:].take(months, mode="clip"))
    return np.where(real & (year >= _FIRST_YEAR) & (year <= _LAST_YEAR), days, unread)


def date_variants(shape: Shape) -> Ints:
    """A code for each cell, which is the same for cells that give the same `clue`."""
    if not _NUMERIC.fullmatch(_bare(shape.text())):
        return np.zeros(len(shape.rows), np.int64)
    first, second = map(shape.integers, shape.runs()[:2])
    low, high = np.minimum(first, second), np.maximum(first, second)
    telling = (low != high) & (low > 0) & (low <= 12) & (high <= _LONGEST_MONTH)
    return np.asarray(telling * (1 + (first > 12) + 2 * (second > 12)), np.int64)
