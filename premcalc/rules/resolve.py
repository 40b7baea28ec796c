"""The rules of the contract and the basis: defaults, what is missing, and what contradicts the policy."""

from typing import Any, NamedTuple

import numpy as np

from premcalc.arrays import Ints, Mask, constant, nonzero, take
from premcalc.book.fields import BASES, FIELDS, TEXT
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.products import PRODUCTS, Product
from premcalc.book.value_types import Repeating, ReserveMethod
from premcalc.book.written_payments import ProductFile
from premcalc.contract.basis import Basis
from premcalc.contract.named_states import NamedStates
from premcalc.contract.policies import Policies
from premcalc.contract.status import States, Status
from premcalc.contract.timing import AT_ONCE, CLAIM_TIMINGS, FOR_LIFE, YEARLY, Timings
from premcalc.errors import counted
from premcalc.mortality.dependence import Copula
from premcalc.mortality.source import MortalitySource
from premcalc.rules import death_order, idle_fields
from premcalc.rules.basis_rules import assumptions, check_from_birth
from premcalc.rules.benefit_rules import benefit_fields
from premcalc.rules.life_words import MISSING
from premcalc.rules.lives import Insured, insured
from premcalc.rules.other_bases import other_basis
from premcalc.rules.profit_rules import check_lapses, profit_fields
from premcalc.rules.rider_rules import own_payments, written
from premcalc.rules.state_rules import has_states, named_states
from premcalc.rules.transition_rules import chain_of, lives_of
from premcalc.rules.valuation_time import elapsed, time_field

Fields = dict[str, Any]


class Resolved(NamedTuple):
    """A group's policies, including any rows that its faults rule out."""

    policies: Policies
    lives: list[Insured]


def resolve(group: PolicyGroup, default_mortality: MortalitySource, unissued: bool = False) -> Resolved | None:
    """Apply every rule, noting each problem in the group. None where no row is left.

    Policies that are still to be issued are a problem, unless they may be `unissued`.
    """

    def policies_of(seen: PolicyGroup) -> Policies | None:
        found = _on_one_basis(seen, default_mortality, unissued)
        return found.policies if found else None

    found = _on_one_basis(group, default_mortality, unissued)
    if found is None:
        return None
    reserving, experience = (other_basis(group, name, found.policies, policies_of) for name in BASES)
    if len(group.faults) == group.size:
        return None
    policies = found.policies.changed(reserving=reserving, experience=experience)
    idle_fields.warn_across_bases(group, policies, unissued)
    return Resolved(policies, found.lives)


def _on_one_basis(group: PolicyGroup, default_mortality: MortalitySource, unissued: bool) -> Resolved | None:
    product = _product(group)
    defer = group.years("defer")
    end = group.years("term", FOR_LIFE)
    if group.numbers("term") is not None and nonzero(defer):
        end = end + defer
    status: Status | None
    if has_states(group):
        lives = lives_of(group, default_mortality, end)
        status = named_states(group, (word for item, _ in written(group) for word in item.states))
    else:
        lives = [insured(group, life, default_mortality, end) for life in range(1, group.lives + 1)]
        status = death_order.status(group, product)
    known = [life for life in lives if life]
    fields, assumed = benefit_fields(group, product), assumptions(group)
    fields |= _values(group, product) | _refund(group, end) | profit_fields(group)
    _warn_of_open_lists(group, end)
    if product:
        _contradictions(group, product, status)
        idle_fields.warn(group, product)
        fields |= _premiums(group, product, defer, end)
    if product and status:
        fields |= _states(group, product, status, assumed)
        fields["payments"] = own_payments(group, status, end)
    arrears = group.choices("annuity_paid", lambda when: when == "arrears")
    fields["annuity_paid"] = _timings(group, "annuity_frequency", arrears)
    fields["elapsed"] = elapsed(group, end, _periods(group, product, fields), unissued)
    fields["from_valuation"] = group.value("basis_from", "valuation" if unissued else "issue") == "valuation"
    if not unissued:
        _check_waiting(group, fields)
    check_from_birth(group, known)
    assumed["chain"] = None
    if isinstance(status, NamedStates) and len(known) == len(lives):
        assumed["chain"] = chain_of(group, status, known, end)
    if len(group.faults) == group.size or not product or not status or len(known) < len(lives):
        return None
    policies = Policies(
        basis=Basis(tuple(life.model for life in known), tuple(life.rated_age for life in known), **assumed),
        status=status,
        product=product,
        defer=defer,
        end=end,
        claims_paid=CLAIM_TIMINGS[group.value("claims_paid", "end-of-year")],
        guarantee=group.years("guarantee"),
        survivor_share=group.floats("survivor_share", 1),
        **fields,
    )
    check_lapses(group, policies)
    return Resolved(policies, known)


def _product(group: PolicyGroup) -> Product | None:
    """The built-in product that is named, or that a product file extends."""
    if group.unreadable("product"):
        return None
    given = group.value("product", "none" if has_states(group) else "endowment")
    product = PRODUCTS[given.base if isinstance(given, ProductFile) else given]
    if has_states(group) and product.name != "none":
        group.refuse("product", f"{product.noun} has no meaning with states. Drop this field, and list the payments.")
        return None
    if product.name == "none":
        if not written(group) and not group.unreadable("payments"):
            group.refuse("payments", f"{MISSING} The product none pays nothing of its own: list what is paid.")
        message = "only a product's own benefit is deferred. Give each payment its years, as in 11..20."
        group.refuse("defer", message, group.years("defer") > 0)
    return product


