"""Many cells that differ only in their digits, such as `Rp 1.250.000` and `Rp 7.500.000`.

One of them is read as any cell is, and shows what the digits of the others mean.
"""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints
from premcalc.readers.notation.conventions import tidy

_ZERO = np.uint8(ord("0"))
_EXACT_DIGITS = 15  # a float holds every whole number of so many digits
_EXACT_POWER = 22  # and every power of ten up to this
_INT32_DIGITS = 9
_MOST_RUNS = 12  # of digits in one cell
_ONE_NUMBER = re.compile(r"\D*\d([\d.,' _]*\d)?\D*")


class Shape(NamedTuple):
    """Cells of one length with digits in the same places, and all else equal.

    `letters` has their UTF-8, with shape (bytes, cells). `rows` says where each cell stands in its column.
    """

    letters: NDArray[np.uint8]
    rows: Ints

    def text(self, cell: int = 0) -> str:
        """One of the cells."""
        return self.letters[:, cell].tobytes().decode()

    def runs(self) -> list[range]:
        """Where each run of digits lies. There are none if tidying the text would change them."""
        found = list(re.finditer(rb"[0-9]+", self.letters[:, 0].tobytes()))
        if len(found) > _MOST_RUNS or [run[0].decode() for run in found] != re.findall(r"\d+", tidy(self.text())):
            return []
        return [range(*run.span()) for run in found]

    def integers(self, *runs: range) -> NDArray[Any]:
        """The whole number that some digits make in each cell."""
        places = [place for run in runs for place in run]
        total: NDArray[Any] = np.zeros(len(self.rows), np.int32 if len(places) <= _INT32_DIGITS else np.int64)
        for place in places:
            total *= 10
            total += self.letters[place] - _ZERO
        return total

    def variants(self) -> Ints:
        """A code for each cell, from the only digits that bear on how a number is read.

        A zero at the start of a run rules out a group of thousands or an item of a list, and one at the very end
        makes a decimal mark less likely.
        """
        runs, codes = self.runs(), np.zeros(len(self.rows), np.uint16)
        for place in [run[0] for run in runs] + [run[-1] for run in runs[-1:]]:
            codes *= 2
            codes += self.letters[place] == _ZERO
        return codes.astype(np.int64)


def examples(codes: Ints, cells: Ints) -> Iterator[tuple[int, int]]:
    """Each code that some cells have, with one of those cells."""
    example = np.full(codes.max() + 1, -1)
    example[codes[cells]] = cells
    return ((code, int(example[code])) for code in np.flatnonzero(example >= 0).tolist())


def shaped_numbers(shape: Shape, read: Callable[[str], float | None]) -> Floats:
    """Each cell's number, exactly as `read` would give it but for its range. NaN where a cell must be read alone."""
    runs = shape.runs()
    if not 0 < sum(map(len, runs)) <= _EXACT_DIGITS or not _ONE_NUMBER.fullmatch(tidy(shape.text())):
        return np.full(len(shape.rows), np.nan)
    digits, variants = shape.integers(*runs), shape.variants()
    times, over = np.full((2, variants.max() + 1), np.nan)
    for variant, cell in examples(variants, np.flatnonzero(digits)):
        if value := read(shape.text(cell)):
            power = round(math.log10(abs(value)) - math.log10(digits[cell]))
            if abs(power) <= _EXACT_POWER and float(f"{digits[cell]}e{power}") == abs(value):
                times[variant], over[variant] = math.copysign(10 ** max(power, 0), value), 10 ** max(-power, 0)
    return np.asarray(digits * times.take(variants) / over.take(variants) + 0.0)
