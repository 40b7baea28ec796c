"""Discounting: from what some risks are expected to pay, to its value in each year."""

from functools import cache, cached_property

import numpy as np

from premcalc.arrays import Floats, Ints, accumulated, each_once, nonzero, take
from premcalc.engine.expected_payments import Expected, ExpectedPayments
from premcalc.engine.models.state_model import Flow, Grain
from premcalc.policy.payments import ByYear, Payment, Trigger

_CANCELS = 1e-5  # a difference this small a part of its terms has lost too many digits
_Stream = tuple[Trigger, tuple[ByYear, ...], bool]


def _stream(payment: Payment) -> _Stream:
    """What payments share that differ only in their amounts and years."""
    return payment.trigger, payment.by_year, payment.kind != "claim_probability"


def _summed(flow: Flow, weights: Floats, out: Floats) -> None:
    """Each year's total of a flow, with its dates weighted."""
    if flow.shares is not None:
        weights = np.einsum(
            "tdr,ydr->ytr", flow.shares, np.broadcast_to(weights, (len(weights), len(flow.dates), weights.shape[2]))
        )
    terms, years, risks = flow.amounts.shape
    if terms == 1:
        np.multiply(flow.amounts[0], weights[:, 0], out=out)
    elif len(weights) == 1:
        np.einsum("tyr,tr->yr", flow.amounts, np.broadcast_to(weights[0], (terms, risks)), out=out)
    else:
        np.einsum("tyr,ytr->yr", flow.amounts, np.broadcast_to(weights, (years, terms, risks)), out=out)


class Valuer:
    """Present values at the position, of payments of 1 for some risks. `grains` has that of each trigger."""

    def __init__(self, expected: ExpectedPayments, grains: dict[Trigger, Grain]) -> None:
        self.expected, self.grains = expected, grains
        self.years, self.size = expected.model.years, len(expected.rows)
        basis = expected.policies.basis
        self._basis, self._interest = basis, take(basis.interest, expected.rows)
        self._at_year_starts = cache(self._within_years)
        self._running = cache(lambda stream: accumulated(self._by_year(stream)))

    def by_year(self, payment: Payment) -> Floats:
        """[year from the position, risk], in every year whether or not the payment applies in it."""
        return self._by_year(_stream(payment))[1:]

    def total(self, payment: Payment, risk: Ints, first: Ints, last: Ints) -> Floats:
        """For policies of the given risks, the value of the years from `first` up to `last` after the position."""
        running = self._running(_stream(payment)).ravel()
        high = last * self.size + risk
        upto: Floats = running.take(high)
        if not nonzero(first):
            return upto
        low = first * self.size + risk
        total = upto - running.take(low)
        if ((total < _CANCELS * upto) & (first < last)).any():  # a late window is summed from the far end
            later = np.concatenate([np.zeros((1, self.size)), self.by_year(payment)[::-1]])
            after = accumulated(later)[::-1].ravel()
            total = np.where(after.take(low) < upto, after.take(low) - after.take(high), total)
        return total

    def _by_year(self, stream: _Stream) -> Floats:
        """With a first row of zeros, for running totals to start from."""
        trigger, factors, discounted = stream
        values = np.empty((self.years + 1, self.size))
        values[0] = 0
        np.multiply(self._at_year_starts(trigger, discounted), self._discounts if discounted else 1, out=values[1:])
        for factor in factors:
            values[1:] *= factor.values(self.years, self.expected.first_year, self.expected.rows)
        return values

    def _within_years(self, trigger: Trigger, discounted: bool) -> Floats:
        """[year, risk]: the value at the start of each year of what is paid for it."""
        values = np.empty((self.years, self.size))
        for part in self.expected.of(trigger, self.grains[trigger]):
            weights = part.weights * self._back_to_start(part) if discounted and part.paid.any() else part.weights
            _summed(part.flow, weights, values[part.flow.years])
        return values

    def _back_to_start(self, part: Expected) -> Floats:
        if self._basis.flat:
            return np.exp(-part.paid * np.log1p(self._interest))[None]
        years = self.expected.years(part.flow)
        return self._basis.discount(years + part.paid, years)

    @cached_property
    def _discounts(self) -> Floats:
        """[year, risk]: the value at the position of 1 at the start of each year."""
        ahead, position = np.arange(self.years)[:, None], self.expected.position.take(self.expected.rows)
        if not self._basis.flat:
            return each_once(lambda since: self._basis.discount(np.floor(since) + ahead, since), position.since)
        discounts = each_once(lambda interest: np.exp(-ahead * np.log1p(interest)), self._interest)
        return discounts * (1 + self._interest) ** position.part if nonzero(position.part) else discounts
