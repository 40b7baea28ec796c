"""The working of a modified reserve: the valuation premiums α, in year 1, and β, and the reserve that they give.

A method fixes either α or β − α. The other follows, since the valuation premiums are worth as much as the net ones.
"""

import math
from collections.abc import Iterator

import numpy as np

from premcalc.contract.request import MODIFIED_YEARS
from premcalc.contract.timing import FOR_LIFE
from premcalc.engine.valuation.values import Values
from premcalc.reports import language
from premcalc.reports.language import later, tr
from premcalc.reports.sections.working.notation import annuity_letter, instalments, insurance_letter, scripted
from premcalc.reports.sections.working.reserve_steps import ReserveWorking, reserve_at
from premcalc.reports.sections.working.steps import Step, amount, cleared, money, number, under_title
from premcalc.reports.sections.working.value_steps import Expression, found_by
from premcalc.reports.symbols import inline

_RULES = {
    "zillmer": later("By Zillmer's method, β − α is the share z of the benefit."),
    "fpt": later("By the full preliminary term method, α is the cost of the first year's cover."),
    "new-jersey": later("By the New Jersey method, α is the cost of the first year's cover."),
    "crvm": later("By the CRVM, α is the cost of the first year's cover, but β − α is at most {cap} less that cost."),
    "illinois": later(
        "By the Illinois method, β − α is {cap} less the cost of the first year's cover, if P is over {twenty}. "
        "Otherwise α is that cost."
    ),
    "canadian": later(
        "By the Canadian method, P − α is {whole} less the cost of the first year's cover, if P is over {whole}. "
        "Otherwise α is that cost."
    ),
}
_WHOLE_LIVES = {"twenty": (MODIFIED_YEARS, 0), "cap": (MODIFIED_YEARS - 1, 1), "whole": (FOR_LIFE, 0)}
"""The whole-life premiums that a rule may name: the years of each, and how much older the lives are."""


