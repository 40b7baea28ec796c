"""Numbers from which Windows PowerShell has dropped zeros.

Outside quotes it takes 1,000,000 for a list of three numbers, and passes on `1,0,0`. Likewise 0,025 arrives as `0,25`.
"""

import re
import sys
from collections.abc import Iterable, Iterator

from premcalc.book.fields import FIELDS
from premcalc.book.value_types import Number
from premcalc.errors import InputError, quoted
from premcalc.readers.policies.field_names import field_named

Typed = tuple[str, str, str]
"""A flag as it was typed, the field or option that it gives, and its value."""
_AMOUNT_OPTIONS = ("per", "radix", "portfolio")
_GROUPS = re.compile(r"([^\d,;]*[1-9]\d{0,2})((?:,(?:0|[1-9]\d{0,2}))+)(\.\d*[1-9])?")
_DECIMAL_COMMA = re.compile(r"-?\d+,[1-9]\d*")
_FRACTION = re.compile(r"(?<![\d.])0,[1-9]\d*(?![\d.%])")


def refusals(values: Iterable[Typed]) -> Iterator[str]:
    """A message for each amount with a group of thousands that is a lone 0."""
    for flag, name, value in _by_field(values):
        pieces = re.split(r"\.\.|:", value) if _unit(name) == "amount" else []
        for found in filter(None, map(_GROUPS.fullmatch, pieces)):
            if "0" in (groups := found[2].split(",")[1:]):
                meant = found[1] + "".join(group.zfill(3) for group in groups) + (found[3] or "")
                example = "" if flag.startswith("--vary") else f", as in {meant}"
                yield (
                    f"{flag}: {quoted(value)} looks like an amount that has lost zeros, as PowerShell drops them after "
                    f"a comma outside quotes. Write each amount without commas{example}. "
                    "Separate a list with semicolons, and put quotes around it."
                )
                break


def doubts(values: Iterable[Typed]) -> Iterator[str]:
    """On Windows, a warning for each number that reads well as it is, but may have had a zero after its comma."""
    on_windows = sys.platform == "win32"
    if on_windows:
        for flag, name, value in _by_field(values):
            if _may_lack_zero(name, value, listed=flag.startswith("--vary")):
                yield (
                    f"{flag}: {quoted(value)} is read as it stands, but outside quotes PowerShell drops the zeros "
                    "after a comma, and passes 0,025 on as 0,25. If you typed such a zero, put quotes around the value."
                )


def _may_lack_zero(name: str, value: str, listed: bool) -> bool:
    unit = _unit(name)
    if name not in FIELDS or " " in value or ";" in value:  # such a value was in quotes
        return False
    if unit is None:  # a law or a method with parameters
        return bool(_FRACTION.search(value.partition(":")[2]))
    if unit not in ("amount", "rate", "per mille"):
        return False
    if listed:
        return unit != "amount" and bool(_FRACTION.match(value))
    if unit == "amount":
        found = _GROUPS.fullmatch(value)
        return found is not None and any(len(group) < 3 for group in found[2].split(",")[1:])
    return bool(_DECIMAL_COMMA.fullmatch(value))


def _unit(name: str) -> str | None:
    if name in FIELDS:
        return kind.unit if isinstance(kind := FIELDS[name].kind, Number) else None
    return "amount" if name in _AMOUNT_OPTIONS else None


def _by_field(values: Iterable[Typed]) -> Iterator[Typed]:
    """The values that hold a comma, with each of `--vary` under the field that it varies."""
    for flag, name, value in values:
        if "," not in value:
            continue
        if name != "vary":
            yield flag, name, value
            continue
        varied, _, items = value.partition("=")
        try:
            found = field_named(varied.strip())
        except InputError:  # the command says what is wrong with the name
            continue
        if found:
            yield f"{flag} {varied}", found.key.field, items
