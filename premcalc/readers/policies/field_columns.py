"""Parses a column of cells into one field's values for many policies.

Each different cell is parsed once, numbers and dates once for each shape, and plain numbers not at all.
"""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc import limits
from premcalc.arrays import Floats, Ints, constant, is_constant, take
from premcalc.book.book import NUMBER, PER_INSTALMENT, UNREADABLE, FieldColumn
from premcalc.book.fields import DATE, FIELDS, TEXT, Key
from premcalc.book.value_types import Number
from premcalc.book.written_payments import ProductFile
from premcalc.errors import InputError, Problem, refusal
from premcalc.readers.notation import dates
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.notation.evidence import survey
from premcalc.readers.notation.numbers import Amount, plainly_valid
from premcalc.readers.notation.ranges import split_list
from premcalc.readers.notation.shapes import Shape, shaped_numbers
from premcalc.readers.policies import field_values
from premcalc.readers.policies.blanks import is_blank
from premcalc.readers.policies.cells import Cells
from premcalc.readers.policies.field_names import AGES, FieldName
from premcalc.readers.policies.records import Record

_FREQUENCY_OF = {"premium": "frequency", "benefit": "annuity_frequency"}
_LOOKUP = "lookup:"
_MANY_CELLS = 200  # different ones, from which their lists by year are read together
_ROUNDING = 3e-16  # relative: about the last digit of a float


def read_cell(name: FieldName, cell: object, notation: Notation) -> Any:
    """The value of one cell that is not blank. A product file, or a lookup, is itself made of cells."""
    field, text = name.key.field, cell.strip() if isinstance(cell, str) and len(cell) <= limits.CELL else ""
    if text[: len(_LOOKUP)].lower() == _LOOKUP and FIELDS[field].kind != TEXT:
        if name.number is None:
            raise InputError(f"a lookup gives numbers, and {field} is not one. Write the value, or use --plans.")
        from premcalc.readers.policies.lookup_files import read_lookup

        return read_lookup(field, text[len(_LOOKUP) :], notation, read_column)
    if field == "product" and notation.plans and (plan := notation.plans.named(cell)):
        return plan
    if field == "product" and text.lower().endswith((".yaml", ".yml", ".json")):
        return notation.once("product", text, _product_file)
    try:
        return field_values.parse_as(name, cell, notation)
    except InputError:
        if field == "product" and notation.plans:
            raise notation.plans.unknown(cell) from None
        raise


def _product_file(name: str, notation: Notation) -> ProductFile:
    """A YAML file of payments and default fields. Its own paths are relative to it."""
    from premcalc.readers.policies.yaml_policies import read_records

    path = notation.folder / Path(name).expanduser()
    record, *others = read_records(path, name)
    if others:
        raise InputError(f"{name} holds {len(others) + 1:,} policies, and a product is the fields of one. Keep one.")
    try:
        return product_of(record, name, path, notation.locale)
    except InputError as error:
        raise InputError(" ".join(map(str, error.problems))) from None


def product_of(record: Record, name: str, path: Path, locale: Locale | None, plans_file: str = "") -> ProductFile:
    """A product file's record, or one plan's."""
    file = plans_file or name
    if "." in str(record.cells.get(Key("product"), "")):
        message = "a product file extends only a built-in product. Copy the other in."
        raise refusal(message, "product", f"{file}:{record.line_of('product')}")
    columns = record_columns(record, locale, path.parent)
    problems = [problem._replace(place=f"{file}:{line}") for line, problem in record.problems]
    for key, column in columns.items():
        problems += [Problem(text, str(key), f"{file}:{record.line_of(str(key))}") for text in column.problems.values()]
    if problems:
        raise InputError(*problems)
    base, payments = (columns.pop(Key(field), FieldColumn.empty(1)).values[0] for field in ("product", "payments"))
    return ProductFile(name, path, base or "none", payments, columns, record.line_of, plans_file)


def record_columns(
    record: Record, locale: Locale | None, folder: Path = Path(), plans: object = None
) -> dict[Key, FieldColumn]:
    """One policy's cells as parsed columns of one row."""
    cells = [(FIELDS[key.field], cell) for key, cell in record.cells.items()]
    notation = Notation(locale, lambda: survey(cells), folder, typed=True)
    notation.plans = plans
    return read_columns({FieldName(key): Cells.of(cell) for key, cell in record.cells.items()}, notation)


