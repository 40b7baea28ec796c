"""The same policy under every status and order of death, and as a separate policy on each life."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.engine.premiums import price, refusals
from premcalc.engine.summary import summary_figures, summary_names
from premcalc.mortality.dependence import Copula
from premcalc.policy.contract import can_refund
from premcalc.policy.death_order import states_while
from premcalc.policy.policies import Policies
from premcalc.policy.status import Order, Status
from premcalc.reports.document import Column, Section
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.summary_headings import COLUMNS

_EVERY_SEQUENCE = 4  # lives; beyond, there are hundreds


def _statuses(lives: int) -> list[Status]:
    counts: list[Order] = [(None,) * deaths for deaths in range(1, lives + 1)]
    places: list[Order] = [(*[None] * before, life) for before in range(lives) for life in range(lives)]
    lengths = range(2, lives + 1) if lives <= _EVERY_SEQUENCE else ()
    sequences: list[Order] = [order for length in lengths for order in permutations(range(lives), length)]
    # Of two lives, the one that dies second fixes the whole sequence.
    orders = counts + (places[:2] + sequences if lives == 2 else places + sequences) * (lives > 1)
    return [Status(lives, order) for order in orders]


def _under(case: QuotedPolicy, policies: Policies, status: Status) -> Policies:
    paying, maturing = (states_while(case.shape, field, status) for field in ("premiums_while", "maturity_while"))
    return policies.changed(status=status, paying=paying, maturing=maturing)


def _variants(case: QuotedPolicy, base: Policies) -> Iterator[tuple[str, list[Policies]]]:
    if base.product.reversionary:
        yield "order:1,2", [base]
        yield "order:2,1", [base.changed(mortality=base.mortality[::-1], ages=base.ages[::-1])]
        return
    statuses = _statuses(base.status.lives)
    for status in statuses + [base.status] * (base.status not in statuses):
        yield status.label, [_under(case, base, status)]
    if base.status.lives > 1:
        alive, shock = frozenset([1]), None if isinstance(base.dependence, Copula) else base.dependence
        alone = base.changed(
            status=Status(1, (None,)),
            paying=alive,
            maturing=alive,
            dependence=shock,
            survivor_share=constant(1.0, 1),
        )
        yield (
            "separate",
            [alone.changed(mortality=(m,), ages=(a,)) for m, a in zip(base.mortality, base.ages, strict=True)],
        )


def compare(case: QuotedPolicy) -> Section:
    """A row for each way to insure these lives, for the same benefit."""
    base = case.policies.changed(premium=None, solve_benefit=False, elapsed=None, alive=None)
    rows: dict[str, dict[str, Floats]] = {}
    left_out = []
    for label, variants in _variants(case, base):
        priced = [price(policies) for policies in variants]
        stops_early = any(p.refund_premiums and not can_refund(p.dependence, p.status, p.paying) for p in variants)
        if stops_early or any(map(refusals, priced)):
            left_out.append(label)
            continue
        figures = [summary_figures(one) for one in priced]
        rows[label] = row = {name: np.sum([found[name] for found in figures], axis=0) for name in figures[0]}
        if label == "separate":
            row["annuity_factor"], row["benefit"] = (
                row["net_single_premium"] / row["net_premium"],
                base.benefit,
            )
            claims = [found["claim_probability"] for found in figures]
            row["claim_probability"] = _any_claim(case, base, claims)
    columns = [Column.of("status", "Status", "text", rows)]
    columns += [Column.of(name, *COLUMNS[name], [row[name][0] for row in rows.values()]) for name in summary_names(())]
    notes = ["order:1,2 pays when life 2 dies after life 1. separate is the total for a policy on each life."] * (
        len(rows) > 2
    )
    notes += [f"These cannot be priced on this basis: {', '.join(left_out)}."] * bool(left_out)
    section = Section("compare", "Every status compared", columns, notes)
    hidden = {
        "benefit": True,
        "gross_premium": not base.has_expenses,
        "instalment": base.premium_timing.frequency < 2,
    }
    return section._replace(view=[section.only(*(column.name for column in columns if not hidden.get(column.name)))])


def _any_claim(case: QuotedPolicy, base: Policies, claims: list[Floats]) -> Floats:
    """The chance that at least one of the separate policies has a death claim."""
    if base.dependence is None:
        return np.asarray(-np.expm1(np.sum(np.log1p(-np.array(claims)), axis=0)))
    if base.defer[0]:
        return np.full(1, np.nan)  # it would need the joint law over two windows
    return price(_under(case, base, Status(2, (None,)))).values.claim_probability
