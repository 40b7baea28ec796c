"""Warnings for a field that is accepted and changes nothing, where the user plainly meant its neighbour."""

import numpy as np

from premcalc.arrays import Mask, nonzero
from premcalc.policy.fields import FIELDS, Key
from premcalc.policy.own_payments import written
from premcalc.policy.policy_group import PolicyGroup
from premcalc.policy.products import Product

_PERIODIC = (2, 4, 12, "continuous")


def warn(group: PolicyGroup, product: Product) -> None:
    """Add a warning to the group for each such field."""

    def periodic(field: str) -> Mask:
        return group.choices(field, lambda frequency: frequency in _PERIODIC)

    def idle(field: str, why: str, neighbour: str, job: str, where: Mask | bool = True) -> None:
        if np.any(where) and np.any(where & group.choices(neighbour, lambda value: value is None)):
            group.warnings.append(
                f"{field} has no effect here: {why}. To set {job}, give {neighbour} ({FIELDS[neighbour].flag})."
            )

    bought_outright = product.annuity and not product.reversionary and not group.given("premium_term")
    if bought_outright and not group.years("defer").any():
        why = "an annuity that begins at once is bought by a single premium"
        idle("frequency", why, "annuity_frequency", "how often the annuity pays", periodic("frequency"))
        if group.value("premiums_while", "in-force") != "in-force":
            idle("premiums_while", why, "status", "whose life the annuity depends on")
    if not group.value("refund_premiums"):
        why = "no premiums are refunded"
        idle("refund_years", why, "refund_premiums", "a refund", group.given("refund_years"))
        idle("refund_interest", why, "refund_premiums", "a refund", nonzero(group.floats("refund_interest")))
    if group.value("reduces_on", "any") != "any":
        idle("reduces_on", "nothing is reduced", "survivor_share", "the annuity's level after that death")
    if items := [item for item, _ in written(group)]:
        for field in ("annuity_frequency", "annuity_paid"):
            if not product.annuity and group.value(field) not in (None, 1, "advance"):
                group.warnings.append(f"{field} has no effect here: each payment has its own frequency and paid.")
        lump_sums = product.on_death or product.at_maturity or any(item.upon or item.at for item in items)
        if not lump_sums and nonzero(group.floats("claim_expense")):
            group.warnings.append("claim_expense has no effect here: it falls with a lump sum, and there is none.")
        return  # its own payments may use any of the other fields
    if (
        product.annuity
        and group.value("claims_paid", "end-of-year") != "end-of-year"
        and not group.value("refund_premiums")
    ):
        idle("claims_paid", "an annuity has no death claim", "annuity_paid", "when the annuity pays")
    if not product.annuity and Key("annuity_frequency") in group.book.columns:
        why = f"{product.noun} pays no annuity"
        idle("annuity_frequency", why, "frequency", "how often premiums are paid", periodic("annuity_frequency"))
    if not product.at_maturity and group.value("maturity_while", "in-force") != "in-force":
        idle("maturity_while", f"{product.noun} pays nothing at maturity", "premiums_while", "who must live to pay")
    if nonzero(inflation := group.floats("expense_inflation")) and not group.given("maintenance_expense"):
        why = "there is no yearly expense to inflate"
        idle("expense_inflation", why, "renewal_expense", "that expense", inflation != 0)
    improves = any(group.given("improvement", life) for life in range(1, group.lives + 1))
    if group.given("base_year") and not improves:
        idle("base_year", "mortality does not improve", "improvement", "its yearly fall")
