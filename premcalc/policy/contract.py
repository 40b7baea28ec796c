"""The rules of the contract and the basis: defaults, what is missing, and what contradicts the policy."""

from typing import Any, NamedTuple

import numpy as np

from premcalc.arrays import Ints, Mask, constant, nonzero
from premcalc.errors import counted
from premcalc.mortality.dependence import Copula
from premcalc.mortality.source import MortalitySource
from premcalc.policy import death_order, idle_fields
from premcalc.policy.basis import Basis
from premcalc.policy.fields import EXPENSES, FIELDS
from premcalc.policy.kinds import ReserveMethod
from premcalc.policy.lives import MISSING, Insured, insured
from premcalc.policy.policies import FOR_LIFE, Policies
from premcalc.policy.policy_group import PolicyGroup
from premcalc.policy.products import PRODUCTS, Product
from premcalc.policy.status import States, Status
from premcalc.policy.timing import AT_ONCE, YEAR_END, YEARLY, Timings

Fields = dict[str, Any]


class Resolved(NamedTuple):
    """A group's policies, including any rows that its faults rule out."""

    policies: Policies
    lives: list[Insured]


def resolve(group: PolicyGroup, default_mortality: MortalitySource) -> Resolved | None:
    """Apply every rule, noting each problem in the group. None where no row is left."""
    product = None if group.unreadable("product") else PRODUCTS[group.value("product", "endowment")]
    defer = group.years("defer")
    end = group.years("term", FOR_LIFE)
    if group.numbers("term") is not None and nonzero(defer):
        end = end + defer
    lives = [insured(group, life, default_mortality, end) for life in range(1, group.lives + 1)]
    status = death_order.status(group, product)
    fields, assumed = _benefit(group, product), _basis(group)
    fields |= _values(group, product, end)
    if product:
        _contradictions(group, product, status)
        idle_fields.warn(group, product)
        fields |= _premiums(group, product, defer, end)
    if product and status:
        fields |= _states(group, product, status, assumed["dependence"])
    known = [life for life in lives if life]
    if len(group.faults) == group.size or not product or not status or len(known) < len(lives):
        return None
    policies = Policies(
        basis=Basis(tuple(life.model for life in known), tuple(life.rated_age for life in known), **assumed),
        status=status,
        product=product,
        defer=defer,
        end=end,
        claims_paid=AT_ONCE if group.value("claims_paid") == "immediately" else YEAR_END,
        refund_premiums=group.value("refund_premiums", False),
        annuity_paid=_timings(
            group, "annuity_frequency", group.choices("annuity_paid", lambda when: when == "arrears")
        ),
        guarantee=group.years("guarantee"),
        survivor_share=group.floats("survivor_share", 1),
        **fields,
    )
    return Resolved(policies, known)


def _timings(group: PolicyGroup, field: str, arrears: Mask) -> Timings:
    if group.value(field) == "continuous":
        return AT_ONCE.repeated(group.size)
    return Timings(group.choices(field, lambda frequency: frequency if isinstance(frequency, int) else 1), arrears)


def _contradictions(group: PolicyGroup, product: Product, status: Status | None) -> None:
    def lacks(field: str, where: Mask | bool, what: str, instead: str) -> None:
        group.refuse(field, f"{product.noun} has no {what}. Drop this field, or {instead}.", where)

    if product.term == "needed" and not group.given("term"):
        group.refuse("term", f"{MISSING} Give the whole years of cover, which {product.noun} needs.")
    if product.term == "none":
        lacks("term", group.given("term"), "term", "use the product term or endowment")
    if not product.at_maturity:
        lacks("maturity_benefit", group.floats("maturity_benefit") != 0, "maturity benefit", "use an endowment")
    guarantee, reduced = group.years("guarantee"), group.floats("survivor_share", 1) != 1
    if not product.annuity or product.reversionary:
        lacks("guarantee", guarantee != 0, "guarantee", "use the product annuity")
        lacks("survivor_share", reduced, "survivor's share", "use an annuity on the last survivor")
    else:
        group.refuse("guarantee", "it is longer than the term. Shorten it.", guarantee > group.years("term", FOR_LIFE))
        if status and len(status.order) == 1:
            message = "this annuity ends at the first death, so no survivor is paid. Use last-survivor on two lives."
            group.refuse("survivor_share", message, reduced)
    if product.annuity and group.value("refund_premiums", False) and not group.unreadable("defer"):
        if product.reversionary:
            lacks("refund_premiums", True, "death claim to refund premiums with", "use a deferred annuity")
        else:
            message = "an annuity refunds premiums only on death before it begins. Give defer, or drop this field."
            group.refuse("refund_premiums", message, group.years("defer") == 0)


