"""Looking up: from a book with lookups in some cells, to the same book with their values written in."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from premcalc import limits
from premcalc.arrays import Ints, Mask, constant, distinct, rows_of_each
from premcalc.book.book import UNREADABLE, Book, FieldColumn, stacked
from premcalc.book.fields import DATE, FIELDS, Key
from premcalc.book.lookups import BY_YEAR, NO_ROW, KeyValues, Lookup, LookupKey, is_lookup, matches
from premcalc.book.relative_values import changed_by
from premcalc.book.value_types import Shares
from premcalc.errors import InputError, listed, quoted
from premcalc.intake.key_values import KeysOf, OtherColumns
from premcalc.rules.durations import length_of

_OLDEST = 110
_AGED = ("age", "born", "start")
_NEEDS = {"age": _AGED, "issue year": ("start",), "premium_term": ("term", "defer")}
_NEEDS |= dict.fromkeys(BY_YEAR, (*_AGED, "term", "defer", "premium_term"))


def looked_up(book: Book, others: OtherColumns | None = None) -> Book:
    """A lookup waits for those that give its keys. What is still waiting when no more can be done needs itself."""
    book = _for_each_life(_without_shared_values(book))
    while waiting := [key for key, column in book.columns.items() if any(map(is_lookup, column.values))]:
        keys = KeysOf(book, others)
        done = {key: column for key in waiting if (column := _those_ready(key, keys)) is not None}
        if not done:
            done = {key: _circular(book.columns[key]) for key in waiting}
        book = Book(book.size, book.columns | done, book.lives)
    return book


def _without_shared_values(book: Book) -> Book:
    """Where one file gives several fields, none of their columns is a key for the others."""
    given = {(v.file, key.field) for key, column in book.columns.items() for v in column.values if is_lookup(v)}

    def own(lookup: Lookup, field: str) -> Lookup:
        others = {name for file, name in given if file == lookup.file and name != field}
        keys = tuple(key for key in lookup.keys if not key.key or key.key.field not in others)
        return replace(lookup, keys=keys) if 0 < len(keys) < len(lookup.keys) else lookup

    columns = {
        key: column._replace(values=[own(v, key.field) if is_lookup(v) else v for v in column.values])
        for key, column in book.columns.items()
        if any(map(is_lookup, column.values))
    }
    return Book(book.size, book.columns | columns, book.lives)


def _for_each_life(book: Book) -> Book:
    """A lookup that is given for all lives becomes each life's own."""
    columns, empty = dict(book.columns), FieldColumn.empty(book.size)
    for key, column in book.columns.items():
        rows = column.holds(is_lookup)
        if not key.life and FIELDS[key.field].per_life and book.lives.max() > 1 and rows.any():
            columns[key] = _without_lookups(empty.where(rows, column))
            for life in range(1, int(book.lives.max()) + 1):
                own = columns.get(Key(key.field, life), empty)
                columns[Key(key.field, life)] = column.where(rows & ~own.filled() & (book.lives >= life), own)
    return Book(book.size, columns, book.lives)


def _without_lookups(column: FieldColumn) -> FieldColumn:
    """The same column, without the lookups that none of its rows has."""
    used = np.bincount(column.codes, minlength=len(column.values)) > 0
    kept = [at for at, value in enumerate(column.values) if used[at] or not is_lookup(value)]
    codes = np.searchsorted(kept, column.codes)
    return column._replace(values=[column.values[at] for at in kept], codes=codes)


def _circular(column: FieldColumn) -> FieldColumn:
    def problem(row: int) -> str:
        lookup = column.values[column.codes[row]]
        keys = listed((key.header for key in lookup.keys), "and")
        return f"{lookup.file} needs its own result: it is keyed by {keys}. Give one of them a value, or drop that key."

    return _without_lookups(column.refused(column.holds(is_lookup), problem))


def _those_ready(key: Key, keys: KeysOf) -> FieldColumn | None:
    """A column with the values of each lookup whose keys are known, or None if nothing in it changes."""
    column, known = keys.book.columns[key], dict[frozenset[str], tuple[Mask, Mask]]()
    number, stand_ins = distinct(column.codes)
    pieces: list[tuple[Ints, FieldColumn]] = []
    for some, row in zip(rows_of_each(number, len(stand_ins)), stand_ins, strict=True):
        if not isinstance(lookup := column.values[column.codes[row]], Lookup):
            continue
        named = [own.key.field for own in lookup.keys if own.key]
        fields = frozenset(field for name in named for field in (name, *_NEEDS.get(name, ())))
        if fields not in known:
            known[fields] = keys.holds(fields, is_lookup), keys.holds(fields, lambda value: value is UNREADABLE)
        rows = np.arange(keys.book.size)[some]
        if len(rows := rows[~known[fields][0][rows]]):
            message = f"{lookup.file} cannot be used until the problem with one of its keys is mended."
            found = _Finder(lookup, key, keys, rows).column()
            pieces.append((rows, found.refused(known[fields][1][rows], _saying(message))))
    if not pieces:
        rest = _without_lookups(column)
        return rest if len(rest.values) < len(column.values) else None
    rows = np.concatenate([rows for rows, _ in pieces])
    place = np.full(keys.book.size, len(rows))
    place[rows] = np.arange(len(rows))
    found = stacked([*((piece, len(own)) for own, piece in pieces), (None, 1)]).take(place)
    return _without_lookups(found.where(place < len(rows), column))


def _saying(message: str) -> Callable[[int], str]:
    return lambda _: message


