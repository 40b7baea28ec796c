"""Reads the user's own life table from CSV, aligned text, a workbook, XTbML or the SOA's CSV export."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from premcalc.errors import refusal
from premcalc.mortality.base import Rates
from premcalc.mortality.source import MortalitySource
from premcalc.readers.assumptions import column_meanings, xtbml
from premcalc.readers.assumptions.age_tables import AgeTable
from premcalc.readers.assumptions.calendar_columns import Column, can_follow_cohort, cohort_candidates
from premcalc.readers.assumptions.column_meanings import OTHER, RATES, UNKNOWN
from premcalc.readers.assumptions.death_rates import ages_of
from premcalc.readers.assumptions.rate_columns import column_table, where
from premcalc.readers.assumptions.select_columns import block_below, read_select
from premcalc.readers.assumptions.table_choice import Candidate, Reading, choose, column_labels, column_sex, title_sex
from premcalc.readers.assumptions.table_layout import find_age_tables
from premcalc.readers.assumptions.table_words import YEAR, sex_in, sexes_of_headers
from premcalc.readers.assumptions.xtbml_tables import soa_candidates
from premcalc.readers.files.sheets import read_sheets_of_text
from premcalc.readers.notation.conventions import Locale, squeezed

_COHORT = "cohort"


def age_tables_in(path: Path, data: bytes, locale: Locale | None, words: Sequence[str] = ()) -> list[AgeTable]:
    """Every table of figures by age, in the sheet that one of the words names, or else in every sheet."""
    sheets = read_sheets_of_text(path, data)
    sexes = sexes_of_headers(sheet.name for sheet in sheets)
    named = [sheet for sheet in sheets if sheet.name and squeezed(sheet.name) in map(squeezed, words)]
    tables = []
    for sheet in named or sheets:
        for table in find_age_tables(sheet, f"{path}#{sheet.name}" if len(sheets) > 1 else str(path), locale):
            table.sheet_sex = sexes.get(sheet.name)
            tables.append(table)
    return tables


def read_life_table(
    name: str, path: Path, data: bytes, words: list[str], locale: Locale | None, ultimate: bool = False
) -> MortalitySource:
    """The table that the file and the words after `#` name. With `ultimate`, its select rates may be unusable."""
    if document := xtbml.read_document(data, path):
        return choose(name, path, soa_candidates(document, path, ultimate), words, document.name)
    age_tables = age_tables_in(path, data, locale, words)
    columns = list(_candidates(age_tables))
    if not columns:
        found = "no column of q, p or survivors stands beside the ages" if age_tables else "there is no column of ages"
        raise refusal(f"{found}. Write a header such as age,qx and a row for each age.", place=path)
    cohorts = list(cohort_candidates(columns))
    others = [word for word in words if squeezed(word) != _COHORT]
    one_year = any(YEAR.fullmatch(word.strip()) for word in words)
    if cohorts and others != words and not one_year:
        source = choose(name, path, cohorts, others)
        source.by_calendar_year = True
        return source
    advice = ""
    if cohorts and not one_year and can_follow_cohort([column for column, _ in columns]):
        advice = " Or add #cohort, to follow each life through the years from its start."
    source = choose(name, path, [candidate for _, candidate in columns], words, more_advice=advice)
    if not words and not source.labelled and len(source.models) == 1:
        source.labelled = sex_in(path.stem)
    return source


def _candidates(age_tables: list[AgeTable]) -> Iterator[tuple[Column, Candidate[Rates]]]:
    """Each table that the blocks could give, with its first column."""
    used: list[AgeTable | None] = []
    for at, age_table in enumerate(age_tables):
        if age_table in used:
            continue
        by_sex: dict[str | None, dict[int, int]] = {}
        for column in age_table.figure_columns():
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
                labels, read = column_labels(age_table, column), partial(_plain, age_table, column)
                yield (age_table, column), Candidate(labels, read, sex, held, labelled, held != UNKNOWN)


def _plain(age_table: AgeTable, column: int) -> Reading[Rates]:
    table, read = column_table(age_table, column)
    return Reading(table, f"{where(age_table, column)}: {read.held}, {ages_of(table)}", read.assumed)
