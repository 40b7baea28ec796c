"""A life table for a report: lₓ, dₓ, qₓ, μₓ and eₓ, select rates, and commutation columns such as Dₓ and Nₓ.

A table maps each symbol to an array of shape (ages,).
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from premcalc.arrays import Floats
from premcalc.reports.document import Column, Section, Style, Unit
from premcalc.reports.language import all_of, in_a_document, in_words, later, tr, tr_count
from premcalc.reports.sections.working.notation import joined, letters, scripted

_IN_TWO_DECIMALS = ("l", "d", "e", "e_complete")
_BASIC = ("age", "age1", "age2", "lx", "ly", "l", "d", "q", "force", "e", "e_complete")
_SURVIVORS = ("lx", "ly", "l", "d")
_SEXES = {"male": later("male"), "female": later("female"), None: later("either sex")}
_SURVIVOR_FIGURES = 7  # of the first l, so two decimals on 100,000
_NEGLIGIBLE = 0.5 * 10**-_SURVIVOR_FIGURES  # the share of the first l that is then rounded to nothing
_FEWEST_FIGURES, _MOST_FIGURES = 4, 10  # of a commutation column's smallest value, and of its largest
_CHANCE_PLACES, _MOST_PLACES = 6, 12

Table = dict[str, Floats]
Sexes = tuple[str | None, ...]
"""One for each life."""


def _name(symbol: str, lives: int) -> str:
    """`N_bar` of one life is `Nx_bar`, and of two `Nxy_bar`."""
    letter, line, rest = symbol.partition("_")
    return f"{letter}{'xy'[:lives]}{line}{rest}" if len(letter) == 1 else symbol


def _unit(symbol: str) -> Unit:
    if symbol.startswith("age"):
        return "age"
    if symbol.startswith("q") or symbol == "force":
        return "chance"
    return "years" if symbol in _IN_TWO_DECIMALS else "figure"


def _latex(symbol: str, lives: int) -> str:
    """A column's symbol, or nothing for an age."""
    letter, _, form = symbol.partition("_")
    if symbol.startswith("age"):
        return ""
    if symbol.startswith("q["):
        return f"q_{{{symbol[1:]}}}"
    if symbol in ("lx", "ly"):
        return f"l_{symbol[1]}"
    ages = joined(letters(lives), marks={"xy".index(form[-7]): 1} if form.endswith("_first") else {})
    letter = {"force": r"\mu", "e_complete": r"\mathring e"}.get(symbol, rf"\bar {letter}" if "bar" in form else letter)
    return scripted(letter, ages)


def _heading(symbol: str, lives: int) -> str:
    if in_words() and symbol.startswith("age"):
        return tr("Age {life}", life=symbol[3:]) if lives > 1 else tr("Age")
    name, _, form = _name(symbol, lives).partition("_")
    return f"{name} {form.replace('_', ' ')}".strip()


def _places(values: Floats, figures: int) -> int:
    """The decimals at which the largest value has so many figures."""
    largest = values[np.isfinite(values)].max(initial=0)
    return max(figures - math.ceil(round(math.log10(largest or 1), _MOST_PLACES)), 0)


def _column(symbol: str, table: Table, lives: int) -> Column:
    """With the same decimals in every row, unless all are too small for any."""
    column = Column.of(_name(symbol, lives), _heading(symbol, lives), _unit(symbol), table[symbol])
    if in_words() and (latex := _latex(symbol, lives)):
        column = column.under(latex, Style())
    if symbol in _SURVIVORS:
        places = _places(table["l" if symbol == "d" else symbol], _SURVIVOR_FIGURES)
    elif column.unit == "figure":
        places = min(column.to_figures(_FEWEST_FIGURES).places or 0, _places(table[symbol], _MOST_FIGURES))
        places = max(places, _places(table[symbol], _FEWEST_FIGURES))
    elif column.unit == "chance":
        smallest = min((value for value in column.values if value and value > 0), default=1)
        places = min(max(_CHANCE_PLACES, -math.floor(math.log10(smallest))), _MOST_PLACES)
    else:
        return column
    return column._replace(places=places) if places <= _MOST_PLACES else column._replace(unit="figure")


