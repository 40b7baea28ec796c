"""Scenarios as a client sees them: the same premiums, and side by side what they could come to."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from premcalc.reports.document import Column, Section
from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.field_words import field_name
from premcalc.reports.sections.savings_words import at_the_end, runs_out

_COMPARED = {
    "surrender_value": later("What leaving would pay, in each scenario"),
    "death_benefit": later("What a claim would pay, in each scenario"),
}


class Illustrated(NamedTuple):
    """The policy under a `scenario` of some `changes`, with its illustration and the holder's return, or NaN."""

    scenario: str
    changes: Mapping[str, str]
    case: QuotedPolicy
    table: Section
    maturity_return: float

    @property
    def name(self) -> str:
        """The scenario's, for a client."""
        return self.scenario if self.changes else tr("As assumed")

    def by_row(self, name: str) -> dict[float, float | None]:
        """A column of the table, by its year or month. It is empty if the table has no such column."""
        times = _times(self.table)
        return {
            time: value
            for c in self.table.columns
            if c.name == name
            for time, value in zip(times, c.values, strict=True)
        }


def _times(table: Section) -> Sequence[float]:
    """Each row's year, or its month where the rows are months."""
    return table.columns[table.keys - 1].values


def _start(each: Sequence[Illustrated]) -> float:
    """The first year or month that they all have."""
    return float(max(_times(own.table)[0] for own in each))


def in_order(each: Sequence[Illustrated]) -> list[Illustrated]:
    """From the lowest to the highest."""

    def size(own: Illustrated) -> float:
        return sum(value or 0 for name in _COMPARED for time, value in own.by_row(name).items() if time >= start)

    start = _start(each)
    return sorted(each, key=size)


def compared(each: Sequence[Illustrated], rows: int | None) -> Iterator[Section]:
    """A table for each figure that differs, of at most so many rows.

    Only an account's surrender values are compared: a method's would rest on another premium in each scenario.
    """
    longest = max((own.table for own in each), key=lambda table: _times(table)[-1])
    ordered, start = in_order(each), _start(each)
    first = sum(time < start for time in _times(longest))
    keys = [column._replace(values=column.values[first:rows]) for column in longest.columns[: longest.keys]]
    for name, title in _COMPARED.items():
        columns = []
        for at, own in enumerate(ordered):
            by_time = own.by_row(name)
            columns.append(Column(f"scenario {at}", own.name, "money", [by_time.get(time) for time in keys[-1].values]))
        differs = any(column.values != columns[0].values for column in columns)
        if differs and (name == "death_benefit" or each[0].case.contract.account):
            note = tr("None of these is guaranteed. The premiums are the same unless a scenario says otherwise.")
            yield Section(name, tr(title), [*keys, *columns], [note], len(keys))


def described(each: Sequence[Illustrated]) -> Iterator[str]:
    """What each scenario changes, and what comes of that."""
    for own in in_order(each):
        changes = "; ".join(f"{field_name(key)} {text}" for key, text in own.changes.items())
        parts = [f"{own.name}: {changes}." if changes else f"{own.name}."]
        if own.case.contract.account and own.case.account.runs_out:
            parts.append(runs_out(own.case))
        else:
            parts += at_the_end(own.case, own.maturity_return)
        yield " ".join(parts)
