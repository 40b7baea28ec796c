"""Terms in months and loans, against sums by hand and against the same cover bought a month at a time."""

import numpy as np
import policies
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import loan_balances

import premcalc
from premcalc import InputError

MU = 0.02
PLAIN = {"age": 40, "mortality": f"constant-force:mu={MU}", "benefit": 1000, "interest": 0.05}
LOAN = PLAIN | {"term": "18 months", "loan_rate": 0.12, "frequency": "single", "claims_paid": "end-of-month"}
SICKNESS = {
    "states": "well,ill,dead",
    "transitions": "{well -> ill: 0.1, ill -> well: 0.5, well -> dead: 0.01, ill -> dead: 0.08}",
    "payments": [{"upon": "dead", "share": 1}, {"while": "ill", "amount": 120, "frequency": 12}],
}


def alive_and_discounted(time):
    return np.exp(-MU * np.asarray(time)) * 1.05 ** -np.asarray(time)


def column(quote, section, name):
    return [row[name] for row in quote.section(section) if row.get("state", "in-force") == "in-force"]


@given(
    policies.lives(1, 3).flatmap(lambda lives: policies.status(len(lives)).map(lambda own: own | {"lives": lives})),
    st.integers(1, 40),
    st.sampled_from([0, 0.07, 0.36]),
    st.sampled_from(["immediately", "end-of-month", "start-of-month"]),
)
def test_a_loan_is_the_sum_of_its_one_month_covers(insured, months, rate, claims_paid):
    shared = insured | {"product": "term", "interest": 0.05, "frequency": "single", "claims_paid": claims_paid}
    loan = premcalc.quote(**shared, term=months / 12, benefit=1000, loan_rate=rate)
    each = premcalc.grid(**shared, term="1 month", benefit=1, vary={"defer": list(np.arange(months) / 12)})
    covers = 1000 * loan_balances(rate, months)[:-1] @ each["net_single_premium"]
    assert loan.net_single_premium == pytest.approx(covers, rel=1e-10)


@given(policies.policy(policies.lives(1, 2), longest=4), st.sampled_from(["net", "fpt", "zillmer:2%", "zeroized"]))
def test_the_months_of_a_policy_meet_its_years_and_its_valuations(policy, method):
    policy |= {"term": policy.get("term", 3), "product": policy["product"].replace("whole-life", "term")}
    policy |= {"reserve_method": method, "premium_term": 2} if policy["term"] > 1 else {"premium_term": 1}
    try:
        years, months = (premcalc.quote(**policy, every=every) for every in ("year", "month"))
    except InputError:
        return
    for name in ("premium", "premium_value", "benefit_value", "expense_value", "claim_probability"):
        by_year = np.bincount(column(months, "schedule", "year"), column(months, "schedule", name))
        assert by_year == pytest.approx(column(years, "schedule", name), rel=1e-9, abs=1e-9), name
    reserves = column(months, "reserves", "reserve")
    assert reserves[::12] == pytest.approx(column(years, "reserves", "reserve"), rel=1e-8, abs=1e-7)
    assert reserves[7] == pytest.approx(premcalc.quote(**policy, elapsed_months=7).summary["reserve"], abs=1e-7)


def test_a_short_last_year_has_a_whole_premium_and_pays_its_claims_at_the_end():
    quote, deaths = premcalc.quote(**PLAIN, term=2.5), -np.diff(np.exp(-MU * np.array([0, 1, 2, 2.5])))
    benefits = deaths @ 1.05 ** -np.array([1, 2, 2.5]) + alive_and_discounted(2.5)
    assert quote.net_premium == pytest.approx(1000 * benefits / alive_and_discounted([0, 1, 2]).sum())
    assert column(quote, "schedule", "year") == [0, 1, 2, 2.5]
    assert column(quote, "reserves", "reserve")[-1] == pytest.approx(1000)
    assert column(quote, "illustration", "surrender_value")[-1] == pytest.approx(1000)


