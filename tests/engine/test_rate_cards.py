"""The cells of a rate card share their cohorts and risks, and each must equal its own quote."""

import zipfile
from itertools import product
from pathlib import Path

import numpy as np
import policies
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from quotes import assert_equals_its_quote

import premcalc
from premcalc.engine.valuation import blocks

SICKNESS = Path(__file__).parents[2] / "examples" / "products" / "sickness.yaml"
COUPLE = {"age2": 48, "sex1": "male", "sex2": "female", "status": "last-survivor", "term": 9, "benefit": 1000}
CARD = {"age1": [40, 55, 70], "interest": [0.01, 0.07]}
pytestmark = pytest.mark.filterwarnings("ignore")


def every_combination(axes):
    return dict(zip(axes, map(list, zip(*product(*axes.values()), strict=True)), strict=True))


def assert_cells_equal_their_quotes(book, policy, values=blocks._VALUES):
    """Price a book in blocks of so many values, and compare each row with its quote."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "_VALUES", values)
        priced = premcalc.price(book, **policy)
    for row in range(len(priced["error"])):
        assert_equals_its_quote(priced, book, row, **policy)


@pytest.mark.parametrize(
    ("axes", "policy"),
    [
        ({"term": [3, 20]}, {}),
        ({"frequency": [1, 4, 12]}, {"claims_paid": "immediately"}),
        ({"elapsed": [1, 2, 5]}, {"benefit_growth": 0.03, "alive": 1}),
        ({"benefit_growth": [0.01, 0.04]}, {"mortality": "sult"}),
        ({"premium_term": [2, 6]}, {"refund_premiums": True, "product": "term"}),
        ({"lapse": [0.02, 0.1]}, {"surrender_values": 0, "frequency": 4}),
        ({"annuity_frequency": [1, 12]}, {"product": "annuity", "defer": 2, "guarantee": 4, "survivor_share": 0.6}),
        ({"age2": [47.3, 50.8]}, {"dependence": "frank:3.4"}),
    ],
)
def test_a_rate_card_equals_its_quotes(axes, policy):
    policy = {name: value for name, value in (COUPLE | policy).items() if name not in axes}
    assert_cells_equal_their_quotes(every_combination(CARD | axes), policy)


def test_a_rate_card_of_named_states_equals_its_quotes():
    assert_cells_equal_their_quotes(
        every_combination(CARD), {"product": str(SICKNESS), "sex": "male", "term": 8, "benefit": 1000}
    )


@pytest.mark.parametrize(
    "book",
    [
        every_combination(CARD | {"age1": [40.2, 55.5, 70]}),  # each cohort has dates of its own
        {"age1": list(range(40, 48)) * 2, "interest": [0.01, 0.02, 0.03, 0.04] * 4},  # a cohort has one rate
    ],
)
def test_books_that_share_little_equal_their_quotes(book):
    assert_cells_equal_their_quotes(book, COUPLE | {"claims_paid": "immediately"})


def test_every_cell_of_a_rate_card_has_its_closed_form(write):
    write("flat.csv", "age,qx\n" + "".join(f"{age},0.01\n" for age in range(60)) + "60,1\n")
    book = every_combination({"rating": [1, 2, 5], "interest": [0.02, 0.05, 0.1], "term": [1, 7, 30]})
    priced = premcalc.price(book, age=20, mortality="flat.csv", product="term", benefit=1)
    q, v = 0.01 * np.array(book["rating"]), 1 / (1 + np.array(book["interest"]))
    annuity = (1 - (v * (1 - q)) ** np.array(book["term"])) / (1 - v * (1 - q))
    assert priced["annuity_factor"] == pytest.approx(annuity, rel=1e-13)
    assert priced["net_single_premium"] == pytest.approx(v * q * annuity, rel=1e-13)


@settings(max_examples=settings().max_examples // 2)
@given(
    policies.contract(policies.policy(policies.lives(1, 2, oldest=70))),
    st.sampled_from([{}, {}, {"elapsed": [0, 1]}, {"elapsed": [0.5, 1]}, {"frequency": [2, 12]}]),
    st.sampled_from([40, blocks._VALUES]),
)
def test_each_cell_of_any_rate_card_equals_its_own_quote(policy, axes, values):
    lives = policy.pop("lives")
    policy |= {f"{name}{number}": value for number, life in enumerate(lives, 1) for name, value in life.items()}
    policy |= {f"age{number}": int(life["age"]) for number, life in enumerate(lives, 1)}
    if isinstance(policy.get("interest"), float):
        axes = axes | {"interest": [policy["interest"], 0.2]}
    else:
        axes = axes | {"frequency": [1, 4]}
    axes |= {"age1": [policy["age1"], policy["age1"] + 7]}
    assert_cells_equal_their_quotes(
        every_combination(axes), {name: value for name, value in policy.items() if name not in axes}, values
    )


def test_a_comparison_of_reserves_goes_to_word_with_its_chart(run, write):
    card = "grid --age 40 --mortality sult --term 5 --benefit 1e8 --interest 5% --vary elapsed=0..5"
    card += " --vary reserve_method=net,fpt"
    run(f"{card} -o card.docx"), run(f"{card} -o card.svg")
    with zipfile.ZipFile("card.docx") as document:
        assert any(name.endswith(".png") for name in document.namelist())
        assert b"SEQ Figure" in document.read("word/document.xml")
    assert "fpt" in Path("card.svg").read_text("utf-8")
    assert run(f"{card} --format csv").column("reserve")[3] == 0  # after the preliminary term, exactly
    assert "Reserve, by years since issue" in run(f"{card} --format md").out
    assert "12 charts of 10 lines" in run(f"{card} --vary age=30..50 -o card.png", status=2).err
