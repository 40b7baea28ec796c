"""Reads a mortality improvement scale from a file: yearly falls by age, or by age and calendar year.

Years may head columns or stand in one. `FILE#WORD` picks a scale, and `#percent` and `#exponential` say what
the figures are where the file does not.
"""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats
from premcalc.errors import refusal
from premcalc.mortality.adjusted import Scale
from premcalc.mortality.source import ScaleSource
from premcalc.readers.assumptions import column_meanings, xtbml
from premcalc.readers.assumptions.age_tables import AgeTable, Series
from premcalc.readers.assumptions.life_table_files import age_tables_in
from premcalc.readers.assumptions.table_choice import Candidate, Reading, choose, column_labels, column_sex, title_sex
from premcalc.readers.assumptions.table_words import sex_in, words_in
from premcalc.readers.assumptions.xtbml_tables import EXPONENTIAL, READ_AS_TRENDS, soa_scale
from premcalc.readers.notation.conventions import Locale, squeezed

_LARGEST_FALL = 0.2  # a larger one is likely a percentage without its sign
_IN_PERCENT, _AS_TRENDS = "percent", "exponential"
_FALL = re.compile(r"-?[0-9]?[.,][0-9]+%?")
_YEAR = re.compile(r"(?<![0-9])((?:1[89]|2[0-2])[0-9]{2})(?:[.,]0+)?(?![0-9])")
# Only these may stand beside a calendar year: MP-2020 and MP-2021 are two scales, not two years.
_BESIDE_A_YEAR = re.compile(
    "[xy]|cy|yr|year|calendar|tahun|jahr|année|año|ann?o|jaar"
    "|and|or|later|after|beyond|on|onwards?|thereafter|from|ab|ff|und|später|et|après|y|más|dst"
)
_IMPROVEMENT = re.compile(
    "improv|reduc|scale|trend|fall|verbesser|am[ée]lior|mejora|melhor|miglior|verbeter|perbaikan|penurunan",
    re.IGNORECASE,
)
_BIRTH = re.compile(
    r"birth|\byob\b|^cohort$|geburt|jahrgang|naissance|nacimiento|nascita|geboorte|lahir", re.IGNORECASE
)
_TITLE_IN_PERCENT = re.compile(r"(?<!\d)(?<!\d )(%|per ?cent|persen|prozent)", re.IGNORECASE)
_LIFE_TABLE = (column_meanings.RATES, column_meanings.SURVIVAL, column_meanings.SURVIVORS)


class _Column(NamedTuple):
    """A column of figures, with its calendar year if it has one. `labels` leave the year out."""

    table: AgeTable
    at: int
    year: int | None
    labels: tuple[str, ...]


def read_scale(name: str, path: Path, data: bytes, words: list[str], locale: Locale | None) -> ScaleSource:
    """The scale that the file and the words after `#` name."""
    if document := xtbml.read_document(data, path):
        return choose(name, path, [soa_scale(document)], words, document.name)
    told = {squeezed(word) for word in words} & {_IN_PERCENT, _AS_TRENDS}
    columns = [_column(table, at) for table in age_tables_in(path, data, locale) for at in table.figure_columns]
    if not columns:
        message = "there are no figures by age. Write a header such as age,improvement and a row for each age."
        raise refusal(message, place=path)
    for column in columns:
        _check_first_row(column)
    columns = [column for column in columns if not _is_life_table(column)] or _titled_as_a_scale(columns, path)
    candidates = []
    for scale in _scales(columns):
        table, at, _, labels = scale[0]
        read = partial(_read, scale, told)
        candidates.append(Candidate(labels, read, column_sex(table, at), labelled=title_sex(table)))
    return choose(name, path, candidates, [word for word in words if squeezed(word) not in told])


def _year_in(text: str) -> int | None:
    """The calendar year that a header gives: "2032", "2032+", "X2032", "2032 and later", "Male 2032"."""
    found = _YEAR.search(text)
    if not found:
        return None
    others = words_in(f"{text[: found.start()]} {text[found.end() :]}")
    return int(found[1]) if all(_BESIDE_A_YEAR.fullmatch(word) or sex_in(word) for word in others) else None


def _column(table: AgeTable, at: int) -> _Column:
    texts = (*table.group.values(), *table.above(at), *table.above(at, spanning=True))
    year = next(filter(None, map(_year_in, texts)), None)
    labels = tuple(label for label in column_labels(table, at) if not _year_in(label) or label == table.sheet.name)
    return _Column(table, at, year, labels)


def _check_first_row(column: _Column) -> None:
    """A first row whose age was not understood would pass for a header, and the next age's rates stand in for it."""
    table = column.table
    for line, cells in table.header[-1:]:
        row = dict(enumerate(cells))
        if _FALL.fullmatch(row.get(column.at, "")) and re.search("[0-9]", row.get(table.age_column, "")):
            raise table.wrong(line, "this row of figures has no whole age. Write one, or remove the row.")


def _is_life_table(column: _Column) -> bool:
    """Whether a column is headed as the death rates that publishers put beside a scale."""
    named = any(map(_IMPROVEMENT.search, column.table.above(column.at)))
    return not named and column_meanings.measure(column.table, column.at) in _LIFE_TABLE


