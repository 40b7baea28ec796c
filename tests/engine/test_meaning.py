"""Where two assumptions meet. Each expected value is a closed form, a loop written here, or the policy written out."""

import math

import numpy as np
import polars as pl
import pytest

import premcalc
from premcalc import InputError

TERM = {"age": 40, "sex": "male", "product": "term", "term": 20, "benefit": 100_000, "interest": 0.05}
IN_FORCE = TERM | {"premium": 600, "elapsed": 10, "reserve_method": "gross"}
COUPLE = {"age": None, "ages": [50, 45], "sex": ["male", "female"]}
IMPROVING = {"base_year": 2019, "start": "2020-01-01"}


@pytest.mark.parametrize(
    ("own", "relative", "written_out"),
    [
        ({"rating": 2}, {"reserve_rating": "times 110%"}, {"reserve_rating": 2.2}),
        ({}, {"reserve_rating": "plus 25%"}, {"reserve_rating": 1.25}),
        ({"rating": "200% for 12; 100%"}, {"reserve_rating": "times 1.5"}, {"reserve_rating": "300% for 12; 150%"}),
        (COUPLE | {"rating": [2, 1]}, {"reserve_rating": "times 110%"}, {"reserve_rating": [2.2, 1.1]}),
        (COUPLE | {"rating": 2}, {"reserve_rating2": "minus 50%"}, {"reserve_rating2": 1.5}),
        ({"interest": [0.03] * 12 + [0.06]}, {"reserve_interest": "minus 1%"}, {"reserve_interest": "2% for 12; 5%"}),
        (
            {"interest": None, "spot_rates": [0.03, 0.04], "basis_from": "valuation"},
            {"reserve_interest": "plus 1%"},
            {"reserve_spot_rates": [0.04, 0.05]},
        ),
        ({}, {"reserve_spot_rates": "kali 80%"}, {"reserve_interest": 0.04}),
        ({"lapse": 0.1, "surrender_values": 0}, {"reserve_lapse": "times 50%"}, {"reserve_lapse": 0.05}),
        (
            {"lapse": "1% for 14; 60%", "surrender_values": 0},
            {"reserve_lapse": "times 2"},
            {"reserve_lapse": "2% for 14; 100%"},
        ),
        ({"renewal_expense": 50}, {"reserve_renewal_expense": "plus 5"}, {"reserve_renewal_expense": 55}),
        (IMPROVING | {"improvement": 0.02}, {"reserve_improvement": "times 50%"}, {"reserve_improvement": 0.01}),
    ],
)
def test_a_relative_value_is_that_value_written_out(own, relative, written_out):
    found, expected = (premcalc.quote(**IN_FORCE | own | change) for change in (relative, written_out))
    assert found.summary["reserve"] == pytest.approx(expected.summary["reserve"], rel=1e-12)
    assert not [warning for warning in found.warnings if "replaces" in warning]


def test_each_row_starts_from_its_own_value():
    policy = {"age": 30, "mortality": "q:0.1", "product": "term", "term": 1, "benefit": 1, "interest": 0}
    priced = premcalc.price({"rating": [1, 2, None]}, **policy, rating="times 150%")
    assert priced["net_premium"] == pytest.approx([0.15, 0.3, 0.15])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"reserve_mortality": "times 110%"}, "give it to reserve_rating"),
        ({"reserve_renewal_expense": "minus 5"}, "makes it -5"),
        ({"reserve_renewal_expense": "plus 10%"}, "times 110%"),
        ({"interest": "minus 1%"}, "no interest to start from"),
        ({"interest": "cir:r0=0.05,kappa=1,theta=0.05,sigma=0.1", "reserve_interest": "minus 1%"}, "and not cir"),
        ({"reserve_method": "zillmer:banana=2%"}, "banana"),
        (COUPLE | {"dependence": "common-shock:tau=0.1"}, "tau"),
        (COUPLE | {"dependence": "gumbel:tau=-0.1"}, "a tau from 0"),
        (COUPLE | {"dependence": "frank:theta=2,tau=0.5"}, "together"),
        ({"premium": 0, "benefit": None}, "buys nothing"),
    ],
)
def test_what_has_no_meaning_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        premcalc.quote(**IN_FORCE | change)


@pytest.mark.parametrize(
    ("tau", "theta"), [("clayton:tau=0.5", 2), ("gumbel:τ=75%", 4), ("frank:tau=-0.5", -5.7362827)]
)
def test_a_copula_by_kendalls_tau(tau, theta):
    models = (tau, f"{tau.partition(':')[0]}:{theta}")
    found, expected = (premcalc.quote(**TERM | COUPLE, dependence=model).net_premium for model in models)
    assert found == pytest.approx(expected, rel=1e-7)


