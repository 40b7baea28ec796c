"""Actuarial factors for a benefit of 1: ₙp, ₙE, A, ²A, IA, ä and the rest, on any status of lives."""

from dataclasses import dataclass, replace

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.contract.basis import Basis
from premcalc.contract.cash_flows import paid_by_the_end
from premcalc.contract.curves import Curve
from premcalc.contract.payments import ByYear, Factor, Payment, Upon, While
from premcalc.contract.policies import Policies
from premcalc.contract.timing import AT_ONCE, YEAR_END, YEARLY, Timing, Timings, Years
from premcalc.engine.valuation.present_values import totals_of

FACTORS = (
    *("survival", "pure_endowment", "insurance", "insurance_continuous", "insurance_second_moment", "endowment"),
    *("increasing_insurance", "annuity_due", "annuity_immediate", "annuity_continuous", "expectation"),
    *("endowment_continuous", "endowment_second_moment", "claim_probability"),
)
BY_FREQUENCY = ("annuity_due_m", "annuity_due_woolhouse")
OF_A_LOAN = ("loan_insurance", "loan_insurance_continuous")


@dataclass(frozen=True)
class _Squared(Curve):
    """Twice another curve's force of interest."""

    curve: Curve

    def log_price(self, time: Floats) -> Floats:
        return 2 * self.curve.log_price(time)

    @property
    def long_force(self) -> float:
        return 2 * self.curve.long_force


def _doubled(basis: Basis) -> Basis:
    lists = basis.interest_by_year
    by_year = lists and replace(lists, table=lists.table * (2 + lists.table))
    curve = basis.curve and _Squared(basis.curve)
    return replace(basis, interest=basis.interest * (2 + basis.interest), interest_by_year=by_year, curve=curve)


def factors(policies: Policies, frequency: Timings) -> dict[str, Floats]:
    """Each factor, over the years from `defer` to the `end`. One is NaN where its sum does not converge."""
    p, size = policies, len(policies)
    one, zero = constant(1.0, size), constant(0.0, size)

    contract = p.contract

    def insurance(timing: Timing, *factors: Factor) -> list[Payment]:
        cover = Payment("death", Upon(p.status.claims, timing), one, contract.defer, contract.end, factors)
        return paid_by_the_end([cover], contract)

    def annuity(timings: Timings, start: Years = contract.defer, stop: Years = contract.end) -> list[Payment]:
        return [Payment("annuity", While(p.in_force, timings.counted_from(start)), one, start, stop)]

    def values(basis: Basis, **listed: list[Payment]) -> dict[str, Floats]:
        stepped = contract.benefit.changed(step=one)  # so that the sums are followed as far as IA needs
        some = p.on(basis).with_terms(benefit=stepped)
        totals = iter(totals_of(some, [payment for parts in listed.values() for payment in parts]))
        return {name: np.sum([next(totals) for _ in parts], axis=0) for name, parts in listed.items()}

    yearly, in_arrears = YEARLY.repeated(size), YEAR_END.repeated(size)
    factor = values(
        p.basis,
        pure_endowment=annuity(yearly, contract.end, contract.end + 1),
        at_start=annuity(yearly, contract.defer, contract.defer + 1),
        insurance=insurance(YEAR_END),
        insurance_continuous=insurance(AT_ONCE),
        increase=insurance(YEAR_END, ByYear(contract.defer, zero, counts=True)),
        annuity_due=annuity(yearly),
        annuity_immediate=annuity(in_arrears),
        annuity_continuous=annuity(AT_ONCE.repeated(size)),
        annuity_due_m=annuity(frequency),
    )
    factor |= values(
        _doubled(p.basis),
        insurance_second_moment=insurance(YEAR_END),
        at_the_end=annuity(yearly, contract.end, contract.end + 1),
    )
    factor |= values(
        p.basis.at_rate(zero),
        survival=annuity(yearly, contract.end, contract.end + 1),
        expectation=annuity(in_arrears),
        claim_probability=insurance(YEAR_END),
    )
    if contract.for_life:
        factor["survival"] = factor["pure_endowment"] = factor["at_the_end"] = zero
    lost = 0.5 if frequency.continuous else (frequency.frequency - 1) / (2 * frequency.frequency)
    factor["annuity_due_woolhouse"] = factor["annuity_due"] - lost * (factor["at_start"] - factor["pure_endowment"])
    factor["endowment"] = factor["insurance"] + factor["pure_endowment"]
    factor["endowment_continuous"] = factor["insurance_continuous"] + factor["pure_endowment"]
    factor["endowment_second_moment"] = factor["insurance_second_moment"] + factor["at_the_end"]
    factor["increasing_insurance"] = factor["insurance"] + factor["increase"]
    if not contract.for_life:  # Woolhouse's formula is for whole years of payments
        factor["annuity_due_woolhouse"] = np.where(contract.term % 1, np.nan, factor["annuity_due_woolhouse"])
    if loan := contract.loan:
        monthly, at_once = insurance(Timing(12, arrears=True), loan), insurance(AT_ONCE, loan)
        factor |= values(p.basis, loan_insurance=monthly, loan_insurance_continuous=at_once)
    return {name: np.asarray(factor[name]) for name in (*FACTORS, *BY_FREQUENCY, *OF_A_LOAN) if name in factor}
