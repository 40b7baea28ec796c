"""Rows that differ in everything are priced together, and each must equal its own quote."""

import numpy as np
import policies
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from quotes import assert_equals_its_quote

import premcalc
from premcalc import InputError
from premcalc.engine.states.cohorts import Cohorts
from premcalc.engine.valuation import blocks
from premcalc.pricing import book_pricing

BLANK = None
OF_EACH_LIFE = {
    "sex": ["male", "female"],
    "mortality": [*policies.TABLES, BLANK, "soa:2360", "sult", "sssm"],
    "rating": [BLANK, BLANK, 1, 0.8, 1.5, 4],
    "flat_extra": [BLANK, BLANK, 0, 2.5],
    "age_shift": [BLANK, BLANK, -2],
}
OF_THE_POLICY = {
    "product": ["endowment", "term", "whole-life", "annuity"],
    "interest": [0, 0.03, 0.06],
    "frequency": [BLANK, 1, 2, 4, 12, 12, "single", "continuous"],
    "annuity_frequency": [BLANK, 2, 12],
    "annuity_paid": [BLANK, "advance", "arrears"],
    "claims_paid": [BLANK, "immediately"],
    "defer": [BLANK, 0, 3],
    "benefit_growth": [BLANK, 0, 0.02],
    "rating": [BLANK, 2],
    "initial_commission": [BLANK, 0.3],
    "renewal_expense": [BLANK, 5],
    "expense_inflation": [BLANK, 0.02],
    "refund_premiums": [BLANK, BLANK, BLANK, True],
    "premiums_while": [BLANK, "1"],
    "elapsed": [0, 1, 4],
    "reserve_method": ["net", "crvm"],
    "improvement": [BLANK, 0.01],
}


def mixed_book(seed, size, mixed):
    """The `mixed` fields are drawn afresh for each row, and the others once for the book."""
    random = np.random.default_rng(seed)

    def drawn(name, options):
        picks = random.integers(len(options), size=size if name in mixed else 1)
        return [options[pick] for pick in np.broadcast_to(picks, size)]

    couple = random.random(size) < 0.5
    book = {name: drawn(name, options) for name, options in OF_THE_POLICY.items()}
    for life, insured in (("1", [True] * size), ("2", couple)):
        own = {name: drawn(name, options) for name, options in OF_EACH_LIFE.items()}
        own["age"] = (random.integers(40, 44, size) + np.array(drawn("age", [0, 0, 0.3]))).tolist()
        for name, column in own.items():
            book[name + life] = [value if there else BLANK for value, there in zip(column, insured, strict=True)]
    book["status"] = [str(random.choice(["joint", "last-survivor"])) if two else BLANK for two in couple]
    book["term"] = [BLANK if p == "whole-life" else int(random.choice([5, 12])) for p in book["product"]]
    book["guarantee"] = [int(random.choice([0, 3])) if p == "annuity" else BLANK for p in book["product"]]
    book["start"] = drawn("start", ["2020-01-01", "2024-06-30"])
    return book | {"base_year": [2019] * size, "benefit": random.integers(1, 9, size) * 1000}


@settings(max_examples=settings.default.max_examples * 5 // 12)
@given(st.integers(0, 10**6), st.sets(st.sampled_from([*OF_EACH_LIFE, *OF_THE_POLICY, "age", "start"]), max_size=4))
@pytest.mark.filterwarnings("ignore")
def test_each_row_of_a_mixed_book_equals_its_own_quote(seed, mixed):
    book = mixed_book(seed, 120, mixed | {"sex", "rating", "interest", "frequency"})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "_VALUES", 4000 if seed % 2 else blocks._VALUES)  # many blocks, or one
        patch.setattr(book_pricing, "_ROWS_A_STEP", 7 if seed % 3 else 120)  # groups in parts, or whole
        priced = premcalc.price(book)
    for row in range(0, 120, 15):
        assert_equals_its_quote(priced, book, row)


