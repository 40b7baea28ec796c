"""Discounting: from what some risks are expected to pay, to its value in each year."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from premcalc.arrays import Floats, Ints, accumulated, distinct, each_once, is_constant, nonzero, powers
from premcalc.contract.payments import Factor, Payment, Trigger
from premcalc.engine.states.state_model import Grain
from premcalc.engine.valuation.expected_payments import Expected, ExpectedPayments

_CANCELS = 1e-5  # a difference this small a part of its terms has lost too many digits
_Stream = tuple[Trigger, tuple[Factor, ...], bool]


def stream_of(payment: Payment) -> _Stream:
    """What payments share that differ only in their amounts and years: the trigger, factors and discounting."""
    return payment.trigger, payment.by_year, payment.kind != "claim_probability"


class Valuer(ABC):
    """Present values at the position, of payments of 1 for so many risks. `grains` has that of each trigger."""

    def __init__(self, expected: ExpectedPayments, grains: dict[Trigger, Grain], size: int) -> None:
        self.expected, self.grains = expected, grains
        self.years, self.size = expected.model.years, size
        self._basis = expected.policies.basis.interest_of(expected.rows)
        self._interest = self._basis.interest
        self._streams: dict[_Stream, Floats] = {}
        self._summed: set[_Stream] = set()  # those whose values by year have become running totals

    def by_year(self, payment: Payment) -> Floats:
        """[year from the position, risk], in every year whether or not the payment applies in it."""
        values = self._by_year(stream_of(payment))[1:]
        return values if values.shape[1] == self.size else values.take(self.cohort_of(np.arange(self.size)), axis=1)

    def total(self, payment: Payment, risk: Ints, first: Ints, last: Ints) -> Floats:
        """For policies of the given risks, the value of the years from `first` up to `last` after the position."""
        if (stream := stream_of(payment)) not in self._streams:
            self._streams[stream] = self._by_year(stream)
        values = self._streams[stream]
        width = values.shape[1]
        if width < self.size:
            risk = self.cohort_of(risk)
        high = last * width + risk
        if stream not in self._summed:
            if nonzero(first) and (last - first == 1).all():  # such as a maturity, which needs no sum
                return np.asarray(values.take(high))
            accumulated(values)
            self._summed.add(stream)
        upto: Floats = values.take(high)
        if not nonzero(first):
            return upto
        low = first * width + risk
        total: Floats = upto - values.take(low)
        if ((total < _CANCELS * upto) & (first < last)).any():  # a late window is summed from the far end
            later = np.concatenate([np.zeros((1, width)), self._by_year(stream)[:0:-1]])
            after = accumulated(later)[::-1].ravel()
            total = np.where(after.take(low) < upto, after.take(low) - after.take(high), total)
        return total

    @abstractmethod
    def cohort_of(self, risk: Ints) -> Ints:
        """The place in the model of each of some risks."""

    @abstractmethod
    def _by_year(self, stream: _Stream) -> Floats:
        """With a first row of zeros, for running totals to start from. It is by cohort if their risks agree."""

    def _weights(self, part: Expected, discounted: bool) -> Floats:
        """[year, term, row]: what multiplies each of a flow's terms, to give its value as the year starts."""
        weights, flow = part.weights, part.flow
        if discounted and part.paid.any():
            weights = weights * self._back_to_start(part)
        if flow.shares is None:
            return weights
        by_date = np.broadcast_to(weights, (len(weights), len(flow.dates), weights.shape[2]))
        if flow.shares.shape[2] == 1:
            return flow.shares[:, :, 0] @ by_date
        return np.asarray(np.einsum("tdr,ydr->ytr", flow.shares, by_date))

    def _multipliers(self, stream: _Stream) -> Iterator[Floats]:
        """[year, row]: all that multiplies a whole year's value."""
        _, factors, discounted = stream
        if discounted:
            yield self._discounts
        for factor in factors:
            yield factor.values(self.years, self.expected.first_year, self.expected.rows)

    def _back_to_start(self, part: Expected) -> Floats:
        if self._basis.flat:
            number, forces = self._forces
            if part.paid.shape[1] > 1:
                return np.exp(part.paid * -forces.take(number))[None]
            factors = np.exp(part.paid * -forces)[None]
            return factors if len(forces) == 1 else factors.take(number, axis=2, mode="clip")
        years = self.expected.years(part.flow)
        return self._basis.discount(years + part.paid, years)

    @cached_property
    def _forces(self) -> tuple[Ints, Floats]:
        """Which of the different forces of interest each row has, and those forces."""
        number, examples = distinct(self._interest)
        return number, np.log1p(self._interest.take(examples))

    @cached_property
    def _discounts(self) -> Floats:
        """[year, row]: the value at the position of 1 at the start of each year."""
        ahead, position = np.arange(self.years)[:, None], self.expected.position.take(self.expected.rows)
        if self._basis.curve_origin is not None:
            return self._basis.discount(position.year + ahead, position.since)
        if not self._basis.flat:
            return each_once(lambda since: self._basis.discount(np.floor(since) + ahead, since), position.since)
        if is_constant(self._interest):
            discounts = np.exp(-ahead * np.log1p(self._interest[:1]))
        else:
            discounts = powers(1 / (1 + self._interest), self.years)
        return discounts * (1 + self._interest) ** position.part if nonzero(position.part) else discounts


