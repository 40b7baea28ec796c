"""The rules of a policy with profits."""

import numpy as np

from premcalc import limits
from premcalc.arrays import Mask, constant
from premcalc.book.fields import BASES, BONUS_RATES
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.products import Product
from premcalc.contract.basis import Basis
from premcalc.contract.bonuses import Bonus, Declared
from premcalc.contract.policies import Policies
from premcalc.contract.timing import years_begun
from premcalc.year_lists import YearLists

_OF_OTHER_BASES = tuple(f"{basis}_{rate}" for basis in BASES for rate in BONUS_RATES)
_FIELDS = (*BONUS_RATES, "vested_bonus", *_OF_OTHER_BASES)


def differs_from(group: PolicyGroup, field: str, usual: float = 0) -> Mask:
    """The rows in which a field is not its usual number in every year."""
    if lists := group.yearly(field):
        return np.broadcast_to((lists.each_year() != usual).any(axis=0), group.size)
    return np.asarray(group.floats(field, usual) != usual)


def with_bonuses(group: PolicyGroup, product: Product, policies: Policies) -> Policies:
    """The same policies with their bonuses, if they have any on some basis."""
    given = [field for field in _FIELDS if group.given(field) and group.shared(_adds_something(group, field))]
    if not given:
        return policies
    contract, size = policies.contract, group.size
    if product.name not in ("endowment", "term", "whole-life", "pure-endowment"):
        group.refuse(given[0], f"{product.noun} has no bonuses. Drop this field, or use an endowment or whole-life.")
        return policies
    if "terminal_bonus" in given and not contract.maturity:
        group.refuse("terminal_bonus", f"it is added at maturity, and {product.noun} has none. Drop this field.")
    changing = ~constant(contract.benefit.by_year is None and not contract.benefit.is_loan, size)
    changing = changing | (contract.benefit.growth != 0) | (contract.benefit.step != 0)
    group.refuse(given[0], "bonuses are added to a level benefit, and this one changes. Keep one of the two.", changing)
    group.refuse(given[0], "bonuses are not priced on deferred cover. Drop this field, or defer.", contract.defer > 0)
    if group.shared(contract.end % 1 != 0):
        group.refuse(given[0], "bonuses are added for whole policy years. Give a term of whole years.")
    if "vested_bonus" in given and policies.request.elapsed is None:
        group.refuse("vested_bonus", "it is the amount at the valuation date. Give elapsed or valuation_date too.")
    elif "vested_bonus" in given and policies.request.elapsed is not None:
        group.refuse(
            "vested_bonus", "no bonus has been added at issue. Drop this field.", policies.request.elapsed <= 0
        )
    rate, years = group.listed("bonus") or YearLists.shared([0.0], size), int(years_begun(contract.end).max())
    on_bonus, terminal = group.listed("bonus_on_bonus") or rate, group.floats("terminal_bonus")
    bonus = Bonus.rolled(rate, on_bonus, terminal, min(years, limits.YEARS))
    benefit = contract.benefit.changed(vests=group.value("bonus_vests", "end"))
    return policies.with_terms(benefit=benefit).assuming(bonus=bonus)


def _adds_something(group: PolicyGroup, field: str) -> Mask:
    return np.asarray(differs_from(group, field) | group.choices(field, lambda value: bool(getattr(value, "shift", 0))))


def as_declared(group: PolicyGroup, policies: Policies) -> Policies:
    """Once every basis is known. The other bases change only the bonuses that are still to come."""
    pricing, request, size = policies.bonus, policies.request, group.size
    given = [field for field in ("vested_bonus", *_OF_OTHER_BASES) if pricing and group.given(field)]
    if not pricing or not given:
        return policies
    if request.is_zeroized:
        group.refuse(given[0], "a zeroized reserve is found only on the bonuses of pricing. Use gross, or drop this.")
    if not policies.contract.surrender.values:
        lapsing = (policies.reserving or policies.basis).lapses
        if lapsing or (request.target_margin is not None and any(basis.lapses for basis in policies.bases)):
            cause = "surrender values that follow these bonuses are not priced with reserve_lapse or target_margin."
            group.refuse(given[0], f"{cause} Give surrender_values, or drop this field.")

    def with_profits(basis: Basis) -> Basis:
        return basis if basis.bonus else basis.changed(bonus=Bonus.none(size))

    time = constant(0.0, size) if request.elapsed is None else np.maximum(request.elapsed, 0)
    vested = None if request.elapsed is None else group.numbers("vested_bonus")
    declared = Declared.at(time, policies.contract.benefit, pricing, pricing, vested)
    return policies.on_each_basis(with_profits).asking(declared=declared)
