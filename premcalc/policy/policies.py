"""Policies that are checked and ready to price, as one array for each number and a row for each policy."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Mask, Rows, constant, is_constant, nonzero, take
from premcalc.mortality.base import Mortality
from premcalc.mortality.dependence import Dependence
from premcalc.policy.products import Product
from premcalc.policy.status import State, States, Status

FOR_LIFE = 1_000_000
"""The term, in years, of cover or premiums that only death ends."""
CONTINUOUS = 0
"""The frequency of payments that flow without a break."""


class Timing(NamedTuple):
    """When in each year a regular payment falls."""

    frequency: int = 1
    arrears: bool = False

    @property
    def dates(self) -> Floats:
        """The payment dates, as parts of the year."""
        return (np.arange(self.frequency, dtype=float) + self.arrears) / self.frequency


@dataclass(frozen=True, repr=False, eq=False)
class Policies:
    """Policies that differ only in their numbers. Each array has a row for each policy.

    Years count from issue: cover runs from `defer` to `end`. `ages` are those at which mortality is
    read, so they include any age shift. `interest` holds from the end of `early_interest`, which gives
    the forward rate of each year before that.
    """

    mortality: tuple[Mortality, ...]
    ages: tuple[Floats, ...]
    dependence: Dependence
    status: Status
    product: Product
    defer: Ints
    end: Ints
    benefit: Floats
    solve_benefit: bool
    benefit_by_year: tuple[float, ...]
    benefit_growth: Floats
    benefit_step: Floats
    maturity_benefit: Floats | None
    maturing: States
    immediately: bool
    premium: Floats | None
    premium_term: Ints
    premium_timing: Timing
    paying: States
    refund_premiums: bool
    annuity_timing: Timing
    guarantee: Ints
    survivor_share: Floats
    interest: Floats
    early_interest: tuple[float, ...]
    initial_expense: Floats
    initial_commission: Floats
    initial_loading: Floats
    renewal_expense: Floats
    renewal_commission: Floats
    renewal_loading: Floats
    claim_expense: Floats
    expense_inflation: Floats
    reserve_method: str
    zillmer_rate: float
    surrender_method: str
    surrender_charge: tuple[float, ...]
    elapsed: Ints | None
    alive: State | None

    def __len__(self) -> int:
        return len(self.end)

    def take(self, rows: Rows) -> "Policies":
        """The given rows."""
        if isinstance(rows, slice) and rows.indices(len(self)) == (0, len(self), 1):
            return self
        columns = {k: take(v, rows) for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return self.changed(ages=tuple(take(age, rows) for age in self.ages), **columns)

    def repeated(self, times: int) -> "Policies":
        """The first policy, so many times."""
        return self.take(constant(0, times))

    def changed(self, **fields: Any) -> "Policies":
        """The same policies with some fields replaced."""
        return replace(self, **fields)

    @property
    def in_force(self) -> States:
        """Every state in which the policy is in force."""
        return frozenset(self.status.states())

    @property
    def for_life(self) -> bool:
        """Whether only death ends the cover."""
        return bool(self.end[0] >= FOR_LIFE)

    @property
    def timings(self) -> list[Timing]:
        """When the premiums fall, and then any annuity's payments."""
        return [self.premium_timing, self.annuity_timing] if self.product.annuity else [self.premium_timing]

    @property
    def single_premium(self) -> Mask:
        """The rows that are bought with one payment."""
        once: Mask = (self.premium_term == 1) & (self.premium_timing.frequency == 1)
        return once

    @property
    def level(self) -> bool:
        """Whether the benefit is the same in every year."""
        return not (self.benefit_by_year or nonzero(self.benefit_growth) or nonzero(self.benefit_step))

    @property
    def reduces(self) -> bool:
        """Whether an annuity changes its level at the first death."""
        return self.product.reversionary or bool((self.survivor_share != 1).any())

    @property
    def refund_until(self) -> Ints:
        """The year up to which a death returns the premiums."""
        return self.defer if self.product.annuity else self.end

    @property
    def has_expenses(self) -> bool:
        """Whether the gross premium can differ from the net."""
        kinds = ("expense", "commission", "loading")
        return any(nonzero(value) for name, value in vars(self).items() if name.endswith(kinds))

    def benefit_in(self, year: Ints | int) -> Floats:
        """The benefit in a policy year, counted from 0. Before cover starts, that of its first year."""
        if self.level:
            return np.broadcast_to(self.benefit, np.broadcast_shapes(np.shape(year), self.benefit.shape))
        covered = np.maximum(year - self.defer, 0)
        if self.benefit_by_year:
            return np.array(self.benefit_by_year).take(covered, mode="clip")
        grown: Floats = self.benefit * (1 + self.benefit_growth) ** covered
        return grown + self.benefit_step * covered

    @property
    def maturity(self) -> Floats:
        """What is paid at the end of the term."""
        return self.benefit_in(self.end - 1) if self.maturity_benefit is None else self.maturity_benefit

    def force_of_interest(self, year: Ints | int) -> Floats:
        """δ in a policy year, counted from 0."""
        last = np.log1p(self.interest[:1] if is_constant(self.interest) else self.interest)
        if not self.early_interest:
            return last
        early = np.log1p(self.early_interest)
        return np.where(np.less(year, len(early)), early.take(year, mode="clip"), last)

    def discount(self, year: Ints | int, since: Ints | int = 0) -> Floats:
        """The value at anniversary `since` of 1 due at anniversary `year`."""
        known = len(self.early_interest)
        last = self.force_of_interest(known)
        if not known:
            return np.exp((since - year) * last)
        summed = np.concatenate([[0], np.cumsum(np.log1p(self.early_interest))])
        early = summed.take(year, mode="clip") - summed.take(since, mode="clip")
        discount: Floats = np.exp(-early - last * (np.maximum(year, known) - np.maximum(since, known)))
        return discount
