"""Which rows a run takes: those that meet every `--where`, and with `--in-force` those that are."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from threading import Lock

import numpy as np

from premcalc.arrays import Ints, Mask
from premcalc.book.book import UNREADABLE, Book
from premcalc.book.fields import FIELDS, TEXT
from premcalc.book.lookups import LookupKey
from premcalc.errors import counted, quoted, refusal
from premcalc.intake.book_groups import column_named, unknown_column
from premcalc.intake.conditions import Condition, equal_cells, equal_values, size_of
from premcalc.intake.key_values import KeysOf, OtherColumns
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.notation.evidence import survey
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.header_row import Header
from premcalc.readers.policies.lookup_keys import heading
from premcalc.rules.valuation_time import out_of_force


class Selection:
    """It counts the rows that each condition matched, and that it could not compare, over all the parts of a run."""

    def __init__(self, where: str | Sequence[str] = (), in_force: bool = False, locale: Locale | None = None) -> None:
        self._written, self.in_force = [where] if isinstance(where, str) else list(where), in_force
        self.conditions = [Condition.of(text) for text in self._written]
        self._notation = Notation(locale, lambda: survey(()), typed=True)
        self._matched, self._unsized, self._counting = Counter[str](), Counter[str](), Lock()
        self._parts_seen = defaultdict[str, set[str]](set)

    def __bool__(self) -> bool:
        return bool(self.conditions) or self.in_force

    def check(self, headers: Sequence[Header], given: Sequence[str]) -> None:
        """Each column must be in some file, or be a field that something else gives."""
        names = [name for header in headers for name in header.names]
        self.conditions = [Condition.of(text, names) for text in self._written]
        fields = {*given, *(found.key.field for header in headers for found in header.fields.values())}
        fields |= {"product", "age", *(["issue year"] if "start" in fields else []), *(["term"] * ("end" in fields))}
        for condition in self.conditions:
            found = heading(condition.column)
            is_field = found and found.key.field in fields
            having = sum(bool(column_named(condition.column, header)) for header in headers)
            if not is_field and not having:
                raise unknown_column(condition.column, headers, "--where")
            if not is_field and having < len(headers):
                cause = f"of the {len(headers)} files or sheets, some have no column {quoted(condition.column)}"
                raise refusal(f"{cause}. Add it to each, or run them apart.", "--where")

    def rows(self, header: Header, written: Book, others: OtherColumns, laid: Callable[[], Book]) -> Ints | None:
        """The rows to take of some that are `written` so, and are `laid` under their flags. None is all of them."""
        sheet, kept = _Sheet(header, written, others, laid), np.ones(written.size, bool)
        for condition in self.conditions:
            kept &= self._meeting(condition, sheet)
        if self.in_force:
            if (out := out_of_force(sheet.laid.book)) is None:
                raise refusal("it needs a date. Give --valuation-date, or a column of elapsed years.", "--in-force")
            kept &= ~out
        return None if kept.all() else np.flatnonzero(kept)

    def _meeting(self, condition: Condition, sheet: "_Sheet") -> Mask:
        """A column is taken as it was written. A field that has no column is taken as the flags and plans give it."""
        name = column_named(condition.column, sheet.header)
        found = sheet.header.fields.get(name) if name else heading(condition.column)
        if found and found.key.field in FIELDS and FIELDS[found.key.field].kind == TEXT and name:
            found = None
        if found and name and name.casefold() != condition.column.casefold():  # a field's own name has its own unit
            found = FieldName(found.key)
        as_written = (
            not found or not name or found == sheet.header.fields.get(name) or not _has_unit(sheet.header.fields[name])
        )
        keys, size = sheet.written if name else sheet.laid, sheet.written.book.size
        known = found and (found.key.field in FIELDS or not name)
        own = keys.values(LookupKey("", found.key, (), np.zeros(0, np.int64)), 1) if found and known else None
        found = found if own else None
        cells = sheet.others.cells(name) if name and not (own and condition.orders) else ([None], np.zeros(size, int))
        if condition.orders:
            sizes = (
                own.numbers if own else np.array([size_of(cell, sheet.others.notation) for cell in cells[0]])[cells[1]]
            )
            meeting = condition.in_order(found, sizes, self._notation)
            wrong = keys.holds([found.key.field], lambda value: value is UNREADABLE) if found else False
            self._count(condition, meeting, np.isnan(sizes) & np.logical_not(wrong))
            return meeting | wrong  # a cell that cannot be read must fail its row, and not drop it

        def equal_to(values: list[str]) -> Mask:
            equal = equal_cells(values, cells) if (name and as_written) or not own else np.zeros(size, bool)
            return equal | equal_values(values, found, own, self._notation) if found and own else equal

        equal = equal_to(condition.values)
        if len(condition.values) > 1 and not equal_to(condition.values[:1]).any():
            with self._counting:
                self._parts_seen[condition.written] |= {part for part in condition.values if equal_to([part]).any()}
        self._count(condition, equal, np.zeros(0, bool))
        return equal if condition.sign == "=" else ~equal

    def _count(self, condition: Condition, matched: Mask, unsized: Mask) -> None:
        with self._counting:
            self._matched[condition.written] += int(np.count_nonzero(matched))
            self._unsized[condition.written] += int(np.count_nonzero(unsized))

    def warnings(self) -> Iterator[str]:
        """Once every row has been seen."""
        for condition in self.conditions:
            if not self._matched[condition.written]:
                effect = "leaves out nothing: no row has that value" if condition.sign == "!=" else "matches no row"
                yield f"--where {quoted(condition.written)} {effect}. Check its value."
            elif seen := self._parts_seen[condition.written]:
                for part in (part for part in condition.values[1:] if part not in seen):
                    yield f"--where {quoted(condition.written)}: no row has {quoted(part)}. Check its spelling."
            if rows := self._unsized[condition.written]:
                cause = f"{counted(rows, 'row')} with no number or date in {quoted(condition.column)}"
                yield f"--where {quoted(condition.written)} also leaves out {cause}."


def _has_unit(found: FieldName) -> bool:
    return bool(found.power) or not found.as_written


class _Sheet:
    def __init__(self, header: Header, written: Book, others: OtherColumns, laid: Callable[[], Book]) -> None:
        self.header, self.others, self._laid = header, others, laid
        self.written = KeysOf(written, others)

    @cached_property
    def laid(self) -> KeysOf:
        return KeysOf(self._laid(), self.others)
