"""The assumptions that a contract is valued on: mortality, interest, lapses and expenses."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, constant, is_constant, nonzero, take
from premcalc.contract.curves import Curve
from premcalc.contract.markov_chain import Chain
from premcalc.mortality.base import Mortality
from premcalc.mortality.dependence import Dependence

Times = NDArray[Any] | float


@dataclass(frozen=True, repr=False, eq=False)
class Basis:
    """Each array has a row for each policy.

    `ages` are those at which mortality is read, so they include any age shift. `interest` holds from the end
    of `early_interest`, which gives the forward rate of each year before that. A `curve` takes the place of both,
    and `interest` is then its long rate. Spot rates and such models are a `market_curve`, whose times are not tied to
    policy years. A lapse rate that is `listed` by year is 1 in its array, as is a renewal cost, from the second year.

    A `chain` of the user's takes the place of the lives' mortality. Where a couple's forces of mortality are
    multiplied while they are `married` and once `widowed`, each of those has a factor for each life.
    """

    mortality: tuple[Mortality, ...]
    ages: tuple[Floats, ...]
    dependence: Dependence
    married: tuple[Floats, ...]
    widowed: tuple[Floats, ...]
    chain: Chain | None
    interest: Floats
    early_interest: tuple[float, ...]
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
    listed: Mapping[str, tuple[float, ...]]
    market_curve: bool
    lives_of: str = "pricing"
    """The basis whose mortality it has."""
    curve_origin: Floats | None = None
    """The time since issue from which a market's curve counts, if that is not issue."""

    def seen_from(self, elapsed: Floats) -> "Basis":
        """The same, where a market's curve and the inflation of the maintenance expense start so long after issue."""
        maintenance = self.maintenance_expense * (1 + self.expense_inflation) ** -elapsed
        return replace(self, maintenance_expense=maintenance, curve_origin=elapsed if self.market_curve else None)

    def interest_of(self, rows: Rows) -> "Basis":
        """A basis that discounts for just the given rows."""
        origin = None if self.curve_origin is None else take(self.curve_origin, rows)
        return replace(self, interest=take(self.interest, rows), curve_origin=origin)

    @property
    def lapses(self) -> bool:
        """Whether any policy can lapse."""
        return nonzero(self.lapse)

    def without_lapses(self) -> "Basis":
        """The same, where nobody lapses."""
        return replace(self, lapse=constant(0.0, len(self.lapse)))

    def at_rate(self, rate: Floats) -> "Basis":
        """The same, with one rate of interest for all time."""
        return replace(self, interest=rate, early_interest=(), curve=None, market_curve=False, curve_origin=None)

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
        return not self.early_interest and not self.curve

    @property
    def steepest(self) -> float:
        """The largest force of interest, of either sign. A curve counts as steep."""
        if self.curve:
            return np.inf
        return float(np.abs(np.log1p([self.interest.min(), self.interest.max(), *self.early_interest])).max())

    def force_of_interest(self, year: Ints | int) -> Floats:
        """δ in a policy year, counted from 0; under a curve, its mean."""
        if self.curve:
            return -np.log(self.discount(np.add(year, 1), year))
        last = np.log1p(self.interest[:1] if is_constant(self.interest) else self.interest)
        if not self.early_interest:
            return last
        early = np.log1p(self.early_interest)
        return np.where(np.less(year, len(early)), early.take(year, mode="clip"), last)

    def discount(self, time: Times, since: Times = 0) -> Floats:
        """The value at `since` of 1 due at `time`, both in years from issue."""
        if self.curve_origin is not None:
            time, since = (np.maximum(when - self.curve_origin, 0) for when in (time, since))
        if self.curve:
            logs = (self.curve.log_price(np.atleast_1d(when).astype(float)) for when in (time, since))
            return np.asarray(np.exp(np.subtract(*logs)))
        known = len(self.early_interest)
        last = self.force_of_interest(known)
        if not known:
            return np.exp((since - time) * last)
        years, summed = np.arange(known + 1), np.concatenate([[0], np.cumsum(np.log1p(self.early_interest))])
        early = np.interp(time, years, summed) - np.interp(since, years, summed)
        discount: Floats = np.exp(-early - last * (np.maximum(time, known) - np.maximum(since, known)))
        return discount
