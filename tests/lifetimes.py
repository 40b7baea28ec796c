"""Lifetimes and their weights, from quadrature or a seeded simulation. Nothing is shared with the engine."""

import csv
import math
from itertools import pairwise
from pathlib import Path

import numpy as np

TABLES = Path(__file__).parent.parent / "tables"
NEVER = 1e6


class TableLife:
    """A life on a shipped table, with its rating and an assumption within each year of age."""

    def __init__(self, life, fractional):
        with (TABLES / f"{life['mortality']}.csv").open() as file:
            q = np.array([float(row[life["sex"]]) for row in csv.DictReader(file) if row[life["sex"]]])
        rated = np.minimum(q * life.get("rating", 1) + life.get("flat_extra", 0) / 1000, 1)
        self.q, self.fractional = np.append(np.where(q == 1, 1, rated), np.ones(300)), fractional
        self.l = np.append(1, np.cumprod(1 - self.q))
        self.age = life["age"] + life.get("age_shift", 0)
        self.kinks = [-self.age % 1]

    def _at(self, age):
        """Survivors and their rate of fall."""
        whole = np.floor(age).astype(int)
        s, q, start = age - whole, self.q[whole], self.l[whole]
        if self.fractional == "udd":
            return start * (1 - s * q), start * q
        q = np.minimum(q, 1 - 1e-15)
        if self.fractional == "constant-force":
            return start * (1 - q) ** s, -start * (1 - q) ** s * np.log(1 - q)
        return start * (1 - q) / (1 - (1 - s) * q), start * (1 - q) * q / (1 - (1 - s) * q) ** 2

    def survival(self, time):
        return self._at(self.age + time)[0] / self._at(np.array(self.age))[0]

    def density(self, time):
        return self._at(self.age + time)[1] / self._at(np.array(self.age))[0]


class MakehamLife:
    kinks = ()

    def __init__(self, age, a, b, c):
        self.age, self.a, self.b, self.c = age, a, b, c

    def survival(self, time):
        return np.exp(-self.a * time - self.b * (self.c ** (self.age + time) - self.c**self.age) / np.log(self.c))

    def density(self, time):
        return self.survival(time) * (self.a + self.b * self.c ** (self.age + time))


class ListedLife(TableLife):
    """A life with `q:` rates, which count from issue."""

    def __init__(self, life, fractional):
        self.q = by_year([float(q) for q in life["mortality"][2:].split(";")], np.arange(300))
        self.l, self.age, self.kinks, self.fractional = np.append(1, np.cumprod(1 - self.q)), 0, (), fractional


class ReratedLife:
    """In each policy year, it dies as would a life that always had that year's rating and extra."""

    def __init__(self, life, fractional):
        lists = {name: life[name] for name in ("rating", "flat_extra") if name in life}
        self.lives = [
            TableLife(life | {name: by_year(values, year) for name, values in lists.items()}, fractional)
            for year in range(max(map(np.size, lists.values())))
        ]
        self.kinks = self.lives[0].kinks

    def _joined(self, figure, time):
        found, scale = getattr(self.lives[0], figure)(time), 1
        for year, (before, life) in enumerate(pairwise(self.lives), 1):
            scale *= before.survival(np.array(year)) / life.survival(np.array(year))
            found = np.where(time >= year, scale * getattr(life, figure)(time), found)
        return found

    def survival(self, time):
        return self._joined("survival", time)

    def density(self, time):
        return self._joined("density", time)


def by_year(values, year):
    """A number, or a list whose last value repeats."""
    return np.take(values, year, mode="clip") if isinstance(values, list) else values + 0 * year


def lives_of(policy):
    laws = {"sult": (0.00022, 2.7e-6, 1.124), "ilt": (0.0007, 0.00005, 10**0.04)}

    def model(life):
        if life["mortality"] in laws:
            return MakehamLife(life["age"], *laws[life["mortality"]])
        rerated = any(isinstance(value, list) for value in life.values())
        kind = ListedLife if life["mortality"].startswith("q:") else ReratedLife if rerated else TableLife
        return kind(life, policy.get("fractional", "udd"))

    return list(map(model, policy["lives"]))


