"""`premcalc help`: the help of a command, or every flag of a topic."""

from typing import Annotated, Any

import typer

from premcalc.cli import COMMANDS, build_app
from premcalc.cli.help_pages import TOPICS, command_page, topic_page
from premcalc.errors import listed, quoted, refusal, suggest

EXAMPLES = ("quote", "expenses", "all")
_KNOWN = (*COMMANDS, *TOPICS, "all")


def command(
    topic: Annotated[
        str | None,
        typer.Argument(
            metavar="[TOPIC]", help=f"A command, or {listed([*TOPICS, 'all'])}.", autocompletion=lambda: _KNOWN
        ),
    ] = None,
) -> None:
    """Show the help of a command, or every flag of a topic."""
    program: Any = typer.main.get_command(build_app())
    wanted = None if topic is None else topic.lower()
    if wanted is None:
        typer.echo(program.get_help(program.context_class(program, info_name="premcalc", **program.context_settings)))
    elif wanted in COMMANDS:
        typer.echo(command_page(program.commands[wanted]), nl=False)
    elif wanted in _KNOWN:
        options = [option for name in COMMANDS for option in program.commands[name].params]
        typer.echo("\n".join(topic_page(name, options) for name in TOPICS if wanted in (name, "all")), nl=False)
    else:
        raise refusal(f"there is no topic {quoted(topic)}.{suggest(wanted, _KNOWN)} Write {listed(_KNOWN)}.", "help")
