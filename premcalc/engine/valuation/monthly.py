"""The ledger by month and before interest, as a projection adds it up.

A million policies would not fit in one table, so the months are kept by risk, and a projection adds up each risk's
amounts before it multiplies the months by them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, constant, distinct, take
from premcalc.contract.payments import Columns, Payment, Trigger, Upon
from premcalc.contract.policies import Policies
from premcalc.contract.timing import CONTINUOUS
from premcalc.engine.states.cohorts import Position
from premcalc.engine.states.quadrature import gauss, lagrange
from premcalc.engine.valuation.expected_payments import ExpectedPayments
from premcalc.engine.valuation.valuation import Valuation

_NODES = 4  # dates in a month, from which discounting a continuous flow is exact to rounding


class Stream(NamedTuple):
    """`amounts[month, risk]` arise in each month from the start of the position's year, and are `due[month]`.

    That time is in months too. One that `closes` belongs to the period that ends then, not to the next.
    """

    amounts: Floats
    due: Floats
    closes: bool


class Monthly(Valuation):
    """A risk here also has its own years, so that its streams can be added up over its policies."""

    def __init__(self, policies: Policies, payments: list[Payment], position: Position, years: Ints) -> None:
        super().__init__(policies, payments, position, years, periods=12)

    def _columns(self) -> Columns:
        edges = [edge for p in self.payments for edge in (p.start, p.stop) if isinstance(edge, np.ndarray)]
        return *super()._columns(), self.position.since, self.years, *edges

    def streams(self, expected: ExpectedPayments) -> Iterator[tuple[int, Stream]]:
        """Each payment of 1, by its place in the list, for a block's risks."""
        years, rows, known = expected.model.years, expected.rows, dict[Trigger, list[Stream]]()
        valued = np.arange(years)[:, None, None] < take(self.years, rows)
        for place, payment in enumerate(self.payments):
            shape = payment.shape(years, expected.first_year, rows, self.policies.contract.periods) * valued
            if not shape.any():
                continue
            if payment.trigger not in known:
                known[payment.trigger] = self._of(payment.trigger, expected)
            for amounts, due, closes in known[payment.trigger]:
                yield place, Stream((amounts * shape).reshape(12 * years, -1), due, closes or payment.closing)

    def _of(self, trigger: Trigger, expected: ExpectedPayments) -> list[Stream]:
        """Here the amounts are [year, month, risk]."""
        years, size = expected.model.years, len(expected.rows)
        month, dues = np.arange(12.0 * years), dict[tuple[float, bool], Floats]()
        for flow, weights, *_ in expected.of(trigger):
            amounts = flow._replace(amounts=expected.of_risks(flow.amounts)).by_date() * weights.transpose(1, 0, 2)
            for slot, arises, share in _slots(trigger, flow.dates, expected.rows):
                place = (np.arange(amounts.shape[1])[:, None] * 12 + arises[:, None]) * size + np.arange(size)
                by_month = np.bincount(place.ravel(), (amounts * share).ravel(), amounts.shape[1] * 12 * size)
                dues.setdefault(slot, np.zeros((years, 12, size)))[flow.years] = by_month.reshape(-1, 12, size)
        if isinstance(trigger, Upon) and trigger.timing.frequency != CONTINUOUS:
            return [stream for amounts in dues.values() for stream in _claims(trigger, amounts, expected.rows)]
        return [Stream(amounts, month + within, closes) for (within, closes), amounts in dues.items()]


def _claims(trigger: Upon, amounts: Floats, rows: Ints) -> Iterator[Stream]:
    """Claims that are paid on set dates. Risks whose terms end in different months have a stream each."""
    month = np.arange(12.0 * len(amounts))
    number, stand_ins = distinct(constant(0, len(rows)) if trigger.latest is None else take(trigger.latest, rows))
    for own, row in enumerate(stand_ins):
        due = np.round(12 * (month // 12 + trigger.paid_at((month % 12 + 0.5) / 12, rows[row : row + 1])))
        yield Stream(amounts if len(stand_ins) == 1 else amounts * (number == own), due, trigger.timing.arrears)


def _slots(trigger: Trigger, dates: Floats, rows: Ints) -> Iterator[tuple[tuple[float, bool], Ints, Floats | float]]:
    """The parts of a month at which some dates' amounts fall due, the month that each date is in, and its share."""
    inside = np.minimum(np.floor(12 * dates), 11).astype(np.int64)
    if trigger.timing.frequency == CONTINUOUS if isinstance(trigger, Upon) else trigger.timings.continuous:
        nodes = gauss(_NODES)[0]
        for node, share in zip(nodes.tolist(), lagrange(nodes, 12 * dates - inside), strict=True):
            yield (node, False), inside, share[:, None]
    elif isinstance(trigger, Upon):
        yield (1.0, True), inside, 1.0
    else:
        edge, arrears = np.round(12 * dates).astype(np.int64), take(trigger.timings.arrears, rows)
        if not arrears.all():
            yield (0.0, False), np.minimum(edge, 11), (~arrears).astype(float)
        if arrears.any():
            yield (1.0, True), np.maximum(edge - 1, 0), arrears.astype(float)
