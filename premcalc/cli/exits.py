"""How a command ends badly: one clear line for each fault, and an exit status."""

import codecs
import errno
import io
import os
import re
import shutil
import signal
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from pathlib import Path
from threading import current_thread, main_thread
from typing import Any, TypeVar

import typer

from premcalc.api import OLD_PROCESSOR
from premcalc.cli import INTERRUPTED
from premcalc.cli.ascii_text import spelled
from premcalc.errors import InputError, quoted
from premcalc.readers.files.text import file_and_words
from premcalc.reports.formats.destination import check_writable, is_closed_pipe

SOME_FAILED, BAD_INPUT, PIPE_CLOSED = 1, 2, 0
T = TypeVar("T")
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_COMMAND = re.compile(r" +(premcalc|New-Item) ")
_CITED = re.compile(r'(--[\w-]+ )?"[^"]*"')  # it may be copied, and so stays on one line
_NARROWEST, _USUAL_WIDTH = 20, 80
_UNDECODED = re.compile("[\udc80-\udcff]")
_STOPS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def say(lines: Iterable[object], prefix: str = "") -> None:
    """Messages on standard error, one to a line, with nothing in them that a terminal would obey."""
    for line in lines:
        text = prefix + _CONTROL.sub("?", str(line).replace("\n", " "))
        try:
            print(*(wrapped(text) if sys.stderr.isatty() else [text]), sep="\n", file=sys.stderr)
        except OSError:  # nobody is listening, and Python would try the stream again on its way out
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)


def wrapped(text: str) -> list[str]:
    """A message in lines that end between words, as a terminal's own do not. A command stays whole, to be pasted."""
    if _COMMAND.match(text):
        return [text]
    indent = " " * (len(text) - len(text.lstrip()) + 2)
    width = max(shutil.get_terminal_size((_terminal_width(), 0)).columns - 1, _NARROWEST)
    text = _CITED.sub(
        lambda found: found[0].replace(" ", "\0") if len(found[0]) < width - len(indent) else found[0], text
    )
    lines = textwrap.wrap(text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
    return [line.replace("\0", " ") for line in lines] or [""]


def _terminal_width() -> int:
    """That of standard error, for when standard output goes to a file."""
    with suppress(OSError, ValueError):
        return os.get_terminal_size(sys.stderr.fileno()).columns or _USUAL_WIDTH
    return _USUAL_WIDTH


def prepare_streams() -> None:
    """Make any text printable on any terminal, and let a kill or a hang-up clean up as Ctrl-C does.

    A stream that was closed is opened on nothing, so that no file that is opened later takes its number.
    """
    codecs.register_error("premcalc", spelled)
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        if getattr(sys, name) is None:
            # Output that nobody can receive must fail, which a stream opened only for reading does.
            os.dup2(os.open(os.devnull, os.O_RDONLY if name == "stdout" else os.O_RDWR), number)
            setattr(sys, name, os.fdopen(number, "r" if name == "stdin" else "w", closefd=False))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows writes a pipe in one code page and reads it in another. Only ASCII is the same in both.
            is_safe = stream.isatty() or stream.encoding.lower().startswith("utf")
            stream.reconfigure(encoding=stream.encoding if is_safe else "ascii", errors="premcalc")
    for stop in _STOPS:
        if signal.getsignal(stop) is signal.SIG_DFL:  # nohup's choice to ignore it stands
            signal.signal(stop, signal.default_int_handler)


def check_arguments() -> None:
    """Refuse an argument in another encoding than the terminal's, unless it is the name of a file."""
    for number, argument in enumerate(sys.argv[1:], 1):
        written_to = sys.argv[number - 1] in ("-o", "--output")
        if _UNDECODED.search(argument) and not written_to and not os.path.lexists(file_and_words(argument, Path())[0]):
            say([f"argument {number}: {quoted(argument)} is not UTF-8 text. Type it again in a UTF-8 terminal."])
            sys.exit(BAD_INPUT)


@contextmanager
def interruptible() -> Iterator[Callable[[T], T]]:
    """Make Ctrl-C dependable once Polars is imported, whose handler lets a read or a wait go on.

    Compiled code can also swallow the exception. Whatever is passed through the function given raises it again.
    """
    asked: list[int] = []

    def stop(number: int, _: object) -> None:
        asked.append(number)
        raise KeyboardInterrupt

    def checked(value: T) -> T:
        if asked:
            raise KeyboardInterrupt
        return value

    before = {number: signal.getsignal(number) for number in _STOPS}
    taken = [n for n in before if before[n] is signal.default_int_handler and current_thread() is main_thread()]
    for number in taken:
        signal.signal(number, stop)
    try:
        yield checked
    finally:
        for number in taken:
            signal.signal(number, before[number])


def _state(path: Path | None) -> tuple[int, int, int] | None:
    """The size of a file, and what shows that it was replaced."""
    with suppress(OSError, ValueError):  # the command says what is wrong with the path
        if path and path.is_file():
            return (found := path.stat()).st_size, found.st_ino, found.st_mtime_ns
    return None


def _tell_what_was_written(path: Path | None, before: tuple[int, int, int] | None) -> None:
    """Tell a person at a terminal of the file that `-o` wrote, given its state `before`."""
    if (after := _state(path)) and after != before and sys.stderr.isatty():
        size = f"{after[0] / 1e6:,.1f} MB" if after[0] >= 1e6 else f"{max(after[0] // 1000, 1)} kB"
        say([f"Wrote {path} ({size})."])


def reported(command: Callable[..., None]) -> Callable[..., None]:
    """A command whose expected faults end in a message instead of a traceback."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        output = arguments.get("output")
        before = _state(output)
        try:
            if not arguments.get("check"):
                for path in (output, arguments.get("record")):
                    check_writable(path)
            try:
                command(**arguments)
            finally:
                _tell_what_was_written(output, before)
            sys.stdout.flush()
        except InputError as error:
            say(error.problems)
            raise typer.Exit(BAD_INPUT) from None
        except RuntimeWarning as warning:
            if not str(warning).startswith(OLD_PROCESSOR):
                raise
            say(['premcalc: this processor is too old for the usual Polars. Run: pip install "polars[rtcompat]"'])
            raise typer.Exit(BAD_INPUT) from None
        except KeyboardInterrupt:
            replaced = _state(output) != before
            say([f"Interrupted after {output} was written." if replaced else "Interrupted. No file was changed."])
            raise typer.Exit(INTERRUPTED) from None
        except (OSError, MemoryError) as error:
            # Python would try the failed stream again on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            if isinstance(error, OSError) and is_closed_pipe(error):
                raise typer.Exit(PIPE_CLOSED) from None
            cause = "there is not enough memory" if isinstance(error, MemoryError) else error.strerror or str(error)
            if getattr(error, "errno", None) == errno.EBADF:
                say(["premcalc: standard output is closed. Give -o FILE."])
                raise typer.Exit(BAD_INPUT) from None
            place = getattr(error, "filename", None) or "premcalc"
            say([f"{place}: the work could not be finished ({cause}). Check the free space and permissions."])
            raise typer.Exit(BAD_INPUT) from None

    return run
