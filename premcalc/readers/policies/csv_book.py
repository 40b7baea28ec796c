"""A CSV or TSV file of policies, streamed in chunks of whole lines.

Polars reads a chunk whose lines are all plain rows. Any other chunk (a cell of several lines, a row that
is too long) goes through Python's reader, which can name the line.
"""

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from math import ceil
from pathlib import Path

import numpy as np
import polars as pl

from premcalc.book.value_types import Number
from premcalc.errors import Problem, quoted, refusal
from premcalc.readers.files import csv_blocks
from premcalc.readers.files.sheets import DELIMITERS, csv_rows, declared_delimiter
from premcalc.readers.files.text import ENCODING_BYTES, decode, narrow_text, opened, wide_encoding
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.header_row import SEARCHED_ROWS, Renames, find_header, read_header
from premcalc.readers.policies.long_rows import cut_number, rejoined, spilt_thousands
from premcalc.readers.policies.policy_source import CELLS, ROWS, Chunk, PolicySource

_LONGEST_LINE = 40_000_000
NO_HEADER = 'no row names any field. Write a header such as age,sex,term,benefit, or give --column "THEIRS=field".'
_START_BYTES = 400_000  # searched for the header
_MOST_ROWS = 160_000  # fewer than of other files, as text takes more memory
_SMALLEST_CHUNK, _LARGEST_CHUNK = 20_000, 15_000_000  # bytes
_SCANNED_BYTES = 1_000_000  # at a time, by a look at the whole file that parses nothing
_STRETCH = 1.1  # chunks share a file evenly, as a short last one would cost nearly as much as a whole one
_MARKED = (b"x", b"\x1f", b"(", codecs.BOM_UTF8)  # first bytes that Polars may take for zlib, gzip, zstd or a mark


def _cells_of(data: bytes, delimiter: str, width: int, quotes: bool) -> pl.DataFrame:
    """Lines that are each one row, as so many columns of text. It raises `PolarsError` if a row has more."""
    schema = {f"c{at}": pl.String for at in range(width)}
    header = delimiter.join(schema).encode() + b"\n" if data.startswith(_MARKED) else b""
    return pl.read_csv(
        header + data, has_header=bool(header), separator=delimiter, schema=schema, quote_char='"' if quotes else None
    )


