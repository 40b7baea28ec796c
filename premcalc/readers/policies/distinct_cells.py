"""Numbers the different cells of a Polars column, by their 64-bit hashes."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from premcalc.arrays import Ints

_SAMPLE = 256  # rows
_MOSTLY = 0.8  # a column with a greater share of nulls would show too few cells
_SLOTS = 1 << 13  # of a table that is indexed by a hash's last bits


def sampled_cells(series: pl.Series) -> list[Any]:
    """The different cells in some evenly spaced rows, of those that are not null."""
    if series.null_count() > len(series) * _MOSTLY:
        series = series.drop_nulls()
    cells = series.gather_every(max(len(series) // _SAMPLE, 1)).to_list()
    return [cell for cell in dict.fromkeys(cells) if cell is not None]


def distinct_cells(series: pl.Series) -> tuple[pl.Series, Ints]:
    """The different cells, with null as one of them, and which of them each row holds."""
    hashes: NDArray[np.int64] = series.hash().to_numpy().view(np.int64)
    step = max(len(hashes) // _SAMPLE, 1)
    common, first = np.unique(hashes[::step], return_index=True)
    table = np.zeros(_SLOTS, np.int64)
    table[common & (_SLOTS - 1)] = np.arange(len(common))
    codes, examples = table.take(hashes & (_SLOTS - 1)), first * step
    missed = np.flatnonzero(common.take(codes) != hashes)
    if len(missed):
        rare, first, inverse = np.unique(hashes[missed], return_index=True, return_inverse=True)
        # A common cell is missed too if another took its slot.
        position = np.searchsorted(common, rare).clip(max=len(common) - 1)
        new = common[position] != rare
        codes[missed] = np.where(new, len(common) + np.cumsum(new) - 1, position)[inverse]
        examples = np.concatenate([examples, missed[first[new]]])
    return series[examples], codes
