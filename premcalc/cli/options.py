"""The options that commands share."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from premcalc.book.fields import FIELDS
from premcalc.reports.formats.destination import choose_format
from premcalc.reports.language import languages

OUTPUT = "Output"
ROW_FORMATS = ("table", "csv", "json", "xlsx", "parquet")

Output = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write here; the extension picks the format.",
        rich_help_panel=OUTPUT,
    ),
]
Decimals = Annotated[
    int | None, typer.Option(metavar="N", help="Round figures to so many decimals.", rich_help_panel=OUTPUT)
]
LocaleName = Annotated[
    str | None,
    typer.Option(
        "--locale",
        metavar="CODE",
        help="id, de, en...: settles ambiguous input, and writes its separators.",
        rich_help_panel=OUTPUT,
    ),
]
Language = Annotated[
    str | None,
    typer.Option(
        "--lang",
        metavar="CODE",
        help="The language of what people read: en or id.",
        rich_help_panel=OUTPUT,
        autocompletion=languages,
    ),
]
Full = Annotated[
    bool,
    typer.Option("--full", help="On a terminal, show every year and state, as a file does.", rich_help_panel=OUTPUT),
]
Vary = Annotated[
    list[str] | None,
    typer.Option(
        metavar="FIELD=VALUES",
        help="A list, or FROM..TO[:STEP]. Repeat it for more fields. Semicolons separate values that hold commas.",
        autocompletion=lambda: [f"{name}=" for name, field in FIELDS.items() if not field.varies],
    ),
]
PolicyFile = Annotated[Path | None, typer.Argument(metavar="[POLICY.yaml]", help="A policy file; flags override it.")]

READING = "Reading files"
Defaults = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A YAML file of fields for what a policy leaves out.", rich_help_panel=READING),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        metavar="THEIRS=FIELD",
        help="Read a column as a field; with no field, pass it through.",
        rich_help_panel=READING,
    ),
]
Translate = Annotated[
    list[str] | None,
    typer.Option(
        metavar="FIELD:THEIRS=OURS", help="A file's own code, as in product:TL=term.", rich_help_panel=READING
    ),
]
Check = Annotated[
    bool, typer.Option("--check", help="Show how each file is read, and price nothing.", rich_help_panel=READING)
]
Quiet = Annotated[
    bool, typer.Option("--quiet", help="Do not say how the files were read. Warnings stay.", rich_help_panel=READING)
]


def format_option(*formats: str) -> Any:
    """The `--format` option of a command that writes these formats."""
    return typer.Option(
        "--format",
        metavar="FORMAT",
        help=", ".join(formats) + ".",
        rich_help_panel=OUTPUT,
        autocompletion=lambda: list(formats),
    )


def rows_format(form: str | None, output: Path | None) -> str:
    """The format of a batch or a grid. By default it is a table on a terminal, and CSV anywhere else."""
    return choose_format(form, output, ROW_FORMATS, "table" if sys.stdout.isatty() and not output else "csv")


def is_brief(form: str | None, output: Path | None, full: bool) -> bool:
    """Whether long tables are thinned, as they are only for a person at a terminal."""
    return form == "table" and output is None and not full and sys.stdout.isatty()
