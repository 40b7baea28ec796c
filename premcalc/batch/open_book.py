"""One file or sheet of policies: its columns understood, its rows parsed, and its mistakes placed."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from premcalc.book.book import Book
from premcalc.book.fields import FIELDS, RIVALS
from premcalc.book.relative_values import is_relative
from premcalc.errors import Problem, quoted
from premcalc.intake.entry import Entry, as_flag
from premcalc.intake.sheet_columns import SheetColumns
from premcalc.pricing.book_pricing import missing_columns, price_book
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.policies.cell_counts import Counts, added
from premcalc.readers.policies.column_contents import Contents
from premcalc.readers.policies.csv_book import CsvBook
from premcalc.readers.policies.header_row import Renames
from premcalc.readers.policies.partitions import PartitionBook
from premcalc.readers.policies.polars_columns import series_cells
from premcalc.readers.policies.policy_source import Chunk, PolicySource
from premcalc.readers.policies.record_book import RecordBook
from premcalc.readers.policies.translations import Translations
from premcalc.readers.policies.understanding import judged_by_values
from premcalc.readers.policies.whole_columns import series_counts, whole_counts
from premcalc.readers.policies.words import UNKNOWN

_LOOKED_AT = 2_000  # rows that are kept at hand
TRIED = 100  # rows that are priced before anything is written


class Reading(NamedTuple):
    """How to read every file: the flags and defaults, and the options that say what columns and codes mean."""

    entry: Entry
    locale: Locale | None
    renames: Renames
    translations: Translations


class OpenBook:
    """One file or sheet, with its columns understood."""

    def __init__(self, source: PolicySource, reading: Reading) -> None:
        self.source, self.entry = source, reading.entry
        self._counts: dict[str, Counts] = {}
        header = source.header._replace(keyed=source.typed or source.header.keyed)
        contents = Contents(self.counts, reading.translations, source.folder)
        self.columns = SheetColumns(header, contents, self.entry, source.place)
        self.header = self.columns.header
        source.settle(self.header)

    @cached_property
    def sample(self) -> Chunk | None:
        """Its first policies."""
        return self.source.sample(_LOOKED_AT)

    @cached_property
    def notation(self) -> Notation:
        """How it writes numbers and dates."""
        return self.source.notation()

    @cached_property
    def small_size(self) -> int:
        """How many policies it has, if it is a text file so small that they are all at hand; or else 0."""
        if self.source.records:
            return len(self.source.records)
        file = self.source.source if isinstance(self.source, PartitionBook) else self.source
        if isinstance(file, CsvBook | RecordBook) and self.sample and self.sample.progress >= 1:
            return len(self.sample.lines)
        return 0

    @property
    def printable_place(self) -> str:
        """Its name, which need not be UTF-8."""
        return self.source.place.encode(errors="replace").decode()

    def files(self) -> Sequence["OpenBook"]:
        """The files that it stands for."""
        return [self]

    def has_gaps(self, column: str) -> bool:
        """Whether a column is empty in some of the first rows."""
        if isinstance(self.source, RecordBook) and self.source.records:
            return None in self.source.cells(column)
        return self.sample is not None and self.sample.frame[column].has_nulls()

    def values(self, column: str) -> Sequence[object]:
        """The different cells of a column in the first rows."""
        if isinstance(self.source, RecordBook) and self.source.records:
            return [cell for cell in dict.fromkeys(self.source.cells(column)) if cell is not None]
        return _different(self.sample.frame[column]) if self.sample else ()

    def counts(self, column: str) -> Counts:
        """The cells of a whole column. One pass through a long file counts every column that may be asked about."""
        if column in self._counts:
            return self._counts[column]
        if isinstance(self.source, RecordBook) and self.source.records:
            return added((cell, 1) for cell in self.source.cells(column))
        if self.sample is None:
            return {}
        if self.sample.progress >= 1:
            self._counts[column] = series_counts(self.sample.frame[column])
        else:
            wanted = dict.fromkeys([column, *judged_by_values(self.source.header)])
            self._counts |= whole_counts(self.source, self.sample.frame, [c for c in wanted if c not in self._counts])
        return self._counts[column]

    def read(self, part: Chunk) -> Book:
        """Some rows as the file has them."""
        book = self._parsed(part)
        if part.lives is not None:
            book.lives = np.maximum(book.lives, part.lives)
        return book

    def _parsed(self, part: Chunk) -> Book:
        frame = part.frame
        return self.columns.read(len(part.lines), lambda name, found: series_cells(frame[name], found), self.notation)

    def warnings(self, selected_by: Collection[str] = ()) -> Iterator[str]:
        """What is worth knowing of its columns, less the advice to select by one that rows are `selected_by`."""
        advice = [f'--where "{column}=' for column in selected_by]
        yield from (warning for warning in self.header.warnings if not any(text in warning for text in advice))
        for name, found in self.header.fields.items():
            for key in self.entry.overrides:
                if found.key.field in (key.field, *RIVALS.get(key.field, ())) and key.life in (0, found.key.life):
                    place, flag = self.source.place, FIELDS[key.field].flag
                    does = "changes" if any(map(is_relative, self.entry.overrides[key].values)) else "overrides"
                    yield f"{place}: {flag} {does} the column {quoted(name)}, which is written as it was."

    def problems(self) -> list[Problem]:
        """What is wrong with it as a whole."""
        place = self.source.place
        if self.sample is None:
            return [Problem("there is no policy under the header. Add a row for each.", place=place)]
        if self.columns.understood.problems:
            return self.columns.understood.problems
        part = self.sample.head(TRIED)
        whole = self.sample.progress >= 1 and len(self.sample.lines) <= TRIED
        book = self.entry.over(self.read(part))
        if part.faults or not price_book(book.take(np.zeros(1, np.int64)), ()).faults:  # one sound row is proof enough
            return []
        return self.lacking(book, price_book(book, ()).faults, whole)

    def lacking(self, book: Book, faults: dict[int, list[Problem]], whole: bool) -> list[Problem]:
        """The fields that its first policies all lack, judging by their faults."""
        advice, place = "{} Add a column for it, or give {} for every policy.", self.source.place
        return [
            self.columns.advised(Problem(advice.format(p.message, as_flag(p).field), p.field, place))
            for p in missing_columns(book, faults, whole)
        ]

    def files_of(self, part: Chunk) -> pl.Series:
        """The file of each row."""
        return pl.repeat(self.printable_place, len(part.lines), eager=True)

    def place(self, part: Chunk, row: int, field: str = "") -> str:
        """The file and line of a row, or of one of its fields."""
        return f"{self._file_place(row)}:{part.line(row, field)}"

    def _file_place(self, row: int) -> str:
        return self.source.place

    def placed(self, part: Chunk, row: int, problem: Problem) -> Problem:
        """A row's problem, with its line, its column, and the options that would mend a code."""
        field, message = problem.field, problem.message
        column = next((name for name, found in self.header.fields.items() if str(found.key) == field), None)
        if column and UNKNOWN in message and not self.source.typed:
            code = f"{field.rstrip('0123456789')}:{part.frame[column][row]}=VALUE"
            message += f' For a code of the file\'s own, give --translate "{code}"; '
            message += f'if the column means something else, --column "{column}=".'
        if column and column != field:
            field = f"{field} ({quoted(column)})"
        return Problem(message, field, self.place(part, row, problem.field))


def _different(series: pl.Series) -> Sequence[object]:
    if series.dtype.is_nested() or series.dtype == pl.Object:
        return [str(cell) for cell in series.drop_nulls().to_list()]
    cells: list[object] = series.drop_nulls().unique(maintain_order=True).to_list()
    return cells
