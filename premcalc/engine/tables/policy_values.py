"""One policy's reserves and surrender values at each anniversary, in each state, as read from its ledger."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, constant
from premcalc.contract.cash_flows import payments
from premcalc.contract.status import States
from premcalc.contract.terms import Maturity
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.at_date import reserve_on
from premcalc.engine.reserves.held import HeldReserves
from premcalc.engine.reserves.methods import for_reserves, modified_reserve
from premcalc.engine.reserves.surrender import for_surrender, last_surrender, surrender_refusal, surrender_values
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.horizon import horizon, years_followed, years_valued
from premcalc.engine.valuation.in_force import in_each_state
from premcalc.engine.valuation.present_values import present_values, values_in_force
from premcalc.engine.valuation.valuation import Valuation
from premcalc.engine.valuation.values import Values

IN_FORCE = "in-force"
GUARANTEED = "guaranteed"


class ByState(NamedTuple):
    """`figures[figure, row]` in one state, for the anniversaries `year` on which the state has a `chance`."""

    label: str
    year: Ints
    chance: Floats
    figures: Floats


class PolicyValues:
    """The tables of one policy, up to its `last_year`."""

    def __init__(self, one: Priced, last_year: int) -> None:
        self._one, self.last_year = one, last_year

    def _held(self, one: Priced) -> HeldReserves:
        years = np.minimum(one.policies.contract.end, self.last_year + 1)  # one more, for the last savings premium
        if one.policies.request.is_zeroized:
            years = np.maximum(years, years_followed(one.policies))
        return HeldReserves(one, years, by_state=True)

    @cached_property
    def reserves(self) -> HeldReserves:
        """The ledger on the reserve basis."""
        return self._held(for_reserves(self._one))

    @cached_property
    def _surrenders(self) -> HeldReserves:
        one = for_surrender(self._one)
        return self.reserves if one.policies is self._one.policies else self._held(one)

    def mean_future(self, year: int) -> Values:
        """V on an anniversary, on the reserve basis, as the mean over the states in force."""
        ledger = self.reserves.ledger
        if ledger.policies.contract.waits:
            return values_in_force(ledger.policies, constant(year, 1))
        columns = [column for column in ledger.by_state.values() if column.chance[year, 0]]
        values = [[purpose[year] for purpose in column.all_to_come] for column in columns]
        return Values(*np.average(values, axis=0, weights=[column.chance[year, 0] for column in columns]))

    def reserve_table(self) -> list[ByState]:
        """The reserve, and the risk and savings parts of the net premium.

        The savings part takes the state's net reserve to its next value, after any annuity or staged payout. The
        risk part is the rest: the cost of the year's claims and changes of state.
        """
        held = self.reserves
        one, ledger, contract = held.priced, held.ledger, held.policies.contract
        discount, figures = one.policies.basis.discount(ledger.time + 1, ledger.time), {}
        for states, column in ledger.by_state.items():
            net = np.nan_to_num(modified_reserve(one, column.all_to_come, ledger.time))
            savings = discount * np.append(net[1:], 0)[:, None] - net + column.payments.annuity
            savings = np.where(ledger.time < contract.end, savings + column.payments.maturity, 0)
            figures[states] = np.array([held.shown(states), one.net * column.payments.premiums - savings, savings])
        table = _with_mean(held, {states: own[:, :, 0] for states, own in figures.items()}, self.last_year)
        if contract.waits:  # each state's reserve is for a stay that has lasted, and some stays have only just begun
            each, year = one.repeated(len(table[-1].year)), table[-1].year
            table[-1].figures[0] = reserve_on(
                each, values_in_force(each.policies, year), Position.of(each.policies, year)
            )
        return [*table, *self._under_guarantee()]

    def _under_guarantee(self) -> list[ByState]:
        """The reserve of an annuity whose status has failed, while its guarantee keeps it paying."""
        policies, columns = self.reserves.policies, self.reserves.columns.values()
        contract, annuity = policies.contract, policies.contract.annuity
        year = np.arange(
            int(contract.defer[0]) + 1, min(int((contract.defer + contract.guarantee)[0]), self.last_year + 1)
        )
        if not annuity or not len(year):
            return []
        at_start = state_chances(policies, Position.of(policies), contract.defer)
        level = sum(c * (1 if state in annuity.unreduced else annuity.survivor_share) for state, c in at_start.items())
        certain = policies.with_terms(end=contract.defer + contract.guarantee).repeated(len(year))
        # The lives play no part in a certain annuity; only its level and the year do.
        for_all = level * present_values(certain, Position.of(certain, year)).annuity
        chance = np.sum([*at_start.values()]) - np.sum([column.chance[year, 0] for column in columns], axis=0)
        value = (for_all - sum((column.chance * column.guarantee)[year, 0] for column in columns)) / chance
        rows = chance > 1e-14
        figures = np.array([value, 0 * value, 0 * value])[:, rows]
        return [ByState(GUARANTEED, year[rows], chance[rows], figures)] if rows.any() else []

    def surrender_with_all_alive(self) -> Floats:
        """The surrender value on each anniversary, before that day's premium. NaN where there is none."""
        values, policies = np.full(self.last_year + 1, np.nan), self._one.policies
        if not surrender_refusal(policies):
            states, years = frozenset([policies.status.everyone]), self._last_surrender + 1
            possible = self._surrenders.columns[states].chance > 0
            values[:years] = np.where(possible, surrender_values(self._surrenders, states), np.nan)[:years, 0]
        return values

    @property
    def _last_surrender(self) -> int:
        return min(self.last_year, last_surrender(self._one.policies.contract))

    def surrender_table(self) -> list[ByState]:
        """The surrender value, and the paid-up benefit, extended term and pure endowment that it buys.

        An annuity has rows only until it is in payment. The extended term is NaN without cover on death.
        """
        held, years = self._surrenders, self._last_surrender + 1
        policies, cover = held.policies, _costs_of_cover(held.priced, years)
        figures = {
            states: np.vstack(
                [surrender_values(held, states)[:years].T, column.future.benefits[:years].T, cover[states]]
            )
            for states, column in held.columns.items()
            if states in cover and (policies.status.everyone in states or not policies.contract.reversionary)
        }
        table = _with_mean(held, figures, years - 1)
        return [state._replace(figures=_options(held.priced, state.year, state.figures)) for state in table]