class PairedValuer(Valuer):
    """Each of the rows is one risk."""

    def __init__(self, expected: ExpectedPayments, grains: dict[Trigger, Grain]) -> None:
        super().__init__(expected, grains, len(expected.rows))

    def cohort_of(self, risk: Ints) -> Ints:
        return risk if self.expected.cohort is None else self.expected.cohort.take(risk)

    def _by_year(self, stream: _Stream) -> Floats:
        trigger, factors, discounted = stream
        parts = self.expected.of(trigger, self.grains[trigger])
        by_cohort = not discounted and not factors and all(map(_same_in_cohort, parts))
        padded = np.empty((self.years + 1, self.expected.model.size if by_cohort else self.size))
        padded[0], values = 0, padded[1:]
        for part in parts:
            self._sum_terms(part.flow.amounts, self._weights(part, discounted), values[part.flow.years])
        for multiplier in self._multipliers(stream):
            values *= multiplier
        return padded

    def _sum_terms(self, amounts: Floats, weights: Floats, out: Floats) -> None:
        """Each year's total of a flow, with its terms weighted."""
        terms, cohort = len(amounts), self.expected.cohort if out.shape[1] == self.size else None
        if terms == 1 and cohort is not None:
            amounts[0].take(cohort, axis=1, out=out, mode="clip")
            if (weights != 1).any():
                out *= weights[:, 0]
        elif terms == 1:
            np.multiply(amounts[0], weights[:, 0], out=out)
        else:
            amounts = amounts if cohort is None else self.expected.of_risks(amounts)
            np.einsum("tyr,ytr->yr", amounts, np.broadcast_to(weights, (len(out), terms, out.shape[1])), out=out)


def _same_in_cohort(part: Expected) -> bool:
    """Whether nothing but the cohort's own amounts differs from risk to risk."""
    return part.weights.shape[2] == 1 and (part.flow.shares is None or part.flow.shares.shape[2] == 1)


class CrossedValuer(Valuer):
    """Each of the rows is a kind, which makes a risk with every cohort. The risks come kind by kind."""

    def __init__(self, expected: ExpectedPayments, grains: dict[Trigger, Grain]) -> None:
        super().__init__(expected, grains, len(expected.rows) * expected.model.size)

    def cohort_of(self, risk: Ints) -> Ints:
        return risk - risk // self.expected.model.size * self.expected.model.size  # quicker than %

    def _by_year(self, stream: _Stream) -> Floats:
        trigger, _, discounted = stream
        (part,) = self.expected.of(trigger, self.grains[trigger])
        assert part.flow.shared, "only cohorts that share their dates can be crossed"
        weights, amounts = self._weights(part, discounted), part.flow.amounts
        for multiplier in self._multipliers(stream):
            weights = weights * multiplier[:, None]
        padded = np.empty((self.years + 1, weights.shape[2], amounts.shape[2]))
        padded[0] = 0
        if len(amounts) == 1:
            np.multiply(weights[:, 0, :, None], amounts[0, :, None], out=padded[1:])
        else:
            weights = np.broadcast_to(weights, (self.years, len(amounts), weights.shape[2]))
            np.matmul(weights.transpose(0, 2, 1).copy(), amounts.transpose(1, 0, 2), out=padded[1:])
        return padded.reshape(self.years + 1, -1)
