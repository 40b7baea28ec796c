"""Turns a report into CSV, JSON or Markdown, escaping text that would be taken for a formula or for markup."""

import csv
import io
import json
import re
from typing import Any

from premcalc.reports.document import Column, Report, Section, Style, rounded
from premcalc.reports.language import tr
from premcalc.reports.symbols import sentence_parts

FORMULA_START = r"^\s*[=+\-@]|^[\t\r]"
NUMBER = r"^\s*[-+]?([0-9.,]+([eE][-+]?[0-9]+)? ?%?([;,] ?[-+]?[0-9.,]+%?)*)?\s*$"
"""Text that starts like a formula, and those of it that are only numbers and cannot run."""


def hidden_formula(separator: str) -> str:
    """The pattern of a formula inside a cell, which a spreadsheet that splits on another separator would run."""
    others = ",;".replace(separator, "")
    return rf'([{others}\t\n\r][ "]*)([=+\-@])'


def as_text(cell: str, separator: str) -> str:
    """A cell that no spreadsheet will run as a formula, wherever it splits the line."""
    if re.search(NUMBER, cell):
        return cell
    start = "'" if re.search(FORMULA_START, cell) else ""
    return start + re.sub(hidden_formula(separator), r"\1'\2", cell)


def delimiter(style: Style) -> str:
    """Where the decimal mark is a comma, Excel expects semicolons."""
    return ";" if style.decimal == "," else ","


def to_csv(section: Section, style: Style) -> str:
    """One section, with unrounded numbers unless the style has decimals."""

    def cell(value: Any) -> Any:
        if isinstance(value, float):
            text = repr(value) if style.decimals is None else f"{rounded(value, style.decimals):.{style.decimals}f}"
            return text.replace(".", style.decimal)
        return as_text(value, delimiter(style)) if isinstance(value, str) else value

    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter(style), lineterminator="\n")
    writer.writerow(column.name for column in section.columns)
    writer.writerows([cell(value) for value in row.values()] for row in section.rows())
    return text.getvalue()


def to_json(report: Report) -> str:
    """The report's data, then each section as rows. The summary is one object."""
    data = dict(report.data)
    for section in report.sections:
        rows = section.rows(report.style.decimals)
        data[section.name] = rows[0] if section.name == "summary" else rows
    return rows_to_json(data)


def rows_to_json(data: object) -> str:
    """Plain values as JSON that people can read too."""
    return json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def markdown_text(text: str) -> str:
    """Text that Markdown will not take for markup."""
    return _escaped(" ".join(text.split()))


def _escaped(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&#~])", r"\\\1", text)


def to_markdown(report: Report) -> str:
    """A document with a table for each section, and the working in LaTeX."""
    lines = [f"# {markdown_text(report.headline)}", ""]
    lines += [f"- **{markdown_text(label)}:** {markdown_text(text)}" for label, text in report.facts]
    for section in report.sections:
        for shown in section.shown():
            lines += ["", f"## {markdown_text(shown.title)}", ""]
            lines += _steps(shown, report.style) if shown.name == "working" else _table(shown, report.style)
            lines += [line for note in shown.notes for line in ("", markdown_text(note))]
    return "\n".join(lines) + "\n"


def _table(section: Section, style: Style) -> list[str]:
    cells = [[_heading(c), *(markdown_text(style.cell(c, value)) for value in c.values)] for c in section.columns]
    rows = [[tr("Figure"), tr("Value")], *cells] if section.record else [list(row) for row in zip(*cells, strict=True)]
    texts = [True, False] if section.record else [column.unit == "text" for column in section.columns]
    lines = ["| " + " | ".join(row) + " |" for row in rows]
    return [lines[0], "|" + "|".join(":--" if text else "--:" for text in texts) + "|", *lines[1:]]


def _heading(column: Column) -> str:
    """A bar in a symbol would end the cell."""
    symbol = "$" + column.symbol.replace("|", r"\vert ").strip() + "$" if column.symbol else ""
    return f"{symbol} {markdown_text(column.words)}".strip()


def _steps(section: Section, style: Style) -> list[str]:
    lines = []
    for at, step in enumerate(section.rows()):
        if step["title"]:
            parts = enumerate(sentence_parts(step["sentence"]))
            words = "".join(f"${part}$" if place % 2 else _escaped(part) for place, part in parts)
            lines += [f"**{step['step']}. {markdown_text(step['title'])}.** {' '.join(words.split())}", ""]
        lines += [f"$$\n{step['latex']}\n$$", ""]
        lines += [*_table(section.tables[at], style), ""] if at in section.tables else []
    return lines[:-1]
