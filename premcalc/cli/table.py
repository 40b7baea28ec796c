"""`premcalc table`: show a life table and its commutation columns."""

from typing import Annotated, Any

import typer

from premcalc.api.option_values import style_for
from premcalc.api.table import TABLE_FIELDS, life_table
from premcalc.cli import field_flags, options
from premcalc.cli.exits import say
from premcalc.mortality.laws import TEXTBOOK
from premcalc.readers.assumptions.catalog import shipped
from premcalc.readers.notation.conventions import Locale
from premcalc.reports.formats.destination import choose_format
from premcalc.reports.formats.report_writer import send_report
from premcalc.reports.language import language_named, speaking, spoken

FORMATS = ("table", "csv", "json", "md", "xlsx", "docx", "png", "svg")
EXAMPLES = (
    "tmi-2019 --sex female --interest 5%",
    "sult --age 20..100:5 --radix 100000",
    "tmi-1999 --ages 54,43 --sex male --sex female --interest 2.5%",
    "my-table.xlsx#2021 -o curves.png",
)


def _tables() -> list[str]:
    return [*(table.name for table in shipped()), *TEXTBOOK]


@field_flags.with_fields(TABLE_FIELDS)
def command(
    mortality: Annotated[
        list[str],
        typer.Argument(
            metavar="MORTALITY...", help="A table, law or file; a second for a second life.", autocompletion=_tables
        ),
    ],
    radix: Annotated[str | None, options.for_output(metavar="N", help="lx at the first age shown.")] = None,
    form: Annotated[str | None, options.format_option(*FORMATS)] = None,
    output: options.Output = None,
    decimals: options.Decimals = None,
    locale: options.LocaleName = None,
    lang: options.Language = None,
    **fields: Any,
) -> None:
    """Show a life table; with --interest its commutation columns; with two ages, the joint ones.

    An age may be a range, as in --age 20..100 or --age 20..100:5.
    """
    found, chosen = Locale.named(locale), choose_format(form, output, FORMATS)
    given, brief = {"mortality": mortality, **field_flags.given(fields)}, chosen == "table" and output is None
    with speaking(language_named(lang), chosen):
        style = style_for(found, decimals, spoken())
        report, warnings = life_table(given, found, style, flags=True, radix=radix, brief=brief)
        send_report(report, chosen, output)
    if chosen in ("csv", "png", "svg"):
        say(report.data["mortality"]["understood"], "Read as ")
    say(warnings, "Warning: ")
