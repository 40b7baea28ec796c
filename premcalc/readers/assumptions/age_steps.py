"""Fills in the single ages of a life table that gives every fifth or tenth age.

A rate in such a table is either that of one year, or that of the whole step, which is about five times as large.
"""

import re

import numpy as np

from premcalc.arrays import Floats
from premcalc.readers.assumptions import column_meanings
from premcalc.readers.assumptions.age_tables import AgeTable, Series
from premcalc.readers.assumptions.column_meanings import CENTRAL, SURVIVORS
from premcalc.readers.assumptions.table_choice import column_sex
from premcalc.readers.assumptions.table_words import age_in, bare, last_age_in, unaccented

_OF_A_STEP = re.compile(
    r"(?<![a-z0-9])(n|5|10)[ _]?[qpm](?![a-wyz])|x ?[,;+] ?(n|5|10)\b|\b(5|five|10|ten)[ -]years? (prob|death|surv)"
)
_OF_A_YEAR = re.compile(
    r"(?<![a-z0-9])1[ _]?[qp](?![a-wyz])|x ?[,;+] ?1\b|annual|yearly|\b(1|one|per|a)[ -]year\b|tahunan|jahrlich|annuel"
)
_WIDTH_HEADER = re.compile("n|(age)?(grp|group|interval)?(width|span|length)")
_HIGHEST_YEARLY_RATE, _BY_AGE = 0.3, 85  # a rate above this by that age is hardly one year's
_CONSTANT_FORCE = "with a constant force of mortality in each step"


def between_survivors(survivors: Series, ages: list[int]) -> tuple[Series, str]:
    """Survivors at every age, from those at `ages`, and the notice. The last age with anyone left ends them."""
    given = np.array([age for age in ages if age >= survivors.first_age])
    counts = survivors.values[given - survivors.first_age]
    given, counts = given[counts > 0], counts[counts > 0]
    values = np.exp(np.interp(np.arange(given[0], given[-1] + 1), given, np.log(counts)))
    return survivors._replace(values=values), f"{_steps(ages)}, so survivors are interpolated, {_CONSTANT_FORCE}."


def between_rates(table: AgeTable, column: int, rates: Series, central: bool) -> tuple[Series, str]:
    """One-year death probabilities at every age, and the notice. `rates` repeats each figure through its step."""
    ages = table.stepped_ages(column)
    widths = np.diff(ages, append=2 * ages[-1] - ages[-2])
    inside = [0 <= age - rates.first_age < len(rates.values) for age in ages]
    given, widths = np.array(ages)[inside], widths[inside]
    values, name = rates.values[given - rates.first_age], table.name(column)
    banded = _check_bands(table, column)
    abridged = banded or ages[:3] == [0, 1, 5] or _has_widths(table) or _has_ends(table)
    labels = (*table.above(column), *table.above(column, spanning=True), *table.group.values())
    said = _said_of_a_step(labels)
    of_a_step: bool | None
    if central:
        of_a_step, banded = False, abridged or bool(said)
    elif (of_a_step := _shown_of_a_step(table, column, given, values) if said is None else said) is None:
        of_a_step = _has_widths(table)
        if not of_a_step and (abridged or (values[:-1][given[:-1] <= _BY_AGE] > _HIGHEST_YEARLY_RATE).any()):
            raise table.wrong(
                rates.lines[0],
                f"{_steps(ages)}, and {name} could be the probabilities of a whole step or of one year. "
                'Put "nqx" in its header for a whole step, or "1qx" for one year ("npx" or "1px" for survival).',
            )
    if of_a_step or banded:
        if values[-1] == 1 and len(values) > 1:  # an open band says nothing of when its lives die
            values, widths = values[:-1], widths[:-1]
        yearly = np.repeat(1 - (1 - values) ** (1 / widths) if of_a_step else values, widths)
        how = (
            f"{name} is read as the probability of a whole step, and interpolated {_CONSTANT_FORCE}."
            if of_a_step
            else f"each yearly rate of {name} serves for every age of its step, and is not interpolated."
        )
    else:
        yearly = _geometric(given, values)
        how = f"{name} is read as one year's rate at those ages, and interpolated geometrically between them."
        if said is None and not central:
            how += ' If it is the probability of a whole step, head it "nqx".'
    return Series(int(given[0]), yearly, rates.lines), f"{_steps(ages)}, so {how}"


def _steps(ages: list[int]) -> str:
    return f"the ages go up in steps of {ages[-1] - ages[-2]} years"


def _geometric(ages: Floats, rates: Floats) -> Floats:
    """Rates at every age. Next to a rate of 0 they lie on a straight line."""
    every = np.arange(ages[0], ages[-1] + 1)
    positive = np.interp(every, ages, rates > 0) == 1
    geometric = np.exp(np.interp(every, ages, np.log(np.where(rates > 0, rates, 1))))
    return np.asarray(np.where(positive, geometric, np.interp(every, ages, rates)))


def _check_bands(table: AgeTable, column: int) -> bool:
    """Whether the ages are bands such as 40-44. Each must reach the next."""
    ages, banded = table.stepped_ages(column), False
    following = dict(zip(ages, [*ages[1:], 2 * ages[-1] - ages[-2]], strict=True))
    for line, cell, _ in table.entries(column):
        age, last = age_in(cell), last_age_in(cell)
        if age in following and last is not None:
            banded = True
            if following[age] - last not in (0, 1) and (age != ages[-1] or last < following[age]):
                raise table.wrong(line, f'the band "{cell}" should end at {following[age] - 1}. Give even bands.')
    return banded


def _has_widths(table: AgeTable) -> bool:
    """Whether a column gives the width of each step, as only an abridged table's does."""
    return any(
        _WIDTH_HEADER.fullmatch(bare(cell)) and {"5", "10"} & set(table.cells(column))
        for cells in table.headings
        for column, cell in enumerate(cells)
    )


def _has_ends(table: AgeTable) -> bool:
    """Whether a column gives the age at which each band ends."""
    starts = list(map(age_in, table.cells(table.age_column)))
    for column in range(table.width):
        pairs = zip(starts, map(age_in, table.cells(column)), strict=True)
        if 2 * sum(end - start in (4, 5, 9, 10) for start, end in pairs if start and end) > len(starts):
            return True
    return False


def _said_of_a_step(labels: tuple[str, ...]) -> bool | None:
    for label in map(unaccented, labels):
        if _OF_A_STEP.search(label):
            return True
        if _OF_A_YEAR.search(label):
            return False
    return None


def _shown_of_a_step(table: AgeTable, column: int, ages: Floats, rates: Floats) -> bool | None:
    """Whether the rates are those of whole steps, by the survivors or central rates beside them."""
    for other in table.figure_columns:
        held = column_meanings.measure(table, other)
        if held not in (SURVIVORS, CENTRAL) or column_sex(table, other) != column_sex(table, column):
            continue
        if table.stepped_ages(other) != table.stepped_ages(column):
            continue
        first, figures, _ = table.series(other, counts=held == SURVIVORS, in_steps=True)
        figures, widths = figures[ages.astype(int) - first], np.diff(ages)
        with np.errstate(all="ignore"):
            if held == SURVIVORS:
                forces = np.log(figures[:-1] / figures[1:]) / widths
            else:
                forces = figures[:-1] / column_meanings.unit(table, other)[0]
            years = (-np.log1p(-rates[:-1]) / forces / widths)[widths > 1]
        if len(years := years[np.isfinite(years)]):
            share = float(np.median(years))  # of a step, that each rate covers
            if 0.8 < share < 1.25 or 0.5 < share * widths[-1] < 1.5:
                return share > 0.8
    return None