class _Finder:
    """What one lookup gives some `rows` of a book, for a field."""

    def __init__(self, lookup: Lookup, key: Key, keys: KeysOf, rows: Ints) -> None:
        self.lookup, self.field, self.rows, self.of_book = lookup, key.field, rows, keys
        found = [(own, keys.values(own, key.life or 1)) for own in lookup.keys]
        self.lacking = [own.header for own, values in found if values is None and not own.spare]
        self.keys = [own for own, values in found if values is not None]
        self.values = [values.take(rows) for _, values in found if values is not None]

    def column(self) -> FieldColumn:
        """A value or a problem for each of the rows."""
        file, size = self.lookup.file, len(self.rows)
        try:
            if self.lacking or not self.keys:
                raise InputError(
                    f"its key {quoted((self.lacking or [self.lookup.keys[0].header])[0])} is neither a field nor a "
                    "column of the policies. Add that column, or head it with a field, such as risk_class. For one of "
                    "several columns of values, write FILE#COLUMN; for a matrix, head its corner as in age \\ term."
                )
            by_year = any(key.key and key.key.field in BY_YEAR for key in self.keys)
            column = self._lists() if by_year else self._found(self.values)
        except InputError as error:
            return FieldColumn.empty(size).refused(constant(True, size), _saying(f"{file}: {error}"))
        for change in self.lookup.changes:
            column = changed_by(FIELDS[self.field], column, change)
        return column

    def _found(self, values: list[KeyValues]) -> FieldColumn:
        (first, second), lookup = matches(self.keys, values), self.lookup
        column = lookup.values.take(np.maximum(first, 0))

        def problem(at: int) -> str:
            case = ", ".join(_shown(key, own, at) for key, own in zip(self.keys, values, strict=True))
            if first[at] == NO_ROW:
                return f"{lookup.file} has no row for {case}. Add one, or widen a range."
            line = lookup.lines[first[at]]
            if second[at] != NO_ROW:
                lines = listed(sorted((line, lookup.lines[second[at]])), "and")
                return f"{lookup.file} has two rows for {case}, on lines {lines}. Keep one, or narrow a range."
            return (
                f"{lookup.file}:{line}, the row for {case}: {column.problems.get(at, 'it has no value. Give it one.')}"
            )

        unfit = column.holds(lambda value: value is None or value is UNREADABLE)
        return column.refused((first == NO_ROW) | (second != NO_ROW) | unfit, problem)

    def _lists(self) -> FieldColumn:
        """Each different policy's years are looked up as if they were so many policies."""
        start, stop = (years[self.rows] for years in self.of_book.years(self.field))
        # A list for life needs the year after the table's last, unless hardly anyone lives so long.
        settled = (key.largest - own.numbers + 1 + (key.largest < _OLDEST) for key, own in self._keys_by_year())
        stop = np.where(np.isnan(stop), np.nan_to_num(np.max(list(settled), axis=0)), stop)
        count = np.clip(stop - start, 1, limits.YEARS).astype(np.int64)
        alike = (np.nan_to_num(column, nan=-1e300) for own in self.values for column in (own.numbers, own.which))
        policy, stand_ins = distinct(start, count, *alike)
        count, ends = count[stand_ins], np.cumsum(count[stand_ins])
        of_year = np.repeat(stand_ins, count)
        passed = np.arange(ends[-1]) - np.repeat(ends - count, count) + start[of_year]
        values = [own.take(of_year) for own in self.values]
        for at, key in enumerate(self.keys):
            if key.key and key.key.field in BY_YEAR:
                values[at] = values[at]._replace(numbers=values[at].numbers + passed)
        return _as_lists(self._found(values), ends, self.lookup.file).take(policy)

    def _keys_by_year(self) -> Iterator[tuple[LookupKey, KeyValues]]:
        return (
            pair for pair in zip(self.keys, self.values, strict=True) if pair[0].key and pair[0].key.field in BY_YEAR
        )


def _as_lists(yearly: FieldColumn, ends: Ints, file: str) -> FieldColumn:
    """From a value for each year of each list in turn, to the lists. One has the problem of its first bad year."""
    single = [
        value.values[0] if isinstance(value, Shares) and len(value.values) == 1 else None for value in yearly.values
    ]
    shares = np.array(single, float)[yearly.codes]
    numbers = np.where(np.isnan(shares), yearly.numbers_or_nan(), shares)
    lists: dict[object, int] = {}
    codes, problems, years = [], {}, numbers.tolist()
    for at, (low, high) in enumerate(zip([0, *ends[:-1].tolist()], ends.tolist(), strict=True)):
        value: object = tuple(years[low:high])
        is_share = ~np.isnan(shares[low:high])
        if len(bad := np.flatnonzero(np.isnan(numbers[low:high]))) or (
            is_share.any() and numbers[low:high][~is_share].any()
        ):
            plain = f"{file} gives a list by year, so each of its values must be one number, and all of one kind."
            value, problems[at] = UNREADABLE, yearly.problems.get(low + int(bad[0]), plain) if len(bad) else plain
        elif is_share.any():
            value = Shares(tuple(years[low:high]))
        codes.append(lists.setdefault(value, len(lists)))
    return FieldColumn(list(lists), np.array(codes), None, problems)


def _shown(key: LookupKey, values: KeyValues, at: int) -> str:
    number, labels = values.numbers[at], sorted(values.labels[values.which[at]])
    field = FIELDS.get(key.key.field) if key.key else None
    if np.isnan(number):
        return f"{key.header} {'/'.join(labels)}" if labels else f"no {key.header}"
    if field and field.kind == DATE:
        return f"{key.header} {np.datetime64(int(number), 'D')}"
    if field and getattr(field.kind, "whole_months", False):
        return f"{field.name} {length_of(number)}"
    return f"{key.header} {number:.12g}"
