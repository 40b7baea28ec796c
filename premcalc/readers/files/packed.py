"""Python objects set aside in a small part of their memory. Only what this process packed is ever unpacked."""

import pickle
import zlib
from collections.abc import Iterator
from typing import Generic, TypeVar

T = TypeVar("T")
_LOOSE = 25_000  # items; so few policies take some 50 MB, and packing them would add a fifth to their time


class PackedList(Generic[T]):
    """A list that grows by batches, which are compressed once it is long."""

    def __init__(self) -> None:
        self._batches: list[list[T] | bytes] = []
        self._length = 0

    def extend(self, items: list[T]) -> None:
        """Add a batch."""
        self._batches.append(items if self._length < _LOOSE else zlib.compress(pickle.dumps(items), 1))
        self._length += len(items)

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[T]:
        for batch in self._batches:
            yield from pickle.loads(zlib.decompress(batch)) if isinstance(batch, bytes) else batch
