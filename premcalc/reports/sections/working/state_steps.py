"""The working of a policy on a chain: its transitions, the chance of each state, and Thiele's equation as a check.

States are numbered from 0, as in textbooks, so that a user's names stay out of the formulas.
"""

from collections.abc import Iterator

import numpy as np

from premcalc.contract.markov_chain import Force
from premcalc.contract.status import Move, State, state_label
from premcalc.engine.reserves.thiele import STEP, chain_at_issue, thiele
from premcalc.engine.tables.checks import first_step
from premcalc.mortality.laws import Makeham
from premcalc.reports import language
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.policy_values import state_heading
from premcalc.reports.sections.working.notation import Notation, joined, letters, scripted
from premcalc.reports.sections.working.steps import Step, added, amount, money, number, under_title
from premcalc.reports.sections.working.survival_steps import given_letters
from premcalc.reports.symbols import inline, powers_of_ten

_SLOPE_DIGITS = 12  # since the two reserves are so alike


def _numbered(case: QuotedPolicy) -> dict[State, tuple[int, str]]:
    """Each state's number and name."""
    if case.states:
        return {at + 1: (at, name) for at, name in enumerate(case.states.names)}
    names = {state: state_heading(case, state_label(state)).lower() for state in (3, 1, 2)} | {0: tr("both dead")}
    return {state: (at, name) for at, (state, name) in enumerate(names.items())}


def state_steps(case: QuotedPolicy, years: float) -> Iterator[Step]:
    """Each transition at issue, then the chance of being in force after so many years."""
    p, states = case.policies, _numbered(case)
    chain = chain_at_issue(p)
    assert chain

    ages, notation = joined(letters(len(case.lives))), Notation(p, case.periods)

    def symbol(letter: str, move: Move) -> str:
        return scripted(letter, ages, _pair(*(states[state][0] for state in move)))

    steps = [_force(force, symbol(r"\mu", force.move)) for force in chain.forces]
    steps += [
        Step(f"{symbol('p', move)} = {number(rates[0])}", number(rates[0]), rates[0]) for move, rates in chain.jumps
    ]
    said = [
        given_letters(case),
        tr("The states are {states}.", states=", ".join(f"{at} {name}" for at, name in states.values())),
    ]
    if chain.forces:
        said.append(tr("μ is the force of a move at issue."))
    if any(r"\ast" in step.formula for step in steps):
        said.append(tr("μ* is that of its own table or law."))
    if chain.jumps:
        said.append(tr("p is the chance of a move at the end of the first year."))
    yield from under_title(tr("Transitions"), " ".join(said), (step for step in steps if np.isfinite(step.value)))
    meaning = tr(
        "The chance of being in force after {years}, from Kolmogorov's forward equations.", years=language.years(years)
    )
    span, row = notation.span(0, years), round(years * case.periods)
    terms = [scripted("p", ages, _pair(0, states[state][0]), before=span) for state in case.plan.states]
    formula = " = ".join(dict.fromkeys([notation.chance(p.in_force, span), " + ".join(terms)]))
    arithmetic = added([float(chance[row]) for chance in case.plan.states.values()])
    if len(terms) > 1:
        meaning += " " + tr(
            "The status {symbol} is in force in any of these states.", symbol=inline(notation.status(p.in_force)[0])
        )
    yield Step(formula, arithmetic, float(case.plan.in_force[row]), tr("States"), meaning)


def _pair(before: int, after: int) -> str:
    """Two states as the textbooks write them above a symbol: 01."""
    return f"{before}{after}" if max(before, after) < 10 else f"{before}, {after}"


def _force(force: Force, symbol: str) -> Step:
    rate = force.unadjusted(np.zeros((1, 1)))
    formula, arithmetic = r"\mu^{\ast}", number(float(rate[0, 0]))
    if isinstance(law := force.model, Makeham) and type(law) is Makeham and law.c != 1:
        formula = powers_of_ten(rf"{number(law.a)} + {number(law.b)} \times {number(law.c)}^x")
        arithmetic = f"{number(law.a)} + {number(law.b)} × {number(law.c)}^{number(force.age[0])}"
        if force.times[0] != 1:
            formula, arithmetic = f"({formula})", f"({arithmetic})"
    if force.times[0] != 1:
        formula, arithmetic = rf"{number(force.times[0])} \, {formula}", f"{number(force.times[0])} × {arithmetic}"
    if force.plus:
        formula, arithmetic = f"{formula} + {number(force.plus)}", f"{arithmetic} + {number(force.plus)}"
    return Step(f"{symbol} = {formula}", arithmetic, float(force.adjusted(rate)[0, 0]))


def thiele_steps(case: QuotedPolicy) -> Iterator[Step]:
    """The slope of the net reserve in the first state, measured and then from Thiele's differential equation."""
    if (found := thiele(case.one)) is None:
        return
    before, _, after = (number(reserve, _SLOPE_DIGITS) for reserve in found.reserves.tolist())
    said = tr(
        "At t = {time}, ₜV⁽ʲ⁾ is the net reserve in state j. Its slope in state 0 is measured over h = {step} years to "
        "each side, and then found from the equation. The premium and annuity are those that flow without a break, and "
        "b⁰ʲ is the value, at the moment of a move to state j, of what that pays.",
        time=case.number(round(found.time, 4)),
        step=case.number(STEP),
    )
    formula = r"\text{" + tr("slope") + r"} = \frac{{}_{t+h}V^{(0)} - {}_{t-h}V^{(0)}}{2h}"
    yield amount(formula, f"({after} − {before}) / {number(2 * STEP)}", found.measured, tr("Thiele's equation"), said)
    flows = rf"\delta \, {{}}_tV^{{(0)}} + \text{{{tr('premium')}}} - \text{{{tr('annuity')}}}"
    moves = rf"\sum_{{j=1}}^{{{len(_numbered(case)) - 1}}} "
    moves += r"\mu^{0j}_{x+t} \, (b^{0j} + {}_tV^{(j)} - {}_tV^{(0)})"
    held = money(found.reserves[1])
    arithmetic = f"{number(found.interest)} × {held} + {money(found.premium)} − {money(found.annuity)}"
    arithmetic += "".join(
        f" − {number(m.force)} × ({money(m.paid)} + {money(m.reserve)} − {held})" for m in found.exits
    )
    yield amount(rf"\frac{{d \, {{}}_tV^{{(0)}}}}{{dt}} = {flows} - {moves}", arithmetic, found.slope)


def first_year_check(case: QuotedPolicy, benefits: Step) -> Step:
    """Thiele's equation solved over a year: the first year's benefits, and the rest valued afresh in each state."""
    p = case.policies
    (first, later), v = first_step(p), float(p.basis.discount(np.ones(1))[0])
    terms = "".join(f" + {number(v)} × {number(chance)} × {money(value)}" for chance, value in later)
    said = tr(
        "By Thiele's equation over a year: the value of the first year's benefits, and W⁽ʲ⁾, that of all later ones, "
        "found afresh from each state j in force."
    )
    chance = scripted("p", joined(letters(len(case.lives))), "0j", before="1")
    last = len(_numbered(case)) - 1 if p.basis.markov else len(later) - 1
    rest = rf"\sum_{{j=0}}^{{{last}}} {'v' if p.basis.flat else 'P(0, 1)'} \, {chance} \, W^{{(j)}}"
    total = first + v * sum(chance * value for chance, value in later)
    return amount(f"{benefits.symbol} = {benefits.symbol}_0 + {rest}", money(first) + terms, total, tr("Check"), said)
