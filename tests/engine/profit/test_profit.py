"""Lapses, profit tests and projections, against a couple followed month by month and against identities."""

import math
from collections import Counter

import numpy as np
import policies
import pytest
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st

import premcalc

FORCES, INTEREST, TERM = (0.03, 0.08), 0.05, 6
COUPLE = {"ages": [50, 60], "mortality": [f"constant-force:mu={mu}" for mu in FORCES], "interest": INTEREST}
COUPLE |= {"term": TERM, "benefit": 1000}
COSTS = {"initial_expense": 30, "initial_commission": 0.3, "renewal_commission": 0.04, "maintenance_expense": 6}
COSTS |= {"expense_inflation": 0.03, "claim_expense": 5}
LAPSES = {"lapse": [0.2, 0.1, 0.05], "surrender_values": [0, 40, 90]}
SICKNESS = {"age": 50, "term": TERM, "benefit": 1000, "interest": INTEREST, "states": "well,sick,dead"}
SICKNESS |= {"transitions": {"well -> sick": 0.1, "sick -> well": 0.4, "well -> dead": "sult", "sick -> dead": 0.2}}
SICKNESS |= {
    "payments": [{"upon": "dead", "share": 1}, {"while": "sick", "share": 0.2, "frequency": 4, "paid": "arrears"}]
}


