"""What the parts of a group of policies have in common: each array in them has a row for each policy."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from premcalc.arrays import Rows, take


@dataclass(frozen=True, repr=False, eq=False)
class PerPolicy:
    """Whatever is not an array, and holds none, is the same for all the policies."""

    def take(self, rows: Rows) -> Self:
        """A copy with the rows of the given policies alone."""
        return type(self)(**{name: _rows_of(value, rows) for name, value in vars(self).items()})

    def changed(self, **fields: Any) -> Self:
        """A copy with some fields replaced."""
        return replace(self, **fields)


def _rows_of(value: Any, rows: Rows) -> Any:
    if isinstance(value, np.ndarray):
        return take(value, rows)
    if type(value) is tuple:
        return tuple(_rows_of(item, rows) for item in value)
    if type(value) is dict:
        return {name: _rows_of(item, rows) for name, item in value.items()}
    return value.take(rows) if hasattr(value, "take") else value
