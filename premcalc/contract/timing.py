"""When in each year a payment falls."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Mask, Rows, constant, is_constant, nonzero, take

FOR_LIFE = 1_000_000
"""The term, in years, of cover or premiums that only death ends."""
CONTINUOUS = 0
"""The frequency of payments that flow without a break, and of claims that are paid at once."""
SAME_INSTANT = 1e-9
"""Times that differ by less than this many years are one."""


class Timing(NamedTuple):
    """A year has `frequency` periods. What belongs to a period is paid at its start, or in `arrears` at its end."""

    frequency: int = 1
    arrears: bool = False

    @property
    def dates(self) -> Floats:
        """The payment dates, as parts of the year."""
        return (np.arange(self.frequency, dtype=float) + self.arrears) / self.frequency

    def paid_at(self, event: Floats) -> Floats:
        """When a claim is paid that arises at a time inside a period."""
        if self.frequency == CONTINUOUS:
            return event
        return np.asarray((np.floor(event * self.frequency) + self.arrears) / self.frequency)

    def repeated(self, size: int) -> "Timings":
        """This timing in every row."""
        return Timings(constant(self.frequency, size), constant(self.arrears, size))


class Timings(NamedTuple):
    """A timing for each row. Either all rows are continuous, or none is."""

    frequency: Ints
    arrears: Mask

    @property
    def first(self) -> Timing:
        """The timing of the first row, and so of a policy on its own."""
        return Timing(int(self.frequency[0]), bool(self.arrears[0]))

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
        return max(int(self.frequency[0] if is_constant(self.frequency) else self.frequency.max()), 1)

    def take(self, rows: Rows) -> "Timings":
        """The given rows."""
        return Timings(take(self.frequency, rows), take(self.arrears, rows))

    def shares(self, dates: Floats) -> Floats:
        """[date, row]: the part of a year's payments that is due on each of some dates."""
        period = dates[:, None] * self.frequency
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
