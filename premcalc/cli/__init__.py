"""The command line: a thin file for each command."""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING

from premcalc.cli.allocators import importing

if TYPE_CHECKING:
    import typer

COMMANDS = ("new", "quote", "batch", "project", "grid", "factors", "tables", "table", "fit", "schema", "help")
INTERRUPTED = 130  # the exit status after Ctrl-C


def build_app(wanted: str = "") -> "typer.Typer":
    """The application with just the `wanted` command, if that is one: building them all takes time."""
    import typer

    from premcalc.cli import exits
    from premcalc.cli.program import Program, program
    from premcalc.cli.typed_flags import Command
    from premcalc.inputs import guarding

    settings = {"help_option_names": ["--help", "-h"]}
    app = typer.Typer(
        cls=Program,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings=settings,
    )
    app.callback()(program)
    for name in [wanted] if wanted in COMMANDS else COMMANDS:
        module = import_module(f"premcalc.cli.{name}")
        summary = module.command.__doc__.partition("\n")[0]
        app.command(name, cls=Command, short_help=summary)(exits.reported(guarding(module.command)))
    return app


def main() -> None:
    """The `premcalc` program."""
    # The engine's matrices are tiny, and starting a thread for each core would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        with importing():
            from premcalc.cli import exits

            exits.prepare_streams()
            exits.check_arguments()
            app = build_app(sys.argv[1] if len(sys.argv) > 1 else "")
    except KeyboardInterrupt:  # nothing has begun, so there is nothing to say
        sys.exit(INTERRUPTED)
    atexit.register(gc.freeze)  # nor need the collector walk anything on the way out
    app(prog_name="premcalc")
