"""The first steps of a premium's calculation: each life's chance ₙpₓ of living n years, then the policy's, ₙpᵤ.

The status u is the condition on the lives that keeps the policy in force. The chances ₜpₓ for t = 0 to n have
shape (lives, n + 1), and `alive` is one life's row of them.
"""

from collections.abc import Iterator

import numpy as np

from premcalc.engine.tables.schedule import Schedule, survival
from premcalc.mortality.dependence import Clayton, CommonShock, Copula, Frank
from premcalc.mortality.laws import DeMoivre, EstimatedPareto, Makeham, Pareto, Weibull
from premcalc.reports import language
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import basis_words
from premcalc.reports.sections.conditions import who_lives
from premcalc.reports.sections.working.steps import (
    SHOWN,
    Step,
    abridged,
    added,
    below,
    number,
    time_shown,
    under_title,
)
from premcalc.rules.lives import mortality_names

_MOST_STATES_LISTED = 3  # more are added up by the number of lives alive


def survival_steps(case: QuotedPolicy, years: float) -> Iterator[Step]:
    """Each life's chance of living so many years, then the status's."""
    chances = survival(case.policies, years)
    tables = ", ".join(mortality_names(case.lives))
    time, rule = language.years(years), basis_words.fractional(case)
    said = tr("The chance of living {years} on {tables}. Deaths: {rule}.", years=time, tables=tables, rule=rule)
    if years % 1:
        said += " " + tr("The last q is that of a part of a year.")
    steps = (step for life in range(len(case.lives)) for step in _life(case, life, years, chances[life]))
    yield from under_title(tr("Survival"), said, steps)
    p, plan, row = case.policies, case.plan, round(years * case.periods)
    if p.basis.lapses:
        plan = Schedule(case.one._replace(policies=p.changed(basis=p.basis.without_lapses())), case.periods)
    if len(case.lives) > 1 and row < len(plan.row):
        yield from _status(case, plan, years, [number(chance) for chance in chances[:, -1]])
    if p.basis.lapses and row < len(plan.row) and plan.in_force[row]:
        alive, in_force = float(plan.in_force[row]), float(case.plan.in_force[row])
        said = tr("w is the chance of not having lapsed. From here on, every chance allows for lapses.")
        arithmetic = f"{number(in_force / alive)} × {number(alive)}"
        yield Step("ₙp′ = w ₙp", r"{}_np' = w \, {}_np", arithmetic, in_force, tr("Lapses"), said)


def _life(case: QuotedPolicy, life: int, years: float, alive: np.ndarray) -> Iterator[Step]:
    model, age = case.policies.basis.mortality[life], case.policies.basis.ages[life]
    x, n, shown = time_shown(age[0]), number(years), time_shown(years)
    exact = number(age[0])
    if isinstance(model, EstimatedPareto):
        ages = age[0] + np.arange(model.term + 1)
        total = abridged([f"ln({number(each)})" for each in ages], np.log(ages[SHOWN:]).sum())
        formula, latex = f"θ = n / Σ ln({x} + k)", r"\theta = n \big/ \sum_{k=0}^{n} \ln(x + k)"
        yield Step(formula, latex, f"{model.term} / ({total})", float(model.theta(age)[0]))
    if isinstance(model, Pareto):
        formula, latex = "(x / (x + n))^θ", r"\left(\frac{x}{x+n}\right)^\theta"
        arithmetic = f"({exact} / ({exact} + {n}))^{number(model.theta(age)[0])}"
    elif isinstance(model, Makeham) and model.c != 1:
        a, b, c = map(number, (model.a, model.b, model.c))
        formula, latex = "exp(−A n − B c^x (c^n − 1) / ln c)", r"\exp\left(-An - Bc^x \frac{c^n - 1}{\ln c}\right)"
        arithmetic = f"exp(−{a} × {n} − {b} × {c}^{exact} × ({c}^{n} − 1) / ln({c}))"
    elif isinstance(model, Makeham):
        formula, latex, arithmetic = "exp(−μ n)", r"e^{-\mu n}", f"exp(−{number(model.a + model.b)} × {n})"
    elif isinstance(model, Weibull):
        k, r = number(model.k), number(model.n + 1)
        formula, latex = "exp(−k ((x + n)^r − x^r) / r)", r"\exp\left(-k \frac{(x+n)^r - x^r}{r}\right)"
        arithmetic = f"exp(−{k} × (({exact} + {n})^{r} − {exact}^{r}) / {r})"
    elif isinstance(model, DeMoivre) and alive[-1] > 0:
        formula, latex = "1 − n / (ω − x)", r"1 - \frac{n}{\omega - x}"
        arithmetic = f"1 − {n} / ({number(model.age_limit)} − {exact})"
    else:
        steps = min(len(alive) - 1, int(np.count_nonzero(alive)))
        factors = [f"(1 − {number(1 - alive[t + 1] / alive[t])})" for t in range(steps)]
        formula, latex = "Π (1 − qₓ₊ₜ)", rf"\prod_{{t=0}}^{{{len(alive) - 2}}} (1 - q_{{{x}+t}})"
        arithmetic = abridged(factors, alive[-1] / alive[SHOWN] if len(factors) > SHOWN else 1, " × ")
    formula, latex = f"{below(shown)}p{below(x)} = {formula}", rf"{{}}_{{{shown}}}p_{{{x}}} = {latex}"
    yield Step(formula, latex, arithmetic, float(alive[-1]))


