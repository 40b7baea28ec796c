"""`premcalc.quote`: one policy, priced, with every table that can be made of it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from premcalc import inputs
from premcalc.api.field_types import Fields
from premcalc.api.keywords import as_keywords, file_named, in_keywords, with_field_help
from premcalc.api.option_values import number_option, periods_option, style_for
from premcalc.api.policy_entry import FromBook, policy_entry
from premcalc.api.quote_files import write_quote
from premcalc.api.quote_sections import (
    SECTIONS,
    Risk,
    Sections,
    Track,
    how_to_see_more,
    periods_of,
    section_names,
)
from premcalc.book.figures import summary_names
from premcalc.book.value_types import Number
from premcalc.errors import InputError, Problem, collected
from premcalc.intake.entry import Entry
from premcalc.intake.scenarios import BASE, Scenario, read_scenarios
from premcalc.pricing.book_pricing import price_book, priced_groups
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.reports.document import Report, Section, Style
from premcalc.reports.formats.destination import choose_format, destination
from premcalc.reports.language import ENGLISH, language_named, speaking, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import basis_words, plain_words, premium_summary
from premcalc.reports.sections.resolved_fields import resolved_fields

if TYPE_CHECKING:
    from premcalc.batch.one_row import OneRow
    from premcalc.reports.sections.client_scenarios import Illustrated

FORMATS = ("table", "csv", "json", "md", "html", "xlsx", "docx", "png", "svg")


class Quote:
    """A priced policy. The summary's figures are also attributes, as in `quote.net_premium`."""

    net_single_premium: float
    annuity_factor: float
    net_premium: float
    gross_premium: float
    instalment: float
    benefit: float
    claim_probability: float

    def __init__(
        self,
        entry: "Entry | OneRow",
        style: Style,
        portfolio: int | None = None,
        confidence: float = 0.95,
        percentile: float | None = None,
        threshold: float | None = None,
        language: str = ENGLISH,
        periods: int | None = None,
        for_people: bool = False,
        scenarios: Sequence[Scenario] = (BASE,),
    ) -> None:
        found = next(priced_groups(entry.book()))
        if (problems := entry.problems(found.group.faults.get(0, ()))) or found.priced is None:
            raise InputError(*problems)
        self._inputs, self._scenarios = inputs.of_this_run(), scenarios
        self._entry, self._language = entry, language
        with self._working():
            self._case = QuotedPolicy(
                found.priced, found.group, found.lives, style, periods_of(found.priced, periods, for_people)
            )
            made = {"summary": premium_summary.summary(self._case, found.figures)}
            self.sentence: str = plain_words.sentence(self._case)
        self.summary: dict[str, Any] = made["summary"].rows()[0]
        """The premiums, by their column names."""
        self.policy: dict[str, Any] = resolved_fields(self._case)
        """The fields, with the defaults that were used."""
        self.warnings: list[str] = [
            text if entry.flags else as_keywords(text)
            for text in dict.fromkeys([*entry.warnings, *found.group.warnings])
        ]
        if len(scenarios) > 1:
            with self._working():
                made["scenarios"] = self._under_scenarios(list(found.figures))
        self._sections = Sections(self._case, made, (portfolio, confidence, percentile, threshold), self.warnings)
        for name in Quote.__annotations__:
            setattr(self, name, self.summary[name])

    def _under_scenarios(self, figures: list[str]) -> Section:
        from premcalc.pricing.scenario_runs import under_each
        from premcalc.reports.sections.side_by_side import quoted_scenarios

        changed = {key.field for scenario in self._scenarios for key in scenario.changes}
        fields = {key.field for key in self._case.group.book.columns}
        self.warnings += [caution for scenario in self._scenarios for caution in scenario.cautions(fields)]
        names = summary_names(fields | changed)
        work = partial(price_book, names=list(dict.fromkeys([*figures, *names])))
        results = {}
        for scenario, _, found in under_each(self._scenarios, lambda own: self._entry.book(changes=own.changes), work):
            if problems := found.faults.get(0):
                raise InputError(*scenario.problems(problems))
            self.warnings += [scenario.said(text) for text in found.warnings if text not in self._case.group.warnings]
            results[scenario.name] = found.figures
        return quoted_scenarios(results)

    def __repr__(self) -> str:
        return f"<Quote: {self.sentence} Gross premium {self.gross_premium:.8g}.>"

    def _repr_html_(self) -> str:
        """How a notebook draws it."""
        from premcalc.reports.formats.page import notebook_view

        with self._working():
            facts = basis_words.basis(self._case)
            return notebook_view(Report(self.sentence, facts, [self._sections.made["summary"]], self._case.style))

    @in_keywords
    def section(self, name: str) -> list[dict[str, Any]]:
        """The rows of one section, such as `schedule` or `reserves`."""
        with self._working():
            return self._sections.chosen(section_names(name, (*SECTIONS, *self._sections.own)))[0].rows()

    @in_keywords
    def save(self, path: str | PathLike[str], show: str | Iterable[str] = ()) -> None:
        """Write the quote in the format of the path's extension: txt, csv, json, md, html, xlsx, docx, png or svg."""
        self.write(Path(path), choose_format(None, Path(path), FORMATS), section_names(show))

    @contextmanager
    def _working(self, form: str = "") -> Iterator[None]:
        """In its own language, with each problem placed, and where a figure that has no value is simply left out."""
        try:
            with speaking(self._language, form), np.errstate(all="ignore"):
                yield
        except InputError as error:
            raise InputError(*self._entry.problems(error.problems)) from None

    def write(
        self, path: Path | None, form: str, show: Sequence[str], extra: Sequence[str] = (), track: Track = iter
    ) -> None:
        """Write the quote in a format, to a file or else to standard output.

        `extra` sections are added to those in `show` or, if that is empty, to the format's usual ones. `track` is given
        their names to go through, so that it can show progress.
        """
        with self._working(form):
            chosen = self._sections.for_format(form, show, extra, track)
        with self._inputs, destination(path) as file, self._working(form):
            amount, often = plain_words.premium_to_pay(self._case)
            again = tr("Premium to pay: {amount} {often}.", amount=amount, often=often)
            facts, data = self._recorded_basis(), {"policy": self.policy}
            report = Report(self.sentence, facts, chosen, self._case.style, data, answer=again, leads=not show)
            if self._case.style.brief and not (show or extra):
                report = report._replace(more=how_to_see_more(self._case, [section.name for section in chosen]))
            write_quote(self._sections, report, form, file, path is None, self._illustrated)

    def _illustrated(self) -> "Sequence[Illustrated]":
        from premcalc.api.illustrated_scenarios import illustrated

        return illustrated(self._case, self.summary, self._entry, self._scenarios)

    def write_record(self, path: Path) -> None:
        """Write the record of the run, as YAML."""
        from premcalc.reports.formats.run_record import write_record

        with self._inputs, speaking(self._language):
            self._recorded_basis()
            write_record(path)

    def _recorded_basis(self) -> list[tuple[str, str]]:
        facts = basis_words.basis(self._case)
        details: dict[str, Any] = {"bases": dict(facts), "rows": self._entry.rows, "totals": {"base": self.summary}}
        if self._sections.own:
            details["scenarios"] = {own.name: {"changes": dict(own.written)} for own in self._scenarios[1:]}
            details["totals"] |= {row.pop("scenario"): row for row in self._sections.made["scenarios"].rows()[1:]}
        self._inputs.details |= details
        return facts


