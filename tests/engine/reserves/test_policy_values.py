"""Reserves, surrender values, solving and risk."""

from math import exp
from statistics import NormalDist

import policies
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from lifetimes import lives_of

from premcalc import InputError, quote

INSURANCES = ("endowment", "term", "pure-endowment")
PLAIN = {"age": 40, "mortality": "sult", "interest": 0.05, "benefit": 1000}


def close(expected):
    return pytest.approx(expected, rel=1e-8, abs=1e-7)


def column(found, section, name, state="in-force"):
    return [row[name] for row in found.section(section) if row["state"] == state]


@given(policies.policy(policies.lives(oldest=70), extras=False), st.sampled_from(["net", "gross"]))
def test_prospective_reserves_equal_facklers_accumulation(policy, method):
    found = quote(**policy, reserve_method=method)
    reserves, fund = column(found, "reserves", "reserve"), 0
    premium = 1 if method == "gross" else found.net_premium / found.gross_premium
    for row, reserve in zip(found.section("schedule")[:20], reserves, strict=False):
        assert reserve * row["in_force"] * row["discount"] == close(fund)
        fund += premium * row["premium_value"] - row["benefit_value"] - row["expense_value"] * (method == "gross")


@given(policies.lives(2, 2), st.integers(2, 12), policies.RATES, st.sampled_from(["in-force", "all-alive", 2]))
def test_the_one_year_recursion_holds_in_each_state(lives, term, interest, paying):
    found = quote(
        lives=lives, status="last-survivor", term=term, benefit=1000, interest=interest, premiums_while=paying
    )
    rows = {(row["year"], row["state"]): row for row in found.section("reserves")}
    models = lives_of({"lives": lives})
    for (year, state), row in rows.items():
        if year < term and state != "in-force":
            p1, p2 = (
                life.survival(year + 1.0) / life.survival(year + 0.0) * (str(n) in state)
                for n, life in enumerate(models, 1)
            )
            moves = {"1+2": p1 * p2, "1": p1 * (1 - p2), "2": (1 - p1) * p2}
            later = sum(p * rows[year + 1, to]["reserve"] for to, p in moves.items()) + (1 - p1) * (1 - p2) * 1000
            premium = found.net_premium * {"in-force": True, "all-alive": state == "1+2", 2: "2" in state}[paying]
            assert (row["reserve"] + premium) * (1 + interest) == close(later)
            assert row["savings_premium"] == close(rows[year + 1, state]["reserve"] / (1 + interest) - row["reserve"])
            assert row["risk_premium"] + row["savings_premium"] == close(premium)


@given(policies.policy(products=INSURANCES, extras=False).filter(lambda policy: "maturity_while" not in policy))
def test_the_net_reserve_runs_from_zero_to_the_maturity_benefit(policy):
    reserves = column(quote(**policy), "reserves", "reserve")
    assert (reserves[0], reserves[-1]) == (0, close(0 if policy["product"] == "term" else 1000))


@given(policies.policy(policies.lives(oldest=70), extras=False), st.sampled_from(["net", "gross", "fpt", "zillmer:2%"]))
def test_elapsed_gives_the_reserve_of_the_table(policy, method):
    for row in quote(**policy, reserve_method=method).section("reserves"):
        if row["year"] == 1:
            valued = quote(**policy, reserve_method=method, elapsed=1, alive=row["state"])
            assert valued.summary["reserve"] == close(row["reserve"])


@given(policies.policy(policies.lives(oldest=70)).filter(lambda p: p["benefit"] == 1000 and "refund_premiums" not in p))
def test_the_benefit_that_a_premium_buys_costs_that_premium(policy):
    assume(
        "benefit_step" not in policy and not (policy["product"] == "pure-endowment" and "maturity_benefit" in policy)
    )
    premium = quote(**policy).gross_premium
    assert quote(**policy | {"benefit": None, "premium": premium}).benefit == pytest.approx(1000, rel=1e-7)


