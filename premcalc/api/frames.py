"""Results as a frame, for the functions that take `frame=True`."""

from collections.abc import Mapping
from functools import cache
from typing import Any, Literal

import numpy as np

from premcalc.api.keywords import as_keywords
from premcalc.errors import quoted, refusal

Frame = bool | Literal["polars", "pandas"]
"""True is a frame of the input's own kind, or else Polars'."""


def is_pandas(table: object) -> bool:
    """Whether something is pandas' own, without importing that."""
    return type(table).__module__.startswith("pandas")


def result(columns: Mapping[str, Any], frame: Frame, like: Any = None) -> Any:
    """Columns as they are, or as a frame. That has the index of a pandas frame that it is `like`."""
    columns = dict(columns)
    for name in columns.keys() & {"error", "warning"}:
        rows = np.flatnonzero(columns[name])
        columns[name][rows] = list(map(cache(as_keywords), columns[name][rows]))
    if not frame:
        return columns
    from_pandas = is_pandas(like)
    if frame == "pandas" or (frame is True and from_pandas):
        import pandas as pd

        return pd.DataFrame(columns, index=like.index if from_pandas else None)
    if frame not in (True, "polars"):
        raise refusal(f'{quoted(frame)} is no kind of frame. Write True, "polars" or "pandas".', "frame")
    import polars as pl

    plain = {
        name: column.tolist() if getattr(column, "dtype", 0) == np.object_ else column
        for name, column in columns.items()
    }
    return pl.DataFrame(plain, strict=False, nan_to_null=True)
