"""The algebra of one policy year under uniform deaths, before any rates are known.

Survival is a straight line between birthdays: l(x + s) = (1 − s)·l(x) + s·l(x + 1). Within a policy year it is a sum of
two or three terms, each l at a birthday times a shape in s that is the same in every year. So is any product of lives.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from premcalc.arrays import Floats, nonzero
from premcalc.contract.status import Moves, State, States, members, state_of
from premcalc.engine.states.quadrature import ORDER, gauss
from premcalc.engine.states.state_model import Dating, not_before

_NODES = {0: 2, ORDER: 4, 2 * ORDER: 7}  # Gauss nodes that integrate the discount times three straight lines
Column = Literal["alive", "dead", "deaths"]


class AtBirthday(NamedTuple):
    """A life's l (`alive`), 1 − l (`dead`) or d (`deaths`), `ahead` birthdays after the last before the year."""

    life: int
    column: Column
    ahead: int


Chances = tuple[AtBirthday, ...]
"""Chances of different lives, to be multiplied together."""


class Shapes(NamedTuple):
    """A sum of terms on `dates[date, cohort]`: the sum of `products[term]`, times `shares[term, date, cohort]`.

    The last axis is 1 where all cohorts agree.
    """

    dates: Floats
    products: list[list[Chances]]
    shares: Floats


class _Term(NamedTuple):
    """The product of some chances, times a `shape[date, cohort]`."""

    chances: Chances
    shape: Floats


_Sum = list[_Term]


def _times(first: _Sum, second: _Sum) -> _Sum:
    terms = (_Term(a.chances + b.chances, a.shape * b.shape) for a in first for b in second)
    return [term for term in terms if term.shape.any()]


def _like_terms_added(dates: Floats, terms: _Sum) -> Shapes:
    """Terms of the same shape become one term, where all cohorts share that shape."""
    by_shape: dict[bytes | int, tuple[Floats, list[Chances]]] = {}
    for number, (chances, shape) in enumerate(terms):
        by_shape.setdefault(shape.tobytes() if shape.shape[1] == 1 else number, (shape, []))[1].append(chances)
    shares = np.array(np.broadcast_arrays(dates, *(shape for shape, _ in by_shape.values()))[1:])
    return Shapes(dates, [products for _, products in by_shape.values()], shares)


class Year:
    """A policy year from the fraction `begin`. At the anniversary, each life is `offsets[life]` past a birthday.

    A life that decides nothing is left out of a term, unless `every_life` is asked for. That life's shapes
    add up to 1, and give the term the same shape as other terms, to which it can then be added.
    """

    def __init__(self, offsets: dict[int, Floats], begin: Floats, every_life: bool = False) -> None:
        self._offsets, self._begin, self._every_life = offsets, begin, every_life
        self._everyone = state_of(offsets)

    def on_dates(self, states: States, dates: tuple[float, ...]) -> Shapes:
        """The chance of being in one of the states."""
        when = np.array(dates)
        due = [_Term((), not_before(when, self._begin))]
        return _like_terms_added(when[:, None], _times(due, self._chance(states, self._everyone, when[:, None])))

    def time_in(self, states: States, dating: Dating) -> Shapes:
        """The time that is spent in the states."""
        return self._integrated(dating, lambda dates: self._chance(states, self._everyone, dates))

    def moves(self, moves: Moves, dating: Dating) -> Shapes:
        """The number of the moves that are made."""

        def density(dates: Floats) -> _Sum:
            terms = []
            for life in self._offsets:
                others = frozenset(after for before, after in moves if before ^ after == 1 << life)
                if others:
                    terms += _times(self._dying(life, dates), self._chance(others, self._everyone ^ 1 << life, dates))
            return terms

        return self._integrated(dating, density)

    def _lines(self, life: int, column: Column, dates: Floats) -> _Sum:
        """The straight lines between a life's chances at its birthdays."""
        age = self._offsets[life] + dates
        return _by_birthday(life, column, [np.maximum(1 - age, 0), 1 - np.abs(age - 1), np.maximum(age - 1, 0)])

    def _dying(self, life: int, dates: Floats) -> _Sum:
        """A life's deaths for each unit of time."""
        older = (self._offsets[life] + dates > 1).astype(float)
        return _by_birthday(life, "deaths", [1 - older, older])

    def _chance(self, states: States, among: State, dates: Floats) -> _Sum:
        """The chance that, of the lives `among`, just those of one of the states are alive."""
        if not among:
            return [_Term((), np.ones((1, 1)))] if 0 in states else []
        life = members(among)[0]
        bit = 1 << life
        if_alive = frozenset(state ^ bit for state in states if state & bit and not state & ~among)
        if_dead = frozenset(state for state in states if not state & bit and not state & ~among)
        if if_alive == if_dead:
            others = self._chance(if_alive, among ^ bit, dates)
            if not self._every_life:
                return others
            return _times([_Term((), line.shape) for line in self._lines(life, "alive", dates)], others)
        terms = []
        if if_alive:
            terms += _times(self._lines(life, "alive", dates), self._chance(if_alive, among ^ bit, dates))
        if if_dead:
            terms += _times(self._lines(life, "dead", dates), self._chance(if_dead, among ^ bit, dates))
        return terms

    def _integrated(self, dating: Dating, density: Callable[[Floats], _Sum]) -> Shapes:
        dates, weights = self._nodes(dating)
        terms = _times([_Term((), weights)], density(dates))
        if dating == Dating():  # only the year's total is needed
            dates = np.full((1, 1), 0.5)
            terms = [_Term(chances, shape.sum(axis=0, keepdims=True)) for chances, shape in terms]
        return _like_terms_added(dates, terms)

    def _nodes(self, dating: Dating) -> tuple[Floats, Floats]:
        """Gauss's dates and weights in each piece of the year between periods and birthdays."""
        cuts = [np.full(1, period / dating.periods) for period in range(dating.periods + 1)]
        birthdays = [1 - offset for offset in self._offsets.values() if nonzero(offset)]
        edges = np.stack(np.broadcast_arrays(*cuts[:-1], *birthdays, cuts[-1]))
        if len(edges) > 3:
            edges.sort(axis=0)
        edges = np.maximum(edges, self._begin)
        widths = np.diff(edges, axis=0)[:, None]
        nodes, weights = gauss(_NODES[dating.nodes] if dating.nodes or len(self._offsets) > 2 else 1)
        dates = edges[:-1, None] + widths * nodes[:, None]
        return dates.reshape(-1, edges.shape[1]), (widths * weights[:, None]).reshape(-1, edges.shape[1])


def _by_birthday(life: int, column: Column, shapes: list[Floats]) -> _Sum:
    return [_Term((AtBirthday(life, column, ahead),), shape) for ahead, shape in enumerate(shapes) if shape.any()]
