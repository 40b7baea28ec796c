"""The record of a run: what was run, on which files and bases, and what came of it. It is YAML, or a sheet."""

import hashlib
from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from premcalc import inputs
from premcalc.reports.formats.destination import destination
from premcalc.version import __version__


def run_record() -> dict[str, Any]:
    """Of the run in progress."""
    run = inputs.of_this_run()
    files = sorted(file for file in run.files if isinstance(file, Path) and file.is_file())
    return {
        "version": __version__,
        "command": run.command,
        "date": datetime.now().astimezone().isoformat(timespec="seconds"),
        **run.details,
        "files": [_file(file, run.copies.get(file)) for file in files],
    }


def _file(path: Path, name: str | None) -> dict[str, Any]:
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    shown = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
    text = (name or shown.as_posix()).encode(errors="replace").decode()
    return {"path": text, "bytes": path.stat().st_size, "sha256": digest}


def write_record(path: Path) -> None:
    """As YAML."""
    import yaml

    text = yaml.safe_dump(run_record(), sort_keys=False, allow_unicode=True, width=120)
    with destination(path) as file:
        file.write(text.encode(errors="replace"))


def record_lines(record: Mapping[str, Any]) -> Iterator[tuple[str, str, Any]]:
    """A row for each figure or text: the part that it is in, its name there, and its value."""
    for part, value in record.items():
        if part == "files":
            yield from ((part, file["path"], f"sha256 {file['sha256']}") for file in value)
        else:
            yield from ((part, name, leaf) for name, leaf in _leaves(value))


def _leaves(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping):
        for name, own in value.items():
            yield from _leaves(own, (*path, str(name)))
    else:
        yield ": ".join(path), "; ".join(map(str, value)) if isinstance(value, list) else value