def test_a_warning_goes_to_the_rows_that_it_concerns():
    with pytest.warns(UserWarning):
        priced = premcalc.price({"rating": ["200%", None, "+50%", "110%"]}, **IN_FORCE, reserve_rating="110%")
    assert ["times" in text for text in priced["warning"]] == [True, False, True, False]
    assert ["150%" in text for text in priced["warning"]] == [False, False, True, False]
    assert list(priced)[-1] == "warning"


@pytest.mark.filterwarnings("ignore")
def test_extra_mortality_among_many_different_ratings():
    ratings = [f"{'+' * (n % 2)}{100 + n}%" for n in range(400)]
    policy = {"age": 30, "mortality": "q:0.01", "product": "term", "term": 1, "benefit": 1e4, "interest": 0}
    priced = premcalc.price(pl.DataFrame({"rating": ratings}), **policy)
    assert priced["net_premium"] == pytest.approx([100 + n + 100 * (n % 2) for n in range(400)])


@pytest.mark.parametrize("frequency", [1, 4])
@pytest.mark.parametrize("lapse_while", ["all-alive", "2", "in-force"])
def test_lapses_from_some_states_of_a_couple(frequency, lapse_while):
    """The states are both alive, the first alone, and the second alone, stepped period by period."""
    first, second, step = math.exp(-0.05 / frequency), math.exp(-0.03 / frequency), 1 / frequency
    lapsing = np.array({"all-alive": [1, 0, 0], "2": [1, 0, 1], "in-force": [1, 1, 1]}[lapse_while])
    moves = np.array([[first * second, first * (1 - second), (1 - first) * second], [0, first, 0], [0, 0, second]])
    chances, annuity, benefits = np.array([1.0, 0, 0]), 0, 0
    for period in range(1, 6 * frequency + 1):
        annuity += chances.sum() * step * 1.04 ** ((1 - period) * step)
        later = chances @ moves
        benefits += 1000 * (chances.sum() - later.sum()) * 1.04 ** -math.ceil(period * step)
        rate = (0.2 if period <= frequency else 0.1) * (period < 6 * frequency)
        lapsed = later * lapsing * (1 - (1 - rate) ** step)
        benefits += 7 * lapsed.sum() * 1.04 ** (-period * step)
        chances = later - lapsed
    found = premcalc.quote(
        ages=[40, 40],
        mortality=["constant-force:0.05", "constant-force:0.03"],
        **{"status": "last-survivor", "product": "term", "term": 6, "benefit": 1000, "interest": 0.04},
        **{"frequency": frequency, "lapse": [0.2, 0.1], "surrender_values": 7, "lapse_while": lapse_while},
    )
    assert (found.annuity_factor, found.net_single_premium) == pytest.approx((annuity, benefits), rel=1e-11)


@pytest.mark.parametrize("paid", ["advance", "arrears"])
def test_a_claim_in_payment_does_not_lapse_through_its_waiting_period(paid):
    """Sickness is for life, so whoever was sick a year ago is paid. Only the healthy lapse."""
    found = premcalc.quote(
        age=40,
        states=["healthy", "sick"],
        transitions={"healthy -> sick": 0.1},
        payments=[{"while": "sick", "amount": 1, "waiting": 1, "paid": paid}],
        **{"term": 5, "interest": 0, "lapse": 0.3, "surrender_values": 0},
    )
    falls = [(0.7 * math.exp(-0.1)) ** year * -math.expm1(-0.1) for year in range(5)]
    dates = range(1, 6) if paid == "arrears" else range(5)
    assert found.net_single_premium == pytest.approx(sum(sum(falls[: max(date - 1, 0)]) for date in dates), rel=1e-11)


CURVE = {
    "interest": None,
    "spot_rates": [0.02, 0.03, 0.045, 0.05],
    "maintenance_expense": 40,
    "expense_inflation": 0.03,
}


@pytest.mark.parametrize("basis_from", ["issue", "valuation"])
@pytest.mark.parametrize("more", [{}, {"frequency": 12, "claims_paid": "immediately"}, COUPLE | {"order": [1, 2]}])
def test_batch_and_project_reconcile(basis_from, more):
    policy = {name: value for name, value in (IN_FORCE | CURVE | more).items() if name != "elapsed"}
    book = {"id": ["a", "b", "c"], "elapsed": [3, 7.25, 11.4]}
    reserves = premcalc.price(book, **policy, basis_from=basis_from)["reserve"]
    values = premcalc.project(book, **policy, basis_from=basis_from, by="id")["values"]
    assert values["claims"] + values["expenses"] - values["premiums"] == pytest.approx(reserves, rel=1e-6)


