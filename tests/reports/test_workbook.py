"""Workbooks, recalculated by LibreOffice before and after their inputs change."""

import csv
import shutil
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest

import premcalc

ROOT = Path(__file__).parents[2]
COUPLE = {"ages": [64, 58.3], "sex": ["male", "female"], "benefit": 1000, "interest": 0.05}
COSTS = {"initial_expense": 20, "initial_commission": 0.2, "renewal_expense": 3, "expense_inflation": 0.02}
COSTS |= {"renewal_commission": 0.03, "initial_loading": 0.01, "renewal_loading": 0.001, "claim_expense": 7}
NOW = {"claims_paid": "immediately"}
LIVE = [
    COUPLE | {"ages": [40], "sex": "male", "term": 10} | COSTS,
    COUPLE | {"ages": [40.5], "sex": "male", "product": "whole-life", "frequency": 4, "premium_term": 20} | NOW,
    COUPLE | {"term": 6, "order": [1], "frequency": 12} | NOW,
    COUPLE | {"term": 6, "order": [1, 2], "defer": 2, "maturity_while": "all-alive", "maturity_benefit": 700} | COSTS,
    COUPLE | {"product": "whole-life", "status": "last-survivor", "premiums_while": 2, "benefit_growth": 0.02},
    COUPLE | {"product": "term", "term": 8, "status": "last-survivor", "refund_premiums": True, "frequency": 2},
    COUPLE | {"term": 8, "status": "last-survivor", "refund_premiums": True, "premiums_while": "all-alive"} | NOW,
    COUPLE | {"product": "pure-endowment", "term": 7, "refund_premiums": True, "interest": 0.0} | COSTS,
    COUPLE | {"product": "reversionary-annuity", "annuity_frequency": 4, "annuity_paid": "arrears"} | COSTS,
    COUPLE | {"product": "annuity", "status": "last-survivor", "defer": 3, "guarantee": 5, "survivor_share": 0.6},
    COUPLE | {"product": "annuity", "term": 9, "annuity_frequency": 12, "benefit_step": 25},
]
AS_VALUES = [
    COUPLE | {"term": 6, "status": "last-survivor", "dependence": "frank:3"} | NOW | COSTS,
    COUPLE | {"ages": [60, 55, 50], "sex": "male", "term": 5, "order": ["any", 3], "frequency": "continuous"},
    COUPLE | {"term": 5, "mortality": "sult", "frequency": 12, "refund_premiums": True} | NOW,
    COUPLE | {"product": "annuity", "guarantee": 3, "annuity_frequency": "continuous", "fractional": "balducci"},
]
BY_YEAR = [
    COUPLE | {"term": 5, "interest": [0.02, 0.04], "benefit": [500, 900]} | NOW,
    COUPLE | {"term": 5, "interest": None, "spot_rates": [0.02, 0.03, 0.035], "frequency": 4},
    *({"file": path} for path in sorted(ROOT.glob("examples/*.yaml")) if path.name != "book.yaml"),
]
RESULTS = ("net_single_premium", "annuity_factor", "net_premium", "gross_premium", "instalment", "claim_probability")
CHANGES = {"interest": 0.0325, "benefit": 2500, "initial_expense": 45}


def cell(book, name):
    ((sheet, address),) = book.defined_names[name].destinations
    return book[sheet][address]


def with_one_rate_changed(folder):
    with (ROOT / "tables" / "tmi-2019.csv").open() as file:
        rates = [f"{row['age']},{0.2 if row['age'] == '65' else row['male']}\n" for row in csv.DictReader(file)]
    (folder / "changed.txt").write_text("age,qx\n" + "".join(rates))
    return [folder / "changed.txt", "tmi-2019"]


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """Each workbook as LibreOffice recalculates it, with the quote that it should then equal."""
    office = shutil.which("soffice") or pytest.skip("LibreOffice is not installed")
    folder, expected = tmp_path_factory.mktemp("workbooks"), {}
    for number, policy in enumerate([*LIVE, *AS_VALUES, *BY_YEAR]):
        quote = expected[f"{number}-same"] = premcalc.quote(**policy)
        quote.save(folder / "original.xlsx")
        book = openpyxl.load_workbook(folder / "original.xlsx")  # which drops the saved values
        book.save(folder / f"{number}-same.xlsx")
        if policy not in BY_YEAR:
            for name, value in CHANGES.items():
                cell(book, name).value = value
            changes = dict(CHANGES)
            if policy in LIVE[2:]:
                book["Life 1"]["B4"].value = 0.2
                changes["mortality"] = with_one_rate_changed(folder)
            book.save(folder / f"{number}-changed.xlsx")
            expected[f"{number}-changed"] = premcalc.quote(**policy | changes)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *(folder / f"{name}.xlsx" for name in expected)], check=True, capture_output=True)
    return {
        name: (openpyxl.load_workbook(folder / "out" / f"{name}.xlsx", data_only=True), quote)
        for name, quote in expected.items()
    }


def column(sheet, heading):
    return next(([c.value for c in cells[2:]] for cells in sheet.columns if cells[1].value == heading), [])


def test_recalculated_workbooks_agree_with_the_engine(recalculated):
    for name, (book, quote) in recalculated.items():
        found = {result: cell(book, result).value for result in RESULTS}
        assert found == pytest.approx({result: quote.summary[result] for result in RESULTS}, rel=1e-9), name
        cash = [row["cash_value"] for row in quote.section("accumulation")][:6]
        assert column(book["Accumulation"], "Premiums with interest")[:6] == pytest.approx(cash, rel=1e-9), name
        if formulas := column(book["Reserves"], "Net reserve, in force (formula)")[:6]:
            reserves = [row["reserve"] for row in quote.section("reserves") if row["state"] == "in-force"][:6]
            assert formulas == pytest.approx(reserves, rel=1e-8, abs=1e-9 * quote.benefit), name
        assert not [c for sheet in book for row in sheet.iter_rows() for c in row if c.data_type == "e"], name


def test_results_are_formulas_with_the_engines_values_saved(tmp_path):
    quote = premcalc.quote(**LIVE[3], id="=1+1")
    quote.save(path := tmp_path / "quote.xlsx")
    formulas, values = (openpyxl.load_workbook(path, data_only=only) for only in (False, True))
    assert formulas.sheetnames == ["Inputs", "Life 1", "Life 2", "Survival", "Payments", "Schedule", "Accumulation", "Reserves", "Charts"]
    assert cell(formulas, "net_premium").value.startswith("=")
    assert cell(values, "gross_premium").value == pytest.approx(quote.gross_premium)
    assert [c.data_type for row in formulas["Inputs"].iter_rows() for c in row if c.value == "=1+1"] == ["s"]
    assert sum("charts/chart" in name for name in zipfile.ZipFile(path).namelist()) == 3


def test_what_formulas_cannot_express_is_labelled(tmp_path):
    premcalc.quote(**AS_VALUES[0]).save(tmp_path / "quote.xlsx")
    assert openpyxl.load_workbook(tmp_path / "quote.xlsx")["Survival"]["A1"].value.startswith("Values, not formulas")
