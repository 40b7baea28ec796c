"""From a state model to what each trigger is expected to pay, and when."""

from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, distinct, is_constant, nonzero, take
from premcalc.contract.payments import Guaranteed, Lapse, Refund, Trigger, Upon, While
from premcalc.contract.policies import Policies
from premcalc.contract.timing import CONTINUOUS, Timings
from premcalc.engine.states.cohorts import Position
from premcalc.engine.states.lives.uniform_deaths import UniformDeaths
from premcalc.engine.states.quadrature import ORDER
from premcalc.engine.states.state_model import Flow, Grain, Paid, StateModel

_MILD = 0.1  # a force of interest up to which `ORDER` dates of a year discount it exactly
_LONG_RUNS = 6  # risks in a cohort, from which repeating a value is quicker than fetching it for each
_CERTAIN = frozenset([0])


class Expected(NamedTuple):
    """A flow that `weights[year, date, risk]` multiply. `paid[date, risk]` is when each date's part is paid.

    The flow's amounts are still by cohort, and all else is by risk. An axis is 1 where nothing changes along it.
    """

    flow: Flow
    weights: Floats
    paid: Floats


def stops_early(policies: Policies, trigger: Trigger) -> bool:
    """Whether it refunds premiums that an earlier death may have stopped."""
    return isinstance(trigger, Upon) and bool(trigger.refund) and policies.paying != policies.in_force


def grain_of(policies: Policies, trigger: Trigger) -> Grain:
    """How finely a trigger's events must be resolved within a year."""
    steepest = policies.basis.steepest
    if isinstance(trigger, Upon):
        periods, smooth = trigger.timing.frequency or 1, trigger.timing.frequency == CONTINUOUS
        if trigger.refund:
            premiums = trigger.refund.premiums.timings
            periods, smooth = max(periods, premiums.periods), smooth or premiums.continuous
            steepest += float(np.abs(np.log1p(trigger.refund.interest)).max())
    else:
        periods, smooth = trigger.timings.periods, trigger.timings.continuous
        if isinstance(trigger, While) and trigger.growth is not None:
            steepest += float(np.abs(np.log1p(trigger.growth)).max())
    if policies.basis.lapses:
        periods = max(periods, policies.lapse_timings.periods)
    if not smooth:
        return Grain(periods)
    if curve := policies.basis.curve:
        periods = max(periods, curve.periods)
    if (origin := policies.basis.curve_origin) is not None and (origin % 1).any():
        periods = 12  # the curve bends within policy years
    return Grain(periods, ORDER if steepest <= _MILD else 2 * ORDER)


