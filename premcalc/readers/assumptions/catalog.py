"""What a `mortality` or `improvement` value names: a shipped table, a law, the SOA's table, or a file."""

import csv
import os
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from premcalc import limits
from premcalc.book.value_types import Number
from premcalc.errors import InputError, quoted, suggest
from premcalc.mortality.adjusted import Scale
from premcalc.mortality.base import Rates
from premcalc.mortality.laws import LAWS, TEXTBOOK, EstimatedPareto, usual_parameters
from premcalc.mortality.life_table import ByPolicyYear, LifeTable
from premcalc.mortality.source import EITHER, MortalitySource, ScaleSource, Source, without_selection
from premcalc.readers.files.text import cut_at_a_hash, file_and_words, read_bytes
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Notation, squeezed, tidy
from premcalc.readers.notation.parameters import parameters

DEFAULT = "tmi-2019"
_PACKAGE = Path(__file__).parents[2]
FOLDER = _PACKAGE / "tables" if (_PACKAGE / "tables").is_dir() else _PACKAGE.parent / "tables"
"""Inside an installed package, or beside it in a checkout."""
_ALIASES = {
    "tmiii": "tmi1999",
    "tmi2": "tmi1999",
    "tmiiii": "tmi2011",
    "tmi3": "tmi2011",
    "tmiiv": "tmi2019",
    "tmi4": "tmi2019",
}
IN_MEMORY: dict[str, bytes] = {}
"""The tables that were given as a frame or a mapping, as CSV under their names."""
_LAW_NAMES = {squeezed(name): name for name in LAWS}
_DRIVE = re.compile(r"[A-Za-z]:(?:[/\\]|[A-Za-z_])")  # of Windows, where Q: is no list of rates
_FALL = Number("rate", -0.2, 0.2, bare=0.2)
_YEARLY_RATE = Number("rate", 0, 1, bare=1, listed=True)
_LARGEST_PARAMETER = 1e6


class Shipped(NamedTuple):
    """A table that is installed with the package."""

    name: str
    title: str
    source: str


def shipped() -> list[Shipped]:
    """The shipped tables, each with its source."""
    with (FOLDER / "sources.csv").open(encoding="utf-8", newline="") as file:
        return [Shipped(**row) for row in csv.DictReader(file)]


def mortality(text: str, notation: Notation) -> MortalitySource:
    """The models that a `mortality` value names."""
    return notation.once("mortality", text.strip(), _mortality)


def transition_rates(text: str, notation: Notation) -> MortalitySource:
    """The same for a transition, whose law may fall with age."""
    prefix, _, rest = text.partition(":")
    name = _LAW_NAMES.get(squeezed(prefix))
    return law(name, tidy(rest), falling=True) if name else mortality(text, notation)


def scale(text: str, notation: Notation) -> ScaleSource:
    """The scales that an `improvement` value names."""
    return notation.once("improvement", text.strip(), _scale)


def _mortality(text: str, notation: Notation, ultimate: bool = False) -> MortalitySource:
    prefix, colon, rest = text.partition(":")
    word = "" if _DRIVE.match(text) else squeezed(prefix)
    if word == "memory" and text in IN_MEMORY:
        from premcalc.readers.assumptions.life_table_files import read_life_table

        return read_life_table(text, Path(text), IN_MEMORY[text], [], None, ultimate)
    if colon and word == "ultimate" and not ultimate:
        source = without_selection(_mortality(rest.strip(), notation, ultimate=True))
        source.name = f"ultimate:{source}"
        return source
    if colon and word == "q":
        return _by_policy_year(rest, notation)
    if word in _LAW_NAMES:
        return law(_LAW_NAMES[word], tidy(rest))
    if not colon and word in TEXTBOOK:
        return Source(word, {EITHER: TEXTBOOK[word][0]}, TEXTBOOK[word][1])
    for table in shipped():
        if not colon and _ALIASES.get(word, word) == squeezed(table.name):
            return _shipped(table)
    file = file_and_words(text, notation.folder)[0]
    if not re.search(r"[./\\]|^soa ?:", text, re.IGNORECASE) and not os.path.exists(file):  # noqa: PTH110
        names = [*(table.name for table in shipped()), *TEXTBOOK, *LAWS]
        advice = cut_at_a_hash(file) or f"{suggest(prefix, names)} premcalc tables lists them."
        raise InputError(f"{quoted(text)} is no table, law or file.{advice}")
    if colon and "=" in rest and (hint := suggest(prefix, LAWS)):
        raise InputError(f"{quoted(prefix)} is not a law.{hint}")
    from premcalc.readers.assumptions.life_table_files import read_life_table

    return read_life_table(text, *_located(text, notation), notation.locale, ultimate)


