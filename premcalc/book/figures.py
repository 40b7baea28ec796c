"""The names of the figures that sum a policy up, and the fields that each one needs."""

from collections.abc import Iterable

from premcalc.book.fields import VALUATION_TIMES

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
    "charged_premium",
)
PREMIUMS_PAID = ("charged_premium", "target_premium", "gross_premium")
"""The first of these that a policy has is the premium that it pays, unless one is given."""
_TARIFF = {"premium_rate", "premium_rounding"}
_GIVEN_PREMIUM = [{"premium", *_TARIFF}, {"benefit", "payments"}]
_NEEDS = {
    "expected_profit": _GIVEN_PREMIUM,
    "fair_interest": _GIVEN_PREMIUM,
    "reserve": [set(VALUATION_TIMES)],
    "charged_premium": [_TARIFF],
    "target_premium": [{"target_margin"}],
    **{name: [{"hurdle_rate"}] for name in ("npv", "profit_margin", "irr", "payback_year")},
}
"""A figure needs one field of each set."""
BEYOND_PREMIUMS = frozenset(_NEEDS)


def summary_names(fields: Iterable[str]) -> list[str]:
    """The summary's columns for policies that may have these fields."""
    given = set(fields)
    return [name for name in FIGURES if all(some & given for some in _NEEDS.get(name, ()))]
