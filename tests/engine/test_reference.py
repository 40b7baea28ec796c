"""Published and separately calculated figures. `data/README.md` gives their sources."""

import csv
from pathlib import Path

import pytest

import premcalc

DATA = Path(__file__).parents[1] / "data"
COMMANDS = ("batch", "project", "factors", "grid", "fit")


def rows(name):
    with (DATA / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("case", rows("cases.csv"), ids=lambda case: case["id"])
def test_reference_case(run, monkeypatch, case):
    """A `refusal` may stand in for the value, a `caution` may too, and a `warning` must come with it."""
    monkeypatch.chdir(DATA)
    command = case["args"] if case["args"].split()[0] in COMMANDS else f"quote {case['args']}"
    ran = run(command, *(["--show", case["section"]] if case["section"] else []), "--format=json", status=None)
    said = " ".join(ran.err.split()).casefold()
    refused = ran.status and case["refusal"] and case["refusal"].casefold() in said
    if refused or (case["caution"] and case["caution"].casefold() in said):
        return
    assert ran.status == 0 and case["value"] and case["warning"].casefold() in said, ran.err
    section = ran.json[case["section"]] if case["section"] else ran.json
    wanted = dict(pair.split("=") for pair in case["row"].split())
    section = [section] if isinstance(section, dict) else section
    row = next(r for r in section if all(str(r[key]).removesuffix(".0") == value for key, value in wanted.items()))
    assert float(row[case["column"]]) == pytest.approx(float(case["value"]), abs=float(case["within"])), case["source"]


@pytest.mark.parametrize(
    ("column", "fields"),
    [
        ("annuity_due", {"product": "annuity"}),
        ("annuity_due_monthly", {"product": "annuity", "annuity_frequency": 12}),
        ("term_insurance", {"product": "term"}),
        ("endowment", {}),
        ("pure_endowment", {"product": "pure-endowment"}),
    ],
)
def test_two_lives_as_lifecontingencies_prices_them(column, fields):
    cases = rows("two-lives.csv")
    book = {name: [case[name] for case in cases] for name in ("age1", "age2", "term", "status")}
    found = premcalc.price(book, benefit=1, interest="5%", mortality="sult", fractional="udd", **fields)
    assert found["net_single_premium"] == pytest.approx([float(case[column]) for case in cases], abs=1e-10)
