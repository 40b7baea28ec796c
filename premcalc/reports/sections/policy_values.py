"""Tables of what a policy is worth in each state: reserves ₜV and surrender values.

A state's rows and chances have shape (rows,), and its figures (figures, rows).
"""

from itertools import groupby

import numpy as np

from premcalc.contract.curves import ShortRate
from premcalc.engine.reserves.methods import PRELIMINARY_TERM
from premcalc.engine.reserves.surrender import exemption, surrender_refusal
from premcalc.engine.tables.policy_values import GUARANTEED, IN_FORCE, ByState
from premcalc.reports.document import Column, Section, Unit
from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.periods import before_the_premium, keys, when

_METHODS = {
    "net": later("Net premium reserves"),
    "gross": later("Gross premium reserves"),
    "fpt": later("Full preliminary term reserves"),
    "crvm": later("CRVM reserves"),
    "illinois": later("Illinois reserves"),
    "canadian": later("Canadian reserves"),
    "new-jersey": later("New Jersey reserves"),
    "zillmer": later("Zillmer reserves"),
    "zeroized": later("Zeroized reserves"),
}
_EXEMPT = {
    "annuity": later("The law exempts annuities, so this policy need have no surrender value."),
    "pure-endowment": later("The law exempts pure endowments, so this policy need have no surrender value."),
    "term": later(
        "The law exempts level term insurance of at most 20 years that ends before age 71, "
        "so this policy need have no surrender value."
    ),
}
_COUNTED = "any "
_MOST_STATES = 4  # that a terminal shows one by one
_Figures = list[tuple[str, str, Unit]]


def state_heading(case: QuotedPolicy, label: str) -> str:
    """A state for people: "Both alive", "Wife alone"."""
    if label in (IN_FORCE, GUARANTEED):
        return tr("In force (mean)") if label == IN_FORCE else tr("Guarantee only")
    if case.states:
        return label
    if label.startswith(_COUNTED):
        return tr("{number} of {lives} alive", number=label.removeprefix(_COUNTED), lives=len(case.lives))
    lives = [int(life) for life in label.split("+")]
    if len(lives) == len(case.lives):
        return {1: tr("Alive"), 2: tr("Both alive")}.get(len(lives)) or tr("All alive")
    if len(lives) > 1:
        return tr("{lives} alive", lives=label)
    heading = tr("{who} alone", who=case.called[lives[0] - 1].removeprefix("the "))
    return heading[0].upper() + heading[1:]


def grouped(case: QuotedPolicy, table: list[ByState]) -> list[ByState]:
    """For a brief report on many lives, the states by the number alive, with the mean of their figures."""
    lives = [state for state in table if state.label[0].isdigit()]
    if not case.style.brief or case.states or len(lives) <= _MOST_STATES:
        return table
    found, years = [], max(int(state.row.max()) for state in lives) + 1
    for count, alike in groupby(lives, lambda state: state.label.count("+") + 1):
        some = list(alike)
        chance, total = np.zeros(years), np.zeros((len(some[0].figures), years))
        for state in some:
            chance[state.row] += state.chance
            total[:, state.row] += state.chance * state.figures
        year, label = np.flatnonzero(chance), some[0].label if len(some) == 1 else f"{_COUNTED}{count}"
        found.append(ByState(label, year, chance[year], total[:, year] / chance[year]))
    return [*found, *table[len(lives) :]]


def _long(case: QuotedPolicy, table: list[ByState], figures: _Figures) -> list[Column]:
    """A row for each period and state."""
    row = np.concatenate([state.row for state in table])
    order = np.argsort(row, kind="stable")
    labels = np.concatenate([[state.label] * len(state.row) for state in table])
    values = np.concatenate([np.vstack([state.chance, state.figures]) for state in table], axis=1)[:, order]
    named = zip([("probability", tr("Probability"), "chance"), *figures], values, strict=True)
    state = Column.of("state", tr("State"), "text", labels[order])
    return [*when(case, row[order]), state, *(Column.of(*figure, column) for figure, column in named)]


def _wide(case: QuotedPolicy, table: list[ByState], years: int) -> list[Column]:
    """The first figure, with a column for each state. The mean is left out where there is only one state."""
    columns = when(case, np.arange(years))
    alone = sum(state.label not in (IN_FORCE, GUARANTEED) for state in table) == 1
    for state in table:
        if not (alone and state.label == IN_FORCE):
            values = np.full(years, np.nan)
            values[state.row] = state.figures[0]
            columns.append(Column.of(state.label, state_heading(case, state.label), "money", values))
    return columns


def reserves(case: QuotedPolicy) -> Section:
    """The reserve in each period, in each state and as Frasier's mean."""
    table = case.values.reserve_table()
    figures: _Figures = [
        ("reserve", tr("Reserve"), "money"),
        ("risk_premium", tr("Risk premium"), "money"),
        ("savings_premium", tr("Savings premium"), "money"),
    ]
    mean = next(state for state in table if state.label == IN_FORCE)
    years = max(int(state.row.max(initial=0)) for state in table) + 1
    parts = np.full((2, years), np.nan)
    parts[:, mean.row] = mean.figures[1:]
    by_state = _wide(case, grouped(case, table), years)
    wide = [*by_state, *(Column.of(*figure, part) for figure, part in zip(figures[1:], parts, strict=True))]
    title = tr("Given reserves") if case.request.reserve_values else tr(_METHODS[case.request.reserve_method])
    notes = _reserve_notes(case, len(by_state) > keys(case) + 1)
    section = Section("reserves", title, _long(case, table, figures), notes, keys(case) + 1)
    return section.seen_as(wide, keys=keys(case))


