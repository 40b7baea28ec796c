"""The words for years and their parts, as they stand beside an age or a maturity."""

import re

MONTH_WORDS = "months?|bulan|monate?n?|mois|meses|mesi|maand(?:en)?"
YEAR_WORDS = "years?|tahun|jahre?n?|ans?|années?|años?|anos?|ann[oi]|jaar"
_UNITS = {
    1.0: f"y|yrs?|thn|th|{YEAR_WORDS}|年|年物|년|год|года|лет|år|lata?|rok|yıl|năm|ปี",
    1 / 4: "q|qtrs?|quarters?|kuartal|triwulan|quartale?|trimestres?",
    1 / 12: f"m|mos?|mths?|bln|{MONTH_WORDS}|m[eê]s|mese|[かヶカヵケ个個]?月|개월|мес|месяц(?:а|ев)?|tháng",
    7 / 365: "w|wks?|weeks?|minggu|wochen?|semaines?|semanas?|settiman[ae]|weken|週間?|周|주",
    1 / 365: "d|days?|hari|tage?|jours?|d[ií]as?|giorn[oi]|dag(?:en)?|日|天|일",
}
_PATTERNS = {years: re.compile(words) for years, words in _UNITS.items()}


def years_in_unit(word: str) -> float | None:
    """The length in years of the unit that a lower-case word names."""
    return next((years for years, pattern in _PATTERNS.items() if pattern.fullmatch(word)), None)
