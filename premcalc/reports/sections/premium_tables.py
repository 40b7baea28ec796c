"""The sections of a quote that follow the policy through time: the schedule, accumulation and illustration."""

import numpy as np

from premcalc import limits
from premcalc.engine.tables.illustration import benefits_paid, death_benefits, guaranteed_benefits
from premcalc.reports.document import Column, Section
from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.conditions import who_lives
from premcalc.reports.sections.periods import before_the_premium, keys, period, when_and_ages
from premcalc.reports.sections.policy_values import surrender_basis


def schedule(case: QuotedPolicy) -> Section:
    """Each period's chances, cash flows and present values."""
    plan, paid = case.plan, case.one.paid
    values = plan.values
    columns = [
        *when_and_ages(case, plan.row),
        Column.of("in_force", tr("In force"), "chance", plan.in_force),
        Column.of("claim_probability", tr("Claim chance"), "chance", values.claim_probability),
        Column.of("discount", tr("Discount"), "factor", plan.discount),
        Column.of("premium", tr("Premium"), "money", plan.premium),
        Column.of("benefit", tr("Benefit"), "money", plan.benefit),
        Column.of("premium_value", tr("Value of premium"), "money", paid * values.premiums),
        Column.of("benefit_value", tr("Value of benefit"), "money", values.benefits + paid * values.refunds),
        Column.of("expense_value", tr("Value of expenses"), "money", values.expenses + paid * values.commission),
    ]
    note = tr("Each row is an anniversary and the year that follows it. Values are expected present values at issue.")
    if case.periods > 1:
        note = tr("Each row is the month that starts then. Values are expected present values at issue.")
    section = Section("schedule", tr("Premium schedule"), columns, [note], keys(case))
    hidden = {
        "expense_value": not case.policies.basis.has_expenses,
        "claim_probability": not values.claim_probability.any(),
    }
    return section.seen_as(column for column in columns if not hidden.get(column.name))


def accumulation(case: QuotedPolicy, with_surrender: bool = True) -> Section:
    """The premiums paid, with interest: the second paper's table. People may see the surrender value too."""
    plan, on_leaving = case.plan, _surrender_column(case) if with_surrender else []
    shown = [
        *when_and_ages(case, plan.row),
        Column.of("premium", tr("Premium"), "money", plan.premium),
        Column.of("interest_factor", tr("Interest factor"), "factor", 1 / plan.discount),
        Column.of("premium_with_interest", tr("Premium × factor"), "money", plan.premium / plan.discount),
    ]
    grown = Column.of("cash_value", tr("Premiums with interest"), "money", plan.premiums_with_interest)
    benefit = Column.of("benefit", tr("Benefit"), "money", plan.benefit)
    paid = Column.of("premiums_paid", tr("Premiums paid"), "money", np.cumsum(plan.premium))
    notes = [
        tr("The premiums with interest include the {period}'s own.", period=period(case)),
        *_not_worth(case, on_leaving),
    ]
    section = Section(
        "accumulation", tr("Premiums with interest"), [*shown, grown, benefit, paid], [" ".join(notes)], keys(case)
    )
    return section.seen_as([*shown, *on_leaving, grown], bar="cash_value")


def accumulation_at_year_ends(case: QuotedPolicy) -> Section:
    """The same for a page, on which every figure is before the day's premium."""
    plan, grown = case.plan, case.plan.premiums_with_interest
    columns = [
        *when_and_ages(case, plan.row),
        Column.of("premiums_paid", tr("Premiums paid"), "money", np.cumsum(plan.premium) - plan.premium),
        Column.of("cash_value", tr("Premiums with interest"), "money", grown - plan.premium),
        *_surrender_column(case),
    ]
    notes = [before_the_premium(case), *_not_worth(case, _surrender_column(case))]
    return Section("accumulation", tr("Premiums with interest"), columns, [" ".join(notes)], keys(case))


def _surrender_column(case: QuotedPolicy) -> list[Column]:
    values = case.surrender_values
    return [] if np.isnan(values).all() else [Column.of("surrender_value", tr("Surrender value"), "money", values)]


def _not_worth(case: QuotedPolicy, on_leaving: list[Column]) -> list[str]:
    notes = [tr("They are not a surrender value, because they have not paid for the cover.")]
    if on_leaving:
        notes.append(tr("Leaving pays the surrender value, which is before that day's premium."))
        notes.append(surrender_basis(case))
    return notes


def illustration(case: QuotedPolicy) -> Section:
    """What a client has paid and could get, at the end of each policy year or month."""
    plan, last, vests = (
        case.plan,
        min(max(len(case.plan.row) - 1, 1), limits.YEARS * case.periods),
        case.contract.benefit.vests,
    )
    row = np.arange(1, last + 1)
    times = plan.ledger.time[row, 0]
    on_death, on_leaving = tr("Death benefit"), tr("Surrender value")
    if vests:
        on_death, on_leaving = tr("Death benefit (assumed)"), tr("Surrender value (assumed)")
    columns = [
        *when_and_ages(case, row, ended=True),
        Column.of("premiums_paid", tr("Premiums paid"), "money", np.cumsum(plan.premium)[:last]),
        Column.of("death_benefit", on_death, "money", death_benefits(case.scheduled, times)),
        Column.of("surrender_value", on_leaving, "money", np.append(case.surrender_values, np.nan)[row]),
    ]
    if (received := benefits_paid(case.scheduled, times)).any():
        columns.append(Column.of("benefits_paid", tr("Benefits received"), "money", received))
    start = frozenset([case.policies.status.everyone])
    title, note = tr("Year by year"), later("At the end of each year, before the next premium, if {condition}.")
    if case.periods > 1:
        title, note = tr("Month by month"), later("At the end of each month, before the next premium, if {condition}.")
    notes = [tr(note, condition=who_lives(case, start))]
    if not case.contract.for_life and case.contract.maturity:
        notes.append(tr("The last surrender value is the maturity benefit."))
    promised = Column.of(
        "guaranteed_benefit", tr("Benefit (guaranteed)"), "money", guaranteed_benefits(case.scheduled, times)
    )
    section = Section("illustration", title, [*columns, promised], [" ".join(notes)], keys(case))
    shown = [column for column in columns if column.name != "death_benefit" or any(column.values)]
    if vests:
        shown.insert([column.name for column in shown].index("premiums_paid") + 1, promised)
    if (
        case.given("vested_bonus") is not None and vests and case.request.elapsed is not None
    ):  # no other year's is known
        first = min(int(np.count_nonzero(times <= case.request.elapsed[0])), last - 1)
        shown = [column._replace(values=column.values[first:]) for column in shown]
    return section.seen_as(column for column in shown if set(column.values) != {None})
