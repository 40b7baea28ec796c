"""A quote workbook's interest: its inputs, and the formulas that discount from any date.

Yearly rates and spot rates have one force of interest in each policy year. A curve has a price for each date: a
formula of its parameters under a model of the short rate, and otherwise a value.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from premcalc.contract.curves import CIR, Curve, Vasicek
from premcalc.contract.payments import Guaranteed
from premcalc.contract.timing import CONTINUOUS, Timing
from premcalc.engine.tables.schedule import expected_by_date
from premcalc.reports.formats.workbook.formula_sheet import FormulaSheet
from premcalc.reports.formats.workbook.formulas import Formula, Term, exp, if_small, in_year, ln, span, term, total
from premcalc.reports.formats.workbook.inputs_sheet import Inputs
from premcalc.reports.formats.workbook.timeline import Timeline
from premcalc.reports.language import later, tr

_NEGLIGIBLE = 1e-7  # a rate below this is too small to divide by, and its formula is taken at its limit
_PARAMETERS = {
    "r0": later("The short rate at issue."),
    "kappa": later("The speed at which the short rate reverts."),
    "theta": later("The level that the short rate reverts to."),
    "sigma": later("The short rate's volatility."),
}


class Discounting(ABC):
    """`rates` and `discounts` are the schedule's cells, one for each row. A rate is always a yearly one."""

    follows_inputs = True
    timeline: Timeline
    rates: list[Formula]
    discounts: list[Formula]

    @abstractmethod
    def lay_out(self, schedule: FormulaSheet) -> None:
        """Add each period's interest, and the discount to its start, to the schedule."""

    @abstractmethod
    def at(self, row: int, part: float) -> Term:
        """The value at issue of 1 that is due a part of a year after a row starts, within its policy year."""

    @abstractmethod
    def valued(self, row: int, amounts: Sequence[Formula], dates: Sequence[Formula]) -> Formula:
        """The value at issue of a run of amounts, due on a run of such dates."""

    @abstractmethod
    def accumulated(self, row: int) -> Formula:
        """What a period's premiums of 1 come to at its end, with interest from each one's date."""

    def growth(self, row: int) -> Formula:
        """What 1 comes to over a row's period."""
        return (1 + self.rates[row]) ** (term(1) / self.timeline.periods)


def discounting(inputs: Inputs, timeline: Timeline) -> Discounting:
    """The policy's kind of interest, with its inputs added to their sheet."""
    curve = inputs.case.policies.basis.curve
    return _ByDate(inputs, timeline, curve) if curve else _ByYear(inputs, timeline)


