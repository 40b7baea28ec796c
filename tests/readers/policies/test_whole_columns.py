"""A column is read or passed through as a whole, by all its cells. Each row then gives what its own quote does."""

import csv
import io
import re
import shlex
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

import premcalc
from premcalc.readers.policies.field_names import field_named, mapped

POLICY = {"age": 40, "sex": "male", "term": 20, "benefit": 100000, "interest": "5%"}


def premium(**changes):
    return pytest.approx(premcalc.quote(**POLICY | changes).gross_premium, rel=1e-12)


def table(columns, without=()):
    size = max(len(cells) for cells in columns.values() if isinstance(cells, list))
    cells = {name: value for name, value in POLICY.items() if name not in without} | columns
    return {name: value if isinstance(value, list) else [value] * size for name, value in cells.items()}


def book(write, columns, without=(), encoding="utf-8", end="\n"):
    cells, text = table(columns, without), io.StringIO()
    csv.writer(text, lineterminator=end).writerows([cells, *zip(*cells.values(), strict=True)])
    return write("book.csv", text.getvalue(), encoding)


def option(said, pattern):
    """The option that a message offers, as it would be typed."""
    return next(found for found in re.findall(r'--column "[^"]*"', " ".join(said.split())) if re.search(pattern, found))


@pytest.mark.parametrize(
    ("field", "good", "bad", "beside"),
    [
        ("maintenance_expense", "60", ["TBC", "waived"], {}),
        ("lapse", "8%", ["8"], {"surrender_values": "0"}),
        ("payments", "[{at: 5, share: 50%}]", ["[{at: 5, shar: 50%}]", "[{at: 5, share: 50%}"], {}),
        ("valuation_date", "2026-12-31", ["2026-13-45", "31 Dex 2026"], {"start": "2020-01-01"}),
    ],
)
def test_a_bad_cell_fails_only_its_row_on_every_road(run, write, field, good, bad, beside):
    columns, failed = {field: [*bad, good, good]} | beside, [True] * len(bad) + [False, False]
    ran = run("batch", book(write, columns), status=1)
    assert [field in row["error"] for row in ran.rows] == failed
    assert ran.column("gross_premium")[-1] == premium(**{field: good}, **beside)
    cells = table(columns)
    for frame in (cells, pl.DataFrame(cells), pd.DataFrame(cells)):
        assert [field in error for error in premcalc.price(frame)["error"]] == failed
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert len(premcalc.project("book.csv")["left_out"]) == len(bad)


@pytest.mark.parametrize(
    "columns",
    [
        {"lapse": ["Y", "N", "5%"], "surrender_values": 0},
        {"lapse": [0, 0, 0, 1], "surrender_values": 0},
        {"lapse": ["5%", "6%"]},
        {"count": ["many", "few", "2"]},
        {"payments": [12, 24]},
        {"states": ["NY, NJ", "TX, OK"]},
        {"reduces_on": ["retirement", "claim"]},
        {"married_force": [1, 2]},
        {"valuation_date": ["2026-12-31"] * 2},
        {"valuation_date": ["2026-12-31"] * 2, "start": "2020-01-01", "elapsed": 6},
        {"target_margin": ["5%", "5%"]},
    ],
    ids=str,
)
def test_a_column_with_another_meaning_passes_through_whole(run, write, columns):
    ran = run("batch --quiet", book(write, columns))
    assert ran.column("gross_premium") == [premium()] * len(ran.rows)
    assert f'"{next(iter(columns))}" only passes through' in ran.err


def test_a_column_that_is_named_is_read_regardless(run, write):
    ran = run("batch --column count=count", book(write, {"count": ["many", "few", "2"]}), status=1)
    assert ran.column("gross_premium") == [None, None, premium()]


def test_rows_may_each_give_the_time_in_force_in_their_own_way(run, write):
    ran = run("batch", book(write, {"elapsed": [5, ""], "elapsed_months": ["", 60]}))
    assert ran.column("reserve") == [pytest.approx(premcalc.quote(**POLICY, elapsed=5).summary["reserve"])] * 2


