"""Tells when death probabilities are printed more roughly than the survivors beside them."""

from functools import lru_cache

import numpy as np

from premcalc.arrays import Floats
from premcalc.errors import InputError
from premcalc.readers.assumptions import column_meanings
from premcalc.readers.assumptions.age_tables import AgeTable, Series
from premcalc.readers.assumptions.column_meanings import SURVIVORS, YEARS_LIVED
from premcalc.readers.assumptions.table_choice import column_sex

_PLACES = 10.0 ** -np.arange(13)
_LARGEST = 1e15  # any figure above this is whole
_ROUGHEST = 0.01  # the last place of rates that are all 0
_FINER = 3  # times, for survivors to be preferred
_AGREEING = 0.9  # the share of ages at which both columns must tell of the same table
_NEGLIGIBLE = 1e-4  # a rounding error, as a share of the rates


def finer_survivors(table: AgeTable, column: int, rates: Series) -> int | None:
    """The column of survivors that the rates were rounded from, if there is one."""
    found = []
    for other in _survivor_columns(table):
        if column_sex(table, other) != column_sex(table, column):
            continue
        try:
            survivors = table.series(other, counts=True, in_steps=True)
        except InputError:
            continue  # the rates do not need this column
        if (error := _rounding_error(rates, survivors, table.stepped_ages(other))) is not None:
            found.append((error, other))
    return min(found)[1] if found else None


def rough_zeros(rates: Floats) -> int:
    """How many of the rates have been rounded to 0."""
    return int((rates == 0).sum()) if _last_places(rates).min() >= _ROUGHEST / 10 else 0


@lru_cache(1)
def _survivor_columns(table: AgeTable) -> list[int]:
    held = {at: column_meanings.measure(table, at) for at in table.figure_columns}
    wanted = SURVIVORS if SURVIVORS in held.values() else YEARS_LIVED
    return [at for at in held if held[at] == wanted]


def _last_places(figures: Floats) -> Floats:
    """The place of each figure's last digit. That of a 0 or a 1 is the finest of the others."""
    multiples = np.minimum(figures, _LARGEST)[:, None] / _PLACES
    whole = np.isclose(multiples, np.round(multiples), rtol=1e-13, atol=1e-9)
    places = np.where(whole.any(axis=1), _PLACES[whole.argmax(axis=1)], _PLACES[-1])
    telling = (figures != 0) & (figures != 1)
    return np.where(telling, places, places[telling].min() if telling.any() else _ROUGHEST)


def _rounding_error(rates: Series, survivors: Series, steps: list[int]) -> float | None:
    """The mean error of the rates, if they are those of the survivors rounded, and the survivors are much finer."""
    ages = np.array(steps) if steps else survivors.first_age + np.arange(len(survivors.values))
    counts = survivors.values[ages - survivors.first_age]
    at = ages[:-1] - rates.first_age
    shared = (at >= 0) & (at < len(rates.values)) & (counts[:-1] > 0)
    if not shared.any() or (np.diff(np.trim_zeros(counts)) > 0).any() or counts.min() < 0:
        return None
    printed, exact = rates.values[at[shared]], -np.diff(counts)[shared] / counts[:-1][shared]
    places, own_errors = _last_places(printed), np.median(_last_places(counts)) / counts[:-1][shared]
    errors = np.abs(printed - exact)
    agree = np.mean(errors <= places + own_errors) >= _AGREEING
    finer = _FINER * np.median(own_errors) < np.median(places)
    # Survivors that were calculated from the printed rates differ from them only by their own rounding.
    rounded = np.mean(errors > np.maximum(own_errors, _NEGLIGIBLE * exact)) > 1 - _AGREEING
    return float(errors.mean()) if agree and finer and rounded else None
