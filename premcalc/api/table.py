"""The list of mortality tables and laws, and one life table with its commutation columns."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.engine.commutation import life_columns, survivors, years_to_show
from premcalc.errors import InputError, refusal
from premcalc.mortality.laws import LAWS, TEXTBOOK, Pareto, SelectMakeham
from premcalc.mortality.life_table import LifeTable
from premcalc.mortality.source import EITHER, MortalitySource, without_selection
from premcalc.policy.contract import resolve
from premcalc.policy.fields import FIELDS, LIVES, Key
from premcalc.policy.policies import FOR_LIFE, Policies, Timing
from premcalc.policy.products import PRODUCTS
from premcalc.pricing.book_pricing import default_mortality
from premcalc.pricing.request import Request
from premcalc.readers.assumptions import catalog
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.reports.document import Column, Report, Section, Style
from premcalc.reports.sections.life_table_columns import life_section

TABLE_FIELDS = (
    *(name for name, field in FIELDS.items() if field.panel == LIVES and name not in ("mortality", "name", "born")),
    *("interest", "fractional", "dependence", "base_year", "start", "term"),
)
Entry = tuple[str, str, str, str]


def _built_in() -> list[Entry]:
    entries = []
    for table in catalog.shipped():
        limits = " / ".join(f"0-{m.age_limit - 1:g}" for m in catalog.mortality(table.name, Notation()).models.values())
        default = " The default." * (table.name == catalog.DEFAULT)
        entries.append((table.name, "table", f"{table.title}. Ages {limits} (male / female).{default}", table.source))
    entries += [(name, "textbook", f"{title}.", source) for name, (_, title, source) in TEXTBOOK.items()]
    entries += [(f"{name}:{law.example}", "law", f"{law.formula}; needs {law.rule}.", "") for name, law in LAWS.items()]
    return [
        *entries,
        ("pareto", "law", "Each life's theta estimated from its age and the term.", "Hasriati and Nababan (2019)."),
    ]


def listing(words: Sequence[str], style: Style) -> tuple[Report, list[str]]:
    """The tables and laws, or those and the SOA's that hold all the words; and any warnings."""
    from premcalc.readers.assumptions import soa_collection

    words = [word for text in words for word in text.split()]
    entries = [entry for entry in _built_in() if all(word.casefold() in " ".join(entry).casefold() for word in words)]
    if words:
        entries += [(f"soa:{e.number}", e.kind, e.name, "Society of Actuaries") for e in soa_collection.search(words)]
    names = ("name", "kind", "description", "source")
    columns = [Column(name, name.title(), "text", [entry[at] for entry in entries]) for at, name in enumerate(names)]
    notes = ["None of the Indonesian tables has been compared with its publisher's own edition."] * any(
        e[1] == "table" for e in entries
    )
    notes += ["A file's path, or soa:ID, also names a table. premcalc tables WORD searches the SOA's collection."] * (
        not words
    )
    about = [
        f"{text} [{kind}]" if name.startswith("soa:") else f"{text} {source}" for name, kind, text, source in entries
    ]
    view = Section("tables", "Mortality", [columns[0], Column("about", "What it is", "text", about)], notes)
    headline = f"{len(entries):,} found." if words else "Give any of these to --mortality."
    report = Report(headline, [], [Section("tables", "Mortality", columns, view=[view])], style)
    return report, [soa_collection.INSTALL] * (bool(words) and soa_collection.folder() is None)


class LifeTableReport(NamedTuple):
    """A table as a report, with the warnings that it brings and the files that it was read from."""

    report: Report
    warnings: list[str]
    inputs: list[Path]


