"""Formulas are written once, in LaTeX. This turns one into plain text for a terminal or a page: Ā¹ₓᵧ:ₙ⌉."""

import re
import unicodedata
from collections import deque
from collections.abc import Callable

_BELOW = dict(zip("0123456789+−=()aehijklmnoprstuvxy", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵧ", strict=True))
_ABOVE = dict(zip("0123456789+−=()/dgjkmnoprtxθ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᐟᵈᵍʲᵏᵐⁿᵒᵖʳᵗˣᶿ", strict=True))
_OVERLINE = "\u0305"
_AT_ANY_HEIGHT = frozenset([*_BELOW.values(), *_ABOVE.values(), *":|⌉,./*′″∞[]", _OVERLINE])
_ACCENTS = {"ddot": "\u0308", "bar": "\u0304", "mathring": "\u030a"}
_SIGNS = {"sum": "Σ", "prod": "Π", "int": "∫", "infty": "∞", "times": "×", "ast": "*", "ell": "ℓ", ",": " "}
_SIGNS |= {"left": "", "right": "", "varphi": "φ", "lambda": "λ", "approx": "≈"}
_FUNCTIONS = ("exp", "ln", "max")
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_ANGLE = re.compile(r"\\overline\{((?:[^{}]|\{,\})*)\}\|")
_MOST_PLACES = 4
_WHOLE = 1e-9


def as_text(latex: str) -> str:
    """The part of LaTeX that the reports use."""
    tokens = deque(_TOKEN.findall(_ANGLE.sub(r"\1⌉", latex).replace("''", "″").replace("'", "′")))
    return " ".join(_row(tokens).split())


def powers_of_ten(latex: str) -> str:
    """With each figure's exponent, as in 2e-12, written out."""
    return re.sub(r"(?<=\d)e(?:\+|(-))0*(\d+)", r" \\times 10^{\1\2}", latex)


def inline(latex: str) -> str:
    """A symbol inside a sentence, marked so that each output can set it in its own way."""
    return f"\ufdd0{latex}\ufdd1"


def sentence_parts(sentence: str) -> list[str]:
    """Words and the LaTeX of `inline` symbols by turns, starting with words."""
    return re.split("\ufdd0(.*?)\ufdd1", sentence)


def plain_sentence(sentence: str) -> str:
    """With its symbols as text."""
    return "".join(as_text(part) if at % 2 else part for at, part in enumerate(sentence_parts(sentence)))


def time_symbol(years: float) -> str:
    """A time as it stands in a symbol: 5, 1.5, 19/12."""
    months = 12 * float(years)
    if abs(months - round(months)) < _WHOLE and round(months) % 3:
        return f"{round(months)}/12"
    return f"{round(float(years), _MOST_PLACES):g}"


def in_lines(arithmetic: str, fits: Callable[[str], bool]) -> list[str]:
    """Broken only before a sign that no bracket holds, and between terms sooner than between factors."""
    lines = [""]
    for term in _pieces(arithmetic, ("=", "+", "−")):
        for at, piece in enumerate([term] if fits(term) else _pieces(term, ("×", "/"))):
            if lines[-1] and not fits(f"{lines[-1]} {piece if at else term}"):
                lines.append("")
            lines[-1] = f"{lines[-1]} {piece}".strip()
    return lines


def _pieces(arithmetic: str, signs: tuple[str, ...]) -> list[str]:
    pieces, depth = [""], 0
    for word in arithmetic.split(" "):
        if not depth and word in signs and pieces[-1]:
            pieces.append("")
        pieces[-1] = f"{pieces[-1]} {word}".strip()
        depth += word.count("(") + word.count("[") - word.count(")") - word.count("]")
    return pieces


def _row(tokens: deque[str]) -> str:
    """Up to the end of the group."""
    text = ""
    while tokens and (token := tokens.popleft()) != "}":
        text += _piece(token, tokens)
    return text


def _argument(tokens: deque[str]) -> str:
    while tokens[0] == " ":
        tokens.popleft()
    return _piece(tokens.popleft(), tokens).strip()


def _piece(token: str, tokens: deque[str]) -> str:
    if token == "{":
        return _row(tokens)
    if token in ("_", "^"):
        return _script(token, _argument(tokens))
    return _command(token[1:], tokens) if token[0] == "\\" else token.replace("-", "−")


def _command(name: str, tokens: deque[str]) -> str:
    if name in _ACCENTS:
        return unicodedata.normalize("NFC", _argument(tokens) + _ACCENTS[name])
    if name == "overline":
        return "".join(letter + _OVERLINE for letter in _argument(tokens))
    if name == "overset":
        return _script("^", _argument(tokens)) + _argument(tokens)
    if name == "frac":
        top, bottom = _argument(tokens), _argument(tokens)
        text = f"{_bracketed(top, '[+−] ')} / {_bracketed(bottom, ' ')}"
        is_factor = re.match(r" ?[^ =+\-)}]", "".join(tokens).removeprefix(r"\right"))
        return f"({text})" if is_factor else text
    if name == "sqrt":
        return f"√({_argument(tokens)})"
    if name == "text":
        return _argument(tokens)
    if name in _SIGNS or name in _FUNCTIONS:
        return _SIGNS.get(name, name)
    return unicodedata.lookup(f"GREEK {'CAPITAL' if name[0].isupper() else 'SMALL'} LETTER {name.upper()}")


def _bracketed(text: str, pattern: str) -> str:
    """In brackets, if the pattern is found outside all that it has already."""
    outside = text
    while (fewer := re.sub(r"\([^()]*\)", "", outside)) != outside:
        outside = fewer
    return f"({text})" if re.search(pattern, outside) else text


def _script(sign: str, text: str) -> str:
    """Small letters where there are such, and otherwise the sign."""
    small, tight = _BELOW if sign == "_" else _ABOVE, text.replace(" ", "")
    is_mark = sign == "^" and "[" in tight  # a rider's number, which must not read as a factor
    if not is_mark and all(letter in small or letter in _AT_ANY_HEIGHT for letter in tight):
        return "".join(small.get(letter, letter) for letter in tight)
    return sign + (tight if len(tight) == 1 or re.fullmatch(r"\[\d+\]|\(\w\)", tight) else f"({text})")
