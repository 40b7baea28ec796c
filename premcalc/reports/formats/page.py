"""Writes a policy illustration: one HTML page to hand to a client or print, with nothing fetched from elsewhere.

It has what a client needs. Any sections that are asked for follow as the actuary's appendix. Every figure by period is
at that period's end, before the next premium.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import jinja2

from premcalc import limits
from premcalc.reports.document import Report, Section
from premcalc.reports.language import spoken, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import client_scenarios, plain_words, savings_words
from premcalc.reports.sections.basis_words import insured
from premcalc.reports.sections.client_scenarios import Illustrated
from premcalc.reports.sections.policy_values import surrender_basis
from premcalc.reports.sections.premium_tables import accumulation_at_year_ends
from premcalc.reports.sections.quote_charts import client_chart, last_row, section_charts
from premcalc.version import __version__

_OPENING = ("summary", "uses")
_IN_THE_APPENDIX = ("states", "profit", "reserves")  # the sections that it has charts of


def illustration(
    case: QuotedPolicy,
    report: Report,
    charted: Mapping[str, Section],
    each: Sequence[Illustrated],
) -> str:
    """The section `illustration`, and the policy under `each` scenario. Then the report's sections, with any charts."""
    from premcalc.reports.formats.charts import inline_svg
    from premcalc.reports.formats.state_diagram import diagram

    account, last = case.contract.account, last_row(case)
    (table,) = charted["illustration"].shown()
    table = table._replace(columns=[column._replace(values=column.values[:last]) for column in table.columns])
    saves = bool(account or case.contract.benefit.vests)
    charts = [client_chart(tr("What is paid in, and what is paid out"), table, saves)]
    scenarios = list(client_scenarios.compared(each, last))
    charts += [client_chart(own.title, own, True) for own in scenarios[:1]]
    drawn = {name: charted[name] for name in _IN_THE_APPENDIX if name in charted and "states" in charted}
    figures = [(own.title, inline_svg(own, report.style)) for own in section_charts(case, drawn)]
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
        client_charts=[(chart.title, inline_svg(chart, report.style)) for chart in charts],
        guaranteed=list(savings_words.guaranteed(case)) if saves else [],
        assumed=list(savings_words.assumed(case, each[0].maturity_return)) if saves else [],
        charges=list(savings_words.charges(case, account)) if account else [],
        may_stop=list(_may_stop(each)) if account else [],
        scenarios=scenarios,
        outcomes=list(client_scenarios.described(each)) if len(each) > 1 else [],
        limits=list(_what_it_is_not(case, table)),
        premiums=[view for view in shown if view.name in _OPENING],
        tables=[view for view in shown if view.name not in _OPENING],
        charts=figures,
    )


def _may_stop(each: Sequence[Illustrated]) -> Iterator[str]:
    for own in each:
        if own.case.account.runs_out:
            yield f"{own.name}: {savings_words.runs_out(own.case)}"
    yield tr(
        "The policy ends as soon as the account cannot pay its charges. Low returns, withdrawals or missed premiums "
        "can bring that about."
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
    if any(column.name == "surrender_value" for column in table.columns) and not case.contract.account:
        yield " ".join([tr("Surrender values are calculated, not guaranteed."), surrender_basis(case)])
    if case.contract.account or case.contract.benefit.vests:
        yield tr("The figures are not a forecast, and are before any tax.")
        yield tr(
            "Returns and bonuses are assumed, not simulated: the cost of a guarantee is not valued beyond any "
            "scenarios given."
        )
        return
    yield tr(
        "The figures are not a forecast. They follow from assumptions about mortality and interest, "
        "before any tax or bonus."
    )
