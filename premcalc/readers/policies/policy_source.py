"""What every file of policies becomes: a header, and its rows in chunks of a size that memory can hold."""

import re
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from premcalc.arrays import Ints
from premcalc.errors import Problem, quoted
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Locale, Notation, tidy
from premcalc.readers.notation.evidence import CountedCell, survey
from premcalc.readers.notation.votes import Evidence
from premcalc.readers.policies.header_row import Header
from premcalc.readers.policies.records import Record
from premcalc.readers.policies.text_shapes import telling_cells

ROWS, CELLS = 250_000, 2_500_000
"""The most in a chunk. More rows share more work, but three chunks may be in memory at once."""
_TOTAL = re.compile(r"\W*((grand|sub)\W*)?(totals?|jumlah|sum|average|rata-rata)\b", re.IGNORECASE)
_NOTE = re.compile(
    r"[#*©]\D|\W*(notes?|sources?|catatan|sumber|keterangan|generated|printed|exported)\b", re.IGNORECASE
)
_OLDEST_AGE = 150  # a larger figure under the ages may be a total
_LAST_ROWS = 3  # always examined, since a total can look like a policy
_FOOT_ROWS = 20  # the end of a file, where totals and notes are expected
_NOTICES_COMPARED = 40  # to avoid repeating one
_SHORT_ROWS_NAMED = 10


class Chunk(NamedTuple):
    """Rows as they were written, with each one's line and any faults in its form.

    `lives` is how many lives each row lists, where it does, and `line_of` finds a field's own line. An
    `inert` chunk is known to have no cell that starts like a formula, which saves searching for one.
    `widths` is how many of the columns each row reaches, where some row may stop short.
    `lines`, `lives` and `widths` have shape (rows,).
    """

    frame: pl.DataFrame
    lines: Ints
    faults: dict[int, list[Problem]]
    progress: float = 1
    lives: Ints | None = None
    line_of: Callable[[int, str], int] | None = None
    inert: bool = False
    widths: Ints | None = None

    def line(self, row: int, field: str) -> int:
        """The line of a row's field, where fields have lines of their own, or else of the row."""
        return self.line_of(row, field) if self.line_of else int(self.lines[row])

    def column(self, name: str) -> pl.Series:
        """A column, which is empty text if the chunk lacks it."""
        return self.frame[name] if name in self.frame else pl.Series(name, [None] * len(self.lines), pl.String)

    def head(self, rows: int) -> "Chunk":
        """At most so many rows from the start."""
        return self.without(list(range(rows, len(self.lines))))

    def without(self, rows: list[int]) -> "Chunk":
        """The other rows."""
        keep = np.ones(len(self.lines), bool)
        keep[rows] = False
        position = np.cumsum(keep) - 1
        faults = {int(position[row]): found for row, found in self.faults.items() if keep[row]}
        lives, widths = (None if column is None else column[keep] for column in (self.lives, self.widths))
        frame = self.frame.filter(keep)
        return self._replace(frame=frame, lines=self.lines[keep], faults=faults, lives=lives, widths=widths)


def joined(chunks: Sequence[Chunk], names: Sequence[str]) -> Chunk:
    """Chunks of text end to end, with the named columns, which are empty where a chunk lacks them."""
    starts = np.cumsum([0, *(len(chunk.lines) for chunk in chunks)]).tolist()
    columns = [pl.concat([chunk.column(name) for chunk in chunks], rechunk=True) for name in names]
    faults = {start + row: found for c, start in zip(chunks, starts, strict=False) for row, found in c.faults.items()}
    lives = np.concatenate([np.zeros_like(c.lines) if c.lives is None else c.lives for c in chunks])

    def line_of(row: int, field: str) -> int:
        at = bisect_right(starts, row) - 1
        return chunks[at].line(row - starts[at], field)

    lines = np.concatenate([chunk.lines for chunk in chunks])
    return Chunk(pl.DataFrame(columns) if names else pl.DataFrame(height=starts[-1]), lines, faults, 1, lives, line_of)


