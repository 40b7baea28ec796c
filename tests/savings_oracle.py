"""The oracle for savings: one policy followed in plain loops, from the survival of one life or of two."""

import numpy as np
from lifetimes import by_year, lives_of


def in_force(policy, time):
    survival = [float(life.survival(np.array(float(time)))) for life in lives_of(policy)]
    return 1 - np.prod([1 - p for p in survival]) if policy.get("status") == "last-survivor" else np.prod(survival)


class Account:
    """`profits` are the insurer's charges less its costs, by year from 0, for each policy issued."""

    def __init__(self, policy):
        self.p, self.steps = policy, 1 if policy.get("account_step") == "year" else 12
        self.balances, self.lasts, self.balance = [0.0], None, 0.0
        self.profits = np.zeros(policy["term"] + 1)
        self.flows = dict.fromkeys(["premiums", "claims", "surrenders", "maturities"], 0.0)
        self.profits[0], self.persisting = -policy.get("initial_expense", 0), 1.0
        self.alive = [in_force(policy, step / self.steps) for step in range(policy["term"] * self.steps + 1)]
        for step in range(policy["term"] * self.steps):
            if not self._step(step):
                self.lasts = step / self.steps
                return
        paid, left = max(self.balance, policy.get("maturity_benefit", 0)), self.alive[-1] * self.persisting
        self.flows["maturities"] = left * paid
        self.profits[-1] -= left * (paid - self.balance)

    def _step(self, step):
        p, h, year = self.p, 1 / self.steps, step // self.steps

        def field(name, default=0):
            return float(by_year(p.get(name, default), year))

        def on_death(balance):
            insured = p["benefit"] + (balance if p.get("death_pays") == "both" else 0)
            return max(insured, field("corridor", 1) * balance)

        def earn(amount, after):
            self.profits[year + 1] += amount * (1 + p["interest"]) ** (year + 1 - after * h)

        frequency, here = p.get("frequency", 1), self.alive[step] * self.persisting
        due = step % (self.steps // frequency) == 0 and year < p.get("premium_term", p["term"])
        instalment, q = due * p["premium"] / frequency, 1 - self.alive[step + 1] / self.alive[step]
        funded = self.balance + field("allocation", 1) * instalment
        charges = h * field("account_fee") + field("cover_charge", 1) * q * (on_death(funded) - funded)
        self.flows["premiums"] += here * instalment
        earn(here * instalment * (1 - field("allocation", 1)), step)
        if charges > funded + 1e-9:
            self.flows["surrenders"] += here * funded
            return False
        grown = (funded - charges) * (1 + field("fund_return", p["interest"])) ** h
        self.balance = grown * (1 - h * field("fund_charge"))
        lapse = (1 - (1 - field("lapse")) ** h) * (step + 1 < p["term"] * self.steps)
        kept = here * (1 - q) * lapse * self.balance * field("surrender_charge")
        earn(here * charges, step)
        earn(here * (grown - self.balance - q * (on_death(self.balance) - self.balance)) + kept, step + 1)
        self.flows["claims"] += here * q * on_death(self.balance)
        self.flows["surrenders"] += here * (1 - q) * lapse * self.balance - kept
        self.persisting *= 1 - lapse
        if (step + 1) % self.steps == 0:
            taken = min(field("withdrawals"), self.balance)
            self.flows["surrenders"] += self.alive[step + 1] * self.persisting * taken
            self.balance -= taken
        self.balances.append(self.balance)
        return True


def with_profits(policy, since, added, rate):
    """An endowment's values at an anniversary, with so much `added`: of its benefits, and of premiums of 1."""
    benefits = premiums = 0.0
    v, benefit, now = 1 / (1 + policy["interest"]), policy["benefit"], in_force(policy, since)
    for year in range(since, policy["term"]):
        before, added = added, added + rate * benefit + policy.get("bonus_on_bonus", rate) * added
        dying = (in_force(policy, year) - in_force(policy, year + 1)) / now
        benefits += (
            v ** (year + 1 - since) * dying * (benefit + (added if policy["bonus_vests"] == "start" else before))
        )
        premiums += v ** (year - since) * in_force(policy, year) / now
    final = (benefit + added) * (1 + policy.get("terminal_bonus", 0))
    return benefits + v ** (policy["term"] - since) * in_force(policy, policy["term"]) / now * final, premiums


def bonuses_after(policy, years, rate, added=0.0):
    for _ in range(years):
        added += rate * policy["benefit"] + policy.get("bonus_on_bonus", rate) * added
    return added
