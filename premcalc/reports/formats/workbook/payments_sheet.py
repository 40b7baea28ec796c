"""Writes a policy's list of payments as a sheet: for each trigger the value of 1 in each period, and the amounts paid.

The list is that of `Inputs.policies`, so its amounts are formulas of the inputs. Nothing here knows a product.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from operator import add

from premcalc.contract.loans import Balance
from premcalc.contract.payments import ByMonth, Guaranteed, Payment, Trigger, Upon, While
from premcalc.contract.timing import CONTINUOUS
from premcalc.reports.document import Unit
from premcalc.reports.formats.workbook.chances import Chances
from premcalc.reports.formats.workbook.discounting import Discounting
from premcalc.reports.formats.workbook.formula_sheet import FormulaSheet
from premcalc.reports.formats.workbook.formulas import Formula, annuity_certain, in_year, term, total
from premcalc.reports.formats.workbook.timeline import Timeline
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.working.payment_words import event, is_benefit, purpose_name, value_of_one

BENEFITS = "benefits"
"""Stands for every purpose of payment that is a benefit."""
_PER_PREMIUM_OF_ONE = ("premiums", "commission", "refunds", "claim_probability")


def balance(loan: Balance, month: int) -> Formula:
    """What is owed on a loan of 1 as a month starts: the value of the instalments left, over that of them all."""
    months, rate = int(loan.months[0]), term(loan.rate[0]) / 12
    left = int(loan.first[0]) + months - month
    if not 0 < left < months:
        return term(float(left > 0))
    return annuity_certain(rate, left) / annuity_certain(rate, months)


def amount_in(payment: Payment, timeline: Timeline, row: int) -> Formula:
    """What a payment pays in a row's period: on an event, or else at the rate of so much a year."""
    start, stop = map(timeline.row_at, payment.window)
    if not start <= row < stop:
        return term(0)
    amount = term(payment.amount[0])
    for factor in payment.factors:
        if isinstance(factor, Balance):
            amount *= balance(factor, row)
            continue
        if isinstance(factor, ByMonth):
            amount *= float(factor.listed.at(row)[0])
            continue
        passed = max(timeline.year(row - timeline.row_at(factor.origin[0])), 0)
        amount *= in_year(factor.listed.first if factor.listed else (), passed) * (1 + term(factor.growth[0])) ** passed
        if factor.counts:
            amount *= passed
    return amount


def due_in(payment: Payment, timeline: Timeline, row: int) -> Formula:
    """What a payment pays in a row's period: on an event, or else in all if its state lasts."""
    amount, trigger = amount_in(payment, timeline, row), payment.trigger
    return amount if isinstance(trigger, Upon) else timeline.share(amount, trigger.timings.first, row)


def _alike(payment: Payment) -> Hashable:
    """What payments have in common that share a value of 1."""
    trigger = payment.trigger
    if isinstance(trigger, Upon):
        return payment.purpose == "claim_probability", trigger.moves, trigger.timing, trigger.refund
    if isinstance(trigger, While):
        level, part = trigger.growth is None, getattr(trigger, "part", "")
        return trigger.states, trigger.timings.first, trigger.waiting, level, part
    return trigger


class PaymentsSheet:
    """`values` holds each purpose's value at issue in each period, as formulas of this sheet's cells.

    `in_arrears` is the part of the benefits' values that is an annuity paid just as the period ends.
    """

    def __init__(
        self,
        sheet: FormulaSheet,
        case: QuotedPolicy,
        listed: Sequence[Payment],
        chances: Chances,
        interest: Discounting,
    ) -> None:
        self.sheet, self.case, self.chances, self.discounts = sheet, case, chances, interest.discounts
        self.timeline = timeline = interest.timeline
        sheet.note = tr(
            "Each row is an anniversary and the year that follows it. Each numbered payment has the expected value at "
            "issue of 1, and then the amounts that multiply it. "
            "Premiums, commission and refunds are for a premium of 1."
        )
        if timeline.monthly:
            sheet.note = tr(
                "Each row is the month that starts then. Each numbered payment has the expected value at issue of 1, "
                "and then the amounts that multiply it, which are a year's total unless they are lump sums. "
                "Premiums, commission and refunds are for a premium of 1. No claim is paid after the end of the term."
            )
        self.values: dict[str, list[Formula]] = defaultdict(lambda: [term(0)] * len(timeline.rows))
        self.in_arrears = [term(0)] * len(timeline.rows)
        groups: dict[Hashable, list[Payment]] = defaultdict(list)
        for payment in listed:
            if any(amount_in(payment, timeline, row) for row in timeline.rows):
                groups[_alike(payment)].append(payment)
        for number, group in enumerate(groups.values(), 1):
            self._add(number, group)

    def _add(self, number: int, group: list[Payment]) -> None:
        trigger, timeline = group[0].trigger, self.timeline
        name = tr("Payment {number}", number=number)
        if isinstance(trigger, Upon) and group[0].purpose == "claim_probability":
            heading = tr("Chance of a claim {event}", event=event(self.case, trigger.moves))
            cells = self.chances.count(trigger, name)
        else:
            heading, cells = value_of_one(self.case, trigger), self._value_of_one(trigger, name)
        cells = [*cells, term(0)][: len(timeline.rows)]
        units = self.sheet.fill(f"{number}. {heading}", cells)
        idle = [timeline.monthly and not cell for cell in cells]  # the months between its dates
        level = self._level(trigger)
        for purpose in dict.fromkeys(payment.purpose for payment in group):
            some = [payment for payment in group if payment.purpose == purpose]
            paid = (
                total(amount_in(one, timeline, row) for one in some if not idle[row]) * level for row in timeline.rows
            )
            unit: Unit = "figure" if purpose in _PER_PREMIUM_OF_ONE else "money"
            amounts = self.sheet.fill(f"{number}. {purpose_name(purpose)}", paid, unit)
            key = BENEFITS if is_benefit(some[0]) else purpose
            values = [amount * one for amount, one in zip(amounts, units, strict=True)]
            self.values[key] = list(map(add, self.values[key], values))
            if purpose == "annuity" and isinstance(trigger, While):
                timing = trigger.timings.first
                if timing.arrears and timing.frequency != CONTINUOUS:
                    self.in_arrears = list(map(add, self.in_arrears, values))

    def _value_of_one(self, trigger: Trigger, name: str) -> list[Formula]:
        """Only what is paid just as a row starts has a value in the last of them."""
        if isinstance(trigger, While) and not trigger.waiting and trigger.growth is None:
            timing = trigger.timings.first
            if not timing.arrears and CONTINUOUS < timing.frequency <= self.timeline.periods:
                chances = enumerate(self.chances.of_states(trigger.states))
                return [self.timeline.share(self.discounts[row] * chance, timing, row) for row, chance in chances]
        return self.chances.value(trigger, name)

    def _level(self, trigger: Trigger) -> Formula:
        """The level at which a guaranteed payment is expected to begin. Any other is 1."""
        if not isinstance(trigger, Guaranteed):
            return term(1)
        begins = self.timeline.row_at(trigger.begins[0])
        return total(self.chances.of_states(states)[begins] * level[0] for states, level in trigger.levels if states)
