"""A quote workbook's sheet Survival as formulas of the death rates, for one or two independent lives.

Under uniform deaths every life's survival is a straight line between birthdays and anniversaries. So the formulas
are exact, with a row for each of those and for each payment date. A row's claims are those until the next row.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import lcm, prod
from typing import NamedTuple

import numpy as np

from premcalc.contract.payments import Guaranteed, Refund, Trigger, Upon, While
from premcalc.contract.policies import Policies
from premcalc.contract.status import State, States, members
from premcalc.contract.timing import CONTINUOUS, SAME_INSTANT, YEARLY, Timing
from premcalc.engine.tables.schedule import expected_by_date, survival
from premcalc.reports.formats.workbook.chances import Chances
from premcalc.reports.formats.workbook.discounting import Discounting
from premcalc.reports.formats.workbook.formula_sheet import FormulaSheet
from premcalc.reports.formats.workbook.formulas import Formula, exp, if_small, in_year, ln, summed, term, total
from premcalc.reports.formats.workbook.life_sheets import LifeSheet, is_uniform
from premcalc.reports.language import tr

_MOST_LIVES = 2
_SERIES_BELOW = 0.003  # a force of interest × time under this is too small to divide by
_DATE_DECIMALS, _SAME_CHANCE = 12, 1e-11  # allowances for rounding error
_Weights = tuple[Formula, Formula]
_EVEN = (term(0.5), term(0.5))


class _Paid(NamedTuple):
    """The premiums paid by each row. If a death has `stopped` them, each is also times the chance of that death."""

    cells: list[Formula]
    stopped: bool


def _timings(trigger: Trigger) -> list[Timing]:
    if not isinstance(trigger, Upon):
        return [trigger.timings.first]
    return [trigger.timing, *(_timings(trigger.refund.premiums) if trigger.refund else [])]


def is_live(p: Policies, triggers: Sequence[Trigger], years: int) -> bool:
    """Whether formulas can follow the mortality rates exactly, for all of these triggers."""
    status, lump_sums = p.status, [trigger for trigger in triggers if isinstance(trigger, Upon)]
    grows = any(getattr(trigger, "growth", None) is not None for trigger in triggers)
    if status.lives > _MOST_LIVES or p.basis.dependence or p.basis.markov or p.basis.lapses or grows:
        return False
    deaths = {(state, state ^ 1 << life) for state in p.in_force for life in members(state)}
    for trigger in triggers:
        timings = _timings(trigger)
        if isinstance(trigger, Upon):
            paid = timings.pop(0)
            if not trigger.moves <= deaths or (paid.frequency == CONTINUOUS and p.basis.curve):
                return False
        if any(timing.frequency == CONTINUOUS for timing in timings):
            return False
    yearly = p.contract.periods == 1 and all(each.frequency == 1 for trigger in triggers for each in _timings(trigger))
    unordered = all(trigger.moves == status.claims and status.counts_only(status.everyone) for trigger in lump_sums)
    return ((yearly and unordered) or all(map(is_uniform, p.basis.mortality))) and _deaths_alone(p, years)


def _deaths_alone(p: Policies, years: int) -> bool:
    """Whether each state's chance is the product of the lives' own, so that nothing else moves a policy."""
    lives = survival(p, years)
    for state in p.in_force:
        product = prod(alive if life in members(state) else 1 - alive for life, alive in enumerate(lives))
        chances = expected_by_date(p, While(frozenset([state]), YEARLY.repeated(1)), years + 1)[0][1][:, 0]
        if not np.allclose(chances, product, 0, _SAME_CHANCE):
            return False
    return True


class LiveChances(Chances):
    """`dates` has each row's policy year and the part of it that has passed, and `alive` is indexed [life][row].

    These rows are finer than the timeline's. `starts` has the one with which each of its periods starts.
    """

    def __init__(
        self, sheet: FormulaSheet, triggers: Sequence[Trigger], lives: list[LifeSheet], interest: Discounting
    ) -> None:
        self.sheet, self.interest, self.timeline = sheet, interest, interest.timeline
        periods = self.timeline.periods
        often = lcm(periods, *(timing.frequency or 1 for trigger in triggers for timing in _timings(trigger)))
        parts = [period / often for period in range(often)]
        for birthday in (round(-life.past_birthday % 1, _DATE_DECIMALS) for life in lives):
            if all(abs(birthday - part) > SAME_INSTANT / often for part in (*parts, 1)):
                parts.append(birthday)
        self.dates: list[tuple[int, float]] = []
        self.starts, self._periods, discounts = [], [], []
        for row in self.timeline.rows:
            year, period = divmod(row, periods)
            begins, ends = period / periods, (period + 1) / periods
            inside = sorted(part for part in parts if begins <= part < ends) if row < self.timeline.last else [begins]
            self.starts.append(len(self.dates))
            self.dates += [(year, part) for part in inside]
            self._periods += [row] * len(inside)
            discounts += [interest.at(row, part - begins) for part in inside]
        self.rows = range(len(self.dates) - 1)
        sheet.note = tr(
            "Each life's survival is a straight line from one row to the next, so these formulas are exact. "
            "The payments are numbered as on the sheet Payments."
        )
        self.times = sheet.fill(tr("Time"), (year + part for year, part in self.dates), "factor")
        self.discount = sheet.fill(tr("Discount"), discounts)
        self.alive = [
            sheet.fill(tr("Life {life} alive", life=number), (life.alive(year + part) for year, part in self.dates))
            for number, life in enumerate(lives, 1)
        ]

    def of_states(self, states: States) -> list[Formula]:
        return [self._chance(states, row) for row in self.starts]

    def count(self, trigger: Upon, heading: str) -> list[Formula]:
        moves = [self._moves(trigger, row, _EVEN, {}) for row in self.rows]
        return self._by_period(self.sheet.fill(tr("{payment}: chance", payment=heading), moves))

    def value(self, trigger: Trigger, heading: str) -> list[Formula]:
        values = self._upon(trigger, heading) if isinstance(trigger, Upon) else self._while(trigger)
        return self._by_period(self.sheet.fill(tr("{payment}: value of 1", payment=heading), values))

    def _by_period(self, cells: list[Formula]) -> list[Formula]:
        return [summed(cells[start:stop]) for start, stop in pairwise(self.starts)]

    def _as_in(self, state: State, life: int, row: int) -> Formula:
        """The chance that a life is alive or dead, as it is in a state."""
        return self.alive[life][row] if life in members(state) else 1 - self.alive[life][row]

    def _chance(self, states: States, row: int) -> Formula:
        lives = range(len(self.alive))
        return total(prod(self._as_in(state, life, row) for life in lives) for state in sorted(states, reverse=True))

    def _is_due(self, row: int, timing: Timing) -> bool:
        period = (self.dates[row][1] - timing.late / 12) * timing.frequency
        return abs(period - round(period)) < SAME_INSTANT

    def _while(self, trigger: While | Guaranteed) -> list[Formula]:
        timing, values = trigger.timings.first, []
        for row in (row + timing.arrears for row in self.rows):
            likely = self._chance(trigger.states, row) if isinstance(trigger, While) else term(1)
            values.append(self.discount[row] * likely / timing.frequency if self._is_due(row, timing) else term(0))
        return values

    def _upon(self, trigger: Upon, heading: str) -> list[Formula]:
        timing, refund = trigger.timing, trigger.refund
        growth = 1 + term(refund.interest[0]) if refund else term(1)
        paid = self._premiums_paid(refund, growth, trigger, heading) if refund else {}
        values = []
        for row in self.rows:
            weights, paid_in = _EVEN, row
            if timing.frequency == CONTINUOUS:
                weights = self._weights(row, growth, heading)
            else:
                step = 1 if timing.arrears else -1
                paid_in += timing.arrears
                while paid_in in self.rows and not self._is_due(paid_in, timing):  # no later than the end
                    paid_in += step
            worth = self.discount[paid_in] * growth ** self.times[paid_in]
            values.append(worth * self._moves(trigger, row, weights, paid))
        return values

    def _weights(self, row: int, growth: Formula, heading: str) -> _Weights:
        """∫ (1 − s) e^(−zs) ds and ∫ s e^(−zs) ds over (0, 1), by their series where z is too small to divide by."""
        force = ln((1 + self.interest.rates[self._periods[row]]) / growth)
        time = self.times[row + 1] - self.times[row]
        z = self.sheet.put(tr("{payment}: force of interest × time", payment=heading), force * time)
        fall = exp(0 - z)
        early = if_small(z, _SERIES_BELOW, 0.5 - z / 6 + z**2 / 24 - z**3 / 120, (z - 1 + fall) / z**2)
        late = if_small(z, _SERIES_BELOW, 0.5 - z / 3 + z**2 / 8 - z**3 / 30, (1 - fall * (z + 1)) / z**2)
        at_start = self.sheet.put(tr("{payment}: weight at start", payment=heading), early)
        return at_start, self.sheet.put(tr("{payment}: weight at end", payment=heading), late)

    def _premiums_paid(self, refund: Refund, growth: Formula, trigger: Upon, heading: str) -> dict[State, _Paid]:
        """For each state that a claim can leave, the premiums paid before it, as at issue at the refund's interest."""
        timing, so_far, paid = refund.premiums.timings.first, term(0), []
        for row in self.rows:
            year = self.dates[row][0]
            if self.timeline.time(self._periods[row]) < refund.years[0] and self._is_due(row, timing):
                premium = in_year(refund.pattern.first if refund.pattern else (), year) / timing.frequency
                so_far += premium / growth ** self.times[row]
            paid.append(so_far := self.sheet.put(tr("{payment}: premiums paid", payment=heading), so_far, "factor"))
        found = {}
        for state in sorted({before for before, _ in trigger.moves}):
            found[state] = _Paid(paid, stopped=False)
            if state not in refund.premiums.states:
                dead = 1 - members(state)[0]
                name = tr("{payment}: premiums paid, if life {life} has died", payment=heading, life=dead + 1)
                alive = self.alive[dead]
                cells = [self.sheet.put(name, 0)]
                for row in self.rows:
                    cells.append(self.sheet.put(name, cells[-1] + paid[row] * (alive[row] - alive[row + 1])))
                found[state] = _Paid(cells, stopped=True)
        return found

    def _moves(self, trigger: Upon, row: int, weights: _Weights, paid: dict[State, _Paid]) -> Formula:
        """The fall in the dying life's survival, times the mean chance that the other is as the move needs."""
        terms = []
        for before, after in sorted(trigger.moves, reverse=True):
            (life,), size = members(before ^ after), term(1)
            ends = [term(1), term(1)]
            if len(self.alive) > 1:
                ends = [self._as_in(before, 1 - life, end) for end in (row, row + 1)]
            if paid and paid[before].stopped:
                ends = paid[before].cells[row : row + 2]
            elif paid:
                size = paid[before].cells[row]
            certain = len(self.alive) == 1 and weights is _EVEN
            mean = term(1) if certain else ends[0] * weights[0] + ends[1] * weights[1]
            terms.append(size * (self.alive[life][row] - self.alive[life][row + 1]) * mean)
        return total(terms)
