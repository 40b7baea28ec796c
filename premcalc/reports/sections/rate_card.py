"""A rate card: one policy priced for every combination of the values of some of its fields.

It has a matrix of the first two fields for each combination of any others, or with one field a row for each cell.
Each column has shape (cells,).
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.book.fields import ANNUITY, COVER, FIELDS, PREMIUMS
from premcalc.book.value_types import Number
from premcalc.reports.document import Column, Report, Section, Style, Unit
from premcalc.reports.language import all_of, in_a_document, in_words, tr, tr_count
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import plain_words
from premcalc.reports.sections.basis_words import basis, fields_named
from premcalc.reports.sections.conditions import how_often
from premcalc.reports.sections.field_words import field_name, written
from premcalc.reports.sections.summary_headings import COLUMNS, figure_column
from premcalc.reports.sections.value_words import word

Axes = Mapping[str, Sequence[Any]]
Cells = Mapping[str, NDArray[Any]]
_REASONS = 10
_MOST_MATRICES = 250
_YEARLY = ("net_premium", "gross_premium", "target_premium", "charged_premium")
_NO_PRICE = ("id", "notes", "count", "currency", "start", "age_basis")
_REFUNDS = ("refund_premiums", "refund_interest", "refund_years")
_ORDINARY_AMOUNT = 10  # sets the decimals when there is no amount to go by


def _unit(key: str, values: Sequence[Any]) -> Unit:
    kind = FIELDS[key.rstrip("0123456789")].kind
    if not isinstance(kind, Number) or isinstance(values[0], str):
        return "text"
    if kind.unit == "rate":
        return "rate"
    return "figure" if kind.unit == "amount" else "age"


def varied_columns(axes: Axes, cells: Cells) -> list[Column]:
    """Each varied field's value in every cell."""
    return [Column.of(key, field_name(key), _unit(key, values), cells[key]) for key, values in axes.items()]


def for_people(column: Column, style: Style) -> Column:
    """A varied field's values in words, or as months if it is a length of time and some are not whole years."""
    if column.unit == "text" and in_words():
        return column._replace(
            values=[word(value, style) if isinstance(value, str) else value for value in column.values]
        )
    field = FIELDS.get(column.name)
    timed = field and isinstance(field.kind, Number) and field.kind.whole_months and column.unit != "text"
    if not timed or not any(value % 1 for value in column.values):
        return column
    months = [tr_count("{n} month", "{n} months", round(12 * value)) for value in column.values]
    return column._replace(unit="text", values=months)


def axis_column(key: str, heading: str, values: Sequence[Any], style: Style) -> Column:
    """A varied field's own values, for people."""
    return for_people(Column.of(key, heading, _unit(key, values), values), style)


def label_columns(cells: Cells, *names: str) -> list[Column]:
    """Columns of text, which are empty in the cells that have none."""
    return [Column.of(name, name, "text", [text or None for text in cells[name]]) for name in names]


def failure_notes(varied: Sequence[Column], errors: NDArray[Any], style: Style) -> list[str]:
    """Why the first few cells could not be priced."""
    failed = np.flatnonzero(errors != "")
    varied = [for_people(column, style) for column in varied] if len(failed) else varied
    notes = [
        ", ".join(f"{c.heading} {style.figure(c.values[row], c.unit)}" for c in varied) + f": {errors[row]}"
        for row in failed[:_REASONS]
    ]
    if len(failed) > _REASONS:
        notes.append(tr("{count} more cells cannot be priced; CSV gives each reason.", count=len(failed) - _REASONS))
    return notes


def card_basis(
    case: QuotedPolicy, varied: Sequence[str], until: Mapping[str, str], per: float | None
) -> list[tuple[str, str]]:
    """What all cells share. `case` is one of them, and any money is `per` so much of the benefit.

    `until` has the fields that were given as an age, such as `to 65`.
    """
    fields = {key.rstrip("0123456789") for key in varied}
    varied = [*varied, *(["term"] if "end" in fields else [])]
    fields |= {"term"} & {*varied}
    cover = [name for name, field in FIELDS.items() if field.panel in (COVER, ANNUITY) and name not in _NO_PRICE]
    cover += _REFUNDS
    by_age = until and fields & {"age", "born"}
    changing = [*varied, *(until if by_age else ())]
    facts, named = basis(case, changing), fields_named(case, changing) | fields | {*_NO_PRICE}

    def terms(names: Iterable[str]) -> list[str]:
        """Those of some fields that the policy gives, and that the card has not named yet."""
        unnamed = [name for name in names if name not in named and case.given(name) is not None]
        named.update(unnamed)
        return [f"{field_name(name)} {until.get(name) or written(case, name)}" for name in unnamed]

    if fields.isdisjoint([*cover, "name"]) and not case.request.finds_benefit and not by_age:
        facts.insert(0, (tr("Cover"), plain_words.sentence(case)))
        named.update(cover)
    elif parts := terms(cover):
        facts.insert(0, (tr("Cover"), "; ".join(parts)))
    if tr("Premiums") not in dict(facts):
        single = case.given("frequency") == "single"
        often = [tr("one single premium") if single else how_often(case.contract.premiums.timing)]
        named.add("frequency")
        parts = terms(name for name, field in FIELDS.items() if field.panel == PREMIUMS)
        if parts := parts if "frequency" in fields else [*often, *parts]:
            facts.append((tr("Premiums"), "; ".join(parts)))
    if others := terms(FIELDS):
        facts.append((tr("Also"), "; ".join(others)))
    if per:
        facts.append((tr("Amounts"), tr("per {amount} of the benefit", amount=case.money(per))))
    return facts


