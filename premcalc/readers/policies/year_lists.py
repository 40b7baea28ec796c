"""Splits many lists by year into their items, so that the items can be read as one column of numbers.

Only a list that has one way to be split is taken. Any other cell is left to the parser of one cell.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np
import polars as pl

from premcalc.arrays import Ints
from premcalc.book.value_types import Number

_PLAIN = r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?"
_ITEM = r" {0,3}-?[0-9][0-9.,]{0,40} ?%? {0,3}"
_SEMICOLONS = rf"{_ITEM}(?:;{_ITEM})+"
COMMAS = (
    rf"{_PLAIN}%?(?:, {_PLAIN}%?)+"  # 1000, 900
    rf"|{_PLAIN}%(?:,{_PLAIN}%)+"  # 5%,4%
    r"|(?:[1-9][0-9]{3,20}|(?:0|[1-9][0-9]{0,20})\.[0-9]{1,20})"  # 1000,900,800, which no thousands start like
    r"(?:,(?:0|[1-9][0-9]{0,20})(?:\.[0-9]{1,20})?){2,}"
)
"""The lists whose commas cannot belong to one number."""


def split_lists(cells: Sequence[object], kind: Number) -> list[tuple[Ints, Ints, pl.Series]]:
    """For the lists in text, and for those of numbers: their places among the cells, their lengths, and all items."""
    texts = pl.Series([cell if type(cell) is str else None for cell in cells], dtype=pl.String)
    texts = texts.zip_with(~(texts.str.starts_with("[") & texts.str.ends_with("]")), texts.str.slice(1).str.head(-1))
    lists = texts.str.contains(f"^(?:{_SEMICOLONS})$")
    if not kind.semicolons and (commas := texts.str.contains(f"^(?:{COMMAS})$")).any():
        texts, lists = texts.str.replace_all(",", ";", literal=True).zip_with(commas, texts), lists | commas
    items = texts.filter(lists).str.split(";")
    written = lists.arg_true().to_numpy(), items.list.len().to_numpy(), items.explode().str.strip_chars(" ")
    typed = {
        at: cell for at, cell in enumerate(cells) if type(cell) is tuple and cell and {*map(type, cell)} <= {int, float}
    }
    numbers = pl.Series(list(chain.from_iterable(typed.values())), dtype=pl.Float64, strict=False)
    stored = np.array(list(typed)), np.array(list(map(len, typed.values()))), numbers
    return [(at.astype(np.int64), sizes.astype(np.int64), flat) for at, sizes, flat in (written, stored) if len(at)]
