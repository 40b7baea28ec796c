"""Pricing files of policies, part by part, so that a book of any size fits in memory."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import polars as pl

from premcalc.arrays import Mask
from premcalc.batch.books import open_books, unused_translations
from premcalc.batch.open_book import OpenBook, Reading
from premcalc.batch.parts import Part, worked_through
from premcalc.batch.reading_report import described
from premcalc.book.book import Book
from premcalc.book.fields import FIELDS, Key
from premcalc.book.figures import summary_names
from premcalc.errors import Problem
from premcalc.pricing.book_pricing import LABELS, Results, price_book
from premcalc.readers.notation.numbers import currency_of
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.policy_source import Chunk
from premcalc.reports.sections.batch_totals import Tally
from premcalc.reports.sections.grouped_totals import GroupedTotals
from premcalc.reports.sections.how_read import HowRead
from premcalc.reports.sections.result_rows import Parsed, ResultChunk, result_columns

_SIGN = re.compile(r"[=+@\t\r]|(?<!\w)-")  # whatever a formula could start with


class Batch:
    """Every file is opened and checked first. It must not be priced if it has `problems`."""

    def __init__(self, paths: Sequence[Path], reading: Reading, scratch: Path) -> None:
        self.entry, self.tally = reading.entry, Tally()
        self.books = open_books(paths, reading, scratch)
        keys = {found.key for book in self.books for found in book.header.fields.values()}
        fields = {key.field for key in (*keys, *self.entry.given_values())}
        fields.update(*(file.columns.understood.product_fields() for book in self.books for file in book.files()))
        self.figures = summary_names(fields)
        self.types = self._input_columns()
        self.source_column = None
        if len(paths) > 1 or len(self.books) > 1 or any(path.is_dir() for path in paths):
            self.source_column = "source"
            while self.source_column in self.types:
                self.source_column += "_file"
        for book in self.books:
            self.tally.warn(book.warnings())
        self.tally.warn(unused_translations(self.books, reading.translations))
        self.problems: list[Problem] = [problem for book in self.books for problem in book.problems()]

    def how_read(self) -> list[HowRead]:
        """What was understood of each file."""
        return [described(book) for book in self.books]

    def _input_columns(self) -> dict[str, pl.DataType]:
        """The union of the files' columns. One that differs in type between files becomes text."""
        types: dict[str, pl.DataType] = {}
        for book in self.books:
            for name in book.header.names:
                kind, renamed = book.source.types.get(name, pl.String()), self._renamed(book, name)
                types[renamed] = kind if types.get(renamed, kind) == kind else pl.String()
                if renamed != name:
                    place = book.source.place
                    self.tally.warn([f"{place}: its column {name} is written as {renamed}, beside the new one."])
        return types

    def _renamed(self, book: OpenBook, name: str) -> str:
        if name not in (*self.figures, *LABELS) or book.header.fields.get(name) == FieldName(Key("benefit")):
            return name
        while (name := f"{name}_input") in book.header.names:
            pass
        return name

    def count(self) -> int:
        """The number of policies, without pricing them."""
        return sum(len(part.lines) for book in self.books for part in book.source.chunks())

    def rows(self) -> Iterator[ResultChunk]:
        """The output, part by part, in the order of the input."""
        for part, (_, results) in self._tallied():
            yield self._rows(part.opened, part.chunk, part.written, results)._replace(progress=part.progress)

    def add_up(self, totals: GroupedTotals) -> Iterator[Part]:
        """Add each part to some totals, in place of any output."""
        for part, (book, results) in self._tallied():
            groups, failed = part.groups(book, totals.by), np.zeros(book.size, bool)
            failed[list(results.faults)] = True
            given = book.columns.get(Key("premium"))
            figures = results.figures | {"premium": given.numbers_or_nan() if given else np.zeros(book.size)}
            totals.add(groups.places(totals.known).take(groups.codes), figures, book.counts(), failed, results.single)
            yield part
        self.tally.warn(totals.warnings())

    def _tallied(self) -> Iterator[tuple[Part, tuple[Book, Results]]]:
        for part, (book, results) in worked_through(self.books, self._priced, self.tally):
            placed = partial(part.opened.placed, part.chunk)
            self.tally.add(book, results.figures, results.single, results.faults, placed)
            self.tally.warn(results.warnings)
            yield part, (book, results)

    def _priced(self, part: Part) -> tuple[Book, Results]:
        book = part.book()
        return book, price_book(book, self.figures, part.chunk.faults)

    def _rows(self, opened: OpenBook, part: Chunk, book: Book, results: Results) -> ResultChunk:
        added = result_columns(results.figures, results.labels())
        if self.source_column:
            added[self.source_column] = opened.files_of(part).alias(self.source_column)
        added["warning"] = added.pop("warning")  # it is the last
        given = {self._renamed(opened, series.name): series for series in part.frame}
        columns = {
            name: _as_type(given[name], kind).alias(name)
            if name in given
            else pl.Series(name, dtype=kind).extend_constant(None, book.size)
            for name, kind in self.types.items()
        }
        written = None
        if "benefit" in self.types and (keep := self._own_benefits(book, results)).any():
            written = _as_type(columns["benefit"], pl.String()).set(pl.Series(~keep), None)
        inert = [] if any(map(_SIGN.search, results.mortality.texts)) else ["mortality_used"]
        frame = pl.DataFrame(list((columns | added).values()))
        return ResultChunk(frame, written, self._parsed(opened, book), inert=[*inert, *given] if part.inert else inert)

    def _own_benefits(self, book: Book, results: Results) -> Mask:
        """The summary's benefit takes the place of the input's, except in these rows.

        A list or a bad cell stays, and so does an amount with its currency, where the book has several.
        """
        column = None if Key("benefit") in self.entry.overrides else book.columns.get(Key("benefit"))
        keep = np.zeros(book.size, bool)
        if column and any(isinstance(value, tuple) for value in column.values):
            keep = np.array([isinstance(value, tuple) for value in column.values])[column.codes]
        if column and column.currency and "benefit" in self.types:
            signs = set(column.currency.values) - {None}
            if signs and len(signs | self._benefit_currencies) > 1:
                keep |= column.currency.filled()
        keep[list(results.faults)] = True
        return keep

    @cached_property
    def _benefit_currencies(self) -> set[str]:
        """The signs in every file's column `benefit`. Counting them takes a pass, so it waits until one is met."""
        files = [file for book in self.books for file in book.files() if "benefit" in file.header.names]
        return {sign for file in files for cell in file.counts("benefit") if (sign := currency_of(cell))}

    def _parsed(self, opened: OpenBook, book: Book) -> dict[str, Parsed]:
        """The numbers that the input's columns stand for, where they are written as they were read."""
        parsed = {}
        for name, found in opened.header.fields.items():
            column = book.columns.get(found.key)
            as_written = found.as_written and not opened.columns.translations.of(found.key)
            if column and column.stored is not None and as_written and found.key not in self.entry.overrides:
                parsed[self._renamed(opened, name)] = Parsed(FIELDS[found.key.field], column, found.power)
        parsed.pop("benefit", None)
        return parsed


def _as_type(series: pl.Series, kind: pl.DataType) -> pl.Series:
    if series.dtype == kind:
        return series
    if series.dtype.is_nested() or series.dtype in (pl.Binary, pl.Duration):
        return pl.Series(series.name, [None if cell is None else str(cell) for cell in series.to_list()], pl.String)
    return series.cast(kind)