@pytest.mark.parametrize("products", [["term"], ["term", "endowment"]])
def test_a_large_group_with_reserves_is_priced_in_even_parts(monkeypatch, products):
    sizes, real = [], book_pricing.price_as_paid
    monkeypatch.setattr(book_pricing, "_ROWS_A_STEP", 5)
    monkeypatch.setattr(book_pricing, "price_as_paid", lambda some: sizes.append(len(some)) or real(some))
    book = {"product": products * 11, "benefit": np.arange(1, 11 * len(products) + 1)}
    priced = premcalc.price(book, age=30, mortality="q:0.1", term=2, interest=0, elapsed=1)
    assert sizes == [4, 4, 3] * len(products)
    claims = np.where(np.array(book["product"]) == "term", 0.19, 1)
    assert priced["net_single_premium"] == pytest.approx(claims * book["benefit"])


def test_tables_sexes_ratings_and_frequencies_make_no_groups(monkeypatch):
    found, real = [], book_pricing.price_as_paid
    monkeypatch.setattr(book_pricing, "price_as_paid", lambda some: found.append(some) or real(some))
    premcalc.price(
        {
            "age": [30, 40, 50, 60],
            "sex": ["male", "female"] * 2,
            "mortality": policies.TABLES,
            "rating": [None, 1.5, 2, None],
            "flat_extra": [1, None, None, 2],
            "frequency": [1, 2, 4, 12],
        },
        term=10,
        benefit=1000,
        interest=0.05,
    )
    assert len(found) == 1


@given(policies.policy(policies.lives(1, 3, oldest=97, mortality=policies.TABLES)), st.sampled_from([0.05, 1.5]))
def test_the_closed_form_equals_the_quadrature(policy, rate):
    policy |= {"elapsed": 1} | (
        {} if "spot_rates" in policy or "refund_premiums" in policy else {"interest": f"{rate:%}"}
    )
    try:
        closed = premcalc.quote(**policy).summary
    except InputError:
        return
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Cohorts, "closed_form", False)
        found = premcalc.quote(**policy).summary
    assert found.pop("mortality") == closed.pop("mortality")
    assert found == pytest.approx(closed, rel=1e-11, abs=1e-9)


def test_an_age_is_judged_by_its_own_table_alone(write):
    write("young.csv", "age,qx\n20,0.1\n21,0.2\n22,1\n")
    write("old.csv", "age,qx\n60,0.3\n61,0.4\n62,1\n")
    book = {"age": [20, 60, 60, 21, 20], "mortality": ["young.csv", "old.csv", "young.csv", "young.csv", "old.csv"]}
    priced = premcalc.price(book, product="term", term=1, benefit=1, interest=0)
    assert priced["net_premium"][[0, 1, 3]] == pytest.approx([0.1, 0.3, 0.2])
    assert [bool(error) for error in priced["error"]] == [False, False, True, False, True]
    assert "young.csv ends at 22" in priced["error"][2]
    assert "old.csv begins at 60" in priced["error"][4]


@pytest.mark.parametrize(("status", "alive"), [("joint", all), ("last-survivor", any)])
def test_instalments_on_a_couple_follow_each_lifes_straight_line(status, alive, write):
    write("a.csv", "age,qx\n0,0.2\n1,1\n"), write("b.csv", "age,qx\n0,0.5\n1,1\n")
    book = {"frequency": [1, 2, 4, 12]}
    lives = {"ages": [0, 0], "mortality": ["a.csv", "b.csv"], "status": status}
    priced = premcalc.price(book, **lives, term=1, benefit=1, interest=0.1)

    def chance(time):
        first, second = ({True: 1 - q * time, False: q * time} for q in (0.2, 0.5))
        return sum(first[one] * second[other] for one in first for other in second if alive((one, other)))

    expected = [sum(chance(k / m) * 1.1 ** (-k / m) for k in range(m)) / m for m in book["frequency"]]
    assert priced["annuity_factor"] == pytest.approx(expected, rel=1e-13)
