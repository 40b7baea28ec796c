"""Chooses the output format, and opens standard output or the output file.

A file is replaced only once the new one is whole, and never if it is an input. Excel takes CSV for UTF-8 only by
its byte-order mark, which other programs may take for a part of the first heading.
"""

import errno
import os
import re
import stat
import sys
from codecs import BOM_UTF8
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from premcalc import inputs
from premcalc.errors import InputError, listed, quoted, refusal, suggest
from premcalc.inputs import check_not_input
from premcalc.reports.document import Style

_EXTENSIONS = {".txt": "table", ".htm": "html", ".markdown": "md"}
_BINARY = ("xlsx", "docx", "parquet", "png")
_MOST_LINKS = 40
_BLOCK_BYTES = 1 << 22
_LONGEST_SCRATCH_STEM = 100  # leaves room for a suffix within the limit on a file name


def choose_format(given: str | None, path: Path | None, allowed: Sequence[str], default: str = "table") -> str:
    """The format that `--format` names, or else the file's extension, or else the default."""
    suffix = path.suffix.lower() if path else ""
    implied = _EXTENSIONS.get(suffix, suffix[1:])
    if given is not None and given.lower() not in allowed:
        raise refusal(
            f"{quoted(given)} is not a format here.{suggest(given, allowed)} Write {listed(allowed)}.", "--format"
        )
    if given is not None and implied in allowed and implied not in (given.lower(), "table"):
        raise refusal(f"{given} contradicts the extension of {path}. Drop --format, or rename the file.", "--format")
    if given is None and implied and implied not in allowed:
        extensions = listed(".txt" if name == "table" else f".{name}" for name in allowed)
        raise refusal(f"the extension {suffix} names no format here. Use {extensions}, or give --format.", "-o")
    found = (given or implied or default).lower()
    if found in _BINARY and path is None and sys.stdout.isatty():
        raise refusal(f"{found} cannot be shown on a terminal. Give -o FILE.{found}.", "--format")
    return found


def _descriptor(path: Path) -> int | None:
    """The open stream that a path such as /dev/stdout or /dev/fd/3 names, through any links."""
    for _ in range(_MOST_LINKS):
        if re.fullmatch(r"/dev/fd|/proc/\d+(/task/\d+)?/fd", os.path.realpath(path.parent)) and path.name.isdecimal():
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of standard output has gone. Windows calls that an invalid argument."""
    return isinstance(error, BrokenPipeError) or (error.errno == errno.EINVAL and not error.filename)


def check_writable(path: Path | None) -> None:
    """Refuse a file that could not be replaced at the end. On Windows, Excel and Word lock what they have open."""
    if path is None or _descriptor(path) is not None:
        return
    try:
        if not path.parent.is_dir():
            raise _unwritten(path, FileNotFoundError(errno.ENOENT, ""))
        if path.is_file() and not path.stat().st_mode & stat.S_IWUSR:
            raise refusal("it is read-only, and is left as it was. Name another file, or make it writable.", place=path)
        if path.is_file():
            path.open("r+b").close()
    except OSError as error:
        raise _unwritten(path, error) from None


def _unwritten(path: Path, error: OSError) -> InputError:
    cause = os.strerror(error.errno) if error.errno else str(error)
    advice = "Check its folder and the free space."
    if isinstance(error, PermissionError) and os.path.lexists(path):
        advice = "If it is open in Excel or Word, close it; otherwise check its permissions, or name another file."
    return refusal(f"it cannot be written ({cause}), and is left as it was. {advice}", place=path)


def _is_for_excel() -> bool:
    return sys.platform == "win32" or inputs.of_this_run().has_marked_text


def needs_mark(file: BinaryIO, style: Style) -> bool:
    """Whether CSV beyond ASCII gets the mark as it is written: for a locale, or if the shell sends it to a file."""
    if style.for_excel:
        return True
    with suppress(OSError, ValueError):
        return file is sys.stdout.buffer and stat.S_ISREG(os.fstat(file.fileno()).st_mode) and _is_for_excel()
    return False


def _mark_for_excel(path: Path) -> None:
    """Put the mark before a finished CSV file that is not plain ASCII, moving its bytes along from the end."""
    with path.open("r+b") as file:
        is_marked = file.read(len(BOM_UTF8)) == BOM_UTF8
        file.seek(0)
        if is_marked or all(block.isascii() for block in iter(partial(file.read, _BLOCK_BYTES), b"")):
            return
        for start in reversed(range(0, path.stat().st_size, _BLOCK_BYTES)):
            file.seek(start)
            block = file.read(_BLOCK_BYTES)
            file.seek(start + len(BOM_UTF8))
            file.write(block)
        file.seek(0)
        file.write(BOM_UTF8)


@contextmanager
def destination(path: Path | None) -> Iterator[BinaryIO]:
    """Standard output, or a new file that takes the place of `path` when the block ends without an error."""
    check_not_input(path)
    check_writable(path)
    if path is None:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{target.name[:_LONGEST_SCRATCH_STEM]}.{os.getpid()}.part")
    try:
        if (descriptor := _descriptor(path)) is not None:  # opening it anew would empty a log that `>>` adds to
            with os.fdopen(os.dup(descriptor), "wb") as file:
                yield file
            return
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced; a folder fails here
            with path.open("wb") as file:
                yield file
            return
        with scratch.open("wb") as file:
            yield file
        check_not_input(path)  # a late row may have named it
        if path.suffix.lower() == ".csv" and _is_for_excel():
            _mark_for_excel(scratch)
        if target.exists():
            scratch.chmod(stat.S_IMODE(target.stat().st_mode))
        scratch.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _unwritten(path, error) from None
    finally:
        with suppress(OSError):  # a fault here must not hide the one that led to it
            scratch.chmod(stat.S_IWUSR | stat.S_IRUSR)  # Windows removes no read-only file
        with suppress(OSError):
            scratch.unlink()
