"""What the holder earns: the yearly rate at which the premiums of one who survives grow to all that they are paid."""

from collections.abc import Callable

import numpy as np

from premcalc.arrays import Floats, constant, slices
from premcalc.contract.cash_flows import rider_payments
from premcalc.contract.contract import Contract
from premcalc.contract.payments import Refund, While
from premcalc.contract.policies import Policies
from premcalc.contract.timing import SAME_INSTANT, years_begun
from premcalc.engine.premiums.equivalence import Priced
from premcalc.roots import root

_TRIALS = 0.02, 0.04  # forces of interest
_CLOSE, _TINY = 1e-11, 1e-300
_IN_CACHE = 8_000  # rows, whose many small steps are then quick
_ROWS = 4000  # whose payouts by month are held at once


def maturity_return(priced: Priced) -> Floats:
    """NaN where nothing is paid in, or nothing paid out."""
    policies = priced.policies.as_charged()
    if not policies.contract.riders:
        return return_on(policies.contract, priced.paid, policies.declared_maturity)
    parts = ((policies.take(rows), priced.paid[rows]) for rows in slices(len(policies), _ROWS))
    return np.concatenate([return_on(p.contract, paid, p.declared_maturity, _payouts(p)) for p, paid in parts])


def return_on(
    contract: Contract, premium: Floats, maturity: Floats, earlier: Callable[[Floats], Floats] | None = None
) -> Floats:
    """`earlier` gives the value at issue of any payouts before maturity, at a force of interest."""
    premiums, size = contract.premiums, len(premium)
    if not premiums.pattern and earlier is None:
        period = constant(0.0, size) if premiums.timings.continuous else 1 / premiums.timings.frequency
        figures = maturity, premium, np.minimum(premiums.years, contract.end), contract.end, period
        with np.errstate(all="ignore"):
            return np.concatenate(
                [_on_level_premiums(*(own[rows] for own in figures)) for rows in slices(size, _IN_CACHE)]
            )
    due = While(premiums.states, premiums.timings)

    def gap(force: Floats) -> Floats:
        paid_in = premium * Refund(due, premiums.years, premiums.pattern, np.expm1(force)).paid_before(
            contract.end, slice(None)
        )
        paid_out = maturity * np.exp(-force * contract.end) + (earlier(force) if earlier else 0)
        return np.asarray(np.log(paid_in / paid_out))

    with np.errstate(all="ignore"):
        return np.expm1(root(gap, constant(_TRIALS[0], size), constant(_TRIALS[1], size), _CLOSE))


def _on_level_premiums(maturity: Floats, premium: Floats, years: Floats, end: Floats, period: Floats) -> Floats:
    """Premiums for m years, a `period` h apart, grow by the factor e^(δT)·S(δm/2)/S(δh/2), with S(u) = sinh(u)/u.

    T is their mean time to the end. The first two terms of that factor's logarithm give a close first trial.
    """
    paid_for = np.where(period > 0, np.ceil(years / period - SAME_INSTANT) * period, years)
    growth, mean_time = np.log(maturity / (premium * paid_for)), end - (paid_for - period) / 2
    variance = (paid_for**2 - period**2) / 12
    first = 2 * growth / (mean_time + np.sqrt(np.maximum(mean_time**2 + 2 * variance * growth, 0)))

    def spread(force: Floats, length: Floats) -> Floats:
        half = np.abs(force * length / 2) + _TINY
        return np.sinh(half) / half

    def gap(force: Floats) -> Floats:
        return np.asarray(force * mean_time + np.log(spread(force, paid_for) / spread(force, period)) - growth)

    at_first = gap(first)
    second = first - at_first / (mean_time + variance * first) + _CLOSE
    return np.expm1(root(gap, first, second, _CLOSE, (at_first, gap(second))))


def _payouts(policies: Policies) -> Callable[[Floats], Floats]:
    """The staged payouts and annuities of a policy on which nobody dies."""
    years, flows = int(years_begun(policies.contract.end).max()) + 1, []
    for payment in rider_payments(policies):
        if isinstance(trigger := payment.trigger, While) and policies.status.everyone in trigger.states:
            timing = trigger.timings.first
            amounts = payment.amounts_by_policy(years, periods=12) * np.tile(timing.by_month, years)[:, None]
            month = np.flatnonzero(amounts.any(axis=1))
            flows.append((amounts[month], (month[:, None] + timing.arrears) / 12, trigger.timings.continuous))

    def value(force: Floats) -> Floats:
        through_a_month = np.where(force == 0, 1, -12 * np.expm1(-force / 12) / force)
        values = (
            (amounts * np.exp(-force * time)).sum(axis=0) * through_a_month**flowing for amounts, time, flowing in flows
        )
        return sum(values, np.zeros(len(force)))

    return value
