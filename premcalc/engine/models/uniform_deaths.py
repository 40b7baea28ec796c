"""Independent lives whose deaths are uniform within each year of age, in closed form.

A life's survival is a straight line between birthdays. Within a policy year it is therefore a sum of two or three
terms: the survivors at a birthday, times a shape that is the same in every year. So is any product of lives. All of
a year's instalments or claims then come to a few coefficients for each cohort, with no loop over dates.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, accumulated, alike, is_constant, nonzero
from premcalc.engine.models.lifetimes import Life
from premcalc.engine.models.quadrature import ORDER, gauss
from premcalc.engine.models.state_model import Flow, Grain, Paid, StateModel, not_before
from premcalc.policy.status import Moves, State, States, members

MOST_LIVES = 3
"""With more, the terms outnumber the nodes of plain quadrature."""
_NODES = {0: 2, ORDER: 4, 2 * ORDER: 7}  # Gauss nodes that integrate a grain's factor times three straight lines


class _Term(NamedTuple):
    """The product of some `factors[year, cohort]`, times a `shape[date, cohort]`."""

    factors: tuple[Floats, ...]
    shape: Floats


_Sum = list[_Term]


def _times(first: _Sum, second: _Sum) -> _Sum:
    terms = (_Term(a.factors + b.factors, a.shape * b.shape) for a in first for b in second)
    return [term for term in terms if term.shape.any()]


class _Birthdays:
    """One life from the last birthday before its first policy year: [birthday, cohort], given that it is alive."""

    def __init__(self, life: Life, years: int) -> None:
        whole, passed = np.floor(life.age), np.floor(life.since).astype(np.int64)
        self.offset = _one_if_all_agree(life.age - whole)
        issue, self._now = whole.astype(np.int64), (life.age - whole) + (life.since - passed)
        self._number, examples = alike(issue, passed, *life.mortality.columns)
        if 2 * len(examples) > len(issue):
            examples = np.arange(len(issue))
        self._shared = len(examples) < len(issue)
        skipped, needed = passed[examples], years + 1 + nonzero(self.offset)
        rates = life.mortality.take(examples).rates(issue[examples], int(skipped.max()) + needed).T
        if nonzero(skipped):
            rates = np.take_along_axis(rates, skipped + np.arange(needed)[:, None], axis=0)
        self._rates, self._alive = rates, np.empty(rates.shape)
        self._alive[0] = 1
        np.subtract(1, rates[:-1], out=self._alive[1:])
        accumulated(self._alive, np.multiply)

    def _of_cohorts(self, values: Floats) -> Floats:
        return values.take(self._number, axis=1, mode="clip") if self._shared else values

    @cached_property
    def _gone(self) -> Floats | None:
        """The chance of dying between the first birthday and the beginning."""
        if not nonzero(self._now):
            return None
        first, second = self._of_cohorts(self._rates[:2] * self._alive[:2])
        return np.asarray(first * np.minimum(self._now, 1) + second * np.maximum(self._now - 1, 0))

    @cached_property
    def _scale(self) -> Floats:
        """1 over the chance of reaching the beginning, as a product so that it is exact when that is small."""
        first, second = self._of_cohorts(self._rates[:2])
        return np.asarray(1 / ((1 - first * np.minimum(self._now, 1)) * (1 - second * np.maximum(self._now - 1, 0))))

    def _given_alive(self, values: Floats) -> Floats:
        return values if self._gone is None else values * self._scale

    @cached_property
    def alive(self) -> Floats:
        return self._given_alive(self._of_cohorts(self._alive))

    @cached_property
    def deaths(self) -> Floats:
        return self._given_alive(self._of_cohorts(self._alive * self._rates))

    @cached_property
    def dead(self) -> Floats:
        """Summed from the deaths, to keep its precision while it is small."""
        dead = np.zeros(self._alive.shape)
        np.multiply(self._alive[:-1], self._rates[:-1], out=dead[1:])
        dead = self._of_cohorts(accumulated(dead))
        return dead if self._gone is None else (dead - self._gone) * self._scale

    def between(self, values: Floats, years: slice, dates: Floats) -> _Sum:
        """The straight lines between some values at birthdays."""
        age = self.offset + dates
        return _shifted(values, years, [np.maximum(1 - age, 0), 1 - np.abs(age - 1), np.maximum(age - 1, 0)])

    def density(self, years: slice, dates: Floats) -> _Sum:
        """The deaths for each unit of time."""
        older = (self.offset + dates > 1).astype(float)
        return _shifted(self.deaths, years, [1 - older, older])


def _shifted(values: Floats, years: slice, shapes: list[Floats]) -> _Sum:
    terms = ((values[years.start + ahead : years.stop + ahead], shape) for ahead, shape in enumerate(shapes))
    return [_Term((factor,), shape) for factor, shape in terms if shape.any()]


def _added(terms: _Sum, shape: tuple[int, int]) -> Floats:
    """The terms of one date, added up."""
    first = terms[0].shape
    common = all(np.array_equal(term.shape, first) for term in terms)  # then it multiplies the sum, once
    products = [term.factors if common else (*term.factors, term.shape) for term in terms]
    scaled = common and not (first == 1).all()
    if common and not scaled and len(products) == len(products[0]) == 1:
        return products[0][0]
    total, spare = _multiplied(products[0], np.empty(shape)), np.empty(shape)
    for factors in products[1:]:
        total += factors[0] if len(factors) == 1 else _multiplied(factors, spare)
    if scaled:
        total *= first
    return total


def _multiplied(factors: tuple[Floats, ...], out: Floats) -> Floats:
    """The product of any number of factors, with no array in between."""
    if len(factors) < 2:
        out[:] = factors[0] if factors else 1
    else:
        np.multiply(factors[0], factors[1], out=out)
    for factor in factors[2:]:
        out *= factor
    return out


def _one_if_all_agree(column: Floats) -> Floats:
    return column[:1] if is_constant(column) or (column == column[0]).all() else column


class UniformDeaths(StateModel):
    """The `lives` are all alive at the beginning, and the order in which they die does not matter to any state.

    With no lives at all, every payment is certain.
    """

    def __init__(self, lives: dict[int, Life], begin: Floats, years: int) -> None:
        super().__init__(begin, years)
        self.lives = {number: _Birthdays(life, years) for number, life in lives.items()}
        self.start = sum(1 << number for number in lives)

    def on_dates(self, states: States, dates: Floats) -> list[Flow]:
        flows = []
        for years, begin in self.spans():
            due = [_Term((), not_before(dates, begin))]
            terms = _times(due, self._chance(states, self.start, years, dates[:, None]))
            flows.append(self._flow(years, dates[:, None], terms))
        return flows

    def time_in(self, states: States, grain: Grain) -> list[Flow]:
        return self._integrated(grain, lambda years, dates: self._chance(states, self.start, years, dates))

    def moves(self, moves: Moves, grain: Grain, paid: Paid | None = None) -> list[Flow]:
        assert paid is None, "premiums that stop early need quadrature"

        def density(years: slice, dates: Floats) -> _Sum:
            terms = []
            for number, life in self.lives.items():
                others = frozenset(after for before, after in moves if before ^ after == 1 << number)
                if others:
                    chance = self._chance(others, self.start ^ 1 << number, years, dates)
                    terms += _times(life.density(years, dates), chance)
            return terms

        return self._integrated(grain, density)

    def _chance(self, states: States, among: State, years: slice, dates: Floats) -> _Sum:
        """That just the lives of one of the states are alive, `among` some. A life that decides nothing is left out."""
        if not among:
            return [_Term((), np.ones((1, 1)))] if 0 in states else []
        number = members(among)[0]
        life, bit = self.lives[number], 1 << number
        if_alive = frozenset(state ^ bit for state in states if state & bit and not state & ~among)
        if_dead = frozenset(state for state in states if not state & bit and not state & ~among)
        if if_alive == if_dead:
            return self._chance(if_alive, among ^ bit, years, dates)
        terms = []
        if if_alive:
            terms += _times(life.between(life.alive, years, dates), self._chance(if_alive, among ^ bit, years, dates))
        if if_dead:
            terms += _times(life.between(life.dead, years, dates), self._chance(if_dead, among ^ bit, years, dates))
        return terms

    def _integrated(self, grain: Grain, density: Callable[[slice, Floats], _Sum]) -> list[Flow]:
        flows = []
        for years, begin in self.spans():
            dates, weights = self._nodes(grain, begin)
            terms = _times([_Term((), weights)], density(years, dates))
            if grain == Grain():  # only each year's total is needed
                dates = np.full((1, 1), 0.5)
                terms = [_Term(factors, shape.sum(axis=0, keepdims=True)) for factors, shape in terms]
            flows.append(self._flow(years, dates, terms))
        return flows

    def _nodes(self, grain: Grain, begin: Floats) -> tuple[Floats, Floats]:
        """Gauss's dates and weights in each piece of a year between periods and birthdays."""
        cuts = [np.full(1, period / grain.periods) for period in range(grain.periods + 1)]
        birthdays = [1 - life.offset for life in self.lives.values() if nonzero(life.offset)]
        edges = np.stack(np.broadcast_arrays(*cuts[:-1], *birthdays, cuts[-1]))
        if len(edges) > 3:
            edges.sort(axis=0)
        edges = np.maximum(edges, begin)
        widths = np.diff(edges, axis=0)[:, None]
        nodes, weights = gauss(_NODES[grain.nodes] if grain.nodes or len(self.lives) > 2 else 1)
        dates = edges[:-1, None] + widths * nodes[:, None]
        return dates.reshape(-1, edges.shape[1]), (widths * weights[:, None]).reshape(-1, edges.shape[1])

    def _flow(self, years: slice, dates: Floats, terms: _Sum) -> Flow:
        shape = (years.stop - years.start, self.size)
        if not terms:
            return Flow(years, dates[:1], np.zeros((1, *shape)))
        if len(dates) == 1:
            return Flow(years, dates, _added(terms, shape)[None])
        amounts = np.empty((len(terms), *shape))
        for product, (factors, _) in zip(amounts, terms, strict=True):
            _multiplied(factors, product)
        shares = np.stack(np.broadcast_arrays(dates, *(term.shape for term in terms))[1:])
        return Flow(years, dates, amounts, shares)
