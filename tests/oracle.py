"""A second calculator that shares nothing with the engine.

It follows the cash of a policy along given lifetimes, payment by payment. Weights on the lifetimes, from
quadrature or from a seeded simulation, then give every expected value.
"""

import csv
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


def lives_of(policy):
    laws = {"sult": (0.00022, 2.7e-6, 1.124), "ilt": (0.0007, 0.00005, 10**0.04)}
    return [
        MakehamLife(life["age"], *laws[life["mortality"]])
        if life["mortality"] in laws
        else TableLife(life, policy.get("fractional", "udd"))
        for life in policy["lives"]
    ]


def last_year(policy):
    if "term" in policy:
        return policy.get("defer", 0) + policy["term"]
    years = 1 + max(int(np.argmax(life.survival(np.arange(140.0)) < 1e-17)) for life in lives_of(policy))
    return max(years, policy.get("defer", 0) + policy.get("guarantee", 0))


def quadrature(policy):
    """Lifetimes of one or two lives and their weights, exact for whatever is smooth between payment dates."""
    lives, years = lives_of(policy), last_year(policy)
    counts = [m for m in (policy.get("frequency"), policy.get("annuity_frequency")) if isinstance(m, int)]
    steps = np.arange(often := max([4, *counts])) / often
    parts = np.array(sorted({*steps, *(kink for life in lives for kink in life.kinks)}))
    edges = np.append((np.arange(years)[:, None] + parts).ravel(), years)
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


def _at(values, year):
    return np.take(values, year, mode="clip") if isinstance(values, list) else values + 0 * year


