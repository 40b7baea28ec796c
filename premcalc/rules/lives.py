"""The rules for each life: its age, and the mortality model that its fields add up to."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc import limits
from premcalc.arrays import Floats, Ints, constant, nonzero, take
from premcalc.book.policy_group import PolicyGroup
from premcalc.mortality.base import Mortality, Rates
from premcalc.mortality.fractional import Interpolated
from premcalc.mortality.life_table import ByPolicyYear, CalendarTable, LifeTable
from premcalc.mortality.listed_force import ListedForce
from premcalc.mortality.source import EITHER, MortalitySource, Source
from premcalc.mortality.stacked import Stacked
from premcalc.rules.ages import age_on, calendar_year
from premcalc.rules.life_rates import adjusted, rates_of, start_year, table_of, within_years
from premcalc.rules.life_words import MISSING, missing, who

_DEFAULT_TABLE_ENDS = 112


class Insured(NamedTuple):
    """One life of every row. `rated_age` includes any age shift, and `sources[which[row]]` is a row's table or law."""

    age: Floats
    rated_age: Floats
    sources: list[MortalitySource]
    which: Ints
    model: Mortality

    @property
    def source(self) -> MortalitySource:
        """The table or law of the first row, and so of a policy on its own."""
        return self.sources[int(self.which[0])]

    @property
    def on_several(self) -> bool:
        """Whether the rows are on tables or laws of different names."""
        return len(set(map(str, self.sources))) > 1

    @property
    def has_mortality(self) -> bool:
        """Whether it has a mortality of its own, as a life has not that only gives its age to some transitions."""
        return not isinstance(self.model, ListedForce)


def mortality_names(lives: list[Insured], row: int = 0) -> list[str]:
    """The tables and laws that a row's lives are on, each once."""
    return list(dict.fromkeys(str(life.sources[life.which[row]]) for life in lives))


def insured(group: PolicyGroup, life: int, default: MortalitySource, end: Ints) -> Insured | None:
    """One life, or None where something about it is wrong in every row."""
    age = _age(group, life)
    if group.unreadable("mortality", life=life):
        return None
    shift = group.floats("age_shift", 0, life)
    rated_age = age + shift if age is not None and nonzero(shift) else age
    law = group.trait("mortality", _law, life)
    if law:
        group.value("sex", life=life)  # a law is exact only on its own, so the sexes are not stacked as tables are
    if rated_age is not None and isinstance(law, ByPolicyYear):
        rated_age = np.floor(rated_age)  # its years are those of the policy, whenever the birthday is
    sources: list[MortalitySource] = []
    tables: list[Rates] = []
    number, parts = group.parts(*_table_columns(group, life))
    places = np.zeros(len(parts), np.int64)
    for at, part in enumerate(parts):
        source: MortalitySource = part.value("mortality", default, life)
        rates = rates_of(part, life, source)
        if rates is not None and age is not None and rated_age is not None:
            places[at] = len(tables)
            sources.append(source)
            tables.append(rates)
            if _may_not_cover(part, rates, rated_age, end):
                model = adjusted(part, life, rates, part.own(rated_age))
                found = Insured(part.own(age), part.own(rated_age), [source], constant(0, 1), model)
                _check_age(part, life, found)
                _warn_past_last_age(part, found, part.own(end))
                _warn_past_last_year(part, life, found, part.own(end))
    if not tables or age is None or rated_age is None:
        return None
    which = number if len(tables) == len(parts) else take(places, number)
    one_law = all(isinstance(rates, Mortality) for rates in tables)  # the rows share their law and their sex
    stacked = tables[0] if len(tables) == 1 or one_law else Stacked(tables, which)
    return Insured(age, rated_age, sources, which, adjusted(group, life, stacked, rated_age))


def _may_not_cover(group: PolicyGroup, rates: Rates, age: Floats, end: Ints) -> bool:
    """Whether some rates must be checked row by row. A plain table that spans all the ages need not."""
    if isinstance(rates, Mortality) or group.given("fractional") or not rates.by_age_only:
        return True
    oldest = age.max()
    inside = np.ceil(rates.first_age) <= age.min() and oldest < rates.age_limit - 1
    return not inside or (rates.closed_at < np.inf and oldest + end.max() > rates.closed_at)


def without_mortality(group: PolicyGroup, life: int) -> Insured | None:
    """A life that has only an age, because the transitions between its states have their own rates."""
    if (age := _age(group, life)) is None:
        return None
    rated_age = age + group.floats("age_shift", 0, life)
    group.refuse(group.key("age_shift", life), "it takes the age below 0. Use a smaller shift.", rated_age < 0)
    model = ListedForce((0.0,))
    return Insured(age, rated_age, [Source("transitions", {EITHER: model})], constant(0, group.size), model)


def on_table(
    group: PolicyGroup, life: int, source: MortalitySource, found: Insured, end: Ints, ends_policy: bool
) -> Mortality | None:
    """A transition's own table or law for a life, by its sex. Only a way out of the policy may be closed."""
    tables: list[Rates] = []
    start = group.numbers("start")
    by_year = [calendar_year(start)] if source.by_calendar_year and start is not None else []
    if _law(source):
        group.value("sex", life=life)
    number, parts = group.parts(group.cells("sex", life)[1], *by_year)
    places = np.zeros(len(parts), np.int64)
    for at, part in enumerate(parts):
        if (rates := table_of(part, life, source)) is None:
            continue
        places[at] = len(tables)
        tables.append(rates)
        model, years = within_years(part, rates), part.own(end)
        own = Insured(part.own(found.age), part.own(found.rated_age), [source], constant(0, 1), model)
        _check_age(part, life, own)
        _warn_past_last_year(part, life, own, years)
        if ends_policy:
            _warn_past_last_age(part, own, years)
        else:
            message = (
                f"{source} ends at {model.closed_at - 1:g}, before the policy does. Extend it, or shorten the term."
            )
            part.refuse("term", message, own.rated_age + years > model.closed_at)
    if not tables:
        return None
    return within_years(group, Stacked(tables, take(places, number)) if len(tables) > 1 else tables[0])


