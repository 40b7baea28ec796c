"""What a client and an analyst are shown: the illustration, and rate cards."""

import re

import openpyxl
import pytest

import premcalc

TERM = {"age": 40, "sex": "male", "product": "term", "term": 10, "benefit": 100_000, "interest": 0.05}
CARD = "grid --sex male --term 10 --benefit 50000 --interest 5% --initial-expense 200"


def test_an_illustration_is_at_each_years_end():
    fields = TERM | {"benefit_step": 1000, "premium": 500, "frequency": 12, "refund_premiums": True}
    rows = premcalc.quote(**fields, surrender_values=[0, 70]).section("illustration")
    assert rows[1].pop("guaranteed_benefit") == 102_000
    assert rows[1] == {"year": 2, "age1": 42, "premiums_paid": 1000, "death_benefit": 102_000, "surrender_value": 70}
    assert (len(rows), rows[-1]["surrender_value"]) == (10, 0)


def test_a_pension_shows_what_it_has_paid_and_a_page_can_leave_out_the_costs(tmp_path):
    quote = premcalc.quote(
        **TERM | {"product": "annuity", "term": 3, "defer": 2, "guarantee": 1, "initial_commission": 0.5}
    )
    assert [row["benefits_paid"] for row in quote.section("illustration")] == [0, 0, 100_000, 200_000, 300_000]
    quote.save(tmp_path / "page.html", "illustration")
    assert "commission" not in (tmp_path / "page.html").read_text("utf-8")


def test_its_surrender_values_are_those_with_all_alive():
    quote = premcalc.quote(ages=[50, 45], sex="male", status="last-survivor", term=8, benefit=1000, interest=0.05)
    both = [row["surrender_value"] for row in quote.section("surrender") if row["state"] == "1+2"]
    assert [row["surrender_value"] for row in quote.section("illustration")] == pytest.approx(both[1:])


def test_a_page_opens_for_the_client_and_has_one_timing(tmp_path):
    premcalc.quote(**TERM, premium=1200, frequency=12).save(tmp_path / "page.html", "accumulation")
    page = (tmp_path / "page.html").read_text("utf-8")
    opening, _, appendix = page.partition("Appendix")
    assert "<b>100</b> a month" in opening and "What these figures are not" in opening
    assert not re.search("Cash value|with interest|Reserve", opening)
    grown = sum(100 * 1.05 ** (month / 12) for month in range(1, 13))
    assert appendix.count(f"{grown:,.2f}") == 1 and f"{grown + 1200:,.2f}" not in page


def test_a_rate_card_per_thousand_is_priced_at_the_real_benefit(run):
    whole, per = (run(f"{CARD} --vary age=30,40 {more}") for more in ("", "--per 1000"))
    assert per.column("gross_premium") == pytest.approx([premium / 50 for premium in whole.column("gross_premium")])
    assert per.column("annuity_factor") == whole.column("annuity_factor")


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_a_rate_card_states_the_basis_that_does_not_vary(run, form):
    text = run(f"{CARD} --vary age=30,40 --vary rating=1,2 --format {form}", width=200).out
    assert "5% a year" in text and "initial expense 200" in text and "age 30" not in text and "rated" not in text


def test_a_third_field_makes_a_matrix_for_each_value(run, tmp_path):
    command = f"{CARD} --vary age=30,40 --vary interest=4%,5% --vary frequency=1,12"
    assert run(command, "--format=table").out.count("(across): frequency") == 2
    run(command, "-o", tmp_path / "card.xlsx")
    book = openpyxl.load_workbook(tmp_path / "card.xlsx")
    assert book.sheetnames == ["frequency 1", "frequency 12", "cells", "about", "Record"]
    assert book["frequency 12"]["B3"].value == pytest.approx(run(command).column("gross_premium")[5])


def test_one_field_shows_each_change_and_small_chances_keep_their_digits(run):
    command = f"{CARD} --age 40 --vary benefit=1000,3000 --format table --decimals 2 --value"
    assert re.search(r" 200%\n", run(command, "net_premium", width=120).out)
    assert re.search(r" 0\.02\d{4}", run(command, "claim_probability", width=120).out)
