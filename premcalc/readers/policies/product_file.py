"""A `product` that names a YAML file of payments and default fields."""

from collections.abc import Callable
from pathlib import Path
from typing import cast

from premcalc import limits
from premcalc.book.book import FieldColumn
from premcalc.book.fields import Key
from premcalc.book.written_payments import ProductFile
from premcalc.errors import InputError, Problem
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.policies.records import Record

_PRODUCT, _PAYMENTS = Key("product"), Key("payments")
_SUFFIXES = (".yaml", ".yml", ".json")
Parser = Callable[[Record, Locale | None, Path], dict[Key, FieldColumn]]
"""Parses the cells of a record, whose paths are relative to a folder."""


def names_a_file(cell: str) -> bool:
    """Whether a cell of `product` is the path of a product file."""
    return len(cell) <= limits.CELL and cell.strip().lower().endswith(_SUFFIXES)


def product_file(name: str, notation: Notation, parser: Parser) -> ProductFile:
    """The file, read once for each source that names it. Its own paths are relative to it."""
    if ("product", name) not in notation.loaded:
        notation.loaded["product", name] = _read(name, notation, parser)
    return cast(ProductFile, notation.loaded["product", name])


def _read(name: str, notation: Notation, parser: Parser) -> ProductFile:
    from premcalc.readers.policies.yaml_policies import read_records

    path = notation.folder / Path(name).expanduser()
    record, *others = read_records(path, name)
    if others:
        raise InputError(f"{name} holds {len(others) + 1:,} policies, and a product is the fields of one. Keep one.")
    if "." in str(record.cells.get(_PRODUCT, "")):
        place = f"{name}:{record.line_of('product')}"
        raise InputError(
            Problem("a product file extends only a built-in product. Copy the other in.", "product", place)
        )
    columns = parser(record, notation.locale, path.parent)
    problems = [problem._replace(place=f"{name}:{line}") for line, problem in record.problems]
    for key, column in columns.items():
        problems += [Problem(text, str(key), f"{name}:{record.line_of(str(key))}") for text in column.problems.values()]
    if problems:
        raise InputError(" ".join(map(str, problems)))
    base, payments = (
        column and column.values[0] for column in (columns.pop(key, None) for key in (_PRODUCT, _PAYMENTS))
    )
    return ProductFile(name, path, base or "none", payments, columns, record.line_of)