def test_a_reserve_on_todays_curve():
    policy = {"age": 30, "mortality": "q:0.1", "term": 12, "benefit": 1000, "elapsed": 10, "premium": 50}
    found = premcalc.quote(**policy | CURVE, reserve_method="gross", basis_from="valuation").summary["reserve"]
    assert found == pytest.approx(40 - 50 + (100 + 0.9 * (40 * 1.03 - 50)) / 1.02 + 900 / 1.03**2)


@pytest.mark.parametrize("method", ["net", "gross", "fpt", "zillmer:3%", "crvm", "zeroized"])
def test_a_paid_up_policy_holds_the_value_of_its_benefits(method):
    policy = {"age": 30, "mortality": "q:0.1", "term": 12, "benefit": 1000, "interest": 0.05, "elapsed": 10}
    found = premcalc.quote(**policy, premium=0, reserve_method=method)
    value = 100 / 1.05 + 900 / 1.05**2
    assert (found.instalment, found.summary["reserve"]) == pytest.approx((0, value))
    assert next(row["surrender_value"] for row in found.section("surrender") if row["year"] == 10) == pytest.approx(
        value
    )


@pytest.mark.parametrize("interest", [0.01, 0.3])
@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"age": 40, "mortality": "pareto:theta=0.25"}, 1),
        ({"age": 40, "mortality": "sult"}, 1),
        ({"age": 40, "mortality": "constant-force:0.002", "defer": 10}, math.exp(-0.02)),
        ({"ages": [40, 40], "mortality": ["constant-force:0.001", "constant-force:0.003"], "order": [1]}, 0.25),
        ({"ages": [40, 40], "mortality": ["pareto:theta=0.2", "pareto:theta=0.3"], "order": [1, 2]}, 0.4),
        (
            {"age": 40, "mortality": "constant-force:0.01", "lapse": 0.02, "surrender_values": 0},
            -math.expm1(-0.01) / (1 - 0.98 * math.exp(-0.01)),
        ),
    ],
)
def test_a_whole_life_claim_probability_does_not_depend_on_the_interest(fields, expected, interest):
    found = premcalc.quote(**fields, product="whole-life", benefit=1, interest=interest)
    assert found.claim_probability == pytest.approx(expected, abs=1e-9)


def test_the_order_is_a_flag_the_row_its_product_file_and_the_defaults(write):
    write("plan.yaml", "product: pure-endowment\ninterest: 10%\nterm: 2\nbenefit: 5\n")
    write("house.yaml", "interest: 25%\nmortality: 'q:0'\nterm: 1\nproduct: plan.yaml\n")
    book = {"age": [30, 30, 30], "term": [None, 3, None], "product": [None, "plan.yaml", "pure-endowment"]}
    priced = premcalc.price(book, defaults="house.yaml", benefit=1)
    assert priced["net_single_premium"] == pytest.approx([1.1**-2, 1.1**-3, 0.8])


def test_a_rate_card_names_all_that_bears_on_the_price(run):
    fields = "--refund-premiums --refund-interest 3% --premiums-while all-alive --reserve-method fpt --elapsed 2"
    fields += " --payments '[{at: 5, amount: 77}]' --status last-survivor --maturity-while 1"
    ran = run(f"grid --ages 40,35 --sex male --benefit 1000 --interest 9% {fields} --vary term=10,20 --format csv")
    for words in ("refund premiums", "refund interest 3%", "all-alive", "fpt", "elapsed 2", "77", "maturity while 1"):
        assert words in ran.rows[0]["basis"]


@pytest.mark.parametrize("flags", ["", "--frequency 2"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("b.csv", "age,Modal Premium,frequency\n30,10,12\n30,30,4\n30,120,single\n"),
        (
            "b.yaml",
            "- {age: 30, modal premium: 10, frequency: 12}\n- {age: 30, premium (instalment): 30, frequency: 4}\n",
        ),
    ],
)
def test_an_instalment_is_paid_at_the_rows_own_frequency(run, write, name, text, flags):
    ran = run(f"batch --mortality q:0 --term 1 --benefit 100 --interest 0 --format csv {flags}", write(name, text))
    assert ran.column("expected_profit") == pytest.approx([20] * len(ran.rows))


def test_new_business_among_model_points_is_priced_without_a_reserve():
    fields = {"age": 40, "mortality": "q:0.1", "product": "term", "term": 2, "benefit": 1000, "interest": 0}
    found = premcalc.price({"elapsed_months": [12, -6]}, **fields)
    assert found["net_premium"] == pytest.approx([100, 100])
    assert found["reserve"] == pytest.approx([0, float("nan")], nan_ok=True, abs=1e-9)
    assert ["has not started" in text for text in found["warning"]] == [False, True]
