"""How figures are written for a user's locale."""

from premcalc.errors import refusal
from premcalc.readers.notation.conventions import Locale
from premcalc.reports.document import Style


def style_for(locale: Locale | None, decimals: int | None = None) -> Style:
    """How to write figures in a locale."""
    if decimals is not None and not 0 <= decimals <= 15:
        raise refusal(f"{decimals} is out of range. Write 0 to 15.", "--decimals")
    return Style(locale.decimal, locale.group, decimals, for_excel=True) if locale else Style(decimals=decimals)
