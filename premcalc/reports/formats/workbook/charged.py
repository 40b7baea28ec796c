"""The premium as it is charged, as formulas of the tariff's inputs."""

from premcalc.contract.contract import Contract
from premcalc.reports.formats.workbook.formulas import Formula, in_year, term, to_nearest


def charged_in(contract: Contract, calculated: Formula, year: int) -> Formula:
    """A policy year's instalments in all. With no rate, the tariff rounds the `calculated` premium."""
    premiums, yearly = contract.premiums, calculated
    assert premiums.tariff
    tariff, parts = premiums.tariff, premiums.timing.frequency or 1
    instalment = yearly / parts
    if tariff.rate and tariff.fee:
        yearly = in_year(tariff.rate.first, year) * contract.benefit.amount[0] / 1000 + in_year(tariff.fee.first, year)
        instalment = yearly * tariff.modal_factor[0]
    instalment *= in_year(premiums.pattern.first if premiums.pattern else (), year)
    return (to_nearest(instalment, term(tariff.rounding[0])) if tariff.rounding[0] else instalment) * parts
