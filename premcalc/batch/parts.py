"""Working through files of policies a part at a time, reading the next while the last is worked on."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import polars as pl

from premcalc.batch.open_book import OpenBook
from premcalc.batch.overlap import ahead, overlapped
from premcalc.book.fields import Key
from premcalc.errors import Problem
from premcalc.intake.key_values import OtherColumns
from premcalc.intake.selection import Selection
from premcalc.intake.written_rows import WrittenRows
from premcalc.readers.policies.cells import Distinct
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.polars_columns import series_cells
from premcalc.readers.policies.policy_source import ROWS, Chunk
from premcalc.reports.sections.batch_totals import Tally

R = TypeVar("R")


class Part(NamedTuple):
    """A `chunk` of a file, those of its `rows` that are taken, and how far through all files it ends."""

    opened: OpenBook
    chunk: Chunk
    rows: WrittenRows
    progress: float

    @classmethod
    def of(cls, opened: OpenBook, chunk: Chunk, selection: Selection, progress: float) -> "Part":
        """The rows of a chunk that a selection takes."""

        def cells(column: str) -> Distinct:
            return series_cells(chunk.frame[column], FieldName(Key("notes"))).distinct(None)

        others = OtherColumns(chunk.frame.columns, cells, opened.notation)
        rows = WrittenRows(opened.entry, opened.header, opened.read(chunk), others, chunk.faults, len(chunk.lines))
        return cls(opened, chunk, rows.selected(selection), progress)

    def taken(self, cells: pl.Series) -> pl.Series:
        """Of a column of the chunk, the cells of the rows that are taken."""
        return cells if self.rows.taken is None else cells.gather(self.rows.taken)

    def placed(self, row: int, problem: Problem) -> Problem:
        """A row's problem, with its line and its column."""
        return self.opened.placed(self.chunk, self.rows.origin(row), problem)

    def named(self, row: int) -> str:
        """A row's file and line, and its id."""
        ids, row = (
            [name for name, found in self.opened.header.fields.items() if found.key == Key("id")],
            self.rows.origin(row),
        )
        label = self.chunk.frame[ids[0]][row] if ids else None
        return self.opened.place(self.chunk, row) + ("" if label is None else f" (id {label})")


def worked_through(
    books: Sequence[OpenBook], selection: Selection, work: Callable[[Part], R], tally: Tally, most_rows: int = ROWS
) -> Iterator[tuple[Part, R]]:
    """Each part that has rows to take, with the result of some work on it, in order.

    The tally is given each file's notices, and the rows that are read and left out.
    """

    def parts(number: int) -> Iterator[Part]:
        for chunk in books[number].source.chunks(most_rows):
            part = Part.of(books[number], chunk, selection, (number + chunk.progress) / len(books))
            tally.excluded += part.rows.read - part.rows.size
            if part.rows.size:
                yield part

    for number, opened in enumerate(books):
        yield from ahead(overlapped(work, parts(number)))
        tally.warn(opened.source.notices)
    tally.warn(selection.warnings())
