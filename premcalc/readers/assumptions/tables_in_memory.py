"""Life tables that are given as a frame or a mapping. Each is kept as CSV under a name, and read as a file would be."""

import csv
import hashlib
import io
from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

from premcalc.readers.assumptions.catalog import IN_MEMORY


def is_table(value: object) -> bool:
    """Whether it is a mapping, a pandas series, or a frame of any kind."""
    return isinstance(value, Mapping) or hasattr(value, "columns") or hasattr(value, "to_frame")


def named(table: Any) -> str:
    """A `mortality` value for a table: columns such as `age` and `qx`, or a mapping from each age to its rate."""
    text = io.StringIO()
    csv.writer(text).writerows(_rows(table))
    data = text.getvalue().encode(errors="replace")
    name = f"memory:{hashlib.sha256(data).hexdigest()[:10]}"
    IN_MEMORY[name] = data
    return name


def _rows(table: Any) -> list[list[Any]]:
    if hasattr(table, "reset_index"):  # pandas, whose index may hold the ages
        table = table if hasattr(table, "columns") else table.to_frame("qx")
        if table.index.name or not any(str(name).lower() in ("age", "x", "usia", "umur") for name in table.columns):
            table = table.rename_axis(table.index.name or "age").reset_index()
    if hasattr(table, "columns"):
        table = {name: table[name] for name in table.columns}
    if not isinstance(table, Mapping):
        return []
    if all(isinstance(cell, str) or not hasattr(cell, "__len__") for cell in table.values()):
        return [["age", "qx"], *map(list, table.items())]
    rows = zip_longest(*table.values())
    return [list(table), *([None if cell != cell else cell for cell in row] for row in rows)]
