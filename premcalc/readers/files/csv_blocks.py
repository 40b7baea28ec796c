"""Where the rows and cells of a block of CSV end, found in its bytes without parsing it.

A quote opens a cell only at the cell's start. Anywhere else it is a letter, like the inch mark of `5'10"`.
"""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Ints

_QUOTE, _LINE_FEED = ord('"'), ord("\n")
_CACHED = 1 << 17  # bytes that are scanned at a time, so that what is made of them stays in the cache


def _pieces(data: bytes, overlap: int = 0) -> Iterator[NDArray[np.uint8]]:
    letters = np.frombuffer(data, np.uint8)
    return (letters[start : start + _CACHED + overlap] for start in range(0, len(letters), _CACHED))


def occurrences(data: bytes, letter: str) -> int:
    """How often a letter occurs. It is several times as fast as `bytes.count`."""
    return sum(int(np.count_nonzero(piece == ord(letter))) for piece in _pieces(data))


def _has_lone_return(data: bytes) -> bool:
    """Whether a carriage return stands anywhere but before a line feed."""
    lone = ((piece[:-1] == ord("\r")) & (piece[1:] != _LINE_FEED) for piece in _pieces(data, 1))
    return b"\r" in data and (data.endswith(b"\r") or any(found.any() for found in lone))


def with_line_feeds(data: bytes) -> bytes:
    """The same lines, each of which ends in a line feed."""
    if not _has_lone_return(data):
        return data
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def has_loose_dash(data: bytes, delimiter: str) -> bool:
    """Whether a dash may start a cell, under this delimiter or another. One within a word or a date does not."""
    if b"-" not in data:
        return False
    separators = [ord(mark) for mark in {";", delimiter} if mark >= "0" and mark.encode() in data]
    for piece in _pieces(data, 1):
        before = piece[:-1]
        loose = before.view(np.int8) < ord("0")  # spaces, quotes, commas, and all that is not ASCII
        for separator in separators:
            loose |= before == separator
        loose &= piece[1:] == ord("-")
        if loose.any():
            return True
    return data.startswith(b"-")


def has_thousands(data: bytes, separator: str) -> bool:
    """Whether a separator stands between a digit and three last digits. A lone 0 before it, as in 0.045, is none."""
    for piece in _pieces(b"  " + data + b" ", 6):
        found = piece[2:-4] == ord(separator)
        if found.any():
            digit = piece - np.uint8(ord("0")) <= 9
            found &= digit[1:-5] & digit[3:-3] & digit[4:-2] & digit[5:-1] & ~digit[6:]
            if (found & (digit[:-6] | (piece[1:-5] != ord("0")))).any():
                return True
    return False


def paired_quotes(data: bytes, delimiter: str) -> Ints | None:
    """Where the quotes are, if every other one starts a cell or doubles a quote. Their count then tells the inside."""
    letters = np.frombuffer(data, np.uint8)
    quotes = np.flatnonzero(letters == _QUOTE)
    opening = quotes[2::2] if data.startswith(b'"') else quotes[::2]
    preceding = letters[opening - 1].tobytes()
    return None if preceding.translate(None, f'{delimiter}"\r\n'.encode()) else quotes


def last_row_end(data: bytes, delimiter: str) -> int:
    """Just past the last line end that is outside quotes, or 0. `data` starts at the start of a row."""
    end = _line_end(data, len(data) - 1 if data.endswith(b"\r") else len(data))  # it may be half of \r\n
    if b'"' not in data:
        return end
    if (quotes := paired_quotes(data, delimiter)) is not None:
        while (before := int(np.searchsorted(quotes, end))) % 2:
            end = _line_end(data, int(quotes[before - 1]))
        return end
    spaces = "" if delimiter == "\t" else " *"
    quoted_cell = rf'(?<![^{re.escape(delimiter)}\r\n]){spaces}"[^"]*(?:""[^"]*)*"?'
    for start, stop in reversed([found.span() for found in re.finditer(quoted_cell.encode(), data)]):
        if stop < end:
            break
        if start < end:
            end = _line_end(data, start)
    return end


def _line_end(data: bytes, stop: int) -> int:
    feed = data.rfind(b"\n", 0, stop) + 1
    return data.rfind(b"\r", feed, stop) + 1 or feed


def cells_by_line(data: bytes, delimiter: str) -> Ints:
    """How many cells each line has, where quotes pair up and no cell spans lines. It has shape (lines,)."""
    others = bytes(set(range(256)) - {_QUOTE, _LINE_FEED, ord(delimiter)})
    marks = np.frombuffer(data.translate(None, others), np.uint8)
    ends = np.flatnonzero(marks == _LINE_FEED)
    if not data.endswith(b"\n"):
        ends = np.append(ends, len(marks))
    cells = np.diff(ends, prepend=-1)
    quotes = np.flatnonzero(marks == _QUOTE)
    opening, closing = quotes[:-1:2], quotes[1::2]
    quoted = np.bincount(np.searchsorted(ends, opening), closing - opening + 1, len(ends))
    return np.asarray(cells - quoted, np.int64)
