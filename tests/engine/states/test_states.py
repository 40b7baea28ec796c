"""Models of states, against the same couple by flags, closed forms, and SciPy's solver of differential equations."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp

import premcalc

PRODUCTS = Path(__file__).parents[3] / "examples" / "products"
FORCE = math.log(1.04)


def by_state(quote, section, column):
    return {(row["year"], row["state"]): row[column] for row in quote.section(section)}


@settings(max_examples=settings.default.max_examples * 5 // 12)
@given(
    st.lists(st.sampled_from([35, 61.5, 80.25, 104]), min_size=2, max_size=2),
    st.sampled_from(["sult", "tmi-2019"]),
    st.sampled_from([(1, 1), (0.9, 1.3)]),
    st.sampled_from([1, 12, "continuous"]),
    st.sampled_from(["end-of-year", "immediately", "end-of-quarter"]),
    st.sampled_from([3, 12, None]),
    st.sampled_from([("any,any", "neither"), ("1,2", "second -> neither")]),
)
def test_a_couple_as_states_equals_the_couple_by_flags(ages, table, factors, frequency, claims, term, claim):
    (married, widowed), (order, upon) = factors, claim
    common = {"ages": ages, "sex": ["male", "female"], "mortality": table, "interest": 0.04, "benefit": 1000}
    common |= {"frequency": frequency, "claims_paid": claims, "term": term}
    flags = {"married_force": married, "widowed_force": widowed, "product": "term" if term else "whole-life"}
    by_flags = premcalc.quote(**common, **flags, order=order, premiums_while="all-alive")
    moves = {"both -> second": (1, married), "both -> first": (2, married)}
    moves |= {"first -> neither": (1, widowed), "second -> neither": (2, widowed)}
    as_states = premcalc.quote(
        **common,
        states=["both", "first", "second", "neither"],
        transitions={move: {"force": "mortality", "life": life, "times": k} for move, (life, k) in moves.items()},
        payments=[{"upon": upon, "share": 1}],
    )
    assert as_states.net_premium == pytest.approx(by_flags.net_premium, rel=1e-9)
    ours, theirs = by_state(as_states, "reserves", "reserve"), by_state(by_flags, "reserves", "reserve")
    assert (ours[2, "both"], ours[2, "second"]) == pytest.approx((theirs[2, "1+2"], theirs[2, "2"]), rel=1e-8, abs=1e-7)


@st.composite
def models(draw):
    """States in a row, the last of which ends the policy, with some more moves. Each is A + B e^(k x)."""
    size = draw(st.integers(3, 6))
    others = [(a, b) for a, b in itertools.permutations(range(size), 2) if a < size - 1]
    moves = {(a, a + 1) for a in range(size - 1)} | set(draw(st.lists(st.sampled_from(others), max_size=6)))
    law = st.tuples(st.sampled_from([0, 0.01, 0.4, 6]), st.sampled_from([1e-5, 3e-4]), st.sampled_from([0.05, 0.11]))
    return size, {move: draw(law) for move in sorted(moves)}


@settings(max_examples=settings.default.max_examples * 5 // 12)
@given(models(), st.sampled_from([30, 57.3, 95]), st.integers(2, 15))
def test_a_random_model_agrees_with_scipy(model, age, term):
    size, laws = model
    quote = premcalc.quote(
        age=age,
        term=term,
        interest=0.04,
        frequency="continuous",
        claims_paid="immediately",
        states=[f"s{n}" for n in range(size)],
        transitions={f"s{a} -> s{b}": "makeham:A={},B={},k={}".format(*law) for (a, b), law in laws.items()},
        payments=[{"while": "s1", "amount": 30, "frequency": "continuous"}, {"upon": "s2", "amount": 100}],
    )

    def forces(time):
        matrix = np.zeros((size, size))
        for move, (a, b, k) in laws.items():
            matrix[move] = a + b * math.exp(k * (age + time))
        return matrix

    def solved(slope, start, times):
        return solve_ivp(slope, (times[0], times[-1]), start, "DOP853", times, rtol=1e-12, atol=1e-14).y

    def thiele(time, held):
        matrix, state = forces(time), np.arange(size)
        paid = 30 * (state == 1) - quote.net_premium * (state == 0) + 100 * matrix[:, 2]
        return FORCE * held - paid - matrix @ held + matrix.sum(axis=1) * held

    years = np.arange(term + 1)
    chances = solved(lambda t, p: p @ forces(t) - p * forces(t).sum(axis=1), np.eye(size)[0], years)
    reserves = solved(thiele, np.zeros(size), years[::-1])[:, ::-1]
    found = by_state(quote, "states", "probability")
    assert [[found[t, f"s{n}"] for t in years] for n in range(size)] == pytest.approx(chances, abs=1e-10)
    assert [sum(found[t, f"s{n}"] for n in range(size)) for t in years] == pytest.approx(np.ones(term + 1), abs=1e-11)
    assert reserves[0, 0] == pytest.approx(0, abs=1e-9 * quote.net_single_premium + 1e-11)
    for (year, state), held in by_state(quote, "reserves", "reserve").items():
        if state != "in-force":
            assert held == pytest.approx(reserves[int(state[1]), year], rel=1e-8, abs=1e-8)


@pytest.mark.parametrize("frequency", ["continuous", 4])
@pytest.mark.parametrize("waiting", [0.25, 0.6, 2])
def test_a_waiting_period_with_recovery(waiting, frequency):
    """With forces a into sickness and r out of it, the chance of being sick is a (1 − e^−(a+r)t) / (a + r)."""
    quote = premcalc.quote(
        age=40,
        term=8,
        interest=0.04,
        states="well,sick",
        transitions={"well -> sick": 0.1, "sick -> well": 0.7},
        payments=[{"while": "sick", "amount": 1, "frequency": frequency, "waiting": waiting}],
    )

    def value(time):
        return math.exp(-FORCE * time - 0.7 * waiting) * 0.1 / 0.8 * -math.expm1(-0.8 * max(time - waiting, 0))

    expected = sum(value(n / 4) for n in range(32)) / 4 if frequency == 4 else quad(value, waiting, 8)[0]
    assert quote.net_single_premium == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("status", ["joint", "last-survivor", "order:1,2"])
def test_the_chances_of_any_policy_sum_to_one(status):
    quote = premcalc.quote(ages=[70, 66], mortality="sult", status=status, term=9, benefit=1, interest=0.04)
    chances = by_state(quote, "states", "probability")
    alive = math.exp(-sum(0.00022 * 9 + 2.7e-6 * 1.124**x * (1.124**9 - 1) / math.log(1.124) for x in (70, 66)))
    assert chances[9, "1+2"] == pytest.approx(alive, rel=1e-12)
    assert sum(chance for (year, _), chance in chances.items() if year == 9) == pytest.approx(1)


@pytest.mark.parametrize("path", sorted(PRODUCTS.glob("*.yaml")), ids=lambda path: path.stem)
def test_each_product_file_prices_a_book_as_its_quotes(path):
    fields = {"product": str(path), "sex": "male", "term": 20, "benefit": 1000, "interest": 0.04, "elapsed": 3}
    if "states" not in path.read_text("utf-8"):
        fields["age2"] = 5
    book = {"age1": [30, 45, 45.5, 60], "frequency": [1, 12, 4, 1]}
    priced = premcalc.price(book, **fields)
    for row in range(4):
        quote = premcalc.quote(**fields, **{name: column[row] for name, column in book.items()})
        for name in ("net_premium", "reserve"):
            assert priced[name][row] == pytest.approx(quote.summary[name], rel=1e-10)
        assert premcalc.quote(**quote.policy).net_premium == quote.net_premium


MODEL = """age: 50
term: 20
interest: 4%
states: [well, sick, dead]
transitions:
  well -> sick: 0.02
  well -> dead: sult
  sick -> dead: 0.1
