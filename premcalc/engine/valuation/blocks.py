"""Which policies share the work of a valuation, and the blocks in which they are taken.

Policies on the same lives are a *cohort*, whose chances are found once. Policies of a cohort that differ only in their
amounts, and in the years that those amounts are paid in, are a *risk*, which is valued once. A *block* is as many
risks of about the same length as fit in the processor's cache.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Ints, Rows, distinct, ordered, rows_of_each, take
from premcalc.contract.payments import Columns, Trigger
from premcalc.contract.policies import Policies
from premcalc.engine.states.cohorts import Cohorts, Position
from premcalc.engine.states.state_model import Dating
from premcalc.engine.valuation.expected_payments import ExpectedPayments, stops_early

_VALUES = 4_800_000  # that a block holds, roughly
_FEWEST_YEARS = 20  # that a risk in closed form counts for, as it also has values within a year
_USUAL = 16  # values for each year of a risk
_AT_EXACT_AGES = (1, 1, 2, 6)  # times as many, by the number of lives, as each birthday adds terms to the closed form


class Block(NamedTuple):
    """Some `rows` of the policies, the place of each row's `risk` in the block, and what those risks should pay."""

    rows: Rows
    risk: Ints
    expected: ExpectedPayments


def blocks(
    policies: Policies, position: Position, years: Ints, datings: dict[Trigger, Dating], columns: Columns, periods: int
) -> Iterator[Block]:
    """All of the policies, each followed for at least its `years` from the position, in so many `periods` a year.

    Policies of a cohort are one risk if they agree in the `columns`.
    """
    cohorts = Cohorts(policies, position)
    stopping = [trigger for trigger in datings if stops_early(policies, trigger)]
    history = [column for trigger in stopping for column in (*trigger.columns, position.paid)]
    cohort, cohort_rows = distinct(*cohorts.columns, *history)
    risk, risk_rows = (cohort, cohort_rows) if len(cohort_rows) == len(cohort) else distinct(cohort, *columns)
    cohort_years = np.ones(len(cohort_rows), np.int64)
    np.maximum.at(cohort_years, cohort, years)
    risk_cohort = take(cohort, risk_rows)
    risk_years = cohort_years.take(risk_cohort)
    order = ordered(risk_years, risk_cohort)
    size = max(_values_a_year(policies, cohorts, datings, bool(stopping)), 4 * periods)
    counted = np.maximum(risk_years.take(order), _FEWEST_YEARS if cohorts.closed_form else 1)
    for risks, rows, places in _in_blocks(order, list(_runs(counted, size)), risk):
        stand_ins, of_cohort = risk_rows.take(risks), risk_cohort.take(risks)
        opens_cohort = np.append(True, of_cohort[1:] != of_cohort[:-1])
        shared = 3 * np.count_nonzero(opens_cohort) <= 2 * len(risks)  # otherwise sharing costs more than it saves
        followed = stand_ins[opens_cohort] if shared else stand_ins
        model = cohorts.model(followed, int(risk_years[risks[-1]]), closed_form=not stopping)
        in_model = np.cumsum(opens_cohort) - 1 if shared else None
        yield Block(rows, places, ExpectedPayments(policies, position, datings, stand_ins, model, in_model, followed))


def _values_a_year(policies: Policies, cohorts: Cohorts, datings: dict[Trigger, Dating], stopping: bool) -> int:
    """Roughly how many values are held for each year of a risk."""
    periods = max(dating.periods for dating in datings.values())
    smooth = any(dating.nodes for dating in datings.values())
    if stopping or not cohorts.closed_form:
        return max(cohorts.values_a_year(periods, smooth or stopping), _USUAL)
    usual = _USUAL * (1 if cohorts.whole_ages else _AT_EXACT_AGES[len(cohorts.lives)])
    by_date = policies.basis.lapses or not policies.basis.flat or policies.contract.refund
    return max(4 * periods * (4 if smooth else 1), usual) if by_date else usual


def _runs(years: Ints, values_a_year: int) -> Iterator[slice]:
    """Runs of risks that each make a block, given the risks' years in rising order."""
    cells, start = _VALUES // values_a_year, 0
    while start < len(years):
        size = cells // int(years[start]) + 1
        size = cells // int(years[min(start + size, len(years)) - 1]) + 1
        yield slice(start, min(start + size, len(years)))
        start += size


def _in_blocks(order: Ints, runs: list[slice], risk: Ints) -> Iterator[tuple[Ints, Rows, Ints]]:
    """Yields each block's risks, the policies that have those risks, and each policy's place in the block."""
    block_of, place = np.empty(len(order), np.int64), np.empty(len(order), np.int64)
    for number, run in enumerate(runs):
        block_of[order[run]], place[order[run]] = number, np.arange(run.stop - run.start)
    for run, rows in zip(runs, rows_of_each(take(block_of, risk), len(runs)), strict=True):
        yield order[run], rows, place.take(take(risk, rows))
