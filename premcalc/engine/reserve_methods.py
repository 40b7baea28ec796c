"""The formula of each reserve method: from the values of what is still to be paid, to the reserve."""

import numpy as np

from premcalc.arrays import Floats, Ints, constant, nonzero
from premcalc.engine.models.cohorts import Position
from premcalc.engine.premiums import Priced, price
from premcalc.engine.present_values import Values, present_values
from premcalc.policy.policies import Policies
from premcalc.policy.products import PRODUCTS
from premcalc.policy.timing import FOR_LIFE

_YEARS_AVERAGED = 10
_CRVM_PREMIUM_YEARS = 19


def for_reserves(priced: Priced) -> Priced:
    """The same policies on the reserve basis, with its own net premium and the premium that is really paid."""
    policies = priced.policies
    if policies.reserving is None:
        return priced
    return price(policies.on(policies.reserving).changed(solve_benefit=False))._replace(paid=priced.paid)


def has_floor(policies: Policies) -> bool:
    """Whether the reserve in each state is kept from falling below 0."""
    return policies.reserve_method in ("crvm", "zeroized")


def initial_costs(policies: Policies) -> tuple[Floats, Floats]:
    """The initial expenses, and the value of the first year's commission above the renewal rate on a premium of 1."""
    basis = policies.basis
    renewal = basis.renewal_commission * basis.listed.get("renewal_commission", (1.0,))[0]
    excess = np.maximum(basis.initial_commission - renewal, 0)
    if nonzero(excess):
        excess = excess * present_values(policies, years=1).premiums
    return np.asarray(basis.initial_expense + basis.initial_loading * policies.benefit), excess


def mean_benefit(policies: Policies) -> Floats:
    """S for the US rules: the mean benefit of the first ten years of cover."""
    if policies.level:
        return policies.benefit
    years = policies.defer + np.arange(_YEARS_AVERAGED)[:, None]
    return np.asarray(np.mean(policies.benefit_in(years), axis=0, where=years < policies.end))


def allowance(priced: Priced) -> Floats:
    """E: what the reserve method lets the first year's expenses take, to be won back from later premiums."""
    policies = priced.policies
    if policies.reserve_method == "zillmer":
        return policies.zillmer_rate * policies.benefit
    if policies.reserve_method not in ("fpt", "crvm"):
        return constant(0.0, len(policies))
    first = present_values(policies, years=1)
    cost = first.benefits + priced.net * first.refunds
    later = priced.values.premiums - first.premiums
    renews = later > 1e-12
    renewal = (priced.single_premium - cost) / later
    if policies.reserve_method == "fpt":
        return np.where(renews, renewal * first.premiums - cost, 0.0)
    capped = np.fmin(renewal, _nineteen_pay(policies))
    return np.where(renews, np.maximum(capped * first.premiums - cost, 0), 0.0)


def _nineteen_pay(policies: Policies) -> Floats:
    """The net premium of whole-life cover on the same lives a year older, paid for 19 years."""
    size = len(policies)
    zero, never = constant(0.0, size), constant(0, size)
    # A life in its table's last year cannot be a year older, and keeps its age.
    lives = zip(policies.basis.mortality, policies.basis.ages, strict=True)
    ages = tuple(np.where(age + 1 < model.limits(), age + 1, age) for model, age in lives)
    return price(
        policies.changed(
            ages=ages,
            product=PRODUCTS["whole-life"],
            defer=never,
            end=constant(FOR_LIFE, size),
            premium_term=constant(_CRVM_PREMIUM_YEARS, size),
            benefit=mean_benefit(policies),
            benefit_by_year=(),
            benefit_growth=zero,
            benefit_step=zero,
            solve_benefit=False,
            refund_premiums=False,
            premium_pattern=(),
            payments=(),
            elapsed=None,
            surrender_values=None,
            cash_values=(),
        )
    ).net


def modified_reserve(priced: Priced, future: Values, year: Ints, allowed: Floats) -> Floats:
    """B(t) − (P + E / ä(0)) · ä(t), and 0 at issue."""
    reserve = future.net_loss(priced.net)
    if nonzero(allowed):
        reserve = reserve - allowed / priced.values.premiums * future.premiums
    return np.where(year > 0, reserve, 0.0)


def _first_premiums_left(priced: Priced, position: Position) -> Floats:
    """The part of the first year's premiums still to come. A preliminary term takes its allowance from all of them."""
    left, all_of_them = (present_values(priced.policies, at, years=1).premiums for at in (position, None))
    return np.where(left > 0, left / all_of_them, 0)


def by_formula(priced: Priced, future: Values, position: Position) -> Floats:
    """The reserve by the policies' own method, from the values of what follows the position.

    A zeroized reserve is the gross one here, before its floor.
    """
    method, year = priced.policies.reserve_method, position.since
    if priced.policies.reserve_values:
        return _given(priced.policies, position)
    if method == "zeroized":
        return future.gross_loss(priced.paid)
    if method == "gross":
        balanced = (year == 0) & (priced.paid == priced.gross)
        return np.where(balanced, 0.0, future.gross_loss(priced.paid))
    allowed = allowance(priced)
    found = modified_reserve(priced, future, year, allowed)
    if method in ("fpt", "crvm") and (early := (year > 0) & (year < 1)).any():
        found = found + np.where(early, allowed * _first_premiums_left(priced, position), 0)
    return np.maximum(found, 0) if method == "crvm" else found


def _given(policies: Policies, position: Position) -> Floats:
    """Between anniversaries they are interpolated, in the last year toward what is due at maturity."""
    assert policies.reserve_values
    year = position.year
    held, due = policies.reserve_values.at(year), policies.maturity * policies.product.at_maturity
    if position.since.dtype.kind == "f":
        held = held + position.part * (
            np.where(year + 1 < policies.end, policies.reserve_values.at(year + 1), due) - held
        )
    return np.where(year < policies.end, held, 0)
