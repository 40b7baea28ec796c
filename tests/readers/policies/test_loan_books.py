"""A lender's file gives the premiums that clean flags do, or says what it cannot tell."""

import csv
import io
import re
from datetime import date

import numpy as np
import polars as pl
import pytest

import premcalc

LOAN = {"age": 40, "sex": "male", "benefit": 50000, "term": "18 months", "loan_rate": "12%"}
BATCH = "batch --quiet --interest 5%"
DATED = {"start": "2025-01-20", "term": None}


def premium(**changes):
    return pytest.approx(premcalc.quote(**LOAN | {"interest": "5%"} | changes).gross_premium, rel=1e-10)


def book(write, columns):
    """The loan, with some columns added, and those that are None left out."""
    cells = {name: cell for name, cell in (LOAN | columns).items() if cell is not None}
    size = max((len(cell) for cell in cells.values() if isinstance(cell, list)), default=1)
    rows = zip(*(cell if isinstance(cell, list) else [cell] * size for cell in cells.values()), strict=True)
    text = io.StringIO()
    csv.writer(text).writerows([cells, *rows])
    return write("loans.csv", text.getvalue())


def said(ran):
    return " ".join(ran.err.split())


def first(ran):
    return ran.column("gross_premium")[0]


def option(ran, field):
    return re.search(rf'--column "[^"]*={field}[^"]*"', said(ran))[0]


@pytest.mark.parametrize(
    ("field", "header", "cell"),
    [
        *(("term", name, 18) for name in ("Tenor (bulan)", "Tenor bulan", "Jangka waktu (bln)", "term_months")),
        *(("term", "Tenor", cell) for cell in (" 18 months", "1 year 6 months", "1 tahun 6 bulan", "18m", "18 mo")),
        ("term", "Loan term", "1y6m"),
        *(("benefit", name, 50000) for name in ("Plafon", "Plafond (Rp)", "Loan amount", "loan_amnt", "Principal")),
        *(("benefit", name, 50000) for name in ("Pokok pinjaman", "Jumlah pinjaman", "Nilai kredit")),
        *(("loan_rate", name, "12%") for name in ("Loan rate", "Loan interest rate", "Bunga kredit", "Mortgage rate")),
        ("loan_rate", "Bunga pinjaman (%)", 12),
        ("loan_rate", "Bunga pinjaman per bulan", "1%"),
        ("loan_rate", "Monthly loan rate (%)", 1),
    ],
)
def test_a_lenders_column_is_read(run, write, field, header, cell):
    ran = run(BATCH, book(write, {field: None, header: cell}))
    assert (first(ran), ran.err) == (premium(), "")
    assert ran.rows[0][header].strip() == str(cell).strip()


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("Tanggal akad", "Tanggal akhir"),
        ("Tanggal pencairan", "Tgl jatuh tempo"),
        ("Disbursement date", "Maturity date"),
        ("Start date", "Expiry date"),
        ("start", "End date"),
    ],
)
def test_dates_give_the_term_and_the_end_shows_their_order(run, write, start, end):
    path = book(write, {"term": None, start: ["01/02/2025"] * 2, end: ["25/07/2026", "31/07/2026"]})
    assert run(BATCH, path).column("gross_premium") == [premium()] * 2


@pytest.mark.parametrize(
    ("columns", "flags", "changes"),
    [
        ({"Plafon": 70000}, "", {}),
        ({"benefit": None, "Plafon": 70000}, "--benefit 50000", {}),
        ({"start": "2025-01-20", "end": "2030-01-20", "End date": "2031-01-20"}, "", {}),
        ({"start": "2025-01-20", "Maturity date": "2030-01-20"}, "", {}),
        (DATED | {"end": "2030-01-20"}, "--term 1.5", {}),
        (DATED | {"end": "2030-01-20"}, "--defaults term.yaml", {}),
        ({"Loan term": 60}, "", {}),
        ({"start": "2025-01-20", "end": ["yes", "no"]}, "", {}),
        ({"loan_rate": ["fixed", "0", "0"], "product": "term"}, "", {"loan_rate": None, "product": "term"}),
        ({"term": 5, "benefit_step": -5000}, "", {"loan_rate": None, "term": 5, "benefit_step": -5000}),
        (
            DATED | {"loan_rate": None, "Maturity date": "2030-01-20"},
            "--product whole-life",
            {"product": "whole-life", "term": None, "loan_rate": None},
        ),
    ],
)
def test_a_column_gives_way_to_what_already_says_the_same(run, write, columns, flags, changes):
    write("term.yaml", "term: 18 months")
    ran = run(f"{BATCH} {flags}", book(write, columns))
    assert first(ran) == premium(**changes)
    assert "only passes through" in said(ran)


