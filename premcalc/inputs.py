"""The files that a run has read, so that no output takes the place of one.

Every input is opened in one place, which records it here. Every output is opened in another, which checks it here.
"""

import os
import stat
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import ParamSpec, Self, TypeVar

from premcalc.errors import refusal

P = ParamSpec("P")
T = TypeVar("T")

_STDIN, _STDOUT = 0, 1
_watching: list["Inputs"] = []


class Inputs:
    """Records the files that are read within its `with` blocks, and guards them there."""

    def __init__(self) -> None:
        self.files: set[Path | int] = set()

    def __enter__(self) -> Self:
        _watching.append(self)
        return self

    def __exit__(self, *_: object) -> None:
        _watching.remove(self)


def guarding(run: Callable[P, T]) -> Callable[P, T]:
    """A function whose every call is a run, with inputs of its own."""

    @wraps(run)
    def guarded(*arguments: P.args, **keywords: P.kwargs) -> T:
        with Inputs():
            return run(*arguments, **keywords)

    return guarded


def of_this_run() -> Inputs:
    """The inputs so far, for a result to guard when it is saved later."""
    inputs = Inputs()
    inputs.files.update(*(watching.files for watching in tuple(_watching)))
    return inputs


def record(path: Path | None) -> None:
    """Note that a file has been read, or else standard input."""
    for inputs in tuple(_watching):
        inputs.files.add(_STDIN if path is None else path.absolute())


def forget(path: Path) -> None:
    """Note that a file was only looked at, and gave nothing to the run."""
    for inputs in tuple(_watching):
        inputs.files.discard(path.absolute())


def check_not_input(path: Path | None) -> None:
    """Refuse to write over a file that was read under whatever name, or to send standard output onto its end."""
    target = _identity(_STDOUT if path is None else path)
    read = (file for inputs in tuple(_watching) for file in tuple(inputs.files))
    if target is not None and target in map(_identity, read):
        where = "standard output" if path is None else path
        raise refusal(f"{where} is one of the inputs, and would be overwritten. Name another file.", "-o")


def _identity(file: Path | int) -> object:
    """What tells a regular file from all others: its inode or, on a drive that has none, its real path."""
    try:
        found = file.stat() if isinstance(file, Path) else os.fstat(file)
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(found.st_mode):
        return None
    if found.st_ino:
        return found.st_dev, found.st_ino
    return os.path.normcase(os.path.realpath(file)) if isinstance(file, Path) else None
