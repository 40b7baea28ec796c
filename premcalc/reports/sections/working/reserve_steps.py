"""The working of a reserve: prospectively, then checked retrospectively and by Fackler's recursion.

All is on the reserve basis, for a policy in force in whichever state. B(t) is the value at t of the benefits to
come, with refunds and, for a gross reserve, expenses and commission. ä(t) is that of premiums of 1 a year.
"""

import numpy as np

from premcalc.arrays import Floats
from premcalc.contract.timing import SAME_INSTANT
from premcalc.engine.tables.schedule import Schedule
from premcalc.engine.valuation.values import Values
from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.periods import period
from premcalc.reports.sections.working.commutation_steps import Commutation
from premcalc.reports.sections.working.steps import Step, below, number, series, time_shown, under_title

_YEAR_SHOWN = 5  # where no time is given
LIKELY = 1e-6  # a chance of being in force, below which looking back is mostly rounding


class ReserveWorking:
    """The reserve in the ledger's last row up to `elapsed`, or else in one early in the policy."""

    def __init__(self, case: QuotedPolicy) -> None:
        self.case, self.one = case, case.values.reserves.priced
        self.policies = p = self.one.policies
        self.plan = case.plan if self.one is case.scheduled else Schedule(self.one, case.periods)
        self.gross = p.request.follows_premium
        self.premium, self.letter = (float(self.one.paid[0]), "G") if self.gross else (float(self.one.net[0]), "P")
        last = int(np.count_nonzero(self.plan.in_force > 0)) - 1
        early = min(_YEAR_SHOWN * case.periods, (last + 1) // 2) / case.periods
        self.time = early if p.request.elapsed is None else float(p.request.elapsed[0])
        self.row = min(int(self.time * case.periods + SAME_INSTANT), last, case.values.last)
        self.year = time_shown(self.plan.time[self.row])
        self.held = f"{below(self.year)}V", f"{{}}_{{{self.year}}}V"
        self.unit = self.plan.in_force * self.plan.discount
        # Under a guarantee, a policy that has ended may still be paid.
        self.guaranteed = p.contract.guarantee[0] and self.plan.time[self.row] > p.contract.defer[0]

    def checks(self) -> list[Step]:
        """Those that suit the policy."""
        columns = None if self.gross or self.policies.contract.premiums.paid_up else Commutation.of(self.one)
        steps = [step] if columns and (step := columns.reserve_step(self.row)) else []
        if self.row and not self.guaranteed and self.unit[self.row] > LIKELY:
            steps += [self._retrospective(), self._fackler()]
        return steps

    def outgo(self, values: Values) -> Floats:
        """B: all that the reserve pays for."""
        costs = values.expenses + self.premium * values.commission if self.gross else 0
        return values.benefits + self.premium * values.refunds + costs

    def prospective(self) -> list[Step]:
        """From the values of what is still to come."""
        future = self.case.values.mean_future(self.row)
        year, outgo, premiums = self.year, float(self.outgo(future)[0]), float(future.premiums[0])
        opening = later(
            "At year {year}, B and ä are the values then of the benefits and the premiums of 1 still to come."
        )
        said = [tr(opening, year=year.replace(".", self.case.style.decimal))]
        if self.gross:
            said.append(tr("B includes the expenses and commission, and G is the premium paid."))
        if len(self.policies.in_force) > 1:
            said.append(tr("They are means over the states in force."))
        if self.case.policies.reserving:
            said.append(tr("These, and the net premium, are on the reserve basis."))
        steps = []
        if not self.guaranteed:
            said.append(tr("Their terms are values at issue, over ₜE, that of 1 if in force at t."))
            unit, tex_unit = f"{below(year)}E", f"{{}}_{{{year}}}E"
            arithmetic = f"{number(self.plan.discount[self.row])} × {number(self.plan.in_force[self.row])}"
            steps.append(Step(f"{unit} = vᵗ ₜp", rf"{tex_unit} = v^t \, {{}}_tp", arithmetic, self.unit[self.row]))
            for name, term, tex, values, total in (
                ("B", "bₜ", ("B", "b_t"), self.outgo(self.plan.values)[self.row :], outgo),
                ("ä", "aₜ", (r"\ddot a", "a_t"), self.plan.values.premiums[self.row :], premiums),
            ):
                latex = rf"{tex[0]}({year}) = \sum_t {tex[1]} / {tex_unit}"
                arithmetic = f"({series(values, values)}) / {number(self.unit[self.row])}"
                steps.append(Step(f"{name}({year}) = Σ {term} / {unit}", latex, arithmetic, total))
        formula = f"{self.held[0]} = B({year}) − {self.letter} ä({year})"
        latex = rf"{self.held[1]} = B({year}) - {self.letter} \, \ddot a({year})"
        arithmetic = f"{number(outgo)} − {number(self.premium)} × {number(premiums)}"
        steps.append(Step(formula, latex, arithmetic, outgo - self.premium * premiums))
        return under_title(tr("Prospective reserve"), " ".join(said), steps)

    def _retrospective(self) -> Step:
        paid, spent = self.plan.values.premiums[: self.row], self.outgo(self.plan.values)[: self.row]
        said = tr("The premiums so far, less what has been paid out, grown with interest and survivorship.")
        text, latex = f"{self.letter} Σ aₜ − Σ bₜ", rf"{self.letter} \sum a_t - \sum b_t"
        figures, start = f"{number(self.premium)} × ({series(paid, paid)}) − ({series(spent, spent)})", 0.0
        if self.policies.contract.premiums.paid_up or (self.gross and self.one.paid[0] != self.one.gross[0]):
            start = float((self.outgo(self.one.values) - self.premium * self.one.values.premiums)[0])
            text, latex, figures = f"₀V + {text}", f"{{}}_0V + {latex}", f"{number(start)} + {figures}"
        formula = f"{self.held[0]} = ({text}) / {below(self.year)}E"
        latex = rf"{self.held[1]} = \frac{{{latex}}}{{{{}}_{{{self.year}}}E}}"
        arithmetic = f"({figures}) / {number(self.unit[self.row])}"
        value = float((start + self.premium * paid.sum() - spent.sum()) / self.unit[self.row])
        return Step(formula, latex, arithmetic, value, tr("Retrospective check"), said)

    def _fackler(self) -> Step:
        last, before = self.row - 1, self.case.values.mean_future(self.row - 1)
        held = float((self.outgo(before) - self.premium * before.premiums)[0])
        if not (last or self.gross or self.policies.contract.premiums.paid_up):
            held = 0.0
        paid = float(self.plan.values.premiums[last] / self.unit[last])
        cost = float(self.outgo(self.plan.values)[last] / self.unit[last])
        growth = float(self.unit[last] / self.unit[self.row])
        said = tr(
            "From the reserve a {period} before. Then, a is the value of the {period}'s premiums of 1, c that of what "
            "the {period} pays out, and u accumulates for a survivor, by interest and survivorship.",
            period=period(self.case),
        )
        earlier = time_shown(self.plan.time[last])
        formula = f"{self.held[0]} = ({below(earlier)}V + {self.letter} a − c) u"
        latex = rf"{self.held[1]} = ({{}}_{{{earlier}}}V + {self.letter} \, a - c) \, u"
        arithmetic = f"({number(held)} + {number(self.premium)} × {number(paid)} − {number(cost)}) × {number(growth)}"
        value = (held + self.premium * paid - cost) * growth
        return Step(formula, latex, arithmetic, value, tr("Check by Fackler's recursion"), said)
