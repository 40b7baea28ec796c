"""What the engine asks of a life's mortality, and what a table of yearly rates supplies."""

from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows

RADIX = 100_000
"""The lives that a table of survivors starts from."""
INSTANT = 1e-10
"""Years in which a life dies where its force of mortality is infinite."""


class Rates(ABC):
    """One-year death probabilities along the life of someone who is insured at a whole age.

    Some rates differ from policy to policy. Each age that they are asked about is then that of the same row.
    """

    first_age: float = 0
    """The lowest age at issue."""
    age_limit: float = np.inf
    """Every age at issue is below this."""
    by_age_only = True
    """Whether a life insured t years ago at age x dies like one insured now at x + t."""
    closed_at: float = np.inf
    """The age at which a closing rate of 1 was added to a table that lacked it."""

    @abstractmethod
    def rates(self, issue: Ints, years: int) -> Floats:
        """q[x]+k: a row for each age x at issue, and a column for each k below `years`."""

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        """What differs from row to row, besides the age."""
        return ()

    def take(self, rows: Rows) -> Self:
        """The rates of the given rows."""
        return self

    def limits(self) -> Floats | float:
        """Each row's own `age_limit`."""
        return self.age_limit

    def without_selection(self) -> "Rates":
        """The ultimate rates alone."""
        return self

    def lifespan(self, age: Floats) -> Floats:
        """A time by which each life is certainly dead; infinite if there is none."""
        return np.full(np.shape(age), np.inf)


class Mortality(Rates):
    """A lifetime, exact at every instant. Ages at issue run along the last axis of the times."""

    linear = False
    """Whether survival is a straight line between kinks, so that quadrature needs no check."""

    @abstractmethod
    def hazard(self, age: Floats, time: Floats) -> Floats:
        """−ln tpx: the force of mortality summed from issue to `time`."""

    @abstractmethod
    def force(self, age: Floats, time: Floats) -> Floats:
        """μ(x + t)."""

    def in_pieces(self, age: Floats, times: Floats) -> tuple[Floats, Floats]:
        """The hazard at `times[point, piece, row]`, and μ at all points but the two ends. No piece spans a kink."""
        return self.hazard(age, times), self.force(age, times[1:-1])

    def kinks(self, age: Floats, jumps: bool = True) -> list[Floats]:
        """Times since issue at which survival may bend, and may again every whole year from then.

        With `jumps`, also those by which a life has died if its force became infinite at the bend.
        """
        return []

    def rates(self, issue: Ints, years: int) -> Floats:
        with np.errstate(all="ignore"):
            total = self.hazard(issue.astype(float), np.arange(years + 1.0)[:, None]).T
            rates = -np.expm1(total[:, :-1] - total[:, 1:])
        # Only a true end of life is a rate of 1, which ratings and improvement must leave alone.
        ends = np.arange(1, years + 1) >= self.lifespan(issue.astype(float))[:, None]
        return np.where(ends, 1.0, np.fmin(rates, np.nextafter(1, 0)))
