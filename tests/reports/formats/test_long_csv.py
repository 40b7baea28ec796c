"""A long CSV's cells come out as they went in, except those that must change, however late they stand."""

import csv
import io

import pytest

from premcalc.readers.policies import csv_book

ROWS = 5_000
HEADER = "id,age,sex,term,benefit,interest,note"
LATE = 4_000  # past the rows by which a file is judged


def book(changes=None, header=HEADER, end="\n"):
    lines = [f"P{n},{20 + n % 40},{'mf'[n % 2]},10,{100_000 + n},0.05,a b" for n in range(ROWS)]
    for row, line in (changes or {}).items():
        lines[row] = line
    return end.join([header, *lines]) + end


@pytest.fixture
def priced(run, write, monkeypatch):
    """The output of a book that is read in several chunks."""
    monkeypatch.setattr(csv_book, "CELLS", 4_000)

    def price(text, flags=""):
        write("book.csv", text)
        return run(f"batch book.csv --format csv {flags}", status=None)

    return price


@pytest.mark.parametrize(
    "text",
    [
        book(),
        book(end="\r\n"),
        book().rstrip(),
        "\ufeffPolicies at year end\n" + book(),
        book().replace("P", "x^"),
        book().replace("a b", " Déwi; 'Ayu' "),
        book(header=HEADER.replace("benefit", "sum assured")),
    ],
    ids=["plain", "windows", "open end", "title", "like zlib", "text", "other header"],
)
def test_plain_lines_come_out_unchanged(text, priced):
    found = priced(text)
    written = [row for row in csv.reader(io.StringIO(text, newline="")) if len(row) > 1]
    assert [row[:7] for row in csv.reader(io.StringIO(found.out))] == written
    assert found.status == 0


@pytest.mark.parametrize(
    ("line", "column", "cell"),
    [
        ("X,40,m,10,5000,0.05,=1+1", "note", "'=1+1"),
        ("X,40,m,10,5000,0.05,-cmd", "note", "'-cmd"),
        ('X,40,m,10,5000,0.05,"a, b"', "note", "a, b"),
        ("X,40,m,10,5000,0.05", "note", ""),
        ("X,40,m,10,1e2,0.05,a", "benefit", "100"),
        ("X,40,m,10,0500,0.05,a", "benefit", "500"),
        ("X,40,m,10, 500,0.05,a", "benefit", "500"),
        ("X,40,m,10,500 ,0.05,a", "benefit", "500"),
        ("X,40,m,10,Rp 5 juta,0.05,a", "benefit", "5000000"),
        ("X,40,m,10,500.5,0.05,a", "benefit", "500.5"),
    ],
)
def test_a_late_line_that_must_change_is_changed(line, column, cell, priced):
    found = priced(book({LATE: line}))
    assert found.rows[LATE][column] == cell
    assert found.rows[LATE]["mortality_used"] == "tmi-2019"


def test_late_benefits_that_all_have_cents_are_still_rounded(priced):
    found = priced(book(dict.fromkeys(range(2_500, ROWS), "X,40,m,10,500.126,0.05,a")), "--decimals 2")
    assert found.rows[LATE]["benefit"] == "500.13"


def test_an_extra_empty_cell_at_the_very_end_moves_no_column(priced):
    found = priced(book().rstrip() + ",")
    assert found.rows[-1]["mortality_used"] == "tmi-2019"


def test_skipped_lines_stay_out(priced):
    found = priced(book({LATE: "", ROWS - 1: "Total,,,,5,,"}))
    assert [row["id"] for row in found.rows] == [f"P{n}" for n in range(ROWS - 1) if n != LATE]


@pytest.mark.parametrize(("cell", "refused"), [("0", True), ("9" * 18, False), ("9" * 30, True)])
def test_an_extreme_benefit_is_read_as_in_a_quoted_file(cell, refused, priced, run, write):
    found = priced(book({LATE: f"X,40,m,10,{cell},0.05,a"}))
    write("book.csv", book({LATE: f"X,40,m,10,{cell},0.05,a"}).replace("a b", '"a b"'))
    assert ("benefit" in found.rows[LATE]["error"]) == refused
    assert found.rows[LATE] == run("batch book.csv --format csv", status=int(refused)).rows[LATE]


def test_failed_rows_are_written_with_their_errors_in_quotes(priced):
    found = priced(book({LATE: "X,40,q,10,5000,0.05,a", LATE + 1: "Y,40,m,10,lots,0.05,a"}))
    assert "male" in found.rows[LATE]["error"]
    assert found.rows[LATE + 1]["benefit"] == "lots"
    assert '--translate "sex:q=VALUE"' in found.err
    assert found.status == 1


@pytest.mark.parametrize(
    ("flags", "benefit"), [("--decimals 2", "100000"), ("--benefit 7", "7"), ("--locale id", None)]
)
def test_options_have_their_effect(flags, benefit, priced):
    found = priced(book(), flags)
    if benefit:
        assert found.rows[0]["benefit"] == benefit
    else:
        assert ";100000;0,05;" in found.out.splitlines()[1]


def test_each_of_several_files_is_named_on_its_lines(priced, write):
    write("b, c.csv", book())
    found = priced(book(), "'b, c.csv'")
    assert [row["source"] for row in found.rows] == ["book.csv"] * ROWS + ["b, c.csv"] * ROWS
