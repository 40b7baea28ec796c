"""The net premium and reserve again from commutation columns, where a policy is plain enough to have them.

They are those of `premcalc table`: D is v to the mean age times the survivors, and N and M sum D and C for life.
"""

from typing import NamedTuple

from premcalc.arrays import Floats
from premcalc.contract.timing import AT_ONCE, FOR_LIFE, YEAR_END
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.tables.commutation import policy_columns
from premcalc.reports.language import tr
from premcalc.reports.sections.working.notation import Notation, joined, letters, scripted
from premcalc.reports.sections.working.steps import MOST_TERMS, Step, amount, cleared, money, number

_DIGITS = 11  # since the columns are taken from one another
_Term = tuple[int, str, int]
"""A sign, a column's letter, and the years since issue at which it is read."""


class Commutation(NamedTuple):
    """A policy, and its columns D, N and M by the years since issue. On a reserve basis they carry a `mark`."""

    one: Priced
    columns: dict[str, Floats]
    mark: str = ""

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
        (latex, figures), (under, paid) = self._benefits(0), self._written(self._premiums(0))
        said = tr("The net premium again, from the columns of the life table.")
        if self.one.policies.status.lives > 1:
            said += " " + tr("For two lives, D is v to their mean age, times both numbers of survivors.")
        if len(self._parts(0)) > 1:
            figures = f"({figures})"
        formula, value = rf"P = \frac{{{latex}}}{{{under.strip('()')}}}", self._value(0) / self._sum(self._premiums(0))
        return amount(formula, f"{figures} / {paid}", value, tr("Commutation columns"), said)

    def reserve_step(self, year: int, premium: str) -> Step | None:
        """The net reserve on an anniversary. `premium` is the symbol of the net premium."""
        if year >= len(self.columns["D"]) or not self.columns["D"][year]:
            return None
        net, (alive, held) = float(self.one.net[0]), self._written([(1, "D", year)])
        latex, figures = self._benefits(year, f" / {held}")
        if terms := self._premiums(year):
            due, paid = self._written(terms)
            latex, figures = rf"{latex} - {premium} \, {due}", f"{figures} − {money(net)} × {paid} / {held}"
        value = (self._value(year) - net * self._sum(terms)) / self.columns["D"][year]
        formula = rf"{{}}_{{{year}}}V = \frac{{{latex}}}{{{alive}}}"
        return amount(formula, figures, cleared(value, self.one.single_premium[0]))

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
        return [("b", benefit, terms), ("b'", float(contract.maturity_amount[0]), [(1, "D", end)])]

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

    def _benefits(self, year: int, divided: str = "") -> tuple[str, str]:
        parts = [(letter, size, self._written(terms)) for letter, size, terms in self._parts(year)]
        latex = " + ".join(rf"{letter} \, {written[0]}" for letter, _, written in parts)
        return latex, " + ".join(f"{money(size)} × {written[1]}{divided}" for _, size, written in parts)

    def _written(self, terms: list[_Term]) -> tuple[str, str]:
        """A sum of terms in LaTeX and in figures."""
        p, latex, figures = self.one.policies, "", ""
        first = p.status.order[0] if p.status.lives > 1 else None  # the life that must die first
        for sign, letter, year in terms:
            marks = {first: 1} if letter == "M" and first is not None else {}
            ages = joined(letters(p.status.lives), Notation(p, 1).span(0, year) if year else "", marks)
            latex += (" + " if sign > 0 else " - ") + scripted(
                r"\bar M" if letter == "M" and p.contract.immediately else letter, ages, self.mark
            )
            figures += (" + " if sign > 0 else " − ") + number(self._at(letter, year), _DIGITS)
        return (f"({latex[3:]})", f"({figures[3:]})") if len(terms) > 1 else (latex[3:] or "0", figures[3:] or "0")
