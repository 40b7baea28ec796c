"""Two lives joined by a survival copula.

A survivor's mortality depends on when the other died, so every chance is taken from the joint
survival function from issue or from birth, and divided by the chance of the state that the cohorts start in.
"""

from collections.abc import Callable
from functools import reduce

import numpy as np

from premcalc.arrays import Floats, Mask
from premcalc.contract.status import Moves, State, Status, members
from premcalc.engine.states.lives.lifetimes import Life, Lifetimes
from premcalc.engine.states.quadrature import ENDS, NODES, ORDER, THIN, Mesh
from premcalc.engine.states.state_model import Paid
from premcalc.mortality.dependence import Copula

BOTH = 0b11
_CANCELS = 1e-5  # a difference this small a part of its terms has lost too many digits
_NEGLIGIBLE = 3e-14  # as a chance, given the state at the start
Given = Callable[[Floats, Floats], Floats]


class Coupled(Lifetimes):
    """`lives` holds both lives, the dead one too, with their chances from the copula's origin."""

    def __init__(self, lives: dict[int, Life], status: Status, start: State, copula: Copula) -> None:
        super().__init__(lives, status, start)
        self.copula = copula
        self.opening = [lives[life].hazard(np.zeros((1, 1)))[0] for life in (0, 1)]
        self.scale = 1 / self._chance(start, self.opening)

    def chances(self, times: Floats) -> dict[State, Floats]:
        hazards = [self.lives[life].hazard(times) for life in (0, 1)]
        return {state: self._chance(state, hazards) * self.scale for state in self.states}

    def chances_at_nodes(self, mesh: Mesh) -> dict[State, Floats]:
        hazards = self._hazards(mesh, NODES)
        return {state: self._chance(state, hazards) * self.scale for state in self.states}

    def moves_between(self, edges: Floats, moves: Moves) -> Floats:
        """Where every exit is a claim, the claims are the fall in the chance of being in force."""
        if moves != self.status.claims or not self.status.counts_only(self.start):
            return super().moves_between(edges, moves)
        in_force = reduce(np.add, self.chances(edges).values())
        claims = in_force[:-1] - in_force[1:]
        cancelled = (claims < _CANCELS * in_force[:-1]) & (edges[1:] > edges[:-1]) & (in_force[:-1] > _NEGLIGIBLE)
        if early := int(np.flatnonzero(cancelled.any(axis=1)).max(initial=-1)) + 1:
            claims[:early] = super().moves_between(edges[: early + 1], moves)
        return np.maximum(claims, 0)

    def moves_at_nodes(self, mesh: Mesh, moves: Moves, paid: Paid | None = None) -> Floats:
        assert paid is None, "premiums that stop before a refund are refused with a copula"
        hazards = self._hazards(mesh, NODES)
        made = sorted((state, members(state ^ after)[0]) for state, after in moves if state in self.states)
        nothing = np.zeros(hazards[0].shape)
        return reduce(np.add, (self._deaths(mesh, state, life, hazards) for state, life in made), nothing)

    def inexact(self, mesh: Mesh) -> Mask:
        hazards, at_ends = self._hazards(mesh, NODES), self._hazards(mesh, ENDS)
        deaths = reduce(np.add, (self._deaths(mesh, self.start, j, hazards) for j in members(self.start)))
        checks = [(deaths, self._chance(self.start, at_ends))]
        if self.start == BOTH:
            for life in (0, 1):
                own = self.copula.given_death(hazards[life], self.opening[1 - life])
                alive = np.exp(self.copula.given_survival(at_ends[life], self.opening[1 - life]) - at_ends[life])
                checks.append((self.lives[life].on(mesh, "deaths") * np.exp(own) * self.scale, alive))
        # The chances are exponentials of logarithms as large as ln(scale), so their rounding grows with it.
        # A copula can be singular where a table ends, so the test also has an absolute floor.
        tolerance, rounding = 1e-11 + self.age_rounding(mesh), 1e-14 * np.log(self.scale) * self.scale
        inexact = np.zeros(deaths.shape[1:], bool)
        for dying, (start, end) in checks:
            fall = (start - end) * self.scale
            inexact |= np.abs(dying.sum(axis=0) - fall) > tolerance * fall + rounding * start + _NEGLIGIBLE
        return inexact

    def log_bound(self, times: Floats) -> Floats:
        hazards = [self.lives[life].hazard(times) for life in (0, 1)]
        least = (reduce(np.maximum, (hazards[life] for life in members(state))) for state in self.states)
        return np.minimum(np.log(self.scale) - reduce(np.minimum, least), 0)

    def _hazards(self, mesh: Mesh, points: slice) -> list[Floats]:
        return [self.lives[life].on(mesh, "hazard")[points] for life in (0, 1)]

    def _chance(self, state: State, hazards: list[Floats]) -> Floats:
        life = members(state)[0]
        return np.exp(-hazards[life]) * self._other(self.copula.given_survival, state, life, hazards)

    def _deaths(self, mesh: Mesh, state: State, life: int, hazards: list[Floats]) -> Floats:
        other = self._other(self.copula.given_death, state, life, hazards)
        deaths, at_ends = self.lives[life].on(mesh, "deaths") * other, self._hazards(mesh, ENDS)
        # Where a rate of 1 kills this life alone in an instant, its deaths are the whole chance of the state.
        sudden = [(start < np.inf) & (end == np.inf) & (mesh.widths < THIN) for start, end in at_ends]
        if (alone := sudden[life] & ~sudden[1 - life]).any():
            deaths[:, alone] = self._chance(state, at_ends)[0][alone] / ORDER
        return deaths * self.scale

    def _other(self, given: Given, state: State, life: int, hazards: list[Floats]) -> Floats:
        """The chance, `given` this life's fate, that the other life is as `state` says, and was as `start` says."""
        own, other = hazards[life], 1 - life
        if state == BOTH:
            return np.exp(given(own, hazards[other]))
        died = (self.opening[other], hazards[other])
        if self.start != BOTH:
            died = (self.lives[other].at_issue, self.opening[other])
        before, after = (given(own, hazard) for hazard in died)
        return np.exp(before) * -np.expm1(np.where(before > -np.inf, after - before, 0))
