"""Valuing a list of payments for many policies: period by period for the ledger, or in total for a premium."""

from collections.abc import Iterator

import numpy as np

from premcalc.arrays import Floats, Ints, Rows, constant, nonzero, take
from premcalc.contract.payments import Columns, Payment
from premcalc.contract.policies import Policies
from premcalc.engine.states.cohorts import Position
from premcalc.engine.valuation.blocks import Block, blocks
from premcalc.engine.valuation.discounting import Discounted
from premcalc.engine.valuation.expected_payments import dating_of


class Valuation:
    """Some payments, as seen from a position, over each policy's `years` from the start of the position's year.

    A payment's value is Σ amount × (the value of 1 in a period), over the periods from its start to its stop. The value
    of 1 is `Discounted.by_period`. A year has so many `periods`: 1, or 12 for months. Whatever starts or stops within a
    year is valued by month, and the months are added up where years are asked for.
    """

    def __init__(
        self, policies: Policies, payments: list[Payment], position: Position, years: Ints, periods: int = 1
    ) -> None:
        self.policies, self.payments, self.position = policies, payments, position
        self.years, self.asked = years, periods
        self.periods = 12 if any(payment.in_months for payment in payments) else max(periods, policies.contract.periods)

    def totals(self) -> list[Floats]:
        """[policy] for each payment: its present value."""
        totals = [np.empty(len(self.policies)) for _ in self.payments]
        for rows, risk, expected in self.blocks():
            of_one = Discounted(expected, self.periods)
            for payment, total, (first, last) in zip(self.payments, totals, self._windows(rows), strict=True):
                total[rows] = of_one.total(payment, risk, first, last) * expected.level(payment, rows, risk)
        for payment, total in zip(self.payments, totals, strict=True):
            total *= payment.amount
        return totals

    def by_period(self, count: int) -> list[Floats]:
        """[period, policy] for each payment: the present value of what arises in each of so many periods."""
        values = [np.zeros((count, len(self.policies))) for _ in self.payments]
        months = self.periods // self.asked
        for rows, risk, expected in self.blocks():
            of_one = Discounted(expected, self.periods)
            period = np.arange(min(expected.model.years * self.periods, count * months))[:, None]
            for payment, table, (first, last) in zip(self.payments, values, self._windows(rows), strict=True):
                amount = take(payment.amount, rows) * expected.level(payment, rows, risk)
                value = of_one.by_period(payment)[: len(period)].take(risk, axis=1) * amount
                value = np.where((period >= first) & (period < last), value, 0)
                value = value if months == 1 else yearly_totals(value, payment.closing)[:count]
                table[: len(value), rows] = value
        return values

    def blocks(self, *columns: Ints | Floats) -> Iterator[Block]:
        """All of the policies, a block at a time. Those that differ in any further `columns` are kept apart."""
        datings = {payment.trigger: dating_of(self.policies, payment.trigger) for payment in self.payments}
        datings = {key: dating._replace(periods=max(dating.periods, self.periods)) for key, dating in datings.items()}
        return blocks(self.policies, self.position, self.years, datings, (*self._columns(), *columns), self.periods)

    def _columns(self) -> Columns:
        """What the value of 1 in each period depends on, besides the lives."""
        basis = self.policies.basis
        columns = [column for payment in self.payments for column in payment.columns]
        if not basis.flat or self.policies.contract.refund or any(payment.factors for payment in self.payments):
            columns.append(self.position.year)
        return *basis.interest_columns, *columns

    def _windows(self, rows: Rows) -> Iterator[tuple[Ints, Ints]]:
        """The periods at which each payment starts and stops, within those that are valued."""
        passed, valued = self.position.take(rows).year, take(self.years, rows) * self.periods
        known: dict[int, Ints] = {}  # payments share most of their edges

        def period_of(edge: Ints | int) -> Ints:
            if id(edge) not in known:
                time = take(edge, rows) if isinstance(edge, np.ndarray) else constant(edge, len(valued))
                known[id(edge)] = constant(0, len(valued))
                if nonzero(time):
                    period = (time - passed if nonzero(passed) else time) * self.periods
                    whole = period if period.dtype.kind == "i" else np.rint(period).astype(np.int64)
                    known[id(edge)] = np.clip(whole, 0, valued)
            return known[id(edge)]

        for payment in self.payments:
            first, last = period_of(payment.start), period_of(payment.stop)
            yield (np.minimum(first, last) if nonzero(first) else first), last


def yearly_totals(by_month: Floats, closing: bool = False) -> Floats:
    """Each year's total. What is `closing` goes in the row of the next anniversary, as that is when a year closes."""
    if closing:
        by_month = np.pad(by_month, [(11, 1)] + [(0, 0)] * (by_month.ndim - 1))
    return np.asarray(by_month.reshape(-1, 12, *by_month.shape[1:]).sum(axis=1))