@pytest.mark.parametrize("fair", [-0.03, 0.0, 0.02, 0.09])
@pytest.mark.parametrize("cover", [{"term": 20, "initial_commission": 0.3}, {"product": "whole-life"}])
def test_the_fair_interest_is_the_rate_that_the_premium_came_from(fair, cover):
    premium = quote(**PLAIN | cover | {"interest": fair}).gross_premium
    offer, priced = quote(**PLAIN, **cover, premium=premium).summary, quote(**PLAIN, **cover)
    assert offer["fair_interest"] == pytest.approx(fair, abs=1e-10)
    kept = priced.annuity_factor - cover.get("initial_commission", 0)
    assert offer["expected_profit"] == close((premium - priced.gross_premium) * kept)


def test_an_offer_with_no_fair_interest_says_so(run):
    flags = "--age 40 --mortality sult --interest 5% --product term --term 1 --benefit 1000 --premium 900"
    assert "no interest rate" in run(f"quote {flags}").out


@pytest.mark.parametrize("frequency", [1, 12])
def test_full_preliminary_term_is_the_net_reserve_of_a_life_a_year_older(frequency):
    found = quote(**PLAIN, term=10, frequency=frequency, reserve_method="fpt")
    older = quote(**PLAIN | {"age": 41}, term=9, frequency=frequency)
    assert column(found, "reserves", "reserve") == close([0, *column(older, "reserves", "reserve")])


@pytest.mark.parametrize("frequency", [1, 12])
def test_crvm_caps_the_allowance_at_the_nineteen_pay_premium(frequency):
    plain = PLAIN | {"frequency": frequency}
    found, net = quote(**plain, term=10, reserve_method="crvm"), quote(**plain, term=10)
    cap = quote(**plain | {"age": 41}, product="whole-life", premium_term=19).net_premium
    first = quote(**plain, product="term", term=1)
    allowance = cap * first.annuity_factor - first.net_single_premium
    left = quote(**plain | {"age": 44}, term=6).annuity_factor / net.annuity_factor
    assert column(found, "reserves", "reserve")[4] == close(column(net, "reserves", "reserve")[4] - allowance * left)


def test_negative_reserves_are_shown_unless_the_method_floors_them():
    falling = PLAIN | {"product": "term", "term": 10, "benefit_step": -100}
    assert min(column(quote(**falling), "reserves", "reserve")) < -0.1
    assert min(column(quote(**falling, reserve_method="crvm"), "reserves", "reserve")) == 0


def test_a_state_that_cannot_occur_has_no_row():
    rows = quote(ages=[50, 50], sex="male", order=[1, 2], term=3, benefit=1, interest=0.05).section("reserves")
    states = {year: [row["state"] for row in rows if row["year"] == year] for year in (0, 1)}
    assert states == {0: ["1+2", "in-force"], 1: ["1+2", "2", "in-force"]}


def test_a_guarantee_that_outlives_the_lives_has_a_reserve():
    rows = quote(**PLAIN, product="annuity", guarantee=5).section("reserves")
    (row,) = (row for row in rows if (row["year"], row["state"]) == (3, "guaranteed"))
    assert row["reserve"] == close(1000 + 1000 / 1.05)
    assert row["probability"] == close(quote(**PLAIN, product="term", term=3).claim_probability)


@pytest.mark.parametrize("term", [8, 30])
def test_the_minimum_surrender_value_and_what_it_buys(term):
    """The premium is above 4% of the benefit at 8 years, and below it at 30."""
    found, later = quote(**PLAIN, term=term), quote(**PLAIN | {"age": 45}, term=term - 5)
    adjusted = found.net_premium + (10 + 1.25 * min(found.net_premium, 40)) / found.annuity_factor
    value = later.net_single_premium - adjusted * later.annuity_factor
    row = next(row for row in found.section("surrender") if row["year"] == 5)
    cover, endowment = (quote(**PLAIN | {"age": 45}, term=term - 5, product=p) for p in ("term", "pure-endowment"))
    assert row["surrender_value"] == close(value)
    assert row["paid_up_benefit"] == close(1000 * value / later.net_single_premium)
    assert row["extended_term_years"] == term - 5
    assert row["extended_endowment"] == close(1000 * (value - cover.net_single_premium) / endowment.net_single_premium)
    assert row["premiums_paid"] == close(5 * found.net_premium)


