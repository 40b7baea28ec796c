"""Small files are priced as one book, and each row gets what its file alone would give it."""

from pathlib import Path

import pytest

from premcalc.batch.books import Reading, open_books
from premcalc.intake.entry import Entry
from premcalc.readers.policies.translations import Translations

POLICY = "age: 40\nsex: m\nterm: 10\ninterest: 5%\n"
DATED = "sex: f\nterm: 10\ninterest: 5%\nbenefit: 1000\nborn: 01/11/1980\n"
SHEET = "Age,Gender,Term,Interest,Sum assured\n"


def table(rate):
    return "age,qx\n" + "".join(f"{age},{rate}\n" for age in range(100)) + "100,1\n"


FILES = {
    "a/comma.yaml": POLICY + "benefit: 100.000\ninitial_expense: 10,50\n",
    "a/couple.yaml": "id: 007\nlives: [{age: 50, sex: m}, {age: 45, sex: f}]\nterm: 5\ninterest: 4%\nbenefit: $9",
    "a/day.yaml": DATED + "start: 25/01/2020\n",
    "a/month.yaml": DATED + "start: 01/25/2020\n",
    "a/neither.yaml": DATED + "start: 2020-01-25\n",
    "a/own.yaml": POLICY + "benefit: 1000\nmortality: rates.txt\n",
    "a/point.yaml": POLICY + "benefit: 100.000\ninitial_expense: 10.50\npremium: 9.25\n",
    "b/long.json": '{"age": 30, "sex": "f", "term": 5, "interest": 0.03, "benefit": 100.125}\n' * 30,
    "b/own.yaml": POLICY + "benefit: 1000\nmortality: rates.txt\n",
    "b/slip.yaml": POLICY + "benefit: 1000\n---\n" + POLICY + "benefit: 1000\nfrequncy: 12\n",
    "b/word.yaml": POLICY + "product: term\nbenefit: plenty\n",
    "c/1.csv": SHEET + "40,M,10,5%,100.000\n41,F,10,5%,1.500.000\nTotal,,,,1.600.000\n",
    "c/2.csv": SHEET + "40,M,10,5%,100.000\n41,F,10,5%,1500.50\n42,X,10,5%,1.5\n",
}


@pytest.fixture
def folder(write):
    write("in/a/rates.txt", table(0.01))
    write("in/b/rates.txt", table(0.02))
    return [str(write(f"in/{name}", text).relative_to(Path.cwd())) for name, text in FILES.items()]


def test_files_that_are_read_alike_become_one_book(folder, tmp_path):
    reading = Reading(Entry(None, {}, None), None, {}, Translations())
    books = open_books([Path("in")], reading, tmp_path)
    assert [len(book.files()) for book in books] == [11, 2]


@pytest.mark.parametrize("flags", ["", "--rating 150% --interest 3%"])
def test_each_row_is_that_of_its_file_alone(run, folder, flags):
    together = run(f"batch in --format csv {flags}", status=1)
    alone = {file: run(f"batch {file} --format csv {flags}", status=None) for file in folder}
    expected = [row | {"source": file} for file, ran in alone.items() for row in ran.rows]
    for found, row in zip(together.rows, expected, strict=True):
        for name in ("net_premium", "gross_premium"):
            assert float(found[name] or 0) == pytest.approx(float(row[name] or 0), rel=1e-12)
        for name in ("source", "error", "mortality_used", "id", "age", "Age", "term"):
            assert found[name] == row.get(name, "")
    for file, ran in alone.items():
        placed = [line for line in ran.err.splitlines() if f"{file}:" in line and ": read " not in line]
        assert set(placed) <= set(together.err.splitlines())


def test_a_file_is_read_by_its_own_evidence(run, folder):
    ran = run("batch in --format csv", status=1)
    rows = {row["source"]: row for row in reversed(ran.rows)}
    benefits = [float(rows[f"in/{name}"]["benefit"]) for name in ("a/comma.yaml", "a/point.yaml", "c/1.csv", "c/2.csv")]
    assert benefits == [100_000, 100, 100_000, 100]
    assert "ambiguous" in rows["in/a/neither.yaml"]["error"]
    assert "in/b/slip.yaml:12: frequncy" in ran.err


def test_each_file_that_lacks_a_field_is_named(run, write):
    write("in/1.yaml", POLICY + "benefit: 1")
    write("in/2.yaml", "age: 40\nsex: m\nterm: 10\nbenefit: 1")
    write("in/3.yaml", "age: 40\nsex: m\nterm: 10\nbenefit: 1\ninterest:")
    err = run("batch in --quiet", status=2).err
    assert "in/2.yaml: interest" in err
    assert "1.yaml" not in err
    assert "3.yaml" not in err


def test_check_describes_each_file(run, folder):
    rows = run("batch in --check --format csv").rows
    assert rows == [row for file in folder for row in run(f"batch {file} --check --format csv").rows]


def test_a_file_with_no_field_takes_the_flags(run, write):
    write("empty.yaml", "{}")
    flags = "--age 40 --sex m --term 10 --interest 5% --benefit 1000 --format csv"
    write("full.yaml", POLICY)
    assert run(f"batch empty.yaml {flags}").column() == run(f"batch full.yaml {flags}").column()
