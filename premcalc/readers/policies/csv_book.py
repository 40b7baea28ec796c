"""A CSV or TSV file of policies, streamed in chunks of whole lines.

Polars reads a chunk whose lines are all plain rows. Any other chunk (a cell of several lines, a row that
is too long) goes through Python's reader, which can name the line.
"""

import codecs
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import polars as pl

from premcalc.errors import Problem, refusal
from premcalc.readers.files.sheets import DELIMITERS, csv_rows, declared_delimiter
from premcalc.readers.files.text import ENCODING_BYTES, decode, opened, wide_encoding
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.header_row import SEARCHED_ROWS, Renames, find_header, read_header
from premcalc.readers.policies.policy_source import ROWS, Chunk, PolicySource

_ROW_BYTES = 50
_LONGEST_LINE = 40_000_000
NO_HEADER = 'no row names any field. Write a header such as age,sex,term,benefit, or give --column "THEIRS=field".'
_START_BYTES = 400_000  # searched for the header
_ROWS_BELOW_HEADER = 200  # to see whether a column without a name is empty
_SMALLEST_CHUNK = 20_000  # bytes
_LONGEST_QUOTED = 200_000  # bytes searched backwards for a line end outside quotes


class CsvBook(PolicySource):
    """The delimiter is that of a `sep=` line, or else the one under which the header names most fields."""

    def __init__(self, path: Path, place: str, folder: Path, locale: Locale | None, renames: Renames) -> None:
        super().__init__(place, folder, locale)
        self.path = path
        start = decode(next(self._byte_chunks(_START_BYTES), (b"", 1.0))[0], place)
        if not start.strip():
            raise refusal("the file is empty. Write a header, and a row for each policy.", place=place)
        declared = declared_delimiter(start)
        options = []
        for delimiter in declared or [mark for mark in DELIMITERS if mark in start or mark == ","]:
            rows = list(islice(csv_rows(start, delimiter, place, whole=False), SEARCHED_ROWS + _ROWS_BELOW_HEADER))
            count, last, cells = find_header([cells for _, cells in rows], renames)
            options.append((count, len(cells), delimiter == ",", delimiter, rows, last, cells))
        count, _, _, self.delimiter, rows, last, cells = max(options, key=lambda option: option[:3])
        if not count:
            raise refusal(NO_HEADER, place=place)
        self.semicolons, self.width = self.delimiter == ";", len(cells)
        self.header_lines = rows[last][0] + sum(cell.count("\n") for cell in rows[last][1])
        header_start = last
        if cells != rows[last][1]:  # a header of two rows
            header_start -= 1
        titles = [line for line, row in rows[:header_start] if any(row) and not (declared and line == 1)]
        if titles:
            self.notices.append(f"{place}:{titles[0]}: skipped the title above the header.")
        below = [row for _, row in rows[last + 1 :]]
        self.kept = [
            at for at, cell in enumerate(cells) if cell.strip() or any("".join(r[at : at + 1]).strip() for r in below)
        ]
        self.header = read_header([cells[at] for at in self.kept], renames, place)

    def _byte_chunks(self, size: int) -> Iterator[tuple[bytes, float]]:
        """Chunks of bytes that end at a line end outside quotes, and how far through the file each is."""
        with opened(self.path) as file:
            total, rest = max(self.path.stat().st_size, 1), b""
            wide = wide_encoding(file.read(ENCODING_BYTES))
            decoder = codecs.getincrementaldecoder(wide)("replace") if wide else None
            file.seek(0)
            while data := file.read(max(size, len(rest))):
                done = file.tell() >= total
                data = rest + (decoder.decode(data, done).encode() if decoder else data)
                end = len(data) if done else _last_line_end(data)
                if not end and len(data) > _LONGEST_LINE:
                    raise refusal(
                        "a line is millions of characters long. Check that this is a CSV file.",
                        place=self.place,
                    )
                rest = data[end:]
                if end:
                    yield (data[:end] if rest else data), file.tell() / total

    def raw_chunks(self, rows: int = ROWS) -> Iterator[Chunk]:
        line = 1
        for data, progress in self._byte_chunks(max(rows * _ROW_BYTES, _SMALLEST_CHUNK)):
            if b"\r" in data and data.count(b"\r") != data.count(b"\r\n"):
                data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            start = 0
            while line <= self.header_lines and start < len(data):
                start, line = data.find(b"\n", start) + 1 or len(data), line + 1
            if data := data[start:]:
                data = data if data.isascii() else decode(data, self.place).encode()
                count = int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
                if not data.endswith(b"\n"):
                    count += 1
                yield (self._plain(data, line, count) or self._careful(data, line))._replace(progress=progress)
                line += count

    def _plain(self, data: bytes, line: int, count: int) -> Chunk | None:
        quotes = b'"' in data
        if b"\0" in data or b"\x1a" in data or (quotes and (data.count(b'"') % 2 or b' "' in data)):
            return None
        schema = {str(at): pl.String for at in range(self.width)}
        try:
            frame = pl.read_csv(
                data, has_header=False, separator=self.delimiter, schema=schema, quote_char='"' if quotes else None
            )
        except pl.exceptions.PolarsError:
            return None
        if len(frame) != count or any(
            frame[str(at)].null_count() < count for at in range(self.width) if at not in self.kept
        ):
            return None
        frame = frame.select(pl.nth(at).alias(name) for at, name in zip(self.kept, self.header.names, strict=True))
        lines, inert = np.arange(line, line + count), not quotes and self._inert(data)
        return Chunk(frame, lines, {}, inert=inert, split_by="" if quotes else self.delimiter)

    def _inert(self, data: bytes) -> bool:
        """Whether the only signs in a chunk are dashes within words or dates."""
        if any(sign in data for sign in b"=+@\t" if chr(sign) != self.delimiter):
            return False
        letters = np.frombuffer(data, np.uint8)
        before = letters[np.flatnonzero(letters == ord("-")) - 1]
        return not data.startswith(b"-") and bytes(np.flatnonzero(np.bincount(before)).tolist() or b"a").isalnum()

    def _careful(self, data: bytes, line: int) -> Chunk:
        lines, rows, faults = [], list[list[str | None]](), {}
        for number, cells in csv_rows(decode(data, self.place), self.delimiter, self.place, line):
            if not cells:
                continue
            cells += [""] * (self.width - len(cells))
            row = [cells[at] or None for at in self.kept]
            if len(cells) > len(row) and sum(bool(c.strip()) for c in cells) > sum(bool(c and c.strip()) for c in row):
                advice = f"Put quotes around any value that holds {self.delimiter!r}."
                faults[len(rows)] = [Problem(f"the row has more cells than the header. {advice}")]
                row[-1] = self.delimiter.join(cells[self.kept[-1] :])  # so that nothing is lost
            lines.append(number)
            rows.append(row)
        frame = pl.DataFrame(rows, dict.fromkeys(self.header.names, pl.String), orient="row")
        return Chunk(frame, np.array(lines, np.int64), faults)


def _last_line_end(data: bytes) -> int:
    """Just past the last line end with an even number of quotes before it; failing that, the last of all."""
    mark = b"\n" if b"\n" in data else b"\r"
    stop = len(data)
    if mark == b"\r":  # a final one may be the first half of \r\n
        stop -= 1
    last = end = data.rfind(mark, 0, stop) + 1
    quotes = data.count(b'"', 0, end) if b'"' in data else 0
    while quotes % 2 and last - end < _LONGEST_QUOTED and end:
        earlier = data.rfind(mark, 0, end - 1) + 1
        quotes, end = quotes - data.count(b'"', earlier, end), earlier
    return end if end and not quotes % 2 else last
