"""A quote under each scenario, for a client: who pays the same premium whatever happens, and has only one past."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from premcalc.api.quote_sections import builder_of, periods_of
from premcalc.contract.bonuses import Bonus, Declared
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.summary import summary_figures
from premcalc.errors import InputError
from premcalc.intake.entry import Entry
from premcalc.intake.scenarios import Scenario
from premcalc.pricing.book_pricing import priced_groups
from premcalc.pricing.kept_premiums import KeptPremiums
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.client_scenarios import Illustrated

if TYPE_CHECKING:
    from premcalc.batch.one_row import OneRow


def illustrated(
    base: QuotedPolicy, summary: dict[str, Any], entry: "Entry | OneRow", scenarios: Sequence[Scenario]
) -> list[Illustrated]:
    """The base is the first of the scenarios."""
    kept, cases = KeptPremiums(1, new_too=True), [base]
    kept.note(np.zeros(1, np.int64), base.one)
    for scenario in scenarios[1:]:
        own = next(
            priced_groups(
                entry.book(changes=scenario.changes), names=(), kept=None if scenario.gives("premium") else kept
            )
        )
        if not own.priced or own.group.faults:
            raise InputError(*scenario.problems(own.group.faults[0]))
        one = _with_past(own.priced, base, summary.get("reserve"))
        cases.append(QuotedPolicy(one, own.group, own.lives, base.style, periods_of(one, base.periods, True)))
    return [
        Illustrated(
            scenario.name, scenario.written, case, builder_of("illustration", case)(case).shown()[0], _return(case)
        )
        for scenario, case in zip(scenarios, cases, strict=True)
    ]


def _return(case: QuotedPolicy) -> float:
    return float(summary_figures(case.one, ["maturity_return"]).get("maturity_return", [np.nan])[0])


def _with_past(one: Priced, base: QuotedPolicy, reserve: float | None) -> Priced:
    """With the account, or the bonuses, that the base has on the valuation date."""
    policies, elapsed = one.policies, one.policies.request.elapsed
    if elapsed is None or reserve is None:
        return one
    if (account := policies.contract.account) and account.value is None:
        policies = policies.with_terms(account=account.changed(value=np.array([reserve])))
    elif past := base.policies.bonus:
        if not policies.bonus:  # it adds no more
            none = Bonus.none(1)
            policies = policies.with_terms(benefit=base.contract.benefit).on_each_basis(
                lambda own: own.changed(bonus=none)
            )
        assert policies.bonus
        vested = policies.request.declared.vested if policies.request.declared else None
        policies = policies.asking(
            declared=Declared.at(elapsed, policies.contract.benefit, past, policies.bonus, vested)
        )
    return one._replace(policies=policies)
