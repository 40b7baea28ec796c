"""What the labels of a life table's column say that it holds, in which unit, and for which duration."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from premcalc.readers.assumptions.age_tables import AgeTable
from premcalc.readers.assumptions.table_words import age_in, bare, unaccented, with_symbols_joined, words_in
from premcalc.readers.notation import numbers

RATES, SURVIVAL, SURVIVORS, CENTRAL, YEARS_LIVED, UNKNOWN, OTHER = range(7)
"""In order of preference. `YEARS_LIVED` is an Lx with a capital, which is survivors only for want of better."""
_SOME_RATE = -1
"""A "death rate", which is a probability to an actuary and a central rate to a demographer."""
_SYMBOLS = {
    RATES: "q|n?q[xy].?",  # other single letters are a sex (qx P, L) more often than a symbol
    SURVIVAL: "n?p[xy]|px[mfhw]",
    SURVIVORS: "l[xy]|ix|lx[mfhw]",
    CENTRAL: "n?mx|mx[mfhw]",
    OTHER: "n?[detancsr]x|[dncsr]x[mfhwy]|nlx|mux?|μx?",
}
_PROBABILITY = "prob(?:abili[a-z]{1,5}?)?(?:of|de|di)?"
_PHRASES = {
    OTHER: "force|expecta|expectan|lifeexp|erwartung|esperan|speranza|verwachting|livslangd|harapan|lived|durchleb"
    "|vecues|vividos|vissuti|exposure|numberdying|gestorbene|improvement|lapse|trend|standarderror|marginoferror"
    "|prospettiv|^v[xt]$|discount|余命|기대여명",
    CENTRAL: "central|zentral",
    SURVIVAL: f"{_PROBABILITY}(?:surviv|survie|superviv|sobreviv|sopravviv)|survivalprob|survivalrate|overlevingskans"
    "|u(?:e)?berlebenswahrscheinlich|peluanghidup",
    RATES: f"{_PROBABILITY}(?:death|dying|dec|mort|muerte|morir|fallec|obito|kematian)|deathprob|mortalityprob"
    "|sterbewahrscheinlich|sterftekans|quotients?demortal|riesgodemuerte|dodsrisk|dødssan|prawdopodobienstwozgonu"
    "|peluang(?:meninggal|kematian|mati)|死亡[確概]率|사망확률",
    _SOME_RATE: "mortalityrate|deathrate|rateofmortality|sterberate|sterbeziffer|ta(?:ux|sa|xa|sso)d[ei]mortal"
    "|tingkat(?:kematian|mortalita)|死亡率|사망률",
    SURVIVORS: "survivors|number(?:surviving|living|alive)|u(?:e)?berlebende|survivants|s(?:uper|obre)vivi?entes"
    "|sopravviventi|levenden|kvarlevande|jumlahhidup|生存数|생존자",
}
_COUNTS = re.compile("deaths|deces|obitos|defunciones|decessi|interest|population")
ROW_NUMBERS = ("no", "nr", "i", "id", "index")
_CENTRAL_TITLE = re.compile(r"central (death|mortality|rate)|\bmx\b|death rates \((period|cohort)")
_UNIT_CELL = re.compile("|no|number|rate|probability|years|percent|p[eo]rmil(le)?|per10+")
_PER = r"\b(?:per|pro|por|pour|par|je|na)"
_POWER_OF_TEN = re.compile(rf"(?:per|{_PER}(?: cada)?|[x×*/]) ?(10{{2,6}})(?!\d)|(?<!\d)(10{{3,6}}) ?[x×*]? ?q")
_DURATION = re.compile(
    r"(?:select|sel|year|yr|tahun|policyyear|q|d|t)?(?P<word>durations?|dur|dauer|duree|duracion|durasi)?(?:year)?"
    r"(?P<number>[0-9]{1,3})(?P<open>(?:and|or)(?:over|more))?"
)
_NOTATION = re.compile(r"([ql])[_({ ]*(?:(\[x(?:-([0-9]+))?\])|x)(?: ?\+ ?([0-9]+))?", re.IGNORECASE)
_REMEMBERED = 4096
_END_OF_CHILDHOOD = 12
_FALLS_TO_A_MISPRINT = 10
_LONGEST_DIP = 15  # years for which death rates may fall, after the accidents of youth


class Duration(NamedTuple):
    """A column of a select table. `attained` rows are ages reached; None is an ultimate column's unknown offset."""

    select: bool
    number: int | None
    attained: bool = False


def measure(table: AgeTable, column: int) -> int:
    """What a column holds: by its own header, or else by one that spans it, a key column or the title."""
    found = _labelled(table, column)
    return OTHER if found == CENTRAL and _is_commutation(table, column) else found


def names_rates(word: str) -> bool:
    """Whether a word names death or survival probabilities."""
    return _first_named([word]) in (RATES, SURVIVAL, _SOME_RATE)


def _is_commutation(table: AgeTable, column: int) -> bool:
    """Whether an Mx is the commutation column, which falls through adult life while death rates rise."""
    by_age = {age_in(age): numbers.plain(re.sub("[.,](?=.*[.,])", "", cell)) for _, age, cell in table.entries(column)}
    figures = [figure for age in sorted(filter(None, by_age)) if (figure := by_age[age]) and age > _END_OF_CHILDHOOD]
    falls = sum(later < figure for figure, later in pairwise(figures))
    rises = sum(later > figure for figure, later in pairwise(figures))
    if falls <= _FALLS_TO_A_MISPRINT * rises:
        return False
    words = {word for cells in table.headings for cell in cells for word in words_in(with_symbols_joined(cell))}
    return bool(words & {"dx", "nx", "cx", "rx"}) or figures[0] > 1 or falls > _LONGEST_DIP


