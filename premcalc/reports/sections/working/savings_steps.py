"""The steps that derive one year's bonus, and one step of an account."""

from types import SimpleNamespace

import numpy as np

from premcalc.reports.language import tr, years
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.working.steps import Step, amount, money, number, under_title

_YEAR_SHOWN = 2  # the first that starts with a balance


def bonus_steps(case: QuotedPolicy) -> list[Step]:
    """The bonuses U after one year, and what maturity pays."""
    bonus, contract = case.policies.bonus, case.contract
    if not bonus:
        return []
    year, benefit = min(_YEAR_SHOWN, int(contract.end[0])), float(contract.benefit.amount[0])
    before, after = (benefit * float(bonus.added.at(count)[0]) for count in (year - 1, year))
    rate, on_bonus = (number(float(rates.at(year - 1)[0])) for rates in (bonus.rate, bonus.on_bonus))
    old = f"U_{{{year - 1}}}"
    arithmetic = f"{money(before)} + {rate} × {money(benefit)} + {on_bonus} × {money(before)}"
    steps = [amount(rf"U_{{{year}}} = {old} + g_1 \, b + g_2 \, {old}", arithmetic, after)]
    said = [
        tr(
            "U is the bonuses so far. Year {year} adds the share g₁ of the benefit b, and g₂ of U. A death has those "
            "added before it.",
            year=year,
        )
    ]
    if contract.maturity:
        last = benefit * float(bonus.added.at(contract.end)[0])
        arithmetic = f"({money(contract.maturity_amount[0])} + {money(last)}) × (1 + {number(bonus.terminal[0])})"
        steps.append(amount("b' = (b + U_n) (1 + g_3)", arithmetic, float(case.policies.maturity_amount[0])))
        said.append(tr("Maturity pays b′, with the terminal bonus g₃."))
    return under_title(tr("Bonus"), " ".join(said), steps)


def account_steps(case: QuotedPolicy) -> list[Step]:
    """The first step of the second year, or else the nearest to it that is in the table."""
    table, account = case.account, case.account.roll.account
    first = table.first + bool(account.value is not None and table.roll.part[0])
    at = max(min(max((_YEAR_SHOWN - 1) * account.periods, first), table.lasts - 1), 0)
    if at < first:
        return []
    own, year = (
        SimpleNamespace(**{name: float(part[at]) for name, part in table.history._asdict().items()}),
        at // account.periods,
    )
    benefit, funded = case.contract.benefit_in(np.full(1, year)), money(own.funded)
    lists = account.allocation, account.corridor, account.cover_charge, account.fund_charge
    allocation, corridor, loading, charge = (number(float(rates.at(year)[0])) for rates in lists)
    on_death, fee = float(account.on_death(benefit, np.full(1, own.funded), year)[0]), money(account.fee.at(year)[0])
    least, figures = ("b + F", f"{money(benefit[0])} + {funded}") if account.pays_both else ("b", money(benefit[0]))
    per = "" if account.periods == 1 else " / 12"
    steps = [
        amount(r"F = \text{AV} + a \, I", f"{money(own.opening)} + {allocation} × {money(own.instalment)}", own.funded),
        amount(rf"D = \max({least}, \kappa F)", f"max({figures}, {corridor} × {funded})", on_death),
        amount(
            r"C = \ell \, q \, (D - F)",
            f"{loading} × {number(own.q)} × ({money(on_death)} − {funded})",
            own.cover_charge,
        ),
        amount(r"Y = F - h \, f - C", f"{funded} − {fee}{per} − {money(own.cover_charge)}", own.invested),
    ]
    said = tr(
        "The step of h years that starts after {years}, with the balance AV. The share a of the instalment I is added. "
        "A death would pay D, which is at least κ times the account. The cover costs C, where q is the step's chance "
        "of a claim and ℓ the cover charge. The fee is f a year. What is left earns j, less the fund charge m.",
        years=years(at / account.periods),
    )
    if own.invested >= 0:
        rate = number(own.by**account.periods - 1)
        arithmetic = f"{money(own.invested)} × (1 + {rate})^(1{per}) × (1 − {charge}{per})"
        steps.append(amount(r"\text{AV}' = Y \, (1 + j)^{h} \, (1 - h \, m)", arithmetic, own.closing))
    return under_title(tr("One step of the account"), said, steps)
