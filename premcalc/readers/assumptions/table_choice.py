"""Choosing among the tables that one file holds: by sex, and by the words after `#`."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from premcalc.errors import listed, refusal
from premcalc.mortality.source import EITHER, Source
from premcalc.readers.assumptions.age_tables import AgeTable
from premcalc.readers.assumptions.table_words import names_both_sexes, sex_in, words_in
from premcalc.readers.notation.conventions import squeezed

T = TypeVar("T")
_BOTH = {"male", "female"}
_MOST_COMPARED = 400  # each is compared with every other
_MOST_LISTED = 12  # a message cuts a longer list short
_LISTED_WHEN_CUT = 10


class Reading(NamedTuple, Generic[T]):
    """A table, how it was read, and what that took for granted."""

    model: T
    understood: str
    assumed: tuple[str, ...] = ()


class Candidate(NamedTuple, Generic[T]):
    """A table that a file may be meant for. Of those left by the words, the lowest `rank` is preferred.

    `sex` is that of its column or rows, and `labelled` that of its sheet or title. `named` says whether any label
    says what its figures are.
    """

    labels: tuple[str, ...]
    read: Callable[[], Reading[T]]
    sex: str | None = None
    rank: int = 0
    labelled: str | None = None
    named: bool = True


def column_sex(table: AgeTable, column: int) -> str | None:
    """The sex of a column: from a key column, its own header, or a header that spans it."""
    for at, value in table.group.items():
        if sex := table.keys[at].sexes.get(value):
            return sex
    for row in reversed(range(len(table.headings))):
        sexes = table.heading_sexes[row]
        label = table.headings[row][column]
        if len(set(sexes.values())) > 1 and table.sheet.delimiter != " ":
            label = _label_over(table, row, column)
        if label in sexes:
            return sexes[label]
    return None


def _label_over(table: AgeTable, row: int, column: int) -> str:
    """The cell that speaks for a column, in a header row that names both sexes."""
    cells, sexes = table.headings[row], table.heading_sexes[row]
    groups = [at for at, cell in enumerate(cells) if cell in sexes or names_both_sexes(cell)]
    if cells[column]:
        # A column with a label of its own takes nothing from its neighbour, unless each group repeats that label.
        repeats = column not in groups and cells.count(cells[column]) == len(groups)
        return next((cells[at] for at in reversed(groups) if at <= column and repeats), cells[column])
    for below in table.headings[row + 1 :]:
        alike = [at for at, cell in enumerate(below) if cell and cell == below[column]]
        if len(alike) == len(groups) and alike[0] < groups[0] and alike[-1] > groups[-2]:
            return cells[groups[alike.index(column)]]  # each label is centred over its columns
    return next(filter(None, reversed(cells[:column])), "")


def column_labels(table: AgeTable, column: int) -> tuple[str, ...]:
    """What `#WORD` can pick a column by, from the most to the least telling."""
    labels = (table.sheet.name, *table.group.values(), *table.above(column), *table.above(column, True), *table.titles)
    return tuple(dict.fromkeys(filter(None, labels)))


def title_sex(table: AgeTable) -> str | None:
    """The sex that a table's sheet or nearest title names."""
    return next(filter(None, (table.sheet_sex, *map(sex_in, reversed(table.titles)))), None)


def choose(
    name: str, place: Path, candidates: Sequence[Candidate[T]], words: list[str], title: str = "", more_advice: str = ""
) -> Source[T]:
    """The one table for each sex that the words leave. `more_advice` ends the refusal where several are left."""
    sexes_held = {c.sex for c in candidates}
    for word in words:
        candidates = _called(word, candidates, place)
    candidates = _preferred(_sexed_by_title(candidates))
    if len({c.sex for c in candidates}) < len(candidates):
        advice = "Give each column a header, and keep one for each sex."
        if options := _options(candidates):
            advice = f"Pick one by adding {options}."
        raise refusal(f"this holds several tables. {advice}{more_advice}", place=place)
    readings = {c.sex or EITHER: c.read() for c in candidates}
    labelled = candidates[0].sex or candidates[0].labelled if len(candidates) == 1 else None
    if len(readings) == 1 and (any(map(sex_in, words)) or (words and sexes_held >= _BOTH)):
        readings = {EITHER: readings.popitem()[1]}  # asked for by name, so it serves the other sex, with a warning
    models = {sex: reading.model for sex, reading in readings.items()}
    understood = (f"{'either sex' if sex == EITHER else sex}: {read.understood}" for sex, read in readings.items())
    assumed = dict.fromkeys(f"{name}: {note}" for reading in readings.values() for note in reading.assumed)
    return Source(name, models, title, tuple(understood), tuple(assumed), labelled, place)


def _called(word: str, candidates: Sequence[Candidate[T]], place: Path) -> list[Candidate[T]]:
    """The candidates that a word after `#` picks: by a whole label, by their sex, or by part of a label."""
    parts = set(words_in(word))
    exact = [c for c in candidates if squeezed(word) in map(squeezed, c.labels)]
    within = [c for c in candidates if any(parts <= set(words_in(label)) for label in c.labels)]
    if within:
        # A title over all the tables may hold the word too, and tells none from another.
        shared = set(within[0].labels).intersection(*(c.labels for c in candidates))
        within = [c for c in within if any(parts <= set(words_in(own)) for own in set(c.labels) - shared)] or within
    sexed = [c for c in candidates if sex_in(word) and (c.sex or c.labelled) == sex_in(word)]
    if len(parts) > 1 and not all(map(sex_in, parts)):
        sexed = []  # the word says more than a sex
    if not (found := exact or sexed or within):
        raise refusal(f"nothing here is called {word[:60]}. It holds {_options(candidates, True)}.", place=place)
    return found


def _is_for_both(candidate: Candidate[T]) -> bool:
    return any(map(names_both_sexes, candidate.labels))


def _sexed_by_title(candidates: Sequence[Candidate[T]]) -> Sequence[Candidate[T]]:
    """Sheets or blocks that are titled for men, for women and perhaps for both make one table by sex."""
    if any(c.sex for c in candidates) or not {c.labelled for c in candidates} >= _BOTH:
        return candidates
    rank = max(min(c.rank for c in candidates if c.labelled == sex) for sex in _BOTH)
    if any(c.rank <= rank and not c.labelled and not _is_for_both(c) for c in candidates):
        return candidates
    return [c._replace(sex=c.labelled) for c in candidates]


def _preferred(candidates: Sequence[Candidate[T]]) -> list[Candidate[T]]:
    """Each sex's candidates of the best rank. Beside both sexes, figures that nothing names are no table."""
    if {c.sex for c in candidates} >= _BOTH:
        candidates = [c for c in candidates if c.sex or c.named or _is_for_both(c)]
    best = {sex: min(c.rank for c in candidates if c.sex == sex) for sex in {c.sex for c in candidates}}
    if None in best and best[None] > min(best.values()):
        del best[None]
    return [c for c in candidates if c.rank == best.get(c.sex)]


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
    return listed([*names[:_LISTED_WHEN_CUT], "others"] if len(names) > _MOST_LISTED else names)
