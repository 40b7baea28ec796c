"""The rules for fields that name lives: the status, its order of death, and who must be alive."""

from collections.abc import Callable, Iterable
from functools import partial

from premcalc.book.fields import VALUATION_TIMES
from premcalc.book.policy_group import Message, PolicyGroup
from premcalc.book.products import Product
from premcalc.book.value_types import StatusValue
from premcalc.contract.named_states import NamedStates
from premcalc.contract.status import Moves, Order, State, States, Status, members, state_label, state_of
from premcalc.errors import counted, listed, quoted, suggest
from premcalc.rules import state_rules
from premcalc.rules.life_words import MISSING

Refuse = Callable[[Message], None]
_THE_CLAIM = ("claim", "death", "dead")
SPOUSES = {"husband": "male", "suami": "male", "wife": "female", "istri": "female", "isteri": "female"}


def life_named(group: PolicyGroup, word: str, refuse: Refuse) -> int | None:
    """The life, counted from 0, that a number or a name stands for."""
    numbers = range(1, group.lives + 1)
    if word.isdecimal() and len(word) < 9 and int(word) in numbers:
        return int(word) - 1
    found = _lives_called(group, word)
    if not found and group.lives == 2 and word.casefold() in SPOUSES:
        sexes = [group.value("sex", life=life) for life in numbers]
        found = [sexes.index(SPOUSES[word.casefold()])] if set(sexes) == {"male", "female"} else []
    if len(found) == 1:
        return found[0]

    def message(row: int) -> str:
        if found:
            return f"{len(found)} lives are called {quoted(word)}. Write {listed(numbers)}."
        known = [name.casefold() for life in numbers if (name := group.value_in(row, "name", life))]
        return f"there is no life {quoted(word)}.{suggest(word, known)} Write {listed([*numbers, *known])}."

    refuse(message)
    return None


def _lives_called(group: PolicyGroup, word: str) -> list[int]:
    """The lives, counted from 0, that have a name."""
    lives = range(group.lives)
    return [n for n in lives if group.trait("name", lambda name: (name or "").casefold() == word.casefold(), n + 1)]


def status(group: PolicyGroup, product: Product | None) -> Status | None:
    """The sequence of deaths, or None where it is wrong."""
    if group.unreadable("status", "order"):
        return None
    given: StatusValue | None = group.value("status")
    words, field = (group.value("order"), "order") if group.given("order") else (given and given.order, "status")
    named = _named(group, given) if given and given.name != "order" else None
    ordered = _order(group, field, words) if words else None
    if given and given.name == "order" and not words:
        group.refuse("order", f"{MISSING} Name the deaths that lead to a claim, in sequence, as in 1,2.")
    if given and given.order and group.given("order") and _order(group, "status", given.order) != ordered:
        group.refuse("order", "the status gives another order. Keep one of them.")
    if named and ordered and named != ordered:
        group.refuse("order", f"an order contradicts the status {named.name}. Drop the status, or the order.")
    found = named or ordered
    if found is None and (given or words):
        return None
    if product and product.reversionary:
        return _reversionary(group, field, found)
    return found or Status(group.lives, (None,))


def _named(group: PolicyGroup, given: StatusValue) -> Status | None:
    lives = group.lives
    needed = {"joint": lives, "at-least": given.at_least}.get(given.name, 1)
    if given.name == "single" and lives > 1:
        group.refuse("status", f"single is for one life, and there are {lives}. Write joint or last-survivor.")
    elif given.name in ("joint", "last-survivor") and lives == 1:
        group.refuse("status", f"{given.name} needs two lives or more, and there is one. Add a life, or write single.")
    elif needed > lives:
        group.refuse("status", f"{needed} cannot be alive of {counted(lives, 'life', 'lives')}. Lower K, or add lives.")
    else:
        return Status(lives, (None,) * (lives - needed + 1))
    return None


def _order(group: PolicyGroup, field: str, words: tuple[str, ...]) -> Status | None:
    order: Order = tuple(
        None if word == "any" else life_named(group, word, partial(group.refuse, field)) for word in words
    )
    lives = [life for life in order if life is not None]
    if len(lives) + words.count("any") < len(words):
        return None
    if len(set(lives)) < len(lives):
        group.refuse(field, "a life can die only once. Name each at most once.")
    elif len(order) > group.lives:
        group.refuse(field, f"{len(order)} deaths cannot befall {counted(group.lives, 'life', 'lives')}. Name fewer.")
    else:
        return Status(group.lives, order if group.lives > 1 else (None,))
    return None


