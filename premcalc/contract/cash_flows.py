"""A policy as its list of payments: the product's benefits, the premiums, any refund, and the expenses."""

from collections.abc import Iterator

import numpy as np

from premcalc.arrays import Floats, Ints, constant, nonzero
from premcalc.contract.payments import ByYear, Guaranteed, Kind, Lapse, Payment, Refund, Trigger, Upon, While
from premcalc.contract.policies import Policies
from premcalc.contract.status import Moves, States
from premcalc.contract.timing import YEAR_END, YEARLY, Timing
from premcalc.rules.rider_rules import OwnPayment

MODIFIED_YEARS = 20
"""The most years for which the Illinois and New Jersey methods modify the premiums."""


def payments(policies: Policies) -> list[Payment]:
    """Everything that is paid to or by the insurer, leaving out what is 0 in every row."""
    contract = _Contract(policies)
    parts = (
        contract.death(),
        contract.maturity(),
        contract.annuity(),
        contract.own(),
        contract.own_claims(),
        contract.surrenders(),
        contract.premiums(),
        contract.expenses(),
    )
    return [payment for part in parts for payment in part if nonzero(payment.amount)]


def valued_payments(policies: Policies) -> list[Payment]:
    """The payments, and for a reserve method that modifies only the early premiums, those again on their own."""
    listed = payments(policies)
    if policies.reserve_method not in ("illinois", "new-jersey"):
        return listed
    (due,) = (payment for payment in listed if payment.kind == "premiums")
    return [*listed, due._replace(kind="early_premiums", stop=np.minimum(due.stop, MODIFIED_YEARS))]


def own_payments(policies: Policies) -> list[Payment]:
    """The payments of the field `payments` alone."""
    return list(_Contract(policies).own())


def refund(policies: Policies) -> Refund:
    """The premiums that a claim would return."""
    premiums = While(policies.paying, policies.premiums_paid)
    return Refund(premiums, policies.premium_term, policies.premium_pattern, policies.refund_interest)


def annuity_levels(policies: Policies) -> tuple[tuple[States, Floats], ...]:
    """The states in which an annuity pays, with its level in each."""
    one = constant(1.0, len(policies))
    if not policies.reduces:
        return ((policies.in_force, one),)
    reduced = (policies.in_force - policies.unreduced, policies.survivor_share)
    return (reduced,) if policies.product.reversionary else (reduced, (policies.unreduced, one))