def life_table(fields: Mapping[str, Any], locale: Locale | None, style: Style, flags: bool = False) -> LifeTableReport:
    """One life's table, for each sex unless one is given; or two lives' joint table."""
    if unknown := [name for name in fields if name.rstrip("12") not in (*TABLE_FIELDS, "mortality", "ages")]:
        raise refusal(f"a life table does not depend on it. It takes {', '.join(TABLE_FIELDS)}.", unknown[0])
    request = Request(None, {"interest": 0, **fields, "product": "annuity", "benefit": 1}, locale, flags)
    book = request.book()
    if problems := request.flag_problems():
        raise InputError(
            *(problem._replace(field="") if "mortality" in problem.field else problem for problem in problems)
        )
    shape = next(book.policy_groups())
    if shape.lives > 2 or shape.yearly("interest"):
        raise refusal("a table is of one life or two, at one rate of interest. Give fewer.")
    sources: list[MortalitySource] = [shape.value("mortality", default_mortality(), n + 1) for n in range(shape.lives)]
    sexes: Sequence[str | None] = (
        [shape.value("sex", life=1)]
        if shape.given("sex", 1) or shape.lives > 1
        else [s for s in sources[0].models if s != EITHER] or [None]
    )
    warnings: list[str] = []
    tables = {sex: _columns(request, sources[0], sex, "interest" in fields, warnings) for sex in sexes}
    facts = [("Read as", line) for source in dict.fromkeys(sources) for line in source.understood]
    facts += [
        (name.replace("_", " ").capitalize(), ", ".join(map(str, value)) if isinstance(value, list) else str(value))
        for name, value in fields.items()
        if name != "mortality"
    ]
    headline = " and ".join(f"{source}{f': {source.title}' * bool(source.title)}" for source in dict.fromkeys(sources))
    data = {
        "mortality": {
            "name": "; ".join(map(str, dict.fromkeys(sources))),
            "understood": [line for s in sources for line in s.understood],
        }
    }
    return LifeTableReport(
        Report(headline, facts, [life_section(tables, shape.lives)], style, data),
        list(dict.fromkeys(warnings)),
        request.inputs(),
    )


def _columns(
    request: Request, source: MortalitySource, sex: str | None, interest: bool, warnings: list[str]
) -> dict[str, Floats]:
    """With no age given, a select table shows its ultimate rates, and its select ones beside them."""
    book = request.book()
    model = source.for_sex(sex)
    whole = book.lives[0] == 1 and not any(key.field == "age" for key in book.columns)
    changes: dict[str, Any] = {"sex": sex} if sex and book.lives[0] == 1 else {}
    if whole and model is not None:
        shift = next(book.policy_groups()).floats("age_shift", life=1)[0]
        first = (
            model.ultimate_from if isinstance(model, LifeTable) else 1 if isinstance(model, Pareto) else model.first_age
        )
        changes["age"] = max(np.ceil(first - shift), 0)
    more = Request(None, changes, None).overrides
    if whole:
        more[Key("mortality")] = book.columns[Key("mortality")]._replace(values=[without_selection(source)])
    shape = next(book.overridden(more).policy_groups())
    with np.errstate(all="ignore"):
        resolved = resolve(shape, source)
        if resolved is None:
            raise InputError(*request.problems(shape.faults[0]))
        warnings += shape.warnings
        policies = _whole_life(resolved.policies)
        years = years_to_show(policies)
        columns = {
            f"age{n + 1}" if shape.lives > 1 else "age": life.age + np.arange(years)
            for n, life in enumerate(resolved.lives)
        }
        if shape.lives > 1:
            columns |= {name: survivors(policies, life, years)[:-1] for life, name in enumerate(("lx", "ly"))}
        columns |= life_columns(policies, years, interest)
    adjusted = any(key.field in ("rating", "flat_extra", "age_shift", "improvement") for key in book.columns)
    return _with_select(columns, model) if whole and not adjusted else columns


def _whole_life(policies: Policies) -> Policies:
    for_life = constant(FOR_LIFE, 1)
    return policies.changed(
        product=PRODUCTS["whole-life"], end=for_life, premium_term=for_life, premium_timing=Timing()
    )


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

    durations = {"q[x]" + f"+{k}" * bool(k): placed(rates, first) for k, rates in enumerate(select.T)}
    return {name: placed(values, start) for name, values in columns.items()} | durations | {"age": age}


def table(mortality: str | Path | Sequence[str], *, locale: str | None = None, **fields: Any) -> list[dict[str, Any]]:
    """A life table's rows: lx, dx, qx, force and expectation; with `interest`, the commutation columns.

    `fields` are those that change a life's mortality, such as `sex`, `age` and `rating`.
    """
    return life_table({"mortality": mortality, **fields}, Locale.named(locale), Style()).report.sections[0].rows()
