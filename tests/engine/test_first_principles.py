"""The engine against the oracle, which follows the cash along every pair of lifetimes."""

import numpy as np
import policies
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from lifetimes import last_year, quadrature, simulation
from oracle import Cash

import premcalc
from premcalc import InputError


def quoted(policy):
    """Refunds can be worth more than the premiums, and cover can start too late: both are rightly refused."""
    try:
        return premcalc.quote(**policy)
    except InputError as error:
        assume(not policy.get("refund_premiums") or "no premium can pay" not in str(error))
        assume("never happen while" not in str(error) and "is 0 in every year" not in str(error))
        assume("copula, refunds" not in str(error))
        assume("can never pay" not in str(error) or Cash(policy, simulation(policy, 5000)[0]).benefits().any())
        raise


@st.composite
def exact_policies(draw):
    """Policies short enough for the oracle's quadrature: those for life are on the very old."""
    if draw(st.integers(0, 3)) == 3:
        return draw(policies.policy(policies.lives(1, 2, youngest=88, oldest=95, mortality=["tmi-1999"])))
    found = draw(policies.policy(policies.lives(1, 2, youngest=40), longest=5).filter(lambda p: "term" in p))
    if all(life["mortality"] in policies.TABLES for life in found["lives"]):
        found |= draw(policies.some(fractional=st.sampled_from(["constant-force", "balducci"])))
    return found


LOANS = policies.policy(policies.lives(1, 2, youngest=40), products=["term"], longest=3, extras=False)
IN_YEARS = policies.contract(exact_policies())
SHORT = (exact_policies() | IN_YEARS).filter(lambda p: len(p["lives"]) == 1 or p.get("term", 9) + p.get("defer", 0) < 5)
IN_MONTHS = policies.in_months(SHORT | policies.contract(LOANS))
CONTRACTS = IN_YEARS | IN_MONTHS
EITHER = exact_policies() | CONTRACTS
TWICE = settings(max_examples=2 * settings.default.max_examples)
PENSION = {
    "lives": [{"age": age, "sex": sex, "mortality": "tmi-1999"} for age, sex in ((80, "male"), (77.25, "female"))],
    **{"product": "annuity", "status": "last-survivor", "survivor_share": 0.6, "defer": 2, "guarantee": 3},
    **{"term": 5, "benefit": 1000, "interest": 0.05},
}


@TWICE
@given(EITHER)
@example(PENSION | {"reduces_on": 1})
@example(PENSION | {"reduces_on": 2, "refund_premiums": True, "refund_interest": 0.03, "refund_years": "2..4"})
def test_premiums_are_exact(policy):
    quote, (times, weights) = quoted(policy), quadrature(policy)
    cash = Cash(policy, times)
    benefits, premiums, refunds = (weights @ part for part in (cash.benefits(), cash.premiums(), cash.refunds()))
    gross = (benefits + weights @ cash.expenses()) / (premiums - refunds - weights @ cash.commission())
    assert quote.annuity_factor == pytest.approx(premiums, rel=1e-9)
    assert quote.net_premium == pytest.approx(benefits / (premiums - refunds), rel=1e-9)
    assert quote.net_single_premium == pytest.approx(benefits + quote.net_premium * refunds, rel=1e-9)
    assert quote.gross_premium == pytest.approx(gross, rel=1e-9)
    if "payments" not in policy:
        assert quote.claim_probability == pytest.approx(weights @ cash.death_claim(), rel=1e-9)


@TWICE
@given(EITHER, st.sampled_from(["net", "gross"]), st.integers(1, 4))
@example(PENSION, "net", 3)
def test_reserves_are_exact_in_each_state(policy, method, year):
    quote, (times, weights) = quoted(policy | {"reserve_method": method, "every": "year"}), quadrature(policy)
    year = min(year, last_year(policy))
    rows = [row for row in quote.section("reserves") if row["year"] == year and row["state"] != "guaranteed"]
    assume(rows)
    cash = Cash(policy, times, year)
    loss = cash.net_loss(quote.net_premium) if method == "net" else cash.gross_loss(quote.gross_premium)
    for row in rows:
        chances = weights * cash.in_state(row["state"])
        assert row["probability"] == pytest.approx(chances.sum(), rel=1e-9)
        assert row["reserve"] == pytest.approx(chances @ loss / chances.sum(), rel=1e-8, abs=1e-7)


@given(CONTRACTS, st.sampled_from(["net", "gross"]), st.integers(0, 3), st.sampled_from([0.3, 0.5, 0.95]))
@example(PENSION | {"reduces_on": 1, "annuity_frequency": 4, "annuity_paid": "arrears"}, "net", 2, 0.5)
def test_reserves_between_anniversaries_are_exact_in_each_state(policy, method, year, part):
    policy, since = policy | {"reserve_method": method}, (year + part) % last_year(policy)
    assume(since > 0.01)
    quote, (times, weights) = quoted(policy), quadrature(policy, since)
    cash = Cash(policy, times, since)
    loss = cash.net_loss(quote.net_premium) if method == "net" else cash.gross_loss(quote.gross_premium)
    for state in ("in-force", "1+2", "1", "2")[: len(policy["lives"]) ** 2]:
        if (chances := weights * cash.in_state(state)).any():
            found = premcalc.quote(**policy, elapsed=since, alive=state).summary["reserve"]
            assert found == pytest.approx(chances @ loss / chances.sum(), rel=1e-8, abs=1e-7), state


