"""Writes a policy illustration: one HTML page to hand to a client or print, with nothing fetched from elsewhere.

Its charts show the chance of each state (who is alive), the premiums against the benefit, and the reserve tV.
Each charted array has shape (years,), with one entry for each policy year from issue.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path

import jinja2
import numpy as np

from premcalc import limits
from premcalc.arrays import Floats
from premcalc.engine.reserves import IN_FORCE
from premcalc.reports.document import Chart, Points, Report, Section
from premcalc.reports.formats.charts import inline_svg
from premcalc.reports.formats.state_diagram import diagram
from premcalc.reports.language import spoken, tr
from premcalc.reports.quoted_policy import QuotedPolicy

_MOST_LINES = 7
_PARTS = ("risk_premium", "savings_premium")
_LEAST_CHANCE_SHOWN = 1e-3  # the charts of a policy for life end once it is no likelier than this to be in force


def _likeliest(chances: dict[str, Floats]) -> dict[str, Floats]:
    """As many states as a chart has lines, with the least likely added up as one."""
    rare = sorted(chances, key=lambda label: -chances[label].max())[_MOST_LINES - 1 :]
    kept = {label: chance for label, chance in chances.items() if label not in rare}
    return kept | {tr("Other states"): np.sum([chances[label] for label in rare], axis=0)}


def _charts(case: QuotedPolicy, sections: Mapping[str, Section]) -> Iterator[Chart]:
    plan, cash = case.plan, sections["accumulation"]
    shown = slice(None)
    if case.policies.for_life:
        shown = slice(int(np.count_nonzero(plan.in_force[: limits.YEARS] > _LEAST_CHANCE_SHOWN)) + 1)
    year = plan.year[shown].tolist()
    chances = {column.heading: np.array(column.values[shown]) for column in sections["states"].view[0].columns[1:]}
    if len(chances) > _MOST_LINES:
        chances = _likeliest(chances)
    lines = {label: (year, chance.tolist()) for label, chance in chances.items()}
    yield Chart(tr("The chance of each state"), tr("Policy year"), lines)
    amounts: dict[str, Points] = {
        tr("Premiums paid"): (year, cash.values("premiums_paid")[shown]),
        tr("Cash value"): (year, cash.values("cash_value")[shown]),
    }
    if surrender := sections.get("surrender"):
        rows = [row for row in surrender.rows() if row["state"] == IN_FORCE and row["year"] <= year[-1]]
        amounts[tr("Surrender value")] = [row["year"] for row in rows], [row["surrender_value"] for row in rows]
    amounts[tr("Benefit")] = year, [amount or None for amount in cash.values("benefit")[shown]]
    yield Chart(tr("What is paid in, and what it is worth"), tr("Policy year"), amounts)
    if test := sections.get("profit"):
        years = test.values("year")[: len(year)]
        drawn = (column for column in test.columns if column.name in ("signature", "partial_npv"))
        yield Chart(
            tr("The profit signature"), tr("Policy year"), {c.heading: (years, c.values[: len(years)]) for c in drawn}
        )
    columns = [column for column in sections["reserves"].view[0].columns[1:] if column.name not in _PARTS]
    if len(columns) > _MOST_LINES:
        columns = [*columns[: _MOST_LINES - 1], columns[-1]]
    yield Chart(
        tr("The reserve in each state"),
        tr("Policy year"),
        {c.heading: (year[: len(c.values)], c.values[: len(year)]) for c in columns},
    )


def illustration(case: QuotedPolicy, report: Report, charted: Mapping[str, Section]) -> str:
    """The report's sections, after charts of the `charted` ones."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string(Path(__file__).with_name("illustration.html").read_text("utf-8"))
    shown = [view for section in report.sections for view in section.shown()]
    figures = [(chart.title, inline_svg(chart, report.style)) for chart in _charts(case, charted)]
    if case.states:
        figures.insert(0, (tr("The states, and the moves between them"), diagram(case.states)))
    return template.render(
        report=report,
        tr=tr,
        language=spoken(),
        label=case.given("id"),
        currency=case.currency,
        figure=report.style.figure,
        premiums=[view for view in shown if view.name in ("summary", "uses")],
        tables=[view for view in shown if view.name not in ("summary", "uses")],
        charts=figures,
        most_rows=limits.YEARS * 2 + 1,
    )
