"""The premium as it is charged, against sums by hand."""

import numpy as np
import pytest

import premcalc
from premcalc import InputError

PLAIN = {"age": 40, "mortality": "constant-force:mu=0.02", "benefit": 10000, "interest": 0.05, "term": 3}
HELD = (np.exp(-0.02) / 1.05) ** np.arange(4)
RENEWABLE = PLAIN | {"product": "term", "premium_rate": [20, 25, 31], "policy_fee": 10}


@pytest.mark.parametrize(("rate", "unit", "instalment"), [(8.2025, 0.05, 82.05), (0.1005, 0.01, 1.01), (25, 100, 300)])
def test_halves_are_rounded_up(rate, unit, instalment):
    assert premcalc.quote(**PLAIN, premium_rate=rate, premium_rounding=unit).instalment == instalment


def test_rounding_alone_rounds_the_calculated_premium_and_the_rest_is_profit():
    plain, quote = premcalc.quote(**PLAIN), premcalc.quote(**PLAIN, premium_rounding=100)
    assert quote.summary["charged_premium"] == round(plain.gross_premium, -2)
    assert quote.summary["expected_profit"] == pytest.approx((quote.instalment - plain.gross_premium) * HELD[:3].sum())


def test_a_target_premium_is_rounded_and_then_tested():
    margin = {"hurdle_rate": 0.05, "target_margin": 0.1}
    quote = premcalc.quote(**PLAIN, **margin, premium_rounding=50)
    assert quote.summary["target_premium"] == pytest.approx(quote.gross_premium / 0.9)
    assert quote.instalment == 50 * round(quote.gross_premium / 0.9 / 50)
    assert quote.summary["profit_margin"] == pytest.approx(1 - quote.gross_premium / quote.instalment)


def test_a_given_premium_is_paid_in_place_of_the_charged_one():
    quote = premcalc.quote(**RENEWABLE, premium=300)
    assert quote.summary["charged_premium"] == 210
    assert [row["premium"] for row in quote.section("schedule")] == [300, 300, 300, 0]


def test_a_renewable_rate_is_paid_everywhere_and_the_net_reserve_keeps_its_level_premium(tmp_path):
    quote = premcalc.quote(**RENEWABLE)
    assert [row["premiums_paid"] for row in quote.section("illustration")] == pytest.approx([210, 470, 790])
    flows = premcalc.project({"age": [40]}, **{name: value for name, value in RENEWABLE.items() if name != "age"})
    assert flows["values"]["premiums"][0] == pytest.approx(HELD[:3] @ [210, 260, 320])
    assert quote.section("risk")[0]["loss_mean"] == pytest.approx(quote.net_single_premium - HELD[:3] @ [210, 260, 320])
    assert [row["reserve"] for row in quote.section("reserves")] == pytest.approx([0] * 8, abs=1e-9)
    assert {row["formula"]: row["value"] for row in quote.section("working")}["T = ρ b / 1000 + f"] == 210
    quote.save(tmp_path / "page.html")
    assert "a year at first" in (tmp_path / "page.html").read_text("utf-8")


def test_surrender_values_as_shares_follow_the_benefit():
    growing = PLAIN | {"benefit_step": 1000, "lapse": 0.1}
    shares, amounts = (
        premcalc.quote(**growing, surrender_values=values) for values in ("0; 10%; 25%", [0, 1100, 3000])
    )
    assert shares.net_premium == pytest.approx(amounts.net_premium)
    assert shares.section("illustration")[1]["surrender_value"] == pytest.approx(1100)


@pytest.mark.parametrize(
    ("fields", "place", "said"),
    [
        ({"policy_fee": 5}, "policy_fee", "Give premium_rate too"),
        ({"modal_factor": 0.09}, "modal_factor", "Give premium_rate too"),
        ({"premium_rate": 0}, "premium_rate", "charges nothing"),
        ({"premium_rounding": 1e6}, "premium_rounding", "rounds to 0"),
        ({"premium_rate": 5, "benefit": None, "premium": 70}, "benefit", "each 1,000"),
        ({"premium_rate": 5, "hurdle_rate": 0.1, "target_margin": 0.1}, "target_margin", "Keep one"),
        ({"premium_rounding": 1, "frequency": "continuous"}, "premium_rounding", "no instalment"),
        ({"premium_growth": 0.04, "product": "whole-life", "term": None}, "premium_growth", "Give premium_term"),
        ({"lapse": 0.1, "surrender_values": "100; 10%"}, "surrender_values", "mixes amounts and shares"),
    ],
)
def test_what_makes_no_sense_is_refused_by_name(fields, place, said):
    with pytest.raises(InputError) as error:
        premcalc.quote(**PLAIN | fields)
    (problem,) = error.value.problems
    assert problem.field == place and said in problem.message


def test_a_tariff_that_pays_for_little_of_the_benefits_is_doubted():
    policy = {"age": 40, "mortality": "sult", "term": 20, "benefit": 1e5, "interest": 0.05, "premium_rate": 1.5}
    assert "this product's" in premcalc.quote(**policy).warnings[0]
    assert not premcalc.quote(**policy, product="term").warnings
