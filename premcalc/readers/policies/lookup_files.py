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
from premcalc.book.value_types import Number, Relative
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
_SIZES = {"mille": 1e3, "mil": 1e3, "thousand": 1e3, "ribu": 1e3, "k": 1e3, "million": 1e6, "juta": 1e6, "unit": 1}
_SIZE = "|".join(_SIZES)
_PER = re.compile(rf"(?i)\b(?:per|each|tiap) ?(?:Rp\.? ?|[$€£])?(?=\d|(?:{_SIZE})\b)(\d[\d.,]*)? ?({_SIZE})?\b")
_OTHER_UNIT = re.compile(r"(?i)\b(month(ly|s)?|bulan(an)?|quarterly|weekly|daily|instal+ment|angsuran)\b")
_EXTRA = re.compile(r"(?i)\b(extra|ekstra|em|loading)\b")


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
        if table.is_card:
            locale = Locale(",", ".") if table.semicolons else Locale()
        notation = Notation(locale, lambda: survey(_telling(table, field)), path.parent, semicolons=table.semicolons)
        keys = [_key(table, header, notation) for header in table.keys]
        keys += [_of_sex(found, len(table.lines)) for found in map(heading, table.keys) if found and found.sex]
        _check(keys, table, FIELDS[field])
        unit, scale = (FieldName(Key(field)), table.scale) if table.is_card else _unit(table, field)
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


def _unit(table: Table, field: str) -> tuple[FieldName, float]:
    """The unit that the header of the values gives, and what turns a rate for so many into one for each 1,000.

    A header that says the values are something other than the field is refused.
    """
    header, kind = table.header, FIELDS[field].kind
    per_mille, scale = isinstance(kind, Number) and kind.unit == "per mille", 1.0
    if per := _PER.search(header) or (per_mille and _PER.search(table.title)):
        size = float(re.sub(r"\D", "", per[1] or "1")) * _SIZES.get((per[2] or "").lower(), 1)
        if not per_mille or not size:
            raise InputError(f"{quoted(per[0])} is not the unit of {field}. Convert the values, and head them {field}.")
        header, scale = _PER.sub("", header), 1000 / size
    with suppress(InputError):
        found = field_named(header)
        if (
            found
            and found.key.field == field
            and not (field == "rating" and _EXTRA.search(header))
            and not found.per_instalment
        ):
            return found._replace(key=Key(field), tentative=False), scale
    rated = (FIELDS[field].varies or field) == "rating"
    if (other := _OTHER_UNIT.search(header)) or (rated and (other := _EXTRA.search(header))):
        raise InputError(
            f"{quoted(other[0])} in {quoted(header)} suggests something other than {field}. Convert the values, "
            f"and head them {field}.{' An extra mortality of 50% is a rating of 150%.' * rated}"
        )
    note = header[header.index("(") :] if "(" in header else "%" * header.endswith("%")
    if field == "surrender_values" and "%" in note:
        return FieldName(Key(field), power=-2), scale
    found = field_named(f"{field} {note}") if note.strip("() ") else None
    return (found or FieldName(Key(field)))._replace(key=Key(field), tentative=False), scale
