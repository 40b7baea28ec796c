"""Death rates q changed for one life: improvement along its cohort, then a rating and a flat extra."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, distinct, nonzero, take
from premcalc.mortality.base import Rates
from premcalc.year_lists import YearLists, columns_of, factor_in

Lists = tuple[YearLists | None, YearLists | None]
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


class Derived(Rates):
    """Rates that are worked out from others, and cover the same ages."""

    def __init__(self, base: Rates) -> None:
        self.base = base
        self.first_age, self.age_limit, self.closed_at = base.first_age, base.age_limit, base.closed_at
        self.by_age_only = base.by_age_only

    def limits(self) -> Floats | float:
        return self.base.limits()

    def lifespan(self, age: Floats) -> Floats:
        return self.base.lifespan(age)


class Improved(Derived):
    """q × improvement, which may pass 1 until it is `Adjusted`. A rate of 1 stays 1."""

    def __init__(self, base: Rates, improvement: Improvement) -> None:
        super().__init__(base)
        self.improvement, self.by_age_only = improvement, False

    def rates(self, issue: Ints, years: int) -> Floats:
        scale, base_year, issue_year = self.improvement
        base, passed = self.base.rates(issue, years), np.arange(years)
        return np.where(base >= 1, 1.0, base * scale.factors(issue[:, None] + passed, issue_year + passed, base_year))


class Adjusted(Derived):
    """min(1, q × rating + flat extra), with each row's own rating and extra per mille. A rate of 1 stays 1.

    Each of them is multiplied by its list `by_year` since issue, of which the last repeats.
    """

    def __init__(self, base: Rates, rating: Floats, per_mille: Floats, by_year: Lists = (None, None)) -> None:
        super().__init__(base)
        self.rating, self.per_mille, self.by_year = rating, per_mille, by_year
        self.by_age_only = base.by_age_only and not any(by_year)

    def a_year_later(self) -> "Adjusted":
        """The same rates, with the lists starting a year later."""
        ratings, extras = (lists and lists.a_year_later() for lists in self.by_year)
        return Adjusted(self.base, self.rating, self.per_mille, (ratings, extras))

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        return (*self.base.columns, self.rating, self.per_mille, *columns_of(*self.by_year))

    def take(self, rows: Rows) -> "Adjusted":
        ratings, extras = (lists and lists.take(rows) for lists in self.by_year)
        return Adjusted(self.base.take(rows), take(self.rating, rows), take(self.per_mille, rows), (ratings, extras))

    def rates(self, issue: Ints, years: int) -> Floats:
        number, examples = distinct(issue, *self.base.columns)
        # Years run down the first axis in memory, as the engine reads them.
        base = self.base.take(examples).rates(issue[examples], years).T
        # A certain death is infinite, or NaN under a rating of 0, until the cap brings either back to 1.
        rates = np.ascontiguousarray(np.where(base == 1, np.inf, base)).take(number, axis=1, mode="clip")
        ratings, extras = (factor_in(lists, np.arange(years)[:, None]) for lists in self.by_year)
        with np.errstate(invalid="ignore"):
            rates *= self.rating * ratings
        if nonzero(self.per_mille):
            rates += self.per_mille / 1000 * extras
        return np.asarray(np.fmin(rates, 1.0, out=rates).T)
