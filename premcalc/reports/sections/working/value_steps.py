"""The steps that value a policy's payments, each as a sum over periods, and per unit where its amount is level.

The same steps serve the premium, from issue, and a reserve, from a later row of the ledger or over some rows.
Arrays have a row for each period from the first.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.contract.cash_flows import count_in, payments
from premcalc.contract.payments import Guaranteed, Payment, Upon, While
from premcalc.contract.status import States
from premcalc.contract.timing import CONTINUOUS, YEAR_END, YEARLY
from premcalc.engine.tables.checks import level_at_start
from premcalc.engine.tables.schedule import Schedule
from premcalc.reports.language import later, tr, years
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.conditions import claim_timing, how_often, who_lives
from premcalc.reports.sections.periods import period
from premcalc.reports.sections.working.notation import Notation, annuity_letter, instalments, insurance_letter, scripted
from premcalc.reports.sections.working.payment_groups import PaymentGroup
from premcalc.reports.sections.working.payment_words import event
from premcalc.reports.sections.working.steps import Factor, Step, amount, money, number, product, summed
from premcalc.reports.symbols import inline, time_symbol

_LETTERS = {"surrenders": r"\text{SV}", "expenses": "X", "commission": "K", "refunds": "F"}


class Expression(NamedTuple):
    """A part of a formula: in LaTeX, in figures, and its value."""

    latex: str
    figures: str
    value: float


class Part(NamedTuple):
    """The step that values some payments. If that is the value of 1, they are `size` times it."""

    step: Step
    size: Expression | None = None


class Valuing:
    """Values at the `first` row of a plan, for a policy in force then, of what is paid before the row `stop`."""

    def __init__(
        self,
        case: QuotedPolicy,
        plan: Schedule,
        groups: Sequence[PaymentGroup],
        first: int = 0,
        stop: int | None = None,
        mark: str = "",
    ) -> None:
        self.groups = groups
        self.case, self.plan, self.policies, self.rows = case, plan, plan.ledger.policies, slice(first, stop)
        self.whole = not first and stop is None
        end = math.inf if stop is None else float(plan.time[stop])
        self.notation = Notation(self.policies, plan.periods, float(plan.time[first]), end, mark)
        self._in_force = plan.in_force[first]
        self._unit = plan.discount[first] * self._in_force
        self._discount = Factor(
            self.notation.discount(self.notation.time), plan.discount[self.rows] / plan.discount[first]
        )

    @cached_property
    def parts(self) -> list[Part]:
        """The benefits, leaving out those that pay nothing in these rows."""
        parts = [self._part(some) for some in self.groups]
        return [part for part in parts if part.step.value] or (parts[:1] if self.whole else [])

    @cached_property
    def endowment(self) -> Part | None:
        """The cover and the maturity as one symbol, where both are the same amount on the same status."""
        contract, status = self.policies.contract, self.policies.status
        if len(self.parts) != 2 or not (contract.covers_death and contract.maturity) or contract.riders:
            return None
        cover, maturity = self.parts
        same_status = status.counts_only(status.everyone) and contract.maturity.states == contract.in_force
        if not (cover.size and cover.size == maturity.size and same_status) or contract.defer[0]:
            return None
        window, timing = (0, float(contract.end[0])), contract.claims_paid
        symbol = self.notation.value(insurance_letter(timing), self.notation.claim(), window, instalments(timing))
        formula = f"{symbol} = {cover.step.symbol} + {maturity.step.symbol}"
        figures = f"{cover.step.figure} + {maturity.step.figure}"
        return Part(Step(formula, figures, cover.step.value + maturity.step.value), cover.size)

    def benefits(self) -> list[Expression]:
        """Their value, as a term for each amount, times the values of 1 that it multiplies."""
        by_size: dict[Expression | None, list[Step]] = {}
        for step, size in [self.endowment] if self.endowment else self.parts:
            by_size.setdefault(size, []).append(step)
        terms = []
        for size, steps in by_size.items():
            term = total_of([found_by(step) for step in steps])
            if size:
                latex, figures = (f"({text})" if len(steps) > 1 else text for text in term[:2])
                term = Expression(rf"{size.latex} \, {latex}", f"{size.figures} × {figures}", size.value * term.value)
            terms.append(term)
        return terms

    def single_premium(self) -> Step:
        """The value of all the benefits."""
        latex, figures, value = total_of(self.benefits())
        return amount(f"{self.notation.total(single_premium_letters())} = {latex}", figures, value)

    @property
    def is_one_term(self) -> bool:
        """Whether the benefits are one value, or one amount times two values."""
        sizes = [part.size for part in self.parts]
        return len(sizes) <= 1 or (len(sizes) == 2 and sizes[0] is not None and sizes[0] == sizes[1])

    def benefits_in_brief(self) -> Expression:
        """Their value as one term."""
        if self.is_one_term:
            return total_of(self.benefits())
        return found_by(self.single_premium())

    @cached_property
    def premiums(self) -> Step:
        """ä: the value of premiums of 1 a year."""
        (due,) = (payment for payment in payments(self.policies) if payment.purpose == "premiums")
        terms = self.policies.contract.premiums
        values, weights = self._values(group := PaymentGroup.of(self.plan, [due])), []
        if terms.pattern:
            pattern = terms.pattern.at(self.plan.year)[self.rows]
            weights = [Factor(rf"\pi_{{{self.notation.since_issue}}}", pattern)]
            values = values / np.where(pattern > 0, pattern, 1)
        return self._annuity(group, values, weights, r"\pi " if weights else "")

    def by_period(self, purpose: str) -> Step:
        """The surrender values, expenses, commission or refunds, from each period's value at issue."""
        notation, letter = self.notation, _LETTERS[purpose]
        term = scripted(letter, notation.since_issue, notation.mark)
        if notation.start:
            from_issue = Notation(self.policies, self.plan.periods, mark=notation.mark)
            term += f" / {from_issue.endowment(self.policies.in_force, notation.start)}"
        values = getattr(self.plan.values, purpose)[self.rows] / self._unit
        last = notation.start + (int(np.flatnonzero(values).max(initial=0)) + 1) / self.plan.periods
        sigma = notation.sigma((0, math.inf if self.policies.contract.for_life and values[-2:].any() else last))
        factor = Factor(term, values, purpose in ("surrenders", "expenses"))
        return summed(f"{notation.total(letter)} = {sigma} {term}", notation.index, [factor])

    def _values(self, some: PaymentGroup) -> Floats:
        unit, trigger = self._unit, some.listed[0].trigger
        if isinstance(trigger, Guaranteed) and self._is_certain(trigger):  # whether the policy is in force or not
            unit = unit / self._in_force * level_at_start(self.policies, trigger)
        return np.asarray(some.at_issue[self.rows] / unit)

    def _is_certain(self, guarantee: Guaranteed) -> bool:
        """Whether the annuity has begun, and at a level that is known."""
        return bool(
            self.notation.start >= guarantee.begins[0] and (len(guarantee.levels) == 1 or not guarantee.begins[0])
        )

    def _chances(self, counted: Payment) -> Floats:
        return np.asarray(self.plan.values_of([counted])[0][self.rows] / self._in_force)

    def _part(self, some: PaymentGroup) -> Part:
        first, plan = some.listed[0], self.plan
        if first.purpose == "surrenders":
            said = tr(
                "{symbol} is the value at issue of the surrender values that are expected in {period} {index}.",
                symbol=inline(f"{_LETTERS['surrenders']}_{self.notation.index}"),
                period=period(self.case),
                index=self.notation.index,
            )
            return Part(self.by_period("surrenders")._replace(title=some.title, words=said))
        amounts = np.sum([own.amounts(plan.years, plan.periods)[: len(plan.row)] for own in some.listed], axis=0)
        start, stop = (round(plan.periods * time) for time in some.window)
        sizes = set(amounts[start:stop].tolist())
        amounts, size, weights = amounts[self.rows], None, []
        values = self._values(some) / np.where(amounts != 0, amounts, 1)
        if first.purpose == "maturity" and not some.mark:
            return self._maturity(some, float(values.sum()), float(amounts[-1]))
        if len(sizes) == 1 and 0 not in sizes:
            size = self._size(some, sizes.pop())
        else:
            weights = [Factor(scripted("b", self.notation.since_issue, some.mark), amounts, is_money=True)]
        valued = self._lump_sum if isinstance(first.trigger, Upon) else self._annuity
        step = valued(some, values, weights, "b " if weights else "")
        if weights:
            meaning = tr(
                "{symbol} is the amount in {period} {index}.",
                symbol=inline(weights[0].latex),
                period=period(self.case),
                index=self.notation.index,
            )
            step = step._replace(words=f"{step.words} {meaning}")
        return Part(step._replace(title=some.title, words=f"{some.words} {step.words}".strip()), size)

    def _size(self, some: PaymentGroup, size: float) -> Expression:
        benefit = float(self.policies.contract.benefit.amount[0])
        if some.mark:
            return Expression(f"b^{{{some.mark}}}", money(size), size)
        if size == benefit:
            return Expression("b", money(size), size)
        return Expression("b'" if some.listed[0].purpose == "maturity" else "b''", money(size), size)

    def _maturity(self, some: PaymentGroup, value: float, size: float) -> Part:
        trigger, notation, end = some.listed[0].trigger, self.notation, some.window[0]
        assert isinstance(trigger, While)
        discount = float(self._discount.values[-1])
        step = pure_endowment(notation, trigger.states, end, discount, value / discount)
        said = tr(
            "Paid after {years} if {condition}.", years=years(end), condition=who_lives(self.case, trigger.states)
        )
        return Part(step._replace(value=value, title=some.title, words=said), self._size(some, size))

    def _lump_sum(self, some: PaymentGroup, values: Floats, weights: list[Factor], prefix: str) -> Step:
        notation, trigger, case = self.notation, some.listed[0].trigger, self.case
        assert isinstance(trigger, Upon)
        # Whatever counts toward the chance of a claim is not discounted.
        chances = self._chances(Payment("claim_probability", trigger, constant(1.0, 1), 0, self.policies.contract.end))
        discount, upon = values / np.where(chances > 0, chances, 1), event(case, trigger.moves)
        chance = scripted("q", notation.status(self.policies.in_force)[0], some.mark, before=notation.deferred)
        claims = Factor(chance if some.mark else notation.claim_chance(), chances)
        said = [] if some.mark else [tr("Paid {event}, {when}.", event=upon, when=claim_timing(trigger.timing))]
        places = {"period": period(case), "index": notation.index}
        if trigger.timing == YEAR_END and self.plan.periods == 1:
            factors = [*weights, Factor(notation.discount("t+1"), discount), claims]
        else:
            within = Factor(rf"\bar v_{{{notation.since_issue}}}", discount / self._discount.values)
            factors = [*weights, self._discount, within, claims]
            meaning = later("{symbol} is the mean discount from the payment to the start of {period} {index}.")
            said.append(tr(meaning, symbol=inline(within.latex), **places))
        if some.mark:
            meaning = later("{symbol} is how many such events are expected in {period} {index}.")
            said.append(tr(meaning, symbol=inline(claims.latex), **places))
        letter = insurance_letter(trigger.timing)
        status = (notation.status(self.policies.in_force)[0], some.mark) if some.mark else notation.claim()
        is_ordered = r"\overset" in status[0]
        term = "" if is_ordered or some.mark or notation.is_for_life(some.window) else "1"
        letter = f"({prefix}{letter})" if prefix else letter
        symbol = notation.value(letter, status, some.window, term, instalments(trigger.timing))
        integral = "" if weights or some.mark or trigger.timing.frequency != CONTINUOUS else self._integral(some)
        formula = f"{symbol} = {integral}{notation.sigma(some.window)} {product(factors)}"
        return summed(formula, notation.index, factors)._replace(words=" ".join(said))

    def _integral(self, some: PaymentGroup) -> str:
        """The textbook's integral, where the claim is a first death."""
        notation, p = self.notation, self.policies
        if len(p.in_force) > 1 or p.basis.markov or p.basis.dependence or notation.start or some.window[0]:
            return ""
        lives = notation.letters if p.status.order[0] is None else [notation.letters[p.status.order[0]]]
        force = ":".join(f"{life}+t" for life in lives)
        upper = r"\infty" if notation.is_for_life(some.window) else notation.span(*notation.within(some.window))
        alive = rf"{notation.discount('t')} \, {notation.chance(p.in_force, 't')}"
        return rf"\int_0^{{{upper}}} {alive} \, \mu_{{{force}}} \, dt = "

    def _annuity(self, some: PaymentGroup, values: Floats, weights: list[Factor], prefix: str) -> Step:
        notation, first = self.notation, some.listed[0]
        trigger = first.trigger
        assert not isinstance(trigger, Upon)
        timing, states = trigger.timings.first, getattr(trigger, "states", self.policies.in_force)
        mark = some.mark or (r"\text{g}" if isinstance(trigger, Guaranteed) else "")
        status = (notation.status(self.policies.in_force)[0], mark) if mark else notation.status(states)
        status = ("", "") if isinstance(trigger, Guaranteed) and self._is_certain(trigger) else status
        letter = "E" if first.purpose == "maturity" else annuity_letter(timing)
        symbol = notation.value(f"({prefix}{letter})" if prefix else letter, status, some.window, instalments(timing))
        chance = scripted("p", *status, before=notation.time) if mark else notation.chance(states, notation.time)
        said, beside = [], []
        if first.purpose == "annuity" and not mark:
            said.append(
                tr("Paid {often}, while {condition}.", often=how_often(timing), condition=who_lives(self.case, states))
            )
        elif isinstance(trigger, Guaranteed):
            said.append(tr("Paid {often}, and guaranteed once it has begun.", often=how_often(timing)))
        if (timing == YEARLY or first.purpose == "maturity") and not isinstance(trigger, Guaranteed):
            factors = [*weights, self._discount, Factor(chance, values / self._discount.values)]
            if mark:
                said.append(tr("{symbol} is the chance that it is paid then.", symbol=inline(chance)))
        elif timing == YEAR_END and self.plan.periods == 1 and not mark:
            later_on = (
                self.plan.discount.take(self.plan.row[self.rows] + 1, mode="clip") / self.plan.discount[self.rows][0]
            )
            chance_then = Factor(notation.chance(states, "t+1"), values / later_on)
            factors = [*weights, Factor(notation.discount("t+1"), later_on), chance_then]
        else:
            length = time_symbol(1 / self.plan.periods)
            piece = scripted(
                letter,
                rf"{status[0]}:\overline{{{length}}}|".lstrip(":"),
                status[1],
                instalments(timing),
                before=f"{notation.time}|",
            )
            factors = [*weights, Factor(piece, values)]
            if not mark and self.plan.periods == 1:
                beside = [self._discount, Factor(chance, self._chances(count_in(self.policies, states)))]
            meaning = later("{symbol} values the payments of {period} {index}, each with its own discount and chance.")
            said.append(tr(meaning, symbol=inline(piece), period=period(self.case), index=notation.index))
        formula = f"{symbol} = {notation.sigma(some.window)} {product(factors)}"
        return summed(formula, notation.index, factors, beside)._replace(words=" ".join(said))


def single_premium_letters() -> str:
    """The net single premium, as the books of the reader's language shorten it."""
    return rf"\text{{{tr('NSP')}}}"


def total_of(terms: Sequence[Expression]) -> Expression:
    """A sum."""
    latex, figures = " + ".join(term.latex for term in terms) or "0", " + ".join(term.figures for term in terms) or "0"
    return Expression(latex, figures, sum(term.value for term in terms))


def found_by(step: Step) -> Expression:
    """A step's result, for a later formula."""
    return Expression(step.symbol, step.figure, step.value)


def pure_endowment(notation: Notation, states: States, time: float, discount: float, chance: float) -> Step:
    """ₙE, from the discount and the chance of being in some states at a time since issue."""
    span = notation.span(notation.start, time)
    formula = rf"{notation.endowment(states, time)} = {notation.discount(span)} \, {notation.chance(states, span)}"
    return Step(formula, f"{number(discount)} × {number(chance)}", float(discount * chance))
