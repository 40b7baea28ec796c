"""Every rule in turn: from a group of rows to policies that can be priced, or to each row's problems."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Ints, take
from premcalc.book.fields import BASES, FIELDS, TEXT
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.value_types import Repeating
from premcalc.contract.basis import Basis
from premcalc.contract.named_states import NamedStates
from premcalc.contract.policies import Policies
from premcalc.contract.status import Status
from premcalc.contract.timing import FOR_LIFE
from premcalc.mortality.source import MortalitySource
from premcalc.rules import death_order, idle_fields
from premcalc.rules.account_rules import with_account
from premcalc.rules.basis_rules import assumptions, check_from_birth
from premcalc.rules.benefit_rules import benefit_of
from premcalc.rules.bonus_rules import as_declared, with_bonuses
from premcalc.rules.contract_rules import can_refund, contract_of, product_of
from premcalc.rules.durations import start_and_end
from premcalc.rules.lapse_rules import check_lapses
from premcalc.rules.lives import Insured, insured
from premcalc.rules.other_bases import other_basis
from premcalc.rules.request_rules import request_of
from premcalc.rules.rider_rules import written
from premcalc.rules.state_rules import has_states, named_states
from premcalc.rules.transition_rules import chain_of, lives_of


class Resolved(NamedTuple):
    """A group's policies, including any rows that its faults rule out."""

    policies: Policies
    lives: list[Insured]


def resolve(group: PolicyGroup, default_mortality: MortalitySource, projected: bool = False) -> Resolved | None:
    """Apply every rule, noting each problem in the group. None where no row is left.

    Policies that are still to be issued are a problem, unless they are `projected`.
    """

    def policies_of(seen: PolicyGroup) -> Policies | None:
        resolved = _on_one_basis(seen, default_mortality, projected)
        return resolved.policies if resolved else None

    resolved = _on_one_basis(group, default_mortality, projected)
    if resolved is None:
        return None
    reserving, experience = (other_basis(group, name, resolved.policies, policies_of) for name in BASES)
    if len(group.faults) == group.size:
        return None
    policies = as_declared(group, resolved.policies.changed(reserving=reserving, experience=experience))
    idle_fields.warn_across_bases(group, policies, projected)
    return Resolved(policies, resolved.lives)


def _on_one_basis(group: PolicyGroup, default_mortality: MortalitySource, projected: bool) -> Resolved | None:
    product = product_of(group)
    defer, end = start_and_end(group)
    status: Status | None
    if has_states(group):
        lives = lives_of(group, default_mortality, end)
        status = named_states(group, (word for item, _ in written(group) for word in item.states))
    else:
        lives = [insured(group, life, default_mortality, end) for life in range(1, group.lives + 1)]
        status = death_order.status(group, product)
    known = [life for life in lives if life]
    (benefit, finds_benefit), assumed = benefit_of(group, product), assumptions(group)
    _warn_of_open_lists(group, end)
    contract = product and contract_of(group, product, status, benefit, defer, end)
    if contract and not can_refund(contract, assumed["dependence"], bool(assumed["married"])):
        model = "widowhood" if assumed["married"] else "a copula"
        message = f"with {model}, refunds are priced only where premiums run until the claim."
        group.refuse("refund_premiums", f"{message} Drop premiums_while, or use common-shock.")
    request = request_of(group, product, contract, end, projected).changed(finds_benefit=finds_benefit)
    check_from_birth(group, known)
    chain = None
    if isinstance(status, NamedStates) and len(known) == len(lives):
        chain = chain_of(group, status, known, end)
    if len(group.faults) == group.size or not product or not contract or len(known) < len(lives):
        return None
    mortality, ages = tuple(life.model for life in known), tuple(life.rated_age for life in known)
    policies = Policies(contract, Basis(mortality, ages, chain=chain, **assumed), request)
    policies = with_account(group, product, with_bonuses(group, product, policies))
    if not policies.contract.account:
        check_lapses(group, policies)
    return Resolved(policies, known)


def _warn_of_open_lists(group: PolicyGroup, end: Ints) -> None:
    for key, column in group.book.columns.items():
        if FIELDS[key.field].kind == TEXT or key.field.endswith(("interest", "lapse")) or key.life > group.lives:
            continue
        years = group.years("premium_term", FOR_LIFE) if key.field == "premium_pattern" else end
        for code, listed in enumerate(column.values):
            if isinstance(listed, Repeating) and listed[-1]:
                short = len(listed) + key.field.startswith("renewal") < np.minimum(years, end)
                group.warn(
                    f"{key}: the last value of a list repeats after its {len(listed)} years. "
                    "If it should not, end the list with the value that follows.",
                    short & (take(column.codes, group.rows) == code),
                )
