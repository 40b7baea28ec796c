"""The section `profit`: the profit vector, the signature and the asset share."""

from premcalc.errors import listed
from premcalc.reports.document import Column, Section
from premcalc.reports.quoted_policy import QuotedPolicy

HEADINGS = {
    "in_force": "In force",
    "premium": "Premium",
    "commission": "Commission",
    "expenses": "Expenses",
    "interest": "Interest",
    "claims": "Claims",
    "surrenders": "Surrenders",
    "maturities": "Maturities",
    "reserve_increase": "Reserve increase",
    "profit": "Profit",
    "signature": "Signature",
    "partial_npv": "Partial NPV",
    "asset_share": "Asset share",
}
_ALWAYS_SHOWN = ("year", "profit", "signature", "partial_npv")


def profit(case: QuotedPolicy) -> Section:
    """A row for each policy year, after one for the initial costs."""
    table, _ = case.profit
    columns = [Column.of("year", "Year", "whole", range(len(table.profit)))]
    columns += [
        Column.of(name, HEADINGS[name], "chance" if name == "in_force" else "money", values)
        for name, values in table._asdict().items()
    ]
    notes = [
        "Up to the profit, amounts are for a policy in force at the start of the year; the signature is for each "
        "one issued. The asset share is for each one left at the year's end, before that day's payouts."
    ]
    if case.policies.hurdle_rate is None:
        notes.append("With no hurdle_rate, the partial NPV is at the rate of interest earned.")
    section = Section("profit", "Profit test", columns, [*notes, *return_notes(case)])
    shown = [column.name for column in columns if column.name in _ALWAYS_SHOWN or any(column.values)]
    return section._replace(view=[section.only(*shown)])


def return_notes(case: QuotedPolicy) -> list[str]:
    """What there is to say where the rate of return is not just one."""
    if case.policies.hurdle_rate is None:
        return []
    rates = [case.style.figure(rate, "rate") for rate in case.profit[1]]
    if not rates:
        return ["There is no IRR: no rate gives the profits a value of 0."]
    if len(rates) == 1:
        return []
    return [f"The profits have a value of 0 at {listed(rates, 'and')}. The IRR shown is nearest to the hurdle rate."]
