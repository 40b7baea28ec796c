"""How many years each policy must be followed: to its term, to the end of life, or until the sums converge."""

from functools import reduce

import numpy as np

from premcalc.arrays import Floats, Ints, Mask, constant, distinct, slices, take
from premcalc.contract.policies import Policies
from premcalc.contract.status import members
from premcalc.contract.timing import years_begun
from premcalc.engine.states.cohorts import Cohorts, Position
from premcalc.mortality.fractional import Interpolated

LONGEST = 200_000
LONGEST_FOLLOWED = 1000
"""Years. Beyond them, a single year's figures can be too small or too large to hold."""
DIVERGES = -1
_NEGLIGIBLE = np.log(1e-13)
_RATE_STEP = 2.0**-14  # rates are rounded down to this, so that a book has few different ones
_LIFETIME = 180  # years within which a human law of mortality has become steep
_LONG_LIFE = 128  # an age by which most chains have ended
_STEEP = 5  # a force of mortality above any growth that the fields allow
_CANDIDATES = np.concatenate([np.arange(4, 128, 4), np.ceil(np.geomspace(128, LONGEST, 50))])[:, None]


def horizon(policies: Policies, position: Position, power: int = 1, beyond: Ints | int = 0) -> Ints:
    """The policy years from that of the position, after which nothing is left to value; or else `DIVERGES`.

    What is left is negligible as seen from the anniversary `beyond` too. With a `power` of 2, so are its squares.
    """
    passed, basis, contract = position.year, policies.basis, policies.contract
    if not contract.for_life:
        return np.asarray(years_begun(contract.end) - passed)
    certain = years_begun(contract.guaranteed_until) - passed
    if np.isfinite(ends := _last_death(policies, position)).all():
        return np.asarray(np.maximum(np.ceil(ends - 1e-12).astype(np.int64), certain))
    lists = (basis.interest_by_year, contract.premiums.pattern, *basis.listed.values())
    changes: list[Ints | int] = [some.years for some in lists if some]
    changes += [rider.settled + int(rider.written.waiting) for rider in contract.riders]
    changes += [contract.refund.start] if contract.refund else []
    changes.append(years_begun(contract.defer) + (contract.benefit.by_year.years if contract.benefit.by_year else 0))
    last_change = reduce(np.maximum, changes, beyond)
    return _converged(policies, position, np.maximum(np.maximum(certain, last_change - passed), 0), power)


def years_valued(policies: Policies, length: Ints) -> Ints:
    """The policy years to value, given the horizon. What is due at the end of a term opens one more year."""
    return np.maximum(length, 0) if policies.contract.for_life else length + 1


def years_followed(policies: Policies) -> Ints:
    """The rows that a ledger needs on every basis, and at any hurdle rate. Negative where they are too many."""
    if not policies.contract.for_life:
        return years_begun(policies.contract.end)
    bases = policies.bases
    if policies.request.hurdle_rate is not None:
        bases.append((policies.experience or policies.basis).at_rate(policies.request.hurdle_rate))
    years = np.array([horizon(policies.on(basis), Position.of(policies)) for basis in bases])
    return np.where((years.min(axis=0) < 0) | (years.max(axis=0) > LONGEST_FOLLOWED), -1, years.max(axis=0))


def ends_with_table(policies: Policies) -> bool:
    """Whether every policy has certainly ended by some age."""
    return bool(np.isfinite(_last_death(policies, Position.of(policies))).all())


def _last_death(policies: Policies, position: Position) -> Floats:
    """The years from the position's by which each status has certainly failed. Infinite if there is no such time."""
    basis = policies.basis
    if basis.chain:
        return constant(np.inf, len(policies))
    spans = [model.lifespan(age) - position.year for model, age in zip(basis.mortality, basis.ages, strict=True)]
    states = policies.status.states(position.state)
    return np.asarray(reduce(np.maximum, (reduce(np.minimum, (spans[j] for j in members(s))) for s in states)))


