"""What the reading report says of fields that a product file gives."""

import pytest

HEAD, ROW = "age,sex,term,benefit,product\n", "40,M,20,100000,"


@pytest.fixture
def report(run, write):
    write("plan.yaml", "product: term\ninterest: 4.5%\nfrequency: 4\ninitial_expense: 10\n")
    write("house.yaml", "interest: 6%\nclaims_paid: immediately\n")

    def told(*products, flags=""):
        write("a.csv", HEAD + "".join(f"{ROW}{product}\n" for product in products))
        return [line.strip() for line in run(f"batch a.csv {flags}").err.splitlines()]

    return told


@pytest.mark.parametrize(("product", "flags"), [("plan.yaml", ""), ("term", "--product plan.yaml")])
def test_a_field_of_the_product_file_is_no_default(report, product, flags):
    lines = report(product, flags=flags)
    assert "From plan.yaml: interest, frequency, initial_expense." in lines
    defaults = next(line for line in lines if line.startswith("Defaults"))
    assert "frequency" not in defaults and "expenses" not in defaults and "mortality" in defaults


def test_the_defaults_file_gives_only_what_is_left(report):
    assert "From house.yaml: claims_paid." in report("plan.yaml", flags="--defaults house.yaml")


def test_a_flag_comes_before_the_product_file(report):
    assert "From plan.yaml: frequency, initial_expense." in report("plan.yaml", flags="--interest 3%")


@pytest.mark.parametrize("other", ["term", ""])
def test_rows_without_a_product_file(report, other):
    lines = report("plan.yaml", other, flags="--defaults house.yaml")
    assert "From house.yaml, for the other products: interest." in lines
    assert any("frequency 1 where neither the row nor its product file gives it" in line for line in lines)
