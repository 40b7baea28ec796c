"""Numbers that YAML cuts at their commas: to it, `[100,000, 50,000]` is four items.

The pieces are joined again where they can only be one number. Where they could be either, the file is refused.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import yaml

from premcalc.errors import quoted, refusal
from premcalc.readers.notation.numbers import readings

_MOST_PIECES = 3  # with no space anywhere, more could be two numbers: [10,000,100,000]
_LONGEST_NUMBER = 100  # characters


def with_whole_numbers(events: Iterable[Any], place: object, is_json: bool) -> Iterator[Any]:
    """A parser's events, with one scalar for each number that was cut inside brackets or braces."""
    opened: list[Any] = []
    scalars: list[Any] = []
    for event in events:
        if type(event) is yaml.ScalarEvent and opened and opened[-1].flow_style:
            scalars.append(event)
            continue
        if scalars and type(opened[-1]) is yaml.MappingStartEvent:
            yield from _in_mapping(scalars)
        elif scalars:
            yield from _in_list(scalars, place, is_json)
        scalars = []
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append(event)
        elif isinstance(event, yaml.CollectionEndEvent):
            opened.pop()
        yield event


def _gap(before: Any, after: Any) -> int:
    """The characters between two scalars on one line; 0 if they are on different lines."""
    if before.end_mark.line != after.start_mark.line:
        return 0
    return int(after.start_mark.column - before.end_mark.column)


def _is_cut(before: Any, after: Any) -> bool:
    """Whether only a comma stands between the digits of two scalars without quotes."""
    if before.style or after.style:
        return False
    return bool(after.value[:1].isdigit() and before.value[-1:].isdigit() and _gap(before, after) == 1)


def _text(pieces: list[Any]) -> str:
    return ",".join(piece.value for piece in pieces)


def _joined(pieces: list[Any]) -> Any:
    pieces[0].value = _text(pieces)
    return pieces[0]


def _in_mapping(scalars: list[Any]) -> Iterator[Any]:
    """In `{benefit: 100,000}` the second piece comes as a key with no value, which no policy has."""
    groups: list[list[Any]] = []
    at = 0
    while at < len(scalars):
        has_no_value = at + 1 < len(scalars) and not scalars[at + 1].value and not scalars[at + 1].style
        if groups and has_no_value and _is_cut(groups[-1][-1], scalars[at]):
            groups[-1].append(scalars[at])
            at += 2
        else:
            groups.append([scalars[at]])
            at += 1
    return map(_joined, groups)


def _in_list(scalars: list[Any], place: object, is_json: bool) -> Iterable[Any]:
    """A piece such as `000` proves a cut, since nobody writes an item so."""
    groups = [[scalars[0]]]
    for before, after in pairwise(scalars):
        if _is_cut(before, after):
            groups[-1].append(after)
        else:
            groups.append([after])
    cut = [group for group in groups if len(group) > 1]
    padded = [group for group in cut if any(re.match(r"0\d", piece.value) for piece in group[1:])]
    if padded and all(map(_marks, cut)) and (len(groups) > 1 or len(scalars) <= _MOST_PIECES):
        return map(_joined, groups)
    doubtful = padded
    if not padded and not is_json:
        spaced = any(_gap(before[-1], after[0]) > 1 for before, after in pairwise(groups))
        doubtful = [group for group in cut if _could_be_one(group, spaced, len(cut) == len(groups))]
    if doubtful:
        raise refusal(
            f"the commas in {quoted(_text(doubtful[0]))} could be inside a number or between items. Write numbers "
            "without commas, and a space after each comma between them, as in [100000, 50000] or [2.5%, 3%].",
            place=f"{place}:{doubtful[0][0].start_mark.line + 1}",
        )
    return scalars


def _marks(pieces: list[Any]) -> list[str]:
    """The decimal marks under which the pieces make one number, with any currency or unit."""
    found = re.fullmatch(r"\D*(\d[\d.,]*)\D*", _text(pieces)[:_LONGEST_NUMBER])
    return list(readings(found[1])) if found else []


def _could_be_one(pieces: list[Any], spaced: bool, all_cut: bool) -> bool:
    """Whether a unit stands on one piece only, or the list's other commas have a space that these lack."""
    marks = _marks(pieces)
    if not marks:
        return False
    if re.search(r"[^-+\d.,]", _text(pieces)):
        return True
    return spaced and ("." in marks or all_cut or pieces[0].value == "0" or "." in pieces[0].value)
