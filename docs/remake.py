"""Remake what the manual takes from the program: the table of fields, their types, and the README's picture."""

import io
import os
import re
import subprocess
import sys
from pathlib import Path

from rich.console import Console
from rich.text import Text

from premcalc.book.fields import ASSUMPTIONS, FIELDS, PANELS, Field
from premcalc.book.value_types import Choice, Number

DOCS = Path(__file__).resolve().parent
MARK = "<!-- From here on, `make docs` writes this page from the fields' declarations. -->\n"
TYPES = DOCS.parent / "premcalc" / "api" / "field_types.py"
TYPES_OPENING = '''"""Each field's type, for editors. `make docs` writes this file from their declarations."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any, TypedDict

Text = str | None
Number = float | Text
Numbers = Sequence[float] | Number


class Fields(TypedDict, total=False):
    """Any of them may also be text, as its flag takes it."""
'''
PICTURED = "quote examples/husband-first.yaml"


def fields_page() -> str:
    """The page of fields: its own opening, then a table for each panel."""
    lines = [(DOCS / "fields.md").read_text("utf-8").partition(MARK)[0] + MARK.strip()]
    for panel in PANELS[:-1]:
        lines += ["", f"## {panel}", "", "| field | meaning | default | other headers |", "|---|---|---|---|"]
        lines += [f"| `{f.name}` | {f.help} | {f.default} | {f.aliases} |" for f in FIELDS.values() if f.panel == panel]
    names = ", ".join(f"`{name}`" for name in ASSUMPTIONS)
    lines += [
        "",
        f"## {PANELS[-1]}",
        "",
        "`reserve_` or `experience_` before one of these changes it for",
        f"[that basis](profit.md#three-bases): {names}.",
    ]
    return "\n".join(lines) + "\n"


def field_types() -> str:
    """The module that tells an editor each field's type."""
    lines = [TYPES_OPENING, "    ages: Numbers", "    lives: Sequence[Mapping[str, Any]]"]
    for field in FIELDS.values():
        kind = _type_of(field)
        lines.append(f"    {field.name}: {kind}" + (" | Sequence[Any]" if field.per_life and kind != "Any" else ""))
        if field.per_life and not field.varies:
            lines += [f"    {field.name}{life}: {kind}" for life in (1, 2)]
    return "\n".join(lines) + "\n"


def _type_of(field: Field) -> str:
    if isinstance(field.kind, Number):
        return "Numbers" if field.kind.listed else "Number"
    if isinstance(field.kind, Choice):
        return "int | Text" if field.metavar == "N" else "Text" if field.metavar else "bool | Text"
    lists = ("order", "alive", "states", "spot rates", "while")
    kinds = {"date": "date | int | Text", "mortality": "Any", "improvement": "Path | Number"}
    kinds |= {"payments": "Sequence[Mapping[str, Any]] | Text", "transitions": "Mapping[str, Any] | Text"}
    return "int | Sequence[Any] | Path | Text" if field.kind.grammar in lists else kinds.get(field.kind.grammar, "Text")


def picture() -> str:
    """A real quote as an 80-column terminal shows it, in the reader's own monospace font."""
    environment = os.environ | {"COLUMNS": "80", "FORCE_COLOR": "1", "TERM": "xterm", "PYTHONIOENCODING": "utf-8"}
    output = subprocess.check_output(
        [sys.executable, "-m", "premcalc", *PICTURED.split()], cwd=DOCS.parent, env=environment
    )
    console = Console(record=True, width=80, file=io.StringIO())
    console.print(Text.from_ansi(output.decode().rstrip()))
    svg = console.export_svg(title=f"premcalc {PICTURED}", unique_id="quote")
    return re.sub(r"\s*@font-face \{.*?\}|\s*<!--.*?-->", "", svg, flags=re.DOTALL)


if __name__ == "__main__":
    (DOCS / "fields.md").write_text(fields_page(), "utf-8")
    TYPES.write_text(field_types(), "utf-8")
    (DOCS / "quote.svg").write_text(picture(), "utf-8")
