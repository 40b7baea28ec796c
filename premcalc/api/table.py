"""`premcalc.table`: a life table for one life or two, with its commutation columns."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from premcalc import limits
from premcalc.api.frames import Frame, result
from premcalc.api.keywords import in_keywords, with_field_help
from premcalc.api.option_values import number_option, read_option
from premcalc.arrays import Floats, constant
from premcalc.book.fields import Key
from premcalc.book.grouping import only_policy
from premcalc.book.value_types import Number
from premcalc.contract.policies import Policies
from premcalc.contract.timing import YEARLY
from premcalc.engine.tables.commutation import life_columns, survivors, years_to_show
from premcalc.errors import InputError, refusal
from premcalc.intake.entry import Entry
from premcalc.mortality.base import Rates
from premcalc.mortality.laws import Pareto, SelectMakeham
from premcalc.mortality.life_table import LifeTable
from premcalc.mortality.source import EITHER, MortalitySource, without_selection
from premcalc.pricing.book_pricing import default_mortality
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.notation.ranges import expand_range, split_list
from premcalc.reports.document import Report, Style
from premcalc.reports.language import all_of, in_words, later, tr
from premcalc.reports.sections.life_table_columns import Sexes, life_section
from premcalc.reports.sections.value_words import word
from premcalc.rules.resolve import resolve

_LABELS = {
    "age": later("Age"),
    "sex": later("Sex"),
    "rating": later("Rating"),
    "age_shift": later("Age shift"),
    "flat_extra": later("Flat extra"),
    "improvement": later("Improvement"),
    "interest": later("Interest"),
    "fractional": later("Fractional"),
    "dependence": later("Dependence"),
    "base_year": later("Base year"),
    "start": later("Start"),
    "term": later("Term"),
}
TABLE_FIELDS = tuple(_LABELS)
_RADIX = Number("amount", 1, 1e12)


def life_table(
    fields: Mapping[str, Any],
    locale: Locale | None,
    style: Style,
    flags: bool = False,
    radix: float | str | None = None,
    brief: bool = False,
) -> tuple[Report, list[str]]:
    """One life's table, for each sex unless one is given; or two lives' joint table. Any warnings come with it.

    A `brief` one shows people no rows at which l is negligible.
    """
    if unknown := [name for name in fields if name.rstrip("12") not in (*TABLE_FIELDS, "mortality", "ages")]:
        raise refusal(f"a life table does not depend on it. It takes {', '.join(TABLE_FIELDS)}.", unknown[0])
    first_ages, wanted = _age_range(fields, "--" if flags else "")
    first_l = number_option("--radix" if flags else "radix", radix, _RADIX, Notation(locale, typed=True))
    entry = Entry(None, {"interest": 0, **fields, **first_ages, "product": "annuity", "benefit": 1}, locale, flags)
    book = entry.book()
    if problems := entry.flag_problems():
        raise InputError(*(p._replace(field="") if "mortality" in p.field else p for p in problems))
    group = only_policy(book)
    if group.lives > 2 or group.yearly("interest"):
        raise refusal("a table is of one life or two, at one rate of interest. Give fewer.")
    sources: list[MortalitySource] = [group.value("mortality", default_mortality(), n + 1) for n in range(group.lives)]
    every: list[Sexes] = [tuple(group.value("sex", life=n + 1) for n in range(group.lives))]
    if group.lives == 1 and not group.given("sex", 1):
        every = [(sex,) for sex in sources[0].models if sex != EITHER] or [(None,)]
    warnings: list[str] = []
    tables = {sexes: _columns(entry, sources[0], sexes[0], "interest" in fields, first_l, warnings) for sexes in every}
    if wanted is not None:
        tables = {sexes: _rows(columns, wanted, warnings) for sexes, columns in tables.items()}
    facts = [(tr("Read as"), line) for source in dict.fromkeys(sources) for line in source.understood]
    facts += [_fact(name, value, style) for name, value in fields.items() if name != "mortality"]
    if any(not model.by_age_only for source in sources for model in source.models.values()):
        facts.append((tr("Selection"), tr("where an age is given, the life is selected at the first age shown")))
    headline = all_of(_named(source, style) for source in dict.fromkeys(sources))
    section = life_section(tables, style.figure(first_l, "figure") or None, brief)
    understood = [line for source in sources for line in source.understood]
    data = {"mortality": {"name": "; ".join(map(str, dict.fromkeys(sources))), "understood": understood}}
    return Report(headline, facts, [section], style, data), list(dict.fromkeys(warnings))


def _named(source: MortalitySource, style: Style) -> str:
    """A law's title is its formula, in English."""
    name = word(str(source), style)
    return f"{name}: {source.title}" if source.title and not (in_words() and ":" in str(source)) else name


def _fact(name: str, value: Any, style: Style) -> tuple[str, str]:
    label = tr("Ages") if name == "ages" else tr(_LABELS.get(name, name))
    texts = [
        str(item) for item in (split_list(value) if name == "ages" else value if isinstance(value, list) else [value])
    ]
    if name.startswith("age"):
        spans = (re.fullmatch(r"(.+?)\.\.([^:]+).*", text) for text in texts)
        texts = [
            tr("{first} to {last}", first=span[1], last=span[2]) if span else text
            for span, text in zip(spans, texts, strict=True)
        ]
    return label, all_of(word(text, style) for text in texts)


