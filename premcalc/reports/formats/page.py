"""Writes a policy illustration: one HTML page to hand to a client or print, with nothing fetched from elsewhere.

It opens with what a client needs, and the actuary's tables follow as an appendix. Every figure by period is at that
period's end, before the next premium.
"""

from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from premcalc import limits
from premcalc.arrays import Floats
from premcalc.reports.document import Chart, Report, Section
from premcalc.reports.language import spoken, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import plain_words
from premcalc.reports.sections.basis_words import insured
from premcalc.reports.sections.policy_values import surrender_basis
from premcalc.reports.sections.premium_tables import accumulation_at_year_ends
from premcalc.version import __version__

_MOST_LINES = 7
_PARTS = ("risk_premium", "savings_premium")
_OPENING = ("summary", "uses")
_LEAST_CHANCE_SHOWN = 1e-3  # a policy for life is illustrated until it is no likelier than this to be in force


def illustration(case: QuotedPolicy, report: Report, charted: Mapping[str, Section]) -> str:
    """The report's sections, after the section `illustration` and charts of the `charted` ones."""
    from premcalc.reports.formats.charts import inline_svg
    from premcalc.reports.formats.state_diagram import diagram

    last = max(int(np.count_nonzero(case.plan.in_force > _LEAST_CHANCE_SHOWN)), 1) if case.contract.for_life else None
    (table,) = charted["illustration"].shown()
    table = table._replace(columns=[column._replace(values=column.values[:last]) for column in table.columns])
    lines = {c.heading: (table.columns[table.keys - 1].values, c.values) for c in table.columns if c.unit == "money"}
    chart = Chart(tr("What is paid in, and what is paid out"), _across(table), lines)
    figures = [(own.title, inline_svg(own, report.style)) for own in _charts(charted, last)]
    if case.states:
        figures.insert(0, (tr("The states, and the moves between them"), diagram(case.states)))
    sections = [accumulation_at_year_ends(case) if s.name == "accumulation" else s for s in report.sections]
    shown = [view for section in sections if section.name != "illustration" for view in section.shown()]
    return _rendered(
        "illustration.html",
        report,
        label=case.given("id"),
        currency=case.currency,
        prepared=tr("Prepared on {date}", date=date.today().isoformat()),
        version=__version__,
        to_pay=plain_words.premium_to_pay(case),
        when_paid=plain_words.premiums(case),
        covered=plain_words.benefits(case),
        insured=insured(case),
        table=table,
        chart=(chart.title, inline_svg(chart, report.style)),
        limits=list(_what_it_is_not(case, table)),
        premiums=[view for view in shown if view.name in _OPENING],
        tables=[view for view in shown if view.name not in _OPENING],
        charts=figures,
    )


def notebook_view(report: Report) -> str:
    """A report as a piece of HTML, in a notebook's own style."""
    return _rendered("notebook.html", report)


def _rendered(template: str, report: Report, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"tr": tr, "cell": report.style.cell, "most_rows": limits.YEARS * 2 + 1}
    return environment.get_template(template).render(report=report, language=spoken(), **values)


def _what_it_is_not(case: QuotedPolicy, table: Section) -> Iterator[str]:
    yield tr("This is not an offer, a contract or advice. An insurer's own terms, exclusions and premium may differ.")
    if not case.policies.basis.has_expenses and case.contract.premiums.amount is None:
        yield tr("The premium is net: it allows for no expenses, commission or profit.")
    if any(column.name == "surrender_value" for column in table.columns):
        yield " ".join([tr("Surrender values are calculated, not guaranteed."), surrender_basis(case)])
    yield tr(
        "The figures are not a forecast. They follow from assumptions about mortality and interest, "
        "before any tax or bonus."
    )


def _likeliest(chances: dict[str, Floats]) -> dict[str, Floats]:
    """As many states as a chart has lines, with the least likely added up as one."""
    rare = sorted(chances, key=lambda label: -chances[label].max())[_MOST_LINES - 1 :]
    kept = {label: chance for label, chance in chances.items() if label not in rare}
    return kept | {tr("Other states"): np.sum([chances[label] for label in rare], axis=0)}


def _charts(sections: Mapping[str, Section], last: int | None) -> Iterator[Chart]:
    """The appendix's: the chance of each state, any profit signature, and the reserves."""

    def chart(title: str, table: Section, figures: Mapping[str, Any]) -> Chart:
        times = table.columns[table.keys - 1].values
        rows = slice(None if last is None else (last // 12 if table.keys < keys else last) + 1)
        return Chart(title, _across(table), {label: (times[rows], list(y[rows])) for label, y in figures.items()})

    states, reserves = sections["states"].view[0], sections["reserves"].view[0]
    keys = states.keys
    chances = {column.heading: np.array(column.values) for column in states.columns[keys:]}
    yield chart(tr("The chance of each state"), states, _likeliest(chances) if len(chances) > _MOST_LINES else chances)
    if test := sections.get("profit"):
        drawn = {c.heading: c.values for c in test.columns if c.name in ("signature", "partial_npv")}
        yield chart(tr("The profit signature"), test, drawn)
    columns = [column for column in reserves.columns[keys:] if column.name not in _PARTS]
    if len(columns) > _MOST_LINES:
        columns = [*columns[: _MOST_LINES - 1], columns[-1]]
    yield chart(tr("The reserve in each state"), reserves, {column.heading: column.values for column in columns})


def _across(table: Section) -> str:
    """The name of the axis of time."""
    return tr("Months from issue") if table.columns[table.keys - 1].name == "month" else tr("End of policy year")
