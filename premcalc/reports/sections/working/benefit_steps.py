"""The steps that value a policy's benefits, read from its list of payments.

Bᵈ, Bᵐ and Bᵃ are the values at issue of the product's death cover, maturity benefit and annuity. B₁, B₂ and so on
are those of the further payments, and B is the sum of all. b is an amount. Arrays have a row for each period.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.contract.cash_flows import payments, rider_payments
from premcalc.contract.payments import Guaranteed, Payment, Upon, While
from premcalc.contract.terms import Benefit
from premcalc.contract.timing import CONTINUOUS, YEAR_END
from premcalc.reports.language import later, tr, years
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import plain_words
from premcalc.reports.sections.conditions import claim_timing, how_often, who_lives
from premcalc.reports.sections.periods import period
from premcalc.reports.sections.working.payment_words import event, is_benefit, purpose_name
from premcalc.reports.sections.working.premium_steps import annuity_symbol
from premcalc.reports.sections.working.steps import Step, added, below, number, series

_LETTERS = {
    "death": (later("Death cover"), "Bᵈ", "B^d"),
    "maturity": (later("Maturity"), "Bᵐ", "B^m"),
    "annuity": (later("Annuity"), "Bᵃ", "B^a"),
}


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
    contract, annuity = case.contract, case.contract.annuity
    if annuity and contract.benefit.is_level and not (annuity.reduces or contract.guarantee[0] or contract.defer[0]):
        unit, size = _annuity_value(case, steps[0]), float(contract.benefit.amount[0])
        formula, latex = f"Bᵃ = b {unit.symbols[0]}", rf"B^a = b \, {unit.symbols[1]}"
        steps[:1] = [unit, Step(formula, latex, f"{number(size)} × {number(unit.value)}", steps[0].value)]
    if len(parts) > 1:
        formula = "B = " + " + ".join(part.symbol for part in parts)
        latex = "B = " + " + ".join(part.latex for part in parts)
        values = [step.value for step in steps[-len(parts) :]]
        steps.append(Step(formula, latex, added(values), sum(values), tr("Benefits"), tr("Their value at issue.")))
    return steps


def _annuity_value(case: QuotedPolicy, whole: Step) -> Step:
    """The value of an annuity of 1 a year, under its own symbol, from the step that values the whole annuity."""
    p, plan = case.policies, case.plan
    assert p.contract.annuity
    letter, latex = annuity_symbol(case, p.contract.annuity.timing, float(p.contract.end[0]))
    own = payments(p.with_terms(riders=(), benefit=Benefit.level(constant(1.0, 1))))
    yearly = np.sum(plan.values_of([payment for payment in own if payment.purpose == "annuity"]), axis=0)
    arithmetic = series(yearly, plan.discount, yearly / plan.discount)
    formula = f"{letter}{below('u' if len(case.lives) > 1 else 'x')} = Σ vᵗ yₜ"
    latex = rf"{latex} = \sum_t v^t \, y_t"
    return whole._replace(formula=formula, latex=latex, numbers=arithmetic, value=float(yearly.sum()))


def _parts(case: QuotedPolicy) -> Iterator[_Part]:
    p, by_purpose = case.policies, dict[str, list[Payment]]()
    for payment in filter(is_benefit, payments(p.with_terms(riders=()))):
        by_purpose.setdefault(payment.purpose, []).append(payment)
    further = []
    for place, own in enumerate(p.contract.riders, 1):
        words = tr("It pays {payment}.", payment=plain_words.payment(case, own))
        further.append((tr("Payment {number}", number=place), rider_payments(p.with_terms(riders=(own,))), words))
    for purpose, some in by_purpose.items():
        if purpose in _LETTERS:
            title, symbol, latex = _LETTERS[purpose]
            yield _Part(tr(title), symbol, latex, some)
        else:
            further.append((purpose_name(purpose), some, ""))
    for place, (title, some, words) in enumerate(further, 1):
        yield _Part(title, f"B{below(place)}", f"B_{{{place}}}", some, words)


def _step(case: QuotedPolicy, part: _Part) -> Step:
    p, rows, first = case.policies, len(case.plan.row), part.payments[0]
    # Whatever counts toward the chance of a claim is not discounted.
    undiscounted = Payment("claim_probability", first.trigger, constant(1.0, 1), first.start, part.payments[-1].stop)
    *each, chance = case.plan.values_of([*part.payments, undiscounted])
    values = np.sum(each, axis=0)
    amounts = np.sum([payment.amounts(case.plan.years, case.periods)[:rows] for payment in part.payments], axis=0)
    if part.symbol == "Bᵃ":
        amounts = p.contract.benefit_in(case.plan.time)  # its levels in different states are shares of this
    per_unit = values / np.where(amounts != 0, amounts, 1)
    if isinstance(first.trigger, Upon):
        found = _lump_sum(case, part, first.trigger, per_unit, chance)
    elif first.purpose == "surrenders":
        said = tr(
            "sₜ is the value at issue of the surrender values that are expected to be paid in {period} t.",
            period=period(case),
        )
        formula, latex = f"{part.symbol} = Σ sₜ", rf"{part.latex} = \sum_t s_t"
        return Step(formula, latex, series(values, values), float(values.sum()), part.title, said)
    elif first.purpose != "maturity":
        found = _annuity(case, part, first.trigger, per_unit)
    elif part.words:
        words = tr("ₜp is the chance of that at time t.")
        found = _Sum(words, "vᵗ ₜp", r"v^t \, {}_tp", [case.plan.discount, chance])
    else:
        assert isinstance(first.trigger, While)
        return _maturity(case, first.trigger, float(amounts[-1]), float(chance[-1]), float(values[-1]))
    start, stop = (round(case.periods * time) for time in (first.window[0], part.payments[-1].window[1]))
    sizes = set(amounts[start:stop].tolist())
    if len(sizes) == 1 and 0 not in sizes and (part.symbol != "Bᵃ" or p.contract.benefit.is_level):
        size, latex, arithmetic = "b Σ", r"b \sum_t", f"{number(sizes.pop())} × ({series(per_unit, *found.factors)})"
    else:
        size, latex, arithmetic = "Σ bₜ", r"\sum_t b_t", series(values, amounts, *found.factors)
    formula, latex = f"{part.symbol} = {size} {found.terms}", f"{part.latex} = {latex} {found.latex}"
    said = " ".join(filter(None, (part.words, found.words)))
    return Step(formula, latex, arithmetic, float(values.sum()), part.title, said)


def _lump_sum(case: QuotedPolicy, part: _Part, trigger: Upon, per_unit: Floats, chance: Floats) -> _Sum:
    plan, upon = case.plan, event(case, trigger.moves)
    discount = per_unit / np.where(chance > 0, chance, 1)
    if trigger.timing == YEAR_END and case.periods == 1:
        said = [] if part.words else [tr("Paid {event}, at the end of that year.", event=upon)]
        terms, latex, factors = "vᵗ⁺¹", "v^{t+1}", [discount, chance]
    else:
        if part.words:
            said = [tr("v̄ₜ is the mean discount within {period} t.", period=period(case))]
        elif trigger.timing.frequency == CONTINUOUS:
            said = [
                tr(
                    "Paid {event}, at once: v̄ₜ is the mean discount within {period} t, integrated exactly.",
                    event=upon,
                    period=period(case),
                )
            ]
        else:
            when = claim_timing(trigger.timing)
            said = [
                tr(
                    "Paid {event}, {when}: v̄ₜ is the mean discount within {period} t.",
                    event=upon,
                    when=when,
                    period=period(case),
                )
            ]
        terms, latex, factors = "vᵗ v̄ₜ", r"v^t \bar v_t", [plan.discount, discount / plan.discount, chance]
    if part.symbol == "Bᵈ":
        said.append(tr("ₜ|qᵤ is the claim's chance in {period} t.", period=period(case)))
        return _Sum(" ".join(said), f"{terms} ₜ|qᵤ", rf"{latex} \, {{}}_{{t|}}q_u", factors)
    said.append(tr("nₜ is how many such events are expected in {period} t.", period=period(case)))
    return _Sum(" ".join(said), f"{terms} nₜ", rf"{latex} \, n_t", factors)


def _maturity(case: QuotedPolicy, trigger: While, amount: float, chance: float, value: float) -> Step:
    plan = case.plan
    arithmetic = " × ".join(map(number, (amount, plan.discount[-1], chance)))
    condition = who_lives(case, trigger.states)
    said = tr("Paid after {years} if {condition}.", years=years(plan.time[-1]), condition=condition)
    return Step("Bᵐ = b vⁿ ₙp", r"B^m = b \, v^n \, {}_np", arithmetic, value, tr("Maturity"), said)


def _annuity(case: QuotedPolicy, part: _Part, trigger: While | Guaranteed, per_unit: Floats) -> _Sum:
    p, discount = case.policies, case.plan.discount
    said = [] if part.words else [tr("Paid {often}.", often=how_often(trigger.timings.first))]
    meaning = tr("yₜ is the expected value at t of {period} t's payments of 1 a year.", period=period(case))
    if part.symbol == "Bᵃ" and p.contract.annuity and (p.contract.annuity.reduces or p.contract.guarantee[0]):
        meaning = tr(
            "yₜ is the expected value at t of {period} t's payments of 1 a year, "
            "each at the level and with the chance on its own date.",
            period=period(case),
        )
    return _Sum(" ".join([*said, meaning]), "vᵗ yₜ", r"\, v^t \, y_t", [discount, per_unit / discount])
