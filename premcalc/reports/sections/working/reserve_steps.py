"""The working of a reserve: prospectively, then checked retrospectively and by Fackler's recursion.

All is on the reserve basis, for a policy in force in whichever state. Each way balances what is paid out against the
premiums over some rows of the ledger: those to come, those that are past, or the last one.
"""

import math

import numpy as np

from premcalc.arrays import Floats
from premcalc.contract.timing import SAME_INSTANT
from premcalc.engine.tables.schedule import Schedule
from premcalc.engine.valuation.values import Values
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.periods import period
from premcalc.reports.sections.working.commutation_steps import Commutation
from premcalc.reports.sections.working.notation import Notation
from premcalc.reports.sections.working.payment_groups import benefit_groups
from premcalc.reports.sections.working.premium_steps import balance, premium
from premcalc.reports.sections.working.steps import Step, amount, cleared, money, number, under_title
from premcalc.reports.sections.working.value_steps import Expression, Valuing, pure_endowment, total_of
from premcalc.reports.symbols import inline, time_symbol

_YEAR_SHOWN = 5  # where no time is given
LIKELY = 1e-6  # a chance of being in force, below which looking back is mostly rounding


def reserve_at(time: float) -> str:
    """ₜV."""
    return f"{{}}_{{{time_symbol(time)}}}V"


