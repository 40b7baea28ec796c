"""The steps that value a policy's benefits, read from its list of payments.

C, M and Y are the values at issue of the product's death cover, maturity benefit and annuity. B₁, B₂ and so on are
those of the further payments, and B is the sum of all. Arrays have shape (years,), as the schedule's do.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.engine.horizon import horizon
from premcalc.engine.models.cohorts import Position
from premcalc.engine.present_values import years_valued
from premcalc.engine.valuation import Valuation
from premcalc.errors import counted
from premcalc.policy.cash_flows import own_payments, payments
from premcalc.policy.payments import Guaranteed, Payment, Upon, While
from premcalc.policy.policies import Policies
from premcalc.policy.timing import CONTINUOUS, YEAR_END
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import plain_words
from premcalc.reports.sections.working.payment_words import event, is_benefit, kind_name
from premcalc.reports.sections.working.steps import Step, added, below, number, series

_LETTERS = {"death": ("C", "Death cover"), "maturity": ("M", "Maturity"), "annuity": ("Y", "Annuity")}


class _Part(NamedTuple):
    """Payments that one step values. `words` describe them, where the product's name does not."""

    title: str
    symbol: str
    latex: str
    payments: list[Payment]
    words: str = ""


class _Sum(NamedTuple):
    """A part's value as a sum over years of each year's amount times some `factors`, which the `words` explain."""

    words: str
    terms: str
    latex: str
    factors: list[Floats]


def benefit_steps(case: QuotedPolicy) -> list[Step]:
    """A step for each part of the benefits, and for their sum B where there are several. The last has them all."""
    parts = list(_parts(case))
    steps = [_step(case, part) for part in parts]
    if len(parts) > 1:
        formula = "B = " + " + ".join(part.symbol for part in parts)
        latex = "B = " + " + ".join(part.latex for part in parts)
        values = [step.value for step in steps]
        steps.append(Step("Benefits", "Their value at issue.", formula, latex, added(values), sum(values)))
    return steps


def _parts(case: QuotedPolicy) -> Iterator[_Part]:
    p, by_kind = case.policies, dict[str, list[Payment]]()
    for payment in filter(is_benefit, payments(p.changed(payments=()))):
        by_kind.setdefault(payment.kind, []).append(payment)
    further = [
        (f"Payment {place}", own_payments(p.changed(payments=(own,))), f"It pays {plain_words.payment(case, own)}.")
        for place, own in enumerate(p.payments, 1)
    ]
    for kind, some in by_kind.items():
        if kind in _LETTERS:
            letter, title = _LETTERS[kind]
            yield _Part(title, letter, letter, some)
        else:
            further.append((kind_name(kind), some, ""))
    for place, (title, some, words) in enumerate(further, 1):
        yield _Part(title, f"B{below(place)}", f"B_{{{place}}}", some, words)


def _by_year(p: Policies, listed: list[Payment], rows: int) -> list[Floats]:
    """Each payment's value at issue, in each of the schedule's years."""
    position = Position.of(p)
    length = horizon(p, position)
    values = Valuation(p, listed, position, years_valued(p, length)).by_year(max(int(length[0]), 1) + 1)
    return [value[:rows, 0] for value in values]


