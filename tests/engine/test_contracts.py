"""What must hold for any contract: it is the sum of its payments, and its reserve moves only with cash."""

import math

import numpy as np
import policies
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import premcalc
from premcalc import InputError

FIGURES = ("net_single_premium", "annuity_factor", "net_premium", "gross_premium")
PRODUCT_FIELDS = ("defer", "maturity_benefit", "maturity_while", "annuity_frequency", "annuity_paid")
PRODUCT_FIELDS += ("survivor_share", "reduces_on")
BASIS = {"mortality": "sult", "interest": 0.05}
INSTANT = 1e-7


def quoted(policy):
    """Some random policies are rightly refused, because no premium can pay for them or they can never pay."""
    try:
        return premcalc.quote(**policy)
    except InputError as error:
        assume(not any(words in str(error) for words in ("no premium can pay", "never happen while", "can never pay")))
        raise


def as_payments(policy):
    """The same contract with no product, and what its product pays written out."""
    product, defer = policy["product"], policy.get("defer", 0)
    written = {name: value for name, value in policy.items() if name not in PRODUCT_FIELDS}
    written |= {"term": defer + policy["term"]} if "term" in policy else {}
    years = {"years": f"{defer + 1}..200"} if defer else {}
    listed = []
    if product in ("term", "whole-life", "endowment"):
        listed.append({"upon": "claim", "share": 1, **years})
    if "endowment" in product:
        size = {"amount": policy["maturity_benefit"]} if "maturity_benefit" in policy else {"share": 1}
        listed.append({"at": written["term"], "while": policy.get("maturity_while", "in-force"), **size})
    if product == "annuity":
        timing = {"frequency": policy.get("annuity_frequency", 1), "paid": policy.get("annuity_paid", "advance")}
        share = policy.get("survivor_share", 1)
        listed.append({"while": "in-force", "share": share, **timing, **years})
        if share < 1:
            listed.append({"while": policy.get("reduces_on", "all-alive"), "share": 1 - share, **timing, **years})
        if "premium_term" not in policy:
            written |= {"premium_term": defer} if defer else {"frequency": "single"}
    return written | {"product": "none", "payments": listed + policy.get("payments", [])}


@st.composite
def expressible(draw, product):
    """A guarantee outlives the policy, and a deferred benefit's years count from its start: neither is a payment's."""
    plain = policies.policy(products=[product])
    found = draw(plain | policies.contract(plain).filter(lambda policy: policy["product"] == product))
    found.pop("guarantee", None)
    if "defer" in found:
        found = {name: value for name, value in found.items() if not name.startswith("benefit_")} | {"benefit": 1000}
    if product == "annuity" and found.get("refund_premiums"):
        found.setdefault("refund_years", f"1..{found['defer']}")
    return found


@pytest.mark.parametrize("product", ["endowment", "term", "whole-life", "pure-endowment", "annuity"])
@given(data=st.data(), elapsed=st.sampled_from([0.3, 1]), method=st.sampled_from(["net", "gross", "fpt"]))
def test_a_product_equals_the_same_contract_written_as_payments(product, data, elapsed, method):
    policy = data.draw(expressible(product)) | {"elapsed": elapsed, "reserve_method": method}
    built_in, written = quoted(policy).summary, quoted(as_payments(policy)).summary
    for name in (*FIGURES, "reserve"):
        assert written[name] == pytest.approx(built_in[name], rel=1e-9, abs=1e-7), name


@given(policies.lives(2, 2), policies.FREQUENCIES)
def test_a_reversionary_annuity_is_the_difference_of_two_payments(lives, frequency):
    def value(**fields):
        return premcalc.quote(lives=lives, interest=0.05, benefit=1, **fields).net_single_premium

    survivor, both = (
        value(product="none", status="last-survivor", payments=[{"while": who, "share": 1, "frequency": frequency}])
        for who in (2, "all-alive")
    )
    assert value(product="reversionary-annuity", annuity_frequency=frequency) == pytest.approx(survivor - both)


def reserves(policy, times):
    return [premcalc.quote(**policy, elapsed=time).summary["reserve"] for time in times]


@given(
    policies.contract(policies.policy(policies.lives(1, 2)).filter(lambda policy: "term" in policy)),
    st.sampled_from(["net", "gross", "fpt", "zillmer:2%"]),
    st.integers(0, 7),
    st.sampled_from([0.1, 0.4, 0.97]),
)
def test_a_reserve_is_continuous_where_no_cash_moves(policy, method, year, part):
    """Cash moves only on the first of a month. A part of 0.4 is the birthday of some lives."""
    policy, time = policy | {"reserve_method": method}, year % policy["term"] + part
    quoted(policy)
    before, then, after = reserves(policy, [time - INSTANT, time, time + INSTANT])
    assert [before, after] == pytest.approx([then, then], abs=5e-3)


