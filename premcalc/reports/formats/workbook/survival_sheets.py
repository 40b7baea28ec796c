"""Writes a quote workbook's probabilities, and from them each year's value at issue of payments of 1.

Each life has a sheet of death rates q_x and survivors kp_x, as lists of years + 1 cells. A further sheet
combines the lives. The chances of the states (who is alive) are indexed [anniversary][state], and the values
of premiums, claims, refunds and annuities are indexed [year]. In between, `alive` is indexed [life][date].

Under uniform deaths every life's survival is a straight line between birthdays. So for one or two
independent lives the formulas are exact, with a row for each payment date and birthday. Other policies
get the engine's expected payments as values, which are still discounted by formula.
"""

from math import lcm
from typing import NamedTuple

import numpy as np

from premcalc.engine.schedule import expected_by_date, survival
from premcalc.mortality.fractional import Interpolated
from premcalc.policy.cash_flows import refund
from premcalc.policy.payments import Guaranteed, Trigger, Upon, While
from premcalc.policy.policies import Policies
from premcalc.policy.status import State, States, members, state_label
from premcalc.policy.timing import CONTINUOUS, YEAR_END, YEARLY, Timing
from premcalc.reports.formats.workbook.formulas import (
    FIRST_DATA_ROW,
    Formula,
    FormulaSheet,
    discounted,
    exp,
    if_small,
    ln,
    summed,
    term,
    total,
)
from premcalc.reports.formats.xlsx_writer import XlsxWorkbook
from premcalc.reports.quoted_policy import QuotedPolicy

_MOST_LIVES_BY_FORMULA = 2
_SERIES_BELOW = 0.003  # a force of interest × time under this is too small to divide by

# Allowances for rounding error in times.
_AGE_DECIMALS, _DATE_DECIMALS = 13, 12
_BIRTHDAY_TOLERANCE = 1e-12
_SAME_DATE_TOLERANCE = 1e-11
_DUE_TOLERANCE = 1e-10
_PAID_TOLERANCE = 1e-9


class Yearly(NamedTuple):
    """For each anniversary, the chance of each state. For each year, a claim's chance and the values of flows of 1."""

    states: list[dict[State, Formula]]
    claim_chance: list[Formula]
    claims: list[Formula]
    refunds: list[Formula]
    premiums: list[Formula]
    annuities: dict[States | None, list[Formula]]
    """By the states that it is paid in; None is certain."""


def annuity_states(p: Policies) -> list[States | None]:
    """The parts of an annuity that can have different levels: all alive, a survivor, and guaranteed."""
    if not p.product.annuity:
        return []
    everyone = frozenset([p.status.everyone])
    parts: list[States | None] = []
    if not p.product.reversionary:
        parts.append(everyone)
    if survivors := p.in_force - everyone:
        parts.append(survivors)
    if p.guarantee[0]:
        parts.append(None)
    return parts


def _uniform(model: object) -> bool:
    return isinstance(model, Interpolated) and model.linear


def is_live(p: Policies) -> bool:
    """Whether formulas can follow the mortality rates exactly."""
    frequencies = {timing.frequency for timing in p.timings}
    claims = p.product.on_death or p.refund_premiums
    yearly = frequencies == {1} and not (claims and (p.immediately or not p.status.counts_only(p.status.everyone)))
    return (
        p.status.lives <= _MOST_LIVES_BY_FORMULA
        and not p.basis.dependence
        and CONTINUOUS not in frequencies
        and (yearly or all(map(_uniform, p.basis.mortality)))
    )


class LifeSheet:
    """A life's rates, and its chance of reaching any time."""

    def __init__(self, book: XlsxWorkbook, case: QuotedPolicy, life: int, years: int) -> None:
        model, age = case.policies.basis.mortality[life], float(case.policies.basis.ages[life][0])
        self.past_birthday = age % 1 if _uniform(model) else 0.0
        alive = survival(case.policies, years + 1)[life]
        rates = (
            model.rates(np.array([int(age)]), years + 1)[0]
            if _uniform(model)
            else np.where(alive[:-1] > 0, 1 - alive[1:] / alive[:-1], 1)
        )
        sheet, live = FormulaSheet(book, f"Life {life + 1}"), is_live(case.policies)
        use = (
            "Change a rate to reprice the policy."
            if live
            else "These rates are values for reference: changing them changes nothing."
        )
        sheet.note(f"The rates of {case.called[life]} on {case.lives[life].source}, after any adjustment. {use}")
        sheet.fill("Age", (age - self.past_birthday + np.arange(years + 1)).tolist(), "age")
        self.rates = sheet.fill("Death rate q", rates.tolist(), given=live)
        self.survivors = [sheet.put("Survivors, of 1", 1)]
        for rate in self.rates[:-1]:
            self.survivors.append(sheet.put("Survivors, of 1", self.survivors[-1] * (term(1) - rate)))

    def alive(self, time: float) -> Formula:
        """The chance of being alive, with deaths uniform in each year of age."""
        year = int(time + self.past_birthday + _BIRTHDAY_TOLERANCE)
        part = round(time + self.past_birthday - year, _AGE_DECIMALS)
        return (
            self.survivors[year] * (term(1) - self.rates[year] * part) / (term(1) - self.rates[0] * self.past_birthday)
        )


