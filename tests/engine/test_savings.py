"""Bonuses, accounts and the holder's return, against the oracle and against each other."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from savings_oracle import Account, bonuses_after, in_force, with_profits

import premcalc
from premcalc import InputError

pytestmark = pytest.mark.filterwarnings("ignore:.*the account (runs out|is too small)")
LIFE = st.fixed_dictionaries(
    {
        "age": st.sampled_from([30, 47.5, 66]),
        "sex": st.sampled_from(["male", "female"]),
        "mortality": st.sampled_from(["tmi-2019", "sult"]),
    }
)
INSURED = st.one_of(
    st.fixed_dictionaries({"lives": st.lists(LIFE, min_size=1, max_size=1)}),
    st.fixed_dictionaries(
        {"lives": st.lists(LIFE, min_size=2, max_size=2), "status": st.sampled_from(["joint", "last-survivor"])}
    ),
)
PLAIN = {"age": 40, "sex": "male", "term": 6, "benefit": 1000, "interest": 0.05}


def merged(*strategies):
    return st.tuples(*strategies).map(lambda parts: {name: value for part in parts for name, value in part.items()})


def choices(needed, **optional):
    needed, optional = ({name: st.sampled_from(values) for name, values in some.items()} for some in (needed, optional))
    return st.fixed_dictionaries(needed, optional=optional)


ACCOUNTS = merged(
    INSURED,
    st.sampled_from([{"account_step": "year"}, {"frequency": 1}, {"frequency": 4}, {"frequency": 12}]),
    choices(
        {"product": ["account"], "term": [3, 7], "benefit": [5000, 50_000], "interest": [0.04], "premium": [1200, 400]},
        premium_term=[1, 2],
        allocation=[0.9, [0.5, 1.02]],
        account_fee=[60, [30, 200]],
        cover_charge=[1.3, 0],
        fund_return=[0.08, [0.1, -0.2, 0.03]],
        fund_charge=[0.015],
        death_pays=["both"],
        corridor=[2.5],
        withdrawals=[[0, 300], [0, 5000, 0]],
        maturity_benefit=[9000],
        lapse=[0.1, [0.2, 0.05]],
        surrender_charge=[[0.3, 0.1]],
        initial_expense=[150],
    ),
)
WITH_PROFITS = merged(
    INSURED,
    choices(
        {"term": [4, 9], "benefit": [1000], "interest": [0.05], "bonus": [0.03], "bonus_vests": ["start", "end"]},
        bonus_on_bonus=[0, 0.06],
        terminal_bonus=[0.2],
    ),
)


@given(ACCOUNTS)
def test_an_account_and_its_insurers_side_are_the_oracles(policy):
    expected, quote = Account(policy), premcalc.quote(**policy, hurdle_rate=0.1)
    assert quote.summary["account_lasts"] == pytest.approx(expected.lasts)
    assert quote.summary["account_at_maturity"] == (pytest.approx(expected.balance) if expected.lasts is None else None)
    assert quote.summary["net_premium"] is None
    signature = [row["signature"] for row in quote.section("profit")]
    assert signature == pytest.approx(expected.profits[: len(signature)], abs=1e-6)
    assert quote.summary["npv"] == pytest.approx(expected.profits @ 1.1 ** -np.arange(policy["term"] + 1.0))
    flat = {f"{name}{n}": [value] for n, life in enumerate(policy["lives"], 1) for name, value in life.items()}
    flows = premcalc.project(flat, **{name: value for name, value in policy.items() if name != "lives"})["cash_flows"]
    assert {name: flows[name].sum() for name in expected.flows} == pytest.approx(expected.flows, abs=1e-6)
    assert sum(flows[name].sum() for name in ("deaths", "lapses", "matured")) == pytest.approx(1)


@given(ACCOUNTS, st.sampled_from([None, 1, 1.3]), st.sampled_from(["year", "month"]))
def test_the_movements_sum_to_the_change_in_the_account(policy, elapsed, every):
    known = {"elapsed": elapsed, "account_value": 700} if elapsed else {}
    quote = premcalc.quote(**policy, **known, every="year" if "account_step" in policy else every)
    balance = known.get("account_value", 0)
    assert quote.summary.get("reserve", 0) == pytest.approx(balance)
    for row in quote.section("account"):
        balance += row["allocated"] + row["growth"]
        balance -= row["fees"] + row["cover_charges"] + row["fund_charges"] + row["withdrawals"]
        assert row["account"] == pytest.approx(balance, abs=1e-7)


@given(ACCOUNTS, st.sampled_from([0, 20_000]))
def test_the_premium_found_is_the_least_that_reaches_its_target(policy, target):
    policy = {name: value for name, value in policy.items() if name not in ("premium", "withdrawals")}
    premium = premcalc.quote(**policy, target_account=target).summary["charged_premium"]
    enough, less = (Account(policy | {"premium": premium * share}) for share in (1 + 1e-9, 1 - 1e-6))
    assert enough.lasts is None and enough.balance >= target
    assert not premium or less.lasts is not None or less.balance < target


@pytest.mark.parametrize("mortality", ["tmi-2019", "sult"])
def test_an_account_with_no_term_stays_in_force_at_the_premium_found(mortality):
    quote = premcalc.quote(**PLAIN | {"term": None, "age": 80}, product="account", mortality=mortality)
    assert quote.summary["account_lasts"] is None
    assert quote.section("account")[-1]["account"] >= 1000


def test_a_death_out_of_order_pays_the_account():
    couple = {"age1": [60], "age2": [55], "order": "1"}
    fields = {"product": "account", "benefit": 0, "premium": 100, "frequency": "single", "interest": 0, "age": None}
    flows = premcalc.project(couple, **PLAIN | fields)["cash_flows"]
    assert flows["claims"].sum() + flows["maturities"].sum() == pytest.approx(100)


def test_each_row_of_a_mixed_book_is_its_own_quote(run, write):
    rows = ["account,40,5,900,90%,", "account,55,9,,95%,", "endowment,40,5,,,3%", "term,40,5,,,", "account,70,9,30,,"]
    write("book.csv", "\n".join(["product,age,term,premium,allocation,bonus", *rows]))
    flags = "--mortality sult --benefit 5000 --interest 5% --format json"
    for row, found in zip(rows, run(f"batch book.csv {flags}").json, strict=True):
        fields = zip(["product", "age", "term", "premium", "allocation", "bonus"], row.split(","), strict=True)
        own = run(f"quote {flags}", *(f"--{name}={value}" for name, value in fields if value)).json["summary"]
        for name in ("net_premium", "instalment", "account_at_maturity", "account_lasts", "maturity_return"):
            assert found[name] == pytest.approx(own.get(name))


def test_an_accounts_column_in_a_book_with_no_account_passes_through(run, write):
    write("book.csv", "age,account_value\n40,1234\n")
    assert "passes through" in run("batch book.csv --mortality sult --term 5 --benefit 9 --interest 5%").err


@given(WITH_PROFITS, st.sampled_from([None, 250]), st.sampled_from([0.03, 0.01]))
def test_premiums_and_reserves_pay_for_the_bonuses(policy, vested, to_come):
    quote = premcalc.quote(**policy, elapsed=2, vested_bonus=vested, reserve_bonus=to_come, reserve_method="gross")
    benefits, premiums = with_profits(policy, 0, 0, 0.03)
    assert quote.net_premium == pytest.approx(benefits / premiums)
    benefits, premiums = with_profits(policy, 2, vested or bonuses_after(policy, 2, 0.03), to_come)
    assert quote.summary["reserve"] == pytest.approx(benefits - quote.net_premium * premiums)
    table = [row["reserve"] for row in quote.section("reserves") if row["state"] == "in-force"]
    assert table[2] == pytest.approx(quote.summary["reserve"])


@given(WITH_PROFITS)
def test_a_profit_test_reserves_for_the_bonuses_that_experience_has_added(policy):
    quote = premcalc.quote(**policy, experience_bonus=0.01, reserve_method="gross", hurdle_rate=0.1)
    added = [bonuses_after(policy, year, 0.01) for year in range(4)]
    held = [np.dot(with_profits(policy, year, added[year], 0.03), [1, -quote.net_premium]) for year in (2, 3)]
    before, after = in_force(policy, 2), in_force(policy, 3)
    claim = policy["benefit"] + added[3 if policy["bonus_vests"] == "start" else 2]
    expected = before * (held[0] + quote.net_premium) * 1.05 - (before - after) * claim - after * held[1]
    assert quote.section("profit")[3]["signature"] == pytest.approx(expected)


@pytest.mark.parametrize("vests", ["start", "end"])
def test_a_projection_goes_on_from_the_vested_bonus(vests):
    policy = PLAIN | {"bonus": 0.03, "bonus_vests": vests, "terminal_bonus": 0.1, "elapsed": 2}
    policy["lives"] = [{"age": policy.pop("age"), "sex": policy.pop("sex"), "mortality": "tmi-2019"}]
    fields = {name: value for name, value in policy.items() if name != "lives"}
    values = premcalc.project({"age": [40], "sex": "male"}, **fields, vested_bonus=250, experience_bonus=0.01)["values"]
    assert values["claims"] + values["maturities"] == pytest.approx(with_profits(policy, 2, 250, 0.01)[0])


@given(INSURED, st.sampled_from([{"product": "term", "term": 8}, {"product": "whole-life"}]), st.sampled_from([1, 12]))
def test_a_compound_bonus_is_a_growing_benefit_on_death(insured, product, frequency):
    policy = insured | product | {"benefit": 1000, "interest": 0.05, "frequency": frequency, "elapsed": 2.5}
    bonus, growth = (premcalc.quote(**policy, **{field: 0.03}).summary for field in ("bonus", "benefit_growth"))
    assert (bonus["net_premium"], bonus["reserve"]) == pytest.approx((growth["net_premium"], growth["reserve"]))


@pytest.mark.parametrize(
    ("fields", "flows"),
    [
        ({"premium_term": 2, "frequency": 2}, {0: -75, 0.5: -75, 1: -75, 1.5: -75, 6: 1000}),
        ({"premium_pattern": [1, 2, 0], "payments": [{"at": 4, "share": 0.3}]}, {0: -150, 1: -300, 4: 300, 6: 1000}),
        ({"frequency": "single", "bonus": 0.1, "bonus_on_bonus": 0}, {0: -150, 6: 1600}),
        ({"product": "account", "benefit": 0, "frequency": "single", "withdrawals": [50, 0]}, {0: -1, 6: 1.05**6}),
    ],
)
def test_the_holders_return_balances_what_is_paid_in_and_out(fields, flows):
    rate = premcalc.quote(**PLAIN | {"premium": 150} | fields).summary["maturity_return"]
    assert sum(amount / (1 + rate) ** time for time, amount in flows.items()) == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"product": "account", "bonus": 0.02}, "bonus"),
        ({"product": "account", "reserve_method": "crvm"}, "reserve_method"),
        ({"product": "account", "account_step": "year", "frequency": 12}, "account_step"),
        ({"product": "account", "allocation": [0, 1]}, "target_account"),
        ({"product": "account", "premium": 1, "elapsed": 3}, "elapsed"),
        ({"product": "account", "account_value": 5}, "account_value"),
        ({"product": "annuity", "bonus": 0.02}, "bonus"),
        ({"product": "term", "terminal_bonus": 0.1}, "terminal_bonus"),
        ({"bonus": 0.02, "benefit_growth": 0.02}, "bonus"),
        ({"vested_bonus": 50}, "vested_bonus"),
        ({"fund_return": 0.08}, "fund_return"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(fields, named):
    with pytest.raises(InputError) as error:
        premcalc.quote(**PLAIN | fields)
    assert [problem.field for problem in error.value.problems] == [named]


@pytest.mark.parametrize("elapsed", [1.99, 2, 2.01])
def test_with_no_charges_a_projection_pays_out_just_the_balance(elapsed):
    fields = {"product": "account", "benefit": 0, "premium": 100, "withdrawals": 30, "interest": 0, "age": None}
    values = premcalc.project({"age": [40]}, **PLAIN | fields, elapsed=elapsed, account_value=150)["values"]
    assert values["net_cash_flow"] == pytest.approx([-150])


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"premium": 100, "withdrawals": [0, 900, 0]}, "too small for some of its withdrawals"),
        ({"premium": 100, "term": None, "corridor": 1.5}, "End its list with 100%"),
        ({"elapsed": 3, "account_value": 50}, "needed from the valuation date on"),
        ({"premium": 100, "elapsed": 3, "scenarios": {"low": {"fund_return": 0}}}, "years already past"),
    ],
)
def test_what_may_surprise_is_warned_of(fields, said):
    assert said in " ".join(premcalc.quote(**PLAIN | fields, product="account").warnings)
    assert not premcalc.quote(**PLAIN, product="account", withdrawals=[0, 90, 0]).warnings
