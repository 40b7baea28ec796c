"""What the engine asks of a group of lives, however their deaths depend on each other."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Literal

import numpy as np

from premcalc.arrays import Floats, Ints, Mask, distinct, nonzero, take
from premcalc.contract.status import Moves, State, States, Status
from premcalc.engine.states.quadrature import NODES, ORDER, THIN, Mesh, gauss
from premcalc.engine.states.state_model import Paid
from premcalc.mortality.base import Mortality

Origin = Literal["now", "issue", "birth"]
Measure = Literal["hazard", "alive", "deaths"]


def _survival(hazard: Floats) -> Floats:
    """exp(−hazard), with no array in between."""
    alive = -hazard
    return np.exp(alive, out=alive)


class Life:
    """One life in each cohort, insured at `age`. Time t counts from `since` years after issue.

    Its chances are conditional on being alive at the `origin`, where `now` is t = 0. Times are [..., cohort].
    """

    def __init__(self, mortality: Mortality, age: Floats, since: Floats, origin: Origin = "now") -> None:
        self.mortality, self.age, self.since, self.origin = mortality, age, since, origin
        self._latest = np.zeros(0), np.zeros(0)
        self._layers: dict[Mesh, dict[Measure, Floats]] = {}

    def kinks(self, jumps: bool = True) -> list[Floats]:
        """The times t at which survival may bend, as `Mortality.kinks`."""
        return [kink - self.since for kink in self.mortality.kinks(self.age, jumps)]

    @cached_property
    def at_issue(self) -> Floats:
        """The hazard before issue, which counts only from birth."""
        return self.mortality.hazard(0 * self.age, self.age) if self.origin == "birth" else 0 * self.age

    def hazard(self, time: Floats) -> Floats:
        """−ln tp, the force of mortality summed up to each time."""
        return self._once_for_each_age(time, lambda life: life._hazard(time))

    def alive(self, time: Floats) -> Floats:
        """tp, the chance of being alive."""
        return self._once_for_each_age(time, lambda life: _survival(life._hazard(time)))

    def dead(self, time: Floats) -> Floats:
        """tq, the chance of being dead, to full precision when it is small."""
        return self._once_for_each_age(time, lambda life: -np.expm1(-life._hazard(time)))

    def on(self, mesh: Mesh, measure: Measure) -> Floats:
        """[point, piece, cohort]: the `hazard` or tp (`alive`) at every point, or tp·μ·dt (`deaths`) at the nodes."""
        if mesh.layers:
            return np.concatenate([self.on(layer, measure) for layer in mesh.layers], axis=1)
        return self._once_for_each_age(mesh.low, lambda life: life._on_layer(mesh)[measure])

    def _on_layer(self, mesh: Mesh) -> dict[Measure, Floats]:
        """The test of a layer and the integrals over it share one evaluation."""
        if mesh not in self._layers:
            hazard, force = self.mortality.in_pieces(self.age, self._since_issue(mesh.points))
            hazard = self._from_origin(hazard)
            alive, (nodes, weights) = _survival(hazard), gauss(ORDER)
            force = force * mesh.widths
            deaths = alive[NODES] * np.where(force < np.inf, force, 0)
            deaths *= weights[:, None, None]
            if (thin := (mesh.widths < THIN) & (mesh.widths > 0)).any():  # survival falls in a straight line there
                piece, cohort = np.nonzero(np.broadcast_to(thin, alive.shape[1:]))
                start, end = alive[0, piece, cohort], alive[-1, piece, cohort]
                alive[NODES, piece, cohort] = line = start - (start - end) * nodes[:, None]
                hazard[NODES, piece, cohort], deaths[:, piece, cohort] = -np.log(line), (start - end) * weights[:, None]
            self._layers[mesh] = {"hazard": hazard, "alive": alive, "deaths": deaths}
        return self._layers[mesh]

    def _hazard(self, time: Floats) -> Floats:
        """Survival, deaths and claims ask in turn about the same times, so the latest answer is remembered."""
        if not np.array_equal(time, self._latest[0]):
            self._latest = time, self._from_origin(self.mortality.hazard(self.age, self._since_issue(time)))
        return self._latest[1]

    def _since_issue(self, time: Floats) -> Floats:
        return self.since + time if nonzero(self.since) else time

    def _from_origin(self, from_issue: Floats) -> Floats:
        if self.origin == "now" and nonzero(self.since):
            return from_issue - self.mortality.hazard(self.age, self.since)
        return from_issue + self.at_issue if self.origin == "birth" else from_issue

    @cached_property
    def _different(self) -> tuple["Life", Ints]:
        """The lives that differ in age or mortality, and each cohort's place among them."""
        place, rows = distinct(self.age, self.since, *self.mortality.columns)
        return Life(self.mortality.take(rows), take(self.age, rows), take(self.since, rows), self.origin), place

    def _once_for_each_age(self, time: Floats, values: Callable[["Life"], Floats]) -> Floats:
        """Cohorts that share their times are worked once for each age, unless at exact ages, which seldom repeat."""
        if time.shape[-1] > 1 or (self.age % 1).any():
            return values(self)
        return values(self._different[0]).take(self._different[1], axis=-1)


