"""The header of a sheet of policies: which row it is, and which field each column gives."""

import re
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from premcalc import limits
from premcalc.errors import InputError, Problem, quoted, refusal, suggest
from premcalc.policy.fields import FIELDS, Key
from premcalc.readers.notation.conventions import squeezed, tidy
from premcalc.readers.policies.field_names import AGES, FieldName, field_hint, field_named, is_unit, resembled

Renames = Mapping[str, str]
"""`--column`: from a squeezed header to the field that it gives, or to nothing."""
SEARCHED_ROWS = 60
_PERSONAL = ("name", "age", "born", "sex")
_LONGEST_NAME = 200  # characters
_CLOSE_MATCH = 0.8  # how like a field an unknown column must be to earn a warning


class Header(NamedTuple):
    """A sheet's column names, made unique, and the fields among them."""

    names: list[str]
    fields: dict[str, FieldName]
    warnings: list[str]

    def priced(self) -> dict[str, FieldName]:
        """The fields that pricing reads. An id only passes through."""
        return {name: found for name, found in self.fields.items() if found.key.field != "id"}


def read_renames(pairs: Sequence[str]) -> Renames:
    """Check `THEIRS=field` pairs. An empty field passes the column through."""
    renames, problems = {}, []
    for pair in pairs:
        theirs, equals, ours = pair.rpartition("=")
        if not equals or not theirs.strip():
            problems.append(
                Problem(f'{quoted(pair)} lacks a header and "=". Write it as in "Sum=benefit".', "--column")
            )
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
    if not ours:
        return None
    if "(" in ours:
        return field_named(ours)
    return field_named(" ".join([ours, *re.findall(r"[(\[].*?[)\]]|%", name)]))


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
            if (count := known_fields(names, renames)) > best[0]:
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
    """Name every column, and find the field that each gives."""
    if len(cells) > limits.COLUMNS:
        raise refusal(f"the sheet has more than the limit of {limits.COLUMNS:,} columns. Remove some.", place=place)
    header, problems = Header([], {}, []), []
    for number, cell in enumerate(cells, 1):
        name = base = cell.strip() if tidy(cell) else f"column {number}"
        while name in header.names:
            name = f"{name}_{number}"
        header.names.append(name)
        try:
            found = _field_of(base, renames)
        except InputError as error:
            problems.append(Problem(str(error), base, str(place)))
            continue
        if found:
            header.fields[name] = found
        elif _compared(base) not in renames and (match := resembled(base, _CLOSE_MATCH)):
            header.warnings.append(
                f"{place}: the column {quoted(base)} is not a field, and only passes through. "
                f'Did you mean {match}? Then rename it, or give --column "{base}={match}".'
            )
    _number_first_life(header.fields)
    problems += _repeats(header.fields, str(place))
    if problems:
        raise InputError(*problems)
    return header


def _number_first_life(fields: dict[str, FieldName]) -> None:
    """Beside "spouse age", a plain "age" or "sex" is the first life's, not everyone's."""
    keys = {found.key for found in fields.values()}
    paired = {key.field for key in keys if key.life == 2 and Key(key.field) in keys and Key(key.field, 1) not in keys}
    for name, found in fields.items():
        field = found.key.field
        if not found.key.life and field in _PERSONAL and Key(field, 1) not in keys and paired & {field, "age", "born"}:
            fields[name] = found._replace(key=Key(field, 1))


def _repeats(fields: dict[str, FieldName], place: str) -> list[Problem]:
    seen: dict[Key, str] = {}
    problems = []
    for name, found in fields.items():
        key = found.key
        personal = key.field in (*_PERSONAL, AGES) and key.life <= 1
        field = "age" if key.field == AGES else key.field
        same = Key(field) if personal or field not in FIELDS else key
        if same in seen:
            cause = f"the columns {quoted(seen[same])} and {quoted(name)} both give it."
            problems.append(Problem(f'{cause} Remove one, or give --column "{name}=".', str(key), place))
        seen[same] = name
    return problems
