"""Settles a source's separators and its order of dates by a count of its cells, so that one slip changes no other."""

from typing import Literal, NamedTuple

OTHER_MARK = {".": ",", ",": "."}
_FIRM = ("grouped", "firm")
_AMOUNTS = (*_FIRM, "loose")
_RARE = 10  # one cell in so many may still be a slip


class Clue(NamedTuple):
    """What a cell shows.

    With a decimal mark as its `side`: a `grouped` amount such as 1,500,000 and a `firm` one such as 12345.67, which
    no slip makes; a `loose` amount such as 50.00, which may be 50.000 mistyped; a `fraction` such as 4.5%.
    With its one separator as its `side`: an amount of two readings, `round` as 100,000 is or `uneven` as 123,456 is.
    A `date` has the side `day` or `month`, for the part that must come first, or `either`.
    """

    kind: Literal["grouped", "firm", "loose", "fraction", "round", "uneven", "date"]
    side: str


class Evidence:
    """How many cells of each field give each clue."""

    def __init__(self) -> None:
        self.fields: dict[str, dict[Clue, int]] = {}
        self._totals: dict[Clue, int] = {}
        self._examples: dict[Clue, str] = {}

    def add(self, field: str, clue: Clue, text: str, cells: int) -> None:
        """Count so many cells that are like `text`."""
        for counts in (self.fields.setdefault(field, {}), self._totals):
            counts[clue] = counts.get(clue, 0) + cells
        self._examples.setdefault(clue, text)

    def count(self, side: str, *kinds: str, field: str | None = None) -> int:
        """The cells that give some clues, in one field or in all."""
        counts = self._totals if field is None else self.fields[field]
        return sum(cells for (kind, own_side), cells in counts.items() if own_side == side and kind in kinds)

    def example(self, side: str, *kinds: str) -> str:
        """A cell that gives one of some clues, the first of them for choice. Empty if none does."""
        found = (text for kind in kinds for clue, text in self._examples.items() if clue == (kind, side))
        return next(found, "")


class Separator(NamedTuple):
    """Whether a separator marks the thousands of an amount with two readings. None where that is not settled.

    `slips` is set where an amount that has it as a decimal mark is at odds with the file.
    `against` is a cell that keeps the matter from being settled.
    """

    in_round: bool | None
    in_uneven: bool | None
    slips: bool
    against: str


class DateOrder(NamedTuple):
    """Whether the day comes first, or None. `slips` is set where a date in the other order is at odds with the file.

    `against` is a cell that keeps the order from being settled, and `sole_proof` one that settles several alone.
    """

    day_first: bool | None
    slips: bool = False
    against: str = ""
    sole_proof: str = ""


class Verdict(NamedTuple):
    """How a source's cells with two readings are read."""

    point: Separator
    comma: Separator
    dates: DateOrder

    def on(self, separator: str) -> Separator:
        """The verdict on a point or on a comma."""
        return self.point if separator == "." else self.comma


def _outvotes(many: int, few: int) -> bool:
    return many >= 2 * few


def _are_slips(few: int, many: int) -> bool:
    return few < many and (few <= 1 or few * _RARE <= many)


def verdict_of(evidence: Evidence, decimal: str | None, day_first: bool | None, semicolons: bool) -> Verdict:
    """`decimal` and `day_first` are the locale's. A file separated by `semicolons` may well have decimal commas."""
    if decimal in OTHER_MARK and day_first is not None and _is_foreign(evidence, decimal, day_first):
        decimal = day_first = None
    return Verdict(
        _separator(evidence, ".", decimal, presumed=False),
        _separator(evidence, ",", decimal, presumed=not semicolons),
        _date_order(evidence, day_first),
    )


def _is_foreign(evidence: Evidence, decimal: str, day_first: bool) -> bool:
    """Whether both amounts and dates go against a locale and none follows it, so that it is only for the output."""
    own, other = ("day", "month") if day_first else ("month", "day")
    against = evidence.count(OTHER_MARK[decimal], "grouped") and evidence.count(other, "date")
    return bool(against) and not evidence.count(decimal, *_AMOUNTS, "fraction") and not evidence.count(own, "date")


