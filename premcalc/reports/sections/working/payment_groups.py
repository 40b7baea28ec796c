"""A policy's payments in the groups that the working values, each under one symbol."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats
from premcalc.contract.cash_flows import payments, rider_payments
from premcalc.contract.payments import Payment
from premcalc.engine.tables.schedule import Schedule
from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import plain_words
from premcalc.reports.sections.working.payment_words import is_benefit, purpose_name

_TITLES = {"death": later("Death cover"), "maturity": later("Maturity"), "annuity": later("Annuity")}


class PaymentGroup(NamedTuple):
    """`at_issue` is the value of each period's payments. A rider has its number as a `mark`, and `words` about it."""

    listed: list[Payment]
    at_issue: Floats
    title: str = ""
    mark: str = ""
    words: str = ""

    @classmethod
    def of(cls, plan: Schedule, listed: list[Payment], *labels: str) -> "PaymentGroup":
        """With their values from a plan."""
        return cls(listed, np.sum(plan.values_of(listed), axis=0), *labels)

    @property
    def window(self) -> tuple[float, float]:
        """The times at which the first starts and the last stops."""
        return min(own.window[0] for own in self.listed), max(own.window[1] for own in self.listed)


def benefit_groups(case: QuotedPolicy, plan: Schedule) -> Iterator[PaymentGroup]:
    """The product's benefits, with an annuity apart for each set of states, and then each rider."""
    p, alike = plan.ledger.policies, dict[tuple[str, object], list[Payment]]()
    for payment in filter(is_benefit, payments(p.with_terms(riders=()))):
        states = getattr(payment.trigger, "states", None) if payment.purpose == "annuity" else None
        alike.setdefault((payment.purpose, states), []).append(payment)
    for (purpose, _), listed in alike.items():
        yield PaymentGroup.of(plan, listed, tr(_TITLES[purpose]) if purpose in _TITLES else purpose_name(purpose))
    for place, own in enumerate(p.contract.riders, 1):
        words = tr("It pays {payment}.", payment=plain_words.payment(case, own))
        listed = rider_payments(p.with_terms(riders=(own,)))
        yield PaymentGroup.of(plan, listed, tr("Payment {number}", number=place), f"[{place}]", words)
