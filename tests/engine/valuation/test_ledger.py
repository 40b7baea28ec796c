"""The ledger's rows, against closed forms under constant forces, its own recursion, and the totals at issue."""

from math import exp

import numpy as np
import pytest

from premcalc.engine.valuation.ledger import Ledger, in_parts
from premcalc.engine.valuation.present_values import present_values
from premcalc.intake.entry import Entry
from premcalc.pricing.book_pricing import priced_groups
from premcalc.readers.notation.conventions import Locale

MU, NU, DELTA = 0.02, 0.05, 0.03
V, P, R = exp(-DELTA), exp(-MU), exp(-NU)  # P and R are the chances that lives 1 and 2 survive a year
BOTH, FIRST, SECOND = (frozenset([state]) for state in (0b11, 0b01, 0b10))
ONE = {"age": 40, "mortality": f"constant-force:mu={MU}", "interest": exp(DELTA) - 1, "benefit": 1000, "term": 6}
TWO = ONE | {"age": [40, 40], "mortality": [f"constant-force:mu={force}" for force in (MU, NU)]}
COUPLE = {"ages": [64, 58.3], "sex": ["male", "female"], "benefit": 1000, "interest": 0.05, "term": 6}
SURVIVOR = COUPLE | {"status": "last-survivor"}
COSTS = {"initial_expense": 20, "initial_commission": 0.2, "renewal_expense": 3, "expense_inflation": 0.02}
MARKOV = {
    "endowment": COUPLE | {"ages": [40], "sex": "male"} | COSTS,
    "whole life": COUPLE | {"ages": [95.5], "sex": "male", "product": "whole-life", "term": None, "frequency": 4},
    "joint term": COUPLE | {"product": "term", "claims_paid": "immediately", "frequency": "continuous"},
    "last survivor": SURVIVOR | {"frequency": 12, "premiums_while": 1, "benefit_growth": 0.03} | COSTS,
    "order": COUPLE | {"order": [1, 2], "product": "term", "defer": 2},
    "two of three": COUPLE | {"ages": [70, 60, 50], "sex": "male", "status": "at-least:2"},
    "pension": SURVIVOR | {"product": "annuity", "defer": 2, "survivor_share": 0.6, "annuity_frequency": 4},
    "reversionary": COUPLE | {"product": "reversionary-annuity", "annuity_paid": "arrears"},
    "yield curve": SURVIVOR | {"interest": None, "spot_rates": [0.02, 0.03, 0.045]},
    "lapses": SURVIVOR | {"lapse": 0.1, "surrender_values": [0, 30]},
    "sickness": COUPLE | {
        "ages": [40],
        "sex": "male",
        "states": ["well", "ill", "dead"],
        "transitions": {"well -> ill": 0.1, "ill -> well": 0.3, "ill -> dead": 0.2},
        "payments": [{"upon": "dead", "share": 1}, {"while": "ill", "amount": 60, "frequency": 4}],
    },
}  # fmt: skip
RECALLING = {
    "copula": SURVIVOR | {"dependence": "frank:3"},
    "refund": SURVIVOR | {"product": "term", "refund_premiums": True, "premiums_while": "all-alive"},
    "guarantee": SURVIVOR | {"product": "annuity", "defer": 2, "guarantee": 3},
}
EVERY = MARKOV | RECALLING


def policies_of(fields):
    given = {name: value for name, value in fields.items() if value is not None}
    return next(priced_groups(Entry(None, given, Locale.named(None)).book())).priced.policies


def table(values):
    """[purpose, period] for a ledger of one policy, with every purpose that is an amount of money."""
    return np.array([value[..., 0] for name, value in values._asdict().items() if name != "claim_probability"])


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-9, nan_ok=True)


def annuity(ratio, payments):
    """1 + ratio + ratio² + …, for so many payments."""
    return (1 - ratio**payments) / (1 - ratio)


def endowment(survival, years):
    """A = 1 − d·ä, for a status with the same chance of surviving each year."""
    return 1000 * (1 - (1 - V) * annuity(V * survival, years))


@pytest.mark.parametrize("periods", [1, 12])
def test_the_rows_of_an_endowment_on_one_life(periods):
    fields = ONE | {"frequency": periods, "claims_paid": "end-of-month" if periods == 12 else None}
    ledger, v, p = Ledger(policies_of(fields), periods=periods), V ** (1 / periods), P ** (1 / periods)
    passed = np.arange(6 * periods + 1)
    left = passed[::-1]
    assert ledger.time[:, 0] == close(passed / periods)
    assert ledger.discount[:, 0] == close(v**passed)
    for column in (ledger.in_force, ledger.by_state[FIRST]):
        assert column.chance[:, 0] == close(p**passed)
        assert column.onward[FIRST][:-1, 0] == close(v * p)
        assert column.payments.death[:, 0] == close(1000 * v * (1 - p) * (left > 0))
        assert column.payments.maturity[:, 0] == close(1000 * (left == 0))
        assert column.payments.premiums[:, 0] == close((left > 0) / periods)
        assert column.future.death[:, 0] == close(1000 * v * (1 - p) * annuity(v * p, left))
        assert column.future.maturity[:, 0] == close(1000 * (v * p) ** left)
        assert column.future.premiums[:, 0] == close(annuity(v * p, left) / periods)


