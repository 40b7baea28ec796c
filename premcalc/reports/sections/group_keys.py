"""The columns that say which group a row of totals is for."""

from collections.abc import Collection, Sequence
from typing import Any

from premcalc.reports.document import Column
from premcalc.reports.language import tr

Label = tuple[str, ...]
"""A group's scenario if there are any, its value in each column that it is grouped by, and its currency."""
SCENARIO = "scenario"


def in_order(labels: Sequence[Label], scenarios: Sequence[str] = ()) -> list[int]:
    """The groups' places: by scenario in their own order, and then by value; as numbers, where a column's all are."""
    keys: list[Sequence[Any]] = []
    for at, values in enumerate(zip(*labels, strict=True)):
        try:
            keys.append([scenarios.index(v) if scenarios and not at else float(v or "inf") for v in values])
        except ValueError:
            keys.append([(not value, value) for value in values])
    return sorted(range(len(labels)), key=lambda at: [key[at] for key in keys])


def key_columns(
    by: Sequence[str], labels: Sequence[Label], taken: Collection[str], scenarios: bool = False
) -> list[Column]:
    """Any scenario; each of `by`, under a name that is not `taken`; and the currency, where a group has several."""
    columns = [Column(SCENARIO, tr("Scenario"), "text", [label[0] for label in labels])] if scenarios else []
    for at, heading in enumerate(by, len(columns)):
        values = [label[at] for label in labels]
        name = f"{heading}_input" if heading in taken or (scenarios and heading == SCENARIO) else heading
        whole = all(value.isascii() and value.isdecimal() and str(int(value)) == value for value in values if value)
        cells = [int(value) if whole and value else value or None for value in values]
        columns.append(Column(name, heading, "text", cells))
    if len(set(labels)) > len({label[:-1] for label in labels}):
        columns.append(Column("currency", tr("Currency"), "text", [label[-1] or None for label in labels]))
    return columns
