"""From the reserve on the last anniversary to that held on the valuation date, a part of a period later."""

from collections.abc import Iterator

import numpy as np

from premcalc.arrays import Floats
from premcalc.engine.reserves.methods import PRELIMINARY_TERM
from premcalc.engine.tables.valuation_date import on_the_date
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.periods import period
from premcalc.reports.sections.working.modified_steps import Modified
from premcalc.reports.sections.working.reserve_steps import LIKELY, ReserveWorking, reserve_at
from premcalc.reports.sections.working.steps import Step, cleared, money, number, under_title
from premcalc.reports.sections.working.value_steps import pure_endowment


def reserve_steps(case: QuotedPolicy) -> list[Step]:
    """The reserve in a row of the ledger, with its checks, and then on the valuation date."""
    working = ReserveWorking(case)
    prospective = working.prospective()
    return [*prospective, *working.checks(), *_ToTheDate(working, prospective[-1]).steps()]


class _ToTheDate:
    """Each step starts from the reserve that the last one has `reached`."""

    def __init__(self, working: ReserveWorking, reached: Step) -> None:
        self.working, self.reached, self.request = working, reached, working.policies.request
        elapsed = self.request.elapsed
        self.time = float((time := working.plan.time[working.row :][:1] if elapsed is None else elapsed)[0])
        self.date, self.symbol = on_the_date(working.case.one, time), reserve_at(self.time)

    def steps(self) -> Iterator[Step]:
        """Only those that change something."""
        if np.isfinite(self.date.held):
            for stage in (self._forward, self._afresh, self._modified, self._as_held):
                for step in stage():
                    yield step
                    self.reached = step

    def _differs(self, value: float) -> bool:
        return not np.isclose(value, self.reached.value, 1e-9, 2e-9 * float(self.working.one.single_premium[0]))

    def _left_before(self, row: int, at_issue: Floats, to_come: Floats) -> float:
        """The value on the date of what is still to be paid before a row of the plan."""
        return cleared(to_come[0] - at_issue[row:].sum() / (self.date.chance * self.date.discount), to_come[0] / 10)

    def _forward(self) -> list[Step]:
        """Fackler's recursion over a part of a period."""
        working, date = self.working, self.date
        plan, row, states = working.plan, working.row, working.policies.in_force
        if self.time <= working.time or working.guaranteed or self.request.declared or working.unit[row] < LIKELY:
            return []
        discount, chance = float(date.discount / plan.discount[row]), float(date.chance / plan.in_force[row])
        steps = [pure_endowment(working.notation(working.time), states, self.time, discount, chance)]
        endowment, unit = steps[0].symbol, steps[0].value
        premiums, outgo = (plan.values.premiums, date.mean.premiums), map(working.outgo, (plan.values, date.mean))
        for name, show, (at_issue, future) in ((tr("annuity"), number, premiums), (tr("outgo"), money, outgo)):
            whole, left = float(at_issue[row] / working.unit[row]), self._left_before(row + 1, at_issue, future)
            word = rf"\text{{{name}}}"
            formula = rf"{word} = {word}_1 - {endowment} \times {word}_2"
            arithmetic, value = f"{show(whole)} − {number(unit)} × {show(left)}", cleared(whole - unit * left, whole)
            steps.append(Step(formula, arithmetic, value, is_money=show is money))
        paid, cost = steps[1:]
        carried = rf"{reserve_at(working.time)} + {working.letter} \times {paid.symbol} - {cost.symbol}"
        figures = f"{self.reached.figure} + {money(working.premium)} × {paid.figure} − {cost.figure}"
        value = (self.reached.value + working.premium * paid.value - cost.value) / unit
        steps.append(
            working.reserve(
                rf"{self.symbol} = \frac{{{carried}}}{{{endowment}}}", f"({figures}) / {number(unit)}", value
            )
        )
        said = tr(
            "The valuation date is {part} of a year later. The annuity values the premiums of 1 a year that fell due "
            "in between, and the outgo what was paid or claimed: each is that of the whole {period} (1), less "
            "the rest (2).",
            part=working.case.number(round(self.time - working.time, 6)),
            period=period(working.case),
        )
        return under_title(tr("To the valuation date"), said, steps)

    def _afresh(self) -> list[Step]:
        step = self.working.from_totals(self.symbol + "'", self.date.asked)
        if not self._differs(step.value):
            return []
        said = [
            tr("The outgo and the premiums of 1 to come are valued on the date itself, with any that are due that day.")
        ]
        if self.request.alive is not None:
            said.append(tr("They are those of the state that the policy is known to be in."))
        if self.request.declared:
            said.append(
                tr("The outgo has the bonuses that have been added by then, and the reserve basis's from then on.")
            )
        if self.request.from_valuation:
            said.append(tr("Any curve, and the maintenance expense's inflation, count from that date."))
        return under_title(tr("On the valuation date"), " ".join(said), [step])

    def _modified(self) -> Iterator[Step]:
        working, name = self.working, self.request.reserve_method
        given = self.request.reserve_values or working.policies.contract.premiums.paid_up
        if name not in (*PRELIMINARY_TERM, "zillmer") or given or not self.time:
            return
        modified = Modified(working, self.time, self.date.asked, "'" * self.reached.symbol.endswith("'"))
        yield from modified.steps(self.reached.value)
        if name in PRELIMINARY_TERM and self.time < 1 and self.request.alive is None:
            left = self._left_before(working.plan.periods, working.plan.values.premiums, self.date.mean.premiums)
            if left and modified.method.allowance.amount[0]:
                yield modified.first_year(self.reached.value, left)

    def _as_held(self) -> list[Step]:
        request, held, reached = self.request, self.date.held, self.reached
        if not self._differs(held):
            return []
        if request.reserve_values:
            said = tr("The given reserves, interpolated between anniversaries, are Δ more than the calculated one.")
        elif request.floor == "surrender":
            said = tr("Δ raises the reserve in each state to at least its surrender value.")
        elif request.is_zeroized:
            said = tr("Δ raises the reserve so that it is not negative, and no later year needs capital.")
        elif request.floor or request.reserve_method == "crvm":
            said = tr("Δ raises the reserve in each state to at least 0.")
        else:
            said = tr("Δ is what the method adds for the first year's instalments that are still to come.")
        formula = rf"{self.symbol}^{{\ast}} = {reached.symbol} + \Delta"
        arithmetic = f"{reached.figure} + {money(held - reached.value)}"
        return [self.working.reserve(formula, arithmetic, held, tr("Reserve held"), said)]
