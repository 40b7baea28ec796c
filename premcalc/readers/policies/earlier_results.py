"""Recognises a file that premcalc wrote, so that the policies of a folder are not counted twice."""

import re
from collections.abc import Sequence
from pathlib import Path

from premcalc.errors import InputError
from premcalc.readers.files.text import decode, opened
from premcalc.readers.policies.policy_source import PolicySource

_START_BYTES = 8_000
_SIGNATURES = (
    {"net_single_premium", "mortality_used", "error"},
    {"net_single_premium", "rows", "left_out"},
    {"period", "in_force", "net_cash_flow"},
)
"""Columns of a batch's rows, of its totals, and of a projection, which no book has together."""


def is_earlier_result(path: Path, sources: Sequence[PolicySource]) -> bool:
    """`sources` are what it gave when it was opened as a book: none, if it could not be."""
    headers = [set(source.header.names) for source in sources]
    if path.suffix.lower() == ".json" or not sources:  # a header of JSON has only the keys that are fields
        headers.append(_first_words(path))
    return any(signature <= names for names in headers for signature in _SIGNATURES)


def _first_words(path: Path) -> set[str]:
    try:
        with opened(path) as file:
            start = file.read(_START_BYTES)
        return set(re.findall(r"\w+", decode(start, str(path))))
    except InputError:
        return set()
