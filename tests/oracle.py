"""A second calculator that shares nothing with the engine.

It follows the cash of a policy along given lifetimes, payment by payment. The weights of `lifetimes.py` then give
every expected value.
"""

import numpy as np
from lifetimes import NEVER, by_year, last_year

CLAIM_PERIODS = {"end-of-year": 1, "end-of-half-year": 2, "end-of-quarter": 4, "end-of-month": 12, "start-of-month": 12}


def bond_price(model, time):
    """Of 1 due at each time, by the textbook formulas of Vasicek, and of Cox, Ingersoll and Ross."""
    name, _, parameters = model.partition(":")
    if name == "force":
        return np.exp(-float(parameters) * time)
    r0, kappa, theta, sigma = (float(pair.partition("=")[2]) for pair in parameters.split(","))
    if name == "vasicek":
        b = (1 - np.exp(-kappa * time)) / kappa
        return np.exp((theta - sigma**2 / (2 * kappa**2)) * (b - time) - sigma**2 * b**2 / (4 * kappa) - b * r0)
    g = np.sqrt(kappa**2 + 2 * sigma**2)
    d = 2 * g + (kappa + g) * np.expm1(g * time)
    a = (2 * g * np.exp((kappa + g) * time / 2) / d) ** (2 * kappa * theta / sigma**2)
    return a * np.exp(-2 * np.expm1(g * time) / d * r0)


def _integral(function, start, stop):
    """Of a smooth function, from one start to each of many stops."""
    stops, which = np.unique(stop, return_inverse=True)
    x, w = np.polynomial.legendre.leggauss(8)
    return (function(start + np.outer(stops - start, (x + 1) / 2)) @ w * (stops - start) / 2)[which]


def _within(years, year):
    """Whether years that count from 0 are among the policy years `3..5`."""
    first, last = map(int, years.split(".."))
    return (year >= first - 1) & (year < last)


