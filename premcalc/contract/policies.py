"""Policies that are checked and ready to price, as one array for each number and a row for each policy."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Mask, Rows, constant, nonzero, take
from premcalc.book.products import Product
from premcalc.book.value_types import YearRange
from premcalc.contract.basis import Basis
from premcalc.contract.markov_chain import Chain, Lapses
from premcalc.contract.payments import CashValues, Listed
from premcalc.contract.status import State, States, Status
from premcalc.contract.timing import CONTINUOUS, FOR_LIFE, Timing, Timings
from premcalc.mortality.base import Rates
from premcalc.rules.rider_rules import OwnPayment


def _rows_of(value: Any, rows: Rows) -> Any:
    """The given rows of whatever a field holds."""
    if isinstance(value, np.ndarray):
        return take(value, rows)
    if isinstance(value, Rates | Timings | Chain | Listed | CashValues):
        return value.take(rows)
    if isinstance(value, Basis | Policies):
        return type(value)(**{name: _rows_of(field, rows) for name, field in vars(value).items()})
    if type(value) is tuple and value and isinstance(value[0], np.ndarray | Rates | CashValues):
        return tuple(_rows_of(item, rows) for item in value)
    return value


@dataclass(frozen=True, repr=False, eq=False)
class Policies:
    """Contracts that take the same path through the code, with their basis. Each array has a row for each policy.

    Years count from issue: cover runs from `defer` to `end`. `payments` are added to the product's own, and an
    annuity is paid in full in the `unreduced` states. The bases for `reserving` and of `experience` are None where
    they are that of pricing. `cash_values` are those of the surrender method, once the engine has found them.
    """

    basis: Basis
    status: Status
    product: Product
    payments: tuple[OwnPayment, ...]
    defer: Ints
    end: Ints
    benefit: Floats
    solve_benefit: bool
    benefit_by_year: tuple[float, ...]
    benefit_growth: Floats
    benefit_step: Floats
    maturity_benefit: Floats | None
    maturing: States
    claims_paid: Timing
    premium: Floats | None
    premium_term: Ints
    premium_pattern: tuple[float, ...]
    premiums_paid: Timings
    paying: States
    lapsing: States
    refund_premiums: bool
    refund_interest: Floats
    refund_years: YearRange | None
    annuity_paid: Timings
    guarantee: Ints
    survivor_share: Floats
    unreduced: States
    reserve_method: str
    zillmer_rate: float
    surrender_method: str
    surrender_charge: tuple[float, ...]
    elapsed: NDArray[Any] | None
    alive: State | None
    from_valuation: bool
    reserve_values: Listed | None
    surrender_values: Listed | None
    hurdle_rate: Floats | None
    target_margin: Floats | None
    reserving: Basis | None = None
    experience: Basis | None = None
    cash_values: tuple[CashValues, ...] = ()

    def __len__(self) -> int:
        return len(self.end)

    def take(self, rows: Rows) -> "Policies":
        """The given rows."""
        if isinstance(rows, slice) and rows.indices(len(self)) == (0, len(self), 1):
            return self
        taken: Policies = _rows_of(self, rows)
        return taken

    def repeated(self, times: int) -> "Policies":
        """The first policy, so many times."""
        return self.take(constant(0, times))

    def changed(self, **fields: Any) -> "Policies":
        """The same policies with some fields replaced, of the contract or of its basis."""
        assumed = {name: fields.pop(name) for name in list(fields) if name in vars(self.basis)}
        basis = replace(fields.pop("basis", self.basis), **assumed)
        return replace(self, basis=basis, **fields)

    def on(self, basis: Basis | None) -> "Policies":
        """The same contracts on one basis alone. None stands for that of pricing."""
        return replace(self, basis=basis or self.basis, reserving=None, experience=None)

    def on_each_basis(self, change: Callable[[Basis], Basis]) -> "Policies":
        """The same contracts, with all of their bases changed alike."""
        reserving, experience = (basis and change(basis) for basis in (self.reserving, self.experience))
        return replace(self, basis=change(self.basis), reserving=reserving, experience=experience)

    @property
    def follows_premium(self) -> bool:
        """Whether the reserves depend on the premium that is paid."""
        return self.reserve_method in ("gross", "zeroized") and not self.reserve_values

    @property
    def lapse_timings(self) -> Timings:
        """Lapses fall at the end of each premium period, and of each month where premiums are continuous."""
        periods = constant(12, len(self)) if self.premiums_paid.continuous else self.premiums_paid.frequency
        return Timings(periods, constant(True, len(self)))

    @property
    def lapses_until(self) -> Ints:
        """The anniversary from which nobody lapses: maturity, or that on which an annuity begins."""
        return self.defer if self.product.annuity and not self.product.reversionary else self.end

    @property
    def lapses(self) -> Lapses:
        """Who lapses, how often and until when."""
        basis, periods = self.basis, self.lapse_timings.frequency
        return Lapses(self.lapsing, basis.lapse, basis.listed.get("lapse", ()), periods, self.lapses_until)

    @property
    def lapses_by_state(self) -> bool:
        """Whether policies lapse from some of the states in force, and not from others."""
        return self.basis.lapses and self.lapsing != self.in_force

    @property
    def bases(self) -> list[Basis]:
        """The pricing basis, and the others where they differ from it."""
        return [self.basis, *filter(None, (self.reserving, self.experience))]

    @property
    def paid_up(self) -> bool:
        """Whether no premiums are paid."""
        return self.premium is not None and not self.premium[0]

    @property
    def premium_timing(self) -> Timing:
        """When the premiums of a policy on its own fall."""
        return self.premiums_paid.first

    @property
    def annuity_timing(self) -> Timing:
        """When the annuity of a policy on its own is paid."""
        return self.annuity_paid.first

    @property
    def immediately(self) -> bool:
        """Whether claims are paid at the moment of death."""
        return self.claims_paid.frequency == CONTINUOUS

    @property
    def in_force(self) -> States:
        """Every state in which the policy is in force."""
        return frozenset(self.status.states())

    @property
    def waits(self) -> bool:
        """Whether a payment depends on how long a state has lasted."""
        return any(own.written.waiting for own in self.payments)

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
        once: Mask = (self.premium_term == 1) & (self.premiums_paid.frequency == 1)
        return once

    @property
    def level(self) -> bool:
        """Whether the benefit is the same in every year."""
        return not (self.benefit_by_year or nonzero(self.benefit_growth) or nonzero(self.benefit_step))

    @property
    def reduces(self) -> bool:
        """Whether an annuity changes its level on a death."""
        return self.product.reversionary or bool((self.survivor_share != 1).any())

    @property
    def has_benefit(self) -> bool:
        """Whether anything that it pays follows the field `benefit`."""
        return self.product.name != "none" or self.solve_benefit or bool(self.benefit.any() or self.benefit_by_year)

    def pattern_in(self, year: Ints) -> Floats:
        """What multiplies the premium in a policy year, counted from 0."""
        return np.take(self.premium_pattern or (1.0,), year, mode="clip")

    @property
    def refund_from(self) -> int:
        """The year from which a death returns the premiums."""
        return self.refund_years.first - 1 if self.refund_years else 0

    @property
    def refund_until(self) -> Ints:
        """The year up to which it does."""
        if self.refund_years:
            return np.minimum(self.end, self.refund_years.last or FOR_LIFE)
        return self.defer if self.product.annuity else self.end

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
