"""When the lines of a CSV file can start the output's lines as they stand, which saves writing each cell.

The output is the same either way.
"""

import polars as pl

from premcalc.arrays import Mask
from premcalc.batch.open_book import OpenBook
from premcalc.book.fields import Key
from premcalc.readers.policies.plain_lines import PlainLines, integers_if_exact
from premcalc.readers.policies.policy_source import Chunk
from premcalc.reports.sections.result_rows import whole_if_all_are


def may_be_copied(opened: OpenBook, delimiter: str) -> bool:
    """Whether its first rows suggest that all can be copied to a CSV with this delimiter."""
    sample = opened.sample
    if sample is None or sample.progress >= 1 or not (delimiter and sample.split_by == delimiter and sample.inert):
        return False
    if sample.widths is not None:
        return False
    if "benefit" not in sample.frame:
        return True
    whole = integers_if_exact(sample.frame["benefit"]).dtype.is_integer()
    return whole and Key("benefit") not in opened.entry.overrides


def copied_lines(chunk: Chunk, benefits: pl.Series | None, kept: Mask) -> pl.Series | None:
    """A chunk's lines, unless the output would change a cell.

    `benefits` take the place of its column of that name, if it has one, except in the rows where that is `kept`.
    """
    if not isinstance(chunk.cells, PlainLines) or not chunk.inert:
        return None
    if benefits is not None:
        benefits = whole_if_all_are(benefits)
        if benefits.dtype.is_float():
            return None
        given = chunk.cells.kept["benefit"]
        same = benefits.cast(given.dtype).eq_missing(given)
        if not (same | pl.Series(kept)).all():
            return None
    return chunk.cells.texts()
