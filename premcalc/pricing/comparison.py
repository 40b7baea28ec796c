"""The same policy priced under every status and order of death, and as a separate policy on each life."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import permutations
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.book.figures import FIGURES
from premcalc.book.policy_group import PolicyGroup
from premcalc.contract.basis import Basis
from premcalc.contract.policies import Policies
from premcalc.contract.request import Request
from premcalc.contract.status import Order, States, Status
from premcalc.engine.premium_paid import price_as_paid, refusals
from premcalc.engine.premiums.claim_probability import claim_probability
from premcalc.engine.premiums.equivalence import price
from premcalc.engine.summary import summary_figures
from premcalc.errors import refusal
from premcalc.mortality.dependence import Copula
from premcalc.rules import death_order
from premcalc.rules.contract_rules import can_refund
from premcalc.rules.death_order import states_while
from premcalc.rules.rider_rules import riders

SEPARATE = "separate"
_MOST_LIVES_FOR_EVERY_ORDER = 4  # beyond, there are hundreds of orders


class Comparison(NamedTuple):
    """The summary's figures under each status, by its label, and the statuses that cannot be priced."""

    figures: dict[str, dict[str, Floats]]
    left_out: list[str]


def compare_statuses(policy: Policies, group: PolicyGroup) -> Comparison:
    """Each way to insure one policy's lives, for the same benefit. `group` holds its fields as they were given."""
    if policy.basis.chain:
        raise refusal(
            "a policy with states has no status or order of death to compare. Leave this section out.", "states"
        )
    group = PolicyGroup(group.book, group.rows)  # what another status makes pointless is no fault of this policy
    contract, method = policy.contract, policy.request
    request = Request(
        reserve_method=method.reserve_method, zillmer_rate=method.zillmer_rate, zillmer_years=method.zillmer_years
    )
    base = policy.changed(request=request.changed(reserve_values=method.reserve_values), experience=None).with_terms(
        premiums=contract.premiums.changed(amount=None), surrender=contract.surrender.changed(by_method=())
    )
    comparison = Comparison({}, [])
    for label, variants in _variants(group, base):
        priced = [price_as_paid(policies) for policies in variants] if all(map(_can_be_priced, variants)) else []
        if not priced or any(map(refusals, priced)):
            comparison.left_out.append(label)
            continue
        figures = [summary_figures(one, FIGURES) for one in priced]
        total = {name: np.sum([own[name] for own in figures], axis=0) for name in figures[0]}
        if label == SEPARATE:
            total["annuity_factor"] = total["net_single_premium"] / total["net_premium"]
            total["benefit"] = base.contract.benefit.amount
            total["claim_probability"] = _any_claim(group, base, [own["claim_probability"] for own in figures])
        comparison.figures[label] = total
    return comparison


def _can_be_priced(p: Policies) -> bool:
    by_state = any(p.on(basis).lapses_by_state for basis in p.bases)
    if by_state and isinstance(p.basis.dependence, Copula):
        return False
    return can_refund(p.contract, p.basis.dependence, p.basis.markov or by_state)


def _statuses(lives: int) -> list[Status]:
    orders: list[Order] = [(None,) * deaths for deaths in range(1, lives + 1)]
    if lives == 2:  # the one that dies second fixes the whole sequence, which is added below
        orders += [(0,), (1,)]
    elif lives > 2:
        orders += [(*[None] * before, life) for before in range(lives) for life in range(lives)]
    if lives <= _MOST_LIVES_FOR_EVERY_ORDER:
        orders += [order for length in range(2, lives + 1) for order in permutations(range(lives), length)]
    return [Status(lives, order) for order in orders]


def _under(group: PolicyGroup, policies: Policies, status: Status) -> Policies:
    paying, maturing, lapsing = (
        states_while(group, f"{use}_while", status) for use in ("premiums", "maturity", "lapse")
    )
    added, unreduced = riders(group, status, policies.contract.end), death_order.unreduced(group, status)
    return _in_states(policies.with_terms(status=status, riders=added), paying, maturing, lapsing, unreduced)


def _in_states(policies: Policies, paying: States, maturing: States, lapsing: States, unreduced: States) -> Policies:
    contract = policies.contract
    return policies.with_terms(
        premiums=contract.premiums.changed(states=paying),
        maturity=contract.maturity and contract.maturity.changed(states=maturing),
        surrender=contract.surrender.changed(states=lapsing),
        annuity=contract.annuity and contract.annuity.changed(unreduced=unreduced),
    )


def _variants(group: PolicyGroup, base: Policies) -> Iterator[tuple[str, list[Policies]]]:
    if base.contract.reversionary:
        yield "order:1,2", [base]
        if not base.contract.riders:
            yield "order:2,1", [base.on_each_basis(_swapped)]
        return
    statuses = _statuses(base.status.lives)
    if base.status not in statuses:
        statuses.append(base.status)
    for status in statuses:
        yield status.label, [_under(group, base, status)]
    if base.status.lives > 1 and not base.contract.riders and not base.basis.married:
        annuity = base.contract.annuity and base.contract.annuity.changed(survivor_share=constant(1.0, 1))
        alone = _in_states(base.with_terms(status=Status(1, (None,)), annuity=annuity), *[frozenset([1])] * 4)
        yield SEPARATE, [alone.on_each_basis(partial(_of_one_life, life)) for life in range(base.status.lives)]


def _swapped(basis: Basis) -> Basis:
    return replace(basis, **{name: getattr(basis, name)[::-1] for name in ("mortality", "ages", "married", "widowed")})


def _of_one_life(life: int, basis: Basis) -> Basis:
    shock = None if isinstance(basis.dependence, Copula) else basis.dependence
    own = slice(life, life + 1)
    return replace(
        basis, mortality=basis.mortality[own], ages=basis.ages[own], dependence=shock, married=(), widowed=()
    )


def _any_claim(group: PolicyGroup, base: Policies, claims: list[Floats]) -> Floats:
    """The chance that at least one of the separate policies has a death claim."""
    if base.basis.dependence is None:
        return np.asarray(-np.expm1(np.sum(np.log1p(-np.array(claims)), axis=0)))
    if base.contract.defer[0] or base.basis.lapses:
        return np.full(1, np.nan)  # it would need the joint law over two windows
    return claim_probability(price(_under(group, base, Status(2, (None,)))))
