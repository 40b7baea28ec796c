"""Counts the cells of some columns through every row of a file, so that no decision rests on its first rows."""

from collections.abc import Iterable, Iterator, Sequence

import polars as pl

from premcalc.readers.files.csv_blocks import last_row_end
from premcalc.readers.files.text import opened
from premcalc.readers.policies.cell_counts import MOST_CELLS, Counts, added, stride
from premcalc.readers.policies.csv_book import CsvBook
from premcalc.readers.policies.policy_source import PolicySource

_BLOCK = 8_000_000  # bytes
_SAMPLE = 256  # rows


def series_counts(series: pl.Series) -> Counts:
    """The cells of one Polars column."""
    filled, step = series.drop_nulls(), 1
    if len(filled) > MOST_CELLS:
        sample = _countable(filled.gather_every(len(filled) // _SAMPLE))
        step = stride(len(filled), len(sample), sample.n_unique())
    counts = _countable(filled.gather_every(step)).value_counts()
    return added([(None, series.null_count()), *((cell, rows * step) for cell, rows in counts.iter_rows())])


def _countable(series: pl.Series) -> pl.Series:
    if series.dtype.is_nested() or series.dtype == pl.Object:
        return pl.Series("cell", [str(cell) for cell in series.to_list()], pl.String)
    return series.alias("cell")


def whole_counts(source: PolicySource, first_rows: pl.DataFrame, columns: Sequence[str]) -> dict[str, Counts]:
    """The cells of some columns of a file that starts with `first_rows`."""
    if isinstance(source, CsvBook):
        try:
            return _counted(_only_columns(source, first_rows[list(columns)]))
        except (pl.exceptions.PolarsError, _NotPlainError):
            pass
    return _counted(chunk.frame[list(columns)] for chunk in source.chunks())


def _counted(frames: Iterable[pl.DataFrame]) -> dict[str, Counts]:
    counts: dict[str, Counts] = {}
    for frame in frames:
        for series in frame:
            cells = (pair for pair in series_counts(series).items() if pair[0] != series.name)  # a repeated header
            counts[series.name] = added([*counts.get(series.name, {}).items(), *cells])
    return counts


class _NotPlainError(Exception):
    """The file needs its own reader, for its encoding, its line ends or its quotes."""


def _only_columns(source: CsvBook, first_rows: pl.DataFrame) -> Iterator[pl.DataFrame]:
    """The columns of `first_rows`, to the file's end. Leaving the others unsplit is several times quicker."""
    names = {source.kept[source.header.names.index(name)]: name for name in first_rows.columns}
    schema = {f"c{at}": pl.String for at in range(source.width)}
    header, rest, checked = source.delimiter.join(schema).encode() + b"\n", b"", False
    with opened(source.path) as file:
        for _ in range(source.header_lines):
            file.readline(_BLOCK)
        while data := rest + (more := file.read(_BLOCK)):
            end = last_row_end(data, source.delimiter) if more else len(data)
            if not end and len(data) > _BLOCK:
                raise _NotPlainError
            if not end:
                rest = data
                continue
            block, rest = header + data[:end], data[end:]
            frame = pl.read_csv(block, separator=source.delimiter, schema=schema, columns=sorted(names))
            frame = frame.rename({f"c{at}": name for at, name in names.items()})[first_rows.columns]
            if not checked and not frame.head(len(first_rows)).equals(first_rows):
                raise _NotPlainError
            checked = True
            yield frame
    if not checked:
        raise _NotPlainError
