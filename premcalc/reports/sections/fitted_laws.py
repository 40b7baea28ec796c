"""Tables of mortality laws fitted to data: their ranking, their parameters, and fitted beside observed qₓ.

Deaths, exposures and rates have shape (ages,).
"""

from collections.abc import Sequence

import numpy as np

from premcalc.mortality.base import RADIX
from premcalc.mortality.fitting import Data, Fit, Lifetimes, by_age, fitted_rates, observed_rates
from premcalc.reports.document import Chart, Column, Report, Section, Style
from premcalc.reports.language import in_a_document, in_words, later, tr, tr_count
from premcalc.reports.sections.value_words import LETTERS, word

SECTIONS = ("fits", "parameters", "rates")
_FORMULAS = {"gompertz": "μₓ = B cˣ", "makeham": "μₓ = A + B cˣ", "weibull": "μₓ = k xⁿ", "pareto": "μₓ = θ / x"}


def ranking(fits: Sequence[Fit]) -> Section:
    """A row for each law. One that did not converge has no value to paste."""
    columns = [
        Column.of("law", tr("Law"), "text", [fit.law for fit in fits]),
        Column.of("log_likelihood", tr("Log-likelihood"), "years", [fit.log_likelihood for fit in fits]),
        Column.of("aic", "AIC", "years", [fit.aic for fit in fits]),
        Column.of("converged", tr("Converged"), "text", [fit.converged for fit in fits]),
        Column.of("mortality", "--mortality", "text", [fit.value if fit.converged else None for fit in fits]),
    ]
    for name in dict.fromkeys(name for fit in fits for name in fit.parameters):
        estimates = [fit.parameters.get(name) if fit.converged else None for fit in fits]
        columns.append(Column.of(name, name, "figure", estimates))
        columns.append(Column.of(f"{name}_se", f"{name} s.e.", "figure", [fit.errors.get(name) for fit in fits]))
    if any(fit.mse is not None for fit in fits):
        columns.append(Column.of("mse", tr("Mean squared error"), "figure", [fit.mse for fit in fits]))
    by_aic = any(np.isfinite(fit.aic) for fit in fits)
    notes = [f"{_name(fit)}: {_note(fit)}" for fit in fits if fit.note]
    best_first = tr("Laws, best first by AIC") if by_aic else tr("Laws, best first by mean squared error")
    section = Section("fits", best_first if len(fits) > 1 else tr("Fit"), columns, notes)
    shown = section.only(*(("log_likelihood", "aic") if by_aic else ()), "mse").columns
    return section.seen_as([columns[0]._replace(values=[_name(fit) for fit in fits]), *shown])


def _name(fit: Fit) -> str:
    return fit.law.title() if in_words() else fit.law


def _note(fit: Fit) -> str:
    """The fitting's own note is in English, and speaks of flags."""
    if not in_words():
        return fit.note
    if not fit.converged:
        return tr("The search did not converge: these data do not settle this law's parameters.")
    if fit.law == "pareto":
        return tr("The scale is estimated as the lowest age at death.")
    return tr("A is at its bound of 0, where Makeham's law is Gompertz's, and has no standard error.")


def _parameters(fits: Sequence[Fit]) -> Section:
    rows = [(fit, name) for fit in fits if fit.converged for name in fit.parameters]
    columns = [
        Column.of("law", tr("Law"), "text", [fit.law for fit, _ in rows]),
        Column.of("parameter", tr("Parameter"), "text", [name for _, name in rows]),
        Column.of("estimate", tr("Estimate"), "figure", [fit.parameters[name] for fit, name in rows]),
        Column.of("standard_error", tr("Standard error"), "figure", [fit.errors.get(name) for fit, name in rows]),
    ]
    names = [LETTERS.get(name, name) if in_words() else name for _, name in rows]
    named = [columns[0]._replace(values=[_name(fit) for fit, _ in rows]), columns[1]._replace(values=names)]
    shown = [column for column in columns[2:] if column.name == "estimate" or any(column.values)]
    laws = "; ".join(f"{_name(fit)}: {_FORMULAS[fit.law]}" for fit in fits if fit.converged)
    return Section("parameters", tr("Parameters"), columns).seen_as([*named, *shown], notes=[f"{laws}."])


def _rates(fits: Sequence[Fit], data: Data) -> Section:
    counts = by_age(data)
    columns = [
        Column.of("age", tr("Age"), "age", counts.age),
        Column.of("deaths", tr("Deaths"), "years", counts.deaths),
        Column.of("exposure", tr("Exposure"), "years", counts.exposure),
        Column.of("observed", tr("Observed"), "chance", observed_rates(counts)),
    ]
    for fit in (fit for fit in fits if fit.converged):
        name = f"fitted_{fit.law}" if len(fits) > 1 else "fitted"
        columns.append(Column.of(name, fit.law.title(), "chance", fitted_rates(fit.model, counts)))
    return Section("rates", tr("Fitted against observed q"), columns)


def _described(data: Data, style: Style) -> str:
    ages = data.leave if isinstance(data, Lifetimes) else data.age
    span = {"first": style.figure(float(ages.min()), "figure"), "last": style.figure(float(ages.max()), "figure")}
    if isinstance(data, Lifetimes):
        counts = {"n": style.figure(len(ages), "whole"), "died": style.figure(int(data.died.sum()), "whole")}
        return tr_count(
            "{n} life, of whom {died} died, at ages {first} to {last}",
            "{n} lives, of whom {died} died, at ages {first} to {last}",
            len(ages),
            **counts,
            **span,
        )
    if not data.sampled:
        message = later(
            "a life table at ages {first} to {last}, as a cohort of {size}: no sample size, so no standard errors"
        )
        return tr(message, size=style.figure(int(RADIX), "whole"), **span)
    unit, deaths = tr("lives (binomial)") if data.initial else tr("years lived (Poisson)"), round(data.deaths.sum())
    return tr(
        "{deaths} deaths at ages {first} to {last}, with exposures in {unit}",
        deaths=style.figure(deaths, "whole"),
        unit=unit,
        **span,
    )


def fit_report(fits: Sequence[Fit], data: Data, source: Sequence[str], by_squares: bool, style: Style) -> Report:
    """Every section. `source` names the data. On a terminal, each law is given as the flag that prices with it."""
    facts = [(tr("Data"), _described(data, style))]
    facts[:0] = [(tr("Source"), ", ".join(word(part, style) for part in source))] if source else []
    for fit in (fit for fit in fits if fit.converged):
        facts.append((fit.law.title(), word(fit.value, style) if in_a_document() else f"--mortality {fit.value}"))
    laws = tr("Each law") if len(fits) > 1 else fits[0].law.title()
    headline = (
        tr("{laws} by least squares.", laws=laws) if by_squares else tr("{laws} by maximum likelihood.", laws=laws)
    )
    rates = _rates(fits, data)
    fitted = {
        column.heading: (rates.values("age"), column.values) for column in rates.columns if "fitted" in column.name
    }
    observed = {tr("Observed"): (rates.values("age"), rates.values("observed"))}
    chart = Chart(tr("Probability of dying within a year"), tr("Age"), fitted, observed, logarithmic=True)
    return Report(headline, facts, [ranking(fits), _parameters(fits), rates], style, charts=[chart])
