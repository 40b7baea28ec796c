"""The rules for each life: its age, and the mortality model that its fields add up to."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.mortality.adjusted import Adjusted, Improvement
from premcalc.mortality.base import Mortality, Rates
from premcalc.mortality.fractional import Interpolated
from premcalc.mortality.laws import EstimatedPareto, Pareto
from premcalc.mortality.source import ModelT, MortalitySource, ScaleSource, Source
from premcalc.mortality.tables import LifeTable
from premcalc.policy.ages import age_on, calendar_year
from premcalc.policy.book import Shape
from premcalc.policy.fields import Key

MISSING = "missing."
"""How every message about a field that was left out begins."""
_RELATIONS = ("husband", "wife", "spouse", "partner", "father", "mother", "child", "son", "daughter")


class Insured(NamedTuple):
    """One life of every row. `rated_age` includes any age shift."""

    age: Floats
    rated_age: Floats
    source: MortalitySource
    model: Mortality


def called(name: str | None, life: int, lives: int) -> str:
    """A life as a sentence names it: "the wife", "Ani", "life 2"."""
    if name:
        return f"the {name.lower()}" if name.lower() in _RELATIONS else name
    return f"life {life}" if lives > 1 else "the insured"


def mortality_names(lives: list[Insured]) -> list[str]:
    """The tables and laws that some lives are on, each once."""
    return list(dict.fromkeys(str(life.source) for life in lives))


def insured(shape: Shape, life: int, default: MortalitySource, end: Ints) -> Insured | None:
    """One life, or None where something about it is wrong in every row."""
    age = _age(shape, life)
    source: MortalitySource = shape.value("mortality", default, life)
    model = None if shape.unreadable("mortality", life=life) else mortality_model(shape, life, source)
    if age is None or model is None:
        return None
    shift = shape.numbers("age_shift", life)
    found = Insured(age, age if shift is None else age + shift, source, model)
    _check_age(shape, life, found)
    if model.closed_at < np.inf and (found.rated_age + end > model.closed_at).any():
        shape.warnings.append(
            f"{source} ends at {model.closed_at - 1:g} with a rate below 1. "
            f"It is closed a year later: all who reach {model.closed_at:g} die within that year."
        )
    return found


def _who(shape: Shape, life: int, row: int = 0) -> str:
    return called(shape.value("name", life=life, row=row), life, shape.lives)


def _missing(shape: Shape, field: str, life: int, message: str) -> None:
    """Say it once where no life has the field."""
    some = any(shape.given(field, other) for other in range(1, shape.lives + 1))
    shape.refuse(Key(field, life if some else 0), f"{MISSING} {message}")


def _age(shape: Shape, life: int) -> Floats | None:
    age, born, start = shape.numbers("age", life), shape.numbers("born", life), shape.numbers("start")
    if age is None and not shape.given("age", life) and not shape.given("born", life):
        _missing(shape, "age", life, "Give each life's age at issue, or its date of birth.")
    if born is not None and age is None and start is None and not shape.unreadable("start"):
        cause = "a year is not enough." if shape.given("start") else MISSING
        shape.refuse("start", f"{cause} A date of birth needs the policy's start date, as in 2025-07-01.")
    if born is None or start is None:
        return age
    basis, key = shape.value("age_basis", "nearest"), shape.key("born", life)
    shape.refuse(key, lambda row: f"{_who(shape, life, row)} is born after the start. Check both dates.", born > start)
    dated = age_on(born, np.maximum(start, born), basis)
    shape.refuse(key, lambda row: f"that makes {_who(shape, life, row)} {dated[row]:g}. Check the year.", dated > 150)
    if age is not None:
        near = (np.abs(age - dated) < 0.01) | (age == np.floor(dated))
        shape.refuse(
            shape.key("age", life),
            lambda row: (
                f"{_who(shape, life, row)} is given as {age[row]:g}, but the dates make it {dated[row]:g} "
                f"(age_basis {basis}). Correct one, or change age_basis."
            ),
            ~near & (born <= start),
        )
    return dated


def _check_age(shape: Shape, life: int, found: Insured) -> None:
    age, model, source = found.rated_age, found.model, found.source
    key = shape.key("age" if shape.given("age", life) else "born", life)

    def subject(row: int) -> str:
        shifted = f" ({age[row]:g} with the age shift)" if age[row] != found.age[row] else ""
        return f"{_who(shape, life, row)} is {found.age[row]:g}{shifted}, and {source}"

    begins = f"begins at {model.first_age:g}" if model.first_age % 1 == 0 else "needs an age above 0"
    shape.refuse(key, lambda row: f"{subject(row)} {begins}. Use another mortality.", age < model.first_age)
    limit = model.age_limit
    if age.max() >= limit - 1:
        last = limit - 1 if isinstance(model, Interpolated) else limit
        ends = f"ends at {last:g}" if model.by_age_only else f"takes ages at issue up to {last:g}"
        advice = "Try --mortality tmi-2019." if limit < 112 and age.max() < 112 else "Use another mortality."
        if any(isinstance(rates, LifeTable) and not rates.by_age_only for rates in source.models.values()):
            advice = f"Its ultimate rates may go further: try --mortality ultimate:{source}."
        shape.refuse(key, lambda row: f"{subject(row)} {ends}. {advice}", (age >= limit) & (found.age <= 150))
    if isinstance(model, Interpolated) and not model.linear:
        shape.refuse(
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


def mortality_model(shape: Shape, life: int, source: MortalitySource) -> Mortality | None:
    """The life's table or law, adjusted by its other fields."""
    rates: Rates | None = _by_sex(shape, life, source)
    if isinstance(rates, Pareto):
        shape.warnings.append("Pareto's force of mortality falls with age: it suits teaching, not real pricing.")
    if isinstance(rates, EstimatedPareto):
        if not shape.given("term"):
            message = "pareto estimates theta from the policy's term, and there is none. Write pareto:theta=0.25."
            shape.refuse(shape.key("mortality", life), message)
        rates = EstimatedPareto(int(shape.years("term")[0])) if shape.numbers("term") is not None else None
    improvement = _improvement(shape, life)
    if rates is None or shape.unreadable("rating", "flat_extra", "improvement", life=life):
        return None
    rating, extra = float(shape.floats("rating", 1, life)[0]), float(shape.floats("flat_extra", 0, life)[0])
    if rating != 1 or extra or improvement:
        rates = Adjusted(rates, rating, extra, improvement)
    if isinstance(rates, Mortality) and not shape.given("fractional"):
        return rates
    return Interpolated(rates, shape.value("fractional", "udd"))


