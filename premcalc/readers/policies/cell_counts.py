"""How many rows hold each cell of a column, in a summary that stays small however long the column is."""

from collections.abc import Iterable, Mapping

Counts = Mapping[object, float]
"""The number of rows that hold each cell. None stands for the empty ones."""
MOST_CELLS = 2_048
"""A column with no more different cells than this is counted exactly."""


def thinned(counts: Counts, most: int = MOST_CELLS) -> Counts:
    """At most so many cells, which stand for the others: those of evenly spaced rows, were the column sorted."""
    filled = {cell: rows for cell, rows in counts.items() if cell is not None}
    if len(filled) <= most:
        return counts
    step, passed = sum(filled.values()) / most, 0.5
    kept: dict[object, float] = {None: counts[None]} if None in counts else {}
    for cell in sorted(filled, key=str):
        reached = passed + filled[cell] / step
        if picks := int(reached) - int(passed):
            kept[cell] = picks * step
        passed = reached
    return kept


def added(pairs: Iterable[tuple[object, float]]) -> Counts:
    """The counts of some cells, each given with a number of rows."""
    total: dict[object, float] = {}
    for cell, rows in pairs:
        total[cell] = total.get(cell, 0) + rows
    return thinned(total)


def stride(rows: int, sampled: int, different: int) -> int:
    """One row in so many is enough to count a long column in which a sample's cells nearly all differ."""
    return max(rows // MOST_CELLS, 1) if different > 0.8 * sampled else 1
