"""The names of the figures that sum a policy up, and the fields that each one needs."""

import re
from collections.abc import Iterable

from premcalc.book.fields import VALUATION_TIMES
from premcalc.book.products import AN_ACCOUNT, MATURES
from premcalc.errors import InputError, Problem, listed, quoted, suggest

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
    "account_at_maturity",
    "account_lasts",
    "maturity_return",
)
ON_REQUEST = ("surrender_value", "sum_at_risk", "benefits_value", "expenses_value", "premiums_value")
"""Figures on the valuation date that only `--columns` gives."""
OF_PROFIT = ("npv", "profit_margin", "irr", "payback_year", "premiums_at_hurdle")
"""The last is never shown: it is what a total's margin is a share of."""
PREMIUMS_PAID = ("charged_premium", "target_premium", "gross_premium")
"""The first of these that a policy has is the premium that it pays, unless one is given."""
_TARIFF = {"premium_rate", "premium_rounding"}
_GIVEN_PREMIUM = [{"premium", *_TARIFF}, {"benefit", "payments"}]
_NEEDS = {
    "expected_profit": _GIVEN_PREMIUM,
    "fair_interest": _GIVEN_PREMIUM,
    **{name: [set(VALUATION_TIMES)] for name in ("reserve", *ON_REQUEST)},
    "charged_premium": [{*_TARIFF, AN_ACCOUNT}],
    "account_at_maturity": [{AN_ACCOUNT}],
    "account_lasts": [{AN_ACCOUNT}],
    "maturity_return": [{MATURES}],
    "target_premium": [{"target_margin"}],
    **{name: [{"hurdle_rate"}] for name in OF_PROFIT},
}
"""A figure needs one field of each set."""
BEYOND_PREMIUMS = frozenset(_NEEDS) - {"maturity_return"}


def summary_names(fields: Iterable[str]) -> list[str]:
    """The summary's columns for policies that may have these fields."""
    given = set(fields)
    return [name for name in FIGURES if all(some & given for some in _NEEDS.get(name, ()))]


def chosen_names(written: str | Iterable[str], fields: Iterable[str]) -> list[str]:
    """The figures that `--columns` names, in its order. With none, the summary's."""
    given, known = set(fields), (*FIGURES, *ON_REQUEST)
    items = (name.strip() for text in ([written] if isinstance(written, str) else written) for name in text.split(","))
    names = list(dict.fromkeys(re.sub("[- ]", "_", name.lower()) for name in items if name))
    problems = []
    for name in names:
        if name not in known:
            problems.append(f"there is no result {quoted(name)}.{suggest(name, known)} Write {listed(known)}.")
        elif lacking := [some for some in _NEEDS.get(name, ()) if not some & given]:
            problems.append(f"{name} needs {listed(sorted(lacking[0]))}. Give one, or leave {name} out.")
    if problems:
        raise InputError(*(Problem(message, "--columns") for message in problems))
    return names or summary_names(given)
