"""`premcalc` itself, before any command."""

from typing import Annotated

import typer

import premcalc


def _version(asked: bool) -> None:
    if asked:
        typer.echo(f"premcalc {premcalc.__version__}")
        raise typer.Exit


def program(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Exact life-insurance premiums for any policy on one to six lives.

    Try: premcalc quote --age 40 --sex male --term 20 --benefit 100000 --interest 5%
    """