def test_a_start_that_nothing_needs_fails_no_row(run, write):
    assert first(run(BATCH, book(write, {"Tanggal akad": "01/02/2025"}))) == premium()


def test_a_bad_cell_fails_only_its_row(run, write):
    columns = DATED | {"Tanggal akhir": ["2026-07-20", "soon", "2026-07-20"], "loan_rate": ["12%", "12%", "9% flat"]}
    ran = run(BATCH, book(write, columns), status=1)
    assert first(ran) == premium()
    assert "not a date" in ran.rows[1]["error"]
    assert "Write 0%" in ran.rows[2]["error"]


@pytest.mark.parametrize("header", ["Outstanding balance", "Sisa pinjaman", "Baki debet", "Principal (outstanding)"])
def test_a_balance_is_not_the_amount_lent(run, write, header):
    assert "benefit" in run(BATCH, book(write, {"benefit": None, header: 50000}), status=2).err


@pytest.mark.parametrize("cell", [12, "12%", 0.12])
@pytest.mark.parametrize("header", ["Interest rate", "Suku bunga", "int_rate", "interest", "Rate"])
def test_a_rate_is_nobodys_until_an_option_says(run, write, header, cell):
    path = book(write, {"benefit": None, "Plafon": 50000, "loan_rate": None, header: cell})
    run("batch", path, status=2)
    write("basis.yaml", "interest: 5%")
    ran = run("batch --quiet --product term --defaults basis.yaml", path)
    assert first(ran) == premium(loan_rate=None, product="term")
    assert first(run(f"{BATCH} {option(ran, 'loan_rate')}", path)) == premium()


def test_interest_under_its_own_name_is_still_read(run, write):
    columns = {"term": None, "Tenor (bulan)": 24, "loan_rate": None, "interest": "5%"}
    ran = run("batch --quiet", book(write, columns))
    assert first(ran) == premium(term=2, loan_rate=None)
    assert "may be the loan's rate" in said(ran)
    assert run("batch --quiet", book(write, {"interest": "5%"})).err == ""


@pytest.mark.parametrize(("header", "cell"), [("Bunga per bulan", "1%"), ("Bunga (% per bulan)", 1)])
def test_a_rate_a_month_is_asked_about_and_keeps_its_unit(run, write, header, cell):
    path = book(write, {"loan_rate": None, header: cell})
    for answer in (option(run(BATCH, path, status=2), "loan_rate"), f'--column "{header}=loan_rate (%)"'):
        assert first(run(f"{BATCH} {answer}", path)) == premium()


@pytest.mark.parametrize("header", ["Bunga flat", "Flat rate (%)", "Bunga pinjaman (flat)", "Suku bunga (flat)"])
def test_a_flat_rate_is_never_read(run, write, header):
    ran = run(BATCH, book(write, {"benefit": None, "Plafon": 50000, "loan_rate": None, header: "9%"}))
    assert first(ran) == premium(loan_rate=None)
    assert "straight line" in said(ran)
    assert "=loan_rate" not in said(ran)


def test_loans_that_are_marked_flat_stop_the_run(run, write):
    path = book(write, {"Jenis bunga": ["Anuitas", "Flat"], "Housing": "flat"})
    assert "Housing" not in said(run(f"{BATCH}", path, status=2))
    assert first(run(f"{BATCH} --loan-rate 0%", path)) == premium(loan_rate=0)


def test_level_cover_and_endowments_are_warned_of(run, write):
    ran = run(BATCH, book(write, {"benefit": None, "Loan amount": 50000, "loan_rate": None}))
    assert re.search("stays level.*endowment", said(ran))
    assert "endowment" in said(run(BATCH, book(write, {"loan_rate": ["12%", ""]})))
    gaps = book(write, {"benefit": None, "Plafon": 50000, "loan_rate": ["12%", "n/a"]})
    assert "--product term" in said(run(BATCH, gaps, status=2))
    assert run(f"{BATCH} --product term", gaps).column("gross_premium")[1] == premium(loan_rate=None, product="term")
    assert "product term" in said(run("batch --interest 5%", book(write, {})))