class _Contract:
    """Builds the payments, with one trigger and one pattern for all that share them."""

    def __init__(self, policies: Policies) -> None:
        self.policies = p = policies
        self.one, self.zero, self.issue = constant(1.0, len(p)), constant(0.0, len(p)), constant(0, len(p))
        self.each_year = While(p.in_force, YEARLY.repeated(len(p)))
        self.claim = Upon(p.status.claims, p.claims_paid)
        self.benefit = self.benefit_from(p.defer)

    def benefit_from(self, origin: Ints) -> list[tuple[Floats, tuple[ByYear, ...]]]:
        """The benefit as a sum of amounts, each with its factors by year."""
        p = self.policies
        if p.benefit_by_year:
            return [(self.one, (ByYear(origin, self.zero, p.benefit_by_year),))]
        growth: tuple[ByYear, ...] = (ByYear(origin, p.benefit_growth),) if nonzero(p.benefit_growth) else ()
        found = [(p.benefit, growth)]
        if nonzero(p.benefit_step):
            found.append((p.benefit_step, (ByYear(origin, self.zero, counts=True),)))
        return found

    def listed(self, values: tuple[float, ...] | None, first: int = 0) -> tuple[ByYear, ...]:
        """A list by year, if there is one, as a factor."""
        return (ByYear(constant(first, len(self.policies)), self.zero, values),) if values else ()

    def of_benefit(
        self,
        kind: Kind,
        trigger: Trigger,
        share: Floats,
        start: Ints | int,
        stop: Ints,
        by_year: tuple[ByYear, ...] = (),
    ) -> list[Payment]:
        """A share of each year's benefit."""
        return [Payment(kind, trigger, share * amount, start, stop, shape + by_year) for amount, shape in self.benefit]

    def death(self) -> Iterator[Payment]:
        p = self.policies
        if p.product.on_death:
            yield from self.of_benefit("death", self.claim, self.one, p.defer, p.end)
            yield Payment("expenses", self.claim, p.basis.claim_expense, p.defer, p.end)
            yield Payment("claim_probability", self.claim, self.one, p.defer, p.end)

    def maturity(self) -> Iterator[Payment]:
        p = self.policies
        if p.product.at_maturity:
            due = self.each_year if p.maturing == p.in_force else While(p.maturing, self.each_year.timings)
            amount, stop = p.maturity, p.end + 1
            yield Payment("maturity", due, amount, p.end, stop, closing=True)
            if nonzero(p.basis.claim_expense):
                yield Payment("expenses", due, p.basis.claim_expense * (amount > 0), p.end, stop, closing=True)

    def annuity(self) -> Iterator[Payment]:
        """Certain through any guarantee, at the level at which it began; then by who is alive."""
        p = self.policies
        if not p.product.annuity:
            return
        levels, assured = annuity_levels(p), p.defer + p.guarantee
        for states, level in levels:
            yield from self.of_benefit("annuity", While(states, p.annuity_paid), level, assured, p.end)
        if nonzero(p.guarantee):
            certain = Guaranteed(levels, p.defer, p.annuity_paid)
            yield from self.of_benefit("annuity", certain, self.one, p.defer, assured)

    def own(self) -> Iterator[Payment]:
        """A lump sum at an anniversary is a share of the benefit of the year that has just ended."""
        p = self.policies
        for own in p.payments:
            kind: Kind = "maturity" if own.written.at else "annuity"
            trigger: Trigger = While(own.states, own.timing.repeated(len(p)), own.written.waiting)
            if own.written.upon:
                kind, trigger = "death", Upon(own.moves, own.timing)
            stop = np.minimum(own.stop, p.end + (kind == "maturity"))
            level, listed = (own.amounts[0], ()) if len(own.amounts) == 1 else (1.0, self.listed(own.amounts))
            parts: list[tuple[Floats, tuple[ByYear, ...]]] = [(self.one, ())]
            if own.written.of_benefit:
                parts = self.benefit_from(p.defer + 1) if kind == "maturity" else self.benefit
            for amount, shape in parts:
                yield Payment(kind, trigger, level * amount, own.start, stop, shape + listed, kind == "maturity")

    def own_claims(self) -> Iterator[Payment]:
        """The claim expense, once for each event that the product's own claims leave out, and the chance of a claim."""
        p = self.policies
        lump_sums = [own for own in p.payments if own.written.upon]
        counted = p.status.at_most_once(frozenset(move for own in lump_sums for move in own.moves))
        for (timing, paying, covered, counts), moves in _alike(lump_sums, p.status.claims, counted).items():
            stop, by_year = p.defer if covered and p.product.on_death else p.end, self.listed(paying)
            yield Payment("expenses", Upon(moves, timing), p.basis.claim_expense, 0, stop, by_year)
            if counts and not p.product.on_death:
                yield Payment("claim_probability", Upon(moves, YEAR_END), self.one, 0, stop, by_year)
        if p.product.at_maturity or not nonzero(p.basis.claim_expense):
            return
        for year in {year for own in p.payments for year in own.written.at}:
            states = frozenset(state for own in p.payments if year in own.written.at for state in own.states)
            expense = p.basis.claim_expense * (p.end == year)
            yield Payment("expenses", While(states, self.each_year.timings), expense, year, year + 1, closing=True)

    def surrenders(self) -> Iterator[Payment]:
        """The amounts that are given by policy year, or else the method's values, interpolated within each."""
        p = self.policies
        if not p.basis.lapses:
            return
        timings, until = p.lapse_timings, p.lapses_until
        if given := p.surrender_values:
            yield Payment("surrenders", Lapse(p.lapsing, timings), given.amount, 0, until, self.listed(given.by_year))
        for states, opening, closing in p.cash_values:
            yield Payment("surrenders", Lapse(states, timings, part="passed"), self.one, 0, until, (closing,))
            if timings.periods > 1:
                left = Lapse(states, timings, part="left")
                yield Payment("surrenders", left, self.one, 0, until, (opening,))

    def premiums(self) -> Iterator[Payment]:
        p = self.policies
        returned, pattern = refund(p), self.listed(p.premium_pattern)
        due = self.each_year if p.paying == p.in_force and p.premiums_paid.yearly else returned.premiums
        scale = self.listed(p.basis.listed.get("renewal_commission"), first=1)
        yield Payment("premiums", due, self.one, 0, p.premium_term, pattern)
        yield Payment("commission", due, p.basis.initial_commission, 0, 1, pattern)
        yield Payment("commission", due, p.basis.renewal_commission, 1, p.premium_term, pattern + scale)
        if p.refund_premiums:
            trigger = Upon(p.status.claims, p.claims_paid, returned)
            yield Payment("refunds", trigger, self.one, p.refund_from, p.refund_until)

    def expenses(self) -> Iterator[Payment]:
        """Expenses and loadings at issue, and at the start of each later year in force."""
        p, basis = self.policies, self.policies.basis
        if not basis.has_expenses:
            return
        initial = np.asarray(basis.initial_expense + basis.initial_loading * p.benefit)
        yield Payment("expenses", self.each_year, initial, 0, 1)
        inflated = (ByYear(self.issue, basis.expense_inflation),) if nonzero(basis.expense_inflation) else ()
        costs, loadings = (self.listed(basis.listed.get(f"renewal_{name}"), first=1) for name in ("expense", "loading"))
        yield Payment("expenses", self.each_year, basis.renewal_expense, 1, p.end, inflated + costs)
        if nonzero(basis.maintenance_expense):
            parts = While(p.in_force, p.premiums_paid, growth=basis.expense_inflation if inflated else None)
            trigger = self.each_year if p.premiums_paid.yearly else parts
            yield Payment("expenses", trigger, basis.maintenance_expense, 0, p.end, inflated)
        if nonzero(basis.renewal_loading):
            yield from self.of_benefit("expenses", self.each_year, basis.renewal_loading, 1, p.end, loadings)


_Alike = tuple[Timing, tuple[float, ...], bool, bool]


def _alike(lump_sums: list[OwnPayment], claims: Moves, counted: Moves) -> dict[_Alike, Moves]:
    """The moves that are paid upon, by their timing, the years in which they pay, and which of two sets they are in."""
    found: dict[_Alike, Moves] = {}
    years = range(max((own.settled for own in lump_sums), default=0) + 1)
    for move in sorted({move for own in lump_sums for move in own.moves}):
        paying = [own for own in lump_sums if move in own.moves]
        pays = tuple(float(any(own.pays_in(year) for own in paying)) for year in years)
        key = (paying[0].timing, () if all(pays) else pays, move in claims, move in counted)
        found[key] = found.get(key, frozenset()) | {move}
    return found
