"""A step of the working, and the arithmetic in it as text that can be worked again."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats

_SUBSCRIPTS = str.maketrans("0123456789+-txun", "₀₁₂₃₄₅₆₇₈₉₊₋ₜₓᵤₙ")
SHOWN = 2
MOST_TERMS = 250
_LINE = 58  # characters
_DIGITS = 9
_POSITIONAL_ABOVE = 1e-5
_POSITIONAL_BELOW = 1e15
AGE_PLACES = 4


class Step(NamedTuple):
    """`numbers` is `formula` with this policy's figures, and comes to `value`. No `title` continues a step."""

    formula: str
    latex: str
    numbers: str
    value: float
    title: str = ""
    words: str = ""

    @property
    def symbols(self) -> tuple[str, str]:
        """What it finds, as text and in LaTeX."""
        return self.formula.partition(" = ")[0], self.latex.partition(" = ")[0]


def under_title(title: str, words: str, steps: Iterable[Step]) -> list[Step]:
    """Some steps as one numbered step: the first takes the title and the words, and the others continue it."""
    return [step if at else step._replace(title=title, words=words) for at, step in enumerate(steps)]


def number(value: float, digits: int = _DIGITS) -> str:
    """A figure to so many digits, in brackets if it is negative."""
    if _POSITIONAL_ABOVE < abs(value) < _POSITIONAL_BELOW:
        text = np.format_float_positional(value, digits, fractional=False, trim="-")
    else:
        text = f"{value:.{digits}g}"
    return f"({text})" if value < 0 else text


def below(text: object) -> str:
    """Text as a subscript."""
    return str(text).translate(_SUBSCRIPTS)


def abridged(terms: Sequence[str], rest: float, sign: str = " + ") -> str:
    """Terms in a row. Where there are many, `written_out` chooses between them and the first few, then the `rest`."""
    if len(terms) <= SHOWN + 1:
        return sign.join(terms)
    first, short = sign.join(terms[:SHOWN]), f"[{number(rest)}]"
    return f"{first}{sign}⟦{short}¦{sign.join(terms[SHOWN:]) if len(terms) <= MOST_TERMS else short}⟧"


def written_out(text: str, in_full: bool) -> str:
    """Arithmetic with all of its terms, or with the later ones as one figure in square brackets."""
    return re.sub("⟦(.*?)¦(.*?)⟧", r"\2" if in_full else r"\1", text)


def series(totals: Floats, *factors: Floats) -> str:
    """A sum over years, with each term as a product. `totals` is the product of `factors`, and each is (years,)."""
    years = np.flatnonzero(totals)
    terms = [" × ".join(number(factor[year]) for factor in factors) for year in years[: MOST_TERMS + 1]]
    return abridged(terms, totals[years[SHOWN:]].sum()) or "0"


def added(parts: Sequence[float]) -> str:
    """A plain sum."""
    return " + ".join(map(number, parts))


def latex_numbers(text: str) -> str:
    """The same arithmetic in LaTeX."""
    text = re.sub(r"(\d)e(?:\+|(-))0*(\d+)", r"\1 \\cdot 10^{\2\3}", text)
    text = re.sub(r"\^(\([^()]*\)|[\d.]+)", r"^{\1}", text)
    return re.sub(r"\b(exp|ln|max)\b", r"\\\1", text).replace("×", r"\times").replace("−", "-")


def latex_lines(text: str) -> list[str]:
    """Arithmetic in LaTeX, broken before its signs into lines that fit a page."""
    lines = [""]
    for term in re.split(r" (?=[+−] |× \(1 − )", text):
        if lines[-1] and len(lines[-1]) + len(term) > _LINE:
            lines.append("")
        lines[-1] += f" {term}"
    return [latex_numbers(line.strip()) for line in lines]


def time_shown(years: float) -> str:
    """A time as it stands in a symbol: 5, 1.5, 1.5833."""
    return f"{round(float(years), AGE_PLACES):g}"
