"""The interest rate at which a given premium exactly pays for the policy."""

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.book.fields import INTEREST
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.valuation.present_values import present_values

_TRIALS = (-0.5, -0.2, -0.05, 0.0, 0.03, 0.07, 0.15, 0.3, 0.6, 1.2)
_MOST_STEPS = 100


def fair_interest(priced: Priced) -> Floats:
    """A flat rate at which the expected profit is zero; NaN where there is none that `interest` accepts.

    Where the profit changes sign more than once, the change nearest to the policy's own rate is taken.
    """
    size = len(priced.paid)
    if priced.policies.paid_up:
        return np.full(size, np.nan)
    rates = np.array([INTEREST.low, *_TRIALS, INTEREST.high])
    losses = np.array([_loss(priced, np.arange(size), np.full(size, rate)) for rate in rates])
    # A sum that diverges at low rates is a benefit beyond price, unless the premiums diverge with it.
    known = np.isfinite(losses)
    beyond = ~known[:-1] & (losses[1:] < 0)
    crossed = (np.sign(losses[:-1]) * np.sign(losses[1:]) <= 0) & (losses[:-1] != losses[1:]) | beyond
    distance = np.abs((rates[:-1] + rates[1:])[:, None] / 2 - priced.policies.basis.interest) + 10 * beyond
    bracket = np.where(crossed, distance, np.inf).argmin(axis=0)
    rows = np.flatnonzero(crossed.any(axis=0))
    low, high = rates[bracket[rows]], rates[bracket[rows] + 1]
    at_low, at_high = losses[bracket[rows], rows], losses[bracket[rows] + 1, rows]
    found = np.full(size, np.nan)
    for _ in range(_MOST_STEPS):  # the Illinois method: `high` is the latest trial, `low` the other side
        if not len(rows):
            break
        secant = high - at_high * (high - low) / (at_high - at_low)
        rate = np.where(np.isfinite(secant), secant, (low + high) / 2)
        loss = _loss(priced, rows, rate)
        flips = np.where(np.isnan(loss), 1, np.sign(loss)) != np.where(np.isnan(at_high), 1, np.sign(at_high))
        low, at_low = np.where(flips, high, low), np.where(flips, at_high, at_low / 2)
        high, at_high = rate, loss
        solved = np.abs(loss) < 1e-13
        narrow = np.abs(high - low) < np.where(np.isfinite(at_low + at_high), 1e-14, 1e-4)
        good = solved | (narrow & (np.abs(loss) < 1e-9))
        found[rows[good]] = rate[good]
        going = ~(solved | narrow)
        rows, low, high, at_low, at_high = (column[going] for column in (rows, low, high, at_low, at_high))
    return found


def _loss(priced: Priced, rows: Ints, rate: Floats) -> Floats:
    """ln(outgo / income), which is far closer to linear in the rate than their difference is."""
    some = priced.policies.take(rows)
    values = present_values(some.changed(basis=some.basis.at_rate(rate)))
    premium = priced.paid[rows]
    outgo = values.benefits + values.expenses + premium * (values.commission + values.refunds)
    ratio = np.log(outgo / (premium * values.premiums))
    return np.where(np.abs(ratio) < 1e-14, 0.0, ratio)
