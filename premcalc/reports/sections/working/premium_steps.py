"""From the value of the benefits to the amount of each premium, by the equivalence principle.

With ä the value of premiums of 1 a year and F that of their refunds, the net premium is P = NSP / (ä − F).
Expenses X and commission K give the gross premium G = (NSP + X) / (ä − F − K).
"""

from collections.abc import Iterator
from typing import NamedTuple

from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections import plain_words
from premcalc.reports.sections.periods import period
from premcalc.reports.sections.working.steps import Step, amount, money, under_title
from premcalc.reports.sections.working.value_steps import Expression, Valuing, found_by, total_of
from premcalc.reports.symbols import inline

_COSTS = {
    "X": later("X adds up the value at issue of each {period}'s expenses."),
    "K": later("K adds up the value at issue of each {period}'s commission on a premium of 1."),
}
_AMOUNTS = {
    "b": later("b is the benefit."),
    "b'": later("b′ is the maturity benefit."),
    "b''": later("b″ is the survivor's share of the benefit."),
}


class Balance(NamedTuple):
    """What is paid `out`, what is `kept` of premiums of 1 a year, and the steps that find the parts of both."""

    out: list[Expression]
    kept: Expression
    steps: list[Step]

    @property
    def kept_as_factor(self) -> Expression:
        """In brackets, if it is a difference."""
        latex, figures, value = self.kept
        return Expression(f"({latex})", f"({figures})", value) if " − " in figures else self.kept


def balance(valuing: Valuing, gross: bool) -> Balance:
    """The two sides of the equivalence principle, over some rows."""
    costs = ["refunds", *(["commission"] if gross else [])]
    annuity = valuing.premiums
    taken = [step for purpose in costs if (step := valuing.by_period(purpose)).value]
    spent = [step] if gross and (step := valuing.by_period("expenses")).value else []
    latex = " - ".join([annuity.symbol if annuity.value else "0", *(step.symbol for step in taken)])
    figures = " − ".join(step.figure for step in (annuity, *taken))
    kept = Expression(latex, figures, annuity.value - sum(step.value for step in taken))
    out = [term for term in (valuing.benefits_in_brief(), *map(found_by, spent)) if term.value]
    return Balance(out, kept, [*([annuity] if annuity.value else []), *spent, *taken])


def benefit_steps(valuing: Valuing) -> list[Step]:
    """A step for each part of the benefits, and then the net single premium."""
    sizes = dict.fromkeys(part.size.latex for part in valuing.parts if part.size)
    said = [tr("The value at issue of all the benefits."), *(tr(_AMOUNTS[size]) for size in sizes if size in _AMOUNTS)]
    said += [tr("{symbol} is that payment's amount.", symbol=inline(size)) for size in sizes if size not in _AMOUNTS][
        :1
    ]
    steps = [*([valuing.endowment.step] if valuing.endowment else []), valuing.single_premium()]
    return [*(part.step for part in valuing.parts), *under_title(tr("Net single premium"), " ".join(said), steps)]


def premium_steps(case: QuotedPolicy, valuing: Valuing) -> Iterator[Step]:
    """The annuity factor, the net and gross premiums, and the instalment."""
    p, places = case.policies, {"period": period(case), "index": valuing.notation.index}
    at_once = bool(p.contract.premiums.single[0]) and not (p.contract.premiums.pattern or p.contract.refund)
    if not at_once:
        annuity = valuing.premiums
        said = [tr("Premiums of 1 a year: {premiums}.", premiums=plain_words.premiums(case)), annuity.words]
        if p.contract.premiums.pattern:
            said.append(tr("π is the pattern of premiums, and the premiums below are those where it is 1."))
        yield annuity._replace(title=tr("Annuity factor"), words=" ".join(filter(None, said)))
    if p.contract.refund:
        said = [
            tr(
                "F adds up the value at issue of the premiums of 1 a year that a death in {period} {index} returns.",
                **places,
            )
        ]
        if rate := float(p.contract.refund.interest[0]):
            said.append(tr("Each is returned with interest at {rate} a year from its date.", rate=case.rate(rate)))
        yield valuing.by_period("refunds")._replace(title=tr("Refunds"), words=" ".join(said))
    if at_once:
        single, meaning = valuing.single_premium(), tr("A single premium is the value of the benefits.")
        yield amount(f"P = {single.symbol}", single.figure, float(case.one.net[0]), tr("Net premium"), meaning)
    else:
        meaning = tr("By the equivalence principle, premiums and benefits have equal value.")
        yield premium("P", balance(valuing, False), float(case.one.net[0]))._replace(
            title=tr("Net premium"), words=meaning
        )
    if p.basis.has_expenses:
        sides = balance(valuing, True)
        costs = [step for step in sides.steps if step.symbol in _COSTS or (at_once and step is sides.steps[0])]
        meaning = " ".join(tr(_COSTS[step.symbol], period=period(case)) for step in costs if step.symbol in _COSTS)
        yield from under_title(tr("Gross premium"), meaning, [*costs, premium("G", sides, float(case.one.gross[0]))])
    charged = p.contract.premiums.tariff and case.given("premium") is None
    if (parts := p.contract.premiums.timing.frequency) > 1 and not charged:
        paid = "H" if p.contract.premiums.amount is not None else "G" if p.basis.has_expenses else "P"
        yearly, meaning = float(case.one.paid[0]), tr("H is the premium that is paid in a year.") if paid == "H" else ""
        yield amount(f"I = {paid} / {parts}", f"{money(yearly)} / {parts}", yearly / parts, tr("Instalment"), meaning)


def premium(letter: str, sides: Balance, value: float) -> Step:
    """The premium at which the two sides are equal."""
    out = total_of(sides.out)
    figures = f"({out.figures})" if len(sides.out) > 1 else out.figures
    formula = rf"{letter} = \frac{{{out.latex}}}{{{sides.kept.latex}}}"
    return amount(formula, f"{figures} / {sides.kept_as_factor.figures}", value)
