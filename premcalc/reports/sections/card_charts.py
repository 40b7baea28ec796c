"""A rate card as charts: the first field runs across, with a line for each value of the second."""

import math
from collections.abc import Sequence
from itertools import product

from premcalc.reports.document import Chart, Column, Style
from premcalc.reports.sections.field_words import field_name
from premcalc.reports.sections.rate_card import Axes, Cells, axis_column, figure_heading

_MOST_LINES, _MOST_CHARTS = 10, 12
TOO_MANY = (
    f"a picture holds {_MOST_CHARTS} charts of {_MOST_LINES} lines. Vary the longest field first, or fewer values."
)


def card_charts(axes: Axes, cells: Cells, figure: str, facts: Sequence[tuple[str, str]], style: Style) -> list[Chart]:
    """A chart for each combination of any further fields. None where they would be too many to read."""
    across, *others = (axis_column(key, field_name(key), values, style) for key, values in axes.items())
    heading = figure_heading(figure, facts)

    def labels(axis: Column) -> list[str]:
        return [style.figure(value, axis.unit) for value in axis.values]

    def named(axis: Column) -> list[str]:
        return [
            text if axis.unit == "text" and text[:1].isalpha() else f"{axis.heading} {text}" for text in labels(axis)
        ]

    lines, layers = named(others[0]) if others else [heading], [named(axis) for axis in others[1:]]
    if len(lines) > _MOST_LINES or math.prod(map(len, layers)) > _MOST_CHARTS:
        return []
    x = labels(across) if across.unit in ("text", "rate") else across.values
    y, charts = cells[figure].reshape(len(x), len(lines), -1), []
    for layer, held in enumerate(product(*layers)):
        points = {line: (x, y[:, at, layer].tolist()) for at, line in enumerate(lines)}
        charts.append(
            Chart(
                f"{heading}: {', '.join(held)}" if held else heading,
                across.heading,
                points,
                up=heading.partition(" (")[0],
            )
        )
    return charts
