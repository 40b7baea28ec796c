"""One account's movements, by year or by month."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.engine.accounts.outcome import outcome
from premcalc.engine.accounts.roll import Roll, Step
from premcalc.engine.premiums.equivalence import Priced


class Movements(NamedTuple):
    """In each row. The last three are at the row's end, after any withdrawal."""

    premium: Floats
    allocated: Floats
    fees: Floats
    cover_charges: Floats
    growth: Floats
    fund_charges: Floats
    withdrawals: Floats
    account: Floats
    death_benefit: Floats
    surrender_value: Floats


class AccountTable:
    """`history` has each step from issue. The rows start at issue, or at the valuation date if the balance is given.

    What is left in an account that runs out is paid to the holder, and counts among the withdrawals.
    """

    def __init__(self, one: Priced) -> None:
        self.one, self.roll = one, Roll(one.policies)
        self.outcome = outcome(self.roll, one.paid, with_history=True)
        assert self.outcome.history
        self.history = Step(*(part[:, 0] for part in self.outcome.history))
        self.first, self.lasts, self.runs_out = (
            int(self.roll.first[0]),
            int(self.outcome.steps[0]),
            bool(self.outcome.run_out[0]),
        )
        self.steps = np.arange(self.first, self.lasts + self.runs_out)

    def last_steps(self, periods: int) -> Ints:
        """The step that ends each row, with so many rows a year."""
        row = self.steps // (self.roll.account.periods // periods)
        return self.steps[np.flatnonzero(np.diff(row, append=row[-1] + 1))]

    def movements(self, periods: int) -> Movements:
        """With so many rows a year."""
        contract, account, last = self.one.policies.contract, self.roll.account, self.last_steps(periods)
        starts = np.append(0, last[:-1] + 1 - self.first)
        totals = (np.add.reduceat(amounts, starts) for amounts in self._by_step())
        year, in_force = (last // account.periods)[:, None], last < self.lasts
        balance = np.where(in_force, self.history.closing[last] - self.history.withdrawn[last], 0)
        on_death = account.on_death(contract.benefit_in(year), balance[:, None], year)[:, 0]
        surrender = (balance[:, None] * contract.surrender.after_charge(year))[:, 0]
        if not self.runs_out and not contract.for_life:
            surrender[-1] = max(balance[-1], account.guarantee[0])
        return Movements._make([*totals, balance, *(np.where(in_force, own, np.nan) for own in (on_death, surrender))])

    def _by_step(self) -> Floats:
        """[movement, step], up to the withdrawals."""
        own = Step(*(part[self.steps] for part in self.history))
        grown = own.invested * own.by
        premium, charges = (own.instalment, own.funded - own.opening), (own.fee, own.cover_charge)
        table = np.array([*premium, *charges, grown - own.invested, grown - own.closing, own.withdrawn])
        if self.roll.account.value is not None and self.roll.part[0]:  # the first step's charges came before the date
            table[:4, 0], table[4, 0] = 0, grown[0] - self.roll.account.value[0]
        if self.runs_out:
            table[2:, -1] = 0, 0, 0, 0, own.funded[-1]
        return table
