"""`--plans`: each row is priced as its plan's fields would price it, in every command."""

import pytest

import premcalc

PLANS = """
T20: {product: term, term: 20, interest: 4%, hurdle_rate: 8%, target_margin: 10%}
101: {product: endowment, term: 10, interest: 5%, premium_rate: 85, policy_fee: 25}
EDU: {term: 6, interest: 5%, payments: [{at: 5, share: 50%}]}
"""
LIFE = {"age": 40, "sex": "male", "benefit": 20000}
FLAGS = "--age 40 --sex male --benefit 20000 --plans plans.yaml"


@pytest.fixture(autouse=True)
def plans(write):
    write("plans.yaml", PLANS)


def net(**fields):
    return pytest.approx(premcalc.quote(**LIFE, **fields).net_premium)


@pytest.mark.parametrize("header", ["Plan Code", "Kode", "product"])
def test_the_column_of_codes_is_the_product_before_one_that_describes_it(run, write, header):
    rows = "t20,Term,40,M,20000\n101,Endowment,40,M,20000\nEDU,Endowment,40,M,20000\n"
    ran = run("batch --plans plans.yaml", write("book.csv", f"{header},Product type,age,sex,benefit\n{rows}"))
    own = net(product="none", term=6, interest=0.05, payments=[{"at": 5, "share": 0.5}])
    assert ran.column("net_premium") == [net(product="term", term=20, interest=0.04), net(term=10, interest=0.05), own]
    assert ran.rows[1]["charged_premium"] == "1725.0"


def test_a_plans_margin_gives_way_to_a_premium_in_the_row_or_a_flag(run, write):
    ran = run(f"batch {FLAGS}", write("book.csv", "id,plan,premium\nA,T20,\nB,T20,150\n"))
    assert float(ran.rows[0]["profit_margin"]) == pytest.approx(0.1)
    assert (ran.rows[1]["instalment"], ran.rows[1]["target_premium"]) == ("150.0", "")
    assert run(f"quote {FLAGS} --product T20 --premium 150 --format csv").column("instalment") == [150]


def test_an_unknown_code_fails_its_row_with_the_nearest(run, write):
    ran = run(f"batch {FLAGS}", write("book.csv", "id,plan\nA,T20\nB,T25\n"), status=1)
    assert "The nearest code is T20" in ran.rows[1]["error"] and not ran.rows[0]["error"]


def test_a_book_with_no_codes_is_not_priced_as_endowments(run, write):
    ran = run(f"batch {FLAGS} --term 5 --interest 5%", write("book.csv", "id,age\nA,40\n"), status=2)
    assert "no column holds the codes" in ran.err


def test_grid_project_and_python_take_plans_and_a_quote_reads_back_without_them(run, write):
    assert run(f"grid {FLAGS} --vary product=T20,101").column("net_premium")[1] == net(term=10, interest=0.05)
    assert run(f"project {FLAGS}", write("book.csv", "id,plan\nA,101\n")).column("premiums")[0] == pytest.approx(1725)
    quote = premcalc.quote(**LIFE, product="EDU", plans="plans.yaml")
    assert premcalc.quote(**quote.policy).net_premium == quote.net_premium


def test_a_mistake_in_a_plan_has_its_line_and_the_file_is_never_overwritten(run, write):
    assert "one of the inputs" in run(f"quote {FLAGS} --product T20 --format json -o plans.yaml", status=2).err
    write("plans.yaml", PLANS + "BAD: {product: term, term: soon}\n")
    assert "plans.yaml:5: term" in run(f"quote {FLAGS} --product T20", status=2).err


def test_an_older_sheets_rate_beside_its_premium_and_its_fee_alone_still_pass_through(run, write):
    book = write("old.csv", "age,sex,term,benefit,interest,premium,Premium rate,Policy fee\n40,M,10,1000,5%,90,7,3\n")
    ran = run("batch", book)
    assert "charged_premium" not in ran.rows[0] and " ".join(ran.err.split()).count("only passes through") == 2


def test_a_rows_rate_comes_before_a_plans_margin_and_a_card_of_plans_claims_no_one_basis(run, write):
    assert run(f"batch {FLAGS}", write("b.csv", "plan,premium_rate\nT20,9\n101,70\n")).column("instalment") == [
        180,
        1425,
    ]
    assert "4%" not in run(f"grid {FLAGS} --vary product=T20,101").rows[0]["basis"]
