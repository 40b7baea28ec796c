"""Writes a quote as a workbook, with its schedule, premiums, accumulation and reserves as formulas.

The schedule holds each period's expected present values. Their sums give the net single premium A, the annuity
factor ä, the net premium P (A / ä) and the gross premium G; the sums from time t on give the reserve tV.
Each column of the schedule is a list with a cell for each anniversary from issue, or for each month.
"""

import math
from collections import defaultdict
from itertools import pairwise
from typing import BinaryIO

import numpy as np

from premcalc.contract.cash_flows import payments, rider_payments
from premcalc.contract.payments import Guaranteed, Upon, While
from premcalc.errors import refusal
from premcalc.reports.document import Report, Section, Unit
from premcalc.reports.formats.workbook.bonus_sheet import add_bonuses
from premcalc.reports.formats.workbook.chances import Chances, QuotedChances
from premcalc.reports.formats.workbook.charged import charged_in
from premcalc.reports.formats.workbook.chart_sheet import ChartSheet
from premcalc.reports.formats.workbook.discounting import discounting
from premcalc.reports.formats.workbook.formula_sheet import FIRST_DATA_ROW, FormulaSheet
from premcalc.reports.formats.workbook.formulas import Formula, if_small, in_year, largest, summed, term, total
from premcalc.reports.formats.workbook.inputs_sheet import Inputs
from premcalc.reports.formats.workbook.life_sheets import LifeSheet
from premcalc.reports.formats.workbook.live_chances import LiveChances, is_live
from premcalc.reports.formats.workbook.payments_sheet import BENEFITS, PaymentsSheet, balance, due_in
from premcalc.reports.formats.workbook.timeline import Timeline
from premcalc.reports.formats.xlsx_writer import XlsxWorkbook
from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import policy_values
from premcalc.reports.sections.periods import period
from premcalc.reports.sections.summary_headings import COLUMNS

_MOST_PERIODS = 5000
_NEGLIGIBLE_CHANCE = 1e-9  # a policy less likely than this to be in force shows no reserve
_NO_PREMIUM = 1e-12
_AGREEMENT = 1e-6  # between a result's formula and the engine, without which no workbook is written
_WHOLE_AMOUNTS_ABOVE = 100  # with a larger benefit, a chart's axis shows no decimals
_OWN = {"schedule": later("Schedule"), "accumulation": later("Accumulation"), "reserves": later("Reserves")}
_SHEET_NAMES = {
    "illustration": later("Illustration"),
    "account": later("Account"),
    "compare": later("Compare"),
    "states": later("States"),
    "surrender": later("Surrender"),
    "profit": later("Profit"),
    "risk": later("Risk"),
    "working": later("Working"),
}
_VALUE_HEADINGS = {
    "premiums": later("Value of premiums of 1"),
    BENEFITS: later("Value of benefit"),
    "refunds": later("Value of refunds of 1"),
    "expenses": later("Value of expenses"),
    "commission": later("Value of commission on 1"),
}


def write_workbook(case: QuotedPolicy, report: Report, reserves: Section, file: BinaryIO) -> None:
    """Sections that have no formulas follow as sheets of values. So do those whose rows are not the formulas'."""
    valued, most = case.as_valued, _MOST_PERIODS // case.contract.periods
    if case.plan.years > most:
        raise refusal(f"this policy takes over {most:,} years to converge, too many for a workbook. Give a term.", "-o")
    with XlsxWorkbook(file, report.style) as book:
        _Workbook(book, valued, report).write(
            (reserves if valued.periods == case.periods else policy_values.reserves(valued)).view[0]
        )
        in_formulas = ("summary", *(_OWN if valued.periods == case.periods else ()))
        add_values(book, case, [section for section in report.sections if section.name not in in_formulas])


def add_values(book: XlsxWorkbook, case: QuotedPolicy, sections: list[Section]) -> None:
    """Some sections, each as a sheet of values."""
    for section in sections:
        shown = section.only(*(column.name for column in section.columns if column.name != "latex"))
        if section.name in _OWN:
            (shown,) = section.shown()
        note = tr("Values as quoted: they do not follow changes to the inputs.")
        book.section(shown._replace(notes=[note, *section.notes]), _sheet_name(case, section.name), for_people=True)


