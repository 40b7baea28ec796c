"""Finding and opening files of policies of any kind: YAML, JSON, CSV, workbooks and Parquet."""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from premcalc import inputs
from premcalc.errors import InputError, refusal
from premcalc.readers.files.sheets import WORKBOOK_MARKS
from premcalc.readers.files.text import STDIN, decode, opened, unreadable
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.csv_book import CsvBook
from premcalc.readers.policies.header_row import Renames
from premcalc.readers.policies.parquet_book import PARQUET_MARK, ParquetBook, is_empty_parquet
from premcalc.readers.policies.partitions import with_partitions
from premcalc.readers.policies.policy_source import PolicySource
from premcalc.readers.policies.record_book import RecordBook
from premcalc.readers.policies.workbook_book import open_sheets

_YAML = (".yaml", ".yml", ".json")
SUFFIXES = (*_YAML, ".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
_START_BYTES = 4000  # enough to tell a file's format
_YAML_START = re.compile(r"\s*(\[(?![\w ]+\][,;\t])|\{|- |-$|---|%YAML|```)")  # but not a header: [Age],[Sex]
_SIGNED_BYTES = 8_000  # searched for the columns of an earlier result
_SIGNATURES = (
    {"net_single_premium", "mortality_used", "error"},
    {"net_single_premium", "rows", "left_out"},
    {"period", "in_force", "net_cash_flow"},
)
"""Columns of a batch's rows, of its totals, and of a projection, which no book has together."""


def files_in(path: Path) -> list[Path]:
    """The file itself, or the files of policies in a folder and those below it, by name."""
    try:
        if not path.is_dir():
            return [path]
        below = sorted(path.rglob("*"), key=lambda file: file.parts)
        found = [file for file in below if file.suffix.lower() in SUFFIXES and file.is_file()]
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if (path / "_delta_log").is_dir():
        raise refusal("this is a Delta table, whose files include deleted rows. Export it as Parquet.", place=path)
    found = [file for file in found if not any(map(_is_hidden, file.parts[len(path.parts) :]))]
    if not found:
        raise refusal(f"the folder holds no file of policies ({', '.join(SUFFIXES)}). Check the path.", place=path)
    return [file for file in found if not is_empty_parquet(file)] or found


def _is_hidden(name: str) -> bool:
    """Whether a file or folder is a program's own: hidden, a spreadsheet's lock, or Spark's unfinished work."""
    return name.startswith((".", "~$")) or name == "_temporary"


def open_book(path: Path, scratch: Path, locale: Locale | None, renames: Renames) -> list[PolicySource]:
    """The sources in a file: one, or one for each sheet of policies. `PATH#SHEET` picks a sheet.

    Standard input and pipes are copied into `scratch`, because a file may be read twice.
    """
    sheet = ""
    if "#" in path.name and not path.exists():
        name, _, sheet = path.name.rpartition("#")
        path = path.with_name(name or "#")
    place, folder, suffix = (("<stdin>" if str(path) == STDIN else str(path)), path.parent, path.suffix.lower())
    if place == "<stdin>" or not path.is_file():
        copy = scratch / f"input-{len(list(scratch.iterdir()))}"
        with opened(path) as source, copy.open("wb") as target:
            shutil.copyfileobj(source, target)
        inputs.record_copy(copy, place)
        path, folder = copy, Path()
    with opened(path) as file:
        start = file.read(_START_BYTES)
    if start.startswith(WORKBOOK_MARKS):
        return open_sheets(path, place, folder, locale, renames, sheet)
    book: PolicySource
    if start.startswith(PARQUET_MARK):
        book = ParquetBook(path, place, folder, locale, renames)
    elif suffix in _YAML or (suffix not in SUFFIXES and _looks_like_yaml(start, place)):
        book = RecordBook(path, place, folder, locale)
    else:
        book = CsvBook(path, place, folder, locale, renames)
    return [with_partitions(book, Path(place), renames) if "=" in place else book]


def _looks_like_yaml(start: bytes, place: str) -> bool:
    text = decode(start[: len(start) // 4 * 4], place)
    lines = [line for line in text.split("\n") if line.strip() and line.strip()[0] != "#"]
    sheet = len(lines) > 1 and any(all(mark in line and ": " not in line for line in lines[1:3]) for mark in ",;\t")
    return bool(lines and (_YAML_START.match(lines[0]) or (re.match(r"[^,;\t:]+:( |$)", lines[0]) and not sheet)))


def is_earlier_result(path: Path, sources: Sequence[PolicySource]) -> bool:
    """Whether premcalc wrote a file. `sources` are what it gave when it was opened: none, if it could not be."""
    headers = [set(source.header.names) for source in sources]
    if path.suffix.lower() == ".json" or not sources:  # a header of JSON has only the keys that are fields
        headers.append(_first_words(path))
    return any(signature <= names for names in headers for signature in _SIGNATURES)


def _first_words(path: Path) -> set[str]:
    try:
        with opened(path) as file:
            start = file.read(_SIGNED_BYTES)
        return set(re.findall(r"\w+", decode(start, str(path))))
    except InputError:
        return set()
