"""Reads spot rates from a file as publishers issue them: maturities down or across, one curve or many.

`FILE#WORD` picks a curve by its sheet, a header or a key such as its date. Par yields and forward rates
discount differently, so a curve that is labelled as either is refused.
"""

import math
import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache
from pathlib import Path

from premcalc import limits
from premcalc.book.fields import INTEREST
from premcalc.book.value_types import SpotRates
from premcalc.errors import InputError, listed, quoted, refusal
from premcalc.readers.assumptions.curve_layout import Curve, curves_in, is_key
from premcalc.readers.assumptions.maturities import DATE, SAME_TIME
from premcalc.readers.files.sheets import read_sheets_of_text
from premcalc.readers.files.text import file_and_words
from premcalc.readers.notation import dates, numbers
from premcalc.readers.notation.conventions import Notation, squeezed

_PERCENT = re.compile(r"(?<!\d)(?<!\d )(?:%|per ?cent(?!ile)|persen|prozent|pour ?cent|por ?ci?ento|\bpct\b)")
"""A unit, as against a figure such as the 3.3% of "UFR 3.3%"."""
_COMPOUNDING = {
    "continuously": (
        r"continuous(ly)?[ -]compound|continuous (rate|zero|spot)|compounding\W+continuous|stetig",
        math.inf,
    ),
    "half-yearly": (r"(semi|half)\W?(annual|year)(ly)?[ -]compound|compound\w+\W+(semi|half)|bond.equivalent", 2),
    "quarterly": (r"quarterly[ -]compound|compound\w+\W+quarterly", 4),
    "monthly": (r"monthly[ -]compound|compound\w+\W+monthly", 12),
}
"""How a label says it, and the times a year."""
# The Bank of England's workbooks are known by their titles, and only its website says how the rates compound.
# The Federal Reserve's zero-coupon yields are known by their code.
_KNOWN_CONTINUOUS = re.compile(r"uk (nominal|implied real|ois) spot curve(, short end)?|sveny")
_NOT_SPOT = {
    "par yields": r"\bpar\b(?! (an|pays|maturité)\b)|constant maturity|\bcmt\b|to maturity|\bytm\b|\bswap rates?\b"
    "|^(svenpy|py|dgs)$",
    "forward rates": r"forward|\bfwd|terminzins|taux à terme|^(svenf|if)$",
    "discount factors": r"discount factor|diskontfaktor|faktor diskonto|\bdf\b|\bprices?\b",
    "a model's parameters": "^(beta|tau)$",
}
_SPOT = re.compile("spot|zero|^sveny$")
_IN_PERCENT = "percent"  # the word after # that says so, where the file does not
_CONTINUOUS = "continuous"  # likewise
_NAMED_OPTIONS = 10
_REMEMBERED = 1024


def read_spot_rates(text: str, notation: Notation) -> SpotRates:
    """The curve that `FILE#WORD#...` names."""
    path, words = file_and_words(text, notation.folder)
    in_percent = any(squeezed(word) == _IN_PERCENT for word in words)
    continuous = any(squeezed(word) == _CONTINUOUS for word in words)
    words = [word for word in words if squeezed(word) not in (_IN_PERCENT, _CONTINUOUS)]
    curves = [curve for sheet in read_sheets_of_text(path) for curve in curves_in(sheet, path)]
    curve, *others = _spot_curves(curves, words, path)
    if others:
        raise _several([curve, *others], text, path)
    rates = _rates(curve, path, notation, in_percent or _says_percent(curve))
    if not in_percent and _history_in_percent(curve, curves):
        raise refusal(f"the rates of other dates are in per cent. If these are too, add #{_IN_PERCENT}.", place=path)
    assumed = []
    if curve.unitless:
        assumed.append(f"{text}: the number in {quoted(curve.unitless)} and the like is read as a maturity in years.")
    if how := _compounding(curve, continuous):
        times = _COMPOUNDING[how][1]
        rates = [math.expm1(rate if math.isinf(times) else times * math.log1p(rate / times)) for rate in rates]
        assumed.append(f"{text}: its rates are {how} compounded, and are converted to yearly effective ones.")
    yearly: list[float] = []
    within = []
    for maturity, rate, (line, _) in zip(curve.maturities, rates, curve.cells, strict=True):
        if maturity > len(yearly) + 1 + SAME_TIME:
            raise refusal(
                f"the rate for {len(yearly) + 1} years should come here. Give every year from 1, in order. "
                "A curve of a few maturities is often of par yields, which are not spot rates.",
                place=f"{path}:{line}",
            )
        if maturity > len(yearly) + 1 - SAME_TIME:
            yearly.append(rate)
        elif maturity > len(yearly) + SAME_TIME:
            within.append((maturity, rate))
    if not 1 <= len(yearly) <= limits.YEARS:
        raise refusal(f"this does not hold 1 to {limits.YEARS} years of rates. Give a rate for each year.", place=path)
    inside = tuple(point for point in within if point[0] < len(yearly))
    return SpotRates(tuple(yearly), path, within=inside, assumed=tuple(assumed))


