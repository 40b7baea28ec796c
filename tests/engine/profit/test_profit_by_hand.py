"""Profit tests, projections, reserves and surrender values that are small enough to work out by hand."""

import math

import numpy as np
import pytest

import premcalc
from premcalc import limits
from premcalc.engine.profit.measures import returns
from premcalc.engine.projection.cash_flows import Totals

Q, P, V = 0.1, 0.9, 1 / 1.05
LIFE = {"age": 40, "mortality": f"q:{Q}", "interest": 0.05, "benefit": 1000}


def column(quote, section, name):
    return [row[name] for row in quote.section(section)]


def annuity(years):
    return sum((P * V) ** year for year in range(years))


def test_a_profit_table_with_given_reserves():
    given = {"premium": 200, "initial_expense": 30, "reserve_values": [10, 50], "hurdle_rate": 0.1}
    quote = premcalc.quote(**LIFE, **given, product="term", term=2)
    assert column(quote, "profit", "reserve_increase") == pytest.approx([10, P * 50 - 10, -50])
    assert column(quote, "profit", "interest") == pytest.approx([0, 0.05 * 210, 0.05 * 250])
    assert column(quote, "profit", "profit") == pytest.approx([-40, 210 * 1.05 - 100 - P * 50, 250 * 1.05 - 100])


def test_a_deferred_guarantee_is_reserved_for_once():
    quote = premcalc.quote(**LIFE, product="annuity", defer=2, guarantee=2, term=3, hurdle_rate=0.1)
    premium = 1000 * (P * V) ** 2 * (1 + V + (P * V) ** 2) / annuity(2)
    assert quote.net_premium == pytest.approx(premium)
    assert column(quote, "profit", "signature") == pytest.approx([0] * 6, abs=1e-8)


def test_two_close_rates_of_return_are_both_found():
    low, high = 1.103, 1.114
    _, rates = returns(np.array([[1], [-low - high], [low * high]]), np.array([2]))
    assert sorted(rates) == pytest.approx([low - 1, high - 1], abs=1e-12)


def test_a_distant_profit_with_no_loss_has_no_rate_of_return():
    """At the highest rates its value is too small for a float, which is no change of sign."""
    assert not len(returns(np.array([[0.0]] * 80 + [[1.0]]), np.array([80]))[1])


def test_given_reserves_run_toward_the_maturity_in_the_last_year():
    quote = premcalc.quote(**LIFE, term=2, reserve_values=[0, 400], elapsed=1.25)
    assert quote.summary["reserve"] == pytest.approx(400 + 0.25 * 600)


@pytest.mark.parametrize("elapsed", [0, 1])
def test_a_zeroized_reserve_is_after_the_initial_costs(elapsed):
    quote = premcalc.quote(**LIFE, term=3, premium=100, initial_expense=30, reserve_method="zeroized", elapsed=elapsed)
    left = 3 - elapsed
    assert quote.summary["reserve"] == pytest.approx((1000 * Q * V - 100) * annuity(left) + 1000 * (P * V) ** left)


def test_a_preliminary_term_pays_for_the_first_refund():
    quote = premcalc.quote(**LIFE, term=4, refund_premiums=True, reserve_method="fpt", elapsed=1)
    assert quote.summary["reserve"] == pytest.approx(0, abs=1e-9)


def test_a_preliminary_term_in_a_book_of_first_and_later_years():
    book = premcalc.price({"elapsed": [0.5, 2]}, **LIFE, term=4, reserve_method="fpt")
    assert book["reserve"][1] == pytest.approx(1000 * (1 - annuity(2) / annuity(3)))


def test_a_preliminary_term_with_no_premium_in_its_first_year():
    """What is held is the cover for the rest of that year, in which deaths are uniform."""
    quote = premcalc.quote(**LIFE, term=4, premium_pattern=[0, 1], reserve_method="fpt", elapsed=0.5)
    assert quote.summary["reserve"] == pytest.approx(1000 * V**0.5 * (Q / 2) / (1 - Q / 2))


def test_premiums_for_life_are_modified_for_life():
    quote = premcalc.quote(**LIFE, product="whole-life", reserve_method="canadian")
    assert quote.summary["beta"] == pytest.approx(1000 * Q * V)
    assert quote.summary["modification_years"] is None


@pytest.mark.parametrize("lives", [{}, {"age": None, "ages": [40, 40], "status": "last-survivor", "alive": "1"}])
def test_a_later_reserve_takes_the_lapses_of_its_own_years(lives):
    lapses = {"reserve_lapse": [0.5, 0.3, 0.2, 0.1], "surrender_values": 0}
    fields = LIFE | lives | {"product": "term", "term": 4, "premium": 50, "reserve_method": "gross"}
    quote = premcalc.quote(**fields, **lapses, elapsed=2)
    assert quote.summary["reserve"] == pytest.approx((1000 * Q * V - 50) * (1 + P * V * 0.8))


def test_given_surrender_values_are_those_of_the_year_just_ended():
    quote = premcalc.quote(**LIFE, term=4, surrender_values=[10, 20, 30])
    found = {row["year"]: row["surrender_value"] for row in quote.section("surrender")}
    assert [found[year] for year in (1, 2, 3, 4)] == pytest.approx([10, 20, 30, 1000])


def test_the_second_moment_on_a_curve():
    found = premcalc.factors(age=40, mortality=f"q:{Q}", term=2, interest="vasicek:r0=0.05,kappa=1,theta=0.05,sigma=0")
    assert found["insurance_second_moment"] == pytest.approx(Q * math.exp(-0.1) + P * Q * math.exp(-0.2))


def test_a_policy_issued_on_the_valuation_date_is_in_force_and_not_new():
    fields = LIFE | {"interest": None, "spot_rates": [0.1], "term": 2, "premium": 100}
    found = premcalc.project({"elapsed_months": [0], "count": [3]}, **fields)
    flows = found["cash_flows"]
    assert (flows["new"].tolist(), flows["in_force"].tolist()) == ([0, 0], pytest.approx([3, 3 * P]))
    assert found["values"]["premiums"][0] == pytest.approx(300 * (1 + P / 1.1))


def test_a_projection_may_reach_its_limit(monkeypatch):
    monkeypatch.setattr(limits, "PROJECTED_ROWS", 6)
    totals = Totals(2, 12)
    totals.make_room(2, 3)
    totals.make_room(1, 2)
    totals.add("deaths", np.array([1]), np.array([35]), np.array([1.0]))
    with pytest.raises(premcalc.InputError, match="over the limit"):
        totals.make_room(2, 4)


@pytest.mark.parametrize("years", [10, 60, 150])
def test_an_old_policy_with_no_ageing_is_worth_as_much_as_a_new_one(years):
    fields = LIFE | {"mortality": "q:0.01", "interest": "100%", "product": "whole-life", "premium": 100}
    found = premcalc.project({"elapsed_months": [12 * years]}, **fields)
    assert found["values"]["premiums"][0] == pytest.approx(100 / (1 - 0.99 / 2))
