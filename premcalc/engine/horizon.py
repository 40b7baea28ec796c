"""How many years each policy must be followed: to its term, to the end of life, or until the sums converge."""

from functools import reduce

import numpy as np

from premcalc.arrays import Floats, Ints, constant, distinct, slices, take
from premcalc.engine.models.cohorts import Cohorts, Position
from premcalc.policy.policies import Policies
from premcalc.policy.status import members

LONGEST = 200_000
DIVERGES = -1
_NEGLIGIBLE = np.log(1e-13)
_RATE_STEP = 2.0**-14  # rates are rounded down to this, so that a book has few different ones
_CANDIDATES = np.concatenate([np.arange(4, 128, 4), np.ceil(np.geomspace(128, LONGEST, 50))])[:, None]


def horizon(policies: Policies, position: Position, power: int = 1) -> Ints:
    """Whole years from the position after which nothing is left to value, or `DIVERGES`.

    With a `power` of 2 the squares of the present values have converged too.
    """
    if not policies.for_life:
        return np.asarray(policies.end - position.since)
    spans = [m.lifespan(age) - position.since for m, age in zip(policies.mortality, policies.ages, strict=True)]
    states = policies.status.states(position.state)
    ends = reduce(np.maximum, (reduce(np.minimum, (spans[j] for j in members(s))) for s in states))
    settled = policies.defer + policies.guarantee - position.since
    if np.isfinite(ends).all():
        return np.asarray(np.maximum(np.ceil(ends - 1e-12).astype(np.int64), settled))
    lists = np.maximum(policies.defer + len(policies.benefit_by_year), len(policies.early_interest))
    return _converged(policies, position, np.maximum(np.maximum(settled, lists - position.since), 0), power)


def _converged(policies: Policies, position: Position, settled: Ints, power: int) -> Ints:
    """The first candidate from which the discounted chance of being in force stays negligible."""
    inflation = np.where(policies.renewal_expense > 0, policies.expense_inflation, 0)
    growth = np.maximum(np.maximum(policies.benefit_growth, inflation), 0)
    decay = np.log1p(policies.interest) - np.log1p(growth)
    decay = np.floor(np.minimum(decay, power * decay) / _RATE_STEP) * _RATE_STEP
    cohorts = Cohorts(policies, position)
    number, examples = distinct(cohorts.number, decay, settled)
    years = np.empty(len(examples), np.int64)
    # A tail of t years holds at most about t terms, which a stepped benefit or a refund multiplies by t.
    degree = 1 + power if policies.refund_premiums or policies.benefit_step.any() else 1
    for part in slices(len(examples), 64 if len(examples) <= 64 else 2048):
        rows = examples[part]
        start = take(settled, rows) + 1.0
        times: Floats = start + np.concatenate([constant(0, 1)[:, None], _CANDIDATES])
        size = cohorts.lifetimes(rows).log_bound(times) - take(decay, rows) * times
        small = (size[1:] + degree * np.log(times[1:]) < size[0] + _NEGLIGIBLE) | (size[1:] == -np.inf)
        stays = np.logical_and.accumulate(small[::-1], axis=0)[::-1]
        found = start + _CANDIDATES[stays.argmax(axis=0), 0]
        years[part] = np.where(stays[-1], found, DIVERGES)
    return years.take(number)