class CsvBook(PolicySource):
    """The delimiter is that of a `sep=` line, or else the one under which the header names most fields."""

    def __init__(self, path: Path, place: str, folder: Path, locale: Locale | None, renames: Renames) -> None:
        super().__init__(place, folder, locale)
        self.path = path
        self._encoding_noticed = self._extras_noticed = False
        start = self._start()
        if not start.strip():
            raise refusal("the file is empty. Write a header, and a row for each policy.", place=place)
        self._row_bytes = len(start) / max(start.count("\n"), start.count("\r"), 1)
        declared = declared_delimiter(start)
        options = []
        for delimiter in declared or [mark for mark in DELIMITERS if mark in start or mark == ","]:
            rows = list(islice(csv_rows(start, delimiter, place, whole=False), SEARCHED_ROWS + 1))
            count, last, cells = find_header([cells for _, cells in rows], renames)
            options.append((count, len(cells), delimiter == ",", delimiter, rows, last, cells))
        count, _, _, self.delimiter, rows, last, cells = max(options, key=lambda option: option[:3])
        if not count:
            raise refusal(NO_HEADER, place=place)
        self.semicolons, self.width = self.delimiter == ";", len(cells)
        self.header_lines = rows[last][0] + sum(cell.count("\n") for cell in rows[last][1])
        header_start = last if cells == rows[last][1] else last - 1  # it may take two rows
        titles = [line for line, row in rows[:header_start] if any(row) and not (declared and line == 1)]
        if titles:
            self.notices.append(f"{place}:{titles[0]}: skipped the title above the header.")
        unnamed = {at for at, cell in enumerate(cells) if not cell.strip()}
        empty = self._empty_columns(unnamed) if unnamed else unnamed
        self.kept = [at for at in range(self.width) if at not in empty]
        self.header = read_header([cells[at] for at in self.kept], renames, place)

    def _start(self) -> str:
        """The first lines. Quotes cannot be followed yet, as the delimiter is not known."""
        with opened(self.path) as file:
            data = file.read(_START_BYTES)
        text = decode(data, self.place)
        return text if len(data) < _START_BYTES else text.rpartition("\n")[0] or text

    def _chunk_bytes(self, rows: int) -> int:
        """The size of a chunk of about so many rows, judged by the first lines."""
        rows = min(rows, _MOST_ROWS, CELLS // self.width)
        return min(max(int(rows * self._row_bytes), _SMALLEST_CHUNK), _LARGEST_CHUNK)

    def _byte_chunks(self, size: int) -> Iterator[tuple[bytes, float]]:
        """Chunks of bytes that end at a line end outside quotes, and how far through the file each is."""
        with opened(self.path) as file:
            total, rest = max(self.path.stat().st_size, 1), b""
            size = total // ceil(total / size / _STRETCH) + 1
            start = file.read(ENCODING_BYTES)
            wide = wide_encoding(start)
            decoder = codecs.getincrementaldecoder(wide)("replace") if wide else None
            file.seek(len(codecs.BOM_UTF8) if start.startswith(codecs.BOM_UTF8) else 0)
            while data := file.read(max(size, len(rest))):
                done = file.tell() >= total
                data = rest + (decoder.decode(data, done).encode() if decoder else data)
                end = len(data) if done else csv_blocks.last_row_end(data, self.delimiter)
                if not end and len(data) > _LONGEST_LINE:
                    raise refusal(
                        "a row is millions of characters long. Check that this is CSV, and that every quote closes.",
                        place=self.place,
                    )
                rest = data[end:]
                if end:
                    yield (data[:end] if rest else data), file.tell() / total

    def may_group(self, separator: str) -> bool:
        return any(csv_blocks.has_thousands(data, separator) for data, _ in self._byte_chunks(_SCANNED_BYTES))

    def _blocks(self, size: int) -> Iterator[tuple[bytes, int, int, float]]:
        """The lines under the header in blocks, each with its first line, its count of lines, and its progress."""
        line = 1
        for data, progress in self._byte_chunks(size):
            data, start = csv_blocks.with_line_feeds(data), 0
            while line <= self.header_lines and start < len(data):
                start, line = data.find(b"\n", start) + 1 or len(data), line + 1
            if data := data[start:]:
                count = csv_blocks.occurrences(data, "\n") + (not data.endswith(b"\n"))
                yield data, line, count, progress
                line += count

    def _empty_columns(self, unnamed: set[int]) -> set[int]:
        """Those of some columns that no row fills. Spreadsheets leave such columns at the end of every line."""
        for data, line, count, _ in self._blocks(_SCANNED_BYTES):
            tail = self.delimiter.encode() * len(unnamed)
            at_end = min(unnamed) == self.width - len(unnamed)
            if at_end and data.count(tail + (b"\r\n" if b"\r" in data else b"\n")) == count:
                continue
            try:
                frame = _cells_of(data, self.delimiter, self.width, quotes=True)
                unnamed = {at for at in unnamed if not frame.to_series(at).str.contains(r"\S").any()}
            except pl.exceptions.PolarsError:
                rows = [row for _, row in csv_rows(decode(data, self.place), self.delimiter, self.place, line)]
                unnamed = {at for at in unnamed if not any("".join(row[at : at + 1]).strip() for row in rows)}
            if not unnamed:
                break
        return unnamed

    def raw_chunks(self, rows: int = ROWS) -> Iterator[Chunk]:
        for data, line, count, progress in self._blocks(self._chunk_bytes(rows)):
            data = data if data.isascii() else self._as_utf8(data, line)
            chunk = self._plain(data, line, count) or self._careful(data, line)
            if self.delimiter == ",":
                for text in spilt_thousands(chunk, self.header):
                    self.notice(f"{self.place}:{text}")
            yield chunk._replace(progress=progress)

    def _as_utf8(self, data: bytes, line: int) -> bytes:
        """The bytes do not say which code page they are in, so the first that is not UTF-8 draws a notice."""
        try:
            data.decode()
        except UnicodeDecodeError as error:
            if not self._encoding_noticed:
                line += data.count(b"\n", 0, error.start)
                self.notice(
                    f"{self.place}:{line}: text that is not UTF-8 is read as Windows-1252. "
                    "If letters come out wrong, save the file as CSV UTF-8."
                )
            self._encoding_noticed = True
            return narrow_text(data).encode()
        return data

    def _plain(self, data: bytes, line: int, count: int) -> Chunk | None:
        quotes = b'"' in data
        if b"\0" in data or b"\x1a" in data:
            return None
        if quotes and ((found := csv_blocks.paired_quotes(data, self.delimiter)) is None or len(found) % 2):
            return None
        try:
            frame = _cells_of(data, self.delimiter, self.width, quotes)
        except pl.exceptions.PolarsError:
            return None
        if len(frame) != count or any(
            frame.to_series(at).null_count() < count for at in range(self.width) if at not in self.kept
        ):
            return None
        frame = frame.select(pl.nth(at).alias(name) for at, name in zip(self.kept, self.header.names, strict=True))
        lines, inert = np.arange(line, line + count), self._inert(data, quotes)
        if not quotes and self._all_full(data, count):
            return Chunk(frame, lines, {}, inert=inert)
        widths = None
        if frame.to_series(-1).has_nulls() or data.rstrip(b'"\r\n').endswith(self.delimiter.encode()):
            written = csv_blocks.cells_by_line(data, self.delimiter)
            if written.max() > self.width:
                return None
            widths = np.searchsorted(self.kept, written) if written.min() < self.width else None
        return Chunk(frame, lines, {}, inert=inert, widths=widths)

    def _all_full(self, data: bytes, count: int) -> bool:
        """Whether a count of the delimiters shows that each of so many lines has a cell for every column."""
        may_be_long = data.endswith(self.delimiter.encode())  # Polars forgives an extra empty cell at the very end
        return not may_be_long and csv_blocks.occurrences(data, self.delimiter) == count * (self.width - 1)

    def _inert(self, data: bytes, quotes: bool) -> bool:
        """Whether the only signs in a chunk are dashes within words or dates."""
        signs = (sign for sign in b"=+@\t" if quotes or chr(sign) != self.delimiter)
        return not any(sign in data for sign in signs) and not csv_blocks.has_loose_dash(data, self.delimiter)

    def _careful(self, data: bytes, line: int) -> Chunk:
        lines, widths, rows, faults = [], [], list[list[str | None]](), {}
        numbers = {self.kept[self.header.names.index(name)]: kind for name, kind in self.header.numbers().items()}
        for number, cells in csv_rows(decode(data, self.place), self.delimiter, self.place, line):
            if not cells:
                continue
            if len(cells) > self.width:
                cells = rejoined(cells, self.delimiter, self.width)
            widths.append(len(cells))
            if self._swallows_rows(cells):
                advice = "Close the quote on its own line, or remove it."
                faults[len(rows)] = [Problem(f"a quote opens here, and takes in the policies below it. {advice}")]
            cells += [""] * (self.width - len(cells))
            row = [cells[at] or None for at in self.kept]
            if len(cells) > len(row) and sum(bool(c.strip()) for c in cells) > sum(bool(c and c.strip()) for c in row):
                faults[len(rows)] = [self._too_long()]
                row[-1] = self.delimiter.join(cells[self.kept[-1] :])  # so that nothing is lost
            elif len(cells) > self.width and any(row) and (problem := self._empty_extras(cells, number, numbers)):
                faults[len(rows)] = [problem]
            lines.append(number)
            rows.append(row)
        frame = pl.DataFrame(rows, dict.fromkeys(self.header.names, pl.String), orient="row")
        return Chunk(frame, np.array(lines, np.int64), faults, widths=np.searchsorted(self.kept, widths))

    def _too_long(self, cut: str = "") -> Problem:
        cause = f", and {quoted(cut)} may be one number" if cut else ""
        advice = f"Put double quotes around any value that holds {self.delimiter!r}, or remove the extra separator."
        return Problem(f"the row has more cells than the header{cause}. {advice}")

    def _empty_extras(self, cells: list[str], line: int, numbers: dict[int, Number]) -> Problem | None:
        """An empty cell beyond the header may have been pushed there by a number that was cut at its comma."""
        if self.delimiter == "," and (cut := cut_number(cells, numbers, len(cells) == self._usual_width)):
            return self._too_long(cut)
        if not self._extras_noticed:
            self._extras_noticed = True
            self.notice(
                f"{self.place}:{line}: the row has more cells than the header, as may later ones. The extra cells "
                f"are empty, so it is priced. Check that no value holds {self.delimiter!r} outside quotes."
            )
        return None

    @cached_property
    def _usual_width(self) -> int:
        """The cells that most rows have, or 0. Some programs end every row but the header with a separator."""
        widths = Counter[int]()
        for data, *_ in self._blocks(_SCANNED_BYTES):
            widths.update(csv_blocks.cells_by_line(data, self.delimiter).tolist())
        del widths[1]  # empty lines and notes
        return next((width for width, rows in widths.items() if 2 * rows > widths.total()), 0)

    def _swallows_rows(self, cells: list[str]) -> bool:
        """Whether a cell of several lines is really rows between two stray quotes: each has every cell, and an age."""
        text = self.delimiter.join(cells)
        if "\n" not in text:
            return False
        rows = [line.split(self.delimiter) for line in text.split("\n") if line]
        if len(rows) < 2 or any(len(row) != self.width for row in rows):
            return False
        at = self.kept[self.header.names.index(self.anchors()[0])]
        return all(re.match(r" *\d", row[at]) for row in rows)
