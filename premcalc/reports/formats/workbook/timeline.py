"""The rows of a quote workbook's sheets: one for each anniversary, or for each month where the contract needs it."""

from typing import NamedTuple

from premcalc.contract.timing import Timing
from premcalc.reports.formats.workbook.formulas import Formula, term


class Timeline(NamedTuple):
    """A year has so many `periods`. Each row starts one of them, from row 0 at issue; the `last` is the end."""

    periods: int
    last: int

    @property
    def rows(self) -> range:
        """Every row, the last included."""
        return range(self.last + 1)

    @property
    def monthly(self) -> bool:
        """Whether a row is a month."""
        return self.periods > 1

    @property
    def years(self) -> int:
        """The policy years that the periods reach into."""
        return -(-self.last // self.periods)

    def year(self, row: int) -> int:
        """The policy year that a row is in, counted from 0."""
        return row // self.periods

    def time(self, row: int) -> float:
        """The years from issue to a row."""
        return row / self.periods

    def row_at(self, time: float) -> int:
        """The row that starts at a time since issue."""
        return round(float(time) * self.periods)

    def share(self, amount: Formula, timing: Timing, row: int) -> Formula:
        """What falls due in a row's period, of an amount a year."""
        if not self.monthly:
            return amount
        return amount / (timing.frequency or self.periods) if amount and timing.by_month[row % 12] else term(0)
