"""A bar on the terminal for a run that is slow, with a count and the time left."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from threading import Lock, Timer
from time import monotonic
from typing import Any, TypeVar

T = TypeVar("T")
_PATIENCE = 1.0  # seconds


class Bar:
    """It is drawn only once it is started, and only on a terminal."""

    def __init__(self, doing: str, things: str) -> None:
        self.doing, self.things, self.count, self.share = doing, things, 0, 0.0
        self._drawn: Any = None
        self._lock, self._began = Lock(), monotonic()

    def start(self) -> None:
        """Draw it from now on."""
        with self._lock:
            if self._drawn is None and sys.stderr.isatty():
                from rich.console import Console
                from rich.progress import BarColumn, Progress

                columns = (self.doing, BarColumn(), "{task.description}")
                drawn = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
                drawn.add_task(self.words(), total=1)
                drawn.update(drawn.task_ids[0], completed=self.share)
                drawn.start()
                self._drawn = drawn

    def words(self) -> str:
        """The count and the time left. Rich's own estimate needs two steps, and a short run may have only two."""
        done = f"{self.things}: {self.count:,}"
        if not self.share:
            return done
        left = (monotonic() - self._began) * max(1 / self.share - 1, 0)
        return f"{done}, {timedelta(seconds=round(left))} left"

    def update(self, count: int, share: float) -> None:
        """So many things are done, which is a share of all."""
        self.count, self.share = count, share
        if self._drawn is not None:
            self._drawn.update(self._drawn.task_ids[0], completed=share, description=self.words())

    def advance(self, more: int, total: int) -> None:
        """So many more are done."""
        self.update(self.count + more, (self.count + more) / total)

    def stop(self) -> None:
        """Rub it out."""
        if self._drawn is not None:
            self._drawn.stop()


@contextmanager
def progress(doing: str, things: str) -> Iterator[Bar]:
    """A bar that starts itself if the block takes long."""
    bar = Bar(doing, things)
    timer = Timer(_PATIENCE, bar.start)
    timer.start()
    try:
        yield bar
    finally:
        timer.cancel()
        timer.join()
        bar.stop()


def tracked(items: Sequence[T], doing: str, things: str) -> Iterator[T]:
    """The same items, with a bar while they are worked through."""
    with progress(doing, things) as bar:
        for item in items:
            yield item
            bar.advance(1, len(items))
