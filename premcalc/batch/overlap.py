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
    """Each item with its result, in order. The work on one goes on while the last is used and the next is made."""
    running: deque[tuple[T, Future[R]]] = deque()

    def oldest() -> tuple[T, R]:
        item, future = running.popleft()
        return item, future.result()

    for item in items:
        running.append((item, _started(work, item)))
        if len(running) == _AT_ONCE:
            yield oldest()
    while running:
        yield oldest()


def ahead(items: Iterator[T]) -> Iterator[T]:
    """The same items. Each is made while the one before it is used."""
    coming: Future[list[T]] = _started(list, islice(items, 1))
    while found := coming.result():
        coming = _started(list, islice(items, 1))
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