@pytest.mark.parametrize(("junk", "read"), [(2_900, True), (3_100, False)])
@pytest.mark.parametrize("order", [1, -1])
def test_cells_are_counted_however_many_differ(run, write, junk, read, order):
    cells = ([f"note {at}" for at in range(junk)] + ["60"] * (6_000 - junk))[::order]
    expected = premium(maintenance_expense=60 if read else 0)
    ran = run("batch", book(write, {"maintenance_expense": cells}), status=int(read))
    assert ran.column("gross_premium")[cells.index("60")] == expected
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        priced = premcalc.price(table({"maintenance_expense": cells}) | {"maintenance_expense": np.array(cells)})
    assert priced["gross_premium"][cells.index("60")] == expected


LATE = {"product": ["term"] * 2_500 + ["annuity"], "Payment Timing": [""] * 2_500 + ["arrears"]}


@pytest.mark.parametrize(("encoding", "end"), [("utf-8", "\n"), ("utf-8", "\r"), ("utf-16", "\r\n"), ("cp1252", "\n")])
def test_a_product_far_down_a_file_has_its_columns_read(run, write, encoding, end):
    ran = run("batch", book(write, LATE | {"Branch": "Zürich"}, encoding=encoding, end=end))
    assert ran.column("gross_premium")[-1] == premium(product="annuity", annuity_paid="arrears")


def test_one_row_of_a_long_frame_has_its_columns_read(run, write):
    cells = {name: [*values[:1], values[-1], *values[1:-1] * 3] for name, values in table(LATE).items()}
    expected = premium(product="annuity", annuity_paid="arrears")
    for frame in (cells, pl.DataFrame(cells), pd.DataFrame(cells)):
        assert premcalc.price(frame)["gross_premium"][1] == expected
    pl.DataFrame(table(LATE)).write_parquet(path := write("book.parquet", b""))
    assert run("batch", path).column("gross_premium")[-1] == expected


def test_a_product_file_far_down_a_book_adds_its_figures(run, write):
    write("plan.yaml", "product: term\nhurdle_rate: 10%\n")
    assert run("batch", book(write, {"product": ["term"] * 2_500 + ["plan.yaml"]})).column("npv")[-1] is not None


@pytest.mark.parametrize("header", ["annuity_year", "Pension", "benefit_year"])
def test_a_calendar_year_is_no_benefit(run, write, header):
    path = book(write, {"annual_income": 7200, header: [2019, 2025, 2031]}, ["benefit"])
    said = run("batch --product annuity", path, status=2).err
    ran = run(f"batch --product annuity {option(said, 'annual_income')}", path)
    assert ran.column("gross_premium")[0] == premium(product="annuity", benefit=7200)


@pytest.mark.parametrize(("header", "cell"), [("Benefit per year", 2025), ("benefit_year", "1,000"), ("Pension", 2000)])
def test_an_amount_a_year_is_a_benefit(run, write, header, cell):
    ran = run("batch --product annuity", book(write, {header: [cell]}, ["benefit"]))
    assert ran.column("gross_premium") == [premium(product="annuity", benefit=cell if cell != "1,000" else 1000)]


@pytest.mark.parametrize(
    ("columns", "field", "readings"),
    [
        ({"Interest (%)": [0.04, 0.05]}, "interest", {"(fraction)": "4%", "(%)": "0.04%"}),
        ({"rating_pct": [1.5, 1]}, "rating", {"(fraction)": "150%", "(%)": "1.5%"}),
        ({"Tenor": [36, 24]}, "term", {"(months)": 3, "(years)": 36}),
        ({"Jangka waktu": [24, 12], "Plafon": 5}, "term", {"(months)": 2, "(years)": 24}),
    ],
)
def test_two_readings_are_a_question_that_either_option_answers(run, write, columns, field, readings):
    path = book(write, columns, [field])
    said = run("batch", path, status=2).err
    for unit, value in readings.items():
        answer = option(said, "=.*" + re.escape(unit))
        assert run(f"batch {answer}", path).column("gross_premium")[0] == premium(**{field: value})


@pytest.mark.parametrize(
    ("columns", "field", "value"),
    [
        ({"Interest (%)": [0.25, 2]}, "interest", "0.25%"),
        ({"Interest (%)": [0.5]}, "interest", "0.5%"),
        ({"Tenor": [10, 30, 15]}, "term", 10),
        ({"Tenor (years)": [36]}, "term", 36),
    ],
)
def test_one_reading_is_no_question(run, write, columns, field, value):
    assert run("batch", book(write, columns, [field])).column("gross_premium")[0] == premium(**{field: value})


