"""The reserve methods: from V(t), the values of what is still to be paid, to the reserve.

A modified method lets the first year's expenses take an allowance E from the net premium P. Its valuation premium is α
in year 1, then β = P + E / äₖ in the k years that it modifies, then P. The reserve is the net one less (β − P)·äₖ(t).
c is the cost of the first year's cover, and a₀ the value of that year's premiums of 1.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Mask, constant, nonzero
from premcalc.contract.contract import Contract
from premcalc.contract.policies import Policies
from premcalc.contract.request import MODIFIED_YEARS
from premcalc.contract.timing import FOR_LIFE, whole_months
from premcalc.engine.premiums.equivalence import Priced, price
from premcalc.engine.states.cohorts import Position
from premcalc.engine.valuation.present_values import present_values
from premcalc.engine.valuation.values import Values
from premcalc.year_lists import factor_in

_YEARS_AVERAGED = 10
_ROUNDING = 1e-12
PRELIMINARY_TERM = ("fpt", "crvm", "illinois", "canadian", "new-jersey")
"""The methods that take their allowance from the first year's premiums."""


class Allowance(NamedTuple):
    """E, and whether only the early years' premiums win it back."""

    amount: Floats
    early: Mask | bool = False

    def premiums(self, values: Values) -> Floats:
        """äₖ: the value of the premiums of 1 a year that are modified."""
        return values.premiums if self.early is False else np.where(self.early, values.early_premiums, values.premiums)


def _zillmer(method: "Method") -> Allowance:
    """β − α is a rate times the benefit."""
    policies = method.priced.policies
    return Allowance(
        policies.request.zillmer_rate * policies.contract.benefit.amount, bool(policies.request.zillmer_years)
    )


def _fpt(method: "Method") -> Allowance:
    """α = c."""
    return method.allowance_from_alpha(method.first_year_cost)


def _new_jersey(method: "Method") -> Allowance:
    """α = c, over at most twenty years."""
    return method.allowance_from_alpha(method.first_year_cost, early=True)


def _crvm(method: "Method") -> Allowance:
    """As full preliminary term, with β − α at most ₁₉Pₓ₊₁ − c, and at least 0."""
    return Allowance(np.maximum(np.fmin(_fpt(method).amount, method.allowance_cap), 0))


def _illinois(method: "Method") -> Allowance:
    """If P > ₂₀Pₓ, β − α = ₁₉Pₓ₊₁ − c over at most twenty years; otherwise full preliminary term."""
    dear = method.is_dearer_than(method.whole_life(MODIFIED_YEARS))
    return Allowance(np.where(dear, method.allowance_cap, _fpt(method).amount), early=dear)


def _canadian(method: "Method") -> Allowance:
    """If P > Pₓ, α = P − (Pₓ − c); otherwise full preliminary term."""
    for_life = method.whole_life(FOR_LIFE)
    excess = np.where(method.is_dearer_than(for_life), method.priced.net - for_life.net, 0)
    return method.allowance_from_alpha(excess * method.first_premiums + method.first_year_cost)


_ALLOWANCES: dict[str, Callable[["Method"], Allowance]] = {
    "zillmer": _zillmer,
    "fpt": _fpt,
    "new-jersey": _new_jersey,
    "crvm": _crvm,
    "illinois": _illinois,
    "canadian": _canadian,
}


