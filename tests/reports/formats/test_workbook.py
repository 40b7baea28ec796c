"""Workbooks, recalculated by LibreOffice before and after their inputs change."""

import csv
import re
import shutil
import subprocess
import zipfile
from gettext import NullTranslations
from pathlib import Path

import openpyxl
import policies
import pytest
from hypothesis import given, reject
from sampling import one_in

import premcalc
from premcalc.contract.timing import CLAIM_TIMINGS
from premcalc.reports import language

ROOT = Path(__file__).parents[3]
AGE = re.compile(r"^[^#\n]*\b(ages?|born):", re.MULTILINE)  # which a policy has, and a product file has not
EXAMPLES = [
    p for p in sorted(ROOT.glob("examples/*.yaml")) if p.name != "book.yaml" and AGE.search(p.read_text("utf-8"))
]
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
    *({"file": path} for path in EXAMPLES if "product: account" not in path.read_text("utf-8")),
]
OWN = [
    {"upon": 1, "amount": [50, 80], "paid": "end-of-quarter"},
    {"at": [2, 4], "share": 0.25, "while": 2},
    {"while": 2, "amount": 40, "frequency": 2, "paid": "arrears", "years": "2..4"},
]
OWN_CHANGED = [OWN[0] | {"amount": [10, 300]}, OWN[1] | {"share": [0.5, 0.1]}, OWN[2] | {"amount": 7}]
OWN_CELLS = {"payment_1": [10, 300], "payment_2": [0.5, 0.1], "payment_3": 7}
LISTS = {"premium_pattern": [1, 0.5, 2], "renewal_expense": [9, 0, 3], "renewal_commission": [0.1, 0.02]}
LISTS_CHANGED = {"premium_pattern": [1, 0, 3], "renewal_expense": [1, 5, 2], "renewal_commission": [0, 0.3]}
REFUND = {"refund_premiums": True, "refund_interest": 0.03, "refund_years": "2..4"}
SURVIVOR = COUPLE | {"term": 5, "status": "last-survivor"}
RATED = {"age": 50.3, "sex": "male", "term": 5, "benefit": 1000, "interest": 0.05}
MODEL = "{}:r0={},kappa={},theta={},sigma={}"
MODEL_CELLS = {"interest_r0": 0.07, "interest_kappa": 0.8, "interest_theta": 0.03, "interest_sigma": 0.05}
# Each policy has the cells to change by their names, and the same changes as fields where those differ.
CONTRACTS = [
    (SURVIVOR | COSTS | LISTS | {"claims_paid": "start-of-month", "frequency": 4}, LISTS_CHANGED, None),
    (SURVIVOR | COSTS | LISTS | {"dependence": "frank:3", "claims_paid": "end-of-half-year"}, LISTS_CHANGED, None),
    (SURVIVOR | REFUND | LISTS | NOW | {"premiums_while": 1}, LISTS_CHANGED | {"refund_interest": 0.01}, None),
    (SURVIVOR | REFUND | {"frequency": 4, "claims_paid": "end-of-month"}, {"refund_interest": 0.06}, None),
    (SURVIVOR | REFUND | LISTS | {"frequency": "continuous"}, {"interest": 0.07, "claim_expense": 30}, None),
    (SURVIVOR | {"payments": OWN, "product": "none"} | COSTS, OWN_CELLS, {"payments": OWN_CHANGED}),
    (SURVIVOR | {"payments": OWN, "mortality": "sult", "benefit_step": 5}, OWN_CELLS, {"payments": OWN_CHANGED}),
    (SURVIVOR | {"payments": OWN}, {"benefit_growth": 0.1, "claim_expense": 30, "renewal_loading": 0.01}, None),
    (SURVIVOR | {"product": "annuity", "reduces_on": 1, "survivor_share": 0.6, "defer": 2, "guarantee": 2},
     {"survivor_share": 0.3}, None),
    (RATED | {"rating": "3; 2; 1", "flat_extra": "50; 0"} | NOW, {"rating1": [1, 9, 4], "flat_extra1": [0, 200]},
     {"rating": "1; 9; 4", "flat_extra": "0; 200"}),
    (RATED | {"mortality": "q:0.01;0.2", "rating": 2, "interest": "force:0.04"}, {"rating1": 3}, {"rating": 3}),
    *(
        (SURVIVOR | timing | {"interest": MODEL.format(name, 0.03, 0.3, 0.06, 0.02)}, MODEL_CELLS,
         {"interest": MODEL.format(name, *MODEL_CELLS.values())})
        for name in ("vasicek", "cir")
        for timing in ({"frequency": 4}, NOW | {"frequency": "continuous"})
    ),
]  # fmt: skip
LOAN = RATED | {"product": "term", "term": "18 months", "loan_rate": 0.12, "rating": 1.5, "initial_expense": 20}
MORTGAGE = COUPLE | COSTS | {"product": "term", "term": "31 months", "loan_rate": 0.09, "frequency": 12}
LOAN_CHANGED = {"loan_rate": 0.3, "benefit": 2500, "interest": 0.0325, "initial_expense": 45}
MONTHS = SURVIVOR | {"term": "31 months"}
PENSION = MONTHS | {"product": "annuity", "defer": "7 months", "annuity_frequency": 4, "annuity_paid": "arrears"}
IN_MONTHS = [
    (LOAN | {"frequency": "single"}, LOAN_CHANGED | {"rating1": 3}, LOAN_CHANGED | {"rating": 3}),
    *((MORTGAGE | {"claims_paid": timing}, LOAN_CHANGED, None) for timing in CLAIM_TIMINGS),
    (MORTGAGE | {"dependence": "frank:3"}, LOAN_CHANGED, None),
    (LOAN | NOW | {"frequency": "single"}, {"loan_rate": 0, "interest": 0}, None),
    (LOAN | NOW | {"loan_rate": 0, "interest": 0, "term": 2, "defer": "5 months"}, LOAN_CHANGED, None),
    (LOAN | {"term": "1 month", "frequency": 12}, LOAN_CHANGED, None),
    (LOAN | NOW | {"mortality": "sult", "frequency": "continuous"}, LOAN_CHANGED, None),
    (LOAN | {"premium": 9}, {"premium": 0}, None),
    (PENSION | COSTS, {"interest": 0.02, "benefit_growth": 0.1}, None),
    (PENSION | {"guarantee": "14 months", "survivor_share": 0.6}, {"survivor_share": 0.3}, None),
    (MONTHS | LISTS | {"refund_premiums": True, "premium_term": 2.25, "frequency": 4}, LISTS_CHANGED, None),
    (MONTHS | {"payments": OWN, "term": "53 months"}, OWN_CELLS, {"payments": OWN_CHANGED}),
    (MORTGAGE | NOW | {"interest": MODEL.format("cir", 0.03, 0.3, 0.06, 0.02)}, MODEL_CELLS,
     {"interest": MODEL.format("cir", *MODEL_CELLS.values())}),
]  # fmt: skip
RESULTS = ("net_single_premium", "annuity_factor", "net_premium", "gross_premium", "instalment", "claim_probability")
CHANGES = {"interest": 0.0325, "benefit": 2500, "initial_expense": 45}


