"""Numbering the rows that repeat, by which policies share work."""

import numpy as np
import pytest

from premcalc.arrays import distinct


@pytest.mark.parametrize("different", [2, 40, 3000])
def test_rows_of_one_number_are_equal_and_equal_rows_have_one_number(different):
    rows = np.random.default_rng(different).integers(different, size=20_000)
    rows[5] = different  # a value that only an early row has
    columns = [rows % 7, rows // 7 * 0.25]
    number, examples = distinct(*columns)
    assert (rows[examples][number] == rows).all()
    assert len(examples) == len(set(rows))
