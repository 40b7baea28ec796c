"""Lapses from every state in force, as one more way out of any state model.

Whether a policy lapses then does not depend on its lives, so every chance is the model's own times that of not having
lapsed: the persistency. Lapses from only some states are moves of a Markov chain instead.
"""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Rows, accumulated, distinct, take
from premcalc.contract.markov_chain import Lapses
from premcalc.contract.status import Moves, States
from premcalc.contract.timing import SAME_INSTANT
from premcalc.engine.states.state_model import Dating, Flow, Paid, StateModel

_ALL_LAPSE = -800  # in place of the logarithm of 0: its exp is 0, and it can be multiplied by 0


class Persistency(NamedTuple):
    """The `lapses` of some policies that stand at the part `begin` of their policy year `first`."""

    lapses: Lapses
    first: Ints
    begin: Floats

    @property
    def columns(self) -> tuple[Floats | Ints, ...]:
        """What differs between the rows."""
        return *self.lapses.columns, self.first, self.begin

    def take(self, rows: Rows) -> "Persistency":
        """The given rows."""
        return Persistency(self.lapses.take(rows), take(self.first, rows), take(self.begin, rows))

    def on_dates(self, years: int, dates: Floats, just_before: bool = False) -> Floats:
        """[date, year, row]: the chance of no lapse up to `dates[date, row]` of each year, or to just before them."""
        if dates.shape[1] > 1:
            return self._on_dates(years, dates, just_before)
        number, rows = distinct(*self.columns)
        chances = self.take(rows)._on_dates(years, dates, just_before)
        return chances if len(rows) == 1 else chances.take(number, axis=-1)

    def after(self, time: Floats) -> Floats:
        """The chance of no lapse within each row's `time` from now."""
        year = np.floor(self.begin + time + SAME_INSTANT).astype(np.int64)
        dates = np.maximum(self.begin + time - year, 0)[None]
        return np.asarray(self._on_dates(int(year.max()) + 1, dates, False)[0, year, np.arange(len(year))])

    def _on_dates(self, years: int, dates: Floats, just_before: bool) -> Floats:
        ahead = np.arange(years)[:, None]
        year, periods, until = ahead + self.first, self.lapses.periods, self.lapses.until
        log_staying = np.maximum(np.log(self.lapses.kept(year)), _ALL_LAPSE)
        in_year = np.clip(np.ceil((until - year) * periods - SAME_INSTANT) - 1, 0, periods)
        past = np.where(ahead, 0, np.floor(self.begin * periods + SAME_INSTANT))
        opening = np.ones(log_staying.shape)
        opening[1:] = np.exp(log_staying * np.maximum(in_year - past, 0))[:-1]
        reached = np.floor(dates * periods + (-SAME_INSTANT if just_before else SAME_INSTANT))[:, None]
        chances: Floats = np.exp(log_staying * np.maximum(np.minimum(reached, in_year) - past, 0))
        chances *= accumulated(opening, np.multiply)
        return chances


class Lapsing(StateModel):
    """The same cohorts as a `model`, with lapses. On a date of lapses, it counts them as past unless `just_before`."""

    def __init__(self, model: StateModel, persistency: Persistency, just_before: bool = False) -> None:
        super().__init__(model.begin, model.years)
        self.model, self.persistency, self.just_before = model, persistency, just_before
        self.periods = int(persistency.lapses.periods.max())

    def on_dates(self, states: States, dates: Floats) -> list[Flow]:
        return self._with_lapses(self.model.on_dates(states, dates))

    def time_in(self, states: States, dating: Dating) -> list[Flow]:
        return self._with_lapses(self.model.time_in(states, self._fine(dating)))

    def moves(self, moves: Moves, dating: Dating, paid: Paid | None = None) -> list[Flow]:
        return self._with_lapses(self.model.moves(moves, self._fine(dating), paid))

    def lapses(self, states: States) -> list[Flow]:
        flows = self.model.on_dates(states, np.arange(1, self.periods + 1) / self.periods)
        return [Flow(f.years, f.dates, f.by_date() * self._leaving(f.dates)[:, f.years]) for f in flows]

    def after_waiting(self, years: float) -> StateModel:
        return Lapsing(self.model.after_waiting(years), self.persistency, self.just_before)

    def in_arrears(self) -> StateModel:
        return Lapsing(self.model, self.persistency, just_before=True)

    def _fine(self, dating: Dating) -> Dating:
        return dating._replace(periods=max(dating.periods, self.periods))

    def _leaving(self, dates: Floats) -> Floats:
        return self.persistency.on_dates(self.years, dates, True) - self.persistency.on_dates(self.years, dates)

    def _with_lapses(self, flows: list[Flow]) -> list[Flow]:
        stay = (self.persistency.on_dates(self.years, flow.dates, self.just_before)[:, flow.years] for flow in flows)
        return [Flow(flow.years, flow.dates, flow.by_date() * chance) for flow, chance in zip(flows, stay, strict=True)]
