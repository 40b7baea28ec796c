"""The expected present values of a contract's payments, added up by what they are for."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Rows, constant, take
from premcalc.engine.horizon import DIVERGES, horizon
from premcalc.engine.models.cohorts import Position
from premcalc.engine.valuation import Valuation
from premcalc.policy.cash_flows import payments
from premcalc.policy.payments import Payment
from premcalc.policy.policies import Policies


class Values(NamedTuple):
    """Expected present values. `premiums`, `commission` and `refunds` are for a premium of 1 a year."""

    death: Floats
    maturity: Floats
    annuity: Floats
    expenses: Floats
    premiums: Floats
    commission: Floats
    refunds: Floats
    claim_probability: Floats

    @property
    def benefits(self) -> Floats:
        """B: everything that the policy pays, other than refunds."""
        return self.death + self.maturity + self.annuity

    def net_loss(self, premium: Floats) -> Floats:
        """Benefits and refunds, less premiums."""
        return self.benefits - premium * (self.premiums - self.refunds)

    def gross_loss(self, premium: Floats) -> Floats:
        """The same, with expenses and commission."""
        return self.net_loss(premium) + self.expenses + premium * self.commission

    def take(self, rows: Rows) -> "Values":
        """The given policies' values."""
        return Values(*(take(column, rows) for column in self))


def present_values(policies: Policies, position: Position | None = None, years: int | None = None) -> Values:
    """The values at a position (issue by default) of all that follows, or of so many policy `years` of it.

    They are NaN where a sum does not converge.
    """
    position = position or Position.of(policies)
    length = horizon(policies, position) if years is None else policies.end - position.year
    valued = years_valued(policies, length) if years is None else np.minimum(years_valued(policies, length), years)
    listed = payments(policies)
    totals = Valuation(policies, listed, position, valued).totals()
    values = _by_kind(listed, totals, constant(0.0, len(policies)))
    if policies.for_life and length.min() == DIVERGES:
        return Values(*(np.where(length == DIVERGES, np.nan, column) for column in values))
    return values


def yearly_values(policies: Policies, position: Position | None = None) -> Values:
    """The same values kept apart by year: [year from the position, policy]. Maturity is in the last year's next."""
    position = position or Position.of(policies)
    length, listed = horizon(policies, position), payments(policies)
    years = max(int(length.max()), 1) + 1
    values = Valuation(policies, listed, position, years_valued(policies, length)).by_year(years)
    return _by_kind(listed, values, np.zeros((years, len(policies))))


def years_valued(policies: Policies, length: Ints) -> Ints:
    """The policy years to value, given the horizon. What is due at the end of a term opens one more."""
    return np.maximum(length, 0) if policies.for_life else length + 1


def _by_kind(listed: list[Payment], values: list[Floats], nothing: Floats) -> Values:
    found: dict[str, Floats] = {}
    for payment, value in zip(listed, values, strict=True):
        found[payment.kind] = found[payment.kind] + value if payment.kind in found else value
    if "claim_probability" in found:
        found["claim_probability"] = np.clip(found["claim_probability"], 0, 1)
    return Values(*(found.get(kind, nothing) for kind in Values._fields))
