"""The probability of a claim. No interest discounts it, so for life it can need more years than any value does."""

import numpy as np

from premcalc.arrays import Floats, Ints, distinct, slices
from premcalc.contract.cash_flows import payments
from premcalc.contract.policies import Policies
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.states.cohorts import Cohorts, Position, state_chances
from premcalc.engine.valuation.horizon import ends_with_table, horizon
from premcalc.engine.valuation.valuation import Valuation
from premcalc.mortality.fractional import Interpolated

_NEGLIGIBLE = 1e-11
_LONGEST = 50_000  # years that are followed one by one
_ALL_TIME = np.append(0, 2.0 ** np.arange(900))[:, None]


def claim_probability(priced: Priced) -> Floats:
    """The chance of a claim within the years valued, or after them. NaN where the later years cannot be summed."""
    policies, chance = priced.policies, priced.values.claim_probability
    if not policies.contract.for_life or not chance.any() or ends_with_table(policies):
        return chance
    years = horizon(policies, Position.of(policies))
    rows = np.flatnonzero(_in_force(policies, years) > _NEGLIGIBLE)
    if len(rows):
        chance = chance.copy()
        chance[rows] = np.clip(_for_all_time(policies.take(rows), chance[rows], years[rows]), 0, 1)
    return chance


def _in_force(policies: Policies, years: Ints) -> Floats:
    return np.asarray(sum(state_chances(policies, Position.of(policies), years).values()))


def _for_all_time(policies: Policies, so_far: Floats, years: Ints) -> Floats:
    basis, status, cohorts = policies.basis, policies.status, Cohorts(policies, Position.of(policies))
    if policies.contract.covers_death and not basis.lapses and not basis.chain:
        if status.counts_only(status.everyone) and all(model.by_age_only for model in basis.mortality):
            return so_far + _in_force(policies, years)  # every life dies in the end, and every exit is a claim
        if not cohorts.chain and not any(isinstance(model, Interpolated) for model in basis.mortality):
            return _under_laws(cohorts)
    longer = np.minimum(4 * years, _LONGEST)
    claims = [payment for payment in payments(policies) if payment.purpose == "claim_probability"]
    chance = np.sum(Valuation(policies, claims, Position.of(policies), longer).totals(), axis=0)
    unsettled = _in_force(policies, longer) > _NEGLIGIBLE
    if len(rows := np.flatnonzero(unsettled & (longer < _LONGEST))):
        chance[rows] = _for_all_time(policies.take(rows), chance[rows], longer[rows])
    return np.where(unsettled & (longer == _LONGEST), np.nan, chance)


def _under_laws(cohorts: Cohorts) -> Floats:
    """A law is smooth at every age, so the steps of time can double."""
    defer, claims = cohorts.policies.contract.defer, cohorts.policies.status.claims
    number, stand_ins = distinct(*cohorts.columns, defer)
    chance = np.empty(len(stand_ins))
    for part in slices(len(stand_ins), 100):
        rows = stand_ins[part]
        edges = np.concatenate([np.zeros((1, len(rows))), defer[rows] + _ALL_TIME])
        chance[part] = cohorts.lifetimes(rows).moves_between(edges, claims)[1:].sum(axis=0)
    return chance.take(number)
