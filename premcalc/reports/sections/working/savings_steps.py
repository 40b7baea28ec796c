"""The steps that derive one year's bonus, and one step of an account."""

from types import SimpleNamespace

import numpy as np

from premcalc.reports.language import tr, years
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.working.steps import Step, below, number, under_title

_YEAR_SHOWN = 2  # the first that starts with a balance


def bonus_steps(case: QuotedPolicy) -> list[Step]:
    """The bonuses R after one year, and what maturity pays."""
    bonus, contract = case.policies.bonus, case.contract
    if not bonus:
        return []
    year, benefit = min(_YEAR_SHOWN, int(contract.end[0])), float(contract.benefit.amount[0])
    before, after = (benefit * float(bonus.added.at(count)[0]) for count in (year - 1, year))
    rate, on_bonus = (number(float(rates.at(year - 1)[0])) for rates in (bonus.rate, bonus.on_bonus))
    old, tex_old = f"U{below(year - 1)}", f"U_{{{year - 1}}}"
    arithmetic = f"{number(before)} + {rate} × {number(benefit)} + {on_bonus} × {number(before)}"
    formula, latex = (
        f"U{below(year)} = {old} + β b + γ {old}",
        rf"U_{{{year}}} = {tex_old} + \beta \, b + \gamma \, {tex_old}",
    )
    steps = [Step(formula, latex, arithmetic, after)]
    said = [
        tr(
            "U is the bonuses so far. Year {year} adds the share β of the benefit b, and γ of U. A death has those "
            "added before it.",
            year=year,
        )
    ]
    if contract.maturity:
        last = benefit * float(bonus.added.at(contract.end)[0])
        arithmetic = f"({number(contract.maturity_amount[0])} + {number(last)}) × (1 + {number(bonus.terminal[0])})"
        amount = float(case.policies.maturity_amount[0])
        steps.append(Step("b′ = (b + Uₙ) (1 + τ)", r"b' = (b + U_n)(1 + \tau)", arithmetic, amount))
        said.append(tr("Maturity pays b′, with the terminal bonus τ."))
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
    benefit, funded = case.contract.benefit_in(np.full(1, year)), number(own.funded)
    lists = account.allocation, account.corridor, account.cover_charge, account.fee, account.fund_charge
    allocation, corridor, loading, fee, charge = (number(float(rates.at(year)[0])) for rates in lists)
    on_death = float(account.on_death(benefit, np.full(1, own.funded), year)[0])
    least, figures = ("b + F", f"{number(benefit[0])} + {funded}") if account.pays_both else ("b", number(benefit[0]))
    per = "" if account.periods == 1 else " / 12"
    steps = [
        Step(
            "F = A + a G",
            r"F = A + a \, G",
            f"{number(own.opening)} + {allocation} × {number(own.instalment)}",
            own.funded,
        ),
        Step(
            f"D = max({least}, κ F)",
            rf"D = \max({least}, \kappa F)",
            f"max({figures}, {corridor} × {funded})",
            on_death,
        ),
        Step(
            "C = λ q (D − F)",
            r"C = \lambda \, q \, (D - F)",
            f"{loading} × {number(own.q)} × ({number(on_death)} − {funded})",
            own.cover_charge,
        ),
        Step(
            "X = F − h f − C",
            r"X = F - h \, f - C",
            f"{funded} − {fee}{per} − {number(own.cover_charge)}",
            own.invested,
        ),
    ]
    said = tr(
        "The step of h years that starts after {years}, with a balance A. The share a of the instalment G is added. "
        "A death would pay D, which is at least κ times the account. The cover costs C, where q is the "
        "step's chance of "
        "a claim and λ the cover charge. The fee is f a year. What is left earns j, less the fund charge m.",
        years=years(at / account.periods),
    )
    if own.invested >= 0:
        rate = number(own.by**account.periods - 1)
        arithmetic = f"{number(own.invested)} × (1 + {rate})^(1{per}) × (1 − {charge}{per})"
        steps.append(
            Step("A′ = X (1 + j)^h (1 − h m)", r"A' = X \, (1 + j)^h \, (1 - h \, m)", arithmetic, own.closing)
        )
    return under_title(tr("One step of the account"), said, steps)
