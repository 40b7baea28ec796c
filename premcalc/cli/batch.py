"""`premcalc batch`: price files of policies, with an output row for each."""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Timer
from typing import TYPE_CHECKING, Annotated, Any

import typer

from premcalc import limits
from premcalc.cli import options
from premcalc.cli.allocators import importing, keep_freed_memory
from premcalc.cli.exits import SOME_FAILED, interruptible, say
from premcalc.errors import InputError, refusal
from premcalc.pricing.request import Request, style_for
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.header_row import read_renames
from premcalc.reports.formats.destination import destination
from premcalc.reports.formats.report_writer import send_report, write_report

if TYPE_CHECKING:
    from premcalc.reports.sections.result_rows import ResultChunk

EXAMPLES = (
    "policies.yaml -o premiums.xlsx",
    'book.csv --interest 5% --mortality tmi-2019 --column "Cover=benefit" -o premiums.csv',
)
_PATIENCE = 1.0  # seconds


@options.with_fields()
def command(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="FILE_OR_FOLDER...", help="YAML, JSON, CSV, TSV, xlsx or Parquet; - is standard input."),
    ],
    column: options.Columns = None,
    translate: options.Translate = None,
    defaults: options.Defaults = None,
    check: options.Check = False,
    quiet: options.Quiet = False,
    form: Annotated[str | None, options.format_option(*options.ROW_FORMATS)] = None,
    output: options.Output = None,
    decimals: options.Decimals = None,
    locale: options.LocaleName = None,
    **fields: Any,
) -> None:
    """Price many policies, one output row each. A flag overrides the files."""
    keep_freed_memory()
    with importing():
        from premcalc.batch.books import Reading
        from premcalc.batch.pipeline import Batch
        from premcalc.readers.policies.translations import Translations
        from premcalc.reports.formats.result_files import write_rows
        from premcalc.reports.sections.how_read import full_report, short_report

    found = Locale.named(locale)
    style = style_for(found, decimals)
    chosen = options.rows_format(form, output)
    with interruptible() as checked, TemporaryDirectory(prefix="premcalc-") as scratch:
        request = Request(None, options.given(fields), found, flags=True, defaults=defaults)
        reading = Reading(request, found, read_renames(column or ()), Translations(translate or ()))
        batch = Batch(paths, reading, Path(scratch), output)
        if check:  # never to -o, which may hold the results of an earlier run
            send_report(full_report(batch.how_read(), style), form if form in ("csv", "json") else "table", None)
        elif not quiet:
            say(short_report(batch.how_read()))
        if check or batch.problems:
            say(batch.tally.warnings, "Warning: ")
            if batch.problems:
                raise InputError(*batch.problems)
            return
        if chosen == "xlsx" and (count := batch.count()) > limits.SHEET_ROWS:
            raise refusal(
                f"a sheet holds {limits.SHEET_ROWS:,} rows, and there are {count:,}. Write CSV or Parquet.", "-o"
            )
        no_bar = not sys.stderr.isatty() or (chosen != "table" and not output and sys.stdout.isatty())
        parts: Iterator[ResultChunk] = map(checked, batch.rows())
        parts = parts if no_bar else _with_progress(parts)
        with destination(output) as file:
            if chosen == "table":
                from premcalc.reports.sections.batch_overview import overview

                write_report(overview(parts, batch.tally, style), chosen, file, output is None)
            else:
                write_rows(parts, chosen, file, style, Path(scratch))
            checked(None)
    say(batch.tally.lines(style))
    if batch.tally.failed:
        raise typer.Exit(SOME_FAILED)


def _with_progress(parts: Iterator["ResultChunk"]) -> Iterator["ResultChunk"]:
    """A bar on the terminal, once the first part shows that there is more to come, or is slow to come itself."""
    from rich.console import Console
    from rich.progress import Progress

    progress = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = progress.add_task("Pricing", total=None)
    timer = Timer(_PATIENCE, progress.start)
    timer.start()
    try:
        for rows in parts:
            if rows.progress < 1:
                progress.start()
            yield rows
            progress.update(task, total=1, completed=rows.progress)
    finally:
        timer.cancel()
        timer.join()
        progress.stop()
