"""Checks a column of death rates or survivors, and builds a life table from it.

A column is an array of shape (ages,), for consecutive ages from `first_age`.
"""

from collections.abc import Callable

import numpy as np

from premcalc.arrays import Floats
from premcalc.errors import InputError
from premcalc.mortality.life_table import LifeTable

Wrong = Callable[[int, str], InputError]
"""Makes the error for a position in the column."""
_ROUNDING = 1e-12  # how far above 1 a calculated rate may come out


def checked_rates(rates: Floats, first_age: int, wrong: Wrong) -> Floats:
    """Rates from 0 to 1."""
    if len(outside := np.flatnonzero((rates < 0) | (rates > 1 + _ROUNDING))):
        at = int(outside[0])
        message = f"the rate at age {first_age + at} is {rates[at]:g}, outside 0 to 1."
        raise wrong(at, f'{message} Correct it, or say "per mille" in the header if the rates are.')
    return np.minimum(rates, 1)


def from_survivors(survivors: Floats, first_age: int, wrong: Wrong) -> Floats:
    """q = 1 − l(x+1) / l(x), for as long as anyone is left."""
    if len(rising := np.flatnonzero(np.diff(survivors) > 0)):
        at = int(rising[0]) + 1
        message = f"survivors rise from {survivors[at - 1]:g} to {survivors[at]:g} at age {first_age + at}. Correct it."
        raise wrong(at, message)
    if survivors[-1] < 0 or survivors[0] <= 0 or len(survivors) < 2:
        message = "survivors must start above 0, never be negative, and cover two ages. Correct them."
        raise wrong(len(survivors) - 1, message)
    alive = survivors[:-1] > 0
    return -np.diff(survivors)[alive] / survivors[:-1][alive]


def life_table(first_age: int, rates: Floats, select_from: int = 0, select: Floats | None = None) -> LifeTable:
    """A table that ends at its first rate of 1, where everyone has died."""
    closed = np.flatnonzero(rates >= 1)
    return LifeTable(first_age, rates[: closed[0] + 1] if len(closed) else rates, select_from, select)


def select_table(
    first_age: int, ultimate: Floats, select_from: int, select: Floats, attained: bool, wrong: Wrong
) -> LifeTable:
    """A table from `select` rates of shape (ages, durations), NaN where empty, and `ultimate` ones of shape (ages,).

    The select rows are ages at selection or, if `attained`, ages reached. A life can be selected at the
    ages whose rates run without a gap into the ultimate ones.
    """
    period = select.shape[1]
    if attained:
        padded = np.vstack([select, np.full((period, period), np.nan)])
        select = np.column_stack([padded[k : k + len(select), k] for k in range(period)])
    for rates in select.T:
        checked_rates(rates, select_from, wrong)
    reached = select_from + np.arange(len(select))[:, None] + np.arange(period)
    filled = ~np.isnan(select)
    ended = (reached >= first_age + len(ultimate)) | (np.cumsum(select >= 1, axis=1) > 0)
    usable = np.flatnonzero(filled[:, 0] & (filled | ended).all(axis=1) & (reached[:, -1] + 1 >= first_age))
    if not len(usable):
        message = "no select row runs on into the ultimate rates. Give every duration, and the ultimate ages after it."
        raise wrong(0, message)
    if len(gaps := np.flatnonzero(np.diff(usable) > 1)):
        at = int(usable[gaps[0]]) + 1
        raise wrong(at, f"the select rates of age {select_from + at} have an empty cell. Fill it.")
    return life_table(first_age, ultimate, select_from + int(usable[0]), select[usable])


def ages_of(table: LifeTable) -> str:
    """A table's ages, in words."""
    ultimate = f"ages {table.ultimate_from} to {table.ultimate_from + len(table.ultimate) - 1}"
    if table.select is None:
        return ultimate
    last = table.select_from + len(table.select) - 1
    return f"a {table.select.shape[1]}-year select period from ages {table.select_from} to {last}; ultimate {ultimate}"