class Lifetimes(ABC):
    """Cohorts that are all in the state `start` at time 0.

    Times run down the first axis, from 0, in steps of at most a year. Cohorts run along the last.
    """

    def __init__(self, lives: dict[int, Life], status: Status, start: State) -> None:
        self.lives, self.status, self.start = lives, status, start
        self.states = status.states(start)
        self.size = len(next(iter(lives.values())).age)

    def mesh(self, edges: Floats) -> Mesh:
        """The intervals between `edges[edge, cohort]`, in pieces over which quadrature is exact."""
        kinks = [kink for life in self.lives.values() for kink in life.kinks(jumps=False)]
        return Mesh.between(edges, kinks).refined(self.inexact)

    def moves_between(self, edges: Floats, moves: Moves) -> Floats:
        """[interval, cohort]: the number of the moves that are expected between each edge and the next."""
        mesh = self.mesh(edges)
        return mesh.by_cell(self.moves_at_nodes(mesh, moves).sum(axis=0))

    def chances_after(self, time: Floats) -> dict[State, Floats]:
        """The chance of being in force in each state at one time for each cohort, however far off."""
        return {state: chance[0] for state, chance in self.chances(time[None]).items()}

    def age_rounding(self, mesh: Mesh) -> Floats:
        """The share of each piece that is lost in rounding the ages at its ends. No halving can win it back."""
        oldest = max(float((life.age + life.since).max()) for life in self.lives.values())
        return np.asarray(4e-16 * (oldest + mesh.high) / np.maximum(mesh.widths, THIN))

    def total(self, chances: dict[State, Floats], states: States) -> Floats:
        """The chance of being in any of the states."""
        wanted = [chance for state, chance in chances.items() if state in states]
        return sum(wanted[1:], wanted[0]) if wanted else np.zeros_like(chances[self.start])

    @abstractmethod
    def chances(self, times: Floats) -> dict[State, Floats]:
        """[time, cohort]: the chance of being in force in each state."""

    @abstractmethod
    def chances_at_nodes(self, mesh: Mesh) -> dict[State, Floats]:
        """[node, piece, cohort]: the chance of being in force in each state."""

    @abstractmethod
    def moves_at_nodes(self, mesh: Mesh, moves: Moves, paid: Paid | None = None) -> Floats:
        """[node, piece, cohort]: the moves expected in each node's time; with `paid`, times the premiums paid."""

    @abstractmethod
    def inexact(self, mesh: Mesh) -> Mask:
        """[piece, cohort]: where the deaths at the nodes do not add up to the known fall in survival."""

    @abstractmethod
    def log_bound(self, times: Floats) -> Floats:
        """[time, cohort]: ln of a bound on the chance of the likeliest state, at times however far apart."""
