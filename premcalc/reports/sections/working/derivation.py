"""A policy's calculation as a textbook would set it out, from the yearly or monthly figures that priced it."""

from premcalc.reports.document import Section
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.working.closing_check import check
from premcalc.reports.sections.working.commutation_steps import Commutation
from premcalc.reports.sections.working.date_steps import reserve_steps
from premcalc.reports.sections.working.discount_steps import discount_steps
from premcalc.reports.sections.working.layout import working_section
from premcalc.reports.sections.working.loan_steps import loan_steps
from premcalc.reports.sections.working.payment_groups import benefit_groups
from premcalc.reports.sections.working.premium_steps import benefit_steps, premium_steps
from premcalc.reports.sections.working.profit_steps import profit_steps
from premcalc.reports.sections.working.savings_steps import account_steps, bonus_steps
from premcalc.reports.sections.working.state_steps import state_steps, thiele_steps
from premcalc.reports.sections.working.steps import Step
from premcalc.reports.sections.working.survival_steps import survival_steps
from premcalc.reports.sections.working.tariff_steps import tariff_steps
from premcalc.reports.sections.working.value_steps import Valuing

_SURVIVAL_YEARS_FOR_LIFE = 10


def working(case: QuotedPolicy, with_reserve: bool) -> Section:
    """Each step as a formula, the same with numbers, and its result."""
    case, notes = case.as_valued, []
    if case.periods > 1 and not case.contract.account:
        notes.append(tr("Sums have a term for each month k. Times are in years, so month k starts at k/12."))
    return working_section(_steps(case, with_reserve), notes, case.style)


def _steps(case: QuotedPolicy, with_reserve: bool) -> list[Step]:
    if case.contract.account:
        return [*account_steps(case), *profit_steps(case)]
    plan = case.plan
    years = float(plan.time[-1])
    if case.contract.for_life:  # there is no term to show survival over: take the wait before cover, or a fixed span
        years = min(float(case.contract.defer[0]) or _SURVIVAL_YEARS_FOR_LIFE, years)
    opening = state_steps if case.policies.basis.markov else survival_steps
    steps, valuing = list(opening(case, years)) if years else [], Valuing(case, plan, list(benefit_groups(case, plan)))
    steps += [*discount_steps(case), *loan_steps(case), *bonus_steps(case)]
    steps += [*benefit_steps(valuing), *premium_steps(case, valuing)]
    if columns := Commutation.of(case.one):
        steps.append(columns.premium_step())
    steps += [*tariff_steps(case), *profit_steps(case), *thiele_steps(case), check(case, valuing)]
    return [*steps, *reserve_steps(case)] if with_reserve else steps
