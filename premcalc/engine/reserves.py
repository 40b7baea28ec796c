"""Reserves: the value of what is still to be paid, less that of the premiums still to come."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, constant
from premcalc.engine.in_force import POSSIBLE, InState, in_each_state, mean_in_force
from premcalc.engine.models.cohorts import Position, state_chances
from premcalc.engine.premiums import Priced, price
from premcalc.engine.present_values import Values, present_values, values_before, values_now_and_later
from premcalc.policy.policies import Policies
from premcalc.policy.products import PRODUCTS
from premcalc.policy.timing import FOR_LIFE

IN_FORCE = "in-force"
GUARANTEED = "guaranteed"
_YEARS_AVERAGED = 10
_CRVM_PREMIUM_YEARS = 19


def mean_benefit(policies: Policies) -> Floats:
    """S for the US rules: the mean benefit of the first ten years of cover."""
    if policies.level:
        return policies.benefit
    years = policies.defer + np.arange(_YEARS_AVERAGED)[:, None]
    return np.asarray(np.mean(policies.benefit_in(years), axis=0, where=years < policies.end))


def allowance(priced: Priced) -> Floats:
    """E: what the reserve method lets the first year's expenses take, to be won back from later premiums."""
    policies = priced.policies
    if policies.reserve_method == "zillmer":
        return policies.zillmer_rate * policies.benefit
    if policies.reserve_method not in ("fpt", "crvm"):
        return constant(0.0, len(policies))
    first = present_values(policies, years=1)
    cost = first.benefits + priced.net * first.refunds
    later = priced.values.premiums - first.premiums
    renews = later > 1e-12
    renewal = (priced.single_premium - cost) / later
    if policies.reserve_method == "fpt":
        return np.where(renews, renewal * first.premiums - cost, 0.0)
    capped = np.fmin(renewal, _nineteen_pay(policies))
    return np.where(renews, np.maximum(capped * first.premiums - cost, 0), 0.0)


def _nineteen_pay(policies: Policies) -> Floats:
    """The net premium of whole-life cover on the same lives a year older, paid for 19 years."""
    size = len(policies)
    zero, never = constant(0.0, size), constant(0, size)
    # A life in its table's last year cannot be a year older, and keeps its age.
    lives = zip(policies.basis.mortality, policies.basis.ages, strict=True)
    ages = tuple(np.where(age + 1 < model.limits(), age + 1, age) for model, age in lives)
    return price(
        policies.changed(
            ages=ages,
            product=PRODUCTS["whole-life"],
            defer=never,
            end=constant(FOR_LIFE, size),
            premium_term=constant(_CRVM_PREMIUM_YEARS, size),
            benefit=mean_benefit(policies),
            benefit_by_year=(),
            benefit_growth=zero,
            benefit_step=zero,
            solve_benefit=False,
            refund_premiums=False,
            premium_pattern=(),
            payments=(),
            elapsed=None,
        )
    ).net


def modified_reserve(priced: Priced, future: Values, year: Ints, allowed: Floats) -> Floats:
    """B(t) − (P + E / ä(0)) · ä(t), and 0 at issue."""
    reserve = future.net_loss(priced.net) - allowed / priced.values.premiums * future.premiums
    return np.where(year > 0, reserve, 0.0)


def _first_premiums_left(priced: Priced, position: Position) -> Floats:
    """The part of the first year's premiums still to come. A preliminary term takes its allowance from all of them."""
    left, all_of_them = (present_values(priced.policies, at, years=1).premiums for at in (position, None))
    return np.where(left > 0, left / all_of_them, 0)


def reserve(priced: Priced, future: Values, position: Position) -> Floats:
    """The reserve by the policies' own method, from the values of what follows the position."""
    method, year = priced.policies.reserve_method, position.since
    if method == "gross":
        balanced = (year == 0) & (priced.paid == priced.gross)
        return np.where(balanced, 0.0, future.gross_loss(priced.paid))
    allowed = allowance(priced)
    found = modified_reserve(priced, future, year, allowed)
    if method in ("fpt", "crvm") and (early := (year > 0) & (year < 1)).any():
        found = found + np.where(early, allowed * _first_premiums_left(priced, position), 0)
    return np.maximum(found, 0) if method == "crvm" else found


