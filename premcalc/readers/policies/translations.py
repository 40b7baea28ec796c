"""`--translate`: a file's own codes, such as `TL` for a term insurance or `1` for male."""

from collections.abc import Mapping, Sequence
from copy import copy

from premcalc.arrays import Ints
from premcalc.book.fields import FIELDS, Key
from premcalc.errors import InputError, Problem, quoted
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Notation, tidy
from premcalc.readers.policies.blanks import is_blank
from premcalc.readers.policies.cells import Cells, Distinct
from premcalc.readers.policies.field_columns import read_cell
from premcalc.readers.policies.field_names import FieldName, field_hint, field_named, resembled

Codes = Mapping[str, str]
"""From a code, as `compared` spells it, to the value that it stands for."""


def compared(cell: object) -> str:
    """A code without its case or spacing. The number 1 is the code `1`, whether it was typed or is text."""
    text = tidy(str(cell)).casefold()
    if text.replace(".", "", 1).isdecimal() and text.isascii():
        return numbers.exact_text(float(text))
    return text


class Translations:
    """Each of `items` is `FIELD:THEIRS=OURS`. An empty OURS makes the code mean no value."""

    def __init__(self, items: Sequence[str] = (), plans: object = None) -> None:
        self._notation = Notation(typed=True)
        self._notation.plans = plans
        self.codes: dict[Key, dict[str, str]] = {}
        problems = []
        for item in items:
            try:
                self._add(item)
            except InputError as error:
                problems.append(Problem(str(error), "--translate"))
        if problems:
            raise InputError(*problems)

    def _add(self, item: str) -> None:
        name, _, pair = item.partition(":")
        theirs, equals, ours = pair.partition("=")
        if not equals or not theirs.strip():
            raise InputError(f"{quoted(item)} lacks a part. Write FIELD:THEIRS=OURS, as in product:TL=term.")
        found = field_named(name)
        if found is None or found.key.field not in FIELDS:
            raise InputError(f"there is no field {quoted(name)}. {field_hint(resembled(name))}")
        field = FIELDS[found.key.field]
        if not is_blank(ours, field):
            read_cell(FieldName(Key(field.name)), ours, self._notation)
        if self.codes.setdefault(found.key, {}).setdefault(compared(theirs), ours) != ours:
            raise InputError(f"{quoted(theirs)} is given two meanings for {found.key}. Keep one of them.")

    def with_code(self, field: str, theirs: str, ours: str) -> "Translations":
        """These, and one that a sheet's own cells show."""
        both = copy(self)
        both.codes = self.codes | {Key(field): {theirs: ours} | self.codes.get(Key(field), {})}
        return both

    def of(self, key: Key) -> Codes:
        """The codes of a field, for every life and for this one."""
        return self.codes.get(Key(key.field), {}) | self.codes.get(key, {})

    def applied(self, key: Key, cells: Cells) -> Cells:
        """A column with its codes replaced."""
        codes = self.of(key)
        if not codes:
            return cells

        def translated(rows: Ints | None) -> Distinct:
            different, numbering = cells.distinct(rows)
            return [cell if cell is None else codes.get(compared(cell), cell) for cell in different], numbering

        return Cells(translated)
