"""Time inside a year: Gauss-Legendre quadrature over pieces on which every lifetime is smooth.

Arrays here end in the axis of cohorts, which has length 1 where all cohorts share their times.
"""

from collections.abc import Callable, Sequence
from functools import cache, cached_property

import numpy as np

from premcalc.arrays import Floats, Ints, Mask, accumulated
from premcalc.mortality.base import INSTANT

ORDER = 6
THIN = 1e-9
"""A piece shorter than this is not divided. Deaths in it count as uniform, which splits a tie evenly."""
NODES, ENDS = slice(1, -1), slice(None, None, ORDER + 1)
"""Which of the points of a piece are Gauss's nodes, and which are its two ends."""
_MOST_PIECES = 4_000_000


@cache
def gauss(order: int) -> tuple[Floats, Floats]:
    """Nodes and weights on (0, 1), by Golub and Welsch's method."""
    k = np.arange(1.0, order)
    roots, vectors = np.linalg.eigh(np.diag(k / np.sqrt(4 * k * k - 1), -1))
    weights = vectors[0] ** 2
    return (roots + 1) / 2, weights / weights.sum()


def lagrange(nodes: Floats, at: Floats) -> Floats:
    """[node, ...]: at the points `at`, each node's polynomial that is 1 at that node and 0 at the others."""
    gaps = [at - node for node in nodes]
    basis = np.ones((len(nodes), *at.shape))
    for j, node in enumerate(nodes):
        for k, other in enumerate(nodes):
            if k != j:
                basis[j] *= gaps[k]
                basis[j] /= node - other
    return basis


@cache
def partial_weights() -> Floats:
    """[i, node]: row i turns the weighted values at the nodes into the integral up to node i."""
    nodes, weights = gauss(ORDER)
    basis = lagrange(nodes, nodes[:, None] * nodes)
    partial: Floats = (basis @ weights).T * nodes[:, None] / weights
    return partial


def steps_to(time: Floats, periods: int = 1) -> Floats:
    """[edge, cohort]: the edges of so many periods a year, from 0 up to each cohort's own time."""
    return np.minimum(np.arange(max(int(np.ceil(time.max() * periods)), 1) + 1)[:, None] / periods, time)


class Mesh:
    """Pieces of time from `low` to `high`, each in one `cell` of the caller's intervals: all [piece, cohort].

    A refined mesh is several `layers` one after another, each with the parts of some pieces of the layer before.
    A piece that has been divided, or only fills out a layer, has the cell `cells`, which no sum counts.
    """

    def __init__(self, low: Floats, high: Floats, cell: Ints, cells: int, layers: Sequence["Mesh"] = ()) -> None:
        self.low, self.high, self.cell, self.cells, self.layers = low, high, cell, cells, layers
        self.widths = high - low

    @classmethod
    def between(cls, edges: Floats, kinks: list[Floats]) -> "Mesh":
        """Cut the intervals between `edges[edge, cohort]`, of at most a year, at the kinks, which repeat yearly."""
        cells, low, high = len(edges) - 1, edges[:-1], edges[1:]
        cuts = [cut[:1] if (cut == cut[0]).all() else cut for cut in (kink - np.floor(kink) for kink in kinks)]
        ends = [high]
        for cut in cuts:  # each is merged into the sorted ends
            time = np.minimum(low + ((cut - low) - np.floor(cut - low)), high)
            for place, end in enumerate(ends):
                ends[place], time = np.minimum(time, end), np.maximum(time, end)
            ends.append(time)
        times = np.stack(np.broadcast_arrays(low, *ends), axis=1)
        low, high = (side.reshape(cells * len(ends), -1) for side in (times[:, :-1], times[:, 1:]))
        keep = np.asarray((high > low).any(axis=1))
        keep[0] |= not keep.any()
        return cls(low[keep], high[keep], np.repeat(np.arange(cells), len(ends))[keep, None], cells)

    @property
    def edges(self) -> Floats:
        """[edge, cohort]: the ends of the pieces in order, before any refinement."""
        return np.concatenate([self.low[:1], self.high])

    def refined(self, inexact: Callable[["Mesh"], Mask]) -> "Mesh":
        """Halve each cohort's own `inexact` pieces, and their halves, until none is left.

        The first time, a piece's opening instant is also cut off, since a rate of 1 puts all its deaths there.
        """
        layers, cells = [self], []
        while (divide := inexact(last := layers[-1]) & (last.widths >= THIN)).any():
            if sum(len(layer.low) for layer in layers) * divide.shape[1] > _MOST_PIECES:
                raise ArithmeticError("survival is too irregular to integrate")
            cells.append(np.where(divide, self.cells, last.cell))
            chosen = np.argsort(~divide, axis=0, kind="stable")[: divide.sum(axis=0).max()]
            low, needed = np.take_along_axis(last.low, chosen, 0), np.take_along_axis(divide, chosen, 0)
            high = np.where(needed, np.take_along_axis(last.high, chosen, 0), low)
            cell = np.where(needed, np.take_along_axis(last.cell, chosen, 0), self.cells)
            cuts = [np.minimum(low + 2 * INSTANT, high)] if last is self else []
            cuts.append((low + high) / 2)
            cell = np.tile(cell, (len(cuts) + 1, 1))
            layers.append(Mesh(np.vstack([low, *cuts]), np.vstack([*cuts, high]), cell, self.cells))
        if not cells:
            return self
        shapes = [(len(layer.low), divide.shape[1]) for layer in layers]
        columns = [layer.low for layer in layers], [layer.high for layer in layers], [*cells, last.cell]
        low, high, cell = (np.vstack([*map(np.broadcast_to, column, shapes)]) for column in columns)
        return Mesh(low, high, cell, self.cells, layers)

    @cached_property
    def points(self) -> Floats:
        """[point, piece, cohort]: the times of each piece's start, its nodes and its end."""
        points: Floats = np.r_[0, gauss(ORDER)[0], 1][:, None, None] * self.widths
        points += self.low
        points[-1] = self.high
        return points

    @cached_property
    def weights(self) -> Floats:
        """[node, piece, cohort]: the time that each node stands for."""
        return self.widths * gauss(ORDER)[1][:, None, None]

    def by_cell(self, values: Floats) -> Floats:
        """[..., cell, cohort]: the sums of `values[..., piece, cohort]` over each of the caller's intervals."""
        size = values.shape[-1]
        place = (self.cell * size + np.arange(size)).ravel()
        sums = [np.bincount(place, row, (self.cells + 1) * size)[:-size] for row in values.reshape(-1, len(place))]
        return np.reshape(sums, (*values.shape[:-2], self.cells, size))

    def integral(self, weighted: Floats) -> tuple[Floats, Floats]:
        """∫ from 0, of `weighted[node, piece, cohort]`: up to each of the caller's edges, and up to each node."""
        pieces = np.where(self.cell < self.cells, weighted.sum(axis=0), 0)
        order, before = np.argsort(self.low, axis=0, kind="stable"), np.zeros(pieces.shape)
        np.put_along_axis(before, order[1:], np.take_along_axis(pieces, order[:-1], 0).cumsum(axis=0), 0)
        at_edges = accumulated(np.vstack([np.zeros(pieces.shape[1]), self.by_cell(pieces)]))
        return at_edges, before + np.tensordot(partial_weights(), weighted, 1)
