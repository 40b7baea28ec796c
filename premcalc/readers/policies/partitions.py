"""Folders named `key=value`, in which Spark, pandas and others keep a column that they leave out of the files."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

import polars as pl

from premcalc.readers.notation.conventions import squeezed
from premcalc.readers.policies.header_row import Renames, read_header
from premcalc.readers.policies.policy_source import ROWS, Chunk, PolicySource

_NO_VALUE = ("", "__HIVE_DEFAULT_PARTITION__")


def with_partitions(source: PolicySource, path: Path, renames: Renames) -> PolicySource:
    """The source, with a column for each key in its path that the file does not itself give."""
    folders = (name.encode(errors="replace").decode() for name in path.parent.parts)  # a cell must be UTF-8
    pairs = (re.fullmatch(r"([^=]+)=(.*)", folder) for folder in folders)
    values = {unquote(pair[1]).strip(): unquote(pair[2]) for pair in pairs if pair}
    columns = {key: None if value in _NO_VALUE else value for key, value in values.items()}
    columns = {key: value for key, value in columns.items() if not _has(source, key, renames)}
    return PartitionBook(source, columns, renames) if columns else source


def _has(source: PolicySource, key: str, renames: Renames) -> bool:
    if squeezed(key) in map(squeezed, source.header.names):
        return True
    given = {found.key for found in source.header.fields.values()}
    return any(found.key in given for found in read_header([key], renames, source.place).fields.values())


class PartitionBook(PolicySource):
    """A file's own columns, followed by those of its folders."""

    def __init__(self, source: PolicySource, columns: dict[str, str | None], renames: Renames) -> None:
        super().__init__(source.place, source.folder, source.locale)
        self.source, self.values = source, list(columns.values())
        self.typed, self.semicolons = source.typed, source.semicolons
        self.notices, self.types = source.notices, source.types
        self.header = read_header([*source.header.names, *columns], renames, source.place)

    def may_group(self, separator: str) -> bool:
        return self.source.may_group(separator) or any(separator in (value or "") for value in self.values)

    def raw_chunks(self, rows: int = ROWS) -> Iterator[Chunk]:
        return map(self._widened, self.source.raw_chunks(rows))

    def chunks(self, rows: int = ROWS) -> Iterator[Chunk]:
        """The file picks its policies first, since an empty row with a folder's value would not look empty."""
        return map(self._widened, self.source.chunks(rows))

    def _widened(self, chunk: Chunk) -> Chunk:
        added = zip(self.header.names[chunk.frame.width :], self.values, strict=True)
        frame = chunk.frame.with_columns(pl.lit(value, pl.String).alias(name) for name, value in added)
        return chunk._replace(frame=frame, inert=False)