@pytest.mark.parametrize(
    ("header", "cells"), [("Tenor", [18, 36]), ("term", [18, 60]), ("LoanDuration", [18, 7, 5, 4])]
)
def test_a_loans_term_needs_its_unit(run, write, header, cells):
    path = book(write, {"benefit": None, "LoanAmount": 50000, "term": None, header: cells})
    assert first(run(f"{BATCH} {option(run(BATCH, path, status=2), 'term')}", path)) == premium()


def test_keys_are_read_as_headers_are(run, write):
    loan = "age: 40\nsex: male\nPlafon: 50000\n"
    path = write("loan.yaml", loan + "Tenor (bulan): 18\nBunga pinjaman (%): 12\ninterest: 5%")
    assert first(run("batch", path)) == premium()
    for keys, fix in [
        ("Tenor: 18", "18 months"),
        ("Tenor: 18m\nBunga: 12%", "Call it loan_rate"),
        ("Tenor: 18m\nBunga pinjaman per bulan: 1%", "12 times"),
    ]:
        assert fix in said(run("quote --interest 5%", write("loan.yaml", loan + keys), status=2))


def test_a_long_list_of_rates_as_text():
    rates = [f"{5 + n / 1000:.3f}%" for n in range(2_500)]
    priced = premcalc.price(LOAN | {"loan_rate": [*rates, None, "soon"], "product": "term"}, interest="5%")
    assert list(priced["gross_premium"][-3:-1]) == [
        premium(loan_rate=rate, product="term") for rate in (rates[-1], None)
    ]
    assert "soon" in priced["error"][-1]


@pytest.mark.parametrize("as_text", [False, True])
def test_many_different_terms_and_rates_on_every_road(run, write, tmp_path, as_text):
    months, rates = np.arange(300) % 178 + 3, np.arange(300) / 400 + 0.75
    columns = {"Tenor (bulan)": months, "Bunga kredit (% per bulan)": rates}
    if as_text:
        texts = [f"{rate:.4f}%".replace(".", ",") for rate in rates]
        columns = {"Tenor": [f"{n // 12} tahun {n % 12} bulan" for n in months], "Bunga kredit per bulan": texts}
    frame = pl.DataFrame({"Usia": 40, "JK": "L", "Plafon": 50000, "Tgl akad": date(2025, 1, 20)} | columns)
    clean = premcalc.price(LOAN | {"term": months / 12, "loan_rate": rates * 0.12}, interest="5%")["gross_premium"]
    assert clean[15] == premium(loan_rate="9.45%")
    frame.write_csv(tmp_path / "loans.csv")
    frame.write_parquet(tmp_path / "loans.parquet")
    frame.write_excel(tmp_path / "loans.xlsx", float_precision=4)
    for kind in ("csv", "parquet", "xlsx"):
        assert run(BATCH, f"loans.{kind}").column("gross_premium") == pytest.approx(clean, rel=1e-10)
    for table in (frame, {series.name: series.to_numpy() for series in frame}):
        assert np.asarray(premcalc.price(table, interest="5%")["gross_premium"]) == pytest.approx(clean, rel=1e-10)


def test_an_insurers_sheet_with_a_tenor_in_years_keeps_its_interest_and_is_warned(run, write):
    sheet = run("batch", write("polis.csv", "Usia,JK,Tenor,UP,Bunga\n40,L,10,1000,5%\n"))
    flags = run("quote --age 40 --sex male --term 10 --benefit 1000 --interest 5% --format csv")
    assert float(sheet.rows[0]["net_premium"]) == pytest.approx(float(flags.rows[0]["net_premium"]))
    assert "may be the loan's rate" in " ".join(sheet.err.split())


def test_loans_that_may_not_fall_as_priced_are_not_passed_in_silence(run, write):
    assert "level instalments" in said(run(BATCH, book(write, {"Repayment type": ["Annuity", "Bullet"]}), status=2))
    gaps = book(write, {"benefit": None, "Plafon": 50000, "loan_rate": ["12%", ""]})
    assert "has level cover" in said(run(f"{BATCH} --product term", gaps))
    assert "loan is repaid" in said(run(BATCH, book(write, {"frequency": None, "Payment frequency": "Monthly"})))