def read_columns(cells: dict[FieldName, Cells], notation: Notation) -> dict[Key, FieldColumn]:
    """Parse every column, spread `ages` over the lives, and add the sexes and frequencies that headers imply."""
    columns: dict[Key, FieldColumn] = {}
    for found, raw in cells.items():
        if found.key.field != AGES:
            column = read_column(found, raw, notation)
            if found.currency:  # the header's, for each cell that has no sign of its own
                signs = column.currency or FieldColumn.empty(len(column.codes))
                column = column._replace(currency=signs._replace(values=[s or found.currency for s in signs.values]))
            if found.per_instalment:
                column = column._replace(remarks=FieldColumn([PER_INSTALMENT], constant(0, len(column.codes))))
            columns[found.key] = column
            continue
        texts, codes = raw.distinct(None)
        lists = [[] if is_blank(text, FIELDS["age"]) else split_list(text) for text in texts]
        for life in range(max(map(len, lists), default=0)):
            ages = Cells.coded([ages[life] if life < len(ages) else None for ages in lists], codes)
            columns[Key("age", life + 1)] = read_column(FieldName(Key("age")), ages, notation)
    for life, sex in {(found.key.life, found.sex) for found in cells if found.sex}:
        present = np.any([c.filled() for key, c in columns.items() if key.life == life], axis=0)
        columns.setdefault(Key("sex", life), FieldColumn([None, sex], present.astype(np.int8)))
    for found in cells:
        if found.periods > 1 and found.key.field in _FREQUENCY_OF:
            implied = FieldColumn([None, found.periods], columns[found.key].filled().astype(np.int8))
            columns.setdefault(Key(_FREQUENCY_OF[found.key.field]), implied)
    return columns


def read_column(name: FieldName, cells: Cells, notation: Notation) -> FieldColumn:
    """One field's column. A cell that cannot be read becomes a problem of its row."""
    numbers = None if cells.pointed and notation.has_slips(".") else _stored_numbers(name, cells)
    if numbers is None and cells.shapes is None:
        return _parsed(name, *cells.distinct(None), notation)
    if numbers is not None and len(numbers) and not np.isnan(numbers.min()):
        return FieldColumn([NUMBER], constant(0, len(numbers)), numbers)
    signs: dict[str | None, list[Ints]] = {}
    if cells.shapes:
        rows = None if numbers is None else _unread(numbers, cells)
        shapes = list(cells.shapes(rows))
        if numbers is None:
            assert cells.blank is not None
            numbers = np.full(len(cells.blank), np.nan)
        elif shapes:
            numbers = numbers.copy()
        for shape in shapes:
            found, sign = _shaped(name, shape, notation)
            numbers[shape.rows] = found
            if sign:
                signs.setdefault(sign, []).append(shape.rows[~np.isnan(found)])
    assert numbers is not None
    return _completed(name, cells, numbers, signs, notation)


def _stored_numbers(name: FieldName, cells: Cells) -> Floats | None:
    """The numbers or days that need no parsing, with NaN in the other rows."""
    kind, numbers = FIELDS[name.key.field].kind, cells.numbers
    if kind == DATE and cells.days is not None:
        return np.where(dates.plainly_valid(cells.days), cells.days, np.nan)
    if numbers is None or not isinstance(kind, Number) or name.until_age:
        return None
    if name.periods > 1:
        numbers = numbers / name.periods if kind.unit == "years" else numbers * name.periods
    if np.any(cells.percent):
        numbers = np.where(cells.percent, _scaled(numbers, -2), _scaled(numbers, name.power))
    elif name.power:
        numbers = _scaled(numbers, name.power)
    valid = plainly_valid(numbers, kind, not name.power and np.logical_not(cells.percent))
    return numbers if valid.all() else np.where(valid, numbers, np.nan)


def _scaled(numbers: Floats, power: int) -> Floats:
    """Times a power of ten, rounded as the same digits with that exponent would be."""
    if not power:
        return numbers
    scaled = numbers / 10.0**-power if power < 0 else numbers * 10.0**power
    short = np.rint(numbers * 1e12) / 10.0 ** (12 - power)
    return np.asarray(np.where(np.abs(short - scaled) <= _ROUNDING * np.abs(scaled), short, scaled))


def _unread(numbers: Floats, cells: Cells) -> Ints:
    missing = np.isnan(numbers)
    return np.flatnonzero(missing if cells.blank is None else missing & ~cells.blank)


def _shaped(name: FieldName, shape: Shape, notation: Notation) -> tuple[Floats, str | None]:
    """The numbers or days of cells of one shape, with NaN for those that must be read alone, and their currency."""
    field = FIELDS[name.key.field]
    if field.kind == DATE:
        return dates.shaped_days(shape, notation), None
    kind, signs = field.kind, []
    stepped = isinstance(kind, Number) and (kind.whole or kind.whole_months)  # with codes: 999 is "for life"
    if not isinstance(kind, Number) or stepped or not (name.as_written or kind.unit in ("amount", "rate")):
        return np.full(len(shape.rows), np.nan), None

    def read(text: str) -> float | None:
        try:
            found = field_values.parse(field, text, notation, name.power)
        except InputError:
            return None
        if not isinstance(found, Amount) or not isinstance(found.value, float) or found.remark:
            return None
        signs.append(found.currency)
        return found.value

    numbers = shaped_numbers(shape, read)
    checked = numbers * name.periods if kind.unit == "rate" else numbers
    valid = plainly_valid(checked, kind, not name.power and "%" not in shape.text())
    return np.where(valid, numbers * name.periods, np.nan), next(iter(signs), None)


