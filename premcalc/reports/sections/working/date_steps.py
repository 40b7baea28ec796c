"""From the reserve on the last anniversary t to that held on the valuation date, s years later."""

from collections.abc import Iterator

import numpy as np

from premcalc.arrays import Floats
from premcalc.engine.reserves.methods import PRELIMINARY_TERM
from premcalc.engine.tables.valuation_date import on_the_date
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.periods import period
from premcalc.reports.sections.working.modified_steps import modified_steps
from premcalc.reports.sections.working.reserve_steps import LIKELY, ReserveWorking
from premcalc.reports.sections.working.steps import Step, below, number, time_shown, under_title

_ROUNDING = 1e-10  # of a figure, below which a difference from it is nothing


def reserve_steps(case: QuotedPolicy) -> list[Step]:
    """The reserve in a row of the ledger, with its checks, and then on the valuation date."""
    working = ReserveWorking(case)
    prospective = working.prospective()
    return [*prospective, *working.checks(), *_ToTheDate(working, prospective[-1].value).steps()]


class _ToTheDate:
    """Each step starts from the reserve that the last one has `reached`."""

    def __init__(self, working: ReserveWorking, reached: float) -> None:
        self.working, self.reached, self.request = working, reached, working.policies.request
        elapsed = self.request.elapsed
        self.time = float((time := working.plan.time[working.row :][:1] if elapsed is None else elapsed)[0])
        self.date, self.shown = on_the_date(working.case.one, time), time_shown(self.time)
        self.symbol, self.latex = f"{below(self.shown)}V", f"{{}}_{{{self.shown}}}V"

    def steps(self) -> Iterator[Step]:
        """Only those that change something."""
        if np.isfinite(self.date.held):
            for stage in (self._forward, self._afresh, self._modified, self._as_held):
                for step in stage():
                    yield step
                    self.reached = step.value

    def _differs(self, value: float) -> bool:
        return not np.isclose(value, self.reached, 1e-9, 1e-9 * float(self.working.one.single_premium[0]))

    def _left_before(self, row: int, at_issue: Floats, to_come: Floats) -> float:
        """The value on the date of what is still to be paid before a row of the plan."""
        left = float(to_come[0] - at_issue[row:].sum() / (self.date.chance * self.date.discount))
        return left if abs(left) > _ROUNDING * abs(to_come[0]) else 0.0

    def _forward(self) -> list[Step]:
        """Fackler's recursion over a part of a period."""
        working, date = self.working, self.date
        plan, row, letter = working.plan, working.row, working.letter
        if self.time <= plan.time[row] or working.guaranteed or self.request.declared or working.unit[row] < LIKELY:
            return []
        discount, unit = float(date.discount / plan.discount[row]), date.chance * date.discount / working.unit[row]
        arithmetic = f"{number(discount)} × {number(date.chance)} / {number(plan.in_force[row])}"
        steps = [Step("E = vˢ p(t + s) / p(t)", r"E = v^s \, {}_{t+s}p / {}_tp", arithmetic, float(unit))]
        premiums, outgo = (plan.values.premiums, date.mean.premiums), map(working.outgo, (plan.values, date.mean))
        for name, (at_issue, to_come) in (("a", premiums), ("c", outgo)):
            whole, left = float(at_issue[row] / working.unit[row]), self._left_before(row + 1, at_issue, to_come)
            arithmetic = f"{number(whole)} − {number(unit)} × {number(left)}"
            latex = rf"{name} = {name}_1 - E \, {name}_2"
            steps.append(Step(f"{name} = {name}₁ − E {name}₂", latex, arithmetic, float(whole - unit * left)))
        paid, cost = (step.value for step in steps[1:])
        formula = f"{self.symbol} = ({working.held[0]} + {letter} a − c) / E"
        latex = rf"{self.latex} = \frac{{{working.held[1]} + {letter} \, a - c}}{{E}}"
        figures = f"{number(self.reached)} + {number(working.premium)} × {number(paid)} − {number(cost)}"
        value = float((self.reached + working.premium * paid - cost) / unit)
        said = tr(
            "The valuation date is s = {part} of a year later. E is the value of 1 if still in force then. a is the "
            "value of the premiums of 1 that fell due in between: the whole {period}'s a₁, less those still to come, "
            "a₂. Likewise c is that of what was paid out, or claimed, in between.",
            part=working.case.number(round(self.time - plan.time[row], 6)),
            period=period(working.case),
        )
        steps.append(Step(formula, latex, f"({figures}) / {number(unit)}", value))
        return under_title(tr("To the valuation date"), said, steps)

    def _afresh(self) -> list[Step]:
        working, future = self.working, self.date.asked
        outgo, premiums, letter = float(working.outgo(future)[0]), float(future.premiums[0]), working.letter
        if not self._differs(value := outgo - working.premium * premiums):
            return []
        said = [tr("B and ä are found on the valuation date itself, with any payment that is due that day.")]
        if self.request.alive is not None:
            said.append(tr("They are those of the state that the policy is known to be in."))
        if self.request.declared:
            said.append(tr("B has the bonuses that have been added by then, and the reserve basis's from then on."))
        if self.request.from_valuation:
            said.append(tr("Any curve, and the maintenance expense's inflation, count from that date."))
        formula, latex = f"{self.symbol}′ = B − {letter} ä", rf"{self.latex}' = B - {letter} \, \ddot a"
        arithmetic = f"{number(outgo)} − {number(working.premium)} × {number(premiums)}"
        return [Step(formula, latex, arithmetic, value, tr("On the valuation date"), " ".join(said))]

    def _modified(self) -> Iterator[Step]:
        working, name = self.working, self.request.reserve_method
        given = self.request.reserve_values or working.policies.contract.premiums.paid_up
        if name not in (*PRELIMINARY_TERM, "zillmer") or given or not self.time:
            return
        method = working.case.values.reserves.method
        yield from modified_steps(method, self.date.asked, self.shown, self.reached)
        if name in PRELIMINARY_TERM and self.time < 1 and self.request.alive is None:
            left = self._left_before(working.plan.periods, working.plan.values.premiums, self.date.mean.premiums)
            allowance, first = float(method.allowance.amount[0]), float(method.first_premiums[0])
            if left and allowance:
                said = tr("The first year's instalments that are still to come, of value a₂, bear their share of Z.")
                arithmetic = f"{number(self.reached)} + {number(allowance)} × {number(left)} / {number(first)}"
                value = self.reached + allowance * left / first
                yield Step(
                    "V = V* + Z a₂ / a₀", r"V = V^{*} + Z \, a_2 / a_0", arithmetic, value, tr("First year"), said
                )

    def _as_held(self) -> list[Step]:
        request, held = self.request, self.date.held
        if not self._differs(held):
            return []
        if request.reserve_values:
            said = tr("The given reserves, interpolated between anniversaries, are F more than the calculated one.")
        elif request.floor == "surrender":
            said = tr("F raises the reserve in each state to at least its surrender value.")
        elif request.is_zeroized:
            said = tr("F raises the reserve so that it is not negative, and no later year needs capital.")
        elif request.floor or request.reserve_method == "crvm":
            said = tr("F raises the reserve in each state to at least 0.")
        else:
            said = tr("F is what the method adds for the first year's instalments that are still to come.")
        arithmetic = f"{number(self.reached)} + {number(held - self.reached)}"
        return [Step("V = V₀ + F", "V = V_0 + F", arithmetic, held, tr("Reserve held"), said)]
