"""The options that commands share, and a flag for every field."""

import inspect
import re
import sys
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Annotated, Any

import typer

from premcalc.policy.fields import FIELDS, LIVES, Field
from premcalc.reports.formats.destination import choose_format
from premcalc.reports.language import languages

OUTPUT = "Output"
ROW_FORMATS = ("table", "csv", "json", "xlsx", "parquet")
_PERCENT = r"[\d.]+%"
_SEVERAL = {"sex": r"[\w-]+", "mortality": r"[\w-]+", "born": r"\d{4}-\d\d-\d\d"}
_SEVERAL |= dict.fromkeys(("rating", "married_force", "widowed_force"), _PERCENT)
Command = Callable[..., None]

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


def _completions(field: Field) -> Callable[[], list[str]] | None:
    return (lambda: list(map(str, field.examples))) if field.examples and field.metavar else None


def _parameter(field: Field) -> inspect.Parameter:
    text = field.help + (f" Default: {field.default}." if field.default and field.metavar else "")
    names = field.flag if field.metavar else f"{field.flag}/--no-{field.flag[2:]}"
    option = typer.Option(
        None,
        names,
        metavar=field.metavar or None,
        help=text,
        rich_help_panel=field.panel,
        autocompletion=_completions(field),
    )
    kind: object = str | None
    if not field.metavar:
        kind = bool | None
    elif field.per_life:
        kind = list[str] | None
    return inspect.Parameter(field.name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=kind)


def with_fields(names: Collection[str] = FIELDS) -> Callable[[Command], Command]:
    """Give a command that takes `**fields` a flag for each of these fields, and `--ages`."""

    def decorate(command: Command) -> Command:
        own = [
            p.replace(kind=p.KEYWORD_ONLY)
            for p in inspect.signature(command).parameters.values()
            if p.kind != p.VAR_KEYWORD
        ]
        flags = [_parameter(field) for name, field in FIELDS.items() if name in names]
        ages = typer.Option(
            None,
            "--ages",
            metavar="LIST",
            help="Every life's age, as in 54,43.",
            rich_help_panel=LIVES,
        )
        flags.insert(0, inspect.Parameter("ages", inspect.Parameter.KEYWORD_ONLY, default=ages, annotation=str | None))
        parameters = [*flags, *own]
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return command

    return decorate


def given(fields: dict[str, Any]) -> dict[str, Any]:
    """The flags that were typed."""
    return {name: _for_each_life(name, value) for name, value in fields.items() if value is not None and value != []}


def _for_each_life(name: str, value: Any) -> Any:
    """`--sex male,female` gives two lives, as do commas anywhere else that they can mean nothing else."""
    if not isinstance(value, list) or name not in FIELDS:
        return value
    pattern = _SEVERAL.get(FIELDS[name].varies or name)
    several = (pattern and re.fullmatch(rf"{pattern}(, ?{pattern})+", text) for text in value)
    return [
        own for text, split in zip(value, several, strict=True) for own in (re.split(", ?", text) if split else [text])
    ]
