"""What `batch` and `grid` write."""

import csv
import io

import openpyxl
import polars as pl
import pytest

import premcalc

FLAGS = "--sex male --term 10 --interest 5%"
NASTY = ["=1+1", "+cmd", "-cmd|x", "@SUM(A1)", "[red]x\x1b[2J"]


def test_a_bad_policy_keeps_its_row_and_the_rest_are_priced(run, write):
    write("a.csv", "id,age,benefit,note\n" + "".join(f"0{n},{'old' if n else 40},5000,n{n}\n" for n in range(26)))
    done = run(f"batch a.csv {FLAGS}", status=1)
    assert [(row["id"], row["benefit"], row["note"]) for row in done.rows] == [
        (f"0{n}", "5000", f"n{n}") for n in range(26)
    ]
    assert [bool(row["error"]) for row in done.rows] == [False] + [True] * 25
    assert done.err.count('age: "old"') == 20 and "a.csv:3: age" in done.err and "5 more problems" in done.err


@pytest.mark.parametrize("note", NASTY)
def test_text_stays_text(run, write, note):
    write("a.csv", f"age,benefit,=note,benefit_step\n40,5000,{note},-5\n")
    (row,) = run(f"batch a.csv {FLAGS}").rows
    assert (row["'=note"], row["benefit_step"]) == (note if note[0] == "[" else f"'{note}", "-5")
    write("b.csv", f"age,benefit,note\n40,5000,{note}\n")
    assert run(f"batch b.csv {FLAGS}").rows[0]["note"] == row["'=note"]
    run(f"batch b.csv {FLAGS} -o out.xlsx")
    cell = openpyxl.load_workbook("out.xlsx")["Premiums"]["C2"]
    assert (cell.data_type, cell.value[:5]) == ("s", note[:5])
    shown = run(f"batch b.csv {FLAGS} --format table").out
    assert note[:5] in shown and "\x1b" not in shown


def test_a_workbook_has_typed_cells_and_a_frozen_header(run, write):
    write("a.csv", 'id,age,sex,term,benefit,interest\n007,40,m,10,Rp 1.500.000,"2,5%"\n')
    run("batch a.csv -o out.xlsx")
    sheet = openpyxl.load_workbook("out.xlsx")["Premiums"]
    row = {head.value: cell for head, cell in zip(sheet[1], sheet[2], strict=True)}
    assert [row[name].value for name in ("id", "age", "benefit", "interest")] == ["007", 40, 1_500_000, 0.025]
    assert (sheet.freeze_panes, row["net_premium"].number_format) == ("A2", "#,##0.00")


def test_json_and_parquet(run, write):
    write("a.csv", "id,age,benefit\n007,40,5000\n008,41,9;8\n")
    first, second = run(f"batch a.csv {FLAGS} --format json").json
    assert (first["id"], first["age"], first["error"], second["benefit"]) == ("007", 40, None, "9;8")
    run(f"batch a.csv {FLAGS} -o out.parquet")
    frame = pl.read_parquet("out.parquet")
    assert frame["net_premium"].to_list() == [first["net_premium"], second["net_premium"]]
    assert frame["benefit_input"].to_list() == [None, "9;8"]


def test_csv_for_an_indonesian_excel(run, write):
    write("a.csv", "name,age,benefit,rating\nJosé,40.5,5000,1.25\n")
    run(f"batch a.csv {FLAGS} --locale id -o out.csv")
    with open("out.csv", encoding="utf-8", newline="") as file:  # noqa: PTH123
        (row,) = csv.DictReader(file, delimiter=";")
    assert (row["\ufeffname"], row["age"], row["rating"]) == ("José", "40,5", "1,25")
    assert float(row["net_premium"].replace(",", ".")) == run(f"batch a.csv {FLAGS}").column()[0]


@pytest.mark.parametrize(("mark", "flags"), [(";", ""), (",", "--mortality gompertz:B=0.0003,c=1.07"), (",", "")])
def test_whatever_holds_a_comma_is_quoted(run, write, mark, flags):
    note = "a, b" if mark == ";" else "a b"
    write("a.csv", f'age{mark}benefit{mark}"x, y"\n40{mark}5000{mark}{note}\n')
    (row,) = run(f"batch a.csv {FLAGS} {flags}").rows
    assert (row["x, y"], row["error"], None in row) == (note, "", False)


def test_the_output_reads_back_as_input(run, write):
    write("a.csv", "age,benefit\n40,5000\n")
    run(f"batch a.csv {FLAGS} -o out.csv")
    again = run(f"batch out.csv {FLAGS}")
    assert again.column() == again.column("net_premium_input")