def _benefit(group: PolicyGroup, product: Product | None) -> Fields:
    by_year, premium = group.yearly("benefit"), group.numbers("premium")
    growth, step = group.floats("benefit_growth"), group.floats("benefit_step")
    maturity = group.numbers("maturity_benefit") if product and product.at_maturity else None
    benefit = constant(by_year[0], group.size) if by_year else group.numbers("benefit")
    if not group.given("benefit") and maturity is not None and product and not product.on_death:
        benefit = maturity
    if benefit is None and not group.given("benefit") and not group.given("premium"):
        group.refuse("benefit", f"{MISSING} Give the sum insured, or a premium to find the benefit that it buys.")
    if benefit is not None:
        nothing = (not any(by_year) if by_year else (benefit == 0) & (step <= 0)) & (
            True if maturity is None else maturity == 0
        )
        group.refuse("benefit", "a benefit of 0 leaves nothing to price. Give the sum insured.", nothing)
    if premium is not None:
        group.refuse("premium", "a premium of 0 pays for nothing. Leave it out to have it calculated.", premium == 0)
    if by_year:
        for field, changes in (("benefit_growth", growth), ("benefit_step", step)):
            group.refuse(field, "the benefit is already listed by year. Keep the list, or this field.", changes != 0)
        message = f"the list has {counted(len(by_year), 'year')}, more than the term. Shorten it, or lengthen the term."
        group.refuse("benefit", message, len(by_year) > group.years("term", FOR_LIFE))
    if nonzero(growth) and nonzero(step):
        group.refuse(
            "benefit_step",
            "a benefit can grow or step, not both. Keep one of them.",
            (growth != 0) & (step != 0),
        )
    return {
        "benefit": constant(1.0, group.size) if benefit is None else benefit,
        "solve_benefit": benefit is None,
        "benefit_by_year": by_year,
        "benefit_growth": growth,
        "benefit_step": step,
        "maturity_benefit": maturity,
        "premium": premium,
    }


def _premiums(group: PolicyGroup, product: Product, defer: Ints, end: Ints) -> Fields:
    frequency = group.value("frequency", 1)
    annuity = product.annuity and not product.reversionary
    years = defer if annuity else end
    if group.numbers("premium_term") is not None:
        years = group.years("premium_term")
        if not group.unreadable("term", "defer"):
            group.refuse(
                "premium_term",
                lambda row: f"{counted(years[row], 'year')} of premiums outlast the policy's {end[row]}. Shorten it.",
                years > end,
            )
        if frequency == "single":
            group.refuse("premium_term", "a single premium has no term. Drop this field, or the frequency.", years != 1)
    if frequency == "single" or not years[0]:
        return {"premium_term": constant(1, group.size), "premiums_paid": YEARLY.repeated(group.size)}
    return {"premium_term": years, "premiums_paid": _timings(group, "frequency", constant(False, group.size))}


def can_refund(dependence: object, status: Status, paying: States) -> bool:
    """Under a copula, the premiums paid before a claim are known only where no earlier death stops them."""
    return not isinstance(dependence, Copula) or len(paying) == len(status.states())


def _states(group: PolicyGroup, product: Product, status: Status, dependence: object) -> Fields:
    paying = death_order.states_while(group, "premiums_while", status)
    if product.reversionary:
        if len(paying) > 1 and group.value("premiums_while", "in-force") != "in-force":
            group.refuse(
                "premiums_while",
                "a reversionary annuity takes premiums only while both live. Drop this field.",
            )
        paying = frozenset([status.everyone])
    if group.value("refund_premiums") and not can_refund(dependence, status, paying):
        group.refuse(
            "refund_premiums",
            "with a copula, refunds are priced only where premiums run until the claim. "
            "Drop premiums_while, or use common-shock.",
        )
    maturing = death_order.states_while(group, "maturity_while", status)
    return {"paying": paying, "maturing": maturing, "alive": death_order.alive(group, status)}


def _basis(group: PolicyGroup) -> Fields:
    if group.given("interest") and group.given("spot_rates"):
        group.refuse("spot_rates", "interest is given too. Keep one of them.")
    if not group.given("interest") and not group.given("spot_rates"):
        group.refuse("interest", f"{MISSING} Give the yearly rate, as in 5%.")
    rates = group.yearly("interest")
    if spot := group.value("spot_rates"):
        group.warnings.extend(spot.assumed)
        growth = np.arange(1, len(spot.rates) + 1) * np.log1p(spot.rates)
        rates = (*np.expm1(np.diff(growth, prepend=0)).tolist(), spot.rates[-1])
    dependence = group.value("dependence") or None
    if dependence and group.lives != 2:
        group.refuse("dependence", f"it joins exactly two lives, and this policy has {group.lives}. Drop this field.")
    if isinstance(dependence, Copula) and abs(dependence.theta - dependence.independent) < 1e-14:
        dependence = None
    interest = constant(rates[-1], group.size) if rates else group.floats("interest")
    expenses = {name: group.floats(name) for name, field in FIELDS.items() if field.panel == EXPENSES}
    return {"interest": interest, "early_interest": rates[:-1], "dependence": dependence, **expenses}


def _values(group: PolicyGroup, product: Product | None, end: Ints) -> Fields:
    method: ReserveMethod = group.value("reserve_method", ReserveMethod("net"))
    if method.name == "crvm" and product and product.annuity:
        group.refuse("reserve_method", "crvm is a method for life insurance, not annuities. Use net, gross or fpt.")
    surrender, charges = group.value("surrender_method", "minimum"), group.yearly("surrender_charge")
    charge = group.floats("surrender_charge")
    if surrender == "minimum" and not group.unreadable("surrender_method"):
        message = "nothing can be taken from the minimum value. Set surrender_method to reserve, or drop the charge."
        group.refuse("surrender_charge", message, any(charges) | (charge != 0))
    elapsed = None if group.numbers("elapsed") is None else group.years("elapsed")
    if elapsed is not None and not group.unreadable("defer"):
        group.refuse(
            "elapsed",
            lambda row: f"the policy ended after {counted(end[row], 'year')}. Check both.",
            elapsed > end,
        )
    return {
        "reserve_method": method.name,
        "zillmer_rate": method.rate,
        "surrender_method": surrender,
        "surrender_charge": charges or (float(charge[0]),),
        "elapsed": elapsed,
    }
