"""Turns LaTeX into Word's editable equations (OMML), by way of the MathML that latex2mathml reads it into."""

import html
import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

from latex2mathml.converter import convert_to_element

from premcalc.reports.formats.terminal import xml_text

_SCRIPTS = {"msub": ("sub",), "msup": ("sup",), "msubsup": ("sub", "sup")}
_LIMITS = {**_SCRIPTS, "munder": ("sub",), "mover": ("sup",), "munderover": ("sub", "sup")}
_SCRIPTED = {"msub": "sSub", "msup": "sSup", "msubsup": "sSubSup"}
_ACCENTS = {"¨": "\u0308", "¯": "\u0305", "˙": "\u0307", "^": "\u0302", "~": "\u0303", "→": "\u20d7", "˚": "\u030a"}
_OVERLINE = "―"
_LARGE_OPERATORS = frozenset("∑∏∫")
_RELATIONS, _SIGNS, _PRODUCTS = frozenset("=≈<>≤≥≠"), frozenset("+−±"), frozenset("×·⋅/")
_OPERATORS = _RELATIONS | _SIGNS | _PRODUCTS
_OPENING, _CLOSING = frozenset("(["), frozenset(")]")
_LITERALS = _OPENING | _CLOSING | frozenset("|{}:;,%#&*′″")  # LibreOffice would read these as its own markup
_UPRIGHT, _TEXT, _LITERAL = '<m:sty m:val="p"/>', "<m:nor/>", '<m:lit/><m:sty m:val="p"/>'
_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
_NOTHING, _THIN_SPACE, _EM_SPACE = "\u200b", "\u2009", "\u2003"
_LETTER_EMS, _OPERATOR_EMS, _SCRIPT_SCALE = 0.56, 1.2, 0.75
_NUMBER = re.compile(r"\d+(?:(?:\{[,.]\}|\.)\d+)+")
_TEXT_OR_NUMBER = re.compile(rf"\\text\{{((?:\\.|[^\\{{}}])*)\}}|{_NUMBER.pattern}")
_BRACKET_SIZE = re.compile(r"\\[bB]igg?[lr]?(?![a-z])")
_ANGLE = re.compile(r"(\\overline\{[^{}]*)\}\|")  # the line must cover the upright for the two to meet
_FIRST_MARK = 0xE000  # private-use characters stand for text and numbers while the rest is read


def equations(latex: str, ems: float) -> list[str]:
    """An `m:oMath` element for each line of an `aligned` block. A line wider than `ems` is continued on the next."""
    body = re.sub(r"\\(begin|end)\{aligned\}", "", latex)
    lines = [re.sub(r"(?<!\\)&", "", line).strip() for line in body.split("\\\\")]
    return [f"<m:oMath>{_row(part)}</m:oMath>" for line in lines if line for part in _broken(_read(line), ems)]


def equation(latex: str) -> str:
    """One `m:oMath` element, however wide."""
    return f"<m:oMath>{_row(_read(latex))}</m:oMath>"


def width_of(latex: str) -> float:
    """About how many ems an equation takes."""
    return sum(map(_ems, _read(latex)))


def _read(latex: str) -> list[Element]:
    """A line as MathML. Text and numbers are kept from the converter, which misreads escapes and decimal commas."""
    kept: dict[str, tuple[str, str]] = {}

    def keep(found: re.Match[str]) -> str:
        mark = chr(_FIRST_MARK + len(kept))
        if found[1] is None:
            kept[mark] = "mn", re.sub("[{}]", "", found[0])
        else:
            kept[mark] = "mtext", re.sub(r"\\(\W|_)", r"\1", found[1])
        return mark

    latex = _ANGLE.sub(r"\1|}", _BRACKET_SIZE.sub("", latex))
    root = convert_to_element(_TEXT_OR_NUMBER.sub(keep, latex))
    for node in root.iter():
        text = html.unescape(node.text or "")
        node.tag, node.text = kept.get(text, (node.tag, text))
    return list(root[0])


def _ems(node: Element) -> float:
    """About how wide it is."""
    if node.tag == "mspace":
        return float(node.get("width", "0").removesuffix("em"))
    if not len(node):
        return _OPERATOR_EMS if node.text in _OPERATORS | _LARGE_OPERATORS else len(node.text or "") * _LETTER_EMS
    widths = [_ems(child) for child in node]
    if node.tag in _SCRIPTS:
        return widths[0] + _SCRIPT_SCALE * max(widths[1:])
    return max(widths) if node.tag in ("mfrac", "mover") else sum(widths)


def _nesting(node: Element) -> int:
    """1 for an opening bracket, and -1 for a closing one with or without a power."""
    text = (node[0] if node.tag in _SCRIPTS else node).text
    return (text in _OPENING) - (text in _CLOSING)


def _broken(nodes: list[Element], ems: float) -> Iterator[list[Element]]:
    """Lines that end before an operator: in the fewest brackets, and between terms rather than factors."""
    while sum(map(_ems, nodes)) > ems:
        width, depth = 0.0, 0
        places: list[tuple[int, bool, bool, int]] = []
        for at, node in enumerate(nodes):
            if node.text in _OPERATORS and at > 1 and (width <= ems or not places):
                places.append((-depth, width > ems / 2, node.text not in _PRODUCTS, at))
            width, depth = width + _ems(node), depth + _nesting(node)
        if not places:
            break
        cut = max(places)[-1]
        yield nodes[:cut]
        nodes = [Element("mspace", width="1em" if nodes[cut].text in _RELATIONS else "2em"), *nodes[cut:]]
    yield nodes


