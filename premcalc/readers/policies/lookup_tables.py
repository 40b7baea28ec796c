"""The layout of a lookup's file: from its sheet to columns of keys and one of values, all still as text."""

import re
from pathlib import Path
from typing import NamedTuple

from premcalc import limits
from premcalc.book.fields import FIELDS
from premcalc.errors import InputError, listed, quoted, suggest
from premcalc.readers.files.sheets import Row, Sheet, read_sheets_of_text
from premcalc.readers.files.text import read_bytes
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import squeezed
from premcalc.readers.policies import lookup_cards
from premcalc.readers.policies.field_names import field_named

_TITLE_ROWS = 30
_FROM, _TO = "from|min|minimum|lower|dari|mulai", "to|max|maximum|upper|sampai|hingga|maks|maksimum"
_REMARKS = ("notes", "note", "comment", "comments", "remarks", "description", "source", "keterangan", "catatan")
_ROW_NUMBERS = ("no", "nomor", "")


class Table(NamedTuple):
    """`keys` maps each header to its cells. Keys in `spare` may be other values. Amounts are to be times `scale`."""

    keys: dict[str, list[str]]
    header: str
    values: list[str]
    lines: list[int]
    semicolons: bool
    spare: tuple[str, ...] = ()
    scale: float = 1
    title: str = ""
    is_card: bool = False


def read_table(path: Path, part: str, field: str) -> Table:
    """The table that gives a field. `part` names its column of values, or its sheet. Errors leave the file unnamed."""
    data = read_bytes(path, limits.LOOKUP_BYTES)
    sheets = [sheet for sheet in read_sheets_of_text(path, data, limits.LOOKUP_CELLS, ditto=True) if sheet.rows]
    if named := [sheet for sheet in sheets if part and squeezed(sheet.name) == squeezed(part)]:
        sheets, part = named, ""
    if card := next((sheet for sheet in sheets if lookup_cards.is_card(sheet)), None):
        header, *rows = _rows(card)
        keys, value, scale = lookup_cards.read_card(header[1], rows, sheets, field, part)
        return _table(card, header[1], rows, keys, value)._replace(scale=scale, is_card=True)
    sheet = _only_sheet(sheets, part, field)
    (top, names), *rows = _rows(sheet)
    title = " ".join(cell for line, cells in sheet.rows[:_TITLE_ROWS] if line < top for cell in cells)
    if len(names) > 2 and numbers.plain(names[-1]) is not None:  # a corner may be written `age / term`
        names = [name.replace("/", "\\") if at < len(names) - 2 else name for at, name in enumerate(names)]
    if corner := next((at + 1 for at, name in enumerate(names) if "\\" in name), None):
        if part:
            raise InputError(f"a matrix has no column {quoted(part)} to choose. Leave out #{part}.")
        names, rows = _unfolded(names, rows, corner - 1)
    used = [at for at, name in enumerate(names) if name and squeezed(name) not in _REMARKS]
    used = [at for at in used if squeezed(names[at]) not in _ROW_NUMBERS]
    _check_headed(names, rows)
    value = _value_column(names, used, part, field)
    table = _table(sheet, names, rows, [at for at in used if at != value], value)
    return table._replace(keys=_with_ranges(table.keys), spare=tuple(table.keys) if part else (), title=title)


def _only_sheet(sheets: list[Sheet], part: str, field: str) -> Sheet:
    tables = [sheet for sheet in sheets if sum(sum(map(bool, cells)) > 1 for _, cells in sheet.rows[:_TITLE_ROWS]) > 1]
    if not tables:
        raise InputError("it holds no table. Write a header, then a row of keys and a value for each case.")
    fitting = [sheet for sheet in tables if any(_names(name, part, field) for name in _rows(sheet)[0][1])]
    if len(tables) > 1 and len(fitting) != 1:
        names = [sheet.name for sheet in fitting or tables]
        raise InputError(f"it has the sheets {listed(map(quoted, names), 'and')}. Name one, as in #{names[0]}.")
    return (fitting or tables)[0]


