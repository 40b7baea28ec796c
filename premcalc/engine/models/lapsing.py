"""Lapses, as one more way out of any state model.

Whether a policy lapses does not depend on its lives, so every chance is the model's own times that of not having
lapsed: the persistency.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Rows, accumulated, each_once, is_constant, take
from premcalc.engine.models.state_model import Flow, Grain, Paid, StateModel
from premcalc.policy.status import Moves, State, States
from premcalc.policy.timing import SAME_INSTANT


class Persistency(NamedTuple):
    """Some policies, at the part `begin` of their policy year `first`.

    They lapse at the yearly `rate`, times any `listed` by year, at the end of each of so many `periods` a year, and
    not from the anniversary `until`.
    """

    rate: Floats
    periods: Ints
    until: Ints
    first: Ints
    begin: Floats
    listed: tuple[float, ...]

    @property
    def columns(self) -> tuple[Floats | Ints, ...]:
        """What differs between the rows."""
        return self[:-1]

    def take(self, rows: Rows) -> "Persistency":
        """The given rows."""
        rate, periods, until, first, begin = (take(column, rows) for column in self.columns)
        return Persistency(rate, periods, until, first, begin, self.listed)  # type: ignore[arg-type]

    def on_dates(self, years: int, dates: Floats, just_before: bool = False) -> Floats:
        """[date, year, row]: the chance of no lapse up to `dates[date, row]` of each year, or to just before them."""
        if dates.shape[1] > 1:
            return self._on_dates(years, dates, just_before)
        return each_once(
            lambda *columns: Persistency(*columns, self.listed)._on_dates(years, dates, just_before),  # type: ignore[call-arg]
            *self.columns,
        )

    def after(self, time: Floats) -> Floats:
        """The chance of no lapse in a time of each row's own."""
        year = np.floor(self.begin + time + SAME_INSTANT).astype(np.int64)
        dates = np.maximum(self.begin + time - year, 0)[None]
        return np.asarray(self._on_dates(int(year.max()) + 1, dates, False)[0, year, np.arange(len(year))])

    def _on_dates(self, years: int, dates: Floats, just_before: bool) -> Floats:
        ahead = np.arange(years)[:, None]
        year, periods = ahead + self.first, self.periods[:1] if is_constant(self.periods) else self.periods
        kept = (1 - self.rate * np.take(self.listed or (1.0,), year, mode="clip")) ** (1 / periods)
        in_year = np.where(year < self.until, periods - (year == self.until - 1), 0)
        past = np.where(ahead, 0, np.floor(self.begin * periods + SAME_INSTANT))
        opening = np.ones(kept.shape)
        opening[1:] = (kept ** np.maximum(in_year - past, 0))[:-1]
        reached = np.floor(dates * periods + (-SAME_INSTANT if just_before else SAME_INSTANT))[:, None]
        return np.asarray(
            accumulated(opening, np.multiply) * kept ** np.maximum(np.minimum(reached, in_year) - past, 0)
        )


class Spared(NamedTuple):
    """A state that cannot lapse and leads to no other in force, and a model that starts in it."""

    state: State
    model: StateModel


class Lapsing(StateModel):
    """The same cohorts as a `model`, with lapses. On a date of lapses, it counts them as past unless `just_before`."""

    def __init__(
        self, model: StateModel, persistency: Persistency, spared: Spared | None, just_before: bool = False
    ) -> None:
        super().__init__(model.begin, model.years)
        self.model, self.persistency, self.spared, self.just_before = model, persistency, spared, just_before
        self.periods = int(persistency.periods.max())

    def on_dates(self, states: States, dates: Floats) -> list[Flow]:
        return self._with_lapses(lambda model: model.on_dates(states, dates))

    def time_in(self, states: States, grain: Grain) -> list[Flow]:
        return self._with_lapses(lambda model: model.time_in(states, self._fine(grain)))

    def moves(self, moves: Moves, grain: Grain, paid: Paid | None = None) -> list[Flow]:
        return self._with_lapses(lambda model: model.moves(moves, self._fine(grain), paid))

    def lapses(self, states: States) -> list[Flow]:
        flows = self.model.on_dates(states, np.arange(1, self.periods + 1) / self.periods)
        return [Flow(f.years, f.dates, f.by_date() * self._leaving(f.dates)[:, f.years]) for f in flows]

    def after_waiting(self, years: float) -> StateModel:
        return Lapsing(self.model.after_waiting(years), self.persistency, self.spared, self.just_before)

    def in_arrears(self) -> StateModel:
        return Lapsing(self.model, self.persistency, self.spared, just_before=True)

    def _fine(self, grain: Grain) -> Grain:
        return grain._replace(periods=max(grain.periods, self.periods))

    def _leaving(self, dates: Floats) -> Floats:
        return self.persistency.on_dates(self.years, dates, True) - self.persistency.on_dates(self.years, dates)

    def _with_lapses(self, ask: Callable[[StateModel], list[Flow]]) -> list[Flow]:
        flows = []
        for flow in ask(self.model):
            amounts = (
                flow.by_date() * self.persistency.on_dates(self.years, flow.dates, self.just_before)[:, flow.years]
            )
            if self.spared:
                (own,) = ask(self.spared.model)
                period = np.floor(flow.dates[:, 0] * self.periods + SAME_INSTANT * (-1 if self.just_before else 1))
                amounts = amounts + own.by_date() * self.restored[period.astype(np.int64).clip(0)]
            flows.append(Flow(flow.years, flow.dates, amounts))
        return flows

    @cached_property
    def restored(self) -> Floats:
        """[periods passed, year, cohort]: those whom the persistency took from the spared state by mistake.

        They are counted as a multiple of those who were in it from the beginning, whose future is the same.
        """
        assert self.spared
        states = frozenset([self.spared.state])
        (taken,) = self.lapses(states)
        (staying,) = self.spared.model.on_dates(states, taken.dates[:, 0])
        shares = np.where(staying.by_date() > 0, taken.amounts / staying.by_date(), 0)
        running = np.cumsum(shares.transpose(1, 0, 2).reshape(-1, self.size), axis=0)
        running = np.concatenate([np.zeros((1, self.size)), running])
        return np.asarray(running[np.arange(self.periods + 1)[:, None] + self.periods * np.arange(self.years)])
