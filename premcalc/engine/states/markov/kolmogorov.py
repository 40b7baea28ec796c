"""Solves Kolmogorov's forward equations over many intervals at once, by Gauss collocation of order 12.

Matrices have a row for the state that an interval starts in, and a column for each state in force later.
"""

from functools import lru_cache

import numpy as np

from premcalc.arrays import Floats, Ints, distinct, slices, take
from premcalc.contract.markov_chain import Chain
from premcalc.contract.status import Move, Moves
from premcalc.engine.states.markov.pieces import SAME_EDGE, SUDDEN, leaving, pieces_of
from premcalc.engine.states.quadrature import ORDER, gauss, partial_weights

_SOLVED_AT_ONCE = 1_000_000  # values in the linear systems


class Solution:
    """Each row's chain from `low` to `high` years after its anniversary `year`, with pieces that end at the `cuts`.

    `at_end[piece]` is the chances since the start of the piece's interval, after any move at the end of a year and then
    any lapses. `whole[interval]` is those of its last piece.
    """

    def __init__(self, chain: Chain, year: Ints, low: Floats, high: Floats, cuts: list[Floats]) -> None:
        self.chain, self.pieces = chain, pieces_of(chain, year, low, high, cuts)
        owner, size = self.pieces.owner, len(chain.live)
        self._from, self._to = leaving(chain), self._arriving([force.move for force in chain.forces])
        self.width = self.pieces.high - self.pieces.low
        self._rates, lands, self._set_off = self._sudden_moves()
        inside, across = np.empty((len(owner), ORDER, size, size)), np.empty((len(owner), size, size))
        for part in slices(len(owner), _SOLVED_AT_ONCE // (ORDER * size) ** 2 + 1):
            inside[part], across[part] = self._collocate(part, None if lands is None else lands[part])
        self._jumping = self._jump_chances(year)
        self._moved = np.maximum(across @ self._year_end(), 0) if chain.jumps else np.maximum(across, 0)
        self.at_end = self._moved * self._not_lapsing(year)
        place = np.arange(len(owner)) - np.searchsorted(owner, owner)
        for reach in 2 ** np.arange(int(place.max()).bit_length()):  # running products, in doubling steps
            later = np.flatnonzero(place >= reach)
            self.at_end[later] = self.at_end[later - reach] @ self.at_end[later]
        self._at_start = np.where(place[:, None, None] > 0, np.roll(self.at_end, 1, axis=0), np.eye(size))
        self._inside, self._across = inside, across
        self.last_pieces = np.append(owner[1:] != owner[:-1], True)
        self.whole = self.at_end[self.last_pieces]

    @property
    def before_lapses(self) -> Floats:
        """As `at_end`, but just before the lapses of that instant."""
        return self._at_start @ self._moved if self.chain.lapses else self.at_end

    def _not_lapsing(self, year: Ints) -> Floats:
        """[piece, 1, state]: the share of each state that does not lapse as the piece ends."""
        if not (lapses := self.chain.lapses):
            return np.ones(1)
        kept = lapses.take(self.pieces.owner).kept_at(year[self.pieces.owner] + self.pieces.high)
        lapsing = np.where(self.width > SAME_EDGE, 1 - kept, 0)
        return np.asarray(1 - lapsing[:, None, None] * self.chain.marks(lapses.states))

    @property
    def times(self) -> Floats:
        """[piece, point]: a piece's start, its nodes and its end."""
        return np.column_stack([self.pieces.low, self.pieces.times, self.pieces.high])

    def time_spent(self, worth: Floats) -> Floats:
        """[piece, point, starting state]: the time that each point stands for, times the `worth` of each state.

        The worth is by state, or by [piece, node, state].
        """
        nodes = (self._inside @ worth[..., None])[..., 0] * (self.width[:, None] * gauss(ORDER)[1])[..., None]
        return np.pad(nodes @ self._at_start.transpose(0, 2, 1), ((0, 0), (1, 1), (0, 0)))

    def moves_made(self, moves: Moves) -> Floats:
        """[piece, point, starting state]: the number of the moves that are expected at each point."""
        counted = np.array([force.share_of(moves) for force in self.chain.forces])
        if self._set_off is None:
            made = self.time_spent((self._rates * counted) @ self._from)
        else:
            on_entry = self._set_off @ counted
            made = self.time_spent((self._rates * (counted + on_entry @ self._to.T)[:, None]) @ self._from)
            made[:, 0] = (self._at_start @ on_entry[..., None])[..., 0]
        if self.chain.jumps:
            jumps = [jump.move for jump in self.chain.jumps]
            from_each = (self._jumping * [move in moves for move in jumps]) @ self._arriving(jumps, 0)
            made[:, -1] = (self._at_start @ self._across @ from_each[..., None])[..., 0]
        return made

    def _arriving(self, moves: list[Move], side: int = 1) -> Floats:
        """[move, state]: 1 where the move arrives in the state; with a `side` of 0, where it leaves."""
        marks = [self.chain.marks(frozenset([move[side]])) for move in moves]
        return np.array(marks).reshape(-1, len(self.chain.live))

    def _sudden_moves(self) -> tuple[Floats, Floats | None, Floats | None]:
        """The forces without those out of states that are left at once, if there are any such states.

        Then also where an entry to each state lands, [piece, state, state], and the moves that it sets off,
        [piece, state, force].
        """
        rates, size = self.pieces.rates, len(self.chain.live)
        largest = rates.max(axis=1)
        sudden = np.minimum(largest, 2 * SUDDEN) @ self._from > SUDDEN
        if not sudden.any():
            return rates, None, None
        factors = np.column_stack([take(force.times, self.pieces.owner) for force in self.chain.forces])
        at_once = sudden @ self._from.T > 0
        shares = np.where(np.isinf(largest), factors * 1e200, np.minimum(largest, 1e180)) * at_once
        shares /= np.where(at_once, shares @ self._from @ self._from.T, 1)
        taken = self._from.T * shares[:, None]
        try:
            visits = np.linalg.inv(np.eye(size) - taken @ self._to)
        except np.linalg.LinAlgError:
            raise ArithmeticError("infinite forces go round in a circle") from None
        return np.where(at_once[:, None], 0, rates), visits * ~sudden[:, None], visits @ taken

    def _collocate(self, part: slice, lands: Floats | None) -> tuple[Floats, Floats]:
        """The chances at the nodes and at the end of some pieces, since their own starts."""
        size = len(self.chain.live)
        hazards = self._rates[part] * self.width[part, None, None]
        flows = self._from[:, :, None] * (self._to - self._from)[:, None]
        steps = (hazards @ flows.reshape(-1, size * size)).reshape(-1, ORDER, size, size)
        if lands is not None:
            steps = steps @ lands[:, None]
        inside, across = _collocated(steps.tobytes(), size)
        return (inside, across) if lands is None else (lands[:, None] @ inside, lands @ across)

    def _jump_chances(self, year: Ints) -> Floats:
        """[piece, jump]: 0 unless the piece ends a policy year."""
        high = self.pieces.high
        ends = (np.abs(high - np.round(high)) < 2 * SAME_EDGE) & (self.width > SAME_EDGE)
        passed = year[self.pieces.owner] + np.round(high).astype(np.int64) - 1
        chances = [np.take(jump.chances, passed, mode="clip") * ends for jump in self.chain.jumps]
        return np.array(chances).reshape(-1, len(high)).T

    def _year_end(self) -> Floats:
        jumps = [jump.move for jump in self.chain.jumps]
        left, reached = self._arriving(jumps, 0), self._arriving(jumps)
        return np.asarray(np.eye(len(self.chain.live)) + (left.T * self._jumping[:, None]) @ (reached - left))


@lru_cache(maxsize=16)
def _collocated(generators: bytes, size: int) -> tuple[Floats, Floats]:
    """Solves Y(i) = 1 + Σ a(i, j)·Y(j)·Q(j), given the bytes of Q[piece, node, state, state] times each piece's width.

    The last few answers are kept, because a policy's tables ask about the same years from each of its states.
    """
    steps, weights = np.frombuffer(generators).reshape(-1, ORDER, size, size), gauss(ORDER)[1]
    stages = (partial_weights() * weights)[None, :, None, :, None] * steps.transpose(0, 3, 1, 2)[:, None]
    system = np.eye(ORDER * size) - stages.reshape(-1, ORDER * size, ORDER * size)  # with the unknowns as columns
    solved = np.linalg.solve(system, np.tile(np.eye(size), (1, ORDER, 1)))
    inside = np.asarray(solved, float).reshape(-1, ORDER, size, size).transpose(0, 1, 3, 2)
    return inside, np.eye(size) + np.einsum("n,pnab->pab", weights, inside @ steps)


def chances_between(chain: Chain, year: Ints, low: Floats, high: Floats, before_lapses: bool = False) -> Floats:
    """[row, state, state] over each row's own interval. Intervals that are alike are solved once."""
    number, stand_ins = distinct(np.round(low, 12), np.round(high, 12), *chain.columns_from(year))
    longest = int(high.max()) + 1
    found = np.empty((len(stand_ins), len(chain.live), len(chain.live)))
    for part in slices(len(stand_ins), 20_000 // (longest * len(chain.live)) + 1):
        rows = stand_ins[part]
        solved = Solution(chain.take(rows), year[rows], low[rows], high[rows], [])
        found[part] = solved.before_lapses[solved.last_pieces] if before_lapses else solved.whole
    return found.take(number, axis=0)
