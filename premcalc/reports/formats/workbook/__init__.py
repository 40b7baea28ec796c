"""Writes one policy's quote as an Excel workbook whose formulas reprice it when its inputs are changed."""
