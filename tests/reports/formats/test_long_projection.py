"""A projection with many rows is written in parts, and says what a short one does."""

import csv
import io

import pytest

from premcalc.reports.formats import long_sections, report_writer

BOOK = 'id,age,sex,term,benefit,interest\n=é,40,m,3,1000,5%\n"a,b",50,f,2,2000,4%\n,60,m,1,500,3%\n'
COMMAND = "project book.csv --by id --every month"


@pytest.fixture
def whole_and_in_parts(run, write, monkeypatch):
    def both(flags):
        write("book.csv", BOOK)
        whole = run(f"{COMMAND} {flags}")
        monkeypatch.setattr(report_writer, "_LONG", 10)
        monkeypatch.setattr(long_sections, "_ROWS", 25)
        return whole, run(f"{COMMAND} {flags}")

    return both


@pytest.mark.parametrize("flags", ["--decimals 3", "--decimals 2 --locale id"])
def test_rounded_csv(whole_and_in_parts, flags):
    whole, in_parts = whole_and_in_parts(f"--format csv {flags}")
    assert in_parts.out == whole.out


def test_unrounded_csv(whole_and_in_parts):
    whole, in_parts = (list(csv.reader(io.StringIO(ran.out))) for ran in whole_and_in_parts("--format csv"))
    assert [row[0] for row in in_parts] == [row[0] for row in whole]
    assert [list(map(float, row[1:])) for row in in_parts[1:]] == [list(map(float, row[1:])) for row in whole[1:]]


@pytest.mark.parametrize("flags", ["", "--decimals 3"])
def test_json(whole_and_in_parts, flags):
    whole, in_parts = whole_and_in_parts(f"--format json {flags}")
    assert in_parts.json == whole.json
