"""Least-squares estimates of a law's parameters: those with the least mean squared error of the one-year q.

Every age counts alike, so the highest rates decide the fit. There are no standard errors, and no AIC.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from premcalc.arrays import Floats
from premcalc.errors import InputError
from premcalc.mortality.fitting import (
    PARAMETERS,
    Counts,
    Data,
    Fit,
    by_age,
    check_ages,
    fitted_rates,
    log_likelihood,
    observed_rates,
)
from premcalc.mortality.laws import LAWS

_SLOPES, _CONSTANT_BELOW = (0.5, 1.5), (2, 6)  # from which the searches start
_CLOSE = 1e-15


def mean_squared_error(found: Fit, counts: Counts) -> float:
    """Of a fit's q, over the ages."""
    return float(np.mean((fitted_rates(found.model, counts) - observed_rates(counts)) ** 2))


def fit(law: str, data: Data, searched: Callable[[], None] = lambda: None) -> Fit:
    """The estimate of one law. Ages at death are first turned into a rate for each year of age."""
    from scipy.optimize import least_squares

    counts, names = by_age(data), LAWS[law].parameters
    observed = observed_rates(counts)
    if np.count_nonzero(observed) < len(names):
        raise InputError(f"{law} needs deaths at {len(names)} ages or more. Give more data.")
    check_ages(law, counts)
    natural, size = PARAMETERS[law](float(np.average(counts.age + 0.5, weights=observed))), observed.mean()
    level = float(np.log(np.average(observed, weights=observed)))

    def errors(point: Floats) -> Floats:
        fitted = fitted_rates(LAWS[law].build(*natural(point)), counts)
        return np.asarray(np.nan_to_num(fitted - observed, nan=1.0) / size)

    starts = {(level, slope, level - below)[: len(names)] for slope, below in product(_SLOPES, _CONSTANT_BELOW)}
    with np.errstate(all="ignore"):
        ends = [
            least_squares(errors, start, "3-point", xtol=_CLOSE, ftol=_CLOSE, gtol=_CLOSE) for start in sorted(starts)
        ]
        best = min(ends, key=lambda end: end.cost)
        values = [float(value) for value in natural(best.x)]
    searched()
    converged = bool(best.success and np.isfinite(values).all() and LAWS[law].valid(*values))
    note = "" if converged else f"The search did not converge within the law's range ({LAWS[law].rule})."
    likelihood = log_likelihood(LAWS[law].build(*values), data) if converged else np.nan
    return Fit(law, dict(zip(names, values, strict=True)), {}, likelihood, np.nan, converged, note)
