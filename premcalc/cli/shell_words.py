"""Commands that are shown to be typed again, and values that a shell has split at a space."""

import os
import re
from collections.abc import Iterable, Sequence
from itertools import takewhile

from premcalc.errors import quoted

_PLAIN = re.compile(r"[\w%+=:./-]+", re.ASCII)
_EXTENSION = re.compile(r"\.[A-Za-z]\w*$")
_LIKE_A_FILE = re.compile(r"[/\\]|\.[A-Za-z]\w*(#.*)?$|^-")


def pasted(words: Iterable[str]) -> str:
    """A command of premcalc that reads the same in PowerShell, cmd and a Unix shell, as far as any can."""
    return " ".join(["premcalc", *map(_quoted, words)])


def _quoted(word: str) -> str:
    if _PLAIN.fullmatch(word):
        return word
    return f"'{word}'" if re.search(r'[$`"!]', word) else f'"{word}"'


def split_value(flag: str, value: str, following: Sequence[str]) -> str | None:
    """Advice about quotes, if a flag's value is followed by words that are no flag and no file."""
    stray = []
    for word in following:
        if _LIKE_A_FILE.search(word) or os.path.lexists(word):
            break
        stray.append(word)
    return _about_quotes(flag, value, stray) if stray else None


def split_name(flag: str, name: str, following: Sequence[str]) -> str | None:
    """The same for a file to write, whose name has no extension until a later word."""
    words = list(takewhile(lambda word: not word.startswith("-") and not os.path.lexists(word), following))
    ends = [at for at, word in enumerate([name, *words]) if _EXTENSION.search(word)]
    return _about_quotes(flag, name, words[: ends[0]]) if ends and ends[0] else None


def _about_quotes(flag: str, value: str, stray: Sequence[str]) -> str:
    return (
        f"{flag}: {quoted(stray[0])} is cut off from {quoted(value)} by a space, and is no file. Put quotes around a "
        f"value that has spaces: {flag} {_quoted(' '.join([value, *stray]))}"
    )
