"""Interest that changes within a year: the price of 1 due at any time."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from premcalc.arrays import Floats

_FAST_REVERSION = 3  # a κ above which a year is too long to be one smooth piece


class Curve(ABC):
    """The value at issue of 1 due at any time. All the policies of a group share one curve."""

    @abstractmethod
    def log_price(self, time: Floats) -> Floats:
        """ln of the price at issue of 1 due at each time."""

    @property
    @abstractmethod
    def long_force(self) -> float:
        """The force of interest in the far future."""

    @property
    def periods(self) -> int:
        """The equal periods of a year within which the price is smooth."""
        return 12


@dataclass(frozen=True)
class MonthlyCurve(Curve):
    """The ln of the price at 0, 1, 2, ... months, with a constant force between them and `final` after them."""

    logs: tuple[float, ...]
    final: float

    @classmethod
    def through(cls, points: list[tuple[float, float]]) -> "MonthlyCurve":
        """From (years, spot rate) points in order. The last rate holds beyond them."""
        times, rates = np.array([(0, 0), *points]).T
        months = np.arange(round(times[-1] * 12) + 1) / 12
        return cls(tuple(np.interp(months, times, -times * np.log1p(rates)).tolist()), float(np.log1p(rates[-1])))

    def log_price(self, time: Floats) -> Floats:
        months = np.arange(len(self.logs)) / 12
        return np.asarray(np.interp(time, months, self.logs) - self.final * np.maximum(time - months[-1], 0))

    @property
    def long_force(self) -> float:
        return self.final


@dataclass(frozen=True)
class ShortRate(Curve):
    """A short rate that starts at `r0`, and reverts to `theta` at the speed `kappa`, with volatility `sigma`."""

    r0: float
    kappa: float
    theta: float
    sigma: float

    def __str__(self) -> str:
        return f"{type(self).__name__.lower()}:" + ",".join(f"{k}={v:.15g}" for k, v in vars(self).items())

    @property
    def periods(self) -> int:
        return 12 if self.kappa > _FAST_REVERSION else 1


class Vasicek(ShortRate):
    """dr = κ(θ − r) dt + σ dW."""

    def log_price(self, time: Floats) -> Floats:
        b = -np.expm1(-self.kappa * time) / self.kappa
        return self.long_force * (b - time) - (self.sigma * b) ** 2 / (4 * self.kappa) - b * self.r0

    @property
    def long_force(self) -> float:
        return self.theta - (self.sigma / self.kappa) ** 2 / 2


class CIR(ShortRate):
    """Cox, Ingersoll and Ross: dr = κ(θ − r) dt + σ √r dW. The usual formula is rearranged to hold as σ nears 0."""

    @property
    def _root(self) -> float:
        return float(np.hypot(self.kappa, np.sqrt(2) * self.sigma))

    def log_price(self, time: Floats) -> Floats:
        root = self._root
        excess, settled = 2 * self.sigma**2 / (root + self.kappa), -np.expm1(-root * time) / (2 * root)
        bend = -np.log1p(-excess * settled) / excess if excess else settled
        return np.asarray(self.long_force * (2 * bend - time) - self.r0 * 2 * settled / (1 - excess * settled))

    @property
    def long_force(self) -> float:
        return 2 * self.kappa * self.theta / (self._root + self.kappa)


SHORT_RATES: dict[str, type[ShortRate]] = {"vasicek": Vasicek, "cir": CIR}
