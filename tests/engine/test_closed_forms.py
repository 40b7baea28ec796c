"""Figures that have a closed form under a constant force of mortality."""

from math import exp, log

import pytest
from scipy.integrate import quad

from premcalc import quote

MU, DELTA = 0.02, 0.03
BASIS = {"mortality": f"constant-force:mu={MU}", "interest": exp(DELTA) - 1, "benefit": 1000}
V, P = exp(-DELTA), exp(-MU)


def test_a_benefit_that_rises_for_life_is_summed_to_the_end():
    found = quote(age=40, product="whole-life", benefit_step=1000, **BASIS)
    assert found.net_single_premium == pytest.approx(1000 * V * (1 - P) / (1 - V * P) ** 2, rel=1e-13)


def test_expenses_that_inflate_for_life_are_summed_to_the_end():
    found = quote(age=40, product="whole-life", renewal_expense=1, expense_inflation=0.045, **BASIS)
    ratio = V * P * 1.045
    assert found.gross_premium - found.net_premium == pytest.approx(ratio / (1 - ratio) * (1 - V * P), rel=1e-11)


@pytest.mark.parametrize("defer", [0, 3])
def test_the_extended_term_is_interpolated_within_its_last_year(defer):
    found = quote(age=40, product="term", term=20, defer=defer, premium_term=1, **BASIS)
    rows = [row for row in found.section("surrender") if row["state"] == "in-force"]
    left, years, cost = rows[1]["surrender_value"], 0, 1000 * V * (1 - P) * (V * P) ** max(defer - 1, 0)
    while left > cost:
        left, years, cost = left - cost, years + 1, cost * V * P
    assert [row["extended_term_years"] for row in rows[:2]] == pytest.approx([0, years + left / cost], rel=1e-10)


def test_a_guarantee_runs_past_the_end_of_the_table():
    found = quote(**BASIS | {"mortality": "tmi-2019"}, age=105, sex="male", product="annuity", guarantee=20)
    assert found.net_single_premium == pytest.approx(1000 * (1 - V**20) / (1 - V), rel=1e-12)


def test_a_guarantee_that_outlives_a_couple_pays_at_the_mean_level_at_which_it_began():
    pension = {"product": "annuity", "status": "last-survivor", "survivor_share": 0.6, "defer": 5, "guarantee": 2}
    rows = quote(ages=[40, 40], **pension, **BASIS).section("reserves")
    (row,) = (row for row in rows if row["state"] == "guaranteed")
    both, one = P**10 * (1 - P) ** 2, 2 * P**5 * (1 - P**5) * (1 - P)
    assert (row["probability"], row["reserve"]) == pytest.approx((both + one, (1000 * both + 600 * one) / (both + one)))


@pytest.mark.parametrize(("basis", "fair"), [(0.04, 0.05), (0.25, 0.25), (0.2, 0.25)])
def test_of_two_fair_rates_the_one_nearer_the_basis_is_given(basis, fair):
    """Nobody dies. An outlay of 1000, an income of 2300 and a payment of 1312.5 balance at 5% and at 25%."""
    offer = {"product": "pure-endowment", "term": 2, "benefit": 1312.5, "premium": 2300, "initial_expense": 3300}
    found = quote(age=40, mortality="constant-force:mu=1e-15", interest=basis, **offer)
    assert found.summary["fair_interest"] == pytest.approx(fair, abs=1e-9)


def test_the_chance_of_a_loss_that_depends_on_both_deaths():
    """Premiums flow until the first death, at s. The claim makes a loss if the second comes before `latest`."""
    timing = {"frequency": "continuous", "claims_paid": "immediately", "premiums_while": "all-alive"}
    found = quote(ages=[40, 40], status="last-survivor", term=25, premium=40, **timing, **BASIS)

    def density(s):
        latest = -log(40 * (1 - exp(-DELTA * s)) / DELTA / 1000) / DELTA
        return 2 * MU * exp(-2 * MU * s) * (1 if latest > 25 else max(1 - exp(-MU * (latest - s)), 0))

    bends = [-log(1 - DELTA * 25 * exp(-DELTA * 25)) / DELTA, log(1 + DELTA * 25) / DELTA]
    expected = quad(density, 0, 25, points=bends)[0]
    assert found.section("risk")[0]["loss_probability"] == pytest.approx(expected, abs=1e-5)
