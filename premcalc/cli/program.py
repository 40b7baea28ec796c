"""`premcalc` itself, before any command: its own flags, and the way from a first guess to the right command."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import premcalc
from premcalc.cli.exits import BAD_INPUT, say
from premcalc.cli.shell_words import pasted

_ONE_POLICY = (".yaml", ".yml", ".json")
_POWERSHELLS = {"powershell", "pwsh"}
_IN_POWERSHELL = (
    "--install-completion: in PowerShell this would let every script run, by changing the execution policy, so nothing "
    "is installed. To add completion and keep your policy, run:",
    "  New-Item -ItemType Directory -Force (Split-Path $PROFILE); premcalc --show-completion | Add-Content $PROFILE",
)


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

    To begin by answering a few questions: premcalc new

    Or try: premcalc quote --age 40 --sex male --term 20 --benefit 100000 --interest 5%
    """


class Program(TyperGroup):
    """The commands together."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if args and args[0] not in self.commands and not ctx.resilient_parsing:
            own = {flag for option in self.get_params(ctx) for flag in option.opts}
            if advice := _installing(args) or _command_left_out(args, own):
                say(advice)
                raise typer.Exit(BAD_INPUT)
        return super().parse_args(ctx, args)


def _installing(args: list[str]) -> tuple[str, ...]:
    """Typer's installer for PowerShell sets the execution policy to Unrestricted, without asking."""
    if not any(word.startswith("--install-completion") for word in args):
        return ()
    import shellingham

    shells = {word.rpartition("=")[2].lower() for word in args}
    with suppress(shellingham.ShellDetectionFailure, RuntimeError):
        shells.add(shellingham.detect_shell()[0].lower())
    return _IN_POWERSHELL if shells & _POWERSHELLS else ()


def _command_left_out(args: list[str], own_flags: set[str]) -> tuple[str, ...]:
    """Where a file or a policy's flag comes first."""
    first, command = args[0], ""
    suffix = Path(first.partition("#")[0]).suffix.lower()
    if first.startswith("--") and first.partition("=")[0] not in own_flags and len(args) > 1:
        command = "quote"
    elif not first.startswith("-") and (suffix or "/" in first or "\\" in first):
        command = "quote" if suffix in _ONE_POLICY else "batch"
    what = "one policy" if command == "quote" else "each policy in it"
    return (f"{first}: a command comes first. To price {what}:", f"  {pasted([command, *args])}") if command else ()
