"""`lookup:FILE` and `lookup:FILE#COLUMN`: from the file to a `Lookup`."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np

from premcalc import inputs
from premcalc.book.book import FieldColumn
from premcalc.book.fields import AMOUNT, FIELDS, Field, Key
from premcalc.book.lookups import BY_YEAR, Lookup, LookupKey
from premcalc.book.relative_values import changed_by
from premcalc.book.value_types import Relative
from premcalc.errors import InputError, quoted
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.notation.evidence import survey
from premcalc.readers.policies.cells import Cells, array_cells
from premcalc.readers.policies.field_names import FieldName, field_named
from premcalc.readers.policies.lookup_keys import heading, read_key
from premcalc.readers.policies.lookup_tables import Table, read_table

ReadColumn = Callable[[FieldName, Cells, Notation], FieldColumn]
_OTHER_COLUMN = FIELDS["benefit"]._replace(name="key", kind=AMOUNT)
_FILES_KEPT = 256


def read_lookup(field: str, text: str, notation: Notation, read_column: ReadColumn) -> Lookup:
    """`text` follows `lookup:`. Its path is relative to the file that it is written in."""
    name, part = text.strip(), ""
    if "#" in name and not (notation.folder / name).is_file():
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
        notation = Notation(locale, lambda: survey(_telling(table, field)), path.parent, semicolons=table.semicolons)
        keys = [_key(table, header, notation) for header in table.keys]
        _check(keys, table, FIELDS[field])
        values = read_column(_unit(table.header, field), array_cells(table.values), notation)
    except InputError as error:
        raise InputError(str(error) if error.problems[0].place else f"{name}: {error}") from None
    if table.scale != 1:
        values = changed_by(FIELDS[field], values, Relative(table.scale, 0, "a rate for each 1,000"))
    return Lookup(name, tuple(keys), values, np.array(table.lines))


def _key(table: Table, header: str, notation: Notation) -> LookupKey:
    key = read_key(header, table.keys[header], table.lines, notation)
    plain = all(numbers.plain(text.rstrip("% ")) is not None for text in set(table.keys[header]) if text)
    return key._replace(spare=header in table.spare and not key.key and plain)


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


def _unit(header: str, field: str) -> FieldName:
    """The field, with any unit that the header of its values has in brackets, as in `rate (%)`."""
    note = header[header.index("(") :] if "(" in header else "%" * header.endswith("%")
    found = field_named(f"{field} {note}") if note else None
    return (found or FieldName(Key(field)))._replace(key=Key(field), tentative=False)
