"""`premcalc.price`: many policies priced from columns that are already in memory."""

import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.engine.summary import summary_names
from premcalc.errors import InputError
from premcalc.pricing.book_pricing import missing_columns
from premcalc.pricing.frame_book import FrameBook
from premcalc.pricing.request import Request
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.header_row import read_renames
from premcalc.readers.policies.translations import Translations


def price(
    columns: Any,
    *,
    locale: str | None = None,
    column: Sequence[str] = (),
    translate: Sequence[str] = (),
    defaults: str | PathLike[str] | None = None,
    **fields: Any,
) -> dict[str, NDArray[Any]]:
    """Price a policy for each row of a mapping of arrays, or of a Polars or pandas frame.

    Keyword `fields`, and single values in the mapping, apply to every row. `column`, `translate` and `defaults`
    are as the flags of `premcalc batch`. Returns the summary's columns, `mortality_used` and `error`. A row that
    cannot be priced has NaN figures and its reason in `error`, which is empty for the others. Raises `InputError`
    where the table is wrong as a whole.
    """
    found = Locale.named(locale)
    request = Request(None, fields, found, defaults=None if defaults is None else Path(defaults))
    table = FrameBook(columns, request, found, read_renames(column), Translations(translate))
    for warning in table.columns.header.warnings:
        _warn(warning.lstrip(": "))
    keys = (*(heading.key for heading in table.columns.header.fields.values()), *request.given_values())
    names = summary_names({key.field for key in keys} | table.columns.understood.product_fields())
    if not table.size:
        texts = {name: np.zeros(0, object) for name in ("mortality_used", "error")}
        return {name: np.zeros(0) for name in names} | texts
    book, results = table.columns.priced(table.read(), names, {}, lambda row: f"row {row}")
    if problems := missing_columns(book, results.faults, whole=True):
        raise InputError(*map(table.columns.advised, problems))
    for warning in results.warnings:
        _warn(warning)
    return results.columns()


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=3)
