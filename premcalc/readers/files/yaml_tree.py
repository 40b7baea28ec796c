"""YAML and JSON as text, with line numbers.

YAML 1.1 would turn `no` into false, `007` into 7 and `100.000` into 100. So this builds the tree from
the parser's events, and leaves every scalar as text for its field to read.
"""

import re
import sys
from collections.abc import Iterator
from typing import Any

import yaml

from premcalc import limits
from premcalc.errors import InputError, refusal
from premcalc.readers.files.flow_commas import with_whole_numbers
from premcalc.readers.files.packed import PackedList
from premcalc.readers.files.yaml_text import YamlText
from premcalc.readers.notation.numbers import exact_text

SPLIT = "Split it, or use CSV."
_NULLS = frozenset(("", "~", "null", "Null", "NULL"))
_ESCAPED_PATH = re.compile(
    r"[^ ].*\.(csv|tsv|txt|xls[xmb]?|ods|xml|ya?ml|json|parquet)(#.*)?", re.IGNORECASE | re.DOTALL
)
_YAML_PATH = "Between double quotes a backslash starts a code: write a path in single quotes, or with forward slashes."
_JSON_PATH = "In JSON a backslash starts a code: write a path with forward slashes, or double each backslash."
_NO_KEY = object()
_BATCH = 1_000  # mappings of one list that are packed at once


class Mapping(dict[str, Any]):
    """A mapping that knows its line, each key's line, and the keys that it repeats."""

    __slots__ = ("line", "lines", "repeated")
    line: int
    lines: dict[str, int]
    repeated: tuple[tuple[str, int], ...]


def documents(text: YamlText, place: object, most_keys: int = 0) -> Iterator[Any]:
    """Each document that is not empty, as it is parsed. A JSON number is exact, so it is rewritten to have one reading.

    A long list of mappings comes as a `PackedList`. It cannot be handed over item by item, since what follows it
    may bear on them. A document itself may have up to `most_keys`, where that is more than any other mapping.
    """
    parser: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        events = iter(parser(text).get_event, None)
        if text.has_commas_in_digits:
            events = with_whole_numbers(events, place, text.is_json)
        yield from _build(events, place, text, most_keys)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        tabbed = b"\t" in text.line(line)
        advice = "Indent with spaces, not tabs." if tabbed else "Check the indentation, brackets and quotes."
        if b"\\" in text.line(line) and b'"' in text.line(line) and "scalar" in (error.context or ""):
            advice = _JSON_PATH if text.is_json else _YAML_PATH
        message = f"this is not valid {'JSON' if text.is_json else 'YAML'}: {error.problem}. {advice}"
        raise refusal(message, place=f"{place}:{line}") from None
    except (yaml.YAMLError, UnicodeError):
        raise refusal("it holds a control character that YAML does not allow. Remove it.", place=place) from None
    except RecursionError:
        message = f"its aliases nest it more than {limits.YAML_DEPTH} deep. A policy needs four levels at most."
        raise refusal(message, place=place) from None


def _build(events: Iterator[Any], place: object, text: YamlText, most_keys: int) -> Iterator[Any]:
    def wrong(message: str) -> InputError:
        return refusal(message, place=f"{place}:{event.start_mark.line + 1}")

    top: Any = None
    packed: PackedList[Any] | None = None  # the earlier items of `top`
    uses, is_json = text.aliases, text.is_json  # an anchor is kept only while an alias of it may follow
    key: Any = _NO_KEY
    stack: list[tuple[Any, PackedList[Any] | None, Any, str | None, int]] = []
    anchors: dict[str, tuple[Any, int]] = {}
    expanded = collections = 0
    for event in events:
        kind = type(event)
        value: Any
        if kind is yaml.ScalarEvent:
            value = event.value
            if event.anchor and uses[event.anchor]:
                anchors[event.anchor] = None if value in _NULLS and not event.style else value, len(value)
            if key is _NO_KEY and type(top) is Mapping:
                key = sys.intern(value)
                if key in top.lines:
                    top.repeated += ((key, event.start_mark.line + 1),)
                else:
                    top.lines[key] = event.start_mark.line + 1
                if (keys := len(top.lines) + len(top.repeated)) > limits.YAML_KEYS:
                    if not most_keys or len(stack) > 1:
                        advice = "List policies with a dash before each."
                        raise wrong(f"a mapping has more than {limits.YAML_KEYS} keys. {advice}")
                    if keys > most_keys:
                        raise wrong(f"the file has over the limit of {most_keys:,} keys. Split it.")
                continue
            if not event.style:
                if value in _NULLS:
                    value = None
                elif is_json and re.fullmatch(r"-?\d{1,3}\.\d{3}", value):
                    value = exact_text(float(value))
            elif (
                event.style == '"'
                and not value.isprintable()
                and _ESCAPED_PATH.fullmatch(value)
                and key not in ("notes", "id")
            ):
                raise wrong(
                    f"a backslash in this path has been read as a code, as \\t is a tab. "
                    f"{_JSON_PATH if is_json else _YAML_PATH}"
                )
        elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
            if len(stack) >= limits.YAML_DEPTH:
                raise wrong(f"it is nested more than {limits.YAML_DEPTH} deep. A policy needs four levels at most.")
            if (collections := collections + 1) > limits.YAML_COLLECTIONS:
                raise wrong(f"it has over the limit of {limits.YAML_COLLECTIONS:,} mappings and lists. {SPLIT}")
            stack.append((top, packed, key, event.anchor, event.start_mark.index + expanded))
            top, packed, key = [], None, _NO_KEY
            if kind is yaml.MappingStartEvent:
                top = Mapping()
                top.line, top.lines, top.repeated = event.start_mark.line + 1, {}, ()
            continue
        elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
            value = top
            if kind is yaml.MappingEndEvent and "<<" in value and not _merge(value):
                raise wrong("<< merges only mappings, or a list of them. Point it at an anchored mapping.")
            if packed is not None:
                packed.extend(top)
                value = packed
            top, packed, key, anchor, began = stack.pop()
            if anchor and uses[anchor]:
                anchors[anchor] = value, event.end_mark.index + expanded - began
        elif kind is yaml.AliasEvent:
            if event.anchor not in anchors:
                raise wrong(
                    f"*{event.anchor} names no anchor that is complete before it. Define &{event.anchor} first."
                )
            value, size = anchors[event.anchor]
            expanded += size
            uses[event.anchor] -= 1
            if not uses[event.anchor]:
                del anchors[event.anchor]
            if expanded > limits.YAML_EXPANDED:
                raise wrong(
                    f"its aliases expand past the limit of {limits.YAML_EXPANDED // 1_000_000} MB. Use defaults."
                )
        else:
            continue
        if type(top) is list:
            top.append(value)
            if len(top) >= _BATCH and type(value) is Mapping:
                packed = packed or PackedList()
                packed.extend(top)
                top = []
            if len(top) + len(packed or ()) > limits.YAML_POLICIES:
                raise wrong(f"a list has over the limit of {limits.YAML_POLICIES:,} items. {SPLIT}")
        elif top is None:
            if value is not None:
                yield value
        elif key is _NO_KEY:
            raise wrong("a key must be a plain word. Check for a missing colon.")
        else:
            top[key], key = value, _NO_KEY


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
