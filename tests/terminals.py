"""Runs premcalc on a pseudo-terminal, where there are such."""

import os
import re
import shlex
import subprocess
import sys

import pytest


def on_a_terminal(command, typed="", width=100):
    """The lines that a terminal of 30 rows is sent, without colours."""
    main, child = pytest.importorskip("pty").openpty()
    environment = os.environ | {"COLUMNS": str(width), "LINES": "30", "TERM": "xterm", "PYTHONIOENCODING": "utf-8"}
    with subprocess.Popen(
        [sys.executable, "-m", "premcalc", *shlex.split(command)],
        stdin=child,
        stdout=child,
        stderr=child,
        env=environment,
    ):
        os.close(child)
        os.write(main, typed.encode())
        data = b""
        try:
            while more := os.read(main, 65536):
                data += more
        except OSError:  # the other end has closed
            os.close(main)
    return re.sub(r"\x1b\[[\d;?]*\w", "", data.decode()).splitlines()
