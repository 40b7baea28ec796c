"""The section `compare`: one policy's premiums under every status and order of death, side by side."""

from collections.abc import Mapping, Sequence

from premcalc.arrays import Floats
from premcalc.book.figures import summary_names
from premcalc.reports.document import Column, Section
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.summary_headings import figure_column


def compare(case: QuotedPolicy, rows: Mapping[str, Mapping[str, Floats]], left_out: Sequence[str]) -> Section:
    """A row for each way to insure these lives, for the same benefit, from the figures under each status."""
    columns = [Column.of("status", tr("Status"), "text", rows)]
    columns += [figure_column(name, [row[name][0] for row in rows.values()]) for name in summary_names(())]
    notes = []
    if len(rows) > 2:
        notes.append(tr("order:1,2 pays when life 2 dies after life 1."))
    if "separate" in rows:
        notes.append(tr("separate is the total for a policy on each life."))
    if left_out:
        notes.append(tr("These cannot be priced on this basis: {statuses}.", statuses=", ".join(left_out)))
    hidden = {"benefit"}
    if not case.policies.basis.has_expenses:
        hidden.add("gross_premium")
    if case.contract.premiums.timing.frequency < 2:
        hidden.add("instalment")
    section = Section("compare", tr("Every status compared"), columns, notes)
    return section.seen_as(column for column in columns if column.name not in hidden)