def _premiums_in_a_period(inputs: Inputs, timeline: Timeline) -> int:
    """How many dates of a period have a premium, where any has; or `CONTINUOUS`."""
    frequency = inputs.case.contract.premiums.timing.frequency
    return frequency if frequency == CONTINUOUS else max(frequency // timeline.periods, 1)


class _ByYear(Discounting):
    def __init__(self, inputs: Inputs, timeline: Timeline) -> None:
        p, self.spot = inputs.case.policies, inputs.case.given("spot_rates")
        self.timeline, self.frequency = timeline, _premiums_in_a_period(inputs, timeline)
        if self.spot:
            self.given = inputs.add("spot_rates", self.spot.rates)
        else:
            self.given = inputs.add("interest", p.basis.rates, note=tr("The effective yearly rate."))

    def _rate(self, year: int) -> Formula:
        """The interest in a policy year: under spot rates, the forward rate."""
        if not self.spot or not 0 < year < len(self.given):
            return in_year(self.given, year)
        return (1 + self.given[year]) ** (year + 1) / (1 + self.given[year - 1]) ** year - 1

    def lay_out(self, schedule: FormulaSheet) -> None:
        rates = (self._rate(self.timeline.year(row)) for row in self.timeline.rows)
        self.rates = schedule.fill(tr("Interest"), rates, "rate")
        self.discounts = [schedule.put(tr("Discount"), 1)]
        for row in range(self.timeline.last):
            self.discounts.append(schedule.put(tr("Discount"), self.discounts[-1] / self.growth(row)))

    def at(self, row: int, part: float) -> Term:
        return self.discounts[row] / (1 + self.rates[row]) ** part

    def valued(self, row: int, amounts: Sequence[Formula], dates: Sequence[Formula]) -> Formula:
        rate = self.rates[row]
        value = sum(amount.value * (1 + rate.value) ** -date.value for amount, date in zip(amounts, dates, strict=True))
        return self.discounts[row] * Formula(f"SUMPRODUCT({span(amounts)}/(1+{rate.text})^{span(dates)})", value)

    def accumulated(self, row: int) -> Formula:
        growth, m = self.growth(row), self.frequency
        if m == 1:
            return growth
        rate = growth - 1 if self.timeline.monthly else self.rates[row]
        nominal = ln(growth) if m == CONTINUOUS else (1 - term(1) / growth ** (term(1) / m)) * m
        return if_small(rate, _NEGLIGIBLE, 1, rate / nominal)


class _ByDate(Discounting):
    def __init__(self, inputs: Inputs, timeline: Timeline, curve: Curve) -> None:
        self.book, self.curve, self.follows_inputs = inputs.book, curve, isinstance(curve, Vasicek | CIR)
        p, periods, self.timeline = inputs.case.policies, timeline.periods, timeline
        due = Guaranteed((), p.contract.defer, Timing(_premiums_in_a_period(inputs, timeline) * periods).repeated(1))
        dates, shares = expected_by_date(p, due, 1, periods)[0]
        self.premium_dates, self.premium_shares = tuple(dates.tolist()), (shares[0] * periods).tolist()
        self.parameters: list[Formula] = []
        if self.follows_inputs:
            for name, note in _PARAMETERS.items():
                self.parameters += inputs.add(f"interest_{name}", [getattr(curve, name)], "figure", tr(note))
        self._tables: dict[tuple[float, ...], list[list[Formula]]] = {}

    def lay_out(self, schedule: FormulaSheet) -> None:
        timeline = self.timeline
        schedule.reserve(tr("Interest"))
        self.discounts = schedule.fill(tr("Discount"), (self.at(row, 0) for row in timeline.rows))
        following = [*self.discounts[1:], self.at(timeline.last + 1, 0)]
        rates = ((now / then) ** timeline.periods - 1 for now, then in zip(self.discounts, following, strict=True))
        self.rates = schedule.fill(tr("Interest"), rates, "rate")
        if self.follows_inputs:
            note = tr("The model's price at issue of 1 that is due a part of a year after each anniversary.")
        else:
            note = tr("Values, not formulas: the price at issue of 1 due a part of a year after each anniversary.")
        if timeline.monthly:
            note += " " + tr("Here each date counts from the start of its row's month.")
        self.sheet = FormulaSheet(self.book, tr("Discount"), note).dated(timeline)

    def at(self, row: int, part: float) -> Term:
        time = self.timeline.time(row) + part
        if not self.follows_inputs:
            return float(np.exp(self.curve.log_price(np.array([time]))[0]))
        return (_cir if isinstance(self.curve, CIR) else _vasicek)(time, *self.parameters)

    def _prices(self, row: int, dates: tuple[float, ...]) -> list[Formula]:
        """A run of cells with the price on each of some dates after a row starts."""
        if dates not in self._tables:
            self._tables[dates] = [
                self.sheet.fill(
                    tr("{table}.{n}: after {time:.4g}", table=len(self._tables) + 1, n=number, time=date),
                    (self.at(each, date) for each in self.timeline.rows),
                )
                for number, date in enumerate(dates, 1)
            ]
        return [column[row] for column in self._tables[dates]]

    def valued(self, row: int, amounts: Sequence[Formula], dates: Sequence[Formula]) -> Formula:
        prices = self._prices(row, tuple(date.value for date in dates))
        value = sum(amount.value * price.value for amount, price in zip(amounts, prices, strict=True))
        return Formula(f"SUMPRODUCT({span(amounts)},{span(prices)})", value)

    def accumulated(self, row: int) -> Formula:
        prices = self._prices(row, self.premium_dates)
        value = total(price * share for price, share in zip(prices, self.premium_shares, strict=True))
        return value / self.discounts[row + 1]


def _vasicek(time: float, r0: Formula, kappa: Formula, theta: Formula, sigma: Formula) -> Formula:
    b = (1 - exp(0 - kappa * time)) / kappa
    return exp((theta - (sigma / kappa) ** 2 / 2) * (b - time) - (sigma * b) ** 2 / (4 * kappa) - b * r0)


def _cir(time: float, r0: Formula, kappa: Formula, theta: Formula, sigma: Formula) -> Formula:
    """The usual formula, rearranged to hold as σ nears 0."""
    root = (kappa**2 + 2 * sigma**2) ** 0.5
    excess, settled = 2 * sigma**2 / (root + kappa), (1 - exp(0 - root * time)) / (2 * root)
    bend = if_small(excess, _NEGLIGIBLE, settled, (0 - ln(1 - excess * settled)) / excess)
    return exp(2 * kappa * theta / (root + kappa) * (2 * bend - time) - 2 * r0 * settled / (1 - excess * settled))
