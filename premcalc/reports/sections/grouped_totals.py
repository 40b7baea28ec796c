"""The totals of a batch: for each scenario and each value of some columns, and in all."""

from collections.abc import Sequence

import numpy as np

from premcalc.arrays import Floats, Ints, Mask
from premcalc.book.figures import PREMIUMS_PAID
from premcalc.reports.document import Column, Section
from premcalc.reports.sections.batch_totals import TOTALLED
from premcalc.reports.sections.group_keys import Label, in_order, key_columns
from premcalc.reports.sections.side_by_side import figures_side_by_side, side_by_side
from premcalc.reports.sections.summary_headings import figure_column

Sums = dict[str, Floats]
"""Each total, for some groups."""
_COUNTS = {"count": "Policies", "rows": "Rows", "left_out": "Rows left out"}
_ADDED = (*TOTALLED, "premium", "premiums_at_hurdle")
_LEADING = ("reserve", "npv", "profit_margin", *PREMIUMS_PAID)
_NOTE = "Each row counts for as many policies as it stands for."


def added_up(group: Ints, groups: int, figures: Sums, counts: Floats | None, failed: Mask, single: Mask) -> Sums:
    """From some rows, each with its group."""
    weight = (1.0 if counts is None else counts) * ~failed
    columns = {name: np.nan_to_num(figures[name]) * weight for name in figures if name in _ADDED}
    columns |= {"count": weight, "rows": np.ones(len(group)), "left_out": failed * 1.0, "single": single * weight}
    return {name: np.bincount(group, column, groups).astype(float) for name, column in columns.items()}


class GroupedTotals:
    """`known` has the place of each group in the arrays of `sums`. `scenarios` is empty with only the base."""

    def __init__(self, by: Sequence[str], scenarios: Sequence[str], figures: Sequence[str]) -> None:
        self.by, self.scenarios, self.figures, self.known = by, scenarios, figures, dict[Label, int]()
        names = [
            *(name for name in figures if name in _ADDED),
            "premium",
            "premiums_at_hurdle",
            "npv",
            *_COUNTS,
            "single",
        ]
        self.sums: Sums = dict.fromkeys(names, np.zeros(0))

    def add(self, places: Ints, sums: Sums) -> None:
        """The sums of some groups, at their places among those that are known."""
        for name, before in self.sums.items():
            added = np.bincount(places, sums[name], len(self.known)) if name in sums else 0
            self.sums[name] = np.pad(before, (0, len(self.known) - len(before))) + added

    def warnings(self) -> Sequence[str]:
        """Where a total adds unlike things."""
        if self.by and ((self.sums["single"] > 0) & (self.sums["single"] < self.sums["count"])).any():
            return ["--by: some totals add single premiums to yearly ones. Price them apart to tell them."]
        return []

    def section(self) -> Section:
        """A row for each group. People see the base with its grand total, and then the scenarios beside it."""
        labels = list(self.known)
        order = in_order(labels, self.scenarios)
        labels, sums = [labels[at] for at in order], {name: own[order] for name, own in self.sums.items()}
        keys = key_columns(self.by, labels, (*self.sums, "profit_margin"), bool(self.scenarios))
        section = Section("totals", "Totals", [*keys, *self._columns(sums)], [_NOTE], keys=len(keys))
        if not labels:
            return section
        by_scenario = {name: self._of_scenario(name, labels, sums) for name in self.scenarios or [""]}
        return section._replace(view=self._views(by_scenario))

    def in_all(self) -> dict[str, dict[str, float]]:
        """The control totals of each scenario and currency, under a label."""
        found: dict[str, dict[str, float]] = {}
        for label, at in self.known.items():
            own = found.setdefault(" ".join(filter(None, [label[0] if self.scenarios else "base", label[-1]])), {})
            for name in ("count", *(name for name in self.figures if name in TOTALLED)):
                own[name] = own.get(name, 0.0) + float(self.sums[name][at])
        return found

    def _columns(self, sums: Sums) -> list[Column]:
        columns = [Column.of("count", _COUNTS["count"], "age", sums["count"])]
        columns += [figure_column(name, sums[name]) for name in self.figures if name in TOTALLED]
        if self.sums["premium"].any():
            columns.append(Column.of("premium", "Premium as given", "money", sums["premium"]))
        columns += [Column.of(name, _COUNTS[name], "whole", sums[name]) for name in ("rows", "left_out")]
        if "profit_margin" in self.figures:
            income = sums["premiums_at_hurdle"]
            columns.append(figure_column("profit_margin", sums["npv"] / np.where(income > 0, income, np.nan)))
        return columns

    def _of_scenario(self, name: str, labels: list[Label], sums: Sums) -> tuple[list[Label], list[Column]]:
        """Its groups and then a total for each currency: their labels, and their columns with the chief ones first."""
        rows = [at for at, label in enumerate(labels) if not self.scenarios or label[0] == name]
        own = [labels[at][bool(self.scenarios) :] for at in rows]
        currencies = sorted({label[-1] for label in own})
        in_total = np.array([[label[-1] == currency for label in own] for currency in currencies]).reshape(-1, len(own))
        groups = slice(None if self.by else 0)
        columns = self._columns({n: np.append(x[rows][groups], in_total @ x[rows]) for n, x in sums.items()})
        first = ("reserve",) if "reserve" in self.figures else ()
        columns = sorted(columns, key=lambda column: (column.name not in first, column.name in ("rows", "left_out")))
        blank = [""] * (len(self.by) - 1)
        return [*own[groups], *(("Total", *blank, currency) for currency in currencies)], columns

    def _views(self, by_scenario: dict[str, tuple[list[Label], list[Column]]]) -> list[Section]:
        (labels, columns), totals = next(iter(by_scenario.values())), len({label[-1] for label in self.known})
        headings = [*(self.by or [""]), *(["Currency"] if any(label[-1] for label in labels) else [])]
        keys = [
            Column(f"key {at}", text, "text", [label[at] or None for label in labels])
            for at, text in enumerate(headings)
        ]
        shown = [column for column in columns if column.name != "left_out" or any(column.values)]
        notes = [f"{_NOTE} Premiums and profits are as at issue."]
        title = "Totals: base" if self.scenarios else "Totals"
        views = [Section("totals", title, [*keys, *shown], notes, keys=len(keys), totals=totals)]
        if not self.scenarios:
            return views
        each = {name: {column.name: column for column in own} for name, (_, own) in by_scenario.items()}
        lead = next((name for name in (*_LEADING, *self.figures) if name in each[self.scenarios[0]]), None)
        if self.by and lead:
            figures, column = {name: own[lead].values for name, own in each.items()}, each[self.scenarios[0]][lead]
            views += side_by_side(f"{column.heading} in each scenario", keys, figures, column.unit, totals)
        for at in range(len(labels) - totals, len(labels)):
            across = [c._replace(values=[own[c.name].values[at] for own in each.values()]) for c in columns]
            views += figures_side_by_side(f"Scenarios {labels[at][-1]}".strip(), self.scenarios, across)
        return views
