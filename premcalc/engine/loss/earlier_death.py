"""The one change of state, besides the policy's end, that a loss may depend on: the switch.

It is the first time that the lives leave some set of states, such as those in which premiums are paid. The set may
narrow from one stage of the policy to the next.
"""

from itertools import pairwise
from typing import NamedTuple

from premcalc.contract.payments import Guaranteed, Payment, Upon, While
from premcalc.contract.policies import Policies
from premcalc.contract.status import Moves, States, members
from premcalc.errors import InputError, refusal


class Stage(NamedTuple):
    """From the time `start` up to `stop`, the switch is the first time outside the states."""

    stop: float
    start: float
    states: States


def before_switch(policies: Policies, states: States) -> States | None:
    """These states or the others in force, whichever are never entered again once they are left."""
    for some in (states, policies.in_force - states):
        if some and not any(set(policies.status.after(state)) & some for state in policies.in_force - some):
            return some
    return None


def leaving(states: States) -> Moves:
    """Every death that leads out of some states."""
    deaths = ((state, state ^ 1 << life) for state in states for life in members(state))
    return frozenset(move for move in deaths if move[1] not in states)


def sources(moves: Moves) -> States:
    """The states that some moves start from."""
    return frozenset(before for before, _ in moves)


def at_maturity(policies: Policies, listed: list[Payment]) -> States:
    """The states that the first payment to be made only at the end of the term asks for, other than all."""
    due = (p.trigger.states for p in listed if isinstance(p.trigger, While) and p.window[0] == policies.contract.end[0])
    return next((states for states in due if states != policies.in_force), frozenset())


def stages(policies: Policies, listed: list[Payment], years: float) -> list[Stage]:
    """The stages in order. Payments that depend on more than one switch are refused."""
    by_states: dict[States, Stage] = {}
    maturing = at_maturity(policies, listed)
    for payment in listed:
        start, stop = payment.window
        for states in _watched(policies, payment):
            if states == policies.in_force or not states or (start == policies.contract.end[0] and states == maturing):
                continue
            if (before := before_switch(policies, states)) is None:
                raise _too_many_deaths(policies)
            known = by_states.get(before, Stage(0, start, before))
            by_states[before] = Stage(max(known.stop, min(stop, years)), min(known.start, start), before)
    ordered = sorted(by_states.values(), key=lambda stage: stage[:2])
    for earlier, later in pairwise(ordered):
        if not later.states < earlier.states or later.start < earlier.stop:
            raise _too_many_deaths(policies)
    return ordered


def _watched(policies: Policies, payment: Payment) -> list[States]:
    """The sets of states whose first exit decides a payment."""
    trigger = payment.trigger
    if isinstance(trigger, Guaranteed):
        return [states for states, _ in trigger.levels]
    if not isinstance(trigger, Upon):
        return [trigger.states]
    if trigger.moves == policies.status.claims:
        return []
    states = sources(trigger.moves)
    if trigger.moves != leaving(states) or before_switch(policies, states) != states:
        raise _too_many_deaths(policies)
    return [states]


def _too_many_deaths(policies: Policies) -> InputError:
    if policies.contract.annuity and policies.contract.annuity.reduces:
        return refusal(
            "the risk of an annuity with a survivor's share is calculated only where premiums on one life "
            "end before it begins. Shorten premium_term, or use all-alive.",
            "premiums_while",
        )
    return refusal(
        "the risk is calculated only where the loss depends on when the policy ends and on one earlier death, and "
        "these payments depend on more. Leave the section risk out.",
        "payments",
    )
