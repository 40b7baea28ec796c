"""Reads one column of a life table as death probabilities, whatever measure and unit it is printed in."""

from typing import NamedTuple

import numpy as np

from premcalc.mortality.life_table import LifeTable
from premcalc.readers.assumptions import column_meanings
from premcalc.readers.assumptions.age_steps import between_rates, between_survivors
from premcalc.readers.assumptions.age_tables import AgeTable, Series
from premcalc.readers.assumptions.column_meanings import CENTRAL, RATES, SURVIVAL, SURVIVORS, UNKNOWN, YEARS_LIVED
from premcalc.readers.assumptions.death_rates import Wrong, checked_rates, from_survivors, life_table
from premcalc.readers.assumptions.rounded_rates import finer_survivors, rough_zeros
from premcalc.readers.assumptions.table_words import bare, is_sex_header, names_both_sexes

_NOUNS = {RATES: "death probabilities", SURVIVAL: "survival probabilities", CENTRAL: "central death rates"}
_SMALLEST_RADIX = 100  # a falling column that starts this high counts survivors
_HIGH_RATE = 0.1  # no table begins at so high a rate, and none falls from it to 0
_OLD_AGE = 80
_LEAST_OLD_AGE_RATE = 0.011  # a table that never passes this by old age has been divided once too often
_HIGHEST_CENTRAL_RATE = 10  # raw rates at the last ages reach 6
_OLDEST_WORKING_AGE = 70  # a central rate above 1 before this is in some unit


class RateColumn(NamedTuple):
    """Death probabilities, what the column held, and what reading it took for granted."""

    series: Series
    held: str
    assumed: tuple[str, ...] = ()
    from_survivors: bool = False


def wrong_at(age_table: AgeTable, series: Series) -> Wrong:
    """Makes the error for a position in a series."""
    return lambda at, message: age_table.wrong(series.lines[min(at, len(series.lines) - 1)], message)


def where(age_table: AgeTable, *columns: int) -> str:
    """Some columns and their ages, as the report of what was understood cites them."""
    labels = list(age_table.group.values())
    if age_table.sheet.name:
        labels.insert(0, f"sheet {age_table.sheet.name}")
    names = " to ".join(map(age_table.name, dict.fromkeys(columns)))
    return ", ".join([*labels, f"{names} by {age_table.name(age_table.ages_for(columns[0]))}"])


def column_table(age_table: AgeTable, column: int, as_printed: bool = False) -> tuple[LifeTable, RateColumn]:
    """The life table of one column. Unless it is wanted `as_printed`, finer survivors replace rounded rates."""
    read = read_rates(age_table, column, in_steps=True)
    held, name = column_meanings.measure(age_table, column), age_table.name(column)
    finer = finer_survivors(age_table, column, read.series) if held in (RATES, SURVIVAL) and not as_printed else None
    if finer is not None:
        exact = read_rates(age_table, finer, in_steps=True)
        notice = f"{name} is rounded, so the rates come from the survivors lx in {age_table.name(finer)}."
        series = exact.series if age_table.stepped_ages(finer) else _extended(exact.series, read.series)
        read = RateColumn(series, f"rounded, so replaced by {age_table.name(finer)}", (notice, *exact.assumed))
    elif not read.from_survivors and age_table.stepped_ages(column):
        series, notice = between_rates(age_table, column, read.series, held == CENTRAL)
        read = read._replace(series=series, assumed=(*read.assumed, notice))
    elif not read.from_survivors and (zeros := rough_zeros(read.series.values)):
        notice = f"{name} has so few decimals that {zeros} of its rates are 0. Give more decimals, or survivors lx."
        read = read._replace(assumed=(*read.assumed, notice))
    if not read.series.values.any():
        message = f"every rate in {age_table.name(column)} is 0. Check the file's decimal mark."
        raise age_table.wrong(read.series.lines[0], message)
    return life_table(read.series.first_age, read.series.values), read


def _extended(rates: Series, others: Series) -> Series:
    """Rates, with the `others` for the ages before and after them."""
    start, stop = rates.first_age - others.first_age, rates.first_age + len(rates.values) - others.first_age
    before, after = others.values[: max(start, 0)], others.values[stop:]
    return Series(rates.first_age - len(before), np.concatenate([before, rates.values, after]), rates.lines)


