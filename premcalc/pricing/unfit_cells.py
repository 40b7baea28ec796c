"""Which cells of its optional columns a failed row must do without, to be priced.

The first release passed those columns through, so they may not fail a row. Each that is left out changes the price,
so a row keeps as many as it can.
"""

from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from premcalc.arrays import Ints, Mask, constant
from premcalc.policy.book import Book, FieldColumn
from premcalc.policy.fields import Key
from premcalc.pricing.book_pricing import price_book


def emptied(book: Book, cells: Mapping[Key, Ints]) -> Book:
    """The book with some rows of some columns empty."""
    columns = dict(book.columns)
    for key, rows in cells.items():
        keep = np.ones(book.size, bool)
        keep[rows] = False
        columns[key] = columns[key].where(keep, FieldColumn([None], constant(0, book.size)))
    return Book(book.size, columns, book.lives)


def unfit_cells(
    book: Book, completed: Callable[[Book], Book], faults: Collection[int], optional: Sequence[Key]
) -> dict[Key, Ints]:
    """For each optional column, the failed rows that leave it out. A row that fails anyway leaves none out.

    A row drops the cells that cannot be read, and then one more if that is enough. Failing that, it drops them all
    and takes back each that it can.
    """
    if not faults or not optional:
        return {}
    rows = np.array(sorted(faults), np.int64)
    unreadable = np.array([np.isin(rows, list(book.columns[key].problems)) for key in optional])
    left_out, each = np.zeros_like(unreadable), np.eye(len(optional), dtype=bool)[:, :, None]

    def adopt(trial: Mask, among: Mask) -> Mask:
        """Of some rows, those that can be priced without the cells `trial[column, row]`. They now leave those out."""
        tried, mended = np.flatnonzero(among), among.copy()
        if len(tried):
            cells = {key: np.flatnonzero(out) for key, out in zip(optional, trial[:, tried], strict=True) if out.any()}
            mended[tried[list(price_book(completed(emptied(book.take(rows[tried]), cells)), ()).faults)]] = False
            left_out[:, mended] = trial[:, mended]
        return mended

    failing = ~adopt(unreadable, np.count_nonzero(unreadable, axis=0) > 0)
    for one in each:
        failing &= ~adopt(unreadable | one, failing)
    if len(optional) > 1:
        stripped = adopt(np.ones_like(unreadable), failing)
        while stripped.any():  # one that is taken back may let in another that needs it
            taken = [adopt(left_out & ~one, stripped & (left_out & one).any(axis=0)) for one in each]
            stripped = np.count_nonzero(taken, axis=0) > 0
    return {key: rows[out] for key, out in zip(optional, left_out, strict=True) if out.any()}
