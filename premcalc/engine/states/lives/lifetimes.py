"""What the engine asks of a group of lives, however their deaths depend on each other."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Literal

import numpy as np

from premcalc.arrays import Floats, Ints, Mask, distinct, take
from premcalc.contract.status import Moves, State, States, Status
from premcalc.engine.states.quadrature import ORDER, THIN, Mesh, gauss
from premcalc.engine.states.state_model import Paid
from premcalc.mortality.base import Mortality

Origin = Literal["now", "issue", "birth"]


class Life:
    """One life in each cohort, seen from `since` years after issue.

    Its chances are conditional on being alive at the `origin`, where `now` is `since`.
    """

    def __init__(self, mortality: Mortality, age: Floats, since: Floats, origin: Origin = "now") -> None:
        self.mortality, self.age, self.since, self.origin = mortality, age, since, origin
        self._latest = np.zeros(0), np.zeros(0)

    def kinks(self) -> list[Floats]:
        """Where survival may bend, in years from `since`."""
        return [kink - self.since for kink in self.mortality.kinks(self.age)]

    @cached_property
    def at_issue(self) -> Floats:
        """The hazard before issue, which counts only from birth."""
        return self.mortality.hazard(0 * self.age, self.age) if self.origin == "birth" else 0 * self.age

    def hazard(self, time: Floats) -> Floats:
        """−ln of the chance of being alive."""
        return self._shared(time, lambda life: life._hazard(time))

    def alive(self, time: Floats) -> Floats:
        """The chance of being alive."""
        return self._shared(time, lambda life: np.exp(-life._hazard(time)))

    def dead(self, time: Floats) -> Floats:
        """The chance of being dead, to full precision when it is small."""
        return self._shared(time, lambda life: -np.expm1(-life._hazard(time)))

    def at_nodes(self, mesh: Mesh, measure: Callable[[Floats], Floats]) -> Floats:
        """A function of the hazard at each node. In a thin piece survival falls in a straight line."""

        def values(life: Life) -> Floats:
            hazard = life._hazard(mesh.times)
            if (thin := _thin(mesh)) is not None:
                alive = np.exp(-life._hazard(mesh.edges))
                line = alive[:-1, None] + np.diff(alive, axis=0)[:, None] * gauss(ORDER)[0][:, None]
                hazard = np.where(thin, -np.log(line), hazard)
            return measure(hazard)

        return self._shared(mesh.edges, values)

    def deaths(self, mesh: Mesh) -> Floats:
        """The chance of dying in the time that each node stands for."""

        def values(life: Life) -> Floats:
            alive = np.exp(-life._hazard(mesh.times))
            force = life.mortality.force(life.age, life.since + mesh.times)
            deaths = np.where((alive > 0) & (force < np.inf), alive * force * mesh.weights, 0.0)
            if (thin := _thin(mesh)) is not None:
                fall = -np.diff(np.exp(-life._hazard(mesh.edges)), axis=0)
                deaths = np.where(thin, fall[:, None] * gauss(ORDER)[1][:, None], deaths)
            return deaths

        return self._shared(mesh.edges, values)

    def _hazard(self, time: Floats) -> Floats:
        """Survival, deaths and claims ask in turn about the same times, so the latest answer is kept."""
        if not np.array_equal(time, self._latest[0]):
            hazard = self.mortality.hazard(self.age, self.since + time)
            if self.origin == "birth":
                hazard = hazard + self.at_issue
            elif self.origin == "now" and self.since.any():
                hazard = hazard - self.mortality.hazard(self.age, self.since)
            self._latest = time, hazard
        return self._latest[1]

    @cached_property
    def _kinds(self) -> tuple[Ints, Ints]:
        """The cohorts numbered by this life, and an example of each."""
        return distinct(self.age, self.since, *self.mortality.columns)

    @cached_property
    def _different(self) -> "Life":
        rows = self._kinds[1]
        return Life(self.mortality.take(rows), take(self.age, rows), take(self.since, rows), self.origin)

    def _shared(self, time: Floats, values: Callable[["Life"], Floats]) -> Floats:
        """Where cohorts share their times, work once for each different age."""
        if time.shape[-1] > 1 or len(self._kinds[1]) == len(self.age):
            return values(self)
        return values(self._different).take(self._kinds[0], axis=-1)


def _thin(mesh: Mesh) -> Mask | None:
    thin = (mesh.widths < THIN) & (mesh.widths > 0)
    return thin[:, None] if thin.any() else None


class Lifetimes(ABC):
    """Cohorts that are all in the state `start` at time 0.

    Times run down the first axis, from 0, in steps of at most a year. Cohorts run along the last.
    """

    def __init__(self, lives: dict[int, Life], status: Status, start: State) -> None:
        self.lives, self.status, self.start = lives, status, start
        self.states = status.states(start)
        self.size = len(next(iter(lives.values())).age)

    def mesh(self, edges: Floats) -> Mesh:
        """Pieces between the edges over which quadrature is exact."""
        kinks = [kink for life in self.lives.values() for kink in life.kinks()]
        return Mesh.between(edges, kinks).refined(self.rough)

    def moves_between(self, edges: Floats, moves: Moves) -> Floats:
        """The number of the moves that are expected between each edge and the next."""
        mesh = self.mesh(edges)
        return mesh.by_cell(self.moves_at_nodes(mesh, moves).sum(axis=1))

    def chances_after(self, time: Floats) -> dict[State, Floats]:
        """The chance of being in force in each state at one time for each cohort, however far off."""
        return {state: chance[0] for state, chance in self.chances(time[None]).items()}

    def blur(self, mesh: Mesh) -> Floats:
        """The share of each piece that is lost in rounding the ages at its ends. No halving can win it back."""
        oldest = max(float((life.age + life.since).max()) for life in self.lives.values())
        return np.asarray(4e-16 * (oldest + mesh.edges[1:]) / np.maximum(mesh.widths, THIN))

    def total(self, chances: dict[State, Floats], states: States) -> Floats:
        """The chance of being in any of the states."""
        wanted = [chance for state, chance in chances.items() if state in states]
        return sum(wanted[1:], wanted[0]) if wanted else np.zeros_like(chances[self.start])

    @abstractmethod
    def chances(self, times: Floats) -> dict[State, Floats]:
        """The chance of being in force in each state at each time."""

    @abstractmethod
    def chances_at_nodes(self, mesh: Mesh) -> dict[State, Floats]:
        """The same at each node."""

    @abstractmethod
    def moves_at_nodes(self, mesh: Mesh, moves: Moves, paid: Paid | None = None) -> Floats:
        """The moves that are expected in the time that each node stands for; with `paid`, times the premiums."""

    @abstractmethod
    def rough(self, mesh: Mesh) -> Mask:
        """The pieces that quadrature is not yet exact over."""

    @abstractmethod
    def log_bound(self, times: Floats) -> Floats:
        """ln of a bound on the chance of the likeliest state in force, at times however far apart."""
