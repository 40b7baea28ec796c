"""A policy as its list of payments: the benefits, the premiums, any refund, and the expenses."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from premcalc.arrays import Floats, constant, nonzero
from premcalc.contract.account_payments import with_account
from premcalc.contract.contract import Contract
from premcalc.contract.payments import (
    ByMonth,
    ByYear,
    Factor,
    Guaranteed,
    Lapse,
    Payment,
    Purpose,
    Refund,
    Trigger,
    Upon,
    While,
)
from premcalc.contract.policies import Policies
from premcalc.contract.riders import Rider
from premcalc.contract.status import Moves, States
from premcalc.contract.timing import YEAR_END, YEARLY, Timing, Years, in_months, whole_months
from premcalc.year_lists import YearLists

_Parts = list[tuple[Floats, tuple[Factor, ...]]]
"""A sum of amounts, each with its factors."""


def payments(policies: Policies) -> list[Payment]:
    """Everything that is paid to or by the insurer, leaving out what is 0 for every policy."""
    lister = _Lister(policies)
    parts = (
        lister.death(),
        lister.maturity(),
        lister.annuity(),
        lister.riders(),
        lister.rider_claims(),
        lister.surrenders(),
        lister.premiums(),
        lister.expenses(),
    )
    listed = [payment for part in parts for payment in part]
    if account := policies.contract.account:
        listed = with_account(policies, account, listed)
    listed = [payment for payment in listed if nonzero(payment.amount)]
    return paid_by_the_end(listed, policies.contract)


def paid_by_the_end(listed: list[Payment], contract: Contract) -> list[Payment]:
    """The same payments, where the claims of a last year that is not whole are paid by the end of the term."""
    if contract.end.dtype.kind == "i":
        return listed
    last_year = np.floor(contract.end).astype(np.int64)
    sooner = cache(lambda trigger: trigger.changed(latest=whole_months(contract.end - last_year)))
    found = []
    for payment in listed:
        waits = isinstance(upon := payment.trigger, Upon) and upon.timing.arrears and upon.timing.frequency < 12
        if waits and payment.purpose != "claim_probability":
            found += [payment.between(stop=last_year), payment.between(start=last_year)._replace(trigger=sooner(upon))]
        else:
            found.append(payment)
    return found


def valued_payments(policies: Policies) -> list[Payment]:
    """The payments, and for a reserve method that modifies only the early premiums, those premiums again."""
    listed = payments(policies) + (bonus_payments(policies) if policies.request.declared else [])
    if not (early_years := policies.request.early_years):
        return listed
    (due,) = (payment for payment in listed if payment.purpose == "premiums")
    return [*listed, due.between(stop=early_years)._replace(purpose="early_premiums")]


def reserved_payments(policies: Policies) -> list[Payment]:
    """The payments that the reserve method values. Only a gross reserve has expenses and commission."""
    costs = () if policies.request.follows_premium else ("expenses", "commission")
    return [payment for payment in valued_payments(policies) if payment.purpose not in ("claim_probability", *costs)]


def bonus_payments(policies: Policies) -> list[Payment]:
    """What a bonus of 1 at issue would add to claims and to maturity, with the bonuses on it."""
    contract, bonus, lister = policies.contract, policies.bonus, _Lister(policies)
    if not bonus:
        return []
    on_death = [Payment("per_bonus", lister.claim, lister.one, 0, contract.end, lister.vested(bonus.compounded))]
    if not contract.maturity:
        return on_death
    amount = lister.one * bonus.compounded.at(contract.end) * (1 + bonus.terminal)
    return [*on_death * contract.covers_death, at_the_end(contract, "per_bonus", contract.maturity.states, amount)]


def rider_payments(policies: Policies) -> list[Payment]:
    """The payments of the riders alone."""
    return list(_Lister(policies).riders())


def refund(contract: Contract) -> Refund:
    """The premiums that a claim returns, in a contract that refunds them."""
    assert contract.refund
    premiums = contract.premiums
    return Refund(While(premiums.states, premiums.timings), premiums.years, premiums.pattern, contract.refund.interest)


def count_in(policies: Policies, states: States, timing: Timing = YEARLY) -> Payment:
    """A payment whose value in each period is the chance of being in some states as the period starts."""
    size = len(policies)
    trigger, one = While(states, timing.repeated(size)), constant(float(timing.frequency), size)
    return Payment("claim_probability", trigger, one, 0, policies.contract.end + 1)


def at_the_end(contract: Contract, purpose: Purpose, states: States, amount: Floats) -> Payment:
    """A lump sum at the end of the term, if in some states then."""
    due = While(states, YEARLY.repeated(len(amount)).counted_from(contract.end))
    return Payment(purpose, due, amount, contract.end, whole_months(contract.end + 1), closing=True)


class _Lister:
    """Lists the payments. Those that fall on the same dates get the same trigger, and so are valued together."""

    def __init__(self, policies: Policies) -> None:
        self.contract, self.basis, self.size = policies.contract, policies.basis, len(policies)
        self.one, self.zero, self.issue = constant(1.0, self.size), constant(0.0, self.size), constant(0, self.size)
        self.each_year = While(policies.in_force, YEARLY.repeated(self.size))
        self.claim = Upon(policies.status.claims, self.contract.claims_paid)
        self.bonus, self.maturity_amount = policies.bonus, policies.maturity_amount
        self.benefit = self.benefit_from(self.contract.defer)

    def benefit_from(self, origin: Years) -> _Parts:
        """The benefit, with its first year starting at an `origin`."""
        benefit = self.contract.benefit
        if loan := self.contract.loan:
            return [(benefit.amount, (loan.changed(first=in_months(origin)),))]
        if benefit.by_year:
            return [(self.one, (ByYear(origin, self.zero, benefit.by_year),))]
        parts: _Parts = [(benefit.amount, (ByYear(origin, benefit.growth),) if nonzero(benefit.growth) else ())]
        if nonzero(benefit.step):
            parts.append((benefit.step, (ByYear(origin, self.zero, counts=True),)))
        return parts

    def a_period_after(self, time: Years) -> Years:
        """A year later, or a month where the contract is valued by month."""
        return time + 1 if self.contract.periods == 1 else whole_months(time + 1 / 12)

    def listed(self, values: YearLists | tuple[float, ...] | None, first: int = 0) -> tuple[ByYear, ...]:
        """A list by year as a factor, if there is a list. Its first value is that of the policy year `first`."""
        if not values:
            return ()
        lists = YearLists.shared(values, self.size) if isinstance(values, tuple) else values
        return (ByYear(constant(first, self.size), self.zero, lists),)

    def vested(self, after_each: YearLists) -> tuple[ByYear, ...]:
        """From a balance after each number of bonuses, to that which a death in each policy year has."""
        return self.listed(after_each, first=-1 if self.contract.benefit.vests == "start" else 0)

    def of_benefit(
        self,
        purpose: Purpose,
        trigger: Trigger,
        share: Floats,
        start: Years | int,
        stop: Years,
        by_year: tuple[ByYear, ...] = (),
    ) -> list[Payment]:
        """A share of each year's benefit."""
        return [Payment(purpose, trigger, share * part, start, stop, shape + by_year) for part, shape in self.benefit]

    def death(self) -> Iterator[Payment]:
        """The benefit and the claim expense, upon the death that ends the status."""
        contract = self.contract
        if contract.covers_death:
            yield from self.of_benefit("death", self.claim, self.one, contract.defer, contract.end)
            if self.bonus:
                yield Payment(
                    "death", self.claim, contract.benefit.amount, 0, contract.end, self.vested(self.bonus.added)
                )
            yield Payment("expenses", self.claim, self.basis.claim_expense, contract.defer, contract.end)
            yield Payment("claim_probability", self.claim, self.one, contract.defer, contract.end)

    def maturity(self) -> Iterator[Payment]:
        """The maturity benefit and the claim expense, at the end of the term."""
        contract = self.contract
        if contract.maturity:
            due = at_the_end(contract, "maturity", contract.maturity.states, self.maturity_amount)
            if contract.maturity.states == contract.in_force and contract.end.dtype.kind == "i":
                due = due._replace(trigger=self.each_year)
            yield due
            if nonzero(self.basis.claim_expense):
                yield due._replace(purpose="expenses", amount=self.basis.claim_expense * (due.amount > 0))

    def annuity(self) -> Iterator[Payment]:
        """Certain through any guarantee, at the level at which the annuity began; then by who is alive."""
        contract, annuity = self.contract, self.contract.annuity
        if not annuity:
            return
        levels = [(contract.in_force, self.one)]
        if annuity.reduces:
            levels = [(contract.in_force - annuity.unreduced, annuity.survivor_share)]
            levels += [] if annuity.reversionary else [(annuity.unreduced, self.one)]
        assured = contract.guaranteed_until
        for states, level in levels:
            yield from self.of_benefit("annuity", While(states, annuity.timings), level, assured, contract.end)
        if nonzero(annuity.guarantee):
            certain = Guaranteed(tuple(levels), contract.defer, annuity.timings)
            yield from self.of_benefit("annuity", certain, self.one, contract.defer, assured)

    def riders(self) -> Iterator[Payment]:
        """A lump sum on an anniversary is a share of the benefit just before that day."""
        contract = self.contract
        for rider in contract.riders:
            purpose: Purpose = "maturity" if rider.written.at else "annuity"
            trigger: Trigger = While(rider.states, rider.timing.repeated(self.size), rider.written.waiting)
            if rider.written.upon:
                purpose, trigger = "death", Upon(rider.moves, rider.timing)
            closing = purpose == "maturity"
            stop = np.minimum(rider.stop, self.a_period_after(contract.end) if closing else contract.end)
            level, listed = (rider.amounts[0], ()) if len(rider.amounts) == 1 else (1.0, self.listed(rider.amounts))
            parts: _Parts = [(self.one, ())]
            if rider.written.of_benefit:
                parts = self.benefit_from(self.a_period_after(contract.defer)) if closing else self.benefit
            for amount, shape in parts:
                yield Payment(purpose, trigger, level * amount, rider.start, stop, shape + listed, closing)

    def rider_claims(self) -> Iterator[Payment]:
        """The claim expense, once for each event that only a rider pays upon, and the chance of such a claim."""
        contract, expense = self.contract, self.basis.claim_expense
        lump_sums = [rider for rider in contract.riders if rider.written.upon]
        counted = contract.status.at_most_once(frozenset(move for rider in lump_sums for move in rider.moves))
        for (timing, paying, covered, counts), moves in _alike(lump_sums, contract.status.claims, counted).items():
            stop, by_year = contract.defer if covered and contract.covers_death else contract.end, self.listed(paying)
            yield Payment("expenses", Upon(moves, timing), expense, 0, stop, by_year)
            if counts and not contract.covers_death:
                yield Payment("claim_probability", Upon(moves, YEAR_END), self.one, 0, stop, by_year)
        if contract.maturity or not nonzero(expense):
            return
        for year in {year for rider in contract.riders for year in rider.written.at}:
            states = frozenset(s for rider in contract.riders if year in rider.written.at for s in rider.states)
            due = While(states, self.each_year.timings)
            yield Payment("expenses", due, expense * (contract.end == year), year, year + 1, closing=True)

    def surrenders(self) -> Iterator[Payment]:
        """The values that are given by policy year, or else the method's: by month, or interpolated in each year."""
        if not self.basis.lapses:
            return
        terms, timings, until = self.contract.surrender, self.contract.lapse_timings, self.contract.lapses_until
        if terms.values and terms.values.table.any():
            lapse, listed = Lapse(terms.states, timings), self.listed(terms.values)
            for amount, shape in self.benefit if terms.of_benefit else [(self.one, ())]:
                yield Payment("surrenders", lapse, amount, 0, until, shape + listed)
        for values in terms.by_method:
            if self.contract.periods > 1:
                yield Payment(
                    "surrenders", Lapse(values.states, timings), self.one, 0, until, (ByMonth(values.closing),)
                )
                continue
            passed = Lapse(values.states, timings, part="passed")
            yield Payment("surrenders", passed, self.one, 0, until, self.listed(values.closing))
            if timings.periods > 1:
                left = Lapse(values.states, timings, part="left")
                yield Payment("surrenders", left, self.one, 0, until, self.listed(values.opening))

    def premiums(self) -> Iterator[Payment]:
        """Premiums of 1 a year, with their commission and their refund."""
        contract, basis, premiums = self.contract, self.basis, self.contract.premiums
        due = While(premiums.states, premiums.timings)
        if premiums.states == contract.in_force and premiums.timings.yearly:
            due = self.each_year
        pattern, scale = self.listed(premiums.pattern), self.listed(basis.listed.get("renewal_commission"), first=1)
        first_year = 1 if contract.periods == 1 else np.minimum(premiums.years, 1)
        yield Payment("premiums", due, self.one, 0, premiums.years, pattern)
        yield Payment("commission", due, basis.initial_commission, 0, first_year, pattern)
        yield Payment("commission", due, basis.renewal_commission, 1, premiums.years, pattern + scale)
        if contract.refund:
            trigger = Upon(contract.status.claims, contract.claims_paid, refund(contract))
            yield Payment("refunds", trigger, self.one, contract.refund.start, contract.refund.stop)

    def expenses(self) -> Iterator[Payment]:
        """Expenses and loadings at issue, and at the start of each later year in force."""
        contract, basis, end = self.contract, self.basis, self.contract.end
        if not basis.has_expenses:
            return
        initial = np.asarray(basis.initial_expense + basis.initial_loading * contract.benefit.amount)
        yield Payment("expenses", self.each_year, initial, 0, 1)
        inflated = (ByYear(self.issue, basis.expense_inflation),) if nonzero(basis.expense_inflation) else ()
        costs, loadings = (self.listed(basis.listed.get(f"renewal_{name}"), first=1) for name in ("expense", "loading"))
        yield Payment("expenses", self.each_year, basis.renewal_expense, 1, end, inflated + costs)
        if nonzero(basis.maintenance_expense):
            timings = contract.premiums.timings
            in_parts = While(contract.in_force, timings, growth=basis.expense_inflation if inflated else None)
            trigger = self.each_year if timings.yearly else in_parts
            yield Payment("expenses", trigger, basis.maintenance_expense, 0, end, inflated)
        if nonzero(basis.renewal_loading):
            yield from self.of_benefit("expenses", self.each_year, basis.renewal_loading, 1, end, loadings)


_Alike = tuple[Timing, tuple[float, ...], bool, bool]


def _alike(lump_sums: list[Rider], claims: Moves, counted: Moves) -> dict[_Alike, Moves]:
    """The moves that riders pay upon, by their timing, the years in which they pay, and whether each set has them."""
    alike: dict[_Alike, Moves] = {}
    years = range(max((rider.settled for rider in lump_sums), default=0) + 1)
    for move in sorted({move for rider in lump_sums for move in rider.moves}):
        upon = [rider for rider in lump_sums if move in rider.moves]
        first = [next((rider.timing for rider in upon if rider.pays_in(year)), None) for year in years]
        for timing in dict.fromkeys(filter(None, first)):
            pays = tuple(float(own == timing) for own in first)
            key = (timing, () if all(pays) else pays, move in claims, move in counted)
            alike[key] = alike.get(key, frozenset()) | {move}
    return alike
