"""The one policy of a quote: from its own file and fields, or as a row of a book."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from premcalc.errors import refusal
from premcalc.intake.entry import SHEETS, Entry

if TYPE_CHECKING:
    from premcalc.batch.one_row import OneRow


class FromBook(NamedTuple):
    """The options that choose a book's row, and say how the book is read."""

    where: str | Sequence[str] = ()
    in_force: bool = False
    column: Sequence[str] = ()
    translate: Sequence[str] = ()


def policy_entry(file: Path | None, entry_of: Callable[[Path | None], Entry], options: FromBook) -> "Entry | OneRow":
    """`entry_of` gives the flags over a file of one policy, or over none."""
    if not any(options) and not (file and file.suffix.lower().partition("#")[0] in SHEETS):
        return entry_of(file)
    if file is None:
        flag = next(name for name, given in options._asdict().items() if given).replace("_", "-")
        raise refusal("this is for a book of policies. Name its file, or drop this.", f"--{flag}")
    from premcalc.batch.one_row import OneRow
    from premcalc.batch.open_book import Reading
    from premcalc.pricing.run import Run
    from premcalc.readers.policies.header_row import read_renames
    from premcalc.readers.policies.translations import Translations

    entry = entry_of(None)
    reading = Reading(entry, entry.locale, read_renames(options.column), Translations(options.translate, entry.plans))
    return OneRow(file, reading, Run(options.where, options.in_force, locale=entry.locale))
