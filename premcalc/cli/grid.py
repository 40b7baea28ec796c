"""`premcalc grid`: price one policy for every combination of some fields' values."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

import typer

from premcalc.api.grid import Grid
from premcalc.api.option_values import style_for
from premcalc.cli import field_flags, options
from premcalc.cli.exits import SOME_FAILED, say
from premcalc.cli.progress import progress
from premcalc.errors import counted, refusal
from premcalc.intake.entry import Entry
from premcalc.intake.varied_book import split_vary
from premcalc.readers.notation.conventions import Locale
from premcalc.reports.formats.destination import destination
from premcalc.reports.formats.report_writer import write_report
from premcalc.reports.language import ENGLISH, language_named, speaking
from premcalc.reports.sections.card_charts import TOO_MANY, card_charts
from premcalc.reports.sections.rate_card import rate_card

EXAMPLES = (
    "--sex male --benefit 100000 --interest 5% --vary age=25..60:5 --vary term=10,15,20",
    "policy.yaml --vary elapsed=0..10 --vary reserve_method=fpt,illinois,canadian --explain -o chapter.docx",
    "policy.yaml --vary age=25..60:5 --vary term=10,20 --vary sex=male,female --per 1000 -o card.xlsx",
)
FORMATS = (*options.ROW_FORMATS, "md", "docx", "png", "svg")
_FOR_PEOPLE = [form for form in FORMATS if form not in ("csv", "json", "parquet")]
_WIDEST_MATRIX = 1000


@field_flags.with_fields()
def command(
    file: options.PolicyFile = None,
    vary: options.Vary = None,
    value: Annotated[
        str | None,
        typer.Option(
            metavar="FIGURE",
            help="The figure in a matrix. Default: the premium paid, or a reserve that is varied.",
        ),
    ] = None,
    per: Annotated[str | None, typer.Option(metavar="N", help="Give money per N of the benefit, as in 1000.")] = None,
    explain: Annotated[
        bool,
        typer.Option(
            "--explain", help="Add the working for each value of the last field, at the middle of the others."
        ),
    ] = False,
    defaults: options.Defaults = None,
    plans: options.Plans = None,
    form: Annotated[str | None, options.format_option(*FORMATS)] = None,
    output: options.Output = None,
    decimals: options.Decimals = None,
    locale: options.LocaleName = None,
    lang: options.Language = None,
    **fields: Any,
) -> None:
    """Make rate cards and sensitivities: price a policy for every combination of some fields' values.

    To charge from a card, give quote or batch --premium-rate lookup:card.xlsx.
    """
    found = Locale.named(locale)
    pairs, language, chosen = split_vary(vary or ()), language_named(lang), options.rows_format(form, output, FORMATS)
    style = style_for(found, decimals, language if chosen in _FOR_PEOPLE else ENGLISH)
    if explain and chosen not in ("table", "md", "docx"):
        raise refusal("the working goes into a table, md or docx. Give --format table, or -o FILE.docx.", "--explain")
    entry = Entry(file, field_flags.given(fields), found, flags=True, defaults=defaults, plans=plans)
    with progress("Pricing", "cells") as shown:
        grid = Grid(entry, pairs, found, per, shown.advance)
    figure, results = grid.figure(value), grid.results
    if chosen in _FOR_PEOPLE and len(grid.axes) > 1 and grid.shape[1] > _WIDEST_MATRIX:
        raise refusal(
            f"a matrix has at most {_WIDEST_MATRIX:,} columns. Vary the longer field first, or write CSV.", "--vary"
        )
    with destination(output) as target, speaking(language, chosen):
        facts = grid.basis(style)
        if chosen in _FOR_PEOPLE:
            axes = {str(axis.key): axis.shown for axis in grid.axes}
            cells = results.columns() | grid.varied()
            report = rate_card(axes, cells, figure, facts, style, chosen == "xlsx")
            if explain:
                report = report._replace(sections=[*report.sections, grid.working(style)])
            if chosen in ("docx", "png", "svg"):
                report = report._replace(charts=card_charts(axes, cells, figure, facts, style))
            if chosen in ("png", "svg") and not report.charts:
                raise refusal(TOO_MANY, "--vary")
            write_report(report, chosen, target, output is None)
        else:
            from premcalc.reports.formats.result_files import write_rows
            from premcalc.reports.sections.result_rows import grid_rows

            basis = " | ".join(f"{label}: {text}" for label, text in facts)
            basis += f" | --value {figure}" if value else ""
            with TemporaryDirectory(prefix="premcalc-", ignore_cleanup_errors=True) as scratch:
                rows = grid_rows(grid.varied(), results.figures, results.labels(), basis)
                write_rows([rows], chosen, target, style, Path(scratch))
    say(results.warnings, "Warning: ")
    if results.faults:
        first, size = results.error(min(results.faults)), counted(grid.book.size, "cell")
        say([f"{len(results.faults):,} of {size} could not be priced. The first: {first}"])
        raise typer.Exit(SOME_FAILED)