def _sheet_name(case: QuotedPolicy, section: str) -> str:
    if section in _OWN:
        return tr("{sheet} by {period}", sheet=tr(_OWN[section]), period=period(case))
    return tr(_SHEET_NAMES.get(section, section.title()))


def _timeline(case: QuotedPolicy) -> Timeline:
    """The term; or for life, the whole years that add to the present values or to the chance of a claim."""
    contract, plan, periods = case.contract, case.plan, case.periods
    if not contract.for_life:
        return Timeline(periods, round(float(contract.end[0]) * periods))
    years = max(plan.years, math.ceil(contract.guaranteed_until[0]))
    if case.one.values.claim_probability[0] - plan.values.claim_probability.sum() > _NEGLIGIBLE_CHANCE / 1000:
        years = max(years, min(math.ceil(len(plan.ledger.time) / periods), _MOST_PERIODS // periods))
    return Timeline(periods, years * periods)


class _Workbook:
    """The sheets are made in the order in which they are shown, and filled in the order in which they depend."""

    def __init__(self, book: XlsxWorkbook, case: QuotedPolicy, report: Report) -> None:
        self.book, self.case, self.timeline = book, case, _timeline(case)
        p, years = case.policies, self.timeline.years
        self.inputs = inputs = Inputs(book, case, report)
        self.interest = discounting(inputs, self.timeline)
        inputs.add_amounts()
        add_bonuses(inputs, years)
        triggers = [payment.trigger for payment in payments(inputs.policies)]
        live = is_live(p, triggers, years)
        # A refund that stands as a value has the premiums' pattern in it, which then cannot be changed.
        if live or not any(isinstance(trigger, Upon) and trigger.refund for trigger in triggers):
            inputs.add_premium_terms()
        self.listed = payments(inputs.policies)
        followed = () if p.basis.chain else range(p.status.lives)  # a chain takes the place of the lives' rates
        lives = [LifeSheet(inputs, life, years, live) for life in followed]
        survival, paid = FormulaSheet(book, tr("Survival")), self._dated(tr("Payments"))
        note = tr(
            "Each row is an anniversary and the year that follows it. Values are expected present values at issue."
        )
        if self.timeline.monthly:
            note = tr("Each row is the month that starts then. Values are expected present values at issue.")
        if not self.interest.follows_inputs:
            note += " " + tr("The discounts are values, not formulas.")
        self.schedule = self._dated(tr("Schedule"), note)
        self.interest.lay_out(self.schedule)
        self.chances: Chances = (
            LiveChances(survival, triggers, lives, self.interest)
            if live
            else QuotedChances(survival, case, self.interest)
        )
        valued = PaymentsSheet(paid, case, self.listed, self.chances, self.interest)
        self.values, self.in_arrears = valued.values, valued.in_arrears
        as_inputs = (tr("Expenses"), tr("Interest")) if self.interest.follows_inputs else (tr("Expenses"),)
        facts = [(label, text) for label, text in report.facts if label not in (*as_inputs, tr("Bonuses assumed"))]
        if p.contract.surrender.by_method or p.request.target_margin is not None:
            fixed = tr("surrender values by a method, and a target premium, do not follow the inputs")
            facts.append((tr("Fixed"), fixed))
        for name, (value,) in case.one.profit.items():
            if np.isfinite(value) and name in COLUMNS:
                facts.append((tr(COLUMNS[name][0]), report.style.figure(float(value), COLUMNS[name][1])))
        if p.contract.for_life:
            enough = tr("{years}, enough at the interest and rates quoted", years=years)
            facts.append((tr("Years followed"), enough))
        inputs.add_facts(facts)

    def write(self, reserves: Section) -> None:
        """Everything that follows from the payments."""
        self._schedule()
        self._premiums()
        accumulation, (held, lines) = self._accumulation(), self._reserves(reserves)
        money = "#,##0" if self.case.plan.benefit.max() > _WHOLE_AMOUNTS_ABOVE else "0.00"
        charts = ChartSheet(self.book, self.timeline)
        charts.add(self.schedule, tr("Chance that the policy is in force"), [tr("In force")], "0.00%")
        charts.add(accumulation, tr("Premiums with interest"), [tr("Premiums with interest"), tr("Benefit")], money)
        charts.add(held, tr("Reserves"), lines, money)

    def _dated(self, name: str, note: str = "") -> FormulaSheet:
        return FormulaSheet(self.book, name, note).dated(self.timeline).with_ages(self.case, self.timeline)

    def _schedule(self) -> None:
        sheet = self.schedule
        self.in_force = sheet.fill(tr("In force"), self.chances.of_states(self.case.policies.in_force))
        self.claims = sheet.fill(tr("Chance of a claim"), self.values["claim_probability"])
        sheet.fill(tr("Benefit"), self._benefits(), "money")
        self.cells: dict[str, list[Formula]] = {}
        for purpose, heading in _VALUE_HEADINGS.items():
            unit: Unit = "money" if purpose in (BENEFITS, "expenses") else "chance"
            self.cells[purpose] = sheet.fill(tr(heading), self.values[purpose], unit)

    def _benefits(self) -> list[Formula]:
        """For show: the product's benefit in each period, plus the most that its own payments pay in one place."""
        own, found = rider_payments(self.inputs.policies), []
        for row in self.timeline.rows:
            places: dict[object, Formula] = defaultdict(lambda: term(0))
            for payment in own:
                trigger = payment.trigger
                assert isinstance(trigger, Upon | While)
                for place in trigger.moves if isinstance(trigger, Upon) else trigger.states:
                    places[place] += due_in(payment, self.timeline, row)
            found.append(self._benefit(row) + largest(places.values()))
        return found

    def _benefit(self, row: int) -> Formula:
        contract, timeline = self.inputs.policies.contract, self.timeline
        start, end = timeline.row_at(contract.defer[0]), timeline.row_at(contract.end[0])
        if row == end and contract.maturity:
            return term(self.inputs.policies.maturity_amount[0])
        if not (start <= row < end and (contract.covers_death or contract.annuity)):
            return term(0)
        if contract.loan:
            return term(contract.benefit.amount[0]) * balance(contract.loan, row)
        amount = term(contract.benefit.after(np.array([timeline.year(row - start)]))[0])
        if bonus := self.inputs.policies.bonus:
            amount *= 1 + in_year(bonus.added.first, int(contract.benefit.bonuses_on_death(np.asarray(row))))
        return timeline.share(amount, contract.annuity.timing, row) if contract.annuity else amount

    def _result(self, name: str, formula: Formula, quoted: float) -> Formula:
        if not math.isclose(formula.value, quoted, rel_tol=_AGREEMENT):
            raise refusal(f"a workbook's formulas cannot reproduce this policy's {name}. Use html or md.", "-o")
        return self.inputs.result(name, formula, float(quoted))

    def _premiums(self) -> None:
        p, one, sheet = self.inputs.policies, self.case.one, self.schedule
        sums = {
            purpose: summed(cells) if any(self.values[purpose]) else term(0) for purpose, cells in self.cells.items()
        }
        benefits, refunds = sums[BENEFITS], sums["refunds"]
        kept = self._result("annuity_factor", sums["premiums"], one.values.premiums[0]) - refunds
        self.net = self._result("net_premium", benefits / kept, one.net[0])
        self._result("net_single_premium", benefits + self.net * refunds, one.single_premium[0])
        gross = self._result("gross_premium", (benefits + sums["expenses"]) / (kept - sums["commission"]), one.gross[0])
        self.inputs.result("claim_probability", summed(self.claims), float(one.values.claim_probability[0]))
        first, by_year = self._paid(gross)
        parts = p.contract.premiums.timing.frequency or 1
        self._result("instalment", first / parts, one.paid[0] / parts)
        due = [payment for payment in self.listed if payment.purpose == "premiums"]
        paid = {row: by_year[min(self.timeline.year(row), len(by_year) - 1)] for row in self.timeline.rows}
        premiums = (paid[row] * total(due_in(payment, self.timeline, row) for payment in due) for row in paid)
        sheet.fill(tr("Premium"), premiums, "money")
        values = (level * unit for level, unit in zip(paid.values(), self.cells["premiums"], strict=True))
        sheet.fill(tr("Value of premium"), values, "money")

    def _paid(self, gross: Formula) -> tuple[Formula, list[Formula]]:
        """The premium paid; and by year, what multiplies the pattern of the premiums to give it."""
        contract, one = self.inputs.policies.contract, self.case.one
        premiums = contract.premiums
        paid = gross if premiums.amount is None else term(premiums.amount[0])
        if one.charged is None:
            return paid, [paid]
        target = one.profit.get("target_premium")
        calculated = gross if target is None else term(target[0])
        charged = [self._result("charged_premium", charged_in(contract, calculated, 0), one.charged[0])]
        if self.case.given("premium") is not None:
            return paid, [paid]
        years = len(premiums.charged.first) if premiums.charged else 1
        charged += [charged_in(contract, calculated, year) for year in range(1, years)]
        first = next(amount for amount in charged if amount.value)
        if not premiums.pattern:
            return first, charged
        pattern = [in_year(premiums.pattern.first, year) for year in range(years)]
        return first, [
            if_small(own, _NO_PREMIUM, 0, amount / own) for amount, own in zip(charged, pattern, strict=True)
        ]

    def _accumulation(self) -> FormulaSheet:
        note = tr(
            "The premiums paid before each anniversary, with interest, plus that year's. It is not a surrender value."
        )
        if self.timeline.monthly:
            note = tr("The premiums paid before each month, with interest, plus its own. It is not a surrender value.")
        sheet, heading = self._dated(tr("Accumulation"), note), tr("Premiums with interest")
        premiums = sheet.fill(tr("Premium"), self.schedule.cells[tr("Premium")], "money")
        factors = sheet.fill(tr("Interest factor"), (term(1) / discount for discount in self.interest.discounts))
        products = (premium * factor for premium, factor in zip(premiums, factors, strict=True))
        sheet.fill(tr("Premium × factor"), products, "money")
        accumulated = sheet.put(heading, premiums[0], "money")
        for row, (before, premium) in enumerate(pairwise(premiums)):
            carried = (accumulated - before) * self.interest.growth(row)
            carried += before * self.interest.accumulated(row)
            accumulated = sheet.put(heading, carried + premium, "money")
        sheet.fill(tr("Benefit"), self.schedule.cells[tr("Benefit")], "money")
        return sheet

    def _reserves(self, view: Section) -> tuple[FormulaSheet, list[str]]:
        """The sheet, and the headings of its reserves."""
        note = later("{title}. The columns marked (value) are as quoted, and do not follow changes to the inputs.")
        sheet, headings = self._dated(tr("Reserves"), tr(note, title=view.title)), []
        # A guarantee is also paid on policies that have ended, and the formulas know only the pricing basis.
        guaranteed = any(isinstance(payment.trigger, Guaranteed) for payment in self.listed)
        if not guaranteed and not self.case.policies.reserving and not self.case.request.declared:
            headings.append(tr("Net reserve, in force (formula)"))
            sheet.fill(headings[0], map(self._reserve, self.timeline.rows), "money")
        for column in view.columns[view.keys :]:
            heading = tr("{heading} (value)", heading=column.heading)
            sheet.fill(heading, (value or 0 for value in column.values), "money")
            for row, value in enumerate(column.values, FIRST_DATA_ROW):
                if value is None:
                    sheet.sheet.write_blank(row, sheet.columns[heading], None, self.book.format("money"))
            if not column.name.endswith("_premium"):
                headings.append(heading)
        return sheet, headings

    def _reserve(self, row: int) -> Formula:
        """Between anniversaries, it also holds any annuity in arrears that is due that very day."""
        benefits, premiums = summed(self.cells[BENEFITS][row:]), summed(self.cells["premiums"][row:])
        if row % self.timeline.periods:
            benefits += self.in_arrears[row - 1]
        if any(self.values["refunds"]):
            premiums -= summed(self.cells["refunds"][row:])
        net, given = self.net, self.inputs.policies.contract.premiums.amount
        if given is not None and self.case.given("premium") is not None:  # a premium of 0 makes the policy paid up
            net = if_small(term(given[0]), _NO_PREMIUM, 0, net)
        mean = (benefits - net * premiums) / (self.in_force[row] * self.interest.discounts[row])
        return if_small(self.in_force[row], _NEGLIGIBLE_CHANCE, 0, mean)
