"""Published and separately calculated figures. `data/README.md` gives their sources."""

import csv
from pathlib import Path

import pytest

import premcalc

DATA = Path(__file__).parents[1] / "data"


def rows(name):
    with (DATA / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("case", rows("cases.csv"), ids=lambda case: case["id"])
def test_reference_case(run, monkeypatch, case):
    monkeypatch.chdir(DATA)
    if case["args"].startswith("factors"):
        section = run(f"{case['args']} --format json").json
    else:
        section = run(f"quote {case['args']} --show {case['section']} --format json").json[case["section"]]
    wanted = dict(pair.split("=") for pair in case["row"].split())
    section = [section] if isinstance(section, dict) else section
    row = next(row for row in section if all(str(row[key]) == value for key, value in wanted.items()))
    assert row[case["column"]] == pytest.approx(float(case["value"]), abs=float(case["within"])), case["source"]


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