def _scale(text: str, notation: Notation) -> ScaleSource:
    if re.fullmatch(r"[-+−]?[\d.,]+(e-?\d+)? ?%?", text):
        fall = numbers.single(text, _FALL, notation)
        return Source(f"{fall * 100:.12g}%", {EITHER: Scale(np.full((1, 1), fall))})
    from premcalc.readers.assumptions.improvement_scales import read_scale

    return read_scale(text, *_located(text, notation), notation.locale)


def _located(text: str, notation: Notation) -> tuple[Path, bytes, list[str]]:
    """The file that a value names, its bytes, and the words after `#` that pick a table in it."""
    name, *words = text.split("#")
    found = re.fullmatch(r"soa ?: ?(.*)", name, re.IGNORECASE)
    if found and not os.path.exists(notation.folder / text):  # noqa: PTH110 - it never raises
        from premcalc.readers.assumptions.soa_collection import table_path

        return Path(name), read_bytes(table_path(found[1]), limits.TABLE_BYTES), words
    path, words = file_and_words(text, notation.folder)
    return path, read_bytes(path, limits.TABLE_BYTES), words


def _shipped(table: Shipped) -> MortalitySource:
    with (FOLDER / f"{table.name}.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    models: dict[str, Rates] = {
        sex: LifeTable(int(rows[0]["age"]), np.array([float(row[sex]) for row in rows if row[sex]]))
        for sex in ("male", "female")
    }
    return Source(table.name, models, table.title)


def law(name: str, text: str, falling: bool = False) -> MortalitySource:
    """A law with its parameters. A force that is `falling` with age suits a transition, but not a lifetime."""
    found = LAWS[name]
    if name == "pareto" and not text:
        return Source(name, {EITHER: EstimatedPareto(1)}, f"{found.formula}, with theta estimated from age and term")
    usage = f"Write it as in {name}:{found.example}."
    given = parameters(name, text, [found.parameters, *found.other_forms], usage)
    if max(map(abs, given.values())) <= _LARGEST_PARAMETER and (usual := usual_parameters(given)):
        values = [usual[parameter] for parameter in found.parameters]
        mirrored = [
            1 / value if parameter == "c" and falling and 0 < value < 1 else value
            for parameter, value in zip(found.parameters, values, strict=True)
        ]
        if found.valid(*mirrored):
            written = ",".join(f"{parameter}={value:.15g}" for parameter, value in given.items())
            return Source(f"{name}:{written}", {EITHER: found.build(*values)}, found.formula)
    rule = found.rule if tuple(given) == found.parameters else f"{found.rule}, where c is e^k or e^(1/sigma)"
    raise InputError(f"{name} needs {rule}, and no parameter above a million. {usage}")


def _by_policy_year(text: str, notation: Notation) -> MortalitySource:
    rates = numbers.yearly(text, _YEARLY_RATE, notation)
    name = "q:" + ";".join(f"{rate:.15g}" for rate in rates)
    return Source(name, {EITHER: ByPolicyYear(np.array(rates))}, "rates by policy year")
