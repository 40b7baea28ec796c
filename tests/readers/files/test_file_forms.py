"""CSV, YAML, JSON and Parquet files with the faults and habits of real ones, against the same policy from flags."""

import csv
import io
import json
from datetime import date, datetime

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import premcalc
from premcalc.readers.files.csv_blocks import last_row_end
from premcalc.readers.files.text import decode
from premcalc.readers.files.yaml_text import YamlText
from premcalc.readers.files.yaml_tree import documents

POLICY = {"age": 40, "sex": "male", "term": 20, "benefit": 100_000, "interest": 0.05}
HEAD, ROW = "age,sex,term,benefit,interest", "40,male,20,100000,5%"
BY_DATES = "--start 2026-01-01 --sex male --term 20 --benefit 100000 --interest 5% --format json"


def premium(**changes):
    return pytest.approx(premcalc.quote(**POLICY | changes).net_premium, rel=1e-12)


@pytest.mark.parametrize("name", ["a", '"a, b"', '"a\nb"', "5'10\""])
@pytest.mark.parametrize("short_first", [True, False])
def test_a_short_row_is_named(run, write, name, short_first):
    rows = [f"{name},{ROW},term", f"b,{ROW}"]
    text = "\n".join([f"id,{HEAD},product", *(rows[::-1] if short_first else rows)])
    done = run("batch", write("a.csv", text))
    assert sorted(done.column()) == [premium(product="term"), premium()]
    line = text.split("\n").index(rows[1]) + 1
    assert done.err.count("fewer cells") == 1 and f"a.csv:{line}: the row has fewer cells" in done.err


def test_margins_and_empty_cells_are_not_short_rows(run, write):
    text = f"{HEAD},product,,\n{ROW},\n\n{ROW},term,,\nTotal,,,200000\nSource: head office\n"
    assert "fewer cells" not in run("batch", write("a.csv", text)).err


def test_a_long_row_does_not_hide_a_short_one(run, write):
    assert "a.csv:4: the row has fewer" in run("batch", write("a.csv", f"{HEAD},defer\n{ROW},\n{ROW},,\n{ROW}\n")).err


def test_a_last_row_with_a_spare_separator_does_not_hide_a_short_one(run, write):
    assert "a.csv:3: the row has fewer" in run("batch", write("a.csv", f"{HEAD},defer\n{ROW},\n{ROW}\n{ROW},0,")).err


def test_only_the_first_short_rows_are_named(run, write):
    done = run("batch", write("a.csv", f"{HEAD},product\n" + f"{ROW}\n" * 50))
    assert done.err.count("the row has fewer") == 10 and "more rows have fewer" in done.err


def test_an_inch_mark_before_cells_of_several_lines(run, write):
    rows = [f'{n},{ROW},{178 if n else "70" + chr(34)},"Jl. Merdeka {n}\nJakarta"' for n in range(900)]
    done = run("batch", write("a.csv", "\n".join([f"id,{HEAD},height,address", *rows])))
    assert done.column() == [premium()] * 900 and done.rows[0]["height"] == '70"'


def test_two_ditto_marks_do_not_swallow_a_policy_in_silence(run, write):
    done = run("batch", write("a.csv", f'{HEAD},town\n{ROW},Bogor\n{ROW},"\n{ROW},"\n'), status=1)
    assert "a.csv:3: a quote opens here" in done.err


def test_a_quote_that_never_closes_is_refused_with_its_line(run, write):
    assert "a.csv:2: a quote opens" in run("batch", write("a.csv", f'{HEAD},town\n{ROW},"a""'), status=2).err


@given(st.text('a," \n', max_size=30))
def test_a_block_ends_where_pythons_reader_ends_a_row(text):
    reader = csv.reader(io.StringIO(text + "z"), skipinitialspace=True)
    lines = [0, *(reader.line_num for _ in reader)][-2]
    assert last_row_end(text.encode(), ",") == sum(len(line) + 1 for line in text.split("\n")[:lines])


@pytest.mark.parametrize("start", ["x^1", "x\x01", "xڜ"])
def test_a_block_that_starts_like_compressed_data(run, write, start):
    done = run("batch", write("a.csv", f"id,{HEAD}\n{start},{ROW}\n"))
    assert (done.column(), done.rows[0]["id"]) == ([premium()], start)


def test_one_byte_that_is_not_utf8_spoils_no_other_letter(run, write):
    text = f"\ufeffproduct,{HEAD},town\nterm,40,male,20,€100000,5%,Zürich\nterm,{ROW},"
    done = run("batch", write("a.csv", text.encode() + b"Orl\xe9ans\n"))
    assert done.column() == [premium(product="term")] * 2
    assert [row["town"] for row in done.rows] == ["Zürich", "Orléans"] and "a.csv:3: text that is not" in done.err


def test_zero_bytes_may_pad_a_cell_but_not_split_one(run, write):
    assert run("batch", write("a.csv", f"id,{HEAD}\na\0\0,{ROW}\0\n")).column() == [premium()]
    assert "not a text file" in run("batch", write("b.csv", f"id,{HEAD}\na\0b,{ROW}\n"), status=2).err