def _periods(group: PolicyGroup, product: Product | None, fields: Fields) -> Ints:
    """The fewest equal periods of a year that have each row's payment dates at their edges."""
    periods: Ints = constant(
        max((own.timing.frequency for own in fields.get("payments", ())), default=0) or 1, group.size
    )
    if not product or not group.given("valuation_date"):
        return periods
    periods = np.maximum(periods, fields["premiums_paid"].frequency)
    return np.asarray(np.maximum(periods, fields["annuity_paid"].frequency * product.annuity))


def _check_waiting(group: PolicyGroup, fields: Fields) -> None:
    """The mean over the states in force must know how long each stay has lasted, which it does on anniversaries."""
    waits = any(own.written.waiting for own in fields.get("payments", ()))
    if waits and fields["elapsed"] is not None and not group.given("alive"):
        message = "with a waiting period, a reserve between anniversaries needs the state then. Give alive."
        group.refuse(time_field(group), message, fields["elapsed"] % 1 != 0)


def _refund(group: PolicyGroup, end: Ints) -> Fields:
    refunds, years = group.value("refund_premiums", False), group.value("refund_years")
    if refunds and years and not group.unreadable("term", "defer"):
        message = "it starts after the policy has ended. Make it earlier, or lengthen the term."
        group.refuse("refund_years", message, years.first > end)
    interest = group.floats("refund_interest") if refunds else constant(0.0, group.size)
    return {"refund_premiums": refunds, "refund_years": years if refunds else None, "refund_interest": interest}


def _warn_of_open_lists(group: PolicyGroup, end: Ints) -> None:
    for key, column in group.book.columns.items():
        if FIELDS[key.field].kind == TEXT or key.field.endswith(("interest", "lapse")) or key.life > group.lives:
            continue
        years = group.years("premium_term", FOR_LIFE) if key.field == "premium_pattern" else end
        for code, listed in enumerate(column.values):
            if isinstance(listed, Repeating) and listed[-1]:
                short = len(listed) + key.field.startswith("renewal") < np.minimum(years, end)
                group.warn(
                    f"{key}: the last value of a list repeats after its {len(listed)} years. "
                    "If it should not, end the list with the value that follows.",
                    short & (take(column.codes, group.rows) == code),
                )


def _timings(group: PolicyGroup, field: str, arrears: Mask) -> Timings:
    if group.is_(field, "continuous"):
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
            group.refuse("refund_premiums", message, (group.years("defer") == 0) & (not group.given("refund_years")))


def _premiums(group: PolicyGroup, product: Product, defer: Ints, end: Ints) -> Fields:
    single = group.is_("frequency", "single")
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
        if single:
            group.refuse("premium_term", "a single premium has no term. Drop this field, or the frequency.", years != 1)
    timings = _timings(group, "frequency", constant(False, group.size))
    if single or group.shared(years == 0):
        years, timings = constant(1, group.size), YEARLY.repeated(group.size)
    if pattern := group.listed("premium_pattern"):
        first = next((year for year, factor in enumerate(pattern) if factor), FOR_LIFE)
        message = "it is 0 in every year of premiums, so nothing is paid. Give some year a value above 0."
        group.refuse("premium_pattern", message, first >= years)
    return {"premium_term": years, "premiums_paid": timings, "premium_pattern": pattern}


def can_refund(dependence: object, widowhood: bool, status: Status, paying: States) -> bool:
    """Where a death changes the survivor's mortality, a refund is known only if no earlier death stops the premiums."""
    return not (widowhood or isinstance(dependence, Copula)) or len(paying) == len(status.states())


def _states(group: PolicyGroup, product: Product, status: Status, assumed: Fields) -> Fields:
    paying, lapsing = (death_order.states_while(group, field, status) for field in ("premiums_while", "lapse_while"))
    if product.reversionary:
        for field, states, what in (("premiums_while", paying, "takes premiums"), ("lapse_while", lapsing, "lapses")):
            if len(states) > 1 and group.value(field, "in-force") != "in-force":
                group.refuse(field, f"a reversionary annuity {what} only while both live. Drop this field.")
        paying = lapsing = frozenset([status.everyone])
    widowhood = bool(assumed["married"])
    if group.value("refund_premiums") and not can_refund(assumed["dependence"], widowhood, status, paying):
        model = "widowhood" if widowhood else "a copula"
        group.refuse(
            "refund_premiums",
            f"with {model}, refunds are priced only where premiums run until the claim. "
            "Drop premiums_while, or use common-shock.",
        )
    maturing = death_order.states_while(group, "maturity_while", status)
    unreduced = frozenset([status.everyone]) if product.reversionary else death_order.unreduced(group, status)
    if len(unreduced) == len(status.states()) > 1:
        message = "that life's death ends the annuity, so no survivor is paid. Use last-survivor."
        group.refuse("reduces_on", message, group.floats("survivor_share", 1) != 1)
    alive = death_order.alive(group, status)
    return {"paying": paying, "lapsing": lapsing, "maturing": maturing, "unreduced": unreduced, "alive": alive}


def _values(group: PolicyGroup, product: Product | None) -> Fields:
    method: ReserveMethod = group.value("reserve_method", ReserveMethod("net"))
    if method.needs_whole_life and product and product.annuity:
        message = f"{method} is a method for life insurance, not annuities. Use net, gross or fpt."
        group.refuse("reserve_method", message)
    surrender, charges = group.value("surrender_method", "minimum"), group.yearly("surrender_charge")
    charge = group.floats("surrender_charge")
    if surrender == "minimum" and not group.unreadable("surrender_method"):
        message = "nothing can be taken from the minimum value. Set surrender_method to reserve, or drop the charge."
        group.refuse("surrender_charge", message, any(charges) | (charge != 0))
    return {
        "reserve_method": method.name,
        "zillmer_rate": method.rate,
        "surrender_method": surrender,
        "surrender_charge": charges or (group.shared(charge),),
    }
