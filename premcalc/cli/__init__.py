"""The command line: a thin file for each command."""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

import premcalc
from premcalc.cli import exits
from premcalc.cli.allocators import importing

COMMANDS = ("quote", "batch", "project", "grid", "factors", "tables", "table", "fit", "schema", "help")


def _version(asked: bool) -> None:
    if asked:
        typer.echo(f"premcalc {premcalc.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Exact life-insurance premiums for any policy on one to six lives.

    Try: premcalc quote --age 40 --sex male --term 20 --benefit 100000 --interest 5%
    """


def build_app(wanted: str = "") -> typer.Typer:
    """The application with just the `wanted` command, if that is one: building them all takes time."""
    from premcalc.cli.typed_flags import Command

    settings = {"help_option_names": ["--help", "-h"]}
    app = typer.Typer(
        no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None, context_settings=settings
    )
    app.callback()(_root)
    for name in [wanted] if wanted in COMMANDS else COMMANDS:
        module = import_module(f"premcalc.cli.{name}")
        summary = module.command.__doc__.partition("\n")[0]
        app.command(name, cls=Command, short_help=summary)(exits.reported(module.command))
    return app


def main() -> None:
    """The `premcalc` program."""
    # The engine's matrices are tiny, and starting a thread for each core would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    exits.prepare_streams()
    exits.check_arguments()
    with importing():
        app = build_app(sys.argv[1] if len(sys.argv) > 1 else "")
    atexit.register(gc.freeze)  # nor need the collector walk anything on the way out
    app(prog_name="premcalc")
