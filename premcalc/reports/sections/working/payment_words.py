"""What the working and the workbook say about one entry of a policy's list of payments."""

from premcalc.contract.payments import BENEFITS, Guaranteed, Lapse, Payment, Trigger, Upon
from premcalc.contract.status import Moves
from premcalc.reports.language import any_of, later, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.conditions import claim_timing, duration, how_often, named_moves, the_claim, who_lives

_PURPOSE_NAMES = {
    "death": later("Lump sum"),
    "maturity": later("Maturity"),
    "annuity": later("Annuity"),
    "surrenders": later("Surrenders"),
    "expenses": later("Expenses"),
    "premiums": later("Premiums"),
    "commission": later("Commission"),
    "refunds": later("Refunds"),
    "claim_probability": later("Counted"),
}
_ON_A_LAPSE = {
    "all": later("Value of 1 on a lapse while {condition}"),
    "passed": later("Value of the part of the year passed, on a lapse while {condition}"),
    "left": later("Value of the part of the year left, on a lapse while {condition}"),
}
_MOST_MOVES_LISTED = 4


def is_benefit(payment: Payment) -> bool:
    """Whether it counts toward the value of the benefits."""
    return payment.purpose in BENEFITS


def purpose_name(purpose: str) -> str:
    """A heading for what a payment counts toward."""
    return tr(_PURPOSE_NAMES[purpose])


def event(case: QuotedPolicy, moves: Moves) -> str:
    """The moves that a lump sum is paid upon: "if the wife dies first"."""
    if case.states:
        return named_moves(case.states, moves)
    if moves == case.policies.status.claims:
        return the_claim(case)
    if len(moves) > _MOST_MOVES_LISTED:
        return tr("on any of {number} changes of state", number=len(moves))
    label = case.policies.status.label_of
    nobody = tr("none")
    changes = any_of(f"{label(before)} → {label(after) or nobody}" for before, after in sorted(moves))
    return tr("on the change of state {changes}", changes=changes)


def value_of_one(case: QuotedPolicy, trigger: Trigger) -> str:
    """A heading for the present value of what a trigger pays."""
    if isinstance(trigger, Upon):
        upon = event(case, trigger.moves)
        if trigger.refund:
            return tr("Value of premiums of 1 returned {event}, {when}", event=upon, when=claim_timing(trigger.timing))
        return tr("Value of 1 {event}, {when}", event=upon, when=claim_timing(trigger.timing, tr("the event")))
    often = how_often(trigger.timings.first)
    if isinstance(trigger, Guaranteed):
        return tr("Value of 1 a year certain, {often}", often=often)
    condition = who_lives(case, trigger.states)
    if isinstance(trigger, Lapse):
        return tr(_ON_A_LAPSE[trigger.part], condition=condition)
    text = tr("Value of 1 a year, {often}, while {condition}", often=often, condition=condition)
    stay = tr("after a stay of {time}", time=duration(case, trigger.waiting))
    return f"{text}, {stay}" if trigger.waiting else text
