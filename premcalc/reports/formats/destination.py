"""Chooses the output format, and opens standard output or the output file.

A file is replaced only once the new one is whole, and never if it is an input.
"""

import os
import re
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from premcalc.errors import listed, quoted, refusal, suggest
from premcalc.inputs import check_not_input

_EXTENSIONS = {".txt": "table", ".htm": "html", ".markdown": "md"}
_BINARY = ("xlsx", "docx", "parquet", "png")
_MOST_LINKS = 40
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


@contextmanager
def destination(path: Path | None) -> Iterator[BinaryIO]:
    """Standard output, or a new file that takes the place of `path` when the block ends without an error."""
    check_not_input(path)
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
        if target.exists():
            scratch.chmod(stat.S_IMODE(target.stat().st_mode))
        scratch.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise refusal(
            f"it cannot be written ({cause}), and is left as it was. Check its folder and the free space.", place=path
        ) from None
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()
