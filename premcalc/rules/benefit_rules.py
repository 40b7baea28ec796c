"""The rules of the benefit: how it is given, how it changes, and when it is found from the premium."""

from functools import partial
from itertools import combinations

import numpy as np

from premcalc.arrays import Floats, constant, distinct, nonzero, take
from premcalc.book.fields import Key
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.products import Product
from premcalc.book.value_types import ReserveMethod
from premcalc.contract.terms import Benefit
from premcalc.contract.timing import FOR_LIFE, years_begun
from premcalc.errors import counted
from premcalc.rules.life_words import MISSING
from premcalc.rules.rider_rules import written

_CODES = {"RP": "IDR", "RUPIAH": "IDR", "RM": "MYR", "€": "EUR", "£": "GBP", "₹": "INR"}


def benefit_of(group: PolicyGroup, product: Product | None) -> tuple[Benefit, bool]:
    """The benefit, and whether it is still to be found from the premium."""
    _warn_of_two_currencies(group)
    by_year, premium = group.yearly("benefit"), group.numbers("premium")
    growth, step = group.floats("benefit_growth"), group.floats("benefit_step")
    maturity = group.numbers("maturity_benefit") if product and product.at_maturity else None
    benefit = np.broadcast_to(by_year.at(0), group.size) if by_year else group.numbers("benefit")
    if not group.given("benefit") and maturity is not None and product and not product.on_death:
        benefit = maturity
    if product and product.name == "none" and not any(item.of_benefit for item, _ in written(group)):
        benefit = _nominal_benefit(group, benefit)
    elif benefit is None and not group.given("benefit") and not group.given("premium"):
        group.refuse("benefit", f"{MISSING} Give the sum insured, or a premium to find the benefit that it buys.")
    elif benefit is not None and not (product and product.name == "account"):
        nothing = (~by_year.each_year().any(axis=0) if by_year else (benefit == 0) & (step <= 0)) & (
            True if maturity is None else maturity == 0
        )
        group.refuse("benefit", "a benefit of 0 leaves nothing to price. Give the sum insured.", np.asarray(nothing))
    if premium is not None and group.shared(premium == 0) and benefit is None and not group.given("benefit"):
        group.refuse("premium", "a premium of 0 buys nothing. For a paid-up policy, give its benefit too.")
    if by_year:
        for field, changes in (("benefit_growth", growth), ("benefit_step", step)):
            group.refuse(field, "the benefit is already listed by year. Keep the list, or this field.", changes != 0)
        message, years = "the list has {}, more than the term. Shorten it, or lengthen the term.", by_year.years
        too_long = years > years_begun(group.years("term", FOR_LIFE))
        group.refuse("benefit", lambda row: message.format(counted(years[row], "year")), too_long)
    if nonzero(growth) and nonzero(step):
        group.refuse(
            "benefit_step",
            "a benefit can grow or step, not both. Keep one of them.",
            (growth != 0) & (step != 0),
        )
    amount = constant(1.0, group.size) if benefit is None else benefit
    found = Benefit(amount, growth, step, by_year, group.numbers("loan_rate"))
    if found.is_loan:
        _check_loan(group, product, found)
    return found, benefit is None


def _check_loan(group: PolicyGroup, product: Product | None, benefit: Benefit) -> None:
    """A loan decides the benefit in every month of a term, and leaves nothing at its end."""
    refuse = partial(group.refuse, "loan_rate")
    refuse("the benefit is listed by year. Give the loan's amount alone, or drop this field.", bool(benefit.by_year))
    for field, change in (("benefit_growth", benefit.growth), ("benefit_step", benefit.step)):
        refuse(f"{field} changes the benefit too. Keep one of them.", change != 0)
    if not product:
        return
    if product.name == "none" and not any(item.of_benefit for item, _ in written(group)):
        refuse("no payment follows the benefit. Give a payment a share, as in share: 100%, or drop this field.")
    elif product.name == "none" and not group.given("term"):
        group.refuse("term", f"{MISSING} Give the months or years over which the loan is repaid.")
    elif product.name != "none" and not (product.on_death and product.term == "needed"):
        refuse(f"{product.noun} does not follow a loan's balance. Use the product term, or drop this field.")
    elif product.at_maturity and not group.given("maturity_benefit"):
        refuse("a loan leaves nothing to pay at maturity. Use the product term, or give maturity_benefit.")


def _nominal_benefit(group: PolicyGroup, benefit: Floats | None) -> Floats:
    """The benefit of a policy whose payments are all amounts. Only loadings and the rules of reserves use it."""
    loaded = (group.floats("initial_loading") != 0) | (
        group.floats("renewal_loading", bool(group.yearly("renewal_loading"))) != 0
    )
    method = group.value("reserve_method", ReserveMethod("net"))
    loaded |= method.name == "zillmer" or method.needs_whole_life
    if benefit is not None:
        group.shared(benefit > 0)  # a benefit of 0 is reported as none
        group.warn("benefit changes no premium here: each payment has an amount. Give share instead.", ~loaded)
        return benefit
    if not group.given("benefit"):
        group.refuse("benefit", f"{MISSING} Loadings and this reserve method need it. Give the sum insured.", loaded)
    return constant(0.0, group.size)


def _warn_of_two_currencies(group: PolicyGroup) -> None:
    """Nothing is converted, so the benefit, the premium and `currency` must agree."""
    benefit, premium, named = (group.book.columns.get(Key(field)) for field in ("benefit", "premium", "currency"))
    signs = [column for column in (benefit and benefit.currency, premium and premium.currency, named) if column]
    for first, second in combinations(signs, 2):
        codes = [take(column.codes, group.rows) for column in (first, second)]
        pair, stand_ins = distinct(*codes)
        for number, row in enumerate(stand_ins):
            one, other = first.values[codes[0][row]], second.values[codes[1][row]]
            if one and other and not _may_be_one_currency(one, other):
                message = f"the amounts are in {one} and in {other}, and nothing is converted. Write all in one."
                group.warn(message, pair == number)


def _may_be_one_currency(one: str, other: str) -> bool:
    """A sign such as $ may stand for several codes. A label that is neither could be any currency."""
    first, second = (_CODES.get(sign, sign) for sign in (one.upper(), other.upper()))
    if first.endswith("$") or second.endswith("$"):
        return all(sign.endswith(("$", "D", "MXN", "BRL")) or len(sign) > 3 for sign in (first, second))
    return first == second or len(first) != 3 or len(second) != 3
