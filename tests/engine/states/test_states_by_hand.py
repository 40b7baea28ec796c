"""Policies with several states in force, on rates that are constant, so that each figure has a closed form."""

import math

import pytest

import premcalc

V = 1 / 1.05
ALIVE = {"age": 40, "term": 2, "interest": 0.05, "states": "alive,dead", "transitions": {"alive -> dead": 0.1}}
COUPLE = {"ages": [40, 40], "interest": 0.05, "benefit": 1000}


def test_an_instalment_is_due_as_the_waiting_ends():
    quote = premcalc.quote(**ALIVE, payments=[{"while": "alive", "amount": 2, "frequency": 2, "waiting": 0.5}])
    assert quote.net_single_premium == pytest.approx(sum(V**t * math.exp(-0.1 * t) for t in (0.5, 1, 1.5)))


@pytest.mark.parametrize("waiting", [0.3, 1.25])
def test_a_continuous_income_waits_in_the_state_at_issue(waiting):
    payments = [{"while": "alive", "amount": 1, "frequency": "continuous", "waiting": waiting}]
    quote, force = premcalc.quote(**ALIVE, payments=payments, elapsed=0.5, alive="alive"), 0.1 - math.log(V)

    def income(start, now):
        return (math.exp(-force * (start - now)) - math.exp(-force * (2 - now))) / force

    assert quote.net_single_premium == pytest.approx(income(waiting, 0))
    later_premium = quote.net_premium * math.exp(-force / 2)
    assert quote.summary["reserve"] == pytest.approx(income(max(waiting, 0.5), 0.5) - later_premium)


def test_experience_has_its_own_transitions():
    policy = ALIVE | {"term": 1, "payments": [{"upon": "dead", "amount": 1000}], "premium": 100, "hurdle_rate": 0.05}
    quote = premcalc.quote(**policy, experience_transitions={"alive -> dead": 0.02})
    assert quote.summary["npv"] == pytest.approx(100 + 1000 * V * math.expm1(-0.02))


def test_lapses_of_the_reserve_basis_do_not_change_who_is_widowed():
    """Nobody lapses in fact. The reserves expect half of the couples to, and none of the widows."""
    fields = COUPLE | {"mortality": "q:0.1", "product": "reversionary-annuity", "term": 3, "premium": 50}
    quote = premcalc.quote(**fields, reserve_method="gross", reserve_lapse=0.5, surrender_values=0, hurdle_rate=0.1)
    widow = 1000 * (1 + 0.9 * V)
    couple = -50 + V * (0.09 * 1000 - 0.81 * 0.5 * 50)
    held = sum(row["reserve_increase"] for row in quote.section("profit")[:2])
    assert held == pytest.approx(0.81 * couple + 0.09 * widow)


def test_a_zeroized_reserve_provides_for_the_floor_in_each_later_state():
    rates, premium = (0.3, 0.2, 0.01, 0.4, 0.01), 60
    both = one = 0.0
    for q in reversed(rates[1:]):
        both = max(V * (1000 * q**2 + (1 - q) ** 2 * both + 2 * q * (1 - q) * one) - premium, 0)
        one = max(V * (1000 * q + (1 - q) * one) - premium, 0)
    fields = COUPLE | {"mortality": "q:" + ";".join(map(str, rates)), "status": "last-survivor", "product": "term"}
    quote = premcalc.quote(**fields, term=len(rates), premium=premium, reserve_method="zeroized")
    held = {row["state"]: row["reserve"] for row in quote.section("reserves") if row["year"] == 1}
    assert (held["1+2"], held["1"]) == pytest.approx((both, one))
    assert both > 0
