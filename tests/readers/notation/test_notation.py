"""Numbers, dates and words as people write them, through the fields that read them."""

from datetime import date

import pytest

from premcalc import InputError, quote

BASE = {"age": 40, "sex": "male", "term": 10, "benefit": 1000, "interest": 0.05}


def read(field, text, **more):
    policy = quote(**BASE | more | {field: text}).policy
    return (policy | policy["lives"][0])[field]


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        *(("benefit", text, 10_000_000) for text in ("10.000.000", "Rp 10.000.000,-", "1e7", "10 000 000", "10 juta")),
        *(("benefit", text, 10_000_000) for text in ("10,000,000", "10\u00a0000\u00a0000", "IDR 10,000,000.00")),
        ("benefit", "$250,000", 250_000),
        ("benefit", "Rp 100.000", 100_000),
        ("benefit", "1.234,56", 1234.56),
        ("benefit", "100,000; 50,000", [100_000, 50_000]),
        ("benefit", "100000,50000", [100_000, 50_000]),
        *(("interest", text, 0.025) for text in ("2,5%", "2.5 %", "0.025", "0,025", "2.5% p.a.")),
        ("interest", "−1%", -0.01),
        ("interest", "3%,4%,5%", [0.03, 0.04, 0.05]),
        ("term", "5 tahun", 5),
        ("term", "5.0", 5),
        ("frequency", "Monthly", 12),
        *(("sex", text, "female") for text in ("F", "P", " Wanita ", "perempuan")),
        *(("sex", text, "male") for text in ("m", "L", "PRIA", "Laki-laki")),
        ("product", "Berjangka", "term"),
        ("product", "Pure Endowment", "pure-endowment"),
        ("mortality", "TMI IV", "tmi-2019"),
    ],
)
def test_a_value_is_read(field, text, value):
    assert read(field, text) == value


@pytest.mark.parametrize(
    ("field", "text", "message"),
    [
        ("benefit", "100.000", "100000 or 100"),
        ("benefit", "100,200,300", "semicolons"),
        ("benefit", "nan", "not a number"),
        ("benefit", "1e999", "out of range"),
        ("benefit", "10²", "not a number"),
        ("benefit", "-5", "out of range"),
        ("interest", "5", "Write 5% or 0.05"),
        ("interest", "Rp 5%", "not a number"),
        ("age", "54,43", 'ages="54,43"'),
        ("term", "6.5 months", "not a whole number of months"),
        ("product", "endowmnet", "Did you mean endowment"),
        ("mortality", "tmi-2091", "Did you mean tmi-2019"),
        ("mortality", "gompertz:B=0.001", "needs c"),
        ("born", "5/9/1953", "5 September 1953 .* or 9 May 1953"),
        ("born", "31/2/1980", "not a day of the calendar"),
        ("born", "5/19/53", "four digits"),
    ],
)
def test_a_doubtful_value_is_refused(field, text, message):
    with pytest.raises(InputError, match=message):
        read(field, text)


@pytest.mark.parametrize(("locale", "amount", "born"), [("id", 100_000, "1953-09-05"), ("en", 100, "1953-05-09")])
def test_a_locale_settles_what_is_ambiguous(locale, amount, born):
    assert read("benefit", "100.000", locale=locale) == amount
    assert read("born", "5/9/1953", locale=locale, age=None, start="2007-07-01") == born


@pytest.mark.parametrize(
    "text",
    ["1953-08-17", "17/8/1953", "8/17/1953", "17.08.1953", "17 Agustus 1953", "August 17th, 1953", "17-Aug-1953"],
)
def test_a_date_is_read(text):
    assert read("born", text, age=None, start=date(2007, 6, 1)) == "1953-08-17"


@pytest.mark.parametrize(
    ("born", "start", "basis", "age"),
    [
        ("1959-12-31", "2007-06-29", "nearest", 47),
        ("1959-12-31", "2007-06-30", "nearest", 48),
        ("1960-03-15", "2000-09-14", "nearest", 40),
        ("1960-03-15", "2000-09-15", "nearest", 41),
        ("1960-03-15", "2000-03-14", "last", 39),
        ("1960-03-15", "2000-03-15", "next", 41),
        ("1960-02-29", "2001-02-28", "last", 41),
        ("1960-01-01", "2000-07-02", "exact", 40.5),
    ],
)
def test_ages_from_dates(born, start, basis, age):
    assert read("age", None, born=born, start=start, age_basis=basis) == age
