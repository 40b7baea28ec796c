"""The rate of interest at which a given premium exactly pays for the policy.

It is the root of ln(outgo / income), which is far closer to linear in the rate than their difference is. The chances do
not depend on the rate, so each policy's expected payments are found once, and then discounted at each trial rate.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from premcalc import limits
from premcalc.arrays import Floats, constant, powers, take
from premcalc.contract.cash_flows import payments
from premcalc.contract.payments import PER_PREMIUM, Payment, Trigger
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.states.cohorts import Position
from premcalc.engine.valuation.expected_payments import ExpectedPayments
from premcalc.engine.valuation.horizon import horizon, years_valued
from premcalc.engine.valuation.present_values import present_values
from premcalc.engine.valuation.valuation import Valuation
from premcalc.roots import root

_TRIALS = np.array([limits.INTEREST[0], -0.5, -0.2, -0.05, 0.0, 0.03, 0.07, 0.15, 0.3, 0.6, 1.2, limits.INTEREST[1]])
_CLOSE = 1e-12
_LONGEST_KEPT = 250  # years of expected payments
LogRatio = Callable[[Floats], Floats]
"""From `rate[trial, policy]` to ln(outgo / income) in the same shape. A last axis of 1 is a rate for all policies."""


def fair_interest(priced: Priced) -> Floats:
    """A flat rate at which the expected profit is zero; NaN where there is none that `interest` accepts.

    Where the profit changes sign more than once, the change nearest to the policy's own rate is taken.
    """
    size, own_rate = len(priced.paid), priced.policies.basis.interest
    rates = np.full(size, np.nan)
    if priced.policies.contract.premiums.paid_up:
        return rates
    # The lowest rate needs the most years, and the highest the most dates within each.
    lowest, highest = (priced.policies.on(priced.policies.basis.at_rate(constant(i, size))) for i in limits.INTEREST)
    issue = Position.of(lowest)
    length = horizon(lowest, issue)
    if length.min() < 0 or length.max() > _LONGEST_KEPT:  # the years of a sum for life then depend on the rate
        return _nearest_root(partial(_valued_afresh, priced), own_rate)
    listed = [payment for payment in payments(highest) if payment.purpose != "claim_probability"]
    for block in Valuation(highest, listed, issue, years_valued(lowest, length)).blocks(np.arange(size)):
        rows = block.expected.rows
        flows = _expected_flows(block.expected, listed, take(priced.paid, rows))
        rates[rows] = _nearest_root(partial(_discounted, flows, block.expected.model.years), take(own_rate, rows))
    return rates


def _nearest_root(log_ratio: LogRatio, own_rate: Floats) -> Floats:
    at_trials = log_ratio(_TRIALS[:, None])
    below, above = at_trials[:-1], at_trials[1:]
    crosses = (np.sign(below) * np.sign(above) <= 0) & (below != above)
    distance = np.abs((_TRIALS[:-1] + _TRIALS[1:])[:, None] / 2 - own_rate) + 10 * np.isinf(below)
    trial, policy = np.where(crosses, distance, np.inf).argmin(axis=0), np.arange(len(own_rate))
    at_low, at_high = (np.where(crosses.any(axis=0), side[trial, policy], np.nan) for side in (below, above))
    return root(lambda rate: log_ratio(rate[None])[0], _TRIALS[trial], _TRIALS[trial + 1], _CLOSE, (at_low, at_high))


def _log_of(outgo: Floats, income: Floats) -> Floats:
    """A sum that diverges is a benefit beyond price, and so is any benefit where commission takes all the income."""
    ratio = np.log(outgo / income)
    return np.where(np.isnan(ratio), np.inf, np.where(np.abs(ratio) < 1e-14, 0.0, ratio))


def _valued_afresh(priced: Priced, rates: Floats) -> Floats:
    policies, ratios = priced.policies, []
    for rate in np.broadcast_to(rates, (len(rates), len(policies))):
        values = present_values(policies.on(policies.basis.at_rate(rate)))
        income = priced.paid * (values.premiums - values.commission - values.refunds)
        ratios.append(_log_of(values.benefits + values.expenses, income))
    return np.array(ratios)


class _Flow(NamedTuple):
    """Expected income or outgo: `amounts[term, year, policy]`, paid at the parts `paid[date, policy]` of each year.

    `shares[term, date, policy]` spreads each term over the dates. With no shares, each term is one date.
    """

    is_income: bool
    amounts: Floats
    shares: Floats | None
    paid: Floats


def _expected_flows(expected: ExpectedPayments, listed: list[Payment], premium: Floats) -> list[_Flow]:
    """For a block with a risk for each policy, whose years all start at issue."""
    rows, by_trigger = expected.rows, dict[tuple[Trigger, bool], Floats]()
    periods = expected.policies.contract.periods
    for payment in listed:
        amounts = payment.amounts_by_policy(expected.model.years, rows, periods)
        amounts *= expected.level(payment, rows, np.arange(len(rows)))
        if is_income := payment.purpose in PER_PREMIUM:
            amounts *= PER_PREMIUM[payment.purpose] * premium
        by_trigger[payment.trigger, is_income] = by_trigger.get((payment.trigger, is_income), 0) + amounts
    flows = []
    for (trigger, is_income), amounts in by_trigger.items():
        (whole,) = expected.of(trigger)
        for period, (flow, weights, paid, _) in enumerate(whole.in_periods(periods)):
            flow = flow._replace(amounts=expected.of_risks(flow.amounts) * amounts[period::periods])
            if flow.shares is None or len(weights) > 1:
                flows.append(_Flow(is_income, flow.by_date() * weights.transpose(1, 0, 2), None, paid))
            else:
                flows.append(_Flow(is_income, flow.amounts, flow.shares * weights, paid))
    return [flow for flow in flows if len(flow.paid)]


def _discounted(flows: list[_Flow], years: int, rates: Floats) -> Floats:
    """Σ vᵗ·vˢ × each flow, over the years t and the dates s within them."""
    to_year = powers(1 / (1 + rates.ravel()), years)
    sides = np.zeros((2, len(rates), flows[0].amounts.shape[2]))
    for is_income, amounts, shares, paid in flows:
        in_year = np.exp(-np.log1p(rates)[:, None] * paid)  # [trial, date, policy]
        if shares is not None:
            in_year = np.einsum("tdp,kdp->ktp", shares, in_year)
        if rates.shape[1] == 1:
            by_term = (to_year.T @ amounts).transpose(1, 0, 2)
        else:
            by_term = np.einsum("yp,typ->tp", to_year, amounts)[None]
        sides[int(is_income)] += (by_term * in_year).sum(axis=1)
    return _log_of(*sides)
