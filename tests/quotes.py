"""Holds a row of a priced book equal to the quote of that policy alone."""

import pytest

import premcalc
from premcalc import InputError


def assert_equals_its_quote(priced, book, row, **shared):
    try:
        summary = premcalc.quote(**shared, **{name: column[row] for name, column in book.items()}).summary
    except InputError:
        assert priced["error"][row], row
        return
    expected = {name: summary[name] for name in priced if summary.get(name) is not None}
    found = {name: priced[name][row] for name in expected}
    assert found == pytest.approx(expected, rel=1e-10, abs=1e-8), (row, found, expected)
    assert priced["mortality_used"][row] == summary["mortality"], row
