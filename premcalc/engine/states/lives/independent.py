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
from premcalc.engine.states.quadrature import Mesh, misses, steps_to
from premcalc.engine.states.state_model import Paid

PerLife = Callable[[int], Floats]


def _product(factors: Iterable[Floats | None]) -> Floats:
    """None stands for 1, and saves a pass over the array."""
    return reduce(mul, (factor for factor in factors if factor is not None))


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
            mesh = self.mesh(times)
            ordered = {s: at_edges[mesh.cell_edges] for s, at_edges in _Nodes(self, mesh).at_edges.items()}
        alive = cache(lambda life: self.lives[life].alive(times))
        dead = cache(lambda life: self.lives[life].dead(times))
        spared = self._spared(times)
        return {
            state: _product([ordered.get(state, self.closed_form(state, dead)), *map(alive, members(state)), spared])
            for state in self.states
        }

    def chances_at_nodes(self, mesh: Mesh) -> dict[State, Floats]:
        nodes, spared = _Nodes(self, mesh), self._spared(mesh.times)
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
                struck = self.shock * self._struck(state, moves) * mesh.weights
                terms.append(_product([past[state], struck, *map(nodes.alive, members(state))]))
        if not terms:
            return np.zeros((*mesh.times.shape[:2], self.size))
        return _product([reduce(add, terms), self._spared(mesh.times)])

    def premiums_paid(self, edges: Floats, paid: Paid, state: State) -> Floats:
        """The expected premiums paid by the last edge, given a state in which they have stopped."""
        mesh = self.mesh(edges)
        nodes = _Nodes(self, mesh)
        weighted = nodes.premiums(paid)[0][state]
        chance = nodes.at_edges.get(state, self.closed_form(state, lambda j: self.lives[j].dead(mesh.edges)))
        assert chance is not None
        return np.asarray(weighted[-1] / chance[-1])

    def rough(self, mesh: Mesh) -> Mask:
        if not self.shock and all(life.mortality.linear for life in self.lives.values()):
            return np.zeros((len(mesh.cell), 1), bool)
        deaths = {j: life.deaths(mesh) for j, life in self.lives.items()}
        at_edges = {j: life.alive(mesh.edges) for j, life in self.lives.items()}
        blur = self.blur(mesh)
        rough = reduce(np.logical_or, (misses(deaths[j], at_edges[j], blur) for j in self.lives))
        if len(self.lives) == 1 and not self.shock:
            return rough
        # The first death is the sharpest of all the integrands.
        alive = {j: life.at_nodes(mesh, lambda h: np.exp(-h)) for j, life in self.lives.items()}
        first = reduce(add, (_product([deaths[j], *(alive[k] for k in alive if k != j)]) for j in alive))
        if self.shock:
            first = _product([first + self.shock * mesh.weights * _product(alive.values()), self._spared(mesh.times)])
        return rough | misses(first, _product([*at_edges.values(), self._spared(mesh.edges)]), blur)

    def log_bound(self, times: Floats) -> Floats:
        hazard = {j: life.hazard(times) for j, life in self.lives.items()}
        fewest = self.states[-1].bit_count()
        last = (reduce(add, (hazard[j] for j in members(s))) for s in self.states if s.bit_count() == fewest)
        return -reduce(np.minimum, last) - self.shock * times

    def closed_form(self, state: State, dead: PerLife) -> Floats | None:
        """G, where the order of the deaths so far does not matter. None where nobody has died."""
        gone = members(self.start & ~state)
        return _product(map(dead, gone)) if gone and state in self.unordered else None

    def _spared(self, times: Floats) -> Floats | None:
        return np.exp(-self.shock * times) if self.shock else None

    def _struck(self, state: State, moves: Moves) -> float:
        """The number of the moves that are expected when the living all die in a random order."""
        made = sum((state, state ^ 1 << life) in moves for life in members(state))
        return (made + sum(self._struck(after, moves) for after in self.status.after(state))) / state.bit_count()


class _Nodes:
    """Each life, and each state's G, at the nodes of one mesh."""

    def __init__(self, model: Independent, mesh: Mesh) -> None:
        self.model, self.mesh = model, mesh
        self.alive: PerLife = cache(lambda j: model.lives[j].at_nodes(mesh, lambda h: np.exp(-h)))
        self.deaths: PerLife = cache(lambda j: model.lives[j].deaths(mesh))
        dead = cache(lambda j: model.lives[j].at_nodes(mesh, lambda h: -np.expm1(-h)))
        self.past: dict[State, Floats | None] = {}
        self.at_edges: dict[State, Floats] = {}
        for state in model.states:
            if state in model.unordered:
                self.past[state] = model.closed_form(state, dead)
            else:
                self.at_edges[state], self.past[state] = self._entering(state, self.past)

    def premiums(self, paid: Paid) -> tuple[dict[State, Floats], dict[State, Floats | None]]:
        """G weighted by the premiums paid: at the edges where they have stopped, and at all nodes."""
        so_far = paid.by(self.mesh.times)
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
