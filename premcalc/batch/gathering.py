"""Small files that follow one another, read and priced as one book. Each row gets what its file alone would give it."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from pathlib import Path

import numpy as np
import polars as pl

from premcalc.arrays import Ints
from premcalc.batch.open_book import TRIED, OpenBook, Reading
from premcalc.book.book import Book, FieldColumn, stacked
from premcalc.book.fields import Key
from premcalc.book.figures import FIGURES
from premcalc.errors import Problem
from premcalc.pricing.book_pricing import LABELS, price_book
from premcalc.readers.notation.conventions import Notation
from premcalc.readers.notation.votes import Verdict
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.header_row import Header
from premcalc.readers.policies.polars_columns import series_cells
from premcalc.readers.policies.policy_source import ROWS, Chunk, PolicySource, joined
from premcalc.readers.policies.record_book import chunk_of
from premcalc.rules.life_words import MISSING

_MOST_ROWS = 50_000  # in one book
_RESULTS = frozenset((*FIGURES, *LABELS))


def gathered(books: Sequence[OpenBook], reading: Reading) -> list[OpenBook]:
    """The same books in the same order, with each run of small ones that are read alike as one."""
    runs: list[list[OpenBook]] = []
    known: dict[Hashable, Hashable] = {}

    def kind_of(book: OpenBook) -> Hashable:
        """What files must share to be gathered. Thousands of files have few headers, so each is judged once."""
        header, source, own_codes = book.header, book.source, book.columns.translations is not reading.translations
        if not book.small_size or book.columns.understood.problems or own_codes:
            return None
        seen = source.typed, source.semicolons, tuple(header.names), tuple(header.fields.items())
        if seen not in known:
            known[seen] = _kind(header, source)
        return known[seen]

    for kind, alike in groupby(books, kind_of):
        rows = _MOST_ROWS
        for book in alike:
            if kind is None or rows >= _MOST_ROWS:
                runs.append([])
                rows = 0
            runs[-1].append(book)
            rows += book.small_size
    return [GatheredBook(run, reading) if len(run) > 1 else run[0] for run in runs]


def _kind(header: Header, source: PolicySource) -> Hashable:
    """None where a warning may speak of a column of the file as a whole: one that is renamed."""
    own_names = {
        name for name, found in header.fields.items() if (name, found) == (str(found.key), FieldName(found.key))
    }
    if _RESULTS.intersection(header.names) - own_names.intersection(["benefit"]):
        return None
    if source.typed and own_names.issuperset(header.names):
        return "keys"  # to leave one out is to leave it empty, so they need not be the same
    return source.typed, source.semicolons, frozenset(header.fields.items())


class _Files(PolicySource):
    """The rows of several files, as one chunk."""

    has_margins = False

    def __init__(self, books: Sequence[OpenBook]) -> None:
        first = books[0].source
        super().__init__(first.place, first.folder, first.locale)
        self.typed, self.semicolons = first.typed, first.semicolons
        self.notices = [notice for book in books for notice in book.source.notices]
        for book in books:  # a file may find more to say when its cells are read
            book.source.notices = self.notices
        names, fields = dict[str, None](), dict[str, FieldName]()
        for book in books:
            names |= dict.fromkeys(book.header.names)
            fields |= book.header.fields
        self.header = Header(list(names), fields, [], keyed=True)
        chunks = []
        for has_records, run in groupby(books, lambda book: bool(book.source.records)):
            if has_records:
                chunks.append(chunk_of([record for book in run for record in book.source.records]))
            else:
                chunks += [book.sample for book in run if book.sample]
        self.chunk = joined(chunks, self.header.names)

    def raw_chunks(self, rows: int = ROWS) -> Iterator[Chunk]:
        yield self.chunk


class _FilesDifferError(Exception):
    """A cell's reading depends on its file. `traits` tells the files that are being read apart."""

    def __init__(self, traits: list[Hashable]) -> None:
        self.traits = traits


