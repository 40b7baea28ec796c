"""The one root finder: for rates of interest and of return, premiums, benefits and percentiles alike."""

from collections.abc import Callable

import numpy as np

from premcalc.arrays import Floats

_MOST_STEPS = 200
_UNBOUNDED_STEPS = 14  # after which a gap that is still infinite on one side is taken to have no root
_PATIENCE = 4  # steps in which a bracket must halve, or else it is bisected


def root(
    gap: Callable[[Floats], Floats],
    first: Floats,
    second: Floats,
    tolerance: Floats | float,
    gaps: tuple[Floats, Floats] | None = None,
) -> Floats:
    """Where `gap` is 0 in each row, to within a `tolerance`, from two trials. NaN where the steps do not settle.

    Each step is a secant. Once two trials have gaps of opposite signs, every later trial stays between them (Anderson
    and Björck's method), so a gap that jumps across 0 gives the place of the jump. `gaps` are those of the first two
    trials, if they are known. Every array has one value for each row, and `gap` is asked about all the rows at once.
    """
    other, latest = first, second
    at_other, at_latest = gaps or (gap(first), gap(second))
    found, going = np.full(len(latest), np.nan), ~np.isnan(at_other) & ~np.isnan(at_latest)
    width_before = np.full(len(latest), np.inf)
    for step in range(_MOST_STEPS):
        bracketed, width = np.sign(at_other) != np.sign(at_latest), np.abs(latest - other)
        with np.errstate(all="ignore"):
            trial = np.where(at_latest == 0, latest, latest - at_latest * (latest - other) / (at_latest - at_other))
        straight = np.isfinite(trial) & np.isfinite(at_other)
        settled = (straight & (np.abs(trial - latest) <= tolerance)) | (bracketed & (width <= tolerance))
        found = np.where(going & settled, np.where(straight, trial, latest), found)
        going &= ~settled & (straight | bracketed) & ((step < _UNBOUNDED_STEPS) | np.isfinite(at_other + at_latest))
        if not going.any():
            break
        if step % _PATIENCE == _PATIENCE - 1:
            straight &= ~bracketed | (width <= width_before / 2)
            width_before = width
        trial = np.where(going, np.where(straight, trial, (latest + other) / 2), latest)
        at_trial = gap(trial)
        going &= ~np.isnan(at_trial)
        stays = bracketed & (np.sign(at_trial) == np.sign(at_latest))  # the far end of the bracket is kept
        with np.errstate(all="ignore"):
            shrunk = 1 - at_trial / at_latest
        at_other = np.where(stays, at_other * np.where(shrunk > 0, shrunk, 0.5), at_latest)
        other, latest, at_latest = np.where(stays, other, latest), trial, at_trial
    return found
