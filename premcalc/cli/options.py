"""The options that commands share."""

import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from premcalc.book.fields import FIELDS
from premcalc.reports.formats.destination import choose_format
from premcalc.reports.language import languages

OUTPUT, READING, RUNS = "Output", "Reading files", "Selection and scenarios"  # panels of the help
for_output = partial(typer.Option, rich_help_panel=OUTPUT)
_for_reading = partial(typer.Option, rich_help_panel=READING)
_for_runs = partial(typer.Option, rich_help_panel=RUNS)
ROW_FORMATS = ("table", "csv", "json", "xlsx", "parquet")

Output = Annotated[
    Path | None, for_output("--output", "-o", metavar="FILE", help="Write here; the extension picks the format.")
]
Decimals = Annotated[int | None, for_output(metavar="N", help="Round figures to so many decimals.")]
LocaleName = Annotated[
    str | None,
    for_output("--locale", metavar="CODE", help="id, de, en...: settles ambiguous input, and writes its separators."),
]
Language = Annotated[
    str | None,
    for_output("--lang", metavar="CODE", help="The language of what people read: en or id.", autocompletion=languages),
]
Full = Annotated[bool, for_output("--full", help="On a terminal, show every year and state, as a file does.")]
Vary = Annotated[
    list[str] | None,
    typer.Option(
        metavar="FIELD=VALUES",
        help="A list, or FROM..TO[:STEP]. Repeat it for more fields. Semicolons separate values that hold commas.",
        autocompletion=lambda: [f"{name}=" for name, field in FIELDS.items() if not field.varies],
    ),
]
PolicyFile = Annotated[Path | None, typer.Argument(metavar="[POLICY.yaml]", help="A policy file; flags override it.")]
Defaults = Annotated[
    Path | None, _for_reading(metavar="FILE", help="A YAML file of fields for what a policy leaves out.")
]
Plans = Annotated[
    Path | None, _for_reading(metavar="FILE", help="A YAML file of plans. Their codes are then values of product.")
]
Columns = Annotated[
    list[str] | None,
    _for_reading(metavar="THEIRS=FIELD", help="Read a column as a field; with no field, pass it through."),
]
Translate = Annotated[
    list[str] | None, _for_reading(metavar="FIELD:THEIRS=OURS", help="A file's own code, as in product:TL=term.")
]
Where = Annotated[
    list[str] | None,
    _for_runs(metavar="CONDITION", help='Take only such rows, as in "Status=A,B"; also !=, <, <=, > and >=.'),
]
InForce = Annotated[
    bool, _for_runs("--in-force", help="Leave out what has ended, or not begun, at the valuation date.")
]
Scenarios = Annotated[
    Path | None, _for_runs(metavar="FILE", help="A YAML file of scenarios, each with the fields that it changes.")
]
Record = Annotated[Path | None, _for_runs(metavar="FILE", help="Write the run's record as YAML.")]
Check = Annotated[bool, _for_reading("--check", help="Show how each file is read, and price nothing.")]
Quiet = Annotated[bool, _for_reading("--quiet", help="Do not say how the files were read. Warnings stay.")]


def format_option(*formats: str) -> Any:
    """The `--format` option of a command that writes these formats."""
    return for_output("--format", metavar="FORMAT", help=", ".join(formats) + ".", autocompletion=lambda: list(formats))


def rows_format(form: str | None, output: Path | None, allowed: Sequence[str] = ROW_FORMATS) -> str:
    """The format of a batch, a grid or a projection. By default it is a table on a terminal, and CSV anywhere else."""
    return choose_format(form, output, allowed, "table" if sys.stdout.isatty() and not output else "csv")
