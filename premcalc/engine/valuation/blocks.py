"""Which policies share the work of a valuation, and the blocks in which they are taken.

Policies that differ only in their amounts and in the years that those are paid in are one *risk*, which is valued
once. A risk is a cohort of lives and a *kind*: all else that its value depends on, such as interest and frequency.
Risks are taken in blocks of about the same length that fit in the processor's cache.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Ints, Rows, distinct, ordered, rows_of_each, take
from premcalc.contract.payments import Columns, Trigger
from premcalc.contract.policies import Policies
from premcalc.engine.states.cohorts import Cohorts, Position
from premcalc.engine.states.state_model import Grain, StateModel
from premcalc.engine.valuation.discounting import CrossedValuer, PairedValuer, Valuer
from premcalc.engine.valuation.expected_payments import ExpectedPayments, stops_early

_VALUES = 4_800_000  # that are kept for a block, roughly
_FEWEST_YEARS = 20  # that a risk in closed form counts for in a block, as it also has shapes within a year
_MOST_KINDS = 256  # that are crossed: every block holds them all
_FULL = 0.5  # the share of all crossings that must be risks, for crossing to be the quicker
Effort = Callable[[float], float]
"""Roughly how many values are kept for each year of a risk, if there are so many cohorts for each."""


class Block(NamedTuple):
    """Some of the policies, the risk of each, and a valuer of those risks."""

    rows: Rows
    risk: Ints
    valuer: Valuer


class Risks:
    """Policies that are valued for their `length` of years. Those that agree in the `columns` are of one kind."""

    def __init__(
        self, policies: Policies, position: Position, length: Ints, grains: dict[Trigger, Grain], columns: Columns
    ) -> None:
        self._policies, self._position, self._grains, self._columns = policies, position, grains, columns
        self.cohorts = Cohorts(policies, position)
        early = [trigger for trigger in grains if stops_early(policies, trigger)]
        self.early = bool(early)
        own = [column for trigger in early for column in (*trigger.columns, position.paid)]
        self._cohort, self._cohort_rows = distinct(*self.cohorts.columns, *own)
        self._lengths = np.ones(len(self._cohort_rows), np.int64)
        np.maximum.at(self._lengths, self._cohort, length)
        self._fewest = _FEWEST_YEARS if self.cohorts.closed_form else 1

    @cached_property
    def _kinds(self) -> tuple[Ints, Ints]:
        """Each policy's kind, and a policy of each kind."""
        return distinct(*self._columns)

    def paired(self, effort: Effort) -> Iterator[Block]:
        """Blocks of just the risks that some policy has."""
        risk, examples = self._numbered()
        risk_cohort = take(self._cohort, examples)
        lengths = self._lengths.take(risk_cohort)
        order = ordered(lengths) if examples is self._cohort_rows else ordered(lengths, risk_cohort)
        of_risk = effort(len(self._cohort_rows) / len(examples))
        for chosen, rows, place in _runs(order, lengths, risk, of_risk, self._fewest):
            stand_ins, of_cohort = examples.take(chosen), risk_cohort.take(chosen)
            new = np.append(True, of_cohort[1:] != of_cohort[:-1])
            shared = 3 * np.count_nonzero(new) <= 2 * len(chosen)
            followed = stand_ins[new] if shared else stand_ins
            model, places = self._model(followed, lengths[chosen[-1]]), np.cumsum(new) - 1 if shared else None
            expected = ExpectedPayments(self._policies, self._position, stand_ins, model, places, followed)
            yield Block(rows, place, PairedValuer(expected, self._grains))

    def _numbered(self) -> tuple[Ints, Ints]:
        """Each policy's risk, and a policy of each risk."""
        size = len(self._cohort)
        if len(self._cohort_rows) == size or len(self._kinds[1]) == 1:
            return self._cohort, self._cohort_rows
        return self._kinds if len(self._kinds[1]) == size else distinct(self._cohort, self._kinds[0])

    def can_be_crossed(self) -> bool:
        """Whether most cohorts come in most kinds, as on a rate card, and no kind's weights depend on the cohort."""
        size, cohorts = len(self._cohort), len(self._cohort_rows)
        if cohorts == size or self.early:
            return False
        kind, kinds = self._kinds[0], len(self._kinds[1])
        if not 1 < kinds <= _MOST_KINDS or size < _FULL * kinds * cohorts:
            return False
        present = np.zeros(kinds * cohorts, bool)
        present[kind * cohorts + self._cohort] = True
        return bool(np.count_nonzero(present) >= _FULL * len(present)) and self.cohorts.share_dates

    def crossed(self, effort: Effort) -> Iterator[Block]:
        """Blocks of every kind for every cohort. Neither's values then need copying for each risk."""
        (kind, kind_rows), lengths = self._kinds, self._lengths
        of_cohort = effort(1 / len(kind_rows)) * len(kind_rows)
        for chosen, rows, place in _runs(ordered(lengths), lengths, self._cohort, of_cohort, self._fewest):
            followed = self._cohort_rows.take(chosen)
            model = self._model(followed, lengths[chosen[-1]])
            expected = ExpectedPayments(self._policies, self._position, kind_rows, model, None, followed)
            yield Block(rows, take(kind, rows) * len(chosen) + place, CrossedValuer(expected, self._grains))

    def _model(self, followed: Ints, years: np.integer) -> StateModel:
        return self.cohorts.model(followed, int(years), closed_form=not self.early)


def _runs(order: Ints, lengths: Ints, own: Ints, effort: float, fewest: int) -> Iterator[tuple[Ints, Rows, Ints]]:
    """Risks or cohorts in `order` of length, a block at a time. Each counts for no fewer years than `fewest`.

    With them come the policies whose `own` is one of them, and its place among them.
    """
    parts = list(_parts(np.maximum(lengths.take(order), fewest), effort))
    block_of, place = np.empty(len(order), np.int64), np.empty(len(order), np.int64)
    for number, part in enumerate(parts):
        block_of[order[part]], place[order[part]] = number, np.arange(part.stop - part.start)
    for part, rows in zip(parts, rows_of_each(take(block_of, own), len(parts)), strict=True):
        yield order[part], rows, place.take(take(own, rows))


def _parts(lengths: Ints, effort: float) -> Iterator[slice]:
    """Runs of some lengths, which are in order, that each make a block."""
    cells, start = int(_VALUES / effort), 0
    while start < len(lengths):
        size = cells // int(lengths[start]) + 1
        size = cells // int(lengths[min(start + size, len(lengths)) - 1]) + 1
        yield slice(start, min(start + size, len(lengths)))
        start += size