@pytest.mark.parametrize(
    ("header", "cells"),
    [("cessation_months", [120, 60]), ("stop_age", [50, 55]), ("paying_yrs", [10, 5]), ("Zahldauer", [120, 60])],
)
def test_an_unread_time_is_warned_of(run, write, header, cells):
    path = book(write, {header: cells})
    said = run("batch --quiet", path).err
    ran = run(f"batch {option(said, 'premium_term')}", path)
    assert ran.column("gross_premium")[0] == premium(premium_term=10)


def test_an_unread_weight_is_warned_of(run, write):
    path = book(write, {"weight": [120, 45], "weight_kg": 70, "issue_month": 3, "Agent Age": 50})
    said = run("batch --quiet", path).err
    assert said.count("passes through") == 1
    assert run(f"batch --by sex {option(said, 'weight')}", path).column("count") == [165]


def test_of_two_ids_the_policys_names_a_row(run, write):
    path = book(write, {"insured_id": "I7", "policy_id": ["P1", "P2"], "age": [40, -1]})
    assert "(id P2)" in run("project", path, status=1).err


def test_h_is_male_beside_f_and_a_question_beside_m(run, write):
    ran = run("batch", book(write, {"sex": ["F"] * 2_500 + ["H", "H", "M"]}))
    assert ran.column("gross_premium")[-4:] == [premium(sex="female"), premium(), premium(), premium()]
    assert run("batch", book(write, {"sex": ["M", "M", "F", "H"]}), status=1).column()[-1] is None
    said = run("batch", book(write, {"sex": ["H", "M"]}), status=2).err
    ran = run("batch book.csv", *shlex.split(" ".join(re.findall(r"--translate \S+male", said))))
    assert ran.column("gross_premium") == [premium(), premium(sex="female")]


def test_small_french_files_are_read_as_each_alone(run, write):
    for name in "ab":
        write(f"books/{name}.csv", "âge;sexe;term;capital assuré\n40;H;20;100000\n")
    assert run("batch books --interest 5%").column("gross_premium") == [premium()] * 2


@pytest.mark.parametrize(
    "header",
    ["Modal Premium", "Instalment premium", "Premi per bayar", "premium (instalment)", "MODAL_PREM", "Premium (modal)"],
)
def test_headers_of_a_premium_paid_each_time(header):
    found = field_named(header)
    assert (found.key.field, found.per_instalment, found.periods) == ("premium", True, 1)
    assert mapped(header, "premium").per_instalment and mapped("X", "premium (instalment)").per_instalment
    assert not mapped(header, "premium (yearly)").per_instalment


def test_a_premium_with_a_period_of_its_own_is_not_by_the_rows_frequency():
    assert not any(field_named(name).per_instalment for name in ("Monthly instalment premium", "Annual premium"))
    assert field_named("instalment") is field_named("Premium payment period x y") is None


def test_an_annual_premium_comes_before_a_modal_one(run, write):
    ran = run("batch", book(write, {"Modal Premium": [300], "Annualised Premium": 3600, "frequency": 12}))
    assert ran.column("instalment") == [300] and "Annualised Premium as premium" in ran.err


@pytest.mark.parametrize("made", ["batch -o in/r.csv", "batch -o in/a.xlsx", "batch -o in/r.parquet",
                                  "batch -o in/r.json", "batch --by sex -o in/r.csv", "project -o in/r.csv",
                                  "batch --locale id -o in/r.csv"])  # fmt: skip
def test_an_earlier_result_in_a_folder_is_left_out(run, write, made):
    write("in/book.csv", book(write, {"id": ["A", "B"]}).read_text())
    run(f"{made} in/book.csv")
    ran = run("batch in --quiet")
    assert [row["id"] for row in ran.rows] == ["A", "B"] and "earlier result" in ran.err


def test_a_result_is_priced_if_it_is_named_or_alone(run, write):
    write("in/book.csv", book(write, {"id": ["A"]}).read_text())
    run("batch book.csv -o in/r.csv")
    assert len(run("batch in in/r.csv").rows) == 2
    write("in/book.csv", "").unlink()
    assert len(run("batch in").rows) == 1
