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
from premcalc.engine.states.quadrature import Mesh
from premcalc.engine.states.state_model import Paid
from premcalc.mortality.dependence import Copula

BOTH = 0b11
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
        hazards = self._hazards(mesh)
        return {state: self._chance(state, hazards) * self.scale for state in self.states}

    def moves_at_nodes(self, mesh: Mesh, moves: Moves, paid: Paid | None = None) -> Floats:
        assert paid is None, "premiums that stop before a refund are refused with a copula"
        hazards = self._hazards(mesh)
        made = sorted((state, members(state ^ after)[0]) for state, after in moves if state in self.states)
        nothing = np.zeros((*mesh.times.shape[:2], self.size))
        return reduce(np.add, (self._deaths(mesh, state, life, hazards) for state, life in made), nothing)

    def rough(self, mesh: Mesh) -> Mask:
        hazards = self._hazards(mesh)
        at_edges = [self.lives[life].hazard(mesh.edges) for life in (0, 1)]
        deaths = reduce(np.add, (self._deaths(mesh, self.start, j, hazards) for j in members(self.start)))
        checks = [(deaths, self._chance(self.start, at_edges))]
        if self.start == BOTH:
            for life in (0, 1):
                own = self.copula.given_death(hazards[life], self.opening[1 - life])
                alive = np.exp(self.copula.given_survival(at_edges[life], self.opening[1 - life]) - at_edges[life])
                checks.append((self.lives[life].deaths(mesh) * np.exp(own) * self.scale, alive))
        # A copula can be singular where a table ends, so the test has an absolute floor.
        falls = ((found.sum(axis=1), -np.diff(left * self.scale, axis=0)) for found, left in checks)
        share = 1e-11 + self.blur(mesh)
        return np.asarray(np.any([np.abs(found - fall) > share * fall + 3e-14 for found, fall in falls], axis=0))

    def log_bound(self, times: Floats) -> Floats:
        hazards = [self.lives[life].hazard(times) for life in (0, 1)]
        least = (reduce(np.maximum, (hazards[life] for life in members(state))) for state in self.states)
        return np.minimum(np.log(self.scale) - reduce(np.minimum, least), 0)

    def _hazards(self, mesh: Mesh) -> list[Floats]:
        return [self.lives[life].at_nodes(mesh, lambda hazard: hazard) for life in (0, 1)]

    def _chance(self, state: State, hazards: list[Floats]) -> Floats:
        life = members(state)[0]
        return np.exp(-hazards[life]) * self._other(self.copula.given_survival, state, life, hazards)

    def _deaths(self, mesh: Mesh, state: State, life: int, hazards: list[Floats]) -> Floats:
        other = self._other(self.copula.given_death, state, life, hazards)
        return self.lives[life].deaths(mesh) * other * self.scale

    def _other(self, given: Given, state: State, life: int, hazards: list[Floats]) -> Floats:
        """The chance that the other life is as the state says, and was as the start says."""
        own, other = hazards[life], 1 - life
        if state == BOTH:
            return np.exp(given(own, hazards[other]))
        died = (self.opening[other], hazards[other])
        if self.start != BOTH:
            died = (self.lives[other].at_issue, self.opening[other])
        before, after = (given(own, hazard) for hazard in died)
        return np.exp(before) * -np.expm1(np.where(before > -np.inf, after - before, 0))