def _compounding(curve: Curve, continuous: bool) -> str | None:
    """How often the rates compound, by the nearest label that says so, if that is not yearly."""
    if continuous or any(_KNOWN_CONTINUOUS.fullmatch(label.casefold()) for label in curve.labels):
        return "continuously"
    for label in map(_plain_words, curve.labels):
        for how, (pattern, _) in _COMPOUNDING.items():
            if re.search(pattern, label):
                return how
        if re.search(r"annual(ly)? compound|effective", label):
            break
    return None


def _rates(curve: Curve, path: Path, notation: Notation, in_percent: bool) -> list[float]:
    rates, kind = [], INTEREST._replace(listed=False)
    for line, cell in curve.cells:
        try:
            rates.append(numbers.single(cell, kind, Notation(notation.locale), -2 if in_percent else 0))
        except InputError as error:
            advice = f" If the whole curve is in per cent, add #{_IN_PERCENT}." if "ambiguous" in str(error) else ""
            raise refusal(f"{error}{advice}", place=f"{path}:{line}") from None
    return rates


@lru_cache(_REMEMBERED)
def _plain_words(label: str) -> str:
    return re.sub("(?<=[a-z])(?=[A-Z])|_", " ", label).casefold()


def _what_else(curve: Curve, path: Path) -> str | None:
    """What a curve is, if the nearest label that says so does not call it spot rates."""
    for label in map(_plain_words, (*curve.labels, path.stem)):
        if _SPOT.search(label):
            return None
        for what, pattern in _NOT_SPOT.items():
            if re.search(pattern, label):
                return what
    return None


def _spot_curves(curves: list[Curve], words: list[str], path: Path) -> list[Curve]:
    """The curves that the words leave, other than those of par yields and the like."""
    if not curves:
        raise refusal("there are no rates by maturity. Write a year and its rate on each line.", place=path)
    for word in words:
        if not (called := _called(word, curves)):
            raise refusal(f"no curve here is called {quoted(word)}. It holds {_options(curves)}.", place=path)
        curves = called
    spot = [curve for curve in curves if _what_else(curve, path) is None]
    if not spot:
        raise refusal(f"this holds {_what_else(curves[0], path)}, not spot rates. Give zero-coupon rates.", place=path)
    return spot


def _called(word: str, curves: list[Curve]) -> list[Curve]:
    """The curves with the word as a label, or else in one. The parts of a date must come in their order."""
    parts, labels = _parts(word), {label for curve in curves for label in curve.labels}
    is_date = len(parts) > 1 and (bool(_day(word)) or all(part[-1].isdigit() for part in parts))
    tests: list[Callable[[str], bool]] = [lambda label: _parts(label) == parts]
    if is_date:
        tests += [lambda label: f" {' '.join(parts)} " in f" {' '.join(_parts(label))} "]
        tests += [lambda label: (_day(label) or label) == _day(word)]
    else:
        tests += [lambda label: squeezed(label) == squeezed(word), lambda label: set(parts) <= set(_parts(label))]
    for test in tests:
        if found := set(filter(test, labels)):
            return [curve for curve in curves if not found.isdisjoint(curve.labels)]
    return []


def _parts(label: str) -> list[str]:
    return [part.lstrip("0") or "0" for part in re.findall(r"\w+", _plain_words(label))]


def _day(text: str) -> date | int | None:
    """The date that some text can only be."""
    try:
        return dates.parse(text, Notation())
    except InputError:
        return None


def _several(curves: list[Curve], text: str, path: Path) -> InputError:
    """The refusal of several curves. For a history it shows the whole option, with the last row's date."""
    advice = f"Pick one by adding {_options(curves)}."
    if len({_date_of(curve) for curve in curves}) > 1 and (last := _date_of(curves[-1])):
        unit = f"#{_IN_PERCENT}" if f"#{_IN_PERCENT}" not in text and _history_in_percent(curves[-1], curves) else ""
        advice = f'Pick one date, as in --spot-rates "{text}#{last}{unit}".'
    return refusal(f"this holds {len(curves):,} curves. {advice}", place=path)


def _date_of(curve: Curve) -> str:
    return next(filter(DATE.search, curve.labels), "")


def _says_percent(curve: Curve) -> bool:
    return any(_PERCENT.search(_plain_words(label)) for label in curve.labels)


def _history_in_percent(curve: Curve, curves: list[Curve]) -> bool:
    """Whether the same curve on any date is too high to be fractions, though nothing says that it is in per cent."""
    day = _date_of(curve)
    if not day or _says_percent(curve) or any(cell.endswith("%") for _, cell in curve.cells):
        return False
    others = set(curve.labels) - {day}
    history = (other for other in curves if others.issubset(other.labels))
    return any(all(abs(numbers.plain(cell) or 0) > INTEREST.bare for _, cell in other.cells[-2:]) for other in history)


def _options(curves: list[Curve]) -> str:
    """The labels that tell the curves apart: their sheets first, then their own headers."""
    sheets = dict.fromkeys(curve.labels[-1] for curve in curves)
    shared = set.intersection(*(set(curve.labels) for curve in curves)) if len(curves) > 1 else set()
    own = (next((x for x in c.labels if x not in shared and is_key(x)), "") for c in curves)
    names = [f"#{name[:50]}" for name in (sheets if len(sheets) > 1 else dict.fromkeys(own)) if name]
    if len(names) > _NAMED_OPTIONS:
        names = [*names[:_NAMED_OPTIONS], "others"]
    return listed(names) if names else "a header to each column, and then #HEADER"