def _age_range(fields: Mapping[str, Any], dashes: str) -> tuple[dict[str, Any], range | None]:
    """The fields that hold a range of ages, with its first age in its place; and the years from then to show."""
    changed: dict[str, Any] = {}
    wanted: range | None = None
    for name, value in fields.items():
        if name.rstrip("12") not in ("age", "ages") or ".." not in str(value):
            continue
        several = name == "ages" or isinstance(value, list | tuple)
        items = split_list(value) if several else [value]
        for at, item in enumerate(items):
            ages = read_option(dashes + name, expand_range, str(item), limits.AGE + 1)
            if ages is None:
                continue
            step = Decimal(ages[1].rstrip("%")) - Decimal(ages[0].rstrip("%")) if len(ages) > 1 else Decimal(1)
            if step < 1 or step % 1:
                raise refusal("a table's ages rise by whole years. Write a range such as 20..100:5.", dashes + name)
            years = range(0, len(ages) * int(step), int(step))
            if wanted not in (None, years):
                raise refusal("two lives age together. Give a range for just one, as in 60..80,55.", dashes + name)
            items[at], wanted = ages[0], years
        changed[name] = items if several else items[0]
    return changed, wanted


def _rows(columns: dict[str, Floats], wanted: range, warnings: list[str]) -> dict[str, Floats]:
    ages = next(iter(columns.values()))
    if wanted[-1] >= len(ages):
        warnings.append(f"the table ends at age {ages[-1]:g}, before the range does.")
    return {name: values[: wanted.stop : wanted.step] for name, values in columns.items()}


def _columns(
    entry: Entry, source: MortalitySource, sex: str | None, interest: bool, radix: float | None, warnings: list[str]
) -> dict[str, Floats]:
    """With no age given, a select table shows its ultimate rates, and its select ones beside them."""
    book = entry.book()
    model = source.for_sex(sex)
    whole = book.lives[0] == 1 and not any(key.field == "age" for key in book.columns)
    changes: dict[str, Any] = {"sex": sex} if sex and book.lives[0] == 1 else {}
    if whole and model is not None:
        shift = only_policy(book).floats("age_shift", life=1)[0]
        changes["age"] = max(np.ceil(_first_age(model) - shift), 0)
    more = Entry(None, changes, None).overrides
    if whole:
        more[Key("mortality")] = book.columns[Key("mortality")]._replace(values=[without_selection(source)])
    group = only_policy(book.overridden(more))
    with np.errstate(all="ignore"):
        resolved = resolve(group, source)
        if resolved is None:
            raise InputError(*entry.problems(group.faults[0]))
        warnings += group.warnings
        policies = _whole_life(resolved.policies)
        years = years_to_show(policies)
        columns = {
            f"age{n + 1}" if group.lives > 1 else "age": life.age + np.arange(years)
            for n, life in enumerate(resolved.lives)
        }
        if group.lives > 1:
            columns |= {name: survivors(policies, life, years, radix)[:-1] for life, name in enumerate(("lx", "ly"))}
        columns |= life_columns(policies, years, interest, radix)
    adjusted = any(key.field in ("rating", "flat_extra", "age_shift", "improvement") for key in book.columns)
    return _with_select(columns, model) if whole and not adjusted else columns


def _first_age(model: Rates) -> float:
    """Where a table of ultimate rates begins. Pareto has no force of mortality at 0."""
    if isinstance(model, LifeTable):
        return model.ultimate_from
    return 1 if isinstance(model, Pareto) else model.first_age


def _whole_life(policies: Policies) -> Policies:
    cover = policies.contract.whole_life(constant(1.0, 1))
    return Policies(cover.changed(premiums=cover.premiums.changed(timings=YEARLY.repeated(1))), policies.basis)


def _with_select(columns: dict[str, Floats], model: object) -> dict[str, Floats]:
    if isinstance(model, SelectMakeham):
        first, select = 0, model.rates(columns["age"].astype(np.int64), model.period)
    elif isinstance(model, LifeTable) and model.select is not None:
        first, select = model.select_from, model.select
    else:
        return columns
    start = int(columns["age"][0])
    age = np.arange(min(first, start), max(first + len(select), start + len(columns["age"])), dtype=float)

    def placed(values: Floats, begins: int) -> Floats:
        column = np.full(len(age), np.nan)
        column[begins - int(age[0]) :][: len(values)] = values
        return column

    durations = {(f"q[x]+{k}" if k else "q[x]"): placed(rates, first) for k, rates in enumerate(select.T)}
    return {name: placed(values, start) for name, values in columns.items()} | durations | {"age": age}


@with_field_help(TABLE_FIELDS)
@in_keywords
def table(
    mortality: Any, *, locale: str | None = None, radix: float | str | None = None, frame: Frame = False, **fields: Any
) -> Any:
    """A life table's rows: lx, dx, qx, force and expectation; with `interest`, the commutation columns.

    `fields` are those that change a life's mortality, such as `sex`, `age` and `rating`. An age may be a range,
    as in `"20..100:5"`. `radix` is lx at the first age. With `frame`, the rows are a frame.
    """
    report, _ = life_table({"mortality": mortality, **fields}, Locale.named(locale), Style(), radix=radix)
    section = report.sections[0]
    return result({column.name: column.values for column in section.columns}, frame) if frame else section.rows()
