"""A field that changes nothing names the neighbour that was meant."""

import pytest

POLICY = "quote --age 65 --mortality sult --interest 5% --benefit 1000"


@pytest.mark.parametrize(
    ("flags", "neighbour"),
    [
        ("--product annuity --frequency monthly", "--annuity-frequency"),
        ("--product annuity --claims-paid immediately", "--annuity-paid"),
        ("--term 10 --annuity-frequency 12", "--frequency"),
        ("--product term --term 10 --maturity-while all-alive", "--premiums-while"),
        ("--term 10 --expense-inflation 3%", "--renewal-expense"),
        ("--term 10 --base-year 2019", "--improvement"),
    ],
)
def test_an_idle_field_names_its_neighbour(run, flags, neighbour):
    assert f"({neighbour})" in run(f"{POLICY} {flags}").err


@pytest.mark.parametrize("flags", ["--product annuity --defer 5 --frequency 12", "--term 5 --frequency 12"])
def test_a_field_that_has_an_effect_draws_no_warning(run, flags):
    assert not run(f"{POLICY} {flags}").err
