"""Timing whole processes against each other in one run."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

Command = Sequence[str | Path]
PREMCALC = Path(sys.executable).with_name("premcalc")


class Run(NamedTuple):
    """Wall-clock seconds, and the peak of resident memory in MB."""

    seconds: float
    megabytes: float


def python(code: str, *arguments: str | Path) -> Command:
    """A command that runs some Python."""
    return [sys.executable, "-c", code, *arguments]


def run(command: Command) -> Run:
    """Run a command that must succeed. It may cache its bytecode, as an installed package has."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    # A child's peak memory starts from its parent's, so a small Python stands in between.
    measure = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    seconds, peak = subprocess.check_output(python(measure, *command), env=environment, text=True).split()
    return Run(float(seconds), int(peak) / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def medians(*commands: Command, rounds: int = 5) -> list[Run]:
    """Each command's median, after a round to warm up. They take turns, so that noise falls on all alike."""
    runs = [[run(command) for command in commands] for _ in range(rounds + 1)][1:]
    return [Run(median(r.seconds for r in own), max(r.megabytes for r in own)) for own in zip(*runs, strict=True)]


def report(work: str, ours: float, theirs: float, target: str, note: str = "") -> None:
    """One line of results."""
    print(f"{work:<50} {ours:7.3f} s / {theirs:7.3f} s = {ours / theirs:5.2f}  (target {target}) {note}", flush=True)
