"""How two lifetimes depend on each other: survival copulas, and a common shock.

A copula gives P(T1 > s, T2 > t) = C(u, v), with u = sp1 and v = tp2. Its methods take the hazards
a = −ln u and b = −ln v and return logarithms, which keeps rare states, such as an early widowhood,
to full relative precision.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats
from premcalc.roots import root


@np.errstate(all="ignore")
def _with_limits(formula: Callable[[Floats, Floats], Floats], a: Floats, b: Floats) -> Floats:
    """A formula, with limits in place of its 0/0 where the other life's fate is certain, or this one is long dead."""
    if not b.any():
        return np.zeros(np.broadcast_shapes(a.shape, b.shape))
    log = np.minimum(formula(a, b), 0)
    np.copyto(log, 0, where=(b == 0) | (a > 700))
    np.copyto(log, -np.inf, where=np.isinf(b))
    return log


def _log_one_plus_exp(x: Floats) -> Floats:
    """ln(1 + eˣ), several times quicker than `np.logaddexp`."""
    return np.asarray(np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x))))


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
        return _with_limits(self._given_survival, a, b)

    def given_death(self, a: Floats, b: Floats) -> Floats:
        """ln ∂C/∂u: that the other life survives, given that this one dies just then."""
        return _with_limits(self._given_death, a, b)

    @abstractmethod
    def _given_survival(self, a: Floats, b: Floats) -> Floats: ...

    @abstractmethod
    def _given_death(self, a: Floats, b: Floats) -> Floats: ...

    @abstractmethod
    def kendall_tau(self) -> float:
        """The rank correlation of the two lifetimes."""

    @classmethod
    def theta_for(cls, tau: float) -> float:
        """The θ that has a Kendall's τ, which rises with θ. A τ beyond the family's reach gives its nearest θ."""

        def gap(theta: Floats) -> Floats:
            return np.array([cls(float(theta[0])).kendall_tau() - tau])

        low, high = np.array([[cls.lowest], [cls.highest]], float)
        if gap(low) >= 0 or gap(high) <= 0:
            return cls.lowest if gap(low) >= 0 else cls.highest
        return round(float(root(gap, low, high, 1e-14)[0]), 12)


class Clayton(Copula):
    """C = (u^−θ + v^−θ − 1)^(−1/θ): strongest between the longest lives."""

    lowest = independent = 0

    def _given_survival(self, a: Floats, b: Floats) -> Floats:
        excess = self.theta * (b - a) + np.log(-np.expm1(-self.theta * b))
        return -_log_one_plus_exp(excess) / self.theta

    def _given_death(self, a: Floats, b: Floats) -> Floats:
        return (1 + self.theta) * self._given_survival(a, b)

    def kendall_tau(self) -> float:
        return self.theta / (self.theta + 2)


class Gumbel(Copula):
    """C = exp(−(a^θ + b^θ)^(1/θ)): strongest between the earliest deaths."""

    lowest = independent = 1

    def _stretch(self, a: Floats, b: Floats) -> Floats:
        """ln of (a^θ + b^θ)^(1/θ) / a."""
        return _log_one_plus_exp(self.theta * np.log(b / a)) / self.theta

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
        """C(u, v) = −ln(1 + ratio) / θ."""
        ratio = np.expm1(-theta * u) * np.expm1(-theta * v) / np.expm1(-theta)
        log = np.log1p(ratio)
        if (near := ratio <= -0.5).any():  # near −1, the same 1 + ratio as a sum of terms of one sign
            u, v = u[near], v[near]
            whole = np.exp(-theta * u) * np.expm1(-theta * v) + np.exp(-theta * v) * np.expm1(-theta * (1 - v))
            log[near] = np.log(whole / np.expm1(-theta))
        return np.asarray(log / -theta)

    def _given_survival(self, a: Floats, b: Floats) -> Floats:
        u, b = np.broadcast_arrays(np.exp(-np.minimum(a, 100)), b)  # C / u has reached its limit by a = 100
        dies = self._joint(-self.theta, u, -np.expm1(-b)) / u  # u − C(u, v) is Frank's again
        log, likely = np.log1p(-dies), dies >= 0.5
        log[likely] = np.log(self._joint(self.theta, u[likely], np.exp(-b[likely])) / u[likely])
        return np.asarray(log)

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
