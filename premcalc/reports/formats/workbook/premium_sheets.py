"""Writes a quote as a workbook, with its schedule, premiums, accumulation and reserves as formulas.

The schedule holds each year's expected present values. Their sums give the net single premium A, the annuity
factor ä, the net premium P (A / ä) and the gross premium G; the sums from year t on give the reserve tV.
Each column of the schedule is a list of years + 1 cells, one for each anniversary from issue.
"""

from typing import BinaryIO

from premcalc.errors import refusal
from premcalc.policy.timing import CONTINUOUS
from premcalc.reports.document import Report, Section
from premcalc.reports.formats.workbook.formulas import (
    FIRST_DATA_ROW,
    Formula,
    FormulaSheet,
    if_small,
    ln,
    summed,
    term,
    total,
)
from premcalc.reports.formats.workbook.inputs_sheet import Inputs
from premcalc.reports.formats.workbook.survival_sheets import LifeSheet, Yearly, fixed_chances, is_live, live_chances
from premcalc.reports.formats.xlsx_writer import XlsxWorkbook
from premcalc.reports.quoted_policy import QuotedPolicy

_MOST_YEARS = 5000
_NEGLIGIBLE_INTEREST = 1e-7  # below this, i / d^(m) is taken at its limit of 1
_NEGLIGIBLE_CHANCE = 1e-9  # a policy less likely than this to be in force shows no reserve
_WHOLE_AMOUNTS_ABOVE = 100  # with a larger benefit, a chart's axis shows no decimals
_MOST_CHART_LINES = 8
_CHART_LINE_WIDTH, _CHART_TITLE_SIZE = 2, 12  # in points
_CHART_X_SCALE, _CHART_Y_SCALE = 1.3, 1.2
_OWN = ("summary", "schedule", "accumulation", "reserves")


def write_workbook(case: QuotedPolicy, report: Report, reserves: Section, file: BinaryIO) -> None:
    """Sections that have no formulas follow as sheets of values."""
    if len(case.plan.year) > _MOST_YEARS:
        raise refusal(
            f"this policy takes over {_MOST_YEARS:,} years to converge, too many for a workbook. Give a term.", "-o"
        )
    with XlsxWorkbook(file, report.style) as book:
        _Workbook(book, case, report, reserves)
        for section in report.sections:
            if section.name not in _OWN:
                shown = section.only(*(column.name for column in section.columns if column.name != "latex"))
                note = "Values as quoted: they do not follow changes to the inputs."
                book.section(shown._replace(notes=[note, *section.notes]), section.name.title(), for_people=True)


