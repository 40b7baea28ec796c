"""The assumptions that a contract is valued on: mortality, interest, lapses, expenses and bonuses."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, constant, is_constant, nonzero, take
from premcalc.contract.bonuses import Bonus
from premcalc.contract.curves import Curve
from premcalc.contract.markov_chain import Chain
from premcalc.contract.per_policy import PerPolicy
from premcalc.mortality.base import Mortality
from premcalc.mortality.dependence import Dependence
from premcalc.year_lists import YearLists, columns_of

Times = NDArray[Any] | float


@dataclass(frozen=True, repr=False, eq=False)
class Basis(PerPolicy):
    """Each array has a row for each policy.

    `ages` are those at which each life's mortality is read, so they include any age shift. A `chain` of the user's
    takes the place of the lives' mortality. `married` and `widowed` have a factor for each life's force of mortality.

    Interest is one rate i, or a list `interest_by_year`, or a `curve`. In the last two cases `interest` is the rate in
    the far future. Spot rates and short-rate models are a `market_curve`, whose times are not tied to policy years.

    A lapse rate or a renewal cost that is given by year is 1 in its array, and is multiplied by its entry in `listed`.
    The list of a renewal cost starts in the second policy year.
    """

    mortality: tuple[Mortality, ...]
    ages: tuple[Floats, ...]
    dependence: Dependence
    married: tuple[Floats, ...]
    widowed: tuple[Floats, ...]
    chain: Chain | None
    interest: Floats
    interest_by_year: YearLists | None
    curve: Curve | None
    initial_expense: Floats
    initial_commission: Floats
    initial_loading: Floats
    renewal_expense: Floats
    renewal_commission: Floats
    renewal_loading: Floats
    claim_expense: Floats
    maintenance_expense: Floats
    expense_inflation: Floats
    lapse: Floats
    listed: dict[str, YearLists]
    market_curve: bool
    bonus: Bonus | None = None
    lives_of: str = "pricing"
    """The basis whose mortality it has."""
    curve_origin: Floats | None = None
    """The time since issue from which a market's curve counts, if that is not issue."""

    def seen_from(self, elapsed: Floats) -> "Basis":
        """This basis, where a market's curve and the inflation of the maintenance expense start so long after issue."""
        maintenance = self.maintenance_expense * (1 + self.expense_inflation) ** -elapsed
        return replace(self, maintenance_expense=maintenance, curve_origin=elapsed if self.market_curve else None)

    def interest_of(self, rows: Rows) -> "Basis":
        """A basis that discounts for just the given rows."""
        origin = None if self.curve_origin is None else take(self.curve_origin, rows)
        by_year = self.interest_by_year and self.interest_by_year.take(rows)
        return replace(self, interest=take(self.interest, rows), interest_by_year=by_year, curve_origin=origin)

    @property
    def interest_columns(self) -> tuple[NDArray[Any], ...]:
        """Columns in which policies agree if they are discounted alike."""
        origin = () if self.curve_origin is None else (self.curve_origin,)
        return self.interest, *columns_of(self.interest_by_year), *origin

    @property
    def lapses(self) -> bool:
        """Whether any policy can lapse."""
        return nonzero(self.lapse)

    def without_lapses(self) -> "Basis":
        """This basis, where nobody lapses."""
        return replace(self, lapse=constant(0.0, len(self.lapse)))

    def at_rate(self, rate: Floats) -> "Basis":
        """This basis, with one rate of interest for all time."""
        return replace(self, interest=rate, interest_by_year=None, curve=None, market_curve=False, curve_origin=None)

    @property
    def has_expenses(self) -> bool:
        """Whether the gross premium can differ from the net."""
        kinds = ("expense", "commission", "loading")
        return any(nonzero(value) for name, value in vars(self).items() if name.endswith(kinds))

    @property
    def markov(self) -> bool:
        """Whether the states follow a chain: the user's, or that of widowhood."""
        return bool(self.chain or self.married)

    @property
    def flat(self) -> bool:
        """Whether each policy has one rate of interest for all time."""
        return not self.interest_by_year and not self.curve

    @property
    def rates(self) -> tuple[float, ...]:
        """The first policy's rate of interest, or its list of them by year."""
        return self.interest_by_year.first if self.interest_by_year else (float(self.interest[0]),)

    @property
    def steepest(self) -> float:
        """The largest force of interest, of either sign. A curve counts as steep."""
        if self.curve:
            return np.inf
        rates = self.interest_by_year.each_year() if self.interest_by_year else self.interest
        return float(np.abs(np.log1p([rates.min(), rates.max()])).max())

    def force_of_interest(self, year: Ints | int) -> Floats:
        """δ = ln(1 + i) in a policy year, counted from 0; under a curve, the year's mean."""
        if self.curve:
            return -np.log(self.discount(np.add(year, 1), year))
        if self.interest_by_year:
            return np.log1p(self.interest_by_year.at(year))
        return np.log1p(self.interest[:1] if is_constant(self.interest) else self.interest)

    def discount(self, time: Times, since: Times = 0) -> Floats:
        """v^(time − since): the value at `since` of 1 due at `time`. Both are years from issue, with policies last."""
        if self.curve_origin is not None:
            time, since = (np.maximum(when - self.curve_origin, 0) for when in (time, since))
        if self.curve:
            logs = (self.curve.log_price(np.atleast_1d(when).astype(float)) for when in (time, since))
            return np.asarray(np.exp(np.subtract(*logs)))
        if not self.interest_by_year:
            return np.exp((since - time) * self.force_of_interest(0))
        forces = np.log1p(self.interest_by_year.each_year())
        before, policy = np.cumsum(forces, axis=0) - forces, np.arange(forces.shape[1])

        def force_so_far(when: Times) -> Floats:
            year = np.clip(when, 0, len(forces) - 1).astype(np.int64)
            return np.asarray(before[year, policy] + (when - year) * forces[year, policy])

        return np.exp(force_so_far(since) - force_so_far(time))
