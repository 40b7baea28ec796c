"""Opening and checking files of policies, so that one that is wrong as a whole stops a run before it begins."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from premcalc import inputs
from premcalc.batch.gathering import gathered
from premcalc.batch.open_book import OpenBook, Reading
from premcalc.errors import InputError, Problem, collected
from premcalc.readers.files.text import file_and_words
from premcalc.readers.policies.book_files import files_in, is_earlier_result, open_book
from premcalc.readers.policies.header_row import unused_renames
from premcalc.readers.policies.policy_source import PolicySource
from premcalc.readers.policies.translations import Translations

__all__ = ["OpenBook", "Reading", "open_books", "unused_translations"]


def open_books(paths: Sequence[Path], reading: Reading, scratch: Path) -> list[OpenBook]:
    """The policies of some files and folders, with small files gathered. A file that cannot be opened is an error."""
    problems = reading.entry.flag_problems()
    files = [(file, file == path) for path in paths for file in collected(problems, files_in, path) or ()]
    used = inputs.of_this_run().files  # the defaults, plans and lookups may lie in the folder of the policies
    own = {file.resolve() for file in (*used, reading.entry.defaults_file) if isinstance(file, Path)}
    files = [(file, named) for file, named in files if named or file.resolve() not in own]
    opened = _without_results(_without_lookups([_opened(file, reading, scratch, named) for file, named in files]))
    sources = [source for file in opened for source in file.sources]
    problems += [problem for file in opened for problem in file.problems]
    given = {key.field for key in reading.entry.given_values()}
    products = [source for source in sources if given.isdisjoint(("age", "born")) and _is_product(source, paths)]
    if products and len(products) < len(sources):
        sources = [source for source in sources if source not in products]
        sources[0].notices += [f"{source.place}: skipped, as a product with no life in it." for source in products]
    names = list(dict.fromkeys(name for source in sources for name in source.header.names))
    problems = problems or unused_renames(reading.renames, names)
    if not sources and not problems:
        cause = "no file of policies is left, besides the defaults, plans and lookups. Check the path."
        problems = [Problem(cause, place=", ".join(map(str, paths)))]
    if problems:
        raise InputError(*problems)
    return gathered([OpenBook(source, reading) for source in sources], reading)


class _File(NamedTuple):
    """A file that was `named`, or else found in a folder, with its sources or the problems of opening it."""

    path: Path
    named: bool
    sources: list[PolicySource]
    problems: list[Problem]


def _opened(path: Path, reading: Reading, scratch: Path, named: bool) -> _File:
    problems: list[Problem] = []
    sources = collected(problems, open_book, path, scratch, reading.locale, reading.renames)
    return _File(path, named, sources or [], problems)


def _without_lookups(files: list[_File]) -> list[_File]:
    """A folder may hold the tables that its policies look values up in."""
    cells = (
        (source.folder, str(cell).strip())
        for file in files
        for source in file.sources
        for record in source.records
        for cell in record.cells.values()
    )
    tables = {file_and_words(text[7:].strip(), folder)[0].resolve() for folder, text in cells if text[:7] == "lookup:"}
    return [file for file in files if file.named or not tables or file.path.resolve() not in tables]


def _without_results(files: list[_File]) -> list[_File]:
    """An earlier result among a folder's books would count its policies twice. Results alone are priced again."""
    results = {file.path for file in files if not file.named and is_earlier_result(file.path, file.sources)}
    books = [file for file in files if file.named or file.path not in results]
    if not books:
        return files
    skipped = sorted(results - {file.path for file in books})
    for path in skipped:
        inputs.forget(path)
    for source in books[0].sources[:1]:
        source.notices += [f"{path}: skipped, as an earlier result. To price it too, name it." for path in skipped]
    return books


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
