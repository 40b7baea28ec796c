"""Selection, scenarios, totals and the record of a run."""

import hashlib
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

import premcalc

RANGE = Path(__file__).parents[2] / "examples" / "range"
EXTRACT = (
    f"'{RANGE / 'extract.csv'}' --plans '{RANGE / 'plans.yaml'}' --valuation-date 2026-12-31 --reserve-method gross"
)
IN_FORCE = f"{EXTRACT} --where Status=Inforce --in-force"
SCENARIOS = f"--scenarios '{RANGE / 'scenarios.yaml'}'"
SIZE = 30
CHANGES = {"interest": ("minus 1%", 1, -0.01), "rating": ("times 120%", 1.2, 0), "renewal_expense": ("plus 7", 1, 7)}


def book(seed):
    random = np.random.default_rng(seed)
    return {
        "age": random.integers(20, 60, SIZE),
        "sex": random.choice(["male", "female"], SIZE),
        "product": random.choice(["term", "endowment"], SIZE),
        "term": random.integers(8, 25, SIZE),
        "benefit": random.integers(1, 9, SIZE) * 1000,
        "interest": random.choice([0.03, 0.05], SIZE),
        "rating": random.choice([1, 1.5], SIZE),
        "frequency": random.choice([1, 12], SIZE),
        "renewal_expense": random.choice([0.0, 5.0], SIZE),
        "count": random.integers(1, 4, SIZE),
        "elapsed": random.uniform(0.5, 7, SIZE).round(2),
        "Branch": random.choice(["North", "South", "East"], SIZE),
    }


@given(st.integers(0, 1000), st.sets(st.sampled_from(list(CHANGES)), min_size=1), st.booleans())
def test_a_scenario_is_the_same_change_made_by_hand(seed, fields, in_force):
    policies = {name: values for name, values in book(seed).items() if in_force or name != "elapsed"}
    scenarios = {"changed": {field: CHANGES[field][0] for field in fields}}
    found = premcalc.price(policies, reserve_method="gross", scenarios=scenarios)
    base = premcalc.price(policies, reserve_method="gross")
    by_hand = policies | {field: policies[field] * CHANGES[field][1] + CHANGES[field][2] for field in fields}
    changed = premcalc.price(by_hand | ({"premium": base["gross_premium"]} if in_force else {}), reserve_method="gross")
    for name in ("net_single_premium", "reserve" if in_force else "gross_premium"):
        assert found[name][found["scenario"] == "base"] == pytest.approx(base[name])
        assert found[name][found["scenario"] == "changed"] == pytest.approx(changed[name])


@given(
    st.integers(0, 1000),
    st.sampled_from(
        [("Branch=North,East", "Branch!=North,East"), ("age<40", "age>=40"), ("interest<=3%", "interest>3%")]
    ),
)
def test_a_selection_and_its_opposite_sum_to_the_whole(seed, conditions):
    policies = book(seed)
    whole = premcalc.price(policies)["reserve"] @ policies["count"]
    parts = [premcalc.price(policies, where=condition, by="product") for condition in conditions]
    assert sum(part["reserve"].sum() for part in parts) == pytest.approx(whole)
    assert sum(part["rows"].sum() for part in parts) == SIZE


def test_a_gross_reserve_is_its_parts_and_a_floor_holds_it_up():
    policies = book(1) | {"initial_expense": 200, "reserve_method": "gross", "reserve_interest": "2%"}
    names = ["reserve", "benefits_value", "expenses_value", "premiums_value", "surrender_value"]
    found = premcalc.price(policies, columns=names, surrender_values="30%")
    assert found["reserve"] == pytest.approx(
        found["benefits_value"] + found["expenses_value"] - found["premiums_value"]
    )
    assert found["reserve"].min() < 0
    for floor, least in ((0, 0), ("surrender", found["surrender_value"])):
        floored = premcalc.price(policies, reserve_floor=floor, surrender_values="30%")["reserve"]
        assert floored == pytest.approx(np.maximum(found["reserve"], least))


def test_a_run_accounts_for_its_rows(run):
    ran = run(f"batch {IN_FORCE} --format csv")
    assert [row["Policy No"] for row in ran.rows] == ["B-101", "B-102", "B-103", "B-106", "B-107"]
    assert "8 read, 3 excluded, 0 failed, 5 priced" in ran.err
    assert "passes through" not in ran.err
    assert "matches no row" in run(f"batch {EXTRACT} --where Status=Active --format csv").err
    assert "Did you mean Branch?" in run(f"batch {EXTRACT} --where Brunch=Jakarta", status=2).err


def test_a_condition_is_never_evaluated(run, write):
    write("book.csv", "age,Team\n40,1+1\n41,2\n")
    ran = run("batch book.csv --where Team=1+1 --term 5 --benefit 1 --interest 5% --mortality sult --format csv")
    assert ran.column("age") == [40]


