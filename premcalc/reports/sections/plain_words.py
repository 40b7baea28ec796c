"""A policy in plain words: what it pays, and when its premiums are due."""

from functools import reduce
from math import ceil
from operator import and_, or_

import numpy as np

from premcalc.contract.riders import Rider
from premcalc.contract.status import members
from premcalc.contract.terms import Annuity, RefundTerms
from premcalc.contract.timing import CONTINUOUS, FOR_LIFE
from premcalc.reports.language import all_of, later, tr, years
from premcalc.reports.quoted_policy import DescribedPolicy, QuotedPolicy
from premcalc.reports.sections.conditions import (
    by_year,
    claim_timing,
    duration,
    event_noun,
    how_often,
    named_moves,
    policy_years,
    the_claim,
    who_lives,
)
from premcalc.reports.sections.savings_words import account_pays
from premcalc.year_lists import factor_in

_EACH = {
    CONTINUOUS: later("a year"),
    1: later("a year"),
    2: later("a half-year"),
    4: later("a quarter"),
    12: later("a month"),
}


def sentence(case: DescribedPolicy) -> str:
    """The whole policy in one sentence."""
    return tr("Pays {benefits}.", benefits="; ".join(benefits(case)))


def benefits(case: DescribedPolicy) -> list[str]:
    """Each thing that it pays."""
    p = case.policies
    defer, term = float(p.contract.defer[0]), float(p.contract.term[0])
    parts = []
    if p.contract.account:
        parts.append(account_pays(case, p.contract.account, _amount(case)))
    elif p.contract.annuity:
        parts.append(_annuity(case, p.contract.annuity, defer, term))
    elif p.contract.covers_death:
        parts.append(_death_cover(case, defer, term))
    elif p.contract.maturity:
        amount = case.money(float(p.contract.maturity_amount[0]))
        parts.append(_payout(amount, years(p.contract.end[0]), who_lives(case, p.contract.maturity.states)))
    if p.bonus:
        parts[0] = tr("{cover}, with bonuses", cover=parts[0])
    parts += [payment(case, own) for own in p.contract.riders]
    if p.contract.refund:
        parts.append(_refund(case, p.contract.refund))
    return parts


def _payout(amount: str, time: str, condition: str) -> str:
    return tr("{amount} after {years} if {condition}", amount=amount, years=time, condition=condition)


def _refund(case: DescribedPolicy, refund: RefundTerms) -> str:
    p, claim = case.policies, the_claim(case)
    text = tr("the premiums paid are returned too {claim}", claim=claim)
    if refund.interest[0]:
        rate = case.rate(float(refund.interest[0]))
        text = tr("the premiums paid are returned too, with interest at {rate}, {claim}", rate=rate, claim=claim)
    if case.given("refund_years"):
        return f"{text} {policy_years(refund.start, float(refund.stop[0]))}"
    return tr("{refund} before it starts", refund=text) if p.contract.annuity else text


def payment(case: DescribedPolicy, own: Rider) -> str:
    """One item of `payments`."""
    p, item = case.policies, own.written

    def size(value: float) -> str:
        if not item.of_benefit:
            return case.money(value)
        benefit = p.contract.benefit
        return case.money(round(value * float(benefit.amount[0]), 8)) if benefit.is_level else case.rate(value)

    def named(sizes: str) -> str:
        if item.of_benefit and not p.contract.benefit.is_level:
            sizes = tr("{share} of {benefit}", share=sizes, benefit=_amount(case))
        return f"{item.name}: {sizes}" if item.name else sizes

    condition, stop = who_lives(case, own.states), min(own.stop, float(p.contract.end[0]))
    if item.at:
        sizes = [size(own.amounts[year]) for year in item.at]
        time = years(item.at[0]) if len(item.at) == 1 else tr("{several} years", several=all_of(item.at))
        return _payout(named(all_of(dict.fromkeys(sizes) if len(set(item.amounts)) == 1 else sizes)), time, condition)
    amount = named(by_year(own.amounts[own.start : ceil(stop)] or own.amounts[-1:], size, own.start + 1))
    if item.upon:
        text = _lump_sum(amount, _event(case, own), policy_years(own.start, stop))
        return text if own.timing == p.contract.claims_paid else f"{text}, {claim_timing(own.timing, event_noun(case))}"
    parts = [_yearly(amount, how_often(own.timing), condition)]
    if item.waiting:
        parts.append(tr("after a stay of {time}", time=duration(case, item.waiting)))
    if stop < FOR_LIFE or own.start:
        parts.append(policy_years(own.start, stop))
    return ", ".join(parts)


def _lump_sum(amount: str, event: str, period: str) -> str:
    return tr("{amount} {event} {period}", amount=amount, event=event, period=period)


def _yearly(amount: str, often: str, condition: str) -> str:
    return tr("{amount} a year, {often}, while {condition}", amount=amount, often=often, condition=condition)


