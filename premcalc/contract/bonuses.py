"""Bonuses: a balance that is added to the benefit. Each year adds b·S + c·R to the R that has been added so far."""

from dataclasses import dataclass

import numpy as np

from premcalc.arrays import Floats, Ints, constant, distinct
from premcalc.contract.per_policy import PerPolicy
from premcalc.contract.terms import Benefit
from premcalc.year_lists import YearLists, columns_of


@dataclass(frozen=True, repr=False, eq=False)
class Bonus(PerPolicy):
    """The assumed rates: b on the benefit, c on earlier bonuses, and the `terminal` one.

    After k bonuses, `added`[k] is R as a share of the benefit, and `compounded`[k] is what 1 added at issue has become.
    """

    rate: YearLists
    on_bonus: YearLists
    terminal: Floats
    added: YearLists
    compounded: YearLists

    @classmethod
    def none(cls, size: int) -> "Bonus":
        """Rates of 0, for so many policies."""
        nothing = YearLists.shared([0.0], size)
        return cls.rolled(nothing, nothing, constant(0.0, size), 1)

    @classmethod
    def rolled(cls, rate: YearLists, on_bonus: YearLists, terminal: Floats, years: int) -> "Bonus":
        """Over so many years."""
        which, rows = distinct(*columns_of(rate, on_bonus))
        added, compounded = np.zeros((years + 1, len(rows))), np.ones((years + 1, len(rows)))
        on_benefit, on_earlier = rate.take(rows), on_bonus.take(rows)
        for year in range(years):
            added[year + 1] = added[year] + on_benefit.at(year) + on_earlier.at(year) * added[year]
            compounded[year + 1] = compounded[year] * (1 + on_earlier.at(year))
        lengths = constant(years + 1, len(rows))
        return cls(rate, on_bonus, terminal, YearLists(added, lengths, which), YearLists(compounded, lengths, which))


@dataclass(frozen=True, repr=False, eq=False)
class Declared(PerPolicy):
    """The bonuses that a policy really has, where the basis that values it would have added others.

    They are those of the rates `before` up to the policy year `since`. Then `count` bonuses have been added, which
    come to any `vested` amount, and they go on at the rates `after`.
    """

    before: Bonus
    after: Bonus
    since: Ints
    count: Ints
    vested: Floats | None

    @classmethod
    def throughout(cls, bonus: Bonus) -> "Declared":
        """At one basis's rates from issue."""
        issue = constant(0, len(bonus.terminal))
        return cls(bonus, bonus, issue, issue, None)

    @classmethod
    def at(cls, time: Floats, benefit: Benefit, before: Bonus, after: Bonus, vested: Floats | None) -> "Declared":
        """Where the rates change at a time since issue."""
        return cls(before, after, np.floor(time).astype(np.int64), benefit.bonuses_by(time), vested)

    def amount(self, benefit: Floats, count: Ints) -> Floats:
        """R after so many bonuses. Policies run along the last axis."""
        known = benefit * self.before.added.at(self.count) if self.vested is None else self.vested
        ahead = (known - benefit * self.after.added.at(self.count)) / self.after.compounded.at(self.count)
        later = benefit * self.after.added.at(count) + ahead * self.after.compounded.at(count)
        return np.where(count < self.since, benefit * self.before.added.at(count), later)
