"""When in each year a payment falls."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Mask, Rows, compact, constant, is_constant, nonzero, take

FOR_LIFE = 1_000_000
"""The term, in years, of cover or premiums that only death ends."""
CONTINUOUS = 0
"""The frequency of payments that flow without a break, and of claims that are paid at once."""
SAME_INSTANT = 1e-9
"""Times that differ by less than this many years are one."""
Years = NDArray[Any]
"""Times that are whole months: integers where all are whole years, and otherwise each the float nearest to k/12."""


def whole_months(time: NDArray[Any]) -> Years:
    """Times that are whole months but for rounding, made so. Only then can they be compared."""
    if time.dtype.kind == "i":
        return time
    whole = time.astype(np.int64)
    if (whole == time).all():
        return whole
    months = in_months(time)
    return months / 12 if (months % 12).any() else months // 12


def in_months(time: NDArray[Any] | float) -> Ints:
    """The months in some times that are whole months."""
    return np.rint(np.multiply(time, 12)).astype(np.int64)


def years_begun(time: Years) -> Ints:
    """The policy years that some times reach into: 2 for 18 months."""
    return time if time.dtype.kind == "i" else np.ceil(time).astype(np.int64)


class Timing(NamedTuple):
    """A year has `frequency` periods. What belongs to a period is paid at its start, or in `arrears` at its end.

    The periods begin so many months `late`, as those of an annuity do that is deferred for a part of a period.
    """

    frequency: int = 1
    arrears: bool = False
    late: int = 0

    @property
    def dates(self) -> Floats:
        """The payment dates, as parts of the year."""
        first = self.late * self.frequency / 12 or self.arrears
        return (np.arange(self.frequency, dtype=float) + first) / self.frequency

    @property
    def by_month(self) -> Floats:
        """The share of a year's payments that belongs to each of its months."""
        if self.frequency == CONTINUOUS:
            return np.full(12, 1 / 12)
        return np.bincount(in_months(self.dates) - self.arrears, minlength=12) / self.frequency

    def paid_at(self, event: Floats) -> Floats:
        """When a claim is paid that arises at a time inside a period."""
        if self.frequency == CONTINUOUS:
            return event
        return np.asarray((np.floor(event * self.frequency) + self.arrears) / self.frequency)

    def repeated(self, size: int) -> "Timings":
        """This timing in every row."""
        return Timings(constant(self.frequency, size), constant(self.arrears, size), constant(self.late, size))


class Timings(NamedTuple):
    """A timing for each row. Either all rows are continuous, or none is."""

    frequency: Ints
    arrears: Mask
    late: Ints

    @classmethod
    def of(cls, frequency: Ints, arrears: Mask | bool = False) -> "Timings":
        """With periods that begin on the anniversaries."""
        size = len(frequency)
        return cls(frequency, constant(arrears, size) if isinstance(arrears, bool) else arrears, constant(0, size))

    def counted_from(self, time: Years) -> "Timings":
        """The same, where a period begins at each row's time since issue."""
        if time.dtype.kind == "i" or self.continuous:
            return self
        return self._replace(late=compact(in_months(time) % (12 // self.frequency)))

    @property
    def first(self) -> Timing:
        """The timing of the first row, and so of a policy on its own."""
        return Timing(int(self.frequency[0]), bool(self.arrears[0]), int(self.late[0]))

    @property
    def continuous(self) -> bool:
        """Whether the payments flow without a break."""
        return bool(self.frequency[0] == CONTINUOUS)

    @property
    def yearly(self) -> bool:
        """Whether every row is paid yearly in advance."""
        return self.first == Timing() and self.periods == 1 and not nonzero(self.arrears)

    @property
    def periods(self) -> int:
        """The fewest equal periods of a year that have every payment date at an edge."""
        if nonzero(self.late):
            return 12
        return max(int(self.frequency[0] if is_constant(self.frequency) else self.frequency.max()), 1)

    def take(self, rows: Rows) -> "Timings":
        """The given rows."""
        return Timings(take(self.frequency, rows), take(self.arrears, rows), take(self.late, rows))

    def shares(self, dates: Floats) -> Floats:
        """[date, row]: the part of a year's payments that is due on each of some dates."""
        period = (dates[:, None] - self.late / 12) * self.frequency
        on_edge = np.abs(period - np.round(period)) < SAME_INSTANT
        inside = np.where(self.arrears, dates[:, None] > 0, dates[:, None] < 1)
        shares: Floats = (on_edge & inside) / self.frequency
        return shares


YEARLY = Timing()
AT_ONCE = Timing(CONTINUOUS)
YEAR_END = Timing(1, arrears=True)
CLAIM_TIMINGS = {
    "end-of-year": YEAR_END,
    "immediately": AT_ONCE,
    "end-of-half-year": Timing(2, arrears=True),
    "end-of-quarter": Timing(4, arrears=True),
    "end-of-month": Timing(12, arrears=True),
    "start-of-month": Timing(12),
}
