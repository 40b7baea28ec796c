"""Line charts, as PNG or SVG."""

import io
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from premcalc.reports.document import Section, Style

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
Points = tuple[Sequence[Any], Sequence[Any]]


class Chart(NamedTuple):
    """`lines` are joined and `dots` are not. Each maps a label to its x and y values."""

    title: str
    across: str
    lines: Mapping[str, Points]
    dots: Mapping[str, Points] = {}
    logarithmic: bool = False


def render(charts: Sequence[Chart], form: str, style: Style, titled: bool = True) -> bytes:
    """The charts, one above the other."""
    data = io.BytesIO()
    with rc_context({**_SETTINGS, "svg.hashsalt": charts[0].title}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a letter that the font lacks is no fault of the user's
        figure = Figure(figsize=(6.6, 3.6 * len(charts)), layout="constrained")
        for chart, axes in zip(charts, figure.subplots(len(charts), squeeze=False)[:, 0], strict=True):
            _plot(chart, axes, style)
            axes.set_title(chart.title * titled, loc="left", fontweight="bold")
        figure.savefig(data, format=form, dpi=150, metadata={"Date": None} if form == "svg" else None)
    return data.getvalue()


def inline_svg(chart: Chart, style: Style) -> str:
    """A chart for the body of a page: it scales, and names no outside address."""
    svg = render([chart], "svg", style, titled=False).decode()
    svg = re.sub(r"<metadata>.*?</metadata>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    opening, _, rest = svg.partition(">")
    return re.sub(r' (xmlns(:\w+)?|width|height)="[^"]*"', "", opening) + ">" + re.sub(r'<g id="[^"]*"', "<g", rest)


def _plot(chart: Chart, axes: Any, style: Style) -> None:
    drawn = [axes.plot(x, np.array(y, float), "o", ms=3, color="#555555")[0] for x, y in chart.dots.values()]
    for at, (x, y) in enumerate(chart.lines.values()):
        drawn += axes.plot(
            x, np.array(y, float), _DASHES[at % 4], color=_COLOURS[at % 7], lw=2, marker="o" * (len(x) < 2)
        )
    if chart.logarithmic:
        axes.set_yscale("log", nonpositive="mask")
        axes.yaxis.set_minor_formatter(FuncFormatter(lambda *_: ""))
    else:
        axes.axhline(0, color="#888888", lw=0.6)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: style.figure(float(value), "figure")))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.set_xlabel(chart.across)
    axes.grid(color="#E4E4E4", lw=0.6)
    if len(drawn) > 1:
        labels = [re.sub("[\x00-\x1f]", " ", label)[:30] for label in (*chart.dots, *chart.lines)]
        axes.legend(
            drawn,
            labels,
            frameon=False,
            loc="lower left",
            bbox_to_anchor=(0, -0.22 - 0.1 * -(-len(drawn) // 3)),
            ncols=3,
        )


def table_charts(table: Section) -> list[Chart]:
    """A life table's survivors and rates."""
    views = [view for view in table.view if view.title.startswith("Life table")]

    def curves(letter: str) -> dict[str, Points]:
        named = ((view, next(c for c in view.columns if c.name == f"{letter}{'xy'[: view.keys]}")) for view in views)
        return {view.title.partition(": ")[2]: (view.columns[0].values, column.values) for view, column in named}

    return [
        Chart("Survivors", "Age", curves("l")),
        Chart("Probability of dying within a year", "Age", curves("q"), logarithmic=True),
    ]


def fit_charts(rates: Section) -> list[Chart]:
    """Each fitted law against the observed rates."""
    age, observed = rates.values("age"), rates.values("observed")
    fitted = {c.heading: (age, c.values) for c in rates.columns if c.name.startswith("fitted")}
    return [Chart("Probability of dying within a year", "Age", fitted, {"Observed": (age, observed)}, True)]
