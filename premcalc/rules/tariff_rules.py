"""The rules of the premium as it is charged: its growth, and a tariff."""

import numpy as np

from premcalc import limits
from premcalc.arrays import constant, distinct
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.written_payments import built_in
from premcalc.contract.tariff import Tariff
from premcalc.contract.terms import Premiums
from premcalc.contract.timing import years_begun
from premcalc.rules.life_words import MISSING
from premcalc.year_lists import YearLists, columns_of, factor_in

_USUAL_LOADING = (0.9, 1.25)  # a year's instalments, as a multiple of the yearly sum


def with_growth(group: PolicyGroup, premiums: Premiums) -> Premiums:
    """The same premiums, with any growth written out in their pattern."""
    growth = group.floats("premium_growth")
    if not group.shared(growth != 0):
        return premiums
    which, rows = distinct(growth, *columns_of(premiums.pattern))
    year = np.arange(min(int(years_begun(premiums.years).max()), limits.YEARS))[:, None]
    table = factor_in(premiums.pattern and premiums.pattern.take(rows), year) * (1 + growth[rows]) ** year
    return premiums.changed(pattern=YearLists(table, constant(len(year), len(rows)), which), growth=growth)


def tariff_of(group: PolicyGroup, premiums: Premiums) -> Tariff | None:
    """None where the premium is neither from a rate nor rounded."""
    rate, fee, rounding = group.listed("premium_rate"), group.listed("policy_fee"), group.floats("premium_rounding")
    frequency = np.maximum(premiums.timings.frequency, 1)
    modal = group.floats("modal_factor", np.nan)
    if not group.given("premium_rate"):
        message = "it is part of a tariff. Give premium_rate too, or drop this field"
        charged = np.asarray(fee.each_year().any(axis=0)) if fee else False
        group.refuse("policy_fee", f"{message}; for a cost, give maintenance_expense.", charged)
        group.refuse("modal_factor", f"{message}.", ~np.isnan(modal))
        if not group.shared(rounding > 0):
            return None
    elif not group.given("benefit") and not group.given("maturity_benefit"):
        group.refuse("benefit", f"{MISSING} premium_rate is for each 1,000 of it. Give the sum insured.")
    elif group.given("target_margin"):
        group.refuse("target_margin", "it finds the premium, and premium_rate gives it too. Keep one of them.")
    if premiums.timings.continuous:
        message = "a continuous premium has no instalment. Drop this field, or give another frequency."
        group.refuse("modal_factor", message, ~np.isnan(modal))
        group.refuse("premium_rounding", message, rounding > 0)
    group.warn(
        "modal_factor is each instalment's share of the year's sum, and here the instalments add up to far from "
        "that sum. Check it against frequency: for monthly premiums it is about 0.09.",
        (modal * frequency < _USUAL_LOADING[0]) | (modal * frequency > _USUAL_LOADING[1]),
    )
    if rate and "annuity" not in str(group.trait("product", built_in)):
        message = "premium_rate is over 1,000, so a year's premium is more than the benefit. Check its decimal mark."
        group.warn(message, np.asarray(rate.at(0) > 1000))
    return Tariff(rate, fee, np.where(np.isnan(modal), 1 / frequency, modal), rounding)
