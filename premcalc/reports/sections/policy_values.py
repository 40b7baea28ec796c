"""Tables of what a policy is worth: reserves ₜV, surrender values, and the risk in the loss at issue L₀.

A state says which lives are alive. Its years and chances have shape (years,), and its figures (figures, years).
"""

from statistics import NormalDist

import numpy as np

from premcalc import limits
from premcalc.engine.reserves import GUARANTEED, IN_FORCE, ByState, reserve_table
from premcalc.engine.risk import percentile
from premcalc.engine.risk import risk as loss_at_issue
from premcalc.engine.schedule import cash_values
from premcalc.engine.surrender import exemption, surrender_table
from premcalc.errors import listed, refusal
from premcalc.policy.curves import ShortRate
from premcalc.reports.document import Column, Section, Unit
from premcalc.reports.quoted_policy import QuotedPolicy

_METHODS = {
    "net": "Net premium reserves",
    "gross": "Gross premium reserves",
    "fpt": "Full preliminary term reserves",
    "crvm": "CRVM reserves",
    "zillmer": "Zillmer reserves",
    "zeroized": "Zeroized reserves",
}


def _last_year(case: QuotedPolicy) -> int:
    return min(int(case.plan.year[-1]), limits.YEARS) if case.policies.for_life else int(case.policies.end[0])


def state_heading(case: QuotedPolicy, label: str) -> str:
    """A state for people: "Both alive", "Wife alone"."""
    if label in (IN_FORCE, GUARANTEED):
        return "In force (mean)" if label == IN_FORCE else "Guarantee only"
    if case.states:
        return label
    lives = [int(life) for life in label.split("+")]
    if len(lives) == len(case.lives):
        return {1: "Alive", 2: "Both alive"}.get(len(lives), "All alive")
    name = case.called[lives[0] - 1].removeprefix("the ")
    return f"{name[0].upper()}{name[1:]} alone" if len(lives) == 1 else f"{label} alive"


def _long(table: list[ByState], figures: list[tuple[str, str, Unit]]) -> list[Column]:
    """A row for each year and state."""
    year = np.concatenate([state.year for state in table])
    order = np.argsort(year, kind="stable")
    labels = np.concatenate([[state.label] * len(state.year) for state in table])
    values = np.concatenate([np.vstack([state.chance, state.figures]) for state in table], axis=1)[:, order]
    named = zip([("probability", "Probability", "chance"), *figures], values, strict=True)
    keys = [
        Column.of("year", "Year", "whole", year[order]),
        Column.of("state", "State", "text", labels[order]),
    ]
    return [*keys, *(Column.of(*figure, column) for figure, column in named)]


def _wide(case: QuotedPolicy, table: list[ByState], years: int) -> list[Column]:
    """The first figure, with a column for each state. The mean is left out where there is only one state."""
    columns = [Column.of("year", "Year", "whole", range(years))]
    alone = sum(state.label not in (IN_FORCE, GUARANTEED) for state in table) == 1
    for state in table:
        if not (alone and state.label == IN_FORCE):
            values = np.full(years, np.nan)
            values[state.year] = state.figures[0]
            columns.append(Column.of(state.label, state_heading(case, state.label), "money", values))
    return columns


def reserves(case: QuotedPolicy) -> Section:
    """The reserve at each anniversary, in each state and as Frasier's mean."""
    table = reserve_table(case.one, _last_year(case))
    figures: list[tuple[str, str, Unit]] = [
        ("reserve", "Reserve", "money"),
        ("risk_premium", "Risk premium", "money"),
        ("savings_premium", "Savings premium", "money"),
    ]
    mean = next(state for state in table if state.label == IN_FORCE)
    years = max(int(state.year.max(initial=0)) for state in table) + 1
    parts = np.full((2, years), np.nan)
    parts[:, mean.year] = mean.figures[1:]
    wide = [
        *_wide(case, table, years),
        *(Column.of(*figure, part) for figure, part in zip(figures[1:], parts, strict=True)),
    ]
    notes = [
        "At each anniversary, before that day's premium. The risk and savings parts make up the year's net premium."
    ]
    if isinstance(case.policies.basis.curve, ShortRate):
        notes.append("Later reserves are discounted at the forward rates of the model's bond prices at issue.")
    state_columns = len(wide) - 1 - len(parts)  # all but the year and the parts of the premium
    if case.policies.waits:
        notes.append(
            "A reserve in a state with a waiting period is for a stay that has already lasted that long. "
            "The mean is over all policies in force, however long their stay."
        )
    elif state_columns > 1 and case.states:
        notes.append("The mean weights each state in force by its chance.")
    elif state_columns > 1:
        notes.append("The mean is Frasier's: what an insurer holds when a first death goes unreported.")
    if case.policies.reserving:
        notes.append("All figures here, the chances too, are on the reserve basis.")
    title = "Given reserves" if case.policies.reserve_values else _METHODS[case.policies.reserve_method]
    section = Section("reserves", title, _long(table, figures), notes, keys=2)
    return section._replace(view=[section._replace(columns=wide, keys=1)])


