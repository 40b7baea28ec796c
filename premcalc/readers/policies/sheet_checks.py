"""Once each column has its field: the questions and warnings where a sheet may not mean what it says."""

from premcalc.errors import Problem, quoted
from premcalc.readers.notation.conventions import squeezed
from premcalc.readers.policies import trade_words, two_readings
from premcalc.readers.policies.field_names import words_of
from premcalc.readers.policies.loan_checks import check_loans
from premcalc.readers.policies.loan_columns import amount_lent
from premcalc.readers.policies.understanding import Understanding


def check(sheet: Understanding) -> None:
    """Add to a sheet's problems and warnings."""
    if not sheet.header.keyed:
        _check_incomes(sheet)
        _ask_units(sheet)
        _warn_of_likely_meanings(sheet)
        check_loans(sheet)


def _check_incomes(sheet: Understanding) -> None:
    for column, found in sheet.fields.items():
        if found.key.field != "benefit" or all(product.annuity for product in sheet.products()):
            continue
        if found.periods > 1 or (not sheet.has("product") and {"annuity", "pension"} & set(words_of(column))):
            message = (
                f"the column {quoted(column)} is an income, which only an annuity pays. "
                f'Give --product annuity, or pass it through with --column "{column}=".'
            )
            sheet.problems.append(Problem(message, "benefit", sheet.place))


def _ask_units(sheet: Understanding) -> None:
    lent = amount_lent(sheet.fields)
    for column, found in sheet.fields.items():
        if column in sheet.header.with_unit or found.key.field in sheet.overridden:
            continue
        question = two_readings.per_cent_question(column, found, sheet.contents)
        question = question or two_readings.months_question(column, found, sheet.contents, sheet.header.names, lent)
        if question and squeezed(column) == "term" and not lent:  # the field's own name is in the field's own unit
            sheet.header.warnings.append(f"{sheet.place}: {question} It is read as years.")
        elif question:
            sheet.problems.append(Problem(question, str(found.key), sheet.place))
        elif lent and two_readings.is_unitless_term(column, found) and (bare := sheet.contents.numbers(column)):
            question = two_readings.unit_question(column, max(bare))
            sheet.header.warnings.append(f"{sheet.place}: {question} It is read as years.")


def _warn_of_likely_meanings(sheet: Understanding) -> None:
    """Where a default or a field's own meaning is often not what such a sheet intends."""
    couples = sheet.has_second_life() and any(p.annuity and not p.reversionary for p in sheet.products())
    if couples and not sheet.has("status"):
        sheet.header.warnings.append(
            f"{sheet.place}: nothing gives the status, so an annuity on two lives ends at the first death. "
            "For one that goes on to the survivor, give a column status with last-survivor in those rows."
        )
    for column, found in sheet.fields.items():
        unsaid = found.key.field == "premium" and found.periods == 1 and sheet.has("frequency")
        unsaid = unsaid and not found.per_instalment and column != "premium"
        if unsaid and set(words_of(column)).isdisjoint(trade_words.YEARLY_WORDS):
            sheet.header.warnings.append(
                f"{sheet.place}: the column {quoted(column)} is read as a year's total, whatever the frequency. "
                f'If it is a month\'s, give --column "{column}=premium (monthly)"; '
                f'if it is the amount paid each time, --column "{column}=premium (instalment)".'
            )
