"""`times`, `plus` and `minus`: from a value that is relative to a row's own, to the value that it stands for."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from premcalc.arrays import Floats, Mask, constant, distinct, filled, take
from premcalc.book.book import NUMBER, UNREADABLE, FieldColumn
from premcalc.book.fields import FIELDS, INTEREST, RIVALS, Field, Key
from premcalc.book.lookups import Lookup
from premcalc.book.value_types import Number, Relative, Repeating, Shares, SpotRates
from premcalc.errors import InputError
from premcalc.mortality.adjusted import Scale
from premcalc.mortality.source import EITHER, Source

Columns = Mapping[Key, FieldColumn]

_OTHER_FORM = {name: others[0] for name, others in RIVALS.items() if name.endswith(("interest", "spot_rates"))}
_NO_IMPROVEMENT = Source("0%", {EITHER: Scale(np.zeros((1, 1)))})
_ROUNDING = 1e-12


def is_relative(value: object) -> bool:
    """Whether a cell's value starts from another."""
    return isinstance(value, Relative)


def made_absolute(changes: Columns, own: Columns, every_basis: bool = False) -> dict[Key, FieldColumn]:
    """Columns that are to replace a book's `own`, with each relative cell worked out from the row's own value.

    A `reserve_` or `experience_` field starts from the pricing basis, unless the changes are to `every_basis` as it is.
    """
    found: dict[Key, FieldColumn] = {}
    for key, change in sorted(changes.items(), key=lambda item: item[0].life):
        relative = (every_basis or _of_pricing(key)) and any(map(is_relative, change.values))
        for target, column in _worked_out(key, change, own) if relative else [(key, change)]:
            found[target] = column.where(column.filled(), found[target]) if target in found else column
    return found


def without_relatives(columns: Columns) -> dict[Key, FieldColumn]:
    """The same columns, where a relative cell of the pricing basis is a problem: it has nothing to start from."""
    advice = "Write the value itself. times, plus and minus are for a flag, and for reserve_ and experience_ fields."
    return {
        key: column.refused(column.holds(is_relative), lambda _: f"this has no value to start from. {advice}")
        if _of_pricing(key)
        else column
        for key, column in columns.items()
    }


def changed_by(field: Field, column: FieldColumn, change: Relative) -> FieldColumn:
    """A column with one change made to all of its values."""
    rows = column.holds(lambda value: value is not None and value is not UNREADABLE)
    return _changed(field, column, FieldColumn([change], constant(0, len(rows))), rows).where(rows, column)


def _of_pricing(key: Key) -> bool:
    """A `reserve_` or `experience_` field stays relative until its own basis is made."""
    return FIELDS[key.field].changeable and not FIELDS[key.field].varies


def _worked_out(key: Key, change: FieldColumn, own: Columns) -> Iterator[tuple[Key, FieldColumn]]:
    """The change itself, and then the same change to each life's own value, or to interest in its other form."""
    rows, empty = change.holds(is_relative), FieldColumn.empty(len(change.codes))
    start = own.get(Key(key.field), empty)
    if key.life and key in own:
        start = own[key].where(own[key].filled(), start)
    others = [] if key.life else [other for other in own if other.field == key.field and other.life]
    if (other_form := Key(_OTHER_FORM.get(key.field, ""))) in own:
        others.append(other_form)
        elsewhere = rows & own[other_form].filled() & ~start.filled()
        yield key, empty.where(elsewhere, _changed(FIELDS[key.field], start, change, rows).where(rows, change))
    else:
        yield key, _changed(FIELDS[key.field], start, change, rows).where(rows, change)
    for other in others:
        some = rows & own[other].filled()
        yield other, _changed(FIELDS[other.field], own[other], change, some).where(some, empty)


