"""YAML and JSON as text, with line numbers.

YAML 1.1 would turn `no` into false, `007` into 7 and `100.000` into 100. So this builds the tree from
the parser's events, and leaves every scalar as text for its field to read.
"""

import json
import re
import sys
from collections.abc import Iterator
from typing import Any

import yaml

from premcalc import limits
from premcalc.errors import InputError, refusal
from premcalc.readers.files.flow_commas import with_whole_numbers
from premcalc.readers.notation.numbers import exact_text

SPLIT = "Split it, or use CSV."
_NULLS = frozenset(("", "~", "null", "Null", "NULL"))
_NO_KEY = object()


class Mapping(dict[str, Any]):
    """A mapping that knows its line, each key's line, and the keys that it repeats."""

    __slots__ = ("line", "lines", "repeated")
    line: int
    lines: dict[str, int]
    repeated: tuple[tuple[str, int], ...]


def documents(text: str, place: object, is_json: bool = False) -> list[Any]:
    """Each document that is not empty. A JSON number is exact, so it is rewritten to have one reading."""
    if is_json:
        text = re.sub(r"(?i)(?<!\\)\\ud[89ab]..\\ud[c-f]..", _joined_pair, text).replace("\t", " ")
        text = re.sub(r"([}\]] *\n+)(?=[{\[])", r"\1--- ", text)  # one value after another, as in JSON Lines
    # Text pasted from a web page brings its fences and no-break spaces.
    if "```" in text:
        text = re.sub(r"(?m)^```\w* *$", "", text)
    if "\xa0" in text:
        text = re.sub(r"(?m)(?:^|(?<=[:,-]))[ \xa0]+", lambda found: " " * len(found[0]), text)
    parser = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        events = iter(parser(text).get_event, None)
        if re.search(r",(?<=\d,)\d", text):
            events = with_whole_numbers(events, place, is_json)
        return [document for document in _build(events, place, is_json) if document is not None]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        advice = (
            "Indent with spaces, not tabs."
            if "\t" in "".join(text.split("\n")[line - 1 : line])
            else "Check the indentation, brackets and quotes."
        )
        raise refusal(
            f"this is not valid {'JSON' if is_json else 'YAML'}: {error.problem}. {advice}",
            place=f"{place}:{line}",
        ) from None
    except (yaml.YAMLError, UnicodeError):
        raise refusal("it holds a control character that YAML does not allow. Remove it.", place=place) from None


def _joined_pair(found: re.Match[str]) -> str:
    try:
        return str(json.loads(f'"{found[0]}"'))
    except ValueError:
        return found[0]


def _build(events: Iterator[Any], place: object, is_json: bool) -> list[Any]:
    def wrong(message: str) -> InputError:
        return refusal(message, place=f"{place}:{event.start_mark.line + 1}")

    found: list[Any] = []
    top: Any = found
    key: Any = _NO_KEY
    stack: list[tuple[Any, Any, str | None, int]] = []
    anchors: dict[str, tuple[Any, int]] = {}
    expanded = collections = 0
    for event in events:
        kind = type(event)
        value: Any
        if kind is yaml.ScalarEvent:
            value = event.value
            if event.anchor:
                anchors[event.anchor] = None if value in _NULLS and not event.style else value, len(value)
            if key is _NO_KEY and type(top) is Mapping:
                key = sys.intern(value)
                if key in top.lines:
                    top.repeated += ((key, event.start_mark.line + 1),)
                else:
                    top.lines[key] = event.start_mark.line + 1
                if len(top.lines) + len(top.repeated) > limits.YAML_KEYS:
                    raise wrong(
                        f"a mapping has more than {limits.YAML_KEYS} keys. List policies with a dash before each."
                    )
                continue
            if not event.style:
                if value in _NULLS:
                    value = None
                elif is_json and re.fullmatch(r"-?\d{1,3}\.\d{3}", value):
                    value = exact_text(float(value))
        elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
            if len(stack) >= limits.YAML_DEPTH:
                raise wrong(f"it is nested more than {limits.YAML_DEPTH} deep. A policy needs four levels at most.")
            if (collections := collections + 1) > limits.YAML_COLLECTIONS:
                raise wrong(f"it has over the limit of {limits.YAML_COLLECTIONS:,} mappings and lists. {SPLIT}")
            stack.append((top, key, event.anchor, event.start_mark.index + expanded))
            top, key = [], _NO_KEY
            if kind is yaml.MappingStartEvent:
                top = Mapping()
                top.line, top.lines, top.repeated = event.start_mark.line + 1, {}, ()
            continue
        elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
            value = top
            if kind is yaml.MappingEndEvent and "<<" in value and not _merge(value):
                raise wrong("<< merges only mappings, or a list of them. Point it at an anchored mapping.")
            top, key, anchor, began = stack.pop()
            if anchor:
                anchors[anchor] = value, event.end_mark.index + expanded - began
        elif kind is yaml.AliasEvent:
            if event.anchor not in anchors:
                raise wrong(
                    f"*{event.anchor} names no anchor that is complete before it. Define &{event.anchor} first."
                )
            value, size = anchors[event.anchor]
            expanded += size
            if expanded > limits.YAML_EXPANDED:
                raise wrong(
                    f"its aliases expand past the limit of {limits.YAML_EXPANDED // 1_000_000} MB. Use defaults."
                )
        else:
            continue
        if type(top) is list:
            top.append(value)
            if len(top) > limits.YAML_POLICIES:
                raise wrong(f"a list has over the limit of {limits.YAML_POLICIES:,} items. {SPLIT}")
        elif key is _NO_KEY:
            raise wrong("a key must be a plain word. Check for a missing colon.")
        else:
            top[key], key = value, _NO_KEY
    return found


def _merge(mapping: Mapping) -> bool:
    """Apply `<<`: the mapping's own keys win, then the earlier of those merged."""
    merged = mapping.pop("<<")
    for source in merged if isinstance(merged, list) else [merged]:
        if not isinstance(source, Mapping) or len(mapping) > limits.YAML_KEYS:
            return False
        for key, value in source.items():
            if key not in mapping:
                mapping[key], mapping.lines[key] = value, source.lines[key]
        mapping.repeated += tuple(pair for pair in source.repeated if pair not in mapping.repeated and pair[0] != "<<")
    return True
