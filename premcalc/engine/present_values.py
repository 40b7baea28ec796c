"""A contract's cash flows, and their expected present values."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Rows, constant, groups, nonzero, take
from premcalc.engine.discounting import Amounts, Valuer, YearlyValuer
from premcalc.engine.expected_payments import Flow, Flows
from premcalc.engine.horizon import DIVERGES, horizon
from premcalc.engine.models.cohorts import Cohorts, Position
from premcalc.policy.policies import Policies, Timing


class Values(NamedTuple):
    """Expected present values. `premiums`, `commission` and `refunds` are for a premium of 1 a year."""

    death: Floats
    maturity: Floats
    annuity: Floats
    expenses: Floats
    premiums: Floats
    commission: Floats
    refunds: Floats
    claim_probability: Floats

    @property
    def benefits(self) -> Floats:
        """B: everything that the policy pays, other than refunds."""
        return self.death + self.maturity + self.annuity

    def net_loss(self, premium: Floats) -> Floats:
        """Benefits and refunds, less premiums."""
        return self.benefits - premium * (self.premiums - self.refunds)

    def gross_loss(self, premium: Floats) -> Floats:
        """The same, with expenses and commission."""
        return self.net_loss(premium) + self.expenses + premium * self.commission

    def take(self, rows: Rows) -> "Values":
        """The given policies' values."""
        return Values(*(take(column, rows) for column in self))


def present_values(policies: Policies, position: Position | None = None, years: int | None = None) -> Values:
    """The values at a position (issue by default) of all that follows, or of so many `years` of it.

    They are NaN where a sum does not converge.
    """
    position = position or Position.of(policies)
    length = horizon(policies, position) if years is None else np.minimum(policies.end - position.since, years)
    parts = [(rows, _contract(valuer)) for rows, valuer in valuers(policies, position, length, Valuer)]
    if len(parts) == 1 and length.min() != DIVERGES:
        return parts[0][1]
    values = Values(*np.empty((len(Values._fields), len(policies))))
    for rows, part in parts:
        for column, found in zip(values, part, strict=True):
            column[rows] = found
    for column in values:
        column[length == DIVERGES] = np.nan
    return values


def yearly_values(policies: Policies, position: Position | None = None) -> Values:
    """The same values kept apart by year: [year from the position, policy]. Maturity is in the last year's next."""
    position = position or Position.of(policies)
    length = horizon(policies, position)
    values = Values(*np.zeros((len(Values._fields), max(int(length.max()), 1) + 1, len(policies))))
    for rows, valuer in valuers(policies, position, length, YearlyValuer):
        for column, found in zip(values, _contract(valuer), strict=True):
            column[: valuer.flows.years + 1, rows] = found
    return values


def valuers(policies: Policies, position: Position, length: Ints, kind: type[Valuer]) -> Iterator[tuple[Rows, Valuer]]:
    """Valuers for parts of the policies, each part small enough to follow at once."""
    # Keep the rare policies that run for centuries from lengthening all the others.
    spans = np.ceil(np.log2(np.maximum(length, 128))) if length.max() > 128 else constant(0, len(length))
    for span in groups(spans):
        some, where, years = policies.take(span), position.take(span), np.maximum(length[span], 0)
        left = (np.clip(some.premium_term - where.since, 0, None),) if some.refund_premiums else ()
        cohorts = Cohorts(some, where, *left)
        rates = np.log1p([some.interest.min(), some.interest.max(), *some.early_interest])
        for rows, cohort, examples in cohorts.blocks(years, _effort(some)):
            flows = Flows(cohorts.lifetimes(examples), max(int(years[rows].max()), 1), np.abs(rates).max())
            valuer = kind(some.take(rows), where.take(rows), years[rows], flows, cohort)
            yield (rows if isinstance(span, slice) else span[rows]), valuer


def _effort(policies: Policies) -> int:
    """Roughly how many instants of each year are looked at."""
    dates = max(timing.frequency or 6 for timing in policies.timings)
    pieces = 1 + sum(bool((age % 1).any()) for age in (a[:64] for a in policies.ages))
    ordered = not policies.status.counts_only(policies.status.everyone) or policies.dependence
    if policies.refund_premiums or (ordered and policies.status.lives > 2):
        return 6 * dates * pieces
    return max(dates, 6 * pieces if policies.immediately or ordered else 1) * (1 if pieces == 1 else 4)


