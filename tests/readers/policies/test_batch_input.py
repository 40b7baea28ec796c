"""Files as people save them: each gives the premiums of the same policies quoted one by one."""

import json
from datetime import date
from pathlib import Path

import openpyxl
import pandas as pd
import polars as pl
import pytest

import premcalc
from premcalc.readers.policies import policy_source

CLEAN = "id,age,sex,term,benefit,interest\n007,40,male,10,1500000,0.025\n008,35,female,20,20000000,0.05\n"
ROWS = [
    {"id": "007", "age": 40, "sex": "male", "term": 10, "benefit": 1_500_000, "interest": 0.025},
    {"id": "008", "age": 35, "sex": "female", "term": 20, "benefit": 20_000_000, "interest": 0.05},
]
PREMIUMS = pytest.approx([premcalc.quote(**row).net_premium for row in ROWS], rel=1e-12)
HEAD, FIRST, SECOND = CLEAN.splitlines()
SHEETS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows-1252": CLEAN.replace("id,", "Nº,").replace("007", "José").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "sep": "sep=|\n" + CLEAN.replace(",", "|"),
    "margins": f"Book of 2025\n\n{HEAD}\n{FIRST}\n,,,,,\n\n{SECOND}\nTotal,,,,21500000,\nSource: head office\n",
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "units row": "age,sex,term,benefit,interest\nyears,-,years,(juta),%\n40,m,10,1.5,2.5\n35,f,20,20,5\n",
    "synonyms": 'Issue Age, GENDER ,Duration,Sum Assured,Interest (%)\n40,M,10,"1,500,000",2.5\n35,F,20,2e7,5\n',
    "indonesian": "Usia;Jenis Kelamin;Masa Asuransi;Uang Pertanggungan;Bunga;Produk\n"
    "40;L;10 tahun;Rp 1.500.000,-;2,5%;dwiguna\n35;P;20 tahun;20.000.000;5%;Dwiguna\n",
    "dates": "dob,start,sex,term,benefit,interest\n"
    "5/9/1980,1/10/2020,m,10,1500000,2.5%\n25/12/1985,1/10/2020,f,20,20000000,5%\n",
}
DOCUMENTS = {
    "list.yaml": "".join(f"- {row}\n" for row in ROWS),
    "documents.yaml": "".join(f"---\n{row}\n" for row in ROWS),
    "defaults.yaml": f"defaults: {ROWS[0]}\npolicies:\n- {{}}\n- {ROWS[1]}\n",
    "anchors.yaml": f"- &first {ROWS[0]}\n- {{<<: *first, age: 35, sex: f, term: 20, benefit: 2e7, interest: 5%}}\n",
    "list.json": json.dumps(ROWS),
}


@pytest.mark.parametrize("name", SHEETS)
def test_a_sheet(run, write, name):
    assert run("batch", write("book.csv", SHEETS[name])).column() == PREMIUMS


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_document_from_a_file_and_from_standard_input(run, write, name):
    assert run("batch", write(name, DOCUMENTS[name])).column() == PREMIUMS
    assert run("batch -", stdin=DOCUMENTS[name]).column() == PREMIUMS


def test_what_is_skipped_is_noticed(run, write):
    notices = run("batch", write("book.csv", SHEETS["margins"])).err
    assert ":1: skipped the title" in notices and ":8: skipped the totals row" in notices and ":9: skipped" in notices


def test_a_workbook_with_dates_percentages_and_padded_ids(run, write):
    book = openpyxl.Workbook()
    book.active.append(["Premiums"])
    book.active.append(["Policy No", "Date of birth", "Start", "Sex", "Term", "Capital", "Interest (%)"])
    book.active.append([7, date(1980, 9, 5), 44105, "M", 10, 1_500_000, 0.025])
    book.active.append([8, date(1985, 12, 25), 44105, "F", 20, "Rp 20.000.000", 5])
    book.active["A3"].number_format, book.active["G3"].number_format = "000", "0.0%"
    book.create_sheet("Notes").append(["Nothing here"])
    book.save("book.xlsx")
    done = run("batch book.xlsx")
    assert (done.column(), done.rows[0]["Policy No"]) == (PREMIUMS, "007")


def test_a_formula_with_no_saved_value_is_not_taken_for_empty(run, write):
    book = openpyxl.Workbook()
    for row in ([*ROWS[0], "defer"], [*ROWS[0].values(), "=1+1"]):
        book.active.append(row)
    book.save("book.xlsx")
    assert "defer" in run("batch book.xlsx", status=1).rows[0]["error"]


def test_parquet_folders_and_several_files(run, write):
    write("books/a.csv", f"{HEAD}\n{FIRST}\n")
    pl.DataFrame(ROWS[1:]).write_parquet("books/b.parquet")
    assert run("batch books").column() == run("batch books/a.csv books/b.parquet").column() == PREMIUMS


