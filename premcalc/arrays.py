"""Columns of policies: constants that cost no memory, and finding the rows that repeat."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Rows = Ints | slice
ArrayT = TypeVar("ArrayT", bound=NDArray[Any])

_DENSE = 1 << 22  # keys below this are ranked by a lookup table instead of a sort
_FEW_KEYS = 1 << 16  # a longer lookup table is kept narrow, to stay in the cache
_BUCKET_BITS = 16
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing
_LAST_ROWS = 1024  # in which every one of a few keys is likely to be found
_FEW_GROUPS = 12  # so many are found sooner by a pass for each than by a sort
_WIDE = 128  # values in a row, from which a loop over rows costs little


@lru_cache(maxsize=1024, typed=True)
def constant(value: float, size: int) -> NDArray[Any]:
    """A read-only column that holds one value in every row."""
    one = np.array([value])
    one.flags.writeable = False
    return np.ndarray((size,), one.dtype, one, 0, (0,))  # as np.broadcast_to, in a fifth of the time


def is_constant(column: NDArray[Any]) -> bool:
    """Whether the column is known to hold one value, without looking at its rows."""
    size = len(column)
    return size == 1 or (size > 1 and column.strides[0] == 0)


def nonzero(column: NDArray[Any]) -> bool:
    """Whether any row is not zero."""
    return bool(column[0] if is_constant(column) else column.any())


def differs(column: NDArray[Any], value: float) -> bool:
    """Whether any row has another value."""
    return bool(column[0] != value if is_constant(column) else (column != value).any())


def take(column: ArrayT, rows: Rows) -> ArrayT:
    """The given rows of a column. A constant column stays constant."""
    if isinstance(rows, slice):
        return column[rows]  # type: ignore[return-value]
    if is_constant(column):
        return column[: len(rows)] if len(rows) <= len(column) else constant(column[0], len(rows))  # type: ignore[return-value]
    return column.take(rows)  # type: ignore[return-value]


def compact(column: ArrayT) -> ArrayT:
    """The same column, known to be constant if it is."""
    if is_constant(column) or not len(column) or column[0] != column[-1] or (column != column[0]).any():
        return column
    return constant(column[0], len(column))  # type: ignore[return-value]


def filled(numbers: Floats, default: float) -> Floats:
    """The numbers, with a default in place of NaN."""
    if np.isnan(default):
        return numbers
    empty = np.isnan(numbers[:1] if is_constant(numbers) else numbers)
    count = np.count_nonzero(empty)
    if count == len(empty):
        return constant(float(default), len(numbers))
    return np.where(empty, default, numbers) if count else numbers


def slices(size: int, step: int) -> Iterator[slice]:
    """Consecutive slices of at most `step` rows."""
    step = max(step, 1)
    return (slice(start, min(start + step, size)) for start in range(0, size, step))


def distinct(*columns: NDArray[Any]) -> tuple[Ints, Ints]:
    """Number the different rows: each row's number, and for each number one row that stands in for them all."""
    size = len(columns[0])
    key: Ints | None = None
    span = 1
    for column in {id(column): column for column in columns}.values():
        if is_constant(column):
            continue
        codes, count = _codes(column)
        if count == 1:
            continue
        if key is not None and span * count > _DENSE:
            key, stand_ins = _rank(key, span)
            span = len(stand_ins)
            if span == size:
                return key, stand_ins
        key = codes if key is None else key * count + codes
        span *= count
    if key is None:
        return constant(0, size), np.zeros(min(size, 1), np.int64)
    return _rank(key, span)


def groups(*columns: NDArray[Any]) -> list[Rows]:
    """The rows that agree in every column, group by group, each in its original order."""
    number, stand_ins = distinct(*columns)
    return rows_of_each(number, len(stand_ins))


def rows_of_each(number: Ints, count: int) -> list[Rows]:
    """The rows that have each of the numbers from 0 up to `count`, in their original order."""
    if count <= 1:
        return [slice(0, len(number))] if count else []
    if count <= _FEW_GROUPS:
        narrow = number.astype(np.uint8)
        return [np.flatnonzero(narrow == each) for each in range(count)]
    return list(np.split(ordered(number), np.cumsum(np.bincount(number))[:-1]))


def ordered(*keys: Ints) -> Ints:
    """The rows in order of whole numbers that are not negative: by the first key, then the next, then as they were."""
    # NumPy sorts the narrow integer types by radix.
    return np.lexsort([key.astype(np.min_scalar_type(int(key.max()))) for key in reversed(keys)])


def _codes(column: NDArray[Any]) -> tuple[Ints, int]:
    """Small whole numbers that are equal where the column is, and a bound on them."""
    if not len(column):
        return np.zeros(0, np.int64), 1
    low, high = float(column.min()), float(column.max())
    if low == high:
        return constant(0, len(column)), 1
    if high - low < _DENSE and abs(high) < 2**53:
        whole = column.astype(np.int64, copy=False)
        if column.dtype.kind != "f" or (whole == column).all():
            return (whole - int(low) if low else whole), int(high - low) + 1
    # Most fractions fall in a bucket of their own, so that only the others need sorting.
    bits = np.ascontiguousarray(column, float).view(np.uint64)
    buckets = ((bits * _SCRAMBLE) >> np.uint64(64 - _BUCKET_BITS)).view(np.int64)
    codes, stand_ins = _rank(buckets, 1 << _BUCKET_BITS)
    crowded = np.flatnonzero(column.take(stand_ins).take(codes) != column)
    others, number = np.unique(column.take(crowded), return_inverse=True)
    codes[crowded] = len(stand_ins) + number
    return codes, len(stand_ins) + len(others)


def _rank(key: Ints, span: int) -> tuple[Ints, Ints]:
    """The keys numbered in order from 0, and a row that has each."""
    if span < _LAST_ROWS < len(key):
        stand_ins = np.full(span, -1)
        stand_ins[key[-_LAST_ROWS:]] = np.arange(len(key) - _LAST_ROWS, len(key))
        if stand_ins.min() >= 0:
            return key, stand_ins
    if span > min(_DENSE, max(256 * len(key), 1 << _BUCKET_BITS)):
        used, number = np.unique(key, return_inverse=True)
    else:
        present = np.zeros(span, bool)
        present[key] = True
        used, number = np.flatnonzero(present), key
        if len(used) < span:
            ranks = np.empty(span, np.int32 if span > _FEW_KEYS else np.int64)
            ranks[used] = np.arange(len(used))
            number = ranks.take(key).astype(np.int64, copy=False)
    stand_ins = np.empty(len(used), np.int64)
    stand_ins[number] = np.arange(len(key))
    return number, stand_ins


def powers(base: Floats, count: int) -> Floats:
    """[k, row]: each base to the powers from 0 up to `count`. Doubling takes one product for each, and no `exp`."""
    found, done = np.empty((count, len(base))), 1
    found[0] = 1
    while done < count:
        more = min(done, count - done)
        np.multiply(found[:more], base, out=found[done : done + more])
        base, done = base * base, done + more
    return found


def accumulated(values: Floats, step: np.ufunc = np.add) -> Floats:
    """Running totals, or products, down the first axis and in place. NumPy's own are slow across wide rows."""
    if values[0].size < _WIDE:
        return np.asarray(step.accumulate(values, axis=0, out=values))
    for before, row in pairwise(values):
        step(before, row, out=row)
    return values
