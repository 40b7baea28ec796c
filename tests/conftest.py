import csv
import gc
import io
import json
import os
import shlex
from itertools import groupby
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings
from sampling import EVERY_CASE, one_in
from typer.testing import CliRunner

from premcalc.cli import build_app

# As in the program itself: the matrices are tiny, and OpenBLAS's idle threads would spin on the other workers' cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
EXAMPLES = 60 if EVERY_CASE else 8
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=EXAMPLES,
    database=None,
    suppress_health_check=list(HealthCheck),
)
# pytest --hypothesis-profile=deep searches afresh, for much longer.
settings.register_profile("deep", settings.get_profile("seeded"), derandomize=False, max_examples=500)
settings.load_profile("seeded")
# These wait long for LibreOffice. They start first, so that the other tests run beside them and not before them.
SLOW_TO_SET_UP = ("test_workbook.py", "test_workbooks.py", "test_every_format.py")


@pytest.hookimpl(trylast=True)  # so that a sample is taken from the cases that -k has chosen
def pytest_collection_modifyitems(config, items):
    kept = []
    for _, group in groupby(items, lambda item: (item.path, item.originalname)):
        cases = list(group)
        mark = cases[0].get_closest_marker("one_in")
        kept += one_in(mark.args[0], cases) if mark else cases
    config.hook.pytest_deselected(items=list(set(items) - set(kept)))
    items[:] = sorted(kept, key=lambda item: (*SLOW_TO_SET_UP, item.path.name).index(item.path.name))


def pytest_collection_finish():
    """Spare the garbage collector from walking every imported module again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out, newline="")))

    @property
    def json(self):
        return json.loads(self.out)

    def column(self, name="net_premium"):
        return [float(row[name]) if row[name] else None for row in self.rows]


def run_command(command, *more, status=0, stdin=None, width=80):
    """Run premcalc in this process, and check its exit status."""
    words = [*shlex.split(command), *map(str, more)]
    done = CliRunner().invoke(
        build_app(words[0]), words, input=stdin, env={"COLUMNS": str(width)}, catch_exceptions=False
    )
    assert status in (None, done.exit_code), done.stderr
    return Ran(done.exit_code, done.stdout, done.stderr)


@pytest.fixture(scope="session")
def run():
    return run_command


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write files into an empty working folder."""
    monkeypatch.chdir(tmp_path)

    def write_file(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write_file
