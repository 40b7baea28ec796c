"""Writes a quote workbook's first sheet: the policy in words, the inputs that can be changed, and the results.

The results include the net single premium A, the annuity factor ä, the net premium P and the gross premium G.
A list by year has a cell for each policy year, and its last cell holds for all later years.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from premcalc.arrays import Floats
from premcalc.book.fields import EXPENSES, FIELDS
from premcalc.contract.riders import Rider
from premcalc.contract.tariff import Tariff
from premcalc.reports.document import Report, Unit
from premcalc.reports.formats.workbook.formula_sheet import write_cell
from premcalc.reports.formats.workbook.formulas import Formula, Term, term
from premcalc.reports.formats.xlsx_writer import MADE_BY, XlsxWorkbook, height_of
from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import plain_words
from premcalc.reports.sections.summary_headings import COLUMNS
from premcalc.year_lists import YearLists

RESULTS = ("net_single_premium", "annuity_factor", "net_premium", "gross_premium", "instalment", "claim_probability")
_LABEL_WIDTH, _VALUE_WIDTH, _NOTE_WIDTH = 28, 22, 70  # in characters
_WIDTH = _LABEL_WIDTH + _VALUE_WIDTH + _NOTE_WIDTH
_HEADLINE_FONT_SIZE, _HEADLINE_SCALE = 13, 1.25  # in points, and against the usual font
_HIDE_ON_SCREEN_AND_PAPER = 2  # XlsxWriter's code for gridlines
_NOTE_COLOUR = "#666666"
_NOTES = {
    "benefit": later("The sum insured, or an annuity's payments in a year."),
    "benefit_growth": later("Compound growth of the benefit after its first year."),
    "benefit_step": later("Added to the benefit each year after its first."),
    "loan_rate": later("The loan's yearly rate, of which a twelfth is charged each month."),
    "maturity_benefit": later("Paid at the end of the term."),
    "premium": later("A yearly premium to use instead of the calculated one."),
    "premium_pattern": later("Multiplies each policy year's premium."),
    "refund_interest": later("What each refunded premium earns until the claim is paid."),
    "survivor_share": later("Its level after the first death."),
    "bonus": later("The share of the benefit that is added each year."),
    "bonus_on_bonus": later("The share of earlier bonuses that is added."),
    "terminal_bonus": later("A share of the benefit and bonuses, added at maturity."),
    "spot_rates": later("Instead of interest: spot rates for 1, 2, ... years."),
    "initial_expense": later("An amount at issue."),
    "initial_commission": later("A share of the first year's premiums."),
    "initial_loading": later("A share of the benefit, at issue."),
    "renewal_expense": later("An amount at the start of each later year in force."),
    "renewal_commission": later("A share of each later premium."),
    "renewal_loading": later("A share of each later year's benefit, at its start."),
    "claim_expense": later("An amount with each death or maturity claim."),
    "maintenance_expense": later(
        "An amount a year in force, the first included, paid in as many parts as the premium."
    ),
    "expense_inflation": later("Yearly growth of the renewal and maintenance expenses, from issue."),
}


class Inputs:
    """Each input and result has a defined name, which is its field's.

    `policies` is the quoted policy with a formula in place of each number that is an input. Its list of payments
    therefore has formulas for amounts. It cannot be priced.
    """

    def __init__(
        self, book: XlsxWorkbook, case: QuotedPolicy, report: Report, results: Sequence[str] = RESULTS
    ) -> None:
        self.book, self.sheet, self.row = book, book.sheet(tr("Inputs")), 0
        self.case, self.policies = case, case.policies
        self._prefix = f"{quote_sheetname(self.sheet.name)}!"
        for column, width in enumerate((_LABEL_WIDTH, _VALUE_WIDTH, _NOTE_WIDTH)):
            self.sheet.set_column(column, column, width)
        self.sheet.hide_gridlines(_HIDE_ON_SCREEN_AND_PAPER)
        book.fit_to_page(self.sheet, _WIDTH)
        book.prose(self.sheet, 0, (0, 2), report.headline, _WIDTH, bold=True, font_size=_HEADLINE_FONT_SIZE)
        self.sheet.set_row(0, height_of(report.headline, _WIDTH, _HEADLINE_SCALE))  # for its larger letters
        self._heading(tr("Results"))
        results = (*results, "charged_premium") if case.contract.premiums.tariff else results
        self._results = {name: self._line(name, tr(COLUMNS[name][0])) for name in results}
        self._heading(tr("Inputs: change the blue figures"))

    def add_amounts(self) -> None:
        """The benefit, each of the policy's own payments, and the expenses."""
        contract = self.case.contract
        if contract.benefit.by_year:
            listed = self._listed("benefit", contract.benefit.by_year)
            self._change("benefit", amount=listed.at(0), by_year=listed)
        elif contract.has_benefit:
            note = tr("Found from the premium as quoted; now an input.") if self.case.request.finds_benefit else ""
            if contract.benefit.is_loan:
                note = f"{tr('The amount of the loan.')} {note}".strip()
            self._change("benefit", amount=self._number("benefit", contract.benefit.amount, note))
            if contract.benefit.loan_rate is not None:
                self._change("benefit", loan_rate=self._number("loan_rate", contract.benefit.loan_rate))
            else:
                self._change("benefit", growth=self._number("benefit_growth", contract.benefit.growth))
                self._change("benefit", step=self._number("benefit_step", contract.benefit.step))
        if contract.maturity and contract.maturity.amount is not None:
            self._change("maturity", amount=self._number("maturity_benefit", contract.maturity.amount))
        if tariff := contract.premiums.tariff:
            self._add_tariff(tariff)
        if contract.premiums.amount is not None and (not tariff or self.case.given("premium") is not None):
            self._change("premiums", amount=self._number("premium", contract.premiums.amount))
        if contract.annuity and not contract.reversionary and len(contract.in_force) > 1:
            self._change("annuity", survivor_share=self._number("survivor_share", contract.annuity.survivor_share))
        riders = tuple(self._own(number, rider) for number, rider in enumerate(contract.riders, 1))
        self.policies = self.policies.with_terms(riders=riders)
        self._add_expenses()

    def _add_tariff(self, tariff: Tariff) -> None:
        if tariff.rate:
            tariff = tariff.changed(
                rate=self._listed("premium_rate", tariff.rate, unit="figure"),
                fee=self._listed("policy_fee", tariff.fee or YearLists.shared([0.0], 1)),
                modal_factor=self._number("modal_factor", tariff.modal_factor),
            )
        if tariff.rounding[0]:
            tariff = tariff.changed(rounding=self._number("premium_rounding", tariff.rounding))
        self._change("premiums", tariff=tariff)

    def _add_expenses(self) -> None:
        contract, basis = self.case.contract, self.case.policies.basis
        lists, numbers = dict(basis.listed), {}
        # Maintenance that is paid in parts inflates within each year, in the chances' values: only one can change.
        fixed = "expense_inflation" if basis.maintenance_expense[0] else "maintenance_expense"
        for name in (name for name in vars(basis) if name in FIELDS and FIELDS[name].panel == EXPENSES):
            on_no_benefit = name.endswith("loading") and not contract.has_benefit
            if on_no_benefit or (name == fixed and not contract.premiums.timings.yearly):
                continue
            if name in lists:
                lists[name] = self._listed(name, lists[name], first_year=2)
            else:
                numbers[name] = self._number(name, getattr(basis, name))
        self.policies = self.policies.assuming(listed=lists, **numbers)

    def add_premium_terms(self) -> None:
        """The pattern of the premiums, and the interest on their refund."""
        contract = self.case.contract
        if contract.premiums.pattern:
            self._change("premiums", pattern=self._listed("premium_pattern", contract.premiums.pattern, unit="figure"))
        if contract.refund:
            self._change("refund", interest=self._number("refund_interest", contract.refund.interest))

    def add(
        self, name: str, values: Sequence[float], unit: Unit | None = None, note: str = "", first_year: int = 1
    ) -> tuple[Formula, ...]:
        """One input, or a list of them by year. The unit and the note are the field's unless they are given."""
        unit = unit or ("rate" if FIELDS[name].metavar.startswith("RATE") else "money")
        note = note or tr(_NOTES.get(name, ""))
        if len(values) == 1:
            return tuple(self._cells(name, {name: values[0]}, unit, note))
        by_year = enumerate(values, first_year)
        labelled = {tr("{name}, year {year}", name=name, year=year): value for year, value in by_year}
        return tuple(self._cells(name, labelled, unit, note, tr("And every later year.")))

    def result(self, name: str, formula: Term, value: Any) -> Formula:
        """Write a result's formula, saved with the engine's own value, which is empty text where there is none."""
        row = self._results[name]
        write_cell(self.book, self.sheet, (row, 1), Formula(term(formula).text, value), COLUMNS[name][1])
        self._define(name, row, row)
        return Formula(name, value)

    def add_facts(self, facts: Sequence[tuple[str, str]]) -> None:
        """What the formulas take as fixed, after the last input."""
        self._heading(tr("As quoted: run premcalc again to change these"))
        for label, text in (*facts, (tr("Written by"), MADE_BY)):
            self.book.prose(self.sheet, self._line(label, ""), (1, 2), text, _VALUE_WIDTH + _NOTE_WIDTH)

    def _change(self, part: str, **fields: Any) -> None:
        """Put formulas into one part of the contract."""
        self.policies = self.policies.with_terms(**{part: getattr(self.policies.contract, part).changed(**fields)})

    def _number(self, name: str, values: Floats, note: str = "") -> Floats:
        return np.array(self.add(name, values.tolist(), note=note))

    def _listed(self, name: str, lists: YearLists, **options: Any) -> YearLists:
        return YearLists.shared(self.add(name, lists.first, **options), 1)

    def _own(self, number: int, own: Rider) -> Rider:
        name = f"payment_{number}"
        unit: Unit = "rate" if own.written.of_benefit else "money"
        note = tr("As quoted, it pays {payment}.", payment=plain_words.payment(self.case, own))
        amounts: list[Any] = list(own.amounts)
        if dates := sorted(own.written.at):
            labelled = {tr("{name}, at {year}", name=name, year=year): own.amounts[year] for year in dates}
            cells = self._cells(name, labelled, unit, note)
            for year, cell in zip(dates, cells, strict=True):
                amounts[year] = cell
        else:
            amounts = list(self.add(name, own.amounts, unit, note))
        return own._replace(amounts=tuple(amounts))

    def _cells(self, name: str, values: Mapping[str, float], unit: Unit, note: str, last: str = "") -> list[Formula]:
        """A run of blue cells under one defined name, with a note on the first and another on the `last`."""
        cells, notes = [], {len(values) - 1: last, 0: note}
        for place, (label, value) in enumerate(values.items()):
            row = self._line(label, notes.get(place, ""))
            write_cell(self.book, self.sheet, (row, 1), float(value), unit, given=True)
            address = name if len(values) == 1 else self._prefix + xl_rowcol_to_cell(row, 1, True, True)
            cells.append(Formula(address, float(value)))
        self._define(name, self.row - len(values) + 1, self.row)
        return cells

    def _heading(self, text: str) -> None:
        self.row += 2
        self.sheet.merge_range(self.row, 0, self.row, 2, "", self.book.heading())
        self.book.write(self.sheet, self.row, 0, text, self.book.heading())

    def _line(self, label: str, note: str) -> int:
        self.row += 1
        self.book.write(self.sheet, self.row, 0, label, self.book.format("text", valign="top"))
        if note:
            look = self.book.format("text", font_color=_NOTE_COLOUR, indent=1, text_wrap=True, valign="top")
            self.book.write(self.sheet, self.row, 2, note, look)
            self.sheet.set_row(self.row, height_of(note, _NOTE_WIDTH))
        return self.row

    def _define(self, name: str, first: int, last: int) -> None:
        cells = dict.fromkeys(xl_rowcol_to_cell(row, 1, True, True) for row in (first, last))
        self.book.book.define_name(name, "=" + self._prefix + ":".join(cells))
