"""`premcalc.price`: many policies priced from columns that are already in memory."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from premcalc import inputs
from premcalc.api.field_types import Fields
from premcalc.api.frames import Frame, is_pandas, result
from premcalc.api.keywords import file_named, in_keywords, warn, with_field_help
from premcalc.errors import InputError
from premcalc.intake.entry import Entry
from premcalc.intake.frame_book import FrameBook
from premcalc.intake.written_rows import WrittenRows
from premcalc.pricing.book_pricing import LABELS, Results, missing_columns
from premcalc.pricing.pricing_run import PricingRun
from premcalc.pricing.run import Run
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.header_row import read_renames
from premcalc.readers.policies.translations import Translations
from premcalc.reports.formats.run_record import write_record
from premcalc.reports.sections.group_keys import SCENARIO


@with_field_help()
@in_keywords
@inputs.guarding
def price(
    policies: Any = None,
    /,
    *,
    columns: Any = None,
    where: str | Sequence[str] = (),
    in_force: bool = False,
    scenarios: str | PathLike[str] | Mapping[str, Mapping[str, Any]] | None = None,
    by: str | Sequence[str] | None = None,
    record: str | PathLike[str] | None = None,
    locale: str | None = None,
    column: Sequence[str] = (),
    translate: Sequence[str] = (),
    defaults: str | PathLike[str] | None = None,
    plans: str | PathLike[str] | None = None,
    frame: Frame = False,
    **fields: Unpack[Fields],
) -> Any:
    """Price a policy for each row of a mapping of arrays, or of a Polars or pandas frame.

    Keyword `fields`, and single values in the mapping, apply to every row. The other keywords are as the flags of
    `premcalc batch`, and `scenarios` may also be a mapping. With no first argument, `columns` is the policies.

    Returns the summary's columns, `mortality_used`, `error` and `warning`; with a selection or scenarios, also each
    result's `row` in the input; or with `by`, the totals. A row that cannot be priced has NaN figures and its reason in
    `error`, which is empty for the others. Raises `InputError` where the table is wrong as a whole. With `frame`, the
    result is a frame of the input's own kind, with its index and none of its columns; in Polars, a missing figure is
    null.
    """
    policies, columns = (columns, None) if policies is None else (policies, columns)
    found = Locale.named(locale)
    run = Run(where, in_force, scenarios, by, found, recorded=record is not None)
    entry = Entry(None, fields, found, defaults=file_named(defaults, "defaults"), plans=file_named(plans, "plans"))
    table = FrameBook(policies, entry, found, read_renames(column), Translations(translate, entry.plans))
    rows = taken_rows(table, run)
    pricing, results = PricingRun(run, table.fields, columns or (), rows=not run.by), []
    if rows:
        part = pricing.price(rows)
        if problems := missing_columns(part.book, part.results[0].faults, whole=True):
            raise InputError(*map(table.columns.advised, problems))
        pricing.add(part, lambda row, problem: problem._replace(place=f"row {rows.origin(row)}"))
        results = part.results
    pricing.finish()
    warn([*run.tally.warnings, *(map(str, run.tally.problems[:1]) if run.by else ())])
    if record is not None:
        write_record(Path(record))
    if run.by:
        totals = {own.name: np.array(own.values) for own in pricing.totals.section().columns}
        return result(totals, "pandas" if frame is True and is_pandas(policies) else frame)
    return _by_row(results or [Results.blank(pricing.figures, 0)] * len(run.scenarios), pricing, rows, frame, policies)


def taken_rows(table: FrameBook, run: Run) -> WrittenRows | None:
    """The rows of a table that a run takes, if there are any."""
    run.check([table.columns.header], table.fields)
    run.tally.warn(table.columns.header.warnings)
    rows = table.rows().selected(run.selection) if table.size else None
    run.tally.excluded = table.size - (rows.size if rows else 0)
    run.tally.warn(run.selection.warnings())
    return rows if rows and rows.size else None


def _by_row(results: list[Results], pricing: PricingRun, rows: WrittenRows | None, frame: Frame, like: Any) -> Any:
    """Each policy's scenarios stand together."""
    run, each = pricing.run, [found.columns() for found in results]
    if not run.selection and not run.names:
        return result({name: each[0][name] for name in (*pricing.figures, *LABELS)}, frame, like)
    size = rows.size if rows else 0
    row = (np.arange(size) if not rows or rows.taken is None else rows.taken).repeat(len(results))
    found = {"row": row} | ({SCENARIO: np.tile(np.array(run.names, object), size)} if run.names else {})
    found |= {name: np.column_stack([own[name] for own in each]).ravel() for name in (*pricing.figures, *LABELS)}
    return result(found, frame, like.iloc[row] if is_pandas(like) else None)
