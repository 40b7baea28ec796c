"""What every run of a book has: the rows that it takes, its scenarios and groups, and the account that it gives."""

from collections.abc import Callable, Iterable, Sequence
from threading import Lock
from typing import Any

from premcalc import inputs
from premcalc.book.book import Book
from premcalc.errors import Problem
from premcalc.intake.book_groups import Groups, column_named, columns_by
from premcalc.intake.scenarios import BASE, Scenario, read_scenarios
from premcalc.intake.selection import Selection
from premcalc.intake.written_rows import WrittenRows
from premcalc.pricing.bases_used import BasesUsed
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.header_row import Header
from premcalc.reports.sections.batch_totals import Tally

Faults = dict[int, list[Problem]]
Placed = Callable[[int, Problem], Problem]
_PARTS = {"method": "Method", "pricing": "Basis", "reserve": "Reserves on", "experience": "Experience"}


class Run:
    """`bases` are gathered only if the run is `recorded`, since that takes time."""

    def __init__(
        self,
        where: str | Sequence[str] | None = None,
        in_force: bool = False,
        scenarios: object = None,
        by: str | Sequence[str] | None = None,
        locale: Locale | None = None,
        recorded: bool = False,
    ) -> None:
        self.selection, self.scenarios = Selection(where or (), in_force, locale), read_scenarios(scenarios, locale)
        self.names = [scenario.name for scenario in self.scenarios] if len(self.scenarios) > 1 else []
        """Those of the scenarios, if there are any besides the base."""
        self._by, self.by, self.tally = by, list[str](), Tally()
        self.bases, self._gathering = BasesUsed() if recorded else None, Lock()

    def check(self, headers: Sequence[Header], fields: Iterable[str]) -> None:
        """The columns that it names must be among some files' `headers`, or their `fields`."""
        self.selection.check(headers, fields := list(fields))
        self.tally.warn(caution for scenario in self.scenarios for caution in scenario.cautions(fields))
        self.by = columns_by(self._by, headers)

    def columns_used(self, header: Header) -> set[str]:
        """Those of a file that the rows are selected or totalled by."""
        names = [*(condition.column for condition in self.selection.conditions), *self.by]
        return {column for name in names if (column := column_named(name, header))}

    @property
    def changed_fields(self) -> set[str]:
        """The fields that any scenario gives."""
        return {key.field for scenario in self.scenarios for key in scenario.changes}

    def book(self, rows: WrittenRows, scenario: Scenario) -> Book:
        """Some rows under a scenario."""
        book = rows.book(scenario)
        if self.bases:
            with self._gathering:
                self.bases.add(scenario.name, book)
        return book

    def under(self, groups: Groups, scenario: Scenario) -> Groups:
        """The groups of one scenario's totals."""
        return groups.under(scenario.name) if self.names else groups

    @staticmethod
    def all_faults(faults: Sequence[tuple[Scenario, Faults]]) -> Faults:
        """Each row's problems in the base, or else in the first scenario in which it has any."""
        found: Faults = {}
        for scenario, own in faults:
            found |= {row: scenario.problems(own[row]) for row in own.keys() - found.keys()}
        return found

    def note(self, totals: dict[str, dict[str, float]]) -> None:
        """Put the bases, the counts and some control totals in the record."""
        details: dict[str, Any] = {}
        if self.bases:
            details["bases"] = base = self.bases.of(BASE.name)
            if self.names:
                details["scenarios"] = {s.name: self._changes(s, base) for s in self.scenarios[1:]}
        if self.selection:
            details["selection"] = self._conditions
        inputs.note(**details, rows=self.tally.rows, totals=totals)

    def _changes(self, scenario: Scenario, base: dict[str, dict[str, str]]) -> dict[str, Any]:
        assert self.bases
        parts = self.bases.of(scenario.name).items()
        other = {part: {k: v for k, v in own.items() if base.get(part, {}).get(k) != v} for part, own in parts}
        return {"changes": dict(scenario.written), **{part: own for part, own in other.items() if own}}

    @property
    def _conditions(self) -> list[str]:
        return [
            *(condition.written for condition in self.selection.conditions),
            *["in force"] * self.selection.in_force,
        ]

    def facts(self) -> list[tuple[str, str]]:
        """For people: the date and bases, each scenario's changes, and what became of the rows."""
        facts, parts = [], self.bases.of(BASE.name) if self.bases else {}
        if date := parts.get("method", {}).pop("valuation_date", None):
            facts.append(("Valuation date", date))
        for part, label in _PARTS.items():
            own, pricing = parts.get(part, {}), parts.get("pricing", {}) if part in ("reserve", "experience") else {}
            texts = [f"{key.replace('_', ' ')} {text}" for key, text in own.items() if pricing.get(key) != text]
            texts += [f"no {key}" for key in pricing.keys() - own.keys()]
            facts += [(label, "; ".join([*texts, *["otherwise as the basis"] * bool(pricing)]))] if texts else []
        for scenario in self.scenarios[1:]:
            changes = "; ".join(f"{key.replace('_', ' ')} {text}" for key, text in scenario.written.items())
            facts.append(("Scenario", f"{scenario.name}: {changes}"))
        facts += [("Selection", "; ".join(self._conditions))] if self.selection else []
        return [*facts, ("Rows", self.tally.account)]
