"""The columns of a loan book that may hold the loan's rate, which must never become the interest of pricing."""

from premcalc.readers.policies import lender_words
from premcalc.readers.policies.column_contents import Contents
from premcalc.readers.policies.field_names import unabbreviated, words_of

_LARGEST_FRACTION = 0.3  # a year; above it, a bare number is more likely per cent
_LARGEST_MONTHLY_FRACTION = 0.05
_LARGEST_PER_CENT = 100


def is_insurers(column: str) -> bool:
    """Whether a header says that its rate is that of pricing."""
    return not set(words_of(column)).isdisjoint(lender_words.PRICING)


def is_flat(column: str) -> bool:
    """Whether a header says that its rate is a flat one."""
    return "flat" in words_of(column)


def may_be_loans(column: str, contents: Contents) -> bool:
    """Whether a column is headed as a rate that could be the loan's, and holds numbers that could be rates."""
    words = set(unabbreviated(words_of(column)))
    if words.isdisjoint(lender_words.RATES) or not words.isdisjoint(lender_words.OTHER_RATES) or is_insurers(column):
        return False
    signed = any("%" in str(cell) for cell in contents.cells(column))
    return signed or contents.share(column, lambda number: 0 < number <= _LARGEST_PER_CENT) > 0.5


def marks_flat_loans(column: str, contents: Contents) -> bool:
    """Whether a column such as `Jenis bunga` says that some loans are at a flat rate."""
    headed = not set(unabbreviated(words_of(column))).isdisjoint(lender_words.METHODS)
    return headed and any("flat" in word for word in contents.words(column))


def option_for(column: str, field: str, contents: Contents) -> str:
    """The option that reads a column of rates as a field, in the unit that its cells show."""
    words = set(words_of(column))
    monthly = any(word.startswith(("month", "bulan", "bln")) for word in words)
    largest = _LARGEST_MONTHLY_FRACTION if monthly else _LARGEST_FRACTION
    per_cent = "%" not in words and contents.share(column, lambda number: number > largest) > 0.5
    return f'--column "{column}={field}{" (%)" * per_cent}"'


def advice_on(column: str, contents: Contents) -> str:
    """How to price with a column that may be the loan's rate."""
    if is_flat(column) or any("flat" in word for word in contents.words(column)):
        return f'For cover of the balance, give --loan-rate 0% --column "{column}=": {lender_words.FLAT}.'
    return (
        f"If it is the loan's rate on its balance, give {option_for(column, 'loan_rate', contents)}; "
        f'if it is a flat rate, --loan-rate 0% --column "{column}=".'
    )
