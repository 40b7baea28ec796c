"""One policy year by year: its chances, cash flows, and premiums accumulated with interest."""

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.contract.cash_flows import rider_payments, valued_payments
from premcalc.contract.named_states import NamedStates
from premcalc.contract.payments import Guaranteed, Payment, Trigger, Upon
from premcalc.contract.policies import Policies
from premcalc.contract.timing import CONTINUOUS
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.states.cohorts import Cohorts, Position, whole_years
from premcalc.engine.states.quadrature import ORDER, gauss
from premcalc.engine.states.state_model import Dating, Flow, StateModel
from premcalc.engine.valuation.expected_payments import ExpectedPayments, dating_of
from premcalc.engine.valuation.ledger import Ledger, still_to_come
from premcalc.engine.valuation.values import Values
from premcalc.year_lists import factor_in

ENDED, LAPSED = "ended", "lapsed"


class Schedule:
    """One policy's ledger as seen from issue. Each array has a row for each anniversary, and the year that follows it.

    The rows run to the term or, for life, to the last year that adds to the present values.
    """

    def __init__(self, one: Priced) -> None:
        self.ledger = ledger = Ledger(one.policies)
        contract, states = one.policies.contract, one.policies.status.states()
        listed = valued_payments(one.policies)
        tables = ledger.at_issue(listed, [frozenset([state]) for state in states])
        values = Values.of(listed, [table[:, 0] for table in tables[: len(listed)]], (len(ledger.time),))
        rows = len(ledger.time)
        if contract.for_life:
            left = np.array([still_to_come(column) / (column.sum() or 1) for column in values[:6]])
            rows = int(np.flatnonzero(left.max(axis=0) > 1e-14)[-1]) + 1
        self.year: Ints = np.arange(rows)
        self.values = values.take(slice(0, rows))
        """vᵗ·ₜp·c(t): the value at issue of each year's payments."""
        self.states = {s: table[:rows, 0] for s, table in zip(states, tables[len(listed) :], strict=True)}
        self.in_force: Floats = np.sum(list(self.states.values()), axis=0)
        self.discount: Floats = ledger.discount[:rows, 0]
        due = (self.year < contract.premiums.years) * factor_in(contract.premiums.pattern, self.year)
        self.premium: Floats = one.paid * due
        self.benefit = _benefits(one.policies, self.year)

    def values_of(self, payments: list[Payment]) -> list[Floats]:
        """vᵗ·ₜp·c(t) for each of any payments."""
        return [table[: len(self.year), 0] for table in self.ledger.at_issue(payments)]


def _benefits(one: Policies, year: Ints) -> Floats:
    """The benefit that is insured in each year, with the most that the riders pay on one move or in one state."""
    contract = one.contract
    covered = (year >= contract.defer) & (year < contract.end) & bool(contract.covers_death or contract.annuity)
    benefit = np.where(covered, contract.benefit_in(year), np.where(year == contract.end, contract.maturity_amount, 0))
    by_event: dict[object, Floats] = {}
    for payment in rider_payments(one):
        trigger, amounts = payment.trigger, payment.amounts(len(year))
        assert not isinstance(trigger, Guaranteed)
        for event in trigger.moves if isinstance(trigger, Upon) else trigger.states:
            by_event[event] = by_event.get(event, 0) + amounts
    return np.asarray(benefit + np.max([np.zeros(len(year)), *by_event.values()], axis=0))


def _model_at_issue(one: Policies, years: int) -> StateModel:
    return Cohorts(one, Position.of(one)).model(np.zeros(1, np.int64), years, closed_form=False)


def ended_states(one: Policies, plan: Schedule) -> dict[str, Floats]:
    """The chance at each anniversary that the policy has ended, in each of the ways that have a name."""

    def so_far(flows: list[Flow]) -> Floats:
        return np.append(0, np.cumsum(flows[0].by_date().sum(axis=0)[:-1, 0]))

    status, model = one.status, _model_at_issue(one, len(plan.year))
    lapsed = so_far(model.lapses(one.contract.surrender.states))
    chances = {ENDED: np.maximum(1 - plan.in_force - lapsed, 0)}
    if isinstance(status, NamedStates):
        entries = {
            state: frozenset(move for move in status.moves if move[1] == state) for state in sorted(status.ended)
        }
        chances = {status.label_of(state): so_far(model.moves(moves, Dating())) for state, moves in entries.items()}
    if one.basis.lapses:
        chances[LAPSED] = chances.get(LAPSED, 0) + lapsed
    return chances


def premiums_with_interest(policies: Policies, plan: Schedule) -> Floats:
    """Earlier years' premiums with interest from each one's date, plus the year's own."""
    timing, year = policies.contract.premiums.timing, plan.year[:, None]
    nodes, weights = gauss(ORDER)
    dates, shares = ((np.arange(12)[:, None] + nodes) / 12).ravel(), np.tile(weights / 12, 12)
    if timing.frequency != CONTINUOUS:
        dates, shares = timing.dates, np.full(timing.frequency, 1 / timing.frequency)
    spread = policies.basis.discount(year + dates, year) @ shares
    earlier = np.append(0, np.cumsum(plan.premium * plan.discount * spread)[:-1])
    cash: Floats = earlier / plan.discount + plan.premium
    return cash


def survival(policies: Policies, years: int) -> Floats:
    """[life, year]: each life's own chance of reaching each anniversary, before any common shock."""
    time = whole_years(years)
    return np.array(
        [np.exp(-m.hazard(a, time))[:, 0] for m, a in zip(policies.basis.mortality, policies.basis.ages, strict=True)]
    )


def expected_by_date(one: Policies, trigger: Trigger, years: int) -> tuple[Floats, Floats]:
    """The dates of a year on which a trigger pays, and what it is expected to: [year, date].

    Discounting from those dates is exact at any interest.
    """
    position, first = Position.of(one), np.zeros(1, np.int64)
    model = _model_at_issue(one, years)
    dating = dating_of(one, trigger)
    dating = dating._replace(nodes=2 * ORDER if dating.nodes else 0)
    ((flow, weights, paid, _),) = ExpectedPayments(one, position, {trigger: dating}, first, model, None, first).of(
        trigger
    )
    amounts = flow.by_date()
    dates, same = np.unique(paid[:, 0], return_inverse=True)
    return dates, (amounts[:, :, 0].T * weights[:, :, 0]) @ np.eye(len(dates))[same]
