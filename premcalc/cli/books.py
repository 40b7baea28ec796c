"""What the commands that read files of policies share: opening them, saying how, and showing progress."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from premcalc.cli import field_flags
from premcalc.cli.allocators import importing, keep_freed_memory, share_polars_memory
from premcalc.cli.exits import interruptible, say
from premcalc.cli.progress import progress
from premcalc.errors import InputError
from premcalc.intake.entry import Entry
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.header_row import read_renames
from premcalc.reports.document import Style
from premcalc.reports.formats.report_writer import send_report

if TYPE_CHECKING:
    from premcalc.batch.parts import Part
    from premcalc.batch.pipeline import Batch
    from premcalc.pricing.run import Run
    from premcalc.reports.sections.result_rows import ResultChunk

P = TypeVar("P", bound="Part | ResultChunk")
Paths = Annotated[
    list[Path],
    typer.Argument(metavar="FILE_OR_FOLDER...", help="YAML, JSON, CSV, TSV, xlsx or Parquet; - is standard input."),
]


@contextmanager
def working() -> Iterator[tuple[Callable[[Any], Any], Path]]:
    """With Polars loaded: what `interruptible` gives, and a scratch folder."""
    keep_freed_memory()
    share_polars_memory()
    with importing():
        import_module("premcalc.batch.output_rows")
    with interruptible() as checked, TemporaryDirectory(prefix="premcalc-", ignore_cleanup_errors=True) as scratch:
        yield checked, Path(scratch)


def opened(
    paths: Sequence[Path],
    fields: Mapping[str, Any],
    reading: tuple[Locale | None, Path | None, Path | None, Sequence[str] | None, Sequence[str] | None],
    scratch: Path,
    run: "Run",
) -> "Batch":
    """`reading` has the options `--locale`, `--defaults`, `--plans`, `--column` and `--translate`."""
    from premcalc.batch.books import Reading
    from premcalc.batch.pipeline import Batch
    from premcalc.readers.policies.translations import Translations

    locale, defaults, plans, column, translate = reading
    entry = Entry(None, field_flags.given(dict(fields)), locale, flags=True, defaults=defaults, plans=plans)
    with progress("Reading"):
        codes = Translations(translate or (), entry.plans)
        return Batch(paths, Reading(entry, locale, read_renames(column or ()), codes), scratch, run)


def tell_how_read(batch: "Batch", style: Style, check: bool, quiet: bool, form: str | None) -> None:
    """Say what was understood, and stop if the files are wrong as a whole."""
    from premcalc.reports.sections.how_read import full_report, short_report

    if check:  # never to -o, which may hold the results of an earlier run
        send_report(full_report(batch.how_read(), style), form if form in ("csv", "json") else "table", None)
    elif not quiet:
        say(short_report(batch.how_read()))
    if check or batch.problems:
        say(batch.tally.warnings, "Warning: ")
    if batch.problems:
        raise InputError(*batch.problems)


def with_progress(parts: Iterator[P], batch: "Batch", doing: str) -> Iterator[P]:
    """A bar on the terminal, once the first part shows that there is more to come, or is slow to come itself."""
    with progress(doing, "policies") as bar:
        for part in parts:
            if part.progress < 1:
                bar.start()
            yield part
            bar.update(batch.tally.policies, part.progress)
