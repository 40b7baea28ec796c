"""Files of policies, worked through part by part, so that a book of any size fits in memory."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from premcalc.batch.books import open_books, unused_translations
from premcalc.batch.open_book import Reading
from premcalc.batch.parts import Part, worked_through
from premcalc.batch.reading_report import described
from premcalc.errors import Problem
from premcalc.pricing.pricing_run import PricedPart, PricingRun
from premcalc.pricing.run import Run
from premcalc.readers.policies.policy_source import ROWS
from premcalc.reports.sections.how_read import HowRead

R = TypeVar("R")


class Batch:
    """Every file is opened and checked first. It must not be priced if it has `problems`."""

    def __init__(self, paths: Sequence[Path], reading: Reading, scratch: Path, run: Run) -> None:
        self.entry, self.run, self.tally = reading.entry, run, run.tally
        self.books = open_books(paths, reading, scratch)
        self.several = len(paths) > 1 or len(self.books) > 1 or any(path.is_dir() for path in paths)
        keys = {found.key for book in self.books for found in book.header.fields.values()}
        self.fields = {key.field for key in (*keys, *self.entry.given_values())}
        """Those that any of its policies may have."""
        self.fields.update(*(file.columns.understood.product_fields() for book in self.books for file in book.files()))
        run.check([book.header for book in self.books], self.fields)
        for book in self.books:
            self.tally.warn(book.warnings(run.columns_used(book.header)))
        self.tally.warn(unused_translations(self.books, reading.translations))
        self.problems: list[Problem] = [problem for book in self.books for problem in book.problems()]

    def how_read(self) -> list[HowRead]:
        """What was understood of each file."""
        return [described(book, self.run.columns_used(book.header)) for book in self.books]

    def parts(self, work: Callable[[Part], R], most_rows: int = ROWS) -> Iterator[tuple[Part, R]]:
        """Each part that has rows to take, with the result of some work on it, in order."""
        return worked_through(self.books, self.run.selection, work, self.tally, most_rows)

    def priced(self, pricing: PricingRun, most_rows: int = ROWS) -> Iterator[tuple[Part, PricedPart]]:
        """Price and count each part."""
        for part, priced in self.parts(lambda part: pricing.price(part.rows), most_rows):
            pricing.add(priced, part.placed)
            yield part, priced
        pricing.finish()

    def count(self) -> int:
        """The number of policies that are read, without pricing them."""
        return sum(len(part.lines) for book in self.books for part in book.source.chunks())
