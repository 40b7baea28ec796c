"""The rules for surrender values and lapses."""

import numpy as np

from premcalc.book.policy_group import PolicyGroup
from premcalc.book.value_types import Shares
from premcalc.contract.policies import Policies
from premcalc.contract.status import States
from premcalc.contract.terms import Surrender
from premcalc.mortality.dependence import Copula
from premcalc.rules.life_words import MISSING
from premcalc.year_lists import YearLists


def surrender_terms(group: PolicyGroup, states: States, usual_method: str) -> Surrender:
    """What is paid on a lapse from some states."""
    if group.given("surrender_values") and group.given("surrender_method"):
        group.warn("surrender_method has no effect here: surrender_values take its place.")
    method, charge = group.value("surrender_method", usual_method), group.listed("surrender_charge")
    if charge and method == "minimum" and not group.unreadable("surrender_method"):
        message = "nothing can be taken from the minimum value. Set surrender_method to reserve, or drop the charge."
        group.refuse("surrender_charge", message, np.asarray(charge.each_year().any(axis=0)))
    if group.trait("surrender_values", lambda value: isinstance(value, Shares)):
        shares, which = group.cells("surrender_values")
        if not any(map(group.given, ("benefit", "maturity_benefit", "premium"))):
            group.refuse("benefit", f"{MISSING} The surrender values are shares of it. Give the sum insured.")
        return Surrender(states, YearLists.of([own.values for own in shares], which), method, charge, of_benefit=True)
    return Surrender(states, group.listed("surrender_values"), method, charge)


def check_lapses(group: PolicyGroup, policies: Policies) -> None:
    """A lapse must have something to pay, even if that is 0."""
    if not policies.basis.lapses:
        return
    lapsing, contract = policies.basis.lapse > 0, policies.contract
    minimum = not group.given("surrender_values") and group.value("surrender_method") == "minimum"
    if contract.has_life_annuity and group.shared(contract.defer == 0):
        group.warn("lapse has no effect here: nobody lapses once an annuity has begun.")
    elif not group.given("surrender_values") and not group.given("surrender_method"):
        message = f"{MISSING} A lapse needs what it pays: give amounts by policy year, or 0, or a surrender_method."
        group.refuse("surrender_values", message, lapsing)
    elif minimum and (policies.basis.chain or not policies.contract.has_benefit):
        cause = "has no meaning with states" if policies.basis.chain else "needs a sum insured"
        group.refuse("surrender_method", f"the US minimum value {cause}. Use reserve, or surrender_values.", lapsing)
    group.warn(
        "lapse has no effect here: lapses fall at the end of each premium period, or year for a single premium, "
        "and the policy ends first.",
        lapsing & (contract.lapses_until > 0) & (contract.lapses_until * contract.lapse_timings.frequency <= 1),
    )
    if policies.lapses_by_state and isinstance(policies.basis.dependence, Copula):
        field, lapses = ("lapse", "a reversionary annuity's") if contract.reversionary else ("lapse_while", "such")
        group.refuse(field, f"{lapses} lapses are not priced under a copula. Use widowed_force or common-shock.")
    elif (
        policies.lapses_by_state and policies.contract.refund and policies.contract.premiums.states != policies.in_force
    ):
        message = "refunds are priced with it only where premiums run until the claim. Drop it, or premiums_while."
        group.refuse("lapse_while", message)
