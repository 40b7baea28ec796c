"""Lays a section out as Word tables. Widths are in points.

A figure is never wrapped: a table too wide is set smaller, and then continued below with its key columns.
"""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from unicodedata import east_asian_width
from xml.sax.saxutils import escape

from docx.oxml.ns import nsdecls

from premcalc.reports.document import Column, Section, Style
from premcalc.reports.formats.equations import equation, width_of
from premcalc.reports.formats.terminal import xml_text
from premcalc.reports.language import tr
from premcalc.reports.symbols import as_text

SIZES = (10, 9, 8)
PADDING = 4  # on each side of a cell
TWIPS = 20  # in a point
_EMS = {  # no narrower than DejaVu Serif, which stands in where Times New Roman is missing
    **dict.fromkeys("0123456789", 0.64),
    **dict.fromkeys(" .,", 0.32),
    **dict.fromkeys("fijlt-()/:;'", 0.4),
    **dict.fromkeys("mwMW%@", 1.0),
}
_LETTER_EMS, _CAPITAL_EMS, _BOLD = 0.65, 0.8, 1.12
_MOST_STRETCH = 1.6  # of a table's own width
_SLACK = 1.5
_LONGEST_WORD_EMS, _NARROWEST_PROSE_EMS = 14, 12
_LONGEST_FIGURE_EMS, _EQUATION_SIZE = 20, 12
_FIGURE, _CURRENCY = re.compile(r"\d[.,]\d"), re.compile(r"\b(Rp|[A-Z]{3}) (?=-?\d)")
_KEPT_WHOLE_UP_TO = 15  # rows
_AFTER_AN_EQUATION = "<w:r><w:t>\u200b</w:t></w:r>"  # or Word would centre it on a line of its own
_RULE = '<w:tcBorders><w:{} w:val="single" w:sz="4" w:space="0" w:color="auto"/></w:tcBorders>'


class Cells(NamedTuple):
    """A column as it is printed. A `symbol` is set as an equation in place of the heading, as are `equations`."""

    heading: str
    texts: Sequence[str]
    left: bool
    symbol: str = ""
    equations: bool = False
    totals: int = 0

    def _symbols(self) -> float:
        """The width of the widest, which LibreOffice sets in one size whatever the style."""
        symbols = [self.symbol, *(self.texts if self.equations else ())]
        return _padded(max((width_of(symbol) for symbol in symbols if symbol), default=0), _EQUATION_SIZE)

    def least(self, size: int) -> float:
        """The width at which only headings and prose wrap."""
        if self.equations:
            return self._symbols()
        words = [word for text in self.texts if self.left for word in _joined(text).split(" ")]
        word = max(
            (min(_ems(own), _LONGEST_FIGURE_EMS if _FIGURE.search(own) else _LONGEST_WORD_EMS) for own in words),
            default=0,
        )
        bold = [*self.heading.split(), *self.texts[len(self.texts) - self.totals :]]
        cell, heading = max(map(_ems, self.texts), default=0), _BOLD * max(map(_ems, bold), default=0)
        widest = max(word, min(heading, _LONGEST_FIGURE_EMS), min(cell, _NARROWEST_PROSE_EMS) if self.left else cell)
        return max(_padded(widest, size), self._symbols())

    def most(self, size: int) -> float:
        """The width at which nothing wraps."""
        return max(
            _padded(max(map(_ems, (self.heading, *(() if self.equations else self.texts)))), size), self._symbols()
        )


def _joined(text: str) -> str:
    """Text in which no line can break inside a figure, or between it and its currency."""
    return _CURRENCY.sub("\\1\u00a0", text)


def _ems(text: str) -> float:
    return sum(_EMS.get(letter) or _usual_ems(letter) for letter in text)


def _usual_ems(letter: str) -> float:
    if east_asian_width(letter) in "WF":
        return 1
    return _CAPITAL_EMS if letter.isupper() else _LETTER_EMS


def _padded(ems: float, size: int) -> float:
    return ems * size + 2 * PADDING + _SLACK


