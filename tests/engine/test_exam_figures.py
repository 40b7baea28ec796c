"""A Zillmer period, the expense reserve, a loss's threshold and the further factors, under a constant q."""

from statistics import NormalDist

import numpy as np
import pytest

import premcalc

Q, V = 0.1, 1 / 1.05
POLICY = {"age": 40, "mortality": f"q:{Q}", "term": 8, "benefit": 1000, "interest": 0.05}


def annuity(years):
    return sum(((1 - Q) * V) ** year for year in range(years))


@pytest.mark.parametrize(("period", "years"), [("2%,years=3", 3), ("2%, tahun=1", 1), ("2%,years=30", 8), ("2%", 8)])
def test_zillmers_allowance_is_recovered_within_its_period(period, years):
    net, modified = (premcalc.quote(**POLICY, reserve_method=method) for method in ("net", f"zillmer:{period}"))
    held = [[row["reserve"] for row in q.section("reserves") if row["state"] == "in-force"] for q in (net, modified)]
    assert np.subtract(*held)[1:] == pytest.approx([20 * annuity(years - t) / annuity(years) for t in range(1, 9)])
    working = premcalc.quote(**modified.policy, elapsed=2).section("working")
    assert working[-1]["value"] == pytest.approx(held[1][2])


def test_the_expense_reserve_is_the_initial_expense_still_to_be_won_back():
    summary = premcalc.quote(**POLICY, initial_expense=50, elapsed=3, reserve_method="fpt").summary
    assert summary["expense_premium"] == pytest.approx(50 / annuity(8))
    assert summary["expense_reserve"] == pytest.approx(-50 * annuity(5) / annuity(8))


def test_a_threshold_counts_only_the_larger_losses():
    fields = POLICY | {"product": "term", "term": 2, "premium": 100}
    chance, loss = (
        np.array([Q, (1 - Q) * Q, (1 - Q) ** 2]),
        np.array([1000 * V - 100, 1000 * V**2 - 100 * (1 + V), -100 * (1 + V)]),
    )
    (risk,) = premcalc.quote(**fields, threshold=800, portfolio=50).section("risk")
    mean = chance @ loss
    total = NormalDist(50 * mean, (50 * chance @ (loss - mean) ** 2) ** 0.5)
    assert (risk["loss_probability"], risk["portfolio_loss_probability"]) == pytest.approx((Q, 1 - total.cdf(800)))


def test_the_endowments_factors_and_the_chances_of_each_order():
    basis = {"mortality": f"q:{Q}", "term": 8, "interest": 0.05}
    found, doubled = premcalc.factors(age=40, **basis), premcalc.factors(age=40, **basis | {"interest": 1.05**2 - 1})
    assert found["endowment_second_moment"] == pytest.approx(doubled["endowment"])
    assert found["endowment_continuous"] == pytest.approx(1 - np.log(1.05) * found["annuity_continuous"])
    first = premcalc.factors(ages=[40, 50], order="1", **basis)["claim_probability"]
    assert first == pytest.approx([(1 - (1 - Q) ** 16) / 2])
