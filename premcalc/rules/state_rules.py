"""The rules for `states`: which there are, which end the policy, and what has no meaning beside them."""

from collections.abc import Callable, Iterable
from functools import partial

from premcalc.arrays import Mask
from premcalc.book.policy_group import Message, PolicyGroup
from premcalc.book.value_types import ReserveMethod
from premcalc.book.written_payments import ProductFile, as_priced
from premcalc.book.written_transitions import WrittenTransitions, two_states
from premcalc.contract.named_states import NamedStates
from premcalc.contract.status import Move, Moves, State, States
from premcalc.errors import listed, quoted, suggest
from premcalc.rules.life_words import MISSING

Refuse = Callable[[Message], None]
_MEANINGLESS = {
    "status": "the states say when the policy is in force. Drop this field.",
    "order": "an order of death has no meaning with states. Give each order a state of its own.",
    "dependence": "with states, the transitions say how the lives depend on each other. Drop this field.",
    "refund_premiums": "with states, no one move is the death claim. Give the refund as a payment, listed by year.",
    "reduces_on": "with states, each annuity says while it is paid. Drop this field.",
}


def has_states(group: PolicyGroup) -> bool:
    """Whether the policy is on a model of the user's."""
    return group.given("states") or group.given("transitions")


def refuse_part(group: PolicyGroup, field: str, part: str, message: Message, where: Mask | bool = True) -> None:
    """Note a problem with a part of a field, at its line in the product file if that is where it stands."""
    product = group.trait("product", as_priced)
    if (
        isinstance(product, ProductFile)
        and product.value(field) is not None
        and product.value(field) == group.value(field)
    ):
        text = (lambda _: message) if isinstance(message, str) else message
        group.refuse("product", lambda row: product.blame(field + part, text(row)), where)
    else:
        group.refuse(field + part, message, where)


def state_named(names: tuple[str, ...], word: str, refuse: Refuse) -> State | None:
    """The state that a name stands for."""
    folded = [name.casefold() for name in names]
    if word.casefold() in folded:
        return folded.index(word.casefold()) + 1
    refuse(f"there is no state {quoted(word)}.{suggest(word, names)} Write {listed(names)}.")
    return None


def move_named(names: tuple[str, ...], text: str, refuse: Refuse) -> Move | None:
    """The move that `a -> b` stands for."""
    if (pair := two_states(text)) is None:
        refuse(f"{quoted(text)} is not a move. Write two states with an arrow, as in {names[0]} -> {names[-1]}.")
        return None
    before, after = (state_named(names, word, refuse) for word in pair)
    return (before, after) if before and after else None


def named_states(group: PolicyGroup, paid_while: Iterable[str]) -> NamedStates | None:
    """The states and the moves between them. A state that a payment is `paid_while` does not end the policy."""
    for field, message in _MEANINGLESS.items():
        if group.value(field) not in (None, False, "any"):
            refuse_part(group, field, "", message)
    if group.value("reserve_method", ReserveMethod("net")).needs_whole_life:
        message = "this method compares with whole-life cover, which has no meaning with states. Use net, gross or fpt."
        refuse_part(group, "reserve_method", "", message)
    if not group.given("states"):
        group.refuse("states", f"{MISSING} List the states, with that at issue first, as in [healthy, sick, dead].")
    if not group.given("transitions"):
        group.refuse("transitions", f"{MISSING} Give the force of each move, as in {{healthy -> dead: sult}}.")
    names: tuple[str, ...] | None = group.value("states")
    written: WrittenTransitions | None = group.value("transitions")
    if not names or not written or (moves := _moves(group, names, written)) is None:
        return None
    kept = {word.casefold() for word in paid_while}
    left = {before for before, _ in moves}
    ended = frozenset(n for n, name in enumerate(names, 1) if n not in left and name.casefold() not in kept)
    found = NamedStates(group.lives, (), names, moves, ended)
    reached = {1} | {after for before, after in moves if before in found.states()}
    if unreached := [name for state, name in enumerate(names, 1) if state not in reached]:
        message = f"nothing leads from {names[0]} to {listed(unreached)}. Add a transition, or remove the state."
        refuse_part(group, "states", "", message)
        return None
    return found


def _moves(group: PolicyGroup, names: tuple[str, ...], written: WrittenTransitions) -> Moves | None:
    moves: set[Move] = set()
    for item in written.items:
        refuse = partial(refuse_part, group, "transitions", f"[{item.key}]")
        move = move_named(names, item.key, refuse)
        if move and move[0] == move[1]:
            refuse("staying in a state is what is left over, and is not listed. Remove this transition.")
        elif move in moves:
            refuse("this move is given twice. Keep one of them.")
        elif move:
            moves.add(move)
    return frozenset(moves) if len(moves) == len(written.items) else None


def states_named(found: NamedStates, words: Iterable[str], refuse: Refuse) -> States:
    """The states in force that some names, or `in-force`, stand for."""
    states: set[State] = set()
    for word in words:
        if word == "in-force":
            states.update(found.states())
        elif (state := state_named(found.names, word, refuse)) in found.ended:
            refuse(f"the policy has ended in the state {word}. Write {listed(map(found.label_of, found.states()))}.")
        elif state:
            states.add(state)
    return frozenset(states)


def moves_named(found: NamedStates, words: Iterable[str], refuse: Refuse) -> Moves:
    """The moves that some words stand for: every entry to a state, or `a -> b`."""
    moves: set[Move] = set()
    for word in words:
        if two_states(word):
            move = move_named(found.names, word, refuse)
            named, wrong = {move} & found.moves, move and move not in found.moves
        else:
            state = state_named(found.names, word, refuse)
            named = {move for move in found.moves if move[1] == state}
            wrong = bool(state and not named)
        if wrong:
            refuse(f"no transition is {quoted(word)}, so this never happens. Add one, or name another.")
        moves.update(move for move in named if move)
    return frozenset(moves)
