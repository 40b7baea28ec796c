"""The columns and words that place a row of a policy's table in time, whether its rows are years or months."""

from premcalc.arrays import Ints
from premcalc.contract.timing import years_begun
from premcalc.reports.document import Column
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy


def when(case: QuotedPolicy, row: Ints, ended: bool = False) -> list[Column]:
    """The year, and any month, of some rows of the plan. A month that has `ended` is in the year that it ends."""
    time = case.plan.ledger.time[row, 0]
    if case.periods == 1:
        return [Column.of("year", tr("Year"), "age", time)]
    year = years_begun(time) if ended else row // 12
    return [Column.of("year", tr("Year"), "whole", year), Column.of("month", tr("Month"), "whole", row)]


def when_and_ages(case: QuotedPolicy, row: Ints, ended: bool = False) -> list[Column]:
    """The same, and each life's age then."""
    columns, time = when(case, row, ended), case.plan.ledger.time[row, 0]
    for number, life in enumerate(case.lives, 1):
        heading = tr("Age {life}", life=number) if len(case.lives) > 1 else tr("Age")
        columns.append(Column.of(f"age{number}", heading, "age", life.age + time))
    return columns


def keys(case: QuotedPolicy) -> int:
    """How many columns `when` gives."""
    return 1 if case.periods == 1 else 2


def before_the_premium(case: QuotedPolicy) -> str:
    """A sentence on the instant at which a row's figures are taken."""
    if case.periods == 1:
        return tr("At each anniversary, before that day's premium.")
    return tr("After each whole month from issue, before that day's premium.")


def period(case: QuotedPolicy) -> str:
    """What a row covers: "year" or "month"."""
    return tr("year") if case.periods == 1 else tr("month")
