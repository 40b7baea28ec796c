"""Opening and checking files of policies, so that one that is wrong as a whole stops a run before it begins."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from premcalc.errors import InputError, Problem, collected, quoted
from premcalc.policy.book import Book
from premcalc.policy.fields import FIELDS, RIVALS
from premcalc.pricing.book_pricing import missing_columns, price_book
from premcalc.pricing.request import Request, as_flag, files_named
from premcalc.pricing.sheet_columns import SheetColumns
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.book_files import files_in, open_book
from premcalc.readers.policies.field_values import UNKNOWN
from premcalc.readers.policies.header_row import Renames, unused_renames
from premcalc.readers.policies.polars_columns import series_cells
from premcalc.readers.policies.policy_source import Chunk, PolicySource
from premcalc.readers.policies.trade_words import CUES
from premcalc.readers.policies.translations import Translations
from premcalc.readers.policies.understanding import agrees
from premcalc.reports.formats.destination import check_not_input

_LOOKED_AT = 2_000  # rows by which a column is judged
_TRIED = 100  # rows that are priced before anything is written
_DIFFERENT = 200  # cells of one column that are kept to judge it by


class Reading(NamedTuple):
    """How to read every file: the flags and defaults, and the options that say what columns and codes mean."""

    request: Request
    locale: Locale | None
    renames: Renames
    translations: Translations


class OpenBook:
    """One file or sheet, with its columns understood."""

    def __init__(self, source: PolicySource, reading: Reading, output: Path | None) -> None:
        self.source, self.request, self._output = source, reading.request, output
        self.sample = source.sample(_LOOKED_AT)
        self._values: dict[str, Sequence[object]] = {}
        header = source.header._replace(keyed=source.typed)
        self.columns = SheetColumns(header, self.values, self.request, reading.translations, source.place)
        self.header = self.columns.header
        source.settle(self.header)
        self._notation = source.notation()

    def values(self, column: str) -> Sequence[object]:
        """Some different cells of a column: from the first rows, or from all where those leave it in doubt."""
        if not self._values and self.sample:
            self._values = {series.name: _different(series) for series in self.sample.frame}
            unread = [name for name in self._values if name not in self.source.header.fields]
            doubtful = [n for n in unread if not self._values[n] or any(agrees(n, field) for field in CUES)]
            if doubtful and self.sample.progress < 1:
                found = pl.concat(_few_rows(chunk.frame[doubtful]) for chunk in self.source.chunks())
                self._values |= {series.name: _different(series) for series in found}
        return self._values.get(column, ())

    def read(self, part: Chunk) -> Book:
        """Some rows as the file has them."""
        book = self.columns.read(
            len(part.lines), lambda name, found: series_cells(part.frame[name], found), self._notation
        )
        if part.lives is not None:
            book.lives = np.maximum(book.lives, part.lives)
        check_not_input(self._output, files_named([book.columns]))
        return book

    def warnings(self) -> Iterator[str]:
        """What is worth knowing of its columns."""
        yield from self.header.warnings
        for name, found in self.header.fields.items():
            for key in self.request.overrides:
                if found.key.field in (key.field, *RIVALS.get(key.field, ())) and key.life in (0, found.key.life):
                    place, flag = self.source.place, FIELDS[key.field].flag
                    yield f"{place}: {flag} overrides the column {quoted(name)}, which is written as it was."

    def problems(self) -> list[Problem]:
        """What is wrong with it as a whole."""
        place = self.source.place
        if self.sample is None:
            return [Problem("there is no policy under the header. Add a row for each.", place=place)]
        if self.columns.understood.problems:
            return self.columns.understood.problems
        part = self.sample.without(list(range(_TRIED, len(self.sample.lines))))
        whole = self.sample.progress >= 1 and len(self.sample.lines) <= _TRIED
        book = self.request.over(self.read(part))
        lacking = [] if part.faults else missing_columns(book, price_book(book, ()).faults, whole)
        advice = "{} Add a column for it, or give {} for every policy."
        return [
            self.columns.advised(Problem(advice.format(p.message, as_flag(p).field), p.field, place)) for p in lacking
        ]

    def files_of(self, part: Chunk) -> pl.Series:
        """The file of each row. Its name need not be UTF-8."""
        return pl.repeat(self.source.place.encode(errors="replace").decode(), len(part.lines), eager=True)

    def place(self, part: Chunk, row: int, field: str = "") -> str:
        """The file and line of a row, or of one of its fields."""
        return f"{self.source.place}:{part.line_of(row, field) if part.line_of else part.lines[row]}"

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
        return [str(cell) for cell in series.drop_nulls().head(_DIFFERENT).to_list()]
    cells: list[object] = series.drop_nulls().unique(maintain_order=True).head(_DIFFERENT).to_list()
    return cells


def _few_rows(frame: pl.DataFrame) -> pl.DataFrame:
    """The rows in which each column shows its first different cells."""
    firsts = [pl.col(name).is_first_distinct() for name in frame.columns]
    return frame.filter(pl.any_horizontal(first & (first.cum_sum() <= _DIFFERENT) for first in firsts))


def open_books(paths: Sequence[Path], reading: Reading, scratch: Path, output: Path | None) -> list[OpenBook]:
    """Every source of policies in some files and folders. A file that cannot be opened is an error."""
    problems = reading.request.flag_problems()
    files = [file for path in paths for file in collected(problems, files_in, path) or ()]
    if defaults := reading.request.defaults_file:  # it may lie in the folder of the policies
        files = [file for file in files if file in paths or not file.exists() or not file.samefile(defaults)]
    check_not_input(output, [*files, *reading.request.inputs()])
    sources = []
    for file in files:
        sources += collected(problems, open_book, file, scratch, reading.locale, reading.renames) or []
    problems = problems or unused_renames(reading.renames, [name for s in sources for name in s.header.names])
    if problems:
        raise InputError(*problems)
    return [OpenBook(source, reading, output) for source in sources]


def unused_translations(books: Sequence[OpenBook], translations: Translations) -> list[str]:
    """A warning for each field whose codes no column can use."""
    read = {found.key.field for book in books for found in book.header.fields.values()}
    unused = [key for key in translations.codes if key.field not in read]
    return [
        f'--translate: no column gives {key}. Name the one that does, with --column "HEADER={key}".' for key in unused
    ]
