"""Commands that are shown to be typed again, and values that a shell has split at a space."""

import os
import re
from collections.abc import Iterable, Sequence

from premcalc.errors import quoted

_PLAIN = re.compile(r"[\w%+=:./-]+", re.ASCII)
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
    if not stray:
        return None
    return (
        f"{flag}: {quoted(stray[0])} is cut off from {quoted(value)} by a space, and is no file. Put quotes around a "
        f"value that has spaces: {flag} {_quoted(' '.join([value, *stray]))}"
    )
