"""The International Actuarial Notation for one policy, in LaTeX. In a working, each letter has one meaning.

x, y    ages at issue        n  the term       t, k  count years and months     i, v, d, δ  interest
b       the benefit          P  net premium    G, H  gross and paid premium     ₜV          a reserve
A, E, ä values of 1          X  expenses       K, F  commission and refunds on premiums of 1 a year
C, D, M, N  commutation      α, β  valuation premiums                           s           a status with no symbol

A law of mortality is written with its figures, so that Makeham's A is not taken for an insurance.
"""

import math
from collections.abc import Mapping, Sequence
from functools import reduce
from operator import and_, or_

from premcalc.contract.named_states import NamedStates
from premcalc.contract.policies import Policies
from premcalc.contract.status import Order, States, members
from premcalc.contract.timing import CONTINUOUS, SAME_INSTANT, Timing
from premcalc.reports.symbols import time_symbol

_LONGEST_TERM = 1000  # a longer term stands for life


def letters(lives: int) -> list[str]:
    """Each life's age at issue."""
    return ["x", "y"][:lives] if lives <= 2 else [f"x_{{{life}}}" for life in range(1, lives + 1)]


def joined(ages: Sequence[str], later: str = "", marks: Mapping[int, int] = {}) -> str:
    """Lives together, so many years `later`. Some have their place in the order of deaths marked above them."""
    marked = [rf"\overset{{{marks[at]}}}{{{age}}}" if at in marks else age for at, age in enumerate(ages)]
    if later:
        return ":".join(f"{age}+{later}" for age in marked)
    return (":" if ages[0][0].isdigit() else "").join(marked)


def scripted(letter: str, below: str, *above: str, before: str = "") -> str:
    """A symbol."""
    top = r"\,".join(filter(None, above))
    if before and letter.startswith("{}"):  # it has something above and before it already
        before, letter = "", f"{{}}_{{{before}}}{letter[2:]}"
    return (f"{{}}_{{{before}}}" if before else "") + letter + (f"^{{{top}}}" if top else "") + f"_{{{below}}}"


def insurance_letter(timing: Timing) -> str:
    """A, or Ā where claims are paid at once."""
    return r"\bar A" if timing.frequency == CONTINUOUS else "A"


def annuity_letter(timing: Timing) -> str:
    """ä, a or ā."""
    return r"\bar a" if timing.frequency == CONTINUOUS else "a" if timing.arrears else r"\ddot a"


def instalments(timing: Timing) -> str:
    """The mark of a payment that is made several times a year."""
    return f"({timing.frequency})" if timing.frequency > 1 else ""


