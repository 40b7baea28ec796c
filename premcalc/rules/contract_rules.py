"""The rules of the contract: from a product and its fields to the contract's parts, and what contradicts them."""

import numpy as np

from premcalc.arrays import Mask, constant
from premcalc.book.book import UNREADABLE
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.products import PRODUCTS, Product
from premcalc.book.written_payments import built_in
from premcalc.contract.contract import Contract
from premcalc.contract.status import States, Status
from premcalc.contract.terms import Annuity, Benefit, Maturity, Premiums, RefundTerms
from premcalc.contract.timing import AT_ONCE, CLAIM_TIMINGS, FOR_LIFE, YEARLY, Timings, Years
from premcalc.mortality.dependence import Copula
from premcalc.rules import death_order, idle_fields
from premcalc.rules.durations import length_of
from premcalc.rules.lapse_rules import surrender_terms
from premcalc.rules.life_words import MISSING
from premcalc.rules.rider_rules import riders, written
from premcalc.rules.state_rules import has_states
from premcalc.rules.tariff_rules import tariff_of, with_growth


def product_name(group: PolicyGroup) -> str:
    """The built-in product that is named, or that a product file extends."""
    usual = "none" if has_states(group) else "term" if group.given("loan_rate") else "endowment"
    named = group.trait("product", built_in)
    return usual if named in (None, UNREADABLE) else str(named)


def product_of(group: PolicyGroup) -> Product | None:
    """The product, unless it is wrong."""
    if group.unreadable("product"):
        return None
    product = PRODUCTS[product_name(group)]
    if has_states(group) and product.name != "none":
        group.refuse("product", f"{product.noun} has no meaning with states. Drop this field, and list the payments.")
        return None
    if product.name == "none":
        if not written(group) and not group.unreadable("payments"):
            group.refuse("payments", f"{MISSING} The product none pays nothing of its own: list what is paid.")
        message = "only a product's own benefit is deferred. Give each payment its years, as in 11..20."
        group.refuse("defer", message, group.years("defer") > 0)
    return product


def contract_of(
    group: PolicyGroup, product: Product, status: Status | None, benefit: Benefit, defer: Years, end: Years
) -> Contract | None:
    """The contract, or None where the status is wrong. Every problem is noted in either case."""
    refund = _refund(group, defer if product.annuity else end, end)
    _contradictions(group, product, status)
    idle_fields.warn(group, product)
    paying, lapsing = _paying_and_lapsing(group, product, status) if status else (frozenset(), frozenset())
    premiums = _premiums(group, product, paying, defer, end)
    surrender = surrender_terms(group, lapsing, "reserve" if product.name == "account" else "minimum")
    if status is None:
        return None
    maturing = death_order.states_while(group, "maturity_while", status)
    annuity = _annuity(group, product, status, defer)
    return Contract(
        status=status,
        defer=defer,
        end=end,
        benefit=benefit,
        claims_paid=CLAIM_TIMINGS[group.value("claims_paid", "end-of-year")],
        premiums=premiums,
        surrender=surrender,
        covers_death=product.on_death,
        maturity=Maturity(maturing, group.numbers("maturity_benefit")) if product.at_maturity else None,
        annuity=annuity if product.annuity else None,
        refund=refund,
        riders=riders(group, status, end),
    )


def _refund(group: PolicyGroup, usual_stop: Years, end: Years) -> RefundTerms | None:
    if not group.value("refund_premiums", False):
        return None
    interest, years = group.floats("refund_interest"), group.value("refund_years")
    if not years:
        return RefundTerms(interest, 0, usual_stop)
    if not group.unreadable("term", "defer"):
        message = "it starts after the policy has ended. Make it earlier, or lengthen the term."
        group.refuse("refund_years", message, years.first - 1 >= end)
    return RefundTerms(interest, years.first - 1, np.minimum(end, years.last or FOR_LIFE))


