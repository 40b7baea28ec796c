"""The loss at issue on one policy, as a function of what happens to its lives.

Two times decide it: when the policy ends, and when an earlier death changes what is paid (the switch).
Neither is ever exactly a payment date.
"""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.contract.cash_flows import payments
from premcalc.contract.payments import PER_PREMIUM, Guaranteed, Trigger, Upon
from premcalc.contract.status import States
from premcalc.contract.timing import CONTINUOUS, Timing, in_months
from premcalc.engine.loss import earlier_death as switches
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.states.quadrature import ORDER, gauss

OUTCOMES = CLAIM, NO_CLAIM, MATURITY = range(3)
"""A death claim; any other end; and the end of the term in a state that a maturity benefit asks for."""


class Loss(NamedTuple):
    """The loss at the premium paid, and what it falls by when that premium rises by 1."""

    amount: Floats
    income: Floats


class LossFunction:
    """Certain present values of a policy's payments, when it is followed over so many `years` or to its term."""

    def __init__(self, one: Priced, years: int) -> None:
        self.policies = p = one.policies
        self.premium, self.years = float(one.paid[0]), min(years, p.contract.end[0].item())
        self.year, self.periods = np.arange(years + 1), p.contract.periods
        listed = [payment for payment in payments(p) if payment.purpose != "claim_probability"]
        self.stages, self.maturing = switches.stages(p, listed, self.years), switches.at_maturity(p, listed)
        self.at_maturity = 0.0
        self.amounts: dict[tuple[Trigger, bool], Floats] = {}
        for payment in listed:
            amounts, key = payment.amounts(years + 1, self.periods), (payment.trigger, payment.purpose in PER_PREMIUM)
            if getattr(payment.trigger, "states", None) == self.maturing and payment.window[0] == p.contract.end[0]:
                self.at_maturity += float(amounts[round(self.years * self.periods)] * p.basis.discount(self.years)[0])
            elif amounts.any():
                self.amounts[key] = self.amounts.get(key, 0) + PER_PREMIUM.get(payment.purpose, 1) * amounts

    def timings(self, at_switch: bool = False) -> list[Timing]:
        """When the payments fall in a year: all of them, or those that the switch decides."""
        timings = []
        for trigger, _ in self.amounts:
            if isinstance(trigger, Upon):
                if not at_switch or self._at_switch(trigger):
                    timings.append(trigger.timing)
            elif not at_switch or getattr(trigger, "states", self.policies.in_force) != self.policies.in_force:
                timings.append(trigger.timings.first)
        return timings

    def __call__(self, switch: Floats, end: Floats, outcome: int) -> Loss:
        switch = np.minimum(switch, end)
        outgo, income = np.asarray(self.at_maturity * (outcome == MATURITY)), np.zeros(())
        for (trigger, is_income), amounts in self.amounts.items():
            value = self._value(trigger, amounts, switch, end, outcome)
            if is_income:
                income = income + value
            else:
                outgo = outgo + value
        return Loss(*np.broadcast_arrays(outgo - self.premium * income, income, switch)[:2])

    def _value(self, trigger: Trigger, amounts: Floats, switch: Floats, end: Floats, outcome: int) -> Floats | float:
        if isinstance(trigger, Upon):
            return self._lump_sum(trigger, amounts, switch, end, outcome)
        timing = trigger.timings.first
        if isinstance(trigger, Guaranteed):
            begins, level = trigger.begins[0], np.zeros(())
            for states, share in trigger.levels:
                entered, left = self._stay(states, switch, end)
                level = level + share[0] * ((left > begins) & (entered <= begins))
            return level * self._certain(amounts, timing, np.array(self.years + 1.0))
        entered, left = self._stay(trigger.states, switch, end)
        growth = 0.0 if trigger.growth is None else float(np.log1p(trigger.growth[0]))
        return self._certain(amounts, timing, left, growth) - self._certain(amounts, timing, entered, growth)

    def _stay(self, states: States, switch: Floats, end: Floats) -> tuple[Floats, Floats]:
        """When some states are entered and left."""
        issue = np.zeros(())
        if states == self.policies.in_force:
            return issue, end
        if not states:
            return issue, issue
        return (issue, switch) if self.policies.status.everyone in states else (switch, end)

    def _at_switch(self, trigger: Upon) -> bool:
        return (
            trigger.moves != self.policies.status.claims and switches.sources(trigger.moves) != self.policies.in_force
        )

    def _lump_sum(self, trigger: Upon, amounts: Floats, switch: Floats, end: Floats, outcome: int) -> Floats | float:
        p = self.policies
        if trigger.moves == p.status.claims and outcome != CLAIM:
            return 0.0
        time = switch if self._at_switch(trigger) else end
        year = np.minimum(time, self.years).astype(np.int64)
        paid_at = year + trigger.paid_at(time - year)
        value: Floats = np.where(time < self.years, amounts[self._period(time)] * p.basis.discount(paid_at), 0)
        if refund := trigger.refund:
            stops = self._stay(p.contract.premiums.states, switch, end)[1]
            paid = refund.paid_before(stops[..., None], slice(None))[..., 0]
            value = value * paid * (1 + refund.interest[0]) ** paid_at
        return value

    def _period(self, time: Floats) -> Ints:
        return np.asarray(np.minimum(time, self.years) * self.periods).astype(np.int64)

    def _certain(self, rates: Floats, timing: Timing, until: Floats, growth: float = 0) -> Floats:
        """The value at issue of what falls due before a time, at each period's yearly rate and a force of growth."""
        if timing.frequency != CONTINUOUS:
            dates = self.year[:, None] + timing.dates
            period = (in_months(dates) - timing.arrears) * self.periods // 12
            parts = rates[period] * np.exp(growth * timing.dates) / timing.frequency
            running = np.append(0, np.cumsum(parts * self.policies.basis.discount(dates)))
            return running[np.searchsorted(dates.ravel(), until)]
        year, part = np.divmod(np.arange(len(rates)), self.periods)
        before, after = (self._flowing(year, edge / self.periods, growth) for edge in (part, part + 1))
        running, last = np.append(0, np.cumsum(rates * (after - before))), self._period(until)
        so_far = self._flowing(year[last], np.minimum(until - year[last], 1), growth) - before[last]
        return np.asarray(running[last] + rates[last] * so_far)

    def _flowing(self, year: Ints, time: Floats, growth: float) -> Floats:
        """The value at issue of 1 a year that flows for a time from an anniversary."""
        basis = self.policies.basis
        if basis.curve:
            (nodes, weights), periods = gauss(2 * ORDER), basis.curve.periods
            total = np.zeros(np.shape(time))
            for period in range(periods):
                width = np.clip(time - period / periods, 0, 1 / periods)
                within = period / periods + width[..., None] * nodes
                total += width * ((basis.discount(year[..., None] + within) * np.exp(growth * within)) @ weights)
            return total
        force = basis.force_of_interest(year) - growth
        return np.asarray(basis.discount(year) * np.where(force == 0, time, -np.expm1(-force * time) / force))
