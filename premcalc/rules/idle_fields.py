"""Warnings for a field that is accepted and changes nothing, where the user plainly meant its neighbour."""

import numpy as np

from premcalc.arrays import Mask, nonzero
from premcalc.book.fields import FIELDS
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.products import Product
from premcalc.contract.policies import Policies
from premcalc.rules.rider_rules import written

_PERIODIC = (2, 4, 12, "continuous")


def warn(group: PolicyGroup, product: Product) -> None:
    """Warn of each such field, in the rows that have it."""

    def periodic(field: str) -> Mask:
        return group.choices(field, lambda frequency: frequency in _PERIODIC)

    def absent(field: str) -> Mask:
        return group.choices(field, lambda value: value is None)

    def idle(field: str, why: str, neighbour: str, job: str, where: Mask | bool = True) -> None:
        if np.any(where):
            advice = f"To set {job}, give {neighbour} ({FIELDS[neighbour].flag})."
            group.warn(f"{field} has no effect here: {why}. {advice}", where & absent(neighbour))

    if product.annuity and not product.reversionary and not group.given("premium_term"):
        why, at_once = "an annuity that begins at once is bought by a single premium", group.years("defer") == 0
        idle("frequency", why, "annuity_frequency", "how often the annuity pays", at_once & periodic("frequency"))
        if group.value("premiums_while", "in-force") != "in-force":
            idle("premiums_while", why, "status", "whose life the annuity depends on", at_once)
    if not group.value("refund_premiums"):
        why = "no premiums are refunded"
        idle("refund_years", why, "refund_premiums", "a refund", group.given("refund_years"))
        idle("refund_interest", why, "refund_premiums", "a refund", group.floats("refund_interest") != 0)
    if group.value("reduces_on", "any") != "any":
        idle("reduces_on", "nothing is reduced", "survivor_share", "the annuity's level after that death")
    items = [item for item, _ in written(group)]
    if not (product.on_death or product.at_maturity or any(item.upon or item.at for item in items)):
        group.warn(
            "claim_expense has no effect here: it falls with a lump sum, and there is none. "
            "For the cost of paying an annuity, give maintenance_expense (--maintenance-expense).",
            group.floats("claim_expense") != 0,
        )
    if items:
        for field in () if product.annuity else ("annuity_frequency", "annuity_paid"):
            unusual = group.choices(field, lambda value: value not in (None, 1, "advance"))
            group.warn(f"{field} has no effect here: each payment has its own frequency and paid.", unusual)
        return  # its own payments may use any of the other fields
    if (
        product.annuity
        and group.value("claims_paid", "end-of-year") != "end-of-year"
        and not group.value("refund_premiums")
    ):
        idle("claims_paid", "an annuity has no death claim", "annuity_paid", "when the annuity pays")
    if not product.annuity:
        why = f"{product.noun} pays no annuity"
        idle("annuity_frequency", why, "frequency", "how often premiums are paid", periodic("annuity_frequency"))
    if not product.at_maturity and group.value("maturity_while", "in-force") != "in-force":
        idle("maturity_while", f"{product.noun} pays nothing at maturity", "premiums_while", "who must live to pay")
    if nonzero(inflation := group.floats("expense_inflation")):
        why, where = "there is no yearly expense to inflate", (inflation != 0) & absent("maintenance_expense")
        idle("expense_inflation", why, "renewal_expense", "that expense", where)
    improves = any(group.given("improvement", life) for life in range(1, group.lives + 1))
    if group.given("base_year") and not improves:
        idle("base_year", "mortality does not improve", "improvement", "its yearly fall")


def warn_across_bases(group: PolicyGroup, policies: Policies, projected: bool) -> None:
    """The same for what can be told only once every basis is known. The policies may be `projected`, or valued."""
    reserving = policies.reserving or policies.basis
    if group.given("lapse_while") and not any(basis.lapses for basis in policies.bases):
        group.warn("lapse_while has no effect here: nobody lapses. To set a rate, give lapse (--lapse).")
    if projected:
        return
    if policies.request.elapsed is None:
        message = "basis_from has no effect here: it is for a policy in force. Give elapsed or valuation_date."
        group.warn(message, policies.request.from_valuation)
    elif reserving.market_curve and not group.given("basis_from") and not policies.request.reserve_values:
        group.warn(
            "the reserve counts the curve's times from each policy's issue. For today's curve, give basis_from "
            "valuation (--basis-from valuation). If it is the curve at issue, give basis_from issue.",
            policies.request.elapsed > 0,
        )