class Method:
    """The reserve method of some policies, which are `priced` on their reserve basis."""

    def __init__(self, priced: Priced) -> None:
        self.priced, self.name = priced, priced.policies.request.reserve_method
        self._whole_lives: dict[tuple[int, int], Priced] = {}

    def reserve(self, future: Values, position: Position) -> Floats:
        """The reserve at a position, from V there. A zeroized reserve is the gross one here, before its floor."""
        priced, time = self.priced, position.since
        if priced.policies.request.reserve_values:
            return _given(priced.policies, position)
        if self.name in ("gross", "zeroized"):
            balanced = (self.name == "gross") & (time == 0) & (priced.paid == priced.gross)
            return np.where(balanced, 0.0, future.gross_loss(priced.paid))
        reserve = modified_reserve(priced, future, time, self.allowance)
        in_first_year = (time > 0) & (time < 1) & (time < priced.policies.contract.end)
        if self.name in PRELIMINARY_TERM and in_first_year.any():
            # Each of the first year's instalments bears its share of the allowance.
            to_come = present_values(priced.policies, position, years=1).premiums
            share = np.where(in_first_year & (to_come > 0), to_come / self.first_premiums, 0)
            reserve = reserve + self.allowance.amount * share
        return np.maximum(reserve, 0) if self.name == "crvm" else reserve

    @cached_property
    def allowance(self) -> Allowance:
        """E by the method's own rule. It is 0 where there are no later premiums to win it back."""
        policies = self.priced.policies
        if self.name not in _ALLOWANCES or policies.contract.premiums.paid_up:
            return Allowance(constant(0.0, len(policies)))
        allowance = _ALLOWANCES[self.name](self)
        if self.name not in PRELIMINARY_TERM:
            return allowance
        later = allowance.premiums(self.priced.values) - self.first_premiums
        return allowance._replace(amount=np.where(later > 1e-12, allowance.amount, 0.0))

    def valuation_premiums(self) -> tuple[Floats, Floats, Floats]:
        """α, β, and the years k, which are infinite where they are for life."""
        allowance, years = self.allowance, self.priced.policies.contract.premiums.years
        beta = self.priced.net + allowance.amount / allowance.premiums(self.priced.values)
        years = np.where(allowance.early, np.minimum(years, self.priced.policies.request.early_years), years)
        return beta - allowance.amount / self.first_premiums, beta, np.where(years < FOR_LIFE, years, np.inf)

    @cached_property
    def _first_year(self) -> Values:
        return present_values(self.priced.policies, years=1)

    @property
    def first_year_cost(self) -> Floats:
        """c: the value at issue of the first year's benefits and refunds, which is v·q·S for yearly cover."""
        return self._first_year.benefits + self.priced.net * self._first_year.refunds

    @property
    def first_premiums(self) -> Floats:
        """a₀: the value at issue of the first year's premiums of 1 a year, which is 1 if they are yearly."""
        return self._first_year.premiums

    def allowance_from_alpha(self, first_year: Floats, early: bool = False) -> Allowance:
        """E = (β − α)·a₀, where α·a₀ is given and α·a₀ + β·(äₖ − a₀) = P·äₖ."""
        modified = Allowance(first_year, early).premiums(self.priced.values)
        beta = (self.priced.net * modified - first_year) / (modified - self.first_premiums)
        return Allowance(beta * self.first_premiums - first_year, early)

    @property
    def allowance_cap(self) -> Floats:
        """The limit of CRVM and Illinois on E: ₁₉Pₓ₊₁·a₀ − c, from the 19-pay whole-life premium a year older."""
        return self.whole_life(MODIFIED_YEARS - 1, older=1).net * self.first_premiums - self.first_year_cost

    def is_dearer_than(self, other: Priced) -> Mask:
        """Where P is over another policy's net premium, by more than rounding."""
        return self.priced.net > other.net * (1 + 1e-12)

    def whole_life(self, premium_years: int, older: int = 0) -> Priced:
        """Whole-life cover on the same status, paid for over so many years, if the lives were `older`."""
        if (premium_years, older) not in self._whole_lives:
            contract, basis = self.priced.policies.contract, self.priced.policies.basis
            # A life in its table's last year cannot be a year older, and keeps its age.
            lives = zip(basis.mortality, basis.ages, strict=True)
            ages = tuple(np.where(age + older < model.limits(), age + older, age) for model, age in lives)
            cover = Policies(contract.whole_life(mean_benefit(contract), premium_years), basis.changed(ages=ages))
            self._whole_lives[premium_years, older] = price(cover)
        return self._whole_lives[premium_years, older]


def modified_reserve(priced: Priced, future: Values, time: Floats, allowance: Allowance | None = None) -> Floats:
    """B(t) − P·ä(t) − E·äₖ(t) / äₖ(0), and 0 at issue. With no allowance it is the net premium reserve."""
    if priced.policies.contract.premiums.paid_up:
        return future.benefits
    reserve = future.net_loss(priced.net)
    if allowance and nonzero(allowance.amount):
        reserve = reserve - allowance.amount / allowance.premiums(priced.values) * allowance.premiums(future)
        reserve = np.where(np.abs(reserve) < _ROUNDING * future.benefits, 0.0, reserve)  # as after a preliminary term
    return np.where(time > 0, reserve, 0.0)


def _given(policies: Policies, position: Position) -> Floats:
    """The user's own reserves, interpolated between anniversaries: in the last year, toward the maturity benefit."""
    given, contract, year = policies.request.reserve_values, policies.contract, position.year
    assert given
    following = np.where(year + 1 < contract.end, given.at(year + 1), policies.maturity_amount)
    passed = (position.since - year) / np.minimum(contract.end - year, 1)
    return np.where(position.since < contract.end, given.at(year) + passed * (following - given.at(year)), 0)


def for_reserves(priced: Priced) -> Priced:
    """The same policies on the reserve basis, with its own net premium and the premium that is really paid."""
    policies = (priced := as_reserved(priced)).policies
    return net_as_paid(priced.repriced(policies.on(policies.reserving)) if policies.reserving else priced)


def as_reserved(priced: Priced) -> Priced:
    """A gross reserve values the premiums that are charged, and any other reserve those that are calculated."""
    return priced.as_charged() if priced.policies.request.follows_premium else priced


def net_as_paid(priced: Priced) -> Priced:
    """A paid-up policy has no net premiums to come, so its reserve is the value of its benefits."""
    return priced._replace(net=priced.paid) if priced.policies.contract.premiums.paid_up else priced


def has_floor(policies: Policies) -> bool:
    """Whether the reserve in each state is kept from falling below some level."""
    return bool(policies.request.floor) or policies.request.reserve_method in ("crvm", "zeroized")


def initial_costs(policies: Policies) -> tuple[Floats, Floats]:
    """The initial expenses, and the value of the first year's commission above the renewal rate on a premium of 1."""
    basis = policies.basis
    renewal = basis.renewal_commission * factor_in(basis.listed.get("renewal_commission"), 0)
    excess = np.maximum(basis.initial_commission - renewal, 0)
    if nonzero(excess):
        excess = excess * present_values(policies, years=1).premiums
    return np.asarray(basis.initial_expense + basis.initial_loading * policies.contract.benefit.amount), excess


def mean_benefit(contract: Contract) -> Floats:
    """S for the US rules: the mean benefit of the first ten years of cover."""
    if contract.benefit.is_level:
        return contract.benefit.amount
    years = whole_months(contract.defer + np.arange(_YEARS_AVERAGED)[:, None])
    return np.asarray(np.mean(contract.benefit_in(years), axis=0, where=years < contract.end))
