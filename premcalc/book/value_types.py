"""The kinds of value that a field can hold. `premcalc.readers.policies.field_values` has a parser for each."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

_NEAR_A_MONTH = 1e-3


class Number(NamedTuple):
    """A number from `low` to `high`.

    A rate may be written without % only up to `bare`. `listed` numbers may also be given year by year,
    and `words` stand for numbers, or for no value. Some years may be given `until_age`, as `to 65`.
    """

    unit: Literal["amount", "years", "months", "rate", "per mille", "plain"]
    low: float
    high: float
    whole: bool = False
    bare: float = 0
    listed: bool = False
    words: Mapping[str, float | None] = {}
    until_age: bool = False
    semicolons: bool = False
    """Whether only semicolons separate its years, because commas could be taken to separate lives."""
    pairs: bool = False
    """Whether a typed `2,1` is as likely to be two whole numbers as one with a decimal comma."""
    whole_months: bool = False
    """Whether its years must be a whole number of months."""

    def between_steps(self, numbers: Any) -> Any:
        """Whether a number, or each of an array, is not as whole as it must be. 1.5833 years is 19 months."""
        if self.whole_months:
            return abs(numbers * 12 - np.rint(numbers * 12)) > _NEAR_A_MONTH
        return self.whole & (numbers % 1 != 0)


class Choice(NamedTuple):
    """One of some values, each with its synonyms."""

    options: Mapping[object, tuple[str, ...]]


class Phrase(NamedTuple):
    """A value with a grammar of its own, named by the parser that reads it."""

    grammar: Literal[
        "text", "date", "status", "order", "while", "alive", "mortality", "improvement", "spot rates",
        "dependence", "reserve method", "years", "payments", "states", "transitions",
    ]  # fmt: skip
    examples: tuple[str, ...] = ()


Kind = Number | Choice | Phrase


class StatusValue(NamedTuple):
    """A `status` as written: its name, with the K of `at-least:K` or the sequence of `order:1,2`."""

    name: str
    at_least: int = 0
    order: tuple[str, ...] = ()


class UntilAge(NamedTuple):
    """A length of time that ends at an age of life 1. With none, it is for life."""

    age: int | None

    def __str__(self) -> str:
        return "life" if self.age is None else f"to {self.age}"


@dataclass(frozen=True)
class Relative:
    """A value that starts from another: that one times `factor`, plus `shift`. `text` is as it was written."""

    factor: float
    shift: float
    text: str

    def __str__(self) -> str:
        return self.text

    def of(self, value: Any) -> Any:
        """What a number, or an array of them, becomes."""
        return value * self.factor + self.shift


class Repeating(tuple[float, ...]):
    """A list by year that ends in `for`, so that its writer may not expect its last value to go on."""


@dataclass(frozen=True)
class Shares:
    """Shares of the benefit by year, where a field would otherwise take amounts."""

    values: tuple[float, ...]

    def __str__(self) -> str:
        return "; ".join(f"{100 * share:.12g}%" for share in self.values)


class SpotRates(NamedTuple):
    """Yearly spot rates for 1, 2, ... years.

    `within` has the (time, rate) points between whole years, and `assumed` says what reading them took for granted.
    """

    rates: tuple[float, ...]
    path: Path | None = None
    within: tuple[tuple[float, float], ...] = ()
    assumed: tuple[str, ...] = ()


class ReserveMethod(NamedTuple):
    """A `reserve_method`, with Zillmer's rate, and the `years` that recover his allowance, where 0 is all."""

    name: str
    rate: float = 0
    years: int = 0

    @property
    def needs_whole_life(self) -> bool:
        """Whether it is defined by the premium of whole-life cover on the same status."""
        return self.name in ("crvm", "illinois", "canadian")

    @property
    def needs_whole_years(self) -> bool:
        """Whether its rule counts years of premiums, and so says nothing of a term in months."""
        return self.needs_whole_life or self.name == "new-jersey"

    def __str__(self) -> str:
        period = f",years={self.years}" if self.years else ""
        return f"zillmer:{self.rate * 100:.12g}%{period}" if self.name == "zillmer" else self.name
