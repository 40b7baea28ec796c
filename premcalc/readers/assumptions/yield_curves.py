"""Reads spot rates from a file as publishers issue them: maturities down or across, one curve or many.

`FILE#WORD` picks a curve by its sheet, a header or a key such as its date. Par yields and forward rates
discount differently, so a curve that is labelled as either is refused.
"""

import math
import re
from collections.abc import Iterator
from itertools import groupby, pairwise, zip_longest
from pathlib import Path
from typing import NamedTuple

from premcalc import limits
from premcalc.errors import InputError, listed, quoted, refusal
from premcalc.policy.fields import INTEREST
from premcalc.policy.kinds import SpotRates
from premcalc.readers.assumptions.named_files import file_and_words
from premcalc.readers.files.sheets import Sheet, read_sheets_of_text
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Notation, squeezed

_MATURITY = re.compile(r"(?:y|years?|tahun)? ?(\d{1,4}(?:[.,]\d+)?) ?-?([^\W\d_]*)\.?", re.IGNORECASE)
_MONTH_WORDS = "months?|bulan|monate?n?|mois|meses|mesi|maand(?:en)?"
_YEAR_WORDS = "years?|tahun|jahre?n?|ans?|années?|años?|anos?|ann[oi]|jaar"
_MONTHS = re.compile(f"m|mos?|mths?|bln|{_MONTH_WORDS}")
_YEARS = re.compile(f"|y|yrs?|thn|{_YEAR_WORDS}")
_MATURITY_HEADER = re.compile(
    rf"maturit|tenor|term|year|month|laufzeit|duration|échéance|p[lr]azo|scadenza|looptijd|\b(?:{_YEAR_WORDS}|{_MONTH_WORDS})\b"
)
_PERCENT = re.compile(r"(?<!\d)(?<!\d )(?:%|per ?cent(?!ile)|persen|prozent|pour ?cent|por ?ci?ento|\bpct\b)")
"""A unit, as against a figure such as the 3.3% of "UFR 3.3%"."""
_COMPOUNDING = {
    "continuously": (
        r"continuous(ly)?[ -]compound|continuous (rate|zero|spot)|compounding\W+continuous|stetig",
        math.inf,
    ),
    "half-yearly": (r"(semi|half)\W?(annual|year)(ly)?[ -]compound|compound\w+\W+(semi|half)|bond.equivalent", 2),
    "quarterly": (r"quarterly[ -]compound|compound\w+\W+quarterly", 4),
    "monthly": (r"monthly[ -]compound|compound\w+\W+monthly", 12),
}
"""How a label says it, and the times a year."""
# The Bank of England's workbooks are known by their titles, and only its website says how the rates compound.
_KNOWN_CONTINUOUS = re.compile(r"uk (nominal|implied real|ois) spot curve(, short end)?")
_NOT_SPOT = {
    "par yields": r"\bpar\b(?! (an|pays|maturité)\b)|constant maturity|\bcmt\b|to maturity|\bytm\b|\bswap rates?\b",
    "forward rates": r"forward|\bfwd|terminzins|taux à terme",
    "discount factors": r"discount factor|diskontfaktor|faktor diskonto|\bdf\b|\bprices?\b",
}
_SPOT = re.compile("spot|zero")
_IN_PERCENT = "percent"  # the word after # that says so, where the file does not
_CONTINUOUS = "continuous"  # likewise
_MOST_CURVES = 20_000
_NAMED_OPTIONS = 10
_SAME_TIME = 1e-6  # years: 11.9999999 is a rounded 12

Cell = tuple[int, str]
"""A cell's line and text."""


class _Curve(NamedTuple):
    """Rates by maturity in years. `labels` describe it, from its own header out to the sheet's name."""

    labels: tuple[str, ...]
    maturities: list[float]
    cells: list[Cell]


