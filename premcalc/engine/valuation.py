"""Valuing a list of payments for many policies, in time that follows their policy years.

Policies that differ only in their amounts and in the years that those are paid in are one *risk*, which is valued
once. Risks are taken in blocks of about the same length that fit in the processor's cache.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Rows, alike, constant, nonzero, ordered, rows_of_each, take, unbuffered
from premcalc.engine.discounting import Valuer, stream_of
from premcalc.engine.expected_payments import ExpectedPayments, grain_of, stops_early
from premcalc.engine.models.cohorts import Cohorts, Position
from premcalc.policy.payments import Guaranteed, Payment, Upon
from premcalc.policy.policies import Policies

_VALUES = 4_800_000  # that are kept for a block, roughly
_USUAL = 16  # values for each year of a risk that has a cohort to itself
_OF_COHORT = 12  # of those, which the risks of one cohort share


class Block(NamedTuple):
    """Some of the policies, the risk of each, and a valuer of those risks."""

    rows: Rows
    risk: Ints
    valuer: Valuer


class Valuation:
    """Payments in the policy years that follow a position, up to each policy's `length` of them."""

    def __init__(self, policies: Policies, payments: list[Payment], position: Position, length: Ints) -> None:
        self.policies, self.payments, self.position, self.length = policies, payments, position, length
        triggers = dict.fromkeys(payment.trigger for payment in payments)
        self.grains = {trigger: grain_of(policies, trigger) for trigger in triggers}

    @unbuffered()
    def totals(self) -> list[Floats]:
        """Each payment's present value."""
        totals = [np.empty(len(self.policies)) for _ in self.payments]
        for block in self.blocks():
            for payment, total, window in zip(self.payments, totals, self._windows(block.rows), strict=True):
                found = block.valuer.total(payment, block.risk, *window)
                total[block.rows] = (
                    found * self.level(payment, block) if isinstance(payment.trigger, Guaranteed) else found
                )
        for payment, total in zip(self.payments, totals, strict=True):
            total *= payment.amount
        return totals

    def by_year(self, years: int) -> list[Floats]:
        """Each payment's present value in so many years: [year from the position, policy]."""
        values = [np.zeros((years, len(self.policies))) for _ in self.payments]
        for block in self.blocks():
            ahead = np.arange(block.valuer.years)[:, None]
            for payment, found, (first, last) in zip(self.payments, values, self._windows(block.rows), strict=True):
                unit = block.valuer.by_year(payment).take(block.risk, axis=1)
                amount = take(payment.amount, block.rows) * self.level(payment, block)
                found[: len(ahead), block.rows] = np.where((ahead >= first) & (ahead < last), unit * amount, 0)
        return values

    def level(self, payment: Payment, block: Block) -> Floats | float:
        """The level at which a guaranteed payment is expected to begin, or did. Any other is 1."""
        if not isinstance(trigger := payment.trigger, Guaranteed):
            return 1.0
        expected, position = block.valuer.expected, self.position.take(block.rows)
        begins = take(trigger.begins, block.rows)
        year = np.clip(begins - position.year, 0, expected.model.years - 1)
        cohort = block.risk if expected.cohort is None else expected.cohort.take(block.risk)
        levels = (take(level, block.rows) * expected.model.chance(s)[year, cohort] for s, level in trigger.levels)
        return np.where(position.since > begins, position.level, sum(levels))

    def _windows(self, rows: Rows) -> Iterator[tuple[Ints, Ints]]:
        """The years from the position at which each payment starts and stops, within those that are valued."""
        passed, length = self.position.take(rows).year, take(self.length, rows)
        known: dict[int, Ints] = {}  # payments share most of their edges

        def ahead(edge: Ints | int) -> Ints:
            if id(edge) not in known:
                year = take(edge, rows) if isinstance(edge, np.ndarray) else constant(edge, len(length))
                if nonzero(year):
                    year = np.minimum(np.maximum(year - passed, 0) if nonzero(passed) else year, length)
                known[id(edge)] = year
            return known[id(edge)]

        for payment in self.payments:
            first, last = ahead(payment.start), ahead(payment.stop)
            yield (np.minimum(first, last) if nonzero(first) else first), last

    def blocks(self) -> Iterator[Block]:
        """All of the policies, a block at a time."""
        policies, position = self.policies, self.position
        cohorts = Cohorts(policies, position)
        early = [trigger for trigger in self.grains if stops_early(policies, trigger)]
        own = [column for trigger in early for column in (*trigger.columns, position.paid)]
        cohort, cohort_rows = alike(*cohorts.columns, *own)
        risk, examples = (cohort, cohort_rows) if len(cohort_rows) == len(cohort) else self._risks(cohort)
        lengths = np.ones(len(cohort_rows), np.int64)
        np.maximum.at(lengths, cohort, self.length)
        risk_cohort = take(cohort, examples)
        risk_lengths = lengths.take(risk_cohort)
        order = ordered(risk_lengths) if examples is cohort_rows else ordered(risk_lengths, risk_cohort)
        effort = self._effort(cohorts, bool(early), len(cohort_rows) / len(examples))
        parts = list(_parts(risk_lengths.take(order), effort))
        block_of, place = np.empty(len(order), np.int64), np.empty(len(order), np.int64)
        for number, part in enumerate(parts):
            block_of[order[part]], place[order[part]] = number, np.arange(part.stop - part.start)
        for part, rows in zip(parts, rows_of_each(take(block_of, risk), len(parts)), strict=True):
            chosen = order[part]
            stand_ins, of_cohort = examples.take(chosen), risk_cohort.take(chosen)
            new = np.append(True, of_cohort[1:] != of_cohort[:-1])
            shared = 3 * np.count_nonzero(new) <= 2 * len(chosen)
            followed = stand_ins[new] if shared else stand_ins
            model = cohorts.model(followed, int(risk_lengths[chosen[-1]]), closed_form=not early)
            places = np.cumsum(new) - 1 if shared else None
            expected = ExpectedPayments(policies, position, stand_ins, model, places, followed)
            yield Block(rows, place.take(take(risk, rows)), Valuer(expected, self.grains))

    def _risks(self, cohort: Ints) -> tuple[Ints, Ints]:
        """Each policy's risk, and a policy of each risk."""
        basis = self.policies.basis
        columns = [column for payment in self.payments for column in payment.columns]
        if not basis.flat or any(payment.by_year or _refunds(payment) for payment in self.payments):
            columns.append(self.position.year)
        return alike(cohort, basis.interest, *columns)

    def _effort(self, cohorts: Cohorts, early: bool, unshared: float) -> float:
        """Roughly how many values are kept for each year of a risk, if there are so many cohorts for each."""
        periods = max(grain.periods for grain in self.grains.values())
        smooth = any(grain.nodes for grain in self.grains.values())
        if early or not cohorts.closed_form:
            return max(cohorts.effort(periods, smooth or early), _USUAL)
        if self.policies.basis.lapses or not self.policies.basis.flat or any(map(_refunds, self.payments)):
            return max(4 * periods * (4 if smooth else 1), _USUAL)
        return min(len(set(map(stream_of, self.payments))) + _OF_COHORT * unshared, _USUAL)


def _refunds(payment: Payment) -> bool:
    return isinstance(payment.trigger, Upon) and payment.trigger.refund is not None


def _parts(lengths: Ints, effort: float) -> Iterator[slice]:
    """Runs of risks, in order of length, that each make a block."""
    cells, start = int(_VALUES / effort), 0
    while start < len(lengths):
        size = cells // int(lengths[start]) + 1
        size = cells // int(lengths[min(start + size, len(lengths)) - 1]) + 1
        yield slice(start, min(start + size, len(lengths)))
        start += size
