"""The rules for lapses, given reserves and surrender values, and a profit test."""

from typing import Any

from premcalc.book.policy_group import PolicyGroup
from premcalc.contract.payments import Listed
from premcalc.contract.policies import Policies
from premcalc.mortality.dependence import Copula
from premcalc.rules.life_words import MISSING


def profit_fields(group: PolicyGroup) -> dict[str, Any]:
    """The fields of `Policies` that these rules give."""
    if group.given("target_margin"):
        if not group.given("hurdle_rate"):
            group.refuse("hurdle_rate", f"{MISSING} A target margin needs the rate that discounts profits, as in 10%.")
        if group.given("premium"):
            group.refuse("target_margin", "it finds the premium, and premium is given too. Keep one of them.")
    if group.given("surrender_values") and group.given("surrender_method"):
        group.warn("surrender_method has no effect here: surrender_values take its place.")
    return {
        "hurdle_rate": group.numbers("hurdle_rate"),
        "target_margin": group.numbers("target_margin"),
        "reserve_values": _listed(group, "reserve_values"),
        "surrender_values": _listed(group, "surrender_values"),
    }


def _listed(group: PolicyGroup, field: str) -> Listed | None:
    return Listed(group.floats(field, 1), group.yearly(field)) if group.value(field) is not None else None


def check_lapses(group: PolicyGroup, policies: Policies) -> None:
    """A lapse must have something to pay, even if that is 0."""
    if not policies.basis.lapses:
        return
    lapsing, product = policies.basis.lapse > 0, policies.product
    minimum = not group.given("surrender_values") and group.value("surrender_method") == "minimum"
    if product.annuity and not product.reversionary and group.shared(policies.defer == 0):
        group.warn("lapse has no effect here: nobody lapses once an annuity has begun.")
    elif not group.given("surrender_values") and not group.given("surrender_method"):
        message = f"{MISSING} A lapse needs what it pays: give amounts by policy year, or 0, or a surrender_method."
        group.refuse("surrender_values", message, lapsing)
    elif minimum and (policies.basis.chain or not policies.has_benefit):
        cause = "has no meaning with states" if policies.basis.chain else "needs a sum insured"
        group.refuse("surrender_method", f"the US minimum value {cause}. Use reserve, or surrender_values.", lapsing)
    if policies.lapses_by_state and isinstance(policies.basis.dependence, Copula):
        field, lapses = ("lapse", "a reversionary annuity's") if product.reversionary else ("lapse_while", "such")
        group.refuse(field, f"{lapses} lapses are not priced under a copula. Use widowed_force or common-shock.")
    elif policies.lapses_by_state and policies.refund_premiums and policies.paying != policies.in_force:
        message = "refunds are priced with it only where premiums run until the claim. Drop it, or premiums_while."
        group.refuse("lapse_while", message)
