"""An account: the balance of a unit-linked, universal-life or takaful policy, and what it is charged."""

from dataclasses import dataclass

import numpy as np

from premcalc.arrays import Floats, Ints, Mask
from premcalc.contract.per_policy import PerPolicy
from premcalc.contract.timing import Years
from premcalc.year_lists import YearLists


@dataclass(frozen=True, repr=False, eq=False)
class Payouts(PerPolicy):
    """What an account pays, once it has been rolled forward. The lists go by step, but `withdrawn` by anniversary.

    The policy is in force `until` a time. If it has `run_out` then, it pays what is `left`. `earned` is the value, as a
    step starts, of what the fund earns in it beyond the insurer's interest; only a profit test has that.
    """

    until: Years
    run_out: Mask
    left: Floats
    on_claim: YearLists
    balance: YearLists
    on_lapse: YearLists
    withdrawn: YearLists
    earned: YearLists | None


@dataclass(frozen=True, repr=False, eq=False)
class Account(PerPolicy):
    """A year has so many `periods`, or steps. Each list goes by policy year.

    With no `fund_return`, the fund earns the interest of pricing. `value` is the balance on the valuation date, where
    that is given. Maturity pays at least the `guarantee`, and a premium that is to be found reaches the `target`.
    One that is found from a given `value` only `catches_up`, and says nothing of the premiums before.
    """

    periods: int
    allocation: YearLists
    fee: YearLists
    cover_charge: YearLists
    fund_return: YearLists | None
    fund_charge: YearLists
    corridor: YearLists
    withdrawals: YearLists
    pays_both: bool
    guarantee: Floats
    target: Floats
    value: Floats | None
    catches_up: bool
    payouts: Payouts | None = None

    def on_death(self, benefit: Floats, balance: Floats, year: Ints | int) -> Floats:
        """D(A): what a claim pays in a policy year, counted from 0."""
        least = benefit + balance if self.pays_both else benefit
        return np.maximum(least, self.corridor.at(year) * balance)
