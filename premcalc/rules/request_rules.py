"""The rules of the request: the reserve method, the valuation date and the profit test."""

from typing import Literal

import numpy as np

from premcalc.arrays import Ints, constant
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.products import Product
from premcalc.book.value_types import ReserveMethod
from premcalc.book.written_payments import built_in
from premcalc.contract.contract import Contract
from premcalc.contract.request import Request
from premcalc.contract.timing import Years
from premcalc.rules import death_order
from premcalc.rules.life_words import MISSING
from premcalc.rules.state_rules import has_states
from premcalc.rules.valuation_time import elapsed, time_field


def request_of(
    group: PolicyGroup, product: Product | None, contract: Contract | None, end: Years, projected: bool
) -> Request:
    """What is asked. Policies that are `projected` may be still to be issued."""
    method: ReserveMethod = group.value("reserve_method", ReserveMethod("net"))
    if method.needs_whole_life and product and product.annuity:
        message = f"{method} is a method for life insurance, not annuities. Use net, gross or fpt."
        group.refuse("reserve_method", message)
    if method.needs_whole_years and contract:
        message = f"{method} is defined only for terms of whole years. Use net, gross, fpt or zillmer."
        group.refuse("reserve_method", message, not contract.in_whole_years)
    if group.given("target_margin"):
        if not group.given("hurdle_rate"):
            group.refuse("hurdle_rate", f"{MISSING} A target margin needs the rate that discounts profits, as in 10%.")
        if group.given("premium"):
            group.refuse("target_margin", "it finds the premium, and premium is given too. Keep one of them.")
    alive = death_order.alive(group, contract.status) if contract else None
    time = elapsed(group, end, _payment_periods(group, contract), projected)
    if contract and contract.waits and time is not None and not projected and not group.given("alive"):
        # The mean over the states in force must know how long each stay has lasted, which it does on anniversaries.
        message = "with a waiting period, a reserve between anniversaries needs the state then. Give alive."
        group.refuse(time_field(group), message, time % 1 != 0)
    return Request(
        reserve_method=method.name,
        zillmer_rate=method.rate,
        zillmer_years=method.years,
        floor=_floor(group, contract, method),
        reserve_values=group.listed("reserve_values"),
        elapsed=time,
        alive=alive,
        from_valuation=group.value("basis_from", "valuation" if projected else "issue") == "valuation",
        hurdle_rate=group.numbers("hurdle_rate"),
        target_margin=group.numbers("target_margin"),
    )


def _floor(group: PolicyGroup, contract: Contract | None, method: ReserveMethod) -> Literal["", "zero", "surrender"]:
    if not group.is_("reserve_floor", "surrender"):
        return "zero" if group.is_("reserve_floor", 0) else ""
    if contract and contract.surrender.is_minimum and (has_states(group) or not contract.has_benefit):
        message = "the US minimum value needs a sum insured, and no states. Give surrender_values or surrender_method."
        group.refuse("reserve_floor", message)
    by_premium = contract and contract.surrender.method == "reserve" and not contract.surrender.values
    if by_premium and method.name in ("gross", "zeroized") and group.given("target_margin"):
        group.refuse("reserve_floor", "a target margin is not found where this floor follows the premium too. Use 0.")
    return "surrender"


def _payment_periods(group: PolicyGroup, contract: Contract | None) -> Ints:
    """The fewest equal periods of a year that have each row's payment dates at their edges."""
    if not contract or not group.given("valuation_date"):
        return constant(1, group.size)
    riders = max((rider.timing.frequency for rider in contract.riders), default=0)
    steps = 12 if group.trait("product", built_in) == "account" else contract.periods
    periods = np.maximum(contract.premiums.timings.frequency, max(riders, steps))
    return np.asarray(np.maximum(periods, contract.annuity.timings.frequency if contract.annuity else 1))
