"""Several tables as one, so that lives on different tables, or of either sex, are priced together."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, groups, take
from premcalc.mortality.base import Rates


class Stacked(Rates):
    """Each row is on the table that `which` numbers."""

    def __init__(self, tables: Sequence[Rates], which: Ints) -> None:
        self.tables, self.which = tables, which
        self.by_age_only = all(table.by_age_only for table in tables)

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        return (self.which,)

    def take(self, rows: Rows) -> "Stacked":
        return Stacked(self.tables, take(self.which, rows))

    def limits(self) -> Floats:
        return np.array([table.age_limit for table in self.tables], float).take(self.which)

    def lifespan(self, age: Floats) -> Floats:
        ends = np.concatenate([table.lifespan(np.zeros(1)) for table in self.tables])
        return ends.take(self.which) - age

    def rates(self, issue: Ints, years: int) -> Floats:
        rates = np.empty((len(issue), years))
        for rows in groups(self.which):
            rates[rows] = self.tables[self.which[rows][0]].rates(issue[rows], years)
        return rates
