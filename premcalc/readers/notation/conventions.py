"""How a source writes numbers and dates: as a locale says, or as its own unambiguous cells show."""

import re
import unicodedata
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from premcalc.errors import quoted, refusal

_INVISIBLE = dict.fromkeys([0x200B, 0x200C, 0x200D, 0x200E, 0x200F, 0x2060, 0xFEFF, 0xAD])
_PUNCTUATION = _INVISIBLE | dict.fromkeys(map(ord, "−–—‐‑"), "-") | dict.fromkeys(map(ord, "’‘"), "'")


def tidy(text: str) -> str:
    """Text without what editors and spreadsheets add: odd spaces and dashes, and quotes around it."""
    if not text.isascii():
        # Superscripts would otherwise become digits of the number before them.
        text = unicodedata.normalize("NFKC", re.sub("[⁰¹²³⁴-⁹¼-¾]", "?", text)).translate(_PUNCTUATION)
    text = " ".join(text.split())
    if text[-1:] == '"' and (quoted_text := re.fullmatch(r'=?"(.*)"', text)):
        return quoted_text[1].strip()
    return text.removeprefix("'")


def squeezed(text: str) -> str:
    """A word as it is compared: without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", tidy(text).casefold())


class Locale(NamedTuple):
    """A locale's decimal mark, thousands separator and order of day and month.

    `day_first` is None where the year comes first, which says nothing about a date that has it last.
    """

    decimal: str = "."
    group: str = ","
    day_first: bool | None = False

    @classmethod
    def named(cls, name: str | None) -> "Locale | None":
        """The locale of a code such as `id`, `de` or `en-GB`."""
        if name is None:
            return None
        import babel

        try:
            found = babel.Locale.parse(name.replace("-", "_"))
        except (ValueError, babel.UnknownLocaleError):
            raise refusal(
                f"{quoted(name)} is not a locale. Write one such as id, de, en or en-GB.", "--locale"
            ) from None
        symbols, pattern = found.number_symbols["latn"], found.date_formats["short"].pattern
        year, month, day = (re.sub("'.*?'", "", pattern).find(letter) for letter in "yMd")
        return cls(symbols["decimal"], symbols["group"], None if year < min(month, day) else day < month)


class Evidence(NamedTuple):
    """The decimal marks that a source's numbers and its amounts show, and whether its days come first."""

    marks: set[str]
    amount_marks: set[str]
    day_first: set[bool]


class Notation:
    """What a cell's reading depends on besides its text.

    `survey` looks through the whole source, and is called only when a cell has two readings. `typed` is
    set for flags and YAML, where a comma may also separate a list. Paths are relative to `folder`.
    """

    def __init__(
        self,
        locale: Locale | None = None,
        survey: Callable[[], Evidence] | None = None,
        folder: Path = Path(),
        typed: bool = False,
        semicolons: bool = False,
    ) -> None:
        self.locale, self._survey, self.folder = locale, survey, folder
        self.typed, self.semicolons = typed, semicolons
        self.loaded: dict[tuple[str, str], object] = {}
        """The tables that cells have named, so that each is read once."""

    @cached_property
    def evidence(self) -> Evidence:
        """What the whole source shows."""
        return self._survey() if self._survey else Evidence(set(), set(), set())
