"""Finds the row or column of a sheet that holds a curve's maturities: `5`, `5Y`, `6 Mo`, `5年` or `Spot5`."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from premcalc.readers.assumptions.time_units import MONTH_WORDS, YEAR_WORDS, years_in_unit

SAME_TIME = 1e-6  # years: 11.9999999 is a rounded 12
Cell = tuple[int, str]
"""A cell's line and text."""
DATE = re.compile(r"\d[-/. 年]\w+[-/., 月]+\d|^(19|20)\d{6}$")
_MATURITY = re.compile(
    r"(?P<before>\D{0,40}?)(?P<number>\d{1,4}(?:[.,]\d+)?)(?:[yY](?P<months>\d\d?)[mM])?(?P<after>\D{0,40})"
)
_HEADER = re.compile(
    r"maturit|tenor|term|year|month|laufzeit|duration|échéance|p[lr]azo|scadenza|looptijd|^[tnk]$"
    rf"|\b(?:{YEAR_WORDS}|{MONTH_WORDS})\b"
)
_RATE_NAME = re.compile("spot|zero|rate|yield|sven", re.IGNORECASE)
_ROUNDED_MONTH = 0.006  # years: 0.08 is a month
_REMEMBERED = 4096


class _Maturity(NamedTuple):
    """`name` is what the cell says besides a number and its unit."""

    number: float
    unit: float | None
    name: str


class Axis(NamedTuple):
    """The maturities in years at each place of a sheet's row or column, whose number is `line`.

    `name` is what their cells share, as `Spot` of `Spot1`. `has_units` says whether the cells give years or months.
    """

    across: bool
    line: int
    years: dict[int, float]
    name: str
    has_units: bool
    headed: bool

    def rank(self) -> int:
        """The lowest is the likeliest to be meant: any column of 1, 2, 3 may be no more than row numbers."""
        if not self.across and self.has_units:
            return 0
        if not self.across and self.headed and not self.name:
            return 2
        if not self.across:
            return 4 if not self.name and 2 in self.years.values() else 7
        if self.has_units and max(self.years.values()) > 1:
            return 1
        if _RATE_NAME.search(self.name) and len(self.years) > 2:
            return 3
        return 5 if self.headed and not self.name else 6

    def runs(self) -> list[list[int]]:
        """The places of each curve from its shortest maturity, where several stand one after another."""
        if (self.has_units or self.headed) and all(before > after for before, after in pairwise(self.years.values())):
            return [list(reversed(self.years))]
        restarts = [0]
        for before, after in pairwise(self.years.values()):
            restarts.append(restarts[-1] + (1 if after <= before else 0))
        numbered = zip(restarts, self.years, strict=True)
        return [[at for _, at in run] for _, run in groupby(numbered, key=lambda pair: pair[0])]


def axes_in(lines: list[list[Cell]], across: bool) -> Iterator[Axis]:
    """Each set of cells in one of the `lines` that rises from a year or less to a year, and on."""
    for number, line in enumerate(lines):
        by_name: dict[str, dict[int, _Maturity]] = {}
        for at, (_, cell) in enumerate(line):
            if found := _maturity(cell):
                by_name.setdefault(found.name, {})[at] = found
        for name, cells in by_name.items():
            if name and len(cells) == 1:
                continue
            header = " ".join(cell for _, cell in line[: min(cells)]).casefold()
            unit = 1 / 12 if re.search(f"{MONTH_WORDS}|mths", header) else 1
            years = {at: found.number * (found.unit or unit) for at, found in cells.items()}
            has_units = 2 * sum(found.unit is not None for found in cells.values()) > len(cells)
            axis = Axis(across, number, years, name, has_units, bool(_HEADER.search(header)))
            is_a_days_rates = DATE.search(header) and not {1, 2, 3} <= set(years.values())
            if across and not (name or has_units or axis.headed) and (len(cells) == 1 or is_a_days_rates):
                continue
            if min(years.values()) <= 1 and _rises_through_a_year(axis):
                yield axis


def _rises_through_a_year(axis: Axis) -> bool:
    runs = [[axis.years[at] for at in run] for run in axis.runs()]
    if len(runs) > 1 and min(map(len, runs)) == 1:
        return False
    return all(any(abs(years - 1) < SAME_TIME for years in run) for run in runs) and (
        axis.has_units or axis.headed or all(map(_are_no_rates, runs))
    )


def _are_no_rates(run: list[float]) -> bool:
    """Whether bare numbers are whole months or hold the first years, as rates that pass through 1% do not."""
    return {1, 2, 3} <= set(run) or all(abs(years - round(years * 12) / 12) < _ROUNDED_MONTH for years in run)


@lru_cache(_REMEMBERED)
def _maturity(cell: str) -> _Maturity | None:
    found = _MATURITY.fullmatch(cell)
    if not found:
        return None
    before, after = (re.findall(r"[^\W_]+", found[side]) for side in ("before", "after"))
    if not before and not after and (found["before"] or found["after"].strip(".")):
        return None  # a sign, or a per cent
    number, unit = float(found["number"].replace(",", ".")), None
    if found["months"]:
        number, unit = number + int(found["months"]) / 12, 1.0
    elif after and (unit := years_in_unit(after[0].casefold())):
        del after[0]
    elif before and (unit := years_in_unit(_last_word(before[-1]))):
        before[-1] = before[-1][: -len(_last_word(before[-1]))]
    return _Maturity(number, unit, " ".join(filter(None, before + after)))


def _last_word(name: str) -> str:
    """The `month` of `SpotMonth`."""
    return re.split("(?<=[a-z])(?=[A-Z])", name)[-1].casefold()
