"""Lists by policy year, such as `3%; 4%; 5%`, where each policy may have a list of its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from premcalc.arrays import Floats, Ints, Rows, compact, constant, is_constant, take


@dataclass(frozen=True, repr=False, eq=False)
class YearLists:
    """`table[year, list]` holds the different lists, and `which[policy]` is each policy's list.

    A list's last value holds for all later years, so the table repeats that value beyond the list's own `lengths`.
    """

    table: Floats
    lengths: Ints
    which: Ints

    @classmethod
    def of(cls, lists: Sequence[Sequence[Any]], which: Ints) -> "YearLists":
        """From the different lists, and the number of each policy's."""
        lengths = np.fromiter(map(len, lists), np.int64)
        values = np.array(list(chain.from_iterable(lists)))
        places = np.cumsum(lengths) - lengths + np.minimum(np.arange(lengths.max())[:, None], lengths - 1)
        return cls(values.take(places), lengths, compact(which))

    @classmethod
    def shared(cls, values: Sequence[Any], size: int) -> "YearLists":
        """One list for so many policies."""
        return cls.of([values], constant(0, size))

    @classmethod
    def by_policy(cls, table: Floats) -> "YearLists":
        """From `table[year, policy]`."""
        return cls(table, constant(len(table), table.shape[1]), np.arange(table.shape[1]))

    def take(self, rows: Rows) -> "YearLists":
        """The lists of the given policies."""
        return YearLists(self.table, self.lengths, take(self.which, rows))

    def at(self, year: Ints | int) -> Floats:
        """Each policy's value in a year, counted from 0. Policies run along the last axis of `year`."""
        year = np.clip(year, 0, len(self.table) - 1)
        return np.asarray(self.table[year, self.which[:1] if is_constant(self.which) else self.which])

    def a_year_later(self) -> "YearLists":
        """The same lists, with the first value holding for one more year."""
        return YearLists(np.concatenate([self.table[:1], self.table]), self.lengths + 1, self.which)

    def each_year(self) -> Floats:
        """[year, policy] for the years of the longest list. The last axis is 1 where all policies share a list."""
        return self.at(np.arange(len(self.table))[:, None])

    @property
    def years(self) -> Ints:
        """The length of each policy's list."""
        return constant(int(self.lengths[0]), len(self.which)) if len(self.lengths) == 1 else self.lengths[self.which]

    @property
    def first(self) -> tuple[float, ...]:
        """The first policy's list, as it was written."""
        return tuple(self.table[: self.lengths[self.which[0]], self.which[0]].tolist())


def factor_in(lists: YearLists | None, year: Ints | int) -> Floats | float:
    """What some lists multiply by in a year. No list multiplies by 1."""
    return 1.0 if lists is None else lists.at(year)


def columns_of(*lists: YearLists | None) -> tuple[Ints, ...]:
    """Columns in which policies agree if they share these lists."""
    return tuple(some.which for some in lists if some)
