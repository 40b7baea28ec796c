"""Parses a `payments` list. A mistake in one item stays with it, so that it can be told with its own line."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from premcalc import limits
from premcalc.book.fields import AMOUNT, FIELDS
from premcalc.book.value_types import Choice, Number
from premcalc.book.written_payments import WrittenPayments
from premcalc.contract.riders import WrittenPayment
from premcalc.errors import InputError
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Notation, tidy
from premcalc.readers.notation.ranges import expand_range, split_list, year_range
from premcalc.readers.policies.nested_values import keyed_values, nested_in
from premcalc.readers.policies.words import choose, name_in, text_of

_SHARE = Number("rate", 0, 100, bare=1, listed=True)
_ANNIVERSARY = Number("years", 0, limits.YEARS, whole=True)
_WAITING = Number("years", 0, limits.YEARS)
_EXAMPLE = "[{upon: 1, share: 100%}, {at: 5, amount: 1000}]"


def payment_list(text: str, notation: Notation) -> WrittenPayments:
    """From JSON, or YAML's flow style."""
    items = nested_in(text, "payments")
    items = [items] if isinstance(items, Mapping) else items
    if not isinstance(items, list) or not all(isinstance(item, Mapping) for item in items):
        raise InputError(f"this takes a list with a mapping for each payment, as in {_EXAMPLE}.")
    if len(items) > limits.PAYMENTS:
        raise InputError(
            f"there are {len(items):,} payments, and the limit is {limits.PAYMENTS}. Join some, with lists."
        )
    return WrittenPayments(tuple(_payment(item, notation) for item in items), json.dumps(items, ensure_ascii=False))


def by_year(cell: object, kind: Number, notation: Notation) -> tuple[float, ...]:
    """A number or a list by year, as a list."""
    if isinstance(cell, Mapping) or (isinstance(cell, list) and not all(isinstance(item, str) for item in cell)):
        raise InputError("this takes a value, or a list of plain values. Remove the nesting or the empty item.")
    return tuple(numbers.yearly(cell, kind, notation))


def _names(cell: object) -> tuple[str, ...]:
    items = split_list(cell)
    if isinstance(cell, Mapping) or not items or not all(isinstance(item, str) and item.strip() for item in items):
        raise InputError("this takes a name, or a list of them. Remove the nesting or the empty item.")
    return tuple(map(name_in, items))


def _anniversaries(cell: object, notation: Notation) -> tuple[int, ...]:
    items = [year for item in _names(cell) for year in expand_range(item, limits.YEARS + 1) or [item]]
    years = tuple(int(by_year(item, _ANNIVERSARY, notation)[0]) for item in items)
    if len(set(years)) < len(years):
        raise InputError("an anniversary is repeated. Name each once.")
    return years


def _waiting(cell: object, notation: Notation) -> float:
    count, _, unit = tidy(text_of(cell)).partition(" ")
    parts = {"month": 12, "week": 365.25 / 7, "day": 365.25}.get(unit.lower().removesuffix("s"))
    return by_year(count, _WAITING, notation)[0] / parts if parts else by_year(cell, _WAITING, notation)[0]


def _one_of(cell: object, field: str) -> Any:
    kind = FIELDS[field].kind
    assert isinstance(kind, Choice)
    return choose(text_of(cell), kind.options)


def _payment(item: Mapping[str, Any], notation: Notation) -> WrittenPayment:
    given = {key.strip().lower(): cell for key, cell in item.items()}
    readers: dict[str, Callable[[Any], Any]] = {
        "name": text_of,
        "while": _names,
        "upon": _names,
        "at": lambda cell: _anniversaries(cell, notation),
        "amount": lambda cell: by_year(cell, AMOUNT._replace(listed=True), notation),
        "share": lambda cell: by_year(cell, _SHARE, notation),
        "frequency": lambda cell: _one_of(cell, "annuity_frequency"),
        "paid": lambda cell: _one_of(cell, "claims_paid" if "upon" in given else "annuity_paid"),
        "years": lambda cell: year_range(text_of(cell)),
        "waiting": lambda cell: _waiting(cell, notation),
    }
    found, problems = keyed_values(given, readers, "a payment")
    found["states"], found["of_benefit"] = found.pop("while", ()), "share" in given
    found["amounts"] = found.pop("amount", ()) + found.pop("share", ())
    payment = WrittenPayment(**found)
    return payment._replace(problems=tuple(problems or _contradictions(payment, set(given))))


def _contradictions(payment: WrittenPayment, keys: set[str]) -> list[tuple[str, str]]:
    found = []
    if not keys & {"while", "upon", "at"}:
        found.append(("", "it does not say when it is paid. Give upon, at or while."))
    if {"upon", "at"} <= keys:
        found.append(("at", "a payment is made upon an event or at a date, not both. Make it two payments."))
    if len(keys & {"amount", "share"}) != 1:
        found.append(("", "it needs one size. Give amount, for money, or share, for a part of the benefit."))
    elif not any(payment.amounts):
        found.append(("", "it is 0 in every year. Give its size, or remove it."))
    elif payment.at and len(payment.amounts) not in (1, len(payment.at)):
        found.append(("at", "the sizes do not match the anniversaries. Give one size, or one for each."))
    if "upon" in keys:
        kind, unfit = "upon an event", {"frequency", "waiting"}
    elif "at" in keys:
        kind, unfit = "at an anniversary", {"frequency", "waiting", "paid", "years"}
    else:
        return found
    found += [(key, f"a lump sum {kind} has no {key}. Remove this key.") for key in sorted(keys & unfit)]
    return found
