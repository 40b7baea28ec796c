"""The Society of Actuaries' collection: the XML files inside `pymort`, which is never imported (it loads pandas)."""

import re
from html import unescape
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from premcalc.errors import InputError, quoted
from premcalc.readers.assumptions.xtbml_tables import what_else

INSTALL = (
    'The SOA\'s tables need the extra "soa": in premcalc\'s folder, run pip install ".[soa]" (or pip install pymort).'
)
_HEAD_BYTES = 24_000  # the start of a file, where its classification is


class Entry(NamedTuple):
    """A document of the collection. `kind` is its class, or what it is if that is not mortality."""

    number: int
    name: str
    kind: str


def folder() -> Path | None:
    """Where the files are, if the extra is installed."""
    spec = find_spec("pymort")
    return Path(spec.origin).parent / "table_xml" if spec and spec.origin else None


def table_path(identity: str) -> Path:
    """The file of `soa:ID`."""
    if (found := folder()) is None:
        raise InputError(INSTALL)
    if not re.fullmatch("[0-9]{1,6}", identity) or not (path := found / f"t{int(identity)}.xml").exists():
        raise InputError(f"the SOA's collection has no table {quoted(identity)}. premcalc tables WORD searches it.")
    return path


def search(words: list[str]) -> list[Entry]:
    """The documents whose number, name, class, description or key words hold all the words."""
    entries, found = [], folder()
    for path in found.glob("t*.xml") if found else ():
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES).decode("utf-8", "replace").partition("</ContentClassification>")[0]
        tags = re.findall(r"<(TableName|ContentType|TableDescription|KeyWord)\b[^>]*>([^<]*)<", head)
        said = {tag: " ".join(unescape(text).split()) for tag, text in tags}
        name, content = said.get("TableName", ""), said.get("ContentType", "")
        entry = Entry(int(path.stem[1:]), name, what_else(content, name) or content)
        text = " ".join([f"soa:{entry.number}", entry.kind, *(unescape(text) for _, text in tags)]).casefold()
        if all(re.search(rf"(?<![^\W\d]){re.escape(word.casefold())}", text) for word in words):
            entries.append(entry)
    return sorted(entries)
