"""The rate of interest at which a premium is fair, where the premium has a closed form under a constant force."""

from math import exp, log

import pytest

from premcalc import price, quote

MU = 0.02
P = exp(-MU)
BASIS = {"age": 40, "mortality": f"constant-force:mu={MU}", "interest": 0.04, "benefit": 1000}
FAIR = pytest.mark.parametrize("fair", [-0.3, 0.0, 0.03, 0.11, 1.5])


def fair_interest(**fields):
    return quote(**BASIS | fields).summary["fair_interest"]


def annuity(ratio, payments):
    """1 + ratio + ratio² + …, for so many payments."""
    return (1 - ratio**payments) / (1 - ratio)


@pytest.mark.parametrize("premium", [20, 500, 1500])
def test_a_single_premium_for_a_pure_endowment(premium):
    """The premium is 1000·(v·p)¹⁰."""
    found = fair_interest(product="pure-endowment", term=10, premium_term=1, premium=premium)
    assert found == pytest.approx(P * (1000 / premium) ** 0.1 - 1, abs=1e-10)


@FAIR
def test_monthly_premiums_for_claims_at_the_end_of_the_month(fair):
    """Each instalment pays for its own month's cover."""
    premium = 12 * 1000 * (1 + fair) ** (-1 / 12) * (1 - P ** (1 / 12))
    found = fair_interest(product="term", term=10, frequency=12, claims_paid="end-of-month", premium=premium)
    assert found == pytest.approx(fair, abs=1e-10)


@FAIR
def test_continuous_premiums_for_an_endowment_that_is_paid_at_death(fair):
    force = MU + log(1 + fair)
    to_maturity = exp(-10 * force)
    premium = 1000 * (MU + to_maturity * force / (1 - to_maturity))
    found = fair_interest(term=10, frequency="continuous", claims_paid="immediately", premium=premium)
    assert found == pytest.approx(fair, abs=1e-9)


@FAIR
def test_expenses_are_outgo_and_commission_comes_off_the_income(fair):
    ratio = P / (1 + fair)
    premium = (1000 * ratio**10 + 30) / (annuity(ratio, 10) - 0.25)
    costs = {"initial_expense": 30, "initial_commission": 0.25}
    basis = f"{fair:%}"  # these costs can balance at a second rate, and the rate nearer the basis is given
    found = fair_interest(product="pure-endowment", term=10, premium=premium, interest=basis, **costs)
    assert found == pytest.approx(fair, abs=1e-10)


@pytest.mark.parametrize("fair", [-0.01, 0.0, 0.06, 0.5])
def test_a_whole_life_whose_sum_diverges_at_the_lowest_rates(fair):
    """The single premium is 1000·q / (q + i), and has no finite value at rates below −q."""
    premium = 1000 * (1 - P) / (1 - P + fair)
    assert fair_interest(product="whole-life", premium_term=1, premium=premium) == pytest.approx(fair, abs=1e-10)


@pytest.mark.parametrize("fair", [-0.8, 3.5])
def test_a_rate_that_interest_does_not_accept_is_not_given(fair):
    assert fair_interest(product="pure-endowment", term=1, premium=1000 * P / (1 + fair)) is None


def test_each_row_of_a_book_has_its_own_rate():
    terms, rates = [5, 30, 1, 12, 5], [0.02, 0.07, 3.5, -0.1, 0.4]
    premiums = [1000 * (P / (1 + rate)) ** term for term, rate in zip(terms, rates, strict=True)]
    priced = price({"term": terms, "premium": premiums}, product="pure-endowment", premium_term=1, **BASIS)
    assert list(priced["fair_interest"]) == pytest.approx([0.02, 0.07, float("nan"), -0.1, 0.4], nan_ok=True)
