"""Ages from dates. Dates are days since 1970."""

import numpy as np

from premcalc.arrays import Floats, Ints


def _months_later(date: Floats, months: Ints) -> Floats:
    """The same day so many months on, or that month's last day if it is shorter."""
    day = date.astype("datetime64[D]")
    month = day.astype("datetime64[M]")
    first, following = ((month + (months + ahead).astype("timedelta64[M]")).astype("datetime64[D]") for ahead in (0, 1))
    later: Floats = np.minimum(first + (day - month), following - np.timedelta64(1, "D")).astype(float)
    return later


def calendar_year(date: Floats) -> Ints:
    """The year of each date."""
    return date.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64) + 1970


def age_on(born: Floats, start: Floats, basis: str) -> Floats:
    """The age at `start`. Six calendar months past a birthday is nearest to the next one."""
    months = np.subtract(
        *(date.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) for date in (start, born))
    )
    months -= _months_later(born, months) > start
    last = months // 12
    if basis == "exact":
        birthday, following = _months_later(born, 12 * last), _months_later(born, 12 * last + 12)
        exact: Floats = last + (start - birthday) / (following - birthday)
        return exact
    return np.asarray({"last": last, "next": last + 1, "nearest": (months + 6) // 12}[basis], float)