def _shares(timings: Timings, dates: Floats) -> Floats:
    """As `timings.shares`, from a table of every timing up to theirs. The last axis is 1 if all rows agree."""
    if all(map(is_constant, timings)):
        return timings.take(slice(0, 1)).shares(dates)
    every = np.arange(2 * timings.periods)
    table = Timings(every // 2 + 1, every % 2 == 1).shares(dates)
    return table.take(2 * (timings.frequency - 1) + timings.arrears, axis=1, mode="clip")


class ExpectedPayments:
    """The triggers of some risks, which the policies `rows` stand for. `cohort` is each one's place in the model.

    The risks come cohort by cohort. With no `cohort`, flows are left as the model gives them: it has a cohort for each
    risk, or the `rows` are kinds that all its cohorts share. `cohort_rows` are the policies that stand for its cohorts.
    """

    def __init__(
        self,
        policies: Policies,
        position: Position,
        rows: Ints,
        model: StateModel,
        cohort: Ints | None,
        cohort_rows: Ints,
    ) -> None:
        self.policies, self.position, self.rows = policies, position, rows
        self.model, self.cohort, self._cohort_rows = model, cohort, cohort_rows
        self.first_year = take(position.year, rows)
        self._moves = cache(model.moves)

    def of(self, trigger: Trigger, grain: Grain) -> list[Expected]:
        """What a trigger pays. A guaranteed one pays as if it were sure to begin."""
        if isinstance(trigger, Upon):
            return self._upon(trigger, grain)
        if isinstance(trigger, Lapse):
            return [self._lapse(trigger, self._by_risk(flow)) for flow in self.model.lapses(trigger.states)]
        found = self._while(trigger, grain)
        if isinstance(trigger, While) and trigger.growth is not None:
            growth = 1 + take(trigger.growth, self.rows)
            return [part._replace(weights=part.weights * growth**part.paid) for part in found]
        return found

    def of_risks(self, values: Floats) -> Floats:
        """Values with a last axis of cohorts, by risk instead."""
        if self.cohort is None:
            return values
        if len(self.cohort) < _LONG_RUNS * self.model.size:
            return values.take(self.cohort, axis=-1, mode="clip")
        return values.repeat(self._risks_in_cohort, axis=-1)

    @cached_property
    def _risks_in_cohort(self) -> Ints:
        assert self.cohort is not None
        return np.bincount(self.cohort)

    def years(self, flow: Flow) -> Floats:
        """[year, 1, risk]: the policy years of a flow."""
        first = self.first_year if nonzero(self.first_year) else self.first_year[:1]
        return np.arange(flow.years.start, flow.years.stop, dtype=float)[:, None, None] + first

    def _by_risk(self, flow: Flow) -> Flow:
        def shared(values: Floats) -> Floats:
            return values if values.shape[-1] == 1 else self.of_risks(values)

        shares = None if flow.shares is None else shared(flow.shares)
        return Flow(flow.years, shared(flow.dates), flow.amounts, shares)

    @staticmethod
    def _lapse(trigger: Lapse, flow: Flow) -> Expected:
        parts = {"all": np.ones_like(flow.dates), "passed": flow.dates, "left": 1 - flow.dates}
        return Expected(flow, parts[trigger.part][None], flow.dates)

    def _while(self, trigger: While | Guaranteed, grain: Grain) -> list[Expected]:
        model, states = self.model, _CERTAIN
        if isinstance(trigger, While):
            states = trigger.states
            if trigger.waiting:
                model = model.after_waiting(trigger.waiting)
        else:
            model = UniformDeaths({}, model.begin, model.years)
        if trigger.timings.continuous:
            flows = map(self._by_risk, model.time_in(states, grain))
            return [Expected(flow, np.ones((1, 1, 1)), flow.dates) for flow in flows]
        timings = trigger.timings.take(self.rows)
        periods = timings.periods
        dates = np.arange(int(timings.arrears.all()), periods + int(timings.arrears.any())) / periods
        weights = _shares(timings, dates)[None]
        if timings.arrears.all():
            model = model.in_arrears()
        flows = map(self._by_risk, model.on_dates(states, dates))
        return [Expected(flow, weights[:, : len(flow.dates)], flow.dates) for flow in flows]

    def _upon(self, trigger: Upon, grain: Grain) -> list[Expected]:
        refund, early = trigger.refund, stops_early(self.policies, trigger)
        if refund and early:
            paid = Paid(self._paid_by(refund), refund.premiums.states, take(self.position.paid, self._cohort_rows))
            flows = [self._by_risk(flow) for flow in self.model.moves(trigger.moves, grain, paid)]
        else:
            flows = [self._by_risk(flow) for flow in self._moves(trigger.moves, grain)]
        found = []
        for flow in flows:
            paid_at = trigger.timing.paid_at(flow.dates)
            weights = self._refunded(refund, flow, paid_at, early) if refund else np.ones((1, 1, 1))
            found.append(Expected(flow, weights, paid_at))
        return found

    def _refunded(self, refund: Refund, flow: Flow, paid_at: Floats, early: bool) -> Floats:
        """[year, date, risk]: the premiums so far, unless the flow counts them, with their interest until paid."""
        number = examples = np.arange(len(self.rows))
        if flow.dates.shape[1] == 1:
            number, examples = distinct(self.first_year, *(take(column, self.rows) for column in refund.columns))
        rows, years = self.rows.take(examples), self.years(flow)
        if years.shape[2] > 1:
            years = years.take(examples, axis=2)
        weights = np.ones((1, 1, 1)) if early else refund.paid_before(years + flow.dates, rows)
        if nonzero(refund.interest):
            growth = 1 + take(refund.interest, rows)
            weights = weights * growth**years * growth**paid_at
        return weights if weights.shape[2] in (1, len(number)) else weights.take(number, axis=2, mode="clip")

    def _paid_by(self, refund: Refund) -> Callable[[Floats], Floats]:
        since = take(self.position.since, self._cohort_rows)
        return lambda time: refund.paid_before(since + time, self._cohort_rows)