@given(
    st.sampled_from([1, 2, 4, 12]),
    st.sampled_from(["net", "gross"]),
    st.integers(1, 23).map(lambda quarters: quarters / 4),
    policies.CLAIM_TIMINGS,
)
def test_a_reserve_jumps_by_just_the_cash_that_moves(frequency, method, time, claims_paid):
    """It is taken before the payments of that instant, but on an anniversary after the past year's arrears."""
    pattern, costs = [1, 1, 0.5, 2, 0, 1], [9, 4, 0, 3, 3]
    listed = [{"at": [2, 5], "amount": [100, 300]}, {"while": 1, "amount": 40, "frequency": 4, "paid": "arrears"}]
    listed.append({"while": 1, "amount": 14, "frequency": 2})
    policy = {"age": 60, "term": 6, "benefit": 1000, "frequency": frequency, "claims_paid": claims_paid, **BASIS}
    policy |= {"premium_pattern": pattern, "renewal_expense": costs, "payments": listed, "reserve_method": method}
    quote, year = premcalc.quote(**policy), int(time)
    premium = quote.net_premium if method == "net" else quote.gross_premium
    received = premium * pattern[year] / frequency * (time * frequency % 1 == 0)
    paid = {2: 100, 5: 300}.get(time, 0) + 7 * (time * 2 % 1 == 0)
    if method == "gross" and time == year:
        paid += costs[year - 1]
    before, then, after = reserves(policy, [time - INSTANT, time, time + INSTANT])
    assert after - before == pytest.approx(received - paid - 10, abs=1e-3)
    assert then - before == pytest.approx(-10 if time == year else 0, abs=1e-3)


@pytest.mark.parametrize(
    ("start", "day", "years"),
    [("2020-03-01", "2023-12-31", 3 + 305 / 366), ("2020-03-01", "2022-12-31", 2 + 305 / 365)],
)
def test_a_valuation_date_is_a_share_of_the_policy_years_days(start, day, years):
    policy = {"age": 40, "term": 10, "benefit": 1000, **BASIS}
    found = premcalc.quote(**policy, start=start, valuation_date=day).summary["reserve"]
    assert [found] == pytest.approx(reserves(policy, [years]), rel=1e-12)


def test_elapsed_months_are_twelfths():
    policy = {"age": 40, "term": 10, "benefit": 1000, "frequency": 12, **BASIS}
    found = [premcalc.quote(**policy, elapsed_months=months).summary["reserve"] for months in range(25)]
    assert found == pytest.approx(reserves(policy, np.arange(25) / 12), rel=1e-12)


@pytest.mark.parametrize("month", [1, 5, 11])
def test_a_preliminary_term_spreads_its_allowance_over_the_first_instalments(month):
    """Under a constant force, each month's part of the first year's premium pays for just that month's cover."""
    policy = {"age": 40, "term": 10, "benefit": 1000, "mortality": "constant-force:mu=0.02", "interest": 0.05}
    policy |= {"frequency": 12, "claims_paid": "immediately", "reserve_method": "fpt"}
    assert reserves(policy, [month / 12]) == pytest.approx([0], abs=1e-9)


def test_a_share_at_an_anniversary_is_of_the_year_just_ended():
    payments = [{"at": [1, 3], "share": [0.1, 0.5]}]
    policy = {"age": 40, "term": 3, "benefit": [100, 200, 400], "mortality": "q:0.1", "interest": 0}
    found = premcalc.quote(**policy, product="none", payments=payments).net_single_premium
    assert found == pytest.approx(0.1 * 100 * 0.9 + 0.5 * 400 * 0.9**3)


def test_the_claim_expense_falls_once_for_an_event_and_on_a_payout_only_at_the_end():
    payments = [{"upon": 1, "amount": 5}, {"upon": "claim", "amount": 7}, {"at": [1, 2], "amount": 9}]
    policy = {"age": 40, "term": 2, "mortality": "q:0.1", "interest": 0, "frequency": "single", "claim_expense": 3}
    quote = premcalc.quote(**policy, product="none", payments=payments)
    assert quote.gross_premium - quote.net_premium == pytest.approx(3)


def test_listed_rates_and_amounts_count_policy_years_whatever_the_age():
    payments = [{"upon": 1, "amount": [1, 20, 300], "years": "2..30"}]
    policy = {"age": 40.5, "term": 4, "mortality": "q:0.1;0.2", "interest": 0, "product": "none", "payments": payments}
    expected = 0.9 * 0.2 * (20 + 300 * 0.8 + 300 * 0.8**2)
    assert premcalc.quote(**policy).net_single_premium == pytest.approx(expected)


@pytest.mark.parametrize(
    "law", ["gompertz:m=86,sigma=9.5", "gompertz:B={B},k={k},x0=86", "makeham:A=0,B={B},k={k},x0=86"]
)
def test_gompertz_by_its_mode_or_its_exponent(law):
    policy = {"age": 60, "term": 20, "benefit": 1, "interest": 0, "product": "pure-endowment"}
    found = premcalc.quote(**policy, mortality=law.format(B=1 / 9.5, k=1 / 9.5)).net_single_premium
    assert found == pytest.approx(math.exp(math.exp((60 - 86) / 9.5) - math.exp((80 - 86) / 9.5)))
