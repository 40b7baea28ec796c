"""The ledger: a table by period, policy and state, from which reserves, surrender values and profits are read.

For a policy that is in a state as the period from t starts, the ledger has

    c(t)         the value at t of the period's payments,
    v(t)·p(t)    the value at t of 1 in each state as the period ends, and
    V(t) = c(t) + v(t)·p(t)·V(t + 1),    the value at t of all the payments from t on.

c and V are kept for each purpose, so that a reserve is V of the benefits less a premium times V of premiums of 1.
Every array is [period, policy]. A period is a year, or a month where the ledger has 12 `periods` a year. A term
that is not whole years cuts the last year short.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, accumulated, constant, ordered
from premcalc.contract.cash_flows import at_the_end, count_in, valued_payments
from premcalc.contract.payments import Guaranteed, Payment, While, rows_of
from premcalc.contract.policies import Policies
from premcalc.contract.status import States
from premcalc.contract.timing import Timing, Years, in_months, years_begun
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.expected_payments import stops_early
from premcalc.engine.valuation.horizon import horizon, years_valued
from premcalc.engine.valuation.in_force import POSSIBLE, InState, in_each_state
from premcalc.engine.valuation.present_values import totals_of
from premcalc.engine.valuation.valuation import Valuation
from premcalc.engine.valuation.values import Values
from premcalc.mortality.dependence import Copula

_CELLS = 300_000  # periods of all the policies of one ledger, which then fits in the processor's cache


class Column(NamedTuple):
    """The ledger for one state, or for the mean of all the states in force. It is NaN where the `chance` ₜp is 0.

    `payments` is c, `onward` is v·p for each state that can follow, and `future` is V. A guarantee that has begun is
    paid in every state, so its value is not in V but in `guarantee`. Between anniversaries, a reserve also holds the
    annuity in arrears that is `due` that very day, which c has in the period before.
    """

    chance: Floats
    payments: Values
    onward: dict[States, Floats]
    future: Values
    guarantee: Floats | float = 0.0
    due: Floats | float = 0.0

    @property
    def all_to_come(self) -> Values:
        """V with the guarantee."""
        return self.future._replace(annuity=self.future.annuity + self.guarantee)

    @property
    def held(self) -> Values:
        """V with the guarantee and with what is due."""
        return self.future._replace(annuity=self.future.annuity + self.guarantee + self.due)


class Ledger:
    """Policies on one basis, with a row for each period from issue up to and including their `last`.

    That is so many `years` from issue, or by default the horizon; or else the end of the term. The ledger has every
    payment of money, unless it is given just some `payments`.
    """

    def __init__(
        self, policies: Policies, years: Ints | None = None, payments: list[Payment] | None = None, periods: int = 1
    ) -> None:
        self.policies, self.periods, self._issue = policies, periods, Position.of(policies)
        self.years = horizon(policies, self._issue) if years is None else years
        listed = valued_payments(policies) if payments is None else payments
        self.payments = [payment for payment in listed if payment.purpose != "claim_probability"]
        self.row = np.arange(max(int(self.years.max()), 1) * periods + 1)[:, None]
        self.time: Years = self.row if periods == 1 else self.row / periods
        """[period, policy]: t, the years from issue to the start of each period. The last axis may be 1."""
        end, self.last = policies.contract.end, self.years * periods
        self._cut_short = end.dtype.kind == "f" and periods == 1
        if end.dtype.kind == "f":
            self.last = np.minimum(self.last, years_begun(end) if periods == 1 else in_months(end))
        if self._cut_short:
            self.time = np.where(self.row == self.last, np.minimum(self.time, end), self.time)

    @cached_property
    def discount(self) -> Floats:
        """vᵗ."""
        return self.policies.basis.discount(self.time)

    def at_issue(self, payments: Sequence[Payment], states: Sequence[States] = ()) -> list[Floats]:
        """vᵗ·ₜp·c(t) for each of any payments; and then ₜp for each of some sets of states."""
        counts = [count_in(self.policies, some, Timing(self.periods)) for some in states]
        contract, at_end = self.policies.contract, []
        if self._cut_short:
            at_end = [at_the_end(contract, c.purpose, some, c.amount) for c, some in zip(counts, states, strict=True)]
            counts = [count.between(stop=contract.end) for count in counts]
        years = years_valued(self.policies, self.years)
        valuation = Valuation(self.policies, [*payments, *counts, *at_end], self._issue, years, self.periods)
        tables = valuation.by_period(len(self.row))
        for _ in at_end:
            last_row = tables.pop()
            tables[-len(states)] += last_row
        return tables

    def time_of(self, row: Ints, policy: Ints) -> Years:
        """t in a row of each of some policies. The row after the table's last is a period later."""
        time = row if self.periods == 1 else row / self.periods
        if self._cut_short:
            return np.where(row == self.last[policy], np.minimum(time, self.policies.contract.end[policy]), time)
        return time

    def by_purpose(self, values: Sequence[Floats]) -> Values:
        """A table for each of the ledger's payments, added up by purpose."""
        return Values.of(self.payments, values, (len(self.time), len(self.policies)))

    @cached_property
    def in_force(self) -> Column:
        """The mean over the states in force, which follows from the values at issue whatever the past has been."""
        *values, chance = self.at_issue(self.payments, [self.policies.in_force])
        unit = np.where(chance > POSSIBLE, chance * self.discount, np.nan)
        onward, futures = np.concatenate([unit[1:], 0 * unit[:1]]) / unit, []
        for payment, value in zip(self.payments, values, strict=True):
            futures.append(still_to_come(value) / unit)  # V(t)·vᵗ·ₜp is the sum of the later rows
            value /= unit
            if isinstance(payment.trigger, Guaranteed):
                futures[-1] *= self.time <= payment.trigger.begins
        return Column(chance, self.by_purpose(values), {self.policies.in_force: onward}, self.by_purpose(futures))

    @cached_property
    def by_state(self) -> dict[States, Column]:
        """A column for each state that can be reached."""
        period, policy = np.nonzero(self.row <= self.last)
        each, time = self.policies.take(policy), self.time_of(period, policy)
        rows = {
            frozenset([state.position.state]): _StateRows(self, state, period[state.rows], policy[state.rows])
            for state in in_each_state(each, time)
        }
        for now in reversed(range(len(self.time) - 1)):
            for own in rows.values():
                for following in own.onward.keys() & rows.keys():
                    own.future[:, now] += own.onward[following][now] * rows[following].future[:, now + 1]
        return {states: own.column() for states, own in rows.items()}