def test_windows_1252_that_is_utf8_by_accident():
    text = "JOSÉ\u2019S " + "é " * 20
    assert decode(text.encode("cp1252"), "a") == text


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("[100,000, 50,000]", ["100,000", "50,000"]),
        ("[$1,250,500, $50,000.50, 0]", ["$1,250,500", "$50,000.50", "0"]),
        ("[100,000,\n 50,000]", ["100,000", "50,000"]),
        ("[0,05, 0,04]", ["0,05", "0,04"]),
        ("{benefit: 1,500,000, interest: 2,5%}", {"benefit": "1,500,000", "interest": "2,5%"}),
        ("[54,43]", ["54", "43"]),
        ("[100,200,\n 300,400]", ["100", "200", "300", "400"]),
        ("[3%,4%, 5%]", ["3%", "4%", "5%"]),
        ("[0.05,0.04, 0.03]", ["0.05", "0.04", "0.03"]),
        ("[100000,50000, 0]", ["100000", "50000", "0"]),
    ],
)
def test_commas_inside_brackets(written, read):
    assert list(documents(YamlText([written]), "a")) == [read]


@pytest.mark.parametrize(
    "written", ["[100,000,50,000]", "[10,000,100,000]", "[12,500, 7,500]", "[0,5%, 1%]", "[$1,500]", "[9,50, 8,25]"]
)
def test_commas_that_could_be_either_are_refused(written):
    with pytest.raises(premcalc.InputError, match="could be inside a number"):
        list(documents(YamlText([written]), "a"))


def test_a_list_with_thousands_is_priced(run, write):
    write("a.yaml", "age: 40\nsex: male\nterm: 20\nproduct: term\ninterest: 5%\nbenefit: [100,000, 50,000]\n")
    expected = premium(product="term", benefit=[100_000, 50_000])
    assert [premcalc.quote("a.yaml").net_premium] == run("batch a.yaml").column() == [expected]


@pytest.mark.parametrize("indent", [None, 0, 1, 4, "\t"])
def test_json_on_standard_input_at_any_indent(run, indent):
    policy = POLICY | {"benefit": 100.125, "id": "\U0001f600"}
    one, expected = json.dumps(policy, indent=indent), premium(benefit=100.125)
    assert run("batch -", stdin=one).column() == [expected]
    assert run("batch -", stdin=json.dumps([policy] * 2, indent=indent)).column() == [expected] * 2
    assert run("batch -", stdin=f"{one}\n{one}\n").column() == [expected] * 2


def test_the_keys_of_a_partitioned_folder_are_columns(run, write):
    write("unused", "")
    rows = [POLICY | {"product": product} for product in (None, "pure endowment", "term")]
    for row, folder in zip(rows, ("__HIVE_DEFAULT_PARTITION__", "pure%20endowment", "term"), strict=True):
        frame = pl.DataFrame([row]).drop("product", "sex")
        frame.write_parquet(write(f"book/product={folder}/sex=male/part-0.parquet", ""))
    frame.clear().write_parquet("book/product=term/sex=male/part-1.parquet")
    assert run("batch book").column() == [premium(), premium(product="pure-endowment"), premium(product="term")]
    assert run("batch book/product=term").column() == [premium(product="term")]


def test_partitions_of_csv_and_of_files_that_keep_their_keys(run, write):
    write("book/product=term/a.csv", f"{HEAD}\n{ROW}\n,,,,\n")
    pl.DataFrame([POLICY | {"product": "term"}]).write_parquet("book/product=term/b.parquet")
    assert run("batch book").column() == [premium(product="term")] * 2


@pytest.mark.parametrize("kind", [pl.Binary, pl.Categorical])
def test_binary_and_categorical_columns_are_text(run, write, kind):
    rows = [POLICY | {"benefit": amount, "remark": "=1+1"} for amount in ("100.000", "1.500.000")]
    pl.DataFrame(rows).cast(pl.String).cast(kind).write_parquet(write("a.parquet", ""))
    done = run("batch a.parquet")
    assert done.column() == [premium(), premium(benefit=1_500_000)] and done.rows[0]["remark"] == "'=1+1"


@pytest.mark.one_in(5)
@pytest.mark.parametrize("kind", [pl.Date, pl.Datetime("ms"), pl.Datetime("ms", "Asia/Jakarta")])
@pytest.mark.parametrize("output", ["a.csv", "a.json", "a.xlsx", "b.parquet"])
def test_a_date_out_of_range_fails_only_its_own_row(run, write, kind, output):
    days = [(date(1986, 1, 1) - date(1970, 1, 1)).days, 2**31 - 1, -800_000, 2_932_896, None]
    born = pl.Series(days, dtype=pl.Int64) * (1 if kind == pl.Date else 86_400_000)
    frame = pl.DataFrame([POLICY] * len(days)).drop("age").with_columns(born=born.cast(kind), seen=born.cast(kind))
    frame.write_parquet(write("a.parquet", ""))
    assert run("batch a.parquet --start 2026-01-01", status=1).column() == [premium(), None, None, None, None]
    assert "a.parquet:2: born" in run("batch a.parquet --start 2026-01-01 -o", output, status=1).err


def test_a_typed_date_has_the_range_of_a_written_one():
    with pytest.raises(premcalc.InputError, match="1800 to 2300"):
        premcalc.quote(**POLICY | {"age": None}, born=datetime(9950, 1, 1), start=date(9990, 1, 1))


@pytest.mark.parametrize("locale", ["sv", "ja", "hu", "en-CA", "en-ZA"])
def test_a_locale_that_writes_the_year_first_does_not_settle_day_and_month(run, locale):
    assert "ambiguous" in run(f"quote --born 5/9/1980 {BY_DATES} --locale {locale}", status=2).err


@pytest.mark.parametrize("born", ["1985/12/9", "1985. 12. 09.", "1985年12月9日", "1985년 12월 9일"])
def test_dates_with_the_year_first(run, born):
    assert (
        run(f"quote {BY_DATES} --born", born).json["policy"]
        == run(f"quote {BY_DATES} --born 1985-12-09").json["policy"]
    )
