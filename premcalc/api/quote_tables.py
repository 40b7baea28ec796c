"""What makes each table of a quote, and how many rows a year the tables have."""

from collections.abc import Callable
from importlib import import_module

from premcalc import limits
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.valuation.horizon import years_followed
from premcalc.errors import refusal
from premcalc.reports.document import Section
from premcalc.reports.quoted_policy import QuotedPolicy

BUILDERS = {
    "schedule": "premium_tables",
    "accumulation": "premium_tables",
    "illustration": "premium_tables",
    "account": "account_tables",
    "compare": "comparison_table",
    "states": "state_chances",
    "reserves": "policy_values",
    "surrender": "policy_values",
    "profit": "profit_test",
    "risk": "loss_at_issue",
}
"""The module whose function of the same name makes each section. It is imported only then, to keep a quote quick."""
_SHORT = 2  # years


def builder_of(section: str, case: QuotedPolicy) -> Callable[..., Section]:
    """The function that makes a section."""
    module = "account_tables" if case.contract.account and section == "illustration" else BUILDERS[section]
    builder: Callable[..., Section] = getattr(import_module(f"premcalc.reports.sections.{module}"), section)
    return builder


def periods_of(one: Priced, asked: int | None, for_people: bool) -> int:
    """The rows a year of the tables: as asked, or else months for a policy of under two years.

    Scripts have always had years for a policy of one whole year, and keep them.
    """
    contract = one.policies.contract
    if contract.account and contract.periods == 1:
        if asked == 12:
            raise refusal("this account goes by steps of a year. Give account_step month, or use year.", "--every")
        return 1
    if asked == 12 and not 0 <= years_followed(one.policies)[0] <= limits.YEARS:
        raise refusal("this policy lasts too long to follow month by month. Give a term, or use year.", "--every")
    return asked or (12 if contract.end[0] < _SHORT and (for_people or contract.periods > 1) else 1)