payments:
  - {upon: dead, amount: 1000}
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("sick -> dead", "sick -> daed", 8, 'no state "daed"'),
        ("well -> sick: 0.02", "sick -> well: 0.02", 4, "nothing leads from well to sick"),
        ("0.02", "[0.02, 0.01, -0.01]", 6, "negative at age 52"),
        ("dead: sult", "dead: {force: sult, plus: -0.01}", 7, "negative at age 50"),
        ("0.1\n", "{probability: 0.6}\n  sick -> well: {probability: [0.4, 0.5]}\n", 9, "1.1 at age 51"),
        ("0.02", "__import__('os')", 6, "__import__"),
        ("upon: dead", "upon: ill", 10, 'no state "ill"'),
        ("term: 20", "order: 1", 2, "no meaning with states"),
        ("well, sick, dead", ",".join(f"s{n}" for n in range(31)), 4, "limit is 30"),
    ],
)
def test_a_mistake_is_refused_with_its_line(run, write, old, new, line, message):
    write("model.yaml", MODEL.replace(old, new))
    error = run("quote model.yaml", status=2).err
    assert error.startswith(f"model.yaml:{line}: ") and message in error


def test_the_us_minimum_value_is_refused_by_name(run, write):
    assert "US minimum" in run("quote --show surrender", write("model.yaml", MODEL), status=2).err


def test_the_mean_reserve_counts_those_who_are_still_waiting(run, write):
    """Nobody dies or recovers, and there is no interest. Of 1 − e^(−0.1t) sick at t, all are paid from t + 1."""
    fields = {"age": 40, "term": 4, "interest": 0, "frequency": "single", "states": "well,sick"}
    fields |= {"transitions": {"well -> sick": 0.1}, "payments": [{"while": "sick", "amount": 1, "waiting": 1}]}
    quote = premcalc.quote(**fields, elapsed=2)
    expected = 2 - math.exp(-0.1) - math.exp(-0.2)
    assert (quote.summary["reserve"], by_state(quote, "reserves", "reserve")[2, "in-force"]) == pytest.approx(
        [expected] * 2
    )
    with pytest.raises(premcalc.InputError, match="Give alive"):
        premcalc.quote(**fields, elapsed=2.5)
