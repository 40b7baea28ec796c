"""Maximum-likelihood estimates of a law's parameters.

Each law is searched in parameters that are nearly independent and of like size: the logarithm of its
force at the data's mean age, and its slope. Standard errors come from the observed information.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from premcalc.arrays import Floats, Mask
from premcalc.errors import InputError
from premcalc.mortality.base import Mortality
from premcalc.mortality.laws import LAWS

SEARCHES = {"pareto": 1, "gompertz": 2, "makeham": 4, "weibull": 2}
"""The searches that each law takes, from different starts. Makeham's include Gompertz's."""
FITTED = tuple(SEARCHES)


class Lifetimes(NamedTuple):
    """Lives watched from `entry` until `leave`, when each `died` or was lost to view."""

    entry: Floats
    leave: Floats
    died: Mask


class Counts(NamedTuple):
    """Deaths in each year of age. `exposure` is in years lived (Poisson), or if `initial` in lives (binomial).

    Counts made from a life table have no true sample size, and are not `sampled`.
    """

    age: Floats
    deaths: Floats
    exposure: Floats
    initial: bool = False
    sampled: bool = True


Data = Lifetimes | Counts


class Fit(NamedTuple):
    """`errors` lacks a parameter whose error is unknown. `note` qualifies the fit, and `mse` is that of q."""

    law: str
    parameters: dict[str, float]
    errors: dict[str, float]
    log_likelihood: float
    aic: float
    converged: bool = True
    note: str = ""
    mse: float | None = None

    @property
    def model(self) -> Mortality:
        """The fitted law."""
        return LAWS[self.law].build(*self.parameters.values())

    @property
    def value(self) -> str:
        """The law as the `mortality` field takes it."""
        return f"{self.law}:" + ",".join(f"{name}={value:.10g}" for name, value in self.parameters.items())


def log_likelihood(law: Mortality, data: Data) -> float:
    """Poisson counts keep their constant term, so that the figure is a true log-probability."""
    from scipy.special import gammaln, xlogy

    with np.errstate(all="ignore"):
        if isinstance(data, Lifetimes):
            dying = np.log(law.force(data.leave[data.died], np.zeros(1))).sum()
            return float(dying - law.hazard(data.entry, data.leave - data.entry).sum())
        hazard = law.hazard(data.age, np.ones(1))
        if data.initial:
            return float((xlogy(data.deaths, -np.expm1(-hazard)) - (data.exposure - data.deaths) * hazard).sum())
        expected = data.exposure * hazard
        return float((xlogy(data.deaths, expected) - expected - gammaln(data.deaths + 1)).sum())


def observed_rates(counts: Counts) -> Floats:
    """q at each age."""
    crude = counts.deaths / counts.exposure
    return crude if counts.initial else -np.expm1(-crude)


def fitted_rates(law: Mortality, counts: Counts) -> Floats:
    """A law's q at the same ages."""
    with np.errstate(all="ignore"):
        return np.where(counts.age >= law.first_age, -np.expm1(-law.hazard(counts.age, np.ones(1))), np.nan)


def by_age(data: Data) -> Counts:
    """Deaths and years lived in each year of age."""
    if isinstance(data, Counts):
        return data
    age = np.arange(np.floor(data.entry.min()), np.floor(data.leave.max()) + 1)
    lived = np.array([(np.clip(data.leave, x, x + 1) - np.clip(data.entry, x, x + 1)).sum() for x in age])
    # A death on a birthday ends the year just lived, which is where its exposure is.
    last_year = np.maximum(np.ceil(data.leave) - 1, np.floor(data.entry))
    deaths = np.bincount((last_year[data.died] - age[0]).astype(int), minlength=len(age)).astype(float)
    return Counts(age[lived > 0], deaths[lived > 0], lived[lived > 0])


def check_ages(law: str, counts: Counts) -> None:
    """Refuse ages at which a law is not defined."""
    if law == "pareto" and counts.age.min() <= 0:
        raise InputError("pareto has no force of mortality at age 0. Start the ages at 1 or later.")


def fit(law: str, data: Data, searched: Callable[[], None] = lambda: None) -> Fit:
    """The estimate of one law. `searched` is called after each of its searches."""
    counts = by_age(data)
    if not counts.deaths.sum() > 0:
        raise InputError("the data hold no death after any time lived, so no law can be fitted. Check them.")
    if law == "pareto" and isinstance(data, Lifetimes):
        searched()
        return _pareto(data)
    check_ages(law, counts)
    centre = float(np.average(counts.age + 0.5, weights=counts.deaths))
    level = float(np.log(counts.deaths.sum() / counts.exposure.sum()))
    if law != "makeham":
        starts = [[level]] if law == "pareto" else [[level, slope] for slope in (0.1, 1.0)]
        return _search(law, data, counts, PARAMETERS[law](centre), starts, searched)
    simpler = fit("gompertz", data, searched)
    b, c = simpler.parameters.values()
    at_centre = float(np.log(b) + centre * np.log(c))
    starts = [[at_centre, 10 * float(np.log(c)), at_centre - drop] for drop in (2, 5)]
    makeham = _search(law, data, counts, PARAMETERS[law](centre), starts, searched)
    if makeham.log_likelihood > simpler.log_likelihood + 1e-7:
        return makeham
    note = simpler.note or "A is at its bound of 0, where Makeham's law is Gompertz's, and has no standard error."
    return simpler._replace(law=law, parameters={"A": 0.0, **simpler.parameters}, aic=simpler.aic + 2, note=note)


