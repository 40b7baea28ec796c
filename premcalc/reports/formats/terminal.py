"""Lays a report out for a terminal: its headline, facts, tables and bars.

A figure is never wrapped or cut: a table too wide is continued below. Widths are in character cells.
"""

import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style as Look

from premcalc.reports.document import Column, Report, Section, Style
from premcalc.reports.language import tr
from premcalc.reports.symbols import in_lines

Line = list[Segment]
_BOLD, _DIM, _TITLE, _BAR = (Look(bold=True), Look(dim=True), Look(bold=True, color="cyan"), Look(color="green"))
_ANSWER = Look(bold=True, color="green")
_BLOCKS = " ▏▎▍▌▋▊▉"
_NARROWEST_BAR, _WIDEST_BAR, _WIDEST_PROSE = 6, 40, 100
_MOST_ROWS = 1000
_NARROWEST_TEXT = 12
_MOST_HEADING_LINES = 2
_GAP, _TIGHT_GAP = 2, 1  # between columns
_RECORD_SPACES = 6  # two each before a record's label, figure and bar
_WORKING_INDENT, _TABLE_INDENT = 7, 5
_STRESSED = ("net_premium", "gross_premium", "instalment", "reserve", "benefit", "portfolio_premium")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Text that cannot move the cursor or change a colour."""
    return _CONTROL.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def xml_text(text: str) -> str:
    """Text without the characters that XML forbids."""
    return re.sub("[\ud800-\udfff\ufffe\uffff]", "\ufffd", printable(text))


def draw(report: Report, console: Console) -> None:
    """Print a whole report."""
    page = Page(console.width, report.style, console.encoding.lower().startswith("utf"))
    blocks = [list(page.prose(report.headline, _BOLD)), list(page.facts(report.facts))]
    if report.leads:  # a file or a pipe starts with the sentence
        blocks.insert(0 if report.style.brief else 1, list(page.prose(report.answer, _ANSWER)))
    whole = [shown for section in report.sections for shown in section.shown()]
    sections = [section.thinned() for section in whole] if report.style.brief else whole
    blocks += [list(page.section(section)) for section in sections]
    if any(section.size < original.size for section, original in zip(sections, whole, strict=True)):
        blocks.append(list(page.prose(tr("Some years are not shown. --full shows them all."), _DIM)))
    blocks.append(list(page.prose(report.more, _DIM)))
    if report.style.brief and report.answer and sum(map(len, blocks)) + len(blocks) > console.height:
        blocks.append(list(page.prose(report.answer, _BOLD)))
    lines = [line for block in blocks if block for line in (*block, [])][:-1]
    with console.capture() as drawn:  # Rich would end the program itself on a closed pipe
        console.print(Segments([part for line in lines for part in (*line, Segment.line())]), soft_wrap=True, end="")
    console.file.write(drawn.get())


class _Cells(NamedTuple):
    """A column's heading in lines, and each cell in lines."""

    heading: list[str]
    cells: list[list[str]]
    width: int
    left: bool

    def padded(self, text: str) -> str:
        gap = " " * (self.width - cell_len(text))
        return text + gap if self.left else gap + text


