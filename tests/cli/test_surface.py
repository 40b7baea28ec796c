"""What users script against. A release may add to `surface.txt`, and never takes a line from it."""

import importlib
import inspect
import re
import shlex
import sys
from pathlib import Path

import pytest
import typer

import premcalc
from premcalc.book.fields import FIELDS
from premcalc.cli import COMMANDS, build_app

POLICY = "--ages 50,45 --sex male --term 3 --benefit 1000 --interest 5% --premium 400 --elapsed 1 --dependence frank:2"
OUTPUTS = {
    "quote": f"quote {POLICY} --show all --portfolio 1000 --percentile 75%",
    "batch": f"batch - {POLICY}",
    "grid": f"grid {POLICY} --vary defer=0,1",
    "profit": "quote --age 50 --sex male --term 3 --benefit 1000 --interest 5% --hurdle-rate 9% --target-margin 1% "
    "--lapse 1% --surrender-values 0 --reserve-method illinois",
    "project": f"project - {POLICY}",
    "totals": f"batch - {POLICY} --by id",
    "factors": "factors --age 50 --sex male --interest 5% --frequency 2",
    "tables": "tables",
    "table": "table tmi-2019 --interest 5%",
    "joint table": "table sult --ages 50,45 --interest 5%",
    "fit": "fit makeham --table sult --ages 30..90",
}


def surface(run):
    for name, command in typer.main.get_command(build_app()).commands.items():
        yield from (f"{name} {flag}" for option in command.params for flag in (*option.opts, *option.secondary_opts))
    for name, command in OUTPUTS.items():
        data = run(command, "--format", "json", stdin="id\nA\n").json
        for section, rows in data.items() if isinstance(data, dict) else [("rows", data)]:
            yield from (f"{name} {section}.{column}" for column in (rows if isinstance(rows, dict) else [*rows, {}][0]))
    for name in premcalc.__all__:
        value = getattr(premcalc, name)
        yield f"premcalc.{name}"
        if inspect.isfunction(value):
            yield from (
                f"premcalc.{name}({parameter})"
                for parameter in inspect.signature(value).parameters
                if parameter not in FIELDS or name in ("fit", "table")
            )
    quote = premcalc.quote(age=40, sex="male", term=1, benefit=1, interest=0)
    yield from (f"premcalc.Quote.{name}" for name in dir(quote) if not name.startswith("_"))


def test_the_public_surface_is_pinned(run):
    """To add to it, run this file: `python tests/cli/test_surface.py`."""
    assert set(surface(run)) == set(Path(__file__).with_name("surface.txt").read_text().splitlines())


@pytest.mark.parametrize("name", COMMANDS)
def test_help_shows_examples_whose_flags_exist(run, name):
    shown = run(f"{name} --help", width=200).out
    command = typer.main.get_command(build_app()).commands[name]
    flags = {flag for option in command.params for flag in option.opts}
    for example in importlib.import_module(f"premcalc.cli.{name}").EXAMPLES:
        assert f"premcalc {name} {example}".strip() in re.sub(r" \\\n +", " ", shown)
        assert {word for word in shlex.split(example) if word.startswith("-")} <= flags


@pytest.mark.parametrize("name", COMMANDS)
def test_help_is_short_and_every_flag_is_one_step_away_and_whole_at_60_columns(run, name):
    assert len(run(f"{name} --help").out.splitlines()) < 56
    shown = run(f"help {name}", width=60).out + run("help all", width=60).out
    assert max(map(len, shown.splitlines())) <= 60
    for option in typer.main.get_command(build_app()).commands[name].params:
        assert re.sub("^--(reserve|experience)-", "", option.opts[0]) in shown or not option.opts[0].startswith("-")


def test_version(run):
    assert run("--version").out == f"premcalc {premcalc.__version__}\n"


if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parents[1]))
    from conftest import run_command

    pinned = Path(__file__).with_name("surface.txt")
    lines = {*pinned.read_text().splitlines(), *surface(run_command)}
    pinned.write_text("".join(f"{line}\n" for line in sorted(lines)))