def _reserve_notes(case: QuotedPolicy, has_mean: bool) -> list[str]:
    p = case.policies
    notes = [before_the_premium(case)]
    if case.periods > 1:
        notes.append(tr("The risk and savings parts make up the expected value then of the month's net premium."))
    elif p.contract.premiums.timings.yearly and p.contract.premiums.states == p.in_force:
        notes.append(tr("The risk and savings parts make up the year's net premium."))
    else:
        notes.append(tr("The risk and savings parts make up the expected value then of the year's net premiums."))
    if p.request.floor:
        least = tr("No reserve is below 0.") if p.request.floor == "zero" else tr("None is below the surrender value.")
        notes.insert(1, least)
    if p.request.reserve_method != "net" or p.request.reserve_values or p.request.floor:
        notes.append(tr("They are those of the net premium reserve."))
    if p.request.reserve_method in PRELIMINARY_TERM and not p.request.reserve_values:
        alpha, beta, years = (float(figure[0]) for figure in case.values.reserves.method.valuation_premiums())
        message = later("The valuation premium is α = {alpha} in year 1, then β = {beta} up to year {year}.")
        if np.isinf(years):
            message = later("The valuation premium is α = {alpha} in year 1, then β = {beta}.")
        notes.append(tr(message, alpha=case.money(alpha), beta=case.money(beta), year=f"{years:g}"))
    if p.contract.loan and p.contract.premiums.single[0]:
        notes.append(tr("The reserve is the part of the premium to refund if the loan is repaid early."))
    if isinstance(p.basis.curve, ShortRate):
        notes.append(tr("Later reserves are discounted at the forward rates of the model's bond prices at issue."))
    if p.contract.waits:
        notes.append(tr("A reserve in a state with a waiting period is for a stay that has already lasted that long."))
        notes.append(tr("The mean is over all policies in force, however long their stay."))
    elif has_mean and case.states:
        notes.append(tr("The mean weights each state in force by its chance."))
    elif has_mean:
        notes.append(tr("The mean is Frasier's: what an insurer holds when a first death goes unreported."))
    if p.request.from_valuation and p.request.elapsed is not None:
        notes.append(tr("This table counts the basis from issue, and the summary's reserve from the valuation date."))
    if p.reserving:
        notes.append(tr("All figures here, the chances too, are on the reserve basis."))
    return [" ".join(notes)]


def surrender(case: QuotedPolicy) -> Section:
    """Surrender values and their options, beside the premiums paid and their accumulation."""
    p, plan = case.policies, case.plan
    if reason := surrender_refusal(p):
        raise reason
    table = case.values.surrender_table()
    figures: _Figures = [
        ("surrender_value", tr("Surrender value"), "money"),
        ("paid_up_benefit", tr("Paid-up benefit"), "money"),
        ("extended_term_years", tr("Extended term, years"), "years"),
        ("extended_endowment", tr("Endowment after it"), "money"),
    ]

    def with_premiums(table: list[ByState]) -> list[Column]:
        columns, row = _long(case, table, figures), np.sort(np.concatenate([state.row for state in table]))
        paid = (np.cumsum(plan.premium) - plan.premium)[row]
        grown = (plan.premiums_with_interest - plan.premium)[row]
        columns.append(Column.of("premiums_paid", tr("Premiums paid"), "money", paid))
        return [*columns, Column.of("cash_value", tr("Premiums with interest"), "money", grown)]

    section = Section(
        "surrender", tr("Surrender values"), with_premiums(table), [_surrender_note(case)], keys(case) + 1
    )
    options = [name for name, *_ in figures if any(section.values(name)) or name == "surrender_value"]
    states, views = [state for state in grouped(case, table) if state.label != IN_FORCE or len(table) > 2], []
    for state in states:
        own = {column.name: column for column in with_premiums([state])}
        title = f"{section.title}: {state_heading(case, state.label)}" if len(states) > 1 else section.title
        shown = [own[name] for name in ("year", "month", "premiums_paid", *options) if name in own]
        views.append(Section("surrender", title, shown, section.notes if state is states[-1] else [], keys(case)))
    return section._replace(view=views)


def surrender_basis(case: QuotedPolicy) -> str:
    """A sentence on how the surrender value is set."""
    p = case.policies
    if p.contract.surrender.values:
        return tr("The surrender value is that given for the year just ended.")
    if p.contract.surrender.method == "minimum":
        exempt = exemption(p)
        return " ".join([tr("The surrender value is the US minimum."), *([tr(_EXEMPT[exempt])] if exempt else [])])
    return tr("The surrender value is the reserve less the charge.")


def _surrender_note(case: QuotedPolicy) -> str:
    p = case.policies
    minimum = p.contract.surrender.method == "minimum" and not p.contract.surrender.values
    notes = [surrender_basis(case), before_the_premium(case)]
    if p.contract.premiums.states != p.in_force:
        notes.append(tr("Premiums paid are shown as if nothing had stopped them."))
    if minimum and p.contract.premiums.timing.frequency != 1 and p.contract.periods == 1:
        notes.append(tr("The law sets it as if premiums were yearly."))
    if case.periods > p.contract.periods and not p.contract.premiums.timings.yearly and not p.contract.surrender.values:
        notes.append(tr("Between anniversaries it is interpolated."))
    return " ".join(notes)