def _pareto(data: Lifetimes) -> Fit:
    """θ = deaths / Σ ln(x / scale), where a life's scale is the age at which it came into view."""
    estimated = not data.entry.all()
    if estimated:
        scale = float(data.leave[data.died].min())
        data = data._replace(entry=np.maximum(data.entry, scale), leave=np.maximum(data.leave, scale))
    deaths = int(data.died.sum())
    with np.errstate(all="ignore"):
        theta = float(deaths / np.log(data.leave / data.entry).sum())
    if not 0 < theta < np.inf:
        raise InputError("pareto needs ages above 0 that are not all equal to its scale. Give --scale, or more ages.")
    value = log_likelihood(LAWS["pareto"].build(theta), data)
    note = f"The scale is estimated as the lowest age at death, {data.entry.min():g}; --scale fixes it."
    aic = 2 * (1 + estimated) - 2 * value
    return Fit("pareto", {"theta": theta}, {"theta": theta / deaths**0.5}, value, aic, note=note if estimated else "")


Natural = Callable[[Floats], list[float]]
PARAMETERS: dict[str, Callable[[float], Natural]] = {
    "pareto": lambda x: lambda p: [np.exp(p[0]) * x],
    "gompertz": lambda x: lambda p: [np.exp(p[0] - x * p[1] / 10), np.exp(p[1] / 10)],
    "makeham": lambda x: lambda p: [np.exp(p[2]), np.exp(p[0] - x * p[1] / 10), np.exp(p[1] / 10)],
    "weibull": lambda x: lambda p: [np.exp(p[0] - 5 * p[1] * np.log(x)), 5 * p[1]],
}


def _search(
    law: str, data: Data, counts: Counts, natural: Natural, starts: list[list[float]], searched: Callable[[], None]
) -> Fit:
    from scipy.optimize import minimize

    deaths = float(counts.deaths.sum())

    def cost(point: Floats) -> float:
        value = -log_likelihood(LAWS[law].build(*natural(point)), data) / deaths
        return value if np.isfinite(value) and (law != "weibull" or point[1] > -0.2) else 1e100

    with np.errstate(all="ignore"):
        options = {"xatol": 1e-7, "fatol": 1e-13, "maxfev": 2000}
        ends = []
        for start in starts:
            ends.append(minimize(cost, start, method="Nelder-Mead", options=options))
            searched()
        point = min(ends, key=lambda end: end.fun).x
        converged, covariance = False, np.zeros((len(point), len(point)))
        for _ in range(8):  # Newton's steps finish the search, and show whether this is a true maximum
            curvature = _derivative(lambda p: _derivative(cost, p, 1e-3), point, 1e-3)
            if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature)[0] < 1e-8:
                break
            covariance = np.linalg.inv(curvature) / deaths
            step = covariance @ _derivative(cost, point, 1e-3) * deaths
            point = point - step if cost(point - step) <= cost(point) + 1e-13 else point
            if converged := bool(np.abs(step).max() < 1e-5):
                break
        values, slopes = [float(v) for v in natural(point)], _derivative(natural, point, 1e-5)
        errors = np.sqrt(np.diag(slopes.T @ covariance @ slopes))
    names, value = LAWS[law].parameters, -cost(point) * deaths
    note = "" if converged else "The search did not converge: these data do not settle this law's parameters."
    if converged and not LAWS[law].valid(*values):
        converged, note = False, f"The search did not converge within the law's range ({LAWS[law].rule})."
    known = dict(zip(names, errors.tolist(), strict=True)) if converged and counts.sampled else {}
    return Fit(law, dict(zip(names, values, strict=True)), known, value, 2 * len(names) - 2 * value, converged, note)


def _derivative(function: Callable[[Floats], ArrayLike], point: Floats, step: float) -> Floats:
    """Central differences of the fourth order, one row for each parameter."""

    def change(shift: Floats) -> Floats:
        return np.asarray(np.subtract(function(point + shift), function(point - shift)), float)

    return np.array([(8 * change(shift) - change(2 * shift)) / (12 * step) for shift in step * np.eye(len(point))])
