"""What a command has to say, before a format is chosen."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from premcalc.reports.section import Section, Style


class Report(NamedTuple):
    """A headline, labelled facts and sections. JSON carries `data` in place of the first two."""

    headline: str
    facts: Sequence[tuple[str, str]]
    sections: Sequence[Section]
    style: Style
    data: Mapping[str, Any] = {}
