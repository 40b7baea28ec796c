"""The sections of a quote that follow the policy itself: summary, schedule and accumulation."""

import numpy as np

from premcalc.arrays import Floats
from premcalc.engine.schedule import cash_values
from premcalc.engine.summary import premium_if_independent, premium_parts
from premcalc.mortality.dependence import Copula
from premcalc.policy.lives import mortality_names
from premcalc.policy.status import state_label
from premcalc.reports.document import Column, Section, Unit
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.profit_test import return_notes
from premcalc.reports.sections.summary_headings import COLUMNS

_USES = {
    "cover": "Cover",
    "maturity": "Maturity",
    "surrenders": "Surrender values",
    "commission": "Commission",
    "expenses": "Other expenses",
    "profit": "Profit",
}


def summary(case: QuotedPolicy, figures: dict[str, Floats]) -> Section:
    """The premiums; for people, also where each unit of them goes."""
    one = case.one
    columns = [Column.of(name, *COLUMNS[name], values) for name, values in figures.items()]
    parts = {use: float(share[0]) for use, share in premium_parts(one).items()}
    columns += [Column.of(f"{use}_share", _USES[use], "rate", [share]) for use, share in parts.items()]
    if (model := case.given("dependence")) or case.policies.basis.married:
        alone = premium_if_independent(one)
        if isinstance(model, Copula):
            columns.append(Column.of("kendall_tau", "Kendall's τ", "factor", [model.kendall_tau()]))
        columns.append(Column.of("independent_premium", "Premium if independent", "money", alone))
        columns.append(Column.of("dependence_change", "Change from dependence", "rate", one.gross / alone - 1))
    columns.append(
        Column.of(
            "mortality",
            "Mortality",
            "text",
            ["; ".join(mortality_names(case.lives))],
        )
    )
    section = Section("summary", "Premiums", columns, record=True)
    uses = [Column.of(use, _USES[use], "rate", [round(share, 4)]) for use, share in parts.items() if share]
    views = [_for_people(case, section)]
    if len(uses) > 1:
        views.append(Section("uses", "Where each unit of premium goes", uses, record=True, bar="*"))
    return section._replace(view=views)


def _headings(case: QuotedPolicy) -> dict[str, str]:
    """The figures of the summary that say something about this policy, in order, with what to call them."""
    p = case.policies
    frequency = p.premium_timing.frequency
    yearly = "" if p.premium_term[0] == 1 == frequency else ", a year"
    who = "in force"
    if p.alive is not None:
        who = f"in the state {case.states.label_of(p.alive)}" if case.states else f"with {state_label(p.alive)} alive"
    method = "given" if p.reserve_values else case.given("reserve_method") or "net"
    headings = {}
    if p.solve_benefit:
        headings["benefit"] = "Benefit that the premium buys"
    headings["net_single_premium"] = "Net single premium"
    headings["annuity_factor"] = "Annuity factor"
    headings["net_premium"] = f"Net premium{yearly}"
    if p.basis.has_expenses:
        headings["gross_premium"] = f"Gross premium{yearly}"
    headings["target_premium"] = f"Premium for the target margin{yearly}"
    if frequency > 1:
        headings["instalment"] = f"Instalment, {frequency} a year"
    elif p.premium is not None and p.target_margin is None:
        headings["instalment"] = f"Premium paid{yearly}"
    claims = frozenset(move for own in p.payments for move in own.moves)
    if p.product.on_death:
        headings["claim_probability"] = "Probability of a death claim"
    elif case.one.values.claim_probability[0]:
        only_claim = p.status.at_most_once(claims) == claims
        headings["claim_probability"] = "Probability of a claim" if only_claim else "Probability of a final claim"
    return headings | {
        "expected_profit": "Insurer's expected profit",
        "fair_interest": "Interest at which the premium is fair",
        "reserve": f"Reserve ({method}) at year {_elapsed(case)}, {who}",
        "npv": "NPV of profit, at the hurdle rate",
        "profit_margin": "Profit margin",
        "irr": "Internal rate of return",
        "payback_year": "Payback year",
        "independent_premium": "Premium if the lives were independent",
        "dependence_change": "Change from their dependence",
    }


