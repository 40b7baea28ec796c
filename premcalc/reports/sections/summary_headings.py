"""The heading and unit of each figure that pricing gives, such as the net premium P and the annuity factor ä."""

from premcalc.reports.document import Column, Unit
from premcalc.reports.language import later, tr

COLUMNS: dict[str, tuple[str, Unit]] = {
    "net_single_premium": (later("Net single premium"), "money"),
    "annuity_factor": (later("Annuity factor"), "factor"),
    "net_premium": (later("Net premium"), "money"),
    "gross_premium": (later("Gross premium"), "money"),
    "instalment": (later("Instalment"), "money"),
    "benefit": (later("Benefit"), "money"),
    "claim_probability": (later("Claim probability"), "chance"),
    "expected_profit": (later("Expected profit"), "money"),
    "fair_interest": (later("Fair interest"), "rate"),
    "reserve": (later("Reserve"), "money"),
    "target_premium": (later("Target premium"), "money"),
    "charged_premium": (later("Charged premium"), "money"),
    "account_at_maturity": (later("Account at maturity"), "money"),
    "account_lasts": (later("Years until the account runs out"), "years"),
    "maturity_return": (later("Holder's return at maturity"), "rate"),
    "surrender_value": (later("Surrender value"), "money"),
    "sum_at_risk": (later("Sum at risk"), "money"),
    "benefits_value": (later("Value of benefits"), "money"),
    "expenses_value": (later("Value of expenses"), "money"),
    "premiums_value": (later("Value of premiums"), "money"),
    "npv": (later("NPV of profit"), "money"),
    "profit_margin": (later("Profit margin"), "rate"),
    "irr": (later("IRR"), "rate"),
    "payback_year": (later("Payback year"), "whole"),
}


def figure_column(name: str, values: object) -> Column:
    """One of those figures, under its heading."""
    heading, unit = COLUMNS[name]
    return Column.of(name, tr(heading), unit, values)
