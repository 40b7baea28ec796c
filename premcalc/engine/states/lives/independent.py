"""Independent lives, with or without a common shock, in any order of death.

The chance of a state is G × Π tp over those alive, where G is the chance that the dead have died, in
an order that keeps the policy in force. Where every order does, G is the product of their tq.
Otherwise it is the integral of the previous states' G over the latest death.
"""

from collections.abc import Callable, Iterable
from functools import cache, reduce
from operator import add, mul

import numpy as np

from premcalc.arrays import Floats, Mask
from premcalc.contract.status import Moves, State, Status, members
from premcalc.engine.states.lives.lifetimes import Life, Lifetimes
from premcalc.engine.states.quadrature import ENDS, NODES, ORDER, Mesh, steps_to
from premcalc.engine.states.state_model import Paid

PerLife = Callable[[int], Floats]


def _product(factors: Iterable[Floats | None]) -> Floats:
    """The product of some arrays. None stands for 1, and saves a pass."""
    return reduce(mul, (factor for factor in factors if factor is not None))


def _misses(deaths: Floats, alive: Floats, tolerance: Floats) -> Mask:
    """Where `deaths[node, piece, cohort]` do not add up to the fall from `alive[0]` to `alive[-1]`."""
    start, fall = alive[0], alive[0] - alive[-1]
    # Survival is exp(−hazard), so its own rounding grows with the hazard.
    rounding = 2e-15 * start * (1 + np.abs(np.log(np.maximum(start, 1e-300))))
    return np.asarray(np.abs(deaths.sum(axis=0) - fall) > tolerance * fall + rounding + 1e-25)


class Independent(Lifetimes):
    """`shock` is a force, besides their own, that kills all the living in a random order."""

    def __init__(self, lives: dict[int, Life], status: Status, start: State, shock: float = 0) -> None:
        super().__init__(lives, status, start)
        self.shock = shock
        self.entries = {
            state: [(before, members(before ^ state)[0]) for before in self.states if state in status.after(before)]
            for state in self.states
        }
        self.unordered = status.unordered(start)

    def chances_after(self, time: Floats) -> dict[State, Floats]:
        if len(self.unordered) == len(self.states):
            return super().chances_after(time)
        return {state: chance[-1] for state, chance in self.chances(steps_to(time)).items()}

    def chances(self, times: Floats) -> dict[State, Floats]:
        ordered: dict[State, Floats] = {}
        if len(self.unordered) < len(self.states):
            ordered = _Nodes(self, self.mesh(times)).at_edges
        alive = cache(lambda life: self.lives[life].alive(times))
        dead = cache(lambda life: self.lives[life].dead(times))
        spared = self._no_shock(times)
        return {
            state: _product([ordered.get(state, self.all_died(state, dead)), *map(alive, members(state)), spared])
            for state in self.states
        }

    def chances_at_nodes(self, mesh: Mesh) -> dict[State, Floats]:
        nodes, spared = _Nodes(self, mesh), self._no_shock_at_nodes(mesh)
        return {s: _product([nodes.past[s], *map(nodes.alive, members(s)), spared]) for s in self.states}

    def moves_between(self, edges: Floats, moves: Moves) -> Floats:
        if moves != self.status.claims or not self.status.counts_only(self.start):
            return super().moves_between(edges, moves)
        needed = len(self.status.remaining(self.start))
        # The chance of each number of deaths short of a claim, and of a claim, as sums of positive terms.
        short: list[Floats | float] = [1.0]
        claimed: Floats | float = 0.0
        for life in self.lives.values():
            alive, dead = life.alive(edges), life.dead(edges)
            if len(short) == needed:
                claimed = claimed + short[-1] * dead
            more = [chance * dead for chance in short[: needed - 1]]
            short = [chance * alive for chance in short]
            if len(short) < needed:
                short.append(0.0)
            short[1:] = map(add, short[1:], more)
        waiting = np.asarray(reduce(add, short))
        if self.shock:
            claimed = claimed - waiting * np.expm1(-self.shock * edges)
            waiting = waiting * np.exp(-self.shock * edges)
        # Take differences of whichever is the smaller, so that neither early nor late years cancel.
        return np.where(waiting[1:] > 0.5, np.diff(claimed, axis=0), -np.diff(waiting, axis=0))

    def moves_at_nodes(self, mesh: Mesh, moves: Moves, paid: Paid | None = None) -> Floats:
        nodes = _Nodes(self, mesh)
        past = nodes.past if paid is None else nodes.premiums(paid)[1]
        terms = []
        for state in self.states:
            terms += [
                _product([past[state], nodes.deaths(life), *map(nodes.alive, members(state ^ 1 << life))])
                for life in members(state)
                if (state, state ^ 1 << life) in moves
            ]
            if self.shock:
                in_shock = self.shock * self._moves_in_shock(state, moves) * mesh.weights
                terms.append(_product([past[state], in_shock, *map(nodes.alive, members(state))]))
        if not terms:
            return np.zeros((ORDER, len(mesh.low), self.size))
        return _product([reduce(add, terms), self._no_shock_at_nodes(mesh)])

    def premiums_paid(self, edges: Floats, paid: Paid, state: State) -> Floats:
        """The expected premiums paid by the last edge, given a state in which they have stopped."""
        nodes = _Nodes(self, self.mesh(edges))
        weighted = nodes.premiums(paid)[0][state]
        chance = nodes.at_edges.get(state, self.all_died(state, lambda j: self.lives[j].dead(edges)))
        assert chance is not None
        return np.asarray(weighted[-1] / chance[-1])

    def inexact(self, mesh: Mesh) -> Mask:
        if not self.shock and all(life.mortality.linear for life in self.lives.values()):
            return np.zeros((1, 1), bool)
        deaths = {j: life.on(mesh, "deaths") for j, life in self.lives.items()}
        alive = {j: life.on(mesh, "alive") for j, life in self.lives.items()}
        tolerance = 1e-12 + self.age_rounding(mesh)
        inexact = reduce(np.logical_or, (_misses(deaths[j], alive[j], tolerance) for j in self.lives))
        if len(self.lives) == 1 and not self.shock:
            return inexact
        # The first death is the sharpest of all the integrands.
        first = reduce(add, (_product([deaths[j], *(alive[k][NODES] for k in alive if k != j)]) for j in alive))
        if self.shock:
            in_shock = self.shock * mesh.weights * _product(alive.values())[NODES]
            first = _product([first + in_shock, self._no_shock_at_nodes(mesh)])
        ends = _product([*(own[ENDS] for own in alive.values()), self._no_shock(mesh.points[ENDS])])
        return inexact | _misses(first, ends, tolerance)

    def log_bound(self, times: Floats) -> Floats:
        hazard = {j: life.hazard(times) for j, life in self.lives.items()}
        fewest = self.states[-1].bit_count()
        last = (reduce(add, (hazard[j] for j in members(s))) for s in self.states if s.bit_count() == fewest)
        return -reduce(np.minimum, last) - self.shock * times

    def all_died(self, state: State, dead: PerLife) -> Floats | None:
        """G = Π tq over the dead, where the order of their deaths does not matter. None where nobody has died."""
        gone = members(self.start & ~state)
        return _product(map(dead, gone)) if gone and state in self.unordered else None

    def _no_shock(self, times: Floats) -> Floats | None:
        return np.exp(-self.shock * times) if self.shock else None

    def _no_shock_at_nodes(self, mesh: Mesh) -> Floats | None:
        return self._no_shock(mesh.points[NODES]) if self.shock else None

    def _moves_in_shock(self, state: State, moves: Moves) -> float:
        """The number of the moves that are expected when the living all die in a random order."""
        made = sum((state, state ^ 1 << life) in moves for life in members(state))
        return (
            made + sum(self._moves_in_shock(after, moves) for after in self.status.after(state))
        ) / state.bit_count()


