"""Valuing a list of payments for many policies, in time that follows their policy years."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from premcalc.arrays import Floats, Ints, Rows, constant, nonzero, take
from premcalc.contract.payments import Columns, Guaranteed, Payment, Upon
from premcalc.contract.policies import Policies
from premcalc.engine.states.cohorts import Position
from premcalc.engine.valuation.blocks import Block, Risks
from premcalc.engine.valuation.discounting import stream_of
from premcalc.engine.valuation.expected_payments import grain_of

_USUAL = 16  # values for each year of a risk that has a cohort to itself
_OF_COHORT = 12  # of those, which the risks of one cohort share
_AT_EXACT_AGES = (1, 1, 2, 6)  # times as many, by the number of lives, as each birthday adds terms to the closed form


class Valuation:
    """Payments in the policy years that follow a position, up to each policy's `length` of them."""

    def __init__(self, policies: Policies, payments: list[Payment], position: Position, length: Ints) -> None:
        self.policies, self.payments, self.position, self.length = policies, payments, position, length
        triggers = dict.fromkeys(payment.trigger for payment in payments)
        self.grains = {trigger: grain_of(policies, trigger) for trigger in triggers}

    def totals(self) -> list[Floats]:
        """Each payment's present value."""
        totals = [np.empty(len(self.policies)) for _ in self.payments]
        for block in self._risks.crossed(self._effort) if self._risks.can_be_crossed() else self.blocks():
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
        cohort = block.valuer.cohort_of(block.risk)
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
        """All of the policies a block at a time, with a policy to stand for each risk."""
        return self._risks.paired(self._effort)

    @cached_property
    def _risks(self) -> Risks:
        return Risks(self.policies, self.position, self.length, self.grains, self._columns())

    def _columns(self) -> Columns:
        """What the value of 1 in each year depends on, besides the cohort."""
        basis = self.policies.basis
        columns = [column for payment in self.payments for column in payment.columns]
        if not basis.flat or any(payment.by_year or _refunds(payment) for payment in self.payments):
            columns.append(self.position.year)
        return basis.interest, *columns, *([] if basis.curve_origin is None else [basis.curve_origin])

    def _effort(self, unshared: float) -> float:
        cohorts, early = self._risks.cohorts, self._risks.early
        periods = max(grain.periods for grain in self.grains.values())
        smooth = any(grain.nodes for grain in self.grains.values())
        if early or not cohorts.closed_form:
            return max(cohorts.effort(periods, smooth or early), _USUAL)
        terms = 1 if cohorts.whole_ages else _AT_EXACT_AGES[len(cohorts.lives)]
        if self.policies.basis.lapses or not self.policies.basis.flat or any(map(_refunds, self.payments)):
            return max(4 * periods * (4 if smooth else 1), _USUAL * terms)
        return min(len(set(map(stream_of, self.payments))) + _OF_COHORT * unshared, _USUAL) * terms


def _refunds(payment: Payment) -> bool:
    return isinstance(payment.trigger, Upon) and payment.trigger.refund is not None
