"""What a quote workbook asks of its sheet Survival, and the answer that suits any state model: the engine's values."""

from abc import ABC, abstractmethod

import numpy as np

from premcalc.contract.cash_flows import paid_by_the_end
from premcalc.contract.payments import Payment, Trigger, Upon, While
from premcalc.contract.status import States
from premcalc.contract.timing import Timing
from premcalc.engine.tables.schedule import expected_by_date
from premcalc.reports.formats.workbook.discounting import Discounting
from premcalc.reports.formats.workbook.formula_sheet import FIRST_DATA_ROW, FormulaSheet
from premcalc.reports.formats.workbook.formulas import Formula, summed
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.conditions import who_lives

_DATE_DECIMALS = 12  # an allowance for rounding error


class Chances(ABC):
    """Each answer is a list by period, and adds the columns that it needs to the sheet under a `heading`."""

    @abstractmethod
    def of_states(self, states: States) -> list[Formula]:
        """The chance of being in one of the states as each row starts, from issue to the last."""

    @abstractmethod
    def count(self, trigger: Upon, heading: str) -> list[Formula]:
        """The number of a trigger's moves that is expected in each period."""

    @abstractmethod
    def value(self, trigger: Trigger, heading: str) -> list[Formula]:
        """The value at issue of what a trigger pays in each period. A guaranteed one pays as if sure to begin."""


class QuotedChances(Chances):
    """The engine's expected payments in each period, by date, under a first row of those dates."""

    def __init__(self, sheet: FormulaSheet, case: QuotedPolicy, interest: Discounting) -> None:
        self.sheet, self.case, self.interest, self.timeline = sheet, case, interest, interest.timeline
        sheet.note = tr(
            "Values, not formulas: these lives or this timing are beyond a spreadsheet, so they do not follow the "
            "mortality rates. The blue inputs still reprice the policy. The first row holds dates within the year, "
            "and the others what is expected to be paid on them, before interest."
        )
        if self.timeline.monthly:
            sheet.note += " " + tr("Here each date counts from the start of its row's month.")
        sheet.dated(self.timeline, blank_rows=1)
        sheet.book.write(sheet.sheet, FIRST_DATA_ROW, 0, tr("Date"))
        self._states: dict[States, list[Formula]] = {}

    def of_states(self, states: States) -> list[Formula]:
        if states not in self._states:
            periods, years = self.timeline.periods, self.timeline.years + 1
            paid = expected_by_date(self.case.policies, While(states, Timing(periods).repeated(1)), years, periods)
            chances = [periods * float(paid[row % periods][1][row // periods, 0]) for row in self.timeline.rows]
            heading = tr("Chance {number}: {who}", number=len(self._states) + 1, who=who_lives(self.case, states))
            self._states[states] = self.sheet.fill(heading, [0, *chances])[1:]
        return self._states[states]

    def count(self, trigger: Upon, heading: str) -> list[Formula]:
        return [summed(row) for row in self._rows(trigger, heading)[1:]]

    def value(self, trigger: Trigger, heading: str) -> list[Formula]:
        dates, *rows = self._rows(trigger, heading)
        return [self.interest.valued(row, amounts, dates) for row, amounts in enumerate(rows)]

    def _rows(self, trigger: Trigger, heading: str) -> list[tuple[Formula, ...]]:
        columns = []
        for number, (date, amounts) in enumerate(sorted(self._by_date(trigger).items()), 1):
            name = tr("{payment}, date {number}", payment=heading, number=number)
            columns.append(self.sheet.fill(name, [date, *amounts]))
        return list(zip(*columns, strict=True))

    def _by_date(self, trigger: Trigger) -> dict[float, list[float]]:
        """What is expected to be paid for each period, by the time from the period's start until it is paid."""
        timeline, found = self.timeline, dict[float, list[float]]()
        whole = trigger.changed(latest=None) if isinstance(trigger, Upon) else trigger
        throughout = Payment("death", whole, np.ones(1), 0, timeline.years)
        for part in paid_by_the_end([throughout], self.case.contract):
            paid = expected_by_date(self.case.policies, part.trigger, timeline.years, timeline.periods)
            start, stop = map(timeline.row_at, part.window)
            for row in range(start, min(stop, timeline.last)):
                year, period = divmod(row, timeline.periods)
                dates, amounts = paid[period]
                if timeline.monthly:  # so that the months share their columns
                    dates = np.round(dates - timeline.time(period), _DATE_DECIMALS) + 0.0
                for date, amount in zip(dates.tolist(), amounts[year].tolist(), strict=True):
                    if date not in found:
                        found[date] = [0.0] * timeline.last
                    found[date][row] += amount
        return found or {0.0: [0.0] * timeline.last}