def _rows(sheet: Sheet) -> list[Row]:
    """The header and the rows under it, all of one width, without titles or footnotes."""
    tops = [[at for at, cell in enumerate(cells) if cell] for _, cells in sheet.rows[:_TITLE_ROWS]]
    reach = [filled[-1] if len(filled) > 1 else 0 for filled in tops]
    rows = sheet.rows[reach.index(max(reach)) :]
    while len(rows) > 1 and _is_note(rows[-1][1]):
        rows.pop()
    if len(rows) < 2:
        raise InputError("there is no row under its header. Add a row for each case.")
    if len(rows) > limits.LOOKUP_ROWS + 1:
        raise InputError(f"it has over the limit of {limits.LOOKUP_ROWS:,} rows. Use ranges, or a file for each plan.")
    width = max(len(cells) for _, cells in rows)
    return [(line, cells if len(cells) == width else [*cells, *[""] * (width - len(cells))]) for line, cells in rows]


def _is_note(cells: list[str]) -> bool:
    first, *others = filter(None, cells)
    return not others and bool(re.match(r"\W*[^\W\d]+\W+\w", first))


def _check_headed(names: list[str], rows: list[Row]) -> None:
    for at in (at for at, name in enumerate(names) if not name):
        if line := next((line for line, cells in rows if cells[at]), None):
            raise InputError(
                f"line {line} has a cell in column {at + 1}, which has no header. Give it one; "
                "in a matrix, head the corner as in age \\ term."
            )
    if repeated := [name for at, name in enumerate(names) if name and name in names[:at]]:
        raise InputError(f"two columns are headed {quoted(repeated[0])}. Keep one of them.")


def _unfolded(names: list[str], rows: list[Row], corner: int) -> tuple[list[str], list[Row]]:
    """A matrix as a row for each of its cells."""
    down, across = (name.strip() for name in names[corner].split("\\", 1))
    tops = [at for at in range(corner + 1, len(names)) if names[at]]
    if len(tops) * len(rows) > limits.LOOKUP_ROWS:
        raise InputError(f"it has over the limit of {limits.LOOKUP_ROWS:,} values. Use ranges.")
    _check_headed(names, rows)
    long = [(line, [*cells[: corner + 1], names[at], cells[at]]) for line, cells in rows for at in tops]
    return [*names[:corner], down, across, "value"], long


def _names(header: str, part: str, field: str) -> bool:
    """Whether a header is the one that `#` names or, with none, the field's."""
    if part:
        return squeezed(header) == squeezed(part)
    try:
        found = field_named(header)
    except InputError:
        return False
    return found is not None and found.key.field in (field, FIELDS[field].varies)


def _value_column(names: list[str], used: list[int], part: str, field: str) -> int:
    named = [at for at in used if _names(names[at], part, field)]
    if part and not named:
        headers = [names[at] for at in used]
        raise InputError(f"it has no column {quoted(part)}.{suggest(part, headers)} Write {listed(headers)}.")
    if len(used) < 2:
        raise InputError("it needs a column of keys beside its values. Add one, such as age.")
    return (named or used)[-1]


def _table(sheet: Sheet, names: list[str], rows: list[Row], keys: list[int], value: int) -> Table:
    columns = {names[at]: [cells[at] for _, cells in rows] for at in keys}
    values, lines = [cells[value] for _, cells in rows], [line for line, _ in rows]
    return Table(columns, names[value], values, lines, sheet.delimiter == ";")


def _with_ranges(keys: dict[str, list[str]]) -> dict[str, list[str]]:
    """Two columns such as `age from` and `age to` are one of ranges."""
    ends = [
        {" ".join(rest.split()): name for name in keys if (rest := _without(name, words)) != name.replace("_", " ")}
        for words in (_FROM, _TO)
    ]
    keys = dict(keys)
    for name in [name for name in ends[0] if name and name in ends[1]]:
        lows, highs = keys.pop(ends[0][name]), keys.pop(ends[1][name])
        keys[name] = [f"{low}..{high}" if low or high else "" for low, high in zip(lows, highs, strict=True)]
    return keys


def _without(header: str, words: str) -> str:
    return re.sub(rf"(?i)\b({words})\b", " ", header.replace("_", " "))