class ReserveWorking:
    """The reserve in the ledger's last row up to `elapsed`, or else in one early in the policy."""

    def __init__(self, case: QuotedPolicy) -> None:
        self.case, self.one = case, case.values.reserves.priced
        self.policies = p = self.one.policies
        self.plan = case.plan if self.one is case.scheduled else Schedule(self.one, case.periods)
        self.mark = "r" if case.policies.reserving else ""
        self.groups = list(benefit_groups(case, self.plan))
        self.gross = p.request.follows_premium
        self.premium = float((self.one.paid if self.gross else self.one.net)[0])
        self.letter = "P^{r}" if case.policies.reserving else "P"
        if p.contract.premiums.paid_up or (self.gross and self.premium != case.one.gross[0]):
            self.letter = "H"
        elif self.gross:
            self.letter = "G" if case.policies.basis.has_expenses else "P"
        last = int(np.count_nonzero(self.plan.in_force > 0)) - 1
        early = min(_YEAR_SHOWN * case.periods, (last + 1) // 2) / case.periods
        time = early if p.request.elapsed is None else float(p.request.elapsed[0])
        self.row = min(int(time * case.periods + SAME_INSTANT), last, case.values.last)
        self.time = float(self.plan.time[self.row])
        self.unit = self.plan.in_force * self.plan.discount
        # Under a guarantee, a policy that has ended may still be paid.
        self.guaranteed = p.contract.guarantee[0] and self.time > p.contract.defer[0]

    def valuing(self, first: int = 0, stop: int | None = None) -> Valuing:
        """The values of some rows."""
        return Valuing(self.case, self.plan, self.groups, first, stop, self.mark)

    def notation(self, start: float = 0, stop: float = math.inf) -> Notation:
        """The symbols of values at a time."""
        return Notation(self.policies, self.plan.periods, start, stop, self.mark)

    def reserve(self, formula: str, numbers: str, value: float, title: str = "", words: str = "") -> Step:
        """A step that finds a reserve, which is a difference."""
        return amount(formula, numbers, cleared(value, self.one.single_premium[0]), title, words)

    def checks(self) -> list[Step]:
        """Those that suit the policy."""
        columns = None if self.gross or self.policies.contract.premiums.paid_up else Commutation.of(self.one)
        steps = (
            [step] if columns and (step := columns._replace(mark=self.mark).reserve_step(self.row, self.letter)) else []
        )
        if self.row and not self.guaranteed and self.unit[self.row] > LIKELY:
            steps += [*self._retrospective(), *([self._fackler()] if self.row > 1 else [])]
        return steps

    def outgo(self, values: Values) -> Floats:
        """All that the reserve pays for."""
        costs = values.expenses + self.premium * values.commission if self.gross else 0
        return values.benefits + self.premium * values.refunds + costs

    def from_totals(self, symbol: str, future: Values) -> Step:
        """A reserve from the values of what is still to come, where the ledger's rows do not add up to them."""
        outgo, premiums = float(self.outgo(future)[0]), float(future.premiums[0])
        formula = rf"{symbol} = \text{{{tr('outgo')}}} - {self.letter} \times \text{{{tr('annuity')}}}"
        arithmetic = f"{money(outgo)} − {money(self.premium)} × {number(premiums)}"
        return self.reserve(formula, arithmetic, outgo - self.premium * premiums)

    def prospective(self) -> list[Step]:
        """From the values of what is still to come."""
        year, steps = self.case.number(round(self.time, 4)), []
        said = [
            tr(
                "At year {year}: the value of what is still to be paid out, less that of the premiums to come.",
                year=year,
            )
        ]
        if self.gross:
            said.append(tr("The expenses and commission count too."))
        if self.letter == "H":
            said.append(tr("H is the premium that is paid in a year."))
        if len(self.policies.in_force) > 1 and self.row:
            said.append(
                tr(
                    "The mark +{year} is for a policy that is in force then, in whichever state: each value is a mean.",
                    year=year,
                )
            )
        if self.case.policies.reserving:
            said.append(tr("The mark r is that of the reserve basis."))
            if self.policies.basis.flat:
                rate = float(self.policies.basis.interest[0])
                steps.append(Step(r"v_r = \frac{1}{1 + i_r}", f"1 / (1 + {number(rate)})", 1 / (1 + rate)))
        if self.letter == "P^{r}":
            steps.append(premium(self.letter, balance(self.valuing(), False), self.premium))
        contract = self.policies.contract
        level_unknown = contract.annuity and contract.annuity.reduces and contract.defer[0]
        if level_unknown and contract.defer[0] < self.time < contract.guaranteed_until[0]:
            steps.append(self.from_totals(reserve_at(self.time), self.case.values.mean_future(self.row)))
            return under_title(tr("Prospective reserve"), " ".join(said), steps)
        valuing = self.valuing(self.row)
        sides = balance(valuing, self.gross)
        if self.row:
            steps += [part.step for part in (*valuing.parts, *filter(None, [valuing.endowment]))]
            steps += [valuing.single_premium()] if not valuing.is_one_term else []
            steps += sides.steps
        out, kept = total_of(sides.out), sides.kept_as_factor
        formula, arithmetic = f"{reserve_at(self.time)} = {out.latex}", out.figures
        if kept.value:
            formula += rf" - {self.letter} \, {kept.latex}"
            arithmetic += f" − {money(self.premium)} × {kept.figures}"
        steps.append(self.reserve(formula, arithmetic, out.value - self.premium * kept.value))
        return under_title(tr("Prospective reserve"), " ".join(said), steps)

    def _grown(self, first: int, held: float) -> Step:
        """From the reserve `held` in an earlier row, with the premiums since then, less what was paid out."""
        sides, then = balance(self.valuing(first, self.row), self.gross), float(self.plan.time[first])
        kept, terms = sides.kept_as_factor, [Expression(reserve_at(then), money(held), held)] if first or held else []
        if kept.value:
            figures = f"{money(self.premium)} × {kept.figures}"
            terms.append(Expression(rf"{self.letter} \, {kept.latex}", figures, self.premium * kept.value))
        income, growth = total_of(terms), float(self.unit[self.row] / self.unit[first])
        endowment = self.notation(then, self.time).endowment(self.policies.in_force, self.time)
        parts = [(income, len(terms)), *[(total_of(sides.out), len(sides.out))] * bool(sides.out)]
        latex = " - ".join(rf"\frac{{{part.latex}}}{{{endowment}}}" for part, _ in parts)
        figures = " − ".join(
            f"{f'({part.figures})' if count > 1 else part.figures} / {number(growth)}" for part, count in parts
        )
        value = (income.value - total_of(sides.out).value) / growth
        return self.reserve(f"{reserve_at(self.time)} = {latex}", figures, value)

    def _opening(self, row: int) -> float:
        """The reserve in a row. At issue it is 0, unless the premium is not the one that balances."""
        future = self.case.values.mean_future(row)
        return cleared((self.outgo(future) - self.premium * future.premiums)[0], self.one.single_premium[0])

    def _retrospective(self) -> list[Step]:
        discount, chance = self.plan.discount[self.row], self.plan.in_force[self.row]
        endowment = pure_endowment(self.notation(), self.policies.in_force, self.time, discount, chance)
        said = tr(
            "The premiums so far, less what has been paid out, each from the first rows of its sum. Dividing by "
            "{symbol} adds interest and survivorship.",
            symbol=inline(endowment.symbol),
        )
        steps = [endowment, self._grown(0, self._opening(0))]
        return under_title(tr("Retrospective check"), said, steps)

    def _fackler(self) -> Step:
        said = tr("The same over one {period}, from the reserve at its start.", period=period(self.case))
        step = self._grown(self.row - 1, self._opening(self.row - 1))
        return step._replace(title=tr("Check by Fackler's recursion"), words=said)
