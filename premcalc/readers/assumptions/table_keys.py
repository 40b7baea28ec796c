"""Splits rows that stack several tables, by the columns of year, sex, name or duration that tell them apart."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from premcalc import limits
from premcalc.errors import InputError, refusal
from premcalc.readers.assumptions.age_tables import AgeTable, Key
from premcalc.readers.assumptions.table_words import (
    YEAR,
    header_word,
    indicated_sexes,
    is_sex_header,
    sex_in,
    sexes_of_values,
)
from premcalc.readers.files.sheets import Row
from premcalc.readers.notation import numbers

MOST_TABLES = 1000
_DURATION_HEADERS = re.compile(
    "(select|policy)?(duration|dur)(in)?(years?|t)?|(policy|select)year|t|dauer|duree|duracion|duracao|durata|duur"
    "|durasi|tahunpolis|duration[a-z]{1,8}|years?since[a-z]+"
)
_KEY_HEADERS = re.compile(
    "(calendar|birth)?year|yearofbirth|cohort|generation|tahun|(geburts|kalender)?jahr|jaar|annee|ann?o|period[eo]?"
    "|time(period)?|smoker|smoking|(smoker|smoking)status|(risk)?class|table(id|no)?"
)
_CODE = re.compile("[0-9]{1,2}")
_MOST_KEYS = 40  # each is tried against all the others


def too_many_tables(place: str) -> InputError:
    """The refusal of a file that holds more tables than anyone would choose among."""
    return refusal(f"this holds more than {MOST_TABLES:,} tables. Keep the one that you need.", place=place)


def split_by_keys(table: AgeTable) -> Iterator[AgeTable]:
    """A table for each mix of the keys' values. A key of durations becomes the columns of a select table."""
    labels = _label_columns(table)
    notes = _notes(table, labels)
    keys = {
        column: Key(_header(table, column), frozenset(cells), sexes_of_values(cells, _header(table, column)))
        for column, cells in labels.items()
        if column not in notes
    }
    by_duration = next((at for at, key in keys.items() if is_duration(key.header) and len(key.values) > 1), None)
    groups: dict[tuple[str, ...], list[int]] = {}
    naming = [column for column in keys if column != by_duration]
    for at in range(len(table.rows)):
        groups.setdefault(tuple(labels[column][at] for column in naming), []).append(at)
    if len(groups) > MOST_TABLES:
        raise too_many_tables(table.place)
    for names, members in groups.items():
        rows = [table.rows[at] for at in members]
        group = AgeTable(table.sheet, table.place, table.locale, table.header, rows, table.age_column)
        group.group, group.keys, group.notes = dict(zip(naming, names, strict=True)), keys, notes
        if by_duration is not None:
            group.notes = notes | {by_duration}
            group = _by_duration(group, [labels[by_duration][at] for at in members])
        yield group


def _header(table: AgeTable, column: int) -> str:
    return " ".join(table.above(column)[:1])


def is_duration(header: str) -> bool:
    """Whether a cell heads a column of durations."""
    return bool(_DURATION_HEADERS.fullmatch(header_word(header)))


def _is_label(cell: str) -> bool:
    return numbers.plain(cell.rstrip("%‰ ")) is None or bool(YEAR.fullmatch(cell))


def _is_code(ages: list[str], cells: list[str]) -> bool:
    """Whether a column holds a few small whole numbers, each of which lasts through all the ages."""
    codes = set(cells)
    return 1 < len(codes) <= len(ages) / 2 and all(map(_CODE.fullmatch, codes)) and _lasts(ages, cells)


def _lasts(ages: list[str], cells: list[str]) -> bool:
    """Whether each value lasts through the ages of a table, as a key's do."""
    return len(set(zip(ages, cells, strict=True))) == len(set(ages)) * len(set(cells))


