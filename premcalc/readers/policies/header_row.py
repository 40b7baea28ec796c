"""The header of a sheet of policies: which row it is, and which field each column gives."""

import re
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from premcalc import limits
from premcalc.book.value_types import Number
from premcalc.errors import InputError, Problem, quoted, refusal, suggest
from premcalc.readers.notation.conventions import squeezed, tidy
from premcalc.readers.policies.field_names import (
    FieldName,
    UnknownUnitError,
    field_hint,
    field_named,
    is_unit,
    mapped,
    resembled,
    words_of,
)

Renames = Mapping[str, str]
"""`--column`: from a squeezed header to the field that it gives, or to nothing."""
SEARCHED_ROWS = 60
_LONGEST_NAME = 200  # characters


class Header(NamedTuple):
    """A sheet's column names, made unique, and the fields among them.

    `settled` are those that `--column` names. A `keyed` header is that of YAML or JSON, whose keys leave no doubt.
    `with_unit` are those of `settled` for which `--column` names the unit too.
    """

    names: list[str]
    fields: dict[str, FieldName]
    warnings: list[str]
    settled: frozenset[str] = frozenset()
    keyed: bool = False
    with_unit: frozenset[str] = frozenset()

    def priced(self) -> dict[str, FieldName]:
        """The fields that pricing reads. A label only passes through."""
        return {name: found for name, found in self.fields.items() if found.key.field not in ("id", "notes")}

    def numbers(self) -> dict[str, Number]:
        """The kind of number in each column that gives one, from left to right."""
        return {name: kind for name in self.names if name in self.fields and (kind := self.fields[name].number)}


def read_renames(pairs: Sequence[str]) -> Renames:
    """Check `THEIRS=field` pairs. An empty field passes the column through."""
    renames, problems = {}, []
    for pair in pairs:
        theirs, equals, ours = pair.rpartition("=")
        if not equals or not theirs.strip():
            message = f'{quoted(pair)} lacks a header and "=". Write it as in "Sum=benefit".'
            problems.append(Problem(message, "--column"))
        elif ours.strip() and field_named(ours) is None:
            problems.append(Problem(f"there is no field {quoted(ours)}. {field_hint(resembled(ours))}", "--column"))
        renames[_compared(theirs)] = ours.strip()
    if problems:
        raise InputError(*problems)
    return renames


def unused_renames(renames: Renames, names: Sequence[str]) -> list[Problem]:
    """A rename that matches no column is a slip, and would leave that column unread."""
    known = [_compared(name) for name in names]
    return [
        Problem(f"no file has a column {quoted(theirs)}.{suggest(theirs, known) or ' Check its header.'}", "--column")
        for theirs in renames
        if theirs not in known
    ]


def _compared(name: str) -> str:
    return squeezed(name[:_LONGEST_NAME]) or name.strip()


def _field_of(name: str, renames: Renames) -> FieldName | None:
    ours = renames.get(_compared(name))
    if ours is None:
        return field_named(name)
    return mapped(name, ours) if ours else None


def known_fields(cells: Sequence[object], renames: Renames) -> int:
    """How many different fields a row would name as a header."""
    found: set[object] = set()
    for cell in cells[: limits.COLUMNS]:
        try:
            found.add(isinstance(cell, str) and _field_of(cell, renames))
        except InputError:
            found.add(cell)
    return len(found - {None, False})


def find_header(rows: Sequence[Sequence[object]], renames: Renames) -> tuple[int, int, list[str]]:
    """The number of fields named, the last row of the header, and its cells. It may take two rows."""
    best: tuple[int, int, list[str]] = (0, 0, [])
    for at, row in enumerate(rows[:SEARCHED_ROWS]):
        cells = [str(cell) for cell in row[: limits.COLUMNS + 1]]
        options = [(at, cells)]
        if at + 1 < len(rows) and not any(re.search(r"\d", str(cell)) for cell in rows[at + 1]) and any(rows[at + 1]):
            options.append((at + 1, _stacked(cells, [str(cell) for cell in rows[at + 1][: limits.COLUMNS + 1]])))
            if all(map(_is_unit, map(str, rows[at + 1]))):
                options = [(at + 1, [_with_unit(*pair) for pair in zip_longest(cells, rows[at + 1], fillvalue="")])]
        for last, names in options:
            if len(names) > best[0] and (count := known_fields(names, renames)) > best[0]:
                best = count, last, names
    return best


def _is_unit(cell: str) -> bool:
    return not cell.strip(" -") or bool(re.fullmatch(r"[(\[].*[)\]]", cell.strip())) or is_unit(cell.strip().lower())


def _with_unit(name: object, unit: object) -> str:
    bare = str(unit).strip(" -()[]")
    return f"{name} ({bare})" if bare else str(name)


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    names, spanning = [], ""
    for at in range(max(len(upper), len(lower))):
        above, below = ("".join(row[at : at + 1]).strip() for row in (upper, lower))
        spanning = above or spanning
        names.append(f"{spanning} {below}".strip() if below else above)
    return names


def read_header(cells: Sequence[str], renames: Renames, place: object) -> Header:
    """Name every column, and find the field that its header names. `understanding` then consults the values."""
    if len(cells) > limits.COLUMNS:
        raise refusal(f"the sheet has more than the limit of {limits.COLUMNS:,} columns. Remove some.", place=place)
    header, problems, settled = Header([], {}, []), [], {}
    for number, cell in enumerate(cells, 1):
        name = base = cell.strip() if tidy(cell) else f"column {number}"
        while name in header.names:
            name = f"{name}_{number}"
        header.names.append(name)
        if _compared(name) in renames:
            base = name
        if _compared(base) in renames:
            settled[name] = renames[_compared(base)]
        try:
            if found := _field_of(base, renames):
                header.fields[name] = found
        except UnknownUnitError as error:
            header.warnings.append(f"{place}: the column {quoted(base)} only passes through: {error}")
        except InputError as error:
            problems.append(Problem(str(error), base, str(place)))
    if problems:
        raise InputError(*problems)
    with_unit = (name for name, ours in settled.items() if "(" in ours or any(map(is_unit, words_of(ours)[1:])))
    return header._replace(settled=frozenset(settled), with_unit=frozenset(with_unit))
