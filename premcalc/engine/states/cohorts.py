"""From policies to cohorts: the different groups of lives among them, each followed only once."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, constant, distinct, nonzero, slices, take
from premcalc.contract.markov_chain import Chain
from premcalc.contract.policies import Policies
from premcalc.contract.status import State, members
from premcalc.contract.timing import SAME_INSTANT
from premcalc.engine.states.lapsing import Lapsing, Persistency
from premcalc.engine.states.lives.copula import Coupled
from premcalc.engine.states.lives.independent import Independent
from premcalc.engine.states.lives.integrated import Integrated
from premcalc.engine.states.lives.lifetimes import Life, Lifetimes, Origin
from premcalc.engine.states.lives.uniform_deaths import MOST_LIVES, UniformDeaths
from premcalc.engine.states.markov.chain_of_lives import chain_of_lives
from premcalc.engine.states.quadrature import ORDER
from premcalc.engine.states.state_model import StateModel
from premcalc.mortality.dependence import CommonShock, Copula
from premcalc.mortality.fractional import Interpolated

if TYPE_CHECKING:
    from premcalc.engine.states.markov.chain_model import Markov

_STEEP_PIECES = 12  # about how many more pieces a year of a chain has, on average over a lifetime
_CELLS = 400_000  # instants of all cohorts that are looked at together, where only the last is wanted


class Position(NamedTuple):
    """Where policies stand: the years since issue and who is alive.

    Two things about the past still matter. `paid` is the premiums of 1 a year that were paid before a death
    stopped them, and `level` the level at which a guaranteed annuity began.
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

    @property
    def year(self) -> Ints:
        """The year that each policy is in, counted from 0."""
        return self.since if self.since.dtype.kind == "i" else np.floor(self.since).astype(np.int64)

    @property
    def part(self) -> Floats:
        """The fraction of that policy year that has passed."""
        return constant(0.0, len(self.since)) if self.since.dtype.kind == "i" else self.since - np.floor(self.since)

    def take(self, rows: Rows) -> "Position":
        """The given rows."""
        return Position(take(self.since, rows), self.state, take(self.paid, rows), take(self.level, rows))


