"""From a sheet's columns to a book that can be priced, whether they come from a file or from memory."""

from collections.abc import Callable, Sequence
from pathlib import Path

from premcalc.errors import Problem, counted, quoted
from premcalc.policy.book import Book
from premcalc.policy.fields import FIELDS, Key
from premcalc.pricing.book_pricing import Results, price_book
from premcalc.pricing.request import Request
from premcalc.pricing.unfit_cells import emptied, unfit_cells
from premcalc.readers.notation.conventions import Notation
from premcalc.readers.policies.column_contents import Contents
from premcalc.readers.policies.field_columns import Cells, read_columns
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.header_row import Header
from premcalc.readers.policies.translations import Translations
from premcalc.readers.policies.understanding import Understanding


class SheetColumns:
    """`values` gives some of the different cells of a column, by which it is judged."""

    def __init__(
        self,
        header: Header,
        values: Callable[[str], Sequence[object]],
        request: Request,
        translations: Translations,
        place: str,
        folder: Path = Path(),
    ) -> None:
        self.request, self.translations = request, translations
        contents = Contents(values, translations, folder)
        self.understood = Understanding(header, contents, request.given_values(), request.overrides, place)
        self.header = self.understood.header
        self._optional = {
            found.key: name
            for name, found in self.header.priced().items()
            if found.tentative and FIELDS[found.key.field].version > 1 and found.key not in request.overrides
        }

    def read(self, size: int, cells: Callable[[str, FieldName], Cells], notation: Notation) -> Book:
        """Some rows as the sheet has them, before any flag or default."""
        priced = self.header.priced().items()
        raw = {found: self.translations.applied(found.key, cells(name, found)) for name, found in priced}
        return Book(size, read_columns(raw, notation))

    def priced(
        self, written: Book, figures: Sequence[str], known: dict[int, list[Problem]], row_name: Callable[[int], str]
    ) -> tuple[Book, Results]:
        """The rows with their flags and defaults, and their figures.

        A column that has the name of a field by chance never fails a row: there it is left out, with a warning.
        """
        book = self.request.over(written)
        results = price_book(book, figures, known)
        faults = {row: problems for row, problems in results.faults.items() if row not in known}
        unfit = unfit_cells(written, self.request.over, faults, list(self._optional))
        if not unfit:
            return book, results
        book = self.request.over(emptied(written, unfit))
        results = price_book(book, figures, known)
        for key, rows in unfit.items():
            name, first = self._optional[key], int(rows[0])
            results.warnings.append(
                f"{row_name(first)}: the column {quoted(name)} does not fit the field {key} in "
                f"{counted(len(rows), 'row')} from here, and only passes through there ({_why(faults[first], key)}) "
                f'To have such rows refused, give --column "{name}={key}".'
            )
        return book, results

    def advised(self, problem: Problem) -> Problem:
        """A missing field, with the unread columns that may hold it."""
        field = problem.field.rstrip("0123456789")
        columns = self.understood.candidates(field) if field in FIELDS else []
        advice = [f' If {quoted(column)} holds it, give --column "{column}={problem.field}".' for column in columns]
        if field == "term" and not self.understood.has("product"):
            advice.append(" If these are not endowments, give --product first.")
        return problem._replace(message=problem.message + "".join(advice))


def _why(problems: list[Problem], key: Key) -> str:
    """What a row's faults say of a field, or else its first fault, with the field that has it."""
    own = (problem.message for problem in problems if problem.field == str(key))
    return next(own, str(problems[0]))
