"""Spells in ASCII what a stream's encoding lacks: θ as theta, é as e, ₙpₓ as _n p_x."""

import unicodedata
from itertools import groupby

_SPELLED = {"×": "x", "−": "-", "·": "*", "…": "...", "–": "-", "→": "->", "≈": "~", "∞": "inf", "√": "sqrt"}
_SPELLED |= {"Σ": "Sum", "Π": "Product", "∫": "Integral", "⌉": "|", "′": "'", "″": "''", "⁻": "-", "₋": "-", "ᐟ": "/"}
_SPELLED |= {"ä": "a''", "ā": "a-bar", "Ā": "A-bar", "ᵧ": "y", "\u0304": "-bar", "\u0305": "~", "\u030a": "o"}
_HEIGHTS = {"<sub>": "_", "<super>": "^"}


def spelled(error: UnicodeError) -> tuple[str, int]:
    """A handler of encoding errors."""
    assert isinstance(error, UnicodeEncodeError)
    text = ""
    for sign, letters in groupby(error.object[error.start : error.end], _height):
        run = "".join(map(_letter, letters))
        text += sign + (f"({run})" if sign and len(run) > 1 else run)
    is_before_a_letter = sign and error.object[error.end : error.end + 1].isalpha()
    return text + " " * bool(is_before_a_letter), error.end


def _height(letter: str) -> str:
    return "_" if letter == "\u0305" else _HEIGHTS.get(unicodedata.decomposition(letter).partition(" ")[0], "")


def _letter(letter: str) -> str:
    plain = unicodedata.normalize("NFKD", letter)
    if (name := unicodedata.name(plain[0], "")).startswith("GREEK") and letter not in _SPELLED:
        return name.split()[-1].lower()
    return _SPELLED.get(letter) or plain.encode("ascii", "ignore").decode() or "?"
