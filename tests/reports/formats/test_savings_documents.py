"""The client's page and the workbook, for bonuses and for an account."""

import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest

import premcalc

EXAMPLES = Path(__file__).parents[3] / "examples"
ACCOUNT, WITH_PROFITS = EXAMPLES / "unit-linked.yaml", EXAMPLES / "with-profits.yaml"


def page(tmp_path, policy, show=(), **fields):
    premcalc.quote(policy, **fields).save(tmp_path / "page.html", show)
    return (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.parametrize("policy", [ACCOUNT, WITH_PROFITS])
def test_a_page_keeps_guarantees_apart_and_the_profit_out_until_it_is_asked_for(tmp_path, policy):
    text = page(tmp_path, policy, hurdle_rate=0.1)
    assert "What is guaranteed" in text and "What is assumed" in text and "cost of a guarantee is not valued" in text
    assert ("Your cover can stop early" in text) == (policy == ACCOUNT)
    assert "Appendix" not in text and "NPV" not in text
    assert "NPV" in page(tmp_path, policy, "profit", hurdle_rate=0.1)


def test_a_pages_scenarios_pay_the_base_premium_and_run_from_low_to_high(tmp_path):
    takaful, scenarios = EXAMPLES / "takaful.yaml", {"<up>": {"fund_return": 0.09}, "down": {"fund_return": "-20%"}}
    premium = premcalc.quote(takaful).summary["charged_premium"]
    high = premcalc.quote(takaful, fund_return=0.09).policy | {"premium": premium}
    del high["target_account"]
    text = page(tmp_path, takaful, scenarios=scenarios)
    assert f"{premcalc.quote(**high).summary['account_at_maturity']:,.0f}" in text
    outcomes = text.partition("If things turn out differently")[2]
    assert outcomes.index("down") < outcomes.index("As assumed") < outcomes.index("&lt;up&gt;")


def test_workbooks_roll_bonuses_and_accounts_forward_when_their_inputs_change(tmp_path):
    office = shutil.which("soffice") or pytest.skip("LibreOffice is not installed")
    cases = [
        (WITH_PROFITS, {"bonus_vests": "start"}, {"bonus": 0.04, "terminal_bonus": 0.3, "benefit": 5000}),
        (ACCOUNT, {"withdrawals": 100_000}, {"fund_return": 0.02, "premium": 2e7, "corridor": 3}),
        (ACCOUNT, {"elapsed": 3.3, "account_value": 1e7, "death_pays": "greater"}, {"account_fee": 1e7}),
    ]
    for number, (policy, fields, changes) in enumerate(cases):
        premcalc.quote(policy, **fields).save(tmp_path / f"{number}.xlsx")
        book = openpyxl.load_workbook(tmp_path / f"{number}.xlsx")
        for name, value in changes.items():
            ((sheet, address),) = book.defined_names[name].destinations
            book[sheet][address].value = value
        book.save(tmp_path / f"{number}.xlsx")
    command = [office, f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run([*command, "--outdir", tmp_path / "out", *tmp_path.glob("*.xlsx")], check=True, capture_output=True)
    for number, (policy, fields, changes) in enumerate(cases):
        book = openpyxl.load_workbook(tmp_path / "out" / f"{number}.xlsx", data_only=True)
        expected = premcalc.quote(policy, **fields | changes).summary
        for name in ["gross_premium"] if policy == WITH_PROFITS else ["account_at_maturity", "account_lasts"]:
            ((sheet, address),) = book.defined_names[name].destinations
            assert (book[sheet][address].value or 0) == pytest.approx(expected[name] or 0, rel=1e-9)


def test_no_scenario_on_a_page_takes_back_a_bonus_that_has_been_added(tmp_path):
    text = page(
        tmp_path, WITH_PROFITS, elapsed=2, scenarios={"none": {"bonus": 0, "bonus_on_bonus": 0, "terminal_bonus": 0}}
    )
    assert "Then the policy pays 104,060" in text  # 2,000, and then 2,000 with 3% of the first
