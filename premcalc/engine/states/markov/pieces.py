"""Cuts intervals of time into pieces over which a chain's forces are smooth, and small enough to integrate."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Mask
from premcalc.contract.markov_chain import Chain
from premcalc.engine.states.quadrature import ORDER, THIN, gauss

SAME_EDGE = 1e-12
SUDDEN = 1e10
"""A state whose forces sum to more than this is left in the instant that it is entered."""
_MOST_HAZARD = 0.75  # of leaving any state within one piece
_SMOOTH = 1.3  # the most by which a force may be multiplied within one piece
_RELAXED = 40  # the hazard after which what a jump in the forces set off has died away
_MOST_VALUES = 40_000_000


class Pieces(NamedTuple):
    """In order of time within each `owner`, which is an interval. `rates[piece, node, force]` are the forces."""

    owner: Ints
    low: Floats
    high: Floats
    rates: Floats

    @property
    def times(self) -> Floats:
        """[piece, node]."""
        return self.low[:, None] + (self.high - self.low)[:, None] * gauss(ORDER)[0]


def leaving(chain: Chain) -> Floats:
    """[force, state]: 1 where the force is a way out of the state."""
    return np.array([chain.marks(frozenset([force.move[0]])) for force in chain.forces]).reshape(-1, len(chain.live))


def pieces_of(chain: Chain, year: Ints, low: Floats, high: Floats, cuts: list[Floats]) -> Pieces:
    """The intervals run from `low` to `high` years after an anniversary, and are cut at those parts of each year.

    A piece is halved until it is exact. Under a large force, the chances settle soon after the last cut into a
    balance that changes slowly, so pieces may then grow with the time since that cut.
    """
    owner, low, high = _cut(low, high, [np.zeros(1), *cuts, *chain.kinks()])
    origin, done, ways_out = low, [], leaving(chain)
    growth = min(0.25, 1 / len(chain.live))
    while len(owner):
        found, width = Pieces(owner, low, high, np.zeros(0)), high - low
        rates, rough = _rates(chain.take(owner), year[owner], found)
        exits = np.minimum(rates.max(axis=1), 2 * SUDDEN) @ ways_out
        fastest = np.where(exits > SUDDEN, 0, exits).max(axis=1)
        relaxed = (fastest * (low - origin) > _RELAXED) & (width <= growth * (low - origin))
        split = rough | ((fastest * width > _MOST_HAZARD) & ~relaxed)
        done.append([column[~split] for column in (owner, low, high, rates)])
        middle = (low + high)[split] / 2
        owner, origin = np.tile(owner[split], 2), np.tile(origin[split], 2)
        low, high = np.append(low[split], middle), np.append(middle, high[split])
        if len(owner) * len(chain.live) ** 2 > _MOST_VALUES:
            raise ArithmeticError("the forces are too irregular to integrate")
    owner, low, high, rates = (np.concatenate(column) for column in zip(*done, strict=True))
    order = np.lexsort((low, owner))
    return Pieces(owner[order], low[order], high[order], rates[order])


def _cut(low: Floats, high: Floats, cuts: list[Floats]) -> tuple[Ints, Floats, Floats]:
    """An interval of no length is still one piece."""
    parts = np.stack(np.broadcast_arrays(*cuts, low)[:-1], axis=1)
    years = np.arange(max(int(np.ceil(high.max())), 1))
    inner = (parts[:, None] + years[:, None]).reshape(len(low), -1)
    edges = np.sort(np.clip(np.column_stack([low, inner, high]), low[:, None], high[:, None]), axis=1)
    kept = np.diff(edges, axis=1) > SAME_EDGE
    kept[:, 0] |= ~kept.any(axis=1)
    owner, place = np.nonzero(kept)
    return owner, edges[owner, place], edges[owner, place + 1]


def _rates(chain: Chain, year: Ints, pieces: Pieces) -> tuple[Floats, Mask]:
    """The forces at the nodes, and the pieces in which one changes too much.

    Where a table ends, its force has no bound. In a piece too thin to halve, its mean stands for it.
    """
    times, width = year + pieces.times.T, pieces.high - pieces.low
    rates, rough = np.zeros((len(year), ORDER, len(chain.forces))), np.zeros(len(year), bool)
    for number, force in enumerate(chain.forces):
        own = force.unadjusted(times)
        uneven = (np.abs(own).max(axis=0) > _SMOOTH * np.abs(own).min(axis=0)) & (own.min(axis=0) < SUDDEN**2)
        rough |= uneven & (width > THIN)
        if len(thin := np.flatnonzero(uneven & (width <= THIN))):
            some = force.take(thin)
            edges: Floats = np.stack([pieces.low[thin], pieces.high[thin]]) + year[thin]
            hazard = some.model.hazard(some.age, edges)
            mean = (hazard[1] - hazard[0]) / width[thin]
            own[:, thin] = np.where(np.isnan(mean), np.inf, mean)
        rates[:, :, number] = np.where(width > SAME_EDGE, np.maximum(force.adjusted(own), 0), 0).T
    return rates, rough
