"""Actuarial factors under their symbols: a list for one status, or a table with a row for each of its ages or terms."""

import numpy as np

from premcalc.reports.document import Column, Report, Section
from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import DescribedPolicy
from premcalc.reports.sections.basis_words import basis
from premcalc.reports.sections.rate_card import Axes, Cells, failure_notes, for_people, label_columns, varied_columns
from premcalc.reports.sections.working.steps import below, time_shown

_FIGURES = 6
# In a symbol, {n} is the term below and before it, {x} the status, and {xn} the status with any term.
_FACTORS = {
    "survival": ("{n}p{x}", later("Probability of survival")),
    "pure_endowment": ("{n}E{x}", later("Pure endowment")),
    "insurance": ("{d}A{first}{xn}", later("Insurance, at the end of the year of death")),
    "insurance_continuous": ("{d}Ā{first}{xn}", later("Insurance, at the moment of death")),
    "insurance_second_moment": ("{d}²A{first}{xn}", later("Second moment of the insurance")),
    "endowment": ("{d}A{xn}", later("Endowment insurance")),
    "increasing_insurance": ("{d}(IA){first}{xn}", later("Increasing insurance")),
    "annuity_due": ("{d}ä{xn}", later("Annuity due")),
    "annuity_immediate": ("{d}a{xn}", later("Annuity immediate")),
    "annuity_continuous": ("{d}ā{xn}", later("Continuous annuity")),
    "expectation": ("{d}e{xn}", later("Curtate expectation")),
    "endowment_continuous": ("{d}Ā{xn}", later("Endowment, at the moment of death")),
    "endowment_second_moment": ("{d}²A{xn}", later("Second moment of the endowment")),
    "claim_probability": ("{d}{term}q{x}", later("Probability of a claim")),
    "annuity_due_m": ("{d}ä⁽{m}⁾{xn}", later("Annuity due in instalments")),
    "annuity_due_woolhouse": ("{d}ä⁽{m}⁾{xn} ≈", later("The same by Woolhouse, to two terms")),
    "loan_insurance": ("{d}(LA)⁽¹²⁾{first}{xn}", later("The loan's balance, at the end of the month of death")),
    "loan_insurance_continuous": ("{d}(LĀ){first}{xn}", later("The loan's balance, at the moment of death")),
}
_NEED_A_TERM = ("survival", "pure_endowment", "endowment", "endowment_continuous", "endowment_second_moment")
_ABOVE = str.maketrans("0123456789m", "⁰¹²³⁴⁵⁶⁷⁸⁹ᵐ")


def _places(case: DescribedPolicy, varied: set[str]) -> dict[str, str]:
    """The parts of the symbols: figures where every row has the same, and otherwise letters."""
    p = case.policies
    ages = [f"{round(float(life.age[0]), 2):g}" for life in case.lives]
    if p.status.name not in ("single", "joint") or varied & {"status", "order"}:
        status = "u"
    elif varied & {"age", "born", "start", "age_basis"}:
        status = "x" if len(ages) == 1 else "u"
    else:
        status = ":".join(ages)
    temporary = not p.contract.for_life or "term" in varied
    by_age = not isinstance(case.given("term"), float) or "term" in varied
    term = "n" if by_age else time_shown(p.contract.term[0])
    wait = "u" if "defer" in varied else time_shown(p.contract.defer[0])
    frequency = "m" if "frequency" in varied else str(case.given("frequency")).replace("continuous", "∞")
    return {
        "n": below(term if wait == "0" else f"{wait}+{term}"),
        "term": below(term) if temporary else "∞",
        "x": below(status),
        "xn": below(status) + (f":{below(term)}⌉" if temporary else ""),
        "first": "¹" if temporary else "",
        "d": "" if wait == "0" else f"{below(wait)}|",
        "m": frequency.translate(_ABOVE),
    }


def factor_report(case: DescribedPolicy, axes: Axes, cells: Cells) -> Report:
    """`case` is one of the cells, and `cells` has the columns of them all."""
    places = _places(case, {key.rstrip("0123456789") for key in axes})
    names = [name for name in _FACTORS if name in cells]
    keys = varied_columns(axes, cells)
    figures = [Column.of(name, _FACTORS[name][0].format(**places), "factor", cells[name]) for name in names]
    labels = label_columns(cells, "mortality_used", "error")
    shown = [column.to_figures(_FIGURES) for column in figures if places["first"] or column.name not in _NEED_A_TERM]
    notes = [tr("Each is for a benefit of 1."), *failure_notes(keys, cells["error"], case.style)]
    if "ᵤ" in places["x"]:
        notes.append(tr("u stands for the status."))
    empty = {name for name in names if np.isnan(cells[name][cells["error"] == ""]).any()}
    if empty - {"annuity_due_woolhouse"}:
        notes.append(tr("A factor is left empty where its sum does not converge."))
    elif empty:
        notes.append(tr("Woolhouse's formula is left empty where the term is not whole years."))
    if axes:
        notes.append("; ".join(f"{column.heading} {tr(_FACTORS[column.name][1])}" for column in shown) + ".")
        view = Section("factors", tr("Factors"), [*map(for_people, keys), *shown], notes, keys=len(keys))
    else:
        width = max(len(column.heading) for column in shown)
        listed = [c._replace(heading=f"{c.heading:<{width}}  {tr(_FACTORS[c.name][1])}") for c in shown]
        view = Section("factors", tr("Factors"), listed, notes, record=True)
    section = Section("factors", tr("Factors"), [*keys, *figures, *labels], notes, view=[view])
    return Report(tr("Actuarial factors."), basis(case, list(axes), contract=False), [section], case.style)
