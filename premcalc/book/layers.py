"""Where several give a field, the order is: a flag, the policy or row, its plan or product file, and the defaults."""

from collections.abc import Iterable, Mapping

import numpy as np

from premcalc.arrays import take
from premcalc.book.book import NUMBER, PER_INSTALMENT, Book, FieldColumn
from premcalc.book.fields import GIVES_WAY_TO, Key
from premcalc.book.product_files import with_product_defaults
from premcalc.book.relative_values import Columns, made_absolute, without_relatives

_PRODUCT, _PREMIUM, _FREQUENCY = Key("product"), Key("premium"), Key("frequency")
_NO_FREQUENCY = "it is the amount of one instalment, and with no frequency that is taken as yearly. Give frequency."


def underlaid(written: Book, flags: Mapping[Key, FieldColumn], defaults: dict[Key, FieldColumn]) -> Book:
    """The rows with their product files and the defaults in their empty cells. A flag may name the product file."""
    named = {key: column for key, column in defaults.items() if key == _PRODUCT}
    product = flags.get(_PRODUCT) or written.with_defaults(named).columns.get(_PRODUCT)
    flagged = {key.field for key in flags}
    left_out = {field for field, others in GIVES_WAY_TO.items() if flagged.intersection(others)}
    book = with_product_defaults(written, product, left_out) if product else written
    return book.with_defaults({key: column for key, column in defaults.items() if key.field not in left_out})


def overlaid(book: Book, *layers: tuple[Columns, Iterable[str]], scenario: Columns) -> Book:
    """A book with layers of flags over it, and a scenario's changes over those, ready to price.

    Each layer comes with the fields that may add a life.
    """
    own_frequency = book.columns.get(_FREQUENCY)
    for flags, adds_lives in layers:
        book = book.overridden(made_absolute(flags, book.columns), adds_lives)
    book = book.overridden(made_absolute(scenario, book.columns, every_basis=True), ())
    columns = without_relatives(book.columns)
    if _PREMIUM in columns:
        empty = FieldColumn.empty(book.size)
        frequency = columns.get(_FREQUENCY, empty)
        if own_frequency and _PREMIUM not in scenario and not any(_PREMIUM in flags for flags, _ in layers):
            frequency = own_frequency.where(own_frequency.filled(), frequency)
        columns[_PREMIUM] = _as_yearly(columns[_PREMIUM], frequency)
    return Book(book.size, columns, book.lives)


def _as_yearly(premium: FieldColumn, frequency: FieldColumn) -> FieldColumn:
    """A year's total, in the rows that give the amount of one instalment."""
    if not premium.remarks or PER_INSTALMENT not in premium.remarks.values:
        return premium
    rows = premium.remarks.holds(lambda remark: remark is PER_INSTALMENT) & premium.holds(lambda v: v is NUMBER)
    times = take(np.array([value if isinstance(value, int) else 1 for value in frequency.values]), frequency.codes)
    remarks = FieldColumn([None, _NO_FREQUENCY], (rows & ~frequency.filled()).astype(np.int8))
    yearly = premium._replace(stored=premium.numbers_or_nan() * np.where(rows, times, 1), places=None, remarks=remarks)
    continuous = rows & frequency.holds(lambda value: value == "continuous")
    return yearly.refused(continuous, lambda _: "a continuous premium has no instalment. Give the year's total.")