def _step(case: QuotedPolicy, part: _Part) -> Step:
    p, rows, first = case.policies, len(case.plan.year), part.payments[0]
    # Whatever counts toward the chance of a claim is not discounted.
    undiscounted = Payment("claim_probability", first.trigger, constant(1.0, 1), first.start, first.stop)
    *each, chance = _by_year(p, [*part.payments, undiscounted], rows)
    values = np.sum(each, axis=0)
    amounts = np.sum([payment.amounts(rows) for payment in part.payments], axis=0)
    if part.symbol == "Y":
        amounts = p.benefit_in(case.plan.year)  # its levels in different states are shares of this
    per_unit = values / np.where(amounts != 0, amounts, 1)
    if isinstance(first.trigger, Upon):
        found = _lump_sum(case, part, first.trigger, per_unit, chance)
    elif first.kind == "surrenders":
        said = "sₜ is the value at issue of the surrender values that are expected to be paid in year t."
        formula, latex = f"{part.symbol} = Σ sₜ", rf"{part.latex} = \sum_t s_t"
        return Step(part.title, said, formula, latex, series(values, values), float(values.sum()))
    elif first.kind != "maturity":
        found = _annuity(case, part, first.trigger, per_unit)
    elif part.words:
        words = "ₜp is the chance of that at time t."
        found = _Sum(words, "vᵗ ₜp", r"v^t \, {}_tp", [case.plan.discount, chance])
    else:
        assert isinstance(first.trigger, While)
        return _maturity(case, first.trigger, float(amounts[-1]), float(chance[-1]), float(values[-1]))
    start, stop = first.window
    sizes = set(amounts[start:stop].tolist())
    if len(sizes) == 1 and 0 not in sizes and part.symbol != "Y":
        size, latex, arithmetic = "S Σ", r"S \sum_t", f"{number(sizes.pop())} × ({series(per_unit, *found.factors)})"
    else:
        size, latex, arithmetic = "Σ Sₜ", r"\sum_t S_t", series(values, amounts, *found.factors)
    return Step(
        part.title,
        " ".join(filter(None, (part.words, found.words))),
        f"{part.symbol} = {size} {found.terms}",
        f"{part.latex} = {latex} {found.latex}",
        arithmetic,
        float(values.sum()),
    )


def _lump_sum(case: QuotedPolicy, part: _Part, trigger: Upon, per_unit: Floats, chance: Floats) -> _Sum:
    plan, upon = case.plan, event(case, trigger.moves)
    discount = per_unit / np.where(chance > 0, chance, 1)
    if trigger.timing == YEAR_END:
        said = [] if part.words else [f"Paid {upon}, at the end of that year."]
        terms, latex, factors = "vᵗ⁺¹", "v^{t+1}", [discount, chance]
    else:
        if part.words:
            said = ["v̄ₜ is the mean discount within year t."]
        elif trigger.timing.frequency == CONTINUOUS:
            said = [f"Paid {upon}, at once: v̄ₜ is the mean discount within year t, integrated exactly."]
        else:
            said = [f"Paid {upon}, {plain_words.claim_timing(trigger.timing)}: v̄ₜ is the mean discount within year t."]
        terms, latex, factors = "vᵗ v̄ₜ", r"v^t \bar v_t", [plan.discount, discount / plan.discount, chance]
    if part.symbol == "C":
        said.append("ₜ|qᵤ is the claim's chance in year t.")
        return _Sum(" ".join(said), f"{terms} ₜ|qᵤ", rf"{latex} \, {{}}_{{t|}}q_u", factors)
    said.append("nₜ is how many such events are expected in year t.")
    return _Sum(" ".join(said), f"{terms} nₜ", rf"{latex} \, n_t", factors)


def _maturity(case: QuotedPolicy, trigger: While, amount: float, chance: float, value: float) -> Step:
    plan = case.plan
    arithmetic = " × ".join(map(number, (amount, plan.discount[-1], chance)))
    said = f"Paid after {counted(int(plan.year[-1]), 'year')} if {plain_words.who_lives(case, trigger.states)}."
    return Step("Maturity", said, "M = S vⁿ ₙp", r"M = S \, v^n \, {}_np", arithmetic, value)


def _annuity(case: QuotedPolicy, part: _Part, trigger: While | Guaranteed, per_unit: Floats) -> _Sum:
    p, discount = case.policies, case.plan.discount
    said = [] if part.words else [f"Paid {plain_words.how_often(trigger.timings.first)}."]
    if part.symbol == "Y" and (p.reduces or p.guarantee[0]):
        said.append(
            "yₜ is the expected value at t of year t's payments of 1 a year, "
            "each at the level and with the chance on its own date."
        )
    else:
        said.append("yₜ is the expected value at t of year t's payments of 1 a year.")
    return _Sum(" ".join(said), "vᵗ yₜ", r"\, v^t \, y_t", [discount, per_unit / discount])
