"""Expected present values, added up by what the payments are for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Rows, take
from premcalc.contract.payments import Payment
from premcalc.contract.policies import Policies


class Values(NamedTuple):
    """One array for each purpose, all of one shape: [policy], or [period, policy] in a ledger.

    `premiums` is ä, the value of premiums of 1 a year. `commission` K and `refunds` R are on those premiums too, and
    `early_premiums` is the part of ä in the first years, where the reserve method modifies only those. `expenses` is X.
    `per_bonus` is the value of a bonus of 1 at issue, where the bonuses that were declared are not the basis's.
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
    per_bonus: Floats

    @classmethod
    def of(cls, payments: Sequence[Payment], values: Sequence[Floats], shape: tuple[int, ...]) -> "Values":
        """From the value of each of some payments."""
        totals: dict[str, Floats] = {}
        for payment, value in zip(payments, values, strict=True):
            totals[payment.purpose] = totals[payment.purpose] + value if payment.purpose in totals else value
        if "claim_probability" in totals:
            totals["claim_probability"] = np.clip(totals["claim_probability"], 0, 1)
        nothing = np.broadcast_to(0.0, shape)
        return cls(*(totals.get(purpose, nothing) for purpose in cls._fields))

    @property
    def benefits(self) -> Floats:
        """B: everything that the policy pays, other than refunds."""
        others = [part for part in (self.maturity, self.annuity, self.surrenders) if not _is_nothing(part)]
        return sum(others, self.death)

    def net_loss(self, premium: Floats) -> Floats:
        """B − P·(ä − R): the benefits and refunds, less the premiums."""
        return self.benefits - premium * (self.premiums - self.refunds)

    def gross_loss(self, premium: Floats) -> Floats:
        """B + X − G·(ä − R − K): the same, with expenses and commission."""
        return self.net_loss(premium) + self.expenses + premium * self.commission

    def as_declared(self, policies: Policies, time: Floats) -> "Values":
        """Values at a time since issue, for the bonuses that have been declared by then in place of the basis's."""
        if not policies.request.declared or not policies.bonus:
            return self
        count, running = policies.contract.benefit.bonuses_by(time), time < policies.contract.end
        extra = policies.extra_bonus(count) / policies.bonus.compounded.at(count) * self.per_bonus
        return self._replace(death=self.death + extra * running, maturity=self.maturity + extra * ~running)

    def take(self, rows: Rows) -> "Values":
        """The given rows of each array."""
        return Values(*(take(column, rows) for column in self))


def _is_nothing(values: Floats) -> bool:
    """Whether the values are known to be all 0, without looking at each."""
    return not any(values.strides) and not values.flat[:1].any()
