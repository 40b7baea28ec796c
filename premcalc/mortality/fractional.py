"""Deaths within a year of age: what turns yearly rates into a lifetime."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, distinct
from premcalc.mortality.adjusted import Adjusted
from premcalc.mortality.base import INSTANT, Mortality, Rates

ASSUMPTIONS = {
    "udd": "uniform deaths",
    "constant-force": "a constant force",
    "balducci": "Balducci's assumption",
}


class Interpolated(Mortality):
    """Yearly rates with one of the `ASSUMPTIONS` inside each year of age.

    A rate of 1 spreads deaths over the year under uniform deaths. Under the other two its force is
    infinite, so the life dies an instant after that birthday.
    """

    def __init__(self, source: Rates, assumption: str) -> None:
        self.source, self.assumption = source, assumption
        self.first_age, self.age_limit = np.ceil(source.first_age), source.age_limit
        self.by_age_only, self.closed_at = source.by_age_only, source.closed_at
        self.linear = assumption == "udd"

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        return self.source.columns

    def take(self, rows: Rows) -> "Interpolated":
        return type(self)(self.source.take(rows), self.assumption) if self.columns else self

    def limits(self) -> Floats | float:
        return self.source.limits()

    def rates(self, issue: Ints, years: int) -> Floats:
        return self.source.rates(issue, years)

    def lifespan(self, age: Floats) -> Floats:
        whole = np.floor(age)
        return np.ceil(self.source.lifespan(whole)) - (age - whole)

    def kinks(self, age: Floats) -> list[Floats]:
        birthday = np.ceil(age) - age
        return [birthday] if self.linear else [birthday, birthday + 2 * INSTANT]

    def hazard(self, age: Floats, time: Floats) -> Floats:
        rates, row, year, part = self._locate(age, time)
        with np.errstate(all="ignore"):
            before = np.zeros_like(rates)
            np.cumsum(-np.log1p(-rates[:, :-1]), axis=1, out=before[:, 1:])
            cell = row * rates.shape[1] + year
            total: Floats = before.take(cell) + self._at_pace(self._pace(rates).take(cell), part)
            return total - self._within(rates[row, 0], age - np.floor(age))

    def force(self, age: Floats, time: Floats) -> Floats:
        rates, row, year, part = self._locate(age, time)
        cell = row * rates.shape[1] + year
        with np.errstate(all="ignore"):
            if self.assumption == "constant-force":
                return np.asarray(self._pace(rates).take(cell))
            rate: Floats = rates.take(cell)
            return rate / (1 - part * rate if self.linear else (1 - rate) + part * rate)

    def _locate(self, age: Floats, time: Floats) -> tuple[Floats, Ints, Ints, Floats]:
        """The rates needed, each age's row of them, and the year of age and part of it at each time."""
        issue = np.floor(age).astype(np.int64)
        row, examples = distinct(issue, *self.columns)
        position = (age - issue) + np.minimum(time, self.lifespan(age) + 1)
        year = np.floor(position + 1e-13)  # a birthday stays one after rounding
        rates = self.source.take(examples).rates(issue[examples], int(year.max(initial=0)) + 1)
        return np.ascontiguousarray(rates), row, year.astype(np.int64), np.maximum(position - year, 0)

    def _within(self, rate: Floats, part: Floats) -> Floats:
        """−ln of the chance of living through `part` of a year of age."""
        return self._at_pace(self._pace(rate), part)

    def _pace(self, rate: Floats) -> Floats:
        """The force at a birthday. It is worked out once for each rate, however many times are asked about."""
        if self.linear:
            return rate
        return -np.log1p(-rate) if self.assumption == "constant-force" else rate / (1 - rate)

    def _at_pace(self, pace: Floats, part: Floats) -> Floats:
        """The same hazard, from that force."""
        if self.linear:
            return -np.log1p(-part * pace)
        hazard = part * pace if self.assumption == "constant-force" else np.log1p(part * pace)
        return np.where((pace == np.inf) & (part <= INSTANT), 0.0, hazard)


class Reassessed(Interpolated):
    """The same, where a rating by policy year changes on an anniversary that falls between two birthdays."""

    def __init__(self, source: Rates, assumption: str) -> None:
        assert isinstance(source, Adjusted)
        super().__init__(source, assumption)
        self._before = Interpolated(source.a_year_later(), assumption)

    def kinks(self, age: Floats) -> list[Floats]:
        return [*super().kinks(age), *self._before.kinks(np.zeros(1))]

    def hazard(self, age: Floats, time: Floats) -> Floats:
        after, row, year, part = self._locate(age, time)
        before, start = self._before._locate(age, time)[0], age - np.floor(age)
        every = np.arange(len(age))

        def within(before: Floats, after: Floats, start: Floats, part: Floats) -> Floats:
            """From a birthday, on one rate up to the anniversary and on the other from it."""
            later = self._within(after, part) - self._within(after, start)
            later = np.where(part > start, np.where(np.isnan(later), np.inf, later), 0)
            return self._within(before, np.minimum(part, start)) + later

        with np.errstate(all="ignore"):
            years = within(before[row], after[row], start[:, None], np.ones(1))
            passed = np.concatenate([np.zeros((len(age), 1)), np.cumsum(years[:, :-1], axis=1)], axis=1)
            total: Floats = passed[every, year] + within(before[row, year], after[row, year], start, part)
            return total - self._within(before[row, 0], start)

    def force(self, age: Floats, time: Floats) -> Floats:
        early = self._locate(age, time)[3] < age - np.floor(age)
        return np.where(early, self._before.force(age, time), super().force(age, time))