class Notation:
    """The symbols of values at `start` years from issue, of what is paid from then up to `stop`.

    Those on another basis than that of pricing carry a `mark`.
    """

    def __init__(
        self, policies: Policies, periods: int, start: float = 0, stop: float = math.inf, mark: str = ""
    ) -> None:
        self.policies, self.periods, self.start, self.stop, self.mark = policies, periods, start, stop, mark
        self.letters = letters(policies.status.lives)
        self.index = "t" if periods == 1 else "k"
        self.time, self.time_after = ("t", "t+1") if periods == 1 else ("k/12", "(k+1)/12")
        self.deferred = "t|" if periods == 1 else "k/12|1/12"
        """Before a q: in the period of the sum's index."""
        self.since_issue = f"{round(start * periods)}+{self.index}" if start else self.index
        self._later = time_symbol(start) if start else ""
        self._lapses = r"(\tau)" if policies.basis.lapses else ""

    def discount(self, time: str) -> str:
        """The value of 1 that is due so long after the start."""
        basis = f"_{self.mark}" if self.mark else ""
        if self.policies.basis.flat:
            return f"v{basis}^{{{time}}}"
        if self.start:
            due = "n" if time == f"n-{self._later}" else f"{self._later}+{time}"
            return f"P{basis}({self._later}, {due})"
        return f"P{basis}(0,{' ' * time[0].isdigit()}{time})"

    def status(self, states: States) -> tuple[str, str]:
        """What stands below and above a symbol of payments while in some states."""
        status = self.policies.status
        if isinstance(status, NamedStates) and len(states) == 1:
            return self._aged(self.letters), f"0{min(states) - 1}"
        if isinstance(status, NamedStates) or not states <= status.unordered(status.everyone):
            return self._older(self.unnamed(states)), ""
        always, ever = members(reduce(and_, states)), members(reduce(or_, states))
        if len(states) == 2 ** (status.lives - len(always)):
            return self._aged([self.letters[life] for life in always]), ""
        if status.lives == 2 and len(states) == 1:
            return self._older(f"{self.letters[1 - ever[0]]}|{self.letters[ever[0]]}"), ""
        counts, bar = {state.bit_count() for state in states}, rf"\overline{{{joined(self.letters)}}}"
        if len(counts) == 1 and len(states) == math.comb(status.lives, min(counts)):  # exactly so many
            return self._older(f"{bar}^{{[{min(counts)}]}}"), ""
        if len(states) == sum(math.comb(status.lives, count) for count in range(min(counts), status.lives + 1)):
            return self._older(bar + (f"^{{{min(counts)}}}" if min(counts) > 1 else "")), ""
        return self._older(self.unnamed(states)), ""

    def unnamed(self, states: States) -> str:
        """A letter for a status that the textbooks have no symbol for."""
        contract = self.policies.contract
        parts = [contract.in_force, contract.premiums.states, contract.maturity and contract.maturity.states]
        if contract.annuity:
            parts += [contract.annuity.unreduced, contract.in_force - contract.annuity.unreduced]
        place = list(dict.fromkeys([*filter(None, parts), states])).index(states)
        return f"s_{{{place}}}" if place else "s"

    def claim(self, order: Order | None = None) -> tuple[str, str]:
        """What stands below and above a symbol of the claim: by default, that of the policy's own order of deaths."""
        status = self.policies.status
        if order is None and (isinstance(status, NamedStates) or status.counts_only(status.everyone)):
            return self.status(self.policies.in_force)
        order = order or status.order
        if order[-1] is None and len(left := set(range(status.lives)) - set(order)) == 1:
            order = (*order[:-1], left.pop())
        marks = {life: place for place, life in enumerate(order, 1) if life is not None}
        if status.lives == 2 and len(marks) == 2:  # the second death says it all
            del marks[order[0] or 0]
        return self._aged(self.letters, marks), f"[{len(order)}]" if order[-1] is None else ""

    def _aged(self, ages: Sequence[str], marks: Mapping[int, int] = {}) -> str:
        if len(self.policies.in_force) == 1:
            return joined(ages, self._later, marks)
        return self._older(joined(ages, "", marks))

    def _older(self, status: str) -> str:
        """A status as seen from the start, for a policy that is then in force in whichever state."""
        return f"({status})+{self._later}" if self._later else status

    def chance(self, states: States, time: str) -> str:
        """ₜp: that of being in some states so long after the start."""
        below, above = self.status(states)
        return scripted("p", below, above, self._lapses, self.mark, before=time)

    def claim_chance(self) -> str:
        """ₜ|q: that of the claim, in the period of the sum's index."""
        below, above = self.claim()
        return scripted("q", below, above, self._lapses and "(d)", self.mark, before=self.deferred)

    def endowment(self, states: States, time: float) -> str:
        """ₙE: the value of 1 at a time since issue, if in some states then."""
        return scripted("E", *self.status(states), self.mark, before=self.span(self.start, time))

    def span(self, first: float, last: float) -> str:
        """The length of time between two times since issue: in terms of n where it ends the cover."""
        contract = self.policies.contract
        if last == contract.end[0] and not contract.for_life and (self.stop == math.inf or not first):
            passed = first - contract.defer[0]
            if abs(passed) < SAME_INSTANT:
                return "n"
            return f"n-{time_symbol(passed)}" if passed > 0 else f"{time_symbol(-passed)}+n"
        return time_symbol(last - first)

    def within(self, window: tuple[float, float]) -> tuple[float, float]:
        """The part of a payment's window that lies between the start and the stop."""
        return max(window[0], self.start), min(window[1], self.stop)

    def is_for_life(self, window: tuple[float, float]) -> bool:
        """Whether only death ends it."""
        return self.within(window)[1] > _LONGEST_TERM

    def value(self, letter: str, status: tuple[str, str], window: tuple[float, float], *above: str) -> str:
        """A present value, with any deferral before it and any term below it."""
        first, last = self.within(window)
        term = "" if self.is_for_life(window) else rf":\overline{{{self.span(first, last)}}}|"
        wait = f"{time_symbol(first - self.start)}|" if first > self.start else ""
        return scripted(letter, (status[0] + term).lstrip(":"), status[1], *above, self.mark, before=wait)

    def total(self, letter: str) -> str:
        """A value that has no symbol in the textbooks, such as that of the expenses."""
        if not self.start and self.stop == math.inf:
            return f"{letter}^{{{self.mark}}}" if self.mark else letter
        return self.value(letter, self.status(self.policies.in_force), (0, float(self.policies.contract.end[0])))

    def sigma(self, window: tuple[float, float]) -> str:
        """The sign of a sum over the periods of a window, with its limits."""
        first, last = self.within(window)
        if self.is_for_life(window):
            upper = r"\infty"
        elif self.periods == 1 and not self.start and self.span(0, last) == "n":
            upper = "n-1"
        else:
            upper = str(round((last - self.start) * self.periods) - 1)
        return rf"\sum_{{{self.index}={round((first - self.start) * self.periods)}}}^{{{upper}}}"
