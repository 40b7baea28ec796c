"""`quote BOOK --where`: the one policy of a book that a selection leaves, read just as a batch reads it."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from premcalc.batch.open_book import Reading
from premcalc.batch.parts import Part
from premcalc.batch.pipeline import Batch
from premcalc.book.book import Book, FieldColumn
from premcalc.book.fields import Key
from premcalc.errors import InputError, Problem, refusal
from premcalc.intake.scenarios import Scenario
from premcalc.pricing.run import Run

_NAMED = 3  # rows, where a selection leaves several


class OneRow:
    """It stands in for an `Entry`. `warnings` are those of reading the book."""

    def __init__(self, path: Path, reading: Reading, run: Run) -> None:
        self.flags, named, count = reading.entry.flags, list[str](), 0
        with TemporaryDirectory(prefix="premcalc-", ignore_cleanup_errors=True) as scratch:
            batch = Batch([path], reading, Path(scratch), run)
            if batch.problems:
                raise InputError(*batch.problems)
            for part, _ in batch.parts(lambda _: None):
                named += [part.named(row) for row in range(min(part.rows.size, _NAMED - len(named)))]
                self._part, count = part, count + part.rows.size
            self.warnings = list(run.tally.warnings)
            if count != 1:
                raise self._not_one(path, count, named, run)
            self.book()  # while any copy of the file is still there
        run.tally.policies = 1
        run.note({})
        self.rows, self.account = run.tally.rows, f"Rows: {run.tally.account}. This is {named[0]}."

    def _not_one(self, path: Path, count: int, named: list[str], run: Run) -> InputError:
        advice = 'Choose one, as in --where "id=A1", or use premcalc batch.'
        if count:
            left = f"{count:,} rows are left, such as {', '.join(named)}" if run.selection else f"it has {count:,} rows"
            return refusal(f"a quote is of one policy, and {left}. {advice}", place=path)
        return refusal(" ".join(["no row is left.", *run.selection.warnings()]), place=path)

    def book(self, changes: Mapping[Key, FieldColumn] | None = None) -> Book:
        """The policy, with any changes over it."""
        part: Part = self._part
        return part.rows.book(Scenario("", changes or {}))

    def problems(self, faults: Iterable[Problem] = ()) -> list[Problem]:
        """Every mistake, each with its line and its column."""
        return [self._part.placed(0, problem) for problem in self._part.rows.faults.get(0) or faults]