def _label_columns(table: AgeTable) -> dict[int, list[str]]:
    """The cells of each column that could be a key, filled down where merged cells have left gaps."""
    ages = table.cells(table.age_column)
    repeated = len(set(ages)) < len(ages)
    found = {}
    both_headed = len({sex_in(_header(table, column)) for column in range(table.width)} - {None}) > 1
    for column in range(table.width):
        cells, header = table.cells(column), _header(table, column)
        different = set(cells) - {""}
        if not different or table.is_ages(column):
            continue
        if is_duration(header) or is_sex_header(header) or _KEY_HEADERS.fullmatch(header_word(header)):
            is_key = all(re.fullmatch(r"[0-9]{1,4}([.,]0)?", cell) or _is_label(cell) for cell in different)
        elif set(sexes := indicated_sexes(different, header)) == different and (
            repeated or (len(different) == 1 and not both_headed)
        ):
            # Named, so that a word such as #1 picks by another column's codes alone.
            is_key, cells = table.width > 2, [sexes.get(cell, "") for cell in cells]
        else:
            is_key = repeated and 1 < len(different) <= len(ages) / 2 and all(map(_is_label, different))
            is_key = is_key or (repeated and _is_code(ages, cells))
        if is_key and is_duration(header) and 2 * cells.count("") < len(cells):
            found[column] = [cell or "ultimate" for cell in cells]
        elif is_key:
            found[column] = _spelled_alike(_filled(cells), ages)
    if len(found) > _MOST_KEYS:
        raise refusal(f"over {_MOST_KEYS} columns hold labels. Keep those that you need.", place=table.place)
    return found


def _spelled_alike(cells: list[str], ages: list[str]) -> list[str]:
    """Labels with `MALE` and `male.` as the commoner `male`, unless each spelling has ages of its own to repeat."""
    spellings = {cell.casefold().rstrip("."): cell for cell, _ in reversed(Counter(cells).most_common())}
    alike = [spellings[cell.casefold().rstrip(".")] for cell in cells]
    return alike if len(set(zip(ages, alike, strict=True))) == len(set(zip(ages, cells, strict=True))) else cells


def _filled(cells: list[str]) -> list[str]:
    filled: Iterator[str] = accumulate(cells, lambda last, cell: cell or last)
    return list(filled)


def _notes(table: AgeTable, labels: dict[int, list[str]]) -> set[int]:
    """The columns that would cut a table into pieces, and are not needed to tell two rows of one age apart."""
    ages = table.cells(table.age_column)

    def count(columns: set[int]) -> tuple[int, int]:
        rows = set(zip(ages, *(labels[column] for column in sorted(columns)), strict=True))
        return len(rows), len({row[1:] for row in rows})

    kept = set(labels)
    doubtful = [at for at in labels if not _lasts(ages, labels[at]) and not is_sex_header(_header(table, at))]
    rows, _ = count(kept)
    # Notes may mirror one another, so all that are not needed go, and those that cut nothing then come back.
    for column in sorted(doubtful, key=lambda at: (is_duration(_header(table, at)), -len(set(labels[at])), -at)):
        if count(kept - {column})[0] == rows:
            kept.remove(column)
    return {column for column in set(labels) - kept if count(kept | {column}) != count(kept)}


def _by_duration(table: AgeTable, durations: list[str]) -> AgeTable:
    """Rows by age and duration, with each figure moved under a column of its own duration. Lines are kept."""
    names, figures = list(dict.fromkeys(durations)), table.figure_columns
    places = [(column, name) for column in figures for name in names]
    if len(places) > limits.COLUMNS or len(places) * len(durations) > limits.TABLE_CELLS:
        raise refusal("there are too many durations. Keep the select period and the ultimate rates.", place=table.place)
    age = table.age_column
    header: list[Row] = [(0, [title]) for title in table.titles]
    for cells in table.headings:
        spanned = _filled(cells)
        header.append((0, [cells[age], *(spanned[column] for column, _ in places)]))
    worded = (re.sub(r"^([0-9]+)(?:[.,]0)?( ?\+)?$", r"duration \1\2", name) for _, name in places)
    header.append((0, ["", *worded]))
    rows = []
    for (line, cells), duration in zip(table.rows, durations, strict=True):
        padded = cells + [""] * table.width
        rows.append((line, [cells[age], *(padded[column] if name == duration else "" for column, name in places)]))
    wide = AgeTable(table.sheet._replace(delimiter="\t"), table.place, table.locale, header, rows, 0)
    # The keys have no column here, so they are numbered past the last one.
    wide.group = {wide.width + column: value for column, value in table.group.items()}
    wide.keys = {wide.width + column: key for column, key in table.keys.items()}
    wide.stacked = True
    return wide