def _converged(policies: Policies, position: Position, settled: Ints, power: int) -> Ints:
    """The first candidate year from which vᵗ·ₜp stays negligible. No list of amounts changes once `settled`."""
    basis = policies.basis
    inflation = np.where(basis.renewal_expense + basis.maintenance_expense > 0, basis.expense_inflation, 0)
    benefit, refund = policies.contract.benefit, policies.contract.refund
    growth = np.maximum(np.maximum(benefit.growth, inflation), np.maximum(refund.interest, 0) if refund else 0)
    if bonus := policies.bonus:
        growth = np.maximum(growth, bonus.rate.each_year().max(axis=0))
        growth = np.maximum(growth, bonus.on_bonus.each_year().max(axis=0))
    decay = np.log1p(basis.interest) - np.log1p(growth)
    decay = np.floor(np.minimum(decay, power * decay) / _RATE_STEP) * _RATE_STEP
    cohorts = Cohorts(policies, position)
    number, stand_ins = distinct(*cohorts.columns, decay, settled)
    # A tail of t years holds at most about t terms, which a stepped benefit or a refund multiplies by t.
    degree = 1 + power if refund or benefit.step.any() else 1

    if cohorts.chain:
        usual = int(max(_LONG_LIFE - (policies.basis.ages[0] + position.year).min(), 16) + settled.max())
        return _followed(cohorts, stand_ins, take(decay, stand_ins), take(settled, stand_ins), degree, usual).take(
            number
        )

    def search(rows: Ints, candidates: Floats) -> tuple[Ints, Mask]:
        """The years needed, and whether the lives are by the last candidate dying faster than anything can grow."""
        start = take(settled, rows) + 1.0
        times: Floats = start + np.concatenate([constant(0, 1)[:, None], candidates])
        alive = cohorts.lifetimes(rows).log_bound(times)
        size = alive - take(decay, rows) * times
        if basis.curve:
            size += power * (basis.curve.log_price(times) + basis.curve.long_force * times)
        small = (size[1:] + degree * np.log(times[1:]) < size[0] + _NEGLIGIBLE) | (size[1:] == -np.inf)
        stays = np.logical_and.accumulate(small[::-1], axis=0)[::-1]
        needed = np.where(stays[-1], start + candidates[stays.argmax(axis=0), 0], DIVERGES).astype(np.int64)
        extinct = (alive[-1] == -np.inf) | (alive[-2] - alive[-1] > _STEEP * (times[-1] - times[-2]))
        return needed, stays[-1] & extinct

    years, sure = np.empty(len(stand_ins), np.int64), np.empty(len(stand_ins), bool)
    for part in slices(len(stand_ins), 2048):
        years[part], sure[part] = search(stand_ins[part], _CANDIDATES[_CANDIDATES[:, 0] < _LIFETIME])
    unsure = np.flatnonzero(~sure)
    tabulated = any(isinstance(model, Interpolated) for model in basis.mortality)  # then every year is kept
    for part in slices(len(unsure), 16 if tabulated else 2048):
        years[unsure[part]] = search(stand_ins[unsure[part]], _CANDIDATES)[0]
    return years.take(number)


def _followed(cohorts: Cohorts, stand_ins: Ints, decay: Floats, settled: Ints, degree: int, years: int) -> Ints:
    """The years that a Markov chain needs. The chain is followed for so many `years`, and for longer if need be."""
    needed, curve = np.full(len(stand_ins), DIVERGES), cohorts.policies.basis.curve
    while len(unsure := np.flatnonzero(needed == DIVERGES)) and years < 4 * LONGEST:
        times = np.arange(min(years, LONGEST) + 1.0)[:, None]
        for part in slices(len(unsure), 4_000_000 // (len(times) * cohorts.values_a_year(1, False)) + 1):
            rows = unsure[part]
            size = np.log(cohorts.markov(stand_ins[rows], len(times) - 1).opening.sum(axis=2)) - decay[rows] * times
            if curve:
                size += curve.log_price(times) + curve.long_force * times
            first = np.minimum(settled[rows] + 1, len(times) - 1)
            small = size + degree * np.log1p(times) < size[first, np.arange(len(rows))] + _NEGLIGIBLE
            small = (small | (size == -np.inf)) & (times >= first)
            stays = np.logical_and.accumulate(small[::-1], axis=0)[::-1]
            needed[rows] = np.where(stays[-1], stays.argmax(axis=0), DIVERGES)
        years *= 4
    return needed
