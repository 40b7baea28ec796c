"""From a state model to what each trigger is expected to pay, and when."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Mask, Rows, distinct, is_constant, nonzero, take
from premcalc.contract.payments import Guaranteed, Lapse, Payment, Refund, Trigger, Upon, While
from premcalc.contract.policies import Policies
from premcalc.contract.timing import CONTINUOUS, SAME_INSTANT, Timings, in_months
from premcalc.engine.states.cohorts import Position
from premcalc.engine.states.lives.uniform_deaths import UniformDeaths
from premcalc.engine.states.quadrature import ORDER
from premcalc.engine.states.state_model import Dating, Flow, Paid, StateModel

_MILD = 0.1  # a force of interest up to which `ORDER` dates of a year discount it exactly
_LONG_RUNS = 6  # risks in a cohort, from which repeating a value is quicker than fetching it for each
_CERTAIN = frozenset([0])


class Expected(NamedTuple):
    """A `flow` of chances on some dates of each year, and the `weights[year, date, risk]` that multiply them.

    `paid[date, risk]` is the part of the year at which each date's amount is paid, which for a claim may be later.
    What falls in `arrears[risk]` belongs to the period that ends on its date. The flow's amounts are still by cohort.
    An axis is 1 where nothing changes along it.
    """

    flow: Flow
    weights: Floats
    paid: Floats
    arrears: Mask | bool = False

    def in_periods(self, periods: int) -> Iterator["Expected"]:
        """The expected payments of each of so many equal periods of the year: those of the dates that fall in it."""
        if periods == 1:
            yield self
            return
        flow, time = self.flow, self.flow.dates * periods
        period_of = np.where(self.arrears, np.ceil(time - SAME_INSTANT) - 1, np.floor(time + SAME_INSTANT))
        weights = np.broadcast_to(self.weights, (len(self.weights), len(time), self.weights.shape[2]))
        for period in range(periods):
            inside = np.clip(period_of, 0, periods - 1) == period
            dates = np.flatnonzero(inside.any(axis=1))
            if flow.shares is None:
                part = flow._replace(dates=flow.dates[dates], amounts=flow.amounts[dates])
            else:
                part = flow._replace(dates=flow.dates[dates], shares=flow.shares[:, dates])
            yield Expected(part, weights[:, dates] * inside[dates], self.paid[dates])


def stops_early(policies: Policies, trigger: Trigger) -> bool:
    """Whether a trigger refunds premiums that an earlier death may have stopped."""
    return isinstance(trigger, Upon) and bool(trigger.refund and trigger.refund.premiums.states != policies.in_force)


def dating_of(policies: Policies, trigger: Trigger) -> Dating:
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
        periods = max(periods, policies.contract.lapse_timings.periods)
    if not smooth:
        return Dating(periods)
    if curve := policies.basis.curve:
        periods = max(periods, curve.periods)
    if (origin := policies.basis.curve_origin) is not None and (origin % 1).any():
        periods = 12  # the curve bends within policy years
    return Dating(periods, ORDER if steepest <= _MILD else 2 * ORDER)


def _shares(timings: Timings, dates: Floats) -> Floats:
    """As `timings.shares`, from a table of every timing up to theirs. The last axis is 1 if all rows agree."""
    if all(map(is_constant, timings)):
        return timings.take(slice(0, 1)).shares(dates)
    if nonzero(timings.late):
        return timings.shares(dates)
    every = np.arange(2 * timings.periods)
    table = Timings.of(every // 2 + 1, every % 2 == 1).shares(dates)
    return table.take(2 * (timings.frequency - 1) + timings.arrears, axis=1, mode="clip")


class ExpectedPayments:
    """What each trigger is expected to pay for some risks, before any interest.

    The policies `rows` stand for the risks, which come cohort by cohort, and the policies `cohort_rows` stand for the
    cohorts of the `model`. `cohort` is each risk's place in the model, or None where each risk has a cohort to itself.
    """

    def __init__(
        self,
        policies: Policies,
        position: Position,
        datings: dict[Trigger, Dating],
        rows: Ints,
        model: StateModel,
        cohort: Ints | None,
        cohort_rows: Ints,
    ) -> None:
        self.policies, self.position, self.rows, self._datings = policies, position, rows, datings
        self.model, self.cohort, self._cohort_rows = model, cohort, cohort_rows
        self.first_year = take(position.year, rows)
        self._moves = cache(model.moves)

    def of(self, trigger: Trigger) -> list[Expected]:
        """What a trigger pays, for each run of years that are alike. A guarantee pays as if it were sure to begin."""
        dating = self._datings[trigger]
        if isinstance(trigger, Upon):
            return self._upon(trigger, dating)
        if isinstance(trigger, Lapse):
            return [self._lapse(trigger, self._by_risk(flow)) for flow in self.model.lapses(trigger.states)]
        runs = self._while(trigger, dating)
        if isinstance(trigger, While) and trigger.growth is not None:
            growth = 1 + take(trigger.growth, self.rows)
            return [part._replace(weights=part.weights * growth**part.paid) for part in runs]
        return runs

    def level(self, payment: Payment, rows: Rows, risk: Ints) -> Floats | float:
        """For policies of the given risks, the level at which a guarantee should begin, or did. Otherwise 1."""
        if not isinstance(trigger := payment.trigger, Guaranteed):
            return 1.0
        position, begins = self.position.take(rows), take(trigger.begins, rows)
        periods = 1 if begins.dtype.kind == "i" else 12
        period = np.clip(in_months(begins - position.year) * periods // 12, 0, self.model.years * periods - 1)
        cohort = risk if self.cohort is None else self.cohort.take(risk)
        chances = ((self.model.chance(states, periods)[period, cohort], level) for states, level in trigger.levels)
        levels = (chance * take(level, rows) for chance, level in chances)
        return np.where(position.since > begins, position.level, sum(levels))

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
        return Expected(flow, parts[trigger.part][None], flow.dates, arrears=True)

    def _while(self, trigger: While | Guaranteed, dating: Dating) -> list[Expected]:
        model, states = self.model, _CERTAIN
        if isinstance(trigger, While):
            states = trigger.states
            if trigger.waiting:
                model = model.after_waiting(trigger.waiting)
        else:
            model = UniformDeaths({}, model.begin, model.years)
        if trigger.timings.continuous:
            flows = map(self._by_risk, model.time_in(states, dating))
            return [Expected(flow, np.ones((1, 1, 1)), flow.dates) for flow in flows]
        timings = trigger.timings.take(self.rows)
        periods = timings.periods
        dates = np.arange(int(timings.arrears.all()), periods + int(timings.arrears.any())) / periods
        weights = _shares(timings, dates)[None]
        if timings.arrears.all():
            model = model.in_arrears()
        flows = map(self._by_risk, model.on_dates(states, dates))
        arrears = timings.arrears[:1] if is_constant(timings.arrears) else timings.arrears
        return [Expected(flow, weights[:, : len(flow.dates)], flow.dates, arrears) for flow in flows]

    def _upon(self, trigger: Upon, dating: Dating) -> list[Expected]:
        refund, early = trigger.refund, stops_early(self.policies, trigger)
        if refund and early:
            paid = Paid(self._paid_by(refund), refund.premiums.states, take(self.position.paid, self._cohort_rows))
            flows = [self._by_risk(flow) for flow in self.model.moves(trigger.moves, dating, paid)]
        else:
            flows = [self._by_risk(flow) for flow in self._moves(trigger.moves, dating)]
        runs = []
        for flow in flows:
            paid_at = trigger.paid_at(flow.dates, self.rows)
            weights = self._refunded(refund, flow, paid_at, early) if refund else np.ones((1, 1, 1))
            runs.append(Expected(flow, weights, paid_at))
        return runs

    def _refunded(self, refund: Refund, flow: Flow, paid_at: Floats, early: bool) -> Floats:
        """[year, date, risk]: the premiums so far, unless the flow counts them, with their interest until paid."""
        number = stand_ins = np.arange(len(self.rows))
        if paid_at.shape[1] == 1:
            number, stand_ins = distinct(self.first_year, *(take(column, self.rows) for column in refund.columns))
        rows, years = self.rows.take(stand_ins), self.years(flow)
        if years.shape[2] > 1:
            years = years.take(stand_ins, axis=2)
        weights = np.ones((1, 1, 1)) if early else refund.paid_before(years + flow.dates, rows)
        if nonzero(refund.interest):
            growth = 1 + take(refund.interest, rows)
            weights = weights * growth**years * growth**paid_at
        return weights if weights.shape[2] == 1 or number is stand_ins else weights.take(number, axis=2, mode="clip")

    def _paid_by(self, refund: Refund) -> Callable[[Floats], Floats]:
        since = take(self.position.since, self._cohort_rows)
        return lambda time: refund.paid_before(since + time, self._cohort_rows)
