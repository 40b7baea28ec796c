"""Mistakes that users have met in other calculators, each against a closed form."""

from math import exp, log

import pytest

from premcalc import InputError, quote

FORCE = {"mortality": "constant-force:mu=0.02", "interest": 0.05, "benefit": 1}
RATIO = exp(-0.02) / 1.05


def close(value):
    return pytest.approx(value, rel=1e-10)


def test_the_last_year_of_a_table_counts():
    found = quote(age=111, sex="male", product="whole-life", benefit=1, interest=0.05)
    assert found.net_single_premium == close(1 / 1.05)


def test_sums_for_life_do_not_stop_at_a_fixed_age():
    found = quote(age=30, product="annuity", **FORCE | {"mortality": "constant-force:mu=0.001", "interest": 0})
    assert found.net_single_premium == close(1 / (1 - exp(-0.001)))


def test_a_last_survivor_outlives_the_elders_limit():
    cover = {"product": "whole-life", "status": "last-survivor", "benefit": 1, "interest": 0}
    assert quote(ages=[105, 20], sex="male", **cover).net_single_premium == close(1)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"age": 112}, "ends at 111"),
        ({"age": 10, "mortality": "ilt"}, "begins at 13"),
        ({"term": -5}, "out of range"),
        ({"term": 10.3}, "not a whole number of months. Write 123 months or 124 months"),
        ({"term": None, "product": "annuity", "mortality": "pareto:theta=0.25", "interest": 0}, "do not converge"),
    ],
)
def test_what_has_no_price_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        quote(**{"age": 40, "sex": "male", "term": 10, "benefit": 1, "interest": 0.05} | fields)


def test_zero_interest_with_continuous_and_monthly_payments():
    policy = FORCE | {"age": 40, "term": 10, "product": "term", "interest": 0, "claims_paid": "immediately"}
    assert quote(**policy, frequency="continuous").net_premium == close(0.02)
    assert quote(**policy, frequency=12).net_premium == close(12 * (1 - exp(-0.02 / 12)))


def test_uniform_deaths_apply_to_each_life(write):
    write("a.csv", "age,qx\n0,0.2\n1,1\n"), write("b.csv", "age,qx\n0,0.1\n1,1\n")
    found = quote(ages=[0, 0], mortality=["a.csv", "b.csv"], term=1, frequency=2, benefit=1, interest=0)
    assert found.annuity_factor == close((1 + (1 - 0.145)) / 2)


def test_a_span_inside_one_year_of_age(write):
    write("a.csv", "age,qx\n0,0.2\n1,1\n")
    found = quote(age=0.25, mortality="a.csv", term=1, frequency=2, benefit=1, interest=0)
    assert 2 * found.annuity_factor - 1 == close(0.85 / 0.95)


def test_monthly_with_deferred():
    found = quote(age=40, product="annuity", defer=10, annuity_frequency=12, **FORCE)
    assert found.net_single_premium == close(RATIO**10 / 12 / (1 - RATIO ** (1 / 12)))


def test_deferred_with_last_survivor():
    found = quote(ages=[40, 50], product="annuity", status="last-survivor", defer=10, **FORCE)
    joint = exp(-0.04) / 1.05
    assert found.net_single_premium == close(2 * RATIO**10 / (1 - RATIO) - joint**10 / (1 - joint))


def test_growing_with_rated():
    q = 2 * (1 - exp(-0.02))
    found = quote(age=40, product="whole-life", rating="200%", benefit_growth="3%", **FORCE)
    assert found.net_single_premium == close(q / (1.05 - 1.03 * (1 - q)))


def test_the_premium_is_spread_over_the_premium_term():
    found = quote(age=40, product="pure-endowment", term=20, premium_term=5, **FORCE)
    assert found.net_premium == close(RATIO**20 * (1 - RATIO) / (1 - RATIO**5))


def test_the_variance_is_scaled_by_the_benefit_once():
    policy = FORCE | {"age": 40, "product": "whole-life", "claims_paid": "immediately", "benefit": 1000}
    risk = quote(**policy, frequency="continuous").section("risk")[0]
    assert risk["loss_sd"] == pytest.approx(1000 * (0.02 / (0.02 + 2 * log(1.05))) ** 0.5, rel=1e-8)
    # The loss is positive until the premiums of 0.02 a year have grown to the benefit.
    assert risk["loss_probability"] == close(1 - (0.02 / (0.02 + log(1.05))) ** (0.02 / log(1.05)))


def test_an_endowments_last_reserve_is_its_benefit():
    assert quote(age=40, term=10, **FORCE).section("reserves")[-1]["reserve"] == close(1)


def test_expenses_inflate():
    found = quote(age=40, term=2, renewal_expense=1, expense_inflation="10%", **FORCE)
    assert (found.gross_premium - found.net_premium) * found.annuity_factor == close(1.1 * RATIO)