@with_field_help()
@in_keywords
@inputs.guarding
def quote(
    file: str | PathLike[str] | None = None,
    *,
    locale: str | None = None,
    lang: str | None = None,
    portfolio: int | None = None,
    confidence: float = 0.95,
    percentile: float | str | None = None,
    threshold: float | str | None = None,
    every: str | None = None,
    plans: str | PathLike[str] | None = None,
    where: str | Sequence[str] = (),
    in_force: bool = False,
    scenarios: str | PathLike[str] | Mapping[str, Mapping[str, Any]] | None = None,
    record: str | PathLike[str] | None = None,
    column: Sequence[str] = (),
    translate: Sequence[str] = (),
    **fields: Unpack[Fields],
) -> Quote:
    """Price one policy from its fields, over those of a YAML or JSON `file` if one is given.

    A value may be a number, a date, a list, or text as a flag takes it. `portfolio`, `confidence`, `percentile`
    and `threshold` are for the section `risk`, `lang` for the words, and `every` month or year for the tables.
    The file may be a book, of which `where` leaves one row. `scenarios` adds a section of that name.
    Raises `InputError` with every mistake that was found.
    """
    found = Locale.named(locale)
    path, books = None if file is None else Path(file), FromBook(where, in_force, column, translate)
    entry = policy_entry(path, partial(Entry, fields=fields, locale=found, plans=file_named(plans, "plans")), books)
    risk, periods = (
        risk_options(portfolio, confidence, percentile, threshold),
        None if every is None else periods_option(every),
    )
    language = language_named(lang)
    priced = Quote(
        entry, style_for(found, language=language), *risk, language, periods, scenarios=read_scenarios(scenarios, found)
    )
    if record is not None:
        priced.write_record(Path(record))
    return priced


def risk_options(portfolio: object, confidence: object, percentile: object, threshold: object) -> Risk:
    """The size of a portfolio, the confidence, the percentile and the threshold of a loss, checked."""
    problems: list[Problem] = []

    def read(flag: str, value: object, kind: Number) -> Any:
        return collected(problems, number_option, flag, value, kind, Notation())

    size = read("--portfolio", portfolio, Number("amount", 1, 1e12, whole=True))
    chance = read("--confidence", confidence, Number("rate", 0.5, 0.999999, bare=1))
    level = read("--percentile", percentile, Number("rate", 0.000001, 0.999999, bare=1))
    amount = read("--threshold", threshold, Number("amount", -1e18, 1e18))
    if problems:
        raise InputError(*problems)
    return size and int(size), chance or 0.95, level, amount
