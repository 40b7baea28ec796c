"""The net premium and reserve again from commutation columns, where a policy is plain enough to have them.

They are those of `premcalc table`: D is v to the mean age times the survivors, and N and M sum D and C for life.
"""

from typing import NamedTuple

from premcalc.arrays import Floats
from premcalc.contract.timing import AT_ONCE, FOR_LIFE, YEAR_END
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.tables.commutation import policy_columns
from premcalc.reports.language import tr
from premcalc.reports.sections.working.steps import AGE_PLACES, MOST_TERMS, Step, below, number

_DIGITS = 11  # since the columns are taken from one another
_Term = tuple[int, str, int]
"""A sign, a column's letter, and the years since issue at which it is read."""


class Commutation(NamedTuple):
    """A policy, and its columns D, N and M by the years since issue."""

    one: Priced
    columns: dict[str, Floats]

    @classmethod
    def of(cls, one: Priced) -> "Commutation | None":
        """None unless it has a level benefit, yearly payments and one rate of interest, and ends on the first death."""
        contract, basis = one.policies.contract, one.policies.basis
        yearly = contract.premiums.timings.yearly and contract.claims_paid in (YEAR_END, AT_ONCE)
        yearly = yearly and (not contract.annuity or contract.annuity.timing.frequency == 1)
        extras = contract.riders or contract.refund or contract.premiums.pattern or contract.guarantee[0]
        lives = len(contract.in_force) == 1 and contract.status.lives <= 2
        plain = basis.flat and not (basis.markov or basis.dependence or basis.lapses)
        if extras or contract.periods > 1 or not (yearly and lives and plain and contract.benefit.is_level):
            return None
        columns, end = policy_columns(one.policies, MOST_TERMS), contract.end[0]
        if not columns or not (contract.for_life or (end < len(columns["D"]) - 1 and columns["D"][end])):
            return None
        return cls(one, columns)

    def premium_step(self) -> Step:
        """P from the columns."""
        (text, latex, figures), (under, tex_under, paid) = self._benefits(0), self._written(self._premiums(0))
        said = tr("The net premium again, from the columns of the life table, with b the benefit.")
        if self.one.policies.status.lives > 1:
            said += " " + tr("For two lives, D is v to their mean age, times both numbers of survivors.")
        formula, latex = f"P = {text} / {under}", rf"P = \frac{{{latex}}}{{{tex_under}}}"
        value = self._value(0) / self._sum(self._premiums(0))
        return Step(formula, latex, f"{figures} / {paid}", value, tr("Commutation columns"), said)

    def reserve_step(self, year: int) -> Step | None:
        """The net reserve on an anniversary."""
        if year >= len(self.columns["D"]) or not self.columns["D"][year]:
            return None
        text, latex, figures = self._benefits(year)
        net, (alive, tex_alive, held) = float(self.one.net[0]), self._written([(1, "D", year)])
        if terms := self._premiums(year):
            due, tex_due, paid = self._written(terms)
            text, latex = f"({text} − P {due})", rf"{latex} - P \, {tex_due}"
            figures = f"({figures} − {number(net)} × {paid})"
        formula, latex = f"{below(year)}V = {text} / {alive}", rf"{{}}_{{{year}}}V = \frac{{{latex}}}{{{tex_alive}}}"
        value = (self._value(year) - net * self._sum(terms)) / self.columns["D"][year]
        return Step(formula, latex, f"{figures} / {held}", float(value))

    def _parts(self, year: int) -> list[tuple[str, float, list[_Term]]]:
        """Each amount's letter and size, and the terms that it multiplies, for what is paid from a year on."""
        contract = self.one.policies.contract
        start, end, benefit = max(year, int(contract.defer[0])), int(contract.end[0]), float(contract.benefit.amount[0])
        terms: list[_Term] = []
        if contract.annuity:
            late = int(contract.annuity.timing.arrears)
            terms = self._between("N", start + late, end + late)
        elif contract.covers_death:
            terms = self._between("M", start, end)
        if not contract.maturity:
            return [("b", benefit, terms)]
        if contract.maturity.amount is None or not terms:
            return [("b", float(contract.maturity_amount[0]), [*terms, (1, "D", end)])]
        return [("b", benefit, terms), ("b′", float(contract.maturity_amount[0]), [(1, "D", end)])]

    def _premiums(self, year: int) -> list[_Term]:
        term = int(self.one.policies.contract.premiums.years[0])
        return [(1, "D", 0)] if (year, term) == (0, 1) else self._between("N", year, term)

    @staticmethod
    def _between(letter: str, start: int, stop: int) -> list[_Term]:
        if start >= stop:
            return []
        return [(1, letter, start)] if stop >= FOR_LIFE else [(1, letter, start), (-1, letter, stop)]

    def _at(self, letter: str, year: int) -> float:
        return float(self.columns[letter].take(year, mode="clip"))

    def _sum(self, terms: list[_Term]) -> float:
        return sum(sign * self._at(letter, year) for sign, letter, year in terms)

    def _value(self, year: int) -> float:
        return sum(size * self._sum(terms) for _, size, terms in self._parts(year))

    def _benefits(self, year: int) -> tuple[str, str, str]:
        parts = [(letter, size, self._written(terms)) for letter, size, terms in self._parts(year)]
        text = " + ".join(f"{letter} {written[0]}" for letter, _, written in parts)
        latex = " + ".join(letter.replace("′", "'") + rf" \, {written[1]}" for letter, _, written in parts)
        figures = " + ".join(f"{number(size)} × {written[2]}" for _, size, written in parts)
        return (text, latex, figures) if len(parts) == 1 else (f"({text})", latex, f"({figures})")

    def _written(self, terms: list[_Term]) -> tuple[str, str, str]:
        """A sum of terms as text, in LaTeX and in figures."""
        p, forms = self.one.policies, ["", "", ""]
        for sign, letter, year in terms:
            ages = ":".join(f"{round(float(age[0]) + year, AGE_PLACES):g}" for age in p.basis.ages)
            text, latex = letter, letter
            if letter == "M" and p.contract.immediately:
                text, latex = "M̄", r"\bar M"
            if letter == "M" and p.status.order[0] is not None and p.status.lives > 1:  # the life that must die first
                text, latex = text + "¹²"[p.status.order[0]], latex + f"^{{{p.status.order[0] + 1}}}"
            own = (text + below(ages), f"{latex}_{{{ages}}}", number(self._at(letter, year), _DIGITS))
            forms = [form + (" + " if sign > 0 else " − ") + more for form, more in zip(forms, own, strict=True)]
        text, latex, figures = (f"({form[3:]})" if len(terms) > 1 else form[3:] or "0" for form in forms)
        return text, latex.replace("−", "-"), figures
