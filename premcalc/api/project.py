"""`premcalc.project`: a book's expected cash flows by month or year, and their present values."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from premcalc import inputs
from premcalc.api.field_types import Fields
from premcalc.api.frames import Frame, is_pandas, result
from premcalc.api.keywords import file_named, in_keywords, warn, with_field_help
from premcalc.api.option_values import periods_option, style_for
from premcalc.api.price import taken_rows
from premcalc.errors import InputError, Problem, counted, refusal
from premcalc.intake.entry import Entry
from premcalc.intake.frame_book import FrameBook
from premcalc.pricing.book_pricing import missing_columns
from premcalc.pricing.projection_run import ProjectionRun
from premcalc.pricing.run import Run
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.header_row import read_renames
from premcalc.readers.policies.translations import Translations
from premcalc.reports.document import Style
from premcalc.reports.formats.destination import choose_format
from premcalc.reports.formats.report_writer import send_report
from premcalc.reports.formats.run_record import write_record

if TYPE_CHECKING:
    from premcalc.batch.parts import Part
    from premcalc.batch.pipeline import Batch

SECTIONS = ("cash_flows", "values")
FORMATS = ("table", "csv", "json", "md", "xlsx", "png", "svg")


def project_files(projector: ProjectionRun, batch: "Batch") -> Iterator["Part"]:
    """Project and count each part of some files."""
    for part, found in batch.parts(lambda part: projector.project(part.rows)):
        projector.add(found, part.named, partial(_placed, part))
        yield part
    projector.finish()


def _placed(part: "Part", row: int, problem: Problem) -> Problem:
    return part.placed(row, problem)._replace(place=part.named(row))


class Projection(dict[str, Any]):
    """Maps `cash_flows` and `values` to their columns, and `left_out` to the rows that could not be projected."""

    def __init__(self, projector: ProjectionRun, style: Style, frame: Frame = False, like: Any = None) -> None:
        if frame is True and is_pandas(like):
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
    by: str | Sequence[str] | None = None,
    where: str | Sequence[str] = (),
    in_force: bool = False,
    scenarios: str | PathLike[str] | Mapping[str, Mapping[str, Any]] | None = None,
    record: str | PathLike[str] | None = None,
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
    found = Locale.named(locale)
    run = Run(where, in_force, scenarios, by, found, recorded=True)
    projector = ProjectionRun(run, periods_option(every))
    entry = Entry(None, fields, found, defaults=file_named(defaults, "defaults"), plans=file_named(plans, "plans"))
    reading = entry, found, read_renames(column), Translations(translate, entry.plans)
    if isinstance(policies, str | PathLike | list | tuple):
        _of_files(projector, policies if isinstance(policies, list | tuple) else [policies], reading)
    else:
        _of_frame(projector, FrameBook(policies, *reading))
    if not run.tally.policies:
        raise refusal(" ".join(["no row is left to project.", *run.selection.warnings()]), "where")
    notes = list(run.tally.warnings)
    if failed := run.tally.failed:
        first = "{place}: {error}".format(**projector.left_out[0])
        notes.append(
            f"{counted(failed, 'row')} could not be projected, and the totals leave that out. The first is {first}"
        )
    warn(notes)
    if record is not None:
        write_record(Path(record))
    return Projection(projector, style_for(found), frame, policies)


def _of_frame(projector: ProjectionRun, table: FrameBook) -> None:
    if not table.size:
        raise refusal("there is no policy to project. Give each column a value for every row.", "policies")
    if rows := taken_rows(table, projector.run):
        part = projector.project(rows)
        if problems := missing_columns(part.book, part.projections[0][1].faults, whole=True):
            raise InputError(*map(table.columns.advised, problems))
        projector.add(part, lambda row: f"row {rows.origin(row)}", lambda _, problem: problem)
    projector.finish()


def _of_files(projector: ProjectionRun, paths: Sequence[str | PathLike[str]], reading: Any) -> None:
    from premcalc.batch.books import Reading
    from premcalc.batch.pipeline import Batch

    with TemporaryDirectory(prefix="premcalc-", ignore_cleanup_errors=True) as scratch:
        batch = Batch([Path(path) for path in paths], Reading(*reading), Path(scratch), projector.run)
        if batch.problems:
            raise InputError(*batch.problems)
        deque(project_files(projector, batch), maxlen=0)
