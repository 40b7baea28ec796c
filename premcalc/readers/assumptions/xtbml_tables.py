"""Works out what a Society of Actuaries (XTbML) document holds: a life table, an improvement scale, or neither."""

import os
import re
from functools import partial
from itertools import pairwise

import numpy as np

from premcalc.arrays import Floats
from premcalc.errors import InputError, refusal
from premcalc.mortality.adjusted import Scale
from premcalc.mortality.base import Rates
from premcalc.readers.assumptions.death_rates import ages_of, checked_rates, from_survivors, life_table, select_table
from premcalc.readers.assumptions.table_choice import Candidate, Reading
from premcalc.readers.assumptions.table_words import sex_in
from premcalc.readers.assumptions.xtbml import Document, SubTable

SCALE = "an improvement scale"
_CONTENTS = {
    "termination voluntary|persistency|lapse": "a lapse table",
    "claim incidence": "a claim incidence table",
    "claim termination|recovery": "a disability termination table",
    "claim cost": "a claim cost table",
    "projection scale": SCALE,
    "selection factors": "a table of selection factors",
    "remarriage": "a remarriage table",
    "adb": "an accidental-death table",
    "mortality|life table|cso|group life|^$": None,
}
_MISLABELLED = {"remarriage": "a remarriage table", r"\bfactors\b": "a table of factors"}
# The CMI's 1991-94 ("92") series lists select rates by age reached. Some of its files say so, as q[x-t]+t.
_BY_AGE_REACHED = re.compile(r"q\[x-t\]\+t|Based on the 1991-94 Experiences")
EXPONENTIAL = re.compile(r"lamb?da|λ|exponen|\bexp ?\(|trendfun[ck]tion|\bF(_?[12])?\([xy]\)", re.IGNORECASE)
"""What publishers call a trend that stands in an exponent. F(x) is the German actuaries' symbol."""
READ_AS_TRENDS = "its figures are read as exponential trends λ: each year multiplies q by exp(−λ), with no damping."
# As the Austrian AVÖ 2005 R states it: G(t) = t(1/2) arctan [(t − 2001)/t(1/2)] where t(1/2) = 100.
_DAMPED_TREND = re.compile(r"arctan ?\[\(t ?\W ?([0-9]{4})\) ?/ ?t\(1/2\)\] where t\(1/2\) ?= ?([1-9][0-9]{0,3})\b")
_FIND_OTHERS = "premcalc tables WORD finds others."
_OLDEST_AGE = 200
_MOST_COLUMNS = 1000
_LONGEST_DURATION = 1000  # a column numbered higher is a calendar year
_EARLIEST_YEAR = 1800
_LARGEST_FALL = 0.2  # a year
_RISING_AGES = range(40, 66)  # where mortality reliably rises with age
_LONG_SELECT_PERIOD = 10  # years


def what_else(content: str, name: str) -> str | None:
    """What a document is, if it is not mortality."""
    found = next(
        (what for pattern, what in _CONTENTS.items() if re.search(pattern, content.lower())), f"a table of {content}"
    )
    return found or next((what for pattern, what in _MISLABELLED.items() if re.search(pattern, name.lower())), None)


def _is(what: str, document: Document, advice: str = _FIND_OTHERS) -> InputError:
    return refusal(f"{document.name or 'this'} is {what}. {advice}", place=document.place)


def _matrix(sub_table: SubTable, document: Document, advice: str = _FIND_OTHERS) -> tuple[int, list[int], Floats]:
    """A sub-table's first age, its columns, and its values, shape (ages, columns), with NaN for empty cells."""
    ages, columns = (sorted({key[axis] or 0 for key in sub_table.values}) for axis in (0, 1))
    if not ages or ages[-1] > _OLDEST_AGE or len(columns) > _MOST_COLUMNS:
        raise _is("not a table by age", document, advice)
    if gap := next(((a, b) for a, b in pairwise(ages) if b != a + 1), None):
        what = "select by groups of ages" if len(columns) > 1 else "an abridged table"
        raise _is(f"{what}: it goes from age {gap[0]} to {gap[1]}, and every age is needed", document, advice)
    values = np.full((len(ages), len(columns)), np.nan)
    position = {column: at for at, column in enumerate(columns)}
    for (age, column), value in sub_table.values.items():
        values[age - ages[0], position[column or 0]] = value
    return ages[0], columns, values


def _width(sub_table: SubTable) -> int:
    return len({column for _, column in sub_table.values})


