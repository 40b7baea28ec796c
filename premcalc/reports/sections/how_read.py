"""Says how files of policies were read: in a few lines before a batch, and in full for `--check`."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from premcalc.book.lookups import LOOKUPS_KEY
from premcalc.errors import counted
from premcalc.reports.document import Column, Report, Section, Style

_KINDS_SHOWN = 3  # ways of reading, in the short form
RUNS_KEY = "for selection or totals"
_NAMES_SHOWN = 20  # unread columns or product files, in the short form
_HEADINGS = ("column", "field", "unit", "examples", "note")


class ColumnRead(NamedTuple):
    """A column, and its field, which is empty if it was not read."""

    column: str
    field: str
    unit: str
    note: str

    def __str__(self) -> str:
        read = self.column if self.column == self.field else f"{self.column} as {self.field}"
        return f"{read} ({self.unit})" if self.unit else read


class FileRead(NamedTuple):
    """One file or sheet, and the defaults that apply to it. `examples` gives a few cells of a column.

    `from_files` has the fields that each product file gives, and then those left to `--defaults`.
    `readings` has a cell of each kind that could be read two ways, with the way that was chosen.
    """

    place: str
    columns: Sequence[ColumnRead]
    defaults: dict[str, str]
    from_files: dict[str, list[str]]
    examples: Callable[[str], str]
    readings: dict[str, str]


HowRead = Sequence[FileRead]
"""The files of one book."""


def short_report(books: Sequence[HowRead]) -> Iterator[str]:
    """A few lines for each way in which files were read."""
    alike: dict[tuple[str, ...], list[str]] = {}
    for file in chain(*books):
        alike.setdefault(_lines(file), []).append(file.place)
    for (read, *rest), places in list(alike.items())[:_KINDS_SHOWN]:
        more = f" and {counted(len(places) - 1, 'more file')}" if len(places) > 1 else ""
        yield f"{places[0]}{more}: {read}"
        yield from rest
    if others := sum(map(len, list(alike.values())[_KINDS_SHOWN:])):
        yield f"{counted(others, 'more file')} with other columns: --check shows each."


def _lines(file: FileRead) -> tuple[str, ...]:
    lines = ["read " + ", ".join(str(column) for column in file.columns if column.field) + "."]
    if keys := [column.column for column in file.columns if column.note == LOOKUPS_KEY]:
        lines.append(f"  For lookups: {', '.join(keys)}.")
    if used := [column.column for column in file.columns if column.note == RUNS_KEY]:
        lines.append(f"  For selection and totals: {', '.join(used)}.")
    if unread := [c.column for c in file.columns if not c.field and c.column not in (*keys, *used)]:
        more = f" and {len(unread) - _NAMES_SHOWN} more" if len(unread) > _NAMES_SHOWN else ""
        lines.append(f"  Not read: {', '.join(unread[:_NAMES_SHOWN])}{more}.")
    if file.readings:
        lines.append(f"  Read with {' and '.join(dict.fromkeys(file.readings.values()))}.")
    lines += [f"  From {name}: {', '.join(fields)}." for name, fields in list(file.from_files.items())[:_NAMES_SHOWN]]
    if file.defaults:
        lines.append("  Defaults: " + ", ".join(f"{name} {value}" for name, value in file.defaults.items()) + ".")
    return tuple(lines)


def full_report(books: Sequence[HowRead], style: Style) -> Report:
    """A row for each column, each choice between two readings, and each default."""
    files, rows, view = list(chain(*books)), [], []
    for file in files:
        own = [
            (name, field, unit, file.examples(name), note if field else _not_read(note))
            for name, field, unit, note in file.columns
        ]
        own += [("", "", "", cell, f"read with {reading}") for cell, reading in file.readings.items()]
        own += [("", field, "", "", f"from {name}") for name, fields in file.from_files.items() for field in fields]
        own += [("", name, "", value, "the default") for name, value in file.defaults.items()]
        rows += [(file.place, *row) for row in own]
        view.append(Section("columns", file.place, [c for c in _columns(_HEADINGS, own) if any(c.values)]))
    section = Section("columns", "Columns", _columns(("file", *_HEADINGS), rows), view=view)
    return Report(f"How {counted(len(files), 'file')} would be read. Nothing was priced.", [], [section], style)


def _not_read(why: str) -> str:
    return f"not read: {why}" if why else "not read"


def _columns(names: Sequence[str], rows: Sequence[Sequence[str]]) -> list[Column]:
    headings = {"examples": "Values"}
    return [
        Column(name, headings.get(name, name.capitalize()), "text", [row[at] or None for row in rows])
        for at, name in enumerate(names)
    ]
