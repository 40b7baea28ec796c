"""A quote's sections as charts, for a page, a Word document or a picture."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from premcalc.arrays import Floats
from premcalc.reports.document import Chart, Column, Section
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy

CHARTED = ("illustration", "accumulation", "account", "states", "profit", "reserves", "surrender")
"""The sections that have a chart."""
_MOST_LINES = 7
_CERTAIN = ("premiums_paid", "guaranteed_benefit")
_LINES = {
    "accumulation": ("cash_value", "surrender_value"),
    "account": ("account",),
    "profit": ("signature", "partial_npv"),
    "surrender": ("premiums_paid", "surrender_value"),
}
_LEAST_CHANCE_SHOWN = 1e-3  # a policy for life is illustrated until it is no likelier than this to be in force


def last_row(case: QuotedPolicy) -> int | None:
    """Where the charts and the illustration of a policy for life stop."""
    if not case.contract.for_life:
        return None
    if not case.contract.account:
        return max(int(np.count_nonzero(case.plan.in_force > _LEAST_CHANCE_SHOWN)), 1)
    in_force = np.cumprod(1 - case.account.history.q[case.account.first :])
    return int(np.count_nonzero(in_force > _LEAST_CHANCE_SHOWN)) * case.periods // case.contract.periods + 1


def client_chart(title: str, table: Section, assumes: bool) -> Chart:
    """Where some figures are only assumed, just those that are certain have solid lines."""
    columns = [column for column in table.columns if column.unit == "money"]
    solid = [column.heading for column in columns if column.name in _CERTAIN] if assumes else None
    return _chart(title, table, columns, None)._replace(solid=solid)


def section_charts(case: QuotedPolicy, sections: Mapping[str, Section]) -> Iterator[Chart]:
    """One for each of the sections that has one."""
    last = last_row(case)
    for name in (name for name in CHARTED if name in sections):
        table = sections[name].shown()[0]
        columns, rows = table.columns[table.keys :], last and (last // case.periods if name == "profit" else last) + 1
        if name == "illustration":
            table = table._replace(columns=[c._replace(values=c.values[:last]) for c in table.columns])
            assumes = bool(case.contract.account or case.contract.benefit.vests)
            yield client_chart(tr("What is paid in, and what is paid out"), table, assumes)
        elif name == "states":
            yield _chart(table.title, table, _likeliest(columns) if len(columns) > _MOST_LINES else columns, rows)
        elif name == "reserves":
            columns = [column for column in columns if column.name not in ("risk_premium", "savings_premium")]
            shown = [*columns[: _MOST_LINES - 1], columns[-1]] if len(columns) > _MOST_LINES else columns
            yield _chart(tr("The reserve in each state") if len(columns) > 1 else table.title, table, shown, rows)
        else:
            title = tr("The profit signature") if name == "profit" else table.title
            yield _chart(title, table, [column for column in columns if column.name in _LINES[name]], rows)


def _chart(title: str, table: Section, columns: Sequence[Column], rows: int | None) -> Chart:
    times = table.columns[table.keys - 1]
    across = tr("Months from issue") if times.name == "month" else tr("Years from issue")
    lines = {column.heading: (times.values[:rows], column.values[:rows]) for column in columns}
    return Chart(title, across, lines, up=tr("Probability") if table.name == "states" else tr("Amount"))


def _likeliest(columns: Sequence[Column]) -> list[Column]:
    """As many states as a chart has lines, with the least likely added up as one."""
    rare = sorted(columns, key=lambda column: -max(column.values))[_MOST_LINES - 1 :]
    others: Floats = np.sum([column.values for column in rare], axis=0)
    return [*(column for column in columns if column not in rare), Column.of("", tr("Other states"), "chance", others)]
