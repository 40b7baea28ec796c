"""The text of a YAML or JSON file, mended for the parser and held as blocks of UTF-8.

One string of a large file would take up to four bytes a letter, and each mending would copy it.
"""

import json
import re
from collections import Counter
from collections.abc import Iterable

_JSON_START = re.compile(r'\s*(```json\s+)?(\[\s*)?\{\s*"')


class YamlText:
    """Each of `blocks` but the last ends at a colon, which nothing that is mended or searched for holds.

    `aliases` counts each `*name`, and so is never less than an anchor's uses.
    """

    def __init__(self, blocks: Iterable[str], is_json: bool = False) -> None:
        self.is_json, self.has_commas_in_digits = is_json, False
        self.aliases: Counter[str] = Counter()
        self._blocks: list[bytes] = []
        for text in blocks:
            if not self._blocks and _JSON_START.match(text):
                self.is_json = True
            if block := _mended(text, self.is_json):
                self._blocks.append(block.encode())
            self.has_commas_in_digits |= bool(re.search(r",(?<=\d,)\d", block))
            if "*" in block:
                self.aliases.update(re.findall(r"\*([\w-]+)", block, re.ASCII))
        self._unread = iter(self._blocks)

    def read(self, _size: int) -> bytes:
        """The next block, for a parser, which takes any size."""
        return next(self._unread, b"")

    def line(self, number: int) -> bytes:
        """One line, counted from 1."""
        pieces, first = [], 1
        for block in self._blocks:
            last = first + block.count(b"\n")
            if first <= number <= last:
                pieces.append(block.split(b"\n")[number - first])
            first = last
        return b"".join(pieces)


def _mended(text: str, is_json: bool) -> str:
    if is_json:
        text = re.sub(r"(?i)(?<!\\)\\ud[89ab]..\\ud[c-f]..", _joined_pair, text).replace("\t", " ")
        text = re.sub(r"([}\]] *\n+)(?=[{\[])", r"\1--- ", text)  # one value after another, as in JSON Lines
    # Text pasted from a web page brings its fences and no-break spaces.
    if "```" in text:
        text = re.sub(r"(?m)^```\w* *$", "", text)
    if "\xa0" in text:
        text = re.sub(r"(?m)(?:^|(?<=[:,-]))[ \xa0]+", lambda found: " " * len(found[0]), text)
    return text


def _joined_pair(found: re.Match[str]) -> str:
    try:
        return str(json.loads(f'"{found[0]}"'))
    except ValueError:
        return found[0]
