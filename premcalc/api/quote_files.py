"""Writes a quote's report in each format: as a workbook of formulas, a page for the client, or tables and charts."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, BinaryIO

from premcalc.api.quote_sections import Sections
from premcalc.errors import listed, refusal
from premcalc.reports.document import Report
from premcalc.reports.formats.report_writer import write_report

if TYPE_CHECKING:
    from premcalc.reports.sections.client_scenarios import Illustrated


def write_quote(
    sections: Sections,
    report: Report,
    form: str,
    file: BinaryIO,
    to_terminal: bool,
    scenarios: "Callable[[], Sequence[Illustrated]]",
) -> None:
    """The `report` has the sections that were chosen. A format adds any others that it draws."""
    case, shown = sections.case, {section.name: section for section in report.sections}
    if form == "xlsx" and case.contract.account:
        from premcalc.reports.formats.workbook.account_sheet import write_account

        write_account(case, report, file)
    elif form == "xlsx":
        from premcalc.reports.formats.workbook.premium_sheets import write_workbook

        write_workbook(case, report, shown.get("reserves") or sections.chosen(["reserves"])[0], file)
    elif form == "html":
        from premcalc.reports.formats.page import illustration

        drawn = sections.chosen(
            ["illustration"], [name for name in ("states", "reserves") if shown and name not in shown]
        )
        file.write(illustration(case, report, {own.name: own for own in drawn} | shown, scenarios()).encode())
    elif form in ("docx", "png", "svg"):
        from premcalc.reports.sections.quote_charts import CHARTED, section_charts

        charts = list(section_charts(case, shown))
        if not charts and form != "docx":
            raise refusal(f"no chart goes with that. Write {listed(CHARTED)}.", "--show")
        write_report(report._replace(charts=charts), form, file, to_terminal)
    else:
        write_report(report, form, file, to_terminal)
