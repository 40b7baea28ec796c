"""Reads a mortality improvement scale from a file: yearly falls by age, or by age and calendar year."""

import re
from functools import partial
from pathlib import Path

import numpy as np

from premcalc.arrays import Floats
from premcalc.errors import refusal
from premcalc.mortality.adjusted import Scale
from premcalc.mortality.source import ScaleSource
from premcalc.readers.assumptions import column_meanings, xtbml
from premcalc.readers.assumptions.age_tables import AgeTable
from premcalc.readers.assumptions.life_table_files import age_tables_in
from premcalc.readers.assumptions.table_choice import Candidate, Reading, choose, column_labels, column_sex, title_sex
from premcalc.readers.assumptions.xtbml_tables import soa_scale
from premcalc.readers.notation.conventions import Locale

Column = tuple[AgeTable, int]
_LARGEST_FALL = 0.2  # a larger one is likely a percentage without its sign


def read_scale(name: str, path: Path, data: bytes, words: list[str], locale: Locale | None) -> ScaleSource:
    """The scale that the file and the words after `#` name. Years may head columns, or stand in one."""
    if document := xtbml.read_document(data, path):
        return choose(name, path, [soa_scale(document, path)], words, document.name)
    candidates: list[Candidate[Scale]] = []
    by_year: dict[tuple[str, str | None, str | None], dict[int, Column]] = {}
    for table in age_tables_in(path, data, locale):
        for column in table.figure_columns():
            sex, texts = column_sex(table, column), (*table.group.values(), *table.above(column)[:1])
            years = [int(text[:4]) for text in texts if re.fullmatch(r"(1[89]|2[0-2])[0-9]{2}\+?", text)]
            if not years:
                read = partial(_read, {0: (table, column)})
                candidates.append(Candidate(column_labels(table, column), read, sex, labelled=title_sex(table)))
            elif by_year.setdefault((table.sheet.name, sex, title_sex(table)), {}).setdefault(
                years[0], (table, column)
            ) != (table, column):
                raise table.wrong(table.rows[0][0], f"the year {years[0]} comes twice for one sex. Keep one.")
    for (sheet, sex, labelled), columns in by_year.items():
        candidates.append(Candidate((sheet,), partial(_read, columns), sex, labelled=labelled))
    if not candidates:
        raise refusal(
            "there are no figures by age. Write a header such as age,improvement and a row for each age.",
            place=path,
        )
    return choose(name, path, candidates, words)


def _read(columns: dict[int, Column]) -> Reading[Scale]:
    years, found = sorted(columns), list[tuple[int, Floats]]()
    for year in years:
        table, column = columns[year]
        series = table.series(column)
        marked = any(cell.endswith(("%", "‰")) for cell in table.cells(column))
        falls = series.values / (1 if marked else column_meanings.unit(table, column)[0])
        if len(large := np.flatnonzero(np.abs(falls) > _LARGEST_FALL)):
            raise table.wrong(series.lines[large[0]], f"{falls[large[0]]:g} is over 20% a year. Write 1% or 0.01.")
        if found and (year - 1 not in columns or (series.first_age, len(falls)) != (found[0][0], len(found[0][1]))):
            raise table.wrong(series.lines[0], f"{year} must follow {year - 1}, with the same ages. Fill the gap.")
        found.append((series.first_age, falls))
    scale = Scale(np.column_stack([falls for _, falls in found]), found[0][0], years[0] if len(years) > 1 else None)
    return Reading(scale, f"yearly falls from age {scale.first_age}")
