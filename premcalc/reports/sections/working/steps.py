"""A step of the working, and the arithmetic in it as text that can be worked again."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats
from premcalc.reports.language import tr

MOST_TERMS = 250
DIGITS = 9
_IN_A_LINE = 2  # terms; more make a table
_IN_A_HEADING = 3  # factors
_POSITIONAL_ABOVE, _POSITIONAL_BELOW = 1e-9, 1e15
_NOISE = 1e-9  # of the figures that a difference is taken from


class Factor(NamedTuple):
    """A symbol in LaTeX, and its value in each period."""

    latex: str
    values: Floats
    is_money: bool = False


class Terms(NamedTuple):
    """A long sum or product, with a row for each value of its `counter`. The last column of a sum is `totalled`."""

    counter: str
    rows: Sequence[float]
    columns: Sequence[Factor]
    totalled: bool = True


class Step(NamedTuple):
    """`numbers` is the `formula`, which is LaTeX, with this policy's figures, and comes to `value`.

    People see any `terms` in place of numbers that are `long`. No `title` continues a step.
    """

    formula: str
    numbers: str
    value: float
    title: str = ""
    words: str = ""
    is_money: bool = False
    long: bool = False
    terms: Terms | None = None

    @property
    def symbol(self) -> str:
        """What it finds."""
        return self.formula.partition(" = ")[0]

    @property
    def figure(self) -> str:
        """Its value, for the arithmetic of a later step."""
        return money(self.value) if self.is_money else number(self.value)


def amount(formula: str, numbers: str, value: float, title: str = "", words: str = "") -> Step:
    """A step that finds a sum of money."""
    return Step(formula, numbers, value, title, words, is_money=True)


def under_title(title: str, words: str, steps: Iterable[Step]) -> list[Step]:
    """Some steps as one numbered step: the first takes the title and the words, and the others continue it."""
    return [step._replace(title="" if at else title, words="" if at else words) for at, step in enumerate(steps)]


def number(value: float, digits: int = DIGITS) -> str:
    """A figure to so many digits, in brackets if it is negative."""
    if _POSITIONAL_ABOVE < abs(value) < _POSITIONAL_BELOW:
        text = np.format_float_positional(value, digits, fractional=False, trim="-")
    else:
        text = f"{value + 0.0:.{digits}g}"
    return f"({text})" if value < 0 else text


def money(value: float) -> str:
    """A sum of money, marked so that each output can write it in its own way."""
    return f"⟨{float(value)!r}⟩"


def cleared(value: float, scale: float) -> float:
    """A difference of figures of about this scale, or 0 where it is only their rounding."""
    return float(value) if abs(value) > _NOISE * abs(scale) else 0.0


def summed(formula: str, index: str, factors: Sequence[Factor], beside: Sequence[Factor] = ()) -> Step:
    """The sum over periods of the product of some factors. A table shows the columns `beside` them too."""
    products = np.prod([factor.values for factor in factors], axis=0)
    rows, is_money = np.flatnonzero(products), any(factor.is_money for factor in factors)
    terms = [
        " × ".join((money if factor.is_money else number)(factor.values[row]) for factor in factors)
        for row in rows[:MOST_TERMS]
    ]
    if len(rows) > MOST_TERMS:
        terms.append(f"[{(money if is_money else number)(products[rows[MOST_TERMS:]].sum())}]")
    step = Step(formula, " + ".join(terms) or "0", float(products.sum()), is_money=is_money)
    if len(rows) <= _IN_A_LINE:
        return step
    columns = [*beside, *factors]
    if len(factors) > 1:
        heading = product(factors) if len(factors) <= _IN_A_HEADING else rf"\text{{{tr('Product of these')}}}"
        columns.append(Factor(heading, products, is_money))
    return step._replace(
        long=True, terms=Terms(index, rows.tolist(), [c._replace(values=c.values[rows]) for c in columns])
    )


def product(factors: Iterable[Factor]) -> str:
    """Their symbols side by side."""
    return r" \, ".join(factor.latex for factor in factors)


def added(parts: Iterable[float]) -> str:
    """A plain sum."""
    return " + ".join(map(number, parts))
