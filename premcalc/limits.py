"""Limits on input, set well above what users bring. Past one, the input is refused."""

LIVES = 6
YEARS = 200
"""For a term, a deferral, and a list by year."""
CELL = 32_000
"""Characters in one cell or value."""
COLUMNS = 1_000
GRID_CELLS = 1_000_000
TABLE_BYTES = 20_000_000
"""For a mortality table, an improvement scale, a yield curve or data to fit."""
YAML_BYTES = 60_000_000
YAML_DEPTH = 20
YAML_KEYS = 200
"""In one mapping."""
YAML_EXPANDED = 300_000_000
"""Characters that a file's aliases may stand for, in all."""
WORKBOOK_BYTES = 500_000_000
"""Unpacked."""
WORKBOOK_CELLS = 15_000_000
"""From A1 to a sheet's last used row and column."""
SHEET_ROWS = 1_048_575
"""Policies that fit under the header of one worksheet."""
