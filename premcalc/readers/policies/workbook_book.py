"""The sheets of a workbook that hold policies."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from premcalc import limits
from premcalc.arrays import slices
from premcalc.errors import refusal
from premcalc.readers.files.text import read_bytes
from premcalc.readers.notation.conventions import Locale, squeezed
from premcalc.readers.policies.csv_book import NO_HEADER
from premcalc.readers.policies.header_row import Renames, find_header, read_header
from premcalc.readers.policies.polars_columns import typed_series
from premcalc.readers.policies.policy_source import ROWS, Chunk, PolicySource


class SheetBook(PolicySource):
    """One sheet of a workbook."""

    def __init__(
        self, rows: list[list[Any]], place: str, folder: Path, locale: Locale | None, renames: Renames
    ) -> None:
        super().__init__(place, folder, locale)
        _, last, cells = find_header(rows, renames)
        header_start = last
        if cells != [str(cell) for cell in rows[last]]:  # a header of two rows
            header_start -= 1
        if any(cell != "" for row in rows[:header_start] for cell in row):
            self.notices.append(f"{place}:1: skipped the title above the header.")
        self.first_line, width = last + 2, max(map(len, rows))
        columns = [[row[at] if at < len(row) else "" for row in rows[last + 1 :]] for at in range(width)]
        cells += [""] * (width - len(cells))
        kept = [at for at in range(width) if cells[at].strip() or any(cell != "" for cell in columns[at])]
        self.header = read_header([cells[at] for at in kept], renames, place)
        self.frame = pl.DataFrame(
            [typed_series(name, columns[at]) for name, at in zip(self.header.names, kept, strict=True)]
        )
        self.types = dict(self.frame.schema)

    def raw_chunks(self, rows: int = ROWS) -> Iterator[Chunk]:
        for span in slices(len(self.frame), rows):
            yield Chunk(
                self.frame[span],
                np.arange(span.start, span.stop) + self.first_line,
                {},
                span.stop / len(self.frame),
            )


def open_sheets(
    path: Path, place: str, folder: Path, locale: Locale | None, renames: Renames, wanted: str
) -> list[PolicySource]:
    """The sheets whose header names two fields or more; failing that, one."""
    from premcalc.readers.files.workbooks import read_sheets

    sheets = dict(read_sheets(read_bytes(path, limits.WORKBOOK_BYTES), place))
    if wanted:
        names = list(sheets)
        if not (sheets := {name: rows for name, rows in sheets.items() if squeezed(name) == squeezed(wanted)}):
            raise refusal(f"there is no sheet {wanted}. It has {', '.join(names)}.", place=place)
    counts = {name: find_header(rows, renames)[0] for name, rows in sheets.items()}
    if not any(counts.values()):
        raise refusal(NO_HEADER, place=place)
    chosen = [name for name in sheets if counts[name] >= min(2, max(counts.values()))]
    books: list[PolicySource] = [
        SheetBook(sheets[name], f"{place}#{name}" if len(sheets) > 1 else place, folder, locale, renames)
        for name in chosen
    ]
    unused = [name for name in sheets if name not in chosen and sheets[name]]
    books[0].notices += [f"{place}: skipped the sheet {name}, which has no header of fields." for name in unused]
    return books