def section_tables(section: Section, style: Style, room: float) -> Iterator[str]:
    """The `w:tbl` elements of a section."""
    columns = [
        Cells(
            column.words,
            [_cell(style, column, value) for value in column.values],
            column.unit == "text",
            column.symbol,
            totals=section.totals,
        )
        for column in section.columns
    ]
    if section.record:
        labels, figures = [column.heading for column in columns], [column.texts[0] for column in columns]
        prose = any(column.left and _ems(column.texts[0]) > _NARROWEST_PROSE_EMS for column in columns)
        listed = [Cells(tr("Figure"), labels, True), Cells(tr("Value"), figures, prose)]
        if any(symbols := [column.symbol for column in columns]):
            listed.insert(0, Cells(tr("Symbol"), symbols, True, equations=True))
        yield table(listed, SIZES[0], room)
        return
    layouts = {size: _parts(columns, section.keys, size, room) for size in SIZES}
    size = min(SIZES, key=lambda size: len(layouts[size]))
    body = section.size - section.totals
    for part in layouts[size]:
        if len(layouts[size]) == 1 or any(any(column.texts[body:]) for column in part[section.keys :]):
            yield table(part, size, room, section.totals)
        else:
            yield table([column._replace(texts=column.texts[:body]) for column in part], size, room)


def _cell(style: Style, column: Column, value: object) -> str:
    """A figure's exponent is written as a power of ten."""
    text = style.cell(column, value)
    found = None if isinstance(value, str) else re.fullmatch(r"(.+)e([-+]\d+)", text)
    return f"{found[1]}×{as_text(f'10^{{{int(found[2])}}}')}" if found else text


def _parts(columns: list[Cells], keys: int, size: int, room: float) -> list[list[Cells]]:
    """The fewest tables that fit, with about as many columns in each."""
    widths = [column.least(size) for column in columns]
    if sum(widths[:keys]) + max(widths[keys:], default=0) > room:
        keys = min(keys, 1)

    def filled(most: int) -> list[list[Cells]]:
        parts, used = [columns[:keys]], sum(widths[:keys])
        for column, width in zip(columns[keys:], widths[keys:], strict=True):
            if len(parts[-1]) > keys and (used + width > room or len(parts[-1]) - keys == most):
                parts.append(columns[:keys])
                used = sum(widths[:keys])
            parts[-1].append(column)
            used += width
        return parts

    fullest = filled(len(columns))
    return min(filled(math.ceil((len(columns) - keys) / len(fullest))), fullest, key=len)


def _widths(columns: Sequence[Cells], size: int, room: float) -> list[int]:
    """In twips. Spare room goes first to what would wrap, and then to all columns alike."""
    least = [column.least(size) for column in columns]
    wanted = [min(column.most(size), room) - width for column, width in zip(columns, least, strict=True)]
    share = min(max(room - sum(least), 0) / max(sum(wanted), 1), 1)
    widths = [width + share * more for width, more in zip(least, wanted, strict=True)]
    stretch = (
        room / sum(widths)
        if columns[-1].left or not any(c.symbol for c in columns)
        else min(room / sum(widths), _MOST_STRETCH)
    )
    return [int(width * stretch * TWIPS) for width in widths]


def table(columns: Sequence[Cells], size: int, room: float, totals: int = 0) -> str:
    """A `w:tbl` element, as wide as the room unless it is a narrow one of symbols. Each page has its headings."""
    widths = _widths(columns, size, room)
    body = list(zip(*(column.texts for column in columns), strict=True))
    headed = any(column.heading or column.symbol for column in columns)

    def row(texts: Sequence[str], header: bool = False, total: bool = False, keep: bool = True) -> str:
        rule = _RULE.format("bottom") + '<w:vAlign w:val="bottom"/>' if header else _RULE.format("top") * total
        cells = []
        for text, column, width in zip(texts, columns, widths, strict=True):
            content = f"<w:r>{'<w:rPr><w:b/></w:rPr>' * (header or total)}"
            content += f'<w:t xml:space="preserve">{escape(xml_text(_joined(text)))}</w:t></w:r>'
            if symbol := column.symbol if header else text * column.equations:
                content = equation(symbol) + _AFTER_AN_EQUATION
            whole = "" if column.left or header else "<w:noWrap/>"
            cells.append(
                f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{rule}{whole}</w:tcPr>'
                f'<w:p><w:pPr><w:pStyle w:val="TableText{size}"/>{"<w:keepNext/>" * keep}'
                f'<w:jc w:val="{"left" if column.left else "right"}"/></w:pPr>{content}</w:p></w:tc>'
            )
        return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * header}</w:trPr>{''.join(cells)}</w:tr>"

    rows = [row([column.heading for column in columns], header=True)] if headed else []
    for at, texts in enumerate(body):
        after = len(body) - 1 - at
        keep = after > 0 and (len(body) <= _KEPT_WHOLE_UP_TO or at == 0 or after <= totals + 1)
        rows.append(row(texts, total=after < totals, keep=keep))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl {nsdecls("w", "m")}><w:tblPr><w:tblStyle w:val="RuledTable"/>'
        f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/></w:tblPr><w:tblGrid>{grid}</w:tblGrid>{"".join(rows)}</w:tbl>'
    )
