"""Reads small files as sheets of text cells: CSV with any delimiter, aligned columns, or a workbook."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from premcalc import limits
from premcalc.errors import refusal
from premcalc.readers.files.number_formats import Formatted
from premcalc.readers.files.text import decode, read_bytes
from premcalc.readers.notation.conventions import tidy
from premcalc.readers.notation.evidence import TypedText
from premcalc.readers.notation.numbers import exact_text

DELIMITERS = "\t;|,"
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
Row = tuple[int, list[str]]
"""A line number and its cells."""
_SAMPLED_LINES = 2000  # searched for lines of figures, which show the delimiter
_FALLBACK_LINES = 200  # used instead where none has figures
_LINE_START = 200  # characters
_FIGURES = re.compile(r"^[\W_]*\d|[\t;|,][ \"]*-?\d*[.,]\d+[ %\"]*(?:[\t;|,]|$)")
"""A line that starts with a number, or has a cell with decimals."""
_QUOTED = re.compile(r'"[^"]*"')
_PADDING_TABS = re.compile(r"(?<=[,;])\t+")
_LONGEST_FIELD = 1 << 30  # in effect, lifts the csv module's own limit


class Sheet(NamedTuple):
    """A sheet's rows that are not empty. `delimiter` is empty for a workbook, whose numbers are exact."""

    name: str
    rows: list[Row]
    delimiter: str = ""


def declared_delimiter(text: str) -> str | None:
    """The delimiter of Excel's `sep=` line, if it is one byte."""
    found = re.match(r'"?sep=([!#-~]|\t)"?[,;\t]*$', text.partition("\n")[0], re.I | re.ASCII)
    return found[1] if found else None


def csv_rows(text: str, delimiter: str, place: object, first_line: int = 1, whole: bool = True) -> Iterator[Row]:
    """Each row and the line that it starts on. In a `whole` text, a quote that never closes is an error."""
    csv.field_size_limit(_LONGEST_FIELD)
    ending = "\n\ufff9" if whole else ""  # an open quote swallows this last line
    reader = csv.reader(io.StringIO(text + ending), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    line = first_line
    for cells in reader:
        if whole and cells and cells[-1].endswith("\ufff9"):
            if cells != ["\ufff9"]:
                raise refusal("a quote opens here and never closes. Close it, or remove it.", place=f"{place}:{line}")
        else:
            yield line, cells
        line = first_line + reader.line_num


def read_sheets_of_text(
    path: Path, data: bytes | None = None, most: int | None = None, ditto: bool = False
) -> list[Sheet]:
    """The sheets of a file of figures, of at `most` so many cells. With `ditto`, a label fills the rows it spans."""
    most = most or limits.TABLE_CELLS
    data = read_bytes(path, limits.TABLE_BYTES) if data is None else data
    if not data.startswith(WORKBOOK_MARKS):
        return [text_sheet(decode(data, path), path, most)]
    from premcalc.readers.files.cell_marks import UNCALCULATED
    from premcalc.readers.files.workbooks import read_sheets

    sheets = []
    for sheet in read_sheets(data, path, most):
        for row, column in sheet.doubtful:  # no table is worked out by formulas that all give 0
            sheet.rows[row][column] = UNCALCULATED
        # A merged label stays in its first cell: what it stands over is for the reader of the table to judge.
        sheet.spread([m for m in sheet.merges if not isinstance(sheet.rows[m.rows.start][m.columns.start], str)])
        sheet.spread([merge for merge in sheet.merges if ditto and len(merge.columns) == 1])
        rows = (list(map(_cell_text, row)) for row in sheet.rows)
        sheets.append(Sheet(sheet.name, _kept(enumerate(rows, 1), path, most)))
    return sheets


def _cell_text(cell: object) -> str:
    if isinstance(cell, Formatted):
        cell = cell.quantity()
    if isinstance(cell, float):
        return TypedText(exact_text(cell))
    return cell if isinstance(cell, str) else str(cell)


def text_sheet(text: str, place: object, most: int | None = None) -> Sheet:
    """Split by the first delimiter that most lines of figures hold, or else at spaces."""
    lines = text.split("\n")
    sample = [_PADDING_TABS.sub(" ", _QUOTED.sub('""', line)) for line in lines[:_SAMPLED_LINES]]
    figures = [kept for kept, line in zip(sample, lines, strict=False) if _FIGURES.search(line[:_LINE_START])]
    figures = figures or sample[:_FALLBACK_LINES]
    delimiter = declared_delimiter(text)
    if delimiter:
        text = "\n" + text.partition("\n")[2]
    aligned = sum(
        bool(re.search(r"\d\+? +[-\d.]", line)) and not re.search(r", |,\"|\",|\d,\d*\.", line) for line in figures
    )
    for candidate in DELIMITERS:
        spaces_instead = candidate == "," and 2 * aligned > len(figures)
        if not delimiter and not spaces_instead and 2 * sum(candidate in line for line in figures) > len(figures):
            delimiter = candidate
    if delimiter:
        return Sheet("", _kept(csv_rows(text, delimiter, place), place, most), delimiter)
    if not aligned:
        return Sheet("", _kept(csv_rows(text, "\t", place), place, most), "\t")
    wide = max((len(line.split()) for line in figures), default=0)
    # A header of several words to a column shows its columns by wider gaps.
    split = (gaps if len(gaps := re.split(r" {2,}|\t", line.strip())) == wide else line.split() for line in lines)
    return Sheet("", _kept(enumerate(split, 1), place, most), " ")


def _kept(rows: Iterator[Row], place: object, most: int | None) -> list[Row]:
    kept, count, most = [], 0, most or limits.TABLE_CELLS
    for line, cells in rows:
        if (count := count + len(cells)) > most:
            message = f"it has over the limit of {most:,} cells. Keep only the figures that you need."
            raise refusal(message, place=place)
        if len(cells) > limits.COLUMNS:
            message = f"the row has more than the limit of {limits.COLUMNS:,} columns. Remove some."
            raise refusal(message, place=f"{place}:{line}")
        tidied = [cell if not cell or isinstance(cell, TypedText) else tidy(cell[: limits.CELL]) for cell in cells]
        if any(tidied):
            kept.append((line, tidied))
    return kept