def soa_candidates(document: Document, ultimate: bool) -> list[Candidate[Rates]]:
    """The life tables in a document."""
    if what := what_else(document.content, document.name):
        raise _is(f"{what}, not mortality", document, "Give it as improvement." if what == SCALE else _FIND_OTHERS)
    sub_tables, sex = [sub_table for sub_table in document.sub_tables if sub_table.values], sex_in(document.name)
    if any(re.match("month|week|day", " ".join(sub_table.axes), re.IGNORECASE) for sub_table in sub_tables):
        raise _is("a table by months of disability, not by age", document)
    if not sub_tables or any(t.axes and "age" not in [a.strip().lower() for a in t.axes] for t in sub_tables):
        raise _is("not a table by age", document)
    *early, last = sub_tables
    if _width(last) > 1 and not early and min(column or 0 for _, column in last.values) > _LONGEST_DURATION:
        years = sorted({column for _, column in last.values if column})
        by_year = (last._replace(values={(a, None): v for (a, c), v in last.values.items() if c == y}) for y in years)
        return [
            Candidate((str(y),), partial(_plain, p, document), labelled=sex)
            for y, p in zip(years, by_year, strict=True)
        ]
    if _width(last) > 1:
        raise _is("a select block with no ultimate rates", document)
    if early and (_width(early[0]) > 1 or (len(early) == 1 and "select" in early[0].description.lower())):
        alone = ultimate and not _by_issue_age(early[0], last)
        read = partial(_plain, last, document) if alone else partial(_select, early, last, document)
        return [Candidate((), read, labelled=sex or sex_in(last.description))]
    for sub_table in sub_tables:
        _matrix(sub_table, document)
    shared = len(os.path.commonprefix([sub_table.description for sub_table in sub_tables])) if early else 0  # noqa: RUF071
    labels = (
        re.sub(r"-(fe)?male$", "", sub_table.description[shared:], flags=re.IGNORECASE) for sub_table in sub_tables
    )
    return [
        Candidate((label,), partial(_plain, sub_table, document), labelled=sex or sex_in(sub_table.description))
        for label, sub_table in zip(labels, sub_tables, strict=True)
    ]


def _column(sub_table: SubTable, document: Document) -> tuple[int, Floats, str]:
    first, _, matrix = _matrix(sub_table, document)
    values = matrix[:, 0]

    def wrong(_: int, message: str) -> InputError:
        return refusal(f"in {document.name or 'this table'}, {message}", place=document.place)

    if len(values) > 1 and values[0] >= 1 and values[-1] < values[0] / 2:
        return first, from_survivors(values, first, wrong), "survivors"
    return first, checked_rates(values, first, wrong), "death probabilities"


def _plain(sub_table: SubTable, document: Document) -> Reading[Rates]:
    first, rates, held = _column(sub_table, document)
    table = life_table(first, rates)
    return Reading(table, f"{held}, {ages_of(table)}")


def _by_issue_age(select: SubTable, ultimate: SubTable) -> bool:
    """Whether the ultimate rates are listed by age at selection, as the column after the last select one."""
    last = max(column or 0 for _, column in select.values)
    ages = {age for age, _ in ultimate.values}
    pairs = [(select.values.get((age, last)), ultimate.values.get((age, None))) for age in _RISING_AGES]
    follows = all(before and after and before < after for before, after in pairs)
    return _width(select) >= _LONG_SELECT_PERIOD and ages == {age for age, _ in select.values} and follows


def _select(selects: list[SubTable], ultimate: SubTable, document: Document) -> Reading[Rates]:
    merged = selects[0]._replace(values={key: value for part in selects for key, value in part.values.items()})
    select_from, durations, select = _matrix(merged, document, "Put ultimate: before it for its ultimate rates.")
    if durations != list(range(durations[0], durations[0] + len(durations))) or durations[0] > 1:
        raise _is("a select table whose durations skip years", document)
    first, rates, _ = _column(ultimate, document)
    attained = len(durations) > 1 and bool(_BY_AGE_REACHED.search(document.reference + merged.description))
    layout = "select rows are ages reached" if attained else "select rows are ages at selection"
    if _by_issue_age(merged, ultimate):
        first, layout = first + len(durations), f"{layout}, and so are the ultimate ones"
    table = select_table(
        first, rates, select_from, select, attained, lambda _, message: refusal(message, place=document.place)
    )
    return Reading(table, f"{layout}: {ages_of(table)}")


def soa_scale(document: Document) -> Candidate[Scale]:
    """The improvement scale in a document."""
    what = what_else(document.content, document.name)
    if what != SCALE or len(document.sub_tables) != 1:
        raise _is(
            f"{what or 'a mortality table'}, not an improvement scale", document, "premcalc tables scale finds some."
        )
    first, years, falls = _matrix(document.sub_tables[0], document)
    if len(years) > 1 and (years[0] < _EARLIEST_YEAR or years[-1] - years[0] + 1 != len(years)):
        raise _is("a table of cumulative factors by years projected, not of yearly falls by calendar year", document)
    if not (np.abs(falls) <= _LARGEST_FALL).all():
        raise _is("a scale with empty cells, or with changes of over 20% a year", document)
    reading = _scale_of(Scale(falls, first, years[0] if len(years) > 1 else None), document)
    return Candidate((), lambda: reading, labelled=sex_in(document.name))


def _scale_of(figures: Scale, document: Document) -> Reading[Scale]:
    """What the figures mean: yearly falls, unless the document's own formula or their signs say otherwise."""
    ages = f"from age {figures.first_age}"
    if figures.first_year is None and (found := _DAMPED_TREND.search(document.comments)):
        origin, halving = int(found[1]), int(found[2])
        note = (
            f"its figures are trends λ, applied by its own formula: q(t) = q({origin}) × exp(−λ × {halving} × "
            f"arctan((t − {origin}) / {halving}))."
        )
        return Reading(figures.as_damped_trends(origin, halving), f"damped exponential trends {ages}", (note,))
    if EXPONENTIAL.search(document.name):
        return Reading(figures.as_trends(), f"exponential trends {ages}", (READ_AS_TRENDS,))
    if (figures.falls <= 0).all() and figures.falls.any():
        note = "its figures are all negative, and are read as yearly changes: mortality falls."
        return Reading(figures._replace(falls=-figures.falls), f"yearly falls {ages}", (note,))
    return Reading(figures, f"yearly falls {ages}")