class _Nodes:
    """Each life, and each state's G, at the nodes of one mesh."""

    def __init__(self, model: Independent, mesh: Mesh) -> None:
        self.model, self.mesh = model, mesh
        self.alive: PerLife = cache(lambda j: model.lives[j].on(mesh, "alive")[NODES])
        self.deaths: PerLife = cache(lambda j: model.lives[j].on(mesh, "deaths"))
        dead = cache(lambda j: -np.expm1(-model.lives[j].on(mesh, "hazard")[NODES]))
        self.past: dict[State, Floats | None] = {}
        self.at_edges: dict[State, Floats] = {}
        for state in model.states:
            if state in model.unordered:
                self.past[state] = model.all_died(state, dead)
            else:
                self.at_edges[state], self.past[state] = self._entering(state, self.past)

    def premiums(self, paid: Paid) -> tuple[dict[State, Floats], dict[State, Floats | None]]:
        """G times the mean premiums paid: at the edges in states where premiums have stopped, and at the nodes."""
        so_far = paid.by(self.mesh.points[NODES])
        at_edges: dict[State, Floats] = {}
        at_nodes: dict[State, Floats | None] = {}
        for state in self.model.states:
            if state in paid.paying:
                at_nodes[state] = _product([self.past[state], so_far])
            elif state == self.model.start:
                at_nodes[state] = np.broadcast_to(paid.before, so_far.shape)
            else:
                at_edges[state], at_nodes[state] = self._entering(state, at_nodes)
        return at_edges, at_nodes

    def _entering(self, state: State, past: dict[State, Floats | None]) -> tuple[Floats, Floats]:
        ways = (_product([past[before], self.deaths(life)]) for before, life in self.model.entries[state])
        return self.mesh.integral(reduce(add, ways))
