"""The rules of the basis: interest, dependence and expenses."""

from typing import Any

import numpy as np

from premcalc.arrays import constant
from premcalc.book.fields import EXPENSES, FIELDS
from premcalc.book.policy_group import PolicyGroup
from premcalc.contract.curves import Curve, MonthlyCurve
from premcalc.errors import counted
from premcalc.mortality.dependence import Copula
from premcalc.rules.life_words import MISSING
from premcalc.rules.lives import Insured
from premcalc.rules.state_rules import has_states
from premcalc.year_lists import YearLists

Fields = dict[str, Any]


def assumptions(group: PolicyGroup) -> Fields:
    """The fields of a `Basis`, other than its lives."""
    dependence = group.value("dependence") or None
    if dependence and group.lives != 2:
        group.refuse("dependence", f"it joins exactly two lives, and this policy has {group.lives}. Drop this field.")
    if isinstance(dependence, Copula) and abs(dependence.theta - dependence.independent) < 1e-14:
        dependence = None
    names = [name for name, field in FIELDS.items() if field.panel == EXPENSES or name == "lapse"]
    listed = {name: lists for name in names if (lists := group.yearly(name))}
    expenses = {name: group.floats(name, name in listed) for name in names}
    group.shared(expenses["lapse"] > 0)  # a policy that can lapse has surrender values
    return {"dependence": dependence, "listed": listed, **expenses, **_interest(group), **_widowhood(group)}


def _widowhood(group: PolicyGroup) -> Fields:
    lives = range(1, group.lives + 1)
    factors = {name: tuple(group.floats(f"{name}_force", 1, life) for life in lives) for name in ("married", "widowed")}
    changed = [f"{name}_force" for name, factors in factors.items() if any(group.shared(f != 1) for f in factors)]
    for field in changed:
        if has_states(group):
            group.refuse(field, "with states, each transition has its own force. Give it times instead.")
        elif group.lives != 2:
            group.refuse(
                field, f"it is for a couple, and this policy has {counted(group.lives, 'life', 'lives')}. Drop it."
            )
        elif isinstance(group.value("dependence"), Copula):
            group.refuse(field, "a copula already says how a death changes the survivor's mortality. Keep one of them.")
    return factors if changed else {"married": (), "widowed": ()}


def check_from_birth(group: PolicyGroup, lives: list[Insured]) -> None:
    """A copula that joins ages at death needs each life's chance of reaching its age at issue."""
    if getattr(group.value("dependence"), "from_birth", False):
        for life in lives:
            group.shared(life.which)
            if not life.model.by_age_only or any(m.first_age for s in life.sources for m in s.models.values()):
                message = f"from=birth needs mortality by age alone from 0, and {life.source} as used here is not."
                group.refuse("dependence", f"{message} Use another mortality, or drop from=birth.")


def _interest(group: PolicyGroup) -> Fields:
    if group.given("interest") and group.given("spot_rates"):
        group.refuse("spot_rates", "interest is given too. Keep one of them.")
    if not group.given("interest") and not group.given("spot_rates"):
        group.refuse("interest", f"{MISSING} Give the yearly rate, as in 5%.")
    by_year = group.yearly("interest")
    curve = None if by_year else group.value("interest")
    if spot := group.value("spot_rates"):
        for assumed in spot.assumed:
            group.warn(assumed)
        growth = np.arange(1, len(spot.rates) + 1) * np.log1p(spot.rates)
        by_year = YearLists.shared([*np.expm1(np.diff(growth, prepend=0)), spot.rates[-1]], group.size)
        curve = spot.within and MonthlyCurve.through(sorted([*spot.within, *enumerate(spot.rates, 1)]))
    if isinstance(curve, Curve):
        interest = constant(np.expm1(curve.long_force), group.size)
        return {"interest": interest, "interest_by_year": None, "curve": curve, "market_curve": True}
    interest = np.broadcast_to(by_year.each_year()[-1], group.size) if by_year else group.floats("interest")
    by_year = by_year if by_year and group.shared(by_year.years > 1) else None
    return {"interest": interest, "interest_by_year": by_year, "curve": None, "market_curve": bool(spot)}
