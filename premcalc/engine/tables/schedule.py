"""One policy by year or by month: its chances, cash flows, and premiums accumulated with interest."""

from functools import cached_property

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.contract.cash_flows import rider_payments, valued_payments
from premcalc.contract.named_states import NamedStates
from premcalc.contract.payments import Guaranteed, Payment, Trigger, Upon
from premcalc.contract.policies import Policies
from premcalc.contract.timing import SAME_INSTANT, in_months
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.states.cohorts import Cohorts, Position
from premcalc.engine.states.quadrature import ORDER, gauss
from premcalc.engine.states.state_model import Dating, Flow, StateModel
from premcalc.engine.valuation.expected_payments import ExpectedPayments, dating_of
from premcalc.engine.valuation.ledger import Ledger, still_to_come
from premcalc.engine.valuation.valuation import yearly_totals
from premcalc.engine.valuation.values import Values

ENDED, LAPSED = "ended", "lapsed"


class Schedule:
    """One policy's ledger as seen from issue. Each array has a row for each `time`, and the period that follows it.

    A year has so many `periods`. The rows run to the term or, for life, to the last that adds to the present values.
    """

    def __init__(self, one: Priced, periods: int = 1) -> None:
        self.ledger = ledger = Ledger(one.policies, periods=periods)
        contract, states = one.policies.contract, one.policies.status.states()
        listed = valued_payments(one.policies)
        tables = ledger.at_issue(listed, [frozenset([state]) for state in states])
        values = Values.of(listed, [table[:, 0] for table in tables[: len(listed)]], (len(ledger.time),))
        rows = max(int(ledger.last[0]), 1) + 1
        if contract.for_life:
            left = np.array([still_to_come(column) / (column.sum() or 1) for column in values[:6]])
            rows = int(np.flatnonzero(left.max(axis=0) > 1e-14)[-1]) + 1
        self.periods, self.row, self.time = periods, np.arange(rows), ledger.time[:rows, 0]
        self.year: Ints = self.row // periods
        self.years = int(self.year[-1]) + 1
        """The policy years that the rows reach into."""
        self.grain = max(periods, contract.periods)
        """The periods of a year in each of which every amount stays the same."""
        self.values = values.take(slice(0, rows))
        """vᵗ·ₜp·c(t): the value at issue of each period's payments."""
        self.states = {s: table[:rows, 0] for s, table in zip(states, tables[len(listed) :], strict=True)}
        self.in_force: Floats = np.sum(list(self.states.values()), axis=0)
        self.discount: Floats = ledger.discount[:rows, 0]
        (self._premiums,) = (payment for payment in listed if payment.purpose == "premiums")
        self._paid = one.paid
        self.premium: Floats = one.paid * self.amounts(self._premiums)
        self.benefit = self._benefits(one.policies)

    def values_of(self, payments: list[Payment]) -> list[Floats]:
        """vᵗ·ₜp·c(t) for each of any payments."""
        return [table[: len(self.row), 0] for table in self.ledger.at_issue(payments)]

    def amounts(self, payment: Payment) -> Floats:
        """In each row, the most that a lump sum pays on one event, or all that falls due while a state lasts."""
        amounts = amounts_due(payment, self.years, self.grain)
        if self.grain > self.periods:
            lump_sum = isinstance(payment.trigger, Upon)
            amounts = amounts.reshape(-1, 12).max(axis=1) if lump_sum else yearly_totals(amounts, payment.closing)
        return amounts[: len(self.row)]

    def _benefits(self, one: Policies) -> Floats:
        """The benefit that is insured in each row, with the most that the riders pay on one move or in one state."""
        contract = one.contract
        time = np.arange(self.years * self.grain) / self.grain if self.grain > 1 else self.row
        benefit = np.where((time >= contract.defer) & (time < contract.end), contract.benefit_in(time), 0)
        if one.bonus:
            count = contract.benefit.bonuses_on_death(np.floor(time + SAME_INSTANT).astype(np.int64))
            benefit = benefit * (1 + one.bonus.added.at(count))
        if contract.annuity and self.grain > 1:
            benefit = benefit * np.tile(contract.annuity.timing.by_month, self.years)
        by_row = benefit.reshape(-1, self.grain // self.periods)[: len(self.row)]
        benefit = by_row.sum(axis=1) if contract.annuity else by_row.max(axis=1) * contract.covers_death
        by_event: dict[object, Floats] = {}
        for payment in rider_payments(one):
            trigger, amounts = payment.trigger, self.amounts(payment)
            assert not isinstance(trigger, Guaranteed)
            for event in trigger.moves if isinstance(trigger, Upon) else trigger.states:
                by_event[event] = by_event.get(event, 0) + amounts
        benefit = benefit + np.where(self.time == contract.end, one.maturity_amount, 0)
        return np.asarray(benefit + np.max([np.zeros(len(self.row)), *by_event.values()], axis=0))

    @cached_property
    def premiums_with_interest(self) -> Floats:
        """Earlier periods' premiums with interest from each one's date, plus the period's own."""
        policies, month = self.ledger.policies, np.arange(12 * self.years)
        nodes, weights = gauss(ORDER) if policies.contract.premiums.timings.continuous else (np.zeros(1), np.ones(1))
        discount = policies.basis.discount((month[:, None] + nodes) / 12) @ weights
        earlier = np.append(0, np.cumsum(self._paid * amounts_due(self._premiums, self.years, 12) * discount))
        cash: Floats = earlier[in_months(self.time)] / self.discount + self.premium
        return cash


def amounts_due(payment: Payment, years: int, periods: int) -> Floats:
    """In each period from issue: what a lump sum pays on an event, or what falls due if a state lasts."""
    amounts = payment.amounts(years, periods)
    if periods == 1 or isinstance(payment.trigger, Upon):
        return amounts
    return np.asarray(amounts * np.tile(payment.trigger.timings.first.by_month, years))


def _model_at_issue(one: Policies, years: int) -> StateModel:
    return Cohorts(one, Position.of(one)).model(np.zeros(1, np.int64), years, closed_form=False)


def ended_states(one: Policies, plan: Schedule) -> dict[str, Floats]:
    """The chance in each row that the policy has ended, in each of the ways that have a name."""

    def so_far(flows: list[Flow]) -> Floats:
        times = (np.arange(plan.years) + flows[0].dates).ravel()
        row = np.searchsorted(plan.time, times - SAME_INSTANT)
        return np.cumsum(np.bincount(row, flows[0].by_date().ravel(), len(plan.row) + 1)[:-1])

    status, model = one.status, _model_at_issue(one, plan.years)
    dating = Dating(plan.grain)
    lapsed = so_far(model.lapses(one.contract.surrender.states))
    chances = {ENDED: np.maximum(1 - plan.in_force - lapsed, 0)}
    if isinstance(status, NamedStates):
        entries = {
            state: frozenset(move for move in status.moves if move[1] == state) for state in sorted(status.ended)
        }
        chances = {status.label_of(state): so_far(model.moves(moves, dating)) for state, moves in entries.items()}
    if one.basis.lapses:
        chances[LAPSED] = chances.get(LAPSED, 0) + lapsed
    return chances


def survival(policies: Policies, years: float) -> Floats:
    """[life, time]: each life's own chance of reaching each anniversary and so many `years`, before any shock."""
    time = np.append(np.arange(years), years)[:, None].astype(float)
    return np.array(
        [np.exp(-m.hazard(a, time))[:, 0] for m, a in zip(policies.basis.mortality, policies.basis.ages, strict=True)]
    )


def expected_by_date(one: Policies, trigger: Trigger, years: int, periods: int = 1) -> list[tuple[Floats, Floats]]:
    """For each period of a year: the dates on which a trigger pays for it, and what it is expected to, [year, date].

    Discounting from those dates is exact at any interest.
    """
    position, first = Position.of(one), np.zeros(1, np.int64)
    model, dating = _model_at_issue(one, years), dating_of(one, trigger)
    dating = Dating(max(dating.periods, periods), 2 * ORDER if dating.nodes else 0)
    (whole,) = ExpectedPayments(one, position, {trigger: dating}, first, model, None, first).of(trigger)
    found = []
    for flow, weights, paid, _ in whole.in_periods(periods):
        dates, same = np.unique(paid[:, 0], return_inverse=True)
        found.append((dates, (flow.by_date()[:, :, 0].T * weights[:, :, 0]) @ np.eye(len(dates))[same]))
    return found