def live_chances(
    sheet: FormulaSheet, p: Policies, lives: list[LifeSheet], rates: list[Formula], discounts: list[Formula]
) -> Yearly:
    """A row for each date. Its claims are those until the next row's date."""
    years, often = len(discounts) - 1, lcm(*(timing.frequency for timing in p.timings))
    parts = sorted(
        {
            round(part, _DATE_DECIMALS)
            for part in (*(k / often for k in range(often)), *(-life.past_birthday % 1 for life in lives))
        }
    )
    parts = [
        next((k / often for k in range(often) if abs(k / often - part) < _SAME_DATE_TOLERANCE), part)
        for part in parts
        if part < 1
    ]
    dates = [(year, part) for year in range(years) for part in parts] + [(years, 0.0)]
    sheet.note("Each life's survival is a straight line from one row to the next, so these formulas are exact.")
    times = sheet.fill("Time", (year + part for year, part in dates), "factor")
    discount = sheet.fill("Discount", (discounts[y] / (term(1) + rates[y]) ** part for y, part in dates))
    alive = [
        sheet.fill(f"Life {n} alive", (life.alive(y + part) for y, part in dates)) for n, life in enumerate(lives, 1)
    ]

    def chance(state: State, row: int) -> Formula:
        factors = [
            alive[life][row] if life in members(state) else term(1) - alive[life][row] for life in range(len(lives))
        ]
        return factors[0] * (factors[1] if len(factors) > 1 else 1)

    def by_year(cells: list[Formula]) -> list[Formula]:
        return [summed(cells[year * len(parts) : (year + 1) * len(parts)]) for year in range(years)]

    def payments(heading: str, states: States | None, timing: Timing) -> list[Formula]:
        values = []
        rows = range(1, len(dates)) if timing.arrears else range(len(dates) - 1)
        for row in rows:
            due = abs(dates[row][1] * timing.frequency - round(dates[row][1] * timing.frequency)) < _DUE_TOLERANCE
            likely = term(1) if states is None else total(chance(state, row) for state in sorted(states, reverse=True))
            values.append(discount[row] * likely / timing.frequency if due else term(0))
        return by_year(sheet.fill(heading, values))

    states = [{state: chance(state, year * len(parts)) for state in p.status.states()} for year in range(years + 1)]
    premiums = payments("Value of premiums of 1 a year", p.paying, p.premium_timing)
    annuities = {some: payments(annuity_heading(p, some), some, p.annuity_timing) for some in annuity_states(p)}
    if not (p.product.on_death or p.refund_premiums):
        return Yearly(states, [], [], [], premiums, annuities)
    claims = _Claims(sheet, p, alive)
    rows = range(len(dates) - 1)
    chances = sheet.fill("Chance of a claim", (claims.between(row, (term(0.5), term(0.5))) for row in rows))
    weights, paid_at = [(term(0.5), term(0.5))] * len(rows), [discounts[year + 1] for year, _ in dates[:-1]]
    if p.immediately:
        weights, paid_at = (
            [_weights(sheet, rates[dates[row][0]], times[row + 1] - times[row]) for row in rows],
            discount,
        )
    values = sheet.fill(
        "Value of a claim of 1",
        (paid_at[r] * (claims.between(r, weights[r]) if p.immediately else chances[r]) for r in rows),
    )
    refunds = []
    if p.refund_premiums:
        m = p.premium_timing.frequency
        claims.count_premiums(
            [min((int((y + part) * m + _PAID_TOLERANCE) + 1) / m, int(p.premium_term[0])) for y, part in dates[:-1]]
        )
        refunds = by_year(
            sheet.fill("Value of refunds", (paid_at[row] * claims.between(row, weights[row]) for row in rows))
        )
    return Yearly(states, by_year(chances), by_year(values), refunds, premiums, annuities)


def annuity_heading(p: Policies, states: States | None) -> str:
    """What a part of an annuity is called."""
    if states is None:
        return "Value of 1 a year certain"
    if p.status.everyone in states:
        return "Value of 1 a year while all live"
    return "Value of 1 a year to a survivor"


