"""The first steps of a premium's calculation: each life's chance ₙpₓ of living n years, then that of the status.

The chances ₜpₓ for t = 0 to n have shape (lives, n + 1), and `alive` is one life's row of them.
"""

import math
from collections.abc import Iterator

import numpy as np

from premcalc.arrays import Floats
from premcalc.contract.status import States, members
from premcalc.engine.tables.schedule import Schedule, survival
from premcalc.mortality.dependence import Clayton, CommonShock, Copula, Frank
from premcalc.mortality.laws import DeMoivre, EstimatedPareto, Makeham, Pareto, Weibull
from premcalc.reports import language
from premcalc.reports.language import all_of, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import basis_words
from premcalc.reports.sections.conditions import who_lives
from premcalc.reports.sections.working.notation import Notation, joined, letters, scripted
from premcalc.reports.sections.working.steps import MOST_TERMS, Factor, Step, Terms, added, number, summed, under_title
from premcalc.reports.symbols import inline, powers_of_ten

_IN_A_LINE = 3  # factors; more are left to the table
_MOST_LIVES_WITH_RATES = 2
_AGE_PLACES = 4


def given_letters(case: QuotedPolicy) -> str:
    """A sentence with the ages at issue and the term."""
    ages = zip(letters(len(case.lives)), case.policies.basis.ages or [life.age for life in case.lives], strict=False)
    given = [f"{inline(letter)} = {case.number(round(float(age[0]), _AGE_PLACES))}" for letter, age in ages]
    if any(case.given("age_shift", life) for life in case.numbers):
        given[-1] += f" ({tr('with the age shift')})"
    if case.contract.for_life:
        return tr("Age at issue: {ages}.", ages=all_of(given))
    return tr("Age at issue: {ages}. Term: n = {years}.", ages=all_of(given), years=_in_years(case))


def _in_years(case: QuotedPolicy) -> str:
    term = float(case.contract.term[0])
    return language.years(term) + (f" = {round(12 * term)}/12" if term % 1 else "")


def survival_steps(case: QuotedPolicy, years: float) -> Iterator[Step]:
    """Each life's chance of living so many years, then the status's. The last has the table of them all by year."""
    p, plan, row = case.policies, case.plan, round(years * case.periods)
    if p.basis.lapses:
        plan = Schedule(case.one._replace(policies=p.changed(basis=p.basis.without_lapses())), case.periods)
    notation, chances = Notation(plan.ledger.policies, case.periods), survival(p, years)
    span = notation.span(0, years)
    tables, rule = (
        all_of(dict.fromkeys(basis_words.mortality(case, life) for life in case.numbers)),
        basis_words.fractional(case),
    )
    said = tr(
        "The chance of living {years} on {tables}. Within a year: {rule}.",
        years=language.years(years),
        tables=tables,
        rule=rule,
    )
    said += " " + tr("The last q is that of a part of a year.") if years % 1 else ""
    steps = [step for life in range(len(case.lives)) for step in _life(case, life, years, span, chances[life])]
    steps = under_title(tr("Survival"), f"{given_letters(case)} {said}", steps)
    if len(case.lives) > 1 and row < len(plan.row):
        steps += _status(case, plan, years, span, chances[:, -1])
    if chances.shape[1] > _IN_A_LINE + 1 or len(case.lives) > 1:
        steps[-1] = steps[-1]._replace(terms=_by_year(notation, plan, chances, years))
    yield from steps
    if p.basis.lapses and row < len(plan.row) and plan.in_force[row]:
        alive, in_force = float(plan.in_force[row]), float(case.plan.in_force[row])
        said = tr(
            "ζ is the chance of not having lapsed. From here on every value allows for lapses: (τ) marks the chance of "
            "leaving by no cause, and (d) that of a claim."
        )
        formula = (
            rf"{Notation(p, case.periods).chance(p.in_force, span)} = \zeta \, {notation.chance(p.in_force, span)}"
        )
        yield Step(formula, f"{number(in_force / alive)} × {number(alive)}", in_force, tr("Lapses"), said)


def _by_year(notation: Notation, plan: Schedule, chances: Floats, years: float) -> Terms:
    """ₜp of each life and of the status, with each life's q where there is room."""
    columns, p, times = [], notation.policies, np.append(np.arange(years), years)
    for letter, alive in zip(notation.letters, chances, strict=True):
        if len(chances) <= _MOST_LIVES_WITH_RATES:
            columns.append(Factor(f"q_{{{letter}+t}}", np.append(1 - alive[1:] / alive[:-1], np.nan)))
        columns.append(Factor(scripted("p", letter, before="t"), alive))
    together: dict[States, Floats] = {
        frozenset([p.status.everyone]): plan.states[p.status.everyone],
        p.in_force: plan.in_force,
    }
    for states, values in together.items():
        if (symbol := notation.chance(states, "t")) not in [column.latex for column in columns]:
            rows = np.rint(times * plan.periods).astype(int)
            columns.append(Factor(symbol, np.append(values, 0).take(rows, mode="clip")))
    return Terms("t", times.tolist(), columns, totalled=False)


