"""Mortality laws, each exact at every instant."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats
from premcalc.mortality.base import Mortality


def _grown(rate: float, time: Floats) -> Floats:
    """∫ exp(rate · s) ds from 0 to `time`."""
    return np.expm1(rate * time) / rate if rate else time


class Makeham(Mortality):
    """μ(x) = A + B·c^x. Gompertz has A = 0, and a constant force has B = 0."""

    def __init__(self, a: float, b: float, c: float, first_age: float = 0) -> None:
        self.a, self.b, self.c, self.first_age = a, b, c, first_age

    def hazard(self, age: Floats, time: Floats) -> Floats:
        return self.a * time + self.b * self.c**age * _grown(np.log(self.c), time)

    def force(self, age: Floats, time: Floats) -> Floats:
        return np.asarray(self.a + self.b * self.c**age * np.exp(np.log(self.c) * time))


class SelectMakeham(Mortality):
    """Makeham's force, times discount^(period − s) at duration s within the select period."""

    by_age_only = False

    def __init__(self, ultimate: Makeham, discount: float, period: int) -> None:
        self.ultimate, self.discount, self.period = ultimate, discount, period

    def without_selection(self) -> Makeham:
        return self.ultimate

    def hazard(self, age: Floats, time: Floats) -> Floats:
        law, early, wear = self.ultimate, np.minimum(time, self.period), -np.log(self.discount)
        select = law.a * _grown(wear, early) + law.b * law.c**age * _grown(wear + np.log(law.c), early)
        return self.discount**self.period * select + law.hazard(age + self.period, time - early)

    def force(self, age: Floats, time: Floats) -> Floats:
        return self.ultimate.force(age, time) * self.discount ** np.maximum(self.period - time, 0)


class Weibull(Mortality):
    """μ(x) = k·x^n."""

    def __init__(self, k: float, n: float) -> None:
        self.k, self.n = k, n

    def hazard(self, age: Floats, time: Floats) -> Floats:
        power = self.n + 1
        with np.errstate(all="ignore"):
            grown = np.where(age > 0, age**power * np.expm1(power * np.log1p(time / age)), time**power)
        return self.k / power * grown

    def force(self, age: Floats, time: Floats) -> Floats:
        return self.k * (age + time) ** self.n


class DeMoivre(Mortality):
    """Deaths spread evenly up to the age ω."""

    linear = True

    def __init__(self, omega: float) -> None:
        self.age_limit = omega

    def hazard(self, age: Floats, time: Floats) -> Floats:
        used = time / self.lifespan(age)
        with np.errstate(all="ignore"):
            return np.where(used < 1 - 1e-14, -np.log1p(-used), np.inf)

    def force(self, age: Floats, time: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return 1 / np.maximum(self.lifespan(age) - time, 0)

    def lifespan(self, age: Floats) -> Floats:
        return self.age_limit - age

    def kinks(self, age: Floats, jumps: bool = True) -> list[Floats]:
        return [self.lifespan(age)]


class Pareto(Mortality):
    """tpx = (x / (x + t))^θ, whose force θ / x falls with age."""

    first_age = 1e-9

    def __init__(self, theta: float) -> None:
        self._theta = theta

    def theta(self, age: Floats) -> Floats:
        """θ for each age at issue."""
        return np.full(np.shape(age), self._theta)

    def hazard(self, age: Floats, time: Floats) -> Floats:
        return self.theta(age) * np.log1p(time / age)

    def force(self, age: Floats, time: Floats) -> Floats:
        return self.theta(age) / (age + time)


class EstimatedPareto(Pareto):
    """Hasriati and Nababan's θ = n / Σ ln(x + k), k = 0..n, for a policy of term n."""

    first_age = 1
    by_age_only = False

    def __init__(self, term: int) -> None:
        self.term = term

    def theta(self, age: Floats) -> Floats:
        total: Floats = np.log(age[..., None] + np.arange(self.term + 1)).sum(axis=-1)
        return self.term / total


class Law(NamedTuple):
    """A family of laws as users name it."""

    parameters: tuple[str, ...]
    build: Callable[..., Mortality]
    valid: Callable[..., bool]
    rule: str
    formula: str
    example: str
    other_forms: tuple[tuple[str, ...], ...] = ()


_EXPONENTIAL = (("B", "k"), ("B", "k", "x0"), ("m", "sigma"))


def usual_parameters(given: dict[str, float]) -> dict[str, float] | None:
    """With B and c in place of a force B·e^(k(x − x0)) or e^((x − m)/σ) / σ. None where they cannot be held."""
    try:
        if "sigma" in given:
            given = {**given, "B": 1 / given["sigma"], "k": 1 / given["sigma"], "x0": given["m"]}
        if "B" in given and "k" in given:
            return {**given, "B": given["B"] * math.exp(-given["k"] * given.get("x0", 0)), "c": math.exp(given["k"])}
    except ArithmeticError:
        return None
    return given


LAWS = {
    "pareto": Law(("theta",), Pareto, lambda theta: theta > 0, "theta > 0", "tpx = (x / (x + t))^theta", "theta=0.25"),
    "gompertz": Law(
        ("B", "c"),
        lambda b, c: Makeham(0, b, c),
        lambda b, c: b > 0 and 1 <= c <= 10,
        "B > 0 and c from 1 to 10",
        "force B c^x",
        "B=0.0003,c=1.07",
        _EXPONENTIAL,
    ),
    "makeham": Law(
        ("A", "B", "c"),
        Makeham,
        lambda a, b, c: b >= 0 and 1 <= c <= 10 and a + b > 0,
        "B >= 0, A + B > 0 and c from 1 to 10",
        "force A + B c^x",
        "A=0.00022,B=2.7e-6,c=1.124",
        tuple(("A", *form) for form in _EXPONENTIAL),
    ),
    "weibull": Law(
        ("k", "n"),
        Weibull,
        lambda k, n: k > 0 and -1 < n <= 100,
        "k > 0 and n above -1, up to 100",
        "force k x^n",
        "k=2e-12,n=5.5",
    ),
    "de-moivre": Law(
        ("omega",),
        DeMoivre,
        lambda omega: 0 < omega <= 1000,
        "omega above 0, up to 1000",
        "deaths spread evenly up to age omega",
        "omega=100",
    ),
    "constant-force": Law(
        ("mu",), lambda mu: Makeham(mu, 0, 1), lambda mu: mu > 0, "mu > 0", "force mu at every age", "mu=0.02"
    ),
}

_STANDARD = Makeham(0.00022, 2.7e-6, 1.124)
TEXTBOOK: dict[str, tuple[Mortality, str, str]] = {
    "sult": (
        _STANDARD,
        "Standard Ultimate Life Table",
        "Dickson, Hardy and Waters: Makeham's law with A = 0.00022, B = 2.7e-6, c = 1.124.",
    ),
    "sssm": (
        SelectMakeham(_STANDARD, 0.9, 2),
        "Standard Select Survival Model",
        "Dickson, Hardy and Waters: sult's force, times 0.9^(2-s) for the first two years.",
    ),
    "ilt": (
        Makeham(0.0007, 0.00005, 10**0.04, first_age=13),
        "Illustrative Life Table",
        "Bowers and others: Makeham's law with A = 0.0007, B = 0.00005, c = 10^0.04, from age 13.",
    ),
}
