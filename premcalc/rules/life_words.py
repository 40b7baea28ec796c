"""How a message names a life, and says that a field is missing."""

from premcalc.book.fields import Key
from premcalc.book.policy_group import PolicyGroup

MISSING = "missing."
"""How every message about a field that was left out begins."""
_RELATIONS = ("husband", "wife", "spouse", "partner", "father", "mother", "child", "son", "daughter")


def called(name: str | None, life: int, lives: int) -> str:
    """A life as a sentence names it: "the wife", "Ani", "life 2"."""
    if name:
        return f"the {name.lower()}" if name.lower() in _RELATIONS else name
    return f"life {life}" if lives > 1 else "the insured"


def who(group: PolicyGroup, life: int, row: int) -> str:
    """A life of one row, as a message names it."""
    return called(group.value_in(row, "name", life), life, group.lives)


def missing(group: PolicyGroup, field: str, life: int, message: str) -> None:
    """Say it once where no life has the field."""
    some = any(group.given(field, other) for other in range(1, group.lives + 1))
    group.refuse(Key(field, life if some else 0), f"{MISSING} {message}")
