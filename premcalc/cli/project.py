"""`premcalc project`: a book's expected cash flows by month or year, and their present values."""

from collections import deque
from typing import Annotated, Any

import typer

from premcalc.api.option_values import periods_option, style_for
from premcalc.api.project import FORMATS, SECTIONS, project_files
from premcalc.api.quote_sections import section_names
from premcalc.cli import books, field_flags, options
from premcalc.cli.exits import SOME_FAILED, say
from premcalc.cli.progress import progress_until_output
from premcalc.errors import refusal
from premcalc.inputs import check_outputs
from premcalc.pricing.projection_run import ProjectionRun
from premcalc.pricing.run import Run
from premcalc.readers.notation.conventions import Locale
from premcalc.reports.formats.report_writer import send_report
from premcalc.reports.formats.run_record import write_record
from premcalc.reports.language import language_named, speaking

EXAMPLES = (
    "book.csv --defaults basis.yaml",
    "book.csv --valuation-date 2026-12-31 --every month --by product -o flows.xlsx",
)


@field_flags.with_fields()
def command(
    paths: books.Paths,
    every: Annotated[
        str, typer.Option(metavar="PERIOD", help="month or year.", autocompletion=lambda: ["month", "year"])
    ] = "year",
    by: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="Keep each value of a column apart. Repeat it.")
    ] = None,
    where: options.Where = None,
    in_force: options.InForce = False,
    scenarios: options.Scenarios = None,
    record: options.Record = None,
    show: Annotated[
        list[str] | None,
        typer.Option(metavar="SECTIONS", help="cash_flows, values or all.", autocompletion=lambda: list(SECTIONS)),
    ] = None,
    column: options.Columns = None,
    translate: options.Translate = None,
    defaults: options.Defaults = None,
    plans: options.Plans = None,
    check: options.Check = False,
    quiet: options.Quiet = False,
    form: Annotated[str | None, options.format_option(*FORMATS)] = None,
    output: options.Output = None,
    decimals: options.Decimals = None,
    locale: options.LocaleName = None,
    lang: options.Language = None,
    **fields: Any,
) -> None:
    """Project a book's expected cash flows from the valuation date, with their present values."""
    found = Locale.named(locale)
    style, periods = style_for(found, decimals, language_named(lang)), periods_option(every)
    chosen = options.rows_format(form, output, FORMATS)
    language, shown = language_named(lang), section_names(show or (), SECTIONS)
    if chosen == "csv" and (len(shown) > 1 or "all" in shown):
        raise refusal("CSV holds one section. Name just one, or use --format json.", "--show")
    with books.working() as (checked, scratch):
        run = Run(where, in_force, scenarios, by, found, recorded=bool(record) or chosen == "xlsx")
        batch = books.opened(paths, fields, (found, defaults, plans, column, translate), scratch, run)
        projector = ProjectionRun(run, periods)
        if not check:
            check_outputs(output, record)
        books.tell_how_read(batch, style, check, quiet, form)
        if check:
            return
        deque(books.with_progress(map(checked, project_files(projector, batch)), batch, "Projecting"), maxlen=0)
        if not batch.tally.policies:
            say(batch.tally.lines(style))
            raise refusal("no row is left to project, so nothing is written. Check the selection.", "--where")
        if batch.tally.failed < batch.tally.policies:
            with speaking(language), progress_until_output("Writing"):
                send_report(projector.report(style, shown), chosen, output)
        if record:
            write_record(record)
    say(batch.tally.lines(style, "projected, and the totals leave that out", quiet))
    if batch.tally.failed:
        raise typer.Exit(SOME_FAILED)
