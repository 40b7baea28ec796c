"""Writes a policy's list of payments as a sheet: for each trigger the value of 1 in each year, and the amounts paid.

The list is that of `Inputs.policies`, so its amounts are formulas of the inputs. Nothing here knows a product.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from premcalc.contract.payments import ByYear, Guaranteed, Payment, Trigger, Upon, While
from premcalc.reports.document import Unit
from premcalc.reports.formats.workbook.chances import Chances
from premcalc.reports.formats.workbook.formula_sheet import FormulaSheet
from premcalc.reports.formats.workbook.formulas import Formula, in_year, term, total
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.working.payment_words import event, is_benefit, purpose_name, value_of_one

BENEFITS = "benefits"
"""Stands for every purpose of payment that is a benefit."""
_PER_PREMIUM_OF_ONE = ("premiums", "commission", "refunds", "claim_probability")


def amount_in(payment: Payment, year: int) -> Formula:
    """What a payment pays in a policy year, counted from 0."""
    start, stop = payment.window
    if not start <= year < stop:
        return term(0)
    amount = term(payment.amount[0])
    for factor in payment.factors:
        assert isinstance(factor, ByYear)
        passed = max(year - int(factor.origin[0]), 0)
        amount *= in_year(factor.listed.first if factor.listed else (), passed) * (1 + term(factor.growth[0])) ** passed
        if factor.counts:
            amount *= passed
    return amount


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
    """`values` holds each purpose's value at issue in each year, as formulas of this sheet's cells."""

    def __init__(
        self,
        sheet: FormulaSheet,
        case: QuotedPolicy,
        listed: Sequence[Payment],
        chances: Chances,
        discounts: list[Formula],
    ) -> None:
        self.sheet, self.case, self.chances, self.discounts = sheet, case, chances, discounts
        sheet.note = tr(
            "Each row is an anniversary and the year that follows it. Each numbered payment has the expected value at "
            "issue of 1, and then the amounts that multiply it. "
            "Premiums, commission and refunds are for a premium of 1."
        )
        self.values: dict[str, list[Formula]] = defaultdict(lambda: [term(0)] * len(discounts))
        groups: dict[Hashable, list[Payment]] = defaultdict(list)
        for payment in listed:
            if any(amount_in(payment, year) for year in range(len(discounts))):
                groups[_alike(payment)].append(payment)
        for number, group in enumerate(groups.values(), 1):
            self._add(number, group)

    def _add(self, number: int, group: list[Payment]) -> None:
        trigger, every = group[0].trigger, range(len(self.discounts))
        name = tr("Payment {number}", number=number)
        if isinstance(trigger, Upon) and group[0].purpose == "claim_probability":
            heading = tr("Chance of a claim {event}", event=event(self.case, trigger.moves))
            cells = self.chances.count(trigger, name)
        else:
            heading, cells = value_of_one(self.case, trigger), self._value_of_one(trigger, name)
        units = self.sheet.fill(f"{number}. {heading}", [*cells, term(0)][: len(every)])
        level = self._level(trigger)
        for purpose in dict.fromkeys(payment.purpose for payment in group):
            some = [payment for payment in group if payment.purpose == purpose]
            paid = (total(amount_in(payment, year) for payment in some) * level for year in every)
            unit: Unit = "figure" if purpose in _PER_PREMIUM_OF_ONE else "money"
            amounts = self.sheet.fill(f"{number}. {purpose_name(purpose)}", paid, unit)
            key = BENEFITS if is_benefit(some[0]) else purpose
            self.values[key] = [self.values[key][year] + amounts[year] * units[year] for year in every]

    def _value_of_one(self, trigger: Trigger, name: str) -> list[Formula]:
        """Only what is paid on an anniversary has a value at the last of them."""
        if isinstance(trigger, While) and trigger.timings.yearly and not trigger.waiting:
            chances = self.chances.of_states(trigger.states)
            return [discount * chance for discount, chance in zip(self.discounts, chances, strict=True)]
        return self.chances.value(trigger, name)

    def _level(self, trigger: Trigger) -> Formula:
        """The level at which a guaranteed payment is expected to begin. Any other is 1."""
        if not isinstance(trigger, Guaranteed):
            return term(1)
        begins = int(trigger.begins[0])
        return total(self.chances.of_states(states)[begins] * level[0] for states, level in trigger.levels if states)