class _SharedNotation(Notation):
    """The notation of several files, which serves until a cell asks for something in which they differ."""

    def __init__(self, books: Sequence[OpenBook]) -> None:
        self._books, first = books, books[0].source
        super().__init__(first.locale, None, first.folder, first.typed, first.semicolons)
        del self.folder  # so that it is worked out below, when a cell asks for it

    @cached_property
    def folder(self) -> Path:  # type: ignore[override]
        return self._any_by(lambda notation: notation.folder).folder

    @cached_property
    def verdict(self) -> Verdict:
        return self._any_by(lambda notation: notation.verdict).verdict

    def _finds_slips(self, separator: str) -> bool:
        return self._any_by(lambda notation: notation.has_slips(separator)).has_slips(separator)

    def _any_by(self, trait: Callable[[Notation], Hashable]) -> Notation:
        traits = [trait(book.notation) for book in self._books]
        if len(set(traits)) > 1:
            raise _FilesDifferError(traits)
        return self._books[0].notation


class GatheredBook(OpenBook):
    """Its one chunk holds every row of its `files`."""

    def __init__(self, files: Sequence[OpenBook], reading: Reading) -> None:
        source = _Files(files)
        super().__init__(source, reading)
        self._files, self._chunk = files, source.chunk
        self._file_of = np.repeat(np.arange(len(files)), [file.small_size for file in files])

    def files(self) -> Sequence[OpenBook]:
        return self._files

    def _parsed(self, part: Chunk) -> Book:
        return Book(len(part.lines), self._columns)

    @cached_property
    def _columns(self) -> dict[Key, FieldColumn]:
        pieces = list(self._pieces(np.arange(len(self._file_of))))
        if len(pieces) == 1:
            return pieces[0][1].columns
        order = np.argsort(np.concatenate([rows for rows, _ in pieces]))
        books = [book for _, book in pieces]
        keys = dict.fromkeys(key for book in books for key in book.columns)
        return {key: stacked([(b.columns.get(key), b.size) for b in books]).take(order) for key in keys}

    def _pieces(self, rows: Ints) -> Iterator[tuple[Ints, Book]]:
        """Some rows parsed together, or else in halves until the files of each agree in what their cells ask."""
        numbers, file_of = np.unique(self._file_of[rows], return_inverse=True)
        frame, notation = self._chunk.frame[rows], _SharedNotation([self._files[n] for n in numbers])
        try:
            yield rows, self.columns.read(len(rows), lambda name, found: series_cells(frame[name], found), notation)
        except _FilesDifferError as error:
            traits = list(dict.fromkeys(error.traits))
            half = set(traits[: len(traits) // 2])
            first = np.array([trait in half for trait in error.traits])[file_of]
            yield from self._pieces(rows[first])
            yield from self._pieces(rows[~first])

    def warnings(self, selected_by: Collection[str] = ()) -> Iterator[str]:
        return (warning for file in self._files for warning in file.warnings(selected_by))

    def problems(self) -> list[Problem]:
        """Those of each file. One can have any only if its first policy lacks a field."""
        written = self.read(self._chunk)
        starts = np.searchsorted(self._file_of, np.arange(len(self._files)))
        firsts = price_book(self.entry.over(written.take(starts)), ()).faults
        suspects = [n for n in sorted(firsts) if any(problem.message.startswith(MISSING) for problem in firsts[n])]
        if not suspects:
            return []
        faults, problems = price_book(self.entry.over(written), ()).faults, []
        keys = {found.key for found in self.header.fields.values()}
        for number in suspects:
            file = self._files[number]
            rows = np.arange(min(file.small_size, TRIED)) + starts[number]
            if not any(row in self._chunk.faults for row in rows):
                own = written.without(keys - {found.key for found in file.header.fields.values()}).take(rows)
                own_faults = {at: faults[row] for at, row in enumerate(rows) if row in faults}
                problems += file.lacking(self.entry.over(own), own_faults, file.small_size <= TRIED)
        return problems

    def files_of(self, part: Chunk) -> pl.Series:
        return pl.Series([file.printable_place for file in self._files]).gather(self._file_of)

    def _file_place(self, row: int) -> str:
        return self._files[int(self._file_of[row])].source.place
