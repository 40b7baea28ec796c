"""Life tables: yearly rates by age, with or without a select period, or by age and calendar year."""

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.errors import InputError
from premcalc.mortality.base import Rates


class LifeTable(Rates):
    """Ultimate rates from `ultimate_from`, and select rates by age at selection and duration.

    A table that ends below 1 is closed with a rate of 1 a year later. A select cell that is NaN takes
    the ultimate rate of the age reached.
    """

    def __init__(
        self, ultimate_from: int, ultimate: Floats, select_from: int = 0, select: Floats | None = None
    ) -> None:
        self.ultimate_from, self.ultimate = ultimate_from, ultimate
        self.select_from, self.select = select_from, select
        self.last_age = ultimate_from + len(ultimate) - 1
        self.by_age_only = select is None
        if select is None:
            self.first_age, self.age_limit = ultimate_from, self.last_age + 1
        else:
            self.first_age, self.age_limit = select_from, select_from + len(select)
            row, duration = np.nonzero(~np.isnan(select))
            self.last_age = max(self.last_age, select_from + int((row + duration).max()))
        if ultimate[-1] < 1:
            self.closed_at = self.last_age + 1

    def without_selection(self) -> "LifeTable":
        return LifeTable(self.ultimate_from, self.ultimate)

    def rates(self, issue: Ints, years: int) -> Floats:
        reached = issue[:, None] + np.arange(years) - self.ultimate_from
        rates = np.append(self.ultimate, 1.0).take(reached, mode="clip")
        if self.select is not None:
            rows = self.select[np.clip(issue - self.select_from, 0, len(self.select) - 1), :years]
            early = rates[:, : rows.shape[1]]
            np.copyto(early, rows, where=~np.isnan(rows))
        return np.asarray(rates)

    def lifespan(self, age: Floats) -> Floats:
        closed = self.select is None and self.closed_at == np.inf
        return self.last_age + (1 if closed else 2) - age


class ByPolicyYear(Rates):
    """Rates for each year since issue, whatever the age. The last repeats."""

    by_age_only = False

    def __init__(self, listed: Floats) -> None:
        self.listed = listed

    def rates(self, issue: Ints, years: int) -> Floats:
        return np.tile(self.listed.take(np.arange(years), mode="clip"), (len(issue), 1))

    def lifespan(self, age: Floats) -> Floats:
        certain = np.flatnonzero(self.listed >= 1)
        return np.full(np.shape(age), certain[0] + 1.0 if len(certain) else np.inf)


class CalendarTable(Rates):
    """A table for each calendar year from `first_year`, read along the diagonal of a life insured in `issue_year`.

    The last year's rates serve for all later years.
    """

    by_age_only = False

    def __init__(self, first_year: int, tables: list[LifeTable], issue_year: int | None = None) -> None:
        self.first_year, self.tables, self.issue_year = first_year, tables, issue_year
        self.last_year = first_year + len(tables) - 1
        met = tables if issue_year is None else tables[min(issue_year, self.last_year) - first_year :]
        self.first_age, self.age_limit = max(table.first_age for table in met), met[0].age_limit
        self.closed_at = min(table.closed_at for table in met)
        self._met = met

    def issued_in(self, year: int) -> "CalendarTable":
        """The rates of lives insured in a year that is not before the first."""
        return CalendarTable(self.first_year, self.tables, year)

    def rates(self, issue: Ints, years: int) -> Floats:
        if self.issue_year is None:
            raise InputError(f"#cohort needs a policy's start. Pick one year, as in #{self.first_year}.")
        rates = self._met[-1].rates(issue, years)
        for passed, table in enumerate(self._met[:years]):
            rates[:, passed] = table.rates(issue + passed, 1)[:, 0]
        return rates

    def lifespan(self, age: Floats) -> Floats:
        return max(float(table.lifespan(np.zeros(1))[0]) for table in self._met) - age
