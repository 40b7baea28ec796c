"""A step of the working, and the arithmetic in it as text that can be worked again."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats

_SUBSCRIPTS = str.maketrans("0123456789+-txun", "₀₁₂₃₄₅₆₇₈₉₊₋ₜₓᵤₙ")
_SHOWN = 2
_DIGITS = 9
_POSITIONAL_ABOVE = 1e-5
_POSITIONAL_BELOW = 1e15
AGE_PLACES = 4


class Step(NamedTuple):
    """`numbers` is `formula` with this policy's figures, and comes to `value`. No title continues a step."""

    title: str
    words: str
    formula: str
    latex: str
    numbers: str
    value: float

    @property
    def symbols(self) -> tuple[str, str]:
        """What it finds, as text and in LaTeX."""
        return self.formula.partition(" = ")[0], self.latex.partition(" = ")[0]


def number(value: float) -> str:
    """A figure to nine digits, in brackets if it is negative."""
    if _POSITIONAL_ABOVE < abs(value) < _POSITIONAL_BELOW:
        text = np.format_float_positional(value, _DIGITS, fractional=False, trim="-")
    else:
        text = f"{value:.{_DIGITS}g}"
    return f"({text})" if value < 0 else text


def below(text: object) -> str:
    """Text as a subscript."""
    return str(text).translate(_SUBSCRIPTS)


def series(totals: Floats, *factors: Floats) -> str:
    """A sum over years: the first terms as products, and the rest as one figure in square brackets.

    `totals` is the product of `factors`, and each has shape (years,).
    """
    years = np.flatnonzero(totals)
    shown = years if len(years) <= _SHOWN + 1 else years[:_SHOWN]
    terms = [" × ".join(number(factor[year]) for factor in factors) for year in shown]
    if len(shown) < len(years):
        terms.append(f"[{number(totals[years[len(shown) :]].sum())}]")
    return " + ".join(terms) or "0"


def added(parts: Sequence[float]) -> str:
    """A plain sum."""
    return " + ".join(map(number, parts))


def latex_numbers(text: str) -> str:
    """The same arithmetic in LaTeX."""
    text = re.sub(
        r"(\d)e([-+])0*(\d+)", lambda found: rf"{found[1]} \cdot 10^{{{found[2].strip('+')}{found[3]}}}", text
    )
    text = re.sub(r"\^(\([^()]*\)|[\d.]+)", r"^{\1}", text)
    return re.sub(r"\b(exp|ln)\b", r"\\\1", text).replace("×", r"\times").replace("−", "-")
