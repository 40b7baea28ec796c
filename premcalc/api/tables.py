"""The list of the mortality tables and laws that can be named, and a search of the SOA's collection."""

from collections.abc import Sequence

from premcalc.mortality.laws import LAWS, TEXTBOOK
from premcalc.readers.assumptions import catalog
from premcalc.readers.notation.conventions import Notation
from premcalc.reports.document import Column, Report, Section, Style

Entry = tuple[str, str, str, str]
"""A table's name, kind, description and source."""


def _built_in() -> list[Entry]:
    entries = []
    for table in catalog.shipped():
        limits = " / ".join(f"0-{m.age_limit - 1:g}" for m in catalog.mortality(table.name, Notation()).models.values())
        description = f"{table.title}. Ages {limits} (male / female)."
        if table.name == catalog.DEFAULT:
            description += " The default."
        entries.append((table.name, "table", description, table.source))
    entries += [(name, "textbook", f"{title}.", source) for name, (_, title, source) in TEXTBOOK.items()]
    entries += [(f"{name}:{law.example}", "law", f"{law.formula}; needs {law.rule}.", "") for name, law in LAWS.items()]
    estimated = "Each life's theta estimated from its age and the term."
    return [*entries, ("pareto", "law", estimated, "Hasriati and Nababan (2019).")]


def listing(words: Sequence[str]) -> tuple[Report, list[str]]:
    """The tables and laws, or those and the SOA's that hold all the words; and any warnings."""
    from premcalc.readers.assumptions import soa_collection

    words = [word for text in words for word in text.split()]
    entries = [entry for entry in _built_in() if all(word.casefold() in " ".join(entry).casefold() for word in words)]
    if words:
        entries += [(f"soa:{e.number}", e.kind, e.name, "Society of Actuaries") for e in soa_collection.search(words)]
    names = ("name", "kind", "description", "source")
    columns = [Column(name, name.title(), "text", [entry[at] for entry in entries]) for at, name in enumerate(names)]
    notes, warnings = [], []
    if any(kind == "table" for _, kind, _, _ in entries):
        notes.append("None of the Indonesian tables has been compared with its publisher's own edition.")
    if not words:
        notes.append(
            "A file's path, or soa:ID, also names a table. premcalc tables WORD searches the SOA's collection."
        )
    elif soa_collection.folder() is None:
        warnings.append(soa_collection.INSTALL)
    about = [
        f"{text} [{kind}]" if name.startswith("soa:") else f"{text} {source}" for name, kind, text, source in entries
    ]
    view = Section("tables", "Mortality", [columns[0], Column("about", "What it is", "text", about)], notes)
    headline = f"{len(entries):,} found." if words else "Give any of these to --mortality."
    return Report(headline, [], [Section("tables", "Mortality", columns, view=[view])], Style()), warnings