def read_rates(age_table: AgeTable, column: int, in_steps: bool = False) -> RateColumn:
    """A column as death probabilities, without the zeros that pad it.

    If its ages may be `in_steps`, survivors are interpolated, and a rate is repeated through its step.
    """
    held, (per, unit) = column_meanings.measure(age_table, column), column_meanings.unit(age_table, column)
    assumed = _unknown_sex(age_table)
    if held == UNKNOWN:
        held, per, unit = _inferred(age_table, column, per, unit, in_steps)
    if held in (SURVIVORS, YEARS_LIVED):
        series = _from_first_figure(age_table.series(column, True, in_steps))
        rates = from_survivors(series.values, series.first_age, wrong_at(age_table, series))
        if ages := age_table.stepped_ages(column):
            series, notice = between_survivors(series, ages)
            rates = from_survivors(series.values, series.first_age, wrong_at(age_table, series))
            assumed.append(notice)
        if held == YEARS_LIVED and any(bare(cell) == "tx" for cells in age_table.headings for cell in cells):
            assumed.append(f"{age_table.name(column)} is read as survivors. If it is years lived, give lx or qx.")
        return RateColumn(series._replace(values=rates), "survivors", tuple(assumed), from_survivors=True)
    series = age_table.series(column, in_steps=in_steps)
    if per > 1 and any(cell.endswith(("%", "‰")) for cell in age_table.cells(column)):
        per = 1  # each cell carries the unit itself
    elif per > 1 and _are_fractions(series, held):
        name = age_table.name(column)
        assumed.append(f"the figures of {name} are too small to be {unit}, and are read as they stand.")
        per, unit = 1, ""
    series = series._replace(values=series.values / per)
    series = _from_first_figure(series) if held == SURVIVAL else _unpadded(series)
    if held == CENTRAL:
        series = _from_central(series)
        assumed.append("its central death rates m are converted to probabilities by q = m / (1 + m/2).")
    rates = checked_rates(series.values, series.first_age, wrong_at(age_table, series))
    series = series._replace(values=1 - rates if held == SURVIVAL else rates)
    return RateColumn(series, f"{_NOUNS[held]} {unit}".strip(), tuple(assumed))


def _unknown_sex(age_table: AgeTable) -> list[str]:
    """A notice where a value for sex names none, and its rows serve though nobody has chosen them."""
    return [
        f'its sex "{value}" could be either, so the rates serve any life. Write male or female there.'
        for column, value in age_table.group.items()
        if is_sex_header((key := age_table.keys[column]).header)
        and (len(key.values) == 1 or len(set(key.sexes.values())) == 1)
        and not (value in key.sexes or names_both_sexes(value) or value.upper() in ("T", "U"))
    ]


def _inferred(age_table: AgeTable, column: int, per: float, unit: str, in_steps: bool) -> tuple[int, float, str]:
    """What an unnamed column must be, by its shape."""
    series = _from_first_figure(age_table.series(column, in_steps=in_steps))
    values = series.values
    if values[0] > 1:
        counts = _from_first_figure(age_table.series(column, True, in_steps)).values
        never_rises = bool((np.diff(counts) <= 0).all())
        if counts[0] >= _SMALLEST_RADIX and counts[-1] < counts[0] and (per == 1 or (never_rises and counts[0] == per)):
            return SURVIVORS, 1, ""
    if len(values) > 1 and 0.5 < values[0] / per <= 1 and values[-1] < values[0]:
        message = f'{age_table.name(column)} could be survival probabilities or survivors. Head it "px" or "lx".'
        raise age_table.wrong(series.lines[0], message)
    return (RATES, 1000, "per mille") if per == 1 and values[-1] == 1000 else (RATES, per, unit)


def _are_fractions(series: Series, held: int) -> bool:
    """Whether a unit cannot be meant for these figures: a title's radix, or a header over cells shown in per cent."""
    values = series.values
    if values.max() > 1:
        return False
    reaches_old_age = series.first_age + len(values) > _OLD_AGE
    closes = len(values) > 1 and values[-1] == 1 and values[-2] < _HIGH_RATE
    return held == SURVIVAL or closes or (reaches_old_age and values.max() > _LEAST_OLD_AGE_RATE)


def _part(series: Series, start: int, stop: int | None = None) -> Series:
    return Series(series.first_age + start, series.values[start:stop], series.lines[start:stop])


def _from_first_figure(series: Series) -> Series:
    """Without the zeros that stand for the ages before a table begins."""
    return _part(series, int((series.values != 0).argmax()))


def _unpadded(series: Series) -> Series:
    """Death rates without the zeros that stand for ages outside the table, where nobody would die."""
    given = np.flatnonzero(series.values)
    if not len(given):
        return series
    start = int(given[0]) if series.values[given[0]] < _HIGH_RATE else 0
    ended = series.values[given[-1]] >= _HIGH_RATE or series.first_age + len(series.values) > _OLD_AGE
    stop = int(given[-1]) + 1 if ended else None
    return _part(series, start, stop)


def _from_central(series: Series) -> Series:
    """q = m / (1 + m/2), as deaths spread evenly over the year give. Impossible rates are left to be refused."""
    central = series.values
    ages = series.first_age + np.arange(len(central))
    possible = (central >= 0) & (central <= np.where(ages < _OLDEST_WORKING_AGE, 2, _HIGHEST_CENTRAL_RATE))
    return series._replace(values=np.where(possible, np.minimum(central / (1 + np.abs(central) / 2), 1), central))
