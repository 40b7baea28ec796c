"""The section `profit`: the profit vector, the signature and the asset share."""

from premcalc.reports.document import Column, Section
from premcalc.reports.language import all_of, later, tr, years
from premcalc.reports.quoted_policy import QuotedPolicy

HEADINGS = {
    "in_force": later("In force"),
    "premium": later("Premium"),
    "commission": later("Commission"),
    "expenses": later("Expenses"),
    "interest": later("Interest"),
    "claims": later("Claims"),
    "surrenders": later("Surrenders"),
    "maturities": later("Maturities"),
    "reserve_increase": later("Reserve increase"),
    "profit": later("Profit"),
    "signature": later("Signature"),
    "partial_npv": later("Partial NPV"),
    "asset_share": later("Asset share"),
}
_ALWAYS_SHOWN = ("year", "profit", "signature", "partial_npv")


def profit(case: QuotedPolicy) -> Section:
    """A row for each policy year, after one for the initial costs."""
    table, _ = case.profit
    columns = [Column.of("year", tr("Year"), "whole", range(len(table.profit)))]
    columns += [
        Column.of(name, tr(HEADINGS[name]), "chance" if name == "in_force" else "money", values)
        for name, values in table._asdict().items()
    ]
    notes = [
        tr(
            "Up to the profit, amounts are for a policy in force at the start of the year; the signature is for each "
            "one issued. The asset share is for each one left at the year's end, before that day's payouts."
        )
    ]
    if len(case.policies.in_force) > 1:
        notes.append(tr("Each amount is the mean over the states in force: profit by state is not calculated."))
    if case.contract.guarantee[0]:
        notes.append(tr("A policy that pays under its guarantee counts as in force."))
    if part := case.contract.end[0] % 1:
        notes.append(tr("The last year has {months}, and its profit emerges at their end.", months=years(part)))
    if case.periods > 1:
        notes.append(tr("Profits are found by policy year, not by month."))
    if case.request.hurdle_rate is None:
        notes.append(tr("With no hurdle rate, the partial NPV is at the rate of interest earned."))
    section = Section("profit", tr("Profit test"), columns, [*notes, *return_notes(case)])
    return section.seen_as(column for column in columns if column.name in _ALWAYS_SHOWN or any(column.values))


def return_notes(case: QuotedPolicy) -> list[str]:
    """What there is to say where the rate of return is not just one."""
    if case.request.hurdle_rate is None:
        return []
    rates = [case.style.figure(rate, "rate") for rate in case.profit[1]]
    if not case.profit[0].signature.any():
        return [tr("There is no IRR, because every year's profit is 0.")]
    if not rates:
        return [tr("There is no IRR: no rate gives the profits a value of 0.")]
    several = later("The profits have a value of 0 at {rates}. The IRR shown is nearest to the hurdle rate.")
    return [tr(several, rates=all_of(rates))] if len(rates) > 1 else []
