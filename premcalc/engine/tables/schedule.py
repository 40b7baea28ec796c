"""One policy year by year: its chances, cash flows, and premiums accumulated with interest."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.contract.cash_flows import own_payments
from premcalc.contract.named_states import NamedStates
from premcalc.contract.payments import Guaranteed, Trigger, Upon
from premcalc.contract.policies import Policies
from premcalc.contract.status import State
from premcalc.contract.timing import CONTINUOUS
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.states.cohorts import Cohorts, Position, whole_years
from premcalc.engine.states.quadrature import ORDER, gauss
from premcalc.engine.states.state_model import Flow, Grain, StateModel
from premcalc.engine.valuation.expected_payments import ExpectedPayments, grain_of
from premcalc.engine.valuation.present_values import Values, yearly_values

ENDED, LAPSED = "ended", "lapsed"


class Schedule(NamedTuple):
    """A row for each anniversary. `values` are at issue, of the year that follows each."""

    year: Ints
    values: Values
    states: dict[State, Floats]
    in_force: Floats
    discount: Floats
    premium: Floats
    benefit: Floats


def schedule(one: Priced) -> Schedule:
    """From issue to the term or, for life, to the last year that adds to the present values."""
    p = one.policies
    values = Values(*(column[:, 0] for column in yearly_values(p)))
    rows = len(values.death)
    if p.for_life:
        left = np.array([np.cumsum(column[::-1])[::-1] / (column.sum() or 1) for column in values[:6]])
        rows = int(np.flatnonzero(left.max(axis=0) > 1e-14)[-1]) + 1
        values = values.take(slice(0, rows))
    year = np.arange(rows)
    model = model_at_issue(p, rows)
    states = {state: model.chance(frozenset([state]))[:, 0] for state in p.status.states()}
    covered = (year >= p.defer) & (year < p.end) & (p.product.on_death or p.product.annuity)
    benefit = np.where(covered, p.benefit_in(year), np.where((year == p.end) & p.product.at_maturity, p.maturity, 0))
    if p.payments:
        benefit = benefit + most_paid(p, year)
    premium = one.paid * (year < p.premium_term) * p.pattern_in(year)
    return Schedule(
        year, values, states, np.sum(list(states.values()), axis=0), p.basis.discount(year), premium, benefit
    )


def model_at_issue(one: Policies, years: int) -> StateModel:
    """A policy's states over so many years."""
    return Cohorts(one, Position.of(one)).model(np.zeros(1, np.int64), years, closed_form=False)


def ended_states(one: Policies, plan: Schedule) -> dict[str, Floats]:
    """The chance at each anniversary that the policy has ended, in each of the ways that have a name."""

    def so_far(flows: list[Flow]) -> Floats:
        return np.append(0, np.cumsum(flows[0].by_date().sum(axis=0)[:-1, 0]))

    status, model = one.status, model_at_issue(one, len(plan.year))
    lapsed = so_far(model.lapses(one.lapsing))
    found = {ENDED: np.maximum(1 - plan.in_force - lapsed, 0)}
    if isinstance(status, NamedStates):
        entries = {
            state: frozenset(move for move in status.moves if move[1] == state) for state in sorted(status.ended)
        }
        found = {status.label_of(state): so_far(model.moves(moves, Grain())) for state, moves in entries.items()}
    if one.basis.lapses:
        found[LAPSED] = found.get(LAPSED, 0) + lapsed
    return found


def most_paid(one: Policies, year: Ints) -> Floats:
    """The most that a policy's own list of payments pays in each of some years, on one move or else in one state."""
    on: dict[object, Floats] = {}
    for payment in own_payments(one):
        trigger, amounts = payment.trigger, payment.amounts(int(year.max()) + 1)[year]
        assert not isinstance(trigger, Guaranteed)
        for place in trigger.moves if isinstance(trigger, Upon) else trigger.states:
            on[place] = on.get(place, 0) + amounts
    return np.asarray(np.max([np.zeros(len(year)), *on.values()], axis=0))


def cash_values(policies: Policies, plan: Schedule) -> Floats:
    """Earlier years' premiums with interest from each one's date, plus the year's own."""
    timing, year = policies.premium_timing, plan.year[:, None]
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
    model = model_at_issue(one, years)
    grain = grain_of(one, trigger)
    grain = grain._replace(nodes=2 * ORDER if grain.nodes else 0)
    ((flow, weights, paid),) = ExpectedPayments(one, position, first, model, None, first).of(trigger, grain)
    amounts = flow.by_date()
    dates, same = np.unique(paid[:, 0], return_inverse=True)
    return dates, (amounts[:, :, 0].T * weights[:, :, 0]) @ np.eye(len(dates))[same]
