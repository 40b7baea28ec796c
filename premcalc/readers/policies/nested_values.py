"""A field's value that is a mapping or a list of them, as the one line of JSON that a cell can hold."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from premcalc import limits
from premcalc.errors import InputError, Problem, listed, quoted, suggest
from premcalc.readers.notation.numbers import cell_text

NESTED_FIELDS = frozenset(("payments", "transitions", "reserve_transitions", "experience_transitions"))
"""The fields that take such a value."""
_PART = re.compile(r"\[([^\]]*)\]|([^.\[\]]+)")
Part = tuple[str, ...]
"""A field, then the keys and the numbers from 1 that lead to a part of its value."""


def part_named(name: str) -> Part:
    """The part that `payments[2]`, `payments[2].amount` or `transitions[a -> b]` names."""
    return tuple(_compared(bracketed or bare) for bracketed, bare in _PART.findall(name))


def _compared(key: str) -> str:
    return "".join(key.split()).casefold()


class NestedValue:
    """`text` has every scalar as a string, and null for an empty one. `problems` are its repeated keys."""

    def __init__(self, field: str, value: Any) -> None:
        self.lines: dict[Part, int] = {}
        self.problems: list[tuple[int, Problem]] = []
        self._field, self._size = field, 0
        self.text = json.dumps(self._plain(value, (field,)), ensure_ascii=False)

    def _plain(self, value: Any, part: Part) -> Any:
        self._size += 1 + (len(value) if isinstance(value, str) else 0)
        if self._size > limits.CELL or len(part) > limits.YAML_DEPTH:
            most = f"{limits.CELL:,} characters or {limits.YAML_DEPTH} levels"
            raise InputError(f"the value is over the limit of {most}. Shorten it.")
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        if line := getattr(value, "line", 0):
            self.lines.setdefault(part, line)
        if isinstance(value, Mapping):
            lines = getattr(value, "lines", {})
            self.lines |= {(*part, _compared(key)): line for key, line in lines.items()}
            for key, line in getattr(value, "repeated", ()):
                message = f"the key {key} is repeated from line {lines[key]}. Keep one of them."
                self.problems.append((line, Problem(message, self._field)))
            return {str(key): self._plain(item, (*part, _compared(str(key)))) for key, item in value.items()}
        if isinstance(value, Iterable) and not isinstance(value, str):
            return [self._plain(item, (*part, str(number))) for number, item in enumerate(value, 1)]
        return None if value is None else cell_text(value)


def nested_in(text: str, field: str) -> Any:
    """The value that a cell holds, as JSON or in YAML's flow style, with every scalar as a string."""
    from premcalc.readers.files.yaml_text import YamlText
    from premcalc.readers.files.yaml_tree import documents

    try:
        value = json.loads(text, parse_float=str, parse_int=str)
    except (ValueError, RecursionError):
        value = next(iter(documents(YamlText(iter([text]), False), "the value")), None)
    nested = NestedValue(field, value)
    if nested.problems:
        raise InputError(nested.problems[0][1].message)
    return json.loads(nested.text)


def keyed_values(
    given: Mapping[str, Any], readers: Mapping[str, Callable[[Any], Any]], noun: str
) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """Each key's value, by its reader; and the keys that could not be read, each with the reason."""
    found, problems = {}, []
    for key, cell in given.items():
        try:
            if key not in readers:
                raise InputError(f"{noun} has no key {quoted(key)}.{suggest(key, readers)} Write {listed(readers)}.")
            if cell is None:
                raise InputError("it is empty. Give a value, or remove the key.")
            found[key] = readers[key](cell)
        except InputError as error:
            problems.append((key[:40], str(error)))
    return found, problems