def _separator(evidence: Evidence, separator: str, decimal: str | None, presumed: bool) -> Separator:
    """`decimal` is the locale's mark. A separator is `presumed` to mark thousands if nothing shows otherwise."""
    other = OTHER_MARK[separator]
    if decimal == other:
        in_round: bool | None = True
        in_uneven: bool | None = True
    elif decimal == separator:
        in_round, in_uneven = (_against_locale(evidence, separator, is_round) for is_round in (True, False))
    else:
        in_round, in_uneven = (_by_count(evidence, separator, presumed, is_round) for is_round in (True, False))
    against = ""
    if None in (in_round, in_uneven):
        sides = (other,) if decimal else (separator, other)
        against = next(filter(None, (evidence.example(side, *_AMOUNTS, "fraction") for side in sides)), "")
    slips = False not in (in_round, in_uneven) and _has_slips(evidence, separator)
    return Separator(in_round, in_uneven, slips, against)


def _against_locale(evidence: Evidence, separator: str, is_round: bool) -> bool | None:
    """A locale may have been given only for the output: 250,000 among cells like 1,500,000 is never 250."""
    other = OTHER_MARK[separator]
    own, others = (evidence.count(side, *_AMOUNTS) for side in (separator, other))
    firm = evidence.count(other, *_FIRM)
    if firm > 1 and _outvotes(others, own + 1):
        return True
    fractions, other_fractions = (evidence.count(side, "fraction") for side in (separator, other))
    if firm:
        return None if others > own + (0 if is_round or firm > 1 else fractions) else False
    outnumbered = others + other_fractions > max(own + fractions, 1)
    return None if outnumbered and evidence.count(separator, "round") and not own else False


def _by_count(evidence: Evidence, separator: str, presumed: bool, is_round: bool) -> bool | None:
    """Whether a separator marks thousands, by the cells on each side.

    A rate of 2.5% beside an amount of 100.000 is too common a mixture to make the amount 100.
    """
    other, count = OTHER_MARK[separator], evidence.count
    firm, other_firm = count(separator, *_FIRM), count(other, *_FIRM)
    amounts, fractions = count(separator, *_AMOUNTS), count(separator, "fraction")
    for_thousands = count(other, *_AMOUNTS) + (count(other, "fraction") if firm <= 1 else 0)
    if other_firm > 1 or (other_firm and is_round):
        fractions = 0
    alike = count(separator, "round")  # decimals seldom end in 0, so these speak for thousands
    uneven = count(separator, "uneven")
    if for_thousands == count(other, "loose") == 1 and uneven > alike:
        for_thousands = 0  # one amount that may be a slip
    if presumed and amounts + fractions <= 1:
        alike += uneven
    if firm > 1 and not _are_slips(firm, alike):
        alike = 0
    if (for_thousands or presumed) and _outvotes(for_thousands + alike, amounts + fractions):
        return True
    for_decimals = amounts if is_round else amounts + fractions
    if amounts == 1 and not fractions and uneven > 1:
        return None
    return False if for_decimals > alike and _outvotes(for_decimals, for_thousands) else None


def _has_slips(evidence: Evidence, separator: str) -> bool:
    """Whether amounts like 50,00 are rare beside those like 100,000, or stand among them in one column."""

    def counts(field: str | None = None) -> tuple[int, int]:
        grouped = evidence.count(separator, "round", "uneven", field=field)
        grouped += evidence.count(OTHER_MARK[separator], "grouped", field=field)
        return evidence.count(separator, "loose", field=field), grouped

    loose, grouped = counts()
    if loose == 1 and evidence.count(separator, "round"):
        return True
    mixed = any(0 < own <= own_grouped for own, own_grouped in map(counts, evidence.fields))
    return mixed or (loose > 0 and _are_slips(loose, grouped))


def _date_order(evidence: Evidence, locale_day_first: bool | None) -> DateOrder:
    """Several dates that agree come before the locale, which may have been given only for the output."""
    proofs = {True: evidence.count("day", "date"), False: evidence.count("month", "date")}
    doubtful = evidence.count("either", "date")
    leader = proofs[True] > proofs[False]
    many, few = proofs[leader], proofs[not leader]
    if not many or not doubtful:
        return DateOrder(locale_day_first)
    proof, dissent = (evidence.example("day" if side else "month", "date") for side in (leader, not leader))
    clear = _are_slips(few, many)
    if locale_day_first is None:
        if not clear or (many == 1 and doubtful >= _RARE):
            return DateOrder(None, against=dissent or proof)
        return DateOrder(leader, few > 0, sole_proof=proof if many == 1 and doubtful > 1 else "")
    if clear and many > 1 and leader != locale_day_first:
        return DateOrder(None, against=proof) if _are_slips(many, doubtful) else DateOrder(leader, few > 0)
    dissenting = proofs[not locale_day_first]
    return DateOrder(locale_day_first, dissenting == 1 or (dissenting > 0 and clear))
