"""`premcalc factors`: the actuarial factors of some lives, or an exam's table of them."""

from typing import Annotated, Any

import typer

from premcalc.api.factors import FACTOR_FIELDS, Factors
from premcalc.api.option_values import style_for
from premcalc.cli import field_flags, options
from premcalc.cli.exits import SOME_FAILED, say
from premcalc.cli.progress import progress
from premcalc.errors import InputError, counted
from premcalc.intake.entry import Entry
from premcalc.intake.varied_book import split_vary
from premcalc.readers.notation.conventions import Locale
from premcalc.reports.formats.destination import choose_format, destination
from premcalc.reports.formats.report_writer import send_report
from premcalc.reports.formats.text_formats import rows_to_json
from premcalc.reports.language import language_named, speaking
from premcalc.reports.quoted_policy import DescribedPolicy
from premcalc.reports.sections.factor_table import factor_report

EXAMPLES = ("--age 40 --term 20 --mortality sult --interest 5%", "--mortality sult --interest 5% --vary age=20..100")
FORMATS = ("table", "csv", "json", "md", "xlsx", "docx")


@field_flags.with_fields(FACTOR_FIELDS)
def command(
    file: options.PolicyFile = None,
    vary: options.Vary = None,
    defaults: options.Defaults = None,
    form: Annotated[str | None, options.format_option(*FORMATS)] = None,
    output: options.Output = None,
    decimals: options.Decimals = None,
    locale: options.LocaleName = None,
    lang: options.Language = None,
    **fields: Any,
) -> None:
    """Give the factors of an exam or a thesis: survival, insurances and annuities of 1, on any status."""
    found = Locale.named(locale)
    style, chosen = style_for(found, decimals, language_named(lang)), choose_format(form, output, FORMATS)
    entry = Entry(file, field_flags.given(fields), found, flags=True, defaults=defaults)
    with progress("Calculating", "rows") as shown:
        table = Factors(entry, split_vary(vary or ()), found, shown.advance)
    results = table.results
    if table.first is None:
        raise InputError(*entry.problems(results.faults[0]))
    group, (policies, lives) = table.first
    with speaking(language_named(lang), chosen):
        axes = {str(axis.key): axis.shown for axis in table.axes}
        report = factor_report(DescribedPolicy(policies, group, lives, style), axes, table.varied() | results.columns())
        if chosen == "json":
            with destination(output) as target:
                target.write(rows_to_json(report.sections[0].rows(decimals)).encode(errors="replace"))
        else:
            send_report(report, chosen, output)
    say(dict.fromkeys(results.warnings), "Warning: ")
    if results.faults:
        first, rows = results.error(min(results.faults)), counted(table.book.size, "row")
        say([f"{len(results.faults):,} of {rows} could not be calculated. The first: {first}"])
        raise typer.Exit(SOME_FAILED)
