"""Writes one policy's quote as an Excel workbook whose formulas reprice it when its inputs are changed."""

from premcalc.reports.formats.workbook.premium_sheets import write_workbook

__all__ = ["write_workbook"]
