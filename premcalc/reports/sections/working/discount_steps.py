"""The steps that give v, the value at issue of 1 due a year later, under each kind of interest."""

import math
from collections.abc import Iterator

import numpy as np

from premcalc.contract.curves import CIR, ShortRate
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import basis_words
from premcalc.reports.sections.working.steps import Step, number, under_title


def discount_steps(case: QuotedPolicy) -> list[Step]:
    """The first year's discount, and how later ones follow from the basis."""
    basis, interest = case.policies.basis, basis_words.interest(case)
    v = float(basis.discount(np.ones(1))[0])
    if isinstance(model := basis.curve, ShortRate):
        said = tr(
            "At {interest}. vᵗ stands for the model's price of 1 due at time t, shown here for t = 1.",
            interest=interest,
        )
        # Without volatility the two models are one, and the second's formula divides by it.
        steps = _cir(model, v) if isinstance(model, CIR) and model.sigma else _vasicek(model, v)
        return under_title(tr("Discount"), said, steps)
    said = tr("At {interest}.", interest=interest)
    if not basis.flat:
        said += " " + tr("vᵗ is the product of each year's own v.")
    rate = 1 / v - 1 if basis.curve else basis.rates[0]
    arithmetic = f"1 / (1 + {number(rate)})"
    return [Step("v = 1 / (1 + i)", r"v = \frac{1}{1+i}", arithmetic, 1 / (1 + rate), tr("Discount"), said)]


def _vasicek(model: ShortRate, v: float) -> Iterator[Step]:
    r0, k, theta, sigma = map(number, (model.r0, model.kappa, model.theta, model.sigma))
    value = -math.expm1(-model.kappa) / model.kappa
    b = number(value)
    yield Step("b = (1 − exp(−κ)) / κ", r"b = \frac{1 - e^{-\kappa}}{\kappa}", f"(1 − exp(−{k})) / {k}", value)
    yield Step(
        "v = exp((θ − σ² / (2κ²)) (b − 1) − σ² b² / (4κ) − b r₀)",
        r"v = \exp\left(\left(\theta - \frac{\sigma^2}{2\kappa^2}\right)(b - 1)"
        r" - \frac{\sigma^2 b^2}{4\kappa} - b r_0\right)",
        f"exp(({theta} − {sigma}^2 / (2 × {k}^2)) × ({b} − 1) − {sigma}^2 × {b}^2 / (4 × {k}) − {b} × {r0})",
        v,
    )


def _cir(model: ShortRate, v: float) -> Iterator[Step]:
    r0, k, theta, sigma = map(number, (model.r0, model.kappa, model.theta, model.sigma))
    root = math.sqrt(model.kappa**2 + 2 * model.sigma**2)
    h = number(root)
    yield Step("h = √(κ² + 2σ²)", r"h = \sqrt{\kappa^2 + 2\sigma^2}", f"({k}^2 + 2 × {sigma}^2)^0.5", root)
    under = f"(({h} + {k}) × (exp({h}) − 1) + 2 × {h})"
    value = 2 * math.expm1(root) / ((root + model.kappa) * math.expm1(root) + 2 * root)
    formula = "b = 2 (exp(h) − 1) / ((h + κ) (exp(h) − 1) + 2h)"
    latex = r"b = \frac{2(e^h - 1)}{(h + \kappa)(e^h - 1) + 2h}"
    yield Step(formula, latex, f"2 × (exp({h}) − 1) / {under}", value)
    yield Step(
        "v = (2h exp((h + κ) / 2) / ((h + κ) (exp(h) − 1) + 2h))^(2κθ / σ²) exp(−b r₀)",
        r"v = \left(\frac{2h e^{(h + \kappa)/2}}{(h + \kappa)(e^h - 1) + 2h}\right)^{2\kappa\theta/\sigma^2}"
        r" e^{-b r_0}",
        f"(2 × {h} × exp(({h} + {k}) / 2) / {under})^(2 × {k} × {theta} / {sigma} / {sigma})"
        f" × exp(−{number(value)} × {r0})",
        v,
    )
