"""A second calculator that shares nothing with the engine.

It follows the cash of a policy along given lifetimes, payment by payment. The weights of `lifetimes.py` then give
every expected value.
"""

from copy import copy
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
from lifetimes import NEVER, by_year, in_months, last_year

CLAIM_PERIODS = {"end-of-year": 1, "end-of-half-year": 2, "end-of-quarter": 4, "end-of-month": 12, "start-of-month": 12}
INSTANT = 1e-9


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


def _within(years, time):
    """Whether times since issue are in the policy years `3..5`."""
    first, last = map(int, years.split(".."))
    return (time >= first - 1) & (time < last)


def _whole(time):
    return np.floor(np.minimum(time, 10_000)).astype(int)


def loan_balances(rate, months):
    """Of a loan of 1 as each month starts, by taking each instalment from what is owed with its interest."""
    growth = 1 + rate / 12
    instalment, owed = 1 / sum(growth**-month for month in range(1, months + 1)), [1.0]
    for _ in range(months):
        owed.append(owed[-1] * growth - instalment)
    return np.array(owed)


class Cash:
    """What a policy pays and receives along each row of lifetimes, valued `since` years after issue."""

    def __init__(self, policy, times, since=0):
        self.p, self.times, self.since, self.years = policy, times, since, last_year(policy)
        self.product, self.defer = policy.get("product", "endowment"), policy.get("defer", 0)
        self.year = np.arange(int(self.years) + 3)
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
        time = np.minimum(time, int(self.years) + 1)
        if isinstance(self.p.get("interest"), str):
            return bond_price(self.p["interest"], time)
        year = np.minimum(time, self.years).astype(int)
        return self.v[year] * (self.v[year + 1] / self.v[year]) ** (time - year)

    def discount(self, time):
        return self._price(time) / self._price(self.since)

    def benefit(self, time):
        covered = np.maximum(time - self.defer, 0)
        if "loan_rate" in self.p:
            balances = loan_balances(self.p["loan_rate"], round(12 * self.p["term"]))
            return self.p["benefit"] * by_year(list(balances), _whole(12 * covered))
        year = _whole(covered)
        grown = by_year(self.p["benefit"], year) * (1 + self.p.get("benefit_growth", 0)) ** year
        return grown + self.p.get("benefit_step", 0) * year

    def stream(self, yearly, frequency, until, arrears=False, past=None, origin=0):
        """What is paid at the rate `yearly(time)`, in instalments from an `origin`, if it falls before `until`.

        With `past`, another way to discount, it is all that is paid since issue.
        """
        total, since, discount = np.zeros(len(self.times)), 0 if past else self.since, past or self.discount
        if frequency == "continuous":
            parts = 12 if in_months(self.p) else 1
            for low in np.arange(int(since * parts), round(self.years * parts)) / parts:
                if rate := yearly(low + INSTANT):
                    start = max(low, since)
                    total += rate * _integral(discount, start, np.clip(until + 0 * total, start, low + 1 / parts))
            return total
        for date in origin + np.arange(arrears, (self.years + 1) * frequency) / frequency:
            belongs = date - INSTANT if arrears else date + INSTANT
            if belongs < self.years and date > since - INSTANT and belongs > int(since) and (rate := yearly(belongs)):
                total += rate / frequency * discount(date) * (date < until)
        return total

    def _paid_at(self, death, timing=None):
        timing = timing or self.p.get("claims_paid", "end-of-year")
        if timing == "immediately":
            return death
        periods = CLAIM_PERIODS[timing]
        return np.minimum((np.floor(death * periods) + timing.startswith("end")) / periods, self.years)

    def _claim(self):
        return self.claimed * self.discount(self._paid_at(self.ends))

    def death_claim(self):
        insures = self.product in ("endowment", "term", "whole-life")
        return self.claimed & (self.ends > self.defer) & insures

    def _maturity(self):
        amount = self.p.get("maturity_benefit", self.benefit(self.years - INSTANT)) * ("endowment" in self.product)
        return amount, (self._while(self.p.get("maturity_while")) > self.years) * self.discount(self.years)

    def _deaths(self, payment):
        """Each time at which a payment `upon` may arise, and whether it does."""
        upon = payment["upon"]
        deaths = [self.ends] if upon == "claim" else self.times.T if upon == "any" else [self.times[:, upon - 1]]
        for death in deaths:
            pays = (death > self.since) & (death < self.years) & (death <= self._while(payment.get("while")))
            pays &= _within(payment.get("years", "1..999"), death)
            yield death, pays & (self.claimed | (upon != "claim"))

    def _size(self, payment, time):
        if "amount" in payment:
            return by_year(payment["amount"], _whole(time))
        return by_year(payment["share"], _whole(time)) * self.benefit(time)

    def _rate(self, payment):
        return lambda time: self._size(payment, time) * _within(payment.get("years", "1..999"), time)

    def own_payments(self):
        total = np.zeros(len(self.times))
        for payment in self.p.get("payments", ()):
            until = self._while(payment.get("while"))
            if "upon" in payment:
                for death, pays in self._deaths(payment):
                    size = self._size(payment, np.minimum(death, self.years))
                    total += pays * size * self.discount(self._paid_at(death, payment.get("paid")))
            elif "at" in payment:
                for date in payment["at"]:
                    due = (date >= self.since) * (date < until)
                    total += self._size(payment, date - INSTANT) * self.discount(date) * due
            else:
                arrears = payment.get("paid") == "arrears"
                total += self.stream(self._rate(payment), payment.get("frequency", 1), until, arrears)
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
        insured = self.benefit(np.minimum(self.ends, self.years))
        value = self.death_claim() * self._claim() * insured + amount * matures + self.own_payments()
        if "annuity" not in self.product:
            return value

        def paid(start, stop, until):
            def yearly(time):
                return self.benefit(time) * (start < time < stop)

            arrears = self.p.get("annuity_paid") == "arrears"
            return self.stream(yearly, self.p.get("annuity_frequency", 1), until, arrears, origin=self.defer)

        assured, share = self.defer + self.p.get("guarantee", 0), self.p.get("survivor_share", 1)
        reduces = self.times[:, self.p["reduces_on"] - 1] if "reduces_on" in self.p else self.first_death
        together, to_the_end = (paid(assured, NEVER, until) for until in (np.minimum(reduces, self.ends), self.ends))
        level = (self.ends > self.defer) * np.where(reduces > self.defer, 1, share)
        return value + (
            together * (self.product == "annuity")
            + (to_the_end - together) * share
            + level * paid(self.defer, assured, NEVER)
        )

    def pattern(self, year):
        return by_year(self.p.get("premium_pattern", 1), year) * (1 + self.p.get("premium_growth", 0)) ** year

    def charged(self, year):
        """A policy year's instalments under the tariff, in decimal arithmetic."""
        parts = 1 if self.frequency == "continuous" else self.frequency
        figures = by_year(self.p["premium_rate"], year), by_year(self.p["benefit"], 0), self.p.get("policy_fee", 0)
        rate, benefit, fee, pattern = (Decimal(f"{figure:.15g}") for figure in (*figures, self.pattern(year)))
        instalment = (rate * benefit / 1000 + fee) * pattern
        instalment = (
            instalment * Decimal(str(self.p["modal_factor"])) if "modal_factor" in self.p else instalment / parts
        )
        if unit := Decimal(str(self.p.get("premium_rounding", 0))):
            instalment = (instalment / unit).quantize(Decimal(1), ROUND_HALF_UP) * unit
        return float(instalment * parts)

    def loss_as_charged(self):
        as_charged = copy(self)
        as_charged.pattern = {year: self.charged(year) for year in range(int(self.years) + 1)}.get
        return as_charged.gross_loss(1)

    def premiums(self, share=lambda _: 1, past=None):
        def yearly(time):
            return (time < self.paying_years) * self.pattern(int(time)) * share(time)

        return self.stream(yearly, self.frequency, self.stops, past=past)

    def _renewal(self, name, time):
        return by_year(self.p.get(f"renewal_{name}", 0), int(time) - 1)

    def commission(self):
        initial = self.p.get("initial_commission", 0)
        return self.premiums(lambda time: initial if time < 1 else self._renewal("commission", time))

    def refunds(self):
        if not self.p.get("refund_premiums"):
            return np.zeros(len(self.times))
        growth, end = 1 + self.p.get("refund_interest", 0), np.minimum(self.ends, self.years)
        paid = self.premiums(past=lambda date: growth**-date) * growth ** self._paid_at(end)
        usual = end < (self.defer if self.product == "annuity" else NEVER)
        return paid * self._claim() * (_within(self.p["refund_years"], end) if "refund_years" in self.p else usual)

    def expenses(self):
        def field(name):
            return self.p.get(name, 0)

        def yearly(time):
            if time < 1:
                return field("initial_expense") + field("initial_loading") * self.benefit(time)
            inflated = self._renewal("expense", time) * (1 + field("expense_inflation")) ** int(time)
            return inflated + self._renewal("loading", time) * self.benefit(time)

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
