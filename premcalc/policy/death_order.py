"""The rules for fields that name lives: the status, its order of death, and who must be alive."""

from premcalc.errors import counted, listed, quoted, suggest
from premcalc.policy.kinds import StatusValue
from premcalc.policy.lives import MISSING
from premcalc.policy.policy_group import PolicyGroup
from premcalc.policy.products import Product
from premcalc.policy.status import Order, State, States, Status, members, state_label, state_of

SPOUSES = {"husband": "male", "suami": "male", "wife": "female", "istri": "female", "isteri": "female"}


def life_named(group: PolicyGroup, field: str, word: str) -> int | None:
    """The life, counted from 0, that a number or a name stands for."""
    numbers = range(1, group.lives + 1)
    names = [str(group.value("name", "", life)).casefold() for life in numbers]
    if word.isdecimal() and len(word) < 9 and int(word) in numbers:
        return int(word) - 1
    found = [life for life, name in enumerate(names) if name == word.casefold()]
    if not found and group.lives == 2 and word.casefold() in SPOUSES:
        sexes = [group.value("sex", life=life) for life in numbers]
        found = [sexes.index(SPOUSES[word.casefold()])] if set(sexes) == {"male", "female"} else []
    if len(found) == 1:
        return found[0]
    known = [name for name in names if name]
    cause = f"{len(found)} lives are called {quoted(word)}" if found else f"there is no life {quoted(word)}"
    hint = "" if found else suggest(word, known)
    group.refuse(field, f"{cause}.{hint} Write {listed([*numbers, *([] if found else known)])}.")
    return None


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
    order: Order = tuple(None if word == "any" else life_named(group, field, word) for word in words)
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
    """The states in force that meet `premiums_while` or `maturity_while`."""
    word = group.value(field, "in-force")
    needed = 0
    if word == "all-alive":
        needed = found.everyone
    elif word != "in-force" and (life := life_named(group, field, word)) is not None:
        needed = 1 << life
    return frozenset(state for state in found.states() if state & needed == needed)


def alive(group: PolicyGroup, found: Status) -> State | None:
    """The state that a policy in force is known to be in."""
    words = group.value("alive", ("in-force",))
    if group.given("alive") and not group.given("elapsed"):
        group.refuse("elapsed", f"{MISSING} To say who is alive, give the whole years since issue too.")
    if words in (("in-force",), ("all-alive",)):
        return found.everyone if words == ("all-alive",) else None
    lives = [life_named(group, "alive", word) for word in words]
    state = state_of(life for life in lives if life is not None)
    if None not in lives and state not in found.states():
        who = listed((life + 1 for life in members(state)), "and")
        options = listed(map(state_label, found.states()))
        group.refuse(
            "alive",
            f"with only life {who} alive the policy has ended, and has no reserve. It is in force with {options}.",
        )
    return state
