"""One odd cell fails its own row, and changes the reading of no other, in every kind of book."""

import csv
import io
import itertools
import json

import polars as pl
import pytest
import xlsxwriter

import premcalc
from premcalc.readers.files.csv_blocks import has_thousands

LIFE = {"age": "40", "sex": "male", "term": "20"}
FORMS = ["csv", "semicolons", "yaml", "long yaml", "xlsx", "parquet", "mapping", "polars"]


def rows_of(interest="5%", **columns):
    return [
        LIFE | {"interest": interest} | dict(zip(columns, cells, strict=True))
        for cells in zip(*columns.values(), strict=True)
    ]


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), delimiter=delimiter)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


@pytest.fixture
def priced(run, write):
    """Each row's benefit, or else its error."""

    def price(rows, form="csv", locale=None):
        frame, name = pl.DataFrame(rows), {"semicolons": "a.csv", "long yaml": "a.yaml"}.get(form, f"a.{form}")
        if form in ("mapping", "polars"):
            table = premcalc.price(frame if form == "polars" else frame.to_dict(as_series=False), locale=locale)
            return [error or benefit for error, benefit in zip(table["error"], table["benefit"], strict=True)]
        path = write(name, as_csv(rows, ";" if form == "semicolons" else ","))
        if form.endswith("yaml"):
            copies = 30 if form == "long yaml" else 0
            filler = [LIFE | {"interest": "5%", "benefit": "1"}] * copies
            write(name, "".join(f"- {json.dumps(row)}\n" for row in rows + filler))
        elif form == "parquet":
            frame.write_parquet(path)
        elif form == "xlsx":
            with xlsxwriter.Workbook(path) as book:
                sheet = book.add_worksheet()
                for at, cells in enumerate([frame.columns, *frame.rows()]):
                    sheet.write_row(at, 0, cells)
        found = run(f"batch {name} --format json", *(["--locale", locale] if locale else []), status=None).json
        return [row["error"] or float(row["benefit"]) for row in found[: len(rows)]]

    return price


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("group", "rate"), [(",", "4.5%"), (".", "4,5%")])
def test_a_mistyped_amount_fails_its_own_row(priced, form, group, rate):
    *good, bad = priced(rows_of(rate, benefit=[f"100{group}000", f"250{group}000", f"50{group}00"]), form)
    assert good == [100_000, 250_000]
    assert f'"50{group}00" may be mistyped' in bad


@pytest.mark.parametrize("form", FORMS)
def test_cells_are_counted_and_not_different_values(priced, form):
    found = priced(rows_of(benefit=["100,000"] * 40 + ["50,00", "75,00", "1,500,000"]), form)
    assert found[:40] == [100_000] * 40 and found[42] == 1_500_000
    assert "50,00" in found[40] and "75,00" in found[41]


@pytest.mark.parametrize("locale", [None, "en"])
@pytest.mark.parametrize("slip", ["1,50", "1000,000", "1,0000"])
def test_a_slip_in_another_column(priced, slip, locale):
    good, bad = priced(rows_of(benefit=["100,000", "250,000"], initial_expense=["150", slip]), locale=locale)
    assert good == 100_000 and slip in bad


@pytest.mark.parametrize("form", ["csv", "polars"])
def test_a_slip_among_plain_numbers_is_found_wherever_the_thousands_are(priced, form):
    plain = [str(10_000 + step) for step in range(3000)]
    for benefits in (["50.00", *plain, "1.500.000", "100.000"], ["100.000", "1.500.000", *plain, "50.00"]):
        found = dict(zip(benefits, priced(rows_of(benefit=benefits), form), strict=True))
        assert found["100.000"] == 100_000 and "mistyped" in found["50.00"] and found["10007"] == 10_007


@pytest.mark.one_in(5)
@pytest.mark.parametrize(
    ("rate", "locale", "cells", "meant"),
    [
        ("5%", None, ["100,000", "123,456", "75,500"], [100_000, 123_456, 75_500]),
        ("5%", None, ["123,456", "234,567", "9"], [123_456, 234_567, 9]),
        ("4.5%", None, ["123.456", "234.567", "99.5"], [123.456, 234.567, 99.5]),
        ("2.5%", None, ["100.000", "1.500.000", "2.000.000", "3.000.000"], [1e5, 1.5e6, 2e6, 3e6]),
        ("5%", "id", ["100.000", "250.000", "7"], [100_000, 250_000, 7]),
        ("5%", "de", ["12,500", "17,250", "7"], [12.5, 17.25, 7]),
    ],
)
@pytest.mark.parametrize("slip", ["50,00", "50.00", "1,5", "x"])
def test_spoiling_a_cell_changes_no_other_row(priced, rate, locale, cells, meant, slip):
    assert priced(rows_of(rate, benefit=cells), locale=locale) == meant
    assert priced(rows_of(rate, benefit=[slip, *reversed(cells)]), locale=locale)[:0:-1] == meant


