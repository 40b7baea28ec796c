"""The working of several policies that differ in one field, in which a step that they share is set out once."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from premcalc.reports.document import Section


def one_working(workings: Mapping[str, Section], note: str) -> Section:
    """Each policy's own steps are titled with its label, and follow those of the policy before it."""
    steps = {label: _numbered_steps(section.shown()[0]) for label, section in workings.items()}
    shared = set.intersection(*(set(own) for own in steps.values()))
    rows, tables, seen = list[dict[str, Any]](), dict[int, Section](), set[str]()
    for label, section in workings.items():
        (shown,) = section.shown()
        every = shown.rows()
        for text, places in steps[label].items():
            if text in shared and text in seen:
                continue
            seen.add(text)
            number = rows[-1]["step"] + 1 if rows else 1
            for at in places:
                title = every[at]["title"]
                tables |= {len(rows): shown.tables[at]} if at in shown.tables else {}
                rows.append(
                    every[at]
                    | {"step": number, "title": f"{title}: {label}" if title and text not in shared else title}
                )
    columns = [column._replace(values=[row[column.name] for row in rows]) for column in shown.columns]
    return shown._replace(columns=columns, tables=tables, notes=[note, *shown.notes])


def _numbered_steps(shown: Section) -> dict[str, list[int]]:
    """The rows of each numbered step, by all that it says."""
    numbers, sentences, latex = shown.values("step"), shown.values("sentence"), shown.values("latex")
    steps = (list(places) for _, places in groupby(range(shown.size), numbers.__getitem__))
    return {"".join(sentences[at] + latex[at] for at in places): places for places in steps}
