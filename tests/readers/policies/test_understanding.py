"""Columns as other people name and fill them. Each sheet gives the premium of the same policy from clean fields."""

import re
import shlex

import pandas as pd
import pytest

import premcalc

BASE = {"age": 44, "sex": "male", "term": 20, "benefit": 250_000, "interest": 0.04}
PENSION = {"product": "annuity", "term": None}
COUPLE = {"age": [44, 39], "sex": ["male", "female"]}


def premium(**changes):
    return pytest.approx(premcalc.quote(**BASE | changes).net_premium, rel=1e-12)


def sheet(write, columns, without=()):
    cells = {name: value for name, value in BASE.items() if name not in without} | columns
    return write("book.csv", ",".join(cells) + "\n" + ",".join(map(str, cells.values())) + "\n")


READ = [
    ({"Plan": "Term", "Mode": "Monthly"}, (), {"product": "term", "frequency": 12}),
    ({"Plan code": "WL", "PremFreq": 4}, ["term"], {"product": "whole-life", "term": None, "frequency": 4}),
    ({"Cover type": "ENDW", "pay_mode": "Q"}, (), {"frequency": 4}),
    ({"joint_age": 39, "joint_sex": "F"}, (), COUPLE),
    ({"Dependant's Age": 39, "Dependant Gender": "F"}, (), COUPLE),
    ({"2nd Life Age": 39, "Partner sex": "F", "Basis": "second death"}, (), COUPLE | {"status": "last-survivor"}),
    ({"Annuitant Age": 44, "Annuitant Sex": "M"}, ["age", "sex"], {}),
    ({"product": "annuity", "timing": "arrears"}, ["term"], PENSION | {"annuity_paid": "arrears"}),
    ({"product": "annuity", "Mode": "M"}, ["term"], PENSION | {"annuity_frequency": 12}),
    ({"product": "annuity", "guarantee_months": 60}, ["term"], PENSION | {"guarantee": 5}),
    (
        {"product": "annuity", "Monthly benefit": 100},
        ["term", "benefit"],
        PENSION | {"benefit": 1200, "annuity_frequency": 12},
    ),
    ({"Claims timing": "immediately"}, (), {"claims_paid": "immediately"}),
    ({"Term (months)": 240}, ["term"], {}),
    ({"term": "240 months"}, (), {}),
    ({"term": "to 64"}, (), {}),
    ({"Maturity Age": 64}, ["term"], {}),
    ({"term": "to age 70", "defer": "to 50"}, (), {"defer": 6}),
    ({"premium_period": "TO_60"}, (), {"premium_term": 16}),
    ({"product": "WL", "term": 99}, (), {"product": "whole-life", "term": None}),
    ({"product": "WL", "term": 88}, (), {"product": "whole-life", "term": None}),
    ({"product": "annuity", "term": 9999}, (), PENSION),
    ({"sum_assured_k": 250}, ["benefit"], {}),
    ({"Life Cover (Cr)": 0.025, "Cover Till Age": 64}, ["benefit", "term"], {}),
    ({"Pay Type": "10 Pay", "ROP": "Y"}, (), {"premium_term": 10, "refund_premiums": True}),
    ({"Duration": 3}, (), {}),
    ({"product": "term", "PolicyType": 1}, (), {"product": "term"}),
    ({"Status": "Active"}, (), {}),
    ({"Plan": "Gold", "Agen": "Budi", "Agent Age": 30, "Marital": "Single", "Partner name": "Bank"}, (), {}),
]


@pytest.mark.parametrize(("columns", "without", "fields"), READ)
def test_a_sheet_in_the_trades_words(run, write, columns, without, fields):
    assert run("batch", sheet(write, columns, without)).column() == [premium(**fields)]


def test_harmless_columns_draw_no_warning(run, write):
    assert "Warning" not in run("batch --product endowment", sheet(write, READ[-1][0])).err


@pytest.mark.parametrize(
    ("columns", "without", "fields"),
    [
        ({"Tarif": "Term"}, (), {"product": "term"}),
        ({"spouse age": 39, "spouse sex": "F", "On": "2nd death"}, (), COUPLE | {"status": "last-survivor"}),
        ({"Bill": "Quarterly"}, (), {"frequency": 4}),
        ({"product": "annuity", "Option": "in arrears"}, ["term"], PENSION | {"annuity_paid": "arrears"}),
        ({"Geschlecht": "F"}, ["sex"], {"sex": "female"}),
        ({"Total sum (k)": 250}, ["benefit"], {}),
    ],
)
def test_a_stop_names_the_option_that_gives_the_right_premium(run, write, columns, without, fields):
    book = sheet(write, columns, without)
    advice = re.search(r'--column "[^"]+"', run("batch", book, status=2).err)[0]
    assert run("batch", book, *shlex.split(advice)).column() == [premium(**fields)]


def test_a_column_that_is_passed_through_stops_nothing(run, write):
    assert run("batch --column Tarif=", sheet(write, {"Tarif": "Term"})).column() == [premium()]


def test_products_far_down_a_file_are_seen(run, write):
    rows = ["44,male,20,250000,4%,"] * 2_500 + ["44,male,20,250000,4%,Term"]
    book = write("book.csv", "\n".join(["age,sex,term,benefit,interest,Plan", *rows]))
    assert run("batch", book).column()[-2:] == [premium(), premium(product="term")]