def _reversionary(group: PolicyGroup, field: str, given: Status | None) -> Status | None:
    if group.lives != 2:
        group.refuse(
            "product",
            f"a reversionary annuity needs two lives, not {group.lives}: the first dies, the second is paid.",
        )
        return None
    if given and given.order not in ((0, 1), (0, None), (None, 1)):
        group.refuse(field, "a reversionary annuity always pays life 2 after life 1 has died. Drop this field.")
    return Status(2, (0, 1))


def states_while(group: PolicyGroup, field: str, found: Status) -> States:
    """The states in force that meet `premiums_while`, `maturity_while` or `lapse_while`."""
    if isinstance(found, NamedStates):
        if field == "lapse_while" and not group.given(field):
            field = "premiums_while"
        words = group.value(field, found.names[0] if field == "premiums_while" else "in-force").split(",")
        return state_rules.states_named(
            found, map(str.strip, words), partial(state_rules.refuse_part, group, field, "")
        )
    return states_named(group, found, [group.value(field, "in-force")], partial(group.refuse, field))


def states_named(group: PolicyGroup, found: Status, words: Iterable[str], refuse: Refuse) -> States:
    """The states in force that meet any of some words: `in-force`, `all-alive` or a life."""
    if isinstance(found, NamedStates):
        return state_rules.states_named(found, words, refuse)
    states: set[State] = set()
    for word in words:
        needed = found.everyone if word == "all-alive" else 0
        if word not in ("in-force", "all-alive") and (life := life_named(group, word, refuse)) is not None:
            needed = 1 << life
        states |= {state for state in found.states() if state & needed == needed}
    return frozenset(states)


def moves_named(group: PolicyGroup, found: Status, words: Iterable[str], refuse: Refuse) -> Moves:
    """The deaths in force that some words stand for: a life's, `any` life's, or the `claim`."""
    if isinstance(found, NamedStates):
        return state_rules.moves_named(found, words, refuse)
    deaths = [(state, state ^ 1 << life) for state in found.states() for life in members(state)]
    moves: set[tuple[State, State]] = set()
    for word in words:
        if word.casefold() in _THE_CLAIM and not _lives_called(group, word):
            moves |= found.claims
        elif word == "any":
            moves.update(deaths)
        elif (life := life_named(group, word, refuse)) is not None:
            moves.update(move for move in deaths if move[0] ^ move[1] == 1 << life)
    return frozenset(moves)


def unreduced(group: PolicyGroup, found: Status) -> States:
    """The states in which an annuity is paid in full."""
    if isinstance(found, NamedStates):
        return frozenset(found.states())
    word = group.value("reduces_on", "any")
    if word == "in-force":
        group.refuse("reduces_on", "this names whose death reduces the annuity. Write any, or one life.")
    return states_named(group, found, ["all-alive" if word == "any" else word], partial(group.refuse, "reduces_on"))


def alive(group: PolicyGroup, found: Status) -> State | None:
    """The state that a policy in force is known to be in."""
    words = group.value("alive", ("in-force",))
    if group.given("alive") and not any(map(group.given, VALUATION_TIMES)):
        group.refuse("elapsed", f"{MISSING} To say who is alive, give the years since issue too.")
    if isinstance(found, NamedStates) and words != ("in-force",):
        group.refuse("alive", "a policy is in one state at a time. Name one.", len(words) > 1)
        return min(state_rules.states_named(found, words, partial(group.refuse, "alive")), default=None)
    if words in (("in-force",), ("all-alive",)):
        return found.everyone if words == ("all-alive",) else None
    lives = [life_named(group, word, partial(group.refuse, "alive")) for word in words]
    state = state_of(life for life in lives if life is not None)
    if None not in lives and state not in found.states():
        who = listed((life + 1 for life in members(state)), "and")
        options = listed(map(state_label, found.states()))
        group.refuse(
            "alive",
            f"with only life {who} alive the policy has ended, and has no reserve. It is in force with {options}.",
        )
    return state
