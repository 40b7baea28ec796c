"""`premcalc batch`: price files of policies, with an output row for each."""

import sys
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from premcalc import limits
from premcalc.api.option_values import style_for
from premcalc.cli import books, field_flags, options
from premcalc.cli.exits import SOME_FAILED, say
from premcalc.errors import refusal
from premcalc.inputs import check_not_input
from premcalc.readers.notation.conventions import Locale
from premcalc.reports.document import Style
from premcalc.reports.formats.destination import destination
from premcalc.reports.formats.report_writer import send_report, write_report

if TYPE_CHECKING:
    from premcalc.batch.pipeline import Batch

EXAMPLES = (
    "policies.yaml -o premiums.xlsx",
    'book.csv --interest 5% --mortality tmi-2019 --column "Cover=benefit" -o premiums.csv',
    "book.csv --valuation-date 2026-12-31 --by product",
)


@field_flags.with_fields()
def command(
    paths: books.Paths,
    by: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Write totals for each value of a column, in place of rows.")
    ] = None,
    column: options.Columns = None,
    translate: options.Translate = None,
    defaults: options.Defaults = None,
    plans: options.Plans = None,
    check: options.Check = False,
    quiet: options.Quiet = False,
    form: Annotated[str | None, options.format_option(*options.ROW_FORMATS)] = None,
    output: options.Output = None,
    decimals: options.Decimals = None,
    locale: options.LocaleName = None,
    **fields: Any,
) -> None:
    """Price many policies, one output row each. A flag overrides the files."""
    found = Locale.named(locale)
    style = style_for(found, decimals)
    chosen = options.rows_format(form, output)
    with books.working() as (checked, scratch):
        batch = books.opened(paths, fields, (found, defaults, plans, column, translate), scratch)
        if not check:
            check_not_input(output)
        books.tell_how_read(batch, style, check, quiet, form)
        if check:
            return
        if by is None:
            _write_rows(batch, chosen, output, style, scratch, checked)
        else:
            _write_totals(batch, by, chosen, output, style, checked)
    say(batch.tally.lines(style) if by is None else batch.tally.lines(style, "priced, and the totals leave that out"))
    if batch.tally.failed:
        raise typer.Exit(SOME_FAILED)


def _write_rows(
    batch: "Batch", form: str, output: Path | None, style: Style, scratch: Path, checked: Callable[[Any], Any]
) -> None:
    from premcalc.reports.formats.result_files import write_rows

    if form == "xlsx" and (count := batch.count()) > limits.SHEET_ROWS:
        raise refusal(f"a sheet holds {limits.SHEET_ROWS:,} rows, and there are {count:,}. Write CSV or Parquet.", "-o")
    parts = map(checked, batch.rows())
    rows_on_terminal = form != "table" and not output and sys.stdout.isatty()
    shown = parts if rows_on_terminal else books.with_progress(parts, batch, "Pricing")
    with destination(output) as file:
        if form == "table":
            from premcalc.reports.sections.batch_overview import overview

            write_report(overview(shown, batch.tally, style), form, file, output is None)
        else:
            write_rows(shown, form, file, style, scratch)
        checked(None)


def _write_totals(
    batch: "Batch", by: str, form: str, output: Path | None, style: Style, checked: Callable[[Any], Any]
) -> None:
    from premcalc.intake.book_groups import check_column
    from premcalc.reports.formats.result_files import write_section
    from premcalc.reports.sections.grouped_totals import GroupedTotals

    check_column(by, [opened.header for opened in batch.books])
    totals = GroupedTotals(by)
    deque(books.with_progress(map(checked, batch.add_up(totals)), batch, "Pricing"), maxlen=0)
    report = totals.report(style)
    if form in ("json", "parquet"):
        with destination(output) as file:
            write_section(report.sections[0], form, file, style)
    else:
        send_report(report, form, output)
