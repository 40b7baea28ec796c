"""The policies of a YAML or JSON file: one, a list, several documents, or `defaults` and `policies`."""

import gc
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from premcalc import limits
from premcalc.errors import InputError, Problem, refusal, suggest
from premcalc.readers.files.packed import PackedList
from premcalc.readers.files.text import text_blocks
from premcalc.readers.files.yaml_text import YamlText
from premcalc.readers.files.yaml_tree import SPLIT, Mapping, documents
from premcalc.readers.policies.records import Record

_SECTIONS = ("defaults", "policies")
_LISTS = (list, PackedList)


def read_records(path: Path, place: object) -> list[Record]:
    """Every policy in a file, at once."""
    return list(records_in(path, place))


def only_document(path: Path, most_keys: int) -> Any:
    """What a file of one document holds, such as plans or scenarios by name; None if it has another number."""
    text = YamlText(text_blocks(path, path, limits.YAML_BYTES, SPLIT), path.suffix.lower() == ".json")
    found = list(documents(text, path, most_keys))
    return found[0] if len(found) == 1 else None


def records_in(path: Path, place: object) -> Iterator[Record]:
    """The policies of a file, one by one. A mistake outside any one policy is an error."""
    text = YamlText(text_blocks(path, place, limits.YAML_BYTES, SPLIT), path.suffix.lower() == ".json")
    collecting = gc.isenabled()
    gc.disable()  # the collector would walk the growing tree again and again
    count = cells = 0
    try:
        for document in documents(text, place):
            for record in _records(document, place):
                count, cells = count + 1, cells + len(record.cells) + len(record.problems)
                if count > limits.YAML_POLICIES or cells > limits.YAML_CELLS:
                    most = f"{limits.YAML_POLICIES:,} policies or {limits.YAML_CELLS:,} fields"
                    raise refusal(f"it holds over the limit of {most}. {SPLIT}", place=place)
                yield record
    finally:
        if collecting:
            gc.enable()
    if not count:
        raise refusal("the file holds no policy. Write fields as in `age: 40`, one to a line.", place=place)


def _records(document: Any, place: object) -> Iterator[Record]:
    if isinstance(document, Mapping) and "policy" in document and "summary" in document:
        document = document["policy"]  # a quote's own JSON
    defaults = None
    if isinstance(document, Mapping) and any(key.lower() in _SECTIONS for key in document):
        defaults, document = _sections(document, place)
    if not isinstance(document, (*_LISTS, Mapping)):
        raise refusal("this holds no policy. Write fields as in `age: 40`, one to a line.", place=place)
    for number, item in enumerate(document if isinstance(document, _LISTS) else [document], 1):
        if not isinstance(item, Mapping):
            raise refusal(f"item {number} of the list is not a policy. Write its fields as in `age: 40`.", place=place)
        yield Record(item).over(defaults) if defaults else Record(item)


def _sections(document: Mapping, place: object) -> tuple[Record | None, Any]:
    """Keys that begin with `x-` are free for holding anchors."""
    problems = [(line, Problem("this key is repeated. Keep one of them.", key)) for key, line in document.repeated]
    for key in document:
        if key.lower() not in _SECTIONS and not key.startswith("x-"):
            advice = suggest(key, _SECTIONS) or " Move it under defaults."
            problems.append((document.lines[key], Problem(f"only defaults and policies stand here.{advice}", key[:60])))
    sections = {key.lower(): value for key, value in document.items()}
    defaults = Record(sections["defaults"]) if isinstance(sections.get("defaults"), Mapping) else None
    if defaults:
        problems += defaults.problems
    elif sections.get("defaults") is not None:
        problems.append((document.line, Problem("this takes fields, as in `interest: 5%`.", "defaults")))
    if not isinstance(sections.get("policies"), _LISTS) and not problems:
        problems.append((document.line, Problem("this takes a list, with a dash before each policy.", "policies")))
    if problems:
        raise InputError(*(problem._replace(place=f"{place}:{line}") for line, problem in problems))
    return defaults, sections["policies"]
