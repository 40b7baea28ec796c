"""The heading and unit of each figure that pricing gives, such as the net premium P and the annuity factor ä."""

from premcalc.reports.document import Unit

COLUMNS: dict[str, tuple[str, Unit]] = {
    "net_single_premium": ("Net single premium", "money"),
    "annuity_factor": ("Annuity factor", "factor"),
    "net_premium": ("Net premium", "money"),
    "gross_premium": ("Gross premium", "money"),
    "instalment": ("Instalment", "money"),
    "benefit": ("Benefit", "money"),
    "claim_probability": ("Claim probability", "chance"),
    "expected_profit": ("Expected profit", "money"),
    "fair_interest": ("Fair interest", "rate"),
    "reserve": ("Reserve", "money"),
    "target_premium": ("Target premium", "money"),
    "npv": ("NPV of profit", "money"),
    "profit_margin": ("Profit margin", "rate"),
    "irr": ("IRR", "rate"),
    "payback_year": ("Payback year", "whole"),
}
