"""The working of a modified reserve: the allowance Z, the valuation premiums α and β, and the reserve.

c is the cost of the first year's cover, a₀ the value of that year's premiums of 1, and äₖ that of the modified ones.
"""

from collections.abc import Iterator

import numpy as np

from premcalc.contract.request import MODIFIED_YEARS
from premcalc.contract.timing import FOR_LIFE
from premcalc.engine.reserves.methods import Method
from premcalc.engine.valuation.values import Values
from premcalc.reports import language
from premcalc.reports.language import later, tr
from premcalc.reports.sections.working.steps import Step, below, number, under_title

_RULES = {
    "zillmer": later("By Zillmer's method, Z is a share of the benefit."),
    "fpt": later("By the full preliminary term method, α is the cost c of the first year's cover."),
    "new-jersey": later("By the New Jersey method, α is the cost c of the first year's cover."),
    "crvm": later("By the CRVM, α is the cost c of the first year's cover, unless that makes Z more than ₁₉Pₓ₊₁ − c."),
    "illinois": later(
        "By the Illinois method, Z is ₁₉Pₓ₊₁ − c if P is over ₂₀Pₓ; otherwise α is the first year's cost c."
    ),
    "canadian": later(
        "By the Canadian method, α is P − (Pₓ − c) if P is over Pₓ; otherwise it is the first year's cost c."
    ),
}
_CAP = ("₁₉Pₓ₊₁", "{}_{19}P_{x+1}", MODIFIED_YEARS - 1, 1)
_COMPARED = {
    "crvm": [_CAP],
    "illinois": [("₂₀Pₓ", "{}_{20}P_x", MODIFIED_YEARS, 0), _CAP],
    "canadian": [("Pₓ", "P_x", FOR_LIFE, 0)],
}
"""The whole-life premiums that a method needs: each one's symbols, its years, and how much older the lives are."""


def modified_steps(method: Method, future: Values, year: str, net_reserve: float) -> Iterator[Step]:
    """From the net reserve at the time that `year` shows, and the values then of what is still to come."""
    one, found, net = method.priced, method.allowance, float(method.priced.net[0])
    alpha, beta, years = (float(figure[0]) for figure in method.valuation_premiums())
    whole, left, allowance = (float(x[0]) for x in (found.premiums(one.values), found.premiums(future), found.amount))
    said = [tr(_RULES[one.policies.request.reserve_method])]
    said.append(tr("The allowance Z is won back from the premiums that are modified, whose value is äₖ."))
    if np.isfinite(years):
        said.append(tr("They are those of the first {years}.", years=language.years(years)))
    said.append(tr("a₀ is the value of the first year's premiums of 1."))
    yield from under_title(tr("Modified reserve"), " ".join(said), _allowance(method, allowance, whole))
    paid = float(method.first_premiums[0])
    arithmetic = f"{number(net)} + {number(allowance)} / {number(whole)}"
    yield Step("β = P + Z / äₖ", r"\beta = P + Z / \ddot a_k", arithmetic, beta)
    arithmetic = f"{number(beta)} − {number(allowance)} / {number(paid)}"
    yield Step("α = β − Z / a₀", r"\alpha = \beta - Z / a_0", arithmetic, alpha)
    held, tex_held = f"{below(year)}V", f"{{}}_{{{year}}}V"
    formula = f"{held}* = {held} − (β − P) äₖ({year})"
    latex = rf"{tex_held}^{{*}} = {tex_held} - (\beta - P) \, \ddot a_k({year})"
    arithmetic = f"{number(net_reserve)} − ({number(beta)} − {number(net)}) × {number(left)}"
    yield Step(formula, latex, arithmetic, net_reserve - (beta - net) * left)


def _allowance(rule: Method, allowance: float, whole: float) -> Iterator[Step]:
    """The premiums that the method compares with, then Z by the branch of its rule that applies."""
    p, method, net = rule.priced.policies, rule.name, float(rule.priced.net[0])
    if method == "zillmer":
        arithmetic = f"{number(p.request.zillmer_rate)} × {number(p.contract.benefit.amount[0])}"
        yield Step("Z = z b", r"Z = z \, b", arithmetic, allowance)
        return
    cost, paid, compared = float(rule.first_year_cost[0]), float(rule.first_premiums[0]), 0.0
    for symbol, latex, years, older in _COMPARED.get(method, ()):
        other = rule.whole_life(years, older)
        compared = float(other.net[0])
        arithmetic = f"{number(other.values.benefits[0])} / {number(other.values.premiums[0])}"
        yield Step(f"{symbol} = b A / ä", rf"{latex} = \frac{{b \, A}}{{\ddot a}}", arithmetic, compared)
    c, a, k, premium, other_premium = map(number, (cost, paid, whole, net, compared))
    if not allowance:
        found = "Z = 0", "Z = 0", "0"
    elif method in ("crvm", "illinois") and np.isclose(allowance, compared * paid - cost, 1e-12, 0):
        found = "Z = ₁₉Pₓ₊₁ a₀ − c", r"Z = {}_{19}P_{x+1} \, a_0 - c", f"{other_premium} × {a} − {c}"
    elif method == "canadian" and net > compared:
        latex = r"Z = \frac{(P_x \, a_0 - c) \, \ddot a_k}{\ddot a_k - a_0}"
        found = "Z = (Pₓ a₀ − c) äₖ / (äₖ − a₀)", latex, f"({other_premium} × {a} − {c}) × {k} / ({k} − {a})"
    else:
        latex = r"Z = \frac{(P \, a_0 - c) \, \ddot a_k}{\ddot a_k - a_0}"
        found = "Z = (P a₀ − c) äₖ / (äₖ − a₀)", latex, f"({premium} × {a} − {c}) × {k} / ({k} − {a})"
    yield Step(*found, allowance)
