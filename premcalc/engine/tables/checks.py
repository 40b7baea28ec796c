"""Values of plainer contracts on a policy's own lives, with which the working checks a premium by an identity."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import constant
from premcalc.contract.payments import Guaranteed
from premcalc.contract.policies import Policies
from premcalc.contract.status import Order, Status
from premcalc.contract.terms import Annuity, Benefit
from premcalc.contract.timing import Timing
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.ledger import Ledger
from premcalc.engine.valuation.present_values import present_values


class CoverAndAnnuity(NamedTuple):
    """A and a, for the same years and the same benefit."""

    cover: float
    annuity: float


def cover_and_annuity(
    one: Policies, claims: Timing, annuity: Timing, benefit: Benefit, order: Order | None = None
) -> CoverAndAnnuity:
    """On the policy's own status, or under another `order` of death."""
    status = one.status if order is None else Status(one.status.lives, order)
    states = frozenset(status.states())
    level = Annuity(annuity.repeated(1), constant(0, 1), constant(1.0, 1), states)
    plain = one.contract.bare(status=status, benefit=benefit, claims_paid=claims, covers_death=True, annuity=level)
    values = present_values(Policies(plain.changed(premiums=plain.premiums.changed(states=states)), one.basis))
    return CoverAndAnnuity(float(values.death[0]), float(values.annuity[0]))


def first_step(one: Policies) -> tuple[float, list[tuple[float, float]]]:
    """The value of the first year's benefits; and for each state a year later, its chance and the benefits' value."""
    columns = Ledger(one, np.ones(1, np.int64)).by_state
    reached = [column for column in columns.values() if column.chance[1, 0]]
    later = [(float(column.chance[1, 0]), float(column.all_to_come.benefits[1, 0])) for column in reached]
    return float(columns[frozenset([one.status.everyone])].payments.benefits[0, 0]), later


def level_at_start(one: Policies, guarantee: Guaranteed) -> float:
    """The expected level at which a guaranteed annuity begins, which is 0 if it never does."""
    chances = state_chances(one, Position.of(one), guarantee.begins)
    return float(sum(level[0] * chances[state][0] for states, level in guarantee.levels for state in states))
