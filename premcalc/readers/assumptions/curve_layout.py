"""Finds the curves in a sheet: the rates that stand along its maturities, and the labels of each."""

import re
from collections.abc import Iterator
from itertools import islice, zip_longest
from pathlib import Path
from typing import NamedTuple

from premcalc.errors import refusal
from premcalc.readers.assumptions.maturities import Axis, Cell, axes_in
from premcalc.readers.files.sheets import Sheet
from premcalc.readers.notation import numbers

_MOST_CURVES = 20_000
_MOST_TITLES = 200
_NO_RATE = ("", "-", ".", "..", "na", "n/a", "nd", "nan")


class Curve(NamedTuple):
    """Rates by maturity in years. `labels` describe it, from its own header out to the sheet's name.

    `unitless` is the header of its first maturity, if that has a name and no unit, as `Spot1` has.
    """

    labels: tuple[str, ...]
    maturities: list[float]
    cells: list[Cell]
    unitless: str = ""


def is_rate(cell: str) -> bool:
    """Whether a cell is a number, perhaps in per cent."""
    return numbers.plain(cell.rstrip("% ")) is not None


def is_key(cell: str) -> bool:
    """Whether a cell could be a curve's name, date or year, and is not a rate."""
    return bool(cell) and (not is_rate(cell) or bool(re.fullmatch(r"(19|20)\d{2,6}|\d{5}", cell)))


def curves_in(sheet: Sheet, path: Path) -> list[Curve]:
    """The curves along the likeliest maturities, down a column or across a row."""
    if alone := _rates_alone(sheet):
        return [alone]
    rows = [[(line, cell) for cell in cells] for line, cells in sheet.rows]
    columns = [list(column) for column in zip_longest(*rows, fillvalue=(0, ""))]
    axes = [*axes_in(columns, across=False), *axes_in(rows, across=True)]
    tried = set()
    for best in sorted(axes, key=Axis.rank):
        if best.across in tried:
            continue
        tried.add(best.across)
        alike = [axis for axis in axes if axis.across == best.across]
        # One header may hold several sets of maturities, as Spot1, Spot2, Forward1, Forward2 does.
        sets = [axis for axis in alike if axis.line == best.line]
        counters = {axis.line for axis in alike if axis.years == best.years or axis.line <= best.line}
        span = min(min(axis.years) for axis in sets), max(max(axis.years) for axis in sets)
        lines = rows if best.across else columns
        found = (curve for axis in sets for curve in _curves_along(lines, axis, span, counters, sheet.name))
        if len(curves := list(islice(found, _MOST_CURVES + 1))) > _MOST_CURVES:
            raise refusal(f"this holds over {_MOST_CURVES:,} curves. Keep the one that you need.", place=path)
        if curves:
            return curves
    return []


def _rates_alone(sheet: Sheet) -> Curve | None:
    """One column of rates for 1, 2, ... years. Under a header of one cell, a comma in them is a decimal one."""
    rows = [(line, [cell for cell in cells if cell]) for line, cells in sheet.rows]
    figures = [(line, cells) for line, cells in rows if cells[0][0] in "+-.0123456789"]
    if not figures:
        return None
    header = [cells for line, cells in rows if line < figures[0][0]]
    counts_years = [cells[0] for _, cells in figures[:2]] in (["1", "2"], ["0", "1"])
    split_at_commas = sheet.delimiter == "," and header and len(header[-1]) == 1 and not counts_years
    if any(len(cells) > (2 if split_at_commas else 1) for _, cells in figures):
        return None
    cells = [(line, ",".join(cells)) for line, cells in figures]
    if not is_rate(cells[0][1]):
        return None
    if counts_years and header and re.match("maturit|tenor|term$|years?$", header[-1][0].casefold()):
        return None  # the maturities, without their rates
    labels = (*(" ".join(cells) for cells in reversed(header)), sheet.name)
    return Curve(labels, [float(year) for year in range(1, len(cells) + 1)], cells)


def _curves_along(
    lines: list[list[Cell]], axis: Axis, span: tuple[int, int], counters: set[int], sheet: str
) -> Iterator[Curve]:
    """`lines` are a sheet's columns, or its rows. Their labels stand outside the `span` of all the maturities."""
    first, last = span
    titles = [cell for line in lines[: axis.line + 1] for _, cell in line[:first] if cell]
    above = ([cell for _, cell in line[first:] if cell] for line in lines[: axis.line])
    titles = [*titles, *(cells[0] for cells in above if len(cells) == 1)][:_MOST_TITLES]
    unitless = lines[axis.line][min(axis.years)][1] if axis.name and not axis.has_units else ""
    for run in axis.runs():
        texts = ([line[at][1] if at < len(line) else "" for at in run] for line in lines)
        keys = [cells[0] for cells in texts if len(set(cells)) == 1 and len(run) > 1 and is_key(cells[0])]
        keys = [key for key in dict.fromkeys(keys) if key.casefold() not in _NO_RATE]
        for at, line in enumerate(lines):
            cells = [line[place] for place in run if place < len(line)]
            while cells and cells[-1][1].casefold() in _NO_RATE:
                cells.pop()
            figures = sum(is_rate(cell) for _, cell in cells)
            if at in counters or 2 * figures <= len(cells) or cells[0][1] in keys:
                continue
            after = (cell for _, cell in line[last + 1 :] if axis.across and is_key(cell))
            own = [cell for cell in (axis.name, *(cell for _, cell in line[:first]), *after) if cell]
            known = [
                (axis.years[place], cell)
                for place, cell in zip(run, cells, strict=False)
                if cell[1].casefold() not in _NO_RATE or axis.years[place] >= 1
            ]
            maturities, rates = [years for years, _ in known], [cell for _, cell in known]
            yield Curve((*own, *keys, *titles, sheet), maturities, rates, unitless)
