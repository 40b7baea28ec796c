"""The premium as it is charged: a rate from a card, a policy fee, a factor for instalments, and rounding."""

from dataclasses import dataclass

import numpy as np

from premcalc.arrays import Floats, nonzero
from premcalc.contract.per_policy import PerPolicy
from premcalc.year_lists import YearLists

_HALF = 0.5 + 1e-9  # so that a half which a float holds as a little less still goes up
_DECIMALS = 9


@dataclass(frozen=True, repr=False, eq=False)
class Tariff(PerPolicy):
    """instalment = (`rate` × benefit / 1000 + `fee`) × `modal_factor`, to the nearest multiple of `rounding`.

    With no rate, it only rounds the calculated premium. A `rounding` of 0 is none.
    """

    rate: YearLists | None
    fee: YearLists | None
    modal_factor: Floats
    rounding: Floats

    @property
    def years(self) -> int:
        """The policy years after which the rate and the fee stay as they are."""
        return max((len(lists.table) for lists in (self.rate, self.fee) if lists), default=1)

    def yearly_sum(self, benefit: Floats, years: int) -> Floats:
        """[year, policy]: the premium from the rate, with the fee."""
        assert self.rate
        year = np.arange(years)[:, None]
        return np.asarray(self.rate.at(year) * benefit / 1000 + (self.fee.at(year) if self.fee else 0))

    def rounded(self, instalments: Floats) -> Floats:
        """Halves go up. Policies run along the last axis."""
        if not nonzero(self.rounding):
            return instalments
        multiple = np.floor(instalments / self.rounding + _HALF) * self.rounding
        return np.where(self.rounding > 0, multiple.round(_DECIMALS), instalments)
