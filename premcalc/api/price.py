"""`premcalc.price`: many policies priced from columns that are already in memory."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Unpack

import numpy as np

from premcalc.api.field_types import Fields
from premcalc.api.frames import Frame, result
from premcalc.api.keywords import file_named, in_keywords, warn, with_field_help
from premcalc.book.figures import summary_names
from premcalc.errors import InputError
from premcalc.intake.entry import Entry
from premcalc.intake.frame_book import FrameBook
from premcalc.pricing.book_pricing import LABELS, missing_columns, price_book
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.header_row import read_renames
from premcalc.readers.policies.translations import Translations


@with_field_help()
@in_keywords
def price(
    columns: Any,
    *,
    locale: str | None = None,
    column: Sequence[str] = (),
    translate: Sequence[str] = (),
    defaults: str | PathLike[str] | None = None,
    plans: str | PathLike[str] | None = None,
    frame: Frame = False,
    **fields: Unpack[Fields],
) -> Any:
    """Price a policy for each row of a mapping of arrays, or of a Polars or pandas frame.

    Keyword `fields`, and single values in the mapping, apply to every row. `column`, `translate`, `defaults`
    and `plans` are as the flags of `premcalc batch`.

    Returns the summary's columns, `mortality_used`, `error` and `warning`.
    A row that cannot be priced has NaN figures and its reason in `error`, which is empty for the others. Raises
    `InputError` where the table is wrong as a whole. With `frame`, the result is a frame of the input's own kind,
    with its index and none of its columns; in Polars, a missing figure is null.
    """
    found = Locale.named(locale)
    entry = Entry(None, fields, found, defaults=file_named(defaults, "defaults"), plans=file_named(plans, "plans"))
    table = FrameBook(columns, entry, found, read_renames(column), Translations(translate, entry.plans))
    warn(table.columns.header.warnings)
    keys = (*(heading.key for heading in table.columns.header.fields.values()), *entry.given_values())
    names = summary_names({key.field for key in keys} | table.columns.understood.product_fields())
    if not table.size:
        texts = {name: np.zeros(0, object) for name in LABELS}
        return result({name: np.zeros(0) for name in names} | texts, frame, columns)
    book = table.book()
    results = price_book(book, names)
    if problems := missing_columns(book, results.faults, whole=True):
        raise InputError(*map(table.columns.advised, problems))
    warn(results.warnings)
    return result(results.columns(), frame, columns)
