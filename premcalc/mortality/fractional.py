"""Deaths within a year of age: what turns yearly rates into a lifetime."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, distinct
from premcalc.mortality.adjusted import Adjusted
from premcalc.mortality.base import INSTANT, Mortality, Rates

ASSUMPTIONS = {"udd": "uniform deaths", "constant-force": "a constant force", "balducci": "Balducci's assumption"}


class _Table(NamedTuple):
    """The first `years` years of age of lives insured at each `age`, whose rates are in each one's `row`."""

    age: Floats
    years: float
    row: Ints
    force: Floats  # [row, year]: μ at each birthday
    before: Floats  # [row, year]: the hazard from the last birthday before issue up to each birthday
    before_issue: Floats  # for each life, the part of that hazard that came before issue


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
        self._latest: _Table | None = None

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        return self.source.columns

    def take(self, rows: Rows) -> "Interpolated":
        return type(self)(self.source.take(rows), self.assumption)

    def limits(self) -> Floats | float:
        return self.source.limits()

    def rates(self, issue: Ints, years: int) -> Floats:
        return self.source.rates(issue, years)

    def lifespan(self, age: Floats) -> Floats:
        whole = np.floor(age)
        return np.ceil(self.source.lifespan(whole)) - (age - whole)

    def kinks(self, age: Floats, jumps: bool = True) -> list[Floats]:
        birthday = np.ceil(age) - age
        return [birthday, birthday + 2 * INSTANT] if jumps and not self.linear else [birthday]

    def hazard(self, age: Floats, time: Floats) -> Floats:
        return self._hazard(*self._locate(age, time, time))

    def force(self, age: Floats, time: Floats) -> Floats:
        table, cell, part = self._locate(age, time, time)
        return self._force(table.force.take(cell, mode="clip"), part)

    def in_pieces(self, age: Floats, times: Floats) -> tuple[Floats, Floats]:
        """A piece lies in one year of age, so the table is read once for all its points."""
        table, cell, part = self._locate(age, times, (times[0] + times[-1]) / 2)
        return self._hazard(table, cell, part), self._force(table.force.take(cell, mode="clip"), part[1:-1])

    def _locate(self, age: Floats, time: Floats, inside: Floats) -> tuple[_Table, Ints, Floats]:
        """The table, its cell for the year of age that holds each time `inside`, and s at each `time`."""
        past_birthday = age - np.floor(age)
        table = self._table(age, float(np.floor(inside.max(initial=0))) + 3)
        last, year = table.force.shape[1] - 1, inside + (past_birthday + 1e-13)  # a birthday stays one after rounding
        np.floor(year, out=year)
        if last + 1 < table.years:  # every life has died by the table's last year
            np.minimum(year, last, out=year)
        cell = year.astype(np.int64)
        cell += table.row * (last + 1)
        part = np.add(time, np.subtract(past_birthday, year, out=year), out=year if time is inside else None)
        return table, cell, np.clip(part, 0, 1, out=part)

    def _table(self, age: Floats, years: float) -> _Table:
        """So many years of age, or all until death. The same lives are asked about again, so it is remembered."""
        table = self._latest
        if table is None or years > table.years or not np.array_equal(age, table.age):
            issue = np.floor(age).astype(np.int64)
            row, rows = distinct(issue, *self.columns)
            length = int(min(years, max(self.lifespan(age).max(initial=0), 0) + 3))
            force = self._at_birthday(np.ascontiguousarray(self.source.take(rows).rates(issue[rows], length)))
            before = np.zeros_like(force)
            np.cumsum(self._within(force[:, :-1], np.ones(1)), axis=1, out=before[:, 1:])
            unlived = self._within(force[row, 0], age - issue)
            table = self._latest = _Table(age.copy(), years, row, force, before, unlived)
        return table

    @np.errstate(invalid="ignore")
    def _hazard(self, table: _Table, cell: Ints, part: Floats) -> Floats:
        hazard, before = self._within(table.force.take(cell, mode="clip"), part), table.before.take(cell, mode="clip")
        before -= table.before_issue
        hazard += before
        return hazard

    @np.errstate(all="ignore")
    def _at_birthday(self, rate: Floats) -> Floats:
        """μ at the start of a year of age, from its q."""
        if self.linear:
            return rate
        return -np.log1p(-rate) if self.assumption == "constant-force" else rate / (1 - rate)

    @np.errstate(all="ignore")
    def _within(self, force: Floats, part: Floats) -> Floats:
        """−ln of the chance of living a part s of a year of age, from μ at its start."""
        if self.linear:
            return -np.log1p(-force * part)
        hazard = part * force if self.assumption == "constant-force" else np.log1p(part * force)
        if (certain := force == np.inf).any():
            hazard[certain & (part <= INSTANT)] = 0
        return hazard

    @np.errstate(all="ignore")
    def _force(self, force: Floats, part: Floats) -> Floats:
        """μ at a part s of a year of age, from μ at its start."""
        if self.assumption == "constant-force":
            return force
        return 1 / (1 / force - part) if self.linear else 1 / (1 / force + part)


class Reassessed(Interpolated):
    """Interpolated rates, where a rating by policy year changes on an anniversary that falls between two birthdays."""

    def __init__(self, source: Rates, assumption: str) -> None:
        assert isinstance(source, Adjusted)
        super().__init__(source, assumption)
        self._before = Interpolated(source.a_year_later(), assumption)

    def kinks(self, age: Floats, jumps: bool = True) -> list[Floats]:
        return [*super().kinks(age, jumps), *self._before.kinks(np.zeros(1), jumps)]

    def hazard(self, age: Floats, time: Floats) -> Floats:
        table, cell, part = self._locate(age, time, time)
        length, start = table.force.shape[1], age - np.floor(age)
        after, before = table.force[table.row], self._before._table(age, table.years)
        earlier = before.force[before.row, :length]
        every, year = np.arange(len(age)), cell - table.row * length

        def within(before: Floats, after: Floats, start: Floats, part: Floats) -> Floats:
            """From a birthday, on one rate up to the anniversary and on the other from it."""
            later = self._within(after, part) - self._within(after, start)
            later = np.where(part > start, np.where(np.isnan(later), np.inf, later), 0)
            return self._within(before, np.minimum(part, start)) + later

        with np.errstate(all="ignore"):
            years = within(earlier, after, start[:, None], np.ones(1))
            passed = np.concatenate([np.zeros((len(age), 1)), np.cumsum(years[:, :-1], axis=1)], axis=1)
            total: Floats = passed[every, year] + within(earlier[every, year], after[every, year], start, part)
            return total - self._within(earlier[:, 0], start)

    def force(self, age: Floats, time: Floats) -> Floats:
        early = self._locate(age, time, time)[2] < age - np.floor(age)
        return np.where(early, self._before.force(age, time), super().force(age, time))

    in_pieces = Mortality.in_pieces
