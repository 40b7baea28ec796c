"""An account's premium: that which is given, or the least that keeps the policy in force and reaches its target."""

import math

import numpy as np

from premcalc import limits
from premcalc.arrays import Floats, Mask, constant
from premcalc.contract.policies import Policies
from premcalc.engine.accounts.payouts import PAID_OUT_ROWS, for_profit_test
from premcalc.engine.accounts.roll import Roll, in_parts
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.profit.measures import MEASURES, measures
from premcalc.engine.valuation.values import Values
from premcalc.errors import Problem
from premcalc.year_lists import factor_in

_CLOSE = 1e-13
_WIDTH = 1000  # trials of all the policies in one round
_LEAP, _MOST_LEAPS = 10, 8  # by which a premium that falls short is multiplied, and how often
_UNREACHED = Problem(
    "no premium keeps the account in force and reaches this balance. Check that premiums are still to be paid, "
    "that some of the first one is allocated, and that no corridor lasts to the end of life.",
    "target_account",
)
_TOO_LONG = Problem(
    f"an account is followed for at most {limits.YEARS} years, and too many live longer. Give a term.", "term"
)


def price_account(policies: Policies) -> Priced:
    """The net and gross premiums have no meaning, and are NaN."""
    premiums, size = policies.contract.premiums, len(policies)
    paid, nothing = premiums.amount, constant(np.nan, size)
    if paid is None:
        paid = np.empty(size)
        for rows in in_parts(policies):
            paid[rows] = _least_premium(policies.take(rows))
    policies = policies.with_terms(premiums=premiums.changed(amount=paid))
    priced = Priced(
        policies, Values.of([], [], (size,)), nothing, nothing, paid, charged=paid * factor_in(premiums.pattern, 0)
    )
    if policies.request.hurdle_rate is None:
        return priced
    profit = {name: np.full(size, np.nan) for name in MEASURES}
    sound = np.flatnonzero(~np.any([np.zeros(size, bool), *(rows for rows, _ in account_refusals(priced))], axis=0))
    for rows in in_parts(policies.take(sound), PAID_OUT_ROWS) if len(sound) else ():
        for name, measure in measures(for_profit_test(priced.take(sound[rows]))).items():
            profit[name][sound[rows]] = measure
    return priced._replace(profit=profit)


def account_refusals(priced: Priced) -> list[tuple[Mask, Problem]]:
    """Each reason with the accounts that it refuses."""
    policies, too_long = priced.policies, np.zeros(len(priced.paid), bool)
    for rows in in_parts(policies) if policies.contract.for_life else ():
        too_long[rows] = Roll(policies.take(rows)).steps < 0
    checks = (too_long, _TOO_LONG), (np.isnan(priced.paid) & ~too_long, _UNREACHED)
    return [(rows, problem) for rows, problem in checks if rows.any()]


def _least_premium(policies: Policies) -> Floats:
    """NaN where no premium is enough.

    What is left over has kinks, and a shortfall compounds without bound, so a secant is slow here. Each round instead
    cuts the range at several trials, which for a few policies cost no more than one.
    """
    roll, size = Roll(policies), len(policies)
    low, high = np.zeros(size), (roll.account.target + policies.contract.benefit.amount + 1) / 20
    for _ in range(_MOST_LEAPS):
        if (enough := _is_enough(roll, high)).all():
            break
        high = np.where(enough, high, _LEAP * high)
    trials, policy = max(_WIDTH // size, 1), np.arange(size)
    side_by_side = Roll(policies.take(np.tile(policy, trials)))
    for _ in range(math.ceil(math.log(_CLOSE, 1 / (trials + 1)))):
        premiums = np.linspace(low, high, trials + 2)
        short = np.count_nonzero(~_is_enough(side_by_side, premiums[1:-1].ravel()).reshape(trials, size), axis=0)
        low, high = premiums[short, policy], premiums[short + 1, policy]
    return np.where(_is_enough(roll, np.zeros(size)), 0.0, np.where(enough, high, np.nan))


def _is_enough(roll: Roll, premium: Floats) -> Mask:
    """Whether the account meets every charge and withdrawal, and ends at its target or above."""
    account, short = roll.account, np.zeros(roll.size, bool)
    for at, step in roll.forward(premium):
        fails = step.invested < 0
        if (at + 1) % account.periods == 0:
            fails |= step.closing < account.withdrawals.at(at // account.periods)
        short |= np.where(
            at == roll.steps, step.opening < account.target, fails & (at >= roll.first) & (at < roll.steps)
        )
    return ~short
