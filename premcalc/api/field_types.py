"""Each field's type, for editors. `make docs` writes this file from their declarations."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any, TypedDict

Text = str | None
Number = float | Text
Numbers = Sequence[float] | Number


class Fields(TypedDict, total=False):
    """Any of them may also be text, as its flag takes it."""

    ages: Numbers
    lives: Sequence[Mapping[str, Any]]
    name: Text | Sequence[Any]
    name1: Text
    name2: Text
    age: Number | Sequence[Any]
    age1: Number
    age2: Number
    born: date | int | Text | Sequence[Any]
    born1: date | int | Text
    born2: date | int | Text
    sex: Text | Sequence[Any]
    sex1: Text
    sex2: Text
    mortality: Any
    mortality1: Any
    mortality2: Any
    rating: Numbers | Sequence[Any]
    rating1: Numbers
    rating2: Numbers
    age_shift: Number | Sequence[Any]
    age_shift1: Number
    age_shift2: Number
    flat_extra: Numbers | Sequence[Any]
    flat_extra1: Numbers
    flat_extra2: Numbers
    improvement: Path | Number | Sequence[Any]
    improvement1: Path | Number
    improvement2: Path | Number
    married_force: Number | Sequence[Any]
    married_force1: Number
    married_force2: Number
    widowed_force: Number | Sequence[Any]
    widowed_force1: Number
    widowed_force2: Number
    risk_class: Text | Sequence[Any]
    risk_class1: Text
    risk_class2: Text
    id: Text
    notes: Text
    count: Number
    product: Text
    payments: Sequence[Mapping[str, Any]] | Text
    states: int | Sequence[Any] | Path | Text
    transitions: Mapping[str, Any] | Text
    status: Text
    order: int | Sequence[Any] | Path | Text
    term: Number
    end: date | int | Text
    defer: Number
    benefit: Numbers
    benefit_growth: Number
    benefit_step: Number
    loan_rate: Number
    maturity_benefit: Number
    maturity_while: int | Sequence[Any] | Path | Text
    claims_paid: Text
    start: date | int | Text
    age_basis: Text
    currency: Text
    premium: Number
    premium_term: Number
    premium_pattern: Numbers
    premium_growth: Number
    premium_rate: Numbers
    policy_fee: Numbers
    modal_factor: Number
    premium_rounding: Number
    frequency: int | Text
    premiums_while: int | Sequence[Any] | Path | Text
    refund_premiums: bool | Text
    refund_interest: Number
    refund_years: Text
    annuity_frequency: int | Text
    annuity_paid: Text
    guarantee: Number
    survivor_share: Number
    reduces_on: int | Sequence[Any] | Path | Text
    interest: Numbers
    spot_rates: int | Sequence[Any] | Path | Text
    fractional: Text
    dependence: Text
    base_year: Number
    bonus: Numbers
    bonus_on_bonus: Numbers
    bonus_vests: Text
    terminal_bonus: Number
    vested_bonus: Number
    account_step: Text
    allocation: Numbers
    account_fee: Numbers
    cover_charge: Numbers
    fund_return: Numbers
    fund_charge: Numbers
    death_pays: Text
    corridor: Numbers
    withdrawals: Numbers
    account_value: Number
    target_account: Number
    initial_expense: Number
    initial_commission: Number
    initial_loading: Number
    renewal_expense: Numbers
    renewal_commission: Numbers
    renewal_loading: Numbers
    claim_expense: Number
    maintenance_expense: Number
    expense_inflation: Number
    reserve_method: Text
    reserve_floor: Text
    reserve_values: Numbers
    surrender_values: Numbers
    surrender_method: Text
    surrender_charge: Numbers
    elapsed: Number
    elapsed_months: Number
    valuation_date: date | int | Text
    basis_from: Text
    alive: int | Sequence[Any] | Path | Text
    lapse: Numbers
    lapse_while: int | Sequence[Any] | Path | Text
    hurdle_rate: Number
    target_margin: Number
    reserve_mortality: Any
    reserve_rating: Numbers | Sequence[Any]
    reserve_age_shift: Number | Sequence[Any]
    reserve_flat_extra: Numbers | Sequence[Any]
    reserve_improvement: Path | Number | Sequence[Any]
    reserve_married_force: Number | Sequence[Any]
    reserve_widowed_force: Number | Sequence[Any]
    reserve_base_year: Number
    reserve_fractional: Text
    reserve_dependence: Text
    reserve_transitions: Mapping[str, Any] | Text
    reserve_bonus: Numbers
    reserve_bonus_on_bonus: Numbers
    reserve_terminal_bonus: Number
    reserve_interest: Numbers
    reserve_spot_rates: int | Sequence[Any] | Path | Text
    reserve_lapse: Numbers
    reserve_initial_expense: Number
    reserve_initial_commission: Number
    reserve_initial_loading: Number
    reserve_renewal_expense: Numbers
    reserve_renewal_commission: Numbers
    reserve_renewal_loading: Numbers
    reserve_claim_expense: Number
    reserve_maintenance_expense: Number
    reserve_expense_inflation: Number
    experience_mortality: Any
    experience_rating: Numbers | Sequence[Any]
    experience_age_shift: Number | Sequence[Any]
    experience_flat_extra: Numbers | Sequence[Any]
    experience_improvement: Path | Number | Sequence[Any]
    experience_married_force: Number | Sequence[Any]
    experience_widowed_force: Number | Sequence[Any]
    experience_base_year: Number
    experience_fractional: Text
    experience_dependence: Text
    experience_transitions: Mapping[str, Any] | Text
    experience_bonus: Numbers
    experience_bonus_on_bonus: Numbers
    experience_terminal_bonus: Number
    experience_interest: Numbers
    experience_spot_rates: int | Sequence[Any] | Path | Text
    experience_lapse: Numbers
    experience_initial_expense: Number
    experience_initial_commission: Number
    experience_initial_loading: Number
    experience_renewal_expense: Numbers
    experience_renewal_commission: Numbers
    experience_renewal_loading: Numbers
    experience_claim_expense: Number
    experience_maintenance_expense: Number
    experience_expense_inflation: Number
