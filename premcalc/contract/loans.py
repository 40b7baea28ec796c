"""The balance of a loan that is repaid in level monthly instalments."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, nonzero, take
from premcalc.contract.per_policy import PerPolicy

_NO_INTEREST = 1e-100  # a monthly force at which the balance falls in a straight line, with no 0 / 0


@dataclass(frozen=True, repr=False, eq=False)
class Balance(PerPolicy):
    """What is owed on a loan of 1 that runs for n `months` from the month `first` since issue.

    With j a twelfth of the `rate`, the balance after k instalments is (1 − (1 + j)^(k − n)) / (1 − (1 + j)^−n).
    """

    rate: Floats
    first: Ints
    months: Ints

    def at(self, month: Ints, rows: Rows = slice(None)) -> Floats:
        """The balance as a month starts, counted from 0 at issue. Before the loan it is 1. Rows run last."""
        months, force = take(self.months, rows), np.maximum(np.log1p(take(self.rate, rows) / 12), _NO_INTEREST)
        power = (month - (take(self.first, rows) + months)) * force  # ln (1 + j)^(k − n)
        at_first = months * -force
        return np.asarray(np.expm1(np.clip(power, at_first, 0, out=power), out=power) / np.expm1(at_first))

    def values(self, years: int, first: Ints, rows: Rows) -> Floats:
        """[year, month, row] for some rows, from the `first` policy year of each."""
        return self.at(np.arange(12 * years).reshape(years, 12, 1) + 12 * (first if nonzero(first) else 0), rows)

    @property
    def instalment(self) -> Floats:
        """What is repaid each month: j / (1 − (1 + j)^−n)."""
        force = np.maximum(np.log1p(self.rate / 12), _NO_INTEREST)
        return np.asarray(np.expm1(force) / -np.expm1(self.months * -force))

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        """What the balance depends on in each row."""
        return self.rate, self.first, self.months
