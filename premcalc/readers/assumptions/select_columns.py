"""Reads a select table from its columns by duration, and the ultimate rates that belong to them."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from premcalc.arrays import Floats
from premcalc.mortality.base import Rates
from premcalc.readers.assumptions import column_meanings
from premcalc.readers.assumptions.age_tables import AgeTable, Series
from premcalc.readers.assumptions.column_meanings import (
    CENTRAL,
    OTHER,
    RATES,
    SURVIVORS,
    UNKNOWN,
    YEARS_LIVED,
    Duration,
)
from premcalc.readers.assumptions.death_rates import ages_of, select_table
from premcalc.readers.assumptions.rate_columns import read_rates, where, wrong_at
from premcalc.readers.assumptions.table_choice import Reading, column_sex, title_sex
from premcalc.readers.assumptions.table_words import ages_are_reached, is_age_header

_REACHED_NOTATION = re.compile(r"\[x ?- ?\w\]")


def block_below(age_table: AgeTable, later: Sequence[AgeTable], sex: str | None) -> AgeTable | None:
    """The next block of the same sheet that could hold a select block's ultimate rates."""
    sex = sex or title_sex(age_table)
    for other in later:
        if other.sheet.name != age_table.sheet.name:
            break
        columns = other.figure_columns
        sexes = {column_sex(other, column) or title_sex(other) for column in columns}
        other_keys = other.group and set(other.group.values()) != set(age_table.group.values())
        if other_keys or (sex and not sexes & {sex, None}):
            continue
        places = (column_meanings.duration(other, column) for column in columns)
        return None if any(place and place.select for place in places) else other
    return None


def read_select(
    age_table: AgeTable, places: dict[int, Duration], following: AgeTable | None, sex: str | None
) -> Reading[Rates]:
    """Columns by duration, then the ultimate rates in a last column or in the table below."""
    line, assumed = age_table.rows[0][0], list[str]()
    columns, others, survivors = _columns(age_table, places)
    series = [age_table.series(at, True) if survivors else read_rates(age_table, at).series for at in columns]
    said = _said_reached(age_table, [places[column] for column in columns], series)
    attained = any(places[column].attained for column in others) if said is None else said
    if age_table.stacked and not others and not following and len(columns) > 1:
        others, offset = [columns.pop()], 0 if attained else len(series) - 1
        ultimate = read_rates(age_table, others[0])
        series.pop()
        assumed.append("the rates of the last duration are taken to be the ultimate ones.")
    elif len(others) == 1:
        ultimate, given = read_rates(age_table, others[0]), places[others[0]].number
        offset = given or 0
        if given is None and not attained:
            apart = age_table.stacked and _span(ultimate.series) != _span(series[0])
            offset = 0 if apart else len(columns)
            assumed.append(
                f"the ultimate rate in the row of age x is taken to be that of age x + {offset}. "
                f"Head it qx+{offset} to confirm."
            )
    elif following and not others and len(below := _ultimate_columns(following, sex)) == 1:
        ultimate, offset = read_rates(following, below[0]), 0
    else:
        message = 'Add a column "ultimate", or a block below on the same sheet.'
        raise age_table.wrong(line, f"a select block needs one set of ultimate rates. {message}")
    rows = "ages reached" if attained else "ages at selection"
    if said is None and (attained or age_table.stacked):
        header = "attained age" if attained else "issue age"
        assumed.append(f'the select rates are taken to be by {rows}. Head the ages "{header}" to confirm.')
    first, select = series[0].first_age, _aligned(series)
    if survivors:
        if attained or len(others) != 1 or offset != len(columns):
            message = "select survivors must be headed l[x], l[x]+1 and so on to lx+n. Give rates instead."
            raise age_table.wrong(line, message)
        along = _aligned([*series, age_table.series(others[0], True)])
        with np.errstate(all="ignore"):
            select = 1 - along[:, 1:] / along[:, :-1]
    begins, rates, _ = ultimate.series
    table = select_table(begins + offset, rates, first, select, attained, wrong_at(age_table, series[0]))
    understood = f"{where(age_table, columns[0], columns[-1])} ({rows}): {ages_of(table)}"
    return Reading(table, understood, (*assumed, *ultimate.assumed))


def _columns(age_table: AgeTable, places: dict[int, Duration]) -> tuple[list[int], list[int], bool]:
    """The select columns in order, the ultimate ones, and whether they hold survivors."""
    kinds = {column: column_meanings.measure(age_table, column) for column in places}
    for wanted in ((RATES, UNKNOWN), (SURVIVORS, YEARS_LIVED), (CENTRAL,), tuple(kinds.values())):
        columns = [column for column, place in places.items() if place.select and kinds[column] in wanted]
        if columns:
            break
    columns.sort(key=lambda column: places[column].number or 0)
    numbers = [places[column].number for column in columns]
    if numbers not in (list(range(len(numbers))), list(range(1, len(numbers) + 1))):
        message = "the select columns must run 0, 1, 2 or 1, 2, 3 without gaps or repeats. Check the header."
        raise age_table.wrong(age_table.rows[0][0], message)
    survivors = kinds[columns[0]] in (SURVIVORS, YEARS_LIVED)
    others = [at for at, place in places.items() if not place.select and (survivors or kinds[at] in wanted)]
    return columns, others, survivors


def _said_reached(age_table: AgeTable, places: list[Duration], series: list[Series]) -> bool | None:
    """Whether the rows are ages reached, by the headers, the title, or a staircase of empty cells."""
    if any(place.attained for place in places):
        return True
    for header in filter(is_age_header, age_table.above(age_table.age_column)):
        if (said := ages_are_reached(header)) is not None:
            return said
    if any(map(_REACHED_NOTATION.search, age_table.titles)):
        return True
    for ends in zip(*map(_span, series), strict=True):
        if len(ends) > 1 and all(later == age + 1 for age, later in pairwise(ends)):
            return True
    return None


def _span(series: Series) -> tuple[int, int]:
    return series.first_age, series.first_age + len(series.values)


def _ultimate_columns(age_table: AgeTable, sex: str | None) -> list[int]:
    """The columns for that sex that hold the most preferred kind of figure."""
    ranks = {
        column: (column_meanings.measure(age_table, column), column_sex(age_table, column) != sex)
        for column in age_table.figure_columns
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
