"""Draws line charts as PNG or SVG: a life table's survivors l_x and death rates q_x, fitted laws, or any series.

A series is a pair of sequences of equal length, x and y, with one entry for each point.
"""

import io
import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator

from premcalc.reports.document import Chart, Points, Section, Style
from premcalc.reports.formats.terminal import xml_text
from premcalc.reports.language import tr

# Okabe and Ito's colours, which colour-blind readers can tell apart; dashes keep them apart in print.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":")
_SETTINGS: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "font.size": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_WIDTH_INCHES, _HEIGHT_INCHES = 6.6, 3.6
_DOTS_PER_INCH = 150
_DOT_COLOUR, _ZERO_LINE_COLOUR, _GRID_COLOUR = "#555555", "#888888", "#E4E4E4"
_DOT_SIZE, _LINE_WIDTH, _RULE_WIDTH = 3, 2, 0.6  # in points
_TICK_STEPS = (1, 2, 5, 10)
_FEW_DECADES = 200  # a logarithmic axis of a smaller ratio has more ticks
_LONGEST_LABEL = 45
_LEGEND_COLUMNS, _LEGEND_LETTERS = 3, 45  # labels too long for one row get a column less
_LEGEND_GAP = 0.22  # as a share of the plot's height


def render(charts: Sequence[Chart], form: str, style: Style, titled: bool = True) -> bytes:
    """The charts, one above the other."""
    data = io.BytesIO()
    with rc_context({**_SETTINGS, "svg.hashsalt": charts[0].title}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a letter that the font lacks is no fault of the user's
        figure = Figure(figsize=(_WIDTH_INCHES, _HEIGHT_INCHES * len(charts)), layout="constrained")
        for chart, axes in zip(charts, figure.subplots(len(charts), squeeze=False)[:, 0], strict=True):
            _plot(chart, axes, style)
            axes.set_title(xml_text(chart.title) if titled else "", loc="left", fontweight="bold")
        figure.savefig(data, format=form, dpi=_DOTS_PER_INCH, metadata={"Date": None} if form == "svg" else None)
    return data.getvalue()


def inline_svg(chart: Chart, style: Style) -> str:
    """A chart for the body of a page: it scales, and names no outside address."""
    svg = render([chart], "svg", style, titled=False).decode()
    svg = re.sub(r"<metadata>.*?</metadata>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    opening, _, rest = svg.partition(">")
    return re.sub(r' (xmlns(:\w+)?|width|height)="[^"]*"', "", opening) + ">" + re.sub(r'<g id="[^"]*"', "<g", rest)


def _plot(chart: Chart, axes: Any, style: Style) -> None:
    drawn = [axes.plot(x, np.array(y, float), "o", ms=_DOT_SIZE, color=_DOT_COLOUR)[0] for x, y in chart.dots.values()]
    for at, (label, (points, y)) in enumerate(chart.lines.items()):
        dashes, colour = _DASHES[at % len(_DASHES)], _COLOURS[at % len(_COLOURS)]
        if chart.solid is not None:
            dashes = _DASHES[0 if label in chart.solid else 1 + at % (len(_DASHES) - 1)]
        x = [xml_text(point) if isinstance(point, str) else point for point in points]
        marker = "" if len(x) > 1 else "o"  # a single point makes no line
        drawn += axes.plot(x, np.array(y, float), dashes, color=colour, lw=_LINE_WIDTH, marker=marker)
    if chart.logarithmic:
        axes.set_yscale("log", nonpositive="mask")
        low, high = axes.get_ylim()
        if high < _FEW_DECADES * low:
            axes.yaxis.set_major_locator(LogLocator(subs=_TICK_STEPS[:-1]))
        axes.yaxis.set_minor_formatter(FuncFormatter(lambda *_: ""))
    else:
        axes.axhline(0, color=_ZERO_LINE_COLOUR, lw=_RULE_WIDTH)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: style.figure(float(value), "figure")))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=_TICK_STEPS))
    axes.set_ylabel(xml_text(chart.up))
    axes.set_xlabel(xml_text(chart.across))
    axes.grid(color=_GRID_COLOUR, lw=_RULE_WIDTH)
    if len(drawn) > 1:
        labels = [xml_text(label)[:_LONGEST_LABEL] for label in (*chart.dots, *chart.lines)]
        columns = _LEGEND_COLUMNS - (sum(sorted(map(len, labels))[-_LEGEND_COLUMNS:]) > _LEGEND_LETTERS)
        axes.legend(
            drawn, labels, frameon=False, loc="upper center", bbox_to_anchor=(0.45, -_LEGEND_GAP), ncols=columns
        )


def table_charts(table: Section) -> list[Chart]:
    """A life table's survivors and rates."""
    names = [column.name for column in table.columns]
    ages = table.columns[0].values
    sexes = table.values("sex") if "sex" in names else [""] * table.size

    def curves(letter: str) -> dict[str, Points]:
        values = table.values(letter + "xy"[: table.keys])
        rows = {sex: [row for row in range(table.size) if sexes[row] == sex] for sex in dict.fromkeys(sexes)}
        return {tr(sex): ([ages[row] for row in some], [values[row] for row in some]) for sex, some in rows.items()}

    return [
        Chart(tr("Survivors"), tr("Age"), curves("l")),
        Chart(tr("Probability of dying within a year"), tr("Age"), curves("q"), logarithmic=True),
    ]
