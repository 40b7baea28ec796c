"""The expected present values of a contract's payments, added up by what they are for."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Rows, constant, take
from premcalc.contract.cash_flows import valued_payments
from premcalc.contract.payments import Payment, While
from premcalc.contract.policies import Policies
from premcalc.contract.timing import YEARLY
from premcalc.engine.states.cohorts import Position
from premcalc.engine.valuation.horizon import DIVERGES, horizon
from premcalc.engine.valuation.valuation import Valuation


class Values(NamedTuple):
    """Expected present values. `premiums`, `commission` and `refunds` are for a premium of 1 a year.

    So are `early_premiums`, which are those of the first twenty years where the reserve method needs them.
    """

    death: Floats
    maturity: Floats
    annuity: Floats
    surrenders: Floats
    expenses: Floats
    premiums: Floats
    commission: Floats
    refunds: Floats
    claim_probability: Floats
    early_premiums: Floats

    @property
    def benefits(self) -> Floats:
        """B: everything that the policy pays, other than refunds."""
        paid = [part for part in (self.maturity, self.annuity, self.surrenders) if not _nothing(part)]
        return sum(paid, self.death)

    def net_loss(self, premium: Floats) -> Floats:
        """Benefits and refunds, less premiums."""
        return self.benefits - premium * (self.premiums - self.refunds)

    def gross_loss(self, premium: Floats) -> Floats:
        """The same, with expenses and commission."""
        return self.net_loss(premium) + self.expenses + premium * self.commission

    def take(self, rows: Rows) -> "Values":
        """The given policies' values."""
        return Values(*(take(column, rows) for column in self))


def _nothing(values: Floats) -> bool:
    """Whether they are known to be all 0, without looking at each."""
    return not any(values.strides) and not values.flat[:1].any()


def present_values(policies: Policies, position: Position | None = None, years: int | None = None) -> Values:
    """The values at a position (issue by default) of all that follows, or of so many policy `years` of it.

    They are NaN where a sum does not converge.
    """
    listed = valued_payments(policies)
    return by_kind(listed, totals_of(policies, listed, position or Position.of(policies), years), len(policies))


def values_now_and_later(policies: Policies, year: Ints) -> tuple[Values, Values]:
    """The values at issue, and at a later anniversary for a policy that is in force then, in whichever state.

    The second are the first's later years, over the value of 1 if in force. So both come from one valuation.
    They leave out what depends on the past, such as a guarantee that has begun.
    """
    listed, size = valued_payments(policies), len(policies)
    later = [p._replace(start=np.maximum(p.start, year)) for p in listed if p.kind != "claim_probability"]
    unit = _one_if_in_force(policies, listed, year)
    *totals, chance = totals_of(policies, [*listed, *later, unit], Position.of(policies), None)
    given = [total / chance for total in totals[len(listed) :]]
    return by_kind(listed, totals[: len(listed)], size), by_kind(later, given, size)


def values_before(policies: Policies, position: Position, year: Ints, later: Values) -> Values:
    """The values at a position within a year of an anniversary, given the `later` ones in force at that."""
    listed = [
        p._replace(stop=np.minimum(p.stop, year)) for p in valued_payments(policies) if p.kind != "claim_probability"
    ]
    *totals, chance = totals_of(policies, [*listed, _one_if_in_force(policies, listed, year)], position, 2)
    soon = by_kind(listed, totals, len(policies))
    return Values(*(own + np.where(chance > 0, chance * rest, 0) for own, rest in zip(soon, later, strict=True)))


def _one_if_in_force(policies: Policies, listed: list[Payment], year: Ints) -> Payment:
    """It shares a trigger with the listed payments, if one fits."""
    yearly = (p.trigger for p in listed if isinstance(p.trigger, While) and p.trigger.timings.yearly)
    own = While(policies.in_force, YEARLY.repeated(len(policies)))
    trigger = next((trigger for trigger in yearly if trigger.states == own.states), own)
    return Payment("maturity", trigger, constant(1.0, len(policies)), year, year + 1)


def totals_of(policies: Policies, listed: list[Payment], position: Position, years: int | None) -> list[Floats]:
    """The value of each of some payments at a position, over all that follows or over so many policy years."""
    length = horizon(policies, position) if years is None else policies.end - position.year
    valued = years_valued(policies, length) if years is None else np.minimum(years_valued(policies, length), years)
    totals = Valuation(policies, listed, position, valued).totals()
    if policies.for_life and length.min() == DIVERGES:
        return [np.where(length == DIVERGES, np.nan, total) for total in totals]
    return totals


def yearly_values(policies: Policies, position: Position | None = None) -> Values:
    """The same values kept apart by year: [year from the position, policy]. Maturity is in the last year's next."""
    position = position or Position.of(policies)
    length, listed = horizon(policies, position), valued_payments(policies)
    years = max(int(length.max()), 1) + 1
    values = Valuation(policies, listed, position, years_valued(policies, length)).by_year(years)
    return by_kind(listed, values, len(policies), years)


def years_valued(policies: Policies, length: Ints) -> Ints:
    """The policy years to value, given the horizon. What is due at the end of a term opens one more."""
    return np.maximum(length, 0) if policies.for_life else length + 1


def by_kind(listed: list[Payment], values: list[Floats], size: int, years: int = 0) -> Values:
    """The values of some payments, added up by kind. They are by year too, if there are `years`."""
    nothing = np.broadcast_to(0.0, (years, size)) if years else constant(0.0, size)
    found: dict[str, Floats] = {}
    for payment, value in zip(listed, values, strict=True):
        found[payment.kind] = found[payment.kind] + value if payment.kind in found else value
    if "claim_probability" in found:
        found["claim_probability"] = np.clip(found["claim_probability"], 0, 1)
    return Values(*(found.get(kind, nothing) for kind in Values._fields))
