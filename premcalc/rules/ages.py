"""Ages from dates. Dates are days since 1970."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Mask

_SPAN = 1 << 14  # days; calendars cover whole spans, so that one serves for many groups


class _Calendar(NamedTuple):
    """The day on which each month begins, for the months from `first`, counted from January 1970.

    `months` has the month of each day from the first of them. A table is quicker than NumPy's own dates.
    """

    first: int
    starts: Ints
    months: NDArray[np.int32]

    @classmethod
    def covering(cls, *dates: Floats) -> "_Calendar":
        """From the earliest of the dates to over a year past the latest."""
        earliest, latest = min(date.min() for date in dates), max(date.max() for date in dates)
        return _calendar(int(earliest // _SPAN), int(latest // _SPAN) + 1)

    def split(self, date: Floats) -> tuple[Ints, Ints]:
        """Each date's month in this calendar, and its day from 0."""
        day = date.astype(np.int64)
        month = self.months.take(day - self.starts[0]).astype(np.int64)
        return month, day - self.starts.take(month)

    def date(self, month: Ints, day: Ints) -> Ints:
        """That day of each month, or the month's last day if it is shorter."""
        return np.asarray(np.minimum(self.starts.take(month) + day, self.starts.take(month + 1) - 1))


@lru_cache(maxsize=4)
def _calendar(begin: int, end: int) -> _Calendar:
    """From the start of one span of days to over a year past that of another."""
    first, last = (np.array([begin, end]) * _SPAN).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    starts = np.arange(first, last + 15).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    return _Calendar(int(first), starts, np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts)))


def calendar_year(date: Floats) -> Ints:
    """The year of each date."""
    calendar = _Calendar.covering(date)
    return (calendar.split(date)[0] + calendar.first) // 12 + 1970


def months_between(first: Floats, second: Floats) -> tuple[Ints, Mask]:
    """The whole calendar months from one date to another, and whether no day is left over."""
    calendar = _Calendar.covering(first, second)
    (first_month, day), (month, _) = calendar.split(first), calendar.split(second)
    same_day = calendar.date(month, day)
    return month - first_month - (same_day > second), same_day == second


def age_on(born: Floats, start: Floats, basis: str) -> Floats:
    """The age at `start`. Six calendar months past a birthday is nearest to the next one."""
    calendar = _Calendar.covering(born, start)
    (birth_month, birth_day), (month, _) = calendar.split(born), calendar.split(start)
    months = month - birth_month - (calendar.date(month, birth_day) > start)
    if basis == "nearest":
        return np.asarray((months + 6) // 12, float)
    last = months // 12
    if basis == "exact":
        birthday, following = (calendar.date(birth_month + 12 * years, birth_day) for years in (last, last + 1))
        exact: Floats = last + (start - birthday) / (following - birthday)
        return exact
    return (last + 1 if basis == "next" else last).astype(float)
