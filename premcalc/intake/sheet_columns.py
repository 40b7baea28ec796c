"""From a sheet's columns to a book that can be priced, whether they come from a file or from memory."""

from collections.abc import Callable

from premcalc.book.book import Book
from premcalc.book.fields import FIELDS
from premcalc.errors import Problem, quoted
from premcalc.intake.entry import Entry
from premcalc.readers.notation.conventions import Notation
from premcalc.readers.policies.cells import Cells
from premcalc.readers.policies.column_contents import Contents
from premcalc.readers.policies.field_columns import read_columns
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.header_row import Header
from premcalc.readers.policies.sheet_checks import check
from premcalc.readers.policies.understanding import Understanding


class SheetColumns:
    """A sheet's columns, as their `contents` show them to be."""

    def __init__(self, header: Header, contents: Contents, entry: Entry, place: str) -> None:
        self._plans = contents.notation.plans = entry.plans
        self.understood = Understanding(header, contents, entry.given_values(), entry.overrides, place)
        check(self.understood)
        self.header, self.translations = self.understood.header, contents.translations

    def read(self, size: int, cells: Callable[[str, FieldName], Cells], notation: Notation) -> Book:
        """Some rows as the sheet has them, before any flag or default."""
        notation.plans = self._plans
        priced = self.header.priced().items()
        raw = {found: self.translations.applied(found.key, cells(name, found)) for name, found in priced}
        return Book(size, read_columns(raw, notation))

    def advised(self, problem: Problem) -> Problem:
        """A missing field, with the unread columns that may hold it."""
        field = problem.field.rstrip("0123456789")
        columns = self.understood.candidates(field) if field in FIELDS else []
        advice = [f' If {quoted(column)} holds it, give --column "{column}={problem.field}".' for column in columns]
        if field == "term" and not self.understood.has("product"):
            advice.append(" If these are not endowments, give --product first.")
        return problem._replace(message=problem.message + "".join(advice))
