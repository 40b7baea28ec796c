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
