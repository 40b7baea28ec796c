"""`premcalc.project`: a book's expected cash flows by month or year, and their present values."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from premcalc import inputs
from premcalc.api.field_types import Fields
from premcalc.api.frames import Frame, result
from premcalc.api.keywords import file_named, in_keywords, warn, with_field_help
from premcalc.api.option_values import periods_option, style_for
from premcalc.arrays import Floats
from premcalc.book.book import Book
from premcalc.book.fields import Key
from premcalc.engine.projection.cash_flows import Totals
from premcalc.errors import InputError, Problem, counted, refusal
from premcalc.intake.book_groups import Groups, check_column, column_named
from premcalc.intake.entry import Entry
from premcalc.intake.frame_book import FrameBook
from premcalc.pricing.book_pricing import missing_columns
from premcalc.pricing.book_projection import ProjectedBook, project_book
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.header_row import read_renames
from premcalc.readers.policies.translations import Translations
from premcalc.reports.document import Report, Style
from premcalc.reports.formats.destination import choose_format
from premcalc.reports.formats.report_writer import send_report
from premcalc.reports.sections.projected_flows import projection_report

if TYPE_CHECKING:
    from premcalc.batch.parts import Part
    from premcalc.batch.pipeline import Batch

SECTIONS = ("cash_flows", "values")
FORMATS = ("table", "csv", "json", "md", "xlsx", "png", "svg")
_MOST_NAMED = 1000  # rows that are left out


class Projector:
    """Adds up the parts of a book as they are projected. `left_out` names the first rows that could not be."""

    def __init__(self, every: str, by: str | None) -> None:
        months = 12 // periods_option(every)
        self.by, self.totals, self.known = by, Totals(0, months), dict[tuple[str, str], int]()
        self.rows: Floats = np.zeros((2, 0))
        self.left_out: list[dict[str, str]] = []

    def add(self, part: ProjectedBook, place: Callable[[int], str]) -> None:
        """`place` names a row of the part."""
        places, codes = part.groups.places(self.known), part.groups.codes
        self.totals.absorb(part.totals, places)
        self.rows = np.pad(self.rows, ((0, 0), (0, len(self.known) - self.rows.shape[1])))
        for counts, own in zip(self.rows, (codes, codes[list(part.faults)]), strict=True):
            np.add.at(counts, places, np.bincount(own, minlength=len(places)))
        for row in sorted(part.faults)[: _MOST_NAMED - len(self.left_out)]:
            self.left_out.append({"place": place(row), "error": " ".join(map(str, part.faults[row]))})

    def files(self, batch: "Batch") -> Iterator["Part"]:
        """Project each part of some files, and count it in their tally."""
        from premcalc.batch.parts import worked_through

        def work(part: "Part") -> tuple[Book, ProjectedBook]:
            book = part.book()
            return book, project_book(book, part.groups(book, self.by), self.totals.months, part.chunk.faults)

        check_column(self.by, [opened.header for opened in batch.books])
        for part, (book, found) in worked_through(batch.books, work, batch.tally):
            self.add(found, partial(_named, part))
            batch.tally.add(book, {}, np.zeros(book.size, bool), found.faults, partial(_placed, part))
            batch.tally.warn(found.warnings)
            yield part

    def report(self, style: Style, show: Sequence[str] = ()) -> Report:
        """The sections to `show`, or both."""
        report = projection_report(self.totals, list(self.known), self.by, (self.rows[0], self.rows[1]), style)
        shown = [section for section in report.sections if not show or {section.name, "all"} & set(show)]
        return report._replace(sections=shown, data={"left_out": self.left_out})


def _named(part: "Part", row: int) -> str:
    """A row's file and line, and its id."""
    ids = [name for name, found in part.opened.header.fields.items() if found.key == Key("id")]
    label = part.chunk.frame[ids[0]][row] if ids else None
    return part.opened.place(part.chunk, row) + ("" if label is None else f" (id {label})")


def _placed(part: "Part", row: int, problem: Problem) -> Problem:
    return part.opened.placed(part.chunk, row, problem)._replace(place=_named(part, row))


class Projection(dict[str, Any]):
    """Maps `cash_flows` and `values` to their columns, and `left_out` to the rows that could not be projected."""

    def __init__(self, projector: Projector, style: Style, frame: Frame = False, like: Any = None) -> None:
        if frame is True and type(like).__module__.startswith("pandas"):
            frame = "pandas"
        self._report, self._inputs = projector.report(style), inputs.of_this_run()
        super().__init__()
        for section in self._report.sections:
            self[section.name] = result({column.name: np.array(column.values) for column in section.columns}, frame)
        self["left_out"] = projector.left_out

    def section(self, name: str) -> list[dict[str, Any]]:
        """The rows of one section."""
        return {section.name: section for section in self._report.sections}[name].rows()

    def save(self, path: str | PathLike[str]) -> None:
        """Write it in the format of the path's extension. CSV holds the cash flows alone."""
        with self._inputs:
            send_report(self._report, choose_format(None, Path(path), FORMATS), Path(path))


@with_field_help()
@in_keywords
@inputs.guarding
def project(
    policies: Any,
    *,
    every: str = "year",
    by: str | None = None,
    locale: str | None = None,
    column: Sequence[str] = (),
    translate: Sequence[str] = (),
    defaults: str | PathLike[str] | None = None,
    plans: str | PathLike[str] | None = None,
    frame: Frame = False,
    **fields: Unpack[Fields],
) -> Projection:
    """Project a mapping of arrays, a Polars or pandas frame, or a file or list of files, `every` month or year.

    The other arguments are those of `price`. A row that cannot be projected draws a warning, is named in
    `left_out`, and is in no total. Raises `InputError` where the book is wrong as a whole.
    """
    found, projector = Locale.named(locale), Projector(every, by)
    entry = Entry(None, fields, found, defaults=file_named(defaults, "defaults"), plans=file_named(plans, "plans"))
    reading = entry, found, read_renames(column), Translations(translate, entry.plans)
    if isinstance(policies, str | PathLike | list | tuple):
        notes = _of_files(projector, policies if isinstance(policies, list | tuple) else [policies], reading)
    else:
        notes = _of_frame(projector, FrameBook(policies, *reading), entry)
    if failed := int(projector.rows[1].sum()):
        first = "{place}: {error}".format(**projector.left_out[0])
        notes.append(
            f"{counted(failed, 'row')} could not be projected, and the totals leave that out. The first is {first}"
        )
    warn(notes)
    return Projection(projector, style_for(found), frame, policies)


def _of_frame(projector: Projector, table: FrameBook, entry: Entry) -> list[str]:
    header, by = table.columns.header, projector.by
    if not table.size:
        raise refusal("there is no policy to project. Give each column a value for every row.", "policies")
    check_column(by, [header])
    book, name = table.book(), None if by is None else column_named(by, header)
    found = project_book(book, Groups.of(book, table.distinct(name) if name else None), projector.totals.months, {})
    if problems := missing_columns(book, found.faults, whole=True):
        raise InputError(*map(table.columns.advised, problems))
    projector.add(found, lambda row: f"row {row}")
    return [*header.warnings, *found.warnings]


def _of_files(projector: Projector, paths: Sequence[str | PathLike[str]], reading: Any) -> list[str]:
    from premcalc.batch.books import Reading
    from premcalc.batch.pipeline import Batch

    with TemporaryDirectory(prefix="premcalc-") as scratch:
        batch = Batch([Path(path) for path in paths], Reading(*reading), Path(scratch))
        if batch.problems:
            raise InputError(*batch.problems)
        for _ in projector.files(batch):
            pass
    return list(batch.tally.warnings)
