"""Everything that decides the premium paid: the equivalence principle, surrender values, and any target margin."""

from premcalc.arrays import Floats
from premcalc.contract.policies import Policies
from premcalc.engine.premiums.equivalence import Priced, price


def full_price(policies: Policies) -> Priced:
    """Surrender values may depend on the premium or the benefit that they help to decide. Both are then solved for."""
    if policies.surrender_values or not any(basis.lapses for basis in policies.bases):
        return _with_profit(price(policies))
    from premcalc.engine.profit.measures import solved
    from premcalc.engine.reserves.surrender import paid_on_lapse

    first = price(policies)

    def paying_values_of(trial: Priced) -> Priced:
        return _with_profit(price(policies.changed(cash_values=paid_on_lapse(trial))))

    def at(unknown: Floats) -> Priced:
        if policies.solve_benefit:
            return paying_values_of(price(policies.changed(benefit=unknown, solve_benefit=False)))
        return paying_values_of(first._replace(paid=unknown))

    def unknown_of(priced: Priced) -> Floats:
        return priced.policies.benefit if policies.solve_benefit else priced.paid

    by_premium = policies.follows_premium and policies.surrender_method == "reserve" and policies.premium is None
    if not policies.solve_benefit and not by_premium:
        return paying_values_of(first)
    guess = unknown_of(first)
    return at(solved(lambda unknown: unknown_of(at(unknown)) - unknown, guess, 1.1 * guess))


def _with_profit(priced: Priced) -> Priced:
    if priced.policies.hurdle_rate is None:
        return priced
    from premcalc.engine.profit.measures import measures

    found = measures(priced)
    if (target := found.get("target_premium")) is not None:
        priced = priced._replace(policies=priced.policies.changed(premium=target), paid=target)
    return priced._replace(profit=found)
