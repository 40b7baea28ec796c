"""Death rates q changed for one life: improvement along its cohort, then a rating and a flat extra."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.mortality.base import Rates

_DAMPED_YEARS = 500  # a damped trend is tabulated for longer than any policy that starts in our time runs


class Scale(NamedTuple):
    """Yearly falls in mortality, by age (rows) and calendar year (columns).

    The edges repeat outwards, so a flat rate is one cell and a scale by age is one column.
    """

    falls: Floats
    first_age: int = 0
    first_year: int | None = None

    def as_trends(self) -> "Scale":
        """The scale whose figures are these, taken as trends λ: each year multiplies q by exp(−λ)."""
        return self._replace(falls=-np.expm1(-self.falls))

    def as_damped_trends(self, origin: int, halving: int) -> "Scale":
        """The same, where time runs as halving × arctan(t / halving): `halving` years after `origin`, λ is halved."""
        steps = np.diff(halving * np.arctan(np.arange(_DAMPED_YEARS + 1) / halving))
        return Scale(self.falls * steps, self.first_age, origin + 1).as_trends()

    def factors(self, age: Ints, year: Ints, base_year: int) -> Floats:
        """q(age, year) / q(age, base_year). A year's fall leads from the year before into it."""
        row = np.clip(age - self.first_age, 0, len(self.falls) - 1)
        logs = np.log1p(-self.falls)
        summed = np.cumsum(logs, axis=1)

        def reached(when: Ints | int) -> Floats:
            offset = when - (self.first_year or 0)
            column = np.clip(offset, 0, logs.shape[1] - 1)
            total: Floats = summed[row, column] + (offset - column) * logs[row, column]
            return total

        with np.errstate(over="ignore"):
            return np.exp(reached(year) - reached(base_year))


class Improvement(NamedTuple):
    """A scale, the year that the table's rates are for, and the year of issue."""

    scale: Scale
    base_year: int
    issue_year: int


class Adjusted(Rates):
    """min(1, q × improvement × rating + flat extra). A rate of 1 stays 1."""

    def __init__(self, base: Rates, rating: float, per_mille: float, improvement: Improvement | None) -> None:
        self.base, self.rating, self.per_mille, self.improvement = base, rating, per_mille, improvement
        self.first_age, self.age_limit, self.closed_at = base.first_age, base.age_limit, base.closed_at
        self.by_age_only = base.by_age_only and improvement is None

    def rates(self, issue: Ints, years: int) -> Floats:
        base = improved = self.base.rates(issue, years)
        if self.improvement:
            scale, base_year, issue_year = self.improvement
            passed = np.arange(years)
            improved = base * scale.factors(issue[:, None] + passed, issue_year + passed, base_year)
        return np.where(base >= 1, 1.0, np.clip(improved * self.rating + self.per_mille / 1000, 0, 1))

    def lifespan(self, age: Floats) -> Floats:
        return self.base.lifespan(age)
