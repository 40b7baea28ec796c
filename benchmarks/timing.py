"""Timing whole processes against each other in one run."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]
PREMCALC = Path(sys.executable).with_name("premcalc")


class Run(NamedTuple):
    """Wall-clock seconds, the processor's seconds in all threads, and the peak of resident memory in MB."""

    seconds: float
    processor: float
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
        "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss)"
    )
    seconds, processor, peak = subprocess.check_output(python(measure, *command), env=environment, text=True).split()
    return Run(float(seconds), float(processor), int(peak) / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def fastest(*commands: Command, rounds: int = 5) -> list[Run]:
    """Each command's least times and greatest memory. They take turns, so that noise falls on all alike.

    Other work on the machine only ever adds time, so the least is the nearest to a command's own.
    """
    runs = [[run(command) for command in commands] for _ in range(rounds)]
    return [
        Run(min(r.seconds for r in own), min(r.processor for r in own), max(r.megabytes for r in own))
        for own in zip(*runs, strict=True)
    ]


def report(work: str, ours: Run, theirs: Run, target: str) -> None:
    """One line of results."""
    times = f"{ours.seconds:7.3f} s / {theirs.seconds:7.3f} s = {ours.seconds / theirs.seconds:5.2f}"
    used = f"processor {ours.processor / theirs.processor:5.2f}, peak {ours.megabytes:.0f} MB"
    print(f"{work:<45} {times}  ({used}; target {target})", flush=True)
