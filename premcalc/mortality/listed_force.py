"""A force that is given for each policy year, whatever the age."""

import numpy as np

from premcalc.arrays import Floats
from premcalc.mortality.base import Mortality


class ListedForce(Mortality):
    """Constant within each year since issue. The last repeats."""

    by_age_only = False

    def __init__(self, listed: tuple[float, ...]) -> None:
        self.listed = np.array(listed)

    def hazard(self, age: Floats, time: Floats) -> Floats:
        year = np.minimum(np.floor(time), len(self.listed) - 1).astype(np.int64)
        before = np.append(0, np.cumsum(self.listed))[year]
        return np.asarray(before + np.where(time > year, self.listed[year] * (time - year), 0) + 0 * age)

    def force(self, age: Floats, time: Floats) -> Floats:
        return np.asarray(self.listed.take(time.astype(np.int64), mode="clip") + 0 * age)
