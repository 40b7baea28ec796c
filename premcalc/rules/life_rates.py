"""The rules that give one life its rates: the table for its sex and year, any improvement, and any rating."""

from premcalc.arrays import Floats, differs, nonzero
from premcalc.book.policy_group import PolicyGroup
from premcalc.mortality.adjusted import Adjusted, Improved, Improvement
from premcalc.mortality.base import Mortality, Rates
from premcalc.mortality.fractional import Interpolated, Reassessed
from premcalc.mortality.laws import EstimatedPareto, Pareto
from premcalc.mortality.life_table import CalendarTable
from premcalc.mortality.source import ModelT, MortalitySource, ScaleSource, Source
from premcalc.mortality.stacked import Stacked
from premcalc.rules.ages import calendar_year
from premcalc.rules.life_words import MISSING, missing, who


def rates_of(group: PolicyGroup, life: int, source: MortalitySource) -> Rates | None:
    """The life's table or law, with any improvement."""
    rates, improvement = table_of(group, life, source), _improvement(group, life)
    if rates is None or group.unreadable("rating", "flat_extra", "improvement", life=life):
        return None
    return Improved(rates, improvement) if improvement else rates


def table_of(group: PolicyGroup, life: int, source: MortalitySource) -> Rates | None:
    """A table or law for the life's sex and year of issue."""
    rates: Rates | None = _by_sex(group, life, source)
    if isinstance(rates, CalendarTable):
        rates = _along_cohort(group, life, source, rates)
    if isinstance(rates, Pareto):
        group.warn("Pareto's force of mortality falls with age: it suits teaching, not real pricing.")
    if isinstance(rates, EstimatedPareto):
        if not group.given("term"):
            message = "pareto estimates theta from the policy's term, and there is none. Write pareto:theta=0.25."
            group.refuse(group.key("mortality", life), message)
        term = group.shared(group.years("term"))
        if term % 1:
            message = "pareto estimates theta from whole years, and the term is in months. Write pareto:theta=0.25."
            group.refuse(group.key("mortality", life), message)
        rates = EstimatedPareto(term) if term and not term % 1 else None
    return rates


def adjusted(group: PolicyGroup, life: int, rates: Rates, age: Floats) -> Mortality:
    """The rates with each row's rating and flat extra, and a rule for the time within each year."""
    ratings, extras = group.yearly("rating", life), group.yearly("flat_extra", life)
    rating, extra = group.floats("rating", 1, life), group.floats("flat_extra", bool(extras), life)
    if isinstance(rates, Mortality):  # a law is exact only where nothing adjusts it
        group.shared((rating != 1) | (extra != 0))
    if differs(rating, 1) or nonzero(extra) or ratings or isinstance(rates, Improved | Stacked):
        rates = Adjusted(rates, rating, extra, (ratings, extras))
    if (ratings or extras) and (age % 1).any():
        return Reassessed(rates, group.value("fractional", "udd"))
    return within_years(group, rates)


def within_years(group: PolicyGroup, rates: Rates) -> Mortality:
    """A law as it is, or else the rates with a rule for the time within each year."""
    if isinstance(rates, Mortality) and not group.given("fractional"):
        return rates
    return Interpolated(rates, group.value("fractional", "udd"))


def start_year(group: PolicyGroup) -> int | None:
    """The calendar year of issue."""
    start = group.numbers("start")
    year: int | None = group.value("start") if start is None else group.shared(calendar_year(start))
    return year


def _along_cohort(group: PolicyGroup, life: int, source: MortalitySource, table: CalendarTable) -> Rates | None:
    """A table by calendar year, from the year in which the policy starts."""
    if not group.given("start"):
        group.refuse("start", f"{MISSING} {source} needs the policy's start date, as in 2025-07-01.")
    scale: ScaleSource | None = group.value("improvement", life=life)
    if scale and any(model.falls.any() for model in scale.models.values()):
        message = f"{source} already changes with the years. Leave improvement out."
        group.refuse(group.key("improvement", life), message)
    year = None if group.unreadable("start") else start_year(group)
    if year is None:
        return None
    if year < table.first_year:
        group.refuse(
            "start", f"{source} begins in {table.first_year}, after {year}. Use a table that covers that year."
        )
        return None
    return table.issued_in(year)


def _by_sex(group: PolicyGroup, life: int, source: Source[ModelT]) -> ModelT | None:
    sex = group.value("sex", life=life)
    model = source.for_sex(sex)
    for assumed in source.assumed:
        group.warn(assumed)
    if model is None and sex:
        cause = f"{source} has no {sex} rates."
        group.refuse(group.key("sex", life), lambda row: f"{cause} Give {who(group, life, row)} a table of their own.")
    elif model is None and not group.given("sex", life):
        missing(group, "sex", life, f"{source} has different rates for men and women: give male or female.")
    if sex and source.labelled not in (None, sex):
        group.warn(f"{source} is for {source.labelled}s, and is used for a {sex} life.")
    return model


def _improvement(group: PolicyGroup, life: int) -> Improvement | None:
    source: ScaleSource | None = group.value("improvement", life=life)
    if source is None:
        return None
    scale = _by_sex(group, life, source)
    if scale is not None and not scale.falls.any():
        return None
    if not group.given("base_year"):
        group.refuse("base_year", f"{MISSING} Improvement runs from the year that the rates are for, as in 2019.")
    if not group.given("start"):
        group.refuse("start", f"{MISSING} Improvement needs the policy's start date, as in 2025-07-01.")
    base, year = group.numbers("base_year"), start_year(group)
    if scale is None or base is None or year is None:
        return None
    found = Improvement(scale, int(group.shared(base)), year)
    if scale.first_year is not None and min(found.base_year, found.issue_year) < scale.first_year - 1:
        group.refuse(
            group.key("improvement", life),
            f"{source} begins in {scale.first_year}, so base_year and start cannot be before {scale.first_year - 1}.",
        )
    return found