def _life(case: QuotedPolicy, life: int, years: float, span: str, alive: Floats) -> Iterator[Step]:
    model, age = case.policies.basis.mortality[life], case.policies.basis.ages[life]
    x, n, exact, long = letters(len(case.lives))[life], number(years), number(age[0]), False
    length = f"({span})" if "+" in span or "/" in span else span
    if isinstance(model, EstimatedPareto):
        logs = Factor(rf"\ln({x}+t)", np.log(age[0] + np.arange(model.term + 1)))
        total = summed(rf"L_{{{x}}} = \sum_{{t=0}}^{{{model.term}}} {logs.latex}", "t", [logs])
        yield total
        yield Step(
            rf"\theta_{{{x}}} = {model.term} / {total.symbol}",
            f"{model.term} / {total.figure}",
            float(model.theta(age)[0]),
        )
    if isinstance(model, Pareto):
        formula = rf"\left(\frac{{{x}}}{{{x} + {span}}}\right)^{{\theta_{{{x}}}}}"
        arithmetic = f"({exact} / ({exact} + {n}))^{number(model.theta(age)[0])}"
    elif isinstance(model, Makeham) and model.c != 1:
        a, b, c = map(number, (model.a, model.b, model.c))
        force, arithmetic = rf"{b} \times {c}^{{{x}+t}}", f"exp(−{b} × {c}^{exact} × ({c}^{n} − 1) / ln({c}))"
        if model.a:
            force, arithmetic = f"({a} + {force})", f"exp(−{a} × {n}) × {arithmetic}"
        formula = _by_force(force, span)
    elif isinstance(model, Makeham):
        formula, arithmetic = rf"\exp(-\mu_{{{x}}} \times {length})", f"exp(−{number(model.a + model.b)} × {n})"
    elif isinstance(model, Weibull):
        k, power = number(model.k), number(model.n + 1)
        formula = _by_force(rf"{k} \, ({x}+t)^{{{number(model.n)}}}", span)
        arithmetic = f"exp(−{k} × ({number(age[0] + years)}^{power} − {exact}^{power}) / {power})"
    elif isinstance(model, DeMoivre) and alive[-1] > 0:
        formula, arithmetic = (
            rf"1 - \frac{{{span}}}{{\omega - {x}}}",
            f"1 − {n} / ({number(model.age_limit)} − {exact})",
        )
    else:
        count = min(len(alive) - 1, int(np.count_nonzero(alive)))
        factors = [f"(1 − {number(1 - alive[t + 1] / alive[t])})" for t in range(min(count, MOST_TERMS))]
        factors += [f"[{number(alive[-1] / alive[MOST_TERMS])}]"] if count > MOST_TERMS else []
        upper = "n-1" if span == "n" and not years % 1 else len(alive) - 2
        formula, arithmetic, long = (
            rf"\prod_{{t=0}}^{{{upper}}} (1 - q_{{{x}+t}})",
            " × ".join(factors),
            count > _IN_A_LINE,
        )
    yield Step(f"{scripted('p', x, before=span)} = {formula}", arithmetic, float(alive[-1]), long=long)


def _by_force(force: str, span: str) -> str:
    """The chance of living under a law, from its force of mortality."""
    return rf"\exp\left(-\int_0^{{{span}}} {powers_of_ten(force)} \, dt\right)"


