"""A quote as a workbook that recalculates."""

from premcalc.reports.workbook.quote import write_workbook

__all__ = ["write_workbook"]
