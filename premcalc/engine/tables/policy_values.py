"""One policy's reserves and surrender values by year or by month, in each state, as read from its ledger."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, constant
from premcalc.contract.cash_flows import payments
from premcalc.contract.status import States
from premcalc.contract.terms import Maturity, MethodValues
from premcalc.contract.timing import Years, years_begun
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.floors import FlooredByMonth, FlooredByYear, floored_on
from premcalc.engine.reserves.held import HeldReserves
from premcalc.engine.reserves.methods import for_reserves, modified_reserve
from premcalc.engine.reserves.surrender import (
    for_surrender,
    has_value,
    paid_on_lapse,
    surrender_refusal,
    surrender_values,
)
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.horizon import horizon, years_followed, years_valued
from premcalc.engine.valuation.in_force import in_each_state
from premcalc.engine.valuation.present_values import present_values, values_in_force
from premcalc.engine.valuation.valuation import Valuation
from premcalc.engine.valuation.values import Values

IN_FORCE = "in-force"
GUARANTEED = "guaranteed"


class ByState(NamedTuple):
    """`figures[figure, row]` in one state, for each `row` of the ledger in which the state has a `chance`."""

    label: str
    row: Ints
    chance: Floats
    figures: Floats


class PolicyValues:
    """The tables of one policy up to its `last` row, with so many `periods` a year."""

    def __init__(self, one: Priced, last: int, periods: int = 1) -> None:
        self._one, self.last, self.periods = one, last, periods

    def _held(self, one: Priced) -> HeldReserves:
        beyond = self.last // self.periods + 1  # for the last row's savings premium
        years = np.minimum(years_begun(one.policies.contract.end), beyond)
        if self.periods > 1:
            return FlooredByMonth(one, years)
        if one.policies.request.is_zeroized:
            years = np.maximum(years, years_followed(one.policies))
        return FlooredByYear(one, years, by_state=True)

    @cached_property
    def reserves(self) -> HeldReserves:
        """The ledger on the reserve basis."""
        return self._held(for_reserves(self._one))

    @cached_property
    def _surrenders(self) -> HeldReserves:
        one = for_surrender(self._one)
        return self.reserves if one.policies is self.reserves.policies else self._held(one)

    def mean_future(self, row: int) -> Values:
        """V in a row, on the reserve basis, as the mean over the states in force."""
        ledger = self.reserves.ledger
        if ledger.policies.contract.waits:
            return values_in_force(ledger.policies, ledger.time[row])
        columns = [column for column in ledger.by_state.values() if column.chance[row, 0]]
        values = [[purpose[row] for purpose in column.all_to_come] for column in columns]
        return Values(*np.average(values, axis=0, weights=[column.chance[row, 0] for column in columns]))

    def reserve_table(self) -> list[ByState]:
        """The reserve, and the risk and savings parts of the net premium.

        The savings part takes the state's net reserve to its next value, after any annuity or staged payout. The
        risk part is the rest: the cost of the period's claims and changes of state.
        """
        held = self.reserves
        one, ledger, contract = held.priced, held.ledger, held.policies.contract
        following = ledger.time_of(ledger.row + 1, np.zeros(1, np.int64))
        discount, figures = one.policies.basis.discount(following, ledger.time), {}
        for states, column in ledger.by_state.items():
            net = np.nan_to_num(modified_reserve(one, column.all_to_come, ledger.time))
            savings = discount * np.append(net[1:], 0)[:, None] - net + column.payments.annuity
            savings = np.where(ledger.time < contract.end, savings + column.payments.maturity, 0)
            figures[states] = np.array([held.shown(states), one.net * column.payments.premiums - savings, savings])
        table = _with_mean(held, {states: own[:, :, 0] for states, own in figures.items()}, self.last)
        if contract.waits:  # each state's reserve is for a stay that has lasted, and some stays have only just begun
            time = ledger.time[table[-1].row, 0]
            each = one.repeated(len(time))
            future = values_in_force(each.policies, time)
            table[-1].figures[0] = floored_on(each, future, Position.of(each.policies, time))
        return [*table, *self._under_guarantee()]

    def _under_guarantee(self) -> list[ByState]:
        """The reserve of an annuity whose status has failed, while its guarantee keeps it paying."""
        policies, columns = self.reserves.policies, self.reserves.columns.values()
        contract, annuity = policies.contract, policies.contract.annuity
        times = self.reserves.ledger.time[: self.last + 1, 0]
        row = np.flatnonzero((times > contract.defer) & (times < contract.guaranteed_until))
        if not annuity or not len(row):
            return []
        at_start = state_chances(policies, Position.of(policies), contract.defer)
        level = sum(c * (1 if state in annuity.unreduced else annuity.survivor_share) for state, c in at_start.items())
        certain = policies.with_terms(end=contract.guaranteed_until, riders=()).repeated(len(row))
        # The lives play no part in a certain annuity; only its level and the time do.
        for_all = level * present_values(certain, Position.of(certain, times[row])).annuity
        chance = np.sum([*at_start.values()]) - np.sum([column.chance[row, 0] for column in columns], axis=0)
        value = (for_all - sum((column.chance * column.guarantee)[row, 0] for column in columns)) / chance
        rows = chance > 1e-14
        figures = np.array([value, 0 * value, 0 * value])[:, rows]
        return [ByState(GUARANTEED, row[rows], chance[rows], figures)] if rows.any() else []

    def surrender_with_all_alive(self) -> Floats:
        """The surrender value in each row, before that day's premium. NaN where there is none."""
        values, policies = np.full(self.last + 1, np.nan), self._one.policies
        if not surrender_refusal(policies):
            states, rows = frozenset([policies.status.everyone]), len(self._surrender_times)
            possible = self._surrenders.columns[states].chance[:rows, 0] > 0
            values[:rows] = np.where(possible, self._surrender_values(states), np.nan)
        return values

    @cached_property
    def _surrender_times(self) -> Years:
        times = self._surrenders.ledger.time[: self.last + 1, 0]
        return np.asarray(times[has_value(self._one.policies.contract, times)])

    def _surrender_values(self, states: States) -> Floats:
        """A contract of whole years interpolates between anniversaries, wherever a lapse can fall there."""
        times, contract = self._surrender_times, self._one.policies.contract
        values = surrender_values(self._surrenders, states)[: len(times), 0]
        if self.periods <= contract.periods or contract.premiums.timings.yearly or contract.surrender.values:
            return values
        year, part = np.floor(times).astype(np.int64), times % 1
        paid = self._paid_on_lapse[states]
        between = (1 - part) * paid.opening.at(year) + part * paid.closing.at(year)
        return np.where(part > 0, between, values)

    @cached_property
    def _paid_on_lapse(self) -> dict[States, MethodValues]:
        policies = self._one.policies
        policies = policies.with_terms(surrender=policies.contract.surrender.changed(states=policies.in_force))
        return {values.states: values for values in paid_on_lapse(self._one._replace(policies=policies))}

    def surrender_table(self) -> list[ByState]:
        """The surrender value, and the paid-up benefit, extended term and pure endowment that it buys.

        An annuity has rows only until it is in payment. The extended term is NaN without cover on death.
        """
        held, times = self._surrenders, self._surrender_times
        policies, cover = held.policies, _costs_of_cover(held.priced, times)
        figures = {
            states: np.vstack([self._surrender_values(states), column.future.benefits[: len(times)].T, cover[states]])
            for states, column in held.columns.items()
            if states in cover and (policies.status.everyone in states or not policies.contract.reversionary)
        }
        table = _with_mean(held, figures, len(times) - 1)
        return [state._replace(figures=_options(held.priced, times[state.row], state.figures)) for state in table]