def test_the_rows_of_each_state_of_a_last_survivor():
    ledger, time = Ledger(policies_of(TWO | {"status": "last-survivor"})), np.arange(7)
    both, first, second = (ledger.by_state[state] for state in (BOTH, FIRST, SECOND))
    on_first, on_second, on_joint = (endowment(survival, 6 - time) for survival in (P, R, P * R))
    assert both.chance[:, 0] == close((P * R) ** time)
    assert first.chance[:, 0] == close(P**time * (1 - R**time))
    assert second.chance[:, 0] == close(R**time * (1 - P**time))
    onward = {state: value[2, 0] for state, value in both.onward.items()}
    assert onward == close({BOTH: V * P * R, FIRST: V * P * (1 - R), SECOND: V * R * (1 - P)})
    assert both.future.benefits[:, 0] == close(on_first + on_second - on_joint)
    assert first.future.benefits[:, 0] == close([np.nan, *on_first[1:]])  # nobody is widowed at issue
    assert second.future.benefits[:, 0] == close([np.nan, *on_second[1:]])


@pytest.mark.parametrize("name", EVERY)
def test_the_row_at_issue_has_the_present_values(name):
    policies = policies_of(EVERY[name])
    ledger, values = Ledger(policies), present_values(policies)
    (start,) = (column for column in ledger.by_state.values() if column.chance[0, 0] > 0)
    assert values.benefits > 0
    assert table(ledger.in_force.all_to_come)[:, 0] == close(table(values))
    assert table(start.all_to_come)[:, 0] == close(table(values))


@pytest.mark.parametrize("periods", [1, 12])
@pytest.mark.parametrize("name", MARKOV)
def test_the_future_is_the_periods_payments_and_the_next_future(name, periods):
    """V(t) = c(t) + v·P·V(t + 1), in each state and in their mean."""
    policies = policies_of(MARKOV[name])
    ledger = Ledger(policies, periods=periods)
    for columns in (ledger.by_state, {policies.in_force: ledger.in_force}):
        for column in columns.values():
            expected, reached = table(column.payments)[:, :-1], column.chance[:-1, 0] > 0
            for state in column.onward.keys() & columns.keys():
                expected += np.nan_to_num(column.onward[state][:-1, 0] * table(columns[state].future)[:, 1:])
            assert table(column.future)[:, :-1][:, reached] == close(expected[:, reached])


@pytest.mark.parametrize("name", EVERY)
def test_the_column_in_force_is_the_mean_of_the_states(name):
    """The states are worked backwards from the end, and the column in force from the values at issue."""
    ledger = Ledger(policies_of(EVERY[name]))
    mean, states = ledger.in_force, ledger.by_state.values()
    assert sum(state.chance for state in states) == close(mean.chance)
    weighted = sum(state.chance[:, 0] * np.nan_to_num(table(state.future)) for state in states)
    assert weighted == close(mean.chance[:, 0] * np.nan_to_num(table(mean.future)))


@pytest.mark.parametrize("name", EVERY)
def test_a_monthly_ledger_agrees_with_the_yearly_one_at_anniversaries(name):
    policies = policies_of(EVERY[name])
    yearly, monthly = (Ledger(policies, periods=periods) for periods in (1, 12))
    assert monthly.by_state.keys() == yearly.by_state.keys()
    pairs = [(monthly.by_state[state], column) for state, column in yearly.by_state.items()]
    for by_month, by_year in [(monthly.in_force, yearly.in_force), *pairs]:
        assert by_month.chance[::12] == close(by_year.chance)
        assert table(by_month.all_to_come)[:, ::12] == close(table(by_year.all_to_come))


def test_a_guarantee_that_has_begun_is_kept_apart():
    """Six payments from year 2, of which the first three are certain once the first is made."""
    ledger = Ledger(policies_of(ONE | {"product": "annuity", "defer": 2, "guarantee": 3}))
    column, after = ledger.by_state[FIRST], 1000 * annuity(V * P, 3)
    assert column.guarantee[:6, 0] == close([0, 0, 0, 1000 * (1 + V), 1000, 0])
    assert column.future.annuity[2, 0] == close(1000 * annuity(V, 3) + (V * P) ** 3 * after)
    assert column.future.annuity[3, 0] == close((V * P) ** 2 * after)
    assert column.all_to_come.annuity[3, 0] == close(1000 * (1 + V) + (V * P) ** 2 * after)


def test_a_ledger_that_stops_early_still_values_all_the_later_years_of_a_state():
    column = Ledger(policies_of(ONE), years=np.array([2])).by_state[FIRST]
    assert column.future.benefits[:, 0] == close(endowment(P, np.array([6, 5, 4])))


def test_a_purpose_can_be_left_out():
    policies = policies_of(ONE | {"initial_expense": 20})
    some = [payment for payment in Ledger(policies).payments if payment.purpose != "expenses"]
    whole, bare = (Ledger(policies, payments=given).in_force.future for given in (None, some))
    assert whole.expenses[:, 0] == close([20, 0, 0, 0, 0, 0, 0])
    assert table(bare) == close(table(whole._replace(expenses=0 * whole.expenses)))


def test_parts_hold_each_row_that_has_years_once_and_in_order_of_length():
    years = np.random.default_rng(1).choice([-1, *range(1, 100)], 20_000)
    parts = list(in_parts(years))
    rows = np.concatenate(parts)
    assert len(parts) > 1 and (np.diff(years[rows]) >= 0).all()
    assert np.array_equal(np.sort(rows), np.flatnonzero(years >= 0))


def test_a_row_of_no_years_is_not_taken_for_a_negative_one():
    assert np.concatenate(list(in_parts(np.array([0, -1, 5])))).tolist() == [0, 2]