def test_one_row_of_a_book_is_quoted_as_batch_prices_it(run):
    row = next(row for row in run(f"batch {IN_FORCE} --format json").json if row["Policy No"] == "B-103")
    working = run(f"quote {EXTRACT} --where id=B-103 --explain", width=200).out
    assert f"= {row['reserve']:,.2f}" in working.partition("To the valuation date")[2]
    assert "5 rows" in run(f"quote {IN_FORCE}", status=2).err


def test_a_scenario_that_leaves_the_reserve_basis_alone_is_said_to(run):
    assert "but not reserve_interest" in run(f"batch {IN_FORCE} {SCENARIOS} --reserve-interest 4% --format csv").err


def test_the_record_names_the_files_and_the_workbook_opens_on_its_totals(run, write):
    total = sum(run(f"batch {IN_FORCE} --format csv").column("reserve"))
    run(f"batch {IN_FORCE} {SCENARIOS} -o run.xlsx --record run.yaml")
    record = yaml.safe_load(Path("run.yaml").read_text("utf-8"))
    hashes = {Path(file["path"]).name: file["sha256"] for file in record["files"]}
    assert hashes == {
        f.name: hashlib.sha256(f.read_bytes()).hexdigest() for f in RANGE.iterdir() if f.name != "book.csv"
    }
    assert record["rows"] == {"read": 8, "excluded": 3, "failed": 0, "priced": 5}
    assert record["totals"]["base"]["reserve"] == pytest.approx(total)
    assert record["scenarios"]["interest down"]["reserve"] == {"interest": "4%"}
    workbook = openpyxl.load_workbook("run.xlsx")
    cells = [cell for row in workbook.active.values for cell in row]
    assert "2026-12-31" in cells and pytest.approx(total) in cells
    assert f"sha256 {hashes['extract.csv']}" in [row[2] for row in workbook["Record"].values]


@pytest.mark.parametrize("base", ["minus 1%", "4%"])
def test_a_scenario_starts_from_the_base_runs_reserve_basis(base):
    policies = book(2) | {"interest": 0.05, "reserve_method": "gross"}
    found = premcalc.price(policies, reserve_interest=base, scenarios={"lower": {"reserve_interest": "minus 0.5%"}})
    assert found["reserve"][1::2] == pytest.approx(premcalc.price(policies, reserve_interest=0.035)["reserve"])
    one = {
        name: values[0].item() if np.ndim(values) else values for name, values in policies.items() if name != "Branch"
    }
    quote = premcalc.quote(**one, reserve_interest=base, scenarios={"lower": {"reserve_interest": "minus 0.5%"}})
    assert quote.section("scenarios")[1]["reserve"] == pytest.approx(found["reserve"][1])
    assert quote.section("scenarios")[1]["reserve"] != pytest.approx(quote.summary["reserve"])


@pytest.mark.parametrize("command", ["batch", "project"])
def test_a_row_that_fails_in_one_scenario_is_in_no_total(run, write, command):
    write("book.csv", "age,term,elapsed,Team\n40,10,2,A\n40,3,2,A\n")
    write("short.yaml", "shorter: {term: minus 2}")
    flags = "--benefit 1000 --interest 5% --mortality sult --by Team --format csv"
    both = run(f"{command} book.csv {flags} --scenarios short.yaml", status=1).rows[0]
    alone = run(f"{command} book.csv {flags} --where term=10").rows[0]
    figure = "reserve" if command == "batch" else "premiums"
    assert (both["scenario"], both[figure]) == ("base", alone[figure])


def test_conditions_mind_units_quotes_and_spelling(run, write):
    write("book.csv", 'age,Sum Assured (000),Office\n40,100,"Jakarta, South"\n41,500,Jakarta\n')
    write("other.csv", "age,benefit\n40,100\n")
    command = "batch book.csv --term 5 --interest 5% --mortality sult --format csv --where"
    for condition in (
        "benefit<200000",
        "benefit=100000",
        "Sum Assured (000)<200",
        'Office="Jakarta, South"',
        "Office='Jakarta, South'",
    ):
        assert run(command, condition).column("age") == [40]
    assert 'no row has "Bandng"' in run(command, "Office=Jakarta,Bandng").err
    assert "have no column" in run(command, "Office=Jakarta", "other.csv", status=2).err


@pytest.mark.parametrize("output", ["--by product", "-o none.xlsx", "--by product -o none.xlsx"])
def test_a_selection_of_nothing_is_said_to_be(run, write, output):
    assert "matches no row" in run(f"batch {EXTRACT} {SCENARIOS} --where Status=None {output}").err


def test_a_projection_of_nothing_is_refused(run):
    assert "nothing is written" in run(f"project {EXTRACT} --where Status=None", status=2).err


def test_a_quotes_record_has_its_selection_and_scenarios(run, write):
    run(f"quote {EXTRACT} {SCENARIOS} --where id=B-103 --record run.yaml")
    record = yaml.safe_load(Path("run.yaml").read_text("utf-8"))
    assert record["selection"] == ["id=B-103"]
    assert list(record["totals"]) == ["base", *record["scenarios"]] == ["base", "interest down", "heavier mortality"]
