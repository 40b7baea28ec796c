"""Writes a quote of an account as a workbook that rolls the account forward in formulas, a step to a row."""

from typing import BinaryIO

import numpy as np

from premcalc.reports.document import Report, Unit
from premcalc.reports.formats.workbook.formula_sheet import FormulaSheet
from premcalc.reports.formats.workbook.formulas import Formula, Term, at_most, if_negative, in_year, largest, span, term
from premcalc.reports.formats.workbook.inputs_sheet import Inputs
from premcalc.reports.formats.workbook.premium_sheets import add_values
from premcalc.reports.formats.xlsx_writer import XlsxWorkbook
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.account_tables import HEADINGS


def write_account(case: QuotedPolicy, report: Report, file: BinaryIO) -> None:
    """The report's sections follow as sheets of values."""
    with XlsxWorkbook(file, report.style) as book:
        inputs = Inputs(
            book,
            case,
            report,
            ("account_lasts",) if case.contract.for_life else ("account_at_maturity", "account_lasts"),
        )
        _Steps(inputs).write()
        inputs.add_facts(
            [(label, text) for label, text in report.facts if label not in (tr("Account"), tr("Return assumed"))]
        )
        add_values(book, case, [section for section in report.sections if section.name != "summary"])


class _Steps:
    """The chances of a claim stand as values, and so does a return that follows a curve of interest."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.case, self.table = inputs, inputs.case, inputs.case.account
        contract, account, basis = self.case.contract, self.table.roll.account, self.case.policies.basis
        self.account, self.periods = account, account.periods
        years = np.arange(1 if contract.benefit.is_level else -(-int(self.table.roll.steps[0]) // self.periods))
        self.benefit = inputs.add("benefit", contract.benefit_in(years[:, None])[:, 0].tolist())
        note = tr("A year's total.") if self.case.given("premium") is not None else tr("Found as quoted; now an input.")
        (self.premium,) = inputs.add("premium", self.case.one.paid.tolist(), note=note)
        lists = {
            "allocation": account.allocation,
            "account_fee": account.fee,
            "cover_charge": account.cover_charge,
            "fund_charge": account.fund_charge,
            "corridor": account.corridor,
            "withdrawals": account.withdrawals,
        }
        self.given = {name: inputs.add(name, own.first) for name, own in lists.items()}
        rates = account.fund_return.first if account.fund_return else () if basis.curve else basis.rates
        self.returns = inputs.add("fund_return", rates) if rates else ()
        self.value = None if account.value is None else inputs.add("account_value", account.value.tolist())[0]
        note = tr(
            "Each row is one step. The chance of a claim is a value, as quoted. Once the account cannot meet its "
            "charges, the policy ends: In force is then 0, and so is the account."
        )
        self.sheet = FormulaSheet(inputs.book, tr("Steps"), note)

    def write(self) -> None:
        """Every step of the term, since other inputs may make the account last longer."""
        table, steps = self.table, int(self.table.roll.steps[0])
        balance, in_force = self.value or term(0), term(1)
        for at in range(table.first, steps):
            self.sheet.put(tr("Year"), at // self.periods + 1, "whole")
            self.sheet.put(tr("Step"), at + 1, "whole")
            balance, in_force = self._step(at, balance, in_force)
        if table.first == steps:
            self.sheet.put(tr("Account"), balance, "money")
        counted = self.sheet.cells.get(tr("In force"), [])
        lasted = f"({table.first}+SUM({span(counted)}))/{self.periods}" if counted else "0"
        if not self.case.contract.for_life:
            final = Formula(f'IF({in_force.text}=1,{balance.text},"")', balance.value)
            self.inputs.result("account_at_maturity", final, "" if table.runs_out else balance.value)
        lasts = table.lasts / self.periods
        self.inputs.result(
            "account_lasts", Formula(f'IF({in_force.text}=1,"",{lasted})', lasts), lasts if table.runs_out else ""
        )

    def _step(self, at: int, opening: Formula, in_force: Formula) -> tuple[Formula, Formula]:
        premiums, history, year = self.case.contract.premiums, self.table.history, at // self.periods
        given = {name: in_year(cells, year) for name, cells in self.given.items()}

        def put(heading: str, content: Term, unit: Unit = "money") -> Formula:
            return self.sheet.put(tr(HEADINGS[heading]) if heading in HEADINGS else heading, content, unit)

        passed = float(self.table.roll.part[0]) if self.value and at == self.table.first else 0.0
        due = at % (self.periods // premiums.timing.frequency) == 0 and at < premiums.years[0] * self.periods - 0.5
        to_come, pattern = term(0 if passed else 1), in_year(premiums.pattern.first if premiums.pattern else (), year)
        instalment = put(
            "premium", in_force * self.premium * pattern / premiums.timing.frequency * to_come if due else 0
        )
        funded = put(tr("With the premium"), opening + put("allocated", given["allocation"] * instalment))
        benefit = in_year(self.benefit, year)
        least = benefit + funded if self.account.pays_both else benefit
        at_risk = put(tr("Sum at risk"), in_force * (largest([least, given["corridor"] * funded]) - funded))
        q = self.sheet.put(tr("Chance of a claim"), float(history.q[at]))
        charges = put("fees", in_force * given["account_fee"] / self.periods * to_come)
        left = funded - (charges + put("cover_charges", given["cover_charge"] * q * at_risk * to_come))
        in_force = put(tr("In force"), in_force * if_negative(left, 0, 1), "whole")
        by = (
            (1 + in_year(self.returns, year)) ** (term(1) / self.periods)
            if self.returns
            else term(float(history.by[at]))
        )
        invested = put(tr("Invested"), in_force * left)
        grown = invested + put("growth", invested * (by ** (1 - passed) - 1))
        closing = grown - put("fund_charges", grown * given["fund_charge"] / self.periods)
        withdrawn = put("withdrawals", at_most(given["withdrawals"], closing) if (at + 1) % self.periods == 0 else 0)
        return put("account", closing - withdrawn), in_force
