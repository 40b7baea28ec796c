"""Actuarial factors under their symbols: a list for one status, or a table with a row for each of its ages or terms."""

import numpy as np

from premcalc.reports.document import Column, Report, Section
from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import DescribedPolicy
from premcalc.reports.sections.basis_words import basis
from premcalc.reports.sections.rate_card import Axes, Cells, failure_notes, for_people, label_columns, varied_columns
from premcalc.reports.sections.working.notation import Notation, scripted
from premcalc.reports.symbols import time_symbol

_FIGURES = 6
_FACTORS = {
    "survival": ("p", later("Probability of survival")),
    "pure_endowment": ("E", later("Pure endowment")),
    "insurance": ("A", later("Insurance, at the end of the year of death")),
    "insurance_continuous": (r"\bar A", later("Insurance, at the moment of death")),
    "insurance_second_moment": ("{}^{2}A", later("Second moment of the insurance")),
    "endowment": ("A", later("Endowment insurance")),
    "increasing_insurance": ("(IA)", later("Increasing insurance")),
    "annuity_due": (r"\ddot a", later("Annuity due")),
    "annuity_immediate": ("a", later("Annuity immediate")),
    "annuity_continuous": (r"\bar a", later("Continuous annuity")),
    "expectation": ("e", later("Curtate expectation")),
    "endowment_continuous": (r"\bar A", later("Endowment, at the moment of death")),
    "endowment_second_moment": ("{}^{2}A", later("Second moment of the endowment")),
    "claim_probability": ("q", later("Probability of a claim")),
    "annuity_due_m": (r"\ddot a", later("Annuity due in instalments")),
    "annuity_due_woolhouse": (r"\ddot a", later("The same by Woolhouse, to two terms")),
    "loan_insurance": ("(LA)", later("The loan's balance, at the end of the month of death")),
    "loan_insurance_continuous": (r"(L \bar A)", later("The loan's balance, at the moment of death")),
}
"""Each one's letter in LaTeX, and its name."""
_NEED_A_TERM = ("survival", "pure_endowment", "endowment", "endowment_continuous", "endowment_second_moment")


class _Symbols:
    """An age, a term or a wait is a figure where every row has the same, and otherwise a letter."""

    def __init__(self, case: DescribedPolicy, varied: set[str]) -> None:
        p, notation = case.policies, Notation(case.policies, 1)
        if not varied & {"age", "born", "start", "age_basis"}:
            notation.letters = [f"{round(float(life.age[0]), 2):g}" for life in case.lives]
        self.status, self.claim = notation.status(p.in_force)[0], notation.claim()
        if varied & {"status", "order"}:
            self.status, self.claim = "s", ("s", "")
        self.temporary = not p.contract.for_life or "term" in varied
        by_age = not isinstance(case.given("term"), float) or "term" in varied
        self.term = "n" if by_age else time_symbol(p.contract.term[0])
        self.wait = "u" if "defer" in varied else time_symbol(p.contract.defer[0]) if p.contract.defer[0] else ""
        self.frequency = "m" if "frequency" in varied else str(case.given("frequency")).replace("continuous", r"\infty")

    def of(self, name: str) -> str:
        """A factor's symbol, in LaTeX."""
        letter, wait, (claim, place) = _FACTORS[name][0], self.wait and f"{self.wait}|", self.claim
        term, is_ordered = rf":\overline{{{self.term}}}|" if self.temporary else "", r"\overset" in claim
        if letter in ("p", "E"):
            return scripted(letter, self.status, before="+".join(filter(None, (self.wait, self.term))))
        if letter == "q":
            return scripted(letter, claim, place, before=wait + (self.term if self.temporary else r"\infty"))
        if "insurance" in name:
            first, monthly = (
                "1" if self.temporary and not is_ordered else "",
                "(12)" if name == "loan_insurance" else "",
            )
            return scripted(letter, claim + term, place, first, monthly, before=wait)
        if "endowment" in name and is_ordered:  # its symbol would be that of the insurance alone
            maturity = self.of("pure_endowment").replace("E", "^{2}E" if "second" in name else "E")
            return f"{self.of(name.replace('endowment', 'insurance'))} + {maturity}"
        often = f"({self.frequency})" if name.startswith("annuity_due_") else ""
        return scripted(letter, self.status + term, often, before=wait) + (r" \approx" if "woolhouse" in name else "")


def factor_report(case: DescribedPolicy, axes: Axes, cells: Cells) -> Report:
    """`case` is one of the cells, and `cells` has the columns of them all."""
    symbols = _Symbols(case, {key.rstrip("0123456789") for key in axes})
    names = [name for name in _FACTORS if name in cells]
    keys = varied_columns(axes, cells)
    figures = [Column.of(name, "", "factor", cells[name]).under(symbols.of(name), case.style) for name in names]
    labels = label_columns(cells, "mortality_used", "error")
    shown = [column.to_figures(_FIGURES) for column in figures if symbols.temporary or column.name not in _NEED_A_TERM]
    notes = [tr("Each is for a benefit of 1."), *failure_notes(keys, cells["error"], case.style)]
    if symbols.status == "s":
        notes.append(tr("s stands for the status."))
    empty = {name for name in names if np.isnan(cells[name][cells["error"] == ""]).any()}
    if empty - {"annuity_due_woolhouse"}:
        notes.append(tr("A factor is left empty where its sum does not converge."))
    elif empty:
        notes.append(tr("Woolhouse's formula is left empty where the term is not whole years."))
    if axes:
        notes.append("; ".join(f"{column.heading} {tr(_FACTORS[column.name][1])}" for column in shown) + ".")
        view = Section(
            "factors", tr("Factors"), [*(for_people(key, case.style) for key in keys), *shown], notes, keys=len(keys)
        )
    else:
        width = max(len(column.heading) for column in shown)
        listed = [c._replace(heading=f"{c.heading:<{width}}  {tr(_FACTORS[c.name][1])}") for c in shown]
        view = Section("factors", tr("Factors"), listed, notes, record=True)
    section = Section("factors", tr("Factors"), [*keys, *figures, *labels], notes, view=[view])
    return Report(tr("Actuarial factors."), basis(case, list(axes), contract=False), [section], case.style)
