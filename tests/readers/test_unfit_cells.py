"""A column that the first release passed through never fails a row, and a row keeps all of them that it can."""

import pytest

import premcalc

POLICY = {"age": 40, "sex": "male", "term": 20, "benefit": 100000, "interest": "5%"}
SOUND = {"lapse": "5%", "surrender_values": 0, "maintenance_expense": 200, "premium_pattern": "1;2"}
LACKING = {"valuation_date": "", "target_margin": ""}  # they need a start and a hurdle rate


@pytest.mark.parametrize(
    ("cells", "dropped"),
    [
        ({"maintenance_expense": "abc"}, ["maintenance_expense"]),
        ({"maintenance_expense": "abc", "premium_pattern": "abc"}, ["maintenance_expense", "premium_pattern"]),
        ({"surrender_values": "abc"}, ["surrender_values", "lapse"]),  # lapses need their surrender values
        ({"valuation_date": "2026-12-31", "target_margin": "5%"}, list(LACKING)),
    ],
)
def test_a_row_drops_only_the_cells_that_it_must(run, write, cells, dropped):
    rows = [POLICY | SOUND | LACKING, POLICY | SOUND | LACKING | cells]
    write("book.csv", "".join(",".join(map(str, line)) + "\n" for line in [rows[0], *(row.values() for row in rows)]))
    ran = run("batch book.csv --format csv --quiet")
    kept = [SOUND, {name: value for name, value in SOUND.items() if name not in dropped}]
    expected = [premcalc.quote(**POLICY, **fields).summary["gross_premium"] for fields in kept]
    assert ran.column("gross_premium") == pytest.approx(expected, rel=1e-12)
    assert {name for name in rows[0] if f'the column "{name}" does not fit' in ran.err} == set(dropped)


def test_a_row_that_fails_anyway_drops_nothing(run, write):
    write("book.csv", "age,sex,term,benefit,interest,maintenance_expense\n40,male,9,1,5%,1\n40,male,-9,1,5%,abc\n")
    ran = run("batch book.csv --format csv --quiet", status=1)
    assert "term" in ran.rows[1]["error"]
    assert "does not fit the field" not in ran.err
