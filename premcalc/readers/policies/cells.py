"""A column before it is parsed, and how a NumPy array, a pandas series or a list becomes one."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Mask, distinct, slices, take
from premcalc.book.fields import Field
from premcalc.readers.notation.evidence import CountedCell
from premcalc.readers.notation.shapes import Shape

Distinct = tuple[Sequence[object], NDArray[Any]]
"""Different cells, and which of them each row holds, as indices of shape (rows,)."""
_SAMPLE = 512  # rows looked at to guess the different strings
_FEW_STRINGS = 16  # each costs a pass over the array
_CHECKED_ROWS = 8192  # at a time


class Cells(NamedTuple):
    """A column before it is parsed.

    `distinct` gives the cells of some rows, or of all. Where most cells are plain numbers, `numbers` has
    them, with NaN for the others, and `percent` marks those that were written with a per cent sign.
    Both have shape (rows,), though `percent` may be one value for all. `days` is the like of `numbers` for
    cells that are stored as dates. `shapes` gives text by its shape, from some rows or from all, where so many
    cells differ that this saves time. `blank` marks cells that are known to be empty.
    """

    distinct: Callable[[Ints | None], Distinct]
    numbers: Floats | None = None
    percent: Mask | bool = False
    days: Floats | None = None
    shapes: Callable[[Ints | None], Iterable[Shape]] | None = None
    blank: Mask | None = None
    telling: Callable[[Field], Iterable[CountedCell]] | None = None
    """A few cells that stand for all in a survey, where the column is long text."""
    pointed: bool = False
    """Whether some of the `numbers` are amounts written with a point, which may be slips for thousands."""

    @classmethod
    def coded(cls, cells: Sequence[object], codes: NDArray[Any]) -> "Cells":
        """Cells that are already numbered."""
        return cls(lambda rows: (cells, codes if rows is None else codes[rows]))

    @classmethod
    def of(cls, cell: object) -> "Cells":
        """One row."""
        return cls.coded([cell], np.zeros(1, np.int64))


def array_cells(column: Any) -> Cells:
    """The cells of a NumPy array, a pandas series or a list."""
    missing = column.isna().to_numpy() if hasattr(column, "isna") else None
    array = None if isinstance(column, list | tuple) else np.asarray(column)
    if array is None and set(map(type, column)) <= {int, float}:
        array = np.asarray(column, float)
    if array is not None and array.ndim == 1 and array.dtype.kind in "iufM":
        plain = array.astype("datetime64[D]") if array.dtype.kind == "M" else array

        def different(rows: Ints | None) -> Distinct:
            some = plain if rows is None else plain[rows]
            codes, examples = distinct(some.view(np.int64) if some.dtype.kind == "M" else some)
            return take(some, examples).tolist(), codes

        return Cells(different, None if array.dtype.kind == "M" else array.astype(float, copy=False))
    if array is not None and array.ndim == 1 and array.dtype.kind == "U" and (few := _few_strings(array)):
        return Cells.coded(*few)
    if array is None:
        cells = list(column)
    elif missing is None:
        cells = array.tolist()
    else:
        cells = np.where(missing, np.array(None), array).tolist()
    numbering: dict[Any, int] = {}
    try:
        codes = [numbering.setdefault(cell, len(numbering)) for cell in cells]
    except TypeError:  # lists by year
        numbering = {}
        codes = [numbering.setdefault(_as_tuple(cell), len(numbering)) for cell in cells]
    return Cells.coded([_hashable(cell) for cell in numbering], np.array(codes, np.int64))


def _as_tuple(cell: Any) -> Any:
    if isinstance(cell, np.ndarray):
        cell = cell.tolist()
    if not isinstance(cell, list | tuple):
        return _hashable(cell)
    return tuple(cell if {*map(type, cell)} <= {int, float} else map(_hashable, cell))


def _hashable(cell: Any) -> Any:
    """A Python value in place of a NumPy one, and text in place of what no field takes."""
    if isinstance(cell, np.generic):
        return cell.item()
    return str(cell) if cell.__hash__ is None else cell


def _few_strings(array: NDArray[np.str_]) -> Distinct | None:
    """Number the strings of an array that holds only a few, by comparing it with each."""
    few = sorted(set(array[:: max(1, len(array) // _SAMPLE)].tolist()))
    if len(few) > _FEW_STRINGS:
        return None
    # One character tells most small sets apart; the result is then checked against the whole strings.
    letters = np.ascontiguousarray(array).view(np.uint32).reshape(len(array), -1)
    table = np.array(few, array.dtype).view(np.uint32).reshape(len(few), -1)
    codes = np.zeros(len(array), np.int8)
    telling = next((at for at in range(table.shape[1]) if len(set(table[:, at])) == len(few)), None)
    for code in range(1, len(few)):
        same = array == few[code] if telling is None else letters[:, telling] == table[code, telling]
        codes += same.view(np.int8) * np.int8(code)
    for rows in slices(len(array), _CHECKED_ROWS):
        if not (letters[rows] == table.take(codes[rows], axis=0)).all():
            return None
    return few, codes
