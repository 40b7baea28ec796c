"""The section `states`: the chance of each state at each anniversary, with the ways that the policy can have ended."""

import numpy as np

from premcalc.engine.tables.policy_values import ByState
from premcalc.engine.tables.schedule import ENDED, LAPSED, ended_states
from premcalc.reports.document import Column, Section
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.periods import keys, when
from premcalc.reports.sections.policy_values import grouped, state_heading


def states(case: QuotedPolicy) -> Section:
    """A row for each year and state; for people, a column for each state."""
    plan, label = case.plan, case.policies.status.label_of
    chances = {label(state): chance for state, chance in plan.states.items()}
    in_force = [ByState(name, plan.row, chance, np.zeros((0, len(chance)))) for name, chance in chances.items()]
    shown = {state.label: np.bincount(state.row, state.chance, len(plan.row)) for state in grouped(case, in_force)}
    headings, ended = {name: state_heading(case, name) for name in shown}, ended_states(case.policies, plan)
    chances |= ended
    if not case.states:
        headings |= {ENDED: tr("Ended by death") if LAPSED in chances else tr("Policy ended"), LAPSED: tr("Lapsed")}
    columns = [
        *when(case, plan.row.repeat(len(chances))),
        Column.of("state", tr("State"), "text", list(chances) * len(plan.row)),
        Column.of("probability", tr("Probability"), "chance", np.transpose(list(chances.values())).ravel()),
    ]
    wide = when(case, plan.row)
    wide += [Column.of(name, headings.get(name, name), "chance", chance) for name, chance in (shown | ended).items()]
    note = tr("At each anniversary, as seen from issue.")
    if case.periods > 1:
        note = tr("After each whole month, as seen from issue.")
    section = Section("states", tr("The chance of each state"), columns, [note], keys(case) + 1)
    return section.seen_as(wide, keys=keys(case))
