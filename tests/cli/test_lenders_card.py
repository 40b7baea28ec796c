"""A card by months has the premiums of single quotes, months for people, and years that read back for programs."""

import pytest

import premcalc

LOAN = {"age": 40, "sex": "male", "benefit": 50000, "loan_rate": "12%", "interest": "5%"}
GRID = "grid --age 40 --sex male --benefit 50000 --loan-rate 12% --interest 5%"


def premiums(field, values, **changes):
    return pytest.approx([premcalc.quote(**LOAN | changes | {field: value}).gross_premium for value in values])


@pytest.mark.parametrize(
    "values",
    [
        "6..24:6 months",
        "6..24:6 bulan",
        "6..24 months:6",
        "6 months..24 months:6 months",
        "6m..2 years:6m",
        "0.5..2:0.5",
        "6 months,1,1 year 6 months,2",
    ],
)
def test_terms_in_months(run, values):
    ran = run(f"{GRID} --format csv --vary", f"term={values}")
    assert ran.column("term") == [0.5, 1, 1.5, 2]
    assert ran.column("gross_premium") == premiums("term", [f"{n} months" for n in (6, 12, 18, 24)])


@pytest.mark.parametrize("field", ["premium_term", "defer", "guarantee"])
def test_other_times_in_months(field):
    annuity = {"product": "annuity", "loan_rate": None, "term": 10, "defer": 2, "annuity_frequency": 12}
    card = premcalc.grid(vary={field: "6..18:6 months"}, **LOAN | annuity)
    assert card["gross_premium"] == premiums(field, [0.5, 1, 1.5], **annuity)


@pytest.mark.parametrize("command", [GRID, "factors --age 40 --sex male --interest 5%"])
def test_people_see_months_and_programs_years_that_read_back(run, command):
    vary = '--vary "term=11..13 months"'
    assert all(f"{n} months" in run(f"{command} {vary} --format table", width=200).out for n in (11, 12, 13))
    terms = [row["term"] for row in run(f"{command} {vary} --format csv").rows]
    assert premiums("term", terms) == premiums("term", ["11 months", 1, "13 months"]).expected


@pytest.mark.parametrize("order", [1, -1])
def test_a_matrix_shows_months_on_either_side(run, order):
    axes = ['--vary "term=6..18:6 months"', "--vary loan_rate=0%,12%"][::order]
    assert run(f"{GRID} {' '.join(axes)} --format table --lang id").out.count("bulan") == 3


def test_rates_and_end_dates_vary(run):
    ran = run(f"{GRID} --term 1.5 --format csv --vary loan_rate=0%,12%")
    assert ran.column("gross_premium") == premiums("loan_rate", ["0%", "12%"], term=1.5)
    ran = run(f"{GRID} --start 2025-01-20 --format csv --vary end=2025-07-20,2026-07-20")
    assert ran.column("gross_premium") == premiums("term", [0.5, 1.5])


@pytest.mark.parametrize(
    ("values", "fix"),
    [
        ("6,12,18 months", "only the last value has a unit"),
        ("1..5:6 months", "Give each part its unit"),
        ("6..60:1.5 months", "not in whole months"),
        ("60..6:6 months", "6 months' never reaches its end"),
    ],
)
def test_a_doubtful_range_is_refused(run, values, fix):
    assert fix in " ".join(run(f"{GRID} --vary", f"term={values}", status=2).err.replace('"', "'").split())
