"""What a quote workbook asks of its sheet Survival, and the answer that suits any state model: the engine's values."""

from abc import ABC, abstractmethod

from premcalc.contract.payments import Trigger, Upon, While
from premcalc.contract.status import States
from premcalc.contract.timing import YEARLY
from premcalc.engine.tables.schedule import expected_by_date
from premcalc.reports.formats.workbook.discounting import Discounting
from premcalc.reports.formats.workbook.formula_sheet import FIRST_DATA_ROW, FormulaSheet
from premcalc.reports.formats.workbook.formulas import Formula, summed
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.conditions import who_lives


class Chances(ABC):
    """Each answer is a list by year, and adds the columns that it needs to the sheet under a `heading`."""

    @abstractmethod
    def of_states(self, states: States) -> list[Formula]:
        """The chance of being in one of the states at each anniversary, from issue to the last."""

    @abstractmethod
    def count(self, trigger: Upon, heading: str) -> list[Formula]:
        """The number of a trigger's moves that is expected in each year."""

    @abstractmethod
    def value(self, trigger: Trigger, heading: str) -> list[Formula]:
        """The value at issue of what a trigger pays in each year. A guaranteed one pays as if sure to begin."""


class QuotedChances(Chances):
    """The engine's expected payments in each year, by date, under a first row of those dates."""

    def __init__(self, sheet: FormulaSheet, case: QuotedPolicy, interest: Discounting) -> None:
        self.sheet, self.case, self.interest, self.years = sheet, case, interest, len(interest.discounts) - 1
        sheet.note = tr(
            "Values, not formulas: these lives or this timing are beyond a spreadsheet, so they do not follow the "
            "mortality rates. The blue inputs still reprice the policy. The first row holds dates within the year, "
            "and the others what is expected to be paid on them, before interest."
        )
        sheet.fill(tr("Year"), [0, *range(self.years + 1)], "whole")
        sheet.book.write(sheet.sheet, FIRST_DATA_ROW, 0, tr("Date"))
        self._states: dict[States, list[Formula]] = {}

    def of_states(self, states: States) -> list[Formula]:
        if states not in self._states:
            chances = expected_by_date(self.case.policies, While(states, YEARLY.repeated(1)), self.years + 1)[0][1]
            heading = tr("Chance {number}: {who}", number=len(self._states) + 1, who=who_lives(self.case, states))
            self._states[states] = self.sheet.fill(heading, [0, *chances[:, 0].tolist()])[1:]
        return self._states[states]

    def count(self, trigger: Upon, heading: str) -> list[Formula]:
        return [summed(row) for row in self._rows(trigger, heading)[1:]]

    def value(self, trigger: Trigger, heading: str) -> list[Formula]:
        dates, *rows = self._rows(trigger, heading)
        return [self.interest.valued(year, row, dates) for year, row in enumerate(rows)]

    def _rows(self, trigger: Trigger, heading: str) -> list[tuple[Formula, ...]]:
        dates, amounts = expected_by_date(self.case.policies, trigger, self.years)[0]
        columns = []
        for at, date in enumerate(dates.tolist()):
            name = tr("{payment}, date {number}", payment=heading, number=at + 1)
            columns.append(self.sheet.fill(name, [date, *amounts[:, at].tolist()]))
        return list(zip(*columns, strict=True))
