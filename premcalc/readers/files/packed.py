"""Python objects set aside in a small part of their memory. Only what this process packed is ever unpacked."""

import pickle
import zlib
from collections.abc import Iterator
from typing import Generic, TypeVar

T = TypeVar("T")


class PackedList(Generic[T]):
    """A list that grows by batches, each of which is compressed."""

    def __init__(self) -> None:
        self._batches: list[bytes] = []
        self._length = 0

    def extend(self, items: list[T]) -> None:
        """Add a batch."""
        self._batches.append(zlib.compress(pickle.dumps(items), 1))
        self._length += len(items)

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[T]:
        for batch in self._batches:
            yield from pickle.loads(zlib.decompress(batch))
