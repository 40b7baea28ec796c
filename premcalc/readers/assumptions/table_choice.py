"""Choosing among the tables that one file holds: by sex, and by the words after `#`."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from premcalc.errors import listed, refusal
from premcalc.mortality.source import EITHER, Source
from premcalc.readers.assumptions.age_tables import AgeTable, sex_in, words_in
from premcalc.readers.notation.conventions import squeezed

T = TypeVar("T")
_MOST_COMPARED = 400  # each is compared with every other
_MOST_LISTED = 12  # a message cuts a longer list short
_LISTED_WHEN_CUT = 10


class Reading(NamedTuple, Generic[T]):
    """A table, how it was read, and what that took for granted."""

    model: T
    understood: str
    assumed: tuple[str, ...] = ()


class Candidate(NamedTuple, Generic[T]):
    """A table that a file may be meant for. Of those left by the words, the lowest `rank` is preferred."""

    labels: tuple[str, ...]
    read: Callable[[], Reading[T]]
    sex: str | None = None
    rank: int = 0
    labelled: str | None = None


def column_sex(table: AgeTable, column: int) -> str | None:
    """The sex of a column: from a key column, its own header, or a header that spans it."""
    for value in table.group.values():
        if sex := sex_in(value, "mflpw" if len(value) == 1 else ""):
            return sex
    initials = {word for c in range(table.width) for cell in table.above(c)[:1] for word in words_in(cell)}
    # L and P are laki-laki and perempuan only as a pair with no x: otherwise they are lx and px.
    pairs = [pair for pair in ("mf", "mw", "lp") if set(pair) <= initials and not (pair == "lp" and "q" in initials)]
    own = (sex_in(cell, "".join(pairs[:1])) for cell in table.above(column))
    if sex := next(filter(None, own), None):
        return sex
    for _, cells in reversed(table.header):
        sexes = [(at, sex) for at, cell in enumerate(cells) if (sex := sex_in(cell))]
        if len({sex for _, sex in sexes}) == 2 and table.sheet.delimiter != " ":
            return next((sex for at, sex in reversed(sexes) if at <= column), None)
    return None


def column_labels(table: AgeTable, column: int) -> tuple[str, ...]:
    """What `#WORD` can pick a column by, from the most to the least telling."""
    labels = (
        table.sheet.name,
        *table.group.values(),
        *table.above(column),
        *table.above(column, True),
        *table.titles,
    )
    return tuple(dict.fromkeys(filter(None, labels)))


def title_sex(table: AgeTable) -> str | None:
    """The sex that a table's sheet or nearest title names."""
    return next(filter(None, map(sex_in, (table.sheet.name, *reversed(table.titles)))), None)


def choose(name: str, place: Path, candidates: Sequence[Candidate[T]], words: list[str], title: str = "") -> Source[T]:
    """The one table for each sex that the words leave."""
    for word in words:
        wanted = squeezed(word)
        exact = [c for c in candidates if wanted in map(squeezed, c.labels)]
        within = [c for c in candidates if any(set(words_in(word)) <= set(words_in(label)) for label in c.labels)]
        sexed = [c for c in candidates if c.sex and c.sex == sex_in(word)]
        if not (exact or within or sexed):
            raise refusal(f"nothing here is called {word[:60]}. It holds {_options(candidates, True)}.", place=place)
        candidates = exact or within or sexed
    best = {sex: min(c.rank for c in candidates if c.sex == sex) for sex in {c.sex for c in candidates}}
    if None in best and len(best) > 1 and best[None] > min(best.values()):
        del best[None]
    candidates = [c for c in candidates if c.rank == best.get(c.sex)]
    if sorted(str(c.labelled) for c in candidates if not c.sex) == ["female", "male"] and len(candidates) == 2:
        candidates = [c._replace(sex=c.labelled) for c in candidates]
    if len({c.sex for c in candidates}) < len(candidates):
        options = _options(candidates)
        advice = (
            f"Pick one by adding {options}." if options else "Give each column a header, and keep one for each sex."
        )
        raise refusal(f"this holds several tables. {advice}", place=place)
    readings = {c.sex or EITHER: c.read() for c in candidates}
    if len(readings) == 1 and any(sex_in(word) for word in words):
        readings = {EITHER: next(iter(readings.values()))}  # asked for by name, so meant for whoever it is given to
    source = Source(
        name,
        {sex: reading.model for sex, reading in readings.items()},
        title,
        tuple(f"{'either sex' if sex == EITHER else sex}: {reading.understood}" for sex, reading in readings.items()),
        tuple(dict.fromkeys(f"{name}: {note}" for reading in readings.values() for note in reading.assumed)),
        candidates[0].labelled if len(candidates) == 1 else None,
    )
    source.path = place
    return source


def _options(candidates: Sequence[Candidate[T]], always: bool = False) -> str:
    """The first label of each candidate that tells it from another of its sex."""
    found = []
    for candidate in candidates[:_MOST_COMPARED]:
        rivals = [c for c in candidates[:_MOST_COMPARED] if c.sex == candidate.sex and c is not candidate]
        telling = [label for label in candidate.labels if any(label not in c.labels for c in rivals)]
        if telling:
            found.append(telling[0])
        elif always and candidate.labels:
            found.append(candidate.labels[0])
    names = [f"#{label[:50]}" for label in dict.fromkeys(found)]
    if not names:
        return "one table" if always else ""
    if len(names) > _MOST_LISTED:
        return listed([*names[:_LISTED_WHEN_CUT], "others"])
    return listed(names)