def _completed(
    name: FieldName, cells: Cells, numbers: Floats, signs: dict[str | None, list[Ints]], notation: Notation
) -> FieldColumn:
    """The column of `numbers`, with the cells that have none parsed one by one. `signs` has each currency's rows."""
    size, rows = len(numbers), _unread(numbers, cells)
    missing = np.isnan(numbers)
    if missing.all():
        return _parsed(name, *cells.distinct(None), notation)
    values: list[Any] = [NUMBER]
    codes, problems, remarks = constant(0, size), {}, None
    if missing.any():
        codes = missing.astype(_code_type(len(rows) + 2))
        if np.count_nonzero(missing) > len(rows):
            values.append(None)
    if len(rows):
        rest = _parsed(name, *cells.distinct(rows), notation)
        position = {value: code for code, value in enumerate(dict.fromkeys([*values, *rest.values]))}
        values, numbers = list(position), numbers.copy()
        codes[rows] = take(np.array([position[value] for value in rest.values]), rest.codes)
        numbers[rows] = rest.numbers_or_nan()
        problems = {int(rows[row]): problem for row, problem in rest.problems.items()}
        if rest.remarks:
            remarks = FieldColumn(rest.remarks.values, np.zeros(size, np.int64))
            remarks.codes[rows] = rest.remarks.codes
        if rest.currency:
            for code, sign in enumerate(rest.currency.values):
                if sign:
                    signs.setdefault(sign, []).append(rows[rest.currency.codes == code])
    currency = None
    if signs:
        currency = FieldColumn([None, *signs], np.zeros(size, np.int64))
        for code, parts in enumerate(signs.values(), 1):
            currency.codes[np.concatenate(parts)] = code
    return FieldColumn(values, codes, numbers, problems, currency, None, remarks)


def _code_type(count: int) -> np.dtype[Any]:
    """The narrowest integers that can number so many values. A wide book has many columns of them."""
    return np.min_scalar_type(-count - 1)


def _lists(name: FieldName, cells: Sequence[object], notation: Notation) -> dict[int, tuple[float, ...]]:
    """The lists by year among many cells, by their places. A list with any item that is not a number is left out."""
    kind = FIELDS[name.key.field].kind
    if len(cells) < _MANY_CELLS or not (isinstance(kind, Number) and kind.listed and name.as_written):
        return {}
    from premcalc.readers.policies.polars_columns import series_cells
    from premcalc.readers.policies.year_lists import split_lists

    found: dict[int, tuple[float, ...]] = {}
    for places, lengths, items in split_lists(cells, kind):
        column = series_cells(items, name)
        if name.power or np.any(column.percent):  # scaling a float may change its last digit
            column = column._replace(numbers=None)
        numbers, ends = read_column(name, column, notation).numbers_or_nan() + 0.0, np.cumsum(lengths)
        sound = ~np.isnan(np.add.reduceat(numbers, ends - lengths)) & (lengths > 1) & (lengths <= limits.YEARS)
        years = tuple(numbers.tolist())
        spans = map(slice, (ends - lengths)[sound].tolist(), ends[sound].tolist())
        found.update(zip(places[sound].tolist(), map(years.__getitem__, spans), strict=True))
    return found


def _parsed(name: FieldName, cells: Sequence[object], codes: NDArray[Any], notation: Notation) -> FieldColumn:
    field = FIELDS[name.key.field]
    if field.kind == TEXT and set(map(type, cells)) <= {str, type(None)}:  # names differ in every row
        return FieldColumn([(cell.strip() or None) if isinstance(cell, str) else None for cell in cells], codes)
    found: dict[Any, int] = {}
    signs: dict[str | None, int] = {None: 0}
    remarks: dict[object, int] = {None: 0}
    code, sign, remark = np.zeros((3, len(cells)), _code_type(len(cells)))
    number = np.full(len(cells), np.nan)
    problems: dict[int, str] = {}
    lists = _lists(name, cells, notation)
    code[list(lists)] = [found.setdefault(value, len(found)) for value in lists.values()]
    for at, cell in enumerate(cells):
        if at in lists:
            continue
        value: Any
        try:
            value = None if is_blank(cell, field) else read_cell(name, cell, notation)
        except InputError as error:
            value, problems[at] = UNREADABLE, str(error)
        if isinstance(value, Amount):
            remark[at] = remarks.setdefault(value.remark, len(remarks))
            sign[at], value = signs.setdefault(value.currency, len(signs)), value.value
        if isinstance(value, float | date):
            number[at], value = value if isinstance(value, float) else (value - dates.EPOCH).days, NUMBER
        code[at] = found.setdefault(value, len(found))
    column = FieldColumn(list(found), code, None, problems, FieldColumn(list(signs), sign) if sign.any() else None)
    if remark.any():
        column = column._replace(remarks=FieldColumn(list(remarks), remark))
    if len(found) == 1:
        column = column._replace(codes=constant(0, len(cells)))
    column = column.take(codes.astype(np.int64, copy=False))
    if NUMBER not in found:
        return column
    return column._replace(stored=number, places=codes if is_constant(codes) else codes.astype(code.dtype))
