"""What a report is made of: tables of named, typed columns that any format can draw, and a style for figures."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

import numpy as np

from premcalc.reports.symbols import as_text

Unit = Literal["text", "whole", "age", "money", "factor", "chance", "rate", "years", "figure"]
_WHOLE_MONEY_FROM = 1e5
_CENTS_FROM = 10
_SMALL_MONEY_DIGITS = 4  # significant digits after the first
_MOST_MONEY_PLACES = 12
_PLACES = {"whole": 0, "age": 2, "years": 2, "rate": 4}
_FACTOR_PLACES = 6
_MOST_ZEROS = 3  # after the decimal mark, that a column makes room for
_FIGURE_DIGITS = 7
_TINY_CHANCE_DIGITS = 2
_EXPONENT_FROM = 1e15
_FIRST_ROWS, _MOST_ROWS = 3, {"year": 22, "month": 38}
_STEPS = {("year",): (5, 10, 20, 50, 100, 500, 1000, 10_000), ("year", "month"): (6, 12, 60, 120, 600)}


class Column(NamedTuple):
    """`name` is what scripts see and `heading` what people do. None is an empty cell.

    People see so many decimal `places`, where those of its unit would not suit. A heading that is or starts with a
    `symbol` has that in LaTeX too, for the formats that can set it as an equation.
    """

    name: str
    heading: str
    unit: Unit
    values: list[Any]
    places: int | None = None
    symbol: str = ""

    @classmethod
    def of(cls, name: str, heading: str, unit: Unit, values: Any) -> "Column":
        """A column of plain Python values. A figure that is not finite is left empty."""
        cells = values.tolist() if isinstance(values, np.ndarray) else list(values)
        if unit != "text":
            cells = [_plain_number(cell, unit) for cell in cells]
        return cls(name, heading, unit, cells)

    def under(self, symbol: str, style: "Style") -> "Column":
        """The same column, headed by a symbol."""
        symbol = style.in_symbols(symbol)
        return self._replace(heading=as_text(symbol), symbol=symbol)

    @property
    def words(self) -> str:
        """The heading without its symbol."""
        return self.heading.removeprefix(as_text(self.symbol)).strip() if self.symbol else self.heading

    def to_figures(self, figures: int) -> "Column":
        """With the same decimals in every row: enough for the smallest value to show so many figures, within reason."""
        smallest = min((abs(value) for value in self.values if value), default=1)
        return self._replace(places=min(max(figures - 1 - math.floor(math.log10(smallest)), 0), figures + _MOST_ZEROS))


def _plain_number(cell: Any, unit: Unit) -> int | float | None:
    if cell is None or not math.isfinite(cell):
        return None
    if unit in ("whole", "age") and cell % 1 == 0:
        return int(cell)
    return float(cell) + 0.0  # adding zero turns -0.0 into 0.0


class Section(NamedTuple):
    """One table. A `record` has one row, and is shown as a list.

    The first `keys` columns identify a row. `bar` names a column that a terminal draws as a bar, the last
    `totals` rows are totals, and `view` is the same figures arranged for people, where that differs. In a
    workbook, it is on a `sheet` of its own name unless it gives another. Some rows of the working are followed by
    `tables` of their own.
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
    sheet: str = ""
    tables: "Mapping[int, Section]" = MappingProxyType({})
    symbol: str = ""
    """In LaTeX, what the title of such a table ends with."""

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

    def seen_as(self, columns: Iterable[Column], **changes: Any) -> "Section":
        """The same section, of which people see these columns, with any `changes` to its other fields."""
        return self._replace(view=[self._replace(columns=list(columns), **changes)])

    def thinned(self) -> "Section":
        """A long table by year or month with just its first rows, every fifth or so, and the last."""
        keys = tuple(column.name for column in self.columns[: self.keys])
        if self.record or keys not in _STEPS or self.size <= _MOST_ROWS[keys[-1]]:
            return self
        times, steps = self.columns[self.keys - 1].values, _STEPS[keys]
        step = next(step for step in steps if times[-1] // step < _MOST_ROWS[keys[-1]] or step == steps[-1])
        rows = [at for at, time in enumerate(times) if time <= _FIRST_ROWS or time % step == 0 or at == self.size - 1]
        return self._replace(columns=[c._replace(values=[c.values[at] for at in rows]) for c in self.columns])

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
    brief: bool = False
    """Whether long tables are thinned and many states grouped, as they are on a terminal."""
    by_language: bool = False
    """Whether the separators are only those of the language, and so not for what scripts read."""

    @property
    def for_data(self) -> "Style":
        """The style of CSV and JSON."""
        return self._replace(decimal=".", group=",", by_language=False) if self.by_language else self

    def in_symbols(self, latex: str) -> str:
        """A formula with this decimal mark. Where that is a comma, a semicolon parts the items of a list."""
        if self.decimal == ".":
            return latex
        return re.sub(r"(?<=\d)\.(?=\d)", f"{{{self.decimal}}}", re.sub(r"(?<!\\), ", "; ", latex))

    def suited_to(self, smallest: float) -> "Style":
        """With enough decimals for amounts as small as this one."""
        size = abs(smallest)
        if size >= _WHOLE_MONEY_FROM:
            places = 0
        elif size >= _CENTS_FROM or not size:
            places = 2
        else:
            places = min(_SMALL_MONEY_DIGITS - math.floor(math.log10(size)), _MOST_MONEY_PLACES)
        return self._replace(money=places)

    def places(self, unit: Unit) -> int:
        """The decimals of a unit."""
        if unit == "money":
            return self.money if self.decimals is None else self.decimals
        return _PLACES.get(unit, max(_FACTOR_PLACES, self.decimals or 0))

    def cell(self, column: Column, value: Any) -> str:
        """One of a column's values for people."""
        if column.places is None or not isinstance(value, float):
            return self.figure(value, column.unit)
        return self._replace(decimals=max(column.places, self.decimals or 0)).figure(value, "money")

    def figure(self, value: Any, unit: Unit) -> str:
        """A value for people: grouped, in the locale's separators."""
        if value is None or isinstance(value, str):
            return value or ""
        if unit == "text":
            return str(value)
        places = self.places(unit)
        if unit == "rate":
            text = f"{value * 100:.{places}f}".rstrip("0").rstrip(".") + "%"
        elif unit == "figure" or (unit == "chance" and 0 < abs(value) < 0.5 * 10**-places):
            digits = max(_FIGURE_DIGITS, self.decimals or 0) if unit == "figure" else _TINY_CHANCE_DIGITS
            text = f"{value:,.{digits}g}"
            if "e+" in text and abs(value) < _EXPONENT_FROM:
                text = f"{value:,.0f}"
        elif isinstance(value, int) and unit != "money":
            text = f"{value:,}"
        else:
            text = f"{round(value, places) + 0.0:,.{places}f}"
        return text.translate({ord(","): self.group, ord("."): self.decimal})


Points = tuple[Sequence[Any], Sequence[Any]]


class Chart(NamedTuple):
    """`lines` are joined and `dots` are not. Each maps a label to its x and y values.

    Where it names the lines that are `solid`, all the others are dashed. `across` and `up` name the axes.
    """

    title: str
    across: str
    lines: Mapping[str, Points]
    dots: Mapping[str, Points] = {}
    logarithmic: bool = False
    solid: Sequence[str] | None = None
    up: str = ""


class Report(NamedTuple):
    """A headline, labelled facts and sections. JSON carries `data` in place of the first two."""

    headline: str
    facts: Sequence[tuple[str, str]]
    sections: Sequence[Section]
    style: Style
    data: Mapping[str, Any] = {}
    charts: Sequence[Chart] = ()
    answer: str = ""
    """What a terminal says at the end, if the start has scrolled away; and first, if the report `leads` with it."""
    leads: bool = False
    more: str = ""
    """How to get what is not shown."""