def _with_mean(held: HeldReserves, figures: dict[States, Floats], last: int) -> list[ByState]:
    """From each state's `figures[figure, row]` to the rows in which it can be, and then Frasier's mean."""
    table, weighted, total = [], np.zeros(1), np.zeros(last + 1)
    for states, own in figures.items():
        chance, own = held.columns[states].chance[: last + 1, 0], own[:, : last + 1]
        row = np.flatnonzero(chance)
        table.append(ByState(held.policies.status.label_of(min(states)), row, chance[row], own[:, row]))
        weighted, total = weighted + np.where(chance > 0, chance * own, 0), total + chance
    row = np.flatnonzero(total)
    return [*table, ByState(IN_FORCE, row, total[row], weighted[:, row] / total[row])]


def _costs_of_cover(one: Priced, times: Years) -> dict[States, Floats]:
    """[figure, time] for each state: the value of a pure endowment of 1, then that of each period's cover on death.

    Extended term is another contract, which starts on the day of surrender, so it is valued from each position. Its
    periods are the contract's, from the start of the policy year.
    """
    contract, costs, years = one.policies.contract, {}, len(times)
    if not contract.covers_death:
        return {frozenset([state]): np.zeros((2, years)) for state in contract.in_force}
    unit = Maturity(contract.maturity.states, constant(1.0, 1)) if contract.maturity else None
    for state in in_each_state(one.policies.with_terms(maturity=unit).repeated(years), times):
        policies, length = state.policies, horizon(state.policies, state.position)
        listed = [p for p in payments(policies) if p.purpose == "death"]
        listed += [p for p in payments(policies.with_terms(riders=())) if p.purpose == "maturity"]
        periods = (max(int(length.max()), 1) + 1) * contract.periods
        valuation = Valuation(policies, listed, state.position, years_valued(policies, length), contract.periods)
        tables = valuation.by_period(periods)
        values, own = Values.of(listed, tables, tables[0].shape), np.zeros((periods + 1, years))
        own[:, state.rows] = np.vstack([values.maturity.sum(axis=0), values.death])
        costs[frozenset([state.position.state])] = own
    longest = max(map(len, costs.values()))
    return {states: np.pad(own, ((0, longest - len(own)), (0, 0))) for states, own in costs.items()}


