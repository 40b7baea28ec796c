"""Tables of mortality laws fitted to data: their ranking, their parameters, and fitted beside observed qₓ.

Deaths, exposures and rates have shape (ages,).
"""

from collections.abc import Sequence

import numpy as np

from premcalc.mortality.fitting import Data, Fit, by_age, fitted_rates, observed_rates
from premcalc.reports.document import Column, Report, Section, Style

SECTIONS = ("fits", "parameters", "rates")


def ranking(fits: Sequence[Fit]) -> Section:
    """A row for each law. One that did not converge has no value to paste."""
    columns = [
        Column.of("law", "Law", "text", [fit.law for fit in fits]),
        Column.of("log_likelihood", "Log-likelihood", "years", [fit.log_likelihood for fit in fits]),
        Column.of("aic", "AIC", "years", [fit.aic for fit in fits]),
        Column.of("converged", "Converged", "text", [fit.converged for fit in fits]),
        Column.of("mortality", "--mortality", "text", [fit.value if fit.converged else None for fit in fits]),
    ]
    for name in dict.fromkeys(name for fit in fits for name in fit.parameters):
        estimates = [fit.parameters.get(name) if fit.converged else None for fit in fits]
        columns.append(Column.of(name, name, "figure", estimates))
        columns.append(Column.of(f"{name}_se", f"{name} s.e.", "figure", [fit.errors.get(name) for fit in fits]))
    if any(fit.mse is not None for fit in fits):
        columns.append(Column.of("mse", "Mean squared error", "figure", [fit.mse for fit in fits]))
    by_aic = any(np.isfinite(fit.aic) for fit in fits)
    notes = [f"{fit.law}: {fit.note}" for fit in fits if fit.note]
    section = Section(
        "fits",
        f"Laws, best first by {'AIC' if by_aic else 'mean squared error'}" if len(fits) > 1 else "Fit",
        columns,
        notes,
    )
    return section._replace(view=[section.only("law", *(("log_likelihood", "aic") if by_aic else ()), "mse")])


def _parameters(fits: Sequence[Fit]) -> Section:
    rows = [(fit, name) for fit in fits if fit.converged for name in fit.parameters]
    columns = [
        Column.of("law", "Law", "text", [fit.law for fit, _ in rows]),
        Column.of("parameter", "Parameter", "text", [name for _, name in rows]),
        Column.of("estimate", "Estimate", "figure", [fit.parameters[name] for fit, name in rows]),
        Column.of("standard_error", "Standard error", "figure", [fit.errors.get(name) for fit, name in rows]),
    ]
    return Section("parameters", "Parameters", columns)


def _rates(fits: Sequence[Fit], data: Data) -> Section:
    counts = by_age(data)
    columns = [
        Column.of("age", "Age", "age", counts.age),
        Column.of("deaths", "Deaths", "years", counts.deaths),
        Column.of("exposure", "Exposure", "years", counts.exposure),
        Column.of("observed", "Observed", "chance", observed_rates(counts)),
    ]
    for fit in (fit for fit in fits if fit.converged):
        name = f"fitted_{fit.law}" if len(fits) > 1 else "fitted"
        columns.append(Column.of(name, fit.law.title(), "chance", fitted_rates(fit.model, counts)))
    return Section("rates", "Fitted against observed q", columns)


def fit_report(fits: Sequence[Fit], data: Data, described: str, method: str, style: Style) -> Report:
    """Every section."""
    facts = [("Data", described), *((fit.law.title(), f"--mortality {fit.value}") for fit in fits if fit.converged)]
    headline = f"{'Each law' if len(fits) > 1 else fits[0].law.title()} by {method}."
    return Report(headline, facts, [ranking(fits), _parameters(fits), _rates(fits, data)], style)
