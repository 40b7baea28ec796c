"""Settings of the garbage collector and the allocator, which save a command time."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # glibc's M_ constants
_MEGABYTE = 1 << 20
_NEW_OBJECTS = 50_000  # between collections: more than the imports that are put off until they are needed


@contextmanager
def importing() -> Iterator[None]:
    """Imports make many objects and no garbage: spare the collector from walking them, now and later."""
    known = len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > known:
            gc.freeze()
        gc.set_threshold(_NEW_OBJECTS)
        gc.enable()


def _call_glibc(name: str, *arguments: int) -> None:
    """Elsewhere this does nothing."""
    import ctypes

    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)


def keep_freed_memory() -> None:
    """Stop glibc from returning each large array to the system, which must then map and clear it again."""
    _call_glibc("mallopt", _MMAP_THRESHOLD, 32 * _MEGABYTE)
    _call_glibc("mallopt", _TRIM_THRESHOLD, 128 * _MEGABYTE)
    _call_glibc("mallopt", _ARENA_MAX, 1)  # or each thread would keep freed memory of its own


def share_polars_memory() -> None:
    """Before Polars is imported: its threads draw on one pool of memory, and so reuse what the others free.

    Linux gives that pool huge pages, which are quicker to map.
    """
    os.environ.setdefault("_RJEM_MALLOC_CONF", "narenas:1,thp:always" if sys.platform == "linux" else "narenas:1")
