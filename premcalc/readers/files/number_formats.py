"""What a workbook's number format does to the meaning of a number: its scale, its unit and its leading zeros."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from premcalc.readers.notation.evidence import TypedText
from premcalc.readers.notation.numbers import POWERS, exact_text

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].|general|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}
_DIGITS = ("0", "#", "?", "general")
_SCALE_WORDS = (*POWERS, "m", "mm", "mln", "mil", "mill", "b", "bln", "mrd", "t", "tsd", "lakh", "lakhs", "cr", "crore")
_OTHER_UNITS = ("bp", "bps", "month", "months", "mth", "mths", "mo", "bulan", "bln", "percent", "persen", "permille")
_LONGEST_CODE = 255  # characters, as in Excel
_LARGEST_SCALE = 18


class NumberFormat(NamedTuple):
    """A number is shown divided by ten to the power `scale`, and followed by `unit`.

    `pattern` is set where a whole number is padded with zeros: its literal text, with None for each digit.
    """

    scale: int = 0
    unit: str = ""
    pattern: tuple[str | None, ...] = ()


PLAIN = NumberFormat()
Sections = tuple[tuple[str, float, NumberFormat], ...]
"""A format code's alternatives, each after the comparison and the bound that choose it. The last takes the rest."""


class Formatted(NamedTuple):
    """A stored number whose format changes what its reader sees."""

    value: float
    format: NumberFormat

    def shown(self) -> float:
        """The figure on the screen before it is rounded, to the 15 digits that a spreadsheet keeps."""
        return float(f"{self.value / 10.0**self.format.scale:.15g}")

    def is_only_shortened(self) -> bool:
        """Whether the format divides a full amount, as in 250k for 250,000, so that the stored number is meant."""
        scale, unit, _ = self.format
        return scale > 0 and (not unit or POWERS.get(unit, scale) == scale) and unit not in ("%", "‰", *_OTHER_UNITS)

    def quantity(self) -> float | str:
        """What the cell amounts to: its number, or text with the unit that is shown."""
        if not self.format.unit or self.is_only_shortened():
            return self.value
        return TypedText(exact_text(self.shown()) + self.format.unit)

    def label(self) -> float | str:
        """The cell as a name, such as an id, which keeps its leading zeros."""
        pattern = self.format.pattern
        if not pattern or self.value < 0 or self.value % 1:
            return self.quantity()
        places = pattern.count(None)
        digits = f"{int(self.value):0{places}}"
        extra = len(digits) - places
        pieces = iter([digits[: extra + 1], *digits[extra + 1 :]])
        return TypedText("".join(next(pieces) if part is None else part for part in pattern))


@lru_cache(1024)
def read_format(code: str) -> Sections:
    """The sections of a format code such as `#,##0,"k";(0)`. There are none if it changes no number's meaning."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST_CODE]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    parts = [tokens for tokens in parts if "@" not in tokens]
    by_sign = [(">=" if len(parts) == 2 else ">", 0.0), ("<", 0.0), ("=", 0.0), ("=", 0.0)]
    sections = []
    for tokens, (test, bound) in zip(parts, by_sign, strict=False):
        if condition := next(filter(None, map(_CONDITION.fullmatch, tokens)), None):
            test, bound = condition[1], float(condition[2])
        sections.append((test, bound, _section(tokens)))
    return tuple(sections) if any(found != PLAIN for _, _, found in sections) else ()


def formatted(value: float, sections: Sections) -> float | Formatted:
    """A number under the section that applies to it."""
    found = sections[-1][2]
    for test, bound, section in sections[:-1]:
        if _TESTS[test](value, bound):
            found = section
            break
    return value if found == PLAIN else Formatted(value, found)


def _section(tokens: list[str]) -> NumberFormat:
    places = [at for at, token in enumerate(tokens) if token.lower() in _DIGITS]
    if not places:
        return PLAIN
    if "%" in tokens:
        return NumberFormat(-2, "%")
    # Commas divide by a thousand each where they end the whole part or the decimals.
    skeleton = "".join(token for token in tokens if token in ("0", "#", "?", ",", "."))
    commas = sum(map(len, re.findall(r"(?<=[0#?.]),+(?=\.|$)", skeleton)))
    scale = min(3 * commas, _LARGEST_SCALE)
    literals = [_literal(token) for token in tokens]
    words = re.findall(r"[^\W\d_]+", "".join(literals[places[-1] + 1 :]).lower().replace("per mille", "permille"))
    units = [sign for sign in "%‰" if sign in "".join(literals)]
    units += [word for word in words if word in _SCALE_WORDS or word in _OTHER_UNITS]
    if scale or units:
        return NumberFormat(scale, units[0] if units else "")
    if re.fullmatch("00+", skeleton) and not {"E", "e", "/"} & set(tokens):
        pattern = (None if token == "0" else text for token, text in zip(tokens, literals, strict=True))
        return NumberFormat(pattern=tuple(pattern))
    return PLAIN


def _literal(token: str) -> str:
    """The text that a token shows. Colours, currencies in brackets, padding and fills count as none."""
    if token[0] == '"':
        return token.strip('"')
    if token[0] == "\\":
        return token[1:]
    return "" if token[0] in "[_*" or token.lower() in _DIGITS else token
