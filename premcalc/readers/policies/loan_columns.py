"""What a sheet's columns say of loans: whether it is a loan book, and whether a lender's word means something else."""

from collections.abc import Collection, Mapping, Sequence

from premcalc.book.fields import BASES
from premcalc.book.products import Product
from premcalc.errors import quoted
from premcalc.readers.policies import lender_words
from premcalc.readers.policies.column_contents import Contents
from premcalc.readers.policies.doubtful_columns import mostly_beside
from premcalc.readers.policies.field_names import FieldName, words_of

_SAYS_THE_SAME = {
    "benefit": ("benefit",),
    "term": ("term",),
    "end": ("term",),
    "start": ("start",),
    "loan_rate": ("benefit_step", "benefit_growth"),
}
_DATED = ("born", "end", "valuation_date", "improvement", *(f"{basis}_improvement" for basis in BASES))
"""The fields that have a use for a start date."""


def gives_way(found: FieldName) -> bool:
    """Whether a column is read only if nothing older says the same."""
    return found.tentative and (found.of_loan or found.key.field in ("end", "loan_rate"))


def amount_lent(fields: Mapping[str, FieldName]) -> bool:
    """Whether the benefit is read from a column that a lender's word names."""
    return any(gives_way(found) and found.key.field == "benefit" for found in fields.values())


def sign_of_loans(names: Sequence[str], fields: Mapping[str, FieldName]) -> str | None:
    """The column that shows a sheet to be a loan book, if one does."""
    lent = [name for name, found in fields.items() if found.of_loan and found.key.field in ("benefit", "term")]
    rates = [name for name, found in fields.items() if found.key.field == "loan_rate"]
    words = lender_words.OF_LOANS if not has_months(fields) else (*lender_words.LOANS, *lender_words.TENORS)
    return next(iter([*lent, *rates, *named_by(names, words)]), None)


def named_by(names: Sequence[str], words: Collection[str]) -> list[str]:
    """The columns whose headers have any of some words."""
    return [name for name in names if any(word in words for word in words_of(name))]


def has_months(fields: Mapping[str, FieldName]) -> bool:
    """Whether the term's header says that it is in months."""
    return any(found.key.field == "term" and found.periods > 1 for found in fields.values())


def older_claim(
    column: str, fields: Mapping[str, FieldName], contents: Contents, given: Collection[str]
) -> tuple[str, str] | None:
    """What already says the same as a column that `gives_way`, and what to do. `given` are fields from elsewhere."""
    found = fields[column]
    field = found.key.field
    same = {*_SAYS_THE_SAME[field], *((field,) if found.of_loan else ())}
    for other, theirs in fields.items():
        if theirs.key.field not in same or (gives_way(theirs) and (theirs.of_loan or not found.of_loan)):
            continue
        if theirs.key.field == field or (contents.besides_zeros(other) and mostly_beside(column, other, contents)):
            return f"{quoted(other)} already gives {theirs.key}", f'To read it instead, give --column "{other}=".'
    if elsewhere := [name for name in _SAYS_THE_SAME[field] if name in given]:
        return f"a flag, a default or a product file already gives {elsewhere[0]}", "To read it, leave that out."
    others = {name: theirs for name, theirs in fields.items() if name != column}
    finds_benefit = "premium" in given or any(theirs.key.field == "premium" for theirs in others.values())
    if field == "benefit" and finds_benefit and not sign_of_loans(list(fields), others):  # it may be a policy loan
        return "the benefit is found from the premium", f'If it is the benefit, give --column "{column}=benefit".'
    return _second_choice(column, fields, contents)


def _second_choice(column: str, fields: Mapping[str, FieldName], contents: Contents) -> tuple[str, str] | None:
    """A loan's term comes before its end date, and a list of benefits before its rate."""
    field = fields[column].key.field
    for other, theirs in fields.items():
        if field == "end" and theirs.key.field == "term" and mostly_beside(column, other, contents):
            return f"{quoted(other)} already gives term", f'To read it instead, give --column "{other}=".'
        if field == "loan_rate" and theirs.key.field == "benefit":
            lists = sum(rows for cell, rows in contents.counts(other).items() if ";" in str(cell))
            if lists > contents.filled(other) / 2:
                return f"{quoted(other)} lists the benefit by year", "For a loan, give its amount alone."
    return None


def of_no_use(found: FieldName, products: Sequence[Product], given: Collection[str]) -> str | None:
    """Why these policies have no use for a column that `gives_way`. `given` has every field that they have."""
    field = found.key.field
    if field == "start":
        return "nothing needs a start date" if all(name not in given for name in _DATED) else None
    if not products or field == "benefit":
        return None
    if field == "loan_rate" and all(product.annuity or product.term == "none" for product in products):
        return "none of these products can cover a loan"
    if found.of_loan and field != "loan_rate" and all(product.term != "needed" for product in products):
        return "none of these products needs a term"
    return None