def surrender(case: QuotedPolicy) -> Section:
    """Surrender values and their options, beside the premiums paid and their accumulation."""
    p, plan = case.policies, case.plan
    minimum = p.surrender_method == "minimum" and not p.surrender_values
    if p.product.annuity and not p.product.reversionary and not p.defer[0]:
        raise refusal("an annuity in payment has no surrender value. Give defer, or leave this section out.", "product")
    if minimum and case.states:
        message = "the US minimum value has no meaning with states. Set surrender_method to reserve."
        raise refusal(message, "surrender_method")
    if minimum and not p.has_benefit:
        message = "the US minimum value needs a sum insured. Give benefit, or set surrender_method to reserve."
        raise refusal(message, "surrender_method")
    table = surrender_table(case.one, _last_year(case))
    figures: list[tuple[str, str, Unit]] = [
        ("surrender_value", "Surrender value", "money"),
        ("paid_up_benefit", "Paid-up benefit", "money"),
        ("extended_term_years", "Extended term, years", "years"),
        ("extended_endowment", "Endowment after it", "money"),
    ]
    columns = _long(table, figures)
    year = np.array(columns[0].values)
    columns += [
        Column.of("premiums_paid", "Premiums paid", "money", (np.cumsum(plan.premium) - plan.premium)[year]),
        Column.of("cash_value", "With interest", "money", (cash_values(p, plan) - plan.premium)[year]),
    ]
    method = "the US minimum" if minimum else f"the {p.reserve_method} reserve less the charge"
    if p.surrender_values:
        method = "that given for the year just ended"
    note = (
        f"The surrender value is {method}, before that day's premium. It has paid for the cover so far, "
        "which the premiums with interest have not."
    )
    if p.paying != p.in_force:
        note += " Premiums paid are shown as if no death had stopped them."
    if minimum and p.premium_timing.frequency != 1:
        note += " The law sets it as if premiums were yearly."
    if minimum and (exempt := exemption(p)):
        note += f" The law exempts {exempt}, so this policy need have no surrender value."
    section = Section("surrender", "Surrender values", columns, [note], keys=2)
    shown = [
        "year",
        "premiums_paid",
        "cash_value",
        *(name for name, *_ in figures if any(section.values(name)) or name == "surrender_value"),
    ]
    states, views = [state.label for state in table if state.label != IN_FORCE or len(table) > 2], []
    for label in states:
        rows = [at for at, state in enumerate(section.values("state")) if state == label]
        own = {c.name: c._replace(values=[c.values[row] for row in rows]) for c in columns}
        title = section.title
        if len(states) > 1:
            title += f": {label if case.states and label != IN_FORCE else state_heading(case, label).lower()}"
        notes = [note] if label == states[-1] else []
        views.append(Section("surrender", title, [own[name] for name in shown], notes))
    return section._replace(view=views)


def risk(case: QuotedPolicy, portfolio: int | None, confidence: float, level: float | None) -> Section:
    """The loss at issue, at the premium paid and with expenses."""
    found = loss_at_issue(case.one)
    columns = [
        Column.of("loss_mean", "Mean loss", "money", [found.mean]),
        Column.of("loss_sd", "Standard deviation of the loss", "money", [found.variance**0.5]),
        Column.of("loss_probability", "Probability of a loss", "chance", [found.probability]),
    ]
    notes = ["The loss is the present value at issue of benefits and expenses, less the premiums paid."]
    if level:
        heading = f"Loss, percentile {case.rate(level)}"
        columns.append(Column.of("loss_percentile", heading, "money", [percentile(case.one, level)]))
    if portfolio:
        extra = found.portfolio_extra(portfolio, NormalDist().inv_cdf(confidence))
        if extra is None:
            options = listed(["a larger --portfolio", "a lower --confidence"])
            raise refusal(f"no premium gives that confidence for so few policies. Use {options}.", "--portfolio")
        columns.append(
            Column.of("portfolio_premium", f"Premium for {portfolio:,} policies", "money", case.one.paid + extra)
        )
        chance, heading = found.portfolio_loss_probability(portfolio), f"Probability that {portfolio:,} policies lose"
        columns.append(Column.of("portfolio_loss_probability", heading, "chance", [chance]))
        notes.append(
            f"At that yearly premium, {portfolio:,} independent policies make no loss with "
            f"{case.rate(confidence)} confidence, by the normal approximation. "
            "Their probability of a loss is at the premium paid."
        )
    return Section("risk", "Risk", columns, notes, record=True)
