"""Lines of CSV that are each one row, which Polars can read."""

import codecs
from collections.abc import Sequence

import polars as pl

_MARKED = (b"x", b"\x1f", b"(", codecs.BOM_UTF8)  # first bytes that Polars may take for zlib, gzip, zstd or a mark
_NO_DELIMITER = "\0"  # which no plain line holds


def cells_of(data: bytes, delimiter: str, width: int, quotes: bool = False) -> pl.DataFrame:
    """So many columns of text. It raises `PolarsError` if a row has more."""
    schema = {f"c{at}": pl.String for at in range(width)}
    header = delimiter.join(schema).encode() + b"\n" if data.startswith(_MARKED) else b""
    return pl.read_csv(
        header + data, has_header=bool(header), separator=delimiter, schema=schema, quote_char='"' if quotes else None
    )


def integers_if_exact(texts: pl.Series) -> pl.Series:
    """A column as integers, if each would be written just as its cell is: with no sign, and no zero in front."""
    whole = texts.cast(pl.Int64, strict=False)
    return whole if not whole.has_nulls() and (texts >= "1").all() else texts


class PlainLines:
    """Rows whose lines are exactly their cells, with a delimiter between, so that either can stand for the other.

    Cells take several times the memory of their lines. They can be dropped, and are read again if they are needed.
    """

    def __init__(self, data: bytes, delimiter: str, frame: pl.DataFrame) -> None:
        self._data, self._delimiter, self._names = data, delimiter, frame.columns
        self._frame: pl.DataFrame | None = frame
        self.kept: dict[str, pl.Series] = {}
        """Columns that outlast the others."""

    @property
    def frame(self) -> pl.DataFrame:
        """All the cells."""
        if self._frame is None:
            self._frame = cells_of(self._data, self._delimiter, len(self._names))
            self._frame.columns = self._names
        return self._frame

    def keep_only(self, columns: Sequence[pl.Series]) -> None:
        """Drop all other cells."""
        self._frame, self.kept = None, {series.name: series for series in columns}

    def texts(self) -> pl.Series:
        """Each row's line, without its end."""
        return cells_of(self._data, _NO_DELIMITER, 1).to_series()
