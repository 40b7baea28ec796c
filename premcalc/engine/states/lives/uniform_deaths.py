"""Independent lives whose deaths are uniform within each year of age, in closed form.

All of a year's instalments or claims come to a few coefficients for each cohort, with no loop over dates.
`year_shapes.py` says which products of the lives' chances they are, and this file works them out.
"""

from collections.abc import Callable, Hashable
from functools import cached_property, lru_cache

import numpy as np

from premcalc.arrays import Floats, accumulated, compact, distinct, is_constant, nonzero
from premcalc.contract.status import Moves, States
from premcalc.engine.states.lives.lifetimes import Life
from premcalc.engine.states.lives.year_shapes import Chances, Shapes, Year
from premcalc.engine.states.state_model import Dating, Flow, Paid, StateModel

MOST_LIVES = 3
"""With more lives, the terms outnumber the nodes of plain quadrature."""
_Question = Callable[..., Shapes]


class _Birthdays:
    """[birthday, cohort]: a life's l, d and 1 − l from its last birthday before the first year, with l = 1 now."""

    def __init__(self, life: Life, years: int) -> None:
        whole, passed = np.floor(life.age), np.floor(life.since).astype(np.int64)
        self.offset = _one_if_all_agree(life.age - whole)
        issue, self._now = whole.astype(np.int64), (life.age - whole) + (life.since - passed)
        self._place, rows = distinct(issue, passed, *life.mortality.columns)
        if 2 * len(rows) > len(issue):
            rows = np.arange(len(issue))
        self._shared = len(rows) < len(issue)
        skipped, needed = passed[rows], years + 1 + nonzero(self.offset)
        rates = life.mortality.take(rows).rates(issue[rows], int(skipped.max()) + needed).T
        if nonzero(skipped):
            rates = np.take_along_axis(rates, skipped + np.arange(needed)[:, None], axis=0)
        self._rates, self._alive = rates, np.empty(rates.shape)
        self._alive[0] = 1
        np.subtract(1, rates[:-1], out=self._alive[1:])
        accumulated(self._alive, np.multiply)

    def _of_cohorts(self, values: Floats) -> Floats:
        return values.take(self._place, axis=1, mode="clip") if self._shared else values

    @cached_property
    def _dead_at_start(self) -> Floats | None:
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
        return values if self._dead_at_start is None else values * self._scale

    @cached_property
    def alive(self) -> Floats:
        return self._given_alive(self._of_cohorts(self._alive))

    @cached_property
    def deaths(self) -> Floats:
        return self._given_alive(self._of_cohorts(self._alive * self._rates))

    @cached_property
    def dead(self) -> Floats:
        """1 − l, summed from the deaths to keep its precision while it is small."""
        dead = np.zeros(self._alive.shape)
        np.multiply(self._alive[:-1], self._rates[:-1], out=dead[1:])
        dead = self._of_cohorts(accumulated(dead))
        return dead if self._dead_at_start is None else (dead - self._dead_at_start) * self._scale


def _multiplied(factors: list[Floats], out: Floats) -> Floats:
    """The product of any number of factors, with no array in between."""
    if len(factors) < 2:
        out[:] = factors[0] if factors else 1
    else:
        np.multiply(factors[0], factors[1], out=out)
    for factor in factors[2:]:
        out *= factor
    return out


def _added(products: list[list[Floats]], out: Floats) -> Floats:
    """The sum of some products."""
    spare = np.empty_like(out)
    _multiplied(products[0], out)
    for factors in products[1:]:
        out += factors[0] if len(factors) == 1 else _multiplied(factors, spare)
    return out


def _one_if_all_agree(column: Floats) -> Floats:
    return column[:1] if is_constant(compact(column)) else column


@lru_cache(maxsize=256)
def _at_whole_ages(lives: tuple[int, ...], question: _Question, *about: Hashable) -> Shapes:
    """A year that starts on every life's birthday is the same for all. It is worked out once, in its fewest terms."""
    zero = np.zeros(1)
    both = [question(Year(dict.fromkeys(lives, zero), zero, every_life), *about) for every_life in (False, True)]
    shapes = min(both, key=lambda shapes: len(shapes.products))
    shapes.dates.flags.writeable = shapes.shares.flags.writeable = False
    return shapes


class UniformDeaths(StateModel):
    """The `lives` are all alive at the beginning, and the order in which they die does not matter to any state.

    With no lives at all, every payment is certain.
    """

    def __init__(self, lives: dict[int, Life], begin: Floats, years: int) -> None:
        super().__init__(begin, years)
        self.lives = {number: _Birthdays(life, years) for number, life in lives.items()}

    def on_dates(self, states: States, dates: Floats) -> list[Flow]:
        return self._flows(Year.on_dates, states, tuple(dates.tolist()))

    def time_in(self, states: States, dating: Dating) -> list[Flow]:
        return self._flows(Year.time_in, states, dating)

    def moves(self, moves: Moves, dating: Dating, paid: Paid | None = None) -> list[Flow]:
        assert paid is None, "premiums that stop early need quadrature"
        return self._flows(Year.moves, moves, dating)

    def _flows(self, question: _Question, *about: Hashable) -> list[Flow]:
        offsets, flows = {number: life.offset for number, life in self.lives.items()}, []
        for years, begin in self.spans():
            if any(map(nonzero, (begin, *offsets.values()))):
                shapes = question(Year(offsets, begin), *about)
            else:
                shapes = _at_whole_ages(tuple(offsets), question, *about)
            flows.append(self._flow(years, shapes))
        return flows

    def _flow(self, years: slice, shapes: Shapes) -> Flow:
        size = (years.stop - years.start, self.size)
        terms = [[self._chances(product, years) for product in products] for products in shapes.products]
        if not terms:
            return Flow(years, shapes.dates[:1], np.zeros((1, *size)))
        if len(shapes.dates) == 1:
            return Flow(years, shapes.dates, _on_one_date(terms, shapes.shares, size)[None])
        amounts = np.empty((len(terms), *size))
        for products, out in zip(terms, amounts, strict=True):
            _added(products, out)
        return Flow(years, shapes.dates, amounts, shapes.shares)

    def _chances(self, product: Chances, years: slice) -> list[Floats]:
        """[year, cohort]: the value of each chance in a product."""
        return [
            getattr(self.lives[life], column)[years.start + ahead : years.stop + ahead]
            for life, column, ahead in product
        ]


def _on_one_date(terms: list[list[list[Floats]]], shares: Floats, size: tuple[int, int]) -> Floats:
    """[year, cohort]: the sum over the terms of each term's products, times the term's share."""
    if len(terms) > 1:
        scaled = [[*factors, share] for products, share in zip(terms, shares, strict=True) for factors in products]
        return _added(scaled, np.empty(size))
    (products,), whole = terms, (shares == 1).all()
    if whole and len(products) == len(products[0]) == 1:
        return products[0][0]
    total = _added(products, np.empty(size))
    if not whole:
        total *= shares[0]
    return total
