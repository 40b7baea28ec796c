"""The values of what is still to be paid at every anniversary of many policies. Arrays are [year, policy].

Only what follows a state counts: a guarantee that has begun is paid whoever is alive, and is left out.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, accumulated, constant, ordered
from premcalc.contract.cash_flows import valued_payments
from premcalc.contract.payments import Guaranteed, Payment, While
from premcalc.contract.policies import Policies
from premcalc.contract.status import States
from premcalc.contract.timing import YEARLY
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.horizon import horizon
from premcalc.engine.valuation.in_force import POSSIBLE, in_each_state
from premcalc.engine.valuation.present_values import Values, by_kind, present_values, years_valued
from premcalc.engine.valuation.valuation import Valuation

LONGEST_FOLLOWED = 1000
"""Years. Beyond them, a year's own figures can be too small or too large to hold."""
_CELLS = 300_000  # years of all the policies that are followed together


class Future(NamedTuple):
    """The `values` in some states, which are NaN where those cannot be in force.

    `onward` has the value of 1 in each of the states a year later, if it was asked for.
    """

    values: Values
    onward: dict[States, Floats]


def years_followed(policies: Policies) -> Ints:
    """The policy years after which nothing is left to value on any basis. It is negative where that never comes."""
    if not policies.for_life:
        return policies.end
    bases = policies.bases
    if policies.hurdle_rate is not None:
        bases.append((policies.experience or policies.basis).at_rate(policies.hurdle_rate))
    years = np.array([horizon(policies.on(basis), Position.of(policies)) for basis in bases])
    return np.where((years.min(axis=0) < 0) | (years.max(axis=0) > LONGEST_FOLLOWED), -1, years.max(axis=0))


def in_parts(length: Ints) -> Iterator[Ints]:
    """The rows that can be followed, in parts of about the same length that fit in the processor's cache."""
    order = ordered(np.maximum(length, 0))[np.count_nonzero(length < 0) :]
    while len(order):
        size = _CELLS // (int(length[order[0]]) + 1) + 1
        size = _CELLS // (int(length[order[:size][-1]]) + 1) + 1
        yield order[:size]
        order = order[size:]


def by_year(policies: Policies, listed: list[Payment], length: Ints) -> list[Floats]:
    """Each payment's value at issue, in the year from each anniversary up to the last."""
    valued = years_valued(policies, length)
    return Valuation(policies, listed, Position.of(policies), valued).by_year(int(length.max()) + 1)


def chance_of(policies: Policies, states: States) -> Payment:
    """A payment whose value in each year is the chance of some states as it starts."""
    trigger, one = While(states, YEARLY.repeated(len(policies))), constant(1.0, len(policies))
    return Payment("claim_probability", trigger, one, 0, policies.end + 1)


def still_to_come(values: Floats) -> Floats:
    """Each year's value, with those of all later years added to it in place."""
    return accumulated(values[::-1])[::-1]


def futures(priced: Priced, length: Ints, by_state: bool, onward: bool = False) -> dict[States, Future]:
    """The values in each state, or else their mean over all the states in force."""
    if by_state and len(priced.policies.in_force) > 1:
        return _in_each_state(priced, length, onward)
    return {priced.policies.in_force: _in_force(priced.policies, length, onward)}


def _in_force(policies: Policies, length: Ints, onward: bool) -> Future:
    """The later years of the values at issue, over the value of 1 if in force."""
    unneeded = ("claim_probability",) if policies.follows_premium else ("claim_probability", "expenses", "commission")
    listed = [payment for payment in valued_payments(policies) if payment.kind not in unneeded]
    *values, chance = by_year(policies, [*listed, chance_of(policies, policies.in_force)], length)
    year = np.arange(len(chance))[:, None]
    unit = np.where(chance > POSSIBLE, chance * policies.basis.discount(year), np.nan)
    for payment, own in zip(listed, values, strict=True):
        still_to_come(own)
        if isinstance(payment.trigger, Guaranteed):
            own *= year <= payment.trigger.begins
        own /= unit
    later = {policies.in_force: np.concatenate([unit[1:], 0 * unit[:1]]) / unit} if onward else {}
    return Future(by_kind(listed, values, len(policies), len(year)), later)


def _in_each_state(priced: Priced, length: Ints, onward: bool) -> dict[States, Future]:
    """Each anniversary of each policy is valued as a policy in force."""
    shape, found = (int(length.max()) + 1, len(length)), {}
    year, row = np.nonzero(np.arange(shape[0])[:, None] <= length)

    def spread(rows: Ints, figures: Floats) -> Floats:
        whole = np.full(shape, np.nan)
        whole[year[rows], row[rows]] = figures
        return whole

    for some in in_each_state(priced.take(row), year):
        policies, position = some.priced.policies, some.position._replace(level=constant(0.0, len(some.rows)))
        values, later = Values(*(spread(some.rows, kind) for kind in present_values(policies, position))), {}
        if onward:
            discount = policies.basis.discount(position.since + 1, position.since)
            chances = state_chances(policies, position, position.since + 1)
            later = {frozenset([state]): spread(some.rows, discount * chance) for state, chance in chances.items()}
        found[frozenset([position.state])] = Future(values, later)
    return found