def followed(product, frequency):
    """A last-survivor endowment or a reversionary annuity, by steps of a month. Claims are paid at each one's end."""
    p, q = [math.exp(-mu / 12) for mu in FORCES], [-math.expm1(-mu / 12) for mu in FORCES]
    both, first, second, found = 1.0, 0.0, 0.0, Counter()
    reversionary = product == "reversionary-annuity"
    for month in range(12 * TERM):
        v, year = (1 + INTEREST) ** (-month / 12), month // 12
        if month % (12 // frequency) == 0:
            found["premiums"] += v * (both if reversionary else both + first + second) / frequency
            found["upkeep"] += v * (both + first + second) * 6 / frequency * 1.03 ** (month / 12)
        found["benefits"] += v * second * 1000 / 12 * reversionary
        dying = both * q[0] * q[1] + first * q[0] + second * q[1]
        both, first, second = both * p[0] * p[1], first * p[0] + both * p[0] * q[1], second * p[1] + both * q[0] * p[1]
        first *= not reversionary
        v /= (1 + INTEREST) ** (1 / 12)
        found["benefits"] += v * dying * 1000 * (not reversionary)
        if (month + 1) % (12 // frequency) == 0 and month + 1 < 12 * TERM:
            leaving = 1 - (1 - LAPSES["lapse"][min(year, 2)]) ** (1 / frequency)
            lapsed = leaving * (both if reversionary else both + first + second)
            found["benefits"] += v * lapsed * LAPSES["surrender_values"][min(year, 2)]
            both, first, second = (
                both * (1 - leaving),
                first * (1 - leaving),
                second * (1 - leaving * (not reversionary)),
            )
    found["benefits"] += v * (both + first + second) * 1000 * (not reversionary)
    return found


@pytest.mark.parametrize("frequency", [1, 4, 12])
@pytest.mark.parametrize("product", ["endowment", "reversionary-annuity"])
def test_lapses_as_by_hand(product, frequency):
    own = (
        {"status": "last-survivor", "claims_paid": "end-of-month"}
        if product == "endowment"
        else {"annuity_frequency": 12}
    )
    upkeep = {"maintenance_expense": 6, "expense_inflation": 0.03}
    quote = premcalc.quote(**COUPLE, **LAPSES, **own, **upkeep, product=product, frequency=frequency)
    found = followed(product, frequency)
    assert quote.net_premium == pytest.approx(found["benefits"] / found["premiums"], rel=1e-11)
    assert quote.gross_premium == pytest.approx((found["benefits"] + found["upkeep"]) / found["premiums"], rel=1e-11)


@pytest.mark.parametrize("status", ["joint", "last-survivor"])
@pytest.mark.parametrize(("method", "costs"), [("net", {}), ("gross", COSTS)])
def test_paying_the_whole_reserve_leaves_the_premium_as_it_was(status, method, costs):
    """Whoever leaves takes just what was held for them."""
    policy = (
        COUPLE | costs | {"status": status, "reserve_method": method, "initial_expense": 0, "initial_commission": 0}
    )
    lapsing = premcalc.quote(**policy, lapse=0.15, surrender_method="reserve")
    assert lapsing.gross_premium == pytest.approx(premcalc.quote(**policy).gross_premium, rel=1e-10)


def test_a_lapse_in_the_last_month_still_bears_the_charge():
    """With no deaths or interest, the reserve is the premiums paid, and a lapse gets 80% of them."""
    fields = {"age": 40, "mortality": "q:0", "interest": 0, "term": 2, "benefit": 2400, "frequency": 12, "lapse": 0.1}
    flows = premcalc.project({"id": [1]}, every="month", **fields, surrender_method="reserve", surrender_charge=0.2)[
        "cash_flows"
    ]
    assert flows["surrenders"][:23] / flows["lapses"][:23] == pytest.approx(80 * np.arange(1, 24))


@pytest.mark.parametrize("guarantee", [0, 3])
@pytest.mark.parametrize("months", [23, 24, 25])
def test_an_instalment_in_arrears_on_the_valuation_date_is_past(months, guarantee):
    fields = {"age": 40, "mortality": "q:0", "interest": 0, "term": 5, "benefit": 12, "product": "annuity"}
    fields |= {"annuity_frequency": 12, "annuity_paid": "arrears", "guarantee": guarantee, "elapsed_months": months}
    assert premcalc.project({"id": [1]}, **fields)["cash_flows"]["annuities"][0] == pytest.approx(12)
    assert premcalc.project({"id": [1]}, **fields)["values"]["annuities"][0] == pytest.approx(60 - months)


ANY_POLICY = st.one_of(
    policies.policy(policies.lives(1, 2, oldest=75), longest=15),
    policies.contract(policies.policy(policies.lives(1, 2, oldest=75), longest=10)),
    st.sampled_from([SICKNESS, SICKNESS | {"frequency": 12}]),
)
ANY_LAPSES = st.sampled_from([{}, LAPSES, {"lapse": 0.1, "surrender_method": "reserve", "surrender_charge": 0.1}])
METHODS = [{"reserve_method": name} for name in ("net", "gross", "fpt", "zeroized")]
ANY_RESERVES = st.sampled_from(
    [*METHODS, {"reserve_interest": 0.02, "reserve_age_shift": 2}, {"reserve_values": [3, 9]}]
)


def quoted(*parts, **more):
    try:
        return premcalc.quote(**{name: value for part in (*parts, more) for name, value in part.items()})
    except premcalc.InputError:
        reject()


def at_one_rate(policy):
    return {"spot_rates": None, "interest": 0.04, "hurdle_rate": 0.04} | {
        "expense_inflation": 0.01 * ("term" in policy)
    }


@given(ANY_POLICY, ANY_LAPSES, ANY_RESERVES)
def test_the_gross_premium_makes_no_profit_on_its_own_basis(policy, lapses, reserves):
    quote = quoted(policy, COSTS, lapses, reserves, at_one_rate(policy))
    assert quote.summary["npv"] == pytest.approx(0, abs=1e-8 * quote.net_single_premium)
    for row in quote.section("profit")[:40]:
        if row["profit"] is not None:
            outgo = sum(row[name] for name in ("commission", "expenses", "claims", "surrenders", "maturities"))
            parts = row["premium"] + row["interest"] - outgo - row["reserve_increase"]
            assert row["profit"] == pytest.approx(parts, abs=1e-8 * quote.benefit)


@given(ANY_POLICY, ANY_RESERVES)
def test_reserves_do_not_change_the_npv_at_the_rate_earned(policy, reserves):
    common = policy, COSTS, LAPSES, at_one_rate(policy), {"premium": 300, "experience_age_shift": 1}
    with_reserves, without = quoted(*common, reserves), quoted(*common, reserve_values=0)
    assert with_reserves.summary["npv"] == pytest.approx(without.summary["npv"], abs=1e-8 * without.net_single_premium)


@settings(max_examples=settings.default.max_examples * 2 // 3)
@given(ANY_POLICY)
def test_net_reserves_release_no_profit_at_the_net_premium(policy):
    quote = quoted(policy, at_one_rate(policy), dict.fromkeys(policies.EXPENSES), experience_married_force=1)
    signature = [row["signature"] for row in quote.section("profit")]
    assert signature == pytest.approx([0] * len(signature), abs=1e-8 * quote.net_single_premium)


def test_each_state_holds_its_own_reserve():
    quote = premcalc.quote(**COUPLE, status="last-survivor", product="term", experience_rating=[3, 1], hurdle_rate=0.1)
    held = {row["state"]: row["reserve"] for row in quote.section("reserves") if row["year"] == 1}
    one, two = 3 * -math.expm1(-FORCES[0]), -math.expm1(-FORCES[1])
    expected = (1 - one) * (1 - two) * held["1+2"] + (1 - one) * two * held["1"] + one * (1 - two) * held["2"]
    year = quote.section("profit")[1]
    assert year["profit"] == pytest.approx(quote.net_premium * (1 + INTEREST) - 1000 * one * two - expected)


@pytest.mark.parametrize("status", ["joint", "last-survivor"])
def test_zeroized_reserves_leave_no_later_loss(status):
    fields = COUPLE | COSTS | {"status": status, "premium": 260, "reserve_method": "zeroized", "hurdle_rate": 0.1}
    quote = premcalc.quote(**fields, elapsed=3)
    assert min(row["profit"] for row in quote.section("profit")[1:]) >= 0
    reserves = quote.section("reserves")
    assert min(row["reserve"] for row in reserves) == 0
    (mean,) = (row["reserve"] for row in reserves if (row["year"], row["state"]) == (3, "in-force"))
    assert quote.summary["reserve"] == pytest.approx(mean)
    assert premcalc.quote(**fields, elapsed=3 - 1e-7).summary["reserve"] == pytest.approx(mean, rel=1e-6)


@settings(max_examples=settings.default.max_examples // 2)
@given(ANY_POLICY, ANY_LAPSES, ANY_RESERVES)
def test_the_target_premium_earns_its_margin(policy, lapses, reserves):
    common = policy, COSTS, lapses, reserves, at_one_rate(policy), {"hurdle_rate": 0.1, "premium": None}
    target = quoted(*common, target_margin=0.07).summary["target_premium"]
    assert quoted(*common, premium=target).summary["profit_margin"] == pytest.approx(0.07, abs=1e-9)


def test_a_margin_out_of_reach_and_a_lapse_with_no_value_are_refused():
    with pytest.raises(premcalc.InputError, match="no premium reaches"):
        premcalc.quote(**COUPLE, initial_commission=0.7, renewal_commission=0.7, hurdle_rate=0.1, target_margin=0.4)
    with pytest.raises(premcalc.InputError, match="surrender_values: missing"):
        premcalc.quote(**COUPLE, lapse=0.1)


def test_several_rates_of_return_and_none(run):
    """The signature is −100, 230, −132, which is 0 at 10% and at 20%."""
    policy = "quote --age 40 --product term --term 2 --mortality q:0;0.5 --benefit 264 --interest 0% --reserve-values 0"
    policy += " --premium 230 --premium-term 1 --show summary --hurdle-rate 18%"
    assert "10% and 20%" in run(policy, "--initial-expense=100").out
    assert run(policy, "--initial-expense=100", "--format=json").json["summary"]["irr"] == pytest.approx(0.2)
    assert "no IRR" in run(policy, "--initial-expense=200").out


def flat(policy):
    lives = policy.get("lives", ())
    own = {f"{name}{n}": value for n, life in enumerate(lives, 1) for name, value in life.items()}
    return {name: value for name, value in policy.items() if name != "lives"} | own


@given(ANY_POLICY, st.sampled_from([{}, LAPSES]), st.sampled_from([0, 12, 7, 7.4, 24]))
def test_a_projection_is_worth_the_gross_reserve(policy, lapses, months):
    fields = policy | COSTS | lapses | {"reserve_lapse": lapses.get("lapse"), "reserve_method": "gross", "premium": 200}
    fields |= {"expense_inflation": 0, "spot_rates": None, "interest": [0.03, 0.06]}
    assume(months != 7 or "arrears" not in str(fields))  # a reserve then holds the instalment that is due
    quote = quoted(fields, elapsed_months=months)
    found = premcalc.project({"elapsed_months": [months], "count": [3]}, **flat(fields))
    assert found["values"]["net_cash_flow"][0] == pytest.approx(-3 * quote.summary["reserve"], rel=1e-8, abs=1e-7)
    flows = found["cash_flows"]
    if "term" in policy:
        assert sum(flows[name].sum() for name in ("deaths", "lapses", "matured")) == pytest.approx(3)


@pytest.mark.parametrize(
    "basis", [{"interest": 0.04}, {"spot_rates": [0.01, 0.03, 0.04], "claims_paid": "immediately"}]
)
def test_a_book_is_the_sum_of_its_rows(basis):
    random, size = np.random.default_rng(5), 300
    book = {
        "age": random.choice([30, 45, 52.5], size),
        "product": random.choice(["term", "endowment"], size),
        "term": random.choice([5, 10], size),
        "frequency": random.choice([1, 12], size),
        "benefit": random.integers(1, 9, size) * 1000,
        "count": random.integers(0, 4, size),
        "elapsed_months": random.choice([-14, -2.5, 0, 1, 13.3, 36, 60], size),
        "part": np.minimum(np.arange(size), 8),
    }
    fields = {"sex": "male", **COSTS, **LAPSES, **basis}
    whole, apart = premcalc.project(book, every="month", **fields), premcalc.project(book, by="part", **fields)
    for name, total in whole["values"].items():
        assert apart["values"][name].sum() == pytest.approx(total[0], rel=1e-11)
    for name in ("new", "deaths", "matured", "net_cash_flow"):
        by_year = np.add.reduceat(whole["cash_flows"][name], np.arange(0, len(whole["cash_flows"][name]), 12))
        assert apart["cash_flows"][name].reshape(9, -1).sum(axis=0) == pytest.approx(by_year, rel=1e-10)
    for row in range(8):
        alone = premcalc.project({name: column[row : row + 1] for name, column in book.items()}, **fields)
        assert alone["values"]["net_cash_flow"][0] == pytest.approx(apart["values"]["net_cash_flow"][row], rel=1e-11)


def test_a_policy_still_to_be_issued_as_by_hand():
    """It starts after 18 months, pays 100 twice, and half die in each year. The curve counts from the valuation."""
    fields = {"age": 40, "term": 2, "benefit": 1000, "premium": 100, "mortality": "q:0.5", "spot_rates": [0.1]}
    found = premcalc.project({"elapsed_months": [-18]}, **fields, maintenance_expense=10, expense_inflation=0.21)
    flows = {name: column.tolist() for name, column in found["cash_flows"].items()}
    assert (flows["new"], flows["in_force"]) == ([0, 1, 0, 0], pytest.approx([0, 0, 0.75, 0.375]))
    assert (flows["claims"], flows["maturities"]) == (pytest.approx([0, 0, 500, 250]), pytest.approx([0, 0, 0, 250]))
    assert flows["expenses"] == pytest.approx([0, 10 * 1.1**3, 5 * 1.1**5, 0])
    assert found["values"]["premiums"][0] == pytest.approx(100 / 1.1**1.5 + 50 / 1.1**2.5)


BOOK = "id,branch,age,term,benefit,count,elapsed_months\nA,N,40,10,1000,2,5\nB,S,400,10,1000,1,5\nC,N,50,5,500,3,0\n"
BASIS = "--mortality sult --interest 4% --quiet"


def test_a_policy_that_cannot_be_projected_is_named_and_counted(run, write):
    done = run(f"project {BASIS} --by branch --format json", write("book.csv", BOOK), status=1)
    assert "book.csv:3 (id B)" in done.err and "1 of 3" in done.err
    assert [(row["branch"], row["left_out"]) for row in done.json["values"]] == [("N", 0), ("S", 1)]
    assert done.json["cash_flows"][0]["in_force"] == 5 and len(done.json["left_out"]) == 1


@pytest.mark.parametrize(
    ("name", "mark"), [("flows.png", b"PNG"), ("flows.xlsx", b"chart1.xml"), ("flows.csv", b"period")]
)
def test_a_projection_in_each_format(run, write, name, mark):
    path = write("book.csv", BOOK.replace("400", "45"))
    run(f"project {BASIS} -o {name}", path)
    assert mark in path.with_name(name).read_bytes()


def test_batch_totals_by_a_column(run, write):
    rows = run(f"batch {BASIS}", write("book.csv", BOOK), status=1).rows
    totals = run(f"batch {BASIS} --by Branch book.csv", status=1).rows
    for name in ("net_premium", "reserve"):
        assert float(totals[0][name]) == pytest.approx(2 * float(rows[0][name]) + 3 * float(rows[2][name]))
    assert [(row["count"], row["left_out"]) for row in totals] == [("5", "0"), ("0", "1")]
