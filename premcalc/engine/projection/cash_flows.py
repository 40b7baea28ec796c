"""A book's expected cash flows by period from the valuation date, and their present values.

A policy's future is that from issue, given that it is still in force. So policies of any duration share one risk's
monthly streams, and their amounts are added up before those streams are.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from premcalc import limits
from premcalc.arrays import Floats, Ints, Mask, constant, distinct, nonzero, ordered, take
from premcalc.contract.account_payments import as_it_ends
from premcalc.contract.cash_flows import at_the_end, bonus_payments, payments
from premcalc.contract.payments import PER_PREMIUM, Lapse, Payment, Upon
from premcalc.contract.policies import Policies
from premcalc.contract.timing import SAME_INSTANT, Timing
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.surrender import with_bonuses_at
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.blocks import Block
from premcalc.engine.valuation.horizon import horizon, years_followed, years_valued
from premcalc.engine.valuation.in_force import POSSIBLE, in_each_state
from premcalc.engine.valuation.ledger import still_to_come
from premcalc.engine.valuation.monthly import Monthly, Stream
from premcalc.errors import refusal

COUNTS = ("new", "deaths", "lapses", "matured")
AMOUNTS = ("premiums", "claims", "annuities", "surrenders", "maturities", "expenses", "commission")
COLUMNS = (*COUNTS, *AMOUNTS)
_COLUMN_OF = {"death": "claims", "refunds": "claims", "annuity": "annuities", "maturity": "maturities"}
_DENSE = 40  # cells of a table of weights for each policy, up to which a product of matrices is the quicker way
_DURATION_STEP = 16  # years, to which durations are rounded down for a horizon, so that policies still share risks


class Totals:
    """For each of some groups of policies: `flows[group, column, period]`, `values[group, column]`, and `in_force`."""

    def __init__(self, groups: int, months: int) -> None:
        self.months = months
        self.flows, self.values = np.zeros((groups, len(COLUMNS), 1)), np.zeros((groups, len(COLUMNS)))
        self.in_force = np.zeros(groups)

    def make_room(self, groups: int, periods: int) -> None:
        """For at least so many."""
        more, later = max(groups - len(self.flows), 0), max(periods - self.flows.shape[2], 0)
        if (len(self.flows) + more) * (self.flows.shape[2] + later) > limits.PROJECTED_ROWS:
            advice = "Use a column with fewer values, or --every year."
            raise refusal(f"the groups' periods are over the limit of {limits.PROJECTED_ROWS:,}. {advice}", "--by")
        if more or later:
            self.flows = np.pad(self.flows, ((0, more), (0, 0), (0, later)))
            self.values, self.in_force = np.pad(self.values, ((0, more), (0, 0))), np.pad(self.in_force, (0, more))

    def add(self, column: str, group: Ints, month: Ints, amounts: Floats) -> None:
        """Amounts in months from the valuation date, counted from 0."""
        period = month // self.months
        self.make_room(0, int(period.max()) + 1)
        flows = self.flows[:, COLUMNS.index(column)]
        flows += np.bincount((group * flows.shape[1] + period).ravel(), amounts.ravel(), flows.size).reshape(
            flows.shape
        )

    def add_values(self, column: str, group: Ints, values: Floats) -> None:
        """Present values."""
        self.values[:, COLUMNS.index(column)] += np.bincount(group, values, len(self.values))

    def absorb(self, other: "Totals", groups: Ints) -> None:
        """Add other totals, whose groups are the given ones of these."""
        self.make_room(int(groups.max()) + 1, other.flows.shape[2])
        np.add.at(self.flows[:, :, : other.flows.shape[2]], groups, other.flows)
        np.add.at(self.values, groups, other.values)
        np.add.at(self.in_force, groups, other.in_force)


class _InForce(NamedTuple):
    """Policies with their premiums, the years since issue, how many each stands for, and the group it counts in."""

    priced: Priced
    elapsed: Floats
    weight: Floats
    group: Ints

    def take(self, rows: Ints) -> "_InForce":
        if len(rows) == len(self.weight):
            return self
        return _InForce(
            self.priced.take(rows), take(self.elapsed, rows), take(self.weight, rows), take(self.group, rows)
        )


def cannot_be_projected(policies: Policies, elapsed: Floats) -> tuple[Floats, Mask]:
    """The chance from issue that each policy is where it is said to be, and those that last too long."""
    experienced = policies.on(policies.experience)
    chances = state_chances(experienced, Position.of(experienced), np.maximum(elapsed, 0))
    chance = sum(own for state, own in chances.items() if policies.request.alive in (None, state))
    return np.where(np.greater(chance, POSSIBLE), chance, 0), years_followed(experienced.asking(hurdle_rate=None)) < 0


def project(priced: Priced, elapsed: Floats, count: Floats, chance: Floats, group: Ints, totals: Totals) -> None:
    """Add some policies to the totals, on their experience basis. `chance` is from `cannot_be_projected`."""
    priced = with_bonuses_at(priced, (priced.policies.experience or priced.policies.basis).bonus, from_issue=False)
    p = priced.policies.as_charged().on(priced.policies.experience)
    if p.request.from_valuation and nonzero(p.basis.expense_inflation):
        p = p.assuming(maintenance_expense=p.basis.seen_from(elapsed).maintenance_expense)
    rows, months = _InForce(priced._replace(policies=p), elapsed, count / chance, group), 12 * elapsed
    totals.in_force += np.bincount(group, count * (elapsed >= 0), len(totals.in_force))
    if (unissued := elapsed < 0).any():
        totals.add("new", group[unissued], np.floor(SAME_INSTANT - months[unissued]).astype(np.int64), count[unissued])
    # A known state, or a guarantee that has begun, is not the mean of what follows from issue.
    from_now = (elapsed > 0) & (
        (p.request.alive is not None) | (p.contract.guarantee > 0) & (elapsed > p.contract.defer)
    )
    on_month = np.abs(months - np.rint(months)) < SAME_INSTANT
    within_a_month = (elapsed > 0) & ~on_month & ~from_now
    for chosen, one_month in ((from_now, False), (within_a_month, True)):
        if chosen.any():
            some = rows.take(np.flatnonzero(chosen))
            for state in in_each_state(some.priced.policies, some.elapsed, p.request.alive):
                own = some.take(state.rows)
                _Projector(own._replace(weight=own.weight * state.chance), state.position, totals, one_month).run()
    if not from_now.all():
        some = rows.take(np.flatnonzero(~from_now))
        _Projector(some, Position.of(some.priced.policies), totals, False).run()


def _projected(policies: Policies, premium: Floats) -> list[tuple[str, Payment]]:
    """Each payment in money, with the column that it counts in. Deaths, lapses and maturities are payments of 1."""
    contract, one, columns = policies.contract, constant(1.0, len(policies)), []
    for payment in payments(policies):
        if payment.purpose != "claim_probability":
            amount = payment.amount * premium if payment.purpose in PER_PREMIUM else payment.amount
            columns.append((_COLUMN_OF.get(payment.purpose, payment.purpose), payment._replace(amount=amount)))
    if (declared := policies.request.declared) and policies.bonus:
        extra = policies.extra_bonus(declared.count) / policies.bonus.compounded.at(declared.count)
        for payment in bonus_payments(policies):
            columns.append(
                ("maturities" if payment.closing else "claims", payment._replace(amount=payment.amount * extra))
            )
    until, maturing = contract.end, one
    if contract.account and (payouts := contract.account.payouts):
        until, maturing = payouts.until, one * ~payouts.run_out
        columns.append(("lapses", as_it_ends(policies, "surrenders", one)))
    death = Upon(policies.status.exits, Timing(12, arrears=True))
    columns.append(("deaths", Payment("death", death, one, 0, until)))
    columns.append(("matured", at_the_end(contract, "maturity", policies.in_force, maturing)))
    if policies.basis.lapses:
        lapse = Lapse(contract.surrender.states, contract.lapse_timings)
        columns.append(("lapses", Payment("surrenders", lapse, one, 0, np.minimum(contract.lapses_until, until))))
    return columns


def _years_left(rows: _InForce, position: Position) -> Ints:
    """A tail that is negligible as seen from issue need not be so from the valuation date."""
    policies = rows.priced.policies
    years = horizon(policies, position)
    if policies.contract.for_life and (rows.elapsed >= _DURATION_STEP).any():
        elapsed = np.maximum(rows.elapsed, 0) // _DURATION_STEP * _DURATION_STEP
        years = np.maximum(years, horizon(policies, position, beyond=elapsed.astype(np.int64)))
    return years


class _Projector:
    """Adds what follows a position to the totals: from the valuation date on, or only for the rest of `one_month`."""

    def __init__(self, rows: _InForce, position: Position, totals: Totals, one_month: bool) -> None:
        self.rows, self.position, self.totals, self.one_month = rows, position, totals, one_month
        policies, self.basis = rows.priced.policies, rows.priced.policies.basis
        self.columns, listed = zip(*_projected(policies, rows.priced.paid), strict=True)
        length = constant(1, len(policies)) if one_month else years_valued(policies, _years_left(rows, position))
        self.monthly = Monthly(policies, list(listed), position, length)
        # The valuation date, and the first month that counts, from the start of the position's year.
        self.now = np.round(12 * (rows.elapsed - position.year), 9)
        whole = np.where(position.since == 0, np.ceil(self.now), np.floor(self.now))
        self.first = np.maximum(whole, 0).astype(np.int64)

    def run(self) -> None:
        for block in self.monthly.blocks():
            self._add(block)

    def _add(self, block: Block) -> None:
        expected, market = block.expected, self.basis.market_curve and self.rows.priced.policies.request.from_valuation
        now, first = take(self.now, block.rows), take(self.first, block.rows)
        group, weight = take(self.rows.group, block.rows), take(self.rows.weight, block.rows)
        month = np.arange(12 * expected.model.years)
        # Only a market's curve needs to know how far into a month the valuation date is.
        shift = now if market else (np.floor(now) + np.ceil(now)) / 2
        pair, stand_ins = distinct(group, shift)
        added_up = _adder(pair, len(stand_ins), block.risk, len(expected.rows))
        counts = month >= first[stand_ins, None]
        for place, stream in self.monthly.streams(expected):
            payment, column = self.monthly.payments[place], self.columns[place]
            if self.one_month:
                this_month = np.floor(12 * self.position.take(expected.rows).part)
                stream = stream._replace(amounts=stream.amounts * (month[:, None] == this_month))
            amount = weight * take(payment.amount, block.rows) * expected.level(payment, block.rows, block.risk)
            flows, ahead = added_up(amount, stream.amounts) * counts, stream.due - shift[stand_ins, None]
            period = np.ceil(ahead) - 1 if stream.closes else np.floor(ahead)
            self.totals.add(column, group[stand_ins, None], np.maximum(period, 0).astype(np.int64), flows)
            if column in COUNTS:
                continue
            if market:
                self.totals.add_values(column, group[stand_ins], (flows * self._on_the_curve(ahead)).sum(axis=1))
            else:
                self.totals.add_values(column, group, amount * self._by_policy_year(stream, block, first))

    def _on_the_curve(self, months: Floats) -> Floats:
        """The value of 1 due so many months after the valuation date. All the policies share the curve."""
        return self.basis.interest_of(slice(0, 1)).discount(np.maximum(months, 0) / 12)

    def _by_policy_year(self, stream: Stream, block: Block, first: Ints) -> Floats:
        """Each policy's value of a stream of 1 from its first month, where interest goes by policy year."""
        rows = block.expected.rows
        risks = self.basis.interest_of(rows)
        start = 0 if risks.flat else take(self.position.year, rows)
        discounted = stream.amounts * risks.discount(start + stream.due[:, None] / 12, start)
        later = np.concatenate([still_to_come(discounted), np.zeros((1, len(rows)))])
        own = self.basis.interest_of(block.rows)
        elapsed, year = take(self.rows.elapsed, block.rows), take(self.position.year, block.rows)
        back = own.discount(year, np.maximum(elapsed, 0)) * np.exp(np.minimum(elapsed, 0) * own.force_of_interest(0))
        return np.asarray(later[np.minimum(first, len(later) - 1), block.risk] * back)


def _adder(pair: Ints, pairs: int, risk: Ints, risks: int) -> Callable[[Floats, Floats], Floats]:
    """From each policy's amount and `[month, risk]` for an amount of 1, to the totals `[pair, month]`."""
    if pairs * risks <= _DENSE * len(pair):
        cell = pair * risks + risk
        return lambda amount, unit: np.bincount(cell, amount, pairs * risks).reshape(pairs, risks) @ unit.T
    order = ordered(pair)
    starts = np.searchsorted(pair[order], np.arange(pairs))
    return lambda amount, unit: np.add.reduceat(unit.take(risk[order], axis=1) * amount[order], starts, axis=1).T
