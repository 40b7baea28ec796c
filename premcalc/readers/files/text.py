"""Opening files and decoding them: the one place where bytes become text."""

import codecs
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from premcalc import inputs
from premcalc.errors import InputError, refusal, suggest

STDIN = "-"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ENCODING_BYTES = 200  # enough of a file to tell UTF-16 by its zero bytes
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
"""From the stand-in for a byte that is not UTF-8 to its letter in Windows-1252."""
_PADDING = re.compile(r'(?<!\0)\0+(?=[,;\t|"\r\n])')  # the zero bytes that fill a cell of a fixed-width export
_BLOCK_BYTES = 1_000_000
_STRAYS_PER_ACCIDENT = 10  # among so many such bytes, a pair that is valid UTF-8 is so by accident


def _names_beside(path: Path) -> list[str]:
    try:
        return [entry.name for entry in path.parent.iterdir()]
    except (OSError, ValueError):
        return []


def cut_at_a_hash(path: Path) -> str:
    """A sentence with a space before it, if a path is the start of one that goes on with a space and #."""
    if not any(name.startswith(f"{path.name} #") for name in _names_beside(path)):
        return ""
    return " YAML and shells take a # after a space for a comment: put the whole path in single quotes."


def unreadable(path: Path, error: OSError | ValueError) -> InputError:
    """The message for a file that would not open."""
    if isinstance(error, FileNotFoundError):
        hint = cut_at_a_hash(path) or suggest(path.name, _names_beside(path))
        return refusal(f"there is no such file.{hint or ' Check the path.'}", place=path)
    if isinstance(error, IsADirectoryError):
        return refusal("this is a folder. Name a file in it.", place=path)
    cause = getattr(error, "strerror", None) or error
    return refusal(f"it cannot be read ({cause}). Check the path and its permissions.", place=str(path)[:200])


def opened(path: Path) -> BinaryIO:
    """A file, or standard input for `-`. It is recorded as an input of the run."""
    inputs.record(None if str(path) == STDIN else path)
    try:
        return sys.stdin.buffer if str(path) == STDIN else path.open("rb")
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None


def read_bytes(path: Path, limit: int) -> bytes:
    """A whole file of at most `limit` bytes."""
    with opened(path) as file:
        data = file.read(limit + 1)
    if len(data) > limit:
        raise _too_large(path, limit, "Use a smaller file.")
    return data


def _too_large(path: Path, limit: int, advice: str) -> InputError:
    return refusal(f"the file is over the limit of {limit // 1_000_000} MB. {advice}", place=path)


def text_blocks(path: Path, place: object, limit: int, advice: str) -> Iterator[str]:
    """A file of at most `limit` bytes, decoded in blocks. Each but the last ends at a colon, as lines may be long."""
    with opened(path) as file:
        data, size, rest = file.read(_BLOCK_BYTES), 0, b""
        wide = wide_encoding(data)
        decoder = codecs.getincrementaldecoder(wide)("replace") if wide else None
        while data:
            if (size := size + len(data)) > limit:
                raise _too_large(path, limit, advice)
            following = file.read(_BLOCK_BYTES) if len(data) == _BLOCK_BYTES else b""
            rest += decoder.decode(data, not following).encode() if decoder else data
            if end := rest.rfind(b":") + 1 if following else len(rest):
                yield _plain(narrow_text(rest[:end]), place)
            data, rest = following, rest[end:]


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, by a byte-order mark or by the zero bytes of its plain letters."""
    encoding = next((encoding for mark, encoding in _MARKS if start.startswith(mark)), None)
    even, odd = start[0:ENCODING_BYTES:2].count(0), start[1:ENCODING_BYTES:2].count(0)
    if not encoding and max(even, odd) > min(len(start), ENCODING_BYTES) // 4 > min(even, odd):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    if encoding or start.startswith(codecs.BOM_UTF8):
        inputs.record_marked_text()
    return encoding


def narrow_text(data: bytes) -> str:
    """UTF-8, in which any other byte is read as Windows-1252, so that one such byte spoils no other letter."""
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        if error.reason != "unexpected end of data":  # as where just the start of a file is looked at
            inputs.record_marked_text()
        text = data.decode(errors="surrogateescape")
    mended, strays = re.subn("[\udc80-\udcff]", lambda found: _WESTERN[ord(found[0])], text)
    valid = len(text) - len(text.encode("ascii", "ignore")) - strays
    if strays > valid * _STRAYS_PER_ACCIDENT and not data.startswith(codecs.BOM_UTF8):
        return data.decode("cp1252", "replace")
    return mended


def decode(data: bytes, place: object) -> str:
    """Text with plain line ends."""
    wide = wide_encoding(data)
    return _plain(data.decode(wide, "replace") if wide else narrow_text(data), place)


def _plain(text: str, place: object) -> str:
    if "\0" in text and "\0" in (text := _PADDING.sub("", text)):
        raise refusal("this is not a text file. Save it as CSV, YAML or xlsx.", place=place)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def file_and_words(text: str, folder: Path) -> tuple[Path, list[str]]:
    """The file that a value such as `tables/cmi.xls#AM92` names, and the words after `#` that pick a part of it.

    A `#` in the name of a folder, or of a file that exists, is a part of it. A relative path starts from `folder`.
    """
    ends = [*(found.start() for found in re.finditer("#", text)), len(text)]
    existing = (end for end in reversed(ends) if os.path.isfile(folder / text[:end]))  # noqa: PTH113 - it never raises
    last_folder = max(text.rfind("/"), text.rfind("\\"))
    named = (end for end in ends if end > last_folder or re.search(r"\.[A-Za-z]{3,4}$", text[:end]))
    end = next(existing, None) or next(named)
    name, words = text[:end], text[end:].split("#")
    path = Path.home() / name[2:] if name.startswith("~/") else folder / name
    return path, [word for word in words if word.strip()]