def reserve_in_force(priced: Priced) -> Floats:
    """Each policy's reserve at its `elapsed`, in its state or as Frasier's mean. NaN where that cannot occur."""
    policies, year, alive = priced.policies, priced.policies.elapsed, priced.policies.alive
    assert year is not None
    # Only what is linear in the values can be found from their mean, and crvm has a floor in each state.
    later = priced.later if policies.reserve_method != "crvm" or len(policies.in_force) == 1 else None
    if later and year.dtype.kind == "i":
        return np.where(np.isnan(later.premiums), np.nan, reserve(priced, later, Position.of(policies, year)))
    parts = []
    for some in in_each_state(priced, year, alive):
        if later:
            anniversary = np.ceil(some.position.since).astype(np.int64)
            future = values_before(some.priced.policies, some.position, anniversary, later.take(some.rows))
        else:
            future = present_values(some.priced.policies, some.position)
        parts.append((some, reserve(some.priced, future, some.position)))
    return mean_in_force(len(year), parts)


class ByState(NamedTuple):
    """Figures of one policy in one state: [figure, row], for the anniversaries `year`."""

    label: str
    year: Ints
    chance: Floats
    figures: Floats


def with_mean(years: int, parts: list[tuple[InState, Floats]]) -> list[ByState]:
    """Each state's figures, then their mean over the states in force."""
    chance = np.zeros(years)
    for some, _ in parts:
        chance[some.rows] += some.chance
    rows = np.flatnonzero(chance)
    states = [ByState(some.label, some.rows, some.chance, found) for some, found in parts]
    return [*states, ByState(IN_FORCE, rows, chance[rows], mean_in_force(years, parts)[..., rows])]


def reserve_table(one: Priced, last_year: int) -> list[ByState]:
    """The reserve, and the risk and savings parts of the net premium, at each anniversary in each state.

    The savings part takes the state's net reserve to its next value, after any annuity or staged payout. The
    risk part is the rest: the cost of the year's claims and changes of state.
    """
    years = min(last_year + 1, int(one.policies.end[0])) + 1  # one more, for the last savings part
    parts = []
    for some in in_each_state(one.repeated(years), np.arange(years)):
        priced, policies, year = some.priced, some.priced.policies, some.position.since
        future, first = (present_values(policies, some.position, years=limit) for limit in (None, 1))
        net = np.zeros(years + 1)
        net[year] = modified_reserve(priced, future, year, constant(0.0, len(year)))
        savings = policies.basis.discount(year + 1, year) * net[year + 1] - net[year] + first.annuity + first.maturity
        savings = np.where(year < policies.end, savings, 0)
        parts.append(
            (some, np.array([reserve(priced, future, some.position), priced.net * first.premiums - savings, savings]))
        )
    table = with_mean(years, parts)
    if one.policies.waits:  # each state's reserve is for a stay that has lasted, and some have only just begun
        each, year = one.repeated(len(table[-1].year)), table[-1].year
        table[-1].figures[0] = reserve(
            each, values_now_and_later(each.policies, year)[1], Position.of(each.policies, year)
        )
    table += _guaranteed(one, parts)
    kept = ((state, state.year <= last_year) for state in table)
    return [ByState(s.label, s.year[keep], s.chance[keep], s.figures[:, keep]) for s, keep in kept]


def _guaranteed(one: Priced, parts: list[tuple[InState, Floats]]) -> list[ByState]:
    """The reserve of an annuity whose status has failed, while its guarantee keeps it paying."""
    policies = one.policies
    begins, years = int(policies.defer[0]), int(policies.guarantee[0])
    if years < 2:
        return []
    year = np.arange(begins + 1, begins + years)
    at_start = state_chances(policies, Position.of(policies), policies.defer)
    share = policies.survivor_share[0]
    chance = np.full(len(year), sum(float(c[0]) for c in at_start.values()))
    level = np.full(
        len(year), sum(float(c[0]) * (1 if s in policies.unreduced else share) for s, c in at_start.items())
    )
    for some, _ in parts:
        inside = np.isin(some.rows, year)
        chance[some.rows[inside] - year[0]] -= some.chance[inside]
        level[some.rows[inside] - year[0]] -= (some.chance * some.position.level)[inside]
    keep = chance > max(POSSIBLE, 1e-14)
    if not keep.any():
        return []
    certain = policies.changed(end=policies.defer + policies.guarantee).repeated(int(keep.sum()))
    # The lives play no part in a certain annuity; only its level and the year do.
    position = Position.of(certain, year[keep])._replace(level=level[keep] / chance[keep])
    value = present_values(certain, position).annuity
    return [ByState(GUARANTEED, year[keep], chance[keep], np.array([value, 0 * value, 0 * value]))]