def _options(one: Priced, time: Years, figures: Floats) -> Floats:
    """From the surrender value, the values of the benefits and of a pure endowment of 1, and each period's cost."""
    contract = one.policies.contract
    (value, single, endowment), cost = figures[:3], figures[3:]
    benefit = contract.benefit_in(np.minimum(time, contract.last_period))
    if contract.maturity:
        benefit = np.where((time == contract.end) | (not contract.covers_death), contract.maturity_amount, benefit)
    paid_up = np.where(single > 0, value / single * benefit, 0.0)
    if contract.benefit.vests:  # what a reduced policy keeps of its bonuses is the insurer's choice
        return np.array([value, *np.full((3, len(time)), np.nan)])
    if not contract.has_benefit:
        paid_up = np.full(len(time), np.nan)
    if not contract.covers_death:
        return np.array([value, paid_up, np.full(len(time), np.nan), np.full(len(time), np.nan)])
    spent = np.cumsum(cost, axis=0)
    edges = np.floor(time) + np.arange(len(cost) + 1)[:, None] / contract.periods
    covered = np.diff(np.clip(edges, np.maximum(time, contract.defer), contract.end), axis=0)
    if contract.for_life:
        covered *= spent - cost < spent[-1] * (1 - 1e-12)  # cover after everyone has died is no cover
    bought = np.where(cost > 0, np.clip((value - (spent - cost)) / cost, 0, 1), value > spent)
    left = np.where(endowment > 0, np.maximum(value - spent[-1], 0) / endowment, 0.0)
    return np.array([value, paid_up, (bought * covered).sum(axis=0), left])
