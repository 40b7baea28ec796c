"""A YAML or JSON file as a table, with a column for each key. A list is written with semicolons."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from premcalc.book.fields import FIELDS, Key
from premcalc.errors import Problem
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.notation.evidence import CountedCell, may_group
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.header_row import Header
from premcalc.readers.policies.policy_source import ROWS, Chunk, PolicySource, joined
from premcalc.readers.policies.records import Lines, Record

_FEW = 20  # records, which are cheaper to keep than to make a frame of
_BLOCK = 1_000  # records that are made into a frame at once
_MOST_ROWS = 10_000  # in a chunk, since the whole file's cells are in memory beside it


class RecordBook(PolicySource):
    """A file of a few policies keeps its `records`. Any other has none, and keeps only frames of their text."""

    typed, has_margins = True, False

    def __init__(self, path: Path, place: str, folder: Path, locale: Locale | None) -> None:
        from premcalc.readers.policies.yaml_policies import records_in

        super().__init__(place, folder, locale)
        records = records_in(path, place)
        self.records = list(islice(records, _FEW + 1))
        self._blocks: list[Chunk] = []
        keys = _keys(self.records)
        if len(self.records) > _FEW:
            records, self.records = chain(self.records, records), []
            while block := list(islice(records, _BLOCK)):
                keys |= _keys(block)
                self._blocks.append(chunk_of(block))
        self.header = _header(tuple(keys))

    def raw_chunks(self, rows: int = ROWS) -> Iterator[Chunk]:
        blocks, step = self._blocks or [chunk_of(self.records)], max(min(rows, _MOST_ROWS) // _BLOCK, 1)
        for at in range(0, len(blocks), step):
            yield joined(blocks[at : at + step], self.header.names)._replace(progress=min((at + step) / len(blocks), 1))

    def cells(self, column: str) -> list[str | None]:
        """One column of the `records`."""
        key = self.header.fields[column].key
        return [_flat(record.cells.get(key)) for record in self.records]

    def may_group(self, separator: str) -> bool:
        texts = (str(_flat(cell)) for record in self.records for cell in record.cells.values())
        return not self.records or may_group("\n".join(texts), separator)

    def _telling_cells(self) -> Iterator[CountedCell]:
        if not self.records:
            return super()._telling_cells()
        return ((FIELDS[key.field], _flat(cell), 1) for record in self.records for key, cell in record.cells.items())


def chunk_of(records: Sequence[Record]) -> Chunk:
    """Some records, of one file or of several, with a column for each key that any has."""
    keys = _keys(records)
    columns = {str(key): [_flat(record.cells.get(key)) for record in records] for key in keys}
    frame = pl.DataFrame(columns, dict.fromkeys(columns, pl.String)) if columns else pl.DataFrame(height=len(records))
    shared: dict[Problem, Problem] = {}  # a mistake is often in every policy
    problems = {
        row: [(line, shared.setdefault(problem, problem)) for line, problem in record.problems]
        for row, record in enumerate(records)
        if record.problems
    }
    parts = {row: record.parts for row, record in enumerate(records) if record.parts}
    key_lines = {key: np.array([record.lines.get(key, 0) for record in records], np.int32) for key in keys}
    lines, lives = (np.array([getattr(record, name) for record in records]) for name in ("line", "lives"))

    def line_of(row: int, field: str) -> int:
        given = {key: int(own[row]) for key, own in key_lines.items() if own[row]}
        return Lines(int(lines[row]), given, parts.get(row, {}), problems.get(row, ())).of(field)

    faults = {row: [problem for _, problem in own] for row, own in problems.items()}
    return Chunk(frame, lines, faults, 1, lives, line_of)


def _keys(records: Iterable[Record]) -> dict[Key, None]:
    return dict.fromkeys(chain.from_iterable(record.cells for record in records))


@cache
def _header(keys: tuple[Key, ...]) -> Header:
    ordered = sorted(keys, key=lambda key: (key.field != "id", not key.life, key.life))
    return Header([str(key) for key in ordered], {str(key): FieldName(key) for key in ordered}, [])


def _flat(cell: Any) -> str | None:
    if cell is None or type(cell) is str:
        return cell
    if isinstance(cell, list) and cell and all(type(item) is str for item in cell):
        return "; ".join(cell)
    return "{nested values}"
