"""Numbering the rows that repeat, by which policies share work."""

import numpy as np
import pytest

from premcalc.arrays import alike, distinct


@pytest.mark.parametrize("numbered", [alike, distinct])
@pytest.mark.parametrize("different", [2, 40, 3000])
def test_rows_of_one_number_are_equal_and_few_equal_rows_are_numbered_apart(numbered, different):
    rows = np.random.default_rng(different).integers(different, size=20_000)
    rows[5] = different  # a value that only an early row has
    columns = [rows % 7, rows // 7 * 0.25]
    number, examples = numbered(*columns)
    assert (rows[examples][number] == rows).all()
    assert len(examples) <= 1.01 * len(set(rows))