class PolicySource(ABC):
    """A file of policies. `notices` collects what was skipped or assumed while reading it."""

    header: Header
    typed = False
    semicolons = False
    has_margins = True
    """Whether titles, totals and footnotes can stand among its rows."""
    tells_readings = False
    """Whether a notice must say how cells with two readings are read, because the reading report could not."""
    records: Sequence[Record] = ()
    """Its policies, if it is YAML or JSON and holds only a few."""

    def __init__(self, place: str, folder: Path, locale: Locale | None) -> None:
        self.place, self.folder, self.locale = place, folder, locale
        self.notices: list[str] = []
        self.types: dict[str, pl.DataType] = {}
        """The columns that are not text."""
        self._short_lines: set[int] = set()

    @abstractmethod
    def raw_chunks(self, rows: int = ROWS) -> Iterator[Chunk]:
        """Every row after the header, about so many at a time. Each call starts again."""

    def settle(self, header: Header) -> None:
        """Read the columns as their values have shown them to be."""
        self.header = header

    def notation(self) -> Notation:
        """How this file writes numbers and dates."""
        return Notation(self.locale, self._survey, self.folder, self.typed, self.semicolons, self.may_group)

    def may_group(self, separator: str) -> bool:
        """False only if no number has this separator before three last digits, which saves a survey."""
        return True

    def _survey(self) -> Evidence:
        evidence = survey(self._telling_cells())
        notation = Notation(self.locale, lambda: evidence, semicolons=self.semicolons)
        if self.tells_readings and (readings := notation.readings()):
            self.notice(f"{self.place}: read with {' and '.join(readings.values())}, as in {quoted(min(readings))}.")
        order = notation.verdict.dates
        if order.sole_proof:
            part, locale = ("day", "en-GB") if order.day_first else ("month", "en-US")
            self.notice(
                f"{self.place}: dates are read {part} first, which only {quoted(order.sole_proof)} shows. "
                f"Check that date; --locale {locale} confirms the order."
            )
        return evidence

    def sample(self, rows: int) -> Chunk | None:
        """The first policies, if there are any. Its progress is 1 only if they are all."""
        chunk = next(self.chunks(rows), None)
        return chunk.head(rows)._replace(progress=0) if chunk and len(chunk.lines) > rows else chunk

    def chunks(self, rows: int = ROWS) -> Iterator[Chunk]:
        """The rows that are policies."""
        for chunk in self.raw_chunks(rows):
            skipped = self._skipped(chunk) if self.has_margins else []
            if len((chunk := chunk.without(skipped) if skipped else chunk).lines):
                self._notice_short_rows(chunk)
                yield chunk

    def notice(self, text: str) -> None:
        """Add a notice once, however often the file is read."""
        if text not in self.notices:
            self.notices.append(text)

    def _notice_short_rows(self, chunk: Chunk) -> None:
        """Some programs leave out empty cells at a row's end, but a cell lost in its middle looks the same."""
        if chunk.widths is None:
            return
        for row in np.flatnonzero(chunk.widths < chunk.frame.width):
            line, missing = int(chunk.lines[row]), chunk.frame.columns[chunk.widths[row] :]
            if line not in self._short_lines and len(self._short_lines) >= _SHORT_ROWS_NAMED:
                self.notice(f"{self.place}: more rows have fewer cells than the header. Check them too.")
                return
            self._short_lines.add(line)
            names = quoted(missing[0]) if len(missing) == 1 else f"{quoted(missing[0])} and all after it"
            self.notice(
                f"{self.place}:{line}: the row has fewer cells than the header, which leaves {names} empty. "
                "Check that no cell is missing, and keep the separator of each empty one."
            )

    def _telling_cells(self) -> Iterator[CountedCell]:
        """A few cells that show all that the columns of numbers and dates do about their notation."""
        return telling_cells((chunk.frame for chunk in self.raw_chunks()), self.header)

    def anchors(self) -> list[str]:
        """The columns that every policy fills: its ages or dates of birth, or failing those, any field."""
        fields = self.header.fields
        return [name for name in fields if fields[name].key.field in ("age", "ages", "born")] or list(fields)

    def _skipped(self, chunk: Chunk) -> list[int]:
        """Empty rows, totals, footnotes and repeated headers. None of them has an age."""
        frame, anchors = chunk.frame, self.anchors()
        anchor = frame[anchors[0]]
        odd = anchor.is_null()
        if anchor.dtype == pl.String:
            odd = odd | (anchor < "0") | (anchor >= ":")
        rows = sorted({*odd.arg_true().to_list(), *range(max(len(frame) - _LAST_ROWS, 0), len(frame))})
        skipped = []
        for row, cells in zip(rows, frame[rows].iter_rows(), strict=True):
            ages = [cells[frame.columns.index(name)] for name in anchors]
            what = _what_else(cells, ages, frame.columns, last=row >= len(frame) - _FOOT_ROWS and chunk.progress >= 1)
            if what is not None:
                skipped.append(row)
                notice = f"{self.place}:{chunk.lines[row]}: skipped {what}."
                if what and notice not in self.notices[:_NOTICES_COMPARED]:
                    self.notices.append(notice)
        return skipped


def _what_else(cells: tuple[Any, ...], ages: list[Any], names: list[str], last: bool) -> str | None:
    """What a row is, if it is not a policy: nothing at all for an empty one."""
    texts = [text for cell in cells if cell is not None and (text := str(cell).strip())]
    if not texts:
        return ""
    if [str(cell).strip() for cell in cells] == names:
        return "a repeated header"
    figures = [numbers.plain(tidy(str(age))) for age in ages]
    aged = any(age is not None and age <= _OLDEST_AGE for age in figures) or any(
        re.search(r"\d\W\w+\W\d", str(age)[:12]) for age in ages
    )
    if _TOTAL.match(texts[0]) and (
        not aged or (last and texts[0].strip(" :").lower() in ("total", "jumlah") and None in cells)
    ):
        return f"the totals row {quoted(texts[0])}"
    sentence = len(texts) == 1 and (len(texts[0].split()) > (1 if last else 3) or not re.search(r"\w", texts[0]))
    return f"the note {quoted(texts[0])}" if not aged and (_NOTE.match(texts[0]) or sentence) else None
