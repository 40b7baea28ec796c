"""Results as data: named, typed columns, which every format can draw."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

Unit = Literal["text", "whole", "age", "money", "factor", "chance", "rate", "years", "figure"]


class Column(NamedTuple):
    """`name` is what scripts see and `heading` what people do. None is an empty cell."""

    name: str
    heading: str
    unit: Unit
    values: list[Any]

    @classmethod
    def of(cls, name: str, heading: str, unit: Unit, values: Any) -> "Column":
        """A column of plain Python values. A figure that is not finite is left empty."""
        cells = values.tolist() if isinstance(values, np.ndarray) else list(values)
        if unit != "text":
            cells = [None if cell is None or not math.isfinite(cell) else cell for cell in cells]
            whole = unit == "whole" or unit == "age"
            cells = [
                cell if cell is None else int(cell) if whole and cell % 1 == 0 else float(cell) + 0.0 for cell in cells
            ]
        return cls(name, heading, unit, cells)


class Section(NamedTuple):
    """One table. A `record` has one row, and is shown as a list.

    The first `keys` columns identify a row. `bar` names a column that a terminal draws as a bar, the last
    `totals` rows are totals, and `view` is the same figures arranged for people, where that differs.
    """

    name: str
    title: str
    columns: Sequence[Column]
    notes: Sequence[str] = ()
    keys: int = 1
    record: bool = False
    bar: str = ""
    totals: int = 0
    view: "Sequence[Section]" = ()

    def values(self, name: str) -> list[Any]:
        """One column's cells."""
        return next(column.values for column in self.columns if column.name == name)

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.columns[0].values)

    def rows(self, decimals: int | None = None) -> list[dict[str, Any]]:
        """A mapping for each row, rounded if asked."""
        names = [column.name for column in self.columns]
        columns = [[rounded(value, decimals) for value in column.values] for column in self.columns]
        return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]

    def only(self, *names: str) -> "Section":
        """The same section with just these of its columns."""
        return self._replace(columns=[column for column in self.columns if column.name in names], view=())

    def shown(self) -> "Sequence[Section]":
        """The tables that people see."""
        return self.view or [self]


def rounded(value: Any, decimals: int | None) -> Any:
    """A float to so many decimals; anything else as it is."""
    return round(value, decimals) + 0.0 if decimals is not None and isinstance(value, float) else value


class Style(NamedTuple):
    """How figures are written. `decimals` is the user's choice; `money` is what suits this policy's amounts."""

    decimal: str = "."
    group: str = ","
    decimals: int | None = None
    money: int = 2
    for_excel: bool = False
    """Whether CSV that is not plain ASCII gets the byte-order mark by which Excel knows UTF-8."""

    def suited_to(self, smallest: float) -> "Style":
        """With enough decimals for amounts as small as this one."""
        size = abs(smallest)
        places = 0 if size >= 1e5 else 2 if size >= 10 or not size else min(4 - math.floor(math.log10(size)), 12)
        return self._replace(money=places)

    def places(self, unit: Unit) -> int:
        """The decimals of a unit."""
        if unit == "money":
            return self.money if self.decimals is None else self.decimals
        return {"whole": 0, "age": 2, "years": 2, "rate": 4}.get(unit, max(6, self.decimals or 0))

    def figure(self, value: Any, unit: Unit) -> str:
        """A value for people: grouped, in the locale's separators."""
        if value is None or isinstance(value, str):
            return value or ""
        places = self.places(unit)
        if unit == "rate":
            text = f"{value * 100:.{places}f}".rstrip("0").rstrip(".") + "%"
        elif unit == "figure" or (unit == "chance" and 0 < abs(value) < 0.5 * 10**-places):
            text = f"{value:,.{max(7, self.decimals or 0) if unit == 'figure' else 2}g}"
            text = f"{value:,.0f}" if "e+" in text and abs(value) < 1e15 else text
        else:
            text = (
                f"{value:,}"
                if isinstance(value, int) and unit != "money"
                else f"{round(value, places) + 0.0:,.{places}f}"
            )
        return text.translate({44: self.group, 46: self.decimal})


class Report(NamedTuple):
    """A headline, labelled facts and sections. JSON carries `data` in place of the first two."""

    headline: str
    facts: Sequence[tuple[str, str]]
    sections: Sequence[Section]
    style: Style
    data: Mapping[str, Any] = {}
