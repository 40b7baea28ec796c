"""`premcalc table`: show a life table and its commutation columns."""

from typing import Annotated, Any

import typer

from premcalc.api.table import TABLE_FIELDS, life_table
from premcalc.cli import options
from premcalc.cli.exits import say
from premcalc.pricing.request import style_for
from premcalc.readers.notation.conventions import Locale
from premcalc.reports.formats.destination import check_not_input, choose_format
from premcalc.reports.formats.report_writer import send_report

FORMATS = ("table", "csv", "json", "md", "xlsx", "png", "svg")
EXAMPLES = (
    "tmi-2019 --sex female --interest 5%",
    "tmi-1999 --ages 54,43 --sex male --sex female --interest 2.5%",
    "my-table.xlsx#2021 -o curves.png",
)


@options.with_fields(TABLE_FIELDS)
def command(
    mortality: Annotated[
        list[str], typer.Argument(metavar="MORTALITY...", help="A table, law or file; a second for a second life.")
    ],
    form: Annotated[str | None, options.format_option(*FORMATS)] = None,
    output: options.Output = None,
    decimals: options.Decimals = None,
    locale: options.LocaleName = None,
    **fields: Any,
) -> None:
    """Show a life table; with --interest its commutation columns; with two ages, the joint ones."""
    found, chosen = Locale.named(locale), choose_format(form, output, FORMATS)
    report, warnings, inputs = life_table(
        {"mortality": mortality, **options.given(fields)}, found, style_for(found, decimals), flags=True
    )
    check_not_input(output, inputs)
    send_report(report, chosen, output)
    if chosen in ("csv", "png", "svg"):
        say(report.data["mortality"]["understood"], "Read as ")
    say(warnings, "Warning: ")
