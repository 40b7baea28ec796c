"""From a book to its projected cash flows. A row that cannot be projected is named, and is in no total."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Mask, constant, nonzero, take
from premcalc.book.book import Book
from premcalc.book.grouping import by_group
from premcalc.book.policy_group import PolicyGroup
from premcalc.contract.policies import Policies
from premcalc.contract.timing import SAME_INSTANT
from premcalc.engine.accounts.payouts import PAID_OUT_ROWS, paid_out
from premcalc.engine.accounts.roll import in_parts
from premcalc.engine.premium_paid import price_as_paid, refusals
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.projection.cash_flows import Totals, cannot_be_projected, project
from premcalc.engine.valuation.values import Values
from premcalc.errors import Problem
from premcalc.intake.book_groups import Groups
from premcalc.pricing.book_pricing import NOBODY, RAN_OUT, default_mortality
from premcalc.pricing.kept_premiums import KeptPremiums
from premcalc.rules.durations import in_years
from premcalc.rules.resolve import resolve
from premcalc.rules.valuation_time import time_field


class ProjectedBook(NamedTuple):
    """The totals of each of its `groups`, and the problems of each row that is left out."""

    groups: Groups
    totals: Totals
    faults: dict[int, list[Problem]]
    warnings: list[str]


def project_book(
    book: Book,
    groups: Groups,
    months: int,
    known: dict[int, list[Problem]],
    sold: KeptPremiums | None = None,
    kept: KeptPremiums | None = None,
) -> ProjectedBook:
    """Periods are of so many `months`. Rows that are `known` to be wrong keep just those problems.

    A base run notes its premiums in `sold`, and a scenario is given them as `kept`.
    """
    projection = ProjectedBook(groups, Totals(len(groups.labels), months), {}, [])
    counts = constant(1.0, book.size) if (given := book.counts()) is None else given

    def projected(group: PolicyGroup) -> Totals:
        if known:
            group.faults |= {row: known[at] for row, at in enumerate(group.index.tolist()) if at in known}
        own = Totals(len(groups.labels), months)
        _add(group, take(counts, group.rows), take(groups.codes, group.rows), own, sold, kept)
        if not (np.isfinite(own.flows).all() and np.isfinite(own.values).all()):
            raise OverflowError
        return own

    for group, own in by_group(in_years(book), projected):
        if own:
            projection.totals.absorb(own, np.arange(len(groups.labels)))
        projection.faults.update({int(group.index[row]): problems for row, problems in group.faults.items()})
        projection.warnings.extend(warning for warning in group.warnings if warning not in projection.warnings)
    return projection


def _add(
    group: PolicyGroup,
    counts: Floats,
    codes: Ints,
    totals: Totals,
    sold: KeptPremiums | None,
    kept: KeptPremiums | None,
) -> None:
    resolved = resolve(group, default_mortality(), projected=True)
    if resolved is None:
        return
    if group.numbers("start") is not None and resolved.policies.request.elapsed is None:
        group.warn("each policy is projected as issued today. To start from a date, give --valuation-date.")
    rows = _sound(group)
    policies = resolved.policies.take(rows) if group.faults else resolved.policies
    elapsed = constant(0.0, len(rows)) if policies.request.elapsed is None else policies.request.elapsed.astype(float)
    priced, problems = _with_premiums(kept.put_in(policies, group, rows) if kept else policies)
    if sold:
        sold.note(group.index[rows], priced)
    chance, too_long = cannot_be_projected(policies, elapsed)
    problems.append((too_long, Problem("this policy lasts too long to project. Give a term.", "term")))
    problems.append((chance == 0, Problem(NOBODY, "alive" if group.given("alive") else time_field(group))))
    for wrong, problem in problems:
        group.refuse(
            problem.field, problem.message, np.isin(np.arange(group.size), rows[wrong]) if wrong.any() else False
        )
    if len(rows) + len(group.faults) > group.size:
        sound = np.flatnonzero(np.isin(rows, _sound(group)))
        priced, rows, elapsed, chance = priced.take(sound), rows[sound], elapsed[sound], chance[sound]
    if len(rows) and policies.contract.account:
        _add_accounts(group, rows, priced, elapsed, take(counts, rows), chance, take(codes, rows), totals)
    elif len(rows):
        project(priced, elapsed, take(counts, rows), chance, take(codes, rows), totals)


def _add_accounts(
    group: PolicyGroup,
    rows: Ints,
    priced: Priced,
    elapsed: Floats,
    counts: Floats,
    chance: Floats,
    codes: Ints,
    totals: Totals,
) -> None:
    """A few at a time, since each has its own amount in every month."""
    for part in in_parts(priced.policies, PAID_OUT_ROWS):
        some = paid_out(priced.take(part))
        account, ended = some.policies.contract.account, np.zeros(group.size, bool)
        assert account and account.payouts
        ended[rows[part]] = elapsed[part] > account.payouts.until + SAME_INSTANT
        group.refuse(time_field(group), RAN_OUT, ended)
        if len(going := np.flatnonzero(~ended[rows[part]])):
            at = part[going]
            project(some.take(going), elapsed[at], counts[at], chance[at], codes[at], totals)


def _sound(group: PolicyGroup) -> Ints:
    return np.delete(np.arange(group.size), list(group.faults))


def _with_premiums(policies: Policies) -> tuple[Priced, list[tuple[Mask, Problem]]]:
    """A policy that gives its premium and all that it pays need not be priced."""
    contract, request, premium = policies.contract, policies.request, policies.contract.premiums.amount
    by_method = (policies.experience or policies.basis).lapses and not contract.surrender.values
    if (
        premium is None
        or request.finds_benefit
        or by_method
        or contract.account
        or policies.bonus
        or nonzero(contract.benefit.step)
    ):
        priced = price_as_paid(policies if request.target_margin is not None else policies.asking(hurdle_rate=None))
        return priced, refusals(priced)
    return Priced(policies, Values.of([], [], (len(policies),)), premium, premium, premium), []
