"""The distribution of the loss at issue: its moments, the chance that it is positive, and its percentiles.

With payments on set dates the sums over `Paths` are exact. Otherwise the moments are extrapolated from three widths
of cell (Romberg), and the cells are cut where the loss passes the level that is asked about.
"""

from collections.abc import Iterator
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats
from premcalc.engine.loss.paths import Paths
from premcalc.engine.premiums.equivalence import Priced
from premcalc.roots import root

_BINS = 4096


class Risk(NamedTuple):
    """The loss at the premium paid, and the income that a premium of 1 brings."""

    mean: float
    variance: float
    probability: float
    income: float
    income_variance: float
    covariance: float

    def portfolio_loss_probability(self, policies: int, threshold: float = 0) -> float:
        """The chance that so many independent policies lose more than a threshold, by the normal approximation."""
        if not self.variance:
            return float(policies * self.mean > threshold if threshold else self.probability > 0.5)
        return NormalDist().cdf((policies * self.mean - threshold) / (policies * self.variance) ** 0.5)

    def portfolio_extra(self, policies: int, quantile: float) -> float | None:
        """What to add to the premium so that N·mean + z·√N·sd = 0; None where no premium is enough."""
        k = quantile**2 / policies
        a = self.income**2 - k * self.income_variance
        b = self.mean * self.income - k * self.covariance
        c = self.mean**2 - k * self.variance
        return float((b + np.sign(quantile) * np.sqrt(max(b * b - a * c, 0))) / a) if a > 0 else None


def _size(one: Priced) -> float:
    """The value of the premiums, against which a difference is judged to be rounding."""
    return float((one.paid[0] or one.gross[0]) * one.values.premiums[0])


def risk(one: Priced, threshold: float = 0) -> Risk:
    """The moments of one policy's loss, and the chance that it is above a threshold."""
    paths = Paths(one)
    mean = 0.0 if one.paid[0] == one.gross[0] else float(one.values.gross_loss(one.paid)[0])
    income = float((one.values.premiums - one.values.commission - one.values.refunds)[0])

    rounding = 1e-11 * _size(one)

    def summed(edges: tuple[Floats, Floats]) -> Floats:
        """The two variances, the covariance, and the chance of a loss."""
        total = np.zeros(4)
        for chance, loss in paths.outcomes(*edges):
            x, y = loss.amount - mean, loss.income - income
            total += [(chance * figure).sum() for figure in (x * x, y * y, x * y, loss.amount > threshold + rounding)]
        return total

    if paths.stepwise:
        sums = summed(paths.edges(1))
    else:
        coarse, middle, fine = (summed(paths.edges(paths.parts * scale)) for scale in (1, 2, 4))
        sums = (64 * fine - 20 * middle + coarse) / 45
        sums[3] = summed(paths.edges_at_zero_loss(threshold + rounding))[3]
    variance = sums[0] if sums[0] > rounding**2 else 0.0
    return Risk(mean, variance, min(max(sums[3], 0), 1), income, max(sums[1], 0), sums[2])


def percentile(one: Priced, level: float) -> float:
    """The least amount that the loss stays within, with a chance of at least `level`."""
    paths, size = Paths(one), _size(one)
    estimate = _percentile_of_cells(paths, level, 1e-12 * size)
    if paths.stepwise:
        return estimate

    def excess(amount: float) -> float:
        outcomes = paths.outcomes(*paths.edges_at_zero_loss(amount))
        return sum(float((chance * (loss.amount <= amount)).sum()) for chance, loss in outcomes) - level

    step = 1e-10 * size
    at_low, at_high = excess(low := estimate - step), excess(high := estimate + step)
    if at_low < 0 <= at_high:  # the loss has a chance of being just this
        return estimate
    step = 1e-3 * size
    while at_low >= 0 or at_high < 0:
        if at_low >= 0:
            high, at_high, at_low = low, at_low, excess(low := low - step)
        else:
            low, at_low, at_high = high, at_high, excess(high := high + step)
        step *= 4
    first, second, at_first, at_second = np.array([[low], [high], [at_low], [at_high]])
    amounts = root(lambda amount: np.array([excess(amount[0])]), first, second, 1e-11 * size, (at_first, at_second))
    return float(amounts[0])


def _percentile_of_cells(paths: Paths, level: float, rounding: float) -> float:
    """Of the loss in the middle of each cell. They may not fit in memory, so histograms close in on it."""
    edges = paths.edges(1 if paths.stepwise else paths.parts)

    def between(low: float, high: float) -> Iterator[tuple[Floats, Floats]]:
        for chance, loss in paths.outcomes(*edges):
            amount = np.broadcast_to(loss.amount, chance.shape)
            if (inside := (amount >= low) & (amount <= high) & (chance > 0)).any():
                yield amount[inside], chance[inside]

    low, high = -np.inf, np.inf
    while True:
        extremes = np.array([(amount.min(), amount.max()) for amount, _ in between(low, high)])
        low, high = extremes[:, 0].min(), extremes[:, 1].max()
        if high - low <= max(rounding, 1e-11 * abs(high)):
            return float(high)
        bins = np.linspace(low, high, _BINS + 1)
        chances = np.cumsum(sum(np.histogram(amount, bins, weights=chance)[0] for amount, chance in between(low, high)))
        cell = int(np.searchsorted(chances, min(level - 1e-12, chances[-1])))
        level -= chances[cell - 1] if cell else 0
        low, high = bins[cell], bins[cell + 1] if cell == _BINS - 1 else np.nextafter(bins[cell + 1], -np.inf)
