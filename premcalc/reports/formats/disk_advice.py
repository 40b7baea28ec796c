"""Advice to the system about large output files, which saves time and changes nothing that is written."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event, Thread
from typing import BinaryIO

_LARGE = 10_000_000  # bytes


def _uncache(descriptor: int) -> None:
    """Start to save what is not yet on disk, and free the memory that holds the rest."""
    with suppress(OSError):
        os.posix_fadvise(descriptor, 0, 0, os.POSIX_FADV_DONTNEED)


def save_early(file: BinaryIO) -> None:
    """Have what is written so far put on disk while the next part is priced. Replacing a file may wait for that."""
    if hasattr(os, "posix_fadvise"):
        with suppress(OSError):  # it may have no descriptor
            _uncache(file.fileno())


@contextmanager
def being_replaced(path: Path) -> Iterator[None]:
    """A thread frees the memory that holds a large file now, and its space on disk once the block has replaced it."""
    ended = Event()

    def free(descriptor: int) -> None:
        _uncache(descriptor)
        ended.wait()
        os.close(descriptor)

    with suppress(OSError):
        if hasattr(os, "posix_fadvise") and path.stat().st_size > _LARGE:
            Thread(target=free, args=(os.open(path, os.O_RDONLY),), daemon=True).start()
    try:
        yield
    finally:
        ended.set()