def read_spot_rates(text: str, notation: Notation) -> SpotRates:
    """The curve that `FILE#WORD#...` names."""
    path, words = file_and_words(text, notation.folder)
    in_percent = any(squeezed(word) == _IN_PERCENT for word in words)
    continuous = any(squeezed(word) == _CONTINUOUS for word in words)
    words = [word for word in words if squeezed(word) not in (_IN_PERCENT, _CONTINUOUS)]
    curves = [curve for sheet in read_sheets_of_text(path) for curve in _curves_in(sheet, path)]
    curve = _chosen(curves, words, path)
    in_percent = in_percent or any(_PERCENT.search(_plain_words(label)) for label in curve.labels)
    rates = _rates(curve, path, notation, in_percent)
    assumed = []
    if how := _compounding(curve, continuous):
        times = _COMPOUNDING[how][1]
        rates = [math.expm1(rate if math.isinf(times) else times * math.log1p(rate / times)) for rate in rates]
        assumed.append(f"{text}: its rates are {how} compounded, and are converted to yearly effective ones.")
    yearly: list[float] = []
    within = []
    for maturity, rate, (line, _) in zip(curve.maturities, rates, curve.cells, strict=True):
        if maturity > len(yearly) + 1 + _SAME_TIME:
            raise refusal(
                f"the rate for {len(yearly) + 1} years should come here. Give every year from 1, in order. "
                "A curve of a few maturities is often of par yields, which are not spot rates.",
                place=f"{path}:{line}",
            )
        if maturity > len(yearly) + 1 - _SAME_TIME:
            yearly.append(rate)
        elif maturity > len(yearly) + _SAME_TIME:
            within.append((maturity, rate))
    if not 1 <= len(yearly) <= limits.YEARS:
        raise refusal(f"this does not hold 1 to {limits.YEARS} years of rates. Give a rate for each year.", place=path)
    inside = tuple(point for point in within if point[0] < len(yearly))
    return SpotRates(tuple(yearly), path, within=inside, assumed=tuple(assumed))


def _compounding(curve: _Curve, continuous: bool) -> str | None:
    """How often the rates compound, by the nearest label that says so, if that is not yearly."""
    if continuous or any(_KNOWN_CONTINUOUS.fullmatch(label.casefold()) for label in curve.labels):
        return "continuously"
    for label in map(_plain_words, curve.labels):
        for how, (pattern, _) in _COMPOUNDING.items():
            if re.search(pattern, label):
                return how
        if re.search(r"annual(ly)? compound|effective", label):
            break
    return None


def _rates(curve: _Curve, path: Path, notation: Notation, in_percent: bool) -> list[float]:
    rates = []
    for line, cell in curve.cells:
        try:
            rate = numbers.parse(
                cell, INTEREST._replace(listed=False), Notation(notation.locale), -2 if in_percent else 0
            )
        except InputError as error:
            advice = f" If the whole curve is in per cent, add #{_IN_PERCENT}." if "ambiguous" in str(error) else ""
            raise refusal(f"{error}{advice}", place=f"{path}:{line}") from None
        assert isinstance(rate.value, float)
        rates.append(rate.value)
    return rates


def _plain_words(label: str) -> str:
    return re.sub("(?<=[a-z])(?=[A-Z])|_", " ", label).casefold()


def _what_else(curve: _Curve, path: Path) -> str | None:
    """What a curve is, if the nearest label that says so does not call it spot rates."""
    for label in map(_plain_words, (*curve.labels, path.stem)):
        if _SPOT.search(label):
            return None
        for what, pattern in _NOT_SPOT.items():
            if re.search(pattern, label):
                return what
    return None


def _chosen(curves: list[_Curve], words: list[str], path: Path) -> _Curve:
    if not curves:
        raise refusal("there are no rates by maturity. Write a year and its rate on each line.", place=path)
    for word in words:
        wanted = set(re.findall(r"\w+", _plain_words(word)))
        exact = [curve for curve in curves if squeezed(word) in map(squeezed, curve.labels)]
        partly = [c for c in curves if any(wanted <= set(re.findall(r"\w+", _plain_words(x))) for x in c.labels)]
        if not exact and not partly:
            raise refusal(f"no curve here is called {quoted(word)}. It holds {_options(curves)}.", place=path)
        curves = exact or partly
    spot = [curve for curve in curves if _what_else(curve, path) is None]
    if not spot:
        raise refusal(f"this holds {_what_else(curves[0], path)}, not spot rates. Give zero-coupon rates.", place=path)
    if len(spot) > 1:
        raise refusal(f"this holds {len(spot):,} curves. Pick one by adding {_options(spot)}.", place=path)
    return spot[0]


def _options(curves: list[_Curve]) -> str:
    """The labels that tell the curves apart: their sheets first, then their own headers."""
    sheets = dict.fromkeys(curve.labels[-1] for curve in curves)
    shared = set.intersection(*(set(curve.labels) for curve in curves)) if len(curves) > 1 else set()
    own = (next((x for x in c.labels if x and x not in shared and not _is_rate(x)), "") for c in curves)
    names = [f"#{name[:50]}" for name in (sheets if len(sheets) > 1 else dict.fromkeys(own)) if name]
    if len(names) > _NAMED_OPTIONS:
        names = [*names[:_NAMED_OPTIONS], "others"]
    return listed(names) if names else "a header to each column, and then #HEADER"


def _is_rate(cell: str) -> bool:
    return numbers.plain(cell.rstrip("% ")) is not None


