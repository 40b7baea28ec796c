"""The help of each command and topic, as plain text that fits any terminal."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any

from premcalc.book import fields
from premcalc.cli.options import OUTPUT, READING, RUNS

TOPICS = {
    "lives": fields.LIVES,
    "cover": fields.COVER,
    "premiums": fields.PREMIUMS,
    "annuities": fields.ANNUITY,
    "bonuses": fields.BONUSES,
    "accounts": fields.ACCOUNTS,
    "basis": fields.BASIS,
    "expenses": fields.EXPENSES,
    "reserves": fields.VALUES,
    "profit": fields.PROFIT,
    "bases": fields.OTHER_BASES,
    "reading": READING,
    "runs": RUNS,
    "output": OUTPUT,
}
_USUAL_FIELDS = {
    "quote": ("age", "ages", "sex", "product", "status", "term", "benefit", "interest", "mortality", "frequency"),
    "grid": ("age", "sex", "product", "term", "benefit", "interest", "mortality"),
    "factors": ("age", "ages", "sex", "status", "term", "interest", "mortality", "frequency"),
    "table": ("age", "ages", "sex", "interest"),
    "batch": ("interest", "mortality", "valuation_date"),
    "project": ("interest", "mortality", "valuation_date", "lapse", "surrender_values"),
}
_RARE = ("portfolio", "confidence", "percentile", "threshold", "decimals", "quiet", "full", "help")
_FOR_A_BOOK = ("where", "in_force", "record", "column", "translate")  # which quote seldom reads
_NOTES = {
    fields.LIVES: "Give each once for all lives, or once for each. --age2 and the like give one life's.",
    fields.OTHER_BASES: "Put --reserve- or --experience- before one of these to change it for reserves, or for "
    "profit tests and projections, as in --reserve-interest 4%:",
}
_WIDEST, _FLAG_COLUMN = 100, 26


def _wrapped(text: str, first: str = "", later: str = "") -> list[str]:
    width = min(shutil.get_terminal_size().columns, _WIDEST) - 1
    return textwrap.wrap(
        text, width, initial_indent=first, subsequent_indent=later, break_long_words=False, break_on_hyphens=False
    )


def _listed(entries: Iterable[tuple[str, str]]) -> list[str]:
    """Each name with its text beside it, or below it where the name is long."""
    lines, margin = [], " " * _FLAG_COLUMN
    for name, text in entries:
        if len(name) + 4 > _FLAG_COLUMN:
            lines += [f"  {name}", *_wrapped(text, margin, margin)]
        else:
            lines += _wrapped(text, f"  {name}".ljust(_FLAG_COLUMN), margin)
    return lines


def _entry(option: Any) -> tuple[str, str]:
    flags = ", ".join(sorted(option.opts, key=len) + option.secondary_opts)
    return f"{flags} {option.metavar or ''}".strip(), option.help or ""


def command_page(command: Any) -> str:
    """Examples, the flags that most people need, and where the others are."""
    name, usual = command.name, _USUAL_FIELDS.get(command.name)
    arguments = [param for param in command.params if not param.opts[0].startswith("-")]
    options = [param for param in command.params if param not in arguments]
    lines = [*_wrapped(" ".join((command.help or "").split())), ""]
    usage = " ".join([f"premcalc {name}", *(param.metavar for param in arguments), "[FLAGS]"])
    lines += _wrapped(usage, "Usage: ", "  ")
    lines += ["", "Examples:"]
    for example in import_module(f"premcalc.cli.{name}").EXAMPLES:
        lines += _continued(f"premcalc {name} {example}".strip())
    shown = options
    if usual:
        own = [o for o in options if o.name not in (*fields.FIELDS, "ages", *_RARE)]
        own = [o for o in own if name != "quote" or o.name not in _FOR_A_BOOK]
        shown = [*(o for field in usual for o in options if o.name == field), *own]
    lines += ["", *_listed([*((param.metavar, param.help or "") for param in arguments), *map(_entry, shown)])]
    hidden = [option.rich_help_panel for option in options if option not in shown]
    if topics := [topic for topic, panel in TOPICS.items() if panel in hidden]:
        lines += ["", *_wrapped(f"More flags: premcalc help TOPIC, with {', '.join(topics)}, or all.", later="  ")]
    return "\n".join(lines) + "\n"


def _continued(example: str) -> list[str]:
    """An example in lines that a shell joins again, so that it can be pasted. Those of Windows share no such mark."""
    if sys.platform == "win32":
        return [f"  {example}"]
    width, lines = min(shutil.get_terminal_size().columns, _WIDEST) - 3, [" "]
    for at, part in enumerate(example.split(" -")):
        part = f" -{part}" if at else f" {part}"
        if at and len(lines[-1]) + len(part) > width:
            lines[-1] += " \\"
            lines.append("   ")
        lines[-1] += part
    return [line.rstrip() for line in lines]


def topic_page(topic: str, options: Sequence[Any]) -> str:
    """Every flag of one topic, among the options of all commands."""
    panel = TOPICS[topic]
    own = {option.opts[0]: option for option in reversed(options) if option.rich_help_panel == panel}
    lines = [f"{panel}:", *_wrapped(_NOTES.get(panel, ""), "  ", "  ")]
    if panel == fields.OTHER_BASES:
        lines += _wrapped(", ".join(name.replace("_", "-") for name in fields.ASSUMPTIONS) + ".", "    ", "    ")
    else:
        lines += _listed(_entry(option) for option in options if own.get(option.opts[0]) is option)
    return "\n".join(lines) + "\n"
