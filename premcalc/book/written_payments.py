"""A `payments` list and a product file as they were read, before any life or state in them is looked up."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from premcalc.book.book import FieldColumn
from premcalc.book.fields import Key
from premcalc.contract.riders import WrittenPayment


class WrittenPayments(NamedTuple):
    """The items, and the JSON that reads back as them."""

    items: tuple[WrittenPayment, ...]
    json: str

    @property
    def names(self) -> tuple[str, ...]:
        """The lives or states that the items refer to."""
        return tuple(word for item in self.items for word in (*item.states, *item.upon))


@dataclass(frozen=True, repr=False, eq=False)
class ProductFile:
    """A product of the user's: the built-in one that it extends, its payments, and its other fields as defaults."""

    name: str
    path: Path
    base: str
    payments: WrittenPayments | None
    defaults: dict[Key, FieldColumn]
    line_of: Callable[[str], int]
    plans_file: str = ""
    """The file that holds it, if it is one of some plans. Its `name` is then its code."""

    def __str__(self) -> str:
        return self.name

    @property
    def names(self) -> tuple[str, ...]:
        """The lives or states that its payments refer to."""
        return self.payments.names if self.payments else ()

    def value(self, field: str) -> Any:
        """What it gives for a field of the whole policy, if anything."""
        column = self.defaults.get(Key(field))
        return column and column.values[column.codes[0]]

    def blame(self, field: str, message: str) -> str:
        """A message about one of its fields, with the place."""
        return f"{self.plans_file or self.name}:{self.line_of(field)}: {field}: {message}"


def built_in(product: object) -> object:
    """A value of `product`, or the built-in product that it extends."""
    return product.base if isinstance(product, ProductFile) else product


def as_priced(product: object) -> object:
    """A value of `product`, once its fields are in the book. One with no payments or states is then its base."""
    own = isinstance(product, ProductFile) and (product.payments or product.value("transitions"))
    return product if own else built_in(product)