def in_months(policy):
    lengths = (policy.get(name, 0) for name in ("term", "defer", "premium_term", "guarantee"))
    return "loan_rate" in policy or any(length % 1 for length in lengths)


def last_year(policy):
    if "term" in policy:
        months = round(12 * (policy.get("defer", 0) + policy["term"]))
        return months / 12 if months % 12 else months // 12
    years = 1 + max(int(np.argmax(life.survival(np.arange(140.0)) < 1e-17)) for life in lives_of(policy))
    return max(years, math.ceil(policy.get("defer", 0) + policy.get("guarantee", 0)))


def quadrature(policy, since=0):
    """Lifetimes of one or two lives and their weights, exact for whatever is smooth between payment dates."""
    lives, years = lives_of(policy), last_year(policy)
    timings = [policy.get(name) for name in ("frequency", "annuity_frequency", "claims_paid")]
    timings += [payment.get(name) for payment in policy.get("payments", ()) for name in ("frequency", "paid")]
    steps = (
        np.arange(often := 12 if in_months(policy) or {12, "end-of-month", "start-of-month"} & set(timings) else 4)
        / often
    )
    parts = np.array(sorted({*steps, since % 1, *(kink for life in lives for kink in life.kinks)}))
    edges = (np.arange(years)[:, None] + parts).ravel()
    edges = np.append(edges[edges < years - 1e-9], years)
    x, w = np.polynomial.legendre.leggauss(5)
    x, w = (x + 1) / 2, w / 2
    times = np.append(edges[:-1, None] + np.diff(edges)[:, None] * x, NEVER)
    widths = (np.diff(edges)[:, None] * w).ravel()
    weights = [np.append(life.density(times[:-1]) * widths, life.survival(np.array(years))) for life in lives]
    if len(lives) == 1:
        return times[:, None], weights[0]
    cell = np.arange(len(times)) // len(x)
    i, j = np.nonzero((cell[:, None] != cell) | (times == NEVER))
    points, masses = [np.column_stack([times[i], times[j]])], [weights[0][i] * weights[1][j]]
    outer, inner, area = np.repeat(x, len(x)), np.outer(x, x).ravel(), np.outer(w * x, w).ravel()
    for low, high in pairwise(edges):  # both die in one cell: a triangle for each order
        for first, second in ((outer, inner), (inner, outer)):
            s, t = low + (high - low) * first, low + (high - low) * second
            points.append(np.column_stack([s, t]))
            masses.append(lives[0].density(s) * lives[1].density(t) * area * (high - low) ** 2)
    return np.concatenate(points), np.concatenate(masses)


def copula(name, theta, u, v):
    if name == "clayton":
        return (u**-theta + v**-theta - 1) ** (-1 / theta)
    if name == "gumbel":
        return np.exp(-(((-np.log(u)) ** theta + (-np.log(v)) ** theta) ** (1 / theta)))
    return -np.log(1 + np.expm1(-theta * u) * np.expm1(-theta * v) / np.expm1(-theta)) / theta


def _bisect(falling, target, high):
    low, high = np.zeros_like(target), np.full_like(target, high)
    for _ in range(32):
        middle = (low + high) / 2
        above = falling(middle) > target
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return low


def simulation(policy, size, seed=0):
    """Random lifetimes, by inverting each life's survival, and their equal weights."""
    random, lives = np.random.default_rng(seed), lives_of(policy)
    uniform = random.uniform(1e-9, 1 - 1e-9, (len(lives), size))
    name, _, parameter = policy.get("dependence", "none:0").partition(":")
    if name in ("frank", "clayton", "gumbel"):
        u = uniform[0]

        def given_first(v):  # minus ∂C/∂u, by a complex step
            return -copula(name, float(parameter), u + 1e-30j, v).imag * 1e30

        uniform[1] = _bisect(given_first, -uniform[1], 1.0)
    times = np.column_stack([_bisect(life.survival, u, 140.0) for life, u in zip(lives, uniform, strict=True)])
    if name == "common-shock":
        shock = random.exponential(1 / float(parameter), (size, 1))
        times = np.minimum(times, shock + random.uniform(0, 1e-9, times.shape))
    return times, np.full(size, 1 / size)