def test_the_five_couples_have_the_papers_ages(run, write):
    path = Path(__file__).parents[3] / "examples" / "five-couples.csv"
    from_dates = run("batch --column 'Usia Suami=' --column 'Usia Istri='", path).column()
    assert (
        from_dates
        == run("batch --locale en --column 'Tanggal Lahir Suami=' --column 'Tanggal Lahir Istri='", path).column()
    )
    assert from_dates[0] == pytest.approx(1_880_758, abs=0.5)
    wrong = write("wrong.csv", path.read_text().replace(",54,43,", ",53,43,"))
    assert "the dates make it 54" in run("batch", wrong, status=1).rows[0]["error"]


def test_the_whole_file_settles_a_number_or_it_is_refused(run, write):
    write("a.csv", f"{HEAD}\n1,40,male,10,150.000,2%\n")
    assert "150000 or 150" in run("batch a.csv", status=1).err
    write("b.csv", f"{HEAD}\n1,40,male,10,150.000,2%\n2,40,male,10,1.500.000,2%\n")
    assert run("batch b.csv").column("benefit") == [150_000, 1_500_000]


def test_a_locale_for_the_output_does_not_overrule_what_the_file_proves(run, write):
    rows = '5/9/1980,10/1/2020,m,10,"250,000",2%\n12/25/1985,10/1/2020,f,20,"1,500,000",5%\n'
    write("a.csv", f"dob,start,sex,term,benefit,interest\n{rows}")
    local = run("batch a.csv --locale id --format json").json
    assert [row["net_premium"] for row in local] == run("batch a.csv").column()
    assert local[0]["benefit"] == 250_000


def test_columns_that_are_mapped_mistyped_repeated_or_missing(run, write):
    write("a.csv", CLEAN.replace("benefit", "Cover"))
    assert run("batch a.csv --column Cover=benefit").column() == PREMIUMS
    assert run("batch a.csv", status=2).err.count("benefit: missing") == 1
    write("b.csv", CLEAN.replace("id,", "frequncy,"))
    assert "Did you mean frequency" in run("batch b.csv").err
    write("c.csv", CLEAN.replace("id,", "capital,"))
    assert "both give it" in run("batch c.csv", status=2).err
    assert "--column" in run("batch a.csv --column Cover=benefit --column Cvr=term", status=2).err


def test_an_unknown_key_fails_its_own_policy(run, write):
    write("a.yaml", f"- {ROWS[0]}\n- {ROWS[1] | {'defr': 2}}\n")
    done = run("batch a.yaml", status=1)
    assert "a.yaml:2: defr: there is no such field. Did you mean defer?" in done.err
    assert [bool(premium) for premium in done.column()] == [True, False]


def test_names_that_differ_in_every_row_can_be_ordered(run, write):
    rows = "Ani,Budi,60,50,Budi\nBudi,Ani,60,50,Budi\nCitra,Dewi,60,50,Budi\n"
    write("a.csv", f"name1,name2,age1,age2,order\n{rows}")
    policy = {"ages": [60, 50], "mortality": "sult", "term": 5, "benefit": 1, "interest": 0}
    found = run("batch a.csv --mortality sult --term 5 --benefit 1 --interest 0", status=1).column()
    assert found == [*(pytest.approx(premcalc.quote(**policy, order=[n]).net_premium) for n in (2, 1)), None]


def test_a_book_of_many_parts_keeps_its_order_and_lines(run, write, monkeypatch):
    monkeypatch.setattr(policy_source.PolicySource.chunks, "__defaults__", (300,))
    lines = [f'"{n}\n{n}",{20 + n % 50},male,10,{1000 + n},0.05' for n in range(3000)]
    lines[2500] = lines[2500].replace("male", "mail")
    done = run("batch", write("a.csv", "\n".join([HEAD, *lines])), status=1)
    assert [row["id"] for row in done.rows] == [f"{n}\n{n}" for n in range(3000)]
    assert "a.csv:5002: sex" in done.err
    assert done.column()[2999] == pytest.approx(
        premcalc.quote(**ROWS[1] | {"age": 69, "sex": "m", "term": 10, "benefit": 3999}).net_premium
    )


@pytest.mark.parametrize("frame", [pl.DataFrame, pd.DataFrame, lambda rows: pd.DataFrame(rows).to_dict("list")])
def test_price_takes_frames_and_mappings(frame):
    found = premcalc.price(frame([*ROWS, ROWS[0] | {"age": 200}]))
    assert found["net_premium"][:2] == PREMIUMS
    assert [bool(error) for error in found["error"]] == [False, False, True]
