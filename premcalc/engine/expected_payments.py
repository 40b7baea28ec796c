"""Expected payments of 1, year by year, before any interest: so policies share them whatever their rate."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.engine.models.cohorts import whole_years
from premcalc.engine.models.lifetimes import Lifetimes, Paid
from premcalc.engine.models.quadrature import ORDER, Mesh, gauss, lagrange
from premcalc.policy.policies import CONTINUOUS, Timing
from premcalc.policy.status import State, States


class Flow(NamedTuple):
    """`amounts[year, date, cohort]`, due at `dates` within each year.

    Payments that can fall at any instant are gathered on a few dates, in such a way that discounting
    them from there is exact to rounding: v^s is replaced by its interpolating polynomial.
    """

    dates: Floats
    amounts: Floats


def premiums_paid(timing: Timing, years: Ints) -> Callable[[Floats], Floats]:
    """The premiums of 1 a year paid by a time that is not itself a premium date."""
    m = timing.frequency
    return lambda time: np.minimum(time if m == CONTINUOUS else (np.floor(time * m) + 1) / m, years)


class Flows:
    """The flows of some cohorts over so many years. `steepest` is the largest |δ| that will discount them."""

    def __init__(self, lifetimes: Lifetimes, years: int, steepest: float) -> None:
        self.lifetimes, self.years = lifetimes, years
        self.dates = gauss(ORDER if steepest <= 0.1 else 2 * ORDER)[0]
        self._chances: dict[int, dict[State, Floats]] = {}

    def chance(self, states: States, frequency: int = 1) -> Floats:
        """The chance of being in one of the states, `frequency` times a year from 0 to the end."""
        if frequency not in self._chances:
            self._chances[frequency] = self.lifetimes.chances(whole_years(self.years, frequency))
        return self.lifetimes.total(self._chances[frequency], states)

    def while_in(self, states: States, timing: Timing) -> Flow:
        """1 a year while in one of the states."""
        m = timing.frequency
        if m == CONTINUOUS:
            chance = self.lifetimes.total(self.lifetimes.chances_at_nodes(self._mesh), states)
            return self._gathered(self._mesh, chance * self._mesh.weights)
        chance = self.chance(states, m)
        due = (chance[1:] if timing.arrears else chance[:-1]).reshape(self.years, m, -1)
        return Flow(timing.dates, due / m if m > 1 else due)

    def certain(self, timing: Timing) -> Flow:
        """1 a year, whoever is alive."""
        m = timing.frequency
        dates, shares = gauss(2 * ORDER) if m == CONTINUOUS else (timing.dates, np.full(m, 1 / m))
        return Flow(dates, np.broadcast_to(shares[:, None], (self.years, len(dates), self.lifetimes.size)))

    def claims(self, immediately: bool) -> Flow:
        """1 on the death that completes the sequence."""
        if immediately:
            return self._gathered(self._mesh, self.lifetimes.claims_at_nodes(self._mesh))
        return Flow(np.ones(1), self.lifetimes.claims(whole_years(self.years))[:, None])

    def refunds(self, immediately: bool, timing: Timing, paying: States, premium_years: Ints) -> Flow:
        """On that death, the premiums of 1 a year that were paid from now until then."""
        m = timing.frequency or 1
        mesh = self.lifetimes.mesh(whole_years(self.years, m))
        weighted = self.lifetimes.claims_at_nodes(mesh, Paid(premiums_paid(timing, premium_years), paying))
        yearly = Mesh(mesh.edges, mesh.cell // m)
        if immediately:
            return self._gathered(yearly, weighted)
        return Flow(np.ones(1), yearly.by_cell(weighted.sum(axis=1))[:, None])

    @cached_property
    def _mesh(self) -> Mesh:
        return self.lifetimes.mesh(whole_years(self.years))

    def _gathered(self, mesh: Mesh, weighted: Floats) -> Flow:
        if len(mesh.cell) == self.years and len(self.dates) == ORDER:
            return Flow(self.dates, weighted)  # the nodes are the dates already
        basis = lagrange(self.dates, mesh.times - mesh.cell[:, None, None])
        if basis.shape[-1] == 1:
            return Flow(self.dates, mesh.by_cell(basis[..., 0].transpose(1, 0, 2) @ weighted))
        return Flow(self.dates, mesh.by_cell(np.einsum("dpnc,pnc->pdc", basis, weighted)))
