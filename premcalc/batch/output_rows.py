"""A batch's output: each policy's own columns as they were written, and then its results in each scenario."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import zip_longest

import numpy as np
import polars as pl

from premcalc.arrays import Mask
from premcalc.batch.open_book import OpenBook
from premcalc.batch.parts import Part
from premcalc.batch.pipeline import Batch
from premcalc.book.book import Book
from premcalc.book.fields import FIELDS, Key
from premcalc.pricing.book_pricing import LABELS, Results
from premcalc.pricing.pricing_run import PricingRun
from premcalc.readers.notation.numbers import currency_of
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.policy_source import ROWS
from premcalc.reports.sections.group_keys import SCENARIO
from premcalc.reports.sections.result_rows import Parsed, ResultChunk, by_policy, result_columns

_SIGN = re.compile(r"[=+@\t\r]|(?<!\w)-")  # whatever a formula could start with
_FEWEST_ROWS = 500  # in a part, however many scenarios there are


class OutputRows:
    """`types` has the columns of all the files."""

    def __init__(self, batch: Batch, pricing: PricingRun) -> None:
        self.batch, self.pricing, self.figures = batch, pricing, pricing.figures
        self.books, self.entry, self.tally, self.scenarios = batch.books, batch.entry, batch.tally, batch.run.names
        self.types = self._input_columns()
        self.source_column = None
        if batch.several:
            self.source_column = "source"
            while self.source_column in self.types:
                self.source_column += "_file"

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
        if name not in (*self.figures, *LABELS, *[SCENARIO] * bool(self.scenarios)) or book.header.fields.get(
            name
        ) == FieldName(Key("benefit")):
            return name
        while (name := f"{name}_input") in book.header.names:
            pass
        return name

    def __iter__(self) -> Iterator[ResultChunk]:
        """Part by part, in the order of the input. With no rows, there is one part with the columns alone."""
        for part, priced in self.batch.priced(self.pricing, max(ROWS // len(self.batch.run.scenarios), _FEWEST_ROWS)):
            each = (self._rows(part, results, name) for results, name in zip_longest(priced.results, self.scenarios))
            yield by_policy(list(each))._replace(progress=part.progress)
        if not self.tally.policies:
            texts = [*[SCENARIO] * bool(self.scenarios), *LABELS]
            kinds = self.types | dict.fromkeys(self.figures, pl.Float64()) | dict.fromkeys(texts, pl.String())
            yield ResultChunk(pl.DataFrame(schema=kinds))

    def _rows(self, part: Part, results: Results, scenario: str | None) -> ResultChunk:
        opened, book = part.opened, part.rows.written
        added = {SCENARIO: pl.repeat(scenario, book.size, eager=True).alias(SCENARIO)} if scenario else {}
        added |= result_columns({name: results.figures[name] for name in self.figures}, results.labels())
        if self.source_column:
            added[self.source_column] = part.taken(opened.files_of(part.chunk)).alias(self.source_column)
        added["warning"] = added.pop("warning")  # it is the last
        given = {self._renamed(opened, series.name): part.taken(series) for series in part.chunk.frame}
        columns = {
            name: _as_type(given[name], kind).alias(name)
            if name in given
            else pl.Series(name, dtype=kind).extend_constant(None, book.size)
            for name, kind in self.types.items()
        }
        written = None
        if "benefit" in self.types and "benefit" in self.figures and (keep := self._own_benefits(book, results)).any():
            written = _as_type(columns["benefit"], pl.String()).set(pl.Series(~keep), None)
        inert = [] if any(map(_SIGN.search, results.mortality.texts)) else ["mortality_used"]
        frame = pl.DataFrame(list((columns | added).values()))
        return ResultChunk(
            frame, written, self._parsed(opened, book), inert=[*inert, *given] if part.chunk.inert else inert
        )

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
        if "benefit" in self.figures:
            parsed.pop("benefit", None)
        return parsed


def _as_type(series: pl.Series, kind: pl.DataType) -> pl.Series:
    if series.dtype == kind:
        return series
    if series.dtype.is_nested() or series.dtype in (pl.Binary, pl.Duration):
        return pl.Series(series.name, [None if cell is None else str(cell) for cell in series.to_list()], pl.String)
    return series.cast(kind)
