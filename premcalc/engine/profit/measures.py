"""What sums a profit test up: the NPV, the margin, the rates of return and the payback year; and the target premium."""

import numpy as np

from premcalc.arrays import Floats, Ints, accumulated
from premcalc.contract.timing import Years
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.profit.profit_test import ProfitTest
from premcalc.engine.valuation.horizon import years_followed
from premcalc.engine.valuation.ledger import in_parts
from premcalc.roots import root

MEASURES = ("npv", "profit_margin", "irr", "payback_year", "premiums_at_hurdle")
"""The last is what the margin is a share of, which a total of margins needs."""
_FORCES = np.concatenate([np.linspace(-2.3, -0.2, 15), np.linspace(-0.15, 0.5, 66), np.geomspace(0.53, 12, 30)])
"""The forces of interest between which a rate of return is looked for: from −90% to millions of per cent."""
_LARGEST_POWER = 600  # of e, that a float holds with room to spare
_CLOSE = 1e-11


def measures(priced: Priced) -> dict[str, Floats]:
    """The measures at the premium paid or, with a target margin, at the `target_premium` that earns it.

    They are NaN where there is none.
    """
    policies, length = priced.policies, years_followed(priced.policies)
    names = MEASURES if policies.request.target_margin is None else ("target_premium", *MEASURES)
    measure = {name: np.full(len(length), np.nan) for name in names}
    for rows in in_parts(length):
        some = priced.take(rows)
        test, premium = ProfitTest(some, length[rows]), some.paid
        assert some.policies.request.hurdle_rate is not None
        if some.policies.request.target_margin is not None:
            premium = measure["target_premium"][rows] = _target(test, some.policies.request.target_margin, some.gross)
        signature = test.signature(premium)
        partial = accumulated(signature * test.at_hurdle.discount)
        measure["npv"][rows] = partial[-1]
        measure["premiums_at_hurdle"][rows] = premium * test.premiums
        if not policies.contract.premiums.paid_up:
            measure["profit_margin"][rows] = partial[-1] / (premium * test.premiums)
        measure["irr"][rows] = nearest_return(signature, some.policies.contract.end, some.policies.request.hurdle_rate)
        measure["payback_year"][rows] = payback_year(partial)
    return measure


def _target(test: ProfitTest, margin: Floats, gross: Floats) -> Floats:
    """The premium G at which NPV = margin × G × ä, with ä at the hurdle rate."""

    def shortfall(premium: Floats) -> Floats:
        return test.npv(premium) - margin * premium * test.premiums

    premium = root(shortfall, gross, 1.1 * gross, _CLOSE * np.abs(gross))
    rises = test.policies.request.follows_premium or shortfall(2 * premium) > 0
    return np.where((premium > 0) & rises, premium, np.nan)


def payback_year(partial: Floats) -> Floats:
    """The year from which the partial NPV stays at or above 0."""
    short = partial < -1e-9 * np.abs(partial).max(axis=0)
    after_last = len(partial) - short[::-1].argmax(axis=0)
    return np.where(short[-1] | np.isnan(partial[-1]), np.nan, np.where(short.any(axis=0), after_last, 0))


def returns(signature: Floats, end: Years) -> tuple[Ints, Floats]:
    """Every rate at which a signature's value changes sign, with the policy that each belongs to.

    A last year that is cut short by the `end` of the term is discounted apart from the whole years.
    """
    year = np.arange(len(signature))
    forces = _FORCES[_FORCES * -len(year) < _LARGEST_POWER]
    short = None
    if end.dtype.kind == "f":
        whole = year[:, None] <= end
        short, signature = (signature * ~whole).sum(axis=0), signature * whole
    values = np.exp(-forces[:, None] * year) @ signature
    if short is not None:
        values += short * np.exp(-forces[:, None] * end)
    positive = values > 0
    cell, policy = np.nonzero(positive[:-1] != positive[1:])
    crosses = np.minimum(values[cell, policy], values[cell + 1, policy]) < 0
    cell, policy = cell[crosses], policy[crosses]
    low, high = np.exp(-forces[cell + 1]), np.exp(-forces[cell])  # as discount factors
    at_low, at_high, flows = values[cell + 1, policy], values[cell, policy], signature.take(policy, axis=1)

    def value_at(factor: Floats) -> Floats:
        value = np.zeros(len(policy))
        for flow in flows[::-1]:
            value *= factor
            value += flow
        return value if short is None else value + short[policy] * factor ** end[policy]

    return policy, 1 / root(value_at, low, high, _CLOSE * high, (at_low, at_high)) - 1


def nearest_return(signature: Floats, end: Years, hurdle: Floats) -> Floats:
    """The internal rate of return that is nearest to the hurdle rate."""
    policy, rates = returns(signature, end)
    order, nearest = np.argsort(-np.abs(rates - hurdle[policy])), np.full(len(hurdle), np.nan)
    nearest[policy[order]] = rates[order]  # the last to be written is the nearest
    return nearest
