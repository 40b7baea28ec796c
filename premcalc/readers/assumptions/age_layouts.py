"""Rewrites a sheet whose ages are worded, or run across the page, as one with plain ages down a column.

Ages are told by their order, so the words around them may be in any language.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from premcalc.errors import refusal
from premcalc.readers.assumptions.table_keys import MOST_TABLES, is_duration, too_many_tables
from premcalc.readers.assumptions.table_words import age_in, indicated_sexes, is_age_header, sexes_of_values, words_in
from premcalc.readers.assumptions.time_units import years_in_unit
from premcalc.readers.files.sheets import Row, Sheet
from premcalc.readers.notation import numbers

_WORDED = re.compile(r"(?P<before>\D{0,20}?)(?P<age>\d{1,3})(?:\D{1,12}(?P<end>\d{1,3}))?(?P<after>\D{0,30})", re.ASCII)
_STEPS = (1, 4, 5, 10)  # an abridged table has the ages 0, 1, 5, 10
_FEWEST_AGES = 3
_SEARCHED_ROWS = 400


def with_plain_ages(sheet: Sheet, guess: bool) -> Sheet:
    """The sheet with `40` for each age such as `40歳` or `age_40`, in the columns headed as ages.

    Where there is none, any column may hold them if the reader is to `guess`.
    """
    top = [cells for _, cells in sheet.rows[:_SEARCHED_ROWS]]
    headed = {column for cells in top for column, cell in enumerate(cells) if is_age_header(cell)}
    if not headed and not guess:
        return sheet
    rows = list(sheet.rows)
    for column in headed or {column for cells in top for column, cell in enumerate(cells) if _worded(cell)}:
        cells = [row[column] if column < len(row) else "" for _, row in rows]
        for at, age in _plain_ages(cells).items():
            line, row = rows[at]
            if any(map(_is_figure, row[:column] + row[column + 1 :])):
                rows[at] = line, [*row[:column], age, *row[column + 1 :]]
    return sheet._replace(rows=rows)


def turned(sheet: Sheet, place: str) -> Iterator[Sheet]:
    """For each row of ages, a sheet in which the rows of figures under those ages are columns."""
    titles: list[Row] = []
    blocks: list[tuple[list[Row], Row, dict[int, str], list[list[str]]]] = []
    for row in sheet.rows:
        if ages := _ages_across(row[1]):
            blocks.append((titles, row, ages, []))
            titles = []
        elif blocks and any(_is_figure(cell) for at, cell in enumerate(row[1]) if at in blocks[-1][2]):
            blocks[-1][3].append(row[1])
        else:
            titles.append((row[0], [" ".join(filter(None, row[1]))]))
    if sum(len(figures) for *_, figures in blocks) > MOST_TABLES:
        raise too_many_tables(place)
    for titles, heading, ages, figures in blocks:
        if figures:
            yield Sheet(sheet.name, [*titles, *_turned_rows(heading, ages, figures, sheet.delimiter, place)], "\t")


def _turned_rows(
    heading: Row, ages: dict[int, str], figures: list[list[str]], delimiter: str, place: str
) -> Iterator[Row]:
    """The cells beside each row of figures become its headers. Every row is cited by the line of the ages."""
    line, names = heading
    if delimiter == "," and any(any(map(_is_figure, cells[len(names) :])) for cells in figures):
        message = "a row under these ages has more cells than they have. Put quotes around numbers that hold commas."
        raise refusal(message, place=f"{place}:{line}")
    columns = [[cells[at] if at < len(cells) else "" for cells in figures] for at in range(len(names))]
    beside = [at for at in range(len(names)) if at not in ages]
    # The corner may name the figures or their unit, and so stands over all of them.
    corner = [
        names[at] for at in beside if not is_age_header(names[at]) and not indicated_sexes(columns[at], names[at])
    ]
    yield line, ["age", *[" ".join(corner).strip()] * len(figures)]
    yield from ((line, ["", *_labels(names[at], columns[at])]) for at in beside)
    yield from ((line, [age, *columns[at]]) for at, age in ages.items())


def _labels(name: str, cells: list[str]) -> list[str]:
    """A column's cells as headers. A bare number would pass for a duration, so any other code keeps its name."""
    sexes, by_duration = sexes_of_values(cells, name), is_duration(name)
    codes = {cell: f"{name or 'row'} {cell}" for cell in cells if age_in(cell) is not None and not by_duration}
    return [sexes.get(cell) or codes.get(cell, cell) for cell in cells]


def _ages_across(cells: list[str]) -> dict[int, str]:
    """The ages in a row, by their columns, if most of the row is ages that go up in steps."""
    plain = _plain_ages(cells)
    ages = {at: text for at, cell in enumerate(cells) if age_in(text := plain.get(at, cell)) is not None}
    steps = [(age_in(later) or 0) - (age_in(age) or 0) for age, later in pairwise(ages.values())]
    others = sum(_is_figure(cell) for at, cell in enumerate(cells) if at not in ages)
    regular = sum(step in _STEPS for step in steps)
    return ages if len(ages) >= _FEWEST_AGES and not others and regular >= 0.9 * len(steps) else {}


def _is_figure(cell: str) -> bool:
    return numbers.plain(cell.rstrip("%‰ ")) is not None


def _worded(cell: str) -> re.Match[str] | None:
    """A number or a band among words, unless they make it days, weeks or months."""
    found = _WORDED.fullmatch(cell)
    if not found or age_in(cell) is not None or _is_figure(cell):
        return None
    return found if all(years_in_unit(word) in (None, 1) or word == "q" for word in words_in(cell)) else None


def _plain_ages(cells: list[str]) -> dict[int, str]:
    """The plain form of each worded age in a row or a column, by its place.

    A wording is that of ages if several cells share it and count up. A cell worded otherwise, as the last often is,
    must go on from the age before it.
    """
    worded = {at: found for at, cell in enumerate(cells) if (found := _worded(cell))}
    if not worded:
        return {}
    ages = [int(worded[at]["age"]) if at in worded else age_in(cell) for at, cell in enumerate(cells)]
    rises = {
        at
        for at, (before, age) in enumerate(pairwise(ages), 1)
        if before is not None and age is not None and age - before in _STEPS
    }
    wordings = {at: found.group("before", "after") for at, found in worded.items()}
    counting = Counter(wordings[at] for at in rises if at in wordings)
    plain = {}
    for at, found in worded.items():
        goes_on = at in rises and (at - 1 in rises or at + 1 in rises or at - 1 in plain)
        begins = at + 1 in rises and (ages[at] == 0 or (at + 1 in worded and at + 2 in rises))
        if goes_on or begins or counting[wordings[at]] >= _FEWEST_AGES - 1:
            plain[at] = "-".join(filter(None, found.group("age", "end")))
    return plain