def _timings(group: PolicyGroup, field: str, arrears: Mask) -> Timings:
    if group.is_(field, "continuous"):
        return AT_ONCE.repeated(group.size)
    return Timings.of(group.choices(field, lambda frequency: frequency if isinstance(frequency, int) else 1), arrears)


def _contradictions(group: PolicyGroup, product: Product, status: Status | None) -> None:
    def lacks(field: str, where: Mask | bool, what: str, instead: str) -> None:
        group.refuse(field, f"{product.noun} has no {what}. Drop this field, or {instead}.", where)

    if product.term == "needed" and not group.given("term"):
        group.refuse("term", f"{MISSING} Give the years or months of cover, which {product.noun} needs.")
    if product.term == "none":
        lacks("end" if group.given("end") else "term", group.given("term"), "term", "use the product term or endowment")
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
            group.refuse("refund_premiums", message, (group.years("defer") == 0) & (not group.given("refund_years")))


def _premiums(group: PolicyGroup, product: Product, states: States, defer: Years, end: Years) -> Premiums:
    single = group.is_("frequency", "single")
    annuity = product.annuity and not product.reversionary
    years, timings = defer if annuity else end, _timings(group, "frequency", constant(False, group.size))
    if group.numbers("premium_term") is not None:
        years = group.years("premium_term")
        if not group.unreadable("term", "defer"):
            message = "{} of premiums outlast the policy's {}. Shorten it."
            too_long = (years > end) & (years != 1)  # a year of premiums, or one premium, suits any shorter term
            group.refuse("premium_term", lambda row: message.format(*map(length_of, (years[row], end[row]))), too_long)
        if single:
            group.refuse("premium_term", "a single premium has no term. Drop this field, or the frequency.", years != 1)
        if end.dtype.kind == "f":
            years = np.minimum(years, end)
    if single or group.shared(years == 0):
        years, timings = constant(1, group.size), YEARLY.repeated(group.size)
    if pattern := group.listed("premium_pattern"):
        paid = pattern.each_year() != 0
        first = np.where(paid.any(axis=0), paid.argmax(axis=0), FOR_LIFE)
        message = "it is 0 in every year of premiums, so nothing is paid. Give some year a value above 0."
        group.refuse("premium_pattern", message, first >= years)
    premiums = with_growth(group, Premiums(years, timings, states, group.numbers("premium"), pattern))
    return premiums.changed(tariff=tariff_of(group, premiums))


def _paying_and_lapsing(group: PolicyGroup, product: Product, status: Status) -> tuple[States, States]:
    """The states in which premiums are paid, and those from which a policy can lapse."""
    paying, lapsing = (death_order.states_while(group, field, status) for field in ("premiums_while", "lapse_while"))
    if product.reversionary:
        for field, states, what in (("premiums_while", paying, "takes premiums"), ("lapse_while", lapsing, "lapses")):
            if len(states) > 1 and group.value(field, "in-force") != "in-force":
                group.refuse(field, f"a reversionary annuity {what} only while both live. Drop this field.")
        paying = lapsing = frozenset([status.everyone])
    return paying, lapsing


def _annuity(group: PolicyGroup, product: Product, status: Status, defer: Years) -> Annuity:
    share = group.floats("survivor_share", 1)
    unreduced = frozenset([status.everyone]) if product.reversionary else death_order.unreduced(group, status)
    if len(unreduced) == len(status.states()) > 1:
        message = "that life's death ends the annuity, so no survivor is paid. Use last-survivor."
        group.refuse("reduces_on", message, share != 1)
    timings = _timings(group, "annuity_frequency", group.choices("annuity_paid", lambda when: when == "arrears"))
    return Annuity(timings.counted_from(defer), group.years("guarantee"), share, unreduced, product.reversionary)


def can_refund(contract: Contract, dependence: object, on_chain: bool) -> bool:
    """Where a death changes the survivor's mortality, a refund is known only if no earlier death stops the premiums."""
    changes = on_chain or isinstance(dependence, Copula)
    return not contract.refund or not changes or contract.premiums.states == contract.in_force