class Cash:
    """What a policy pays and receives along each row of lifetimes, valued at the anniversary `since`."""

    def __init__(self, policy, times, since=0):
        self.p, self.times, self.since, self.years = policy, times, since, last_year(policy)
        self.product, self.defer = policy.get("product", "endowment"), policy.get("defer", 0)
        self.year = np.arange(self.years + 2)
        if spot := policy.get("spot_rates"):
            self.v = (1 + _at(spot, self.year - 1)) ** -self.year
        else:
            self.v = np.append(1, np.cumprod(1 / (1 + _at(policy["interest"], self.year))))
        self.ends, self.claimed = self._follow_the_deaths()
        self.first_death = times.min(axis=1)
        annuity = self.product == "annuity"
        self.paying_years = policy.get("premium_term", (self.defer or 1) if annuity else self.years)
        single = annuity and not self.defer and "premium_term" not in policy
        self.frequency = 1 if single else policy.get("frequency", 1)
        reversionary = self.product == "reversionary-annuity"
        self.stops = self._while("all-alive" if reversionary else policy.get("premiums_while"))

    def _follow_the_deaths(self):
        lives, status = self.times.shape[1], self.p.get("status", "joint")
        needed = {"joint": lives, "last-survivor": 1}.get(status) or int(status[-1])
        order = self.p.get("order") or ["any"] * (lives - needed + 1)
        order = [1, 2] if self.product == "reversionary-annuity" else order
        who, when = np.argsort(self.times, axis=1) + 1, np.sort(self.times, axis=1)
        ends, going = when[:, len(order) - 1], np.ones(len(when), bool)
        for place, life in enumerate(order):
            later = [named for named in order[place + 1 :] if named != "any"]
            fits = ~np.isin(who[:, place], later) if life == "any" else who[:, place] == life
            ends, going = np.where(going & ~fits, when[:, place], ends), going & fits
        return ends, going & (ends < self.years)

    def _while(self, rule):
        if rule in (None, "in-force"):
            return self.ends
        return np.minimum(self.ends, self.first_death if rule == "all-alive" else self.times[:, rule - 1])

    def discount(self, time):
        year = np.minimum(time, self.years).astype(int)
        return self.v[year] * (self.v[year + 1] / self.v[year]) ** np.minimum(time - year, 1) / self.v[self.since]

    def benefit(self, year):
        covered = np.maximum(year - self.defer, 0)
        grown = _at(self.p["benefit"], covered) * (1 + self.p.get("benefit_growth", 0)) ** covered
        return grown + self.p.get("benefit_step", 0) * covered

    def stream(self, yearly, frequency, until, arrears=False):
        """Amounts a year, in instalments, for as long as they fall before `until`."""
        total = np.zeros(len(self.times))
        for year in range(self.since, self.years):
            if not yearly[year]:
                continue
            if frequency == "continuous":
                span, force = np.clip(until - year, 0, 1), np.log(self.v[year] / self.v[year + 1])
                total += yearly[year] * self.discount(year) * (-np.expm1(-force * span) / force if force else span)
                continue
            for date in year + (np.arange(frequency) + arrears) / frequency:
                total += yearly[year] / frequency * self.discount(date) * (date < until)
        return total

    def _claim(self):
        at = self.ends if self.p.get("claims_paid") == "immediately" else np.floor(self.ends) + 1
        return self.claimed * self.discount(at)

    def death_claim(self):
        insures = self.product in ("endowment", "term", "whole-life")
        return self.claimed & (self.ends > self.defer) & insures

    def _maturity(self):
        amount = self.p.get("maturity_benefit", self.benefit(self.years - 1)) * ("endowment" in self.product)
        return amount, (self._while(self.p.get("maturity_while")) > self.years) * self.discount(self.years)

    def benefits(self):
        amount, matures = self._maturity()
        year = np.minimum(self.ends, self.years).astype(int)
        value = self.death_claim() * self._claim() * self.benefit(year) + amount * matures
        if "annuity" not in self.product:
            return value

        def paid(start, stop, until):
            yearly = self.benefit(self.year) * (self.year >= start) * (self.year < stop)
            arrears = self.p.get("annuity_paid") == "arrears"
            return self.stream(yearly, self.p.get("annuity_frequency", 1), until, arrears)

        assured, share = self.defer + self.p.get("guarantee", 0), self.p.get("survivor_share", 1)
        together, to_the_end = (paid(assured, NEVER, until) for until in (self.first_death, self.ends))
        level = (self.ends > self.defer) * np.where(self.first_death > self.defer, 1, share)
        return (
            together * (self.product == "annuity")
            + (to_the_end - together) * share
            + level * paid(self.defer, assured, NEVER)
        )

    def premiums(self, shares=1):
        return self.stream((self.year < self.paying_years) * shares, self.frequency, self.stops)

    def commission(self):
        return self.premiums(
            np.where(self.year, self.p.get("renewal_commission", 0), self.p.get("initial_commission", 0))
        )

    def refunds(self):
        if not self.p.get("refund_premiums"):
            return np.zeros(len(self.times))
        m = self.frequency
        paid = np.minimum(self.stops if m == "continuous" else np.ceil(self.stops * m) / m, self.paying_years)
        return paid * self._claim() * (self.ends < (self.defer if self.product == "annuity" else NEVER))

    def expenses(self):
        def field(name):
            return self.p.get(name, 0)

        benefit = self.benefit(self.year)
        yearly = field("renewal_expense") * (1 + field("expense_inflation")) ** self.year
        yearly = yearly + field("renewal_loading") * benefit
        yearly = np.where(self.year, yearly, field("initial_expense") + field("initial_loading") * benefit)
        amount, matures = self._maturity()
        claims = self.death_claim() * self._claim() + (amount > 0) * matures
        return self.stream(yearly, 1, self.ends) + field("claim_expense") * claims

    def net_loss(self, premium):
        return self.benefits() - premium * (self.premiums() - self.refunds())

    def gross_loss(self, premium):
        return self.net_loss(premium) + self.expenses() + premium * self.commission()

    def in_state(self, label):
        """The rows that are in force at the anniversary, with just the lives of `1+2` alive."""
        named = [str(life + 1) in label for life in range(self.times.shape[1])]
        return (self.ends > self.since) & ((label == "in-force") | ((self.times > self.since) == named).all(axis=1))