def _elapsed(case: QuotedPolicy) -> str:
    elapsed = case.policies.elapsed
    return f"{0 if elapsed is None else round(float(elapsed[0]), 4):g}".replace(".", case.style.decimal)


def _for_people(case: QuotedPolicy, section: Section) -> Section:
    p = case.policies
    found = {column.name: column for column in section.columns if column.values[0] is not None}
    columns = [found[name]._replace(heading=heading) for name, heading in _headings(case).items() if name in found]
    notes = []
    if p.premium_pattern:
        notes.append("These premiums are those of a year in which the pattern is 1.")
    notes += return_notes(case)
    if "expected_profit" in found and "fair_interest" not in found:
        notes.append("There is no interest rate from -75% to 300% at which this premium is fair.")
    return section._replace(columns=columns, notes=notes)


def _years_and_ages(case: QuotedPolicy) -> list[Column]:
    year = case.plan.year
    headings = ["Age"] if len(case.lives) == 1 else [f"Age {life}" for life in case.numbers]
    ages = (
        Column.of(f"age{n}", h, "age", life.age + year)
        for n, h, life in zip(case.numbers, headings, case.lives, strict=True)
    )
    return [Column.of("year", "Year", "whole", year), *ages]


def schedule(case: QuotedPolicy) -> Section:
    """Each year's chances, cash flows and present values."""
    plan, paid = case.plan, case.one.paid
    values = plan.values
    figures: list[tuple[str, str, Unit, object]] = [
        ("in_force", "In force", "chance", plan.in_force),
        ("claim_probability", "Claim chance", "chance", values.claim_probability),
        ("discount", "Discount", "factor", plan.discount),
        ("premium", "Premium", "money", plan.premium),
        ("benefit", "Benefit", "money", plan.benefit),
        ("premium_value", "Value of premium", "money", paid * values.premiums),
        ("benefit_value", "Value of benefit", "money", values.benefits + paid * values.refunds),
        ("expense_value", "Value of expenses", "money", values.expenses + paid * values.commission),
    ]
    columns = [*_years_and_ages(case), *(Column.of(*figure) for figure in figures)]
    note = "Each row is an anniversary and the year that follows it. Values are expected present values at issue."
    section = Section("schedule", "Premium schedule", columns, [note])
    hidden = {
        "expense_value": not case.policies.basis.has_expenses,
        "claim_probability": not values.claim_probability.any(),
    }
    return section._replace(view=[section.only(*(column.name for column in columns if not hidden.get(column.name)))])


def accumulation(case: QuotedPolicy) -> Section:
    """The premiums paid, with interest: the second paper's cash-value table."""
    plan = case.plan
    figures: list[tuple[str, str, Unit, object]] = [
        ("premium", "Premium", "money", plan.premium),
        ("interest_factor", "Interest factor", "factor", 1 / plan.discount),
        ("premium_with_interest", "Premium × factor", "money", plan.premium / plan.discount),
        ("cash_value", "Cash value", "money", cash_values(case.policies, plan)),
        ("benefit", "Benefit", "money", plan.benefit),
        ("premiums_paid", "Premiums paid", "money", np.cumsum(plan.premium)),
    ]
    columns = [*_years_and_ages(case), *(Column.of(*figure) for figure in figures)]
    note = "This cash value is the premiums paid so far, with interest. It is not a surrender value."
    section = Section("accumulation", "Cash-value accumulation", columns, [note], bar="cash_value")
    *before, cash, benefit, _ = columns
    return section._replace(view=[section._replace(columns=[*before, benefit, cash])])  # the bar is beside its figure
