"""`premcalc fit`: estimate a mortality law from data."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from premcalc.api.fit import METHODS, Fitting
from premcalc.api.option_values import style_for
from premcalc.cli import options
from premcalc.cli.exits import BAD_INPUT, say
from premcalc.cli.progress import progress
from premcalc.errors import listed, quoted, refusal
from premcalc.mortality.fitting import FITTED
from premcalc.readers.notation.conventions import Locale
from premcalc.reports.formats.destination import choose_format
from premcalc.reports.formats.report_writer import send_report
from premcalc.reports.language import language_named, speaking
from premcalc.reports.sections.fitted_laws import SECTIONS, fit_report

FORMATS = ("table", "csv", "json", "md", "xlsx", "docx", "png", "svg")
EXAMPLES = (
    "pareto --sample 35..55 --scale 1",
    "makeham experience.csv",
    "all --table tmi-2019 --sex male --ages 30..90",
)
_for_data = partial(typer.Option, rich_help_panel="Data")


def command(
    law: Annotated[
        str,
        typer.Argument(metavar="LAW", help=f"{', '.join(FITTED)}, or all.", autocompletion=lambda: [*FITTED, "all"]),
    ],
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="Ages at death (with entry and died), or age, deaths and exposure."),
    ] = None,
    sample: Annotated[str | None, _for_data(metavar="AGES", help="Ages at death, as 61,72,80 or 35..55.")] = None,
    scale: Annotated[
        str | None, _for_data(metavar="AGE", help="Pareto's scale: the age from which lives are watched.")
    ] = None,
    table: Annotated[str | None, _for_data(metavar="MORTALITY", help="A life table to fit.")] = None,
    sex: Annotated[str | None, _for_data("--sex", metavar="SEX", help="male or female.")] = None,
    ages: Annotated[str | None, _for_data(metavar="FROM..TO", help="The ages to fit over.")] = None,
    method: Annotated[
        str, _for_data("--method", metavar="METHOD", help=f"{listed(METHODS)}.", autocompletion=lambda: list(METHODS))
    ] = METHODS[0],
    show: Annotated[str | None, options.for_output(metavar="SECTION", help=f"Just one of {listed(SECTIONS)}.")] = None,
    form: Annotated[str | None, options.format_option(*FORMATS)] = None,
    output: options.Output = None,
    decimals: options.Decimals = None,
    locale: options.LocaleName = None,
    lang: options.Language = None,
) -> None:
    """Estimate a mortality law by maximum likelihood or least squares."""
    found, chosen, language = Locale.named(locale), choose_format(form, output, FORMATS), language_named(lang)
    if show not in (None, "all", *SECTIONS):
        raise refusal(f"there is no section {quoted(show)}. Write {listed(SECTIONS)}.", "--show")
    with progress("Fitting", "searches") as bar:
        fitting = Fitting(law, file, sample, scale, table, sex, ages, found, method, bar.advance)
    failed = [f"{fit.law}: {fit.note}" for fit in fitting.fits if not fit.converged]
    if len(failed) == len(fitting.fits):
        say(f"{line} Give more data, or fit another law." for line in failed)
        raise typer.Exit(BAD_INPUT)
    with speaking(language, chosen):
        report = fit_report(
            fitting.fits, fitting.data, fitting.source, fitting.by_squares, style_for(found, decimals, language)
        )
        if show in SECTIONS:
            report = report._replace(sections=[section for section in report.sections if section.name == show])
        send_report(report, chosen, output)
    say([*fitting.warnings, *failed], "Warning: ")
