"""The Python functions as a notebook uses them."""

import inspect
import pydoc

import pandas as pd
import polars as pl
import pytest

import premcalc

BASIS = {"term": 2, "benefit": 1000, "interest": 0.25}
RATES = {40: 0.1, 41: 0.2, 42: 1}


def test_a_frame_is_of_the_inputs_own_kind():
    book = pd.DataFrame({"age": [40, 400]}, index=["a", "b"])
    found = premcalc.price(book, mortality="sult", frame=True, **BASIS)
    assert found.index.tolist() == ["a", "b"] and found["net_premium"].isna().tolist() == [False, True]
    same = premcalc.price(pl.DataFrame({"age": [40, 400]}), mortality="sult", frame=True, **BASIS)
    assert same["net_premium"].to_list() == [found["net_premium"]["a"], None]
    assert isinstance(premcalc.project(book[:1], mortality="sult", frame=True, **BASIS)["values"], pd.DataFrame)


@pytest.mark.parametrize(("frame", "kind"), [(True, pl.DataFrame), ("pandas", pd.DataFrame)])
def test_every_table_can_be_a_frame(frame, kind):
    vary = {"vary": {"age": [40, 50]}, "mortality": "sult", "frame": frame}
    frames = (
        premcalc.grid(**vary, **BASIS),
        premcalc.factors(**vary, interest=0.05),
        premcalc.table("sult", age="40..50:10", frame=frame),
    )
    assert [(type(found), list(found["age"])) for found in frames] == [(kind, [40, 50])] * 3


@pytest.mark.parametrize(
    "table",
    [
        RATES,
        {"age": list(RATES), "qx": list(RATES.values())},
        pd.Series(RATES),
        pd.DataFrame({"age": list(RATES), "lx": [100, 90, 72]}),
        pd.DataFrame({"male": RATES, "female": dict.fromkeys(RATES, 1)}),
        pl.DataFrame({"age": list(RATES), "qx": [0.1, 0.2, 1.0]}),
    ],
)
def test_a_table_in_memory(table):
    """At 25%, v is 0.8, and the claims are 0.1 and then 0.9 × 0.2."""
    quote = premcalc.quote(age=40, sex="male", product="term", mortality=table, **BASIS)
    assert quote.net_single_premium == pytest.approx(1000 * (0.8 * 0.1 + 0.64 * 0.18))
    assert premcalc.table(table, sex="male")[1]["qx"] == pytest.approx(0.2)


def test_a_quote_draws_itself_with_text_as_text():
    drawn = premcalc.quote(age=40, name="<i>", mortality="q:0", **BASIS)._repr_html_()
    assert "<table>" in drawn and "640.00" in drawn and "<i>" not in drawn


def test_help_shows_the_fields_and_messages_name_keywords():
    assert "premium_term" in inspect.signature(premcalc.quote).parameters
    assert "How long premiums run from issue" in pydoc.render_doc(premcalc.price)
    for call in (
        lambda: premcalc.quote(age=40, mortality="sult", **BASIS | {"benefit": "100.000"}),
        lambda: premcalc.grid(vary={}, age=40, mortality="sult", **BASIS),
        lambda: premcalc.quote(age=40, mortality="sult", **BASIS).section("nothing"),
        lambda: premcalc.project({"age": [40]}, by="branch", mortality="sult", **BASIS),
    ):
        with pytest.raises(premcalc.InputError) as error:
            call()
        assert "--" not in str(error.value)
