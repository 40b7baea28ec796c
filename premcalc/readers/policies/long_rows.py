"""A row of CSV with more cells than its header: which of its cells may be the pieces of one."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

from premcalc.book.value_types import Number
from premcalc.errors import quoted
from premcalc.readers.policies.header_row import Header
from premcalc.readers.policies.policy_source import Chunk

_SPILLS_NAMED = 10  # in a chunk
_LEADING = re.compile(r"\D*\d{1,3}")
_THOUSANDS = re.compile(r"\d{3}(?!\d).*")
_ONLY_THOUSANDS = re.compile(r"0\d\d(\.\d+)?")  # no number on its own is written so
_WHOLE = re.compile(r"\D*\d[\d. ]*")
_PER_MILLE = re.compile(r"\d{1,4} ?‰?")
_DECIMALS = {"amount": re.compile(r"\d\d? ?[^\d%.]*"), "rate": re.compile(r"\d{1,4} ?%?"), "per mille": _PER_MILLE}


def rejoined(cells: list[str], delimiter: str, width: int) -> list[str]:
    """The row with each value in single quotes as one cell, if it then has the header's width. Or else as it was."""
    whole: list[str] = []
    for cell in cells:
        if whole and whole[-1].startswith("'") and (whole[-1] == "'" or not whole[-1].rstrip().endswith("'")):
            whole[-1] += delimiter + cell
        else:
            whole.append(cell)
    closed = not whole[-1].startswith("'") or whole[-1].rstrip().endswith("'")
    return whole if len(whole) == width and closed else cells


def cut_number(cells: list[str], numbers: Mapping[int, Number], usual: bool) -> str:
    """Two cells that may be one number cut at its comma, or nothing. `numbers` has the columns of numbers, by place.

    In a row of the file's `usual` width, the second must be such as 000, which can be nothing else.
    """
    for at, kind in numbers.items():
        left, right = cells[at].strip(), cells[at + 1].strip()
        thousands = _ONLY_THOUSANDS if usual else _THOUSANDS
        decimals = None if usual else _DECIMALS.get(kind.unit)
        grouped = kind.unit == "amount" and _LEADING.fullmatch(left) and thousands.fullmatch(right)
        if grouped or (decimals and _WHOLE.fullmatch(left) and decimals.fullmatch(right)):
            return f"{left},{right}"
    return ""


def spilt_thousands(chunk: Chunk, header: Header) -> Iterator[str]:
    """Warnings, each after its line. A row that leaves out its last, empty cell has room for an amount's 000."""
    amounts = [name for name, kind in header.numbers().items() if kind.unit == "amount"]
    for own, following in pairwise(header.names):
        if own in amounts:
            for row in (chunk.frame[following] == "000").arg_true()[:_SPILLS_NAMED]:
                if row not in chunk.faults and (short := _LEADING.fullmatch(chunk.frame[own][row] or "")):
                    yield (
                        f"{chunk.lines[row]}: the cells under {quoted(own)} and {quoted(following)} may be one "
                        f'number, "{short[0]},000". If so, put double quotes around it.'
                    )
