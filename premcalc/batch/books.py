"""Opening and checking files of policies, so that one that is wrong as a whole stops a run before it begins."""

from collections.abc import Sequence
from pathlib import Path

from premcalc.batch.gathering import gathered
from premcalc.batch.open_book import OpenBook, Reading
from premcalc.errors import InputError, collected
from premcalc.readers.policies.book_files import files_in, open_book
from premcalc.readers.policies.header_row import unused_renames
from premcalc.readers.policies.policy_source import PolicySource
from premcalc.readers.policies.translations import Translations
from premcalc.reports.formats.destination import check_not_input

__all__ = ["OpenBook", "Reading", "open_books", "unused_translations"]


def open_books(paths: Sequence[Path], reading: Reading, scratch: Path, output: Path | None) -> list[OpenBook]:
    """The policies of some files and folders, with small files gathered. A file that cannot be opened is an error."""
    problems = reading.request.flag_problems()
    files = [file for path in paths for file in collected(problems, files_in, path) or ()]
    if defaults := reading.request.defaults_file:  # it may lie in the folder of the policies
        files = [file for file in files if file in paths or not file.exists() or not file.samefile(defaults)]
    check_not_input(output, [*files, *reading.request.inputs()])
    sources = []
    for file in files:
        sources += collected(problems, open_book, file, scratch, reading.locale, reading.renames) or []
    given = {key.field for key in reading.request.given_values()}
    products = [source for source in sources if given.isdisjoint(("age", "born")) and _is_product(source, paths)]
    if products and len(products) < len(sources):
        sources = [source for source in sources if source not in products]
        sources[0].notices += [f"{source.place}: skipped, as a product with no life in it." for source in products]
    names = list(dict.fromkeys(name for source in sources for name in source.header.names))
    problems = problems or unused_renames(reading.renames, names)
    if problems:
        raise InputError(*problems)
    return gathered([OpenBook(source, reading, output) for source in sources], reading, output)


def _is_product(source: PolicySource, paths: Sequence[Path]) -> bool:
    """Whether it lies in a folder of policies, and has payments but no life, as a product file does."""
    fields = {found.key.field for found in source.header.fields.values()}
    lifeless = "payments" in fields and fields.isdisjoint(("age", "ages", "born", "id"))
    return lifeless and len(source.records) == 1 and Path(source.place) not in paths


def unused_translations(books: Sequence[OpenBook], translations: Translations) -> list[str]:
    """A warning for each field whose codes no column can use."""
    read = {found.key.field for book in books for found in book.header.fields.values()}
    unused = [key for key in translations.codes if key.field not in read]
    return [
        f'--translate: no column gives {key}. Name the one that does, with --column "HEADER={key}".' for key in unused
    ]
