"""What the header of a life table's column says that it holds."""

import re
from typing import NamedTuple

from premcalc.readers.assumptions.age_tables import AgeTable, words_in
from premcalc.readers.notation.conventions import squeezed

RATES, SURVIVAL, SURVIVORS, UNKNOWN, OTHER = range(5)
"""In order of preference."""
_SYMBOLS = {RATES: "q qx qy", SURVIVAL: "p px py", SURVIVORS: "l lx ly ix"}
_PHRASES = {
    OTHER: "central|force|expecta|expectan|erwartung|harapan|lived|durchleb"
    "|exposure|numberdying|gestorbene|improvement|lapse",
    SURVIVAL: "probabilityofsurviv|survivalprob|survivalrate|überlebenswahrscheinlich|peluanghidup",
    RATES: "mortalityrate|deathprob|probabilityofd|deathrate|rateofmortality|sterbewahrscheinlich|peluangmeninggal"
    "|peluangkematian|peluangmati|tingkatkematian|tingkatmortalita",
    SURVIVORS: "survivors|numbersurviving|numberliving|numberalive|überlebende|jumlahhidup",
}
_OTHER_SYMBOLS = re.compile("[mdetancsr]x|mux?|μx?|i|deaths|no|interest")
_DURATION = re.compile(r"(?:select|sel|duration|dur|year|yr|tahun|policyyear|q|d|t)?(?:duration|year)?([0-9]{1,2})")
_NOTATION = re.compile(r"([ql])[_({ ]*(?:(\[x(?:-([0-9]+))?\])|x)(?: ?\+ ?([0-9]+))?", re.IGNORECASE)


class Duration(NamedTuple):
    """A column of a select table. `attained` rows are ages reached; None is an ultimate column's unknown offset."""

    select: bool
    number: int | None
    attained: bool = False


def measure(table: AgeTable, column: int) -> int:
    """What a column holds, by its own header or else by one that spans it."""
    for cell in (*table.above(column), *table.above(column, spanning=True)):
        if (found := _named(cell)) != UNKNOWN:
            return found
    return UNKNOWN


def _named(cell: str) -> int:
    joined = re.sub(r"(?<![^\W\d_])([^\W\d_])[ _(\[{]+x(?![^\W\d_])", r"\1x", cell)  # q(x), q_x, q[x]
    words, phrase = words_in(joined), squeezed(cell)
    for found, symbols in _SYMBOLS.items():
        # One letter beside other words is a sex (qx P, L) more often than a symbol.
        if any(word in symbols.split() and (len(word) > 1 or found == RATES) for word in words):
            return found
    if any(map(_OTHER_SYMBOLS.fullmatch, words)) and not re.search("per|probab", phrase):
        return OTHER
    return next((found for found, pattern in _PHRASES.items() if re.search(pattern, phrase)), UNKNOWN)


def unit(table: AgeTable, column: int) -> tuple[float, str]:
    """What the rates are per, from the column's header or the title, and how to say so."""
    for cell in (*table.above(column), *table.above(column, spanning=True), *table.titles):
        text = re.sub(r"(?<=\d)[., ](?=\d{3})", "", cell.lower())
        if found := re.search(r"(?:per|pro|[x×*/]) ?(10{2,6})(?!\d)|(?<!\d)(10{3,6}) ?[x×*]? ?q", text):
            return float(found[1] or found[2]), f"per {int(found[1] or found[2]):,}"
        if re.search(r"‰|per[ _-]?mil(le)?\b|promille|per[ _-]thousand|per seribu", text):
            return 1000, "per mille"
        if cell not in table.titles and re.search(r"(?<![\d] )(?<!\d)%|percent|persen", text):
            return 100, "per cent"
    return 1, ""


def duration(table: AgeTable, column: int) -> Duration | None:
    """A column's place in a select table: `q[x]+1`, `duration 2`, `3`, `qx+2` or `ultimate`."""
    for cell in table.above(column)[:1]:
        if found := _NOTATION.search(cell):
            return Duration(bool(found[2]), int(found[4] or 0), bool(found[3]))
        word = re.sub("male|female|pria|wanita", "", squeezed(cell).replace("female", ""))
        if found := _DURATION.fullmatch(word):
            return Duration(not cell.endswith("+"), None if cell.endswith("+") else int(found[1]))
        if re.fullmatch("q?ult(imate?)?(q|qx|rates?)?", word):
            return Duration(False, None)
        if re.fullmatch("q?select(q|qx|rates?)?", word):
            return Duration(True, 0)
    return None
