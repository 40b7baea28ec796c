"""Reads the user's own life table from CSV, aligned text, a workbook, XTbML or the SOA's CSV export."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from premcalc.errors import refusal
from premcalc.mortality.base import Rates
from premcalc.mortality.source import MortalitySource
from premcalc.readers.assumptions import column_meanings, xtbml
from premcalc.readers.assumptions.age_layouts import turned, with_plain_ages
from premcalc.readers.assumptions.age_tables import AgeTable
from premcalc.readers.assumptions.calendar_columns import Column, can_follow_cohort, cohort_candidates
from premcalc.readers.assumptions.column_meanings import OTHER, RATES, UNKNOWN
from premcalc.readers.assumptions.death_rates import ages_of
from premcalc.readers.assumptions.rate_columns import column_table, where
from premcalc.readers.assumptions.select_columns import block_below, read_select
from premcalc.readers.assumptions.table_choice import Candidate, Reading, choose, column_labels, column_sex, title_sex
from premcalc.readers.assumptions.table_layout import find_age_tables
from premcalc.readers.assumptions.table_words import YEAR, is_age_header, is_sex_header, sex_in, sexes_of_headers
from premcalc.readers.assumptions.xtbml_tables import soa_candidates
from premcalc.readers.files.sheets import read_sheets_of_text
from premcalc.readers.notation.conventions import Locale, squeezed

_COHORT = "cohort"


def age_tables_in(path: Path, data: bytes, locale: Locale | None, words: Sequence[str] = ()) -> list[AgeTable]:
    """Every table of figures by age, in the sheet that one of the words names, or else in every sheet."""
    sheets = read_sheets_of_text(path, data)
    sexes = sexes_of_headers(sheet.name for sheet in sheets)
    named = [sheet for sheet in sheets if sheet.name and squeezed(sheet.name) in map(squeezed, words)]
    placed = [(sheet, f"{path}#{sheet.name}" if len(sheets) > 1 else str(path)) for sheet in named or sheets]
    # Beside a sheet that plainly holds a table, the codes and numbered notes of other sheets are no ages.
    for guess in (False, True) if len(placed) > 1 else (True,):
        plain = [(with_plain_ages(sheet, guess), place) for sheet, place in placed]
        tables = [table for sheet, place in plain for table in find_age_tables(sheet, place, locale)]
        if any(map(_surely_runs_down, tables)):
            break
    else:
        across = [(block, place) for sheet, place in placed for block in turned(sheet, place)]
        tables = [table for block, place in across for table in find_age_tables(block, place, locale)] or tables
    for table in tables:
        table.sheet_sex = sexes.get(table.sheet.name)
    return tables


def _surely_runs_down(table: AgeTable) -> bool:
    """Whether a table's ages are more than the row numbers or codes of a table whose ages run across."""
    if not table.figure_columns or len(table.rows) == 1:
        return False
    header = table.above(table.age_column)
    counts_rows = table.cells(table.age_column)[0] in ("0", "1") and len(table.rows) < table.width - 1
    return any(map(is_age_header, header)) or not counts_rows


def read_life_table(
    name: str, path: Path, data: bytes, words: list[str], locale: Locale | None, ultimate: bool = False
) -> MortalitySource:
    """The table that the file and the words after `#` name. With `ultimate`, its select rates may be unusable."""
    if document := xtbml.read_document(data, path):
        return choose(name, path, soa_candidates(document, ultimate), words, document.name)
    age_tables = age_tables_in(path, data, locale, words)
    columns = list(_candidates(age_tables, any(map(column_meanings.names_rates, words))))
    if not columns:
        found = "no column of q, p or survivors stands beside the ages" if age_tables else "there is no column of ages"
        raise refusal(f"{found}. Write a header such as age,qx and a row for each age.", place=path)
    cohorts = list(cohort_candidates(columns))
    others = [word for word in words if squeezed(word) != _COHORT]
    one_year = any(YEAR.fullmatch(word.strip()) for word in words)
    if cohorts and others != words and not one_year:
        return replace(choose(name, path, cohorts, others), by_calendar_year=True)
    advice = _coded_sexes(age_tables)
    if cohorts and not one_year and can_follow_cohort([column for column, _ in columns]):
        advice += " Or add #cohort, to follow each life through the years from its start."
    source = choose(name, path, [candidate for _, candidate in columns], words, more_advice=advice)
    if not words and not source.labelled and len(source.models) == 1:
        source.labelled = sex_in(path.stem)
    return source


def _coded_sexes(age_tables: list[AgeTable]) -> str:
    """Advice on a column of sexes whose codes could stand for either."""
    for key in (key for table in age_tables for key in table.keys.values()):
        if is_sex_header(key.header) and len(key.values) > 1 and not key.sexes:
            return f' Nothing says which sex each code under "{key.header}" is: to price both, write male and female.'
    return ""


def _candidates(age_tables: list[AgeTable], as_printed: bool) -> Iterator[tuple[Column, Candidate[Rates]]]:
    """Each table that the blocks could give, with its first column."""
    used: list[AgeTable | None] = []
    for at, age_table in enumerate(age_tables):
        if age_table in used:
            continue
        by_sex: dict[str | None, dict[int, int]] = {}
        for column in age_table.figure_columns:
            if (held := column_meanings.measure(age_table, column)) != OTHER:
                by_sex.setdefault(column_sex(age_table, column), {})[column] = held
        labelled = title_sex(age_table)
        for sex, columns in by_sex.items():
            places = {column: found for column in columns if (found := column_meanings.duration(age_table, column))}
            if any(place.select for place in places.values()):
                lacks_ultimate = all(place.select for place in places.values())
                used.append(block_below(age_table, age_tables[at + 1 :], sex) if lacks_ultimate else None)
                read = partial(read_select, age_table, places, used[-1], sex)
                labels = column_labels(age_table, min(places))
                yield (age_table, min(places)), Candidate(labels, read, sex, RATES, labelled)
                continue
            for column, held in columns.items():
                labels, read = column_labels(age_table, column), partial(_plain, age_table, column, as_printed)
                yield (age_table, column), Candidate(labels, read, sex, held, labelled, held != UNKNOWN)


def _plain(age_table: AgeTable, column: int, as_printed: bool) -> Reading[Rates]:
    table, read = column_table(age_table, column, as_printed)
    return Reading(table, f"{where(age_table, column)}: {read.held}, {ages_of(table)}", read.assumed)