def _event(case: DescribedPolicy, own: Rider) -> str:
    p = case.policies
    if case.states:
        return named_moves(case.states, own.moves)
    if own.moves == p.status.claims:
        return the_claim(case)
    dying = [case.called[life] for life in members(reduce(or_, (before ^ after for before, after in own.moves)))]
    text = tr("if {who} dies", who=dying[0]) if len(dying) == 1 else tr("on each death of {who}", who=all_of(dying))
    status = p.status
    if own.states != p.in_force or len(status.order) < status.lives or not status.counts_only(status.everyone):
        return tr("{event} while {condition},", event=text, condition=who_lives(case, own.states))
    return text


def _amount(case: DescribedPolicy) -> str:
    """The benefit, and how it changes."""
    p = case.policies
    amount = case.money(float(p.contract.benefit.amount[0]))
    if loan := p.contract.loan:
        if not loan.rate[0]:
            return tr("the balance of a loan of {amount} (repaid in equal monthly parts)", amount=amount)
        rate = case.rate(float(loan.rate[0]))
        return tr("the balance of a loan of {amount} (repaid monthly at {rate} a year)", amount=amount, rate=rate)
    if listed := p.contract.benefit.by_year:
        last, year = case.money(listed.first[-1]), len(listed.first)
        return tr("{amount} (changing each year, to {last} from year {year})", amount=amount, last=last, year=year)
    if change := float(p.contract.benefit.growth[0] or p.contract.benefit.step[0]):
        size = case.rate(abs(change)) if p.contract.benefit.growth[0] else case.money(abs(change))
        if change > 0:
            return tr("{amount} (rising by {size} each year)", amount=amount, size=size)
        return tr("{amount} (falling by {size} each year)", amount=amount, size=size)
    return amount


def _death_cover(case: DescribedPolicy, defer: float, term: float) -> str:
    p = case.policies
    if p.contract.for_life:
        text = tr("{amount} {event}, at any time", amount=_amount(case), event=the_claim(case))
    else:
        text = _lump_sum(_amount(case), the_claim(case), policy_years(0, term))
    if defer:
        text = tr("{cover} after a wait of {years}", cover=text, years=years(defer))
    if not p.contract.maturity:
        return text
    condition = who_lives(case, p.contract.maturity.states)
    if p.contract.maturity.amount is None:
        return tr("{cover}, or at the end if {condition}", cover=text, condition=condition)
    amount = case.money(float(p.contract.maturity_amount[0]))
    return tr("{cover}, or {amount} at the end if {condition}", cover=text, amount=amount, condition=condition)


def _annuity(case: DescribedPolicy, annuity: Annuity, defer: float, term: float) -> str:
    p = case.policies
    condition = who_lives(case, p.in_force)
    if p.contract.reversionary:
        condition = tr("{survivor} outlives {other}", survivor=case.called[1], other=case.called[0])
    parts = [_yearly(_amount(case), how_often(annuity.timing), condition)]
    if annuity.reduces and not p.contract.reversionary:
        share = case.rate(float(annuity.survivor_share[0]))
        if len(annuity.unreduced) > 1:
            who = case.called[members(reduce(and_, annuity.unreduced))[0]]
            parts.append(tr("at {share} after the death of {who}", share=share, who=who))
        else:
            parts.append(tr("at {share} after the first death", share=share))
    if not p.contract.for_life:
        parts.append(tr("for at most {years}", years=years(term)))
    if defer:
        parts.append(tr("starting after a wait of {years}", years=years(defer)))
    if p.contract.guarantee[0]:
        parts.append(tr("guaranteed for {years}", years=years(p.contract.guarantee[0])))
    return ", ".join(parts)


def premiums(case: DescribedPolicy) -> str:
    """When the premiums are paid."""
    due = case.contract.premiums
    term, often, condition = float(due.years[0]), how_often(due.timing), who_lives(case, due.states)
    if due.paid_up:
        return tr("none: the policy is paid up")
    if due.single[0]:
        text = tr("one single premium")
    elif term >= FOR_LIFE:
        text = tr("{often}, while {condition}", often=often, condition=condition)
    else:
        text = tr("{often} for {years}, while {condition}", often=often, years=years(term), condition=condition)
    if pattern := case.group.listed("premium_pattern"):
        text = times(text, by_year(pattern.first[: ceil(term)], case.number))
    if due.growth is not None and not due.single[0]:
        rate = case.rate(abs(float(due.growth[0])))
        message = later("{premiums}, rising by {rate} each year")
        if due.growth[0] < 0:
            message = later("{premiums}, falling by {rate} each year")
        text = tr(message, premiums=text, rate=rate)
    return text


def premium_to_pay(case: QuotedPolicy) -> tuple[str, str]:
    """The one amount that the policyholder pays each time, and a word on how often."""
    due = case.policies.as_charged().contract.premiums
    amount = float(case.one.paid[0]) / max(due.timing.frequency, 1)
    if due.single[0]:
        return case.money(amount * float(np.ravel(factor_in(due.pattern, 0))[0])), tr("once")
    often = tr(_EACH[due.timing.frequency])
    changes = case.contract.premiums.charged or due.growth is not None
    if changes and due.pattern and len(set(due.pattern.first[: ceil(due.years[0])])) > 1:
        often = tr("{often} at first", often=often)
    return case.money(amount), often


def times(text: str, factor: str) -> str:
    """Something that is multiplied."""
    return tr("{what}, times {factor}", what=text, factor=factor)
