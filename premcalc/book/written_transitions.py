"""A `transitions` mapping as it was read, before any state or life in it is looked up."""

from typing import NamedTuple

from premcalc.mortality.source import MortalitySource

OWN_MORTALITY = "mortality"
"""The value that stands for a life's own mortality, with its rating."""


class WrittenTransition(NamedTuple):
    """`kind` is `force`, `q`, `probability` or `like`, and `key` is the transition's own name, as in `a -> b`.

    The `value` is a list by year, a table or law, `OWN_MORTALITY`, or the name of the transition that it is like.
    """

    key: str
    kind: str = "force"
    value: tuple[float, ...] | MortalitySource | str = ()
    life: str = "1"
    times: float = 1
    plus: float = 0
    problems: tuple[tuple[str, str], ...] = ()
    """Each with the key that holds it, if one does."""


class WrittenTransitions(NamedTuple):
    """The items, and the JSON that reads back as them."""

    items: tuple[WrittenTransition, ...]
    json: str

    @property
    def names(self) -> tuple[str, ...]:
        """The lives that the items refer to."""
        return tuple(item.life for item in self.items)


def two_states(text: str) -> tuple[str, str] | None:
    """The names on either side of the arrow in `a -> b`."""
    before, arrow, after = (part.strip() for part in text.replace("→", "->").partition("->"))
    return (before, after) if before and arrow and after and "->" not in after else None
