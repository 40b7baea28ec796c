"""`premcalc quote`: price one policy and show its tables."""

import sys
from functools import partial
from typing import Annotated, Any

from premcalc.api.option_values import periods_option, style_for
from premcalc.api.policy_entry import FromBook, policy_entry
from premcalc.api.quote import FORMATS, Quote, risk_options
from premcalc.api.quote_sections import SECTIONS, section_names
from premcalc.cli import field_flags, options
from premcalc.cli.exits import say
from premcalc.cli.progress import progress, progress_until_output
from premcalc.cli.shell_words import pasted
from premcalc.errors import InputError, Problem, collected
from premcalc.inputs import check_outputs
from premcalc.intake.entry import Entry
from premcalc.intake.scenarios import BASE, read_scenarios
from premcalc.readers.notation.conventions import Locale
from premcalc.reports.formats.destination import choose_format
from premcalc.reports.language import ENGLISH, language_named
from premcalc.rules.life_words import MISSING

EXAMPLES = (
    "--age 40 --sex male --term 20 --benefit 100000 --interest 5%",
    "--ages 54,43 --sex male --sex female --order 1 --term 5 --benefit 10000000 --interest 2.5% --show compare",
    "policy.yaml --interest 4% --explain",
)
_SAMPLES = {"--age": "40", "--sex": "male", "--term": "20", "--benefit": "100000", "--interest": "5%"}


@field_flags.with_fields()
def command(
    file: options.PolicyFile = None,
    show: Annotated[
        list[str] | None,
        options.for_output(
            metavar="SECTIONS", help=f"{', '.join(SECTIONS)}, or all.", autocompletion=lambda: [*SECTIONS, "all"]
        ),
    ] = None,
    explain: Annotated[bool, options.for_output("--explain", help="Show the working, step by step.")] = False,
    every: Annotated[
        str | None,
        options.for_output(
            metavar="PERIOD",
            help="A row for each month or year. Default: year, or month under two years.",
            autocompletion=lambda: ["month", "year"],
        ),
    ] = None,
    full: options.Full = False,
    portfolio: Annotated[
        str | None, options.for_output(metavar="N", help="With the risk: the premium at which N policies make no loss.")
    ] = None,
    confidence: Annotated[
        str | None, options.for_output(metavar="RATE", help="The chance of that. Default: 95%.")
    ] = None,
    percentile: Annotated[
        str | None, options.for_output(metavar="RATE", help="With the risk: a percentile of the loss.")
    ] = None,
    threshold: Annotated[
        str | None,
        options.for_output(metavar="AMOUNT", help="With the risk: the chance of a loss above this. Default: 0."),
    ] = None,
    where: options.Where = None,
    in_force: options.InForce = False,
    scenarios: options.Scenarios = None,
    record: options.Record = None,
    column: options.Columns = None,
    translate: options.Translate = None,
    defaults: options.Defaults = None,
    plans: options.Plans = None,
    form: Annotated[str | None, options.format_option(*FORMATS)] = None,
    output: options.Output = None,
    decimals: options.Decimals = None,
    locale: options.LocaleName = None,
    lang: options.Language = None,
    **fields: Any,
) -> None:
    """Price one policy and show its tables."""
    problems: list[Problem] = []
    found = collected(problems, Locale.named, locale)
    language = collected(problems, language_named, lang) or ENGLISH
    style = collected(problems, style_for, found, decimals, language) or style_for(found)
    chosen = collected(problems, choose_format, form, output, FORMATS)
    # Long tables are thinned only for a person at a terminal.
    style = style._replace(brief=chosen == "table" and output is None and not full and sys.stdout.isatty())
    shown = collected(problems, section_names, show or ()) or []
    risk = collected(problems, risk_options, portfolio, confidence, percentile, threshold) or (None, 0.95, None, None)
    periods = None if every is None else collected(problems, periods_option, every)
    if confidence and not portfolio:
        problems.append(Problem("it is the confidence of a portfolio. Give --portfolio N too.", "--confidence"))
    for_people = chosen not in ("csv", "json")
    with progress("Pricing"):
        given = field_flags.given(fields)
        entry_of = partial(Entry, fields=given, locale=found, flags=True, defaults=defaults, plans=plans)
        book = FromBook(where or (), in_force, column or (), translate or ())
        entry = collected(problems, policy_entry, file, entry_of, book)
        each = collected(problems, read_scenarios, scenarios, found) or [BASE]
        shown_as = style, *risk, language, periods, for_people
        quote = collected(problems, Quote, entry, *shown_as, each) if entry else None
    if problems or quote is None or chosen is None:
        raise InputError(*problems, *_completed(problems, file is None))
    if record:
        check_outputs(output, record)
    extra = ["risk"] if portfolio or percentile or threshold else []
    if explain:
        extra.append("working")
    try:
        with progress_until_output("Calculating", "sections") as bar:
            quote.write(output, chosen, shown, extra, bar.through)
        if record:
            quote.write_record(record)
    finally:
        say(quote.warnings, "Warning: ")
        say([] if isinstance(entry, Entry | None) else [entry.account])


def _completed(problems: list[Problem], from_flags: bool) -> list[str]:
    """The same command with sample values, where nothing is wrong but what it leaves out."""
    if not from_flags or not all(p.message.startswith(MISSING) and p.field in _SAMPLES for p in problems):
        return []
    typed = sys.argv[2:] if sys.argv[1:2] == ["quote"] else []
    missing = {problem.field for problem in problems}
    added = [word for flag, value in _SAMPLES.items() if flag in missing for word in (flag, value)]
    by_questions = ["", "To be asked for each in turn:", "  premcalc new"]
    return [*by_questions, "Or, for example:", f"  {pasted(['quote', *typed, *added])}"]
