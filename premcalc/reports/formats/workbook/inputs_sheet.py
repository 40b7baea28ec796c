"""Writes a quote workbook's first sheet: the policy in words, the inputs that can be changed, and the results.

The results include the net single premium A, the annuity factor ä, the net premium P and the gross premium G.
Interest i and the benefit are lists with a cell for each policy year; the last cell holds for all later years.
"""

from collections.abc import Sequence

from xlsxwriter.utility import xl_rowcol_to_cell

from premcalc.policy.fields import EXPENSES, FIELDS
from premcalc.reports.document import Report, Unit
from premcalc.reports.formats.workbook.formulas import Formula, Term, term, write_cell
from premcalc.reports.formats.xlsx_writer import XlsxWorkbook
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.summary_headings import COLUMNS

RESULTS = ("net_single_premium", "annuity_factor", "net_premium", "gross_premium", "instalment", "claim_probability")
_LABEL_WIDTH, _VALUE_WIDTH, _NOTE_WIDTH = 24, 22, 75  # in characters
_HEADLINE_HEIGHT, _HEADLINE_FONT_SIZE = 50, 13  # in points
_HIDE_ON_SCREEN_AND_PAPER = 2  # XlsxWriter's code for gridlines
_NOTE_COLOUR = "#666666"


class Inputs:
    """Each input and result has a defined name, which is its field's."""

    def __init__(self, book: XlsxWorkbook, case: QuotedPolicy, report: Report) -> None:
        self.book, self.sheet, self.row = book, book.sheet("Inputs"), 0
        p, spot = case.policies, case.given("spot_rates")
        self.sheet.set_column(0, 0, _LABEL_WIDTH)
        self.sheet.set_column(1, 1, _VALUE_WIDTH)
        self.sheet.set_column(2, 2, _NOTE_WIDTH)
        self.sheet.hide_gridlines(_HIDE_ON_SCREEN_AND_PAPER)
        self.sheet.merge_range(0, 0, 0, 2, "")
        self.sheet.set_row(0, _HEADLINE_HEIGHT)
        book.write(
            self.sheet,
            0,
            0,
            report.headline,
            book.format("text", bold=True, font_size=_HEADLINE_FONT_SIZE, text_wrap=True, valign="top"),
        )
        self._heading("Results")
        self._results = {name: self._line(name, COLUMNS[name][0]) for name in RESULTS}
        self._heading("Inputs: change the blue figures")
        self._named: dict[str, Formula] = {}
        self.spot = bool(spot)
        self.rates = self._input(
            "spot_rates" if spot else "interest", spot.rates if spot else (*p.basis.early_interest, p.basis.interest[0])
        )
        self.benefits = self._input(
            "benefit",
            p.benefit_by_year or p.benefit.tolist(),
            "Found from the premium as quoted; now an input." if p.solve_benefit else "",
        )
        names = [] if p.benefit_by_year else ["benefit_growth", "benefit_step"]
        names += [name for name in ("maturity_benefit", "premium") if getattr(p, name) is not None]
        if p.product.annuity and not p.product.reversionary and len(p.in_force) > 1:
            names.append("survivor_share")
        for name in [*names, *(name for name, field in FIELDS.items() if field.panel == EXPENSES)]:
            self._input(name, getattr(p.basis if FIELDS[name].panel == EXPENSES else p, name))
        self._heading("As quoted: run premcalc again to change these")
        facts = list(report.facts)
        if p.for_life:
            facts.append(("Years followed", f"{len(case.plan.year)}, enough at the interest and rates quoted"))
        for label, text in facts:
            if label not in ("Interest", "Expenses"):
                book.write(self.sheet, self._line(label, ""), 1, text)

    def __getitem__(self, name: str) -> Formula:
        """An input, or its neutral value where the policy has no such input."""
        return self._named.get(name, term(1.0 if name == "survivor_share" else 0.0))

    def _heading(self, text: str) -> None:
        self.row += 2
        self.sheet.merge_range(self.row, 0, self.row, 2, "", self.book.heading())
        self.book.write(self.sheet, self.row, 0, text, self.book.heading())

    def _line(self, label: str, note: str) -> int:
        self.row += 1
        self.book.write(self.sheet, self.row, 0, label)
        self.book.write(
            self.sheet, self.row, 2, note or None, self.book.format("text", font_color=_NOTE_COLOUR, indent=1)
        )
        return self.row

    def _define(self, name: str, first: int, last: int) -> None:
        cells = dict.fromkeys(xl_rowcol_to_cell(row, 1, True, True) for row in (first, last))
        self.book.book.define_name(name, "=Inputs!" + ":".join(cells))

    def _input(self, name: str, values: Sequence[float], note: str = "") -> list[Formula]:
        unit: Unit = "rate" if FIELDS[name].metavar.startswith("RATE") else "money"
        cells, single = [], len(values) == 1
        for year, value in enumerate(values, 1):
            said = note or FIELDS[name].help.partition("; ")[0].partition(", as ")[0].rstrip(".") + "."
            if single:
                row = self._line(name, said)
            else:
                row = self._line(f"{name}, year {year}", "And every later year." if year == len(values) else "")
            write_cell(self.book, self.sheet, (row, 1), float(value), unit, given=True)
            cells.append(Formula(name if single else f"Inputs!{xl_rowcol_to_cell(row, 1, True, True)}", float(value)))
        self._define(name, self.row - len(values) + 1, self.row)
        self._named[name] = cells[0]
        return cells

    def result(self, name: str, formula: Term, value: float) -> Formula:
        """Write a result's formula, saved with the engine's own value."""
        row = self._results[name]
        write_cell(self.book, self.sheet, (row, 1), Formula(term(formula).text, value), COLUMNS[name][1])
        self._define(name, row, row)
        return Formula(name, value)

    def rate(self, year: int) -> Formula:
        """The interest in a policy year: under spot rates, the forward rate."""
        if not self.spot or not 0 < year < len(self.rates):
            return self.rates[min(year, len(self.rates) - 1)]
        return (term(1) + self.rates[year]) ** (year + 1) / (term(1) + self.rates[year - 1]) ** year - 1

    def benefit(self, covered: int) -> Formula:
        """The benefit after so many years of cover."""
        listed = self.benefits[min(covered, len(self.benefits) - 1)]
        return listed * (term(1) + self["benefit_growth"]) ** covered + self["benefit_step"] * covered
