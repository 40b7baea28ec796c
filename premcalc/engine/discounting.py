"""Discounting: from the cohorts' flows to each policy's present value."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, constant, distinct, is_constant, nonzero, slices, take
from premcalc.engine.expected_payments import Flow, Flows
from premcalc.engine.models.cohorts import Position
from premcalc.policy.policies import Policies
from premcalc.policy.status import States

_BLOCK = 1 << 16  # values worked on at once: they stay in the processor's cache
_FEW = 12
_WIDE = 64  # policies, from which a loop over years costs nothing


class Amounts(NamedTuple):
    """What a flow is multiplied by in each policy year, and the columns that this depends on."""

    in_year: Callable[[Policies, Ints], Floats]
    columns: tuple[NDArray[Any], ...]


class _Rates(NamedTuple):
    """A few flat rates, and each policy's place in a table of every rate by every cohort."""

    rates: Floats
    column: Ints


class Valuer:
    """Present values at a position, of payments in the `years` that follow it."""

    def __init__(self, policies: Policies, position: Position, years: Ints, flows: Flows, cohort: Ints) -> None:
        self.policies, self.position, self.years = policies, position, years
        self.flows, self.cohort = flows, cohort

    @cached_property
    def _risks(self) -> tuple[Ints, Ints]:
        """The policies numbered by their cohort and discounting, and an example of each."""
        curve = (self.position.since,) if self.policies.early_interest else ()
        return distinct(self.cohort, self.policies.interest, *curve)

    @cached_property
    def _few_rates(self) -> "_Rates | None":
        interest, cohorts = self.policies.interest, self.flows.lifetimes.size
        if self.policies.early_interest or len(set(interest[:_WIDE].tolist())) > _FEW:
            return None
        rate, examples = distinct(interest)
        return _Rates(interest[examples], rate * cohorts + self.cohort) if len(examples) <= _FEW else None

    def total(self, flow: Flow, start: Ints | int, stop: Ints | int, amounts: Amounts | None = None) -> Floats:
        """The value of a flow in the policy years from `start` up to `stop`."""
        first, last = self._ahead(start), self._ahead(stop)
        length = int(last.max())
        if not length:
            return np.zeros(len(last))
        few, cohorts = self._few_rates, flow.amounts.shape[2]
        if few and not (amounts or nonzero(first)) and len(few.rates) * cohorts <= len(last):
            running = _tabulated(flow, few.rates, length)
            return np.asarray(running.ravel().take(last * running.shape[1] + few.column))
        flow, column = self._within_years(flow)
        risk, examples = self._risks
        if amounts or nonzero(first):
            more = (*amounts.columns, self.position.since) if amounts else ()
            risk, examples = distinct(risk, first, *more)
        # Running totals serve every term of a risk at once. They pay only where risks repeat.
        if 2 * len(examples) <= len(risk) and len(examples) * length < 256 * _BLOCK:
            running = np.zeros((length + 1, len(examples)))
            for part in slices(len(examples), _BLOCK // length):
                running[1:, part] = self._discounted(flow, column, examples[part], first, length, amounts)
            return _accumulated(running).ravel().take(last * len(examples) + risk)
        totals = np.empty(len(risk))
        # In order of their last year, policies in a block need about the same number of years.
        order = np.argsort(last.astype(np.min_scalar_type(length)), kind="stable")
        for part in slices(len(order), max(2 * _BLOCK // (length * len(flow.dates)), 1)):
            rows = order[part]
            ends = last.take(rows)
            values = self._discounted(flow, column, rows, first, int(ends[-1]), amounts)
            if ends[0] < ends[-1]:
                values[np.arange(len(values))[:, None] >= ends] = 0
            totals[rows] = values.sum(axis=0)
        return totals

    def expected(self, flow: Flow, start: Ints, stop: Ints) -> Floats:
        """The same total without interest."""
        first, last = self._ahead(start), self._ahead(stop)
        yearly = flow.amounts.sum(axis=1)
        size, nothing = yearly.shape[1], np.zeros((1, yearly.shape[1]))
        before = _accumulated(np.concatenate([nothing, yearly])).ravel()
        if not nonzero(first):
            return np.asarray(before.take(last * size + self.cohort))
        # Subtract sums from whichever end is the smaller, so that a late window keeps its precision.
        after = _accumulated(np.concatenate([nothing, yearly[::-1]]))[::-1].ravel()
        low, high = first * size + self.cohort, last * size + self.cohort
        return np.asarray(np.where(before[high] < after[low], before[high] - before[low], after[low] - after[high]))

    def chance(self, states: States, year: Ints) -> Floats:
        """The chance of being in one of the states at an anniversary."""
        chance = self.flows.chance(states)
        return np.asarray(chance.ravel().take(self._ahead(year) * chance.shape[1] + self.cohort))

    def due(self, year: Ints | int, amount: Floats) -> Floats:
        """The value of an expected amount due at an anniversary; nothing if that is past or too far ahead."""
        since = self.position.since
        within = (year >= since) & (year - since <= self.years)
        value = amount * self.policies.discount(year, since)
        return value if within.all() else np.where(within, value, 0.0)

    def _ahead(self, year: Ints | int) -> Ints:
        """Years from the position to a policy year, within those that are valued."""
        since = self.position.since
        if not nonzero(np.atleast_1d(year)):
            return constant(0, len(since))
        return np.minimum(np.maximum(year - since, 0) if nonzero(since) else year, self.years)

    def _within_years(self, flow: Flow) -> tuple[Flow, Ints]:
        """A flow, and each policy's column of it. At a few flat rates, its dates are discounted for each rate."""
        if len(flow.dates) == 1 or not (few := self._few_rates):
            return flow, self.cohort
        amounts = (1 + few.rates[:, None]) ** -flow.dates @ flow.amounts
        return Flow(np.zeros(1), amounts.reshape(len(amounts), 1, -1)), few.column

    def _discounted(
        self, flow: Flow, column: Ints, rows: Rows, first: Ints, length: int, amounts: Amounts | None
    ) -> Floats:
        """[year, row]: the value at the position of each year's payments."""
        policies, since, ahead = self.policies.take(rows), take(self.position.since, rows), np.arange(length)[:, None]
        if not (nonzero(since) and (amounts or policies.early_interest)):
            since = np.zeros(1, np.int64)  # at a flat rate, only the time from the position counts
        year = since + ahead
        due = flow.amounts[:length].take(take(column, rows), axis=2)
        values: Floats = due[:, 0]
        if flow.dates.any():
            within = np.exp(-flow.dates[:, None] * np.atleast_2d(policies.force_of_interest(year))[:, None])
            values = np.einsum("ydr,ydr->yr", due, np.broadcast_to(within, due.shape))
        values *= _discounts(policies, year, since)
        if amounts:
            values *= amounts.in_year(policies, year)
        if nonzero(first):
            values[ahead < take(first, rows)] = 0
        return values


class YearlyValuer(Valuer):
    """The same values kept apart by year: [year from the position, policy]."""

    def total(self, flow: Flow, start: Ints | int, stop: Ints | int, amounts: Amounts | None = None) -> Floats:
        values = self._discounted(flow, self.cohort, slice(None), self._ahead(start), self.flows.years, amounts)
        return self._between(values, start, stop)

    def expected(self, flow: Flow, start: Ints, stop: Ints) -> Floats:
        return self._between(flow.amounts.sum(axis=1).take(self.cohort, axis=1), start, stop)

    def due(self, year: Ints | int, amount: Floats) -> Floats:
        ahead = np.arange(self.flows.years + 1)[:, None]
        return np.where(ahead == year - self.position.since, super().due(year, amount), 0.0)

    def _between(self, values: Floats, start: Ints | int, stop: Ints | int) -> Floats:
        ahead = np.arange(len(values) + 1)[:, None]
        inside = (ahead >= self._ahead(start)) & (ahead < self._ahead(stop))
        return np.where(inside, np.concatenate([values, values[:1]]), 0.0)


def _tabulated(flow: Flow, rates: Floats, length: int) -> Floats:
    """[years, rate and cohort]: the value of so many years of a flow."""
    factors = (1 + rates[:, None]) ** -(np.arange(length)[:, None, None] + flow.dates)
    running = np.zeros((length + 1, len(rates), flow.amounts.shape[2]))
    (np.multiply if len(flow.dates) == 1 else np.matmul)(factors, flow.amounts[:length], out=running[1:])
    return _accumulated(running.reshape(length + 1, -1))


def _discounts(policies: Policies, year: Ints, since: Ints) -> Floats:
    """[year, row]. Across many rates, multiplying by v each year is far quicker than a power for each cell."""
    if policies.early_interest or is_constant(policies.interest) or len(policies) < _WIDE:
        return policies.discount(year, since)
    factors = np.empty((len(year), len(policies)))
    factors[0], v = 1, 1 / (1 + policies.interest)
    for ahead in range(1, len(year)):
        np.multiply(factors[ahead - 1], v, out=factors[ahead])
    return factors


def _accumulated(values: Floats) -> Floats:
    """Running totals down the first axis, in place. NumPy's own are slow across wide rows."""
    if values.shape[1] < _WIDE:
        return np.cumsum(values, axis=0, out=values)
    for year in range(1, len(values)):
        values[year] += values[year - 1]
    return values
