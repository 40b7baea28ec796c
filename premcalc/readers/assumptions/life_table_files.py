"""The user's own life table, from CSV, aligned text, a workbook, XTbML or the SOA's CSV export."""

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


def age_tables_in(path: Path, data: bytes, locale: Locale | None) -> list[AgeTable]:
    """Every block of figures by age, in every sheet."""
    grids = read_sheets_of_text(path, data)
    return [
        b
        for grid in grids
        for b in find_age_tables(grid, f"{path}#{grid.name}" if len(grids) > 1 else str(path), locale)
    ]


def read_life_table(
    name: str, path: Path, data: bytes, words: list[str], locale: Locale | None, ultimate: bool = False
) -> MortalitySource:
    """The table that the file and the words after `#` name. With `ultimate`, its select block may be unusable."""
    if document := xtbml.read_document(data, path):
        return choose(name, path, soa_candidates(document, path, ultimate), words, document.name)
    blocks = age_tables_in(path, data, locale)
    candidates = list(_candidates(blocks))
    if not candidates:
        found = "no column of q, p or survivors stands beside the ages" if blocks else "there is no column of ages"
        raise refusal(f"{found}. Write a header such as age,qx and a row for each age.", place=path)
    return choose(name, path, candidates, words)


def _candidates(blocks: list[AgeTable]) -> Iterator[Candidate[Rates]]:
    used = None
    for at, block in enumerate(blocks):
        if block is used:
            continue
        by_sex: dict[str | None, list[int]] = {}
        for column in block.figure_columns():
            if column_meanings.measure(block, column) != OTHER:
                by_sex.setdefault(column_sex(block, column), []).append(column)
        for sex, columns in by_sex.items():
            places = {column: found for column in columns if (found := column_meanings.duration(block, column))}
            if any(place.select for place in places.values()):
                following = next(iter(blocks[at + 1 : at + 2]), None)
                used = following if all(place.select for place in places.values()) else None
                read = partial(_select, block, places, used, sex)
                yield Candidate(column_labels(block, min(places)), read, sex, RATES, title_sex(block))
                continue
            for column in columns:
                rank = column_meanings.measure(block, column)
                # Lx beside lx is years lived.
                rank += rank == SURVIVORS and any("L" in cell for cell in block.above(column)[:1])
                yield Candidate(
                    column_labels(block, column), partial(_plain, block, column), sex, rank, title_sex(block)
                )


def _wrong(block: AgeTable, series: Series) -> Wrong:
    return lambda at, message: block.wrong(series.lines[min(at, len(series.lines) - 1)], message)


def _rates(block: AgeTable, column: int) -> tuple[Series, str]:
    """A column as death probabilities, and what it held."""
    held, (per, unit) = column_meanings.measure(block, column), column_meanings.unit(block, column)
    series = block.series(column)
    if held == UNKNOWN:
        held, per, unit = _inferred(block, column, series, per, unit)
    if held == SURVIVORS:
        series = block.series(column, counts=True)
        return series._replace(
            values=from_survivors(series.values, series.first_age, _wrong(block, series))
        ), "survivors"
    if per > 1 and any(cell.endswith(("%", "‰")) for cell in block.cells(column)):
        per = 1  # each cell carries the unit itself
    rates = checked_rates(series.values / per, series.first_age, _wrong(block, series))
    return series._replace(values=1 - rates if held == SURVIVAL else rates), f"{_NOUNS[held]} {unit}".strip()


def _inferred(block: AgeTable, column: int, series: Series, per: float, unit: str) -> tuple[int, float, str]:
    """What an unnamed column must be, by its shape."""
    counts, values = block.series(column, counts=True).values, series.values
    if counts[0] >= 100 and counts[-1] < counts[0] and per == 1:
        return SURVIVORS, 1, ""
    if len(values) > 1 and 0.5 < values[0] / per <= 1 and values[-1] < values[0]:
        message = f'{block.name(column)} could be survival probabilities or survivors. Head it "px" or "lx".'
        raise block.wrong(series.lines[0], message)
    return (RATES, 1000, "per mille") if per == 1 and values[-1] == 1000 else (RATES, per, unit)


