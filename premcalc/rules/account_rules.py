"""The rules of the product `account`, and the fields that have no meaning with it or without it."""

import numpy as np

from premcalc import limits
from premcalc.arrays import constant
from premcalc.book.fields import ACCOUNTS, FIELDS
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.products import Product
from premcalc.contract.account import Account
from premcalc.contract.policies import Policies
from premcalc.contract.timing import Timing
from premcalc.rules.bonus_rules import differs_from
from premcalc.rules.life_words import MISSING
from premcalc.rules.other_bases import changes
from premcalc.year_lists import YearLists

_OWN = [name for name, field in FIELDS.items() if field.panel == ACCOUNTS]
_NO_MEANING = {
    "payments": "it pays only from its balance and its cover. For payouts give withdrawals",
    "loan_rate": "its cover does not follow a loan. Drop this field",
    "premium_rate": "its premium is chosen, not charged from a tariff. Give premium",
    "premium_rounding": "its premium is chosen, not charged from a tariff. Give premium",
    "target_margin": "its profit comes from its charges. Give premium or target_account",
    "reserve_values": "its reserve is its balance. For that at the valuation date give account_value",
    "surrender_values": "a lapse pays its balance. For a deduction give surrender_charge",
    "defer": "its cover starts at issue. Drop this field",
}
_WHILE_IN_FORCE = ("premiums_while", "lapse_while", "maturity_while")


def with_account(group: PolicyGroup, product: Product, policies: Policies) -> Policies:
    """The same policies with their account, if their product is one."""
    if product.name != "account":
        _refuse_own_fields(group, product)
        return policies
    contract, periods = policies.contract, 1 if group.value("account_step") == "year" else 12
    _refuse_other_fields(group, policies)
    _check_steps(group, policies, periods)
    if not group.given("benefit") and group.given("premium"):
        group.refuse("benefit", f"{MISSING} Give the sum insured, or 0 for savings alone.")
    if group.given("premium") and group.given("target_account"):
        group.refuse("target_account", "it finds the premium, and premium is given too. Keep one of them.")
    elif not group.given("premium") and not group.given("target_account"):
        group.refuse(
            "premium", f"{MISSING} With a benefit of 0, give it or target_account.", contract.benefit.amount == 0
        )
    if contract.for_life:
        group.refuse(
            "maturity_benefit",
            "an account with no term never matures. Give term.",
            differs_from(group, "maturity_benefit"),
        )
    if group.given("account_value") and policies.request.elapsed is None:
        group.refuse("account_value", "it is the balance at the valuation date. Give elapsed or valuation_date too.")

    def by_year(field: str) -> YearLists:
        return group.listed(field) or YearLists.shared([FIELDS[field].default_number], group.size)

    target = group.numbers("target_account")
    last_year = constant(0, group.size) if contract.for_life else contract.last_period
    account = Account(
        periods=periods,
        allocation=by_year("allocation"),
        fee=by_year("account_fee"),
        cover_charge=by_year("cover_charge"),
        fund_return=group.listed("fund_return"),
        fund_charge=by_year("fund_charge"),
        corridor=by_year("corridor"),
        withdrawals=by_year("withdrawals"),
        pays_both=group.is_("death_pays", "both"),
        guarantee=group.floats("maturity_benefit"),
        target=contract.benefit_in(last_year) if target is None else target,
        value=None if policies.request.elapsed is None else group.numbers("account_value"),
        catches_up=group.given("account_value") and not group.given("premium"),
    )
    if account.catches_up:
        group.warn(
            "the premium is that needed from the valuation date on. Premiums paid count it for earlier years too."
        )
        if group.given("hurdle_rate"):
            group.refuse(
                "hurdle_rate", "a profit test is from issue, and this premium is found only from today. Give premium."
            )
    if contract.for_life:
        message = (
            "corridor holds to the end of life, where it costs a great part of the account. End its list with 100%."
        )
        group.warn(message, np.asarray(account.corridor.at(limits.YEARS) > 1))
    return policies.with_terms(account=account, maturity=None, claims_paid=Timing(periods, arrears=True))


def _refuse_own_fields(group: PolicyGroup, product: Product) -> None:
    """A mixed book may have 0, or the default, in the rows of other products."""
    for field in (field for field in _OWN if group.given(field) and not group.unreadable(field)):
        usual, message = FIELDS[field], f"{product.noun} has no account. Drop this field, or use the product account."
        if usual.examples:
            group.refuse(field, message, not group.is_(field, usual.default))
        else:
            group.refuse(field, message, differs_from(group, field) & differs_from(group, field, usual.default_number))


def _refuse_other_fields(group: PolicyGroup, policies: Policies) -> None:
    def refuse(field: str, reason: str, where: np.ndarray | bool = True) -> None:
        group.refuse(field, f"this has no meaning for an account: {reason}.", where)

    for field, reason in _NO_MEANING.items():
        if group.given(field):
            is_number = group.numbers(field) is not None and field in ("defer", "premium_rounding")
            refuse(field, reason, group.floats(field) != 0 if is_number else True)
    for field in _WHILE_IN_FORCE:
        if len(policies.in_force) > 1 and group.value(field, "in-force") != "in-force":
            refuse(field, "its balance is the same whoever is alive. Drop this field")
    refuse("refund_premiums", "a claim pays its balance. Give death_pays both", bool(policies.contract.refund))
    refuse("surrender_method", _NO_MEANING["surrender_values"], group.is_("surrender_method", "minimum"))
    unusual = policies.request.reserve_method not in ("net", "gross")
    refuse("reserve_method", "its reserve is its balance. Drop this field", unusual)
    if changed := [key for key in changes(group.book, "reserve") if group.given(key.field, key.life)]:
        group.warn(f"{changed[0]} has no effect on an account, whose reserve is its balance.")


def _check_steps(group: PolicyGroup, policies: Policies, periods: int) -> None:
    contract, step = policies.contract, "year" if periods == 1 else "month"
    if contract.premiums.timings.continuous:
        group.refuse("frequency", "an account takes its premiums in instalments. Write 1, 2, 4, 12 or single.")
    if group.value("claims_paid", f"end-of-{step}") != f"end-of-{step}":
        group.refuse(
            "claims_paid", f"an account pays a claim at the end of its step, here the {step}. Drop this field."
        )
    if periods == 1:
        message = "a step may be no longer than a premium's period. Use month."
        group.refuse("account_step", message, contract.premiums.timings.frequency > 1)
        group.refuse(
            "account_step",
            "steps of a year need terms of whole years. Use month.",
            (contract.end % 1 != 0) | (contract.premiums.years % 1 != 0),
        )