class _StateRows:
    """One state's part of a ledger, while V is worked out. Arrays with a first axis of payments are 0 off its rows.

    Each of the state's positions, at a `period` of a `policy`, is valued for that one period. The recursion then needs
    the state alone to decide the future. A payment that also depends on the past is valued from each position to the
    end instead, and so is every payment in the last row of a ledger that stops before its policy does.
    """

    def __init__(self, ledger: Ledger, state: InState, period: Ints, policy: Ints) -> None:
        self._ledger, self._state, self._cells = ledger, state, (period, policy)
        policies, position = state.policies, state.position
        self._shape, ends = (len(ledger.time), len(ledger.policies)), ledger.time_of(period + 1, policy)
        payments, self._due = rows_of(ledger.payments, policy), np.zeros(self._shape)
        if position.since.dtype.kind == "f":
            self._due = self._spread([_due_in_arrears(state, payments)])[0]
            payments = [payment.between(start=position.since) for payment in payments]
        soon = [payment.between(stop=ends) for payment in payments]
        valuation = Valuation(policies, soon, position, constant(1, len(policies)), ledger.periods)
        self.payments = self._spread(valuation.totals())
        discount, later = policies.basis.discount(ends, position.since), state_chances(policies, position, ends)
        self.onward = {frozenset([s]): self._spread([discount * chance])[0] for s, chance in later.items()}
        self._payments, self._recalling = payments, [at for at, p in enumerate(payments) if _recalls_past(policies, p)]
        self.future = self.payments.copy()
        last = np.flatnonzero((period == ledger.last[policy]) & (position.since < policies.contract.end))
        if len(last) and len(self._recalling) < len(payments):
            rest = totals_of(policies.take(last), rows_of(payments, last), position.take(last))
            self.future[:, period[last], policy[last]] = rest

    def _spread(self, values: Sequence[Floats]) -> Floats:
        """From a value for each of the state's positions to [..., period, policy]."""
        table = np.zeros((len(values), *self._shape))
        table[(slice(None), *self._cells)] = values
        return table

    def column(self) -> Column:
        """The column, once the recursion has been run."""
        (chance,), guarantee = self._spread([self._state.chance]), np.zeros(self._shape)
        if recalling := [self._payments[at] for at in self._recalling]:
            self.future[self._recalling] = self._spread(
                totals_of(self._state.policies, recalling, self._state.position)
            )
        for payment, future in zip(self._ledger.payments, self.future, strict=True):
            if isinstance(payment.trigger, Guaranteed):
                begun = self._ledger.time > payment.trigger.begins
                guarantee += future * begun
                future *= ~begun
        payments, future = (
            Values(*(np.where(chance > 0, purpose, np.nan) for purpose in self._ledger.by_purpose(list(table))))
            for table in (self.payments, self.future)
        )
        return Column(chance, payments, self.onward, future, guarantee, self._due)


def _due_in_arrears(state: InState, payments: list[Payment]) -> Floats:
    """The annuities that fall due just at each position, for a period that began in the same policy year."""
    since, size = state.position.since, len(state.rows)
    annuities = [payment.between(stop=since) for payment in payments if payment.purpose == "annuity"]
    if not annuities:
        return np.zeros(size)
    return np.asarray(np.sum(Valuation(state.policies, annuities, state.position, constant(1, size)).totals(), 0))


def _recalls_past(policies: Policies, payment: Payment) -> bool:
    """Whether a payment's value depends on more than the present state, such as on when an earlier death fell."""
    trigger = payment.trigger
    waits = isinstance(trigger, While) and trigger.waiting > 0
    copula = isinstance(policies.basis.dependence, Copula)
    return copula or waits or isinstance(trigger, Guaranteed) or stops_early(policies, trigger)


def still_to_come(values: Floats) -> Floats:
    """Each period's value with those of all the later periods."""
    return accumulated(values[::-1].copy())[::-1]


def in_parts(years: Ints) -> Iterator[Ints]:
    """The rows whose years are not negative, in parts of about the same length that each make one ledger."""
    order = ordered(np.maximum(years, -1) + 1)[np.count_nonzero(years < 0) :]
    while len(order):
        size = _CELLS // (int(years[order[0]]) + 1) + 1
        size = _CELLS // (int(years[order[:size][-1]]) + 1) + 1
        yield order[:size]
        order = order[size:]
