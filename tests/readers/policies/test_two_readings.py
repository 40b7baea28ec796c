"""Input that could mean two things is refused or warned of, and advice that is followed gives the right figure."""

import pytest

import premcalc

FLAGS = "--mortality sult --product term --term 10 --age 40 --interest 4%"


def test_one_cell_does_not_settle_a_column_of_per_cents(run, write):
    write("a.csv", "benefit,rating_pct\n100,1.5\n100,1\n100,2\n100,150\n")
    assert "look like fractions" in run(f"batch a.csv {FLAGS}", status=2).err


def test_extra_mortality_is_never_offered_as_an_expense(run, write):
    write("a.csv", "benefit,Extra Mortality\n100,+50%\n")
    said = run(f"batch a.csv {FLAGS}").err
    assert "rating of 150%" in said and "initial_loading" not in said


def test_a_bare_number_added_to_a_rating_is_ambiguous(run):
    assert "10%" in run(f"quote {FLAGS} --benefit 1 --reserve-rating 'plus 10'", status=2).err


def test_a_card_names_the_value_that_its_changes_start_from(run):
    card = run(f"grid {FLAGS} --benefit 1 --rating 250% --vary 'rating=times 90%,times 110%'")
    assert "250%" in card.rows[0]["basis"]


def test_the_report_names_what_the_defaults_give(run, write):
    write("a.csv", "benefit\n100\n"), write("d.yaml", "rating: 300%")
    assert "From d.yaml: rating" in run(f"batch a.csv --defaults d.yaml {FLAGS}").err


@pytest.mark.parametrize(("currency", "warned"), [("EUR", True), ("Rp", True), ("USD", False), ("dollars", False)])
def test_two_currencies_in_one_row_are_warned_of(run, write, currency, warned):
    write("a.csv", f"benefit,currency\n$100,{currency}\n")
    assert ("nothing is converted" in run(f"batch a.csv {FLAGS}").rows[0]["warning"]) == warned


def test_defaults_in_python_are_a_file():
    with pytest.raises(premcalc.InputError, match="path of a YAML file"):
        premcalc.price({"age": [40]}, defaults={"interest": "5%"})
