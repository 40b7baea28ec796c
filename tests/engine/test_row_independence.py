"""A row's figures depend on that row alone: not on its neighbours, their order, or their mistakes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from test_combinations import MORE, any_policy, text

import premcalc
from premcalc import InputError
from premcalc.pricing import book_pricing

pytestmark = pytest.mark.filterwarnings("ignore")

DEFAULTS = [
    "notes: none",
    "rating: 200% for 2; 100%",
    "rating: 150%\nflat_extra: 2; 0",
    "interest: 3%; 4%\nfrequency: 4",
]
DEFAULTS += ["renewal_expense: 5; 2\nclaims_paid: immediately", "mortality: sult\nreserve_interest: minus 1%"]
TWEAKS = [*MORE, {"rating1": 1.5}, {"rating1": None}, {"term": 7}, {"age1": 33}, {"sex1": "female"}, {"defer": 0}]


@st.composite
def book(draw):
    """Variations on one policy, which therefore tend to be priced together."""
    policy = draw(any_policy())
    rows = [policy | tweak for tweak in draw(st.lists(st.sampled_from([{}, *TWEAKS]), min_size=2, max_size=4))]
    return [{name: text(value) for name, value in row.items() if value is not None} for row in [policy, *rows]]


def priced(rows, names, defaults):
    """Each row's results. Naming the columns leaves no doubt about what each one is."""
    columns = {name: [row.get(name) for row in rows] for name in names}
    try:
        found = premcalc.price(columns, defaults=defaults, column=[f"{name}={name}" for name in names])
    except InputError:
        return [None] * len(rows)
    return [None if found["error"][at] else {name: found[name][at] for name in found} for at in range(len(rows))]


def assert_same(rows, others):
    for row, other in zip(rows, others, strict=True):
        assert (row is None) == (other is None)
        for name in (row or {}).keys() & (other or {}).keys():
            assert row[name] == other[name] or row[name] == pytest.approx(other[name], 1e-8, 1e-8, nan_ok=True), name


@given(book(), st.sampled_from(DEFAULTS), st.randoms(use_true_random=False))
def test_shuffling_splitting_or_spoiling_a_book_changes_no_other_figure(tmp_path_factory, rows, written, random):
    defaults = tmp_path_factory.mktemp("book") / "defaults.yaml"
    defaults.write_text(written)
    names = list(dict.fromkeys(name for row in rows for name in row))
    whole = priced(rows, names, defaults)
    order = random.sample(range(len(rows)), len(rows))
    assert_same(priced([rows[at] for at in order], names, defaults), [whole[at] for at in order])
    assert_same([priced([row], names, defaults)[0] for row in rows], whole)
    spoiled = rows[0] | {random.choice(names): "?!"}
    assert_same(priced([spoiled, *rows[1:]], names, defaults)[1:], whole[1:])


def test_pareto_in_a_transition_takes_each_rows_own_term():
    model = {"states": "alive,dead", "transitions": "{alive -> dead: pareto}", "payments": "[{upon: dead, amount: 1}]"}
    found = premcalc.price({"term": [10, 25]}, age=40, interest=0.05, **model)
    lives = premcalc.price({"term": [10, 25]}, age=40, interest=0.05, product="term", mortality="pareto", benefit=1)
    assert found["net_premium"] == pytest.approx(lives["net_premium"], rel=1e-9)


def test_one_rows_arithmetic_error_fails_that_row_only(monkeypatch):
    real = book_pricing.price_as_paid

    def failing(policies):
        if (policies.basis.ages[0] == 33).any():
            raise ArithmeticError
        return real(policies)

    monkeypatch.setattr(book_pricing, "price_as_paid", failing)
    found = premcalc.price({"age": np.arange(30, 39)}, mortality="q:0.1", product="term", term=1, benefit=1, interest=0)
    assert found["net_premium"] == pytest.approx([0.1] * 3 + [np.nan] + [0.1] * 5, nan_ok=True)
    assert [at for at, error in enumerate(found["error"]) if "too abruptly" in error] == [3]


def test_a_law_stays_exact_beside_a_row_whose_common_mortality_is_hidden():
    lives = {"age": 20, "mortality1": "pareto:theta=30", "term": 1, "benefit": 1, "product": "term", "interest": 0.05}
    found = premcalc.price({"mortality": [None, "sult"], **lives}, claims_paid="immediately")
    alone = premcalc.quote(**lives, claims_paid="immediately")
    assert found["net_premium"] == pytest.approx([alone.net_premium] * 2, rel=1e-12)