def test_a_book_in_force_is_totalled(run, write):
    write("a.csv", "age1,age2,status,benefit,elapsed,alive\n50,45,last-survivor,1000,4,2\n50,45,joint,1000,3,\n")
    done = run(f"batch a.csv {FLAGS}")
    assert f"Total reserve: {sum(done.column('reserve')):,.2f}" in done.err
    assert f"{sum(done.column()):,.2f}" in run(f"batch a.csv {FLAGS} --format table").out


def test_the_currency_of_a_header_holds_for_cells_without_one(run, write):
    write("a.csv", "age,Benefit (Rp),elapsed\n40,Rp 5000,0\n40,5000,0\n")
    assert run(f"batch a.csv {FLAGS}").err.count("Total reserve") == 1


@pytest.mark.parametrize(("second", "written"), [("$2000", ["1000", "2000"]), ("Rp 2000", ["$1000", "Rp 2000"])])
def test_a_book_in_several_currencies_keeps_them(run, write, second, written):
    write("a.csv", f"age,benefit\n40,$1000\n40,{second}\n")
    assert [row["benefit"] for row in run(f"batch a.csv {FLAGS}").rows] == written


GRID = "grid --sex male --benefit 1000 --interest 5%"


def test_a_rate_card_as_rows_and_as_a_matrix(run, write):
    vary = "--vary age=25..60:5 --vary term=10,15"
    cells = [(age, term) for age in range(25, 61, 5) for term in (10, 15)]
    quotes = [premcalc.quote(age=age, term=term, sex="male", benefit=1000, interest=0.05) for age, term in cells]
    done = run(f"{GRID} {vary}")
    assert [(int(row["age"]), int(row["term"])) for row in done.rows] == cells
    assert done.column() == pytest.approx([quote.net_premium for quote in quotes], rel=1e-12)
    last = run(f"{GRID} {vary} --format table --value annuity_factor").out.splitlines()[-1]
    assert last.split() == ["60", *(f"{quote.annuity_factor:.6f}" for quote in quotes[-2:])]
    run(f"{GRID} {vary} -o card.xlsx")
    assert openpyxl.load_workbook("card.xlsx").worksheets[0]["C9"].value == pytest.approx(quotes[-1].gross_premium)


@pytest.mark.parametrize(
    ("vary", "values"),
    [
        ("interest=2%..3%:0.5%", ["0.02", "0.025", "0.03"]),
        ("interest=0.1..0.3:0.1", ["0.1", "0.2", "0.3"]),
        ("benefit=100,200", ["100", "200"]),
        ("frequency=1,monthly", ["1", "monthly"]),
        ("mortality=sult,gompertz:B=0.0003,c=1.07", ["sult", "gompertz:B=0.0003,c=1.07"]),
    ],
)
def test_any_field_can_vary(run, vary, values):
    done = run(f"{GRID} --age 40 --term 10 --vary {vary}")
    assert [row[0] for row in csv.reader(io.StringIO(done.out))][1:] == values
    assert len(set(done.column())) == len(values)


@pytest.mark.parametrize(
    ("flags", "start"),
    [("--decimals 0", "0.125,889,1,889,"), ("--decimals 2 --locale id", "0,125;888,89;1,00;888,89;")],
)
def test_decimals_are_fixed_for_results_and_leave_inputs_alone(run, flags, start):
    assert run(f"{GRID} --age 40 --term 1 --vary interest=12.5% {flags}").out.splitlines()[1].startswith(start)


def test_a_cell_that_cannot_be_priced_says_why(run):
    vary = "--vary age=100,120 --vary term=5,10"
    assert ["ends at 111" in row["error"] for row in run(f"{GRID} {vary}", status=1).rows] == [False, False, True, True]
    assert "age 120, term 5: age" in run(f"{GRID} {vary} --format table", status=1).out


@pytest.mark.parametrize(
    ("text", "locale", "written"),
    [("a;=1+1", "en", "a;'=1+1"), ("a, @b", "id", "a, '@b"), ("a\t+b", "en", "a\t'+b"), ("1;-2", "en", "1;-2")],
)
def test_text_stays_text_when_split_on_the_other_separator(run, write, text, locale, written):
    write("book.csv", f'note,age,sex,term,benefit,interest\n"{text}",40,m,5,1000,5%\n')
    assert run("batch book.csv --locale", locale).out.splitlines()[1].startswith(written)


def test_a_large_old_output_is_replaced_whole(run, write):
    write("book.csv", "age,sex,term,benefit,interest\n40,m,10,1000,0.05\n")
    old = write("out.csv", b"old\n" * 3_000_000)
    run("batch book.csv -o out.csv")
    assert old.read_text() == run("batch book.csv --format csv").out
    assert sorted(file.name for file in old.parent.iterdir()) == ["book.csv", "out.csv"]
