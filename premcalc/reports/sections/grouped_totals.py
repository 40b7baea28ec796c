"""`batch --by`: the totals of premiums and reserves for each value of a column."""

from collections.abc import Sequence

import numpy as np

from premcalc.arrays import Floats, Ints, Mask
from premcalc.reports.document import Column, Report, Section, Style
from premcalc.reports.sections.batch_totals import TOTALLED
from premcalc.reports.sections.group_keys import Label, in_order, key_columns
from premcalc.reports.sections.summary_headings import figure_column

_COUNTS = {"count": "Policies", "rows": "Rows", "left_out": "Rows left out"}


class GroupedTotals:
    """`known` has the place of each group in the arrays of `sums`."""

    def __init__(self, by: str) -> None:
        self.by, self.known = by, dict[Label, int]()
        self.sums: dict[str, Floats] = {}

    def add(self, place: Ints, figures: dict[str, Floats], counts: Floats | None, failed: Mask, single: Mask) -> None:
        """Some rows, each with the place of its group."""
        weight = (1.0 if counts is None else counts) * ~failed
        columns = {name: np.nan_to_num(figures[name]) * weight for name in figures if name in (*TOTALLED, "premium")}
        columns |= {"count": weight, "rows": np.ones(len(place)), "left_out": failed * 1.0, "single": single * weight}
        for name, column in columns.items():
            before = self.sums.get(name, np.zeros(0))
            self.sums[name] = np.pad(before, (0, len(self.known) - len(before)))
            self.sums[name] += np.bincount(place, column, len(self.known))

    def warnings(self) -> Sequence[str]:
        """Where a total adds unlike things."""
        if ((self.sums["single"] > 0) & (self.sums["single"] < self.sums["count"])).any():
            return ["--by: some totals add single premiums to yearly ones. Price them apart to tell them."]
        return []

    def report(self, style: Style) -> Report:
        """A row for each group."""
        labels = list(self.known)
        order = in_order(labels)
        keys = key_columns(self.by, [labels[at] for at in order], self.sums)
        columns = [*keys, Column.of("count", _COUNTS["count"], "age", self.sums["count"][order])]
        columns += [figure_column(name, sums[order]) for name, sums in self.sums.items() if name in TOTALLED]
        if self.sums["premium"].any():
            columns.append(Column.of("premium", "Premium as given", "money", self.sums["premium"][order]))
        columns += [Column.of(name, _COUNTS[name], "whole", self.sums[name][order]) for name in ("rows", "left_out")]
        note = "Each row counts for as many policies as it stands for. All but the reserve are as at issue."
        section = Section("totals", "Totals", columns, [note], keys=len(keys))
        if len({currency for _, currency in labels}) == 1 < len(labels):
            totalled = [c._replace(values=[*c.values, "Total" if c.unit == "text" else sum(c.values)]) for c in columns]
            section = section.seen_as(totalled, totals=1)
        return Report(f"Totals by {self.by}.", [], [section], style.suited_to(float(self.sums["net_premium"].max())))
