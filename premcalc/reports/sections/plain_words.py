"""A policy in plain words: what it pays, and when its premiums are due."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import groupby
from operator import and_, or_

from premcalc.errors import counted, listed
from premcalc.policy.named_states import NamedStates
from premcalc.policy.own_payments import OwnPayment
from premcalc.policy.status import Moves, States, members
from premcalc.policy.timing import CONTINUOUS, FOR_LIFE, SAME_INSTANT, Timing
from premcalc.reports.quoted_policy import QuotedPolicy

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_HOW_OFTEN = {1: "yearly", 2: "half-yearly", 4: "quarterly", 12: "monthly"}
_PERIODS = {1: "year", 2: "half-year", 4: "quarter", 12: "month"}
_MOST_RUNS = 5


def how_often(timing: Timing) -> str:
    """A timing as an adverb: "monthly in advance"."""
    if timing.frequency == CONTINUOUS:
        return "continuously"
    return f"{_HOW_OFTEN[timing.frequency]} in {'arrears' if timing.arrears else 'advance'}"


def who_lives(case: QuotedPolicy, states: States) -> str:
    """The condition that some states stand for: "both are alive"."""
    if named := case.states:
        if states == case.policies.in_force and len(states) > 1:
            return "in force"
        return f"in the state {listed(map(named.label_of, sorted(states)))}"
    lives, always = len(case.lives), members(reduce(and_, states))
    fewest = min(state.bit_count() for state in states)
    if len(always) == lives > 1:
        return "both are alive" if lives == 2 else "all are alive"
    if len(states) == 2 ** (lives - len(always)):
        return f"{listed((case.called[life] for life in always), 'and')} {'is' if len(always) == 1 else 'are'} alive"
    if len(states) == sum(state.bit_count() >= fewest for state in range(2**lives)):
        if fewest > 1:
            return f"at least {fewest} are alive"
        return "either is alive" if lives == 2 else "any is alive"
    some = [life for life in range(lives) if all(s in states for s in case.policies.in_force if s >> life & 1)]
    if (
        some
        and states != case.policies.in_force
        and all(any(s >> life & 1 for life in some) for s in states)
        and len(some) > 1
    ):
        return f"{listed(case.called[life] for life in some)} is alive and the policy is in force"
    text = "the deaths so far keep to the order"
    if always and states != case.policies.in_force:
        text += f" and {listed((case.called[life] for life in always), 'and')} lives"
    return text


def the_claim(case: QuotedPolicy) -> str:
    """The death that is paid for: "if the husband dies first"."""
    status = case.policies.status
    if status.lives == 1:
        return f"if {case.called[0]} dies"
    if status.counts_only(status.everyone):
        return f"on the {'last' if len(status.order) == status.lives > 2 else _ORDINALS[len(status.order) - 1]} death"
    steps = [f"{case.called[life]} dies {_ORDINALS[at]}" for at, life in enumerate(status.order) if life is not None]
    condition = f"if {listed(steps, 'and')}"
    if status.order[-1] is None:
        return f"on the {_ORDINALS[len(status.order) - 1]} death, {condition}"
    return condition


def sentence(case: QuotedPolicy) -> str:
    """The whole policy in one sentence."""
    p = case.policies
    defer, term = int(p.defer[0]), int(p.end[0] - p.defer[0])
    parts = []
    if p.product.annuity:
        parts.append(_annuity(case, defer, term))
    elif p.product.on_death:
        parts.append(_death_cover(case, defer, term))
    elif p.product.at_maturity:
        amount = case.money(float(p.maturity[0]))
        parts.append(f"{amount} after {counted(defer + term, 'year')} if {who_lives(case, p.maturing)}")
    parts += [payment(case, own) for own in p.payments]
    if p.refund_premiums:
        parts.append(_refund(case))
    return f"Pays {'; '.join(parts)}."


def _refund(case: QuotedPolicy) -> str:
    p = case.policies
    interest = f", with interest at {case.rate(rate)}," if (rate := float(p.refund_interest[0])) else ""
    text = f"the premiums paid are returned too{interest} {the_claim(case)}"
    if p.refund_years:
        return f"{text} {_years(p.refund_from, int(p.refund_until[0]))}"
    return f"{text} before it starts" if p.product.annuity else text


def _years(start: int, stop: int) -> str:
    """Policy years, given as counted from 0 and up to a stop."""
    if stop >= FOR_LIFE:
        return f"from year {start + 1}" if start else "at any time"
    if start + 1 == stop and start:
        return f"in year {stop}"
    return f"in years {start + 1} to {stop}" if start else f"within {counted(stop, 'year')}"


def by_year(values: Sequence[float], show: Callable[[float], str], first: int = 1) -> str:
    """A list by year, from its `first` year: "5% for 4 years, then 2%"."""
    runs = [(show(value), len(list(run))) for value, run in groupby(values)]
    if len(runs) > _MOST_RUNS:
        return f"{runs[0][0]}, changing by year to {runs[-1][0]} from year {first + len(values) - runs[-1][1]}"
    return ", then ".join([*(f"{value} for {counted(years, 'year')}" for value, years in runs[:-1]), runs[-1][0]])


def payment(case: QuotedPolicy, own: OwnPayment) -> str:
    """One item of `payments`."""
    p, item = case.policies, own.written

    def size(value: float) -> str:
        if not item.of_benefit:
            return case.money(value)
        return case.money(round(value * float(p.benefit[0]), 8)) if p.level else case.rate(value)

    share = f" of {_amount(case)}" if item.of_benefit and not p.level else ""
    name = f"{item.name}: " if item.name else ""
    condition = who_lives(case, own.states)
    if item.at:
        sizes = (
            dict.fromkeys(size(own.amounts[year]) for year in item.at)
            if len(set(item.amounts)) == 1
            else [size(own.amounts[year]) for year in item.at]
        )
        years = counted(item.at[0], "year") if len(item.at) == 1 else f"{listed(item.at, 'and')} years"
        return f"{name}{listed(sizes, 'and')}{share} after {years} if {condition}"
    stop = min(own.stop, int(p.end[0]))
    amount = f"{name}{by_year(own.amounts[own.start : stop] or own.amounts[-1:], size, own.start + 1)}{share}"
    if not item.upon:
        period = "" if stop >= FOR_LIFE and not own.start else f", {_years(own.start, stop)}"
        wait = f", after a stay of {duration(case, item.waiting)}" if item.waiting else ""
        return f"{amount} a year, {how_often(own.timing)}, while {condition}{wait}{period}"
    text = f"{amount} {_event(case, own)} {_years(own.start, stop)}"
    return text if own.timing == p.claims_paid else f"{text}, {claim_timing(own.timing, event_noun(case))}"


def duration(case: QuotedPolicy, years: float) -> str:
    """A length of time, in months where it is whole in those alone."""
    if years % 1 and abs(12 * years - round(12 * years)) < SAME_INSTANT:
        return counted(round(12 * years), "month")
    return "1 year" if years == 1 else f"{case.number(years)} years"


def named_moves(named: NamedStates, moves: Moves) -> str:
    """Moves between the user's states: "on each move to dead"."""
    parts = []
    for state in sorted({after for _, after in moves}):
        entries = {move for move in named.moves if move[1] == state}
        sources = listed(named.label_of(before) for before, _ in sorted(entries & moves))
        parts.append(
            f"to {named.label_of(state)}" if entries <= moves else f"from {sources} to {named.label_of(state)}"
        )
    once = all(after in named.ended for _, after in moves)
    return f"on {'a' if once else 'each'} move {listed(parts)}"