def _weights(sheet: FormulaSheet, rate: Formula, length: Formula) -> tuple[Formula, Formula]:
    """∫ (1 − s) e^(−zs) ds and ∫ s e^(−zs) ds over (0, 1), by their series where z is too small to divide by."""
    z = sheet.put("Force of interest × time, z", ln(term(1) + rate) * length)
    fall = exp(term(0) - z)
    early = if_small(z, _SERIES_BELOW, term(0.5) - z / 6 + z**2 / 24 - z**3 / 120, (z - 1 + fall) / z**2)
    late = if_small(z, _SERIES_BELOW, term(0.5) - z / 3 + z**2 / 8 - z**3 / 30, (term(1) - fall * (z + 1)) / z**2)
    return sheet.put("Discount weight, start", early), sheet.put("Discount weight, end", late)


class _Claims:
    """The fall in the claiming life's survival, times the mean chance that the other is as the order needs."""

    def __init__(self, sheet: FormulaSheet, p: Policies, alive: list[list[Formula]]) -> None:
        self.sheet, self.p, self.alive = sheet, p, alive
        self.paid: list[Formula] = []
        self.paid_by_the_dead: dict[int, list[Formula]] = {}

    def count_premiums(self, paid: list[float]) -> None:
        """From now on, weight each claim by the premiums paid before it."""
        self.paid = self.sheet.fill("Premiums paid", paid, "factor")
        for state in self.p.in_force - self.p.paying:
            dead = 1 - members(state)[0]
            heading = f"Premiums paid, if life {dead + 1} has died"
            cells = self.paid_by_the_dead[dead] = [self.sheet.put(heading, 0)]
            for row, so_far in enumerate(self.paid):
                cells.append(
                    self.sheet.put(heading, cells[-1] + so_far * (self.alive[dead][row] - self.alive[dead][row + 1]))
                )

    def between(self, row: int, weights: tuple[Formula, Formula]) -> Formula:
        """The claims from one row's date to the next, with these weights on the two ends."""
        status, terms = self.p.status, []
        for state in (state for state in status.states() if len(status.remaining(state)) == 1):
            for life in status.next_deaths(state):
                other, paid = 1 - life, self.paid[row] if self.paid else term(1)
                ends = [term(1), term(1)]
                if status.lives == 2:
                    ends = [
                        cell if state == status.everyone else term(1) - cell
                        for cell in self.alive[other][row : row + 2]
                    ]
                if self.paid and state not in self.p.paying:
                    ends, paid = self.paid_by_the_dead[other][row : row + 2], term(1)
                mean = (
                    term(1)
                    if status.lives == 1 and weights[0].text == "0.5"
                    else ends[0] * weights[0] + ends[1] * weights[1]
                )
                terms.append(paid * (self.alive[life][row] - self.alive[life][row + 1]) * mean)
        return total(terms)


def fixed_chances(sheet: FormulaSheet, p: Policies, rates: list[Formula], discounts: list[Formula]) -> Yearly:
    """The engine's expected payments in each year, by date, under a first row of those dates."""
    years = len(discounts) - 1
    sheet.note(
        "Values, not formulas: these lives or this timing are beyond a spreadsheet, so they do not follow the "
        "mortality rates. Interest, benefit and expenses still reprice the policy. "
        "The first row holds dates within the year."
    )
    sheet.fill("Year", [0, *range(years + 1)], "whole")
    sheet.book.write(sheet.sheet, FIRST_DATA_ROW, 0, "Date")

    def yearly(trigger: Trigger, years: int) -> list[float]:
        return [0, *expected_by_date(p, trigger, years)[1][:, 0].tolist()]

    def valued(heading: str, trigger: Trigger) -> list[Formula]:
        days, amounts = expected_by_date(p, trigger, years)
        columns = [
            sheet.fill(f"{heading} {at + 1}", [date, *amounts[:, at].tolist()]) for at, date in enumerate(days.tolist())
        ]
        dates, *rows = zip(*columns, strict=True)
        return [discounts[year] * discounted(row, dates, rates[year]) for year, row in enumerate(rows)]

    chances = {
        s: sheet.fill(f"{state_label(s)} alive", yearly(While(frozenset([s]), YEARLY.repeated(1)), years + 1))[1:]
        for s in p.status.states()
    }
    states = [{state: cells[year] for state, cells in chances.items()} for year in range(years + 1)]
    premiums = valued("Premiums", While(p.paying, p.premiums_paid))
    annuities = {
        some: valued(
            annuity_heading(p, some).replace("Value of ", ""),
            Guaranteed((), p.defer, p.annuity_paid) if some is None else While(some, p.annuity_paid),
        )
        for some in annuity_states(p)
    }
    claim_chance = sheet.fill("Chance of a claim", yearly(Upon(p.status.claims, YEAR_END), years))[1:]
    claims = valued("Claims", Upon(p.status.claims, p.claims_paid)) if p.product.on_death else []
    refunds = valued("Refunds", Upon(p.status.claims, p.claims_paid, refund(p))) if p.refund_premiums else []
    return Yearly(states, claim_chance, claims, refunds, premiums, annuities)