def _labelled(table: AgeTable, column: int) -> int:
    own = table.above(column)
    found = _first_named(own)
    if found == UNKNOWN:
        found = _first_named(table.above(column, spanning=True))
    if found == UNKNOWN:
        found = _named_by_key(table)
    if found == UNKNOWN and own and bare(own[-1]) in ROW_NUMBERS:
        return OTHER
    if found in (UNKNOWN, _SOME_RATE) and _titled_central(table):
        return CENTRAL
    if found == _SOME_RATE:
        labels = {cell for cells in (*table.headings, *(key.values for key in table.keys.values())) for cell in cells}
        rivals = labels - {*own, *table.above(column, spanning=True)}
        return CENTRAL if any(_phrase(label) == RATES for label in rivals) else RATES
    return found


def _first_named(cells: list[str]) -> int:
    """A symbol is surer than a phrase, which may also be broken over the rows."""
    found = (*map(_symbol, cells), *map(_phrase, cells), _phrase(" ".join(reversed(cells))))
    return next((kind for kind in found if kind != UNKNOWN), UNKNOWN)


def _named_by_key(table: AgeTable) -> int:
    """The measure of rows that stack q, l and others in one column of values."""
    for column, value in table.group.items():
        if any(_first_named([other]) == RATES for other in table.keys[column].values if len(other) > 1):
            return _first_named([value])
    return UNKNOWN


def _titled_central(table: AgeTable) -> bool:
    text = with_symbols_joined(" ".join((table.sheet.name, *table.titles))).lower()
    return bool(_CENTRAL_TITLE.search(text)) and not re.search(r"\bqx\b|probab", text)


@lru_cache(_REMEMBERED)
def _symbol(cell: str) -> int:
    joined = with_symbols_joined(cell)
    words = words_in(joined)
    for found, pattern in _SYMBOLS.items():
        if any(re.fullmatch(pattern, word) for word in words):
            return YEARS_LIVED if found == SURVIVORS and re.search(r"\bL[xX]", joined) else found
    return UNKNOWN


@lru_cache(_REMEMBERED)
def _phrase(cell: str) -> int:
    phrase = unicodedata.normalize("NFC", bare(cell))  # Korean syllables whole again
    found = next((found for found, pattern in _PHRASES.items() if re.search(pattern, phrase)), UNKNOWN)
    if found == UNKNOWN and _COUNTS.fullmatch(re.sub("^(numberof|total)|(fe)?males?", "", phrase)):
        return OTHER
    if found == UNKNOWN and "deaths" in words_in(cell) and not re.search("per|probab", phrase):
        return OTHER
    return found


def unit(table: AgeTable, column: int) -> tuple[float, str]:
    """What the rates are per, from the column's header, a key or the title, and how to say so."""
    for cell in (*table.above(column), *table.above(column, spanning=True), *table.group.values(), *table.titles):
        text = re.sub(r"(?<=\d)[., ](?=\d{3})", "", unaccented(cell)).replace("_", " ")
        if found := _POWER_OF_TEN.search(text):
            return float(found[1] or found[2]), f"per {int(found[1] or found[2]):,}"
        if re.search(rf"‰|[o0]/[o0]{{2}}\b|(?:per|{_PER})[ -]?(mil(le)?|thousand|seribu|tausend|duizend)\b", text):
            return 1000, "per mille"
        if cell not in table.titles and re.search(r"(?<![\d] )(?<!\d)%|p(er|o?ur|or) ?ci?ent|persen|pro[zc]ent", text):
            return 100, "per cent"
    return 1, ""


def duration(table: AgeTable, column: int) -> Duration | None:
    """A column's place in a select table: `q[x]+1`, `duration 2`, `3`, `qx+2`, `durations 2+` or `ultimate`."""
    cells = [cell for cell in table.above(column) if not _UNIT_CELL.fullmatch(bare(cell))]
    if len(cells) > 1 and bare(cells[0]) in ("q", "qx") and "[" not in cells[0] and not bare(cells[1]).isdigit():
        return _duration(cells[1]) or _duration(cells[0])
    return _duration(cells[0]) if cells else None


def _duration(cell: str) -> Duration | None:
    if found := _NOTATION.search(cell):
        return Duration(bool(found[2]), int(found[4] or 0), bool(found[3]))
    word = re.sub("(fe)?male|pria|wanita", "", bare(cell))
    if found := _DURATION.fullmatch(word):
        if found["open"] or cell.endswith("+"):
            # One rate for every later duration can only be that of the age reached.
            return Duration(False, None, attained=bool(found["word"]))
        return Duration(True, int(found["number"])) if len(found["number"]) < 3 or found["word"] else None
    if re.fullmatch("q?(u|ult(imate?|ime|imo)?)(q|qx|rates?)?", word):
        return Duration(False, None)
    if re.fullmatch("q?select(q|qx|rates?)?", word):
        return Duration(True, 0)
    return None