def _without_tail(table: Table) -> Table:
    """The rows before l is negligible."""
    gone = np.flatnonzero(table["l"] < _NEGLIGIBLE * np.nan_to_num(table["l"]).max())
    return {symbol: values[: gone[0]] for symbol, values in table.items()} if len(gone) else table


def _radix_note(lives: int, radix: str | None) -> str:
    if radix is None and lives > 1:
        return tr("Each life's l starts from 100,000; D = v^((x+y)/2) lxy.")
    if radix is None and in_a_document():
        return tr("lx starts from 100,000 at the table's own first age.")
    if radix is None:
        return tr("lx starts from 100,000 at the table's own first age; --radix sets it at the first age shown.")
    if lives > 1:
        return tr("Each life's l is {radix} at its first age; D = v^((x+y)/2) lxy.", radix=radix)
    return tr("lx is {radix} at the first age.", radix=radix)


def _views(whole: Table, sexes: Sexes, radix: str | None, brief: bool) -> list[Section]:
    lives, table = len(sexes), _without_tail(whole) if brief else whole
    ages = [symbol for symbol in table if symbol.startswith("age")]
    notes = []
    if (np.diff(whole[ages[0]]).round() > 1).any():
        notes.append(tr("Each row's figures are those of its own year of age, not of the step to the next row."))
    if left_out := len(whole["l"]) - len(table["l"]):
        notes.append(
            tr_count(
                "The table stops where {symbol} is negligible. {n} more row is in --format csv.",
                "The table stops where {symbol} is negligible. {n} more rows are in --format csv.",
                left_out,
                symbol=_name("l", lives),
            )
        )
    basic = (
        _radix_note(lives, radix)
        + " "
        + tr("e counts whole years, and {symbol} all the time lived.", symbol="e̊" if in_words() else "e complete")
    )
    select = tr("By age at selection and years since. qx is ultimate.")
    commutation = tr("A bar marks the continuous form, integrated exactly.")
    contingent = tr("Each counts only the claims in which the life that is marked dies first.")
    parts = [
        (tr("Life table"), [s for s in table if s in _BASIC], basic),
        (tr("Select rates"), [s for s in table if s.startswith("q[")], select),
        (tr("Commutation columns"), [s for s in table if s[0].isupper() and "first" not in s], commutation),
        (tr("Contingent commutation columns"), [s for s in table if "first" in s], contingent),
    ]
    who = all_of(tr(_SEXES.get(sex) or str(sex)) for sex in sexes)
    views = []
    for title, wanted, note in parts:
        if wanted:
            columns = [_column(symbol, table, lives) for symbol in dict.fromkeys([*ages, *wanted])]
            views.append(
                Section("table", f"{title}: {who}" if any(sexes) else title, columns, [note, *notes], len(ages))
            )
    return views


def _stacked(tables: Sequence[Table]) -> Table:
    symbols = dict.fromkeys(symbol for table in tables for symbol in table)
    return {s: np.concatenate([t.get(s, np.full(len(t["l"]), np.nan)) for t in tables]) for s in symbols}


def life_section(tables: Mapping[Sexes, Table], radix: str | None = None, brief: bool = False) -> Section:
    """One table, or one for each sex, stacked under a column `sex`.

    `radix` is the one that was asked for, as it is written. A `brief` view for people stops where l is negligible.
    """
    lives, table = len(next(iter(tables))), _stacked(list(tables.values()))
    columns = [_column(symbol, table, lives) for symbol in table]
    if len(tables) > 1:
        columns.insert(1, Column.of("sex", tr("Sex"), "text", [sex for (sex,), t in tables.items() for _ in t["l"]]))
    views = [view for sexes, one in tables.items() for view in _views(one, sexes, radix, brief)]
    return Section("table", tr("Life table"), columns, keys=lives, view=views)
