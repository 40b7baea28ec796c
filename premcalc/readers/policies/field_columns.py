"""Parses a column of cells into one field's values for many policies.

Each different cell is parsed once, numbers and dates once for each shape, and plain numbers not at all.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Mask, constant, distinct, is_constant, take
from premcalc.book.book import NUMBER, PER_INSTALMENT, UNREADABLE, FieldColumn
from premcalc.book.fields import DATE, FIELDS, TEXT, Field, Key
from premcalc.book.value_types import Number
from premcalc.errors import InputError
from premcalc.readers.notation import dates
from premcalc.readers.notation.conventions import Notation
from premcalc.readers.notation.evidence import CountedCell
from premcalc.readers.notation.numbers import Amount, plainly_valid
from premcalc.readers.notation.ranges import split_list
from premcalc.readers.notation.shapes import Shape, shaped_numbers
from premcalc.readers.policies import field_values
from premcalc.readers.policies.field_names import AGES, FieldName

Distinct = tuple[Sequence[object], NDArray[Any]]
"""Different cells, and which of them each row holds, as indices of shape (rows,)."""
_FREQUENCY_OF = {"premium": "frequency", "benefit": "annuity_frequency"}
_SAMPLE = 512  # rows looked at to guess the different strings
_FEW_STRINGS = 16  # each costs a pass over the array
_CHECKED_ROWS = 8192  # at a time
_ROUNDING = 3e-16  # relative: about the last digit of a float


class Cells(NamedTuple):
    """A column before it is parsed.

    `distinct` gives the cells of some rows, or of all. Where most cells are plain numbers, `numbers` has
    them, with NaN for the others, and `percent` marks those that were written with a per cent sign.
    Both have shape (rows,), though `percent` may be one value for all. `days` is the like of `numbers` for
    cells that are stored as dates. `shapes` gives text by its shape, from some rows or from all, where so many
    cells differ that this saves time. `blank` marks cells that are known to be empty.
    """

    distinct: Callable[[Ints | None], Distinct]
    numbers: Floats | None = None
    percent: Mask | bool = False
    days: Floats | None = None
    shapes: Callable[[Ints | None], Iterable[Shape]] | None = None
    blank: Mask | None = None
    telling: Callable[[Field], Iterable[CountedCell]] | None = None
    """A few cells that stand for all in a survey, where the column is long text."""
    pointed: bool = False
    """Whether some of the `numbers` are amounts written with a point, which may be slips for thousands."""

    @classmethod
    def coded(cls, cells: Sequence[object], codes: NDArray[Any]) -> "Cells":
        """Cells that are already numbered."""
        return cls(lambda rows: (cells, codes if rows is None else codes[rows]))

    @classmethod
    def of(cls, cell: object) -> "Cells":
        """One row."""
        return cls.coded([cell], np.zeros(1, np.int64))


def read_columns(cells: dict[FieldName, Cells], notation: Notation) -> dict[Key, FieldColumn]:
    """Parse every column, spread `ages` over the lives, and add the sexes and frequencies that headers imply."""
    columns: dict[Key, FieldColumn] = {}
    for found, raw in cells.items():
        if found.key.field != AGES:
            column = read_column(found, raw, notation)
            if found.currency:  # the header's, for each cell that has no sign of its own
                signs = column.currency or FieldColumn([None], constant(0, len(column.codes)))
                column = column._replace(currency=signs._replace(values=[s or found.currency for s in signs.values]))
            if found.per_instalment:
                column = column._replace(remarks=FieldColumn([PER_INSTALMENT], constant(0, len(column.codes))))
            columns[found.key] = column
            continue
        texts, codes = raw.distinct(None)
        lists = [[] if field_values.is_blank(text, FIELDS["age"]) else split_list(text) for text in texts]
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
        numbers = numbers * name.periods if kind.unit == "amount" else numbers / name.periods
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
    # Among whole years, some figures are codes: 999 is "for life".
    if not isinstance(kind, Number) or kind.whole or not (name.as_written or kind.unit == "amount"):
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
    valid = plainly_valid(numbers, kind, not name.power and "%" not in shape.text())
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
    for at, cell in enumerate(cells):
        value: Any
        try:
            value = None if field_values.is_blank(cell, field) else field_values.parse_as(name, cell, notation)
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


def array_cells(column: Any) -> Cells:
    """The cells of a NumPy array, a pandas series or a list."""
    missing = column.isna().to_numpy() if hasattr(column, "isna") else None
    array = None if isinstance(column, list | tuple) else np.asarray(column)
    if array is None and set(map(type, column)) <= {int, float}:
        array = np.asarray(column, float)
    if array is not None and array.ndim == 1 and array.dtype.kind in "iufM":
        plain = array.astype("datetime64[D]") if array.dtype.kind == "M" else array

        def different(rows: Ints | None) -> Distinct:
            some = plain if rows is None else plain[rows]
            codes, examples = distinct(some.view(np.int64) if some.dtype.kind == "M" else some)
            return take(some, examples).tolist(), codes

        return Cells(different, None if array.dtype.kind == "M" else array.astype(float, copy=False))
    if array is not None and array.ndim == 1 and array.dtype.kind == "U" and (few := _few_strings(array)):
        return Cells.coded(*few)
    if array is None:
        cells = list(column)
    elif missing is None:
        cells = array.tolist()
    else:
        cells = np.where(missing, np.array(None), array).tolist()
    try:
        numbering = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    except TypeError:  # lists by year
        cells = [
            tuple(map(_hashable, cell)) if isinstance(cell, list | tuple | np.ndarray) else _hashable(cell)
            for cell in cells
        ]
        numbering = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    codes = np.fromiter(map(numbering.__getitem__, cells), np.int64, len(cells))
    return Cells.coded([_hashable(cell) for cell in numbering], codes)


def _hashable(cell: Any) -> Any:
    """A Python value in place of a NumPy one, and text in place of what no field takes."""
    if isinstance(cell, np.generic):
        return cell.item()
    return str(cell) if cell.__hash__ is None else cell


def _few_strings(array: NDArray[np.str_]) -> Distinct | None:
    """Number the strings of an array that holds only a few, by comparing it with each."""
    few = sorted(set(array[:: max(1, len(array) // _SAMPLE)].tolist()))
    if len(few) > _FEW_STRINGS:
        return None
    # One character tells most small sets apart; the result is then checked against the whole strings.
    letters = np.ascontiguousarray(array).view(np.uint32).reshape(len(array), -1)
    table = np.array(few, array.dtype).view(np.uint32).reshape(len(few), -1)
    codes = np.zeros(len(array), np.int8)
    telling = next((at for at in range(table.shape[1]) if len(set(table[:, at])) == len(few)), None)
    for code in range(1, len(few)):
        same = array == few[code] if telling is None else letters[:, telling] == table[code, telling]
        codes += same.view(np.int8) * np.int8(code)
    for start in range(0, len(array), _CHECKED_ROWS):
        if not (
            letters[start : start + _CHECKED_ROWS] == table.take(codes[start : start + _CHECKED_ROWS], axis=0)
        ).all():
            return None
    return few, codes
