"""Life-table functions and commutation columns, as present values from the engine.

N and M are D times the value of an annuity and an insurance for life, so they are exact under a law too.
"""

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.contract.policies import Policies
from premcalc.contract.status import Status
from premcalc.contract.timing import AT_ONCE
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.ledger import Ledger, still_to_come
from premcalc.engine.valuation.present_values import present_values
from premcalc.mortality.base import RADIX

_OLDEST = 150


def years_to_show(policies: Policies) -> int:
    """Until nobody is left, or under a law until a year's survival is lost in rounding, or to age 150."""
    year = np.arange(max(int(_OLDEST - max(age[0] for age in policies.basis.ages)), 0) + 2)
    alive = _all_alive(policies, len(year))
    last = np.flatnonzero(alive[1:] <= 1e-16 * alive[:-1])
    return int(last[0]) + 1 if len(last) else len(year) - 1


def _all_alive(policies: Policies, years: int) -> Floats:
    many = policies.repeated(years)
    return state_chances(many, Position.of(many), np.arange(years))[policies.status.everyone]


def survivors(policies: Policies, life: int, years: int, radix: float | None = None) -> Floats:
    """l from the life's age on, where it is `radix`. By default it is 100,000 at an ultimate table's first age."""
    model, age = policies.basis.mortality[life], policies.basis.ages[life]
    time = np.arange(years + 1.0)[:, None]
    origin = np.minimum(np.ceil(model.first_age), age) if model.by_age_only and radix is None else age
    before = model.hazard(origin, (age - origin)[None])[0]
    return (radix or RADIX) * np.exp(-model.hazard(age, time)[:, 0] - np.where(np.isfinite(before), before, 0))


def life_columns(policies: Policies, years: int, interest: bool, radix: float | None = None) -> dict[str, Floats]:
    """The columns of a table of one life, or of two lives' joint status, for `policies` of whole-life cover of 1."""
    year, lives = np.arange(years), policies.status.lives
    many = policies.repeated(years)
    position = Position.of(many, year)
    flowing = many.with_terms(
        claims_paid=AT_ONCE, premiums=many.contract.premiums.changed(timings=AT_ONCE.repeated(years))
    )
    free = many.basis.at_rate(constant(0.0, years))
    alive = _all_alive(policies, years + 1) * np.prod([survivors(policies, life, 0, radix)[0] for life in range(lives)])
    dying = present_values(many, position, years=1).claim_probability
    columns = {"l": alive[:-1], "d": alive[:-1] * dying, "q": dying}
    if lives == 1:
        columns["force"] = policies.basis.mortality[0].force(policies.basis.ages[0], year[:, None].astype(float))[:, 0]
    columns["e"] = present_values(many.on(free), position).premiums - 1
    columns["e_complete"] = present_values(flowing.on(free), position).premiums
    if not interest:
        return columns
    discounted = alive[:-1] * (1 + policies.basis.interest) ** -(np.mean(policies.basis.ages) + year)
    columns["D"] = discounted
    for suffix, some in (("", many), ("_bar", flowing)):
        first, whole = (present_values(some, position, years=limit) for limit in (1, None))
        factors = {"D": first.premiums, "N": whole.premiums, "C": first.death, "M": whole.death}
        columns |= {name + suffix: discounted * factor for name, factor in factors.items()}
    for life, letter in enumerate("xy" if lives == 2 else ""):
        for suffix, some in (("", many), ("_bar", flowing)):
            ordered = some.with_terms(status=Status(lives, (life,)))
            for name, limit in (("C", 1), ("M", None)):
                columns[f"{name}{suffix}_{letter}_first"] = (
                    discounted * present_values(ordered, position, years=limit).death
                )
    return columns


def policy_columns(one: Policies, most_years: int) -> dict[str, Floats] | None:
    """D, N and M by the years since issue, for a policy that ends on the first death. None if they are too long."""
    cover = Policies(one.contract.whole_life(constant(1.0, 1)), one.basis)
    ledger = Ledger(cover)
    if not 0 < ledger.years[0] <= most_years:
        return None
    values = ledger.by_purpose(ledger.at_issue(ledger.payments))
    alive = np.prod([survivors(one, life, 0)[0] for life in range(one.status.lives)])
    first = alive * (1 + one.basis.interest[0]) ** -np.mean(one.basis.ages)
    d, c = (np.append(first * column[:, 0], 0) for column in (values.premiums, values.death))
    return {"D": d, "N": still_to_come(d), "M": still_to_come(c)}
