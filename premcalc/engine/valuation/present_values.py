"""The totals of the ledger without its rows, which is the quick way to a premium or to one reserve."""

import numpy as np

from premcalc.arrays import Floats, Ints, constant
from premcalc.contract.cash_flows import reserved_payments, valued_payments
from premcalc.contract.payments import Payment, While
from premcalc.contract.policies import Policies
from premcalc.contract.timing import YEARLY, Years, years_begun
from premcalc.engine.states.cohorts import Position
from premcalc.engine.valuation.horizon import DIVERGES, horizon, years_valued
from premcalc.engine.valuation.valuation import Valuation
from premcalc.engine.valuation.values import Values


def present_values(policies: Policies, position: Position | None = None, years: int | None = None) -> Values:
    """The values at a position, which is issue by default, of all that follows or of so many policy `years` of it.

    They are NaN where a sum does not converge.
    """
    payments = valued_payments(policies)
    return Values.of(payments, totals_of(policies, payments, position, years), (len(policies),))


def totals_of(
    policies: Policies, payments: list[Payment], position: Position | None = None, years: int | None = None
) -> list[Floats]:
    """The value of each of some payments, as `present_values` finds it before it adds them up by purpose."""
    position = position or Position.of(policies)
    if years is not None:
        valued = np.minimum(years_valued(policies, years_begun(policies.contract.end) - position.year), years)
        return Valuation(policies, payments, position, valued).totals()
    return _to_horizon(policies, payments, position, horizon(policies, position))


def values_in_force(policies: Policies, time: Years) -> Values:
    """The values that a reserve needs at a time t, for a policy that is in force then in whichever state.

    The value at t is the value at issue of the payments from t on, divided by vᵗ·ₜp. That is wrong for a guarantee
    that has begun, which is also paid on policies that have ended.
    """
    issue = Position.of(policies)
    later = [p.between(start=time) for p in reserved_payments(policies)]
    length = horizon(policies, issue, beyond=years_begun(time))
    *totals, unit = _to_horizon(policies, [*later, pure_endowment(policies, time)], issue, length)
    return Values.of(later, [total / unit for total in totals], (len(policies),))


def pure_endowment(policies: Policies, time: Years) -> Payment:
    """A payment of 1 at a time t if in force, whose value is vᵗ·ₜp."""
    due = While(policies.in_force, YEARLY.repeated(len(policies)).counted_from(time))
    return Payment("maturity", due, constant(1.0, len(policies)), time, time + 1)


def _to_horizon(policies: Policies, payments: list[Payment], position: Position, length: Ints) -> list[Floats]:
    totals = Valuation(policies, payments, position, years_valued(policies, length)).totals()
    if policies.contract.for_life and length.min() == DIVERGES:
        return [np.where(length == DIVERGES, np.nan, total) for total in totals]
    return totals
