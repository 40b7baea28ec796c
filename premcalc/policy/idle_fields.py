"""Warnings for a field that is accepted and changes nothing, where the user plainly meant its neighbour."""

from premcalc.policy.book import PolicyGroup
from premcalc.policy.fields import FIELDS
from premcalc.policy.products import Product

_PERIODIC = (2, 4, 12, "continuous")


def warn(group: PolicyGroup, product: Product) -> None:
    """Add a warning to the group for each such field."""

    def idle(field: str, why: str, neighbour: str, job: str) -> None:
        if not group.given(neighbour):
            group.warnings.append(
                f"{field} has no effect here: {why}. To set {job}, give {neighbour} ({FIELDS[neighbour].flag})."
            )

    bought_outright = product.annuity and not product.reversionary and not group.given("premium_term")
    if bought_outright and not group.years("defer").any():
        why = "an annuity that begins at once is bought by a single premium"
        if group.value("frequency") in _PERIODIC:
            idle("frequency", why, "annuity_frequency", "how often the annuity pays")
        if group.value("premiums_while", "in-force") != "in-force":
            idle("premiums_while", why, "status", "whose life the annuity depends on")
    if product.annuity and group.value("claims_paid") == "immediately" and not group.value("refund_premiums"):
        idle("claims_paid", "an annuity has no death claim", "annuity_paid", "when the annuity pays")
    if not product.annuity and group.value("annuity_frequency") in _PERIODIC:
        idle("annuity_frequency", f"{product.noun} pays no annuity", "frequency", "how often premiums are paid")
    if not product.at_maturity and group.value("maturity_while", "in-force") != "in-force":
        idle("maturity_while", f"{product.noun} pays nothing at maturity", "premiums_while", "who must live to pay")
    if group.floats("expense_inflation").any() and not group.given("renewal_expense"):
        idle("expense_inflation", "there is no yearly expense to inflate", "renewal_expense", "that expense")
    improves = any(group.given("improvement", life) for life in range(1, group.lives + 1))
    if group.given("base_year") and not improves:
        idle("base_year", "mortality does not improve", "improvement", "its yearly fall")
