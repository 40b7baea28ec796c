"""`lookup:FILE` and `lookup:FILE#COLUMN`: from the file to a `Lookup`."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np

from premcalc import inputs
from premcalc.book.book import FieldColumn
from premcalc.book.fields import AMOUNT, FIELDS, Field, Key
from premcalc.book.lookups import BY_YEAR, KeyCell, Lookup, LookupKey
from premcalc.book.relative_values import changed_by
from premcalc.book.value_types import Relative
from premcalc.errors import InputError, quoted
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.notation.evidence import survey
from premcalc.readers.policies.cells import Cells, array_cells
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.lookup_keys import heading, read_key
from premcalc.readers.policies.lookup_tables import Table, read_table
from premcalc.readers.policies.lookup_units import unit_of

ReadColumn = Callable[[FieldName, Cells, Notation], FieldColumn]
_OTHER_COLUMN = FIELDS["benefit"]._replace(name="key", kind=AMOUNT)
_FILES_KEPT = 256


def read_lookup(field: str, text: str, notation: Notation, read_column: ReadColumn) -> Lookup:
    """`text` follows `lookup:`. Its path is relative to the file that it is written in."""
    name, part = text.strip(), ""
    if re.search(r"#[^/\\]*$", name) and not (notation.folder / name).is_file():
        name, _, part = (piece.strip() for piece in name.rpartition("#"))
    if not name:
        raise InputError("it names no file. Write it as in lookup:rates.csv.")
    path, stamp = notation.folder / Path(name).expanduser(), None
    with suppress(OSError, ValueError):
        stamp = path.stat().st_mtime_ns, path.stat().st_size, path.absolute()
    lookup = _lookup(path, stamp, name, part, field, notation.locale, read_column)
    inputs.record(path)
    return lookup


@lru_cache(_FILES_KEPT)  # many plans may name one file
def _lookup(
    path: Path, _stamp: object, name: str, part: str, field: str, locale: Locale | None, read_column: ReadColumn
) -> Lookup:
    try:
        table = read_table(path, part, field)
        if table.is_card:
            locale = Locale(",", ".") if table.semicolons else Locale()
        notation = Notation(locale, lambda: survey(_telling(table, field)), path.parent, semicolons=table.semicolons)
        keys = [_key(table, header, notation) for header in table.keys]
        keys += [_of_sex(found, len(table.lines)) for found in map(heading, table.keys) if found and found.sex]
        _check(keys, table, FIELDS[field])
        unit, scale = FieldName(Key(field)), table.scale
        if not table.is_card:
            unit, scale = unit_of(table.header, table.title, field)
        values = read_column(unit, array_cells(table.values), notation)
    except InputError as error:
        raise InputError(str(error) if error.problems[0].place else f"{name}: {error}") from None
    if scale != 1:
        values = changed_by(FIELDS[field], values, Relative(scale, 0, "a rate for each 1,000"))
    return Lookup(name, tuple(keys), values, np.array(table.lines))


def _key(table: Table, header: str, notation: Notation) -> LookupKey:
    key = read_key(header, table.keys[header], table.lines, notation)
    plain = all(numbers.plain(text.rstrip("% ")) is not None for text in set(table.keys[header]) if text)
    return key._replace(spare=header in table.spare and not key.key and plain)


def _of_sex(found: FieldName, rows: int) -> LookupKey:
    """A header such as `Wife's age` holds only where that life is of that sex."""
    life = found.key.life
    return LookupKey(f"sex{life}", Key("sex", life), [KeyCell(label=found.sex)], np.zeros(rows, np.int64))


def _telling(table: Table, field: str) -> Iterator[tuple[Field, str]]:
    yield from ((FIELDS[field], cell) for cell in set(table.values))
    for header, cells in table.keys.items():
        found = heading(header)
        own = FIELDS.get(found.key.field, _OTHER_COLUMN) if found else _OTHER_COLUMN
        yield from ((own, end.strip(" <>=+")) for cell in set(cells) for end in cell.split(".."))


def _check(keys: list[LookupKey], table: Table, field: Field) -> None:
    if any(cell.lower().startswith("lookup:") for cell in set(table.values)):
        raise InputError("one of its values is another lookup. Write the values themselves.")
    for key in keys:
        if key.key and key.key.field in BY_YEAR and not getattr(field.kind, "listed", False):
            raise InputError(f"{quoted(key.header)} gives a list by year, and {field.name} takes one value. Use age.")