class Cohorts:
    """The lives of some policies at a position. Policies that agree in the `columns` are of one cohort."""

    def __init__(self, policies: Policies, position: Position) -> None:
        self.policies, self.state, self.begin = policies, position.state, position.part
        basis = policies.basis
        self.copula = basis.dependence if isinstance(basis.dependence, Copula) else None
        self.chain, self._first = _chain(policies), position.year
        self.lives: dict[int, tuple[Floats, NDArray[Any]]] = {}
        followed = range(2) if self.copula else members(position.state)
        for life in () if self.chain else followed:
            age = basis.ages[life]
            if nonzero(position.since) and basis.mortality[life].by_age_only and not self.copula:
                self.lives[life] = age + position.year, self.begin
            else:
                self.lives[life] = age, position.since
        self.columns = [c for life, own in self.lives.items() for c in (*basis.mortality[life].columns, *own)]
        if self.chain:
            self.columns = [self.begin, *self.chain.columns_from(self._first)]
        self.persistency = None
        if basis.lapses and not policies.lapses_by_state:
            self.persistency = Persistency(policies.lapses, position.year, self.begin)
            self.columns += self.persistency.columns

    @cached_property
    def closed_form(self) -> bool:
        """Whether the lives are independent, with deaths uniform in each year of age, and no state has an order."""
        basis, status = self.policies.basis, self.policies.status
        if self.chain:
            return False
        uniform = all(type(m := basis.mortality[life]) is Interpolated and m.linear for life in self.lives)
        unordered = len(status.unordered(self.state)) == len(status.states(self.state))
        return uniform and unordered and not basis.dependence and len(self.lives) <= MOST_LIVES

    @cached_property
    def whole_ages(self) -> bool:
        """Whether every policy year starts on the lives' birthdays."""
        return all((age == np.floor(age)).all() for age, _ in self.lives.values())

    def values_a_year(self, periods: int, smooth: bool) -> int:
        """Roughly how many values are held for a year of a cohort: `smooth` if anything is paid continuously."""
        status = self.policies.status
        if self.chain:
            whole = not nonzero(self.begin) and not any((age[:64] % 1).any() for age in self.policies.basis.ages)
            states = len(self.chain.live)
            return periods * ORDER * states if whole else (periods + _STEEP_PIECES) * ORDER * states**2
        pieces = periods + sum(bool((age[:64] % 1).any()) for age, _ in self.lives.values())
        nodes = smooth or self.policies.basis.dependence or not status.counts_only(self.state)
        own_times = 2 if pieces > periods or nonzero(self.begin) else 1
        return len(status.states(self.state)) * pieces * (ORDER if nodes else 1) * own_times

    def model(self, rows: Ints, years: int, closed_form: bool = True) -> StateModel:
        """The states of the given policies over so many policy years."""
        model = self._without_lapses(rows, years, closed_form)
        return Lapsing(model, self.persistency.take(rows)) if self.persistency else model

    def _without_lapses(self, rows: Ints, years: int, closed_form: bool) -> StateModel:
        begin = take(self.begin, rows)
        if self.chain:
            return self.markov(rows, years)
        if closed_form and self.closed_form:
            return UniformDeaths(self._lives(rows), begin, years)
        return Integrated(self.lifetimes(rows), begin, years)

    def markov(self, rows: Ints, years: int) -> "Markov":
        """The states of the given policies over so many policy years, where they follow a Markov chain."""
        from premcalc.engine.states.markov.waiting import MarkovWithWaiting

        assert self.chain
        return MarkovWithWaiting(
            self.chain.take(rows), self.state, take(self._first, rows), take(self.begin, rows), years
        )

    def chances_after(self, rows: Ints, time: Floats) -> dict[State, Floats]:
        """The chance that each of the given policies is in force in each state, its `time` from now."""
        chances = self._chances_without_lapses(rows, time)
        if self.persistency:
            not_lapsed = self.persistency.take(rows).after(time)
            chances = {state: chance * not_lapsed for state, chance in chances.items()}
        return chances

    def _chances_without_lapses(self, rows: Ints, time: Floats) -> dict[State, Floats]:
        if not self.chain:
            return self.lifetimes(rows).chances_after(time)
        reached = take(self.begin, rows) + time
        year = np.floor(reached + SAME_INSTANT).astype(np.int64)
        chances = self.markov(rows, int(year.max()) + 1).chances_at(np.arange(len(rows)), year, reached - year)
        return {state: chances[:, self.chain.live.index(state)] for state in self.policies.status.states(self.state)}

    def lifetimes(self, rows: Ints) -> Lifetimes:
        """The joint lifetimes of the given policies' lives."""
        status, shock = self.policies.status, self.policies.basis.dependence
        if self.copula:
            return Coupled(self._lives(rows), status, self.state, self.copula)
        return Independent(self._lives(rows), status, self.state, shock.force if isinstance(shock, CommonShock) else 0)

    def _lives(self, rows: Ints) -> dict[int, Life]:
        mortality = self.policies.basis.mortality
        origin: Origin = "now"
        if self.copula is not None:
            origin = "birth" if self.copula.from_birth else "issue"
        return {
            life: Life(mortality[life].take(rows), take(age, rows), take(since, rows), origin)
            for life, (age, since) in self.lives.items()
        }


def _chain(policies: Policies) -> Chain | None:
    """The Markov chain that the policies follow, if they need one."""
    chain = policies.basis.chain
    if not chain and (policies.basis.married or policies.lapses_by_state):
        chain = chain_of_lives(policies)
    return chain._replace(lapses=policies.lapses) if chain and policies.lapses_by_state else chain


def lives_at_issue(policies: Policies) -> Lifetimes:
    """The lives of the first policy, all alive at time 0."""
    return Cohorts(policies, Position.of(policies)).lifetimes(np.zeros(1, np.int64))


def whole_years(years: int, frequency: int = 1) -> Floats:
    """The times from 0 to `years`, `frequency` to a year, as all cohorts share them."""
    return (np.arange(years * frequency + 1) / frequency)[:, None]


def parts_up_to(time: NDArray[Any], rows: Ints, values_a_year: int = 1) -> Iterator[tuple[slice, Ints]]:
    """The `rows` in parts that fit in memory when followed up to `time`: each part's slice, and its rows."""
    for part in slices(len(rows), _CELLS // (values_a_year * (int(time.max()) + 1)) + 1):
        yield part, rows[part]


def state_chances(policies: Policies, position: Position, time: NDArray[Any]) -> dict[State, Floats]:
    """The chance of being in force in each state at a time since issue, given the position."""
    cohorts, ahead = Cohorts(policies, position), time - position.since
    if cohorts.closed_form and not cohorts.persistency:  # quicker than finding the rows that repeat
        place = different = np.arange(len(policies))
    else:
        place, different = distinct(*cohorts.columns, ahead)
    chances = {state: np.zeros(len(different)) for state in policies.status.states(position.state)}
    for part, rows in parts_up_to(ahead, different, 1 if cohorts.closed_form else cohorts.values_a_year(1, False)):
        for state, chance in cohorts.chances_after(rows, take(ahead, rows).astype(float)).items():
            chances[state][part] = chance
    return {state: chance.take(place) for state, chance in chances.items()}
