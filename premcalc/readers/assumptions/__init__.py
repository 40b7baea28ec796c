"""Cells to assumptions: life tables, improvement scales, yield curves and experience data."""