@pytest.mark.parametrize(("paid", "months"), [("advance", [7, 13, 19]), ("arrears", [13, 19])])
def test_an_annuity_counts_its_dates_from_the_end_of_the_deferral(paid, months):
    fields = {"product": "annuity", "defer": "7 months", "term": "17 months", "annuity_frequency": 2}
    quote = premcalc.quote(**PLAIN, **fields, annuity_paid=paid)
    assert quote.net_single_premium == pytest.approx(500 * alive_and_discounted(np.array(months) / 12).sum())


@pytest.mark.parametrize(
    ("start", "end", "months"),
    [("2026-03-15", "2027-09-15", 18), ("2026-03-15", "2027-09-16", 19), ("2026-01-31", "2026-02-28", 1)],
)
def test_a_part_of_a_month_before_the_end_date_counts_as_a_month(start, end, months):
    dated = premcalc.quote(**PLAIN, start=start, end=end)
    assert dated.net_premium == premcalc.quote(**PLAIN, term=f"{months} months").net_premium
    assert premcalc.quote(**dated.policy).net_premium == dated.net_premium


def test_the_end_date_is_that_of_the_cover_after_any_wait():
    assert premcalc.quote(**PLAIN, start="2026-01-01", end="2028-01-01", defer="6 months").policy["term"] == 1.5


def test_the_refund_of_a_single_premium_is_the_value_of_the_cover_that_is_left():
    deaths = (1 - np.exp(-MU / 12)) * 1.05 ** (-1 / 12) * alive_and_discounted(np.arange(11) / 12)
    refund = 1000 * loan_balances(0.12, 18)[7:18] @ deaths
    assert premcalc.quote(**LOAN, elapsed_months=7).summary["reserve"] == pytest.approx(refund)
    assert column(premcalc.quote(**LOAN), "reserves", "reserve")[7] == pytest.approx(refund)


def test_a_loan_says_so_and_derives_its_balance():
    quote = premcalc.quote(**LOAN)
    assert "balance of a loan of 1,000 (repaid monthly at 12% a year)" in quote.sentence
    assert "within 18 months" in quote.sentence
    found = {row["formula"].split(" = ")[0]: row["value"] for row in quote.section("working")}
    assert found["b₉"] == pytest.approx(1000 * loan_balances(0.12, 18)[9])
    assert column(quote, "illustration", "month") == list(range(1, 19))
    assert column(quote, "illustration", "year") == [1] * 12 + [2] * 6


@pytest.mark.parametrize(("form", "rows"), [("csv", 2), ("md", 13)])
def test_one_whole_year_is_months_for_people_and_a_year_for_scripts(run, form, rows):
    out = run(f"quote --age 40 --sex m --term 1 --benefit 1000 --interest 5% --show schedule --format {form}").out
    assert sum(line.lstrip("| ")[:1].isdigit() for line in out.splitlines()) == rows


@pytest.mark.parametrize(
    "fields",
    [
        LOAN | {"claims_paid": "end-of-year"},
        PLAIN | {"term": "31 months", "frequency": 4, "refund_premiums": True, "claims_paid": "end-of-half-year"},
        PLAIN
        | {"term": "31 months", "frequency": 12, "lapse": 0.2, "reserve_lapse": 0.2, "surrender_method": "reserve"},
        PLAIN | {"product": "annuity", "defer": "7 months", "term": "25 months", "guarantee": "14 months"},
        PLAIN | SICKNESS | {"mortality": None, "term": "20 months", "loan_rate": 0.2, "frequency": 12},
    ],
)
def test_the_projection_the_profit_test_and_the_fair_rate_balance_at_the_net_premium(fields):
    fields = {name: value for name, value in fields.items() if value is not None}
    quote = premcalc.quote(**fields)
    assert column(quote, "profit", "signature") == pytest.approx([0] * len(quote.section("profit")), abs=1e-7)
    assert premcalc.quote(**fields, premium=quote.net_premium).summary["fair_interest"] == pytest.approx(0.05)
    shared = {name: value for name, value in fields.items() if name != "age"}
    values = premcalc.project({"age": [40]}, **shared)["values"]
    assert values["premiums"][0] == pytest.approx(quote.net_premium * quote.annuity_factor)
    paid = sum(values[name][0] for name in ("claims", "annuities", "surrenders", "maturities"))
    assert paid == pytest.approx(quote.net_single_premium)


