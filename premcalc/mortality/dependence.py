"""How two lifetimes depend on each other: survival copulas, and a common shock.

A copula gives P(T1 > s, T2 > t) = C(u, v), with u = sp1 and v = tp2. Its methods take the hazards
a = −ln u and b = −ln v and return logarithms, which keeps rare states, such as an early widowhood,
to full relative precision.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats

_HALVINGS = 60


class CommonShock(NamedTuple):
    """A force, on top of each life's own, that kills whoever is alive."""

    force: float

    def __str__(self) -> str:
        return f"common-shock:{self.force:.12g}"


class Copula(ABC):
    """A symmetric copula of one parameter θ. It joins the lifetimes from issue, or else `from_birth`."""

    lowest: float
    highest: float = 50
    independent: float

    def __init__(self, theta: float, from_birth: bool = False) -> None:
        self.theta, self.from_birth = theta, from_birth

    def __str__(self) -> str:
        return f"{type(self).__name__.lower()}:{self.theta:.12g}" + (",from=birth" if self.from_birth else "")

    def given_survival(self, a: Floats, b: Floats) -> Floats:
        """ln C(u, v) / u: that the other life survives, given that this one does."""
        with np.errstate(all="ignore"):
            return self._settled(self._given_survival(a, b), a, b)

    def given_death(self, a: Floats, b: Floats) -> Floats:
        """ln ∂C/∂u: that the other life survives, given that this one dies just then."""
        with np.errstate(all="ignore"):
            return self._settled(self._given_death(a, b), a, b)

    @staticmethod
    def _settled(log: Floats, a: Floats, b: Floats) -> Floats:
        """Replace the formulas' 0/0 where the other life's fate is certain, or this one is long dead."""
        return np.where(np.isinf(b), -np.inf, np.where((b == 0) | (a > 700), 0.0, np.minimum(log, 0)))

    @abstractmethod
    def _given_survival(self, a: Floats, b: Floats) -> Floats: ...

    @abstractmethod
    def _given_death(self, a: Floats, b: Floats) -> Floats: ...

    @abstractmethod
    def kendall_tau(self) -> float:
        """The rank correlation of the two lifetimes."""

    @classmethod
    def theta_for(cls, tau: float) -> float:
        """The θ that has a Kendall's τ, by bisection: τ rises with θ."""
        low, high = cls.lowest, cls.highest
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (middle, high) if cls(middle).kendall_tau() < tau else (low, middle)
        return round(high, 12)


class Clayton(Copula):
    """C = (u^−θ + v^−θ − 1)^(−1/θ): strongest between the longest lives."""

    lowest = independent = 0

    def _given_survival(self, a: Floats, b: Floats) -> Floats:
        excess = self.theta * (b - a) + np.log(-np.expm1(-self.theta * b))
        return -np.logaddexp(0, excess) / self.theta

    def _given_death(self, a: Floats, b: Floats) -> Floats:
        return (1 + self.theta) * self._given_survival(a, b)

    def kendall_tau(self) -> float:
        return self.theta / (self.theta + 2)


class Gumbel(Copula):
    """C = exp(−(a^θ + b^θ)^(1/θ)): strongest between the earliest deaths."""

    lowest = independent = 1

    def _stretch(self, a: Floats, b: Floats) -> Floats:
        """ln of (a^θ + b^θ)^(1/θ) / a."""
        return np.logaddexp(0, self.theta * np.log(b / a)) / self.theta

    def _given_survival(self, a: Floats, b: Floats) -> Floats:
        return np.where(a > 0, -a * np.expm1(self._stretch(a, b)), -b)

    def _given_death(self, a: Floats, b: Floats) -> Floats:
        return self._given_survival(a, b) - (self.theta - 1) * self._stretch(a, b)

    def kendall_tau(self) -> float:
        return 1 - 1 / self.theta


class Frank(Copula):
    """C = −ln(1 + (e^−θu − 1)(e^−θv − 1) / (e^−θ − 1)) / θ: even over all ages, and of either sign."""

    lowest, independent = -50, 0

    @staticmethod
    def _joint(theta: float, u: Floats, v: Floats) -> Floats:
        ratio = np.expm1(-theta * u) * np.expm1(-theta * v) / np.expm1(-theta)
        # Near ratio = −1, the same 1 + ratio as a sum of terms of one sign.
        whole = np.exp(-theta * u) * np.expm1(-theta * v) + np.exp(-theta * v) * np.expm1(-theta * (1 - v))
        return np.asarray(-np.where(ratio > -0.5, np.log1p(ratio), np.log(whole / np.expm1(-theta))) / theta)

    def _given_survival(self, a: Floats, b: Floats) -> Floats:
        u = np.exp(-np.minimum(a, 100))  # the ratio has reached its limit by then
        lost = self._joint(-self.theta, u, -np.expm1(-b)) / u  # u − C(u, v) is Frank's again
        return np.where(lost < 0.5, np.log1p(-lost), np.log(self._joint(self.theta, u, np.exp(-b)) / u))

    def _given_death(self, a: Floats, b: Floats) -> Floats:
        u, v, theta = np.exp(-a), np.exp(-b), self.theta
        return np.asarray(-np.log1p(np.exp(theta * (u - v)) * np.expm1(theta * np.expm1(-b)) / np.expm1(-theta * v)))

    def kendall_tau(self) -> float:
        if abs(self.theta) < 1e-3:
            return self.theta / 9
        nodes, weights = np.polynomial.legendre.leggauss(64)
        t = self.theta * (nodes + 1) / 2
        debye = float(weights @ (t / np.expm1(t))) / 2
        return 1 + 4 * (debye - 1) / self.theta


COPULAS: dict[str, type[Copula]] = {"frank": Frank, "clayton": Clayton, "gumbel": Gumbel}
Dependence = Copula | CommonShock | None
