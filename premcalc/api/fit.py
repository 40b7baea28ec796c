"""Fitting mortality laws to a sample, a file of experience, or a life table."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from premcalc.api.keywords import in_keywords
from premcalc.api.option_values import read_option
from premcalc.book.fields import FIELDS
from premcalc.errors import InputError, listed, quoted, refusal, suggest
from premcalc.mortality import fitting, least_squares
from premcalc.mortality.base import RADIX
from premcalc.mortality.fitting import FITTED, SEARCHES, Counts, Data, Fit, Lifetimes
from premcalc.pricing.book_pricing import Advance
from premcalc.readers.assumptions import catalog
from premcalc.readers.assumptions.experience import read_ages, read_data
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.policies import field_values
from premcalc.reports.sections.fitted_laws import ranking

Ages = str | Sequence[float]
METHODS = ("maximum-likelihood", "least-squares")


class Fitting:
    """Some data, described, and each law's fit to them, the best first.

    `advance` is told how many more searches are done, and of how many.
    """

    def __init__(
        self,
        law: str,
        file: Path | None,
        sample: Ages | None,
        scale: str | float | None,
        table: str | None,
        sex: str | None,
        ages: Ages | None,
        locale: Locale | None,
        method: str = METHODS[0],
        advance: Advance = lambda more, total: None,
    ) -> None:
        if (method := method.strip().lower().replace("_", "-").replace(" ", "-")) not in METHODS:
            raise refusal(
                f"{quoted(method)} is no method.{suggest(method, METHODS)} Write {listed(METHODS)}.", "--method"
            )
        self.by_squares = by_squares = method == METHODS[1]
        laws = FITTED if law.lower() == "all" else (law.lower(),)
        if laws[0] not in FITTED:
            raise refusal(
                f"{quoted(law)} cannot be fitted.{suggest(law, FITTED)} Write {listed([*FITTED, 'all'])}.", "LAW"
            )
        if sum(source is not None for source in (file, sample, table)) != 1:
            raise refusal(
                "give one source of data: a file, --sample 35..55, or --table tmi-2019 --sex male --ages 30..90."
            )
        if isinstance(sample, str) and any(letter.isalpha() and letter not in "eE" for letter in sample):
            file, sample = Path(sample), None
        self.warnings: list[str] = []
        sex = sex and read_option("--sex", field_values.parse, FIELDS["sex"], sex, Notation())
        self.source = [str(part) for part in (table, file and file.name, sex) if part]
        span = None if ages is None else read_option("--ages", read_ages, ages)
        if table is not None:
            data: Data = self._from_table(table, sex, span, locale)
        elif file is not None:
            data = read_data(file, locale, sex)
        else:
            died = read_option("--sample", read_ages, sample)
            data = Lifetimes(np.zeros(len(died)), died, np.ones(len(died), bool))
        self.data = _within(_from_scale(data, scale), span)
        self.fits: list[Fit] = []
        searches = len(laws) if by_squares else sum(SEARCHES[name] for name in laws)
        estimate = least_squares.fit if by_squares else fitting.fit
        for name in laws:
            try:
                self.fits.append(estimate(name, self.data, lambda: advance(1, searches)))
            except InputError as error:
                if len(laws) == 1 or name != "pareto":
                    raise
                self.warnings.append(f"pareto is left out: {error}")
        if by_squares or isinstance(self.data, Counts):
            counts = fitting.by_age(self.data)
            self.fits = [
                f._replace(mse=least_squares.mean_squared_error(f, counts)) if f.converged else f for f in self.fits
            ]
        self.fits.sort(key=lambda found: (not found.converged, (found.mse or 0) if by_squares else found.aic))

    def _from_table(self, table: str, sex: str | None, span: Any, locale: Locale | None) -> Counts:
        """A table's ultimate rates, as the deaths that a cohort of the radix would have."""
        source = read_option("--table", catalog.mortality, table, Notation(locale))
        model = source.for_sex(sex)
        if model is None:
            raise refusal(f"{source} has {listed(source.models, 'and')} rates. Name one of them.", "--sex")
        if span is None:
            raise refusal("missing. A law suits only part of a table: give the range, as in 30..90.", "--ages")
        model = model.without_selection()
        if (span % 1).any() or span.min() < model.first_age or span.max() >= model.age_limit:
            whole = f"from {model.first_age:g} to {model.age_limit - 1:g}"
            raise refusal(f"{source} has whole ages {whole}. Stay within them.", "--ages")
        age = np.arange(span.min(), span.max() + 1)
        rates = model.rates(age.astype(np.int64), 1)[:, 0]
        alive = RADIX * np.cumprod(np.append(1, 1 - rates[:-1]))
        real = (rates < 1) & (alive > 0)  # a closing rate of 1 is a convention, not experience
        return Counts(age[real], (alive * rates)[real], alive[real], initial=True, sampled=False)


def _from_scale(data: Data, scale: str | float | None) -> Data:
    """Pareto's scale is the age from which every life is watched; the other laws get the same view."""
    if scale is None:
        return data
    start = read_option("--scale", read_ages, [scale])[0]
    if not isinstance(data, Lifetimes):
        raise refusal("it applies only to ages at death. Drop it.", "--scale")
    if not 0 < start <= data.leave.min():
        raise refusal(f"it must be above 0, and no more than the lowest age, {data.leave.min():g}.", "--scale")
    return data._replace(entry=np.maximum(data.entry, start))


def _within(data: Data, span: Any) -> Data:
    """Only the time lived in a range of ages."""
    if span is None:
        return data
    if isinstance(data, Counts):
        keep = (data.age >= span.min()) & (data.age <= span.max())
        data = data._replace(age=data.age[keep], deaths=data.deaths[keep], exposure=data.exposure[keep])
    else:
        keep = (data.leave >= span.min()) & (data.entry < (end := span.max() + 1))
        entry, leave = np.maximum(data.entry, span.min()), np.minimum(data.leave, end)
        data = Lifetimes(entry[keep], leave[keep], (data.died & (data.leave < end))[keep])
    if not keep.any():
        raise refusal("none of the data lies in that range. Widen it.", "--ages")
    return data


@in_keywords
def fit(
    law: str,
    file: str | PathLike[str] | None = None,
    *,
    sample: Ages | None = None,
    scale: float | None = None,
    table: str | None = None,
    sex: str | None = None,
    ages: Ages | None = None,
    method: str = METHODS[0],
    locale: str | None = None,
) -> list[dict[str, Any]]:
    """Fit pareto, gompertz, makeham, weibull or `all`: a row for each law, the best first.

    The `method` is maximum-likelihood or least-squares. The data are a `file`, a `sample` of ages at death,
    or a `table` over some `ages`.
    """
    found = Fitting(
        law, None if file is None else Path(file), sample, scale, table, sex, ages, Locale.named(locale), method
    )
    return ranking(found.fits).rows()
