"""A quote as a workbook that recalculates."""

from premcalc.reports.formats.workbook.premium_sheets import write_workbook

__all__ = ["write_workbook"]
