"""Values that are written as a change: `times 110%`, `plus 1%`, `minus 1%`, and extra mortality such as `+50%`."""

import re

from premcalc.book.fields import INTEREST, Field
from premcalc.book.value_types import Number, Relative
from premcalc.errors import InputError, quoted
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Notation, tidy

_WORDS = {"times": "times", "kali": "times", "×": "times", "plus": "plus", "tambah": "plus"}
_WORDS |= {"minus": "minus", "kurang": "minus"}
_CHANGE = re.compile(rf"\s*({'|'.join(_WORDS)})[\s:]*([-+]?[\d.,].*|(?<=\s)\S+ ?\d[\d.,]*)", re.IGNORECASE)
_FACTOR = Number("rate", 0, 100, bare=10)
_LARGEST_BARE = 0.99  # without a per cent sign, plus 10 could be ten points or a thousand
_EXTRA = re.compile(r"(?<![\deE])\+ ?([\d.,]*\d ?%?)")


def relative_value(field: Field, text: str, notation: Notation) -> Relative | None:
    """The change that a cell gives, if it is one."""
    found = _CHANGE.fullmatch(text)
    if not found or not (field.changeable or field.varies or field.name == "mortality"):
        return None
    word, size = _WORDS[found[1].lower()], tidy(found[2])
    if not field.changeable:
        rating = field.name.removesuffix(field.varies or field.name) + "rating"
        advice = f"To change the death rates, give it to {rating}." if field.name.endswith("mortality") else ""
        raise InputError(f"{word} changes only a number or a curve. {advice or 'Write the value itself.'}")
    kind = field.kind if isinstance(field.kind, Number) else INTEREST
    if word != "times" and kind.unit != "rate" and size.endswith("%"):
        raise InputError(f"{quoted(text)} adds a share to what is no rate. Write it as in times 110%, or {word} 5.")
    largest = kind.high - min(kind.low, 0)
    added = kind._replace(low=0, high=largest, bare=min(kind.bare, _LARGEST_BARE), listed=False, words={}, pairs=False)
    kind = _FACTOR if word == "times" else added
    if ";" in size or not isinstance(value := numbers.parse(size, kind, notation).value, float):
        raise InputError(f"{word} takes one number, which applies to every year. For a list, write the values.")
    factor, shift = {"times": (value, 0.0), "plus": (1.0, value), "minus": (1.0, -value)}[word]
    return Relative(factor, shift, f"{word} {size}")


def extra_mortality(cell: object, kind: Number, notation: Notation, power: int) -> numbers.Amount:
    """A rating in which `+50%` is, as underwriters write it, 50% on top of the table."""
    first: list[str] = []

    def in_all(extra: re.Match[str]) -> str:
        value = numbers.single(extra[1], kind._replace(low=0, listed=False), notation, power)
        total = f"{100 + 100 * value:.10g}%"
        first.append(f"{extra[0]} is read as extra mortality, so as {total} of the table. If it is not, drop the +.")
        return total

    items = [_EXTRA.sub(in_all, str(item)) for item in cell] if isinstance(cell, list | tuple) else None
    found = numbers.parse(items or _EXTRA.sub(in_all, str(cell)), kind, notation, power)
    return found._replace(remark=next(iter(first), None))
