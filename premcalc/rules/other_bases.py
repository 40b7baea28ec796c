"""The reserve and experience bases. Each is the same book, with its `reserve_` or `experience_` fields in place."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from premcalc import limits
from premcalc.arrays import Mask
from premcalc.book.book import Book, FieldColumn
from premcalc.book.fields import FIELDS, MORTALITY, RIVALS, Key
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.relative_values import is_relative, made_absolute
from premcalc.book.written_transitions import WrittenTransitions, two_states
from premcalc.contract.basis import Basis
from premcalc.contract.policies import Policies
from premcalc.errors import Problem
from premcalc.year_lists import YearLists

_UNDERWRITTEN = {"rating": "times 110%", "flat_extra": "plus 1", "age_shift": "plus 2"}


def changes(book: Book, basis: str) -> list[Key]:
    """The columns that change an assumption for a basis."""
    return [key for key in book.columns if FIELDS[key.field].varies and key.field.startswith(f"{basis}_")]


def on_basis(book: Book, basis: str) -> Book:
    """The book as a basis sees it. What that leaves out is inherited, except that reserves inherit no lapses."""
    columns = {key: column for key, column in book.columns.items() if not FIELDS[key.field].varies}
    given = {Key(FIELDS[key.field].varies, key.life): book.columns[key] for key in changes(book, basis)}
    given, empty = made_absolute(given, columns), FieldColumn.empty(book.size)
    if basis == "reserve":
        columns.pop(Key("lapse"), None)

    def put(key: Key, column: FieldColumn, rows: Mask) -> None:
        columns[key] = column if rows.all() else column.where(rows, columns.get(key, empty))

    for key in sorted(given, key=lambda key: key.life):
        replaced = [Key(rival) for rival in RIVALS.get(key.field, ())]
        if not key.life:
            replaced += [Key(key.field, life) for life in range(1, limits.LIVES + 1)]
        for old in columns.keys() & replaced:
            put(old, empty, given[key].filled())
        put(key, given[key], given[key].filled())
    return Book(book.size, columns, book.lives)


def other_basis(
    group: PolicyGroup, name: str, policies: Policies, resolve: Callable[[PolicyGroup], Policies | None]
) -> Basis | None:
    """One of the other bases, or None where it is that of pricing. Its problems become the group's."""
    changed = {FIELDS[key.field].varies for key in changes(group.book, name) if group.given(key.field, key.life)}
    if not changed:
        return policies.basis.without_lapses() if name == "reserve" and policies.basis.lapses else None
    if {"interest", "spot_rates"} <= changed:
        group.refuse(f"{name}_spot_rates", f"{name}_interest is given too. Keep one of them.")
    if "transitions" in changed and _moves(group.value(f"{name}_transitions")) != _moves(group.value("transitions")):
        group.refuse(f"{name}_transitions", "its moves differ from those of transitions. List the same moves in both.")
        return None
    seen = PolicyGroup(on_basis(group.book.take(group.index), name), slice(0, group.size))
    found = resolve(seen)
    for warning, rows in seen.warnings.items():
        group.warn(f"on the {name} basis, {warning}", rows & np.logical_not(group.warnings.get(warning, False)))
    _warn_of_erased_ratings(group, seen, name)
    for row in seen.faults.keys() - group.faults.keys():
        group.faults[row] = [_renamed(problem, name, changed) for problem in seen.faults[row]]
    return replace(found.basis, lives_of=name if changed.intersection(MORTALITY) else "pricing") if found else None


def _warn_of_erased_ratings(group: PolicyGroup, seen: PolicyGroup, basis: str) -> None:
    """A plain value replaces what underwriting gave a life, where the user may have meant a margin on top of it."""
    for field, example in _UNDERWRITTEN.items():
        usual = FIELDS[field].default_number
        for life in range(1, group.lives + 1):
            plain = group.choices(f"{basis}_{field}", lambda value: value is not None and not is_relative(value), life)
            if not plain.any():
                continue
            own, own_list = group.floats(field, usual, life), group.yearly(field, life)
            differs = (seen.floats(field, usual, life) != own) | _differ(seen.yearly(field, life), own_list)
            group.warn(
                f"{basis}_{field} replaces the life's own {field}, which then has no part in that basis. "
                f"To keep it and add a margin, write {basis}_{field} as in {example}.",
                plain & differs & ((own != usual) | bool(own_list)),
            )


def _differ(first: YearLists | None, second: YearLists | None) -> Mask | bool:
    if not first or not second:
        return first is not second
    year = np.arange(max(len(first.table), len(second.table)))[:, None]
    return np.asarray((first.at(year) != second.at(year)).any(axis=0))


def _moves(written: WrittenTransitions | None) -> set[tuple[str, str] | None]:
    return {two_states(item.key.casefold()) for item in written.items} if written else set()


def _renamed(problem: Problem, basis: str, changed: set[str]) -> Problem:
    if problem.field.partition("[")[0].rstrip("0123456789") in changed:
        return problem._replace(field=f"{basis}_{problem.field}")
    return problem._replace(message=f"on the {basis} basis, {problem.message}")