def _status(case: QuotedPolicy, plan: Schedule, years: float, span: str, chances: Floats) -> list[Step]:
    """The chance that all are alive, and then that of being in force."""
    p, row, notation = plan.ledger.policies, round(years * case.periods), Notation(plan.ledger.policies, case.periods)
    model, everyone = p.basis.dependence, frozenset([p.status.everyone])
    own = [scripted("p", letter, before=span) for letter in notation.letters]
    formula, arithmetic = r" \, ".join(own), " × ".join(map(number, chances))
    shock = "", ""
    if isinstance(model, CommonShock):
        shock = (
            rf" \, \exp(-\lambda \times {span if span.isalnum() else f'({span})'})",
            f" × exp(−{number(model.force)} × {number(years)})",
        )
    steps: list[Step] = []
    if isinstance(model, Copula) and model.from_birth and chances.all():
        steps, formula, arithmetic = _from_birth(case, model, span, chances)
    elif isinstance(model, Copula) and chances.all():
        formula, arithmetic = _copula(model, own, chances.tolist())
    joint = Step(
        f"{notation.chance(everyone, span)} = {formula}{shock[0]}",
        arithmetic + shock[1],
        float(plan.states[p.status.everyone][row]),
    )
    steps.append(joint)
    symbol, in_force = notation.chance(p.in_force, span), float(plan.in_force[row])
    if len(p.in_force) == 3 and len(own) == 2 and not getattr(model, "from_birth", False):
        either = (f"({text})" if shock[0] else text for text in (" + ".join(own), added(chances)))
        formula, arithmetic = (text + factor for text, factor in zip(either, shock, strict=True))
        steps.append(Step(f"{symbol} = {formula} - {joint.symbol}", f"{arithmetic} − {joint.figure}", in_force))
    elif len(p.in_force) > 1 and not (symbol in own and np.isclose(in_force, chances[own.index(symbol)], 1e-12, 0)):
        steps.append(_by_state(notation, plan, row, span, symbol + ("'" if symbol in own else "")))
    below = inline(notation.status(p.in_force)[0])
    said = tr(
        "The policy is in force while {condition}: the status {symbol}.",
        condition=who_lives(case, p.in_force),
        symbol=below,
    )
    said += " " + (
        tr("The lives are joined by {model}.", model=basis_words.dependence(case))
        if model
        else tr("The lives are independent.")
    )
    if shock[0] or getattr(model, "from_birth", False):
        said += " " + tr("Each life's own chance, above, is before that is allowed for.")
    return under_title(tr("Status"), said, steps)


def _by_state(notation: Notation, plan: Schedule, row: int, span: str, symbol: str) -> Step:
    """The states in force, added up by the number of lives alive in them."""
    by_count: dict[int, float] = {}
    for state, chance in plan.states.items():
        by_count[len(members(state))] = by_count.get(len(members(state)), 0) + float(chance[row])
    terms = [rf"\text{{Pr({tr('just {number} alive', number=count)})}}" for count in by_count]
    return Step(f"{symbol} = {' + '.join(terms)}", added(by_count.values()), float(plan.in_force[row]))


def _copula(model: Copula, symbols: list[str], chances: list[float]) -> tuple[str, str]:
    """The copula's own formula of two chances, and its arithmetic."""
    (u, v), theta = symbols, number(model.theta)
    if isinstance(model, Frank):
        first, second, whole = (number(math.expm1(-model.theta * chance)) for chance in (*chances, 1))
        ratio = rf"\frac{{(\exp(-\theta \, {u}) - 1) (\exp(-\theta \, {v}) - 1)}}{{\exp(-\theta) - 1}}"
        return rf"-\frac{{1}}{{\theta}} \ln\left(1 + {ratio}\right)", f"−ln(1 + {first} × {second} / {whole}) / {theta}"
    if isinstance(model, Clayton):
        first, second = map(number, chances)
        formula = rf"\left(({u})^{{-\theta}} + ({v})^{{-\theta}} - 1\right)^{{-1/\theta}}"
        return formula, f"({first}^(−{theta}) + {second}^(−{theta}) − 1)^(−1 / {theta})"
    first, second = (number(-math.log(chance)) for chance in chances)
    formula = rf"\exp\left(-\left((-\ln {u})^{{\theta}} + (-\ln {v})^{{\theta}}\right)^{{1/\theta}}\right)"
    return formula, f"exp(−({first}^{theta} + {second}^{theta})^(1 / {theta}))"


def _from_birth(case: QuotedPolicy, model: Copula, span: str, chances: Floats) -> tuple[list[Step], str, str]:
    """The copula joins the chances from birth, to the ages at issue and to those at the end."""
    basis, steps = case.policies.basis, []
    lives = zip(basis.mortality, basis.ages, strict=True)
    hazards = np.array([life.hazard(np.zeros(1), age[None])[0] for life, age in lives])
    for later, (a, b) in (("", hazards), (span, hazards - np.log(chances)[:, None])):
        ages = [f"{letter}+{later}" if later else letter for letter in letters(2)]
        formula, arithmetic = _copula(
            model, [scripted("p", "0", before=age) for age in ages], np.exp(-np.append(a, b)).tolist()
        )
        value = float(np.exp(model.given_survival(a, b) - a)[0])
        steps.append(Step(f"S_{{{joined(letters(2), later)}}} = {formula}", arithmetic, value))
    return steps, f"{steps[1].symbol} / {steps[0].symbol}", f"{steps[1].figure} / {steps[0].figure}"