@given(EITHER, st.sampled_from(["net", "gross"]), st.integers(1, 50))
@example(PENSION | {"defer": 7 / 12, "annuity_frequency": 4, "annuity_paid": "arrears"}, "net", 16)
def test_reserves_by_month_are_exact_in_each_state(policy, method, month):
    quote = quoted(policy | {"reserve_method": method, "every": "month"})
    month = month % round(12 * last_year(policy)) + 1
    times, weights = quadrature(policy, month / 12)
    cash = Cash(policy, times, month / 12)
    loss = cash.net_loss(quote.net_premium) if method == "net" else cash.gross_loss(quote.gross_premium)
    for row in (row for row in quote.section("reserves") if row["month"] == month and row["state"] != "guaranteed"):
        chances = weights * cash.in_state(row["state"])
        assert row["probability"] == pytest.approx(chances.sum(), rel=1e-9)
        assert row["reserve"] == pytest.approx(chances @ loss / chances.sum(), rel=1e-8, abs=1e-7)


@given(
    CONTRACTS,
    st.sampled_from([310, [250, 300, 420]]),
    policies.some(policy_fee=st.just(12.5), premium_rounding=st.sampled_from([0.05, 10]), modal_factor=st.just(0.3)),
)
def test_the_charged_premium_is_the_one_paid_and_leaves_the_calculated_ones_alone(policy, rate, terms):
    tariff = {"premium_rate": rate} | ({} if policy.get("frequency") == "continuous" else terms)
    plain, quote = quoted(policy), quoted(policy | tariff | {"reserve_method": "gross", "every": "year"})
    assert (quote.net_premium, quote.gross_premium) == pytest.approx((plain.net_premium, plain.gross_premium))
    policy, (times, weights) = policy | tariff, quadrature(policy)
    cash = Cash(policy, times)
    profit = -weights @ cash.loss_as_charged()
    assert quote.summary["charged_premium"] == pytest.approx(cash.charged(0), rel=1e-12)
    assert quote.summary["expected_profit"] == pytest.approx(profit, rel=1e-8, abs=1e-7)
    assert quote.section("profit")[-1]["partial_npv"] == pytest.approx(profit, rel=1e-8, abs=1e-6)
    values = [row["premium_value"] - row["benefit_value"] - row["expense_value"] for row in quote.section("schedule")]
    assert sum(values) == pytest.approx(profit, rel=1e-8, abs=1e-6)
    for row in (row for row in quote.section("reserves") if (row["year"], row["state"]) == (1, "in-force")):
        later = Cash(policy, times, 1)
        chances = weights * later.in_state("in-force")
        assert row["reserve"] == pytest.approx(chances @ later.loss_as_charged() / chances.sum(), rel=1e-8, abs=1e-6)


def risk_of(quote):
    try:
        return quote.section("risk")[0]
    except InputError as error:
        assume(not (quote.policy.get("payments") or quote.policy.get("reduces_on", "any") != "any"))
        on_one_life = quote.policy["premiums_while"] not in ("in-force", "all-alive")
        overlaps = quote.policy["premium_term"] > quote.policy["defer"]
        assume(not (on_one_life and overlaps and "survivor's share" in str(error)))
        raise


@TWICE
@given(EITHER)
@example(PENSION | {"reduces_on": 1})
@example(PENSION | {"premiums_while": "all-alive", "premium_term": 4})
@example(PENSION | {"premiums_while": 2})
@example(
    {"lives": PENSION["lives"], "product": "endowment", "term": 3, "benefit": 1000, "interest": 0.05}
    | {"maturity_benefit": 0, "claim_expense": 15}
)
def test_the_spread_of_the_loss_is_exact(policy):
    quote, (times, weights) = quoted(policy), quadrature(policy)
    loss = Cash(policy, times).gross_loss(quote.gross_premium)
    risk = risk_of(quote)
    assert risk["loss_mean"] == pytest.approx(weights @ loss, abs=1e-6)
    assert risk["loss_sd"] == pytest.approx(np.sqrt(weights @ loss**2), rel=1e-7, abs=1e-5)


@st.composite
def simulated_policies(draw):
    plain = policies.policy(policies.lives(2, 4, youngest=70, oldest=85), longest=12)
    found = draw(plain | policies.contract(plain))
    return found | ({"dependence": draw(policies.DEPENDENCE)} if len(found["lives"]) == 2 else {})


def agrees(sample, expected, largest=1):
    """Within five standard errors, plus what a few unseen paths of the `largest` size could add."""
    slack = 5 * sample.std() / len(sample) ** 0.5 + 5 * largest / len(sample)
    return abs(sample.mean() - expected) <= slack


@settings(max_examples=settings.default.max_examples // 3)
@given(simulated_policies())
def test_many_or_dependent_lives_agree_with_a_simulation(policy):
    quote, (times, _) = quoted(policy | {"reserve_method": "gross"}), simulation(policy, 40_000)
    cash = Cash(policy, times)
    assume(quote.net_single_premium > 5)  # rarer claims are too few in the sample
    assert agrees(cash.premiums(), quote.annuity_factor, 10)
    assert agrees(cash.benefits() + quote.net_premium * cash.refunds(), quote.net_single_premium, 2000)
    assert "payments" in policy or agrees(cash.death_claim() * 1.0, quote.claim_probability)
    loss, risk = cash.gross_loss(quote.gross_premium), risk_of(quote)
    assert agrees(loss, risk["loss_mean"], 2000)
    assert agrees(loss**2, risk["loss_sd"] ** 2, 2000**2)
    assert agrees((loss > 1e-6) * 1.0, risk["loss_probability"])
    for row in quote.section("reserves"):
        if row["year"] == 3 and row["state"] != "guaranteed" and row["probability"] > 0.03:
            later = Cash(policy, times, 3)
            inside = later.in_state(row["state"])
            assert agrees(inside * 1.0, row["probability"])
            assert agrees(later.gross_loss(quote.gross_premium)[inside], row["reserve"], 2000)
