"""The sections of a quote that follow the policy year by year: the schedule and the accumulation."""

import numpy as np

from premcalc.arrays import Ints
from premcalc.engine.schedule import cash_values
from premcalc.reports.document import Column, Section
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy


def years_and_ages(case: QuotedPolicy, year: Ints) -> list[Column]:
    """Some anniversaries, and each life's age on them."""
    columns = [Column.of("year", tr("Year"), "whole", year)]
    for number, life in enumerate(case.lives, 1):
        heading = tr("Age {life}", life=number) if len(case.lives) > 1 else tr("Age")
        columns.append(Column.of(f"age{number}", heading, "age", life.age + year))
    return columns


def schedule(case: QuotedPolicy) -> Section:
    """Each year's chances, cash flows and present values."""
    plan, paid = case.plan, case.one.paid
    values = plan.values
    columns = [
        *years_and_ages(case, plan.year),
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
    section = Section("schedule", tr("Premium schedule"), columns, [note])
    hidden = {
        "expense_value": not case.policies.basis.has_expenses,
        "claim_probability": not values.claim_probability.any(),
    }
    return section._replace(view=[section.only(*(column.name for column in columns if not hidden.get(column.name)))])


def accumulation(case: QuotedPolicy) -> Section:
    """The premiums paid, with interest: the second paper's cash-value table."""
    plan = case.plan
    columns = [
        *years_and_ages(case, plan.year),
        Column.of("premium", tr("Premium"), "money", plan.premium),
        Column.of("interest_factor", tr("Interest factor"), "factor", 1 / plan.discount),
        Column.of("premium_with_interest", tr("Premium × factor"), "money", plan.premium / plan.discount),
        Column.of("cash_value", tr("Cash value"), "money", cash_values(case.policies, plan)),
        Column.of("benefit", tr("Benefit"), "money", plan.benefit),
        Column.of("premiums_paid", tr("Premiums paid"), "money", np.cumsum(plan.premium)),
    ]
    note = tr("This cash value is the premiums paid so far, with interest. It is not a surrender value.")
    section = Section("accumulation", tr("Cash-value accumulation"), columns, [note], bar="cash_value")
    *before, cash, benefit, _ = columns
    return section._replace(view=[section._replace(columns=[*before, benefit, cash])])  # the bar is beside its figure
