"""`lookup:FILE`: a table that gives a numeric field its value, and the finding of each policy's row in it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, constant, distinct
from premcalc.book.book import FieldColumn
from premcalc.book.fields import Key
from premcalc.book.value_types import Relative
from premcalc.errors import InputError

ISSUE_YEAR, AGE_REACHED, POLICY_YEAR = "issue year", "age reached", "policy year"
BY_YEAR = (AGE_REACHED, POLICY_YEAR)
NO_ROW = -1
LOOKUPS_KEY = "it is a lookup's key"
"""Why a column that is no field still bears on the price."""
_MOST_PAIRS = 60_000_000  # of a policy and a cell that it may match


class KeyCell(NamedTuple):
    """The numbers from `low` to `high`, or a `label`. With neither, it matches anything."""

    low: float = np.nan
    high: float = np.nan
    label: str | None = None


class LookupKey(NamedTuple):
    """One column of keys: its different `cells`, and `which` of them each row of the table has.

    It is a field or one of the names above, which is then its `key`; or else the book's column of the same `header`.
    One that is `spare` may instead be another column of values, and counts only if the book has such a column.
    """

    header: str
    key: Key | None
    cells: Sequence[KeyCell]
    which: Ints
    spare: bool = False

    @property
    def largest(self) -> float:
        """The largest end that any of its ranges has."""
        ends = np.array([cell[:2] for cell in self.cells], float)
        return float(ends.max(initial=0, where=np.isfinite(ends)))


@dataclass(frozen=True, repr=False, eq=False)
class Lookup:
    """The file's `values`, each with its line. Any `changes`, such as `times 110%`, are still to be made to them."""

    file: str
    keys: tuple[LookupKey, ...]
    values: FieldColumn
    lines: Ints
    changes: tuple[Relative, ...] = ()

    def __str__(self) -> str:
        return f"lookup:{self.file}"

    def changed(self, change: Relative) -> "Lookup":
        """The same lookup, with one more change to what it gives."""
        return replace(self, changes=(*self.changes, change))


def is_lookup(value: object) -> bool:
    """Whether a cell's value is still to be looked up."""
    return isinstance(value, Lookup)


class KeyValues(NamedTuple):
    """What some policies have for one key: `numbers`, NaN where there is none, and `which` of some sets of `labels`.

    A plan has two labels, as it answers both to its code and to its product.
    """

    numbers: Floats
    labels: Sequence[Collection[str]]
    which: Ints

    @classmethod
    def of(cls, numbers: Floats) -> "KeyValues":
        """Numbers alone."""
        return cls(numbers, [()], constant(0, len(numbers)))

    def take(self, rows: Ints) -> "KeyValues":
        """The given policies."""
        return KeyValues(self.numbers.take(rows), self.labels, self.which.take(rows))


def matches(keys: Sequence[LookupKey], values: Sequence[KeyValues]) -> tuple[Ints, Ints]:
    """For each policy, the first row of the table that it matches and the second, each of which may be `NO_ROW`.

    Policies that fall alike among the cells are one case. The keys are taken in turn, and each case keeps the
    beginnings of rows that it still matches.
    """
    fitted = [_Fits(key, own) for key, own in zip(keys, values, strict=True)]
    case, stand_ins = distinct(*(fits.kind for fits in fitted))
    owner, begun = np.arange(len(stand_ins)), np.zeros(len(stand_ins), np.int64)
    of_row = np.zeros(len(keys[0].which), np.int64)
    for key, fits in zip(keys, fitted, strict=True):
        beginnings, of_row = np.unique(of_row * len(key.cells) + key.which, return_inverse=True)
        kind = fits.kind[stand_ins[owner]]
        pair, at = _runs(fits.starts[kind], fits.starts[kind + 1])
        wanted = begun[pair] * len(key.cells) + fits.cells[at]
        found = np.minimum(np.searchsorted(beginnings, wanted), len(beginnings) - 1)
        there = beginnings[found] == wanted
        owner, begun = owner[pair][there], found[there]
    order = np.argsort(of_row, kind="stable")
    starts = np.searchsorted(of_row[order], np.arange(of_row.max() + 2))
    pair, at = _runs(starts[begun], np.minimum(starts[begun + 1], starts[begun] + 2))
    owner, row = owner[pair], np.append(order[at], [NO_ROW, NO_ROW])
    first, count = np.searchsorted(owner, np.arange(len(stand_ins))), np.bincount(owner, minlength=len(stand_ins))
    return np.where(count > 0, row[first], NO_ROW)[case], np.where(count > 1, row[first + 1], NO_ROW)[case]


class _Fits:
    """Policies of one `kind` match the same cells of a key, which are `cells[starts[kind]:starts[kind + 1]]`."""

    def __init__(self, key: LookupKey, values: KeyValues) -> None:
        low, high = np.array([cell[:2] for cell in key.cells], float).T
        ranged = np.flatnonzero(~np.isnan(low))
        edges = np.unique(np.concatenate([low[ranged], np.nextafter(high[ranged], np.inf)]))
        between = np.where(np.isnan(values.numbers), -1, np.searchsorted(edges, values.numbers, side="right"))
        self.kind, stand_ins = distinct(between, values.which)
        numbers = values.numbers[stand_ins]
        order = np.argsort(numbers)[: np.count_nonzero(~np.isnan(numbers))]
        ends = np.searchsorted(numbers[order], low[ranged]), np.searchsorted(numbers[order], high[ranged], side="right")
        cell, at = _runs(*ends)
        by_label: dict[str | None, list[int]] = {None: []}
        for place in np.flatnonzero(np.isnan(low)).tolist():
            by_label.setdefault(key.cells[place].label, []).append(place)
        named = [
            (kind, place)
            for kind, labels in enumerate(values.which[stand_ins].tolist())
            for label in (None, *values.labels[labels])
            for place in by_label.get(label, ())
        ]
        pairs = np.concatenate([np.column_stack([order[at], ranged[cell]]), np.array(named, np.int64).reshape(-1, 2)])
        pairs = pairs[np.argsort(pairs[:, 0], kind="stable")]
        self.cells, self.starts = pairs[:, 1], np.searchsorted(pairs[:, 0], np.arange(len(stand_ins) + 1))


def _runs(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Every place from each start up to its stop, each beside the number of its run."""
    lengths = np.maximum(stops - starts, 0)
    if lengths.sum() > _MOST_PAIRS:
        raise InputError("too many of its ranges overlap. Give each policy just one row.")
    run = np.repeat(np.arange(len(starts)), lengths)
    return run, np.arange(len(run)) + (starts - (np.cumsum(lengths) - lengths))[run]
