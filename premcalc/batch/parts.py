"""Working through files of policies a part at a time, reading the next while the last is worked on."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from premcalc.batch.open_book import OpenBook
from premcalc.batch.overlap import ahead, overlapped
from premcalc.book.book import Book
from premcalc.book.fields import Key
from premcalc.intake.book_groups import Groups, column_named
from premcalc.intake.key_values import OtherColumns
from premcalc.readers.policies.cells import Distinct
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.polars_columns import series_cells
from premcalc.readers.policies.policy_source import Chunk
from premcalc.reports.sections.batch_totals import Tally

R = TypeVar("R")


class Part(NamedTuple):
    """Some rows of a file, as cells and as the fields `written` in them, and how far through all files they end."""

    opened: OpenBook
    chunk: Chunk
    written: Book
    progress: float

    def book(self) -> Book:
        """Its rows, ready to price."""
        others = OtherColumns(self.chunk.frame.columns, self._cells, self.opened.notation)
        return self.opened.entry.over(self.written, others)

    def _cells(self, column: str) -> Distinct:
        return series_cells(self.chunk.frame[column], FieldName(Key("notes"))).distinct(None)

    def groups(self, book: Book, by: str | None) -> Groups:
        """Its rows by the values of a column. They are empty where the file lacks it."""
        name = None if by is None else column_named(by, self.opened.header)
        return Groups.of(book, self._cells(name) if name else None)


def worked_through(books: Sequence[OpenBook], work: Callable[[Part], R], tally: Tally) -> Iterator[tuple[Part, R]]:
    """Each part with the result of some work on it, in order. The tally is given each file's notices."""
    for number, opened in enumerate(books):
        parts = (
            Part(opened, chunk, opened.read(chunk), (number + chunk.progress) / len(books))
            for chunk in opened.source.chunks()
        )
        yield from ahead(overlapped(work, parts))
        tally.warn(opened.source.notices)
