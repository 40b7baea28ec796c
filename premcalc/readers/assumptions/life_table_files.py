"""Reads the user's own life table from CSV, aligned text, a workbook, XTbML or the SOA's CSV export."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from premcalc.arrays import Floats
from premcalc.errors import refusal
from premcalc.mortality.base import Rates
from premcalc.mortality.source import MortalitySource
from premcalc.readers.assumptions import column_meanings, xtbml
from premcalc.readers.assumptions.age_tables import AgeTable, Series, find_age_tables
from premcalc.readers.assumptions.column_meanings import OTHER, RATES, SURVIVAL, SURVIVORS, UNKNOWN, Duration
from premcalc.readers.assumptions.death_rates import (
    Wrong,
    ages_of,
    checked_rates,
    from_survivors,
    life_table,
    select_table,
)
from premcalc.readers.assumptions.table_choice import Candidate, Reading, choose, column_labels, column_sex, title_sex
from premcalc.readers.assumptions.xtbml_tables import soa_candidates
from premcalc.readers.files.sheets import read_sheets_of_text
from premcalc.readers.notation.conventions import Locale

_NOUNS = {RATES: "death probabilities", SURVIVAL: "survival probabilities", SURVIVORS: "survivors"}
_SMALLEST_RADIX = 100  # a falling column that starts this high counts survivors


def age_tables_in(path: Path, data: bytes, locale: Locale | None) -> list[AgeTable]:
    """Every table of figures by age, in every sheet."""
    sheets = read_sheets_of_text(path, data)
    return [
        found
        for sheet in sheets
        for found in find_age_tables(sheet, f"{path}#{sheet.name}" if len(sheets) > 1 else str(path), locale)
    ]


def read_life_table(
    name: str, path: Path, data: bytes, words: list[str], locale: Locale | None, ultimate: bool = False
) -> MortalitySource:
    """The table that the file and the words after `#` name. With `ultimate`, its select rates may be unusable."""
    if document := xtbml.read_document(data, path):
        return choose(name, path, soa_candidates(document, path, ultimate), words, document.name)
    age_tables = age_tables_in(path, data, locale)
    candidates = list(_candidates(age_tables))
    if not candidates:
        found = "no column of q, p or survivors stands beside the ages" if age_tables else "there is no column of ages"
        raise refusal(f"{found}. Write a header such as age,qx and a row for each age.", place=path)
    return choose(name, path, candidates, words)


def _candidates(age_tables: list[AgeTable]) -> Iterator[Candidate[Rates]]:
    used = None
    for at, age_table in enumerate(age_tables):
        if age_table is used:
            continue
        by_sex: dict[str | None, list[int]] = {}
        for column in age_table.figure_columns():
            if column_meanings.measure(age_table, column) != OTHER:
                by_sex.setdefault(column_sex(age_table, column), []).append(column)
        for sex, columns in by_sex.items():
            places = {column: found for column in columns if (found := column_meanings.duration(age_table, column))}
            if any(place.select for place in places.values()):
                following = next(iter(age_tables[at + 1 : at + 2]), None)
                used = following if all(place.select for place in places.values()) else None
                read = partial(_select, age_table, places, used, sex)
                yield Candidate(column_labels(age_table, min(places)), read, sex, RATES, title_sex(age_table))
                continue
            for column in columns:
                rank = column_meanings.measure(age_table, column)
                # Lx beside lx is years lived.
                if rank == SURVIVORS and any("L" in cell for cell in age_table.above(column)[:1]):
                    rank += 1
                yield Candidate(
                    column_labels(age_table, column),
                    partial(_plain, age_table, column),
                    sex,
                    rank,
                    title_sex(age_table),
                )


def _wrong(age_table: AgeTable, series: Series) -> Wrong:
    return lambda at, message: age_table.wrong(series.lines[min(at, len(series.lines) - 1)], message)


def _rates(age_table: AgeTable, column: int) -> tuple[Series, str]:
    """A column as death probabilities, and what it held."""
    held, (per, unit) = column_meanings.measure(age_table, column), column_meanings.unit(age_table, column)
    series = age_table.series(column)
    if held == UNKNOWN:
        held, per, unit = _inferred(age_table, column, series, per, unit)
    if held == SURVIVORS:
        series = age_table.series(column, counts=True)
        return series._replace(
            values=from_survivors(series.values, series.first_age, _wrong(age_table, series))
        ), "survivors"
    if per > 1 and any(cell.endswith(("%", "‰")) for cell in age_table.cells(column)):
        per = 1  # each cell carries the unit itself
    rates = checked_rates(series.values / per, series.first_age, _wrong(age_table, series))
    return series._replace(values=1 - rates if held == SURVIVAL else rates), f"{_NOUNS[held]} {unit}".strip()


def _inferred(age_table: AgeTable, column: int, series: Series, per: float, unit: str) -> tuple[int, float, str]:
    """What an unnamed column must be, by its shape."""
    counts, values = age_table.series(column, counts=True).values, series.values
    if counts[0] >= _SMALLEST_RADIX and counts[-1] < counts[0] and per == 1:
        return SURVIVORS, 1, ""
    if len(values) > 1 and 0.5 < values[0] / per <= 1 and values[-1] < values[0]:
        message = f'{age_table.name(column)} could be survival probabilities or survivors. Head it "px" or "lx".'
        raise age_table.wrong(series.lines[0], message)
    return (RATES, 1000, "per mille") if per == 1 and values[-1] == 1000 else (RATES, per, unit)


def _where(age_table: AgeTable, *columns: int) -> str:
    labels = list(age_table.group.values())
    if age_table.sheet.name:
        labels.insert(0, f"sheet {age_table.sheet.name}")
    names = " to ".join(map(age_table.name, dict.fromkeys(columns)))
    return ", ".join([*labels, f"{names} by {age_table.name(age_table.ages_for(columns[0]))}"])


def _plain(age_table: AgeTable, column: int) -> Reading[Rates]:
    series, held = _rates(age_table, column)
    if not series.values.any():
        raise age_table.wrong(
            series.lines[0], f"every rate in {age_table.name(column)} is 0. Check the file's decimal mark."
        )
    table = life_table(series.first_age, series.values)
    return Reading(table, f"{_where(age_table, column)}: {held}, {ages_of(table)}")


def _select(
    age_table: AgeTable, places: dict[int, Duration], following: AgeTable | None, sex: str | None
) -> Reading[Rates]:
    """Columns by duration, then the ultimate rates in a last column or in the table below."""
    kinds = {column: column_meanings.measure(age_table, column) for column in places}
    if any(place.select and kinds[column] != SURVIVORS for column, place in places.items()):
        places = {column: place for column, place in places.items() if kinds[column] in (RATES, UNKNOWN)}
    columns = sorted((column for column in places if places[column].select), key=lambda c: places[c].number or 0)
    others = [column for column in places if column not in columns]
    numbers, line = [places[column].number for column in columns], age_table.rows[0][0]
    if numbers not in (list(range(len(numbers))), list(range(1, len(numbers) + 1))):
        raise age_table.wrong(
            line, "the select columns must run 0, 1, 2 or 1, 2, 3 without gaps or repeats. Check the header."
        )
    attained, assumed = any(places[column].attained for column in columns), []
    if len(others) == 1:
        ultimate, offset = _rates(age_table, others[0])[0], places[others[0]].number
        if offset is None:
            offset = 0 if attained else len(columns)
            assumed.append(
                f"the ultimate rate in the row of age x is taken to be that of age x + {offset}. "
                f"Head it qx+{offset} to confirm."
            )
    elif following and not others and len(below := _ultimate_columns(following, sex)) == 1:
        ultimate, offset = _rates(following, below[0])[0], 0
    else:
        raise age_table.wrong(
            line, 'a select block needs one set of ultimate rates. Add a column "ultimate", or a block below.'
        )
    survivors = kinds[columns[0]] == SURVIVORS
    series = [age_table.series(column, True) if survivors else _rates(age_table, column)[0] for column in columns]
    first, select = series[0].first_age, _aligned(series)
    if survivors:
        if attained or len(others) != 1 or offset != len(columns):
            raise age_table.wrong(
                line, "select survivors must be headed l[x], l[x]+1 and so on to lx+n. Give rates instead."
            )
        along = _aligned([*series, age_table.series(others[0], True)])
        with np.errstate(all="ignore"):
            select = 1 - along[:, 1:] / along[:, :-1]
    table = select_table(
        ultimate.first_age + offset, ultimate.values, first, select, attained, _wrong(age_table, series[0])
    )
    rows = "ages reached" if attained else "ages at selection"
    where = _where(age_table, columns[0], columns[-1])
    return Reading(table, f"{where} ({rows}): {ages_of(table)}", tuple(assumed))


def _ultimate_columns(age_table: AgeTable, sex: str | None) -> list[int]:
    """The columns for that sex that hold the most preferred kind of figure."""
    ranks = {
        column: (column_meanings.measure(age_table, column), column_sex(age_table, column) != sex)
        for column in age_table.figure_columns()
        if column_sex(age_table, column) in (sex, None) and column_meanings.measure(age_table, column) != OTHER
    }
    return [column for column, rank in ranks.items() if rank == min(ranks.values())]


def _aligned(series: list[Series]) -> Floats:
    """The columns side by side, shape (ages, columns), from the first one's first age. NaN marks no figure."""
    first = series[0].first_age
    figures = np.full((max(s.first_age + len(s.values) for s in series) - first, len(series)), np.nan)
    for column, (start, values, _) in enumerate(series):
        kept = values[max(first - start, 0) :]
        figures[max(start - first, 0) :, column][: len(kept)] = kept
    return figures