def test_the_minimum_value_of_a_varying_benefit_uses_its_ten_year_mean():
    found = quote(**PLAIN, term=20, benefit_step=100)
    allowance = 0.01 * 1450 + 1.25 * min(found.net_premium, 0.04 * 1450)
    left = quote(**PLAIN | {"age": 45}, term=15).annuity_factor / found.annuity_factor
    expected = column(found, "reserves", "reserve")[5] - allowance * left
    assert column(found, "surrender", "surrender_value")[5] == close(expected)


def test_a_surrender_charge_by_year():
    found = quote(**PLAIN, term=4, surrender_method="reserve", surrender_charge="30%,10%")
    kept = zip([0, 0.7, 0.9, 0.9, 1], column(found, "reserves", "reserve"), strict=True)
    assert column(found, "surrender", "surrender_value") == close([share * reserve for share, reserve in kept])


def test_the_portfolio_premium_makes_no_loss_with_that_confidence():
    premium = quote(**PLAIN, term=20, portfolio=400, confidence=0.9).section("risk")[0]["portfolio_premium"]
    risk = quote(**PLAIN, term=20, premium=premium).section("risk")[0]
    assert NormalDist(400 * risk["loss_mean"], 20 * risk["loss_sd"]).cdf(0) == close(0.9)


def test_the_cash_value_of_continuous_premiums():
    found = quote(**PLAIN | {"interest": exp(0.04) - 1}, term=5, frequency="continuous", premium=100)
    assert found.section("accumulation")[5]["cash_value"] == close(100 * (exp(0.2) - 1) / 0.04)


@pytest.mark.parametrize(
    ("fields", "section", "message"),
    [
        ({"product": "annuity"}, "surrender", "annuity in payment"),
        ({"term": 1, "initial_commission": "100%"}, "summary", "commission takes the whole premium"),
        ({"term": 5, "benefit": None, "premium": 1, "initial_expense": 50}, "summary", "buys nothing"),
        ({"term": 20, "benefit_step": -100}, "summary", "falls below zero"),
        ({"product": "pure-endowment", "term": 70, "mortality": "de-moivre:omega=100"}, "summary", "can never pay"),
        ({"term": 5, "elapsed": 6}, "summary", "ended after 5 years"),
        ({"product": "whole-life", "refund_premiums": True, "interest": 0}, "summary", "refunds are worth as much"),
    ],
)
def test_what_has_no_meaning_is_refused(fields, section, message):
    with pytest.raises(InputError, match=message):
        quote(**PLAIN | fields).section(section)


@pytest.mark.parametrize("frequency", [1, 12, "continuous"])
def test_the_minimum_value_is_on_a_yearly_basis_whatever_the_frequency(frequency):
    rows = quote(age=40, sex="male", term=20, benefit=100000, interest="5%", frequency=frequency).section("surrender")
    third = next(row for row in rows if row["year"] == 3)
    assert third["surrender_value"] == pytest.approx(5266.82, abs=0.011)  # NAIC Model 808, 5c, from first principles


@pytest.mark.parametrize(
    ("policy", "exempt"),
    [
        ("--product term --age 50 --term 20", True),
        ("--product term --age 51 --term 20", False),
        ("--product term --age 30 --term 21", False),
        ("--product pure-endowment --age 30 --term 21", True),
        ("--product annuity --age 30 --defer 21", True),
        ("--age 30 --term 10", False),
    ],
)
def test_a_policy_that_the_law_exempts_says_so(run, policy, exempt):
    shown = run(f"quote {policy} --sex male --benefit 1000 --interest 5% --show surrender").out
    assert ("The law exempts" in " ".join(shown.split())) == exempt
