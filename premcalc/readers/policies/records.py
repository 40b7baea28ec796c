"""Turns one policy written as a mapping (flags, YAML, or keyword arguments) into one cell for each field."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from premcalc import limits
from premcalc.book.fields import FIELDS, RIVALS, Key
from premcalc.errors import InputError, Problem
from premcalc.readers.files.packed import PackedList
from premcalc.readers.notation.numbers import cell_text, plain
from premcalc.readers.notation.ranges import split_list
from premcalc.readers.policies.blanks import is_blank
from premcalc.readers.policies.field_names import AGES, FieldName, field_hint, field_named, resembled
from premcalc.readers.policies.loan_keys import doubtful_keys
from premcalc.readers.policies.nested_values import NESTED_FIELDS, NestedValue, Part, part_named

ONCE_OR_EACH = "Give it once, or once for each."
FOR_EACH_LIFE = {"sex": r"[\w-]+", "mortality": r"[\w-]+", "born": r"\d{4}-\d\d-\d\d"}
"""The fields in which commas between such values can only part the lives."""
_AGE = Key("age")
_key = cache(Key)
_POWER_WORDS = {-3: "‰", -2: "%", 3: "k", 5: "lakh", 6: "mn", 7: "crore", 9: "bn"}
_BARE_NUMBER_END = re.compile(r"(?<=\d)(?= *(;|, |\]?$| for ))")


def one_for_each_life(text: str, pattern: str) -> list[str]:
    """`male,female` as two values, if each has the pattern; and otherwise the text as one."""
    return re.split(", ?", text) if re.fullmatch(rf"{pattern}(, ?{pattern})+", text) else [text]


def _as_text(cell: Any) -> str:
    if isinstance(cell, Mapping):
        return "; ".join(f"{name}: {_as_text(value)}" for name, value in cell.items())
    return "; ".join(map(_as_text, cell)) if isinstance(cell, list | tuple | PackedList) else str(cell)


def _with_unit(cell: Any, found: FieldName) -> Any:
    """A value or a list, with the unit of its key written after each number that has none."""
    if isinstance(cell, list | tuple):
        return [_with_unit(item, found) for item in cell]
    if cell is None or isinstance(cell, Mapping):
        return cell
    text = cell_text(cell)
    if found.until_age:
        return f"to {text}" if text.isdecimal() else text
    if found.periods > 1:
        count = plain(text)
        return text if count is None else f"{count * 12 / found.periods:g} months"
    return _BARE_NUMBER_END.sub(_POWER_WORDS.get(found.power, f"e{found.power}"), text)


class Lines(NamedTuple):
    """Where a policy starts, and where its fields, the parts of its nested values and its problems stand."""

    first: int
    fields: dict[Key, int]
    parts: dict[Part, int]
    problems: Sequence[tuple[int, Problem]]

    def of(self, name: str) -> int:
        """The line of a problem, of a field, or of a part such as `payments[2]`; failing that, of what holds it."""
        found = [line for line, problem in self.problems if problem.field == name]
        part = part_named(name)
        found += [self.parts[part[:end]] for end in range(len(part), 1, -1) if part[:end] in self.parts]
        found += [line for key, line in self.fields.items() if (str(key),) == part[:1]]
        return found[0] if found else self.first


class Record:
    """A policy's cells and the line of each. `lives` is how many it lists, or 0.

    Fields in `set_aside` were given in a form that is among the `problems`, so they are not also missing.
    """

    def __init__(self, mapping: Mapping[str, Any], line: int = 0) -> None:
        self.cells: dict[Key, Any] = {}
        self.lines: dict[Key, int] = {}
        self.parts: dict[Part, int] = {}
        self.problems: list[tuple[int, Problem]] = []
        self.line, self.lives = getattr(mapping, "line", line), 0
        self.set_aside: set[str] = set()
        self._counted = ""
        self._read(mapping, 0)

    def _refuse(self, line: int, field: object, message: str) -> None:
        self.problems.append((line, Problem(message, str(field))))

    def _read(self, mapping: Mapping[str, Any], life: int) -> None:
        lines = getattr(mapping, "lines", {})
        for name, line in getattr(mapping, "repeated", ()):
            self._refuse(line, name, f"this key is repeated from line {lines[name]}. Keep one of them.")
        keys: dict[str, FieldName] = {}
        for name, cell in mapping.items():
            line = lines.get(name, self.line)
            try:
                found = None if name == "lives" else field_named(name)  # a miss would load all the trade's words
            except InputError as error:
                self._refuse(line, name, str(error))
                continue
            if found is None:
                self._other(name, cell, line, life)
            elif found.key.field == "notes":
                self._note(cell, line)
            elif life and (found.key.life or found.key.field == AGES or not FIELDS[found.key.field].per_life):
                self._refuse(line, name, "this belongs to the whole policy. Move it out of lives.")
            else:
                self._field(found, cell, line, life)
                keys[name] = found
        if any(found.of_loan and found.key.field in ("benefit", "term") for found in keys.values()):
            for name, message in doubtful_keys(keys, mapping):
                self._refuse(lines.get(name, self.line), name, message)

    def _other(self, name: str, cell: Any, line: int, life: int) -> None:
        if life or name.strip().lower() != "lives":
            match = resembled(name) or ("lives" if name.lower() in ("life", "live", "lifes") else None)
            self._refuse(line, name[:60], f"there is no such field. {field_hint(match)}")
            self.set_aside.add("age" if match in ("lives", AGES) else (match or "").rstrip("0123456789"))
        elif not isinstance(cell, list | tuple) or not cell or not all(isinstance(item, Mapping) for item in cell):
            self._refuse(line, "lives", "this takes a list with a mapping for each life, as in [{age: 54}, {age: 43}].")
        elif self._count("lives", len(cell), line):
            for number, item in enumerate(cell, 1):
                self._read(item, number)

    def _field(self, found: FieldName, cell: Any, line: int, life: int) -> None:
        key = _key(found.key.field, life) if life else found.key
        simple = found.as_written and not (found.power or found.sex or found.per_instalment)
        if type(cell) is str and "," in cell and not key.life:
            pattern = FOR_EACH_LIFE.get(key.field.removeprefix("reserve_").removeprefix("experience_"))
            cell = one_for_each_life(cell, pattern) if pattern else cell
        if type(cell) is str and simple and key.field != AGES:  # nearly every cell
            return self._put(key, cell, line)
        if key.field in NESTED_FIELDS and isinstance(cell, Mapping | list | tuple | PackedList):
            return self._nested(key, cell, line)
        if type(cell) is not str:
            if key.field.endswith("mortality"):
                cell = [_named_table(own) for own in cell] if isinstance(cell, list | tuple) else _named_table(cell)
            cell = cell.tolist() if isinstance(cell, np.ndarray | np.generic) else cell
            if isinstance(cell, range):
                cell = list(cell)
            elif isinstance(cell, Path):
                cell = str(cell)
        if found.periods > 1 and key.field in ("premium", "benefit"):
            self._refuse(line, key, f"this is a year's total. Write {found.periods} times the amount, under {key}.")
        elif found.periods > 1 and key.field == "loan_rate":
            self._refuse(line, key, f"this is a year's rate. Write {found.periods} times the rate, under {key}.")
        elif found.power or not found.as_written:
            cell = _with_unit(cell, found)
        if found.per_instalment and isinstance(cell, str | float | int) and not is_blank(cell, FIELDS[key.field]):
            cell = f"{cell} (instalment)"
        if key.field == AGES:
            key, cell = _AGE, split_list(cell)
            if any(is_blank(age, FIELDS["age"]) for age in cell):
                self._refuse(line, AGES, "an age is empty. Write one for each life, as in 54,43.")
        if found.sex and Key("sex", key.life) not in self.cells:
            self.cells[Key("sex", key.life)] = found.sex
        if not (isinstance(cell, list | tuple) and cell and not key.life and FIELDS[key.field].per_life):
            self._put(key, cell, line)
        elif len(cell) == 1:
            self._put(key, cell[0], line)
        elif self._count(found.key.field, len(cell), line):
            for number, item in enumerate(cell, 1):
                self._put(Key(key.field, number), item, line)

    def _nested(self, key: Key, cell: Any, line: int) -> None:
        try:
            value = NestedValue(str(key), cell)
        except InputError as error:
            self.set_aside.add(key.field)
            return self._refuse(line, key, str(error))
        self.parts |= value.lines
        self.problems += value.problems
        self._put(key, value.text, line)

    def _note(self, cell: Any, line: int) -> None:
        """Notes may take any form, and stand with the policy or with a life."""
        key = _key("notes")
        if cell is not None:
            self.cells[key] = "; ".join(filter(None, [self.cells.get(key), _as_text(cell)]))
            self.lines.setdefault(key, line)

    def _put(self, key: Key, cell: Any, line: int) -> None:
        if key in self.lines:
            self._refuse(line, key, "this field is given twice. Keep one of them.")
        self.cells[key], self.lines[key] = cell, line

    def _count(self, name: str, lives: int, line: int) -> bool:
        if lives > limits.LIVES:
            self._refuse(line, name, f"{lives} lives are given, and a policy has at most {limits.LIVES}. Remove some.")
        elif self.lives not in (0, lives):
            message = f"it is given for {lives} lives, but {self._counted} for {self.lives}. {ONCE_OR_EACH}"
            self._refuse(line, name, message)
        else:
            self.lives, self._counted = lives, name
            return True
        self.set_aside |= {"lives": {"age", "sex"}, AGES: {"age"}}.get(name, {name})
        return False

    def over(self, defaults: "Record") -> "Record":
        """This record, with the defaults for whatever it leaves out."""
        stated = {(rival, key.life) for key in self.cells for rival in (key.field, *RIVALS.get(key.field, ()))}
        if str(self.cells.get(Key("status"))).strip().lower() == "order" and Key("order") not in self.cells:
            stated.discard(("order", 0))
        for key, cell in defaults.cells.items():
            left_out = stated.isdisjoint([(key.field, key.life), (key.field, 0)])
            if left_out and key.life <= (self.lives or key.life):
                self.cells[key], self.lines[key] = cell, defaults.lines.get(key, self.line)
                if key.field in NESTED_FIELDS:
                    self.parts |= {part: line for part, line in defaults.parts.items() if part[0] == str(key)}
        self.lives = self.lives or defaults.lives
        return self

    def line_of(self, field: str) -> int:
        """The line of a field, of a part of it, or of a problem with it; failing that, the policy's first."""
        return Lines(self.line, self.lines, self.parts, self.problems).of(field)


def _named_table(cell: Any) -> Any:
    """A frame or a mapping as the name that it is read by. Anything else is left as it is."""
    if isinstance(cell, str | Path | None):
        return cell
    from premcalc.readers.assumptions.tables_in_memory import is_table, named

    return named(cell) if is_table(cell) else cell
