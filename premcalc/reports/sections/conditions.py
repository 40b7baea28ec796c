"""The phrases that a policy's sentence is made of: who must be alive, which event pays, and when."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import groupby
from math import ceil, comb
from operator import and_

from premcalc.contract.named_states import NamedStates
from premcalc.contract.status import Moves, States, members
from premcalc.contract.timing import CONTINUOUS, FOR_LIFE, SAME_INSTANT, Timing
from premcalc.reports.language import all_of, any_of, later, tr, tr_count, years
from premcalc.reports.quoted_policy import DescribedPolicy

_ORDINALS = (later("first"), later("second"), later("third"), later("fourth"), later("fifth"), later("sixth"))
HOW_OFTEN = {1: later("yearly"), 2: later("half-yearly"), 4: later("quarterly"), 12: later("monthly")}
_PERIODS = {1: later("year"), 2: later("half-year"), 4: later("quarter"), 12: later("month")}
_MOST_RUNS = 5


def how_often(timing: Timing) -> str:
    """A timing as an adverb: "monthly in advance"."""
    if timing.frequency == CONTINUOUS:
        return tr("continuously")
    often = tr(HOW_OFTEN[timing.frequency])
    return tr("{often} in arrears", often=often) if timing.arrears else tr("{often} in advance", often=often)


def claim_timing(timing: Timing, event: str = "") -> str:
    """When a lump sum is paid: "at the end of the month of death"."""
    event = event or tr("death")
    if timing.frequency == CONTINUOUS:
        return tr("at the moment of {event}", event=event)
    period = tr(_PERIODS[timing.frequency])
    if timing.arrears:
        return tr("at the end of the {period} of {event}", period=period, event=event)
    return tr("at the start of the {period} of {event}", period=period, event=event)


def event_noun(case: DescribedPolicy) -> str:
    """What a lump sum is paid upon."""
    return tr("the move") if case.states else tr("death")


def who_lives(case: DescribedPolicy, states: States) -> str:
    """The condition that some states stand for: "both are alive"."""
    in_force = case.policies.in_force
    if named := case.states:
        if states == in_force and len(states) > 1:
            return tr("in force")
        return tr("in the state {names}", names=any_of(map(named.label_of, sorted(states))))
    lives, always = len(case.lives), [case.called[life] for life in members(reduce(and_, states))]
    fewest = min(state.bit_count() for state in states)
    if len(always) == lives > 1:
        return tr("both are alive") if lives == 2 else tr("all are alive")
    if len(states) == 2 ** (lives - len(always)):
        return tr_count("{who} is alive", "{who} are alive", len(always), who=all_of(always))
    if len(states) == sum(state.bit_count() >= fewest for state in range(2**lives)):
        if fewest > 1:
            return tr("at least {number} are alive", number=fewest)
        return tr("either is alive") if lives == 2 else tr("any is alive")
    if len(states) == 1 and case.policies.status.counts_only(case.policies.status.everyone):
        return tr_count("{who} alone is alive", "{who} alone are alive", len(always), who=all_of(always))
    if len(states) == comb(lives, fewest) and all(state.bit_count() == fewest for state in states):
        return tr_count("just {n} is alive", "just {n} are alive", fewest)
    some = [life for life in range(lives) if all(s in states for s in in_force if s >> life & 1)]
    if len(some) > 1 and states != in_force and all(any(s >> life & 1 for life in some) for s in states):
        return tr("{who} is alive and the policy is in force", who=any_of(case.called[life] for life in some))
    if always and states != in_force:
        return tr("the deaths so far keep to the order and {who} lives", who=all_of(always))
    return tr("the deaths so far keep to the order")


def the_claim(case: DescribedPolicy) -> str:
    """The death that is paid for: "if the husband dies first"."""
    status = case.policies.status
    if status.lives == 1:
        return tr("if {who} dies", who=case.called[0])
    place = tr(_ORDINALS[len(status.order) - 1])
    if status.counts_only(status.everyone):
        return tr("on the last death") if len(status.order) == status.lives > 2 else tr("on the {nth} death", nth=place)
    named = ((at, life) for at, life in enumerate(status.order) if life is not None)
    deaths = all_of(dies(case.called[life], at) for at, life in named)
    if status.order[-1] is None:
        return tr("on the {nth} death, if {deaths}", nth=place, deaths=deaths)
    return tr("if {deaths}", deaths=deaths)


def dies(who: str, place: int) -> str:
    """A death at a place in the order, counted from 0."""
    return tr("{who} dies {nth}", who=who, nth=tr(_ORDINALS[place])) if place else tr("{who} dies first", who=who)


def named_moves(named: NamedStates, moves: Moves) -> str:
    """Moves between the user's states: "on each move to sick"."""
    parts = []
    for state in sorted({after for _, after in moves}):
        entries, name = {move for move in named.moves if move[1] == state}, named.label_of(state)
        if entries <= moves:
            parts.append(tr("to {state}", state=name))
        else:
            sources = any_of(named.label_of(before) for before, _ in sorted(entries & moves))
            parts.append(tr("from {sources} to {state}", sources=sources, state=name))
    if all(after in named.ended for _, after in moves):
        return tr("on a move {where}", where=any_of(parts))
    return tr("on each move {where}", where=any_of(parts))


def duration(case: DescribedPolicy, time: float) -> str:
    """A length of time, in months where it is whole in those alone."""
    if time % 1 and abs(12 * time - round(12 * time)) < SAME_INSTANT:
        return years(time)
    return tr_count("{n} year", "{n} years", time, n=case.number(time))


def policy_years(start: int, stop: float) -> str:
    """Policy years, given as counted from 0 and up to a stop."""
    if stop >= FOR_LIFE:
        return tr("from year {first}", first=start + 1) if start else tr("at any time")
    if start + 1 == ceil(stop) and start:
        return tr("in year {year}", year=start + 1)
    if start:
        return tr("in years {first} to {last}", first=start + 1, last=ceil(stop))
    return tr("within {years}", years=years(stop))


def by_year(values: Sequence[float], show: Callable[[float], str], first: int = 1) -> str:
    """A list by year, from its `first` year: "5% for 4 years, then 2%"."""
    runs = [(show(value), len(list(run))) for value, run in groupby(values)]
    if len(runs) > _MOST_RUNS:
        year = first + len(values) - runs[-1][1]
        return tr("{first}, changing by year to {last} from year {year}", first=runs[0][0], last=runs[-1][0], year=year)
    text = runs[-1][0]
    for value, length in reversed(runs[:-1]):
        text = tr("{value} for {years}, then {rest}", value=value, years=years(length), rest=text)
    return text