class Cash:
    """What a policy pays and receives along each row of lifetimes, valued `since` years after issue."""

    def __init__(self, policy, times, since=0):
        self.p, self.times, self.since, self.years = policy, times, since, last_year(policy)
        self.product, self.defer = policy.get("product", "endowment"), policy.get("defer", 0)
        self.year = np.arange(self.years + 2)
        if spot := policy.get("spot_rates"):
            self.v = (1 + by_year(spot, self.year - 1)) ** -self.year
        elif not isinstance(policy["interest"], str):
            self.v = np.append(1, np.cumprod(1 / (1 + by_year(policy["interest"], self.year))))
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

    def _price(self, time):
        time = np.minimum(time, self.years + 1)
        if isinstance(self.p.get("interest"), str):
            return bond_price(self.p["interest"], time)
        year = np.minimum(time, self.years).astype(int)
        return self.v[year] * (self.v[year + 1] / self.v[year]) ** (time - year)

    def discount(self, time):
        return self._price(time) / self._price(self.since)

    def benefit(self, year):
        covered = np.maximum(year - self.defer, 0)
        grown = by_year(self.p["benefit"], covered) * (1 + self.p.get("benefit_growth", 0)) ** covered
        return grown + self.p.get("benefit_step", 0) * covered

    def stream(self, yearly, frequency, until, arrears=False, past=None):
        """Amounts a year, in instalments, for as long as they fall before `until`.

        With `past`, another way to discount, they are all those since issue.
        """
        total, since, discount = np.zeros(len(self.times)), 0 if past else self.since, past or self.discount
        for year in range(int(since), self.years):
            if not yearly[year]:
                continue
            if frequency == "continuous":
                start = max(year, since)
                total += yearly[year] * _integral(discount, start, np.clip(until + 0 * total, start, year + 1))
                continue
            for date in year + (np.arange(frequency) + arrears) / frequency:
                total += yearly[year] / frequency * discount(date) * (since - 1e-9 < date) * (date < until)
        return total

    def _paid_at(self, death, timing=None):
        timing = timing or self.p.get("claims_paid", "end-of-year")
        if timing == "immediately":
            return death
        return (np.floor(death * CLAIM_PERIODS[timing]) + timing.startswith("end")) / CLAIM_PERIODS[timing]

    def _claim(self):
        return self.claimed * self.discount(self._paid_at(self.ends))

    def death_claim(self):
        insures = self.product in ("endowment", "term", "whole-life")
        return self.claimed & (self.ends > self.defer) & insures

    def _maturity(self):
        amount = self.p.get("maturity_benefit", self.benefit(self.years - 1)) * ("endowment" in self.product)
        return amount, (self._while(self.p.get("maturity_while")) > self.years) * self.discount(self.years)

    def _deaths(self, payment):
        """Each time at which a payment `upon` may arise, and whether it does."""
        upon = payment["upon"]
        deaths = [self.ends] if upon == "claim" else self.times.T if upon == "any" else [self.times[:, upon - 1]]
        for death in deaths:
            pays = (death > self.since) & (death < self.years) & (death <= self._while(payment.get("while")))
            pays &= _within(payment.get("years", "1..999"), np.floor(death))
            yield death, pays & (self.claimed | (upon != "claim"))

    def _size(self, payment, year):
        if "amount" in payment:
            return by_year(payment["amount"], year)
        return by_year(payment["share"], year) * self.benefit(year)

    def own_payments(self):
        total = np.zeros(len(self.times))
        for payment in self.p.get("payments", ()):
            until = self._while(payment.get("while"))
            if "upon" in payment:
                for death, pays in self._deaths(payment):
                    size = self._size(payment, np.minimum(death, self.years).astype(int))
                    total += pays * size * self.discount(self._paid_at(death, payment.get("paid")))
            elif "at" in payment:
                for date in payment["at"]:
                    total += self._size(payment, date - 1) * self.discount(date) * (date >= self.since) * (date < until)
            else:
                yearly = self._size(payment, self.year) * _within(payment.get("years", "1..999"), self.year)
                total += self.stream(yearly, payment.get("frequency", 1), until, payment.get("paid") == "arrears")
        return total

    def _own_claims(self):
        """1 for each death that brings a payment and no claim of the product's, and for a payment at the end."""
        total, listed = np.zeros(len(self.times)), self.p.get("payments", ())
        for death in self.times.T:
            counted = self.death_claim() & (death == self.ends)
            for payment in (payment for payment in listed if "upon" in payment):
                pays = np.any([pays & (time == death) for time, pays in self._deaths(payment)], axis=0)
                total += (pays & ~counted) * self.discount(self._paid_at(death, payment.get("paid")))
                counted |= pays
        last = [
            self._while(payment.get("while")) > self.years for payment in listed if self.years in payment.get("at", ())
        ]
        return total + np.any(last, axis=0) * ("endowment" not in self.product) * self.discount(self.years)

    def benefits(self):
        amount, matures = self._maturity()
        year = np.minimum(self.ends, self.years).astype(int)
        value = self.death_claim() * self._claim() * self.benefit(year) + amount * matures + self.own_payments()
        if "annuity" not in self.product:
            return value

        def paid(start, stop, until):
            yearly = self.benefit(self.year) * (self.year >= start) * (self.year < stop)
            arrears = self.p.get("annuity_paid") == "arrears"
            return self.stream(yearly, self.p.get("annuity_frequency", 1), until, arrears)

        assured, share = self.defer + self.p.get("guarantee", 0), self.p.get("survivor_share", 1)
        reduces = self.times[:, self.p["reduces_on"] - 1] if "reduces_on" in self.p else self.first_death
        together, to_the_end = (paid(assured, NEVER, until) for until in (np.minimum(reduces, self.ends), self.ends))
        level = (self.ends > self.defer) * np.where(reduces > self.defer, 1, share)
        return value + (
            together * (self.product == "annuity")
            + (to_the_end - together) * share
            + level * paid(self.defer, assured, NEVER)
        )

    def premiums(self, shares=1, past=None):
        yearly = (self.year < self.paying_years) * by_year(self.p.get("premium_pattern", 1), self.year)
        return self.stream(yearly * shares, self.frequency, self.stops, past=past)

    def _renewal(self, name):
        return by_year(self.p.get(f"renewal_{name}", 0), self.year - 1)

    def commission(self):
        return self.premiums(np.where(self.year, self._renewal("commission"), self.p.get("initial_commission", 0)))

    def refunds(self):
        if not self.p.get("refund_premiums"):
            return np.zeros(len(self.times))
        growth, end = 1 + self.p.get("refund_interest", 0), np.minimum(self.ends, self.years)
        paid = self.premiums(past=lambda date: growth**-date) * growth ** self._paid_at(end)
        years = self.p.get("refund_years", f"1..{self.defer if self.product == 'annuity' else 999}")
        return paid * self._claim() * _within(years, np.floor(end))

    def expenses(self):
        def field(name):
            return self.p.get(name, 0)

        benefit = self.benefit(self.year)
        yearly = self._renewal("expense") * (1 + field("expense_inflation")) ** self.year
        yearly = yearly + self._renewal("loading") * benefit
        yearly = np.where(self.year, yearly, field("initial_expense") + field("initial_loading") * benefit)
        amount, matures = self._maturity()
        claims = self.death_claim() * self._claim() + (amount > 0) * matures + self._own_claims()
        return self.stream(yearly, 1, self.ends) + field("claim_expense") * claims

    def net_loss(self, premium):
        return self.benefits() - premium * (self.premiums() - self.refunds())

    def gross_loss(self, premium):
        return self.net_loss(premium) + self.expenses() + premium * self.commission()

    def in_state(self, label):
        """The rows that are in force then, with just the lives of `1+2` alive."""
        named = [str(life + 1) in label for life in range(self.times.shape[1])]
        return (self.ends > self.since) & ((label == "in-force") | ((self.times > self.since) == named).all(axis=1))
