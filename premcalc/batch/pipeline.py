"""Pricing files of policies, part by part, so that a book of any size fits in memory."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from premcalc.batch.overlap import overlapped
from premcalc.engine.summary import summary_names
from premcalc.errors import InputError, Problem, collected, quoted
from premcalc.policy.book import Book
from premcalc.policy.fields import FIELDS, RIVALS, Key
from premcalc.pricing.book_pricing import Results, missing_columns, price_book
from premcalc.pricing.request import Request, as_flag, files_named
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.book_files import files_in, open_book
from premcalc.readers.policies.field_columns import read_columns
from premcalc.readers.policies.header_row import Renames, unused_renames
from premcalc.readers.policies.polars_columns import series_cells
from premcalc.readers.policies.policy_source import Chunk, PolicySource
from premcalc.reports.formats.destination import check_not_input
from premcalc.reports.sections.batch_totals import Tally
from premcalc.reports.sections.result_rows import Parsed, ResultChunk, result_columns

_SAMPLE = 100  # rows of each file that are tried before anything is written


class Batch:
    """Every file is opened and checked first, so that one that is wrong as a whole stops the run at once."""

    def __init__(
        self,
        paths: Sequence[Path],
        fields: Mapping[str, Any],
        locale: Locale | None,
        renames: Renames,
        scratch: Path,
        output: Path | None,
    ) -> None:
        self.request, self.output, self.tally = Request(None, fields, locale, flags=True), output, Tally()
        problems = self.request.flag_problems()
        files = [file for path in paths for file in collected(problems, files_in, path) or ()]
        check_not_input(output, [*files, *self.request.inputs()])
        self.sources = [
            s for file in files for s in collected(problems, open_book, file, scratch, locale, renames) or ()
        ]
        if problems := problems or unused_renames(renames, [n for s in self.sources for n in s.header.names]):
            raise InputError(*problems)
        keys = {heading.key for source in self.sources for heading in source.header.fields.values()}
        self.figures = summary_names({key.field for key in (*keys, *self.request.overrides)})
        self.types = self._input_columns()
        for source in self.sources:
            self.tally.warn([*source.header.warnings, *self._overridden(source)])
        self._notations = {source: source.notation() for source in self.sources}
        if problems := [problem for source in self.sources for problem in self._lacking(source)]:
            raise InputError(*self.tally.warnings, *problems)

    def _input_columns(self) -> dict[str, pl.DataType]:
        """The union of the files' columns. One that differs in type between files becomes text."""
        types: dict[str, pl.DataType] = {}
        for source in self.sources:
            for name in source.header.names:
                kind, renamed = source.types.get(name, pl.String()), self._renamed(source, name)
                types[renamed] = kind if types.get(renamed, kind) == kind else pl.String()
                if renamed != name:
                    self.tally.warn([f"{source.place}: its column {name} is written as {renamed}, beside the new one."])
        return types

    def _renamed(self, source: PolicySource, name: str) -> str:
        found = source.header.fields.get(name)
        if name not in (*self.figures, "mortality_used", "error") or (
            found and found == (Key("benefit"), 0, None, None)
        ):
            return name
        while (name := f"{name}_input") in source.header.names:
            pass
        return name

    def _overridden(self, source: PolicySource) -> Iterator[str]:
        for name, found in source.header.fields.items():
            for key in self.request.overrides:
                if found.key.field in (key.field, *RIVALS.get(key.field, ())) and key.life in (0, found.key.life):
                    flag = FIELDS[key.field].flag
                    yield f"{source.place}: {flag} overrides the column {quoted(name)}, which is written as it was."

    def _lacking(self, source: PolicySource) -> list[Problem]:
        part = source.sample(_SAMPLE)
        if part is None:
            return [Problem("there is no policy under the header. Add a row for each.", place=source.place)]
        book = self._book(source, part)
        faults = price_book(book, ()).faults
        lacking = missing_columns(book, faults, whole=part.progress >= 1) if not part.faults else []
        advice = "Add a column for it, or give {} for every policy."
        return [
            p._replace(message=f"{p.message} {advice.format(as_flag(p).field)}", place=source.place) for p in lacking
        ]

    def _book(self, source: PolicySource, part: Chunk) -> Book:
        cells = {heading: series_cells(part.frame[name], heading) for name, heading in source.header.priced().items()}
        book = Book(len(part.lines), read_columns(cells, self._notations[source]))
        if part.lives is not None:
            book.lives = np.maximum(book.lives, part.lives)
        check_not_input(self.output, files_named([book.columns]))
        return self.request.over(book)

    def count(self) -> int:
        """The number of policies, without pricing them."""
        return sum(len(part.lines) for source in self.sources for part in source.chunks())

    def rows(self) -> Iterator[ResultChunk]:
        """The output, part by part, in the order of the input."""
        for number, source in enumerate(self.sources):
            read = ((part, self._book(source, part)) for part in source.chunks())
            for (part, book), results in overlapped(self._priced, read):
                self.tally.add(book, results.figures, results.faults, partial(self._placed, source, part))
                self.tally.warn(results.warnings)
                progress = (number + part.progress) / len(self.sources)
                yield self._rows(source, part, book, results)._replace(progress=progress)
            self.tally.warn(source.notices)

    def _priced(self, read: tuple[Chunk, Book]) -> Results:
        return price_book(read[1], self.figures, read[0].faults)

    def _placed(self, source: PolicySource, part: Chunk, row: int, problem: Problem) -> Problem:
        line = part.line_of(row, problem.field) if part.line_of else part.lines[row]
        headers = [name for name, found in source.header.fields.items() if str(found.key) == problem.field != name]
        field = f"{problem.field} ({quoted(headers[0])})" if headers else problem.field
        return Problem(problem.message, field, f"{source.place}:{line}")

    def _rows(self, source: PolicySource, part: Chunk, book: Book, results: Results) -> ResultChunk:
        given = {self._renamed(source, series.name): series for series in part.frame}
        columns = {
            name: _as_type(given[name], kind).alias(name)
            if name in given
            else pl.Series(name, dtype=kind).extend_constant(None, book.size)
            for name, kind in self.types.items()
        }
        parsed = {}
        for name, found in source.header.fields.items():
            column = book.columns.get(found.key)
            if column and column.numbers is not None and found.key not in self.request.overrides:
                parsed[self._renamed(source, name)] = Parsed(FIELDS[found.key.field], column.numbers, found.power)
        written = None
        if "benefit" in columns:
            # The summary's benefit takes the column's place, except where that would lose a list or a bad cell.
            column = book.columns.get(Key("benefit"))
            keep = np.zeros(book.size, bool)
            if column and any(isinstance(value, tuple) for value in column.values):
                keep = np.array([isinstance(value, tuple) for value in column.values])[column.codes]
            keep[list(results.faults)] = True
            written = _as_type(columns["benefit"], pl.String()).set(pl.Series(~keep), None) if keep.any() else None
            parsed.pop("benefit", None)
        errors = {row: results.error(row) for row in results.faults}
        columns |= result_columns(results.figures, errors, results.mortality, results.codes)
        bare = not errors and set("".join(results.mortality)).isdisjoint(f'"\r\n{part.split_by}')
        frame, inert = pl.DataFrame(list(columns.values())), list(given) if part.inert else ()
        return ResultChunk(frame, written, parsed, inert=inert, bare_under=part.split_by if bare else "")


def _as_type(series: pl.Series, kind: pl.DataType) -> pl.Series:
    if series.dtype == kind:
        return series
    if series.dtype.is_nested() or series.dtype in (pl.Binary, pl.Duration):
        return pl.Series(series.name, [None if cell is None else str(cell) for cell in series.to_list()], pl.String)
    return series.cast(kind)