def test_the_profit_of_a_short_last_year_is_discounted_from_the_end_of_the_term():
    quote = premcalc.quote(**LOAN, initial_expense=8, premium=22, reserve_rating=2, hurdle_rate=0.1)
    signature, times = np.array(column(quote, "profit", "signature")), np.array([0, 1, 1.5])
    assert signature @ 1.1**-times == pytest.approx(quote.summary["npv"])
    assert signature @ (1 + quote.summary["irr"]) ** -times == pytest.approx(0, abs=1e-8)


def test_factors_over_some_months():
    found = premcalc.factors(age=40, mortality=PLAIN["mortality"], interest=0.05, term="18 months", loan_rate=0.12)
    assert found["pure_endowment"][0] == pytest.approx(alive_and_discounted(1.5))
    assert found["annuity_due"][0] == pytest.approx(alive_and_discounted([0, 1]).sum())
    assert found["annuity_immediate"][0] == pytest.approx(alive_and_discounted(1))
    deaths = (1 - np.exp(-MU / 12)) * 1.05 ** (-1 / 12) * alive_and_discounted(np.arange(18) / 12)
    assert found["loan_insurance"][0] == pytest.approx(loan_balances(0.12, 18)[:18] @ deaths)


@pytest.mark.parametrize(
    ("fields", "place", "said"),
    [
        ({"term": 1.3}, "term", "Write 15 months or 16 months"),
        ({"term": 0}, "term", "Write 1 month"),
        ({"term": "18 months", "premium_term": 2}, "premium_term", "outlast the policy's 18 months"),
        ({"start": "2026-03-15", "end": "2026-03-01"}, "end", "is not after start, 2026-03-15"),
        ({"end": "2030-01-01"}, "start", "An end date needs"),
        ({"start": "2026-01-01", "end": "2027-07-01", "term": 2}, "end", "makes the term 18 months"),
        ({"term": 2, "loan_rate": 0.1, "benefit": [5, 3]}, "loan_rate", "listed by year"),
        ({"term": 2, "loan_rate": 0.1, "benefit_step": -5}, "loan_rate", "benefit_step changes the benefit too"),
        ({"term": 2, "loan_rate": 0.1, "product": "annuity"}, "loan_rate", "an annuity does not follow"),
        ({"term": 2, "loan_rate": 0.1, "product": "endowment"}, "loan_rate", "nothing to pay at maturity"),
        ({"term": 2.5, "reserve_method": "crvm"}, "reserve_method", "crvm is defined only for terms of whole years"),
        ({"term": 2.5, "mortality": "pareto"}, "mortality", "whole years"),
        ({"term": 1.5, "elapsed": 1.6}, "elapsed", "ended after 18 months"),
    ],
)
def test_what_makes_no_sense_is_refused_with_its_place_and_fix(fields, place, said):
    with pytest.raises(InputError) as error:
        premcalc.quote(**PLAIN | fields)
    (problem,) = error.value.problems
    assert problem.field == place and said in problem.message


def test_a_premium_term_of_single_is_one_premium():
    assert premcalc.quote(**PLAIN, term=1.5, premium_term="single").annuity_factor == 1


@pytest.mark.parametrize(
    "fields",
    [
        LOAN | {"frequency": 12, "premium_term": "3 months"},
        PLAIN | {"term": "31 months", "frequency": 4},
        PLAIN | {"product": "annuity", "defer": "19 months", "term": 2, "frequency": 12},
        LOAN | {"age": [40, 50], "status": "last-survivor", "frequency": 12, "premium_term": "5 months"},
    ],
)
def test_a_lapse_that_pays_the_reserve_of_its_month_leaves_the_premium_alone(fields):
    lapsing = premcalc.quote(**fields, lapse=0.3, surrender_method="reserve")
    assert lapsing.net_premium == pytest.approx(premcalc.quote(**fields).net_premium, rel=1e-9)
