"""One policy with every combination of some fields' values, as a book."""

import math
import re
from collections.abc import Iterable
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc import limits
from premcalc.book.book import NUMBER, FieldColumn
from premcalc.book.fields import DATE, FIELDS, Key
from premcalc.book.value_types import Number
from premcalc.errors import InputError, Problem, collected, quoted, refusal
from premcalc.intake.entry import Entry
from premcalc.readers.notation import months, numbers
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.notation.evidence import survey
from premcalc.readers.notation.ranges import expand_range, expand_times
from premcalc.readers.policies.cells import Cells
from premcalc.readers.policies.field_columns import read_column
from premcalc.readers.policies.field_names import field_named, resembled


class Axis(NamedTuple):
    """A varied field: its values as parsed, and as the output shows them."""

    key: Key
    column: FieldColumn
    shown: list[Any]


def _axis(name: str, given: object, locale: Locale | None, plans: object) -> Axis:
    found = field_named(name)
    if found is None or found.key.field not in FIELDS:
        match = "age1" if found else resembled(name)
        hint = f" Did you mean {match}?" if match else ""
        raise refusal(f"there is no field {quoted(name)} to vary.{hint}", "--vary")
    field = FIELDS[found.key.field]
    cells = _values(name, given, found.number) if isinstance(given, str) else np.asarray(given, object).tolist()
    if not isinstance(cells, list) or not cells:
        raise refusal(f"{name} needs a list of values. Write it as in term=10,15,20 or age=25..60:5.", "--vary")
    notation = Notation(locale, lambda: survey((field, cell) for cell in cells), typed=True)
    notation.plans = plans
    column = read_column(found, Cells.coded(cells, np.arange(len(cells))), notation)
    if field.kind != DATE and column.numbers is not None and list(column.values) == [NUMBER]:
        whole = (column.numbers % 1 == 0).all() and np.abs(column.numbers).max() < 1e15
        return Axis(found.key, column, (column.numbers.astype(np.int64) if whole else column.numbers).tolist())
    return Axis(found.key, column, [str(cell) for cell in cells])


def _values(name: str, text: str, kind: Number | None) -> list[str]:
    """Split at semicolons, or else at commas that are not inside a law's parameters."""
    items = text.split(";") if ";" in text else re.split(r",(?! ?\w+=)", text)
    if ";" not in text and kind and any(re.match(r"0\d", item) for item in items[1:]):
        message = f"the commas in {quoted(text)} could be read two ways. Separate the values with semicolons."
        raise refusal(message, "--vary")
    timed = kind is not None and kind.whole_months
    *first, last = map(str.strip, items)
    if timed and first and months.count_in(last, initial=True) and None not in map(numbers.plain, first):
        message = f"in {quoted(text)}, only the last value has a unit. Give each its own, as in 6 months,2 years."
        raise refusal(f"{name}: {message}", "--vary")
    expand = expand_times if timed else expand_range
    try:
        ranges = [expand(item, limits.GRID_CELLS) or [item.strip()] for item in items if item.strip()]
    except InputError as error:
        raise refusal(f"{name}: {error}", "--vary") from None
    return [value for some in ranges for value in some]


class VariedBook:
    """A row for each cell, with the last axis changing fastest. With no axes, it is the policy alone."""

    def __init__(self, entry: Entry, vary: Iterable[tuple[str, object]], locale: Locale | None) -> None:
        problems: list[Problem] = []
        axes = (collected(problems, _axis, name, given, locale, entry.plans) for name, given in vary)
        self.axes = [axis for axis in axes if axis]
        keys = [axis.key for axis in self.axes]
        size = math.prod(self.shape)
        if any(a.field == b.field and (a.life == b.life or not a.life * b.life) for a, b in combinations(keys, 2)):
            problems.append(Problem("a field is varied twice. Give all its values in one list.", "--vary"))
        if size > limits.GRID_CELLS:
            message = f"{size:,} cells are over the limit of {limits.GRID_CELLS:,}. Vary less."
            problems.append(Problem(message, "--vary"))
        if problems:
            raise InputError(*entry.problems(), *problems)
        self.index = np.unravel_index(np.arange(size), self.shape) if keys else ()
        book = entry.book({axis.key: axis.column.take(at) for axis, at in zip(self.axes, self.index, strict=True)})
        if problems := entry.problems():
            raise InputError(*problems)
        if beyond := [key for key in keys if key.life > book.lives.max()]:
            raise refusal(f"there is no life {beyond[0].life} for {beyond[0]} to change. Give its age.", "--vary")
        self.book, self.entry = book, entry

    @property
    def shape(self) -> list[int]:
        """The number of values of each axis."""
        return [len(axis.shown) for axis in self.axes]

    def varied(self) -> dict[str, NDArray[Any]]:
        """Each varied field's value in every cell."""
        return {str(axis.key): np.array(axis.shown)[at] for axis, at in zip(self.axes, self.index, strict=True)}

    def check(self, faults: dict[int, list[Problem]]) -> None:
        """What every cell has wrong, apart from the varied fields, is the policy's, and is refused."""
        if len(faults) == self.book.size:
            shared, varied = set.intersection(*map(set, faults.values())), [str(axis.key) for axis in self.axes]
            if problems := [problem for problem in faults[0] if problem in shared and problem.field not in varied]:
                raise InputError(*self.entry.problems(problems))


def split_vary(options: Iterable[str]) -> list[tuple[str, str]]:
    """Each `FIELD=VALUES` as its two sides."""
    return [(name.strip(), values) for name, _, values in (item.partition("=") for item in options)]