def test_evenly_split_evidence_is_refused_in_any_order(priced):
    for cells in itertools.permutations(["100.000", "50.00"]):
        found = dict(zip(cells, priced(rows_of(benefit=cells)), strict=True))
        assert 'ambiguous beside "50.00"' in found["100.000"] and "--locale" in found["100.000"]
        assert "mistyped" in found["50.00"]


@pytest.mark.parametrize("slip", ["50,00", "50.00"])
def test_a_slip_settles_nothing(priced, slip):
    assert all("ambiguous" in error for error in priced(rows_of(benefit=["237.321", "19.732", slip]))[:2])


def test_one_cell_does_not_outvote_the_locale(priced):
    assert 'beside "1,500,000"' in priced(rows_of(benefit=["250,000", "1,500,000"]), locale="id")[0]
    assert priced(rows_of(benefit=["250,000", "1,500,000", "2,500,000"]), locale="id")[0] == 250_000


def test_a_whole_column_in_another_convention_is_no_slip(priced):
    rows = rows_of(benefit=["1.500.000", "2.500.000"], premium=["1.100.000"] * 2, initial_expense=["12.5", "17.5"])
    assert priced(rows) == [1_500_000, 2_500_000]


def test_an_export_with_three_decimals_everywhere(priced):
    rows = rows_of("0.050", benefit=["100000.000", "150.000", "200000.000"], initial_expense=["25.000"] * 3)
    assert priced(rows) == [100_000, 150, 200_000]


def test_project_reads_as_batch_does(run, write):
    write("a.csv", as_csv(rows_of(benefit=["100,000", "250,000", "50,00"])))
    write("b.csv", as_csv(rows_of(benefit=["100000", "250000"])))
    spoilt = run("project a.csv --format csv", status=1)
    assert "a.csv:4" in spoilt.err and spoilt.out == run("project b.csv --format csv").out


@pytest.fixture
def dated(run, write):
    """Each row's premium or error, for some dates of birth."""

    def price(*dates, flags=""):
        write("a.csv", "born,sex,term,benefit,interest\n" + "".join(f"{day},m,9,1000,5%\n" for day in dates))
        ran = run(f"batch a.csv --start 2020-01-01 --age-basis exact --format json {flags}", status=None)
        return [row["error"] or row["net_premium"] for row in ran.json], ran.err

    return price


def test_one_date_does_not_outvote_the_locale(dated):
    (*good, bad), err = dated("11/1/1980", "12/1/1980", "13/1/1980", flags="--locale en-US")
    assert good == pytest.approx(dated("1980-11-01", "1980-12-01")[0])
    assert '"13/1/1980" has its day first' in bad and "--locale en-GB" in bad
    assert "Read with the month before the day." in err


@pytest.mark.parametrize("copies", [1, 100])
def test_one_date_does_not_outvote_the_file(dated, copies):
    found, _ = dated(
        "5/9/1980", "8/17/1980", *[f"{13 + n % 15}/{1 + n % 9}/{1950 + n % 40}" for n in range(2 * copies)]
    )
    assert found[0] == pytest.approx(dated("1980-09-05")[0][0])
    assert "8/17/1980" in found[1] and not any(isinstance(premium, str) for premium in found[2:])


def test_dates_in_both_orders_settle_nothing_without_a_locale(dated):
    dates = ("5/9/1980", "8/17/1980", "17/8/1980", "8/18/1980", "18/8/1980")
    assert "ambiguous beside" in dated(*dates)[0][0]
    assert dated(*dates, flags="--locale en-GB")[0][0] == pytest.approx(dated("1980-09-05")[0][0])


def test_an_order_that_rests_on_one_date(dated):
    assert 'which only "13/1/1980" shows' in dated("11/1/1980", "12/1/1980", "13/1/1980", flags="--quiet")[1]
    assert 'beside "13/1/1980"' in dated(*[f"{month}/1/1980" for month in range(2, 14)])[0][0]


@pytest.mark.parametrize("before", [0, 500, 5000])
def test_the_reading_is_told_wherever_the_cell_stands(run, write, before):
    write("a.csv", as_csv(rows_of(benefit=["7"] * before + ["100,000"])))
    assert "ead with a comma for thousands" in run("batch a.csv --format csv").err


@pytest.mark.parametrize(
    ("text", "found"), [("1.000", True), ("a,10.000\n", True), ("0.045,", False), ("1.0000", False), ("1.00", False)]
)
@pytest.mark.parametrize("before", [0, *range(2**17 - 8, 2**17)])
def test_thousands_are_found_in_bytes(text, found, before):
    assert has_thousands(b" " * before + text.encode(), ".") == found