def _contract(valuer: Valuer) -> Values:
    policies, flows = valuer.policies, valuer.flows
    product, nothing = policies.product, constant(0.0, len(policies))
    death = maturity = annuity = refunds = commission = claim_probability = nothing
    expenses = _running_expenses(valuer) if policies.has_expenses else nothing
    if product.on_death or policies.refund_premiums:
        claims = flows.claims(policies.immediately)
    if product.on_death:
        death = _benefit(valuer, claims, policies.defer, policies.end)
        claim_probability = np.clip(valuer.expected(claims, policies.defer, policies.end), 0, 1)
        if nonzero(policies.claim_expense):
            expenses = expenses + policies.claim_expense * valuer.total(claims, policies.defer, policies.end)
    if product.at_maturity:
        unit = valuer.due(policies.end, valuer.chance(policies.maturing, policies.end))
        maturity = unit * policies.maturity
        if nonzero(policies.claim_expense):
            expenses = expenses + unit * policies.claim_expense * (policies.maturity > 0)
    if product.annuity:
        annuity = _annuity(valuer)
    premium_flow = flows.while_in(policies.paying, policies.premium_timing)
    premiums = valuer.total(premium_flow, 0, policies.premium_term)
    if nonzero(policies.initial_commission) or nonzero(policies.renewal_commission):
        first = valuer.total(premium_flow, 0, 1)
        commission = policies.initial_commission * first + policies.renewal_commission * (premiums - first)
    if policies.refund_premiums:
        refunds = valuer.total(refund_flow(valuer), 0, policies.refund_until)
        if nonzero(valuer.position.paid):
            refunds = refunds + valuer.position.paid * valuer.total(claims, 0, policies.refund_until)
    return Values(death, maturity, annuity, expenses, premiums, commission, refunds, claim_probability)


def refund_flow(valuer: Valuer) -> Flow:
    """The premiums of 1 a year, from the position on, that a death claim returns."""
    policies = valuer.policies
    left = np.zeros(valuer.flows.lifetimes.size, np.int64)
    left[valuer.cohort] = np.maximum(policies.premium_term - valuer.position.since, 0)
    return valuer.flows.refunds(policies.immediately, policies.premium_timing, policies.paying, left)


def _benefit(valuer: Valuer, flow: Flow, start: Ints | int, stop: Ints) -> Floats:
    """The value of a flow of each year's benefit."""
    p = valuer.policies
    if p.level:
        return p.benefit * valuer.total(flow, start, stop)
    return valuer.total(
        flow,
        start,
        stop,
        Amounts(Policies.benefit_in, (p.benefit, p.benefit_growth, p.benefit_step, p.defer)),
    )


def _annuity(valuer: Valuer) -> Floats:
    """Certain through any guarantee, at the level at which it began; then by who is alive."""
    policies, flows, timing = valuer.policies, valuer.flows, valuer.policies.annuity_timing
    everyone = frozenset([policies.status.everyone])
    levels: list[tuple[frozenset[int], Floats | float]] = [(policies.in_force, 1.0)]
    if policies.reduces:
        levels = [(policies.in_force - everyone, policies.survivor_share)]
        levels += [] if policies.product.reversionary else [(everyone, 1.0)]
    assured = policies.defer + policies.guarantee

    def summed(value: Callable[[frozenset[int]], Floats]) -> Floats:
        return np.asarray(np.sum([level * value(states) for states, level in levels], axis=0))

    value = summed(lambda states: _benefit(valuer, flows.while_in(states, timing), assured, policies.end))
    if nonzero(policies.guarantee):
        begins = summed(lambda states: valuer.chance(states, policies.defer))
        level = np.where(valuer.position.since > policies.defer, valuer.position.level, begins)
        value = value + level * _benefit(valuer, flows.certain(timing), policies.defer, assured)
    return value


def _running_expenses(valuer: Valuer) -> Floats:
    """Expenses and loadings at issue, and at the start of each later year in force."""
    p = valuer.policies
    expenses = valuer.due(0, p.initial_expense + p.initial_loading * p.benefit)
    yearly = valuer.flows.while_in(p.in_force, Timing())
    if nonzero(p.renewal_expense):
        inflated = Amounts(lambda some, year: (1 + some.expense_inflation) ** year, (p.expense_inflation,))
        value = valuer.total(yearly, 1, p.end, inflated if nonzero(p.expense_inflation) else None)
        expenses = expenses + p.renewal_expense * value
    if nonzero(p.renewal_loading):
        expenses = expenses + p.renewal_loading * _benefit(valuer, yearly, 1, p.end)
    return expenses