def _where(block: AgeTable, *columns: int) -> str:
    parts = [f"sheet {block.grid.name}"] * bool(block.grid.name) + list(block.group.values())
    names = " to ".join(map(block.name, dict.fromkeys(columns)))
    return ", ".join([*parts, f"{names} by {block.name(block.ages_for(columns[0]))}"])


def _plain(block: AgeTable, column: int) -> Reading[Rates]:
    series, held = _rates(block, column)
    if not series.values.any():
        raise block.wrong(series.lines[0], f"every rate in {block.name(column)} is 0. Check the file's decimal mark.")
    table = life_table(series.first_age, series.values)
    return Reading(table, f"{_where(block, column)}: {held}, {ages_of(table)}")


def _select(
    block: AgeTable, places: dict[int, Duration], following: AgeTable | None, sex: str | None
) -> Reading[Rates]:
    """Columns by duration, then the ultimate rates in a last column or in the block below."""
    kinds = {column: column_meanings.measure(block, column) for column in places}
    if any(place.select and kinds[column] != SURVIVORS for column, place in places.items()):
        places = {column: place for column, place in places.items() if kinds[column] in (RATES, UNKNOWN)}
    columns = sorted((column for column in places if places[column].select), key=lambda c: places[c].number or 0)
    others = [column for column in places if column not in columns]
    numbers, line = [places[column].number for column in columns], block.rows[0][0]
    if numbers not in (list(range(len(numbers))), list(range(1, len(numbers) + 1))):
        raise block.wrong(
            line, "the select columns must run 0, 1, 2 or 1, 2, 3 without gaps or repeats. Check the header."
        )
    attained, assumed = any(places[column].attained for column in columns), []
    if len(others) == 1:
        ultimate, offset = _rates(block, others[0])[0], places[others[0]].number
        if offset is None:
            offset = 0 if attained else len(columns)
            assumed.append(
                f"the ultimate rate in the row of age x is taken to be that of age x + {offset}. "
                f"Head it qx+{offset} to confirm."
            )
    elif following and not others and len(below := _ultimate_columns(following, sex)) == 1:
        ultimate, offset = _rates(following, below[0])[0], 0
    else:
        raise block.wrong(
            line, 'a select block needs one set of ultimate rates. Add a column "ultimate", or a block below.'
        )
    survivors = kinds[columns[0]] == SURVIVORS
    series = [block.series(column, True) if survivors else _rates(block, column)[0] for column in columns]
    first, select = series[0].first_age, _aligned(series)
    if survivors:
        if attained or len(others) != 1 or offset != len(columns):
            raise block.wrong(
                line, "select survivors must be headed l[x], l[x]+1 and so on to lx+n. Give rates instead."
            )
        along = _aligned([*series, block.series(others[0], True)])
        with np.errstate(all="ignore"):
            select = 1 - along[:, 1:] / along[:, :-1]
    table = select_table(
        ultimate.first_age + offset, ultimate.values, first, select, attained, _wrong(block, series[0])
    )
    rows = "ages reached" if attained else "ages at selection"
    where = _where(block, columns[0], columns[-1])
    return Reading(table, f"{where} ({rows}): {ages_of(table)}", tuple(assumed))


def _ultimate_columns(block: AgeTable, sex: str | None) -> list[int]:
    """The columns for that sex that hold the most preferred kind of figure."""
    ranks = {
        column: (column_meanings.measure(block, column), column_sex(block, column) != sex)
        for column in block.figure_columns()
        if column_sex(block, column) in (sex, None) and column_meanings.measure(block, column) != OTHER
    }
    return [column for column, rank in ranks.items() if rank == min(ranks.values())]


def _aligned(series: list[Series]) -> Floats:
    """[age from the first column's first, column], with NaN where a column has no figure."""
    first = series[0].first_age
    block = np.full((max(s.first_age + len(s.values) for s in series) - first, len(series)), np.nan)
    for column, (start, values, _) in enumerate(series):
        kept = values[max(first - start, 0) :]
        block[max(start - first, 0) :, column][: len(kept)] = kept
    return block
