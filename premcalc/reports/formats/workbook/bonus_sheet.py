"""Rolls a policy's bonuses forward in formulas, which its payments then refer to."""

import numpy as np

from premcalc.reports.formats.workbook.formula_sheet import FormulaSheet
from premcalc.reports.formats.workbook.formulas import in_year, term
from premcalc.reports.formats.workbook.inputs_sheet import Inputs
from premcalc.reports.formats.workbook.timeline import Timeline
from premcalc.reports.language import tr
from premcalc.year_lists import YearLists


def add_bonuses(inputs: Inputs, years: int) -> None:
    """Their rates as inputs, and a sheet with a row for each year. Nothing for a policy without profits."""
    case = inputs.case
    if not (bonus := case.policies.bonus):
        return
    rate = on_bonus = inputs.add("bonus", bonus.rate.first)
    if case.given("bonus_on_bonus") is not None:
        on_bonus = inputs.add("bonus_on_bonus", bonus.on_bonus.first)
    terminal = (
        np.array(inputs.add("terminal_bonus", bonus.terminal.tolist())) if case.contract.maturity else bonus.terminal
    )
    note = tr(
        "Each row has the bonus of that policy year, and all the bonuses so far. They are assumed, not guaranteed."
    )
    sheet = FormulaSheet(inputs.book, tr("Bonuses"), note).dated(Timeline(1, years))
    benefit, added = term(inputs.policies.contract.benefit.amount[0]), [term(0)]
    for year in range(years + 1):
        new = in_year(rate, year - 1) + in_year(on_bonus, year - 1) * added[-1] if year else term(0)
        added.append(sheet.put(tr("So far, as a share"), added[-1] + sheet.put(tr("Added, as a share"), new)))
        sheet.put(tr("Bonuses so far"), benefit * added[-1], "money")
    inputs.policies = inputs.policies.assuming(
        bonus=bonus.changed(terminal=terminal, added=YearLists.shared(added[1:], 1))
    )
