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


class PlainLines:
    """Rows whose lines are exactly their cells, with a delimiter between, so that either can stand for the other.

    Cells take several times the memory of their lines. They can be dropped, and are read again if they are needed.
    """

    def __init__(self, data: bytes, delimiter: str, frame: pl.DataFrame) -> None:
        self._data, self._delimiter, self._names, self._kept = data, delimiter, frame.columns, frame

    @property
    def frame(self) -> pl.DataFrame:
        """All the cells."""
        if self._kept.width < len(self._names):
            self._kept = cells_of(self._data, self._delimiter, len(self._names))
            self._kept.columns = self._names
        return self._kept

    def column(self, name: str) -> pl.Series:
        """The cells of a column that was kept."""
        return self._kept[name]

    def keep_only(self, names: Sequence[str]) -> None:
        """Drop the cells of all other columns."""
        self._kept = pl.DataFrame([series for series in self._kept if series.name in names])

    def texts(self) -> pl.Series:
        """Each row's line, without its end."""
        return cells_of(self._data, _NO_DELIMITER, 1).to_series()
