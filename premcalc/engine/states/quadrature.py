"""Time inside a year: Gauss-Legendre quadrature over pieces on which every lifetime is smooth.

Arrays here end in the axis of cohorts, which has length 1 where all cohorts share their times.
"""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np

from premcalc.arrays import Floats, Ints, Mask

ORDER = 6
THIN = 1e-9
"""A piece shorter than this is not divided. Deaths in it count as uniform, which splits a tie evenly."""
_MOST_PIECES = 4_000_000


@cache
def gauss(order: int) -> tuple[Floats, Floats]:
    """Nodes and weights on (0, 1), by Golub and Welsch's method."""
    k = np.arange(1.0, order)
    roots, vectors = np.linalg.eigh(np.diag(k / np.sqrt(4 * k * k - 1), -1))
    weights = vectors[0] ** 2
    return (roots + 1) / 2, weights / weights.sum()


def lagrange(nodes: Floats, at: Floats) -> Floats:
    """Each node's interpolating polynomial at the points `at`, along a new first axis."""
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
    """Row i turns the weighted values at the nodes into the integral up to node i."""
    nodes, weights = gauss(ORDER)
    basis = lagrange(nodes, nodes[:, None] * nodes)
    partial: Floats = (basis @ weights).T * nodes[:, None] / weights
    return partial


def steps_to(time: Floats, periods: int = 1) -> Floats:
    """[edge, cohort]: the edges of so many periods a year, from 0 up to each cohort's own time."""
    return np.minimum(np.arange(max(int(np.ceil(time.max() * periods)), 1) + 1)[:, None] / periods, time)


class Mesh:
    """Pieces of time, in order. `cell` says which of the caller's intervals each lies in."""

    def __init__(self, edges: Floats, cell: Ints) -> None:
        self.edges, self.cell = edges, cell

    @classmethod
    def between(cls, edges: Floats, kinks: list[Floats]) -> "Mesh":
        """Cut intervals of at most a year at the kinks, which repeat yearly."""
        cells = len(edges) - 1
        cuts = [np.mod(kink, 1) for kink in kinks]
        cuts = [cut[:1] if (cut == cut[0]).all() else cut for cut in cuts]
        if not cuts:
            return cls(edges, np.arange(cells))
        low, high = edges[:-1], edges[1:]
        inner = [np.minimum(low + np.mod(cut - low, 1), high) for cut in cuts]
        ends = np.sort(np.stack(np.broadcast_arrays(*inner, high), axis=1), axis=1)
        ends = ends.reshape(cells * (len(cuts) + 1), -1)
        ends = np.concatenate([np.broadcast_to(edges[:1], (1, ends.shape[1])), ends])
        keep = np.asarray((np.diff(ends, axis=0) > 0).any(axis=1))
        keep[len(cuts) :: len(cuts) + 1] |= ~keep.reshape(cells, -1).any(axis=1)  # one for each cell
        return cls(ends[np.append(True, keep)], np.repeat(np.arange(cells), len(cuts) + 1)[keep])

    def refined(self, rough: Callable[["Mesh"], Mask]) -> "Mesh":
        """Halve the pieces that `rough` marks for any cohort, until none is left."""
        mesh = self
        while True:
            split = np.flatnonzero((rough(mesh) & (mesh.widths >= THIN)).any(axis=1))
            if not len(split):
                return mesh
            if mesh.edges.size > _MOST_PIECES:
                raise ArithmeticError("survival is too irregular to integrate")
            middles = (mesh.edges[split] + mesh.edges[split + 1]) / 2
            edges = np.insert(mesh.edges, split + 1, middles, axis=0)
            mesh = Mesh(edges, np.insert(mesh.cell, split, mesh.cell[split]))

    @cached_property
    def widths(self) -> Floats:
        """[piece, cohort]."""
        return np.diff(self.edges, axis=0)

    @cached_property
    def times(self) -> Floats:
        """[piece, node, cohort]."""
        return self.edges[:-1, None] + self.widths[:, None] * gauss(ORDER)[0][:, None]

    @cached_property
    def weights(self) -> Floats:
        """[piece, node, cohort]: the time that each node stands for."""
        return self.widths[:, None] * gauss(ORDER)[1][:, None]

    @cached_property
    def cell_edges(self) -> Ints:
        """Where the caller's edges are among this mesh's."""
        return np.searchsorted(self.cell, np.arange(self.cell[-1] + 2))

    def by_cell(self, pieces: Floats) -> Floats:
        """Sum something known for each piece over each of the caller's intervals."""
        if len(self.cell) == self.cell[-1] + 1:
            return pieces
        return np.add.reduceat(pieces, self.cell_edges[:-1], axis=0)

    def integral(self, weighted: Floats) -> tuple[Floats, Floats]:
        """The running total of weighted values at the nodes: at each edge, and at each node."""
        at_edges = np.zeros((len(weighted) + 1, weighted.shape[2]))
        np.cumsum(weighted.sum(axis=1), axis=0, out=at_edges[1:])
        return at_edges, at_edges[:-1, None] + partial_weights() @ weighted


def misses(weighted: Floats, survival: Floats, blur: Floats) -> Mask:
    """Where quadrature of a density fails to give the known fall in survival over a piece.

    `blur` is the share of each piece by which rounding may have moved its ends.
    """
    start, fall = survival[:-1], -np.diff(survival, axis=0)
    # Survival is exp(−hazard), so its own rounding grows with the hazard.
    rounding = 2e-15 * start * (1 + np.abs(np.log(np.maximum(start, 1e-300))))
    return np.asarray(np.abs(weighted.sum(axis=1) - fall) > (1e-12 + blur) * fall + rounding + 1e-25)
