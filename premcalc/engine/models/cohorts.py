"""From policies to cohorts: the different groups of lives among them, each followed only once."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, constant, distinct, groups, nonzero, take
from premcalc.engine.models.copula_lives import Coupled
from premcalc.engine.models.independent_lives import Independent
from premcalc.engine.models.lifetimes import Life, Lifetimes
from premcalc.mortality.dependence import CommonShock, Copula
from premcalc.policy.policies import Policies
from premcalc.policy.status import State, members

_CELLS = 120_000  # cohorts × years followed at once


class Position(NamedTuple):
    """Where policies stand: the years since issue and who is alive.

    Two things about the past still matter. `paid` is the premiums paid so far, in years' premiums, and
    `level` the level at which a guaranteed annuity began.
    """

    since: NDArray[Any]
    state: State
    paid: Floats
    level: Floats

    @classmethod
    def of(cls, policies: Policies, since: NDArray[Any] | None = None, state: State | None = None) -> "Position":
        """A position with no past. By default, that at issue."""
        size = len(policies)
        since = constant(0, size) if since is None else since
        return cls(since, state or policies.status.everyone, constant(0.0, size), constant(1.0, size))

    def take(self, rows: Rows) -> "Position":
        """The given rows."""
        return Position(take(self.since, rows), self.state, take(self.paid, rows), take(self.level, rows))


class Cohorts:
    """`number` is each policy's cohort, and `examples` a policy of each cohort."""

    def __init__(self, policies: Policies, position: Position, *more: NDArray[Any]) -> None:
        self.policies, self.state = policies, position.state
        self.copula = policies.dependence if isinstance(policies.dependence, Copula) else None
        since, never = position.since, constant(0, len(policies))
        self.lives: dict[int, tuple[Floats, NDArray[Any]]] = {}
        for life in range(2) if self.copula else members(position.state):
            age = policies.ages[life]
            if nonzero(since) and policies.mortality[life].by_age_only and not self.copula:
                self.lives[life] = age + since, never
            else:
                self.lives[life] = age, since
        self.number, self.examples = distinct(*(key for keys in self.lives.values() for key in keys), *more)

    def lifetimes(self, rows: Ints) -> Lifetimes:
        """The lives of the given policies."""
        policies, shock = self.policies, self.policies.dependence
        lives = {
            life: Life(policies.mortality[life], take(age, rows), take(since, rows), bool(self.copula))
            for life, (age, since) in self.lives.items()
        }
        if self.copula:
            return Coupled(lives, policies.status, self.state, self.copula)
        return Independent(lives, policies.status, self.state, shock.force if isinstance(shock, CommonShock) else 0)

    def blocks(self, years: Ints, effort: int = 1) -> Iterator[tuple[Rows, Ints, Ints]]:
        """Parts that fit in memory: their policies, each one's cohort in the part, and those cohorts' examples.

        `effort` is how many values the work keeps for each year of a cohort.
        """
        longest = max(int(years.max()), 1)
        effort *= len(self.policies.status.states(self.state))
        size = max(_CELLS * 16 // (longest * max(effort, 16)), 1)
        if len(self.examples) <= size:
            yield slice(0, len(years)), self.number, self.examples
            return
        for rows in groups(self.number // size):
            first = int(self.number[rows][0]) // size * size
            yield rows, self.number[rows] - first, self.examples[first : first + size]


def lives_at_issue(policies: Policies) -> Lifetimes:
    """The lives of the first policy, all alive at time 0."""
    return Cohorts(policies, Position.of(policies)).lifetimes(np.zeros(1, np.int64))


def whole_years(years: int, frequency: int = 1) -> Floats:
    """The times from 0 to `years`, `frequency` to a year, as all cohorts share them."""
    return (np.arange(years * frequency + 1) / frequency)[:, None]


def state_chances(policies: Policies, position: Position, year: Ints) -> dict[State, Floats]:
    """The chance of being in force in each state at an anniversary, given the position."""
    cohorts, ahead = Cohorts(policies, position), year - position.since
    found = {state: np.zeros(len(policies)) for state in policies.status.states(position.state)}
    for rows, cohort, examples in cohorts.blocks(ahead):
        chances = cohorts.lifetimes(examples).chances(whole_years(max(int(ahead[rows].max()), 1)))
        for state, chance in chances.items():
            found[state][rows] = chance[ahead[rows], cohort]
    return found
