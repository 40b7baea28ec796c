"""The steps that give the value at issue of 1 due a year later: v, or P(0,1) where interest is not one rate."""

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
    basis, said = case.policies.basis, [tr("At {interest}.", interest=basis_words.interest(case))]
    v = float(basis.discount(np.ones(1))[0])
    if not basis.flat:
        said.append(tr("P(0,t) is the price at issue of 1 due at time t, shown here for t = 1."))
    if isinstance(model := basis.curve, ShortRate):
        # Without volatility the two models are one, and the second's formula divides by it.
        steps = _cir(model, v) if isinstance(model, CIR) and model.sigma else _vasicek(model, v)
        return under_title(tr("Discount"), " ".join(said), steps)
    rate = 1 / v - 1 if basis.curve else basis.rates[0]
    formula = r"v = \frac{1}{1 + i}" if basis.flat else r"P(0, 1) = \frac{1}{1 + i_1}"
    return [Step(formula, f"1 / (1 + {number(rate)})", 1 / (1 + rate), tr("Discount"), " ".join(said))]


def _vasicek(model: ShortRate, v: float) -> Iterator[Step]:
    r0, k, theta, sigma = map(number, (model.r0, model.kappa, model.theta, model.sigma))
    slope = Step(
        r"\psi = \frac{1 - \exp(-\kappa)}{\kappa}", f"(1 − exp(−{k})) / {k}", -math.expm1(-model.kappa) / model.kappa
    )
    value = model.theta - model.sigma**2 / (2 * model.kappa**2)
    far = Step(r"r_{\infty} = \theta_r - \frac{\sigma^2}{2\kappa^2}", f"{theta} − {sigma}^2 / (2 × {k}^2)", value)
    formula = (
        r"P(0, 1) = \exp(r_{\infty} (\psi - 1)) \, \exp\left(-\frac{\sigma^2 \psi^2}{4\kappa}\right) \exp(-\psi \, r_0)"
    )
    psi = slope.figure
    arithmetic = f"exp({far.figure} × ({psi} − 1)) × exp(−{sigma}^2 × {psi}^2 / (4 × {k})) × exp(−{psi} × {r0})"
    yield from (slope, far, Step(formula, arithmetic, v))


def _cir(model: ShortRate, v: float) -> Iterator[Step]:
    r0, k, theta, sigma = map(number, (model.r0, model.kappa, model.theta, model.sigma))
    root = math.sqrt(model.kappa**2 + 2 * model.sigma**2)
    under = (root + model.kappa) * math.expm1(root) + 2 * root
    g, h, psi = number(root, 12), number(under, 12), 2 * math.expm1(root) / under
    yield Step(r"\gamma = \sqrt{\kappa^2 + 2\sigma^2}", f"({k}^2 + 2 × {sigma}^2)^0.5", root)
    yield Step(
        r"\eta = (\gamma + \kappa) (\exp(\gamma) - 1) + 2\gamma", f"({g} + {k}) × (exp({g}) − 1) + 2 × {g}", under
    )
    yield Step(r"\psi = \frac{2 (\exp(\gamma) - 1)}{\eta}", f"2 × (exp({g}) − 1) / {h}", psi)
    yield Step(
        r"P(0, 1) = \left(\frac{2\gamma \exp((\gamma + \kappa) / 2)}{\eta}\right)"
        r"^{2\kappa\theta_r/\sigma^2} \exp(-\psi \, r_0)",
        f"{number(2 * root * math.exp((root + model.kappa) / 2) / under, 14)}^(2 × {k} × {theta} / {sigma}^2) × "
        f"exp(−{number(psi)} × {r0})",
        v,
    )
