"""The formula of each reserve method: from the values of what is still to be paid, to the reserve."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Mask, constant, nonzero
from premcalc.book.products import PRODUCTS
from premcalc.contract.cash_flows import MODIFIED_YEARS
from premcalc.contract.policies import Policies
from premcalc.contract.timing import FOR_LIFE
from premcalc.engine.premiums.equivalence import Priced, price
from premcalc.engine.states.cohorts import Position
from premcalc.engine.valuation.present_values import Values, present_values

_YEARS_AVERAGED = 10
PRELIMINARY_TERM = ("fpt", "crvm", "illinois", "canadian", "new-jersey")
"""The methods that take their allowance from the first year's premiums."""


def for_reserves(priced: Priced) -> Priced:
    """The same policies on the reserve basis, with its own net premium and the premium that is really paid."""
    policies = priced.policies
    if policies.reserving:
        priced = price(policies.on(policies.reserving).changed(solve_benefit=False))._replace(paid=priced.paid)
    return net_as_paid(priced)


def net_as_paid(priced: Priced) -> Priced:
    """A paid-up policy has no net premiums to come, so its reserve is the value of its benefits."""
    return priced._replace(net=priced.paid) if priced.policies.paid_up else priced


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


class Modification(NamedTuple):
    """The `allowance` E that the first year's expenses take, and whether only the `early` premiums win it back."""

    allowance: Floats
    early: Mask | bool = False

    def premiums(self, values: Values) -> Floats:
        """The value of the premiums of 1 a year that are modified."""
        return values.premiums if self.early is False else np.where(self.early, values.early_premiums, values.premiums)


def modification(priced: Priced) -> Modification:
    """Every method's valuation premium is α in the first year, and β = P + E / ä while it is modified."""
    policies, method = priced.policies, priced.policies.reserve_method
    if policies.paid_up:
        return Modification(constant(0.0, len(policies)))
    if method == "zillmer":
        return Modification(policies.zillmer_rate * policies.benefit)
    if method not in PRELIMINARY_TERM:
        return Modification(constant(0.0, len(policies)))
    first = present_values(policies, years=1)
    cost, paid = first.benefits + priced.net * first.refunds, first.premiums
    early = method == "new-jersey" or (
        method == "illinois" and _dearer(priced.net, whole_life(policies, MODIFIED_YEARS).net)
    )
    modified = Modification(cost, early).premiums(priced.values)
    first_year = cost  # α, times the value of that year's premiums
    if method == "canadian":
        for_life = whole_life(policies, FOR_LIFE).net
        first_year = np.where(_dearer(priced.net, for_life), (priced.net - for_life) * paid + cost, cost)
    allowed = (priced.net * modified - first_year) / (modified - paid) * paid - first_year
    if method in ("crvm", "illinois"):
        capped = whole_life(policies, MODIFIED_YEARS - 1, older=1).net * paid - cost
        allowed = np.maximum(np.fmin(allowed, capped), 0) if method == "crvm" else np.where(early, capped, allowed)
    return Modification(np.where(modified - paid > 1e-12, allowed, 0.0), early)


def _dearer(premium: Floats, other: Floats) -> Mask:
    return premium > other * (1 + 1e-12)


def whole_life(policies: Policies, premium_years: int, older: int = 0) -> Priced:
    """Whole-life cover on the same status, paid for so many years, if the lives were `older`."""
    size = len(policies)
    zero, never = constant(0.0, size), constant(0, size)
    # A life in its table's last year cannot be a year older, and keeps its age.
    lives = zip(policies.basis.mortality, policies.basis.ages, strict=True)
    ages = tuple(np.where(age + older < model.limits(), age + older, age) for model, age in lives)
    return price(
        policies.changed(
            ages=ages,
            product=PRODUCTS["whole-life"],
            defer=never,
            end=constant(FOR_LIFE, size),
            premium_term=constant(premium_years, size),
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
    )


def valuation_premiums(priced: Priced) -> tuple[Floats, Floats, Floats]:
    """α, β, and the years of modification, which are infinite where they are for life."""
    policies, found = priced.policies, modification(priced)
    beta = priced.net + found.allowance / found.premiums(priced.values)
    alpha = beta - found.allowance / present_values(policies, years=1).premiums
    years = np.where(found.early, np.minimum(policies.premium_term, MODIFIED_YEARS), policies.premium_term)
    return alpha, beta, np.where(years < FOR_LIFE, years, np.inf)


def modified_reserve(priced: Priced, future: Values, year: Ints, modified: Modification | None = None) -> Floats:
    """B(t) − P ä(t), less E / ä(0) for each modified premium to come; and 0 at issue."""
    if priced.policies.paid_up:
        return future.benefits
    reserve = future.net_loss(priced.net)
    if modified and nonzero(modified.allowance):
        reserve = reserve - modified.allowance / modified.premiums(priced.values) * modified.premiums(future)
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
    modified = modification(priced)
    found = modified_reserve(priced, future, year, modified)
    if method in PRELIMINARY_TERM and (early := (year > 0) & (year < 1)).any():
        found = found + np.where(early, modified.allowance * _first_premiums_left(priced, position), 0)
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
