"""Projecting a book part by part under each scenario, and adding up its cash flows."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats
from premcalc.book.book import Book
from premcalc.engine.projection.cash_flows import AMOUNTS, COLUMNS, Totals
from premcalc.intake.book_groups import Label
from premcalc.intake.scenarios import Scenario
from premcalc.intake.written_rows import WrittenRows
from premcalc.pricing.book_projection import ProjectedBook, project_book
from premcalc.pricing.run import Faults, Placed, Run
from premcalc.pricing.scenario_runs import under_each
from premcalc.reports.document import Report, Style
from premcalc.reports.sections.projected_flows import projection_report

_MOST_NAMED = 1000  # rows that are left out


class ProjectedPart(NamedTuple):
    """The base's book, and each scenario's projection."""

    book: Book
    projections: list[tuple[Scenario, ProjectedBook]]


class ProjectionRun:
    """A year has so many `periods`. `left_out` names the first rows that could not be projected."""

    def __init__(self, run: Run, periods: int) -> None:
        self.run, self.totals, self.known = run, Totals(0, 12 // periods), dict[Label, int]()
        self.rows: Floats = np.zeros((2, 0))
        self.left_out: list[dict[str, str]] = []

    def project(self, rows: WrittenRows) -> ProjectedPart:
        """Several parts may be projected at once."""
        base = self.run.book(rows, self.run.scenarios[0])
        work = partial(
            project_book, groups=rows.groups(base, self.run.by), months=self.totals.months, known=rows.faults
        )
        each = under_each(self.run.scenarios, lambda own: self.run.book(rows, own) if own.changes else base, work)
        projections = [(scenario, found) for scenario, _, found in each]
        failed = self.run.all_faults([(scenario, found.faults) for scenario, found in projections])
        if any(len(found.faults) < len(failed) for _, found in projections):  # so that the totals compare
            return self.project(rows._replace(faults=failed))
        return ProjectedPart(base, projections)

    def add(self, part: ProjectedPart, named: Callable[[int], str], placed: Placed) -> Faults:
        """Count each part, in order, and return its rows' problems."""
        for scenario, found in part.projections:
            places, codes = self.run.under(found.groups, scenario).places(self.known), found.groups.codes
            self.totals.absorb(found.totals, places)
            self.rows = np.pad(self.rows, ((0, 0), (0, len(self.known) - self.rows.shape[1])))
            for counts, own in zip(self.rows, (codes, codes[list(found.faults)]), strict=True):
                np.add.at(counts, places, np.bincount(own, minlength=len(places)))
            self.run.tally.warn(found.warnings)
        faults = self.run.all_faults([(scenario, found.faults) for scenario, found in part.projections])
        for row in sorted(faults)[: _MOST_NAMED - len(self.left_out)]:
            self.left_out.append({"place": named(row), "error": " ".join(map(str, faults[row]))})
        self.run.tally.add(part.book, {}, np.zeros(part.book.size, bool), faults, placed)
        return faults

    def finish(self) -> None:
        """After the last part. The control totals are the present values."""
        totals: dict[str, dict[str, float]] = {}
        for label, at in self.known.items():
            own = totals.setdefault(" ".join(filter(None, [label[0] if self.run.names else "base", label[-1]])), {})
            for name in AMOUNTS:
                own[name] = own.get(name, 0.0) + float(self.totals.values[at, COLUMNS.index(name)])
        self.run.note(totals)

    def report(self, style: Style, show: Sequence[str] = ()) -> Report:
        """The sections to `show`, or both."""
        run, rows = self.run, (self.rows[0], self.rows[1])
        report = projection_report(self.totals, list(self.known), run.by, run.names, rows, style)
        shown = [section for section in report.sections if not show or {section.name, "all"} & set(show)]
        return report._replace(sections=shown, data={"left_out": self.left_out})
