"""What the working and the workbook say about one entry of a policy's list of payments."""

from premcalc.errors import listed
from premcalc.policy.payments import Guaranteed, Lapse, Payment, Trigger, Upon
from premcalc.policy.status import Moves
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.plain_words import claim_timing, duration, how_often, named_moves, the_claim, who_lives

_NOT_BENEFITS = ("expenses", "premiums", "commission", "refunds", "claim_probability")
_KIND_NAMES = {"death": "Lump sum", "maturity": "Maturity", "annuity": "Annuity", "claim_probability": "Counted"}
_MOST_MOVES_LISTED = 4


def is_benefit(payment: Payment) -> bool:
    """Whether it counts toward B, the value of the benefits."""
    return payment.kind not in _NOT_BENEFITS


def kind_name(kind: str) -> str:
    """A heading for what a payment counts toward."""
    return _KIND_NAMES.get(kind, kind.replace("_", " ").capitalize())


def event(case: QuotedPolicy, moves: Moves) -> str:
    """The moves that a lump sum is paid upon: "if the wife dies first"."""
    if case.states:
        return named_moves(case.states, moves)
    if moves == case.policies.status.claims:
        return the_claim(case)
    if len(moves) > _MOST_MOVES_LISTED:
        return f"on any of {len(moves)} changes of state"
    label = case.policies.status.label_of
    changes = listed(f"{label(before)} → {label(after) or 'none'}" for before, after in sorted(moves))
    return f"on the change of state {changes}"


def value_of_one(case: QuotedPolicy, trigger: Trigger) -> str:
    """A heading for the present value of what a trigger pays."""
    if isinstance(trigger, Guaranteed):
        return f"Value of 1 a year certain, {how_often(trigger.timings.first)}"
    if isinstance(trigger, Lapse):
        part = {"all": "1", "passed": "the part of the year passed", "left": "the part of the year left"}[trigger.part]
        return f"Value of {part} on a lapse while {who_lives(case, trigger.states)}"
    if not isinstance(trigger, Upon):
        timing, condition = how_often(trigger.timings.first), who_lives(case, trigger.states)
        if trigger.waiting:
            return f"Value of 1 a year, {timing}, while {condition}, after a stay of {duration(case, trigger.waiting)}"
        return f"Value of 1 a year, {timing}, while {condition}"
    if trigger.refund:
        return f"Value of premiums of 1 returned {event(case, trigger.moves)}, {claim_timing(trigger.timing)}"
    return f"Value of 1 {event(case, trigger.moves)}, {claim_timing(trigger.timing, 'the event')}"