def _by_sex(shape: Shape, life: int, source: Source[ModelT]) -> ModelT | None:
    sex = shape.value("sex", life=life)
    model = source.for_sex(sex)
    shape.warnings.extend(source.assumed)
    if model is None and sex:
        message = f"{source} has no {sex} rates. Give {_who(shape, life)} a table of their own."
        shape.refuse(shape.key("sex", life), message)
    elif model is None and not shape.given("sex", life):
        _missing(shape, "sex", life, f"{source} has different rates for men and women: give male or female.")
    if sex and source.labelled not in (None, sex):
        shape.warnings.append(f"{source} is for {source.labelled}s, and is used for a {sex} life.")
    return model


def _improvement(shape: Shape, life: int) -> Improvement | None:
    source: ScaleSource | None = shape.value("improvement", life=life)
    if source is None:
        return None
    scale = _by_sex(shape, life, source)
    if scale is not None and not scale.falls.any():
        return None
    if not shape.given("base_year"):
        shape.refuse("base_year", f"{MISSING} Improvement runs from the year that the rates are for, as in 2019.")
    if not shape.given("start"):
        shape.refuse("start", f"{MISSING} Improvement needs the policy's start date, as in 2025-07-01.")
    base, start = shape.numbers("base_year"), shape.numbers("start")
    year = shape.value("start") if start is None else int(calendar_year(start[:1])[0])
    if scale is None or base is None or year is None:
        return None
    found = Improvement(scale, int(base[0]), year)
    if scale.first_year is not None and min(found.base_year, found.issue_year) < scale.first_year - 1:
        shape.refuse(
            shape.key("improvement", life),
            f"{source} begins in {scale.first_year}, so base_year and start cannot be before {scale.first_year - 1}.",
        )
    return found
