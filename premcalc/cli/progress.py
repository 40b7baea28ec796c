"""A bar on the terminal for a run that is slow, with a count and the time left."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from datetime import timedelta
from threading import Lock, Timer
from time import monotonic
from typing import Any, TextIO, TypeVar, cast

T = TypeVar("T")
_PATIENCE, _LEAST_PATIENCE = 1.0, 0.2  # seconds: of the whole run, and of one stage of it
_RUN_BEGAN = monotonic()


class Bar:
    """It is drawn only once it is started, and only on a terminal. It pulses while no share is known to be done."""

    def __init__(self, doing: str, things: str) -> None:
        self.doing, self.things, self.count, self.share = doing, things, 0, 0.0
        self._drawn: Any = None
        self._stopped = False
        self._lock, self._began = Lock(), monotonic()

    def start(self) -> None:
        """Draw it from now on."""
        with self._lock:
            if self._drawn is None and not self._stopped and sys.stderr.isatty():
                from rich.console import Console
                from rich.progress import BarColumn, Progress

                columns = (self.doing, BarColumn(), "{task.description}")
                drawn = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
                drawn.add_task(self.words(), total=1, start=False)
                drawn.start()
                self._drawn = drawn
                self.update(self.count, self.share)

    def words(self) -> str:
        """The count and the time left. Rich's own estimate needs two steps, and a short run may have only two."""
        done = f"{self.things}: {self.count:,}" if self.things else ""
        if not self.share:
            return done
        left = (monotonic() - self._began) * max(1 / self.share - 1, 0)
        return f"{done}, {timedelta(seconds=round(left))} left"

    def update(self, count: int, share: float) -> None:
        """So many things are done, which is a share of all."""
        self.count, self.share = count, share
        if self._drawn is not None:
            self._drawn.reset(self._drawn.task_ids[0], start=share > 0, completed=share, description=self.words())

    def advance(self, more: int, total: int) -> None:
        """So many more are done."""
        self.update(self.count + more, (self.count + more) / total)

    def through(self, items: Sequence[T]) -> Iterator[T]:
        """The same items, counted as they are worked through. What follows them takes an unknown time."""
        for count, item in enumerate(items):
            self.update(count, count / len(items))
            yield item
        self.update(len(items), 0)

    def stop(self) -> None:
        """Rub it out for good."""
        with self._lock:
            if self._drawn is not None and not self._stopped:
                self._drawn.stop()
            self._stopped = True


@contextmanager
def progress(doing: str, things: str = "") -> Iterator[Bar]:
    """A bar that starts itself if the run has become long."""
    bar = Bar(doing, things)
    timer = Timer(max(_RUN_BEGAN + _PATIENCE - monotonic(), _LEAST_PATIENCE), bar.start)
    timer.start()
    try:
        yield bar
    finally:
        timer.cancel()
        timer.join()
        bar.stop()


class _AfterBar:
    """A stream that rubs a bar out before it writes, as the two may share a terminal."""

    def __init__(self, stream: Any, bar: Bar) -> None:
        self._stream, self._bar = stream, bar

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._stream, name)
        return _AfterBar(found, self._bar) if name == "buffer" else found

    def write(self, data: Any) -> Any:
        self._bar.stop()
        return self._stream.write(data)


@contextmanager
def progress_until_output(doing: str, things: str = "") -> Iterator[Bar]:
    """A bar for work that may end by writing to standard output."""
    with progress(doing, things) as bar, redirect_stdout(cast(TextIO, _AfterBar(sys.stdout, bar))):
        yield bar
