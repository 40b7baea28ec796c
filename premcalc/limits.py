"""Limits on input, set well above what users bring. Past one, the input is refused."""

LIVES = 6
AGE = 150
"""At issue."""
YEARS = 200
"""For a term, a deferral, and a list by year once each `for` in it is written out."""
PAYMENTS = 50
"""In a policy's list, and in a product file's."""
STATES = 30
"""In a model of the user's."""
CELL = 32_000
"""Characters in one cell or value."""
COLUMNS = 1_000
GRID_CELLS = 1_000_000
PROJECTED_ROWS = 2_000_000
"""Groups times periods, in a projection."""
TABLE_BYTES = 20_000_000
"""For a mortality table, an improvement scale, a yield curve or data to fit."""
TABLE_CELLS = 2_000_000
YAML_BYTES = 60_000_000
YAML_POLICIES = 500_000
"""In a file; also the items of any one list."""
YAML_COLLECTIONS = 1_500_000
"""Mappings and lists in a file."""
YAML_CELLS = 8_000_000
"""Fields of all policies together, with their defaults."""
YAML_DEPTH = 20
YAML_KEYS = 200
"""In one mapping."""
YAML_EXPANDED = 300_000_000
"""Characters that a file's aliases may stand for, in all."""
WORKBOOK_BYTES = 500_000_000
"""Unpacked."""
WORKBOOK_CELLS = 15_000_000
"""From A1 to each sheet's last used row and column, in all."""
SHEET_ROWS = 1_048_575
"""Policies that fit under the header of one worksheet."""
INTEREST = (-0.75, 3.0)
"""The lowest and the highest yearly rate."""
LOOKUP_ROWS = 1_000_000
"""Also the values of a matrix."""
LOOKUP_CELLS = 12_000_000
LOOKUP_BYTES = 200_000_000
PLANS = 10_000
SCENARIOS = 1_000
