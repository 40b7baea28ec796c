"""The section `compare`: one policy's premiums under every status and order of death, side by side."""

from premcalc.engine.summary import summary_names
from premcalc.pricing.comparison import SEPARATE, compare_statuses
from premcalc.reports.document import Column, Section
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.summary_headings import figure_column


def compare(case: QuotedPolicy) -> Section:
    """A row for each way to insure these lives, for the same benefit."""
    rows, left_out = compare_statuses(case.policies, case.group)
    columns = [Column.of("status", tr("Status"), "text", rows)]
    columns += [figure_column(name, [row[name][0] for row in rows.values()]) for name in summary_names(())]
    notes = []
    if len(rows) > 2:
        notes.append(tr("order:1,2 pays when life 2 dies after life 1."))
    if SEPARATE in rows:
        notes.append(tr("separate is the total for a policy on each life."))
    if left_out:
        notes.append(tr("These cannot be priced on this basis: {statuses}.", statuses=", ".join(left_out)))
    section = Section("compare", tr("Every status compared"), columns, notes)
    hidden = {"benefit"}
    if not case.policies.basis.has_expenses:
        hidden.add("gross_premium")
    if case.policies.premium_timing.frequency < 2:
        hidden.add("instalment")
    return section._replace(view=[section.only(*(column.name for column in columns if column.name not in hidden))])
