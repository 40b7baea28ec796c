"""Scenarios for people: a column for each, with its change from the base beside it."""

from collections.abc import Mapping, Sequence

from premcalc.arrays import Floats
from premcalc.reports.document import Column, Section, Unit
from premcalc.reports.language import tr
from premcalc.reports.sections.group_keys import SCENARIO
from premcalc.reports.sections.summary_headings import figure_column

Figures = Sequence[float | None]
_OF_A_GIVEN_PREMIUM = ("expected_profit", "fair_interest")
_MOST_ACROSS = 6  # scenarios in one table, besides the base


def side_by_side(
    title: str, keys: Sequence[Column], figures: Mapping[str, Figures], unit: Unit, totals: int = 0
) -> list[Section]:
    """`figures` has each scenario's value in every row, with the base first. Many scenarios make several tables."""
    (base, own), *others = figures.items()
    tables = []
    for start in range(0, len(others), _MOST_ACROSS):
        columns = [*keys, Column.of("base", base, unit, own)]
        for at, (name, values) in enumerate(others[start : start + _MOST_ACROSS]):
            change = [None if a is None or b is None else a - b for a, b in zip(values, own, strict=True)]
            columns += [
                Column.of(f"scenario {at}", name, unit, values),
                Column.of(f"change {at}", tr("Change"), unit, change),
            ]
        tables.append(Section("scenarios", title, columns, keys=len(keys), totals=totals))
    return tables


def figures_side_by_side(title: str, names: Sequence[str], columns: Sequence[Column]) -> list[Section]:
    """A row for each of some columns, which have a value for each scenario. Amounts and rates are apart."""
    tables: list[Section] = []
    for unit in ("money", "rate"):
        if own := [column for column in columns if column.unit == unit and any(v is not None for v in column.values)]:
            key = Column("figure", "", "text", [column.heading for column in own])
            figures = {name: [column.values[at] for column in own] for at, name in enumerate(names)}
            tables += side_by_side(tr("{title}: rates", title=title) if tables else title, [key], figures, own[0].unit)
    return tables


def quoted_scenarios(results: Mapping[str, Mapping[str, Floats]]) -> Section:
    """The section `scenarios` of a quote: a row of figures for each."""
    names, base = list(results), next(iter(results.values()))
    columns = [figure_column(figure, [own[figure][0] for own in results.values()]) for figure in base]
    section = Section("scenarios", tr("Scenarios"), [Column(SCENARIO, tr("Scenario"), "text", names), *columns])
    shown = [column for column in columns if column.values[0] is not None or column.name not in _OF_A_GIVEN_PREMIUM]
    return section._replace(view=figures_side_by_side(section.title, names, shown))
