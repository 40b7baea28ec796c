"""The section `states`: the chance of each state at each anniversary, with the ways that the policy can have ended."""

import numpy as np

from premcalc.engine.tables.policy_values import ByState
from premcalc.engine.tables.schedule import ENDED, LAPSED, ended_states
from premcalc.reports.document import Column, Section
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.policy_values import grouped, state_heading


def states(case: QuotedPolicy) -> Section:
    """A row for each year and state; for people, a column for each state."""
    plan, label = case.plan, case.policies.status.label_of
    chances = {label(state): chance for state, chance in plan.states.items()}
    in_force = [ByState(name, plan.year, chance, np.zeros((0, len(chance)))) for name, chance in chances.items()]
    shown = {state.label: np.bincount(state.year, state.chance, len(plan.year)) for state in grouped(case, in_force)}
    headings, ended = {name: state_heading(case, name) for name in shown}, ended_states(case.policies, plan)
    chances |= ended
    if not case.states:
        headings |= {ENDED: tr("Ended by death") if LAPSED in chances else tr("Policy ended"), LAPSED: tr("Lapsed")}
    columns = [
        Column.of("year", tr("Year"), "whole", plan.year.repeat(len(chances))),
        Column.of("state", tr("State"), "text", list(chances) * len(plan.year)),
        Column.of("probability", tr("Probability"), "chance", np.transpose(list(chances.values())).ravel()),
    ]
    wide = [Column.of("year", tr("Year"), "whole", plan.year)]
    wide += [Column.of(name, headings.get(name, name), "chance", chance) for name, chance in (shown | ended).items()]
    notes = [tr("At each anniversary, as seen from issue.")]
    return Section("states", tr("The chance of each state"), columns, notes, keys=2).seen_as(wide, keys=1)
