"""Joins the columns or blocks of single calendar years into one table, to be read along a life's diagonal."""

import re
from collections.abc import Iterator
from functools import partial

from premcalc.mortality.base import Rates
from premcalc.mortality.life_table import CalendarTable
from premcalc.readers.assumptions.age_tables import AgeTable
from premcalc.readers.assumptions.death_rates import ages_of
from premcalc.readers.assumptions.rate_columns import column_table
from premcalc.readers.assumptions.table_choice import Candidate, Reading
from premcalc.readers.assumptions.table_words import YEAR, bare

Column = tuple[AgeTable, int]
_YEAR_LABEL = re.compile(rf"(?:(?:q|qx|x|y|year)[ _]?)?(?P<year>{YEAR.pattern})\+?", re.IGNORECASE)
_BIRTH_YEARS = re.compile(
    "yearofbirth|birthyear|birthcohort|geburtsjahr|jahrgang|geboortejaar|denaissance|denacimiento|denascimento"
    "|dinascita|tahunlahir|cohort1x1|^cohort$|^generations?$"
)


def _year_label(age_table: AgeTable, column: int) -> str | None:
    """The header or key that gives a column's year."""
    labels = (*age_table.above(column, spanning=True), *age_table.group.values())
    return next(filter(_YEAR_LABEL.fullmatch, labels), None)


def _by_birth_year(age_table: AgeTable) -> bool:
    """Whether the years are those of birth, so that each column is a cohort already."""
    labels = (*age_table.titles, *(cell for cells in age_table.headings for cell in cells))
    return any(_BIRTH_YEARS.search(bare(label)) for label in labels)


def can_follow_cohort(columns: list[Column]) -> bool:
    """Whether the columns give calendar years without a gap, so that `#cohort` is worth suggesting."""
    labels = (_YEAR_LABEL.fullmatch(_year_label(*column) or "") for column in columns)
    years = {int(found["year"]) for found in labels if found}
    tables = dict.fromkeys(age_table for age_table, _ in columns)
    return len(years) > 1 and len(years) > max(years) - min(years) and not any(map(_by_birth_year, tables))


def cohort_candidates(columns: list[tuple[Column, Candidate[Rates]]]) -> Iterator[Candidate[Rates]]:
    """One candidate for each set of columns whose labels differ only in the year."""
    sets: dict[object, tuple[Candidate[Rates], list[tuple[int, Column]]]] = {}
    for column, candidate in columns:
        label = _year_label(*column)
        if found := _YEAR_LABEL.fullmatch(label or ""):
            shared = tuple(other for other in candidate.labels if other != label)
            alike = (frozenset(shared), candidate.sex, candidate.rank)
            _, years = sets.setdefault(alike, (candidate._replace(labels=shared), []))
            years.append((int(found["year"]), column))
    for candidate, years in sets.values():
        if len(years) > 1:
            yield candidate._replace(read=partial(_read, sorted(years, key=lambda item: item[0])))


def _read(years: list[tuple[int, Column]]) -> Reading[Rates]:
    first_year, tables, assumed = years[0][0], [], list[str]()
    for due, (year, (age_table, column)) in enumerate(years, first_year):
        line = age_table.rows[0][0]
        if _by_birth_year(age_table):
            raise age_table.wrong(line, f"these are years of birth. Pick the life's own, as in #{year}, not #cohort.")
        if year != due:
            message = f"{year} comes after {due - 1}, and #cohort needs each year once. Correct it, or pick #{year}."
            raise age_table.wrong(line, message)
        table, read = column_table(age_table, column)
        tables.append(table)
        assumed += read.assumed
    sheet = f"sheet {age_table.sheet.name}, " if age_table.sheet.name else ""
    understood = f"{sheet}{first_year} to {year}, along the cohort: {read.held}, {ages_of(tables[0])}"
    return Reading(CalendarTable(first_year, tables), understood, tuple(assumed))