class Marked(NullTranslations):
    """A translation under which every sheet's name needs quotes."""

    def gettext(self, message):
        return f"« {message} »"


def save_marked(policy, path):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(language, "_catalogue", lambda _: Marked())
        premcalc.quote(**policy).save(path)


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
    for number, policy in one_in(6, enumerate([*LIVE, *AS_VALUES, *BY_YEAR])):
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
    monthly = [(policy | {"every": "month"}, *changes) for policy, *changes in one_in(2, IN_MONTHS)]
    for number, (policy, cells, fields) in enumerate([*one_in(5, CONTRACTS), *monthly]):
        premcalc.quote(**policy).save(folder / "original.xlsx")
        book = openpyxl.load_workbook(folder / "original.xlsx")
        for name, value in cells.items():
            if isinstance(value, list):
                for (one,), each in zip(cell(book, name), value, strict=True):
                    one.value = each
            else:
                cell(book, name).value = value
        book.save(folder / f"contract-{number}.xlsx")
        expected[f"contract-{number}"] = premcalc.quote(**policy | (fields or cells))
    premcalc.quote(**MORTGAGE).save(folder / "original.xlsx")
    book = openpyxl.load_workbook(folder / "original.xlsx")
    book["Life 1"]["B4"].value = 0.2
    book.save(folder / "mortgage.xlsx")
    expected["mortgage"] = premcalc.quote(**MORTGAGE, mortality=with_one_rate_changed(folder), every="month")
    save_marked(CONTRACTS[0][0], folder / "original.xlsx")
    book = openpyxl.load_workbook(folder / "original.xlsx")
    cell(book, "interest").value = 0.03
    book.save(folder / "translated.xlsx")
    expected["translated"] = premcalc.quote(**CONTRACTS[0][0] | {"interest": 0.03})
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
        assert not [c for sheet in book for row in sheet.iter_rows() for c in row if c.data_type == "e"], name
        if name == "translated":
            continue
        rows, monthly = slice(6), bool(column(book["Schedule"], "Month"))
        if monthly:
            rows = slice(None)
        if monthly and "month" not in quote.section("schedule")[0]:  # the quote's own tables go by year
            quote = premcalc.quote(**quote.policy, every="month")
        cash = [row["cash_value"] for row in quote.section("accumulation")][rows]
        assert column(book["Accumulation"], "Premiums with interest")[rows] == pytest.approx(cash, rel=1e-9), name
        benefits = [row["benefit"] for row in quote.section("schedule")][rows]
        assert column(book["Schedule"], "Benefit")[rows] == pytest.approx(benefits, rel=1e-9), name
        if formulas := column(book["Reserves"], "Net reserve, in force (formula)")[rows]:
            reserves = [row["reserve"] for row in quote.section("reserves") if row["state"] == "in-force"][rows]
            assert formulas == pytest.approx(reserves, rel=1e-8, abs=1e-9 * max(benefits)), name


