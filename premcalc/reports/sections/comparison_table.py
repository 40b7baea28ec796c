"""The section `compare`: one policy's premiums under every status and order of death, side by side."""

from collections.abc import Mapping, Sequence

from premcalc.arrays import Floats
from premcalc.book.figures import summary_names
from premcalc.reports.document import Column, Section
from premcalc.reports.language import in_words, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.basis_words import status
from premcalc.reports.sections.summary_headings import figure_column


def compare(case: QuotedPolicy, rows: Mapping[str, Mapping[str, Floats]], left_out: Sequence[str]) -> Section:
    """A row for each way to insure these lives, for the same benefit, from the figures under each status."""
    columns = [Column.of("status", tr("Status"), "text", rows)]
    columns += [figure_column(name, [row[name][0] for row in rows.values()]) for name in summary_names(())]
    notes = []
    if len(rows) > 2 and not in_words():
        notes.append("order:1,2 pays when life 2 dies after life 1.")
    if "separate" in rows and not in_words():
        notes.append("separate is the total for a policy on each life.")
    if left_out:
        notes.append(
            tr(
                "These cannot be priced on this basis: {statuses}.",
                statuses="; ".join(status(case, label) for label in left_out),
            )
        )
    hidden = {"benefit"}
    if not case.policies.basis.has_expenses:
        hidden.add("gross_premium")
    if case.contract.premiums.timing.frequency < 2:
        hidden.add("instalment")
    section = Section("compare", tr("Every status compared"), columns, notes)
    in_full = columns[0]._replace(values=[status(case, label) for label in rows])
    return section.seen_as(column for column in (in_full, *columns[1:]) if column.name not in hidden)
