"""The columns that say which group a row of totals is for."""

from collections.abc import Collection, Sequence

from premcalc.reports.document import Column
from premcalc.reports.language import tr

Label = tuple[str, str]
"""A group's value in the column that it is grouped by, and its currency."""


def in_order(labels: Sequence[Label]) -> list[int]:
    """The groups' places, by value: as numbers, where they all are."""
    try:
        return sorted(range(len(labels)), key=lambda at: (float(labels[at][0] or "inf"), labels[at][1]))
    except ValueError:
        return sorted(range(len(labels)), key=lambda at: (not labels[at][0], labels[at]))


def key_columns(by: str | None, labels: Sequence[Label], taken: Collection[str]) -> list[Column]:
    """The column `by`, under a name that is not `taken`, and the currency where a group has more than one."""
    columns, values = [], [value for value, _ in labels]
    if by is not None:
        name = f"{by}_input" if by in taken else by
        whole = all(value.isascii() and value.isdecimal() and str(int(value)) == value for value in values if value)
        columns.append(Column(name, by, "text", [int(value) if whole and value else value or None for value in values]))
    if len(set(labels)) > len(set(values)):
        columns.append(Column("currency", tr("Currency"), "text", [currency or None for _, currency in labels]))
    return columns