def event_noun(case: QuotedPolicy) -> str:
    """What a lump sum is paid upon."""
    return "the move" if case.states else "death"


def _event(case: QuotedPolicy, own: OwnPayment) -> str:
    p = case.policies
    if case.states:
        return named_moves(case.states, own.moves)
    if own.moves == p.status.claims:
        return the_claim(case)
    dying = [case.called[life] for life in members(reduce(or_, (before ^ after for before, after in own.moves)))]
    text = f"if {dying[0]} dies" if len(dying) == 1 else f"on each death of {listed(dying, 'and')}"
    holds = (
        own.states != p.in_force or len(p.status.order) < p.status.lives or not p.status.counts_only(p.status.everyone)
    )
    return f"{text} while {who_lives(case, own.states)}," if holds else text


def claim_timing(timing: Timing, event: str = "death") -> str:
    """When a lump sum is paid: "at the end of the month of death"."""
    if timing.frequency == CONTINUOUS:
        return f"at the moment of {event}"
    return f"at the {'end' if timing.arrears else 'start'} of the {_PERIODS[timing.frequency]} of {event}"


def _amount(case: QuotedPolicy) -> str:
    """The benefit, and how it changes from year to year."""
    p = case.policies
    amount = case.money(float(p.benefit[0]))
    if p.benefit_by_year:
        amount += f" (changing each year, to {case.money(p.benefit_by_year[-1])} from year {len(p.benefit_by_year)})"
    elif change := float(p.benefit_growth[0] or p.benefit_step[0]):
        size = case.rate(abs(change)) if p.benefit_growth[0] else case.money(abs(change))
        amount += f" ({'rising' if change > 0 else 'falling'} by {size} each year)"
    return amount


def _death_cover(case: QuotedPolicy, defer: int, term: int) -> str:
    p = case.policies
    text = f"{_amount(case)} {the_claim(case)}"
    text += ", at any time" if p.for_life else f" within {counted(term, 'year')}"
    if defer:
        text += f" after a wait of {counted(defer, 'year')}"
    if p.product.at_maturity:
        other = "" if p.maturity_benefit is None else f"{case.money(float(p.maturity[0]))} "
        text += f", or {other}at the end if {who_lives(case, p.maturing)}"
    return text


def _annuity(case: QuotedPolicy, defer: int, term: int) -> str:
    p = case.policies
    text = f"{_amount(case)} a year, {how_often(p.annuity_timing)}, {_annuity_condition(case)}"
    if not p.for_life:
        text += f", for at most {counted(term, 'year')}"
    if defer:
        text += f", starting after a wait of {counted(defer, 'year')}"
    if p.guarantee[0]:
        text += f", guaranteed for {counted(int(p.guarantee[0]), 'year')}"
    return text


def _annuity_condition(case: QuotedPolicy) -> str:
    p = case.policies
    if p.product.reversionary:
        return f"while {case.called[1]} outlives {case.called[0]}"
    text = f"while {who_lives(case, p.in_force)}"
    if p.reduces:
        named = members(reduce(and_, p.unreduced))
        death = f"the death of {case.called[named[0]]}" if len(p.unreduced) > 1 else "the first death"
        text += f", at {case.rate(float(p.survivor_share[0]))} after {death}"
    return text


def premiums(case: QuotedPolicy) -> str:
    """When the premiums are paid."""
    p = case.policies
    years = int(p.premium_term[0])
    if years == 1 and p.premium_timing.frequency == 1:
        return "one single premium" + (f", times {case.number(p.premium_pattern[0])}" if p.premium_pattern else "")
    period = "" if years >= FOR_LIFE else f" for {counted(years, 'year')}"
    pattern = f", times {by_year(p.premium_pattern[:years], case.number)}" if p.premium_pattern else ""
    return f"{how_often(p.premium_timing)}{period}, while {who_lives(case, p.paying)}{pattern}"
