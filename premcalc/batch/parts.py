"""Working through files of policies a part at a time, reading the next while the last is worked on."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from premcalc.batch.open_book import OpenBook
from premcalc.batch.overlap import ahead, overlapped
from premcalc.book.book import Book
from premcalc.book.fields import Key
from premcalc.intake.book_groups import Groups, column_named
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

    def groups(self, book: Book, by: str | None) -> Groups:
        """Its rows by the values of a column. They are empty where the file lacks it."""
        name = None if by is None else column_named(by, self.opened.header)
        cells = name and series_cells(self.chunk.frame[name], FieldName(Key("notes"))).distinct(None)
        return Groups.of(book, cells or None)


def worked_through(books: Sequence[OpenBook], work: Callable[[Part], R], tally: Tally) -> Iterator[tuple[Part, R]]:
    """Each part with the result of some work on it, in order. The tally is given each file's notices."""
    for number, opened in enumerate(books):
        parts = (
            Part(opened, chunk, opened.read(chunk), (number + chunk.progress) / len(books))
            for chunk in opened.source.chunks()
        )
        yield from ahead(overlapped(work, parts))
        tally.warn(opened.source.notices)
