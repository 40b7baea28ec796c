"""Discounting: from what a block's risks are expected to pay, to the present value of each period's payments."""

from functools import cached_property

import numpy as np

from premcalc.arrays import Floats, Ints, accumulated, compact, distinct, is_constant, nonzero, powers
from premcalc.contract.payments import Factor, Payment, Trigger
from premcalc.engine.valuation.expected_payments import Expected, ExpectedPayments

_CANCELS = 1e-5  # a difference this small a part of its terms has lost too many digits
_Series = tuple[Trigger, tuple[Factor, ...], bool]


def _series_of(payment: Payment) -> _Series:
    """What payments share that differ only in their amounts and their years: trigger, factors and discounting."""
    return payment.trigger, payment.factors, payment.purpose != "claim_probability"


class Discounted:
    """Present values at the position, of payments of 1, for the risks of one block. A year has so many `periods`."""

    def __init__(self, expected: ExpectedPayments, periods: int) -> None:
        self.expected, self.periods = expected, periods
        self.years, self.size = expected.model.years, len(expected.rows)
        self._basis = expected.policies.basis.interest_of(expected.rows)
        self._running_totals: dict[_Series, Floats] = {}

    def by_period(self, payment: Payment) -> Floats:
        """[period, risk]: the value of 1 in every period from the position's year, whatever the payment's own years.

        For the year that starts at t, it is

            vᵗ × Σ (the chance of a payment on the date s of that year) × vˢ × (each factor).

        So a death benefit at the end of the year gives vᵗ·ₜp·q·v, and a yearly premium gives vᵗ·ₜp.
        """
        return self._after_zeros(_series_of(payment))[1:]

    def _after_zeros(self, series: _Series) -> Floats:
        """`by_period` after a first row of zeros, from which running totals start."""
        trigger, factors, discounted = series
        padded = np.empty((self.years * self.periods + 1, self.size))
        padded[0], values = 0, padded[1:].reshape(self.years, self.periods, self.size)
        for whole in self.expected.of(trigger):
            for period, part in enumerate(whole.in_periods(self.periods)):
                self._add_up_dates(part, discounted, out=values[whole.flow.years, period])
        if discounted:
            values *= self._discount_to_year[:, None]
        for factor in factors:
            values *= factor.values(self.years, self.expected.first_year, self.expected.rows)
        return padded

    def total(self, payment: Payment, risk: Ints, first: Ints, last: Ints) -> Floats:
        """For policies of the given risks, the sum of `by_period` from the period `first` up to `last`."""
        if (series := _series_of(payment)) not in self._running_totals:
            self._running_totals[series] = accumulated(self._after_zeros(series))
        totals, high = self._running_totals[series], last * self.size + risk
        up_to_last: Floats = totals.take(high)
        if not nonzero(first):
            return up_to_last
        low = first * self.size + risk
        total: Floats = up_to_last - totals.take(low)
        if ((total < _CANCELS * up_to_last) & (first < last)).any():  # a late window is summed from the far end
            backwards = np.concatenate([np.zeros((1, self.size)), self._after_zeros(series)[:0:-1]])
            after = accumulated(backwards)[::-1].ravel()
            total = np.where(after.take(low) < up_to_last, after.take(low) - after.take(high), total)
        return total

    def _add_up_dates(self, part: Expected, discounted: bool, out: Floats) -> None:
        """[year, risk]: the sum over each year's dates, with each date discounted to the start of the year."""
        if not len(part.flow.dates):
            out[:] = 0
            return
        amounts, weights = self.expected.of_risks(part.flow.amounts), self._weights(part, discounted, len(out))
        if len(amounts) == 1:
            np.multiply(amounts[0], weights[:, 0], out=out)
        else:
            np.einsum("tyr,ytr->yr", amounts, np.broadcast_to(weights, (len(out), len(amounts), self.size)), out=out)

    def _weights(self, part: Expected, discounted: bool, years: int) -> Floats:
        """[year, term, risk]: what multiplies each of a flow's terms. An axis is 1 where nothing changes along it."""
        weights, shares = part.weights, part.flow.shares
        if discounted and part.paid.any():
            weights = weights * self._discount_in_year(part)
        if shares is not None:
            by_date = np.broadcast_to(weights, (len(weights), shares.shape[1], weights.shape[2]))
            shared = shares.shape[2] == 1
            weights = shares[:, :, 0] @ by_date if shared else np.einsum("tdr,ydr->ytr", shares, by_date)
        return weights if len(weights) in (1, years) else weights.take(np.arange(years), axis=0, mode="clip")

    def _discount_in_year(self, part: Expected) -> Floats:
        """[year, date, risk]: vˢ. It stops at the year from which interest stays the same, if nothing else changes."""
        if not self._basis.flat:
            years, lists = self.expected.years(part.flow), self._basis.interest_by_year
            if not lists or self._basis.curve_origin is not None:
                return self._basis.discount(years + part.paid, years)
            years = years[: len(lists.table)] if len(part.weights) == 1 else years
            return np.exp(-part.paid * self._basis.force_of_interest(years.astype(np.int64)))
        which, forces = self._forces
        if part.paid.shape[1] > 1:
            return np.exp(part.paid * -forces.take(which))[None]
        factors = np.exp(part.paid * -forces)[None]
        return factors if len(forces) == 1 else factors.take(which, axis=2, mode="clip")

    @cached_property
    def _forces(self) -> tuple[Ints, Floats]:
        """Which of the different forces of interest each risk has, and those forces."""
        which, rows = distinct(self._basis.interest)
        return which, np.log1p(self._basis.interest.take(rows))

    @cached_property
    def _discount_to_year(self) -> Floats:
        """[year, risk]: vᵗ, the value at the position of 1 at the start of each policy year."""
        position, interest = self.expected.position.take(self.expected.rows), self._basis.interest
        if not self._basis.flat:
            since = position.since[:1] if is_constant(compact(position.since)) else position.since
            return self._basis.discount(np.floor(since) + np.arange(self.years)[:, None], since)
        if is_constant(interest):
            discounts = np.exp(-np.arange(self.years)[:, None] * np.log1p(interest[:1]))
        else:
            discounts = powers(1 / (1 + interest), self.years)
        return discounts * (1 + interest) ** position.part if nonzero(position.part) else discounts
