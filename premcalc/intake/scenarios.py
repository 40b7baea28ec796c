"""`--scenarios`: each scenario's name, and the fields that it changes."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from premcalc import limits
from premcalc.book.book import FieldColumn
from premcalc.book.fields import RIVALS, VALUATION_TIMES, Key
from premcalc.errors import InputError, Problem, refusal
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.field_columns import record_columns
from premcalc.readers.policies.records import Record

_FORM = "Write each scenario's name, then what it changes, as in heavier: {rating: times 110%}."
_BUILDS_UP = {
    **dict.fromkeys(("bonus", "bonus_on_bonus"), "vested_bonus"),
    **dict.fromkeys(
        ("fund_return", "fund_charge", "allocation", "account_fee", "cover_charge", "withdrawals"), "account_value"
    ),
}
_FIXED = ("id", "count", "currency", "product")


class Scenario(NamedTuple):
    """`changes` has columns of one row, and `written` their text."""

    name: str
    changes: Mapping[Key, FieldColumn] = {}
    written: Mapping[str, str] = {}

    def gives(self, field: str) -> bool:
        """Whether it changes a field."""
        return any(key.field == field for key in self.changes)

    def said(self, text: str) -> str:
        """A warning or a problem's message, with the scenario that it arose in unless that is the base."""
        return text if self.name == BASE.name else f"in the scenario {self.name}, {text}"

    def problems(self, found: Iterable[Problem]) -> list[Problem]:
        """Some problems, each said to be this scenario's."""
        return [problem._replace(message=self.said(problem.message)) for problem in found]

    def cautions(self, fields: Collection[str]) -> Iterator[str]:
        """Where it may change less or more than its writer meant, in a book with some fields."""
        changed = dict.fromkeys(key.field for key in self.changes)
        for field in changed:
            own = [name for name in (f"reserve_{field}", *RIVALS.get(f"reserve_{field}", ())) if name in fields]
            if own and not self.gives(own[0]):
                yield (
                    f"the scenario {self.name} changes {field}, but not {own[0]}. "
                    "Unless that is written with times, plus or minus, change it too to move the reserves."
                )
            if (
                field in _BUILDS_UP
                and _BUILDS_UP[field] not in fields
                and any(name in fields for name in VALUATION_TIMES)
            ):
                yield (
                    f"the scenario {self.name} changes {field} for the years already past too, "
                    f"except on a client's page. Give {_BUILDS_UP[field]} to keep the past as it was."
                )


BASE = Scenario("base")


def read_scenarios(given: object, locale: Locale | None) -> list[Scenario]:
    """The base, and then those of a YAML file or of a mapping."""
    if given is None:
        return [BASE]
    path = Path(given) if isinstance(given, str | PathLike) else None
    named: Any = _document(path) if path else given
    if not isinstance(named, Mapping) or not named:
        raise refusal(f"this is not a mapping of scenarios. {_FORM}", "--scenarios", path or "")
    if len(named) > limits.SCENARIOS:
        raise refusal(f"there are over the limit of {limits.SCENARIOS:,}. Make several runs.", "--scenarios")
    scenarios, lines = [BASE], getattr(named, "lines", {})
    problems = [
        (line, Problem("this name is repeated. Keep one.", name)) for name, line in getattr(named, "repeated", ())
    ]
    for name, fields in named.items():
        name, line = str(name), lines.get(name, 0)
        if name.startswith("x-") or (name.casefold() == BASE.name and not fields):
            continue
        if name.casefold() == BASE.name:
            problems.append((line, Problem("the base is the run with no changes. Give this another name.", name)))
        elif not isinstance(fields, Mapping) or not fields:
            problems.append((line, Problem(f"it changes nothing. {_FORM}", name[:60])))
        else:
            record = Record(fields, line)
            changes = record_columns(record, locale, path.parent if path else Path())
            problems += [*record.problems, *_unfit(record, changes)]
            scenarios.append(Scenario(name, changes, {str(key): str(cell) for key, cell in record.cells.items()}))
    if problems:
        raise InputError(*(problem._replace(place=f"{path}:{line}" if path else "") for line, problem in problems))
    return scenarios


def _document(path: Path) -> Any:
    from premcalc.readers.policies.yaml_policies import only_document

    return only_document(path, limits.SCENARIOS + 1)


def _unfit(record: Record, changes: Mapping[Key, FieldColumn]) -> list[tuple[int, Problem]]:
    fixed = "a scenario changes the same policies, and not what they are. Drop this field."
    found = [(key, text) for key, column in changes.items() for text in column.problems.values()]
    found += [(key, fixed) for key in changes if key.field in _FIXED]
    found += [(key, "it has no value. Give one, or drop it.") for key, own in changes.items() if not own.filled()[0]]
    return [(record.line_of(str(key)), Problem(text, str(key))) for key, text in found]