class Page:
    """Lays out lines for a width. Without `unicode`, rules and bars are ASCII."""

    def __init__(self, width: int, style: Style, unicode: bool) -> None:
        self.width, self.style, self.unicode = width, style, unicode

    def _wrapped(self, text: str, width: int) -> list[str]:
        text = re.sub(r"(?<=Rp) (?=\d)", "\0", printable(text))  # an amount stays with its sign
        lines = textwrap.wrap(text, max(width, 1), break_long_words=False, break_on_hyphens=False)
        return [line.replace("\0", " ") for line in lines]

    def prose(self, text: str, look: Look | None = None, indent: int = 0) -> Iterator[Line]:
        """A paragraph."""
        for line in self._wrapped(text, min(self.width, _WIDEST_PROSE) - indent):
            yield [Segment(" " * indent + line, look)]

    def facts(self, facts: Sequence[tuple[str, str]]) -> Iterator[Line]:
        """Labels, each with its text beside it."""
        margin = max((len(label) for label, _ in facts), default=0) + _GAP
        for label, text in facts:
            for at, line in enumerate(self._wrapped(text, self.width - margin)):
                yield [Segment(f"{'' if at else printable(label):<{margin}}", _DIM), Segment(line)]

    def section(self, section: Section) -> Iterator[Line]:
        """A title, the figures, and the notes."""
        yield from self.prose(section.title, _TITLE)
        if section.name == "working":
            yield from self._steps(section)
        elif section.record:
            yield from self._record(section)
        else:
            yield from self._table(section)
        if section.size > _MOST_ROWS:
            yield from self.prose(tr("{count} more rows are in --format csv.", count=section.size - _MOST_ROWS), _DIM)
        for note in section.notes:
            yield from self.prose(note, _DIM)

    def _bar(self, share: float, width: int) -> Segment:
        whole, part = divmod(round(min(max(share, 0), 1) * width * len(_BLOCKS)), len(_BLOCKS))
        return Segment("█" * whole + _BLOCKS[part].strip() if self.unicode else "#" * whole, _BAR)

    def _record(self, section: Section) -> Iterator[Line]:
        figures = [self.style.cell(column, column.values[0]) for column in section.columns]
        left, right = max(len(column.heading) for column in section.columns), max(map(len, figures))
        for column, figure in zip(section.columns, figures, strict=True):
            look = _BOLD if column.name in _STRESSED else None
            line = [Segment(f"  {printable(column.heading):<{left}}  {printable(figure):>{right}}", look)]
            room = min(self.width - left - right - _RECORD_SPACES, _WIDEST_BAR)
            yield ([*line, Segment("  "), self._bar(column.values[0], room)] if section.bar and room > 0 else line)

    def _steps(self, section: Section) -> Iterator[Line]:
        room = self.width - _WORKING_INDENT
        for at, step in enumerate(section.rows()):
            if step["title"]:
                yield from self.prose(f"{step['step']}. {step['title']}. {step['words']}")
            worked = " ".join(f"= {part}" for part in (step["numbers"], step["result"]) if part)
            if cell_len(f"{step['formula']} {worked}") <= room + _GAP:
                yield [Segment(f"     {step['formula']}", _BOLD), Segment(f" {worked}")]
            else:
                for number, line in enumerate(self._arithmetic(step["formula"], room)):
                    yield [Segment(" " * (_WORKING_INDENT - _GAP * (not number)) + line, _BOLD)]
                yield from ([Segment(" " * _WORKING_INDENT + line)] for line in self._arithmetic(worked, room))
            if at in section.tables:
                lines = Page(self.width - _TABLE_INDENT, self.style, self.unicode)._table(section.tables[at])
                yield from ([Segment(" " * _TABLE_INDENT), *line] if line else line for line in lines)

    def _arithmetic(self, text: str, width: int) -> Iterator[str]:
        """Lines that break inside a bracket only where that is longer than a line."""
        for line in in_lines(text, lambda line: cell_len(line) <= width):
            yield from [line] if cell_len(line) <= width else self._wrapped(line, width)

    def _cells(self, column: Column, room: int) -> _Cells:
        texts = [printable(self.style.cell(column, value)) for value in column.values[:_MOST_ROWS]]
        left = column.unit == "text"
        room = max([room, *(min(cell_len(word), self.width // 2) for text in texts for word in text.split())])
        cells = [
            textwrap.wrap(text, room, break_on_hyphens=False) if left and cell_len(text) > room else [text]
            for text in texts
        ]
        width = max((cell_len(line) for cell in cells for line in cell), default=1)
        heading = [column.heading] if column.symbol else self._wrapped(column.heading, width)
        while len(heading) > _MOST_HEADING_LINES:
            heading = self._wrapped(column.heading, width := width + 1)
        return _Cells(heading, cells, max(width, *map(cell_len, heading), 1), left)

    def _table(self, section: Section) -> Iterator[Line]:
        texts = sum(column.unit == "text" for column in section.columns)
        room = self.width // 2
        if texts == len(section.columns) == 2:  # a name, and all the rest of the line about it
            room = self.width - _GAP - min(max(map(cell_len, section.columns[0].values), default=4), room)
        columns = [self._cells(column, max(room, _NARROWEST_TEXT)) for column in section.columns]
        while (
            texts == len(columns)
            and room > _NARROWEST_TEXT
            and sum(c.width + _GAP for c in columns) > self.width + _GAP
        ):
            room -= 1  # words are better wrapped than continued below
            columns = [self._cells(column, room) for column in section.columns]
        keys, rest = columns[: section.keys], columns[section.keys :]
        bar = _NARROWEST_BAR + 1 if section.bar else 0
        spare = self.width - bar - sum(column.width for column in columns)
        gap = next((gap for gap in (_GAP, _TIGHT_GAP) if gap * (len(columns) - 1) <= spare), 0)
        pages = [rest] if gap else self._pages(rest, self.width - sum(c.width + _GAP for c in keys) + _GAP, bar)
        for number, page in enumerate(pages, 1):
            if number > 1:
                yield []
            bars = section.values(section.bar) if section.bar and number == len(pages) else None
            body = section.size - section.totals
            totalled = any(any(cell) for column in page for cell in column.cells[body:])
            shown = [column if totalled else column._replace(cells=column.cells[:body]) for column in (*keys, *page)]
            yield from self._grid(shown, gap or _GAP, bars, body)

    @staticmethod
    def _pages(columns: list[_Cells], room: int, bar: int) -> list[list[_Cells]]:
        """Fill from the right, so that the last table has the results and their bar."""
        pages: list[list[_Cells]] = [[]]
        for column in reversed(columns):
            available = room - bar if len(pages) == 1 else room
            if pages[0] and sum(c.width + _GAP for c in (*pages[0], column)) > available:
                pages.insert(0, [])
            pages[0].insert(0, column)
        if len(pages) == 2:  # even the two out
            while len(pages[1]) > len(pages[0]) + 1 and sum(c.width + _GAP for c in (*pages[0], pages[1][0])) <= room:
                pages[0].append(pages[1].pop(0))
        return pages

    def _grid(self, columns: list[_Cells], gap: int, bars: list[float | None] | None, body: int) -> Iterator[Line]:
        def joined(texts: Sequence[str]) -> str:
            return (" " * gap).join(column.padded(text) for column, text in zip(columns, texts, strict=True))

        for texts in reversed(list(zip_longest(*(column.heading[::-1] for column in columns), fillvalue=""))):
            yield [Segment(joined(texts).rstrip(), _BOLD)]
        width = sum(column.width + gap for column in columns) - gap
        rule = [Segment(("─" if self.unicode else "-") * width, _DIM)]
        yield rule
        largest = max((value or 0 for value in bars or ()), default=0)
        room = min(self.width - width - 1, _WIDEST_BAR)
        for row, cells in enumerate(zip(*(column.cells for column in columns), strict=True)):
            if row == body:
                yield rule
            for texts in zip_longest(*cells, fillvalue=""):
                if bars and largest > 0 and room > 0:
                    yield [Segment(joined(texts) + " "), self._bar((bars[row] or 0) / largest, room)]
                else:
                    yield [Segment(joined(texts).rstrip())]
