"""A Markov chain for each of some policies: the forces between its states, and the moves at each year's end."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, is_constant, take
from premcalc.contract.status import Move, Moves, State, States
from premcalc.contract.timing import FOR_LIFE, SAME_INSTANT, Years
from premcalc.mortality.base import Mortality
from premcalc.mortality.listed_force import ListedForce
from premcalc.year_lists import YearLists, columns_of


class Force(NamedTuple):
    """The force of a `move`: that of a `model` at the `age` at issue of each row, `times` a factor, `plus` a constant.

    A common shock is more than one death at once, so `counts` may say what moves each occurrence stands for.
    """

    move: Move
    model: Mortality
    age: Floats
    times: Floats
    plus: float = 0
    counts: Mapping[Move, float] | None = None

    def take(self, rows: Rows) -> "Force":
        """The given rows."""
        return self._replace(model=self.model.take(rows), age=take(self.age, rows), times=take(self.times, rows))

    def unadjusted(self, time: Floats) -> Floats:
        """The model's own force at times since issue. It is infinite beyond the end of a table."""
        return np.where(time < self.model.lifespan(self.age), self.model.force(self.age, time), np.inf)

    def adjusted(self, force: Floats) -> Floats:
        """The move's force, from the model's."""
        return np.asarray(np.where(self.times > 0, force * self.times, 0) + self.plus)

    def share_of(self, moves: Moves) -> float:
        """How many of some moves each occurrence makes."""
        return sum(count for move, count in (self.counts or {self.move: 1}).items() if move in moves)


class Jump(NamedTuple):
    """A move at the end of each policy year, with its chances by year. The last repeats."""

    move: Move
    chances: tuple[float, ...]


class Lapses(NamedTuple):
    """Each row's yearly `rate` of lapse from some `states`, times any list by policy year.

    Lapses fall at the end of each of so many `periods` a year, and stop before the time `until`.
    """

    states: States
    rate: Floats
    listed: YearLists | None
    periods: Ints
    until: Years

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        """What differs between the rows."""
        return self.rate, self.periods, self.until, *columns_of(self.listed)

    def take(self, rows: Rows) -> "Lapses":
        """The given rows."""
        listed = self.listed and self.listed.take(rows)
        return Lapses(self.states, take(self.rate, rows), listed, take(self.periods, rows), take(self.until, rows))

    def kept(self, year: Ints) -> Floats:
        """The share who stay on each date of lapses in a policy year, counted from 0: (1 − w)^(1/m)."""
        periods = self.periods[:1] if is_constant(self.periods) else self.periods
        return np.asarray(
            (1 - self.rate * (self.listed.at(year) if self.listed else np.ones(year.shape))) ** (1 / periods)
        )

    def kept_at(self, time: Floats) -> Floats:
        """The share who stay at each row's time since issue. It is 1 unless that time is a date of lapses."""
        date = np.rint(time * self.periods).astype(np.int64)
        due = (np.abs(time - date / self.periods) < SAME_INSTANT) & (time < self.until - SAME_INSTANT)
        return np.where(due, self.kept((date - 1) // self.periods), 1)


class Chain(NamedTuple):
    """A policy is in force in the `live` states, and a move to any other ends it, as do any `lapses`."""

    live: tuple[State, ...]
    forces: tuple[Force, ...]
    jumps: tuple[Jump, ...] = ()
    lapses: Lapses | None = None

    def take(self, rows: Rows) -> "Chain":
        """The given rows."""
        forces = tuple(force.take(rows) for force in self.forces)
        return self._replace(forces=forces, lapses=self.lapses and self.lapses.take(rows))

    def within(self, states: States) -> "Chain":
        """The same chain, where leaving some states is for good."""
        return Chain(
            tuple(state for state in self.live if state in states),
            tuple(force for force in self.forces if force.move[0] in states),
            tuple(jump for jump in self.jumps if jump.move[0] in states),
            self.lapses,
        )

    def marks(self, states: States) -> Floats:
        """1 for each live state that is among some states, and 0 for the others."""
        return np.array([float(state in states) for state in self.live])

    def columns_from(self, year: Ints) -> list[NDArray[Any]]:
        """What decides each row's chain from a policy year on. Rows that agree in it share their future."""
        settled = max((len(jump.chances) - 1 for jump in self.jumps), default=0)
        columns: list[NDArray[Any]] = []
        if lapses := self.lapses:
            settled = max(settled, len(lapses.listed.table) - 1 if lapses.listed else 0)
            columns += columns_of(lapses.listed)
            columns += [lapses.rate, lapses.periods, np.where(lapses.until < FOR_LIFE, lapses.until - year, -1)]
        for force in self.forces:
            columns += [force.times, *force.model.columns]
            if isinstance(force.model, ListedForce):
                settled = max(settled, len(force.model.listed) - 1)
            elif force.model.by_age_only:
                columns.append(force.age + year)
            else:
                columns += [force.age, year]
        return [*columns, np.minimum(year, settled)]

    def kinks(self) -> list[Floats]:
        """The parts of each policy year at which a force may jump, or policies may lapse."""
        periods = int(self.lapses.periods.max()) if self.lapses else 1
        kinks = [np.mod(kink, 1) for force in self.forces for kink in force.model.kinks(force.age)]
        return [*kinks, *(np.full(1, date / periods) for date in range(1, periods))]