def _status(case: QuotedPolicy, plan: Schedule, years: float, chances: list[str]) -> Iterator[Step]:
    p, row = case.policies, round(years * case.periods)
    model, everyone = p.basis.dependence, float(plan.states[p.status.everyone][row])
    formula, latex, arithmetic = f"Π {below('n')}p", r"\prod_j {}_np_{x_j}", " × ".join(chances)
    if isinstance(model, CommonShock):
        formula, latex = f"{formula} · exp(−λ n)", latex + r" \, e^{-\lambda n}"
        arithmetic += f" × exp(−{number(model.force)} × {number(years)})"
    elif isinstance(model, Copula) and "0" not in chances:
        (u, v), t = chances, number(model.theta)
        formula, latex = f"φ({below('n')}p₁, {below('n')}p₂)", r"\varphi({}_np_x, {}_np_y)"
        arithmetic = f"exp(−((−ln({u}))^{t} + (−ln({v}))^{t})^(1 / {t}))"
        if isinstance(model, Frank):
            arithmetic = f"−ln(1 + (exp(−{t} × {u}) − 1) × (exp(−{t} × {v}) − 1) / (exp(−{t}) − 1)) / {t}"
        elif isinstance(model, Clayton):
            arithmetic = f"({u}^(−{t}) + {v}^(−{t}) − 1)^(−1 / {t})"
    said = tr("The status u is in force while {condition}.", condition=who_lives(case, p.in_force))
    joined = tr("The lives are joined by {model}.", model=basis_words.dependence(case))
    said += " " + (joined if model else tr("The lives are independent."))
    every, each = tr("all alive"), tr("each state in force")
    alone = len(plan.states) == 1
    status, tex_status = f"{below(time_shown(years))}pᵤ", rf"{{}}_{{{time_shown(years)}}}p_u"
    left = (status, tex_status) if alone else (f"Pr({every})", rf"\Pr(\text{{{every}}})")
    yield Step(f"{left[0]} = {formula}", f"{left[1]} = {latex}", arithmetic, everyone, tr("Status"), said)
    if not alone:
        by_count: dict[int, float] = {}
        for state, chance in plan.states.items():
            key = state if len(plan.states) <= _MOST_STATES_LISTED else state.bit_count()
            by_count[key] = by_count.get(key, 0) + float(chance[row])
        formula, latex = f"{status} = Σ Pr({each})", rf"{tex_status} = \sum \Pr(\text{{{each}}})"
        yield Step(formula, latex, added(list(by_count.values())), float(plan.in_force[row]))
