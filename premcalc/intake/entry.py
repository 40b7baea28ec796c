"""One policy as a user asked for it: a file, flags over it, and the place to blame for each problem."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from premcalc.arrays import compact, constant
from premcalc.book.book import OF_A_LIFE, Book, FieldColumn
from premcalc.book.fields import FIELDS, Key
from premcalc.book.layers import overlaid, underlaid
from premcalc.book.lookups import Lookup
from premcalc.errors import InputError, Problem, refusal
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.field_columns import record_columns
from premcalc.readers.policies.records import ONCE_OR_EACH, Record
from premcalc.rules.life_words import MISSING

if TYPE_CHECKING:
    from premcalc.intake.key_values import OtherColumns

SHEETS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
_AGED = ("age", "born")


def as_flag(problem: Problem) -> Problem:
    """A problem under the name of its flag: `--age (life 2)`."""
    if problem.field.partition("[")[0] in FIELDS and "[" in problem.field:
        return problem._replace(field=f"--{problem.field}")
    field = problem.field.rstrip("0123456789")
    if field not in FIELDS and field != "ages":
        return problem
    life = problem.field[len(field) :]
    flag = "--" + field.replace("_", "-")
    return problem._replace(field=f"{flag} (life {life})" if life else flag)


class Entry:
    """`flags` says whether `fields` came from the command line, and so what messages call them.

    `defaults` is a file of fields for whatever a policy leaves out, and `plans` one of products by their codes.
    """

    def __init__(
        self,
        file: Path | None,
        fields: Mapping[str, Any],
        locale: Locale | None,
        flags: bool = False,
        defaults: Path | None = None,
        plans: Path | None = None,
    ) -> None:
        self.file, self.flags, self.locale, self.plans = file, flags, locale, None
        self.warnings, self.rows = list[str](), {"read": 1, "excluded": 0, "failed": 0, "priced": 1}
        if plans:
            from premcalc.readers.policies.plans import Plans

            self.plans = Plans(plans, locale)
        self.given = Record({name: value for name, value in fields.items() if value is not None})
        self.overrides = record_columns(self.given, locale, plans=self.plans)
        self._problems = [self._from_fields(problem) for _, problem in self.given.problems]
        self.defaults_file = defaults
        self.defaults = self._read_defaults(defaults, locale) if defaults else {}
        self.written = Record({})
        if file is not None:
            try:
                self.written = _only_policy(file, "a quote is of one. Use premcalc batch, or choose one with --where.")
            except InputError as error:
                raise InputError(*error.problems, *self.flag_problems()) from None
        self._problems += [problem._replace(place=f"{file}:{line}") for line, problem in self.written.problems]
        self.columns = record_columns(self.written, locale, file.parent if file else Path(), self.plans)

    def _read_defaults(self, file: Path, locale: Locale | None) -> dict[Key, FieldColumn]:
        record = _only_policy(file, "the defaults are the fields of one. Keep those that all policies share.")
        columns = record_columns(record, locale, file.parent, self.plans)
        for problem in [*(problem for _, problem in record.problems), *_unreadable(columns)]:
            self._problems.append(problem._replace(place=f"{file}:{record.line_of(problem.field)}"))
        return {key: column for key, column in columns.items() if not column.problems}

    def flag_problems(self) -> list[Problem]:
        """What is wrong with the flags and the defaults on their own."""
        return [*self._problems, *map(self._from_fields, _unreadable(self.overrides))]

    def given_values(self) -> dict[Key, Any]:
        """The value of each field that the flags or the defaults give to every policy."""
        return {key: column.values[column.codes[0]] for key, column in (self.defaults | self.overrides).items()}

    def book(
        self, varied: Mapping[Key, FieldColumn] | None = None, changes: Mapping[Key, FieldColumn] | None = None
    ) -> Book:
        """The file's policy with the flags over it, and over those any `varied` columns, with a row for each of theirs.

        Flags that give every age say how many lives there are. A scenario's `changes` go over all.
        """
        varied, changes = varied or {}, changes or {}
        size = max((len(column.codes) for column in varied.values()), default=1)
        flags, own = (_repeated(columns, size) for columns in (self.overrides, self.columns))
        written = underlaid(Book(size, own), {**flags, **varied, **changes}, self.defaults)
        lives = np.maximum(written.lives, self.written.lives)
        if self.given.lives and any(Key(field, self.given.lives) in self.overrides for field in ("age", "born")):
            lives = constant(self.given.lives, size)
        elif self.given.lives not in (0, lives[0]) and lives[0] > 1:
            field = next(key.field for key in self.overrides if key.life)
            message = f"it is given for {self.given.lives} lives, but {self.file} has {lives[0]}. {ONCE_OR_EACH}"
            self._problems.append(self._from_fields(Problem(message, field)))
        book = Book(size, written.columns, compact(np.maximum(lives, self.given.lives)))
        return _looked_up(overlaid(book, (flags, OF_A_LIFE), (varied, OF_A_LIFE), scenario=changes), None)

    def over(
        self, book: Book, others: "OtherColumns | None" = None, changes: Mapping[Key, FieldColumn] | None = None
    ) -> Book:
        """A book with its product files and the defaults under it, the flags over it, and any `changes` on top.

        Its rows may differ in their lives, so only ages add any. Lookups may be keyed by its `others`.
        """
        flags = _repeated(self.overrides, book.size)
        top = _repeated(changes or {}, book.size)
        return _looked_up(overlaid(underlaid(book, flags | top, self.defaults), (flags, _AGED), scenario=top), others)

    def problems(self, faults: Iterable[Problem] = ()) -> list[Problem]:
        """Every mistake, each with its place."""
        aside = self.given.set_aside | self.written.set_aside
        faults = (f for f in faults if not (f.message.startswith(MISSING) and f.field.rstrip("0123456789") in aside))
        return [*self._problems, *map(self._placed, faults)]

    def _placed(self, problem: Problem) -> Problem:
        flagged = problem.field.partition("[")[0] in map(str, self.overrides) or problem.field.startswith("-")
        if self.file is None or flagged:
            return self._from_fields(problem)
        return problem._replace(place=f"{self.file}:{self.written.line_of(problem.field)}")

    def _from_fields(self, problem: Problem) -> Problem:
        return as_flag(problem) if self.flags else problem


def _looked_up(book: Book, others: "OtherColumns | None") -> Book:
    if not any(isinstance(value, Lookup) for column in book.columns.values() for value in column.values):
        return book
    from premcalc.intake.looking_up import looked_up

    return looked_up(book, others)


def _repeated(columns: Mapping[Key, FieldColumn], size: int) -> dict[Key, FieldColumn]:
    return {key: column.repeated(size) for key, column in columns.items()}


def _unreadable(columns: Mapping[Key, FieldColumn]) -> list[Problem]:
    return [Problem(text, str(key)) for key, column in columns.items() for text in column.problems.values()]


def _only_policy(file: Path, advice: str) -> Record:
    from premcalc.readers.policies.yaml_policies import read_records

    if file.suffix.lower() in SHEETS:
        raise refusal("this takes one policy in YAML or JSON. For a sheet, use premcalc batch.", place=file)
    records = read_records(file, file)
    if len(records) > 1:
        raise refusal(f"this holds {len(records):,} policies, and {advice}", place=file)
    return records[0]
