"""Past a limit, a clear refusal."""

import zipfile

import openpyxl
import pytest

from premcalc import limits

POLICY = "--age 40 --sex male --term 20 --benefit 1000 --interest 5%"
LAUGHS = "x-0: &a0 [lol, lol]\n" + "".join(f"x-{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 15))
ENTITIES = '<?xml version="1.0"?><!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><XTbML>&b;</XTbML>'


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (f"quote {POLICY} --age 1 --age 2 --age 3 --age 4 --age 5 --age 6", "at most 6"),
        (f"quote {POLICY} --term 201", "200 or less"),
        (f"quote {POLICY} --frequency 365", "Write 1, 2, 4, 12"),
        (f"quote {POLICY} --interest {'1%,' * 200}1%", "limit is 200"),
        (f"grid {POLICY} --vary benefit=1..1e9", "over the limit"),
        (f"grid {POLICY} --vary benefit=1..2000 --vary initial_expense=1..2000", "over the limit"),
    ],
    ids=range(6),
)
def test_too_much_in_flags(run, command, message):
    assert message in run(command, status=2).err


@pytest.mark.parametrize(
    ("command", "content", "message"),
    [
        ("quote", "age: " + "[" * 50 + "]" * 50, "nested more than"),
        ("batch", LAUGHS, "aliases expand"),
        ("quote", "".join(f"k{n}: 1\n" for n in range(300)), "more than 200 keys"),
        ("quote", "benefit: " + "9" * 40_000, "the limit is 32,000"),
        ("table", ENTITIES, "entities"),
        ("table", "age,qx\n" + " " * limits.TABLE_BYTES, "over the limit of 20 MB"),
        ("batch", "age," * 2000 + "\n" + "1," * 2000, "1,000 columns"),
    ],
    ids=range(7),
)
def test_too_much_in_a_file(run, write, command, content, message):
    assert message in run(command, write("input", content), status=2).err


@pytest.mark.parametrize(
    ("limit", "command", "content"),
    [
        ("YAML_POLICIES", "batch", "- {age: 40}\n" * 11),
        ("YAML_POLICIES", "batch", "--- [{age: 40}, {age: 41}]\n" * 6),
        ("YAML_COLLECTIONS", "batch", "- lives: [{age: 40}, {age: 41}]\n" * 3),
        ("YAML_CELLS", "batch", "defaults: {age: 40, term: 5, sex: m}\npolicies: [{}, {}, {}, {}]"),
        ("TABLE_CELLS", "table", "age,qx\n" + "".join(f"{age},0.1\n" for age in range(6))),
    ],
    ids=range(5),
)
def test_too_many_things_in_a_small_file(run, write, monkeypatch, limit, command, content):
    monkeypatch.setattr(limits, limit, 10)
    assert "over the limit of" in run(command, write("input", content), status=2).err


def test_a_workbook_that_unpacks_too_far(run, write, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 1_000_000)
    with zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 2_000_000)
    assert "unpacks to more than" in run("batch bomb.xlsx", status=2).err


@pytest.mark.parametrize(
    "cells", ['<c r="CA1000000"><v>1</v></c>', '<c t="n" r="CA1000000"><v>1</v></c>', "<c/>" * 80 + "<c><v>1</v></c>"]
)
def test_one_cell_in_a_far_corner(run, write, cells):
    book = openpyxl.Workbook()
    book.active["A1"] = "age"
    book.save("small.xlsx")
    with zipfile.ZipFile("small.xlsx") as small, zipfile.ZipFile("corner.xlsx", "w") as corner:
        for name in small.namelist():
            row = f'<row r="1000000">{cells}</row></sheetData>'.encode()
            corner.writestr(name, small.read(name).replace(b"</sheetData>", row))
    assert "spans more than" in run("batch corner.xlsx", status=2).err


def test_more_rows_than_a_sheet_holds(run, write, monkeypatch):
    monkeypatch.setattr(limits, "SHEET_ROWS", 2)
    path = write("a.csv", "id,age\n1,40\n2,41\n3,42\n")
    assert "a sheet holds 2 rows" in run(f"batch a.csv {POLICY} -o out.xlsx", status=2).err
    assert list(path.parent.iterdir()) == [path]
