"""Sorts a Polars column of text by shape, so that its numbers and dates can be read many at a time."""

from collections.abc import Iterable, Iterator

import numpy as np
import polars as pl
from numpy.typing import NDArray

from premcalc.arrays import Ints, groups
from premcalc.book.fields import DATE, FIELDS, Field
from premcalc.readers.notation.dates import date_variants
from premcalc.readers.notation.evidence import CountedCell, has_notation
from premcalc.readers.notation.shapes import Shape, examples
from premcalc.readers.policies.distinct_cells import distinct_cells, sampled_cells
from premcalc.readers.policies.header_row import Header
from premcalc.readers.policies.year_lists import COMMAS

_LONGEST = 48  # bytes; a longer cell is read alone
_FEWEST = 8  # cells of one shape; fewer are read sooner one by one
_FEW_DIFFERENT = 64  # cells in a sample; such a column is cut down to its different cells first
_ZERO = np.uint8(ord("0"))


def text_shapes(series: pl.Series, rows: Ints | None = None) -> Iterator[Shape]:
    """The common shapes among some rows of a column, or among all."""
    if rows is None:
        rows = np.arange(len(series))
    else:
        series = series.gather(rows)
    lengths = series.str.len_bytes().fill_null(0).to_numpy()
    cells = series.cast(pl.Binary)
    for length, count in enumerate(np.bincount(np.minimum(lengths, _LONGEST + 1))[: _LONGEST + 1].tolist()):
        if length and count >= _FEWEST:
            some, where = cells, rows
            if count < len(rows):
                fits = lengths == length
                some, where = cells.filter(pl.Series(fits)), rows[np.flatnonzero(fits)]
            letters = some.bin.reinterpret(dtype=pl.Array(pl.UInt8, length)).to_numpy()
            yield from _alike(np.ascontiguousarray(letters.T), where)


def _alike(letters: NDArray[np.uint8], rows: Ints) -> Iterator[Shape]:
    """Split cells of one length by shape. `letters` has shape (bytes, cells)."""
    digits = letters - _ZERO
    outlines = digits * (digits > 9)
    varying = outlines[outlines.min(axis=1) != outlines.max(axis=1)]
    if not len(varying):
        yield Shape(letters, rows)
        return
    for cells in groups(*varying):
        if isinstance(cells, np.ndarray) and len(cells) >= _FEWEST:
            yield Shape(letters.take(cells, axis=1), rows.take(cells))


def telling_cells(frames: Iterable[pl.DataFrame], header: Header) -> Iterator[CountedCell]:
    """The telling texts of every column of numbers or dates."""
    fields = {name: FIELDS.get(found.key.field) for name, found in header.fields.items()}
    for frame in frames:
        for name, field in fields.items():
            if field and frame[name].dtype == pl.String and has_notation(field):
                yield from telling_texts(frame[name], field)


def telling_texts(series: pl.Series, field: Field) -> Iterator[CountedCell]:
    """A few cells of a column of numbers or dates, which stand for all in what they show about their notation."""
    if series.str.contains(";", literal=True).any():  # each item of a list counts as a cell
        series = series.str.split(";").explode()
    if series.str.contains(",", literal=True).any():  # a list with commas shows nothing
        series = series.filter(~series.str.contains(f"^\\[?(?:{COMMAS})\\]?$"))
    left = series.is_not_null().to_numpy().copy()
    for shape in text_shapes(series) if len(sampled_cells(series)) > _FEW_DIFFERENT else ():
        if shape.runs():
            left[shape.rows] = False
            codes = date_variants(shape) if field.kind == DATE else shape.variants()
            counts = np.bincount(codes)
            for code, cell in examples(codes, np.arange(len(codes))):
                yield field, shape.text(cell), int(counts[code])
    if left.any():
        texts, codes = distinct_cells(series.filter(left))
        yield from ((field, text, count) for text, count in zip(texts, np.bincount(codes).tolist(), strict=True))
