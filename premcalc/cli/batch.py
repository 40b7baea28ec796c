"""`premcalc batch`: price files of policies, with an output row for each."""

import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from premcalc import limits
from premcalc.api.option_values import style_for
from premcalc.cli import books, field_flags, options
from premcalc.cli.exits import SOME_FAILED, say
from premcalc.errors import refusal
from premcalc.inputs import check_outputs
from premcalc.readers.notation.conventions import Locale
from premcalc.reports.document import Report, Style
from premcalc.reports.formats.destination import destination
from premcalc.reports.formats.report_writer import write_report
from premcalc.reports.formats.run_record import write_record

if TYPE_CHECKING:
    from premcalc.batch.output_rows import OutputRows
    from premcalc.reports.sections.result_rows import ResultChunk

EXAMPLES = (
    "policies.yaml -o premiums.xlsx",
    'book.csv --interest 5% --mortality tmi-2019 --column "Cover=benefit" -o premiums.csv',
    "book.csv --valuation-date 2026-12-31 --where Status=Inforce --in-force --by product -o reserves.xlsx",
)


@field_flags.with_fields()
def command(
    paths: books.Paths,
    by: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="Write totals for each value of a column, in place of rows. Repeat it."),
    ] = None,
    columns: Annotated[
        list[str] | None, options.for_output(metavar="RESULTS", help="Just these results, as in reserve,sum_at_risk.")
    ] = None,
    where: options.Where = None,
    in_force: options.InForce = False,
    scenarios: options.Scenarios = None,
    record: options.Record = None,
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
        from premcalc.batch.output_rows import OutputRows
        from premcalc.pricing.pricing_run import PricingRun
        from premcalc.pricing.run import Run

        recorded = bool(record) or chosen == "xlsx" or (bool(by) and chosen == "table")
        run = Run(where, in_force, scenarios, by, found, recorded)
        batch = books.opened(paths, fields, (found, defaults, plans, column, translate), scratch, run)
        pricing = PricingRun(run, batch.fields, columns or (), rows=not by)
        rows = None if by else OutputRows(batch, pricing)
        if not check:
            check_outputs(output, record)
        books.tell_how_read(batch, style, check, quiet, form)
        if check:
            return
        if rows:
            _write_rows(rows, chosen, output, style, scratch, checked)
        else:
            deque(books.with_progress((checked(part) for part, _ in batch.priced(pricing)), batch, "Pricing"), maxlen=0)
            _write_totals(pricing.report(style), chosen, output)
        if record:
            write_record(record)
    say(
        run.tally.lines(style, "priced, and the totals leave that out" if by else "priced: see the column error", quiet)
    )
    if run.tally.failed:
        raise typer.Exit(SOME_FAILED)


def _write_rows(
    rows: "OutputRows", form: str, output: Path | None, style: Style, scratch: Path, checked: Callable[[Any], Any]
) -> None:
    from premcalc.reports.formats.result_files import write_rows

    batch, pricing = rows.batch, rows.pricing
    parts: Iterator[ResultChunk] = map(checked, rows)
    if form == "xlsx":
        parts = _within_a_sheet(parts, 0 if batch.run.selection else batch.count() * len(batch.run.scenarios))
    rows_on_terminal = form != "table" and not output and sys.stdout.isatty()
    shown = parts if rows_on_terminal else books.with_progress(parts, batch, "Pricing")
    with destination(output) as file:
        if form == "table":
            from premcalc.reports.sections.batch_overview import overview

            report = overview(shown, batch.tally, style, pricing.totals.section if batch.run.names else None)
            write_report(report, form, file, output is None)
        else:
            write_rows(shown, form, file, style, scratch, partial(pricing.report, style))
        checked(None)


def _within_a_sheet(parts: Iterable["ResultChunk"], expected: int) -> Iterator["ResultChunk"]:
    """The same parts. Too many rows are refused at once if they are `expected`, and otherwise when they come."""
    count = 0
    for part in parts if expected <= limits.SHEET_ROWS else ():
        if (count := count + len(part.frame)) > limits.SHEET_ROWS:
            break
        yield part
    if max(count, expected) > limits.SHEET_ROWS:
        cause = f"a sheet holds {limits.SHEET_ROWS:,} rows, and there are {f'{expected:,}' if expected else 'more'}."
        raise refusal(f"{cause} Write CSV or Parquet, or totals with --by.", "-o")


def _write_totals(report: Report, form: str, output: Path | None) -> None:
    from premcalc.reports.formats.result_files import write_section, write_totals

    with destination(output) as file:
        if form == "xlsx":
            write_totals(report, file)
        elif form in ("json", "parquet"):
            write_section(report.sections[0], form, file, report.style)
        else:
            write_report(report, form, file, output is None)
