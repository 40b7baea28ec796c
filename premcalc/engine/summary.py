"""The figures that sum a policy up, such as its premiums and its reserve, for one policy or a million."""

from collections.abc import Iterable

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.book.fields import VALUATION_TIMES
from premcalc.engine.premiums.claim_probability import claim_probability
from premcalc.engine.premiums.equivalence import Priced, price
from premcalc.engine.premiums.fair_interest import fair_interest
from premcalc.engine.reserves.at_date import reserve_in_force

FIGURES = (
    "net_single_premium",
    "annuity_factor",
    "net_premium",
    "gross_premium",
    "instalment",
    "benefit",
    "claim_probability",
    "expected_profit",
    "fair_interest",
    "reserve",
    "target_premium",
    "npv",
    "profit_margin",
    "irr",
    "payback_year",
)
_GIVEN_PREMIUM = [{"premium"}, {"benefit", "payments"}]
_NEEDS = {
    "expected_profit": _GIVEN_PREMIUM,
    "fair_interest": _GIVEN_PREMIUM,
    "reserve": [set(VALUATION_TIMES)],
    "target_premium": [{"target_margin"}],
    **{name: [{"hurdle_rate"}] for name in ("npv", "profit_margin", "irr", "payback_year")},
}
"""A figure needs one field of each set."""
BEYOND_PREMIUMS = frozenset(_NEEDS)


def summary_names(fields: Iterable[str]) -> list[str]:
    """The summary's columns for policies that may have these fields."""
    given = set(fields)
    return [name for name in FIGURES if all(some & given for some in _NEEDS.get(name, ()))]


def summary_figures(priced: Priced) -> dict[str, Floats]:
    """Each figure that these policies have. `fair_interest` is NaN where there is none."""
    p, values = priced.policies, priced.values
    frequency = np.maximum(p.premiums_paid.frequency, 1)
    figures = {
        "net_single_premium": priced.single_premium,
        "annuity_factor": values.premiums,
        "net_premium": priced.net,
        "gross_premium": priced.gross,
        "instalment": priced.paid / frequency,
        "benefit": p.benefit if p.has_benefit else constant(np.nan, len(p)),
        "claim_probability": claim_probability(priced),
    }
    if p.premium is not None and not p.solve_benefit and p.target_margin is None:
        figures |= {
            "expected_profit": -values.gross_loss(priced.paid),
            "fair_interest": fair_interest(priced),
        }
    if p.elapsed is not None:
        figures["reserve"] = reserve_in_force(priced)
    return {**figures, **priced.profit}


def premium_parts(priced: Priced) -> dict[str, Floats]:
    """The shares of the premium paid that go to each use. They sum to 1, and are NaN where none is paid."""
    values, paid = priced.values, priced.paid
    parts = {
        "cover": values.death + values.annuity + paid * values.refunds,
        "maturity": values.maturity,
        **({"surrenders": values.surrenders} if priced.policies.basis.lapses else {}),
        "commission": paid * values.commission,
        "expenses": values.expenses,
        "profit": np.where(
            np.isclose(paid, priced.gross, 1e-12, 0), constant(0.0, len(paid)), -values.gross_loss(paid)
        ),
    }
    income = np.where(paid > 0, paid * values.premiums, np.nan)
    return {name: value / income for name, value in parts.items()}


def premium_if_independent(priced: Priced) -> Floats:
    """The gross premium for the same benefit, if the lives did not depend on each other."""
    return price(priced.policies.changed(dependence=None, married=(), widowed=(), solve_benefit=False)).gross
