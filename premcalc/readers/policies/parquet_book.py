"""A Parquet file of policies."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from premcalc.arrays import slices
from premcalc.errors import refusal
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.csv_book import NO_HEADER
from premcalc.readers.policies.header_row import Renames, read_header
from premcalc.readers.policies.polars_columns import as_text, beyond_calendar, holds_text
from premcalc.readers.policies.policy_source import CELLS, ROWS, Chunk, PolicySource

PARQUET_MARK = b"PAR1"
_SAMPLE = 1000  # rows that show whether a binary column holds text
_UNREADABLE = (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError)


def is_empty_parquet(path: Path) -> bool:
    """Whether a file is Parquet with no rows, as Spark writes for a part that got none."""
    try:
        return path.suffix.lower() == ".parquet" and not _scan(path).select(pl.len()).collect().item()
    except (*_UNREADABLE, ValueError):
        return False


def _scan(path: Path) -> pl.LazyFrame:
    return pl.scan_parquet(path, glob=False, hive_partitioning=False)


class ParquetBook(PolicySource):
    """Read a slice at a time. A row's number stands for its line."""

    has_margins = False

    def __init__(self, path: Path, place: str, folder: Path, locale: Locale | None, renames: Renames) -> None:
        super().__init__(place, folder, locale)
        self.scan = _scan(path)
        self.size = int(self._read(self.scan.select(pl.len())).item())
        empty = self._read(self.scan.head(0))
        self.header = read_header(empty.columns, renames, place)
        if not self.header.fields:
            raise refusal(NO_HEADER, place=place)
        for at, (name, kind) in enumerate(zip(self.header.names, empty.dtypes, strict=True)):
            self.types[name] = pl.String() if self._is_text(at, kind) else kind

    def _is_text(self, at: int, kind: pl.DataType) -> bool:
        """Whether a column is read as text: categories, words stored as bytes, and dates that no calendar holds."""
        column = pl.nth(at)
        if kind == pl.Binary:
            sample = self._read(self.scan.select(column).head(_SAMPLE)).to_series()
            return self.header.names[at] in self.header.priced() or holds_text(sample)
        if kind in (pl.Date, pl.Datetime):
            ends = self._read(self.scan.select(first=column.min(), last=column.max()))
            return any(map(beyond_calendar, ends))
        return kind in (pl.Categorical, pl.Enum)

    def _read(self, query: pl.LazyFrame) -> pl.DataFrame:
        try:
            return query.collect()
        except _UNREADABLE as error:
            message = f"the Parquet file cannot be read ({str(error)[:80]}). Write it again."
            raise refusal(message, place=self.place) from None

    def raw_chunks(self, rows: int = ROWS) -> Iterator[Chunk]:
        rows = min(rows, max(CELLS // len(self.types), _SAMPLE))
        for span in slices(self.size, rows):
            frame = self._read(self.scan.slice(span.start, rows))
            frame.columns = list(self.types)
            frame = frame.with_columns(as_text(series) for series in frame if self.types[series.name] == pl.String)
            yield Chunk(frame, np.arange(span.start, span.stop) + 1, {}, span.stop / self.size)
