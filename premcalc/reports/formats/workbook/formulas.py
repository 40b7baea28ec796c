"""Builds spreadsheet formulas with Python's operators, and lays them out in columns.

Each formula carries its own value, so that every cell is saved with its result. Rows and columns count from 0.
"""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import add
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from premcalc.reports.document import Unit
from premcalc.reports.formats.xlsx_writer import XlsxWorkbook

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_HEADER_ROW, FIRST_DATA_ROW = 1, 2  # row 0 holds a note
_HEADER_HEIGHT = 48  # in points
_COLUMN_WIDTHS = {"money": 19, "whole": 7, "age": 7}  # in characters
_OTHER_COLUMN_WIDTH = 12
_INPUT_COLOUR, _INPUT_FILL = "#0000FF", "#FFFBE6"


class Formula:
    """A formula's text and its value. `binding` says how tightly the text holds together."""

    def __init__(self, text: str, value: float, binding: int = _ATOM) -> None:
        self.text, self.value, self.binding = text, value, binding

    def _with(self, sign: str, other: "Term", binding: int, value: float) -> "Formula":
        other = term(other)
        left, right = self.text, other.text
        if self.binding < binding or (self.binding == binding and sign == "^"):
            left = f"({left})"
        if other.binding < binding or (other.binding == binding and sign not in "+*"):
            right = f"({right})"
        return Formula(f"{left}{sign}{right}", value, binding)

    def __add__(self, other: "Term") -> "Formula":
        if "0" in (self.text, term(other).text):
            return term(other) if self.text == "0" else self
        return self._with("+", other, _SUM, self.value + term(other).value)

    def __sub__(self, other: "Term") -> "Formula":
        return self if term(other).text == "0" else self._with("-", other, _SUM, self.value - term(other).value)

    def __mul__(self, other: "Term") -> "Formula":
        texts = (self.text, term(other).text)
        if "0" in texts:
            return term(0)
        if "1" in texts:
            return term(other) if self.text == "1" else self
        return self._with("*", other, _PRODUCT, self.value * term(other).value)

    def __truediv__(self, other: "Term") -> "Formula":
        under = term(other)
        if under.text == "1":
            return self
        return self._with("/", under, _PRODUCT, self.value / under.value if under.value else 0)

    def __pow__(self, other: "Term") -> "Formula":
        if term(other).text in ("0", "1"):
            return self if term(other).value else term(1)
        return self._with("^", other, _POWER, self.value ** term(other).value)


Term = Formula | float


def term(value: Term) -> Formula:
    """A number as a formula."""
    if isinstance(value, Formula):
        return value
    return Formula(
        str(int(value)) if value == int(value) else repr(float(value)), float(value), _SUM if value < 0 else _ATOM
    )


def total(terms: Iterable[Term]) -> Formula:
    """Terms added one to another."""
    return reduce(add, terms, term(0))


def _span(cells: Sequence[Formula]) -> str:
    return f"{cells[0].text}:{cells[-1].text.rpartition('!')[2]}"


def summed(cells: Sequence[Formula]) -> Formula:
    """SUM over a run of cells."""
    return total(cells) if len(cells) < 2 else Formula(f"SUM({_span(cells)})", math.fsum(cell.value for cell in cells))


def discounted(amounts: Sequence[Formula], dates: Sequence[Formula], rate: Formula) -> Formula:
    """A run of amounts, each discounted from its date."""
    value = sum(amount.value * (1 + rate.value) ** -date.value for amount, date in zip(amounts, dates, strict=True))
    return Formula(f"SUMPRODUCT({_span(amounts)}/(1+{rate.text})^{_span(dates)})", value)


def exp(power: Formula) -> Formula:
    """EXP."""
    return Formula(f"EXP({power.text})", math.exp(power.value))


def ln(number: Formula) -> Formula:
    """LN."""
    return Formula(f"LN({number.text})", math.log(number.value))


def if_small(number: Formula, bound: float, then: Term, otherwise: Term) -> Formula:
    """One formula where a number is near 0, and another elsewhere."""
    then, otherwise = term(then), term(otherwise)
    text = f"IF(ABS({number.text})<{bound:G},{then.text},{otherwise.text})"
    return Formula(text, (then if abs(number.value) < bound else otherwise).value)


class FormulaSheet:
    """A table of formulas under a frozen header. Columns come into being, left to right, as they are first used."""

    def __init__(self, book: XlsxWorkbook, name: str) -> None:
        self.book, self.name, self.sheet = book, name, book.sheet(name)
        self.columns: dict[str, int] = {}
        self.cells: dict[str, list[Formula]] = {}
        self.sheet.freeze_panes(FIRST_DATA_ROW, 1)
        self.sheet.set_row(_HEADER_ROW, _HEADER_HEIGHT)

    def note(self, text: str) -> None:
        """A line above the header."""
        self.book.write(self.sheet, 0, 0, text, self.book.format("text", italic=True))

    def reserve(self, *headings: str) -> None:
        """Fix the order of some columns before they are filled."""
        for heading in headings:
            if heading not in self.columns:
                self.columns[heading], self.cells[heading] = len(self.columns), []
                self.book.write(
                    self.sheet, _HEADER_ROW, self.columns[heading], heading, self.book.heading(figures=True)
                )

    def put(self, heading: str, content: Term, unit: Unit = "chance", given: bool = False) -> Formula:
        """Add the next cell of a column, and refer to it. A `given` number is one that the user may change."""
        self.reserve(heading)
        column, row = self.columns[heading], len(self.cells[heading]) + FIRST_DATA_ROW
        if row == FIRST_DATA_ROW:
            self.sheet.set_column(column, column, _COLUMN_WIDTHS.get(unit, _OTHER_COLUMN_WIDTH))
        write_cell(self.book, self.sheet, (row, column), content, unit, given)
        self.cells[heading].append(
            Formula(f"{quote_sheetname(self.name)}!{xl_rowcol_to_cell(row, column)}", term(content).value)
        )
        return self.cells[heading][-1]

    def fill(self, heading: str, contents: Iterable[Term], unit: Unit = "chance", given: bool = False) -> list[Formula]:
        """A whole column."""
        return [self.put(heading, content, unit, given) for content in contents]

    def series(self, heading: str) -> dict[str, Any]:
        """A column against the first, for a chart."""
        column, last = self.columns[heading], len(self.cells[heading]) + _HEADER_ROW
        return {
            "name": [self.name, _HEADER_ROW, column],
            "categories": [self.name, FIRST_DATA_ROW, 0, last, 0],
            "values": [self.name, FIRST_DATA_ROW, column, last, column],
        }


def write_cell(
    book: XlsxWorkbook, sheet: Any, at: tuple[int, int], content: Term, unit: Unit, given: bool = False
) -> None:
    """A formula with its value, or a number."""
    found = term(content)
    if isinstance(content, Formula) and found.text not in ("0", "1"):
        sheet.write_formula(
            *at, "=" + found.text.replace(f"{quote_sheetname(sheet.name)}!", ""), book.format(unit), found.value
        )
    else:
        sheet.write_number(
            *at,
            found.value,
            book.format(unit, font_color=_INPUT_COLOUR, bg_color=_INPUT_FILL) if given else book.format(unit),
        )