def test_results_are_formulas_with_the_engines_values_saved(tmp_path):
    quote = premcalc.quote(**LIVE[3], id="=1+1")
    quote.save(path := tmp_path / "quote.xlsx")
    formulas, values = (openpyxl.load_workbook(path, data_only=only) for only in (False, True))
    assert formulas.sheetnames == [
        "Inputs",
        "Life 1",
        "Life 2",
        "Survival",
        "Payments",
        "Schedule",
        "Accumulation",
        "Reserves",
        "Charts",
        "Record",
    ]
    assert cell(formulas, "net_premium").value.startswith("=")
    assert cell(values, "gross_premium").value == pytest.approx(quote.gross_premium)
    assert [c.data_type for row in formulas["Inputs"].iter_rows() for c in row if c.value == "=1+1"] == ["s"]
    assert sum("charts/chart" in name for name in zipfile.ZipFile(path).namelist()) == 3


def test_a_loans_balance_is_what_its_instalments_leave(tmp_path):
    premcalc.quote(**LOAN).save(tmp_path / "quote.xlsx")
    book, balances = openpyxl.load_workbook(tmp_path / "quote.xlsx", data_only=True), [1000]
    for _ in range(18):
        balances.append(balances[-1] * 1.01 - 10 / (1 - 1.01**-18))
    assert column(book["Schedule"], "Month") == list(range(19))
    assert column(book["Schedule"], "Benefit") == pytest.approx(balances, abs=1e-9)
    assert not {"benefit_growth", "benefit_step"} & set(book.defined_names)


@pytest.mark.parametrize(
    ("policy", "sheet", "rows"),
    [(RATED | {"term": 2, "every": "month"}, "Reserves by month", 3), (MORTGAGE, "Reserves by year", 32)],
)
def test_tables_with_other_rows_than_the_formulas_follow_as_values(tmp_path, policy, sheet, rows):
    premcalc.quote(**policy).save(tmp_path / "quote.xlsx")
    book = openpyxl.load_workbook(tmp_path / "quote.xlsx", data_only=True)
    assert len(column(book["Reserves"], "Year")) == rows
    assert any(str(c.value).startswith("Values as quoted") for c in book[sheet]["A"])


def test_what_formulas_cannot_express_is_labelled(tmp_path):
    premcalc.quote(**AS_VALUES[0]).save(tmp_path / "quote.xlsx")
    assert openpyxl.load_workbook(tmp_path / "quote.xlsx")["Survival"]["A1"].value.startswith("Values, not formulas")


def test_a_pattern_inside_a_refund_that_is_a_value_cannot_be_changed(tmp_path):
    premcalc.quote(**CONTRACTS[4][0]).save(tmp_path / "quote.xlsx")
    assert not {"premium_pattern", "refund_interest"} & set(
        openpyxl.load_workbook(tmp_path / "quote.xlsx").defined_names
    )


@given(policies.contract(policies.policy(policies.lives(oldest=70), policies.PRODUCTS[:2] + policies.PRODUCTS[3:])))
def test_any_contract_makes_a_workbook(tmp_path_factory, policy):
    """Saving is refused unless the formulas' own values come to the engine's premiums."""
    try:
        quote = premcalc.quote(**policy)
    except premcalc.InputError:
        reject()
    quote.save(tmp_path_factory.getbasetemp() / "any.xlsx")


def test_every_sheet_is_set_up_for_printing(tmp_path):
    premcalc.quote(**LIVE[3]).save(tmp_path / "quote.xlsx")
    book = openpyxl.load_workbook(tmp_path / "quote.xlsx")
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book)
    assert [sheet.title for sheet in book if not sheet.print_title_rows] == ["Inputs", "Charts"]
    assert f"premcalc {premcalc.__version__}" in [c.value for c in book["Inputs"]["B"]]


@pytest.mark.parametrize("policy", [LIVE[6], AS_VALUES[0], CONTRACTS[-1][0], LOAN, IN_MONTHS[-1][0]])
def test_sheets_and_their_notes_are_translated(tmp_path, policy):
    save_marked(policy, tmp_path / "quote.xlsx")
    book = openpyxl.load_workbook(tmp_path / "quote.xlsx")
    inputs, *others = book
    texts = [*book.sheetnames, *(sheet["A1"].value for sheet in others), *(c.value for c in inputs["C"])]
    assert [text for text in texts if text and "«" not in text] == []
