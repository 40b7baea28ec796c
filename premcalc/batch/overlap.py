"""Keeping both cores busy: parts are priced while the next is read and the last is written."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from itertools import islice
from threading import Thread
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")
_AT_ONCE = 2


def overlapped(work: Callable[[T], R], items: Iterable[T]) -> Iterator[tuple[T, R]]:
    """Each item with its result, in order. The work on the next few runs while one is used."""
    waiting = iter(items)
    running = deque((item, _started(work, item)) for item in islice(waiting, _AT_ONCE))
    while running:
        item, future = running.popleft()
        result = future.result()
        # The next item is taken only now, so that one fewer is in memory.
        running.extend((following, _started(work, following)) for following in islice(waiting, 1))
        yield item, result


def ahead(items: Iterator[T]) -> Iterator[T]:
    """The same items. Each is made while the one before it is used."""

    def following(rest: Iterator[T]) -> list[T]:
        return list(islice(rest, 1))

    coming = _started(following, items)
    while found := coming.result():
        coming = _started(following, items)
        yield found.pop()


def _started(work: Callable[[T], R], item: T) -> "Future[R]":
    """A daemon thread, because a pool would keep Ctrl-C waiting until its work was done."""
    future: Future[R] = Future()

    def run() -> None:
        try:
            future.set_result(work(item))
        except BaseException as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    return future
