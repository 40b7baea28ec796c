"""How a source writes numbers and dates: as a locale says, or as its own cells show."""

import re
import unicodedata
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from premcalc.errors import quoted, refusal
from premcalc.readers.notation.votes import Evidence, Verdict, verdict_of

T = TypeVar("T")
MARK_NAMES = {".": "point", ",": "comma"}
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
    if len(text) > 1 and text[0] == text[-1] == "'":
        return text[1:-1].strip()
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
            message = f"{quoted(name)} is not a locale. Write one such as id, de, en or en-GB."
            raise refusal(message, "--locale") from None
        symbols, pattern = found.number_symbols["latn"], found.date_formats["short"].pattern
        year, month, day = (re.sub("'.*?'", "", pattern).find(letter) for letter in "yMd")
        return cls(symbols["decimal"], symbols["group"], None if year < min(month, day) else day < month)


class Notation:
    """What a cell's reading depends on besides its text.

    `survey` looks through the whole source, and is called only when a cell has two readings or may be a slip.
    `may_group` is a quicker look, which is false of a separator only if no number has it before three last digits.
    `typed` is set for flags and YAML, where a comma may also separate a list. Paths are relative to `folder`.
    """

    def __init__(
        self,
        locale: Locale | None = None,
        survey: Callable[[], Evidence] | None = None,
        folder: Path = Path(),
        typed: bool = False,
        semicolons: bool = False,
        may_group: Callable[[str], bool] = lambda _: True,
    ) -> None:
        self.locale, self._survey, self.folder = locale, survey, folder
        self.typed, self.semicolons, self._may_group = typed, semicolons, may_group
        self.plans: Any = None
        """The plans whose codes are values of `product`, if there are any."""
        self._slips: dict[str, bool] = {}
        self._loaded: dict[tuple[str, str], Any] = {}

    def once(self, kind: str, name: str, load: Callable[[str, "Notation"], T]) -> T:
        """A table or a file that cells name, which is loaded for the first of them alone."""
        if (kind, name) not in self._loaded:
            self._loaded[kind, name] = load(name, self)
        return cast(T, self._loaded[kind, name])

    @cached_property
    def evidence(self) -> Evidence:
        """What the whole source shows."""
        return self._survey() if self._survey else Evidence()

    @property
    def is_surveyed(self) -> bool:
        """Whether any cell has yet needed the rest of the source."""
        return "evidence" in vars(self)

    @cached_property
    def verdict(self) -> Verdict:
        """How the cells with two readings are read."""
        decimal, day_first = (self.locale.decimal, self.locale.day_first) if self.locale else (None, None)
        return verdict_of(self.evidence, decimal, day_first, self.semicolons)

    def readings(self) -> dict[str, str]:
        """A cell of each kind that could be read two ways, with the way that was chosen for it."""
        chosen = {}
        for separator, name in MARK_NAMES.items():
            verdict = self.verdict.on(separator)
            for kind, thousands in (("uneven", verdict.in_uneven), ("round", verdict.in_round)):
                if thousands is not None and (cell := self.evidence.example(separator, kind)):
                    chosen[f"a {name} for {'thousands' if thousands else 'decimals'}"] = cell
        day_first = self.verdict.dates.day_first
        if day_first is not None and (cell := self.evidence.example("either", "date")):
            chosen["the day before the month" if day_first else "the month before the day"] = cell
        return {cell: reading for reading, cell in chosen.items()}

    def has_slips(self, separator: str) -> bool:
        """Whether an amount with this decimal mark is at odds with the source, which marks thousands with it."""
        if separator not in self._slips:
            self._slips[separator] = self._finds_slips(separator)
        return self._slips[separator]

    def _finds_slips(self, separator: str) -> bool:
        return self._may_group(separator) and self.verdict.on(separator).slips