def _maturity(cell: str, in_months: bool) -> float | None:
    """The years that `5`, `5Y`, `6 Mo` or `0.5` stands for."""
    found = _MATURITY.fullmatch(cell)
    if not found:
        return None
    number, unit = float(found[1].replace(",", ".")), found[2].casefold()
    if _MONTHS.fullmatch(unit) or (in_months and not unit):
        return number / 12
    return number if _YEARS.fullmatch(unit) else None


def _curves_in(sheet: Sheet, path: Path) -> list[_Curve]:
    """The curves whose maturities run down a column or, failing that, across a row."""
    rows = [[(line, cell) for cell in cells] for line, cells in sheet.rows]
    if alone := _rates_alone(sheet):
        return [alone]
    columns = [list(column) for column in zip_longest(*rows, fillvalue=(0, ""))]
    for lines in (columns, rows):
        curves: list[_Curve] = []
        for curve in _curves_along(lines, sheet.name):
            curves.append(curve)
            if len(curves) > _MOST_CURVES:
                raise refusal(f"this holds over {_MOST_CURVES:,} curves. Keep the one that you need.", place=path)
        if curves:
            return curves
    return []


def _rates_alone(sheet: Sheet) -> _Curve | None:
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
    if not _is_rate(cells[0][1]):
        return None
    labels = (*(" ".join(cells) for cells in reversed(header)), sheet.name)
    return _Curve(labels, [float(year) for year in range(1, len(cells) + 1)], cells)


def _curves_along(lines: list[list[Cell]], name: str) -> Iterator[_Curve]:
    """`lines` are a sheet's columns, or its rows. One of them holds the maturities, and others rates."""
    axes = [(at, found) for at, line in enumerate(lines) if (found := _maturities(line))]
    if not axes:
        return
    headed = [axis for axis in axes if _MATURITY_HEADER.search(_header(lines[axis[0]], min(axis[1])).casefold())]
    axis, maturities = (headed or axes)[0]
    first, counters = min(maturities), {at for at, found in axes if found == maturities or at < axis}
    titles = [cell for line in lines[: axis + 1] for _, cell in line[:first] if cell]
    above = ([cell for _, cell in line[first:] if cell] for line in lines[:axis])
    titles += [cells[0] for cells in above if len(cells) == 1]
    for run in _runs(maturities):
        texts = ([line[at][1] if at < len(line) else "" for at in run] for line in lines)
        keys = [cells[0] for cells in texts if len(set(cells)) == 1 and len(run) > 1 and _is_key(cells[0])]
        for at, line in enumerate(lines):
            cells = [line[place] for place in run if place < len(line)]
            while cells and not cells[-1][1]:
                cells.pop()
            figures = sum(_is_rate(cell) for _, cell in cells)
            if at in counters or 2 * figures <= len(cells) or cells[0][1] in keys:
                continue
            labels = (*(cell for _, cell in line[:first] if cell), *keys, *titles, name)
            known = [
                (maturities[at], cell) for at, cell in zip(run, cells, strict=False) if cell[1] or maturities[at] >= 1
            ]
            yield _Curve(labels, [maturity for maturity, _ in known], [cell for _, cell in known])


def _is_key(cell: str) -> bool:
    """Whether a cell that a whole curve shares is its name, date or year, and not a flat rate."""
    return bool(cell) and (not _is_rate(cell) or bool(re.fullmatch(r"(19|20)\d{2,6}", cell)))


def _header(line: list[Cell], first: int) -> str:
    return " ".join(cell for _, cell in line[:first])


def _maturities(line: list[Cell]) -> dict[int, float] | None:
    """The maturity at each place of a line, if it rises from a year or less to a year, and on."""
    first = next((at for at, (_, cell) in enumerate(line) if _maturity(cell, False) is not None), None)
    if first is None:
        return None
    in_months = bool(re.search(f"{_MONTH_WORDS}|mths", _header(line, first).casefold()))
    found = {at: years for at, (_, cell) in enumerate(line) if (years := _maturity(cell, in_months)) is not None}
    runs = _runs(found)
    starts_early = all(found[run[0]] <= 1 for run in runs)
    has_a_year = all(any(abs(found[at] - 1) < _SAME_TIME for at in run) for run in runs)
    return found if starts_early and has_a_year and (len(runs) == 1 or min(map(len, runs)) > 1) else None


def _runs(maturities: dict[int, float]) -> list[list[int]]:
    """The places of each curve, where several stand one after another."""
    restarts = [0]
    for before, after in pairwise(maturities.values()):
        restarts.append(restarts[-1] + (1 if after <= before else 0))
    numbered = zip(restarts, maturities, strict=True)
    return [[at for _, at in run] for _, run in groupby(numbered, key=lambda pair: pair[0])]