def _tag(name: str, *inside: str) -> str:
    return f"<m:{name}>{''.join(inside)}</m:{name}>"


def _settings(name: str, **values: str) -> str:
    return _tag(f"{name}Pr", *(f'<m:{key} m:val="{html.escape(value)}"/>' for key, value in values.items()))


def _run(text: str, look: str = "") -> str:
    properties = _tag("rPr", look) if look else ""
    return _tag("r", properties, _FONT, f'<m:t xml:space="preserve">{escape(xml_text(text))}</m:t>')


def _part(name: str, *nodes: Element) -> str:
    return _tag(name, _row(nodes))


def _is_prescript(node: Element) -> bool:
    return node.tag in _SCRIPTS and node[0].tag == "mrow" and not len(node[0])


def _is_function(node: Element) -> bool:
    return node.tag in ("mi", "mo") and re.fullmatch("[a-z]{2,}", node.text or "") is not None


def _is_large(node: Element) -> bool:
    return (node[0] if node.tag in _LIMITS else node).text in _LARGE_OPERATORS


def _term_end(nodes: Sequence[Element], start: int) -> int:
    """Where the term under a sum or a product ends."""
    depth = 0
    for at in range(start, len(nodes)):
        depth += _nesting(nodes[at])
        if depth < 0 or (depth == 0 and at > start and nodes[at].text in _RELATIONS | _SIGNS):
            return at
    return len(nodes)


def _row(nodes: Sequence[Element]) -> str:
    """Things side by side. Word draws a dotted box in an empty place, and LibreOffice an error at a bare operator."""
    parts, at = [], 0
    while at < len(nodes):
        node, end = nodes[at], at + 1
        if _is_large(node):
            end = _term_end(nodes, end)
            parts.append(_large(node, nodes[at + 1 : end]))
        elif _is_prescript(node) and end < len(nodes):
            parts.append(_prescript(node, nodes[end]))
            end += 1
        else:
            parts.append(_node(node))
            if _is_function(node) and end < len(nodes) and nodes[end].tag in ("mi", "mn"):
                parts.append(_run(_THIN_SPACE, _TEXT))
        at = end
    if not nodes or nodes[0].text in _OPERATORS - _SIGNS:
        parts.insert(0, _run(_NOTHING, _TEXT))
    if nodes and nodes[-1].text in _OPERATORS:
        parts.append(_run(_NOTHING, _TEXT))
    return "".join(parts)


def _large(node: Element, term: Sequence[Element]) -> str:
    limits = dict(zip(_LIMITS.get(node.tag, ()), node[1:], strict=True))
    sign = (node[0] if limits else node).text or ""
    hidden = {f"{name}Hide": "1" for name in ("sub", "sup") if name not in limits}
    settings = _settings("nary", chr=sign, limLoc="subSup" if sign == "∫" else "undOvr", **hidden)
    places = (_part(name, limits[name]) if name in limits else _tag(name) for name in ("sub", "sup"))
    return _tag("nary", settings, *places, _part("e", *term))


def _prescript(node: Element, base: Element) -> str:
    scripts = dict(zip(_SCRIPTS[node.tag], node[1:], strict=True))
    places = (_part(name, scripts[name]) if name in scripts else _part(name) for name in ("sub", "sup"))
    return _tag("sPre", *places, _part("e", base))


def _node(node: Element) -> str:
    if node.tag in _SCRIPTS:
        return _tag(_SCRIPTED[node.tag], _part("e", node[0]), *map(_part, _SCRIPTS[node.tag], node[1:]))
    if node.tag == "mfrac":
        return _tag("f", _part("num", node[0]), _part("den", node[1]))
    if node.tag == "msqrt":
        return _tag("rad", _settings("rad", degHide="1"), _tag("deg"), _part("e", *node))
    if node.tag == "mroot":
        return _tag("rad", _part("deg", node[1]), _part("e", node[0]))
    if node.tag in ("mover", "munder"):
        return _marked(node)
    if node.tag == "mspace":
        return _run(_EM_SPACE * round(_ems(node)) or _THIN_SPACE, _TEXT) if _ems(node) > 0 else ""
    if len(node) > 1 and node[0].get("form") == "prefix" and node[-1].get("form") == "postfix":
        fences = _settings("d", begChr=node[0].text or "", endChr=node[-1].text or "")
        return _tag("d", fences, _part("e", *node[1:-1]))
    return _token(node) if node.text else _row(list(node))


def _marked(node: Element) -> str:
    """Something with an accent, a line or a label above or below it."""
    base, mark = _part("e", node[0]), node[1].text or ""
    if mark == _OVERLINE:
        return _tag("bar", _settings("bar", pos="top" if node.tag == "mover" else "bot"), base)
    if mark in _ACCENTS:
        return _tag("acc", _settings("acc", chr=_ACCENTS[mark]), base)
    return _tag("limUpp" if node.tag == "mover" else "limLow", base, _part("lim", node[1]))


def _token(node: Element) -> str:
    text = node.text or ""
    if node.tag == "mtext" or _is_function(node):
        return _run(text, _TEXT)
    if text in _LITERALS:
        return _run(text, _LITERAL)
    if node.tag == "mn":
        return _run(text, _UPRIGHT if text.isdecimal() else _LITERAL)
    return _run(text, "" if text.isalpha() and node.get("mathvariant") != "normal" else _UPRIGHT)