@pytest.mark.parametrize(
    ("columns", "named"),
    [
        ({"Commission": "40%"}, '--column "Commission=initial_commission"'),
        ({"Ratign": "150%"}, "Did you mean rating?"),
        ({"shape": "decreasing"}, "benefit_step"),
        ({"Smoker": "Y"}, "rating"),
        ({"EM %": 50}, "rating"),
        ({"Single Premium": "Y"}, "frequency"),
        ({"Mode": "S"}, '--translate "frequency:S=VALUE"'),
        ({"PlanCode": "T20"}, '--translate "product:T20=VALUE"'),
        ({"duration_mth": 36}, "time in force"),
        ({"Duration": 3}, '--column "Duration=elapsed"'),
        ({"Joint sex": "F"}, "age of life 2"),
    ],
)
def test_a_column_that_may_bear_on_the_price_is_warned_of(run, write, columns, named):
    ran = run("batch --quiet", sheet(write, columns))
    assert named in ran.err and ran.column() == [premium()]


@pytest.mark.parametrize("header", ["premium_mth", "Monthly premium", "Premium per month", "Office rate pm"])
def test_a_monthly_premium_stays_monthly(run, write, header):
    expected = premcalc.quote(**BASE, premium=9600, frequency=12).summary["expected_profit"]
    ran = run("batch --column", f"{header}=premium", sheet(write, {header: 800}))
    assert ran.column("expected_profit") == [pytest.approx(expected)]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"term": "250.5 months"}, "not a whole number of months"),
        ({"term": "to 40"}, "later age"),
        ({"term": "to 65", "age": 44.3}, "whole age"),
        ({"product": "TL"}, '--translate "product:TL=VALUE"'),
        ({"Plan Name": "20 Year Level Term"}, '--translate "product:20 Year Level Term=VALUE"'),
        ({"status": "jiont"}, "Did you mean joint?"),
    ],
)
def test_a_row_that_cannot_be_read_says_why(run, write, columns, cause):
    assert cause in run("batch", sheet(write, columns), status=1).err


def test_own_codes_are_translated(run, write):
    book = sheet(write, {"Plan": "TL", "sex": 2})
    ran = run("batch --translate product:tl=term --translate sex:2=female", book)
    assert ran.column() == [premium(product="term", sex="female")] and ran.rows[0]["Plan"] == "TL"
    assert "Did you mean term?" in run("batch --translate product:TL=trem", book, status=2).err


def test_defaults_lie_under_the_book_and_flags_over_it(run, write):
    write("basis.yaml", "interest: 9%\nterm: 20\nproduct: term\nage: 70\nrating: 200%\n")
    book = "age,sex,term,benefit,product\n44,m,,250000,\n44,m,10,250000,endowment\n44,m,life,250000,annuity\n"
    ran = run("batch --defaults basis.yaml --interest 4%", write("book.csv", book))
    expected = [premium(product="term", rating=2), premium(term=10, rating=2), premium(**PENSION, rating=2)]
    assert ran.column() == expected
    write("basis.yaml", "interest: 5\n")
    assert "basis.yaml:1: interest" in run("batch --defaults basis.yaml book.csv", status=2).err


def test_count_weights_totals_and_single_premiums_stand_apart(run, write):
    book = "age,term,frequency,count,elapsed\n40,10,1,3,5\n40,10,1,0,5\n40,10,single,2,5\n"
    flags = "batch --benefit 1000 --interest 0% --mortality constant-force:mu=1e-9 --format table"
    ran = run(flags, write("book.csv", book), width=200)
    assert re.search(r"Total, yearly\D+3,000.00\s+300.00", ran.out)
    assert re.search(r"Total, single\D+2,000.00\s+2,000.00", ran.out)
    assert "Total reserve: 3,500.00" in ran.err


def test_the_report_says_what_was_read_left_and_assumed(run, write):
    book = sheet(write, {"Plan": "Term", "SA (k)": 250, "Branch": "Solo"}, ["benefit"])
    said = run("batch", book).err
    assert all(part in said for part in ("Plan as product", "SA (k) as benefit (thousands)", "Not read: Branch"))
    assert "mortality tmi-2019" in said and "product endowment" not in said
    assert not run("batch --quiet", book).err
    rows = {row["column"] or row["field"]: row for row in run("batch --check --format csv -o out.csv", book).rows}
    assert (rows["SA (k)"]["unit"], rows["Branch"]["note"]) == ("thousands", "not read")
    assert rows["mortality"]["examples"] == "tmi-2019" and not book.with_name("out.csv").exists()


def test_rows_of_several_files_name_their_source(run, write):
    for name in ("a", "b"):
        write(f"folder/{name}.yaml", f"{BASE | {'notes': ['seen', {'by': name}]}}")
    rows = run("batch folder").rows
    assert [(row["source"], row["notes"]) for row in rows] == [(f"folder/{n}.yaml", f"seen; by: {n}") for n in "ab"]
    assert run("batch", sheet(write, {"source": "web"}), "folder").rows[0]["source"] == "web"


@pytest.mark.parametrize("value", ["[100, 50]", "100; 50", "['100', 50 juta]"])
def test_a_unit_applies_to_a_whole_list(run, write, value):
    text = f"age: 44\nsex: male\nterm: 20\ninterest: 4%\nbenefit (juta): {value}\n"
    assert run("quote --format csv", write("p.yaml", text)).column() == [premium(benefit=[100e6, 50e6])]


def test_only_a_close_name_is_suggested(run, write):
    assert "Did you mean" not in run("quote", write("p.yaml", f"{BASE | {'remarks': 'x'}}"), status=2).err
    assert "Did you mean endowment?" in run("quote --product endowmn", status=2).err


def test_a_frame_is_understood_as_a_file_is():
    frame = pd.DataFrame([BASE | {"Plan": "TL", "Mode": "Monthly"}])
    found = premcalc.price(frame, translate=["product:TL=term"])
    assert found["net_premium"][0] == premium(product="term", frequency=12)
    with pytest.raises(premcalc.InputError, match="Tarif=product"):
        premcalc.price(pd.DataFrame([BASE | {"Tarif": "Term"}]))
