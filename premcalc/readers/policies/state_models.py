"""Parses `states` and `transitions`. A mistake in one transition stays with it, to be told with its own line."""

import json
import re
from collections.abc import Callable, Mapping
from typing import Any

from premcalc import limits
from premcalc.book.value_types import Number
from premcalc.book.written_transitions import OWN_MORTALITY, WrittenTransition, WrittenTransitions
from premcalc.errors import InputError, listed, quoted
from premcalc.mortality.source import MortalitySource
from premcalc.readers.assumptions import catalog
from premcalc.readers.notation.conventions import Notation, tidy
from premcalc.readers.notation.ranges import split_list
from premcalc.readers.policies.nested_values import keyed_values, nested_in
from premcalc.readers.policies.payment_lists import by_year
from premcalc.readers.policies.words import name_in, text_of

_KINDS = ("force", "q", "probability", "like")
_RESERVED = ("in-force", "all-alive", "any", "guaranteed", "year")
_RATE = Number("rate", -1e6, 1e6, bare=1e6, listed=True)  # the rules refuse a wrong sign or size, with the age
_TIMES = Number("rate", 0, 1000, bare=1000)
_FIGURES = re.compile(r"(?:[-+−\d\s.,;%‰eE\[\]]|for|years?)+")
_EXAMPLE = "{healthy -> sick: 0.05, healthy -> dead: sult}"


def state_names(cell: object) -> tuple[str, ...]:
    """From a list, or names with commas between them."""
    names = tuple(name_in(name) for name in split_list(cell))
    if len(names) > limits.STATES:
        raise InputError(f"there are {len(names):,} states, and the limit is {limits.STATES}. Join some.")
    if len(names) < 2 or not all(names):
        raise InputError("this takes two names or more, with that at issue first, as in healthy,sick,dead.")
    folded = [name.casefold() for name in names]
    for name in names:
        if name in _RESERVED or re.search("[,;>→+&]| then ", name):
            raise InputError(f"{quoted(name)} has another meaning here. Use another name, without any of , ; > + &.")
        if folded.count(name.casefold()) > 1:
            raise InputError(f"the state {quoted(name)} is named twice. Keep one of them.")
    return names


def transition_mapping(text: str, notation: Notation) -> WrittenTransitions:
    """From JSON, or YAML's flow style."""
    items = nested_in(text, "transitions")
    if not isinstance(items, Mapping) or not items:
        raise InputError(f"this takes a mapping from each move to its force, as in {_EXAMPLE}.")
    items = {key: _rejoined(item) if isinstance(item, Mapping) else item for key, item in _rejoined(items).items()}
    found = tuple(_transition(key, item, notation) for key, item in items.items())
    return WrittenTransitions(found, json.dumps(items, ensure_ascii=False))


def _rejoined(mapping: Mapping[str, Any]) -> dict[str, Any]:
    """Between braces, YAML takes the commas of `makeham:A=1,B=2` to start keys of their own."""
    joined: dict[str, Any] = {}
    for key, value in mapping.items():
        last = next(reversed(joined), None)
        if value is None and "=" in key and last and isinstance(joined[last], str):
            joined[last] += f",{key}"
        else:
            joined[key] = value
    return joined


def _rates(cell: object, notation: Notation) -> tuple[float, ...] | MortalitySource | str:
    if not isinstance(cell, str) or _FIGURES.fullmatch(cell):
        return by_year(cell, _RATE, notation)
    return OWN_MORTALITY if cell.strip().lower() == OWN_MORTALITY else catalog.transition_rates(cell, notation)


def _chances(cell: object, notation: Notation) -> tuple[float, ...]:
    if isinstance(cell, str) and not _FIGURES.fullmatch(cell):
        raise InputError(f"{quoted(cell)} is not a number or a list of them. For a table of yearly rates, use q.")
    return by_year(cell, _RATE, notation)


def _transition(name: str, item: object, notation: Notation) -> WrittenTransition:
    given = {key.strip().lower(): cell for key, cell in item.items()} if isinstance(item, Mapping) else {"force": item}
    readers: dict[str, Callable[[Any], Any]] = {
        "force": lambda cell: _rates(cell, notation),
        "q": lambda cell: _rates(cell, notation),
        "probability": lambda cell: _chances(cell, notation),
        "like": text_of,
        "life": name_in,
        "times": lambda cell: by_year(cell, _TIMES, notation)[0],
        "plus": lambda cell: by_year(cell, _RATE._replace(listed=False), notation)[0],
    }
    found, problems = keyed_values(given, readers, "a transition")
    kinds = [kind for kind in _KINDS if kind in given]
    if len(kinds) != 1 and not problems:
        problems.append(("", f"it needs just one of {listed(_KINDS)}."))
    if "life" in given and "like" in given:
        problems.append(("life", "the other transition already names the life. Remove this key."))
    if problems:
        return WrittenTransition(tidy(name), problems=tuple(problems))
    return WrittenTransition(tidy(name), kinds[0], found.pop(kinds[0]), **found)
