"""A cell as a word: one of some choices, or a name."""

from collections.abc import Mapping
from typing import Any

from premcalc.errors import InputError, closest, listed, quoted
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import squeezed, tidy

UNKNOWN = "is not known here."
"""What every message says of a word that is none of a field's choices."""
_KEYWORDS = {"any": "any", "inforce": "in-force", "allalive": "all-alive", "bothalive": "all-alive"}


def text_of(cell: object) -> str:
    """One value as it was written."""
    if isinstance(cell, list | tuple):
        raise InputError("this takes one value, not a list. Keep one of them.")
    return numbers.cell_text(cell)


def name_in(cell: object) -> str:
    """A life's or a state's name, or the usual spelling of a word such as `in-force`."""
    return _KEYWORDS.get(squeezed(text_of(cell)), tidy(text_of(cell)))


def choose(text: str, options: Mapping[Any, tuple[str, ...]]) -> Any:
    """The option that some text is, or is a synonym of."""
    figure = numbers.plain(tidy(text))
    word = squeezed(text) if figure is None else numbers.exact_text(figure)
    for value, synonyms in options.items():
        if word in map(squeezed, (str(value), *synonyms)):
            return value
    names = [str(value).lower() if isinstance(value, bool) else str(value) for value in options]
    spellings = {word: name for name, words in zip(names, options.values(), strict=True) for word in (*words, name)}
    match = closest(text, (word for word in spellings if len(word) > 3)) if figure is None else None
    hint = f" Did you mean {spellings[match]}?" if match else ""
    raise InputError(f"{quoted(text)} {UNKNOWN}{hint} Write {listed(names)}.")