def _changed(field: Field, start: FieldColumn, change: FieldColumn, rows: Mask) -> FieldColumn:
    """In some rows, what a column becomes. Numbers are changed at once, and each list or curve on its own."""
    pair, stand_ins = distinct(start.codes, change.codes, rows)
    values: list[Any] = []
    reasons: dict[int, str] = {}
    for at, row in enumerate(stand_ins):
        value, relative = start.values[start.codes[row]], change.values[change.codes[row]]
        try:
            values.append(_value(field, value, relative) if rows[row] else None)
        except InputError as error:
            values.append(None)
            reasons[at] = str(error)
    steps = np.array([(value.factor, value.shift) if is_relative(value) else (1, 0) for value in change.values], float)
    numbers = filled(start.numbers_or_nan(), field.default_number) * take(steps[:, 0], change.codes)
    numbers = _limited(field, numbers + take(steps[:, 1], change.codes))
    found = FieldColumn(values, pair, currency=start.currency, remarks=start.remarks)
    is_number = found.holds(lambda value: value is NUMBER)
    found = found._replace(stored=np.where(is_number, numbers, np.nan))
    if isinstance(field.kind, Number):
        kind, wrong = field.kind, is_number & _out_of_range(field.kind, numbers)
        found = found.refused(wrong, lambda row: _range_problem(kind, change.values[change.codes[row]], numbers[row]))
    return found.refused(np.isin(pair, list(reasons)), lambda row: reasons[pair[row]])


def _value(field: Field, value: Any, change: Relative) -> Any:
    """What one value becomes. A number stays `NUMBER`."""
    if value is NUMBER or (value is None and field.number_by_default):
        return NUMBER
    if isinstance(value, Lookup):
        return value.changed(change)
    if field.varies and value is None:
        return change
    if field.varies and isinstance(value, Relative):
        return Relative(value.factor * change.factor, change.of(value.shift), f"{value}, then {change}")
    if (field.varies or field.name) == "improvement" and not isinstance(value, str | Relative):
        scale = value or _NO_IMPROVEMENT
        models = {sex: model._replace(falls=change.of(model.falls)) for sex, model in scale.models.items()}
        if any((model.falls >= 1).any() for model in models.values()):
            raise InputError(f"{change} makes mortality fall by 100% or more in a year. Use a smaller change.")
        return Source(f"{scale} {change}", models)
    if isinstance(value, SpotRates):
        times, rates = [time for time, _ in value.within], _list(FIELDS["interest"], value.rates, change)
        within = _list(FIELDS["interest"], tuple(rate for _, rate in value.within), change)
        return SpotRates(rates, None, tuple(zip(times, within, strict=True)), value.assumed)
    if isinstance(value, Shares):
        return Shares(_list(field, value.values, change))
    if type(value) in (tuple, Repeating):
        return type(value)(_list(field, value, change))
    if value is None or value is UNREADABLE:
        raise InputError(f"{change} has no {field.name} to start from. Give the policy one, or write the value itself.")
    raise InputError(f"{change} changes a number, a list or spot rates, and not {value}. Write the value itself.")


def _list(field: Field, values: tuple[float, ...], change: Relative) -> tuple[float, ...]:
    numbers, kind = _limited(field, change.of(np.array(values))), field.kind
    kind = kind if isinstance(kind, Number) else INTEREST
    if (wrong := _out_of_range(kind, numbers)).any():
        raise InputError(_range_problem(kind, change, numbers[wrong][0]))
    return tuple(numbers.tolist())


def _limited(field: Field, numbers: Floats) -> Floats:
    """A lapse rate stops at 0% and 100%. What is only rounding away from 0, such as 3% − 3%, is 0."""
    numbers = np.where(np.abs(numbers) < _ROUNDING, 0.0, numbers)
    return np.clip(numbers, 0, 1) if (field.varies or field.name) == "lapse" else numbers


def _out_of_range(kind: Number, numbers: Floats) -> Mask:
    return np.asarray((numbers < kind.low) | (numbers > kind.high) | kind.between_steps(numbers))


def _range_problem(kind: Number, change: Relative, number: float) -> str:
    shown, low, high = (
        f"{n:.10g}" if kind.unit != "rate" else f"{n * 100:.10g}%" for n in (number, kind.low, kind.high)
    )
    wanted = "a whole number " if kind.whole else "whole months, " if kind.whole_months else ""
    return f"{change} makes it {shown}, and it must be {wanted}from {low} to {high}. Use another change."
