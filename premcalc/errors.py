"""The one error that bad input raises, and the wording helpers that its messages share."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

T = TypeVar("T")
_REALLY_CLOSE = 0.78  # the share of letters that two words have in common


class Problem(NamedTuple):
    """One mistake: its cause and fix, the field that holds it, and where that was written."""

    message: str
    field: str = ""
    place: str = ""

    def __str__(self) -> str:
        return ": ".join(part for part in (self.place, self.field, self.message) if part)


class InputError(ValueError):
    """Input that cannot be priced. `problems` lists every mistake that was found."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__("\n".join(map(str, self.problems)))


def refusal(message: str, field: str = "", place: object = "") -> InputError:
    """An error of one problem."""
    return InputError(Problem(message, field, str(place)))


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is a slip for, if it is really close to one."""
    from difflib import get_close_matches

    word, known = word.lower()[:80], list(known)
    swapped = [name for name in known if len(word) > 2 and sorted(name) == sorted(word)]
    matches = swapped or get_close_matches(word, known, n=1, cutoff=_REALLY_CLOSE)
    return matches[0] if matches else None


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that proposes the closest known word, with a space before it, or nothing."""
    match = closest(word, known)
    return f" Did you mean {match}?" if match else ""


def quoted(text: object) -> str:
    """A user's text as a message cites it: in quotes, on one line, and not too long."""
    shown = " ".join(str(text).split())
    return f'"{shown}"' if len(shown) <= 60 else f'"{shown[:57]}..."'


def listed(words: Iterable[object], last: str = "or") -> str:
    """Words joined as a sentence would: "a, b or c"."""
    *most, final = map(str, words)
    return f"{', '.join(most)} {last} {final}" if most else final


def counted(number: float, noun: str, plural: str = "") -> str:
    """A number with its noun: "1 year", "5 years"."""
    return f"{number:,.12g} {noun if number == 1 else plural or noun + 's'}"


def collected(problems: list[Problem], work: Callable[..., T], *arguments: object) -> T | None:
    """The result of some work, or None with its problems added to the list, so that all are told at once."""
    try:
        return work(*arguments)
    except InputError as error:
        problems += error.problems
        return None