def _table_columns(group: PolicyGroup, life: int) -> list[NDArray[Any]]:
    """What decides a row's rates before any rating."""
    sources, source = group.cells("mortality", life)
    columns, improves = [source, group.cells("sex", life)[1]], group.given("improvement", life)
    by_year = any(getattr(source, "by_calendar_year", False) for source in sources)
    if (improves or by_year) and (start := group.numbers("start")) is not None:
        columns.append(calendar_year(start))
    return [*columns, group.floats("base_year")] if improves else columns


def _law(source: object) -> Rates | None:
    """The law, or the rates by policy year, that a value of `mortality` names. None for a table."""
    rates = next(iter(source.models.values())) if isinstance(source, Source) else None
    return rates if isinstance(rates, Mortality | ByPolicyYear) else None


def _warn_past_last_age(group: PolicyGroup, found: Insured, end: Ints) -> None:
    if (closed_at := found.model.closed_at) < np.inf:
        group.warn(
            f"{found.source} ends at {closed_at - 1:g} with a rate below 1. "
            f"It is closed a year later: all who reach {closed_at:g} die within that year.",
            found.rated_age + end > closed_at,
        )


def _warn_past_last_year(group: PolicyGroup, life: int, found: Insured, end: Ints) -> None:
    table = found.source.for_sex(group.value("sex", life=life))
    if isinstance(table, CalendarTable) and (year := start_year(group)) is not None:
        beyond = year + np.minimum(end, found.model.lifespan(found.rated_age)) - 1 > table.last_year
        group.warn(f"{found.source} ends in {table.last_year}, whose rates serve for the later years.", beyond)


def _age(group: PolicyGroup, life: int) -> Floats | None:
    age, born, start = group.numbers("age", life), group.numbers("born", life), group.numbers("start")
    if age is None and not group.given("age", life) and not group.given("born", life):
        missing(group, "age", life, "Give each life's age at issue, or its date of birth.")
    if born is not None and age is None and start is None and not group.unreadable("start"):
        cause = "a year is not enough." if group.given("start") else MISSING
        group.refuse("start", f"{cause} A date of birth needs the policy's start date, as in 2025-07-01.")
    if born is None or start is None:
        return age
    basis, key = group.value("age_basis", "nearest"), group.key("born", life)
    group.refuse(key, lambda row: f"{who(group, life, row)} is born after the start. Check both dates.", born > start)
    dated = age_on(born, np.maximum(start, born), basis)
    group.refuse(
        key, lambda row: f"that makes {who(group, life, row)} {dated[row]:g}. Check the year.", dated > limits.AGE
    )
    if age is not None:
        near = (np.abs(age - dated) < 0.01) | (age == np.floor(dated))
        group.refuse(
            group.key("age", life),
            lambda row: (
                f"{who(group, life, row)} is given as {age[row]:g}, but the dates make it {dated[row]:g} "
                f"(age_basis {basis}). Correct one, or change age_basis."
            ),
            ~near & (born <= start),
        )
    return dated


def _check_age(group: PolicyGroup, life: int, found: Insured) -> None:
    age, model, source = found.rated_age, found.model, found.source
    key = group.key("age" if group.given("age", life) else "born", life)

    def subject(row: int) -> str:
        shifted = f" ({age[row]:g} with the age shift)" if age[row] != found.age[row] else ""
        return f"{who(group, life, row)} is {found.age[row]:g}{shifted}, and {source}"

    begins = f"begins at {model.first_age:g}" if model.first_age % 1 == 0 else "needs an age above 0"
    group.refuse(key, lambda row: f"{subject(row)} {begins}. Use another table or law.", age < model.first_age)
    limit = model.age_limit
    if age.max() >= limit - 1:
        last = limit - 1 if isinstance(model, Interpolated) else limit
        ends = f"ends at {last:g}" if model.by_age_only else f"takes ages at issue up to {last:g}"
        select = any(isinstance(rates, LifeTable) and not rates.by_age_only for rates in source.models.values())

        def advice(row: int) -> str:
            if select:
                return f"Its ultimate rates may go further: try --mortality ultimate:{source}."
            within_default = max(limit, age[row]) < _DEFAULT_TABLE_ENDS
            return "Try --mortality tmi-2019." if within_default else "Use another mortality."

        too_old = (age >= limit) & (found.age <= limits.AGE)
        group.refuse(key, lambda row: f"{subject(row)} {ends}. {advice(row)}", too_old)
    if isinstance(model, Interpolated) and not model.linear:
        group.refuse(
            key,
            lambda row: (
                f"{subject(row)} has a rate of 1 in that year of age, which under {model.assumption} "
                "nobody survives for an instant. Use a whole age, or fractional udd."
            ),
            (age < limit) & (age >= model.first_age) & np.isinf(_within_year(model, age)),
        )


def _within_year(model: Interpolated, age: Floats) -> Floats:
    whole = np.floor(np.clip(age, model.first_age, None))
    return model.hazard(whole, np.maximum(age - whole, 0))
