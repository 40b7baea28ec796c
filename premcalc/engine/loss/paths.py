"""The joint law of when the switch and the end fall, with the loss in each case.

Time is cut into cells at every payment date, and the joint chance of the two cells comes from the lifetimes,
given the state at each edge. With payments on set dates the loss is constant in a cell.
"""

from collections.abc import Callable, Iterator
from functools import partial
from math import lcm

import numpy as np

from premcalc.arrays import Floats, slices
from premcalc.contract.timing import CONTINUOUS
from premcalc.engine.loss.loss_function import CLAIM, MATURITY, NO_CLAIM, OUTCOMES, Loss, LossFunction
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.states.cohorts import Cohorts, Position, lives_at_issue, whole_years
from premcalc.engine.states.quadrature import Mesh
from premcalc.engine.valuation.horizon import DIVERGES, horizon
from premcalc.engine.valuation.in_force import POSSIBLE
from premcalc.errors import refusal
from premcalc.roots import root

_AIM = 1_500_000  # pairs of cells, times states, that the finest sum aims at
_MOST = 400_000_000
_EDGE = 1e-11  # how far inside a cell its loss is read, to tell its two ends from the next cell's


class Paths:
    """The joint law of the switch and the end."""

    def __init__(self, one: Priced) -> None:
        if one.policies.basis.markov:
            field = "states" if one.policies.basis.chain else "widowed_force"
            raise refusal(
                "the risk is not found exactly on a Markov model. Leave out risk, --percentile and --portfolio.",
                field,
            )
        basis = one.policies.basis
        if basis.lapses:
            raise refusal("the risk is not found with lapses. Leave out risk, --percentile and --portfolio.", "lapse")
        self.policies = p = one.policies
        years = int(horizon(p, Position.of(p), power=2)[0])
        if years == DIVERGES:
            raise refusal(
                "the loss has no finite variance at this interest. Give a term, or a higher rate.", "interest"
            )
        self.loss = LossFunction(one, years)
        self.years, self.lives = self.loss.years, lives_at_issue(p)
        self.stages, timings = self.loss.stages, self.loss.timings()
        self.stepwise = all(timing.frequency != CONTINUOUS for timing in timings)
        self.flowing_switch = any(timing.frequency == CONTINUOUS for timing in self.loss.timings(at_switch=True))
        grid = whole_years(years, lcm(p.contract.periods, *(timing.frequency or 1 for timing in timings)))
        grid = grid[grid[:, 0] <= self.years]
        self.grid = grid[:, 0] if self.stepwise else self._with_kinks(grid)
        self.parts = 1
        while not self.stepwise and self.parts < 16 and self._size(8 * self.parts) < _AIM:
            self.parts *= 2
        if self._size(1 if self.stepwise else 4 * self.parts) > _MOST:
            raise refusal(
                "the loss depends on too many pairs of dates to sum. Use yearly payments or a shorter term.",
                "frequency",
            )

    def _with_kinks(self, grid: Floats) -> Floats:
        kinks = [kink for life in self.lives.lives.values() for kink in life.kinks()]
        edges = Mesh.between(grid, kinks).edges[:, 0]
        return np.asarray(edges[np.append(True, np.diff(edges) > 1e-12)])

    def _size(self, parts: int) -> int:
        switches, ends = self.edges(parts)
        return len(switches) * len(ends) * len(self.lives.states)

    def edges(self, parts: int) -> tuple[Floats, Floats]:
        """The edges of the switch's cells and the end's, with each cell of the grid in so many parts."""
        steps = np.arange(parts) / parts
        ends = np.append((self.grid[:-1, None] + np.diff(self.grid)[:, None] * steps).ravel(), self.years)
        switches = ends if self.flowing_switch else self.grid
        return switches[switches <= (self.stages[-1].stop if self.stages else 0)], ends

    def edges_at_zero_loss(self, zero: float) -> tuple[Floats, Floats]:
        """Edges as above, with more wherever the loss changes sign inside a cell."""
        switches, ends = self.edges(self.parts * (4 if self.flowing_switch else 1))
        if self.flowing_switch:
            fixed = np.append(_middles(self.grid), self.years + _EDGE)
            zeros = [_roots(lambda s, t, o=o: self.loss(s, t, o).amount - zero, switches, fixed) for o in OUTCOMES]  # type: ignore[misc]
            switches = _merged(switches, *zeros)
        fixed = np.append(_middles(switches), np.inf)
        zeros = [_roots(lambda t, s, o=o: self.loss(s, t, o).amount - zero, ends, fixed) for o in (CLAIM, NO_CLAIM)]  # type: ignore[misc]
        return switches, _merged(ends, switches, *zeros)

    def outcomes(self, switches: Floats, ends: Floats) -> Iterator[tuple[Floats, Loss]]:
        """Chances and losses, [switch cell, end cell], block by block. The end's last cell is the term."""
        when = np.append(_middles(ends), self.years + _EDGE)
        rows = [(0.0, self.policies.in_force)]
        for until, _, states in self.stages:
            rows += [(edge, states) for edge in switches[(switches >= rows[-1][0]) & (switches <= until)]]
        rows = rows[1:] or rows
        times = np.array([edge for edge, _ in rows])
        switch = np.append(_middles(times), np.inf)[:, None]
        reached = self.lives.chances(ends[:, None])
        for part in slices(len(rows), 200_000 // (len(ends) * len(reached)) + 8):
            block = slice(part.start, part.stop + 1)
            joint = np.zeros((3, part.stop + 1 - part.start, len(when)))  # no switch yet, and each outcome
            for state, chance in reached.items():
                weight = chance[np.searchsorted(ends, times[block]), 0] * [state in s for _, s in rows[block]]
                possible = np.flatnonzero(weight > POSSIBLE)
                if len(possible):
                    joint[:, possible] += weight[possible, None] * self._given(state, times[block][possible], ends)
            for outcome in OUTCOMES:
                chance = -np.diff(joint[outcome], axis=0)
                used = slice(-1, None) if outcome == MATURITY else slice(None)
                if chance.any():
                    yield chance[:, used], self.loss(switch[part], when[used], outcome)

    def _given(self, state: int, since: Floats, ends: Floats) -> Floats:
        """[outcome, since, end cell], given the state at each of some times."""
        p = self.policies.repeated(len(since))
        lives = Cohorts(p, Position.of(p, since, state)).lifetimes(np.arange(len(since)))
        first = min(int(np.searchsorted(ends, since[0])), len(ends) - 2)
        edges = np.maximum(ends[first:, None] - since, 0)
        chances = lives.chances(edges)
        in_force = lives.total(chances, p.in_force)
        # Dependent claims take quadrature, which a difference can spare where every exit is a claim.
        if p.basis.dependence and p.status.counts_only(state):
            claims = -np.diff(in_force, axis=0)
        else:
            claims = lives.moves_between(edges, p.status.claims)
        matures = lives.total(chances, self.loss.maturing)[-1]
        joint = np.zeros((3, len(ends), len(since)))
        joint[CLAIM, first:-1], joint[MATURITY, -1], joint[NO_CLAIM, -1] = claims, matures, in_force[-1] - matures
        if not p.status.counts_only(state):
            joint[NO_CLAIM, first:-1] = -np.diff(in_force, axis=0) - claims
        return joint.transpose(0, 2, 1)


def _middles(edges: Floats) -> Floats:
    return (edges[:-1] + edges[1:]) / 2


def _merged(*edges: Floats) -> Floats:
    return np.unique(np.concatenate(edges))


def _roots(loss: Callable[[Floats, Floats], Floats], edges: Floats, fixed: Floats) -> Floats:
    """The zeros in the first argument that lie inside a cell, for each value of the second."""
    inside = [np.zeros(0)]
    wide = np.diff(edges) > 4 * _EDGE
    starts, stops = edges[:-1][wide] + _EDGE, edges[1:][wide] - _EDGE
    for part in slices(len(fixed), 1_000_000 // len(edges) + 1):
        other = fixed[part, None]
        losing = loss(starts, other) > 0
        row, cell = np.nonzero(losing != (loss(stops, other) > 0))
        if len(row):
            zeros = root(partial(_at, loss, other[row, 0]), starts[cell], stops[cell], _EDGE / 10)
            inside.append(zeros[~np.isnan(zeros)])
    return np.concatenate(inside)


def _at(loss: Callable[[Floats, Floats], Floats], second: Floats, first: Floats) -> Floats:
    return loss(first, second)
