"""Columns whose header names a field, but whose values suggest another unit or another meaning."""

import re
from collections.abc import Collection, Mapping

from premcalc.book.fields import FIELDS
from premcalc.errors import quoted
from premcalc.readers.policies import lender_words, trade_words
from premcalc.readers.policies.column_contents import Contents
from premcalc.readers.policies.field_names import FieldName, is_unit, words_of
from premcalc.readers.policies.loan_columns import gives_way, named_by
from premcalc.readers.policies.translations import compared

_CALENDAR = range(1900, 2121)
_TERMS = range(61)  # years
_LONGEST_LOAN = 40  # years
_LARGEST_FRACTION = 10  # a rating of 1,000%


def holds_years(column: str, found: FieldName, contents: Contents) -> bool:
    """Whether what is named as an amount is a calendar year or a number of years: `annuity_year`, `Premium years`."""
    if not found.number or found.number.unit != "amount" or found.power or found.currency or found.key.field == "count":
        return False
    words = words_of(column)
    if words[-1] in trade_words.YEAR_WORDS and not re.search(r"[/(\[]", column) and "per" not in words:
        return contents.share(column, lambda number: number in _CALENDAR or number in _TERMS) > 0.5
    vague = found.tentative and FIELDS[found.key.field].version == 1 and len(words) == 1  # `Pension`
    return vague and len(contents.cells(column)) > 2 and contents.share(column, _is_unround_year) > 0.5


def _is_unround_year(number: float) -> bool:
    return 1950 < number < 2100 and number % 1 == 0 and number % 50 != 0


def per_cent_question(column: str, found: FieldName, contents: Contents) -> str | None:
    """The question, if a column that is headed as per cent seems to hold fractions."""
    if found.power != -2 or not found.number:
        return None
    largest = min(found.number.bare / found.periods, _LARGEST_FRACTION)
    if contents.share(column, lambda number: abs(number) <= largest) <= 0.5:
        return None
    number = min(contents.numbers(column), key=abs)
    return (
        f"the header {quoted(column)} says per cent, but its values look like fractions: {number:g} could be "
        f'{number * 100:g}% or {number:g}%. Give --column "{column}={found.key} (fraction)" for the first, '
        f'or --column "{column}={found.key} (%)" for the second.'
    )


def months_question(
    column: str, found: FieldName, contents: Contents, names: Collection[str], lent: bool
) -> str | None:
    """The question, if a loan's term has no unit and many of its values would suit months.

    Under a lender's own word, such as `Loan term`, any value would. `lent` says that the benefit is a loan's amount.
    """
    if not is_unitless_term(column, found):
        return None
    if gives_way(found) and contents.numbers(column):
        return unit_question(column, max(contents.numbers(column)))
    loans = lent or named_by([name for name in names if name not in FIELDS], lender_words.LOANS)
    if not loans and not named_by([column], lender_words.TENORS):
        return None
    if contents.share(column, _suits_months) < 1 / 3:
        return None
    return unit_question(column, max(filter(_suits_months, contents.numbers(column))))


def is_unitless_term(column: str, found: FieldName) -> bool:
    """Whether a column gives the term, and its header no unit."""
    return found.key.field == "term" and found.as_written and not any(map(is_unit, words_of(column)))


def unit_question(column: str, number: float) -> str:
    """The question about a term with no unit."""
    return (
        f"the column {quoted(column)} has no unit, and a loan's {number:g} could be months or years. "
        f'Give --column "{column}=term (months)" or --column "{column}=term (years)".'
    )


def _suits_months(number: float) -> bool:
    return _LONGEST_LOAN < number <= 12 * _LONGEST_LOAN or (number % 6 == 0 and number != 30)


def settle_sex_letters(fields: Mapping[str, FieldName], contents: Contents) -> str | None:
    """H is homme beside F, and is then translated. Beside M it may be hombre, and the result is the question."""
    letters = dict.fromkeys("hmf", 0.0)
    for column, found in fields.items():
        if found.key.field == "sex":
            for cell, rows in contents.counts(column).items():
                if compared(cell) in letters and compared(cell) not in contents.translations.of(found.key):
                    letters[compared(cell)] += rows
    if min(letters["h"], letters["m"]) > letters["f"]:
        return (
            "the sexes are H and M, so M could be male or mujer. "
            "For hombre and mujer, give --translate sex:H=male --translate sex:M=female; or else translate each."
        )
    if letters["h"] > letters["m"]:
        contents.translations = contents.translations.with_code("sex", "h", "male")
    return None