def _titled_as_a_scale(columns: list[_Column], path: Path) -> list[_Column]:
    titled = [column for column in columns if any(map(_IMPROVEMENT.search, column.labels))]
    if not titled:
        raise refusal(
            "this is headed as a life table, not an improvement scale. Give it as mortality, "
            'or head its yearly falls "improvement".',
            place=path,
        )
    return titled


def _scales(columns: list[_Column]) -> Iterator[list[_Column]]:
    """The columns of each scale. Years belong together by sheet, sex and keys; where they repeat, by labels too."""
    together: dict[tuple[str | None, ...], list[_Column]] = {}
    for column in columns:
        table = column.table
        if column.year is None:
            yield [column]
        else:
            keys = (key for key in table.group.values() if not _year_in(key))
            sex = column_sex(table, column.at)
            together.setdefault((table.sheet.name, sex, title_sex(table), *keys), []).append(column)
    for found in together.values():
        repeats = len({column.year for column in found}) < len(found)
        by_labels: dict[tuple[str, ...], list[_Column]] = {}
        for column in found:
            by_labels.setdefault(column.labels if repeats else (), []).append(column)
        yield from by_labels.values()


def _read(columns: list[_Column], told: set[str]) -> Reading[Scale]:
    columns = sorted(columns, key=lambda column: column.year or 0)
    first, series = columns[0], [_series(column, _IN_PERCENT in told) for column in columns]
    _check_years(columns, series)
    figures = np.column_stack([found.values for found in series])
    if np.abs(figures).max() > _LARGEST_FALL and _only_a_title_says_percent(first, told):
        figures = figures / 100
    _check_size(figures, columns, series)
    scale = Scale(figures, series[0].first_age, first.year if len(columns) > 1 else None)
    extent = f"from age {scale.first_age}"
    if scale.first_year:
        extent += f", for {first.year} to {columns[-1].year}"
    if _AS_TRENDS in told or any(map(EXPONENTIAL.search, first.labels)):
        return Reading(scale.as_trends(), f"exponential trends {extent}", (READ_AS_TRENDS,))
    assumed = []
    if any("trend" in label.casefold() for label in first.labels):
        assumed.append(f"its trend is read as a yearly fall. If a year multiplies q by exp(−trend), add #{_AS_TRENDS}.")
    if (figures <= 0).all() and figures.any():
        assumed.append("its figures are all negative, so mortality rises. If it should fall, reverse their signs.")
    return Reading(scale, f"yearly falls {extent}", tuple(assumed))


def _series(column: _Column, in_percent: bool) -> Series:
    """A column as fractions. A cell's own % or ‰ comes before the unit of its header."""
    table, at = column.table, column.at
    series = table.series(at)
    per = 100 if in_percent else column_meanings.unit(table, at)[0]
    marked = [line for (line, _), cell in zip(table.rows, table.cells(at), strict=True) if cell.endswith(("%", "‰"))]
    return series._replace(values=series.values / np.where(np.isin(series.lines, marked), 1, per))


def _only_a_title_says_percent(column: _Column, told: set[str]) -> bool:
    table, at = column.table, column.at
    has_unit = column_meanings.unit(table, at)[0] != 1 or any(cell.endswith(("%", "‰")) for cell in table.cells(at))
    return not has_unit and _IN_PERCENT not in told and any(map(_TITLE_IN_PERCENT.search, table.titles))


def _check_years(columns: list[_Column], series: list[Series]) -> None:
    """Refuse years of birth, and calendar years that repeat, skip or differ in their ages."""
    table = columns[0].table
    if len(columns) > 1 and any(_BIRTH.search(cell) for cell in _headers_of_years(columns[0])):
        advice = "Give them by calendar year, which is the year of birth plus the age."
        raise table.wrong(series[0].lines[0], f"these rates are by year of birth. {advice}")
    for count, (column, found) in enumerate(zip(columns, series, strict=True)):
        year, due = column.year or 0, (columns[0].year or 0) + count
        if year < due:
            raise column.table.wrong(found.lines[0], f"the year {year} comes twice for one sex. Keep one.")
        if year > due:
            raise column.table.wrong(found.lines[0], f"the years go from {due - 1} to {year}. Give every year.")
        if (found.first_age, len(found.values)) != (series[0].first_age, len(series[0].values)):
            raise column.table.wrong(found.lines[0], f"{year} has other ages than {year - 1}. Give both the same ages.")


def _headers_of_years(column: _Column) -> list[str]:
    table = column.table
    keys = [at for at, key in table.group.items() if _year_in(key)]
    if keys:
        return [cell for at in keys for cell in table.above(at)]
    return [*table.above(column.at, spanning=True), *table.titles]


def _check_size(figures: Floats, columns: list[_Column], series: list[Series]) -> None:
    """`figures` has shape (ages, years)."""
    large = np.argwhere(~(np.abs(figures) <= _LARGEST_FALL))
    if not len(large):
        return
    row, at = large[0]
    advice = f"Write 1% or 0.01. If the whole scale is in per cent, add #{_IN_PERCENT}."
    if (np.abs(figures - 1) <= _LARGEST_FALL).all():
        advice += " If these are factors that multiply q, give each year's fall instead: 0.01 for 0.99."
    raise columns[at].table.wrong(series[at].lines[row], f"{figures[row, at]:g} is over 20% a year. {advice}")
