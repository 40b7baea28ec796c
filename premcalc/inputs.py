"""The files that a run has read, so that no output takes the place of one, and its record can name them.

Every input is opened in one place, which records it here. Every output is opened in another, which checks it here.
"""

import os
import shlex
import stat
import sys
from collections.abc import Callable
from datetime import date
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, Self, TypeVar

from premcalc.errors import refusal

P = ParamSpec("P")
T = TypeVar("T")

_STDIN, _STDOUT = 0, 1
_LONGEST = 500  # characters of an argument
_watching: list["Inputs"] = []


class Inputs:
    """Records the files that are read within its `with` blocks, and guards them there.

    `copies` names what each scratch file is a copy of, and `details` is what else the run's record says. Text is marked
    if it has a byte-order mark or is not UTF-8, as Excel's files are.
    """

    def __init__(self, command: str = "") -> None:
        self.files: set[Path | int] = set()
        self.has_marked_text = False
        self.command, self.copies, self.details = command, dict[Path, str](), dict[str, Any]()

    def __enter__(self) -> Self:
        _watching.append(self)
        return self

    def __exit__(self, *_: object) -> None:
        _watching.remove(self)


def guarding(run: Callable[P, T]) -> Callable[P, T]:
    """A function whose every call is a run, with inputs of its own."""

    @wraps(run)
    def guarded(*arguments: P.args, **keywords: P.kwargs) -> T:
        with Inputs(_command(run, arguments, keywords)):
            return run(*arguments, **keywords)

    return guarded


def _command(run: Callable[..., object], arguments: tuple[object, ...], keywords: dict[str, object]) -> str:
    """The command line, or the call with any table in it left as its type."""
    if ".cli." in run.__module__:
        return shlex.join(["premcalc", *sys.argv[1:]])

    def shown(value: object) -> str:
        plain = isinstance(value, str | float | int | Path | date | list | tuple) and len(repr(value)) <= _LONGEST
        return repr(str(value) if isinstance(value, Path | date) else value) if plain else f"<{type(value).__name__}>"

    given = [*map(shown, arguments), *(f"{name}={shown(v)}" for name, v in keywords.items() if v is not None)]
    return f"premcalc.{run.__name__}({', '.join(given)})"


def of_this_run() -> Inputs:
    """The inputs so far, for a result to guard when it is saved later."""
    inputs = Inputs()
    for watching in tuple(_watching):
        inputs.files |= watching.files
        inputs.has_marked_text |= watching.has_marked_text
        inputs.command, inputs.copies = watching.command, inputs.copies | watching.copies
        inputs.details |= watching.details
    return inputs


def note(**details: object) -> None:
    """Add to the record of the run."""
    for inputs in tuple(_watching)[-1:]:
        inputs.details |= details


def record_copy(copy: Path, of: str) -> None:
    """Note that a scratch file holds what a pipe gave."""
    for inputs in tuple(_watching):
        inputs.copies[copy.absolute()] = of


def record(path: Path | None) -> None:
    """Note that a file has been read, or else standard input."""
    for inputs in tuple(_watching):
        inputs.files.add(_STDIN if path is None else path.absolute())


def record_marked_text() -> None:
    """Note that some text had a byte-order mark, or was not UTF-8."""
    for inputs in tuple(_watching):
        inputs.has_marked_text = True


def forget(path: Path) -> None:
    """Note that a file was only looked at, and gave nothing to the run."""
    for inputs in tuple(_watching):
        inputs.files.discard(path.absolute())


def check_not_input(path: Path | None, flag: str = "-o") -> None:
    """Refuse to write over a file that was read under whatever name, or to send standard output onto its end."""
    target = _identity(_STDOUT if path is None else path)
    read = (file for inputs in tuple(_watching) for file in tuple(inputs.files))
    if target is not None and target in map(_identity, read):
        where = "standard output" if path is None else path
        raise refusal(f"{where} is one of the inputs, and would be overwritten. Name another file.", flag)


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


def check_outputs(output: Path | None, record: Path | None) -> None:
    """Before any work is done: neither may be an input, nor the one the other."""
    check_not_input(output)
    if record:
        check_not_input(record, "--record")
        if output and output.resolve() == record.resolve():
            raise refusal(f"{record} is the output too. Name another file.", "--record")
