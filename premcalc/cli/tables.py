"""`premcalc tables`: list or search the mortality tables and laws."""

from typing import Annotated

import typer

from premcalc.api.tables import listing
from premcalc.cli import options
from premcalc.cli.exits import say
from premcalc.reports.formats.destination import choose_format
from premcalc.reports.formats.report_writer import send_report

FORMATS = ("table", "csv", "json", "md", "xlsx")
EXAMPLES = ("", "2017 cso female")


def command(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[WORD]...", help="Words to search for, in the SOA's collection too.")
    ] = None,
    form: Annotated[str | None, options.format_option(*FORMATS)] = None,
    output: options.Output = None,
) -> None:
    """List or search the mortality tables and laws."""
    chosen = choose_format(form, output, FORMATS)
    report, warnings = listing(words or ())
    send_report(report, chosen, output)
    say(warnings, "Warning: ")