def figure_heading(figure: str, facts: Sequence[tuple[str, str]]) -> str:
    """A figure's name, with the period and the unit that the card's `facts` give it."""
    heading, known = tr(COLUMNS[figure][0]), dict(facts)
    single = known.get(tr("Premiums"), tr("one single premium")).startswith(tr("one single premium"))
    if figure in _YEARLY and not single:
        heading = tr("{premium}, a year", premium=heading)
    per = known.get(tr("Amounts"))
    return f"{heading} ({per})" if per and COLUMNS[figure][1] == "money" else heading


def rate_card(
    axes: Axes, cells: Cells, figure: str, facts: Sequence[tuple[str, str]], style: Style, every_cell: bool
) -> Report:
    """`cells` are the grid's columns. With `every_cell`, any matrices are followed by all the figures."""
    heading, unit = figure_heading(figure, facts), COLUMNS[figure][1]
    finite = np.abs(cells[figure][np.isfinite(cells[figure]) & (cells[figure] != 0)])
    style = style.suited_to(float(finite.min()) if unit == "money" and len(finite) else _ORDINARY_AMOUNT)
    varied = varied_columns(axes, cells)
    figures = [figure_column(name, cells[name]) for name in cells if name in COLUMNS and name not in axes]
    labels = label_columns(cells, "mortality_used", "error", "warning")
    notes = failure_notes(varied, cells["error"], style)
    if np.isnan(cells[figure][cells["error"] == ""]).any():
        notes.append(tr("An empty cell has no such figure. Choose another with --value."))
    changes = _changes(cells[figure], unit) if len(axes) == 1 else []
    if changes:
        notes.append(tr("Change: {figure}, less that of the first row.", figure=tr(COLUMNS[figure][0])))
    rows = Section("cells", tr("Every cell"), [*varied, *figures, *labels, *changes], notes, keys=len(axes))
    sections = []
    if len(axes) > 1 and math.prod(map(len, [*axes.values()][2:])) <= _MOST_MATRICES:
        sections = _matrices(axes, cells, figure, heading, style)
        sections[-1] = sections[-1]._replace(notes=notes)
    if every_cell:
        sections.append(rows)
    elif not sections:
        premiums = ("net_single_premium", "net_premium", "gross_premium")
        rows = rows.only(*axes, *premiums, figure, "change", "change_share")
        sections = [rows._replace(columns=[for_people(column, style) for column in rows.columns])]
    used = dict.fromkeys(filter(None, cells["mortality_used"].tolist()))
    tables = ", ".join("; ".join(word(name, style) for name in names.split("; ")) for names in used)
    count = style.figure(len(cells["error"]), "whole")
    headline = tr("{figure} in {count} cells.", figure=tr(COLUMNS[figure][0]), count=count)
    if in_words():
        headline = tr("{figure}, by {fields}.", figure=tr(COLUMNS[figure][0]), fields=all_of(map(field_name, axes)))
    return Report(headline, [*facts, (tr("Mortality"), tables)], sections, style)


def _changes(values: NDArray[Any], unit: Unit) -> list[Column]:
    change = np.append(np.nan, values[1:] - values[0])
    with np.errstate(all="ignore"):
        share = np.round(change / np.abs(values[0]), 4)
    return [Column.of("change", tr("Change"), unit, change), Column.of("change_share", tr("Change, %"), "rate", share)]


def _matrices(axes: Axes, cells: Cells, figure: str, heading: str, style: Style) -> list[Section]:
    """The first field runs down and the second across, in a matrix for each combination of any others."""
    (down, first), (across, second), *others = axes.items()
    shown = np.where(cells["error"] == "", cells[figure].astype(object), tr("n/a")).reshape(len(first), len(second), -1)
    names, unit, sections = {"down": field_name(down), "across": field_name(across)}, COLUMNS[figure][1], []
    side, top = (
        axis_column(down, names["down"] if in_a_document() else " \\ ".join(names.values()), first, style),
        axis_column(across, "", second, style),
    )
    layers = [axis_column(key, field_name(key), own, style) for key, own in others]
    for layer, values_of_layer in enumerate(product(*(own.values for own in layers))):
        columns = [side]
        for at, value in enumerate(top.values):
            values = [None if cell != cell else cell for cell in shown[:, at, layer].tolist()]
            columns.append(Column(str(at), style.figure(value, top.unit), unit, values))
        title = tr("{figure}, by {down} (down) and {across} (across)", figure=heading, **names)
        held = [(own, style.figure(value, own.unit)) for own, value in zip(layers, values_of_layer, strict=True)]
        if held:
            title += ": " + ", ".join(f"{own.heading} {text}" for own, text in held)
        sections.append(Section("matrix", title, columns, sheet=", ".join(_brief(*pair, style) for pair in held)))
    return sections


def _brief(field: Column, text: str, style: Style) -> str:
    """A value in a sheet's name. A word speaks for itself, and a number needs its field."""
    return word(text, style) if field.unit == "text" and text[:1].isalpha() else f"{field.heading} {text}"
