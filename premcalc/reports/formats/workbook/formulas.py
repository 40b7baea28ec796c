"""Builds spreadsheet formulas with Python's operators.

Each formula carries its own value, so that every cell is saved with its result. A formula can also stand in for a
number inside a NumPy array, so the code that lists a policy's payments gives their amounts as formulas.
"""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import add

import numpy as np

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


class Formula:
    """A formula's text and its value. `binding` says how tightly the text holds together."""

    def __init__(self, text: str, value: float, binding: int = _ATOM) -> None:
        self.text, self.value, self.binding = text, value, binding

    def _with(self, sign: str, other: "Term", binding: int, value: float) -> "Formula":
        other = term(other)
        left, right = self.text, other.text
        if self.binding < binding or (self.binding == binding and sign == "^"):
            left = f"({left})"
        if other.binding < binding or (other.binding == binding and sign not in "+*"):
            right = f"({right})"
        return Formula(f"{left}{sign}{right}", value, binding)

    def __bool__(self) -> bool:
        """An input of 0 counts as something, because it may be changed."""
        return self.text != "0"

    def __gt__(self, other: float) -> bool:
        return self.value > other

    def __radd__(self, other: float) -> "Formula":
        return term(other) + self

    def __rsub__(self, other: float) -> "Formula":
        return term(other) - self

    def __rmul__(self, other: float) -> "Formula":
        return term(other) * self

    def __add__(self, other: "Term") -> "Formula":
        if "0" in (self.text, term(other).text):
            return term(other) if self.text == "0" else self
        return self._with("+", other, _SUM, self.value + term(other).value)

    def __sub__(self, other: "Term") -> "Formula":
        return self if term(other).text == "0" else self._with("-", other, _SUM, self.value - term(other).value)

    def __mul__(self, other: "Term") -> "Formula":
        if isinstance(other, np.ndarray):
            return NotImplemented
        texts = (self.text, term(other).text)
        if "0" in texts:
            return term(0)
        if "1" in texts:
            return term(other) if self.text == "1" else self
        return self._with("*", other, _PRODUCT, self.value * term(other).value)

    def __truediv__(self, other: "Term") -> "Formula":
        under = term(other)
        if under.text == "1":
            return self
        return self._with("/", under, _PRODUCT, self.value / under.value if under.value else 0)

    def __pow__(self, other: "Term") -> "Formula":
        if self.text == "1":
            return self
        if term(other).text in ("0", "1"):
            return self if term(other).value else term(1)
        return self._with("^", other, _POWER, self.value ** term(other).value)


Term = Formula | float


def term(value: Term) -> Formula:
    """A number as a formula."""
    if isinstance(value, Formula):
        return value
    text = str(int(value)) if value == int(value) else repr(float(value))
    return Formula(text, float(value), _SUM if value < 0 else _ATOM)


def total(terms: Iterable[Term]) -> Formula:
    """Terms added one to another."""
    return reduce(add, terms, term(0))


def span(cells: Sequence[Formula]) -> str:
    """The address of a run of cells."""
    return f"{cells[0].text}:{cells[-1].text.rpartition('!')[2]}"


def summed(cells: Sequence[Formula]) -> Formula:
    """SUM over a run of cells."""
    return total(cells) if len(cells) < 2 else Formula(f"SUM({span(cells)})", math.fsum(cell.value for cell in cells))


def largest(terms: Iterable[Formula]) -> Formula:
    """MAX of those terms that are not 0, each once."""
    found = {one.text: one for one in terms if one}
    if len(found) < 2:
        return total(found.values())
    return Formula(f"MAX({','.join(found)})", max(one.value for one in found.values()))


def at_most(bound: Term, number: Formula) -> Formula:
    """MIN."""
    return Formula(f"MIN({term(bound).text},{number.text})", min(term(bound).value, number.value))


def if_negative(number: Formula, then: float, otherwise: float) -> Formula:
    """One number where another is below 0 by more than rounding, and one elsewhere."""
    return Formula(f"IF({number.text}<-1E-6,{then},{otherwise})", then if number.value < -1e-6 else otherwise)


def to_nearest(number: Formula, unit: Formula) -> Formula:
    """ROUND to a multiple of a unit. It rounds twice, so that a half that is held as a little less still goes up."""
    units = number / unit
    return Formula(f"ROUND(ROUND({units.text},8),0)", math.floor(round(units.value, 8) + 0.5)) * unit


def in_year(listed: Sequence[Term], year: int) -> Formula:
    """The entry of a list by year, of which the last repeats. An empty list stands for 1."""
    return term(listed[min(year, len(listed) - 1)] if listed else 1)


def exp(power: Formula) -> Formula:
    """EXP."""
    return Formula(f"EXP({power.text})", math.exp(power.value))


def ln(number: Formula) -> Formula:
    """LN."""
    return Formula(f"LN({number.text})", math.log(number.value))


def annuity_certain(rate: Formula, count: int) -> Formula:
    """PV of so many payments of 1 in arrears, which holds at a rate of 0 too."""
    value = -math.expm1(-count * math.log1p(rate.value)) / rate.value if rate.value else count
    return Formula(f"PV({rate.text},{count},-1)", value)


def if_small(number: Formula, bound: float, then: Term, otherwise: Term) -> Formula:
    """One formula where a number is near 0, and another elsewhere."""
    then, otherwise = term(then), term(otherwise)
    text = f"IF(ABS({number.text})<{bound:G},{then.text},{otherwise.text})"
    return Formula(text, (then if abs(number.value) < bound else otherwise).value)
