"""The file that a value such as `tables/cmi.xls#AM92` names, and the words after `#` that pick a part of it."""

import os
from pathlib import Path


def file_and_words(text: str, folder: Path) -> tuple[Path, list[str]]:
    """A file whose own name holds a `#` is taken whole. A relative path starts from `folder`."""
    name, *words = [text] if os.path.lexists(folder / text) else text.split("#")
    path = Path.home() / name[2:] if name.startswith("~/") else folder / name
    return path, [word for word in words if word.strip()]
