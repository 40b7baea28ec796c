"""A column that is read in bulk gives, in every row, what its cell gives when it is read alone."""

import random
from collections.abc import Callable
from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

from premcalc.book.fields import FIELDS, Key
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.notation.evidence import survey
from premcalc.readers.policies import field_values
from premcalc.readers.policies.cells import Cells
from premcalc.readers.policies.distinct_cells import distinct_cells
from premcalc.readers.policies.field_columns import read_column
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.polars_columns import series_cells
from premcalc.readers.policies.text_shapes import telling_texts

# Each # is a digit, and each ? is 0, 1 or 2.
DATES = [
    "19##-?#-?#", "####-??-##", "20?#/#/#", "19##.?#.?#.", "19##?#?#", "?#/?#/19##", "#-#-20?#", "?#.?#.####",
    "?# ?# 19##", "?# Feb 19##", "?#-Agu-19##", "May #th, 19##", "19## Dec ?#", "Monday, #st of March 20##", "#####",
    "####", "###", "#####.?", "19##-?#-?#T?#:##:##Z", "?#/?#/19## #:## pm", "19##年?#月?#日", "?#/?#/##", "'19##-?#-?#",
    "19\u200b##-?#-?#", "１9##-?#-?#", " ?#\u00a0Jan\u00a019## ", '="19##-?#-?#"', "19##-02-2#", "n/a",
]  # fmt: skip
NUMBERS = [
    "#.###.###", "?#,?##,?##", "##.##?", "?##,?#?", "#,?###", "Rp #.###", "Rp##.###,-", "$##,###.##", "###,## €",
    "#.###%", "#,### %", "0,0##", "-?,##", "(#,###)", "#,# jt", "#.### juta", "##k", "# ### ###", "#,##,###", "#,#‰",
    "#;#", "#,#,#", "#, #", "#,#e#", "#e-#", "USD ###", "################,#", "## months", "##,# years", ",##", "##.",
    "#,# persen", "#,##% p.a.", "#²", "#\u00a0###", "0,0.#", "###.##?", "##", "#.##", "-", "#,#%",
]  # fmt: skip
NOTATIONS: list[Callable[[], Notation]] = [
    Notation,
    lambda: Notation(typed=True),
    lambda: Notation(Locale(",", ".", True), semicolons=True),
    lambda: Notation(survey=lambda: shown(interest=["2.5%"], born=["8/17/1953", "5/9/1953"])),
    lambda: Notation(Locale(), lambda: shown(benefit=["1.500.000"] * 4 + ["50.00"], born=["17/8/1953", "5/9/1953"])),
    lambda: Notation(survey=lambda: shown(benefit=["100,000", "250,000", "50,00"], born=["17/8/1953", "1/2/1953"])),
]
NAMES = [
    FieldName(Key("born")),
    FieldName(Key("start")),
    FieldName(Key("benefit")),
    FieldName(Key("benefit"), power=3),
    FieldName(Key("premium"), periods=12),
    FieldName(Key("interest")),
    FieldName(Key("rating")),
    FieldName(Key("flat_extra")),
    FieldName(Key("age")),
    FieldName(Key("term")),
]


def shown(**columns):
    return survey((FIELDS[field], cell) for field, cells in columns.items() for cell in cells)


def drawn(patterns, each=40):
    draw = random.Random(1)
    digits = {"#": "00123456789", "?": "012"}
    return ["".join(draw.choice(digits.get(mark, mark)) for mark in form) for form in patterns for _ in range(each)]


def by_row(column):
    numbers, signs = column.numbers_or_nan(), column.currency
    return [
        (column.values[code], repr(numbers[row]), column.problems.get(row), signs and signs.values[signs.codes[row]])
        for row, code in enumerate(column.codes)
    ]


def assert_as_alone(name, series, notation):
    alone = read_column(name, Cells.coded(series.to_list(), np.arange(len(series))), notation)
    assert by_row(read_column(name, series_cells(series, name), notation)) == by_row(alone)


@pytest.mark.one_in(7)
@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize("name", NAMES, ids=lambda name: name.key.field)
def test_text_of_every_shape(name, notation):
    patterns = DATES if name.key.field in ("born", "start") else NUMBERS
    assert_as_alone(name, pl.Series([*drawn(patterns), None, ""]), notation())


@pytest.mark.parametrize("name", NAMES[2:], ids=lambda name: name.key.field)
def test_plain_numbers_among_others(name):
    cells = drawn(["##", "0.0##", "#.##", "###.###", "#.##%"], 100) + drawn(["Rp #.###", "#,#", "x"])
    assert_as_alone(name, pl.Series([None, *cells]), NOTATIONS[2]())


@pytest.mark.parametrize("kind", [pl.Date, pl.Datetime("us"), pl.Datetime("ms", "UTC"), pl.Int64, pl.Float64])
def test_stored_dates(kind):
    days = [date(1799, 12, 31), date(1800, 1, 1), date(2300, 12, 31), date(2301, 1, 1), None]
    days += [date(1960, 1, 1) + timedelta(97 * step) for step in range(300)]
    series = pl.Series(days).cast(kind)
    if series.dtype == pl.Datetime:
        series += timedelta(hours=23)
    assert_as_alone(NAMES[0], series, Notation())


@pytest.mark.parametrize(
    ("field", "pattern"),
    [("born", "19##-0#-1#"), ("born", "1#/0#/19##"), ("born", "1# Jan 19##"), ("benefit", "Rp 1#.###.###")],
)
def test_one_cell_is_parsed_for_a_shape(field, pattern, monkeypatch):
    parsed, parse = [], field_values.parse
    monkeypatch.setattr(field_values, "parse", lambda *given: parsed.append(given) or parse(*given))
    name, series = FieldName(Key(field)), pl.Series(drawn([pattern.replace("0#", "07")], 500))
    assert not read_column(name, series_cells(series, name), NOTATIONS[2]()).problems
    assert len(parsed) <= 8


@pytest.mark.parametrize(("field", "patterns"), [("born", DATES), ("benefit", NUMBERS), ("interest", NUMBERS)])
def test_a_few_cells_show_what_all_do(field, patterns):
    for pattern in patterns:
        cells = drawn([pattern], 300)
        few = telling_texts(pl.Series([*cells, None]), FIELDS[field])
        assert survey(few).fields == shown(**{field: cells}).fields


@pytest.mark.parametrize("kind", [pl.String, pl.Categorical, pl.Int64, pl.Float64])
@pytest.mark.parametrize("different", [1, 5, 300, 20_000])
def test_different_cells_are_numbered_once(kind, different):
    figures = pl.Series(np.random.default_rng(1).integers(0, different, 30_000)).scatter([7, 29_999], None)
    series = figures.cast(pl.String).cast(kind)
    cells, codes = distinct_cells(series)
    assert cells.gather(codes).to_list() == series.to_list()
    assert len(cells) == len(set(series.to_list()))
