"""Lays a section out as Word tables. Widths are in points.

A figure is never wrapped: a table too wide is set smaller, and then continued below with its key columns.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from unicodedata import east_asian_width
from xml.sax.saxutils import escape

from docx.oxml.ns import nsdecls

from premcalc.reports.document import Section, Style
from premcalc.reports.formats.equations import xml_text
from premcalc.reports.language import tr

SIZES = (10, 9, 8)
PADDING = 4  # on each side of a cell
TWIPS = 20  # in a point
_EMS = {  # no narrower than bold Times New Roman
    **dict.fromkeys("0123456789acegosvxyz", 0.51),
    **dict.fromkeys(" .,", 0.26),
    **dict.fromkeys("fijlt-()/:;'", 0.34),
    **dict.fromkeys("mw", 0.84),
    **dict.fromkeys("MW%@", 1.0),
}
_LETTER_EMS, _CAPITAL_EMS = 0.58, 0.78
_SLACK = 1.5
_LONGEST_WORD_EMS, _NARROWEST_PROSE_EMS = 14, 12
_KEPT_WHOLE_UP_TO = 15  # rows
_RULE = '<w:tcBorders><w:{} w:val="single" w:sz="4" w:space="0" w:color="auto"/></w:tcBorders>'


class Cells(NamedTuple):
    """A column as it is printed."""

    heading: str
    texts: Sequence[str]
    left: bool

    def least(self, size: int) -> float:
        """The width at which only headings and prose wrap."""
        words = [*self.heading.split(), *(word for text in self.texts if self.left for word in text.split())]
        cell = max(map(_ems, self.texts), default=0)
        word = min(max(map(_ems, words), default=0), _LONGEST_WORD_EMS)
        return _padded(max(word, min(cell, _NARROWEST_PROSE_EMS) if self.left else cell), size)

    def most(self, size: int) -> float:
        """The width at which nothing wraps."""
        return _padded(max(map(_ems, (self.heading, *self.texts))), size)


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
        Cells(column.heading, [style.cell(column, value) for value in column.values], column.unit == "text")
        for column in section.columns
    ]
    if section.record:
        labels, figures = [column.heading for column in columns], [column.texts[0] for column in columns]
        prose = any(column.left and _ems(column.texts[0]) > _NARROWEST_PROSE_EMS for column in columns)
        yield table([Cells(tr("Figure"), labels, True), Cells(tr("Value"), figures, prose)], SIZES[0], room)
        return
    layouts = {size: _parts(columns, section.keys, size, room) for size in SIZES}
    size = min(SIZES, key=lambda size: len(layouts[size]))
    body = section.size - section.totals
    for part in layouts[size]:
        if len(layouts[size]) == 1 or any(any(column.texts[body:]) for column in part[section.keys :]):
            yield table(part, size, room, section.totals)
        else:
            yield table([column._replace(texts=column.texts[:body]) for column in part], size, room)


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
    return [int(width * room / sum(widths) * TWIPS) for width in widths]


def table(columns: Sequence[Cells], size: int, room: float, totals: int = 0) -> str:
    """A `w:tbl` element as wide as the room. Any headings are repeated on each page."""
    widths = _widths(columns, size, room)
    body = list(zip(*(column.texts for column in columns), strict=True))
    headed = any(column.heading for column in columns)

    def row(texts: Sequence[str], header: bool = False, total: bool = False, keep: bool = True) -> str:
        rule = _RULE.format("bottom") + '<w:vAlign w:val="bottom"/>' if header else _RULE.format("top") * total
        cells = (
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{rule}</w:tcPr>'
            f'<w:p><w:pPr><w:pStyle w:val="TableText{size}"/>{"<w:keepNext/>" * keep}'
            f'<w:jc w:val="{"left" if column.left else "right"}"/></w:pPr>'
            f"<w:r>{'<w:rPr><w:b/></w:rPr>' * (header or total)}"
            f'<w:t xml:space="preserve">{escape(xml_text(text))}</w:t></w:r></w:p></w:tc>'
            for text, column, width in zip(texts, columns, widths, strict=True)
        )
        return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * header}</w:trPr>{''.join(cells)}</w:tr>"

    rows = [row([column.heading for column in columns], header=True)] if headed else []
    for at, texts in enumerate(body):
        after = len(body) - 1 - at
        keep = after > 0 and (len(body) <= _KEPT_WHOLE_UP_TO or at == 0 or after <= totals + 1)
        rows.append(row(texts, total=after < totals, keep=keep))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblStyle w:val="RuledTable"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/></w:tblPr><w:tblGrid>{grid}</w:tblGrid>{"".join(rows)}</w:tbl>'
    )