def _with_mean(held: HeldReserves, figures: dict[States, Floats], last_year: int) -> list[ByState]:
    """From each state's `figures[figure, year]` to its rows, and then Frasier's mean over the states."""
    table, weighted, total = [], np.zeros(1), np.zeros(last_year + 1)
    for states, own in figures.items():
        chance, own = held.columns[states].chance[: last_year + 1, 0], own[:, : last_year + 1]
        year = np.flatnonzero(chance)
        table.append(ByState(held.policies.status.label_of(min(states)), year, chance[year], own[:, year]))
        weighted, total = weighted + np.where(chance > 0, chance * own, 0), total + chance
    year = np.flatnonzero(total)
    return [*table, ByState(IN_FORCE, year, total[year], weighted[:, year] / total[year])]


def _costs_of_cover(one: Priced, years: int) -> dict[States, Floats]:
    """[row, year] for each state: the value of a pure endowment of 1, and then of each later year's cover on death.

    Extended term is another contract, which starts on the day of surrender, so it is valued from each position.
    """
    contract, costs = one.policies.contract, {}
    if not contract.covers_death:
        return {frozenset([state]): np.zeros((2, years)) for state in contract.in_force}
    unit = Maturity(contract.maturity.states, constant(1.0, 1)) if contract.maturity else None
    for state in in_each_state(one.policies.with_terms(maturity=unit).repeated(years), np.arange(years)):
        policies, length = state.policies, horizon(state.policies, state.position)
        listed = [p for p in payments(policies) if p.purpose == "death"]
        listed += [p for p in payments(policies.with_terms(riders=())) if p.purpose == "maturity"]
        periods = max(int(length.max()), 1) + 1
        by_year = Valuation(policies, listed, state.position, years_valued(policies, length)).by_period(periods)
        values, own = Values.of(listed, by_year, by_year[0].shape), np.zeros((periods + 1, years))
        own[:, state.rows] = np.vstack([values.maturity.sum(axis=0), values.death])
        costs[frozenset([state.position.state])] = own
    longest = max(map(len, costs.values()))
    return {states: np.pad(own, ((0, longest - len(own)), (0, 0))) for states, own in costs.items()}


def _options(one: Priced, year: Ints, figures: Floats) -> Floats:
    """From the surrender value, the values of the benefits and of a pure endowment of 1, and each year's cost."""
    contract = one.policies.contract
    (value, single, endowment), cost = figures[:3], figures[3:]
    benefit = contract.benefit_in(np.minimum(year, contract.end - 1))
    if contract.maturity:
        benefit = np.where((year == contract.end) | (not contract.covers_death), contract.maturity_amount, benefit)
    paid_up = np.where(single > 0, value / single * benefit, 0.0)
    if not contract.has_benefit:
        paid_up = np.full(len(year), np.nan)
    if not contract.covers_death:
        return np.array([value, paid_up, np.full(len(year), np.nan), np.full(len(year), np.nan)])
    spent = np.cumsum(cost, axis=0)
    ahead = np.arange(len(cost))[:, None]
    covered = (year + ahead >= contract.defer) & (year + ahead < contract.end)
    if contract.for_life:
        covered &= spent - cost < spent[-1] * (1 - 1e-12)  # cover after everyone has died is no cover
    bought = np.where(cost > 0, np.clip((value - (spent - cost)) / cost, 0, 1), value > spent)
    left = np.where(endowment > 0, np.maximum(value - spent[-1], 0) / endowment, 0.0)
    return np.array([value, paid_up, (bought * covered).sum(axis=0), left])
