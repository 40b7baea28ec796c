"""The rules for a policy's own `payments`: which states and moves their words stand for, and what contradicts them."""

from collections.abc import Callable
from functools import partial

from premcalc.arrays import Mask
from premcalc.book.policy_group import Message, PolicyGroup
from premcalc.book.written_payments import ProductFile, as_priced
from premcalc.contract.named_states import NamedStates
from premcalc.contract.riders import Rider, WrittenPayment
from premcalc.contract.status import Moves, Status
from premcalc.contract.timing import AT_ONCE, CLAIM_TIMINGS, FOR_LIFE, YEARLY, Timing, Years
from premcalc.errors import counted
from premcalc.rules import death_order
from premcalc.rules.durations import length_of

Refuse = Callable[..., None]


def written(group: PolicyGroup) -> list[tuple[WrittenPayment, Refuse]]:
    """The product file's payments and then the policy's, each with the way to note a problem with it."""
    product = group.trait("product", as_priced)
    found: list[tuple[WrittenPayment, Refuse]] = []

    def refuse(number: int, in_file: bool, message: Message, key: str = "", where: Mask | bool = True) -> None:
        part = f"payments[{number}]" + (f".{key}" if key else "")
        if in_file and isinstance(product, ProductFile):
            group.refuse(
                "product", lambda row: product.blame(part, message if isinstance(message, str) else message(row)), where
            )
        else:
            group.refuse(part, message, where)

    for in_file, listed in (
        (True, isinstance(product, ProductFile) and product.payments),
        (False, group.value("payments")),
    ):
        if listed:
            found += [(item, partial(refuse, number, in_file)) for number, item in enumerate(listed.items, 1)]
    return found


def riders(group: PolicyGroup, status: Status, end: Years) -> tuple[Rider, ...]:
    """The payments that are added to the product's."""
    found = []
    for item, refuse in written(group):
        for key, message in item.problems:
            refuse(message, key)
        if not item.problems:
            found.append(_resolved(group, status, end, item, refuse))
    return tuple(found)


def _resolved(group: PolicyGroup, status: Status, end: Years, item: WrittenPayment, refuse: Refuse) -> Rider:
    states = death_order.states_named(group, status, item.states or ("in-force",), partial(refuse, key="while"))
    moves: Moves = frozenset()
    start, stop = (item.years.first - 1, item.years.last or FOR_LIFE) if item.years else (0, FOR_LIFE)
    amounts, timing = item.amounts, YEARLY
    if item.upon:
        named = death_order.moves_named(group, status, item.upon, partial(refuse, key="upon"))
        moves = frozenset(move for move in named if move[0] in states)
        if named and states and not moves:
            refuse("this can never happen while that holds. Drop while, or name another.", "while")
        timing = CLAIM_TIMINGS[item.paid or group.value("claims_paid", "end-of-year")]
    elif item.at:
        start, stop = min(item.at), max(item.at) + 1
        by_date = dict(zip(item.at, amounts * (len(item.at) // len(amounts)), strict=True))
        amounts = tuple(by_date.get(year, 0.0) for year in range(stop))
    else:
        timing = AT_ONCE if item.frequency == "continuous" else Timing(int(item.frequency), item.paid == "arrears")
    if not item.at and start and len(set(amounts[: start + 1])) > 1 and any(amounts[:start]):
        group.warn(
            f"payments: a list of amounts counts from policy year 1, so those before year {start + 1} are not paid. "
            f"To start it then, begin it with 0 for {start}."
        )
    if item.waiting and not isinstance(status, NamedStates):
        refuse("a waiting period needs states to stay in. Give states, or start it later with years.", "waiting")
    if not group.unreadable("term", "defer"):
        late = stop - 1 > end if item.at else start >= end
        when = f"it is paid after {counted(stop - 1, 'year')}" if item.at else f"it starts in year {start + 1}"
        message = "{}, and the policy ends after {}. Make it earlier, or lengthen the term."
        refuse(lambda row: message.format(when, length_of(float(end[row]))), "at" if item.at else "years", late)
    return Rider(item, states, moves, timing, amounts, start, stop)