class Modified:
    """The steps to the modified reserve at a `time`, where what is still to come has the values `future`.

    Those have a `prime` if they are not the means that the earlier steps have found.
    """

    def __init__(self, working: ReserveWorking, time: float, future: Values, prime: str) -> None:
        self.working, self.time, self.future, self.prime = working, time, future, prime
        self.method = method = working.case.values.reserves.method
        self.alpha, self.beta, self.years = (float(figure[0]) for figure in method.valuation_premiums())
        self.net = Expression(working.letter, money(working.premium), working.premium)
        self.first = self._annuity(0, 1, float(method.first_premiums[0]))
        self.whole = self._annuity(0, self.years, float(method.allowance.premiums(method.priced.values)[0]))
        self.symbol = reserve_at(time) + r"^{\text{mod}}"

    def steps(self, net_reserve: float) -> list[Step]:
        """From the net premium reserve."""
        rule = tr(_RULES[self.method.name])
        compared = {name: self._whole_life(*terms) for name, terms in _WHOLE_LIVES.items() if f"{{{name}}}" in rule}
        said = [rule.format(**{name: inline(step.symbol) for name, step in compared.items()})]
        if not self.method.allowance.amount[0]:
            said.append(tr("Here that leaves nothing to win back from later premiums, so the reserve is the net one."))
        elif self.years <= 1:
            said.append(tr("There is no premium after the first year."))
        elif math.isfinite(self.years):
            said.append(
                tr(
                    "The valuation premium is α in the first year, and then β up to the end of {years}.",
                    years=language.years(self.years),
                )
            )
        else:
            said.append(tr("The valuation premium is α in the first year, and β from then on."))
        left = self._annuity(self.time, self.years, float(self.method.allowance.premiums(self.future)[0]))
        formula, figures = f"{self.symbol} = {reserve_at(self.time)}{self.prime}", money(net_reserve)
        if left.value:
            formula += rf" - (\beta - {self.net.latex}) \, {left.latex}{self.prime and '{}'}{self.prime}"
            figures += f" − ({money(self.beta)} − {self.net.figures}) × {left.figures}"
        held = self.working.reserve(formula, figures, net_reserve - (self.beta - self.net.value) * left.value)
        steps = [*compared.values(), *self._premiums({name: found_by(step) for name, step in compared.items()}), held]
        return under_title(tr("Modified reserve"), " ".join(said), steps)

    def first_year(self, reached: float, left: float) -> Step:
        """Within the first year, whose instalments that are still to come have the value `left`."""
        to_come = self._annuity(self.time, 1, left)
        formula = rf"{self.symbol}{{}}' = {self.symbol} + (\beta - \alpha) \, {to_come.latex}"
        figures = f"{money(reached)} + ({money(self.beta)} − {money(self.alpha)}) × {to_come.figures}"
        said = tr("The first year's instalments that are still to come are α, not β.")
        return self.working.reserve(formula, figures, reached + (self.beta - self.alpha) * left, tr("First year"), said)

    def _annuity(self, start: float, stop: float, value: float) -> Expression:
        """The value at a time of the premiums of 1 a year up to another."""
        terms = self.working.policies.contract.premiums
        notation, letter = (
            self.working.notation(start),
            annuity_letter(terms.timing),
        )
        window = 0, min(stop, float(terms.years[0]))
        letter = rf"(\pi {letter})" if terms.pattern else letter
        symbol = notation.value(letter, notation.status(terms.states), window, instalments(terms.timing))
        return Expression(symbol, number(value), value)

    def _whole_life(self, years: int, older: int) -> Step:
        p, other = self.working.policies, self.method.whole_life(years, older)
        notation, size = self.working.notation(older), float(other.policies.contract.benefit.amount[0])
        claims, terms, window = p.contract.claims_paid, p.contract.premiums, (0, older + years)
        cover = notation.value(insurance_letter(claims), notation.claim(), (0, FOR_LIFE), instalments(claims))
        annuity = notation.value(
            annuity_letter(terms.timing), notation.status(terms.states), window, instalments(terms.timing)
        )
        symbol = scripted("P", notation.claim()[0], notation.mark, before="" if years == FOR_LIFE else str(years))
        letter = "b" if p.contract.benefit.is_level else r"\bar b"
        figures = (
            f"{money(size)} × {number(other.values.benefits[0] / (size or 1))} / {number(other.values.premiums[0])}"
        )
        return amount(rf"{symbol} = \frac{{{letter} \, {cover}}}{{{annuity}}}", figures, float(other.net[0]))

    def _per_first_premium(self, latex: str, figures: str) -> tuple[str, str]:
        """A cost at issue, as a premium of the first year."""
        if self.first.value == 1:
            return latex, figures
        return rf"\frac{{{latex}}}{{{self.first.latex}}}", f"{figures} / {self.first.figures}"

    def _cost(self) -> tuple[str, str]:
        """That of the first year's cover."""
        plan, cost = self.working.plan, float(self.method.first_year_cost[0])
        valuing = self.working.valuing(0, min(plan.periods, len(plan.row) - 1))
        latex, figures, value = valuing.benefits_in_brief()
        if not np.isclose(value, cost, 1e-9, 0):  # it has refunds too
            latex, figures = rf"\text{{{tr('cost')}}}", money(cost)
        return self._per_first_premium(latex, figures)

    def _premiums(self, compared: dict[str, Expression]) -> Iterator[Step]:
        """α and β, by the branch of the method's rule that applies."""
        p, net, whole, first, gap = self.working.policies, self.net, self.whole, self.first, self.beta - self.alpha
        scale = self.method.priced.single_premium[0]
        if not self.method.allowance.amount[0]:
            yield amount(rf"\alpha = \beta = {net.latex}", net.figures, net.value)
            return
        if self.method.name == "zillmer":
            given = self._per_first_premium(
                r"z \, b", f"{number(p.request.zillmer_rate)} × {money(p.contract.benefit.amount[0])}"
            )
        else:
            cost, cap, for_life = self._cost(), compared.get("cap"), compared.get("whole")
            if not (cap and np.isclose(self.method.allowance.amount[0], self.method.allowance_cap[0], 1e-12, 0)):
                if for_life and self.method.is_dearer_than(self.method.whole_life(FOR_LIFE))[0]:
                    cost = (
                        f"{net.latex} - ({for_life.latex} - {cost[0]})",
                        f"{net.figures} − ({for_life.figures} − {cost[1]})",
                    )
                yield amount(rf"\alpha = {cost[0]}", cost[1], cleared(self.alpha, scale))
                paid = (
                    (r"\alpha", money(self.alpha))
                    if first.value == 1
                    else (rf"\alpha \, {first.latex}", f"{money(self.alpha)} × {first.figures}")
                )
                later_years = f"{whole.latex} - {'1' if first.value == 1 else first.latex}"
                formula = rf"\beta = \frac{{{net.latex} \, {whole.latex} - {paid[0]}}}{{{later_years}}}"
                yield amount(
                    formula,
                    f"({net.figures} × {whole.figures} − {paid[1]}) / ({whole.figures} − {first.figures})",
                    self.beta,
                )
                return
            given = f"{cap.latex} - {cost[0]}", f"{cap.figures} − {cost[1]}"
        yield amount(rf"\beta - \alpha = {given[0]}", given[1], gap)
        spread = (
            (r"\beta - \alpha", money(gap))
            if first.value == 1
            else (rf"(\beta - \alpha) \, {first.latex}", f"{money(gap)} × {first.figures}")
        )
        yield amount(
            rf"\beta = {net.latex} + \frac{{{spread[0]}}}{{{whole.latex}}}",
            f"{net.figures} + {spread[1]} / {whole.figures}",
            self.beta,
        )
        yield amount(
            r"\alpha = \beta - (\beta - \alpha)", f"{money(self.beta)} − {money(gap)}", cleared(self.alpha, scale)
        )
