"""Many lists by year, read together, give exactly what each gives alone."""

import random

import polars as pl
import pytest

from premcalc.book.book import NUMBER
from premcalc.book.fields import FIELDS, Key
from premcalc.errors import InputError
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.notation.evidence import survey
from premcalc.readers.policies import field_values
from premcalc.readers.policies.cells import array_cells
from premcalc.readers.policies.field_columns import read_column
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.polars_columns import series_cells
from premcalc.readers.policies.text_shapes import telling_texts

SCALES = {"benefit": 2e5, "interest": 0.08, "rating": 3, "lapse": 0.2, "flat_extra": 9, "premium_pattern": 2}
NAMES = [FieldName(Key(field)) for field in SCALES]
NAMES += [FieldName(Key("benefit"), power=3), FieldName(Key("interest"), power=-2)]
ODD = ["", "-", "-0", "007", "1e2", "+50%", "2 for 3", "Rp 5", "1.000", "1,000", "1.000.000", "5 %", "4,5%", "9" * 19]


def texts(name, seed):
    chance = random.Random(seed)

    def item(form):
        value = chance.uniform(-0.01, 1) * SCALES[name.key.field]
        if chance.random() < 0.03:
            return chance.choice(ODD)
        return f"{100 * value:.{form[0]}f}%" if form[1] else f"{value:.{form[0]}f}"

    def cell():
        form = chance.choice([0, 2, 3, 14]), chance.random() < (0.1, 0.9)[seed % 2]
        items = [item(form) for _ in range(chance.choice([1, 2, 2, 3, 5] * 20 + [201]))]
        text = chance.choice([";", "; ", "; ", " ; ", ",", ", "]).join(items)
        return chance.choice(["{}"] * 9 + ["[{}]", "[{}", "{};"]).format(text) or "1"

    return [cell() for _ in range(400)]


def assert_as_alone(name, cells, prepared, notation):
    column = read_column(name, prepared, notation)
    for row, cell in enumerate(cells):
        try:
            expected = None if cell == "-" else field_values.parse_as(name, cell, notation).value
        except InputError as error:
            assert column.problems[row] == str(error)
            continue
        value = column.values[column.codes[row]]
        if value is NUMBER:
            assert column.numbers[row] == pytest.approx(expected, rel=1e-15), cell
        else:
            assert repr(value) == repr(expected), cell


@pytest.mark.one_in(5)
@pytest.mark.parametrize("name", NAMES, ids=lambda name: f"{name.key}e{name.power}")
@pytest.mark.parametrize(("seed", "locale", "typed"), [(0, None, False), (1, None, True), (2, Locale(",", "."), False)])
def test_lists_in_text(name, seed, locale, typed):
    cells, field = texts(name, seed), FIELDS[name.key.field]
    evidence = survey((field, cell) for cell in cells)
    assert survey(telling_texts(pl.Series(cells), field)).fields == evidence.fields
    assert_as_alone(name, cells, series_cells(pl.Series(cells), name), Notation(locale, lambda: evidence, typed=typed))


@pytest.mark.parametrize("name", NAMES, ids=lambda name: f"{name.key}e{name.power}")
def test_lists_of_numbers(name):
    chance, odd = random.Random(3), [None, True, float("nan"), -0.0, 1, 10**30, "5%"]

    def item():
        return chance.choice(odd) if chance.random() < 0.03 else chance.uniform(-0.01, 1) * SCALES[name.key.field]

    cells = [[item() for _ in range(chance.choice([0, 1, 2, 3, 5]))] for _ in range(400)]
    assert_as_alone(name, list(map(tuple, cells)), array_cells(cells), Notation())


@pytest.mark.parametrize("form", ["{}%; 4%", "{}%,4%", "[{}%, 4%]", "0.0{},0.04,0.03"])
def test_plain_lists_are_not_parsed_one_by_one(form, monkeypatch):
    cells = [form.format(f"5.{row}" if "%" in form else row) for row in range(2000)]
    parsed, parse, name = [], field_values.parse, FieldName(Key("interest"))
    monkeypatch.setattr(field_values, "parse", lambda *given: parsed.append(given) or parse(*given))
    assert not read_column(name, series_cells(pl.Series(cells), name), Notation()).problems
    assert len(parsed) < 100
