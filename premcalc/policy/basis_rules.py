"""The rules of the basis: interest, dependence and expenses."""

from typing import Any

import numpy as np

from premcalc.arrays import constant
from premcalc.mortality.dependence import Copula
from premcalc.policy.curves import Curve, MonthlyCurve
from premcalc.policy.fields import EXPENSES, FIELDS
from premcalc.policy.lives import MISSING
from premcalc.policy.policy_group import PolicyGroup

Fields = dict[str, Any]


def assumptions(group: PolicyGroup) -> Fields:
    """The fields of a `Basis`, other than its lives."""
    dependence = group.value("dependence") or None
    if dependence and group.lives != 2:
        group.refuse("dependence", f"it joins exactly two lives, and this policy has {group.lives}. Drop this field.")
    if isinstance(dependence, Copula) and abs(dependence.theta - dependence.independent) < 1e-14:
        dependence = None
    names = [name for name, field in FIELDS.items() if field.panel == EXPENSES]
    listed = {name: group.yearly(name) for name in names if group.yearly(name)}
    expenses = {name: group.floats(name, name in listed) for name in names}
    return {"dependence": dependence, "listed": listed, **expenses, **_interest(group)}


def _interest(group: PolicyGroup) -> Fields:
    if group.given("interest") and group.given("spot_rates"):
        group.refuse("spot_rates", "interest is given too. Keep one of them.")
    if not group.given("interest") and not group.given("spot_rates"):
        group.refuse("interest", f"{MISSING} Give the yearly rate, as in 5%.")
    rates, curve = group.yearly("interest"), group.value("interest")
    if spot := group.value("spot_rates"):
        group.warnings.extend(spot.assumed)
        growth = np.arange(1, len(spot.rates) + 1) * np.log1p(spot.rates)
        rates = (*np.expm1(np.diff(growth, prepend=0)).tolist(), spot.rates[-1])
        curve = spot.within and MonthlyCurve.through(sorted([*spot.within, *enumerate(spot.rates, 1)]))
    if isinstance(curve, Curve):
        return {"interest": constant(np.expm1(curve.long_force), group.size), "early_interest": (), "curve": curve}
    interest = constant(rates[-1], group.size) if rates else group.floats("interest")
    return {"interest": interest, "early_interest": rates[:-1], "curve": None}
