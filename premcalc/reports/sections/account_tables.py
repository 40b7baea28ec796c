"""The sections of a quote of an account: its movements, and the client's illustration."""

import numpy as np

from premcalc.errors import refusal
from premcalc.reports.document import Column, Section
from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.periods import keys, period
from premcalc.reports.sections.savings_words import runs_out

HEADINGS = {
    "premium": later("Premium"),
    "allocated": later("Allocated"),
    "fees": later("Fees"),
    "cover_charges": later("Cover charges"),
    "growth": later("Growth"),
    "fund_charges": later("Fund charges"),
    "withdrawals": later("Withdrawals"),
    "account": later("Account"),
    "death_benefit": later("Death benefit"),
    "surrender_value": later("Surrender value"),
}


def _when(case: QuotedPolicy) -> list[Column]:
    if not case.contract.account:
        raise refusal("only the product account has this section. Leave it out.", "product")
    if not len(case.account.steps):
        raise refusal("the account has matured, and has no more movements. Leave this section out.", "account_value")
    last = case.account.last_steps(case.periods)
    year = Column.of("year", tr("Year"), "whole", last // case.contract.periods + 1)
    return [year] if case.periods == 1 else [year, Column.of("month", tr("Month"), "whole", last + 1)]


def _notes(case: QuotedPolicy) -> list[str]:
    notes = [tr("Balances are at the end of each {period}, before the next premium.", period=period(case))]
    if case.account.roll.account.value is not None:
        notes.append(tr("The first row starts from the balance given for the valuation date."))
    if case.account.runs_out:
        notes += [runs_out(case), tr("What is left is then paid out, as a withdrawal.")]
    elif not case.contract.for_life:
        notes.append(tr("The last surrender value is the maturity benefit."))
    return [" ".join(notes)]


def account(case: QuotedPolicy) -> Section:
    """Each period's movements, which add up to the change in the account."""
    when, movements = _when(case), case.account.movements(case.periods)._asdict()
    columns = [Column.of(name, tr(HEADINGS[name]), "money", values) for name, values in movements.items()]
    section = Section("account", tr("The account"), [*when, *columns], _notes(case), keys(case))
    return section.seen_as([*when, *(column for column in columns if any(column.values) or column.name == "account")])


def illustration(case: QuotedPolicy) -> Section:
    """What a client has paid and could get. Only the sum insured does not depend on the fund's return."""
    columns, table, steps = _when(case), case.account, case.contract.periods
    last, movements = table.last_steps(case.periods), table.movements(case.periods)
    for number, life in enumerate(case.lives, 1):
        heading = tr("Age {life}", life=number) if len(case.lives) > 1 else tr("Age")
        columns.append(Column.of(f"age{number}", heading, "age", life.age + np.minimum(last + 1, table.lasts) / steps))
    past = np.arange(len(table.history.instalment)) < table.first + bool(table.roll.part[0])
    paid_in = np.where(past & table.roll.account.catches_up, 0, table.history.instalment)
    taken = table.history.withdrawn[: table.first].sum() + np.cumsum(movements.withdrawals)
    insured = np.where(last < table.lasts, case.contract.benefit_in((last // steps)[:, None])[:, 0], np.nan)
    columns += [
        Column.of("premiums_paid", tr("Premiums paid"), "money", np.cumsum(paid_in)[last]),
        Column.of("death_benefit", tr("Death benefit (assumed)"), "money", movements.death_benefit),
        Column.of("surrender_value", tr("Surrender value (assumed)"), "money", movements.surrender_value),
    ]
    if taken.any():
        columns.append(Column.of("benefits_paid", tr("Taken out (assumed)"), "money", taken))
    promised = Column.of("guaranteed_benefit", tr("Sum insured (guaranteed)"), "money", insured)
    title = tr("Year by year") if case.periods == 1 else tr("Month by month")
    section = Section("illustration", title, [*columns, promised], _notes(case), keys(case))
    first_assumed = [column.name for column in columns].index("death_benefit")
    return section.seen_as([*columns[:first_assumed], *[promised] * any(promised.values), *columns[first_assumed:]])