class _Workbook:
    def __init__(self, book: XlsxWorkbook, case: QuotedPolicy, report: Report, reserves: Section) -> None:
        self.book, self.case, self.p = book, case, case.policies
        p = self.p
        self.defer = int(p.defer[0])
        followed = len(case.plan.year) if p.for_life else len(case.plan.year) - 1
        self.years = max(followed, int(p.defer[0] + p.guarantee[0]))
        self.inputs = Inputs(book, case, report)
        lives = [LifeSheet(book, case, life, self.years) for life in range(p.status.lives)]
        dates, self.schedule = FormulaSheet(book, "Survival"), self._by_year("Schedule")
        self.schedule.note(
            "Each row is an anniversary and the year that follows it. Values are expected present values at issue."
        )
        self.rates = self.schedule.fill("Interest", map(self.inputs.rate, range(self.years + 1)), "rate")
        self.discounts = [self.schedule.put("Discount", 1)]
        for rate in self.rates[:-1]:
            self.discounts.append(self.schedule.put("Discount", self.discounts[-1] / (term(1) + rate)))
        if is_live(p):
            self._schedule(live_chances(dates, p, lives, self.rates, self.discounts))
        else:
            self._schedule(fixed_chances(dates, p, self.rates, self.discounts))
        self._premiums()
        self._accumulation()
        self._reserves(reserves.view[0])

    def _by_year(self, name: str) -> FormulaSheet:
        sheet = FormulaSheet(self.book, name)
        sheet.fill("Year", range(self.years + 1), "whole")
        for number, life in enumerate(self.case.lives, 1):
            sheet.fill(f"Age {number}", (float(life.age[0]) + year for year in range(self.years + 1)), "age")
        return sheet

    def _chart(self, sheet: FormulaSheet, title: str, *headings: str) -> None:
        chart = self.book.book.add_chart({"type": "line"})
        for heading in headings:
            chart.add_series(sheet.series(heading) | {"line": {"width": _CHART_LINE_WIDTH}})
        chart.set_title({"name": title, "name_font": {"size": _CHART_TITLE_SIZE}})
        chart.set_x_axis({"name": "Policy year", "position_axis": "on_tick", "label_position": "low"})
        if sheet is self.schedule:
            number_format = "0.00%"
        elif self.p.benefit[0] > _WHOLE_AMOUNTS_ABOVE:
            number_format = "#,##0"
        else:
            number_format = "0.00"
        chart.set_y_axis({"num_format": number_format})
        chart.set_legend({"position": "bottom"})
        sheet.sheet.insert_chart(
            FIRST_DATA_ROW, len(sheet.columns) + 1, chart, {"x_scale": _CHART_X_SCALE, "y_scale": _CHART_Y_SCALE}
        )

    def _schedule(self, found: Yearly) -> None:
        p, sheet, inputs, every = self.p, self.schedule, self.inputs, range(self.years + 1)

        def during(cells: list[Formula], start: int, stop: int) -> list[Formula]:
            return [cells[year] if start <= year < min(stop, len(cells)) else term(0) for year in every]

        in_force = sheet.fill("In force", (total(states.values()) for states in found.states))
        covered = self.years if p.product.on_death else 0
        sheet.fill("Chance of a claim", during(found.claim_chance, self.defer, covered))
        ends = p.product.at_maturity
        last = inputs.benefit(self.years - 1 - self.defer) if p.maturity_benefit is None else inputs["maturity_benefit"]
        sizes = [inputs.benefit(max(year - self.defer, 0)) for year in every[:-1]]
        sizes.append(last if ends else term(0))
        benefit = sheet.fill("Benefit", sizes, "money")
        sheet.fill("Value of premiums of 1", during(found.premiums, 0, int(p.premium_term[0])))
        claims = during(found.claims, self.defer, covered)
        if ends:
            maturing = total(found.states[-1][state] for state in sorted(p.maturing, reverse=True))
            claims[-1] = self.discounts[-1] * maturing
        else:
            claims[-1] = term(0)
        units = sheet.fill("Value of a benefit of 1", self._annuity(found) if p.product.annuity else claims)
        sheet.fill("Value of refunds of 1", during(found.refunds, 0, int(p.refund_until[0])))
        sheet.fill("Value of benefit", (size * unit for size, unit in zip(benefit, units, strict=True)), "money")
        for year in every:
            stage = "renewal" if year else "initial"
            running = (
                inputs[f"{stage}_expense"] * (term(1) + inputs["expense_inflation"]) ** year
                + inputs[f"{stage}_loading"] * benefit[year]
            )
            expenses = term(0)
            if year < self.years:
                expenses += running * in_force[year] * self.discounts[year]
            if not p.product.annuity and (year < self.years or last.value > 0):
                expenses += inputs["claim_expense"] * units[year]
            sheet.put("Value of expenses", expenses, "money")
            sheet.put(
                "Value of commission on 1", inputs[f"{stage}_commission"] * sheet.cells["Value of premiums of 1"][year]
            )

    def _annuity(self, found: Yearly) -> list[Formula]:
        everyone, assured = self.p.status.everyone, self.defer + int(self.p.guarantee[0])
        share = self.inputs["survivor_share"]
        begins = total(
            chance * (1 if state == everyone else share) for state, chance in found.states[self.defer].items()
        )
        values = [term(0)] * (self.years + 1)
        for states, cells in found.annuities.items():
            if states is None:
                level, paid_in = begins, range(self.defer, assured)
            else:
                level = term(1) if everyone in states else share
                paid_in = range(assured, self.years)
            for year in paid_in:
                values[year] = values[year] + cells[year] * level
        return values

    def _premiums(self) -> None:
        p, one, sheet, result = self.p, self.case.one, self.schedule, self.inputs.result
        benefits, refunds, expenses, commission = (
            summed(sheet.cells[f"Value of {what}"])
            for what in ("benefit", "refunds of 1", "expenses", "commission on 1")
        )
        if not p.refund_premiums:
            refunds = term(0)
        factor = result("annuity_factor", summed(sheet.cells["Value of premiums of 1"]), float(one.values.premiums[0]))
        self.net = result("net_premium", benefits / (factor - refunds), float(one.net[0]))
        result("net_single_premium", benefits + self.net * refunds, float(one.single_premium[0]))
        gross = result("gross_premium", (benefits + expenses) / (factor - refunds - commission), float(one.gross[0]))
        paid = gross if p.premium is None else self.inputs["premium"]
        instalment = paid / (p.premium_timing.frequency or 1)
        result("instalment", instalment, instalment.value)
        result("claim_probability", summed(sheet.cells["Chance of a claim"]), float(one.values.claim_probability[0]))
        paying_years = min(self.years, p.premium_term[0])
        sheet.fill("Premium", (paid if year < paying_years else term(0) for year in range(self.years + 1)), "money")
        sheet.fill("Value of premium", (paid * unit for unit in sheet.cells["Value of premiums of 1"]), "money")
        self._chart(sheet, "Chance that the policy is in force", "In force")

    def _accumulation(self) -> None:
        sheet, m = self._by_year("Accumulation"), self.p.premium_timing.frequency
        sheet.note("This cash value is the premiums paid so far, with interest. It is not a surrender value.")
        premiums = sheet.fill("Premium", self.schedule.cells["Premium"], "money")
        factors = sheet.fill("Interest factor", (term(1) / discount for discount in self.discounts))
        sheet.fill(
            "Premium × factor", (premium * factor for premium, factor in zip(premiums, factors, strict=True)), "money"
        )
        cash = sheet.put("Cash value", premiums[0], "money")
        for before, premium, rate in zip(premiums, premiums[1:], self.rates, strict=False):
            growth = term(1) + rate
            nominal = ln(growth) if m == CONTINUOUS else (term(1) - term(1) / growth ** (term(1) / m)) * m
            if m == 1:
                carried = cash * growth
            else:
                carried = (cash - before) * growth + before * if_small(rate, _NEGLIGIBLE_INTEREST, 1, rate / nominal)
            cash = sheet.put("Cash value", carried + premium, "money")
        sheet.fill("Benefit", self.schedule.cells["Benefit"], "money")
        self._chart(sheet, "Premiums with interest", "Cash value", "Benefit")

    def _reserves(self, view: Section) -> None:
        sheet, cells, p = self._by_year("Reserves"), self.schedule.cells, self.p
        headings = []
        # Refunds and guarantees also fall due on policies that have stopped paying or have ended.
        if not p.refund_premiums and not p.guarantee[0]:
            headings.append("Net reserve, in force (formula)")
            for year in range(self.years + 1):
                ahead = summed(cells["Value of benefit"][year:]) - self.net * summed(
                    cells["Value of premiums of 1"][year:]
                )
                held = cells["In force"][year] * self.discounts[year]
                sheet.put(headings[0], if_small(cells["In force"][year], _NEGLIGIBLE_CHANCE, 0, ahead / held), "money")
        sheet.note(f"{view.title}. The columns marked (value) are as quoted, and do not follow changes to the inputs.")
        for column in view.columns[1:]:
            cells_written = sheet.fill(
                heading := f"{column.heading} (value)", (value or 0 for value in column.values), "money"
            )
            for row, value in enumerate(column.values[: len(cells_written)]):
                if value is None:
                    sheet.sheet.write_blank(
                        row + FIRST_DATA_ROW, sheet.columns[heading], None, self.book.format("money")
                    )
            if not column.name.endswith("_premium"):
                headings.append(heading)
        self._chart(sheet, "Reserves", *headings[:_MOST_CHART_LINES])
