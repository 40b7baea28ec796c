"""Models of interest, and the tail of the loss, against closed forms."""

import math
from statistics import NormalDist

import numpy as np
import pytest

import premcalc
from premcalc import InputError

MU, DELTA = 0.02, 0.06
CONSTANT = {"age": 40, "mortality": f"constant-force:mu={MU}", "benefit": 1000}
CONTINUOUS = CONSTANT | {"product": "whole-life", "frequency": "continuous", "claims_paid": "immediately"}
CONTINUOUS |= {"interest": f"force:{DELTA}"}
R0, KAPPA, THETA = 0.03, 0.3, 0.06


def bond_price(model, sigma, years, steps=2000):
    """exp(a − b·r0), with the model's Riccati equations integrated by Runge-Kutta: no formula is shared."""

    def slope(point):
        b = point[1]
        convexity = (sigma * b) ** 2 / 2
        on_a, on_b = (convexity, 0) if model == "vasicek" else (0, convexity)
        return np.array([on_a - KAPPA * THETA * b, 1 - KAPPA * b - on_b])

    point, h = np.zeros(2), years / steps
    for _ in range(steps):
        k1 = slope(point)
        k2 = slope(point + h / 2 * k1)
        k3 = slope(point + h / 2 * k2)
        point = point + h / 6 * (k1 + 2 * k2 + 2 * k3 + slope(point + h * k3))
    return math.exp(point[0] - point[1] * R0)


@pytest.mark.parametrize(
    ("model", "sigma"), [("vasicek", 0.02), ("vasicek", 0), ("cir", 0.1), ("cir", 1e-9), ("cir", 0)]
)
def test_a_short_rate_discounts_by_its_bond_prices_and_later_by_their_ratios(model, sigma):
    interest = f"{model}:r0={R0},kappa={KAPPA},theta={THETA},sigma={sigma}"
    policy = CONSTANT | {"product": "pure-endowment", "term": 30, "frequency": "single", "elapsed": 7.25}
    found, price = premcalc.quote(**policy, interest=interest).summary, bond_price(model, sigma, 30)
    assert found["net_single_premium"] == pytest.approx(1000 * price * math.exp(-30 * MU), rel=1e-9)
    forward = price / bond_price(model, sigma, 7.25)
    assert found["reserve"] == pytest.approx(1000 * forward * math.exp(-22.75 * MU), rel=1e-9)


def test_a_list_of_forces_is_of_forces_throughout():
    found = premcalc.quote(**CONSTANT, product="pure-endowment", term=5, interest="force:4% for 2; 5%")
    assert found.net_single_premium == pytest.approx(1000 * math.exp(-0.08 - 0.15 - 5 * MU))


@pytest.mark.one_in(3)
@pytest.mark.parametrize("level", [0.05, 0.5, 0.75, 0.999])
def test_a_percentile_of_a_continuous_loss(level):
    """The loss falls with the time of death, so its percentile is the loss at a percentile of that time."""
    discount = math.exp(DELTA * math.log(level) / MU)
    (risk,) = premcalc.quote(**CONTINUOUS, premium=25, percentile=level).section("risk")
    assert risk["loss_percentile"] == pytest.approx(1000 * discount - 25 * (1 - discount) / DELTA, abs=1e-5)


@pytest.mark.parametrize(("level", "loss"), [(0.5, -200), (0.72, -200), (0.73, 800), (0.9, 800), (0.91, 900)])
def test_a_percentile_of_a_stepped_loss_is_the_least_loss_that_reaches_the_level(level, loss):
    """The loss is 900, 800 or −200, with chances of 0.1, 0.18 and 0.72."""
    policy = {"age": 40, "mortality": "q:0.1;0.2", "product": "term", "term": 2, "benefit": 1000, "interest": 0}
    (risk,) = premcalc.quote(**policy, premium=100, percentile=level).section("risk")
    assert risk["loss_percentile"] == pytest.approx(loss)


@pytest.mark.parametrize(("premium", "size"), [(25, 100), (21, 1000), (18, 50)])
def test_the_chance_that_a_portfolio_loses(premium, size):
    first, second, scale = MU / (MU + DELTA), MU / (MU + 2 * DELTA), 1000 + premium / DELTA
    mean, sd = scale * first - premium / DELTA, scale * math.sqrt(second - first**2)
    (risk,) = premcalc.quote(**CONTINUOUS, premium=premium, portfolio=size).section("risk")
    assert risk["portfolio_loss_probability"] == pytest.approx(NormalDist().cdf(mean * size**0.5 / sd), rel=1e-5)


def test_payments_that_switch_twice_lose_only_their_risk():
    listed = [{"while": 1, "amount": 10}, {"while": 2, "amount": 30}]
    policy = CONSTANT | {"age": [40, 40], "status": "last-survivor", "term": 5, "interest": 0, "benefit": None}
    quote = premcalc.quote(**policy, product="none", payments=listed)
    assert quote.net_single_premium == pytest.approx(40 * sum(math.exp(-MU * year) for year in range(5)))
    assert quote.section("reserves")
    with pytest.raises(InputError, match="Leave the section risk out"):
        quote.section("risk")
