"""Life tables: yearly rates by age, with or without a select period."""

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.mortality.base import Rates


class LifeTable(Rates):
    """Ultimate rates from `ultimate_from`, and select rates by age at selection and duration.

    A table that ends below 1 is closed with a rate of 1 a year later. A select cell that is NaN takes
    the ultimate rate of the age reached.
    """

    def __init__(
        self, ultimate_from: int, ultimate: Floats, select_from: int = 0, select: Floats | None = None
    ) -> None:
        self.ultimate_from, self.ultimate = ultimate_from, ultimate
        self.select_from, self.select = select_from, select
        self.last_age = ultimate_from + len(ultimate) - 1
        self.by_age_only = select is None
        if select is None:
            self.first_age, self.age_limit = ultimate_from, self.last_age + 1
        else:
            self.first_age, self.age_limit = select_from, select_from + len(select)
            row, duration = np.nonzero(~np.isnan(select))
            self.last_age = max(self.last_age, select_from + int((row + duration).max()))
        if ultimate[-1] < 1:
            self.closed_at = self.last_age + 1

    def without_selection(self) -> "LifeTable":
        return LifeTable(self.ultimate_from, self.ultimate)

    def rates(self, issue: Ints, years: int) -> Floats:
        reached = issue[:, None] + np.arange(years) - self.ultimate_from
        rates = np.append(self.ultimate, 1.0)[np.clip(reached, 0, len(self.ultimate))]
        if self.select is not None:
            rows = self.select[np.clip(issue - self.select_from, 0, len(self.select) - 1), :years]
            early = rates[:, : rows.shape[1]]
            np.copyto(early, rows, where=~np.isnan(rows))
        return np.asarray(rates)

    def lifespan(self, age: Floats) -> Floats:
        closed = self.select is None and self.closed_at == np.inf
        return self.last_age + (1 if closed else 2) - age
