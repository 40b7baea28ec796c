"""Once each column of a loan book has its field: the questions and warnings where it may be priced as another cover."""

from premcalc.errors import Problem, quoted
from premcalc.readers.policies import lender_words, loan_rates
from premcalc.readers.policies.loan_columns import amount_lent
from premcalc.readers.policies.understanding import Understanding

_FALLING = ("loan_rate", "benefit_step", "benefit_growth")
_HALF_A_ROW = 0.5  # the counts of a long column are not whole


def check_loans(sheet: Understanding) -> None:
    """Add to a sheet's problems and warnings."""
    rates = [column for column, found in sheet.fields.items() if found.key.field == "loan_rate"]
    if rates and "loan_rate" not in sheet.overridden:
        _ask_if_flat(sheet, rates[0])
        _check_gaps(sheet, rates[0])
        _ask_if_repaid_at_once(sheet)
        _warn_of_repayment_frequency(sheet)
    elif sheet.loans and not any(sheet.has(field) or field in sheet.product_fields() for field in _FALLING):
        _warn_of_level_cover(sheet, sheet.loans)


def _ask_if_flat(sheet: Understanding, rates: str) -> None:
    for column in sheet.header.names:
        if column not in (*sheet.fields, *sheet.header.settled) and loan_rates.marks_flat_loans(column, sheet.contents):
            message = (
                f"the column {quoted(column)} says that some loans are at a flat rate, and {lender_words.FLAT}. "
                f"If all are, give --loan-rate 0%; or else write 0% for them in {quoted(rates)}, "
                f'and give --column "{column}=".'
            )
            sheet.problems.append(Problem(message, "loan_rate", sheet.place))


def _ask_if_repaid_at_once(sheet: Understanding) -> None:
    for column in sheet.header.names:
        unread = column not in (*sheet.fields, *sheet.header.settled)
        if unread and (kinds := sheet.contents.words(column) & set(lender_words.NOT_AMORTISED)):
            message = (
                f"the column {quoted(column)} says that some loans are {quoted(min(kinds))}, and loan_rate is for "
                "those repaid in level instalments. Leave the rate of the others empty for level cover, and give "
                f'--product term --column "{column}=".'
            )
            sheet.problems.append(Problem(message, "loan_rate", sheet.place))


def _warn_of_repayment_frequency(sheet: Understanding) -> None:
    for column, found in sheet.fields.items():
        doubtful = column not in ("frequency", *sheet.header.settled) and "premi" not in column.lower()
        if found.key.field == "frequency" and doubtful and "frequency" not in sheet.overridden:
            sheet.header.warnings.append(
                f"{sheet.place}: the column {quoted(column)} is read as how often premiums are paid. If it is how "
                f'often the loan is repaid, give --column "{column}=". The balance always falls monthly.'
            )


def _check_gaps(sheet: Understanding, rates: str) -> None:
    """An empty rate changes the default product, and with it the premium a hundredfold."""
    gaps = 0 < sheet.contents.filled(rates) < sheet.contents.rows(rates) - _HALF_A_ROW
    if not gaps or "loan_rate" in sheet.given_elsewhere():
        return
    if sheet.has("product"):
        if amount_lent(sheet.fields):
            message = f"a row that leaves {quoted(rates)} empty has level cover, which does not fall with its loan."
            sheet.header.warnings.append(f"{sheet.place}: {message} For a flat-rate loan, write 0%.")
        return
    message = (
        f"with no product, a row that leaves {quoted(rates)} empty is an endowment with a level benefit. "
        "Give each loan its rate, or give --product term for level cover in those rows."
    )
    if amount_lent(sheet.fields):
        sheet.problems.append(Problem(message, "loan_rate", sheet.place))
    else:
        sheet.header.warnings.append(f"{sheet.place}: {message}")


def _warn_of_level_cover(sheet: Understanding, sign: str) -> None:
    if any(product.on_death for product in sheet.products()):
        product = "" if sheet.has("product") else " With no product each is an endowment: give --product term."
        sheet.header.warnings.append(
            f"{sheet.place}: {quoted(sign)} suggests loans, but nothing gives loan_rate, so the benefit stays level. "
            f"For cover of the balance, give --loan-rate, which is 0% for a flat-rate loan.{product}"
        )
