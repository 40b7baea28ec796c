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
from premcalc.reports.sections.working.steps import Step, added, below, number, time_shown, under_title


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

    def symbols(letter: str, latex: str, move: Move) -> tuple[str, str]:
        before, after = (states[state][0] for state in move)
        return f"{letter}({before}→{after})", f"{latex}^{{{before},{after}}}"

    steps = [_force(force, *symbols("μ", r"\mu", force.move)) for force in chain.forces]
    for move, chances in chain.jumps:
        symbol, latex = symbols("p", "p", move)
        steps.append(Step(f"{symbol} = p₀", f"{latex} = p_0", number(chances[0]), chances[0]))
    said = tr("The states are {states}.", states=", ".join(f"{at} {name}" for at, name in states.values()))
    if chain.forces:
        said += " " + tr("μ is the force of a move at issue, from its rate m, times k, plus λ.")
    if chain.jumps:
        said += " " + tr("p is the chance of a move at the end of the first year.")
    yield from under_title(tr("Transitions"), said, (step for step in steps if np.isfinite(step.value)))
    time = language.years(years)
    said = tr("The chance of being in force after {years}, from Kolmogorov's forward equations.", years=time)
    n, row = time_shown(years), round(years * case.periods)
    live = [states[state][0] for state in case.plan.states]
    formula = f"{below(n)}pᵤ = " + " + ".join(f"{below(n)}p(0→{at})" for at in live)
    latex = rf"{{}}_{{{n}}}p_u = " + " + ".join(rf"{{}}_{{{n}}}p^{{0,{at}}}" for at in live)
    arithmetic = added([float(chance[row]) for chance in case.plan.states.values()])
    yield Step(formula, latex, arithmetic, float(case.plan.in_force[row]), tr("States"), said)


def _force(force: Force, symbol: str, latex: str) -> Step:
    rate = force.unadjusted(np.zeros((1, 1)))
    formula, tex, arithmetic = "m", "m", number(float(rate[0, 0]))
    if isinstance(law := force.model, Makeham) and type(law) is Makeham and law.c != 1:
        formula = tex = "(A + B c^x)"
        arithmetic = f"({number(law.a)} + {number(law.b)} × {number(law.c)}^{number(force.age[0])})"
    if force.times[0] != 1:
        formula, tex, arithmetic = f"k {formula}", rf"k \, {tex}", f"{number(force.times[0])} × {arithmetic}"
    if force.plus:
        formula, tex, arithmetic = f"{formula} + λ", rf"{tex} + \lambda", f"{arithmetic} + {number(force.plus)}"
    return Step(f"{symbol} = {formula}", f"{latex} = {tex}", arithmetic, float(force.adjusted(rate)[0, 0]))


def thiele_steps(case: QuotedPolicy) -> Iterator[Step]:
    """The slope of the net reserve in the first state, measured and then from Thiele's differential equation."""
    if (found := thiele(case.one)) is None:
        return
    before, held, after = map(number, found.reserves.tolist())
    said = tr(
        "At t = {time}, V is the net reserve in state 0. Its slope is measured over h = {step} years to each side, and "
        "then found from the equation. P and y are the premium and annuity that flow without a break; a move at the "
        "force μ pays b, and leads to the reserve V′.",
        time=case.number(round(found.time, 4)),
        step=case.number(STEP),
    )
    formula, latex = "ΔV/Δt = (V(t + h) − V(t − h)) / 2h", r"\frac{\Delta V}{\Delta t} = \frac{V(t + h) - V(t - h)}{2h}"
    arithmetic = f"({after} − {before}) / {number(2 * STEP)}"
    yield Step(formula, latex, arithmetic, found.measured, tr("Thiele's equation"), said)
    formula = "dV/dt = δ V + P − y − Σ μ (b + V′ − V)"
    latex = r"\frac{dV}{dt} = \delta V + P - y - \sum \mu \, (b + V' - V)"
    flows = f"{number(found.interest)} × {held} + {number(found.premium)} − {number(found.annuity)}"
    moves = [f" − {number(m.force)} × ({number(m.paid)} + {number(m.reserve)} − {held})" for m in found.exits]
    yield Step(formula, latex, flows + "".join(moves), found.slope)


def first_year_check(case: QuotedPolicy, benefits: Step) -> Step:
    """Thiele's equation solved over a year: the first year's benefits, and the rest valued afresh in each state."""
    p = case.policies
    (first, later), v = first_step(p), float(p.basis.discount(np.ones(1))[0])
    terms = " + ".join(f"{number(chance)} × {number(value)}" for chance, value in later) or "0"
    said = tr(
        "By Thiele's equation over a year: b₀ is the value of the first year's benefits, and Wⱼ that of all later "
        "ones, found afresh from state j."
    )
    symbol, latex = benefits.symbols
    formula, latex = f"{symbol} = b₀ + v Σ ₁p(0→j) Wⱼ", rf"{latex} = b_0 + v \sum_j {{}}_1p^{{0,j}} \, W_j"
    total = first + v * sum(chance * value for chance, value in later)
    return Step(formula, latex, f"{number(first)} + {number(v)} × ({terms})", total, tr("Check"), said)
